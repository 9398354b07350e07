"""Which files a result needs: those that exist, and new jobs for only what they lack."""

import contextlib
import itertools
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from cavroute.study import demands
from cavroute.study.config import Cell, Config
from cavroute.study.series import Closures, Point, Populations, Series, Shard

LOCAL_JOB = 60  # seconds of work: enough to dwarf a start-up, and no great loss to a fault
QUEUED_JOB = 600  # worth a wait in a queue
SHORTEST_JOB = 0.2  # less is not worth another process
MOST_JOBS = 1000  # for one target; schedulers commonly take a few thousand from a user
MOST_RECORDS = 100_000  # in one job, which holds them in memory
LONGEST_NAME = 235  # of a series: the SLURM plugin makes one file name of it and the block


class Need(NamedTuple):
    """The first `count` records of a series."""

    series: Series
    count: int  # type: ignore[assignment]


class Piece(NamedTuple):
    """Where records `start` up to `stop` of one point are; with no shard, they are missing."""

    shard: Shard | None
    point: Point
    start: int
    stop: int


def records_folder(config: Config) -> Path:
    return Path(config.results, "records")


def simulations(config: Config, cells: Iterable[Cell]) -> dict[Need, list[Cell]]:
    """Cells grouped by instance, whose graph and intact solve they share."""
    shared = {"seed": config.seed, "solver": config.solver, "congestion": config.congestion}
    needs: dict[Need, list[Cell]] = {}
    for group in _grouped(cells, ("topology", "nodes", "destinations", "k", "rho")):
        fields = {name: getattr(group[0], name) for name in Cell._fields[:4]}
        fields |= {axis: _values(group, axis) for axis in Closures.axes}
        series = Closures.model_validate(shared | fields | {"vehicles": group[0].vehicles})
        needs.setdefault(Need(series, config.realizations), []).extend(group)
    return needs


def theories(config: Config, cells: Iterable[Cell]) -> dict[Need, list[Cell]]:
    """The cells that the theory covers, grouped by the intact population that they share."""
    effort = config.theory.model_dump(exclude={"populations"})
    shared = {"seed": config.seed, "congestion": config.congestion, **effort}
    names = ("nodes", "destinations", "k", "rho", "gamma")
    needs = {}
    for group in _grouped(filter(has_theory, cells), names):
        fields = {name: getattr(group[0], name) for name in names}
        series = Populations(**shared, **fields, broken=_values(group, "broken"))
        needs[Need(series, config.theory.populations)] = group
    return needs


def has_theory(cell: Cell) -> bool:
    return cell.topology == "regular" and not cell.distance and cell.k > 2


def stored(folder: Path, series: Series) -> list[Shard]:
    """The files of a series' family that exist. Each is whole, or it would not have its name."""
    shards = []
    for path in (folder / series.family).rglob("[0-9]*-*[0-9].h5"):
        with contextlib.suppress(ValueError):
            shards.append(Shard.named(str(path.relative_to(folder))))
    return shards


def pieces(shards: Iterable[Shard], need: Need) -> Iterator[Piece]:
    """Cover a need once over, shard by shard, with each point's records in order."""
    reached = dict.fromkeys(need.series.points, 0)
    for shard in sorted(shards, key=lambda shard: (shard.start, -shard.stop, shard.name)):
        start, stop = min(shard.start, need.count), min(shard.stop, need.count)
        for point in shard.series.points:
            if reached.get(point, stop) < stop:
                if reached[point] < start:
                    yield Piece(None, point, reached[point], start)
                if start < stop:
                    yield Piece(shard, point, max(reached[point], start), stop)
                reached[point] = stop
    for point, start in reached.items():
        if start < need.count:
            yield Piece(None, point, start, need.count)


def ranks_on(cores: int | None, ranks: int) -> int:
    """The most ranks, up to those asked for, with which jobs side by side leave no core idle."""
    return max(n for n in range(1, min(ranks, cores) + 1) if cores % n == 0) if cores else ranks


class Planner:
    """Plans targets one after another, so that a later one shares the jobs of an earlier one.

    `cores` are those to keep busy, or None when jobs go to a scheduler's queue.
    """

    def __init__(self, config: Config, cores: int | None = 1) -> None:
        self.config = config
        self.ranks = ranks_on(cores, config.ranks)
        self.slots = cores // self.ranks if cores else 1
        self.job_seconds = LOCAL_JOB if cores else QUEUED_JOB
        self.planned: dict[str, list[Shard]] = defaultdict(list)

    def files(self, needs: Sequence[Need]) -> list[str]:
        """The files that meet these needs, whether they exist yet or not."""
        folder = records_folder(self.config)
        shards = [shard for need in needs for shard in self._shards(need, len(needs))]
        return [f"{folder}/{name}" for name in dict.fromkeys(shard.name for shard in shards)]

    def _shards(self, need: Need, companions: int) -> list[Shard]:
        planned = self.planned[need.series.family]
        wanted = need.series.points.keys()
        known = stored(records_folder(self.config), need.series)
        known += [shard for shard in planned if shard.series.points.keys() <= wanted]
        found: dict[Shard, None] = {}
        gaps: dict[tuple[int, int], list[Point]] = defaultdict(list)
        for shard, point, start, stop in pieces(known, need):
            if shard:
                found[shard] = None
            else:
                gaps[start, stop].append(point)
        new = [
            Shard(series, *block)
            for (start, stop), points in gaps.items()
            for series in _covering(need.series, points)
            for block in self._blocks(series, start, stop, companions)
        ]
        planned += new
        return [*found, *new]

    def _blocks(
        self, series: Series, start: int, stop: int, companions: int
    ) -> Iterator[tuple[int, int]]:
        count = stop - start
        if self.config.block and not isinstance(series, Populations):
            size = self.config.block
        else:
            rate = self.ranks / demands.seconds(series)  # records a second
            jobs = max(count / (rate * self.job_seconds), self.slots / companions)
            jobs = min(jobs, count / (rate * SHORTEST_JOB), MOST_JOBS // companions)
            jobs = max(jobs, count * len(series.points) / MOST_RECORDS)
            size = max(math.ceil(count / math.ceil(jobs) / self.ranks) * self.ranks, 2)
        # A last block of one record joins the block before it.
        return itertools.pairwise([*range(start, max(stop - 1, start + 1), size), stop])


def _covering(series: Series, points: list[Point]) -> list[Series]:
    """A few series that together have just these points, with names short enough for a path."""
    for longest in range(LONGEST_NAME, -1, -5):
        parts = [series.over(box) for box in _boxes(points, longest)]
        if all(len(part.folder) <= LONGEST_NAME for part in parts):
            break
    return parts


def _boxes(points: list[Point], longest: int) -> list[tuple[tuple[Any, ...], ...]]:
    """Split points into full grids, with axes of at most `longest` characters."""
    boxes = [tuple((value,) for value in point) for point in points]
    for axis in range(len(points[0])):
        rows: dict[tuple[Any, Any], list[Any]] = defaultdict(list)
        for box in boxes:
            rows[box[:axis], box[axis + 1 :]] += box[axis]
        boxes = [
            (*left, run, *right)
            for (left, right), row in rows.items()
            for run in _runs(sorted(row), longest)
        ]
    return boxes


def _runs(values: list[Any], longest: int) -> Iterator[tuple[Any, ...]]:
    run: list[Any] = []
    for value in values:
        if run and len("+".join(map(str, [*run, value]))) > longest:
            yield tuple(run)
            run = []
        run.append(value)
    yield tuple(run)


def _grouped(cells: Iterable[Cell], names: tuple[str, ...]) -> list[list[Cell]]:
    groups = defaultdict(list)
    for cell in cells:
        groups[tuple(getattr(cell, name) for name in names)].append(cell)
    return list(groups.values())


def _values(cells: list[Cell], axis: str) -> tuple[Any, ...]:
    return tuple(sorted({getattr(cell, axis) for cell in cells}))
