"""The routes that each pair may use, and the search for cheaper ones."""

from typing import NamedTuple

import numpy as np

from cavroute.base.arrays import Floats, Ints
from cavroute.base.jit import inner, kernel
from cavroute.solvers.assignment.distances import BATCH, distances
from cavroute.solvers.assignment.problem import Demand, Graph, Indices

UNREACHED = -1
TIE = 1e-15  # prices within this share of each other differ by rounding alone
OVERGROWTH = 1.25  # the tree is pruned when it has grown by this factor


class Tree(NamedTuple):
    """Routes from one origin mostly begin alike, so they are stored as a prefix tree of steps.

    Step s follows `arc[s]` after step `parent[s]`, which is stored earlier. The steps of origin o
    run from root[o], which stands for the origin itself, up to root[o + 1].
    """

    root: Indices
    parent: Indices
    arc: Indices


class Routes(NamedTuple):
    """The routes of a block of origins. Pair p has those from first[p] up to first[p + 1]."""

    tree: Tree
    first: Indices
    last_step: Indices
    key: Ints
    trips: Floats
    pruned_at: int  # the size of the tree when it last had no unused steps


class Trail(NamedTuple):
    """What the search knows of the origin in hand."""

    distance: Floats  # to each node
    paid: Floats  # up to each of its stored steps
    step: Ints  # the step that ends a cheapest route to each node; negative if none is stored
    key: Ints  # of that route
    queue: Indices
    onward: Indices  # the arc that leads from a queued node towards the destination


def no_routes(demand: Demand) -> Routes:
    root = np.arange(len(demand.source) + 1, dtype=np.uint32)
    tree = Tree(root, root[:-1].copy(), np.zeros(len(demand.source), np.uint32))
    first = np.zeros(len(demand.trips) + 1, np.uint32)
    return Routes(tree, first, first[:0], np.empty(0, np.int64), np.empty(0), 0)


def search(
    graph: Graph, price: Floats, demand: Demand, old: Routes, negligible: float
) -> tuple[Routes, float, bool]:
    """Give each pair its cheapest route, unless that would save its trips a `negligible` cost.

    Unused routes are dropped. Trips that have no open route move to the cheapest, and a pair that
    is cut off keeps none. Returns the new routes, the excess that the other trips pay over the
    price of their cheapest route, and whether any trips moved.
    """
    nodes, origins, pairs = len(graph.first_out) - 1, len(demand.source), len(demand.trips)
    most_steps, most_routes = len(old.tree.arc) + origins * nodes, len(old.trips) + pairs
    root, first = np.empty(origins + 1, np.uint32), np.empty(pairs + 1, np.uint32)
    parent, arc = np.empty(most_steps, np.uint32), np.empty(most_steps, np.uint32)
    last_step = np.empty(most_routes, np.uint32)
    key, trips = np.empty(most_routes, np.int64), np.empty(most_routes)
    new = Routes(Tree(root, parent, arc), first, last_step, key, trips, 0)
    excess, moved = _search(graph, price, demand, old, new, negligible)

    steps, count = int(root[-1]), int(first[-1])
    pruned_at = old.pruned_at or steps
    if steps > OVERGROWTH * pruned_at:
        steps = pruned_at = _prune(new.tree, last_step[:count])
    tree = Tree(root, parent[:steps], arc[:steps])
    routes = Routes(tree, first, last_step[:count], key[:count], trips[:count], pruned_at)
    return routes, excess, moved


@kernel
def _search(
    graph: Graph, price: Floats, demand: Demand, old: Routes, new: Routes, negligible: float
) -> tuple[float, bool]:
    nodes = len(graph.first_out) - 1
    distance, paid = np.empty(nodes, np.float64), np.empty(len(old.tree.arc), np.float64)
    step, key = np.empty(nodes, np.int64), np.empty(nodes, np.int64)
    queue, onward = np.empty(nodes, np.uint32), np.empty(nodes, np.uint32)
    trail = Trail(distance, paid, step, key, queue, onward)
    excess, moved = 0.0, False
    new.tree.root[0] = new.first[0] = 0
    for batch in range(len(demand.order)):
        sources = demand.source[batch * BATCH : (batch + 1) * BATCH]
        labels = distances(graph, price, sources, demand.order[batch])
        for lane in range(len(sources)):
            for node in range(nodes):
                distance[node] = labels[node, lane]
            found = _search_from(
                graph, price, demand, batch * BATCH + lane, old, new, trail, negligible
            )
            excess += found[0]
            moved |= found[1]
    return excess, moved


@inner
def _search_from(
    graph: Graph,
    price: Floats,
    demand: Demand,
    origin: int,
    old: Routes,
    new: Routes,
    trail: Trail,
    negligible: float,
) -> tuple[float, bool]:
    root, count = np.int64(new.tree.root[origin]), np.uint32(new.first[demand.first[origin]])
    steps = _copy_steps(old.tree, origin, new.tree, root)
    _price_steps(old.tree, origin, price, trail.paid)
    excess, moved, marked = 0.0, False, False
    for pair in range(demand.first[origin], demand.first[origin + 1]):
        end = demand.destination[pair]
        least, lowest, best = trail.distance[end], np.inf, count
        begin, stop = old.first[pair], old.first[np.uint32(pair + 1)]
        homeless = demand.trips[pair] if begin == stop and least < np.inf else 0.0
        for route in range(begin, stop):
            step = np.uint32(old.last_step[route] - old.tree.root[origin])
            cost, trips = trail.paid[step], old.trips[route]
            if cost == np.inf:
                homeless += trips
            elif trips > 0:
                new.last_step[count], new.key[count] = root + step, old.key[route]
                new.trips[count] = trips
                excess += trips * (cost - least)
                if cost < lowest:
                    best, lowest = count, cost
                count = np.uint32(count + 1)
        if (lowest - least) * demand.trips[pair] > negligible and least * (1 + TIE) < lowest:
            if not marked:
                _mark(graph, new.tree, root, steps, demand.source[origin], trail)
                marked = True
            steps = _graft(graph, price, new.tree, steps, end, trail)
            new.last_step[count], new.key[count] = trail.step[end], trail.key[end]
            new.trips[count], best = 0.0, count
            count = np.uint32(count + 1)
        if homeless > 0:
            moved = True
            if least < np.inf:
                new.trips[best] += homeless
        new.first[np.uint32(pair + 1)] = count
    new.tree.root[origin + 1] = steps
    return excess, moved


@inner
def _copy_steps(old: Tree, origin: int, new: Tree, place: int) -> int:
    """Copy one origin's steps to `place`, and return the place after them."""
    begin, end = old.root[origin], old.root[origin + 1]
    parent, arc = old.parent[begin:end], old.arc[begin:end]
    new_parent, new_arc, offset = new.parent[place:], new.arc[place:], place - begin
    for step in range(len(arc)):
        new_parent[step], new_arc[step] = parent[step] + offset, arc[step]
    return place + len(arc)


@inner
def _price_steps(tree: Tree, origin: int, price: Floats, paid: Floats) -> None:
    """Set paid[i] to the price of the route that ends with the origin's i-th step."""
    begin, end = tree.root[origin], tree.root[origin + 1]
    parent, arc = tree.parent[begin:end], tree.arc[begin:end]
    paid[0] = 0.0
    for step in range(1, len(arc)):
        paid[np.uint32(step)] = paid[np.uint32(parent[step] - begin)] + price[arc[step]]


@inner
def _mark(graph: Graph, tree: Tree, root: int, end: int, source: int, trail: Trail) -> None:
    """Note the stored steps that are cheapest all the way, so that new routes can share them."""
    for node in range(len(trail.step)):
        trail.step[node] = UNREACHED
    trail.step[source], trail.key[source] = root, 0
    parent, arcs = tree.parent[root:end], tree.arc[root:end]
    for step in range(1, len(arcs)):
        arc = arcs[step]
        tail, head = graph.tail[arc], graph.head[arc]
        cheapest = trail.paid[step] == trail.distance[head] and trail.step[tail] == parent[step]
        if cheapest and trail.step[head] == UNREACHED:
            trail.step[head], trail.key[head] = root + step, trail.key[tail] + graph.key[arc]


@inner
def _graft(graph: Graph, price: Floats, tree: Tree, steps: int, end: int, trail: Trail) -> int:
    """Store a cheapest route to `end`, and return the new number of steps.

    It is found backwards, along arcs that match the distances, as far as a node whose route is
    stored. The search is breadth first because arcs without a price can lead in circles.
    """
    met = UNREACHED - steps  # marks the nodes that this search has met, and no earlier one
    node, done, size = np.uint32(end), 0, 0
    while trail.step[node] < 0:
        trail.step[node] = met
        for slot in range(graph.first_in[node], graph.first_in[node + 1]):
            arc = graph.in_arc[slot]
            tail = graph.tail[arc]
            tight = trail.distance[tail] + price[arc] == trail.distance[node]
            if tight and trail.step[tail] != met:
                trail.onward[tail], trail.queue[size] = arc, tail
                size += 1
                if trail.step[tail] >= 0:
                    done = size - 1
                    break
                trail.step[tail] = met
        node = trail.queue[done]
        done += 1
    while node != end:
        arc = trail.onward[node]
        head = graph.head[arc]
        tree.parent[steps], tree.arc[steps] = trail.step[node], arc
        trail.step[head], trail.key[head] = steps, trail.key[node] + graph.key[arc]
        node = head
        steps += 1
    return steps


@kernel
def route_prices(routes: Routes, price: Floats) -> Floats:
    """The sum of `price` along each route."""
    paid = np.empty(len(routes.tree.arc), np.float64)
    for origin in range(len(routes.tree.root) - 1):
        _price_steps(routes.tree, origin, price, paid[routes.tree.root[origin] :])
    total = np.empty(len(routes.trips), np.float64)
    for route in range(len(total)):
        total[route] = paid[routes.last_step[route]]
    return total


@kernel
def _prune(tree: Tree, last_step: Indices) -> int:
    """Drop the steps that no route takes, in place. Returns how many are left."""
    # At first this holds 1 for each step that is taken, and later its new place.
    place = np.zeros(tree.root[len(tree.root) - 1], np.uint32)
    for step in last_step:
        place[step] = 1
    for step in range(len(place) - 1, -1, -1):
        place[tree.parent[step]] |= place[step]
    size = 0
    for origin in range(len(tree.root) - 1):
        begin, tree.root[origin] = tree.root[origin], size
        place[begin] = 1
        for step in range(begin, tree.root[origin + 1]):
            taken, place[step] = place[step], size
            tree.parent[size], tree.arc[size] = place[tree.parent[step]], tree.arc[step]
            size += taken
    tree.root[len(tree.root) - 1] = size
    for route in range(len(last_step)):
        last_step[route] = place[last_step[route]]
    return size
