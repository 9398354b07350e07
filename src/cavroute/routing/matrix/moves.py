"""The trips that change route between two assignments of one matrix."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from cavroute.base.arrays import Floats, Ints
from cavroute.model.solution import Solution
from cavroute.solvers.assignment.routes import Routes

DUST = 1e-6  # a smaller share of a pair's trips is not reported as moving

Route = tuple[int, ...]  # positions of links, in the order driven


class Move(NamedTuple):
    pair: int  # its position in the demand
    trips: float
    old: Route
    new: Route | None  # None if the pair is cut off


def moved_routes(before: Solution, after: Solution) -> Iterator[Move]:
    """The fewest trips that must move to turn one set of routes into the other, pair by pair.

    Only link flows are unique: other routes could give the same flows.
    """
    arcs, blocks, start = before.restart
    offset = 0
    for demand, old, new in zip(blocks, start.routes, after.restart.assignment.routes, strict=True):
        dust = DUST * demand.trips
        gains: dict[int, list[tuple[int, float]]] = {}
        for pair, route, trips in _surplus(new, old, dust):
            gains.setdefault(pair, []).append((route, trips))
        old_links, new_links = _speller(old, arcs.link), _speller(new, arcs.link)
        for pair, route, left in _surplus(old, new, dust):
            if new.first[pair] == new.first[pair + 1]:
                yield Move(offset + pair, left, old_links(route), None)
            while left > dust[pair] and gains.get(pair):
                taken, room = gains[pair].pop()
                trips = min(left, room)
                yield Move(offset + pair, trips, old_links(route), new_links(taken))
                left -= trips
                if room - trips > dust[pair]:
                    gains[pair].append((taken, room - trips))
        offset += len(demand.trips)


def _surplus(routes: Routes, others: Routes, dust: Floats) -> Iterator[tuple[int, int, float]]:
    """(pair, route, trips) for each route that carries more than the same route of `others`."""
    # A route's key tells it from all others in a block, since it also fixes the pair. Empty routes
    # share the key 0, but they never change.
    order = others.key.argsort()
    keys, trips = np.append(others.key[order], 0), np.append(others.trips[order], 0.0)
    place = np.searchsorted(keys[:-1], routes.key)
    surplus = routes.trips - np.where(keys[place] == routes.key, trips[place], 0.0)
    pair = np.repeat(np.arange(len(dust)), np.diff(routes.first))
    (route,) = ((surplus > dust[pair]) & (routes.key != 0)).nonzero()
    return zip(pair[route].tolist(), route.tolist(), surplus[route].tolist(), strict=True)


def _speller(routes: Routes, link_of_arc: Ints) -> Callable[[int], Route]:
    """A function that gives a route's links. Only an origin's root is its own parent."""
    parent, arc, link = routes.tree.parent.tolist(), routes.tree.arc.tolist(), link_of_arc.tolist()

    def links(route: int) -> Route:
        step, backwards = int(routes.last_step[route]), []
        while parent[step] != step:
            backwards.append(link[arc[step]])
            step = parent[step]
        return tuple(reversed(backwards))

    return links
