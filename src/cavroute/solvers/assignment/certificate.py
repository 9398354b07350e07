"""The proof that a set of routes is an equilibrium. It takes nothing from the solver on trust.

The flows are added up from the routes, each of which is checked. Prices are computed from those
flows, and fresh shortest distances from the prices. The distances are checked too: labels that no
arc can lower are at most the true distances, so a fault in finding them can only widen the gap.
"""

import math
from typing import NamedTuple

import numpy as np

from cavroute.base.arrays import Floats
from cavroute.base.jit import inner, kernel
from cavroute.solvers.assignment.blocks import Map
from cavroute.solvers.assignment.distances import BATCH, distances
from cavroute.solvers.assignment.problem import Costs, Demand, Graph, Indices
from cavroute.solvers.assignment.routes import Routes

SMALLEST_GAP = 1e-15  # rounding in the sums could hide this much, so no less is ever claimed
LOST_TRIPS = 1e-13  # the share of a pair's or a node's trips that rounding may lose


class Certificate(NamedTuple):
    flow: Floats
    gap: float  # infinite if the flows do not carry the trips, or a number overflowed


def certify(
    graph: Graph, costs: Costs, blocks: list[Demand], routes: list[Routes], each: Map = map
) -> Certificate:
    flow = carried_flow(graph, blocks, routes, each)
    return Certificate(flow, relative_gap(graph, costs, blocks, flow, each))


def carried_flow(
    graph: Graph, blocks: list[Demand], routes: list[Routes], each: Map = map
) -> Floats:
    """The trips on each arc: NaN unless every pair's routes, if it has any, carry all its trips."""
    flows = each(lambda demand, own: _carried(graph, demand, own), blocks, routes)
    return sum(flows, np.zeros(len(graph.tail)))


def relative_gap(
    graph: Graph, costs: Costs, blocks: list[Demand], flow: Floats, each: Map = map
) -> float:
    """1 − (Σ trips × cheapest route) / (Σ flow × price), over the pairs that are not cut off.

    It is infinite unless each node sends and receives the trips of exactly those pairs.
    """
    with np.errstate(all="ignore"):
        price = costs.fixed + costs.scale * flow**costs.exponent
        total = float((flow * price)[flow != 0].sum())
    if not (total < math.inf and (flow >= 0).all() and (price >= 0).all()):
        return math.inf

    nodes = len(graph.first_out) - 1
    arriving, leaving = np.bincount(graph.head, flow, nodes), np.bincount(graph.tail, flow, nodes)
    surplus, least = arriving - leaving, []
    for cost, supply in each(lambda demand: _cheapest(graph, price, demand), blocks):
        least.append(cost.sum())
        surplus = surplus + supply
    if not (abs(surplus) <= 100 * LOST_TRIPS * (arriving + leaving)).all():
        return math.inf
    excess = abs(total - sum(least))
    if total == excess == 0:
        return 0.0
    return max(float(excess / total), SMALLEST_GAP) if excess <= total else math.inf


@kernel
def _carried(graph: Graph, demand: Demand, routes: Routes) -> Floats:
    tree = routes.tree
    flow, passing = np.zeros(len(graph.tail), np.float64), np.zeros(len(tree.arc), np.float64)
    sound = True
    for origin in range(len(demand.source)):
        root, end, source = tree.root[origin], tree.root[origin + 1], demand.source[origin]
        for pair in range(demand.first[origin], demand.first[origin + 1]):
            begin, stop, left = routes.first[pair], routes.first[pair + 1], demand.trips[pair]
            for route in range(begin, stop):
                step = routes.last_step[route]
                reached = source if step == root else graph.head[tree.arc[step]]
                sound &= (root <= step) & (step < end) & (reached == demand.destination[pair])
                sound &= routes.trips[route] >= 0
                passing[step] += routes.trips[route]
                left -= routes.trips[route]
            sound &= (begin == stop) | (abs(left) <= LOST_TRIPS * demand.trips[pair])
        for back in range(1, np.int64(end - root)):
            step = np.uint32(end - back)
            parent, arc = tree.parent[step], tree.arc[step]
            reached = source if parent == root else graph.head[tree.arc[parent]]
            sound &= (root <= parent) & (parent < step) & (reached == graph.tail[arc])
            passing[parent] += passing[step]
            flow[arc] += passing[step]
    if not sound:
        flow[:] = np.nan
    return flow


@kernel
def _cheapest(graph: Graph, price: Floats, demand: Demand) -> tuple[Floats, Floats]:
    """Each pair's trips times its distance, and the trips that start less those that end by node.

    Pairs that are cut off count in neither.
    """
    cost = np.zeros(len(demand.trips), np.float64)
    supply = np.zeros(len(graph.first_out) - 1, np.float64)
    for batch in range(len(demand.order)):
        sources = demand.source[batch * BATCH : (batch + 1) * BATCH]
        distance = distances(graph, price, sources, demand.order[batch])
        if not _are_lower_bounds(graph, price, sources, distance):
            supply[:] = np.nan
        for lane in range(len(sources)):
            origin, sent = batch * BATCH + lane, 0.0
            for pair in range(demand.first[origin], demand.first[origin + 1]):
                end, trips = demand.destination[pair], demand.trips[pair]
                if distance[end, lane] != np.inf and end != sources[lane]:
                    cost[pair] = trips * distance[end, lane]
                    supply[end] -= trips
                    sent += trips
            supply[sources[lane]] += sent
    return cost, supply


@inner
def _are_lower_bounds(graph: Graph, price: Floats, sources: Indices, distance: Floats) -> bool:
    faults = 0
    for lane in range(len(sources)):
        faults += distance[sources[lane], lane] != 0
    for arc in range(len(price)):
        tail, head = graph.tail[arc], graph.head[arc]
        for lane in range(distance.shape[1]):
            faults += not distance[head, lane] <= distance[tail, lane] + price[arc]
    return faults == 0
