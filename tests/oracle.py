"""Independent answers: OR-Tools on one arc for each vehicle, and plain enumeration."""

import itertools
import math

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
