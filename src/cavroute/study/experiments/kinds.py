"""What is simulated, and the names of the files that hold it.

An experiment gives one record for each index: a realization, or a population of the theory. It
holds everything that the numbers depend on, and a file's path spells it out, so a stale file can
never pass for a fresh one. Its list fields are *axes*, and each combination of them is a cell.
"""

import itertools
from collections.abc import Iterable
from functools import cached_property
from pathlib import PurePath
from typing import Any, ClassVar, NamedTuple, Self

from numpy.typing import NDArray
from pydantic import BaseModel, ConfigDict

CellKey = tuple[Any, ...]  # a cell within its experiment: one value from each axis
Record = dict[str, NDArray[Any]]

ENGLAND_VEHICLES, ENGLAND_BROKEN = 200, 4


class Experiment(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    kind: ClassVar[str]
    axes: ClassVar[tuple[str, ...]] = ()

    seed: int

    @cached_property
    def cells(self) -> dict[CellKey, int]:
        """Each combination of the axes, and where it stands in a record."""
        combinations = itertools.product(*(getattr(self, axis) for axis in self.axes))
        return {point: place for place, point in enumerate(combinations)}

    @property
    def family(self) -> str:
        """The folder of all experiments that differ from this one only in their axes."""
        fixed = [name for name in type(self).model_fields if name not in self.axes]
        return f"{self.kind}/" + "_".join(f"{name}-{getattr(self, name)}" for name in fixed)

    @property
    def folder(self) -> str:
        axes = (f"{axis}-" + "+".join(map(str, getattr(self, axis))) for axis in self.axes)
        return "/".join([self.family, *axes])

    def over(self, axes: Iterable[Iterable[Any]]) -> Self:
        """The same experiment over other values of its axes."""
        fields = self.model_dump() | dict(zip(self.axes, map(tuple, axes), strict=True))
        return self.model_validate(fields)


class Closures(Experiment):
    """Random instances, solved intact and diverted. A distance of 0 stands for any."""

    kind = "closures"
    axes = ("broken", "distance", "gamma")

    solver: str
    congestion: float
    topology: str
    nodes: int
    destinations: int
    k: int
    vehicles: int
    broken: tuple[int, ...]
    distance: tuple[int, ...]
    gamma: tuple[float, ...]


class Populations(Experiment):
    """Population dynamics on a regular graph, with `broken` links for every `nodes` nodes."""

    kind = "populations"
    axes = ("broken",)

    congestion: float
    nodes: int
    destinations: int
    k: int
    rho: float
    gamma: float
    size: int
    settle: int
    measure: int
    broken: tuple[int, ...]


class Methods(Experiment):
    """The cost of computing one diversion, by each method."""

    kind = "methods"

    stopping: str
    vehicles: int


class Highways(Experiment):
    """Closures in England, on the road file whose SHA-256 begins with `roads`."""

    kind = "england"

    solver: str
    roads: str


KINDS: dict[str, type[Experiment]] = {c.kind: c for c in (Closures, Populations, Methods, Highways)}


class Block(NamedTuple):
    """The records of an experiment from `start` up to `stop`: one job, and one file."""

    experiment: Experiment
    start: int
    stop: int

    @property
    def name(self) -> str:
        return f"{self.experiment.folder}/{self.start}-{self.stop}.h5"

    @classmethod
    def named(cls, name: str) -> "Block":
        """The inverse of `name`. Raises ValueError for any other text."""
        kind, fixed, *axes, bounds = PurePath(name).parts
        fields: dict[str, Any] = dict(item.split("-", 1) for item in fixed.split("_"))
        for axis, values in (item.split("-", 1) for item in axes):
            fields[axis] = values.split("+")
        if kind not in KINDS:
            raise ValueError(f"unknown kind of record {kind!r}")
        start, stop = bounds.removesuffix(".h5").split("-")
        return cls(KINDS[kind](**fields), int(start), int(stop))
