"""Every number of every target, as a table."""

import sys
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from cavroute.study import targets
from cavroute.study.averages import Moments, flat, gathered, point_of, simulated
from cavroute.study.config import Config
from cavroute.study.plan import has_theory, simulations

# The theory and the solvers are imported where they are used: loading them takes a second.


def table_of(target: str, config: Config) -> pd.DataFrame:
    if target in targets.FIGURES:
        config = targets.as_in_paper(config)
    if target in TABLES:
        return TABLES[target](config)
    from cavroute.study.examples import EXAMPLES

    return EXAMPLES[target](config)


def theory_summary(config: Config) -> pd.DataFrame:
    from cavroute.study.predictions import predicted

    cells = config.sweep.cells()
    if left_out := sum(not has_theory(cell) for cell in cells):
        print(
            f"Note: {left_out} of {len(cells)} cells are left out. The theory covers regular "
            "graphs of degree 3 or more, with broken links at any distance.",
            file=sys.stderr,
        )
    return predicted(config, cells)


def by_broken(config: Config) -> pd.DataFrame:
    from cavroute.study.predictions import predicted

    simulation, theory = simulated(config, targets.BY_BROKEN), predicted(config, targets.BY_BROKEN)
    theory = theory[theory.columns.intersection(simulation.columns)]
    return pd.concat([simulation.assign(source="simulation"), theory.assign(source="theory")])


def methods(config: Config) -> pd.DataFrame:
    from cavroute.study.methods import METHODS

    rows = []
    for rho, need in targets.methods_needs(config).items():
        (columns,) = gathered(config, need, ("steps", "seconds", "solved")).values()
        for place, method in enumerate(METHODS):
            moments = Moments(*(column[:, place] for column in columns.values()))
            means = flat(steps=moments.mean(0), seconds=moments.mean(1))
            rest = {"solved": moments.mean(2).mean, "realizations": moments.count}
            rows.append({"rho": rho, "method": method, "stopping": config.stopping} | means | rest)
    return pd.DataFrame(rows)


def distribution(config: Config, counts: str, predicted: str) -> pd.DataFrame:
    """The share of links in each bin of `counts`, and in the theory's `predicted`."""
    from cavroute.study.closures import CHANGE_REACH
    from cavroute.study.predictions import estimates

    def rows(source: str, broken: int, *columns: Any) -> pd.DataFrame:
        numbers = dict(zip(("value", "share", "share_se"), columns, strict=True))
        return pd.DataFrame({"source": source, "broken_per_100_nodes": broken} | numbers)

    parts = []
    for need, cells in simulations(config, targets.SMALL + targets.LARGE).items():
        records = gathered(config, need, [counts])
        for cell in cells:
            shares = records[point_of(cell)][counts] / (cell.nodes * cell.k / 2)
            values = np.arange(shares.shape[1])
            if counts == "change_counts":  # which way a link points is arbitrary
                values, shares = values - CHANGE_REACH, (shares + shares[:, ::-1]) / 2
            errors = shares.std(axis=0, ddof=1) / np.sqrt(len(shares))
            broken = cell.broken * 100 // cell.nodes
            parts.append(rows(f"N = {cell.nodes}", broken, values, shares.mean(axis=0), errors))
    for cell, estimate in estimates(config, targets.SMALL).items():
        parts.append(rows("theory", cell.broken, *getattr(estimate, predicted)))
    return pd.concat(parts).query("share > 0")


TABLES: dict[str, Callable[[Config], pd.DataFrame]] = {
    "sweep": lambda config: simulated(config, config.sweep.cells()),
    "theory": theory_summary,
    "fig1": by_broken,
    "fig4": lambda config: simulated(config, targets.BY_DISTANCE),
    "fig5": lambda config: simulated(config, targets.BY_TOPOLOGY),
    "fig8": methods,
    "fig9": lambda config: distribution(config, "flow_counts", "load_broken"),
    "fig10": lambda config: distribution(config, "change_counts", "change"),
}
