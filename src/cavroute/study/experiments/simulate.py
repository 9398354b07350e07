"""From an experiment and an index to a record. Each kind imports only what it needs."""

from pathlib import Path

from cavroute.study.experiments.inputs import RoadInputs
from cavroute.study.experiments.kinds import (
    Baselines,
    Closures,
    Experiment,
    Highways,
    Methods,
    Populations,
    Ranking,
    Record,
    Resilience,
    Stratified,
)


def simulate(experiment: Experiment, index: int, inputs: RoadInputs | Path | None = None) -> Record:
    """Record number `index`. Real roads need their `inputs`; for England, its file will do."""
    if isinstance(inputs, Path):
        inputs = RoadInputs.of_england(inputs)
    match experiment:
        case Stratified():
            from cavroute.study.experiments import stratified

            return stratified.simulate(experiment, index)
        case Closures():
            from cavroute.study.experiments import closures

            return closures.simulate(experiment, index)
        case Baselines():
            from cavroute.study.experiments import baselines

            return baselines.simulate(experiment, index)
        case Methods():
            from cavroute.study.experiments import methods

            return methods.simulate(experiment, index)
        case Populations():
            from cavroute.study.experiments import populations

            return populations.simulate(experiment, index)
        case Highways() | Resilience(demand="england"):
            from cavroute.study.experiments import england

            return england.simulate(experiment, index, inputs)
        case Resilience():
            from cavroute.study.experiments import city, resilience

            roads = city.city_for(experiment.roads, inputs)
            return resilience.simulate(experiment, resilience.traffic_of(experiment, roads, index))
        case Ranking():
            from cavroute.study.experiments import city, ranking

            return ranking.simulate(experiment, city.city_for(experiment.roads, inputs), index)
    raise TypeError(experiment)
