"""From an experiment and an index to a record. Each kind imports only what it needs."""

from pathlib import Path

from cavroute.base.errors import InputError
from cavroute.base.files import digest
from cavroute.study.experiments.kinds import (
    Closures,
    Experiment,
    Highways,
    Methods,
    Populations,
    Record,
)


def simulate(experiment: Experiment, index: int, roads: Path | None = None) -> Record:
    """Record number `index`. England's needs the road file."""
    match experiment:
        case Closures():
            from cavroute.study.experiments import closures

            return closures.simulate(experiment, index)
        case Methods():
            from cavroute.study.experiments import methods

            return methods.simulate(experiment, index)
        case Populations():
            from cavroute.study.experiments import populations

            return populations.simulate(experiment, index)
        case Highways():
            from cavroute.study.experiments import england

            if roads and digest(roads).startswith(experiment.roads):
                return england.simulate(experiment, index, roads)
            raise InputError(
                f"this needs the road file whose SHA-256 begins with {experiment.roads}"
            )
    raise TypeError(experiment)
