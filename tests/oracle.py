"""Independent answers: OR-Tools, plain enumeration, and a search for cycles in exact fractions."""

import itertools
import math
from collections import Counter
from decimal import Context, Decimal
from fractions import Fraction
from functools import cache

import networkx as nx
import numpy as np
from ortools.graph.python import min_cost_flow


def power_cost(network, gamma):
    return lambda link, x: network.length[link] * abs(x) ** gamma


def bpr_cost(network):
    def cost(link, x):
        time, b, power = network.free_flow_time[link], network.b[link], network.power[link]
        if time * b == 0 or power == 0:
            return abs(x) * time * (1 + b)
        return abs(x) * time * (1 + b * (abs(x) / network.capacity[link]) ** power)

    return cost


def directions(network, destinations, closed=()):
    """(link, sign, from, to) for every way in which a link may be driven."""
    goals = {network.position(node) for node in destinations}
    for link, (u, v) in enumerate(zip(network.tail.tolist(), network.head.tolist(), strict=True)):
        ways = [(1, u, v)] + [(-1, v, u)] * (not network.oneway[link])
        for sign, start, end in ways:
            if link not in closed and (network.through[end] or end in goals):
                yield link, sign, start, end


def ortools_flow(network, demand, destinations, cost, closed=(), scale=1e6, most=None):
    """An optimal flow for `cost(link, x)`, convex in the signed flow x and least at some |x|.

    `closed` holds link positions. Vehicles with no route are left out. Costs are rounded to
    1/`scale`, and no link takes more than `most` vehicles (by default, all of them).
    """
    solver, sink = min_cost_flow.SimpleMinCostFlow(), len(network.nodes)
    vehicles = sum(demand.values())
    arcs = []
    for link, sign, start, end in directions(network, destinations, set(closed)):
        values = np.array([cost(link, sign * x) for x in range((most or vehicles) + 1)], float)
        slopes = np.rint(np.diff(values[np.isfinite(values)]) * scale)
        prices, widths = np.unique(slopes[slopes < 2**62 / (sink + 2) ** 2], return_counts=True)
        arcs += [(start, end, w, p, link, sign) for p, w in zip(prices, widths, strict=True)]
    arcs += [(network.position(node), sink, vehicles, 0, 0, 0) for node in set(destinations)]
    starts, ends, widths, prices, links, signs = np.array(arcs, np.int64).T
    added = solver.add_arcs_with_capacity_and_unit_cost(starts, ends, widths, prices)
    for node, count in demand.items():
        solver.set_node_supply(network.position(node), count)
    solver.set_node_supply(sink, -vehicles)
    assert solver.solve_max_flow_with_min_cost() == solver.OPTIMAL
    return np.bincount(links, signs * solver.flows(added), len(network.tail)).astype(np.int64)


def total(cost, flow):
    return math.fsum(cost(link, x) for link, x in enumerate(flow.tolist()))


def all_flows(network, demand, destinations, closed=()):
    """Every flow, of at most all vehicles on a link, that brings them all to destinations."""
    vehicles = sum(demand.values())
    choices = [[0] for _ in network.tail]
    for link, sign, _, _ in directions(network, destinations, set(closed)):
        choices[link] += [sign * x for x in range(1, vehicles + 1)]
    flows = np.array(list(itertools.product(*choices)))
    excess = np.zeros((len(flows), len(network.nodes)), int)
    for node, count in demand.items():
        excess[:, network.position(node)] += count
    for link in range(len(choices)):
        excess[:, network.tail[link]] -= flows[:, link]
        excess[:, network.head[link]] += flows[:, link]
    goal = np.array([node in destinations for node in network.nodes])
    return flows[np.where(goal, excess >= 0, excess == 0).all(axis=1)]


def written(number):
    """A float as the shortest decimal that gives it."""
    return Fraction(repr(float(number)))


@cache
def exact_power(load, power):
    """Exact for a whole power, and otherwise good to 80 digits."""
    if power == int(power):
        return load ** int(power)
    return Fraction(Context(prec=80).power(load, Decimal(repr(float(power)))))


def exact_power_cost(network, gamma):
    lengths = [written(length) for length in network.length]
    return lambda link, x: lengths[link] * exact_power(abs(x), gamma)


def exact_bpr_cost(network):
    def cost(link, x):
        time, b, power = network.free_flow_time[link], network.b[link], network.power[link]
        crowding = exact_power(abs(x), power) / written(network.capacity[link] ** power)
        return abs(x) * written(time) * (1 + written(b) * crowding)

    return cost


def moves(network, destinations, closed, flow, most):
    """(from, to, link, new flow) for each way to move one vehicle."""
    open_ways = {way[:2] for way in directions(network, destinations, set(closed))}
    for link, x in enumerate(flow.tolist()):
        ends = int(network.tail[link]), int(network.head[link])
        for sign in (1, -1):
            if x + sign == 0 or (abs(x + sign) <= most and (link, np.sign(x + sign)) in open_ways):
                yield *ends[::sign], link, x + sign


def can_improve(solution, slope, doubt=0):
    """Whether some cycle of changes gains, by Bellman–Ford on pairs that compare in order.

    `slope(link, x, new)` gives the pair. Its first part counts as dearer by the share `doubt`.
    """
    network, flow, most = solution.network, solution.flow, solution.total_demand
    closed = solution.closed.nonzero()[0].tolist()
    arcs = []
    for start, end, link, new in moves(network, solution.destinations, closed, flow, most):
        first, second = slope(link, int(flow[link]), new)
        if first < math.inf:
            arcs.append((start, end, first + doubt * abs(first), 0 if doubt else second))
    for goal, arrived in arrivals(solution).items():  # node −1 lies beyond all destinations
        arcs += [(goal, -1, 0, 0)] + [(-1, goal, 0, 0)] * (arrived > 0)
    distance = [(0, 0)] * (len(network.nodes) + 1)
    for _ in range(len(distance) + 1):
        earlier = distance.copy()
        for start, end, first, second in arcs:
            offer = distance[start][0] + first, distance[start][1] + second
            distance[end] = min(distance[end], offer)
        if distance == earlier:
            return False
    return True


def arrivals(solution):
    """The vehicles that end at each destination. None may end elsewhere, or drive a barred way."""
    network, closed = solution.network, set(solution.closed.nonzero()[0].tolist())
    open_ways = {way[:2] for way in directions(network, solution.destinations, closed)}
    ending = Counter({network.position(node): n for node, n in solution.demand.items()})
    ending.subtract({network.position(node): n for node, n in solution.stranded.items()})
    for link, x in enumerate(solution.flow.tolist()):
        assert x == 0 or (link, np.sign(x)) in open_ways
        ending[network.tail[link]] -= x
        ending[network.head[link]] += x
    goals = {network.position(node) for node in solution.destinations}
    assert all(n == 0 or (n > 0 and node in goals) for node, n in ending.items())
    return {goal: ending[goal] for goal in goals}


def all_fit(network, demand, destinations, closed, limits):
    """Whether all who have a route can take one, with at most `limits` on the links."""
    graph = nx.DiGraph()
    graph.add_nodes_from(["origins", *range(len(network.nodes))])
    graph.add_edges_from((network.position(node), "goal") for node in destinations)
    for link, _, start, end in directions(network, destinations, set(closed)):
        room = graph.get_edge_data(start, end, {"capacity": 0})["capacity"]
        graph.add_edge(start, end, capacity=room + limits[link])
    routed = {network.position(node): n for node, n in demand.items()}
    routed = {node: n for node, n in routed.items() if nx.has_path(graph, node, "goal")}
    graph.add_edges_from(("origins", node, {"capacity": n}) for node, n in routed.items())
    return nx.maximum_flow_value(graph, "origins", "goal") == sum(routed.values())


def a_driver_gains(solution, origin, route, cost, doubt=0):
    """Whether another route is cheaper for one vehicle, which pays its share of each link."""
    network, others, node, paid = solution.network, solution.flow.tolist(), origin, 0
    for link in route:
        sign = 1 if network.tail[link] == node else -1
        paid += cost(link, others[link]) / Fraction(abs(others[link]))
        others[link] -= sign
        node = network.tail[link] + network.head[link] - node
    graph = nx.MultiDiGraph()
    graph.add_edges_from(((network.position(n), "goal") for n in solution.destinations), weight=0)
    closed = set(solution.closed.nonzero()[0].tolist())
    for link, sign, start, end in directions(network, solution.destinations, closed):
        load = abs(others[link]) + 1
        if (total := cost(link, sign * load)) < math.inf:
            graph.add_edge(start, end, weight=total / Fraction(load))
    return nx.dijkstra_path_length(graph, origin, "goal") * (1 + doubt) < paid * (1 - doubt)
