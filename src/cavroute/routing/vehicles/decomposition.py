"""Flow decomposition: a flow as vehicles on routes, and those as a flow."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cavroute.base.arrays import Ints
from cavroute.model.network import Network, Route


class Trip(NamedTuple):
    origin: int
    end: int
    route: Route
    vehicles: int


def split_flow(network: Network, flow: Ints, supply: Ints, arrivals: Ints) -> Iterator[Trip]:
    """Split a flow into routes that visit no node twice. Its loops are left over."""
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
            while len(visited) > len(route) + 1:
                visited.popitem()
        visited[node] = len(route)
    return node, tuple(route)


def flow_of(network: Network, trips: list[Trip]) -> Ints:
    tail, head, flow = network.tail.tolist(), network.head.tolist(), [0] * len(network.tail)
    for node, _, route, vehicles in trips:
        for link in route:
            flow[link] += vehicles if tail[link] == node else -vehicles
            node = head[link] + tail[link] - node
    return np.array(flow, np.int64)


def positions_along(network: Network, origin: int, route: Route) -> list[int]:
    path = [origin]
    for link in route:
        path.append(int(network.head[link] + network.tail[link]) - path[-1])
    return path


def with_loops(network: Network, trips: list[Trip], flow: Ints) -> list[Trip]:
    """Hand the loops that the trips leave of a flow to vehicles that pass them, last trip first.

    Counted traffic can have loops, and so can the least change: drive up to the closure, and round.
    A loop that no vehicle passes stays nobody's.
    """
    trips = [trip for trip in trips if trip.vehicles]
    loops = list(_loops(network, flow - flow_of(network, trips)))
    while loops:
        unclaimed = [rest for loop in loops if (rest := _splice(network, trips, loop)).vehicles]
        if unclaimed == loops:
            break
        loops = unclaimed
    return trips


def _loops(network: Network, flow: Ints) -> Iterator[Trip]:
    """Split a flow without origins or ends: follow a link, and find a way back to its start."""
    left = flow.copy()
    for link in flow.nonzero()[0].tolist():
        if sign := int(np.sign(left[link])):
            end, start = (network.tail[link], network.head[link])[::sign]
            supply, arrivals = np.zeros((2, len(network.nodes)), np.int64)
            supply[start] = arrivals[end] = abs(left[link])
            left[link] = 0
            ways = list(split_flow(network, left, supply, arrivals))
            left -= flow_of(network, ways)
            yield from (way._replace(route=(*way.route, link)) for way in ways)


def _splice(network: Network, trips: list[Trip], loop: Trip) -> Trip:
    """Send vehicles that pass a loop once round it. Returns what is left of the loop."""
    stops = positions_along(network, loop.origin, loop.route)
    for index in reversed(range(len(trips))):
        trip = trips[index]
        path = positions_along(network, trip.origin, trip.route)
        if loop.vehicles and (shared := set(stops).intersection(path)):
            node = next(node for node in path if node in shared)
            at, turn = path.index(node), stops.index(node)
            route = trip.route[:at] + loop.route[turn:] + loop.route[:turn] + trip.route[at:]
            vehicles = min(trip.vehicles, loop.vehicles)
            loop = loop._replace(vehicles=loop.vehicles - vehicles)
            trips[index] = trip._replace(route=route, vehicles=vehicles)
            if vehicles < trip.vehicles:
                trips.append(trip._replace(vehicles=trip.vehicles - vehicles))
    return loop
