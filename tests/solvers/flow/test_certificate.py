import numpy as np
import oracle
import pytest
from samples import awkward_problem, routed

import cavroute
from cavroute.solvers.flow.certificate import certify, conserves, find_potentials
from cavroute.study.experiments.instances import Instance, realize


def accepted(problem, flow):
    potential = np.empty(len(problem.sink), complex)
    return find_potentials(problem, flow, potential) and certify(problem, flow, potential)


@pytest.mark.parametrize("seed", range(15))
def test_of_all_flows_it_accepts_the_optimum_alone(seed):
    network, demand, destinations, _ = awkward_problem(seed, nodes=4, links=6, vehicles=2)
    best = cavroute.optimize(network, demand, destinations, cavroute.PowerCost(2))
    flows = oracle.all_flows(network, routed(best), destinations)
    passed = [flow.tolist() for flow in flows if accepted(best.restart.optimum.problem, flow)]
    assert passed == [best.flow.tolist()]


@pytest.fixture
def answer():
    drawn = realize(Instance("lattice", 25, 1, 4, 12), 3, 0)
    return cavroute.optimize(drawn.network, drawn.demand, drawn.destinations).restart.optimum


def test_a_flow_that_loses_or_invents_a_vehicle_is_rejected(answer):
    assert certify(answer.problem, answer.flow, answer.potential)
    for change in np.concatenate([np.eye(50, dtype=int), -np.eye(50, dtype=int)]):
        assert not certify(answer.problem, answer.flow + change, answer.potential)


def test_one_vehicle_more_round_any_block_is_rejected_even_at_equal_cost(answer):
    ties = 0
    for corner in range(25):
        right, below = corner // 5 * 5 + (corner + 1) % 5, (corner + 5) % 25
        block = np.zeros(50, int)
        block[[25 + corner, right]], block[[25 + below, corner]] = 1, -1
        for flow in (answer.flow + block, answer.flow - block):
            assert conserves(answer.problem, flow)
            assert not certify(answer.problem, flow, answer.potential)
            assert not accepted(answer.problem, flow)
            ties += (flow**2).sum() == (answer.flow**2).sum()
    assert ties


def test_traffic_on_a_closed_link_is_rejected(answer):
    allowed = answer.problem.allowed.copy()
    allowed[abs(answer.flow).argmax()] = False
    assert not certify(answer.problem._replace(allowed=allowed), answer.flow, answer.potential)


def test_potentials_that_are_no_numbers_prove_nothing(answer):
    potential = np.where(answer.problem.sink, 0, np.nan).astype(complex)
    assert not certify(answer.problem, answer.flow, potential)
