"""The config's `roads` block: a user's own network, and the closures to study on it."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from cavroute.study.config.fields import (
    DISTINCT,
    FILLED,
    SOME,
    Count,
    Density,
    Label,
    Location,
    Number,
    Section,
)

Factor = Annotated[Number, Field(ge=0)]
NONE_IS_EMPTY = BeforeValidator(lambda value: [] if value is None else value)


class RoadFiles(Section):
    """The files, and the options of `cavroute rank` that say how to read and to solve them."""

    network: Location | None = None
    demand: Location | None = None
    scenarios: Location | None = None
    to: Annotated[list[Label], SOME, NONE_IS_EMPTY] = Field(default_factory=list)
    close: Literal["roads", "links"] = "roads"
    cost: Literal["power", "bpr"] | None = None
    gamma: Annotated[Number, Field(ge=1, le=100)] | None = None
    toll_factor: Factor | None = None
    distance_factor: Factor | None = None
    gap: Annotated[Number, Field(gt=0, lt=1)] | None = None
    columns: dict[Label, Label | list[Label]] = Field(default_factory=dict)
    matrix: Label | None = None
    zones: Label | None = None


class Roads(RoadFiles):
    objective: Annotated[list[Literal["cost", "selfish"]], SOME, FILLED, DISTINCT]
    load: Annotated[list[Annotated[Number, Field(gt=0, le=1e6)]], SOME, FILLED, DISTINCT]
    rho: Annotated[list[Density], SOME, FILLED, DISTINCT] | None
    broken: Annotated[list[Count], SOME, FILLED, DISTINCT]
    together: Annotated[Count, Field(le=1000)]
