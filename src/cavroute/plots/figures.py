"""Each figure of the study, drawn from its table alone."""

from collections.abc import Callable, Iterable
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from cavroute.files import whole_file
from cavroute.plots import curves
from cavroute.plots.style import journal_style

DRAWINGS: dict[str, Callable[[pd.DataFrame], Figure]] = {
    "sweep": curves.sweep,
    "fig1": curves.by_broken,
    "fig4": curves.by_distance,
    "fig5": curves.by_topology,
}


def draw_figure(name: str, table: Path, pictures: Iterable[Path]) -> None:
    with journal_style():
        figure = DRAWINGS[name](pd.read_csv(table))
        for path in pictures:
            with whole_file(path) as draft:
                figure.savefig(draft, format=path.suffix[1:])
