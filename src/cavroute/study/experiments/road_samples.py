"""From the config's `roads` block to the samples of `resilience` and `ranking`.

The files are read here, when the study is planned, so a mistake in them stops it before any job.
"""

from typing import Any

from cavroute.base.errors import InputError
from cavroute.model.demand import MAX_VEHICLES
from cavroute.model.trips import Trips
from cavroute.routing.closure_sets import EverySet
from cavroute.study.config.schema import MOST_BLOCKS, Config
from cavroute.study.experiments.city import City, read_city
from cavroute.study.experiments.inputs import RoadInputs
from cavroute.study.experiments.kinds import Ranking, Resilience, Sample
from cavroute.study.experiments.resilience import room_for_origins

MOST_ROWS = 20_000_000  # of ranking.csv, which is sorted in memory


def resilience_samples(config: Config, city: City | None = None) -> list[Sample]:
    roads = config.roads
    city = city or read_city(RoadInputs.of_roads(config, scenarios=False))
    if max(roads.broken) > len(city.breakable):
        raise InputError(
            f"config: roads.broken is {max(roads.broken)}: "
            f"{roads.network} has {len(city.breakable):,} {roads.close} that can break"
        )
    if city.demand is not None and roads.rho:
        raise InputError("config: roads.rho draws random origins, so it excludes roads.demand")
    counts = dict.fromkeys(random_vehicles(config, city).values()) if city.demand is None else [0]
    shared: dict[str, Any] = {
        "seed": config.seed,
        "sampling": config.sampling,
        "broken": sorted(roads.broken),
    }
    return [
        Sample(Resilience(**shared, **regime, vehicles=vehicles), config.realizations)
        for regime in _regimes(config, city, list(counts))
        for vehicles in counts
    ]


def random_vehicles(config: Config, city: City) -> dict[float, int]:
    """The number of random origins at each density."""
    key, densities = (
        ("roads", config.roads.rho) if config.roads.rho else ("sweep", config.sweep.rho)
    )
    counts = {rho: round(rho * len(city.network.nodes)) for rho in densities}
    room = room_for_origins(city)
    for rho, vehicles in counts.items():
        if not 1 <= vehicles <= room:
            raise InputError(
                f"config: {key}.rho is {rho:g}: that is {vehicles:,} vehicles, and "
                f"{room:,} nodes of {config.roads.network} have a route to a destination"
            )
    return counts


def ranking_samples(config: Config, city: City | None = None) -> list[Sample]:
    roads = config.roads
    if roads.network and not roads.demand:
        raise InputError("config: roads.demand is not set; a ranking needs the traffic to divert")
    if roads.scenarios and roads.together > 1:
        raise InputError("config: roads.scenarios names its own sets, so roads.together must be 1")
    city = city or read_city(RoadInputs.of_roads(config, scenarios=True))
    regimes = _regimes(config, city, [])
    try:
        closures = city.closures(roads.together)
    except InputError as error:
        raise InputError(f"config: roads.together is {roads.together}: {error}") from None
    if isinstance(closures, EverySet) and closures.size * len(regimes) > MOST_ROWS:
        raise InputError(
            f"config: roads.together is {roads.together}: there are {closures} for each objective "
            f"and load, and the limit is {MOST_ROWS:,} in all. Name some in roads.scenarios."
        )
    if config.block and len(closures) * len(regimes) // config.block > MOST_BLOCKS:
        raise InputError(f"config: block is {config.block}: that makes over {MOST_BLOCKS:,} jobs")
    return [Sample(Ranking(**regime, together=roads.together), len(closures)) for regime in regimes]


def _regimes(config: Config, city: City, drawn: list[int]) -> list[dict[str, Any]]:
    """The fields of `OnRoads` for each objective and load. `drawn` counts any random origins."""
    demand, roads = city.demand, config.roads
    if isinstance(demand, Trips):
        kind, origins, totals = "matrix", len(set(demand.origin.tolist())), []
    else:
        kind, origins = "random" if demand is None else "vehicles", 1
        totals = drawn if demand is None else [sum(demand.values())]
    for load in roads.load:
        for vehicles in (int(load * total + 0.5) for total in totals):
            if not 1 <= vehicles <= MAX_VEHICLES:
                raise InputError(
                    f"config: roads.load is {load:g}: that is {vehicles:,} vehicles, "
                    f"where 1 to {MAX_VEHICLES:,} can be routed"
                )
    shared = {"roads": city.digest, "demand": kind, "size": origins * len(city.network.tail)}
    return [
        shared | {"objective": objective, "load": load}
        for objective in roads.objective
        for load in roads.load
    ]
