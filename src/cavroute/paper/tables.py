"""Every number of every figure, as a table."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from cavroute.paper import grids
from cavroute.study.analysis.averages import Moments, flat, gathered, key_of, simulated
from cavroute.study.config.schema import Config
from cavroute.study.experiments.samples import simulations

# The theory and the solvers are imported where they are used: loading them takes a second.


def table_of(figure: str, config: Config) -> pd.DataFrame:
    config = grids.as_in_paper(config)
    if figure in TABLES:
        return TABLES[figure](config)
    from cavroute.paper.examples import EXAMPLES

    return EXAMPLES[figure](config)


def by_broken(config: Config) -> pd.DataFrame:
    from cavroute.study.analysis.predictions import predicted

    simulation, theory = simulated(config, grids.BY_BROKEN), predicted(config, grids.BY_BROKEN)
    theory = theory[theory.columns.intersection(simulation.columns)]
    return pd.concat([simulation.assign(source="simulation"), theory.assign(source="theory")])


def methods(config: Config) -> pd.DataFrame:
    from cavroute.study.experiments.methods import METHODS

    rows = []
    for rho, sample in grids.methods_samples(config).items():
        (columns,) = gathered(config, sample, ("steps", "seconds", "solved")).values()
        for place, method in enumerate(METHODS):
            moments = Moments(*(column[:, place] for column in columns.values()))
            means = flat(steps=moments.mean(0), seconds=moments.mean(1))
            rest = {"solved": moments.mean(2).mean, "realizations": moments.count}
            rows.append({"rho": rho, "method": method, "stopping": config.stopping} | means | rest)
    return pd.DataFrame(rows)


def distribution(config: Config, counts: str, predicted: str) -> pd.DataFrame:
    """The share of links in each bin of `counts`, and in the theory's `predicted`."""
    from cavroute.study.analysis.predictions import estimates
    from cavroute.study.experiments.closures import CHANGE_REACH

    def rows(source: str, broken: int, *columns: Any) -> pd.DataFrame:
        numbers = dict(zip(("value", "share", "share_se"), columns, strict=True))
        return pd.DataFrame({"source": source, "broken_per_100_nodes": broken} | numbers)

    parts = []
    for sample, cells in simulations(config, grids.SMALL + grids.LARGE).items():
        records = gathered(config, sample, [counts])
        for cell in cells:
            shares = records[key_of(cell)][counts] / (cell.nodes * cell.k / 2)
            values = np.arange(shares.shape[1])
            if counts == "change_counts":  # which way a link points is arbitrary
                values, shares = values - CHANGE_REACH, (shares + shares[:, ::-1]) / 2
            errors = shares.std(axis=0, ddof=1) / np.sqrt(len(shares))
            broken = cell.broken * 100 // cell.nodes
            parts.append(rows(f"N = {cell.nodes}", broken, values, shares.mean(axis=0), errors))
    for cell, estimate in estimates(config, grids.SMALL).items():
        parts.append(rows("theory", cell.broken, *getattr(estimate, predicted)))
    return pd.concat(parts).query("share > 0")


TABLES: dict[str, Callable[[Config], pd.DataFrame]] = {
    "fig1": by_broken,
    "fig4": lambda config: simulated(config, grids.BY_DISTANCE),
    "fig5": lambda config: simulated(config, grids.BY_TOPOLOGY),
    "fig8": methods,
    "fig9": lambda config: distribution(config, "flow_counts", "load_broken"),
    "fig10": lambda config: distribution(config, "change_counts", "change"),
}
