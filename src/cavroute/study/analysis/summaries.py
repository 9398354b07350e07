"""The tables of the user's own targets."""

import sys
from collections.abc import Callable

import pandas as pd

from cavroute.study.analysis.averages import simulated
from cavroute.study.config.schema import Config
from cavroute.study.experiments.samples import has_theory


def theory_summary(config: Config) -> pd.DataFrame:
    from cavroute.study.analysis.predictions import predicted

    cells = config.sweep.cells()
    if left_out := sum(not has_theory(cell) for cell in cells):
        print(
            f"Note: {left_out} of {len(cells)} cells are left out. The theory covers regular "
            "graphs of degree 3 or more, with broken links at any distance.",
            file=sys.stderr,
        )
    return predicted(config, cells)


SUMMARIES: dict[str, Callable[[Config], pd.DataFrame]] = {
    "sweep": lambda config: simulated(config, config.sweep.cells()),
    "theory": theory_summary,
}
