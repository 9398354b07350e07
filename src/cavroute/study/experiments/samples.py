"""From a target, or the cells of a grid, to the samples that they are averaged over."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from cavroute.study.config.schema import Cell, Config
from cavroute.study.experiments import steep
from cavroute.study.experiments.kinds import Closures, Populations, Sample, Steep, Stratified

TARGETS = ("sweep", "theory", "resilience", "ranking")
INSTANCE = ("topology", "nodes", "destinations", "k", "rho")


def target_samples(config: Config, target: str) -> list[Sample]:
    """What one of `TARGETS` is made from. The last two read the user's network to find out."""
    if target in ("sweep", "theory"):
        return list((simulations if target == "sweep" else theories)(config, config.sweep.cells()))
    from cavroute.study.experiments.road_samples import ranking_samples, resilience_samples

    return resilience_samples(config) if target == "resilience" else ranking_samples(config)


def target_key(config: Config, target: str) -> Any:
    """What a target's table depends on, besides its samples."""
    if target in ("sweep", "theory"):
        return config.sweep.cells()
    # The table is made from the files too, so it must know if they have moved.
    return config.roads, None if config.roads.demand else config.sweep.rho


def simulations(config: Config, cells: Iterable[Cell]) -> dict[Sample, list[Cell]]:
    """Cells grouped by instance, whose graph and intact solve they share."""
    shared = {"seed": config.seed, "solver": config.solver, "congestion": config.congestion}
    samples: dict[Sample, list[Cell]] = {}
    for kind, group in _by_kind(config, cells):
        fields = {name: getattr(group[0], name) for name in Cell._fields[:4]}
        fields |= {axis: _values(group, axis) for axis in Closures.axes}
        experiment = kind.model_validate(shared | fields | {"vehicles": group[0].vehicles})
        samples.setdefault(Sample(experiment, config.realizations), []).extend(group)
    return samples


def _by_kind(config: Config, cells: Iterable[Cell]) -> list[tuple[type[Closures], list[Cell]]]:
    """Each steep γ stands alone, because older files may serve for one and not for another."""
    if config.sampling == "stratified":
        return [(Stratified, group) for group in _grouped(cells, INSTANCE)]
    by_steepness: dict[bool, list[Cell]] = {False: [], True: []}
    for cell in cells:
        exponent = steep.solved_exponent(cell.gamma, config.congestion)
        by_steepness[steep.is_steep(cell.nodes, cell.vehicles, exponent)].append(cell)
    return [
        *((Closures, group) for group in _grouped(by_steepness[False], INSTANCE)),
        *((Steep, group) for group in _grouped(by_steepness[True], (*INSTANCE, "gamma"))),
    ]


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
