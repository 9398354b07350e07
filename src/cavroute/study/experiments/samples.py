"""From the cells of a grid to the samples that they are averaged over."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any, NamedTuple

from cavroute.study.config.schema import Cell, Config
from cavroute.study.experiments.kinds import Closures, Experiment, Populations


class Sample(NamedTuple):
    """The first `count` records of an experiment."""

    experiment: Experiment
    count: int  # type: ignore[assignment]


def simulations(config: Config, cells: Iterable[Cell]) -> dict[Sample, list[Cell]]:
    """Cells grouped by instance, whose graph and intact solve they share."""
    shared = {"seed": config.seed, "solver": config.solver, "congestion": config.congestion}
    samples: dict[Sample, list[Cell]] = {}
    for group in _grouped(cells, ("topology", "nodes", "destinations", "k", "rho")):
        fields = {name: getattr(group[0], name) for name in Cell._fields[:4]}
        fields |= {axis: _values(group, axis) for axis in Closures.axes}
        experiment = Closures.model_validate(shared | fields | {"vehicles": group[0].vehicles})
        samples.setdefault(Sample(experiment, config.realizations), []).extend(group)
    return samples


def theories(config: Config, cells: Iterable[Cell]) -> dict[Sample, list[Cell]]:
    """The cells that the theory covers, grouped by the intact population that they share."""
    effort = config.theory.model_dump(exclude={"populations"})
    shared = {"seed": config.seed, "congestion": config.congestion, **effort}
    names = ("nodes", "destinations", "k", "rho", "gamma")
    samples = {}
    for group in _grouped(filter(has_theory, cells), names):
        fields = {name: getattr(group[0], name) for name in names}
        experiment = Populations(**shared, **fields, broken=_values(group, "broken"))
        samples[Sample(experiment, config.theory.populations)] = group
    return samples


def has_theory(cell: Cell) -> bool:
    return cell.topology == "regular" and not cell.distance and cell.k > 2


def _grouped(cells: Iterable[Cell], names: tuple[str, ...]) -> list[list[Cell]]:
    groups = defaultdict(list)
    for cell in cells:
        groups[tuple(getattr(cell, name) for name in names)].append(cell)
    return list(groups.values())


def _values(cells: list[Cell], axis: str) -> tuple[Any, ...]:
    return tuple(sorted({getattr(cell, axis) for cell in cells}))
