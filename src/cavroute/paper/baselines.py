"""How much coordination saves, against each idea of what drivers would do without it."""

from collections.abc import Iterator

import pandas as pd

from cavroute.paper import grids
from cavroute.study.analysis.averages import Moments, Value, flat, gathered, key_of
from cavroute.study.config.schema import Cell, Config
from cavroute.study.experiments.kinds import ENGLAND_BROKEN, ENGLAND_VEHICLES, Record
from cavroute.study.experiments.samples import simulations

BASELINES = {"shortest": "cost_after", "least_change": "cost_least_change", "detour": "cost_detour"}
COLUMNS = ("cost_before", "flow_change", "repaired", *BASELINES.values())


def baselines(config: Config, england: bool) -> pd.DataFrame:
    """`gap` is in points of dC, as the paper's 13 and 1; `saving` is a share, as its 66%."""
    cells = [cell for cell in grids.BY_BROKEN if cell.rho == Cell().rho]
    (sample,) = simulations(grids.as_in_paper(config), cells)
    records = gathered(config, sample, COLUMNS)
    rows = [
        row
        for cell in grids.UNCOORDINATED
        for row in _rows(
            "regular",
            cell.broken,
            records[key_of(Cell(broken=cell.broken))],
            records[key_of(cell)],
        )
    ]
    if england:
        rows += _rows("England", ENGLAND_BROKEN, *_england(config))
    return pd.DataFrame(rows)


def england_averages(config: Config) -> dict[str, Value]:
    together, alone = _england(config)
    moments = Moments(
        together["cost_before"],
        together["cost_after"],
        alone["cost_after"],
        alone["cost_after"] - together["cost_after"],
        together["flow_change"],
        alone["flow_change"],
        together["repaired"] | alone["repaired"],
    )
    per_vehicle = 1 / ENGLAND_VEHICLES
    return {
        "C_intact": moments.mean(0, per_vehicle),
        "C_coordinated": moments.mean(1, per_vehicle),
        "C_uncoordinated": moments.mean(2, per_vehicle),
        "saving": moments.ratio(3, 2, 100),
        "change_ratio": moments.ratio(4, 5),
        "repaired": moments.mean(6),
        "realizations": Value(moments.count, 0),
    }


def _england(config: Config) -> tuple[Record, Record]:
    """Coordinated and uncoordinated outcomes."""
    (columns,) = gathered(config, grids.england_sample(config), COLUMNS).values()
    together, alone = ({name: rows[:, side] for name, rows in columns.items()} for side in (0, 1))
    return together, alone


def _rows(network: str, broken: int, together: Record, alone: Record) -> Iterator[dict]:
    """The two outcomes of a realization share their graph, so their difference is paired."""
    for baseline, column in BASELINES.items():
        saved = alone[column] - together["cost_after"]
        moments = Moments(saved, together["cost_before"], alone[column])
        benefit = flat(gap=moments.ratio(0, 1, 100 / broken), saving=moments.ratio(0, 2, 100))
        yield {"network": network, "broken": broken, "baseline": baseline} | benefit
