"""The search for cheaper routes than those in use."""

from typing import NamedTuple

import numpy as np

from cavroute.base.arrays import Flags, Floats, Ints
from cavroute.base.jit import inner, kernel
from cavroute.solvers.assignment.distances import BATCH, distances
from cavroute.solvers.assignment.problem import Demand, Graph, Indices
from cavroute.solvers.assignment.routes import (
    Routes,
    Tree,
    copy_routes,
    copy_steps,
    load,
    price_steps,
    prune,
)

UNREACHED = -1
TIE = 1e-15  # prices within this share of each other differ by rounding alone
OVERGROWTH = 1.25  # the tree is pruned when it has grown by this factor


class Trail(NamedTuple):
    """What the search knows of the origin in hand."""

    distance: Floats  # to each node
    paid: Floats  # up to each of its stored steps
    step: Ints  # the step that ends a cheapest route to each node; negative if none is stored
    key: Ints  # of that route
    queue: Indices
    onward: Indices  # the arc that leads from a queued node towards the destination


class Search(NamedTuple):
    """What a search is to do."""

    price: Floats
    negligible: float  # a pair gets no new route if its trips would save less than this in all
    wanted: Flags  # the origins to search; the others keep their routes
    shift: Floats  # takes the change in each arc's flow, from trips that had no open route


def search(graph: Graph, demand: Demand, old: Routes, task: Search) -> tuple[Routes, float]:
    """Give each pair its cheapest route, and drop the routes that it does not use.

    Trips that have no open route move to the cheapest, and a pair that is cut off keeps none.
    Also returns the excess cost: what the other trips pay over the price of their cheapest route.
    """
    nodes, origins, pairs = len(graph.first_out) - 1, len(demand.source), len(demand.trips)
    most_steps, most_routes = len(old.tree.arc) + origins * nodes, len(old.trips) + pairs
    root, first = np.empty(origins + 1, np.uint32), np.empty(pairs + 1, np.uint32)
    parent, arc = np.empty(most_steps, np.uint32), np.empty(most_steps, np.uint32)
    last_step = np.empty(most_routes, np.uint32)
    key, trips = np.empty(most_routes, np.int64), np.empty(most_routes)
    new = Routes(Tree(root, parent, arc), first, last_step, key, trips, 0)
    excess = _search(graph, demand, old, new, task)

    steps, count = int(root[-1]), int(first[-1])
    pruned_at = old.pruned_at or steps
    if steps > OVERGROWTH * pruned_at:
        steps = pruned_at = prune(new.tree, last_step[:count])
    # Resizing hands back the spare room without a copy. No view of these arrays is left.
    for by_step in parent, arc:
        by_step.resize(steps, refcheck=False)
    for by_route in last_step, key, trips:
        by_route.resize(count, refcheck=False)
    return Routes(new.tree, first, last_step, key, trips, pruned_at), excess


@kernel
def _search(graph: Graph, demand: Demand, old: Routes, new: Routes, task: Search) -> float:
    nodes, origins = len(graph.first_out) - 1, len(demand.source)
    paid = np.empty(len(old.tree.arc), np.float64)
    step, key = np.empty(nodes, np.int64), np.empty(nodes, np.int64)
    queue, onward = np.empty(nodes, np.uint32), np.empty(nodes, np.uint32)
    sources = np.empty(BATCH, np.uint32)
    new.tree.root[0] = new.first[0] = begin = 0
    excess = 0.0
    while begin < origins:  # take the next batch of wanted origins, and those between them
        end, lanes, middle = begin, 0, begin
        while end < origins and lanes < BATCH:
            if task.wanted[end]:
                sources[lanes] = demand.source[end]
                middle = end if lanes <= BATCH // 2 else middle
                lanes += 1
            end += 1
        labels = distances(graph, task.price, sources[:lanes], demand.order[middle // BATCH])
        lane = 0
        for origin in range(begin, end):
            copy_steps(old.tree, origin, new.tree)
            if task.wanted[origin]:
                trail = Trail(labels[:, lane], paid, step, key, queue, onward)
                excess += _search_from(graph, demand, origin, old, new, task, trail)
                lane += 1
            else:
                copy_routes(old, origin, demand.first[origin], demand.first[origin + 1], new)
        begin = end
    return excess


@inner
def _search_from(
    graph: Graph, demand: Demand, origin: int, old: Routes, new: Routes, task: Search, trail: Trail
) -> float:
    price_steps(old.tree, origin, task.price, trail.paid)
    root, count = new.tree.root[origin], new.first[demand.first[origin]]
    excess, marked = 0.0, False
    for pair in range(demand.first[origin], demand.first[origin + 1]):
        end = demand.destination[pair]
        least, lowest, best, busiest = trail.distance[end], np.inf, count, count
        begin, stop = old.first[pair], old.first[np.uint32(pair + 1)]
        homeless, displaced = demand.trips[pair], begin == stop
        for route in range(begin, stop):
            step = np.uint32(old.last_step[route] - old.tree.root[origin])
            cost, trips = trail.paid[step], old.trips[route]
            if cost == np.inf:
                displaced = True
                load(old.tree, old.last_step[route], -trips, task.shift)
            elif trips > 0:
                new.last_step[count], new.key[count] = root + step, old.key[route]
                new.trips[count] = trips
                homeless -= trips
                excess += trips * (cost - least)
                if trips > new.trips[busiest]:
                    busiest = count
                if cost < lowest:
                    best, lowest = count, cost
                count = np.uint32(count + 1)
        if not displaced:  # put back what rounding has lost, before it adds up
            new.trips[busiest] += homeless
        if (lowest - least) * demand.trips[pair] > task.negligible and least * (1 + TIE) < lowest:
            if not marked:
                _mark(graph, new.tree, origin, demand.source[origin], trail)
                marked = True
            _graft(graph, task.price, new.tree, origin, end, trail)
            new.last_step[count], new.key[count] = trail.step[end], trail.key[end]
            new.trips[count], best = 0.0, count
            count = np.uint32(count + 1)
        if displaced and homeless > 0 and least < np.inf:
            new.trips[best] += homeless
            load(new.tree, new.last_step[best], homeless, task.shift)
        new.first[np.uint32(pair + 1)] = count
    return excess


@inner
def _mark(graph: Graph, tree: Tree, origin: int, source: int, trail: Trail) -> None:
    """Note the stored steps that are cheapest all the way, so that new routes can share them."""
    for node in range(len(trail.step)):
        trail.step[node] = UNREACHED
    root, end = tree.root[origin], tree.root[origin + 1]
    trail.step[source], trail.key[source] = root, 0
    parent, arcs = tree.parent[root:end], tree.arc[root:end]
    for step in range(1, len(arcs)):
        arc = arcs[step]
        tail, head = graph.tail[arc], graph.head[arc]
        cheapest = trail.paid[step] == trail.distance[head] and trail.step[tail] == parent[step]
        if cheapest and trail.step[head] == UNREACHED:
            trail.step[head], trail.key[head] = root + step, trail.key[tail] + graph.key[arc]


@inner
def _graft(graph: Graph, price: Floats, tree: Tree, origin: int, end: int, trail: Trail) -> None:
    """Store a cheapest route to `end`. The origin's steps must be the last in the tree.

    It is found backwards, along arcs that match the distances, as far as a node whose route is
    stored. The search is breadth first because arcs without a price can lead in circles.
    """
    steps = np.int64(tree.root[origin + 1])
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
    tree.root[origin + 1] = steps
