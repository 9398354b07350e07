"""The study's settings, checked before any job starts."""

import itertools
import math
from collections.abc import Mapping
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    model_validator,
)

from cavroute.base.errors import InputError, suggestion

ANY_DISTANCE = 0


class Cell(NamedTuple):
    """One point of a grid. The defaults are the paper's usual case."""

    topology: str = "regular"
    nodes: int = 100
    destinations: int = 1
    k: int = 3
    rho: float = 0.5
    broken: int = 1
    distance: int = ANY_DISTANCE
    gamma: float = 2.0

    @property
    def vehicles(self) -> int:
        return round(self.rho * self.nodes)

    def columns(self) -> dict[str, Any]:
        """As a table shows it."""
        return self._asdict() | {"distance": self.distance or "any"}


def _not_a_flag(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("it should be a number")
    return value


def _distance(value: Any) -> int:
    if value == "any":
        return ANY_DISTANCE
    if not str(value).isdecimal() or int(value) < 1:
        raise ValueError("it should be 'any' or a whole number, 1 or more")
    return int(value)


def _path(value: str) -> str:
    if not value or set(value) & set("{}<>\n"):
        raise ValueError("it should be a path without { } < >, which Snakemake would expand")
    return value.rstrip("/") or "/"


Whole = Annotated[int, BeforeValidator(_not_a_flag)]
Number = Annotated[float, BeforeValidator(_not_a_flag), Field(allow_inf_nan=False)]
Count = Annotated[Whole, Field(ge=1)]
SampleSize = Annotated[Whole, Field(ge=2, le=100_000_000)]
Location = Annotated[str, Field(coerce_numbers_to_str=True), AfterValidator(_path)]
Name = Annotated[str, Field(coerce_numbers_to_str=True)]
SOME = BeforeValidator(lambda value: value if isinstance(value, list | tuple) else [value])
FILLED = Field(min_length=1)


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: Any) -> Any:
        for key in given if isinstance(given, Mapping) else ():
            if key not in cls.model_fields:
                raise ValueError(f"unknown key {key!r}{suggestion(key, cls.model_fields)}")
        return given


class Sweep(Section):
    topology: Annotated[list[Literal["regular", "lattice"]], SOME, FILLED]
    nodes: Annotated[list[Annotated[Count, Field(le=5_000_000)]], SOME, FILLED]
    destinations: Annotated[list[Count], SOME, FILLED]
    k: Annotated[list[Count], SOME, FILLED]
    rho: Annotated[list[Number], SOME, FILLED]
    broken: Annotated[list[Count], SOME, FILLED]
    distance: Annotated[list[Annotated[int, BeforeValidator(_distance)]], SOME, FILLED]
    gamma: Annotated[list[Annotated[Number, Field(ge=1, le=20)]], SOME, FILLED]

    def cells(self) -> list[Cell]:
        grid = (Cell(*values) for values in itertools.product(*dict(self).values()))
        return list(dict.fromkeys(c._replace(k=4) if c.topology == "lattice" else c for c in grid))


class England(Section):
    network: Location
    url: str
    sha256: Annotated[str, Field(pattern="^[0-9a-f]{64}$")]
    realizations: SampleSize


class Theory(Section):
    populations: SampleSize
    size: Count
    settle: Count
    measure: Count


class Config(Section):
    """Defaults live in config/config.yaml alone."""

    results: Location
    seed: Annotated[Whole, Field(ge=0, lt=2**63)]
    realizations: SampleSize
    solver: Literal["cavity", "exact"]
    congestion: Annotated[Number, Field(gt=1, le=20)]
    stopping: Literal["certificate", "paper"]
    ranks: Count
    block: Annotated[SampleSize | None, BeforeValidator(lambda v: None if v == "auto" else v)]
    launcher: Annotated[str, FILLED]
    account: Name | None
    partition: Name | None
    england: England
    theory: Theory
    sweep: Sweep

    @model_validator(mode="after")
    def _possible_cells(self) -> Self:
        for cell in self.sweep.cells():
            if fault := _impossible(cell):
                raise ValueError(fault)
        return self


def validate(given: Mapping[str, Any]) -> Config:
    """The config, or one message that names the first faulty key."""
    try:
        return Config.model_validate(given)
    except ValidationError as error:
        fault = error.errors()[0]
        key = ".".join(part for part in fault["loc"] if isinstance(part, str))
        cause = fault["msg"].removeprefix("Value error, ").replace("Input should", "it should")
        if key and not isinstance(fault["input"], Mapping):
            key += f" is {fault['input']!r}"
        raise InputError(": ".join(filter(None, ["config", key, cause]))) from None


def _impossible(cell: Cell) -> str | None:
    """Why no instance fits this cell."""
    nodes, k = cell.nodes, cell.k
    if cell.topology == "lattice" and (math.isqrt(nodes) ** 2 != nodes or nodes < 9):
        return f"sweep.nodes is {nodes}: a lattice needs a square number, 9 or more"
    if not 2 <= k < nodes:
        return f"sweep.k is {k}: it must be at least 2 and below sweep.nodes, {nodes}"
    if nodes * k % 2:
        return f"sweep.k is {k} and sweep.nodes is {nodes}: a regular graph needs an even N·k"
    free = nodes - cell.destinations
    if free < 1:
        return f"sweep.destinations is {cell.destinations}: that leaves none of {nodes} nodes free"
    if cell.vehicles < 1:
        return f"sweep.rho is {cell.rho:g}: that is no vehicles on {nodes} nodes"
    if cell.vehicles > free:
        return f"sweep.rho is {cell.rho:g}: that is {cell.vehicles} vehicles for {free} free nodes"
    spare = nodes * k // 2 - (nodes - 1)
    if cell.broken > spare:
        return (
            f"sweep.broken is {cell.broken}: a graph of {nodes} nodes and degree {k} "
            f"can lose at most {spare} links and stay connected"
        )
    return None
