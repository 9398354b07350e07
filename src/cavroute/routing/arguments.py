"""The checks on what callers pass, and its translation from names to positions."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cavroute.base.arrays import Flags, Floats, Ints
from cavroute.base.checks import FLAGS, is_flag, number, one_of
from cavroute.base.errors import InputError, blaming
from cavroute.model.costs import BPRCost, ConvexCost, Cost, default_cost
from cavroute.model.demand import MAX_VEHICLES, as_mapping
from cavroute.model.network import Network
from cavroute.model.solution import Setting, Solution
from cavroute.model.trips import Trips
from cavroute.routing.closure_sets import Closure, Road

GAP = 1e-10
REGIMES = ("cost", "selfish")
OBJECTIVES = (*REGIMES, "change", "shortest", "detour")

_NOT_FOR_A_MATRIX = {
    "the cavity solver": "its messages count whole vehicles that may end at any destination",
    "a ConvexCost": "it prices whole vehicles only",
    "the objective 'change'": "the least change is solved for whole vehicles only",
    "the objective 'shortest'": "it ignores congestion. For uncoordinated traffic use 'selfish'",
    "the objective 'detour'": "route flows are not unique, so neither is who used a closed link",
    "a change penalty": "the change of flows is priced for whole vehicles only",
    "least_change_ties": "a matrix has no tie rule",
    "a measured start": "link counts do not say which trips use which routes",
}


def refuse_for_matrix(asked: Mapping[str, object]) -> None:
    """Refuse the first of these options that is set."""
    for option, is_set in asked.items():
        if is_set:
            raise InputError(
                f"{option} does not go with a trip matrix: {_NOT_FOR_A_MATRIX[option]}"
            )


def check_matrix_options(
    solver: str, objective: str = "cost", change_penalty: float = 0.0, ties: bool = False
) -> None:
    refuse_for_matrix(
        {
            "the cavity solver": solver == "cavity",
            f"the objective {objective!r}": objective not in REGIMES,
            "a change penalty": change_penalty,
            "least_change_ties": ties,
        }
    )


def setting_of(
    network: Network, demand: Any, destinations: Iterable[Hashable] | None, cost: Cost | None
) -> Setting:
    """Without destinations, the demand is a trip matrix."""
    if not isinstance(network, Network):
        raise InputError(
            f"network is a {type(network).__name__}; make a Network of it with "
            "Network.from_networkx(graph), or with read_network(file or DataFrame)"
        )
    if cost is None:
        cost = default_cost(network)
    elif not isinstance(cost, Cost):
        raise InputError(
            f"cost is {cost!r}; it must be PowerCost(gamma), BPRCost() or ConvexCost(function)"
        )
    if destinations is None:
        refuse_for_matrix({"a ConvexCost": isinstance(cost, ConvexCost)})
        trips = demand if isinstance(demand, Trips) else as_mapping(demand)
        return Setting(network, cost, Trips.on(network, trips))
    if isinstance(demand, Trips):
        raise InputError("a trip matrix has its own destinations, so give no others")
    goals = _listed("destinations", destinations, "nodes")
    if not goals:
        raise InputError("there is no destination")
    for goal in goals:
        network.position(goal)
    return Setting(network, cost, as_mapping(demand), tuple(dict.fromkeys(goals)))


def check_solution(before: object) -> None:
    if not isinstance(before, Solution):
        raise InputError(
            f"before is a {type(before).__name__}; it must be the Solution that optimize, "
            "equilibrium, measured or divert returned"
        )


def objective_after(before: Solution, objective: str | None) -> str:
    """Selfish drivers stay selfish, and all other traffic is coordinated, unless told otherwise."""
    if objective is None:
        return "selfish" if before.objective == "selfish" else "cost"
    return one_of("objective", objective, OBJECTIVES)


def gap_of(gap: float | None) -> float:
    if gap is None:
        return GAP
    if not 0 < number("gap", gap) < 1:
        raise InputError(f"gap is {gap}; a relative gap lies between 0 and 1, as 1e-10 does")
    return float(gap)


def gap_after(before: Solution, gap: float | None) -> float:
    return gap_of(before.gap_asked if gap is None else gap)


def whole_flows(network: Network, flow: ArrayLike) -> Ints:
    try:
        given = np.asarray(flow)
        numeric = given.dtype.kind in "iuf" or not (
            given.dtype.kind != "O" or any(is_flag(x) or isinstance(x, str) for x in given.flat)
        )
        counts = given.astype(float)
    except (TypeError, ValueError):
        numeric = False
    if not numeric:
        raise InputError("flow must hold a number for each link, in the order of the links")
    if counts.shape != network.tail.shape:
        raise InputError(f"there are {counts.size} flows for {len(network.tail)} links")
    for faulty, fault in (
        (counts != np.rint(counts), "is not a whole number"),
        (abs(counts) > MAX_VEHICLES, f"is past the limit of {MAX_VEHICLES:,}"),
        (network.oneway & (counts < 0), "runs against a one-way link"),
    ):
        if faulty.any():
            link = int(faulty.argmax())
            raise InputError(f"{network.describe(link)}: the flow {counts[link]:g} {fault}")
    return counts.astype(np.int64)


def closure_of(network: Network, pairs: Any, ids: Any = (), reduced: Any = None) -> Closure:
    """The links between `pairs` and those with these `ids` close, and others are `reduced`."""
    roads = [_between(network, "closed", pair) for pair in _listed("closed", pairs, "pairs")]
    roads += [(link,) for link in _links(network, ids)]
    if reduced is None:
        return Closure(tuple(roads))
    if not isinstance(reduced, Mapping):
        raise InputError("reduced must be a mapping {(node, node): share of capacity left}")
    left: dict[Road, float] = {}
    for pair, share in reduced.items():
        if number(f"the share of capacity left between {pair!r}", share) > 1:
            raise InputError(f"the share of capacity left between {pair!r} is {share}, above 1")
        if left.setdefault(_between(network, "reduced", pair), float(share)) != float(share):
            raise InputError(f"the road {pair!r} has two shares, but its directions go together")
    return Closure((*roads, *left), (*[0.0] * len(roads), *left.values()))


def scenarios_of(network: Network, scenarios: Any) -> list[Closure]:
    if not isinstance(scenarios, Mapping) or not scenarios:
        raise InputError("scenarios must be a mapping {name: [(node, node), …]}, and not empty")
    closures = []
    for name, roads in scenarios.items():
        parts = ((), (), roads) if isinstance(roads, Mapping) else (roads,)
        with blaming(f"scenario {name!r}"):
            closures.append(closure_of(network, *parts)._replace(name=str(name)))
    return closures


def after_closure(before: Solution, closure: Closure) -> tuple[Flags, Floats | None]:
    """Which links are then closed, and the share of each link's capacity that is left."""
    closed = before.closed.copy()
    if not any(closure.shares):
        for road in closure.roads:
            for link in road:
                closed[link] = True
        return closed, before.share
    check_reducible(before.cost)
    left = np.ones(len(closed)) if before.share is None else before.share.copy()
    for road, share in zip(closure.roads, closure.shares, strict=True):
        if share:
            left[list(road)] = np.minimum(left[list(road)], share)
        else:
            closed[list(road)] = True
    return closed, left


def check_reducible(cost: Cost) -> None:
    if not isinstance(cost, BPRCost):
        raise InputError(f"the cost is {cost}, which has no capacity to reduce; BPR has one")


def _between(network: Network, name: str, pair: Any) -> Road:
    if isinstance(pair, str | bytes | Mapping) or not hasattr(pair, "__len__") or len(pair) != 2:
        hint = " A multigraph's (u, v, key) goes in closed_links." * isinstance(pair, tuple)
        raise InputError(f"{name} must be a list of pairs of nodes, but it holds {pair!r}.{hint}")
    u, v = pair
    links = network.links_between(u, v)
    if not len(links):
        raise InputError(f"no link joins {u!r} and {v!r}")
    return tuple(links.tolist())


def _links(network: Network, ids: Any) -> list[int]:
    """Links by their ids, or by a flag for each, as in `Solution.closed`."""
    items = _listed("closed_links", ids, "link ids", masks=True)
    if FLAGS.isdisjoint(map(type, items)):
        return [network.link(link_id) for link_id in items]
    if len(items) != len(network.tail) or not all(map(is_flag, items)):
        raise InputError(
            f"closed_links must be link ids, or True or False for each of {len(network.tail)} links"
        )
    return [link for link, shut in enumerate(items) if shut]


def _listed(name: str, values: Any, kind: str, masks: bool = False) -> list[Any]:
    """Python would take text letter by letter, a table by its headings, and True as 1."""
    if type(values) not in (list, tuple):  # the usual cases skip these slow checks
        if isinstance(values, str | bytes) or not np.iterable(values):
            raise InputError(f"{name} must be a list of {kind}, such as [{values!r}]")
        if hasattr(values, "columns"):
            raise InputError(f"{name} must be a list of {kind}, and not a whole table")
        if isinstance(values, Mapping) and any(map(_is_off, values.values())):
            raise InputError(f"{name} must be a list of {kind}; a mapping's values are not read")
        if masks and _is_reordered_mask(values):
            raise InputError(f"{name} is a mask that is not in the order of the links")
    items = list(values)
    if not masks and not FLAGS.isdisjoint(map(type, items)):
        raise InputError(f"{name} must be a list of {kind}, and not of True and False")
    return items


def _is_off(value: object) -> bool:
    return is_flag(value) and not value


def _is_reordered_mask(values: Any) -> bool:
    """A mask made from the ranking, say, which pandas keeps in the order worst first."""
    index = getattr(values, "index", None)
    if not hasattr(index, "is_monotonic_increasing") or not all(map(is_flag, values)):
        return False
    return values.index.dtype.kind in "iu" and not values.index.is_monotonic_increasing
