"""What is certified is optimal in exact fractions, however steep or uneven the costs."""

import math
from fractions import Fraction
from functools import cache

import numpy as np
import oracle
import pytest
from samples import awkward_problem, street_grid

import cavroute
from cavroute.routing.vehicles.diversion import NoRoom
from cavroute.solvers.flow import runs
from cavroute.study.experiments.instances import Instance, realize

SOLVERS = ["exact", "cavity"]
MILLIONTH = Fraction(1, 10**6)  # what a slope may be off by, where costs are not decimal


def seeds(quick, slow):
    return [*range(quick), *(pytest.param(n, marks=pytest.mark.slow) for n in range(quick, slow))]


@pytest.fixture(autouse=True)
def impatient_cavity(monkeypatch):
    """Messages seldom settle on such costs, and the repair is part of what is tested."""
    monkeypatch.setattr(runs, "SWEEP_BUDGET", 500)


def uneven_problem(seed, vehicles):
    """Lengths and times of two digits, over up to eighteen orders of magnitude."""
    plain, demand, destinations, closed = awkward_problem(seed, 8, 18, vehicles)
    random = np.random.default_rng([seed, 1])
    orders = random.integers(-9, 10, random.choice([1, 2, 18]))
    sizes = [
        float(f"{random.choice([0, 1, 1, 2, 3, 1.1])}e{random.choice(orders)}") for _ in range(18)
    ]
    network = cavroute.Network(
        plain.nodes,
        plain.tail,
        plain.head,
        oneway=plain.oneway,
        through=plain.through,
        length=sizes,
        free_flow_time=sizes,
        capacity=random.choice([1, 7, 2000], 18),
        power=random.choice([1, 2.5, 4, 12], 18),
        priority=plain.priority if seed % 3 else random.choice([0, 0.1, 0.2, 0.3], 18),
    )
    return network, demand, destinations, closed


def slopes(network, cost, selfish=False):
    """The change in cost, or in Rosenthal's potential, and in the tie-break."""
    cost = cache(cost)

    def slope(link, x, new):
        more, busier = abs(new) - abs(x), max(x, new, key=abs)
        tie = oracle.written(network.priority[link]) * more
        if cost(link, new) == math.inf:
            return math.inf, tie
        if selfish:
            return Fraction(more * cost(link, busier), abs(busier)), tie
        return cost(link, new) - cost(link, x), tie

    return slope


def check_every_objective(problem, cost, function, free_flow, doubt, penalty):
    network, demand, destinations, closed = problem

    def limited(other):
        return lambda link, x: other(link, x) if function(link, x) < math.inf else math.inf

    flows = []
    for solver in SOLVERS:
        before = cavroute.optimize(network, demand, destinations, cost, solver)
        drivers = cavroute.equilibrium(network, demand, destinations, cost, solver)
        old, options = before.flow.tolist(), {"solver": solver, "closed_links": closed}

        def change(link, x, old=old):
            return abs(x - old[link])

        def penalised(link, x, change=change):
            return function(link, x) + oracle.written(penalty) * change(link, x)

        def by_change(link, x, new, change=change):
            return slopes(network, function)(link, x, new)[0], change(link, new) - change(link, x)

        def divert(start=before, options=options, **more):
            return cavroute.divert(start, **options, **more)

        blind = limited(lambda link, x: free_flow(link) * abs(x))
        answers = [
            (before, slopes(network, function)),
            (divert(), slopes(network, function)),
            (drivers, slopes(network, function, selfish=True)),
            (divert(drivers), slopes(network, function, selfish=True)),
            (divert(objective="change"), slopes(network, limited(change))),
            (divert(objective="shortest"), slopes(network, blind)),
            (divert(change_penalty=penalty), slopes(network, penalised)),
            (divert(least_change_ties=True), by_change),
        ]
        for solution, slope in answers:
            assert solution.certified and not oracle.can_improve(solution, slope, doubt)
            true = sum(function(link, x) for link, x in enumerate(solution.flow.tolist()))
            assert solution.total_cost == pytest.approx(float(true), rel=1e-12, abs=0)
        flows.append([solution.flow.tolist() for solution, _ in answers[:-1]])
        detour = divert(objective="detour")
        assert oracle.arrivals(detour) and detour.certified == (detour.total_cost < math.inf)
    assert doubt or flows[0] == flows[1]

    after = answers[3][0]
    for trip in cavroute.route_changes(drivers, after):
        for solution, route in ((drivers, trip.old), (after, trip.new)):
            assert not (
                route and oracle.a_driver_gains(solution, trip.origin, route, function, doubt)
            )


@pytest.mark.parametrize("seed", seeds(20, 100))
def test_whole_powers_are_exact(seed):
    problem, gamma = uneven_problem(seed, (6, 40, 3000)[seed % 7 % 3]), 1 + seed % 20
    function = oracle.exact_power_cost(problem[0], gamma)
    penalty = float(f"3e{seed * 7 % 31 - 18}")
    check_every_objective(
        problem, cavroute.PowerCost(gamma), function, lambda link: function(link, 1), 0, penalty
    )


@pytest.mark.parametrize("seed", seeds(8, 60))
def test_fractional_powers_are_right_to_a_millionth_of_each_slope(seed):
    problem, gamma = uneven_problem(seed, 25), (1.01, 1.5, 2.5, 7.3, 13.5, 19.9)[seed % 6]
    function = oracle.exact_power_cost(problem[0], gamma)
    cost, penalty = cavroute.PowerCost(gamma), 10.0 ** (seed % 13 - 12) / 3
    check_every_objective(
        problem, cost, function, lambda link: function(link, 1), MILLIONTH, penalty
    )


@pytest.mark.parametrize("seed", seeds(8, 60))
def test_so_are_bpr_costs(seed):
    problem = uneven_problem(seed, (25, 3000)[seed % 2])
    function, times = oracle.exact_bpr_cost(problem[0]), problem[0].free_flow_time
    check_every_objective(
        problem,
        cavroute.BPRCost(),
        function,
        lambda link: oracle.written(times[link]),
        MILLIONTH,
        1e-11 / 3,
    )


@pytest.mark.parametrize("seed", seeds(20, 120))
def test_hard_limits_hold_under_every_objective(seed):
    network, demand, destinations, closed = problem = awkward_problem(seed, 8, 18, 9)
    random = np.random.default_rng(seed)
    limits, weights = (
        random.integers(5, size=18).tolist(),
        random.choice([1, 3, 2**30], 18).tolist(),
    )

    def function(link, x):
        return weights[link] * abs(x) ** (1 + seed % 9) if abs(x) <= limits[link] else math.inf

    cost = cavroute.ConvexCost(function)
    fit = [oracle.all_fit(network, demand, destinations, shut, limits) for shut in ([], closed)]
    if all(fit):
        check_every_objective(problem, cost, function, weights.__getitem__, 0, 1e-14)
    for solver in SOLVERS:
        if not fit[0]:
            with pytest.raises(NoRoom):
                cavroute.optimize(network, demand, destinations, cost, solver)
        elif not fit[1]:
            before = cavroute.optimize(network, demand, destinations, cost, solver)
            for objective in ("cost", "selfish", "change", "shortest", "detour"):
                with pytest.raises(NoRoom):
                    cavroute.divert(before, solver=solver, closed_links=closed, objective=objective)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("gamma", [3, 8, 14, 16, 20])
def test_the_papers_instances_under_steep_costs(gamma, solver):
    drawn = realize(Instance("regular", 100, 1, 3, 50), 1, gamma)
    network, cost = drawn.network, cavroute.PowerCost(gamma)
    before = cavroute.optimize(network, drawn.demand, drawn.destinations, cost, solver)
    after = cavroute.divert(before, solver=solver, closed_links=drawn.broken_links(5))
    slope = slopes(network, oracle.exact_power_cost(network, gamma))
    assert not (oracle.can_improve(before, slope) or oracle.can_improve(after, slope))


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_steep_link_does_not_hide_light_ones(solver):
    ends, ties = ("Haz", [0, 1, 1], [2, 2, 2]), [0.5, 0.9, 0.1]
    power = cavroute.Network(*ends, length=[1, 1, 100], priority=ties)
    bpr = cavroute.Network(
        *ends, free_flow_time=[1, 5, 60], capacity=[100, 2000, 2000], priority=ties
    )
    for network, heavy, light, cost, expected in (
        (power, 200, 1, cavroute.PowerCost(8), 1),
        (bpr, 10**6, 100, None, 500.00046875),
    ):
        before = cavroute.optimize(network, {"H": heavy, "a": light}, ["z"], cost, solver)
        after = cavroute.divert(before, [("H", "z")], solver)
        assert [before.flow.tolist(), after.flow.tolist()] == [[heavy, light, 0], [0, light, 0]]
        assert after.certified and after.total_cost == pytest.approx(expected)


@pytest.mark.parametrize(
    "first, second, direct, by_way_of",
    [
        (0.1, 0.2, 0.3, None),
        (0.1, 0.2, 0.1 + 0.2, None),
        (1e-200, 2e-200, 3e-200, None),
        (1, 1, 2 + 1e-13, True),
        (1e15, 1e15 + 1, 2e15, False),
        (1e-9, 1e9, 1e9, False),
        (1e-310, 1e300, 1e300, False),
    ],
)
def test_only_routes_of_equal_length_go_by_priority(first, second, direct, by_way_of):
    for priority in (0.05, 0.9):
        lengths, ties = [first, second, direct], [0.1, 0.1, priority]
        network = cavroute.Network("abz", [0, 1, 0], [1, 2, 2], length=lengths, priority=ties)
        flow = cavroute.optimize(network, {"a": 1}, ["z"], cavroute.PowerCost(1)).flow
        assert flow[0] == (priority > 0.2 if by_way_of is None else by_way_of)


def test_the_least_change_keeps_within_hard_limits():
    cost = cavroute.ConvexCost(lambda link, x: x * x if abs(x) <= 2 else math.inf)
    network = cavroute.Network("abz", [0, 0, 0, 1], [2, 2, 1, 2])
    before = cavroute.optimize(network, {"a": 4}, ["z"], cost)
    for objective in ("change", "shortest", "detour"):
        after = cavroute.divert(before, closed_links=[0], objective=objective)
        assert after.flow.tolist() == [0, 2, 2, 2] and after.certified


def test_a_very_steep_cost_is_solved_and_an_overflowing_one_is_named():
    network, _, destinations = street_grid(6)
    solution = cavroute.optimize(network, {0: 10_000}, destinations, cavroute.PowerCost(50))
    assert not oracle.can_improve(solution, slopes(network, oracle.exact_power_cost(network, 50)))
    for gamma in (100, 1e9):
        with pytest.raises(cavroute.InputError, match="too large"):
            cavroute.optimize(network, {0: 10_000}, destinations, cavroute.PowerCost(gamma))
