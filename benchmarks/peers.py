"""LEMON and OR-Tools on our problems: each link becomes parallel arcs of rising cost."""

import multiprocessing
from functools import partial
from typing import NamedTuple

import numpy as np
import pylmcf
from cases import timed
from ortools.graph.python import min_cost_flow
from pylmcf import pylmcf_cpp

import cavroute

BPR_UNITS = 10_000  # the peers take whole costs; fewer digits would merge more arcs, but inexactly
PIVOT_RULES = ("block_search", "first_eligible", "candidate_list", "altering_list")


class Arcs(NamedTuple):
    supply: np.ndarray
    starts: np.ndarray
    ends: np.ndarray
    widths: np.ndarray
    costs: np.ndarray
    links: np.ndarray
    units: int


def expand(solution, room):
    """Arcs for `room` vehicles on each link. Those of equal cost are one, and so are all sinks."""
    network = solution.network
    room = np.broadcast_to(room, network.tail.shape)
    links = np.repeat(np.arange(len(room)), room)
    loads = np.arange(len(links)) - np.repeat(room.cumsum() - room, room) + np.array([[0], [1]])
    if isinstance(solution.cost, cavroute.BPRCost):
        crowding = network.b[links] * (loads / network.capacity[links]) ** network.power[links]
        totals, units = loads * network.free_flow_time[links] * (1 + crowding), BPR_UNITS
    else:
        totals, units = network.length[links] * loads**solution.cost.gamma, 1
    costs = np.rint(units * (totals[1] - totals[0])).astype(np.int64)
    (firsts,) = np.r_[True, (np.diff(links) != 0) | (np.diff(costs) != 0)].nonzero()
    links, costs, widths = links[firsts], costs[firsts], np.diff(firsts, append=len(links))

    sinks = [network.position(node) for node in solution.destinations]
    merged = np.arange(len(network.nodes))
    merged[sinks] = sinks[0]
    (back,) = (~network.oneway[links]).nonzero()
    starts = merged[np.r_[network.tail[links], network.head[links[back]]]]
    ends = merged[np.r_[network.head[links], network.tail[links[back]]]]
    (useful,) = (starts != sinks[0]).nonzero()
    order = useful[np.lexsort((ends[useful], starts[useful]))]
    chosen = np.r_[np.arange(len(links)), back][order]
    supply = np.zeros(len(merged), np.int64)
    supply[[network.position(node) for node in solution.demand]] = list(solution.demand.values())
    supply[sinks] = 0
    supply[sinks[0]] = -supply.sum()
    return Arcs(
        supply, starts[order], ends[order], widths[chosen], costs[chosen], links[chosen], units
    )


def ortools(arcs, each_widths):
    """Like the others, it yields the optimal cost for each set of capacities in turn."""
    for widths in each_widths:
        solver = min_cost_flow.SimpleMinCostFlow()
        solver.add_arcs_with_capacity_and_unit_cost(arcs.starts, arcs.ends, widths, arcs.costs)
        solver.set_nodes_supplies(np.arange(len(arcs.supply)), arcs.supply)
        assert solver.solve() == solver.OPTIMAL
        yield solver.optimal_cost() / arcs.units


def warm_simplex(pivot_rule, repair, arcs, each_widths):
    graph = pylmcf.Graph(len(arcs.supply), arcs.starts, arcs.ends)
    graph.set_pivot_rule(pivot_rule)
    graph.set_warm_repair(repair)
    graph.set_node_supply(arcs.supply)
    graph.set_edge_costs(arcs.costs)
    for widths in each_widths:
        graph.set_edge_capacities(widths)
        graph.solve()
        yield graph.total_cost() / arcs.units


def scaling(algorithm, arcs, each_widths):
    for widths in each_widths:
        flows = algorithm(arcs.supply, arcs.starts, arcs.ends, widths, arcs.costs)
        yield flows @ arcs.costs / arcs.units


WARM = {
    f"LEMON simplex ({rule}, {repair})": partial(warm_simplex, rule, repair)
    for rule in PIVOT_RULES
    for repair in ("dual", "dual_ratio")
}
ALL = WARM | {
    "LEMON cost scaling": partial(scaling, pylmcf_cpp.lmcf_cost_scaling),
    "LEMON capacity scaling": partial(scaling, pylmcf_cpp.lmcf_capacity_scaling),
    "OR-Tools": ortools,
}


def fastest(peers, trials):
    """The name of the peer that is quickest on some (arcs, capacities), each given a deadline."""

    def attempt(peer, pipe):
        pipe.send(timed(lambda: [list(peer(*trial)) for trial in trials], 5)[0])

    times = {}
    context = multiprocessing.get_context("fork")
    for name in sorted(peers, key=lambda name: (name != "OR-Tools", "block" not in name)):
        ours, theirs = context.Pipe()
        process = context.Process(target=attempt, args=(peers[name], theirs))
        process.start()
        if ours.poll(1 + 2 * min(times.values(), default=150)):
            times[name] = ours.recv()
        process.kill()
        process.join()
    return min(times, key=times.get)
