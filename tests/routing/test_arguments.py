"""Values that Python would quietly take for something else."""

import pickle
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from cavroute import (
    BPRCost,
    ConvexCost,
    InputError,
    Network,
    PowerCost,
    divert,
    equilibrium,
    measured,
    optimize,
    rank_links,
    route_changes,
)

TRIANGLE = Network("abz", [0, 1, 0], [2, 2, 1], free_flow_time=1, capacity=2)
NUMBERED = Network([0, 1, 2], [0, 1, 0], [2, 2, 1])


def before():
    return optimize(TRIANGLE, {"a": 2, "b": 1}, ["z"])


@pytest.mark.parametrize("kind", [list, np.array, pd.Series, iter])
def test_a_mask_closes_the_links_that_it_flags(kind):
    assert divert(before(), closed_links=kind([False, False, True])).closed.tolist() == [0, 0, 1]


def test_an_id_of_two_characters_is_one_link():
    network = Network("abc", [0, 0, 2], [1, 2, 1], ids=["1", "2", "12"])
    start = optimize(network, {"a": 4}, ["b"])
    after = divert(start, closed_links=["12"])
    assert (after.total_cost, after.stranded) == (16, {})
    with pytest.raises(InputError, match=r"such as \['12'\]"):
        divert(start, closed_links="12")


def test_other_honest_types_mean_the_same():
    expected = before().flow.tolist()
    for demand in (pd.Series({"a": 2, "b": 1}), [("a", 2.0), ("b", np.int8(1))]):
        assert optimize(TRIANGLE, demand, {"z"}).flow.tolist() == expected
    assert PowerCost(Fraction(3, 2)) == PowerCost(np.float32(1.5)) == PowerCost(1.5)


def test_a_pickled_solution_is_of_the_same_network():
    start, after = before(), divert(before(), [("a", "z")])
    assert route_changes(start, pickle.loads(pickle.dumps(after))) == route_changes(start, after)
    drivers = pickle.loads(pickle.dumps(equilibrium(TRIANGLE, {("a", "z"): 2})))
    assert divert(drivers, [("a", "z")]).total_cost == pytest.approx(2 * 2 * 1.15)


def test_a_diversion_keeps_the_regime_the_gap_and_the_lane_closures():
    drivers = equilibrium(TRIANGLE, {("a", "z"): 9}, gap=1e-12)
    narrowed = divert(drivers, reduced={("z", "a"): 0.5})
    after = divert(narrowed, [("a", "b")])
    assert (after.objective, after.gap_asked, after.certified) == ("selfish", 1e-12, True)
    assert after.total_cost == pytest.approx(9 * (1 + 0.15 * 9**4))
    assert divert(drivers, objective="cost").total_cost < drivers.total_cost
    assert divert(drivers, reduced={("a", "z"): 0}).closed.tolist() == [True, False, False]


MISTAKES = {
    "from_networkx": lambda: optimize(nx.path_graph(2), {0: 1}, [1]),
    r"such as \[2\]": lambda: optimize(NUMBERED, {0: 1}, 2),
    "not of True and False": lambda: optimize(NUMBERED, {0: 1}, [False, False, True]),
    "values are not read": lambda: optimize(NUMBERED, {0: 1}, {1: False, 2: True}),
    "whole table": lambda: optimize(NUMBERED, {0: 1}, pd.DataFrame([[2]])),
    "at 'a' is True": lambda: optimize(TRIANGLE, {"a": True}, ["z"]),
    "at 'a' is '2'": lambda: optimize(TRIANGLE, {"a": "2"}, ["z"]),
    "more than once": lambda: optimize(TRIANGLE, pd.Series([1, 2], ["a", "a"]), ["z"]),
    "demand is a list": lambda: optimize(NUMBERED, [1, 0, 0], [2]),
    "demand is a table": lambda: optimize(NUMBERED, pd.DataFrame({0: [1]}), [2]),
    "give no destinations": lambda: optimize(TRIANGLE, {("a", "z"): 1}, ["z"]),
    "has the key 'az'": lambda: optimize(TRIANGLE, {"az": 1}),
    "'z' are '1'": lambda: optimize(TRIANGLE, {("a", "z"): "1"}),
    "'z' are nan": lambda: optimize(TRIANGLE, {("a", "z"): np.nan}),
    "'z' are -1": lambda: optimize(TRIANGLE, {("a", "z"): -1}),
    "prices whole vehicles": lambda: optimize(TRIANGLE, {("a", "z"): 1}, cost=ConvexCost(max)),
    "cost is 'bpr'": lambda: optimize(TRIANGLE, {"a": 1}, ["z"], "bpr"),
    "cost is <class": lambda: optimize(TRIANGLE, {"a": 1}, ["z"], BPRCost),
    "gamma is True": lambda: PowerCost(True),
    "gamma is '2'": lambda: PowerCost("2"),
    "toll_factor is None": lambda: BPRCost(None),
    "needs a function": lambda: ConvexCost(2),
    "must hold a number": lambda: measured(TRIANGLE, [True, False, False], {"a": 1}, ["z"]),
    "hold a number for each": lambda: measured(TRIANGLE, ["1", "0", "0"], {"a": 1}, ["z"]),
    "before is a Network": lambda: divert(TRIANGLE),
    "holds 'a'": lambda: divert(before(), ("a", "z")),
    "for each of 3 links": lambda: divert(before(), closed_links=[True]),
    "or True or False": lambda: divert(before(), closed_links=[True, 0, 2]),
    "not in the order": lambda: divert(before(), closed_links=pd.Series([True] * 3, [2, 0, 1])),
    "ties is 'no'": lambda: divert(before(), least_change_ties="no"),
    "penalty is True": lambda: divert(before(), change_penalty=True),
    "must be a mapping": lambda: divert(before(), reduced=[("a", "z", 0.5)]),
    "workers is 0": lambda: rank_links(before(), workers=0),
    "together is 1.5": lambda: rank_links(before(), together=1.5),
    "roads is 'no'": lambda: rank_links(before(), roads="no"),
    "one of cost, selfish$": lambda: rank_links(before(), objective="detour"),
    "scenario 'x': no link": lambda: rank_links(before(), scenarios={"x": [("a", "a")]}),
}


@pytest.mark.parametrize("message", MISTAKES)
def test_a_wrong_type_is_refused_by_name(message):
    with pytest.raises(InputError, match=message):
        MISTAKES[message]()
