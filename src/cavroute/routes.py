"""From link flows to vehicles' routes.

A flow does not say who is who where streams cross, so many sets of routes give the same flow. The
routes before a diversion are one such set; those after it keep as many of them as they can.
"""

from collections import Counter, defaultdict, deque
from collections.abc import Hashable, Iterator
from typing import NamedTuple

import numpy as np

from cavroute.errors import InputError
from cavroute.network import Network
from cavroute.solution import Solution
from cavroute.solvers.problem import Flags, Ints, imbalance

Route = tuple[int, ...]

BRANCH_LIMIT = 1000  # of the search for the most routes to keep; past it, the best found is used


class RouteChange(NamedTuple):
    """Vehicles with the same origin and routes: link positions in order, or None if stranded."""

    origin: Hashable
    vehicles: int
    old: Route | None
    new: Route | None


class Trip(NamedTuple):
    origin: int
    end: int
    route: Route
    vehicles: int


def route_changes(before: Solution, after: Solution) -> list[RouteChange]:
    """Every vehicle's old and new route, in the order of the network's nodes."""
    if after.network is not before.network or after.demand != before.demand:
        raise InputError("the two solutions must be of the same network and demand")
    network = before.network
    old = list(_trips(network, before.flow, before._routed, _arrivals(before)))
    kept = _most_that_fit(before, after, old)
    stay = [trip._replace(vehicles=count) for trip, count in zip(old, kept, strict=True) if count]
    flow, supply, arrivals = (
        after.flow - _flow_of(network, stay),
        after._routed.copy(),
        _arrivals(after),
    )
    for trip in stay:
        supply[trip.origin] -= trip.vehicles
        arrivals[trip.end] -= trip.vehicles

    changes: Counter[tuple[int, Route | None, Route | None]] = Counter()
    waiting: dict[int, deque[list]] = defaultdict(deque)
    for trip, count in zip(old, kept, strict=True):
        changes[trip.origin, trip.route, trip.route] += count
        waiting[trip.origin].append([trip.route, trip.vehicles - count])
    never_routed = before._setting.intact.supply - before._routed
    for origin in never_routed.nonzero()[0].tolist():
        waiting[origin].append([None, int(never_routed[origin])])
    for origin, _, route, vehicles in _trips(network, flow, supply, arrivals):
        while vehicles:
            group = waiting[origin][0]
            count = min(vehicles, group[1])
            changes[origin, group[0], route] += count
            vehicles, group[1] = vehicles - count, group[1] - count
            if not group[1]:
                waiting[origin].popleft()
    for origin, groups in waiting.items():
        for route, vehicles in groups:
            changes[origin, route, None] += vehicles
    return [
        RouteChange(network.nodes[origin], vehicles, old_route, new_route)
        for (origin, old_route, new_route), vehicles in sorted(
            changes.items(), key=lambda c: c[0][0]
        )
        if vehicles
    ]


def nodes_along(network: Network, origin: Hashable, route: Route) -> list[Hashable]:
    """The nodes that a route visits, from its origin on."""
    path = [network.position(origin)]
    for link in route:
        path.append(network.head[link] + network.tail[link] - path[-1])
    return [network.nodes[node] for node in path]


def flow_avoiding(solution: Solution, closed: Flags) -> Ints:
    """The flow of the vehicles whose routes use no closed link."""
    network, shut = solution.network, set(closed.nonzero()[0].tolist())
    trips = _trips(network, solution.flow, solution._routed, _arrivals(solution))
    return _flow_of(network, [trip for trip in trips if shut.isdisjoint(trip.route)])


def _arrivals(solution: Solution) -> Ints:
    return imbalance(solution._setting.intact._replace(supply=solution._routed), solution.flow)


def _trips(network: Network, flow: Ints, supply: Ints, arrivals: Ints) -> Iterator[Trip]:
    """Split a flow into routes. Traffic that only goes round a loop is nobody's."""
    left, room = abs(flow).tolist(), arrivals.tolist()
    exits: dict[int, list[tuple[int, int]]] = defaultdict(list)
    (used,) = flow.nonzero()
    starts = np.where(flow > 0, network.tail, network.head)[used].tolist()
    ends = np.where(flow > 0, network.head, network.tail)[used].tolist()
    for link, start, end in zip(used.tolist(), starts, ends, strict=True):
        exits[start].append((link, end))
    for origin in supply.nonzero()[0].tolist():
        waiting = int(supply[origin])
        while waiting:
            end, route = _walk(origin, exits, left, room)
            vehicles = min(waiting, room[end], *(left[link] for link in route))
            for link in route:
                left[link] -= vehicles
            room[end] -= vehicles
            waiting -= vehicles
            yield Trip(origin, end, route, vehicles)


def _walk(
    node: int, exits: dict[int, list[tuple[int, int]]], left: list[int], room: list[int]
) -> tuple[int, Route]:
    """Follow what is left of the flow to a node with room, clearing any loop on the way."""
    route: list[int] = []
    visited = {node: 0}
    while not room[node]:
        while not left[exits[node][-1][0]]:
            exits[node].pop()
        link, node = exits[node][-1]
        route.append(link)
        if node in visited:
            route, loop = route[: visited[node]], route[visited[node] :]
            circling = min(left[link] for link in loop)
            for link in loop:
                left[link] -= circling
            visited = {seen: place for seen, place in visited.items() if place <= len(route)}
        visited[node] = len(route)
    return node, tuple(route)


def _flow_of(network: Network, trips: list[Trip]) -> Ints:
    tail, head, flow = network.tail.tolist(), network.head.tolist(), [0] * len(network.tail)
    for node, _, route, vehicles in trips:
        for link in route:
            flow[link] += vehicles if tail[link] == node else -vehicles
            node = head[link] + tail[link] - node
    return np.array(flow, np.int64)


def _most_that_fit(before: Solution, after: Solution, old: list[Trip]) -> list[int]:
    """How many vehicles of each old trip stay, the most that the new flow has room for."""
    links = len(before.flow)
    # A trip takes room on its links, and at its end: that is resource number links + end.
    needs = [(*trip.route, links + trip.end) for trip in old]
    room = np.concatenate([np.maximum(after.flow * np.sign(before.flow), 0), _arrivals(after)])
    taken = np.zeros_like(room)
    for trip, need in zip(old, needs, strict=True):
        taken[list(need)] += trip.vehicles
    scarce = set((taken > room).nonzero()[0].tolist())
    needs = [tuple(scarce.intersection(need)) for need in needs]

    stay, free = [0] * len(old), room.tolist()
    for index in sorted(range(len(old)), key=lambda index: len(needs[index])):
        stay[index] = min([old[index].vehicles, *(free[need] for need in needs[index])])
        for need in needs[index]:
            free[need] -= stay[index]
    moving = sum(trip.vehicles for trip in old) - sum(stay)
    if moving <= (taken - room).max(initial=0):
        return stay  # that many must leave one link alone
    return max(stay, _pack(needs, [trip.vehicles for trip in old], room), key=sum)


def _pack(needs: list[tuple[int, ...]], vehicles: list[int], room: Ints) -> list[int]:
    """The same by integer programming, where the greedy choice is not plainly the best."""
    from scipy import optimize, sparse

    rows = [resource for need in needs for resource in need]
    columns = [trip for trip, need in enumerate(needs) for _ in need]
    scarce, rows = np.unique(rows, return_inverse=True)
    uses = sparse.csr_array((np.ones(len(columns)), (rows, columns)), (len(scarce), len(needs)))
    best = optimize.milp(
        -np.ones(len(needs)),
        integrality=1,
        bounds=optimize.Bounds(0, vehicles),
        constraints=optimize.LinearConstraint(uses, ub=room[scarce]),
        options={"node_limit": BRANCH_LIMIT, "mip_rel_gap": 0},
    )
    return [0] * len(needs) if best.x is None else np.rint(best.x).astype(int).tolist()
