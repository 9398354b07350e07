"""Grids and lines: their own starts, their bounds on work, and pausing for Ctrl-C."""

import os
import signal
import threading

import numpy as np
import pytest
from samples import line, street_grid

import cavroute
from cavroute.solvers.flow import divisible, exact, precision, runs
from cavroute.solvers.flow.laplacian import Circuit


def uneven_grid(side, oneway):
    random, links = np.random.default_rng(0), 2 * side * (side - 1)
    lengths = random.integers(1, 4, links)
    return street_grid(side, length=lengths, oneway=random.random(links) < oneway)


def test_voltages_are_those_of_a_dense_solve():
    random = np.random.default_rng(0)
    tail = np.r_[:59, random.integers(60, size=150)]
    head = np.r_[1:60, random.integers(60, size=150)]
    conductance, source = 10 ** random.uniform(-3, 3, 209), random.normal(size=60)
    free = np.arange(60) % 25 > 0
    incidence = (np.eye(60)[tail] - np.eye(60)[head])[:, free]
    expected = np.linalg.solve(incidence.T * conductance @ incidence, source[free])
    found = Circuit(tail, head, ~free).voltages(conductance, source, 1e-9)
    np.testing.assert_allclose(found[free], expected, atol=1e-6)
    assert not found[~free].any()


@pytest.mark.parametrize("route", [cavroute.optimize, cavroute.equilibrium])
@pytest.mark.parametrize(
    "side, gamma, oneway", [(70, 2, 0), (45, 2, 0.3), (45, 1.5, 0.3), (45, 3, 0)]
)
def test_the_divisible_start_saves_work_and_leaves_the_flow(
    route, side, gamma, oneway, monkeypatch
):
    problem = *uneven_grid(side, oneway), cavroute.PowerCost(gamma)
    started = route(*problem)
    monkeypatch.setattr(divisible, "LEAST_LINKS", 10**9)
    plain = route(*problem)
    np.testing.assert_array_equal(started.flow, plain.flow)
    assert started.restart.optimum.work < plain.restart.optimum.work


@pytest.fixture
def visits(monkeypatch):
    """The work of each call of the exact solver's kernel."""
    made, solve = [], exact.solve

    def counting(*arguments):
        result = solve(*arguments)
        made.append(result[2])
        return result

    monkeypatch.setattr(exact, "solve", counting)
    return made


@pytest.mark.parametrize("problem", [street_grid(70), line(5000)], ids=["grid", "line"])
def test_a_diversion_is_little_more_work_than_a_fresh_solve(problem, visits):
    before = cavroute.optimize(*problem)
    fresh = before.restart.optimum.work
    for link in (abs(before.flow).argmax(), len(before.flow) // 2):
        visits.clear()
        assert cavroute.divert(before, closed_links=[link]).certified
        assert sum(visits) < 2 * fresh + runs.LEAST_WARM_BUDGET


def test_pausing_does_not_change_the_flow(monkeypatch, visits):
    problem = *uneven_grid(12, 0.2), cavroute.PowerCost(3)
    whole = cavroute.optimize(*problem)
    monkeypatch.setattr(runs, "VISITS_IN_A_SLICE", 0)
    np.testing.assert_array_equal(cavroute.optimize(*problem).flow, whole.flow)
    assert len(visits) > 3


def test_ctrl_c_ends_a_long_solve_between_slices(visits):
    cavroute.optimize(*street_grid(3))
    problem = street_grid(250, free_flow_time=1, capacity=50)
    alarm = threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT))
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            alarm.start()
            cavroute.optimize(*problem)
    finally:
        alarm.cancel()
        signal.signal(signal.SIGINT, earlier)
    assert sum(visits) < 10 * runs.VISITS_IN_A_SLICE


def test_the_cavity_budget_counts_the_vehicles_moved(monkeypatch):
    network, _, destinations = street_grid(10)
    monkeypatch.setattr(runs, "MESSAGE_BUDGET", 10**7)  # enough for every sweep, if none moved
    found = cavroute.optimize(network, {0: 10**6}, destinations, solver="cavity")
    assert found.repaired and found.certified and found.sweeps < 10
    expected = cavroute.optimize(network, {0: 10**6}, destinations)
    np.testing.assert_array_equal(found.flow, expected.flow)


def test_tie_breaks_that_run_out_of_range_lose_digits_and_the_costs_do_not():
    answer = cavroute.optimize(*line(5)).restart.optimum
    coarser = precision.coarsened(answer.problem, answer.potential + 2.0**52 * 1j)
    assert coarser.scale == answer.problem.scale
    assert (coarser.links["priority"] < answer.problem.links["priority"] / 60).all()


@pytest.mark.slow
def test_a_route_of_over_a_million_links():
    network, _, destinations = line(1_100_000)
    solution = cavroute.optimize(network, {1_099_999: 1}, destinations, cavroute.PowerCost(1))
    assert solution.certified and solution.total_cost == 1_099_999


@pytest.mark.slow
def test_a_cavity_run_that_pauses_finds_the_same_flow():
    problem = street_grid(40)
    found = cavroute.optimize(*problem, solver="cavity")
    np.testing.assert_array_equal(found.flow, cavroute.optimize(*problem).flow)
    assert found.sweeps * 4 * 40 * 39 > runs.cavity.SLICE
