"""Both solvers against enumeration and OR-Tools, and against each other link by link."""

import numpy as np
import oracle
import pytest
from samples import awkward_problem, routed

import cavroute
from cavroute.study.experiments.instances import Instance, realize

SOLVERS = ["exact", "cavity"]


def bumpy(link, x):
    """Convex, lopsided, and on some links least away from zero."""
    return (1 + link % 3) * max(x - link % 2, 0) ** 2 + 0.3 * abs(x - link % 2) + max(-x, 0)


def costs(network):
    for gamma in (1, 1.5, 2, 3):
        yield cavroute.PowerCost(gamma), oracle.power_cost(network, gamma)
    yield cavroute.BPRCost(), oracle.bpr_cost(network)
    yield cavroute.ConvexCost(bumpy), bumpy


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("gamma", [1, 2, 2.5])
def test_the_flow_is_the_one_that_enumeration_picks_by_the_tie_rule(solver, gamma):
    with_ties = 0
    for seed in range(40):
        network, demand, destinations, closed = awkward_problem(seed, nodes=4, links=6, vehicles=2)
        before = cavroute.optimize(network, demand, destinations, cavroute.PowerCost(gamma), solver)
        after = cavroute.divert(before, solver=solver, closed_links=closed[:1])
        for solution, shut in ((before, []), (after, closed[:1])):
            flows = oracle.all_flows(network, routed(solution), destinations, shut)
            cost = abs(flows) ** gamma @ network.length
            best = flows[cost < cost.min() + 1e-9]
            with_ties += len(best) > 1
            assert solution.flow.tolist() == best[(abs(best) @ network.priority).argmin()].tolist()
    assert with_ties > 10


@pytest.mark.parametrize("seed", range(60))
def test_awkward_networks_cost_what_ortools_finds(seed):
    network, demand, destinations, closed = awkward_problem(seed)
    for cost, function in costs(network):
        flows = []
        for solver in SOLVERS:
            before = cavroute.optimize(network, demand, destinations, cost, solver)
            after = cavroute.divert(before, solver=solver, closed_links=closed)
            flows.append([before.flow.tolist(), after.flow.tolist()])
        assert flows[0] == flows[1]
        for solution, shut in ((before, []), (after, closed)):
            expected = oracle.ortools_flow(network, demand, destinations, function, shut)
            assert solution.total_cost == pytest.approx(oracle.total(function, expected), abs=1e-4)


@pytest.mark.parametrize("seed", range(60))
def test_objectives_on_the_change_match_ortools(seed):
    network, demand, destinations, closed = awkward_problem(seed)
    counted = cavroute.optimize(network, demand, destinations, cavroute.PowerCost(1)).flow
    before = cavroute.measured(network, counted, demand, destinations, cavroute.PowerCost(2))
    square = oracle.power_cost(network, 2)
    for options, weight, penalty in [
        ({"objective": "change"}, 0, 1),
        ({"change_penalty": 0.7}, 1, 0.7),
        ({}, 1, 1e-3),  # ties go to the least change
    ]:

        def function(link, x, weight=weight, penalty=penalty):
            return weight * square(link, x) + penalty * abs(x - counted[link])

        exact, cavity = (
            cavroute.divert(before, solver=solver, closed_links=closed, **options)
            for solver in SOLVERS
        )
        expected = oracle.ortools_flow(network, demand, destinations, function, closed)
        assert exact.flow.tolist() == cavity.flow.tolist()
        assert oracle.total(function, exact.flow) == pytest.approx(oracle.total(function, expected))


@pytest.mark.parametrize("topology, k", [("regular", 3), ("regular", 5), ("lattice", 4)])
@pytest.mark.parametrize("gamma", [1, 2])
def test_the_papers_instances_give_the_flow_that_ortools_finds_with_a_tiny_bias(topology, k, gamma):
    for index in range(35):
        drawn = realize(Instance(topology, 36, 1 + index % 2, k, 4 + 7 * (index % 5)), 7, index)
        network, broken = drawn.network, drawn.broken_links(1 + index % 6).tolist()

        def biased(link, x, priority=network.priority):
            return abs(x) ** gamma + priority[link] * abs(x) / 64

        expected = [
            oracle.ortools_flow(network, drawn.demand, drawn.destinations, biased, shut, 1e10)
            for shut in ([], broken)
        ]
        for solver in SOLVERS:
            cost = cavroute.PowerCost(gamma)
            before = cavroute.optimize(network, drawn.demand, drawn.destinations, cost, solver)
            after = cavroute.divert(before, solver=solver, closed_links=broken)
            np.testing.assert_array_equal([before.flow, after.flow], expected)
            assert not (before.repaired or after.repaired)


@pytest.mark.parametrize("seed", range(10))
def test_heavy_traffic_matches_ortools(seed):
    network, demand, destinations, closed = awkward_problem(seed, nodes=20, links=60, vehicles=700)
    function = oracle.power_cost(network, 2)
    before = cavroute.optimize(network, demand, destinations, cavroute.PowerCost(2))
    after = cavroute.divert(before, closed_links=[*closed, abs(before.flow).argmax()])
    shut = after.closed.nonzero()[0].tolist()
    expected = oracle.ortools_flow(network, demand, destinations, function, shut)
    assert after.total_cost == pytest.approx(oracle.total(function, expected), rel=1e-12)


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_steep_cost_is_still_solved(solver):
    drawn = realize(Instance("regular", 30, 1, 3, 24), 1, 0)
    network, cost = drawn.network, cavroute.PowerCost(12)
    solution = cavroute.optimize(network, drawn.demand, drawn.destinations, cost, solver)
    function = oracle.power_cost(network, 12)
    expected = oracle.ortools_flow(network, drawn.demand, drawn.destinations, function, scale=1)
    assert solution.total_cost == oracle.total(function, expected)
