"""The paper's tables against a search of every split, and method B against method A."""

import networkx as nx
import numpy as np
import pytest

import cavroute
from cavroute.routing.vehicles.diversion import problem_of
from cavroute.solvers.flow import recursion
from cavroute.solvers.flow.problem import imbalance
from cavroute.study.experiments.instances import Instance, realize


def plain_sweep(problem, start, costs, messages):
    """Tries every split of every flow, and so does not rely on convexity."""
    width = costs.shape[1] // 2
    window, excess = range(-width, width + 1), imbalance(problem, start)
    for node, sink in enumerate(problem.sink):
        arcs = range(problem.first[node], problem.first[node + 1])
        for arc in arcs:
            rest = {-excess[node]: 0.0}
            for other in (other for other in arcs if other != arc):
                table = dict(zip(window, messages[other], strict=True))
                rest = {
                    x: min(cost + table.get(x - y, np.inf) for y, cost in rest.items())
                    for x in window
                }
            twin = problem.arcs["twin"][arc]
            energy = costs[twin] + [0 if sink else rest.get(x, np.inf) for x in window]
            messages[twin] = energy - energy.min() if energy.min() < np.inf else 0


@pytest.mark.parametrize("gamma", [1.5, 2])
@pytest.mark.parametrize("width", [0, 1, 3, 7])
@pytest.mark.parametrize("from_intact", [False, True])
def test_every_entry_is_the_least_over_all_splits(gamma, width, from_intact):
    graph = nx.wheel_graph(6)
    graph.add_edges_from([(5, 6), (6, 7), (2, 8)])  # degrees from one to five
    network, demand = cavroute.Network.from_networkx(graph), {7: 1, 8: 1, 5: 2, 0: 1}
    before = cavroute.optimize(network, demand, [3], cavroute.PowerCost(gamma))
    problem = problem_of(cavroute.divert(before, [(0, 3), (4, 5)]))
    start = before.flow * from_intact
    costs = recursion.link_costs(problem, start, width, 0.1)
    messages, expected = costs.copy(), costs.copy()
    for _ in range(6):
        recursion.sweep(problem, start, costs, messages)
        plain_sweep(problem, start, costs, expected)
        np.testing.assert_allclose(messages, expected, atol=1e-9)


def diversion(index):
    drawn = realize(Instance("regular", 30, 1, 3, 15), 1, index)
    before = cavroute.optimize(drawn.network, drawn.demand, drawn.destinations)
    return before, cavroute.divert(before, closed_links=[abs(before.flow).argmax()])


@pytest.mark.parametrize("index", range(3))
def test_method_b_passes_the_messages_of_a_moved_by_the_intact_flow(index):
    (before, after), width = diversion(index), 60
    problem, tables = problem_of(after), []
    for start in (0 * before.flow, before.flow.copy()):
        costs = recursion.link_costs(problem, start, width, 0.1)
        tables.append(messages := costs.copy())
        for _ in range(3):
            recursion.sweep(problem, start, costs, messages)
    moved, near = problem.arcs["sign"] * before.flow[problem.arcs["link"]], np.arange(-5, 6) + width
    assert moved.any()
    for a, b, by in zip(*tables, moved, strict=True):
        np.testing.assert_allclose(b[near], a[near + by], atol=1e-9)


def test_the_papers_rule_stops_100_steps_a_node_after_the_last_change():
    before, after = diversion(0)
    problem, start = problem_of(after), before.flow.copy()
    costs = recursion.link_costs(problem, start, 15, recursion.FIXED_BIAS)
    messages, last = costs.copy(), 0
    run = recursion.solve(problem, start, 15, True)
    for steps in range(90, run.steps + 1, 90):
        old = messages.copy()
        recursion.sweep(problem, start, costs, messages)
        last = last if np.allclose(old, messages, rtol=0, atol=1e-8) else steps
    assert last > 0 and 100 * 30 <= run.steps - last < 100 * 30 + 90
