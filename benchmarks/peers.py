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
FIRST_ARCS = 3
MOST_ARCS = 20_000_000  # a uniform expansion beyond this takes gigabytes, and is not tried
PIVOT_RULES = ("block_search", "first_eligible", "candidate_list", "altering_list")


class Arcs(NamedTuple):
    supply: np.ndarray
    starts: np.ndarray
    ends: np.ndarray
    widths: np.ndarray
    costs: np.ndarray
    links: np.ndarray
    units: int

    def cost(self, flows):
        return flows @ self.costs / self.units


def expand(solution, room, open_ended=False):
    """Arcs for `room` vehicles on each link. Those of equal cost are one, and so are all sinks.

    If `open_ended`, a link's last arc takes any overflow at its price.
    """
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
    if open_ended:
        widths[np.diff(links, append=-1) != 0] = solution.total_demand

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
    """Like the others, it yields the flow on each arc for each set of capacities in turn."""
    for widths in each_widths:
        solver = min_cost_flow.SimpleMinCostFlow()
        added = solver.add_arcs_with_capacity_and_unit_cost(
            arcs.starts, arcs.ends, widths, arcs.costs
        )
        solver.set_nodes_supplies(np.arange(len(arcs.supply)), arcs.supply)
        assert solver.solve() == solver.OPTIMAL
        yield solver.flows(added)


def warm_simplex(pivot_rule, repair, arcs, each_widths):
    graph = pylmcf.Graph(len(arcs.supply), arcs.starts, arcs.ends)
    graph.set_pivot_rule(pivot_rule)
    graph.set_warm_repair(repair)
    graph.set_node_supply(arcs.supply)
    graph.set_edge_costs(arcs.costs)
    for widths in each_widths:
        graph.set_edge_capacities(widths)
        graph.solve()
        yield graph.result()


def scaling(algorithm, arcs, each_widths):
    for widths in each_widths:
        yield algorithm(arcs.supply, arcs.starts, arcs.ends, widths, arcs.costs)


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
SHORTLIST = {name: ALL[name] for name in ALL if name not in WARM or "block_search, dual)" in name}


def uniform(peer, solutions):
    """A function for the peer's costs, with as many arcs on every link as the busiest needs.

    That number comes from the answer, and the arrays are built here, before any clock starts.
    """
    arcs = expand(solutions[0], max(abs(solution.flow).max() for solution in solutions))
    each_widths = [arcs.widths * ~solution.closed[arcs.links] for solution in solutions]
    return lambda: [arcs.cost(flows) for flows in peer(arcs, each_widths)]


def growing(peer, solutions):
    """The same from three arcs a link, with more only where the flow overflows them.

    Overflow is underpriced, so a flow without any is optimal. Closures keep the arcs that there
    are, and the peer's warm start until the next overflow.
    """

    def costs():
        found, room = [], np.full(len(solutions[0].flow), FIRST_ARCS)
        while len(found) < len(solutions):
            arcs = expand(solutions[0], room, open_ended=True)
            each_widths = (arcs.widths * ~s.closed[arcs.links] for s in solutions[len(found) :])
            for flows in peer(arcs, each_widths):
                load = np.bincount(arcs.links, flows, len(room)).astype(np.int64)
                if (load > room).any():
                    room = np.where(load > room, load + 1, room)
                    break
                found.append(arcs.cost(flows))
        return found

    return costs


EXPANSIONS = {"uniform": uniform, "growing": growing}


def fastest(peers, trials, deadline):
    """The (peer, expansion) that is quickest on these lists of solutions, or None.

    Each runs in a process of its own, which is ended once it has lost or passed the deadline.
    """

    def attempt(name, expansion, pipe):
        work = [EXPANSIONS[expansion](peers[name], solutions) for solutions in trials]
        pipe.send(None)
        pipe.send(timed(lambda: [each() for each in work], 5, 0.1)[0])

    times = {}
    context = multiprocessing.get_context("fork")
    size = max(len(s.flow) * abs(s.flow).max() for solutions in trials for s in solutions)
    for expansion in ("growing", "uniform") if size < MOST_ARCS else ("growing",):
        for name in sorted(peers, key=lambda name: (name != "OR-Tools", "block" not in name)):
            ours, theirs = context.Pipe()
            process = context.Process(target=attempt, args=(name, expansion, theirs))
            process.start()
            ours.recv()
            if ours.poll(0.2 + 1.5 * min(times.values(), default=deadline)):
                times[name, expansion] = ours.recv()
            process.kill()
            process.join()
    return min(times, key=times.get, default=None)
