"""From records to means and standard errors."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from cavroute.errors import InputError
from cavroute.study import store
from cavroute.study.config import Cell, Config
from cavroute.study.plan import Need, Piece, pieces, records_folder, simulations, stored
from cavroute.study.series import Point
from cavroute.study.store import Record

SUMMED = ("distance_before", "cost_before", "flow_change", "distance_after", "cost_after")
COUNTED = ("used", "repaired", "sweeps_before", "sweeps_after")


class Value(NamedTuple):
    mean: float
    se: float


class Moments:
    """Running sums of a few quantities and their products, in constant memory.

    Rows are added strictly one by one, so the sums do not depend on how they come in blocks.
    """

    def __init__(self, *columns: ArrayLike) -> None:
        self.sums = np.zeros((len(columns) + 1,) * 2)
        self.add(*columns)

    def add(self, *columns: ArrayLike) -> None:
        rows = np.column_stack([*columns, np.ones(np.size(columns[0]))])
        products = np.concatenate([[self.sums], rows[:, :, None] * rows[:, None, :]])
        self.sums = np.add.accumulate(products)[-1].copy()

    @property
    def count(self) -> int:
        return int(self.sums[-1, -1])

    def mean(self, column: int, factor: float = 1.0) -> Value:
        return self.ratio(column, -1, factor)

    def ratio(self, top: int, bottom: int, factor: float = 1.0) -> Value:
        """factor·⟨top⟩/⟨bottom⟩, with the first-order error of a ratio of correlated means."""
        sums, n = self.sums, self.sums[-1, -1]
        with np.errstate(divide="ignore", invalid="ignore"):
            ratio = sums[top, -1] / sums[bottom, -1]
            scatter = (
                sums[top, top] - 2 * ratio * sums[top, bottom] + ratio**2 * sums[bottom, bottom]
            )
            error = np.sqrt(max(scatter, 0.0) * n / (n - 1)) / abs(sums[bottom, -1])
        return Value(float(factor * ratio), float(factor * error) if n > 1 else np.nan)


def flat(**values: Value) -> dict[str, float]:
    """Each value as two columns of a table."""
    return {
        key: x for name, v in values.items() for key, x in ((name, v.mean), (f"{name}_se", v.se))
    }


def simulated(config: Config, cells: Sequence[Cell]) -> pd.DataFrame:
    """A row of averages for each cell."""
    rows: dict[Cell, dict[str, object]] = {}
    for need, group in simulations(config, cells).items():
        moments: dict[Point, Moments] = defaultdict(lambda: Moments(*[[]] * 8))
        for point, part in blocks(config, need, SUMMED + COUNTED):
            distance, cost, change, new_distance, new_cost, _, *effort = (
                part[name][part["used"]] for name in SUMMED + COUNTED
            )
            moments[point].add(
                distance, cost, change, new_distance - distance, new_cost - cost, *effort
            )
        rows |= {cell: _summary(cell, moments[point_of(cell)], need.count) for cell in group}
    return pd.DataFrame([rows[cell] for cell in cells])


def _summary(cell: Cell, moments: Moments, drawn: int) -> dict[str, object]:
    distance, cost, change, extra_distance, extra_cost, repaired, before, after = range(8)
    percent = 100 / cell.broken
    averages = flat(
        D=moments.mean(distance, 1 / cell.vehicles),
        C=moments.mean(cost, 1 / cell.vehicles),
        dP=moments.ratio(change, distance, percent),
        dD=moments.ratio(extra_distance, distance, percent),
        dC=moments.ratio(extra_cost, cost, percent),
    )
    effort = {
        "realizations": moments.count,
        "left_out": drawn - moments.count,
        "repaired": moments.mean(repaired).mean,
        "sweeps_before": moments.mean(before).mean,
        "sweeps_after": moments.mean(after).mean,
    }
    return cell.columns() | averages | effort


def point_of(cell: Cell) -> Point:
    return cell.broken, cell.distance, cell.gamma


def blocks(config: Config, need: Need, names: Iterable[str]) -> Iterator[tuple[Point, Record]]:
    """Columns of each point, a file at a time and in the order of the realizations."""
    for shard, group in groupby(complete(config, need), key=lambda piece: piece.shard):
        assert shard
        columns = store.read(records_folder(config) / shard.name, shard, names)
        for _, point, start, stop in group:
            rows = slice(start - shard.start, stop - shard.start)
            where = (rows, shard.series.points[point]) if point else (rows,)
            yield point, {name: column[where] for name, column in columns.items()}


def gathered(config: Config, need: Need, names: Sequence[str]) -> dict[Point, Record]:
    """Whole columns of each point, in memory."""
    parts = defaultdict(list)
    for point, part in blocks(config, need, names):
        parts[point].append(part)
    return {
        point: {name: np.concatenate([part[name] for part in found]) for name in names}
        for point, found in parts.items()
    }


def complete(config: Config, need: Need) -> list[Piece]:
    """Where the records of a need are."""
    folder = records_folder(config)
    found = list(pieces(stored(folder, need.series), need))
    if any(piece.shard is None for piece in found):
        raise InputError(f"records are missing from {folder / need.series.family}; run again")
    return found
