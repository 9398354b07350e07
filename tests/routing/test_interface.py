"""The Python interface, as a script outside the project uses it."""

import math
import re
import subprocess
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import oracle
import pytest
from samples import awkward_problem

import cavroute

ROOT = Path(__file__).parents[2]
TRIANGLE = [("a", "z"), ("b", "z"), ("b", "a")]


@pytest.fixture
def before():
    network = cavroute.Network.from_networkx(nx.Graph(TRIANGLE))
    return cavroute.optimize(network, demand={"a": 2, "b": 1}, destinations=["z"])


@pytest.mark.parametrize("solver", ["exact", "cavity"])
def test_a_closure_on_a_triangle(before, solver):
    after = cavroute.divert(before, closed=[("z", "a")], solver=solver)
    # networkx lists the links as a–z, a–b, z–b.
    assert (before.flow.tolist(), before.total_cost) == ([2, 0, -1], 5)
    assert (after.flow.tolist(), after.total_cost) == ([0, 2, -3], 13)
    assert after.certified and not after.repaired and not after.stranded


def test_closures_accumulate_and_strand(before):
    after = cavroute.divert(cavroute.divert(before, [("a", "z")]), [("a", "b")])
    assert after.closed.tolist() == [True, True, False]
    assert (after.stranded, after.total_cost) == ({"a": 2}, 1)


def test_directed_multigraphs_keep_their_directions_and_parallel_links():
    graph = nx.MultiDiGraph([("a", "z"), ("a", "z", {"length": 3}), ("z", "a"), ("z", "b")])
    before = cavroute.optimize(cavroute.Network.from_networkx(graph), {"a": 4, "b": 1}, ["z"])
    assert (before.flow.tolist(), before.stranded) == ([3, 1, 0, 0], {"b": 1})
    assert cavroute.divert(before, [("a", "z")]).closed.tolist() == [True, True, True, False]


def test_decimal_lengths_tie_exactly():
    for priority, flow in (([0.1, 0.1, 0.9], [1, 1, 0]), ([0.4, 0.4, 0.1], [0, 0, 1])):
        network = cavroute.Network(
            "abz", [0, 1, 0], [1, 2, 2], length=[0.1, 0.2, 0.3], priority=priority
        )
        assert cavroute.optimize(network, {"a": 1}, ["z"]).flow.tolist() == flow


def test_a_convex_cost_may_set_hard_limits(before):
    capped = cavroute.ConvexCost(lambda link, x: abs(x) if abs(x) <= 2 else math.inf)
    found = cavroute.optimize(before.network, {"a": 3}, ["z"], capped)
    assert (found.flow.tolist(), found.total_cost) == ([2, 1, -1], 4)
    for solver in ("exact", "cavity"):
        with pytest.raises(cavroute.InputError, match="no flow of finite cost"):
            cavroute.divert(found, [("a", "z")], solver)


@pytest.mark.parametrize("seed", range(20))
def test_everyone_or_only_the_displaced_take_shortest_paths(seed):
    network, demand, destinations, closed = awkward_problem(seed)
    before = cavroute.optimize(network, demand, destinations, cavroute.PowerCost(2))
    length = oracle.power_cost(network, 1)
    shortest = cavroute.divert(before, closed_links=closed, objective="shortest")
    expected = oracle.ortools_flow(network, demand, destinations, length, closed)
    assert oracle.total(length, shortest.flow) == pytest.approx(oracle.total(length, expected))

    trips = [trip for trip in cavroute.route_changes(before, before) if trip.old is not None]
    displaced = dict.fromkeys(demand, 0)
    kept = np.zeros(len(network.tail), int)
    for origin, vehicles, route, _ in trips:
        if set(route) & set(closed):
            displaced[origin] += vehicles
        else:
            kept[list(route)] += vehicles * np.sign(before.flow[list(route)])
    detours = cavroute.divert(before, closed_links=closed, objective="detour").flow - kept
    expected = oracle.ortools_flow(network, displaced, destinations, length, closed, most=9)
    assert oracle.total(length, detours) == pytest.approx(oracle.total(length, expected))


@pytest.mark.parametrize("seed", range(10))
def test_ranking_is_closing_each_link(seed):
    network, demand, destinations, _ = awkward_problem(seed)
    ranking = cavroute.rank_links(cavroute.optimize(network, demand, destinations))
    cost = oracle.bpr_cost(network)
    for link, row in ranking.iterrows():
        expected = oracle.ortools_flow(network, demand, destinations, cost, [link])
        assert row.cost_after == pytest.approx(oracle.total(cost, expected), abs=1e-4)
    harm = list(zip(ranking.stranded, ranking.cost_after, strict=True))
    assert harm == sorted(harm, reverse=True) and len(harm) == len(network.tail)


def solve(before, **changes):
    usual = {"network": before.network, "demand": {"a": 2}, "destinations": ["z"]}
    return cavroute.optimize(**usual | changes)


MISTAKES = {
    "unknown node 'A'; did you mean 'a'?": lambda b: solve(b, demand={"A": 1}),
    "the demand at 'a' is 1.5": lambda b: solve(b, demand={"a": 1.5}),
    "the demand at 'a' is -1": lambda b: solve(b, demand={"a": -1}),
    "the demand at 'a' is nan": lambda b: solve(b, demand={"a": math.nan}),
    "the limit is 100,000,000": lambda b: solve(b, demand={"a": 10**30}),
    "there is no destination": lambda b: solve(b, destinations=[]),
    "such as ['z']": lambda b: solve(b, destinations="z"),
    "solver is 'fast'": lambda b: solve(b, solver="fast"),
    "gamma is 0.5": lambda b: cavroute.PowerCost(0.5),
    "needs a free_flow_time": lambda b: solve(b, cost=cavroute.BPRCost()),
    "link 1 ('a' to 'b') is not convex": lambda b: solve(
        b, cost=cavroute.ConvexCost(lambda link, x: abs(x) ** (0.5 if link == 1 else 2))
    ),
    "is abs() missing?": lambda b: solve(b, cost=cavroute.ConvexCost(lambda link, x: x**3)),
    "no link joins 'a' and 'a'": lambda b: cavroute.divert(b, [("a", "a")]),
    "list of pairs": lambda b: cavroute.divert(b, ("a", "z")),
    "unknown link 7": lambda b: cavroute.divert(b, closed_links=[7]),
    "objective is 'time'": lambda b: cavroute.divert(b, objective="time"),
    "penalty is -1": lambda b: cavroute.divert(b, change_penalty=-1),
    "'a': 1 more arrive or start": lambda b: cavroute.measured(
        b.network, [1, 0, 0], {"a": 2}, ["z"]
    ),
    "length is -1.0": lambda b: cavroute.Network("ab", [0], [1], length=-1),
    "the same name": lambda b: cavroute.Network("aa", [0], [1]),
}


@pytest.mark.parametrize("message", MISTAKES)
def test_a_mistake_is_named(before, message):
    with pytest.raises(cavroute.InputError, match=re.escape(message)):
        MISTAKES[message](before)


def test_solving_needs_neither_mpi_nor_snakemake():
    script = (
        "import sys, cavroute; from cavroute import *;"
        "assert not {'mpi4py', 'snakemake', 'matplotlib'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
