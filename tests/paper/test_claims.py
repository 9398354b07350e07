"""Each claim's measure, on made-up tables that it passes and that it fails."""

import math

import pytest
from made_up import made_up_tables

from cavroute.paper.claims import check_claims
from cavroute.paper.claims.cases import minus, over
from cavroute.paper.claims.verdicts import REFUTED, REPRODUCED, UNDECIDED, Claim, Range
from cavroute.study.analysis.averages import Value

SIMULATED, THEORY = "source == 'simulation' and gamma == 2", "source == 'theory' and gamma == 2"
ALONE = "source == 'theory' and gamma == 1"

# By the claim's opening words: a table, some of its rows, and a value that contradicts the claim.
# Most spoil one point, at the edge of what the figure draws or between its ends.
SPOILED = {
    "Broken links change": ("fig1", f"{THEORY} and rho == 0.9 and broken == 7", "dD", -0.1),
    "The change of path is": ("fig1", f"{SIMULATED} and rho == 0.5 and broken == 3", "dP", 12),
    "Each further broken link changes": ("fig1", f"{SIMULATED} and broken == 4", "dP", 8.6),
    "Distance changes less": ("fig1", f"{SIMULATED} and broken == 10", "dD", 6),
    "Distance grows": ("fig1", f"{THEORY} and rho == 0.1 and broken == 2", "dD", 1.6),
    "The change of cost rises with": (
        "fig1",
        f"{SIMULATED} and rho == 0.5 and broken == 2",
        "dC",
        3,
    ),
    "Each further broken link costs": (
        "fig1",
        f"{THEORY} and rho == 0.1 and broken == 9",
        "dC",
        2.2,
    ),
    "Uncoordinated drivers change": ("fig1", f"{ALONE} and broken == 10", "dP", 4),
    "Uncoordinated drivers add": ("fig1", f"{ALONE} and broken == 10", "dD", 1.1),
    "Their distance falls": ("fig1", f"{ALONE} and broken == 5", "dD", 0.1),
    "Coordination always": ("baselines", "broken == 6", "gap", -0.1),
    "With one broken": ("baselines", "broken == 1 and baseline == 'shortest'", "gap", 13.6),
    "With ten broken": ("baselines", "broken == 10 and baseline == 'shortest'", "gap", 0.4),
    "Message passing": ("fig1", f"{SIMULATED} and rho == 0.9 and broken == 8", "repaired", 0.05),
    "Vehicles that never": ("fig2", "name == 'frequency'", "value", 0),
    "Total distance can": ("fig3", "name == 'frequency'", "value", 0),
    "All three changes fall": ("fig4", "rho == 0.1 and distance == 7", "dD", 1.7),
    "At one distance": ("fig4", "rho == 0.5 and distance == 7", "dP", 7),
    "A far link": ("fig4", "rho == 0.9 and distance == 7", "dC", 0.6),
    "All three changes are largest": ("fig5", "k == 5 and rho == 0.02", "dC", 2.1),
    "Path and distance change more": ("fig5", "topology == 'lattice' and rho == 0.05", "dD", 0.7),
    "Path and distance change most": ("fig5", "topology == 'lattice' and rho == 0.9", "dP", 5.3),
    "The change of cost rises gradually": ("fig5", "k == 3 and rho == 0.05", "dC", 2),
    "The change of cost levels": ("fig5", "k == 3 and rho == 0.7", "dC", 3.3),
    "Cost changes more": ("fig5", "topology == 'lattice' and rho == 0.02", "dC", 1),
    "Cost changes about": ("fig5", "k == 5 and rho == 0.02", "dC", 0.8),
    "On the lattice": ("fig6", "name == 'links_without_equal_detour'", "value", 8),
    "In England, coordination saves": ("fig7", "name == 'saving'", "value", 49),
    "In England, coordination changes": ("fig7", "name == 'change_ratio'", "value", 1.1),
    "At ρ = 0.1 the three": ("fig8", "rho == 0.1 and method == 'B'", "paper_steps_over_A", 0.7),
    "At higher densities": ("fig8", "rho == 0.9 and method == 'C'", "paper_steps_over_B", 0.9),
    "Method C takes": ("fig8", "rho == 0.1 and method == 'C'", "paper_seconds_over_A", 1.1),
    "Its lead grows": ("fig8", "rho == 0.5 and method == 'B'", "paper_seconds", 0.9),
    "P(|I′|) is nearer": ("fig9", "source == 'N = 500' and value == 0", "share", 0.9),
    "P(ΔI) is nearer": ("fig10", "source == 'N = 500' and value == 0", "share", 0.9),
    "The peaks of large": ("fig9", "source == 'N = 100' and value == 11", "share", 0.1),
}
DEFINITIONS = ("Distance changes less", "Uncoordinated drivers add", "Coordination always")
LABELS = {
    "Vehicles that never": "an example",
    "Total distance can": "an example",
    "Message passing": "not comparable",
    "In England, coordination saves": "not comparable",
}


@pytest.fixture(scope="module")
def passed():
    return check_claims(made_up_tables())


def row_of(claims, opening):
    (row,) = claims[claims.claim.str.startswith(opening)].itertuples()
    return row


def test_every_claim_is_spoiled_below_and_the_table_keeps_its_columns(passed):
    assert sorted(row_of(passed, opening).claim for opening in SPOILED) == sorted(passed.claim)
    columns = "figure claim paper measure allowed case ours ours_se cases cases_held verdict"
    assert list(passed) == columns.split()


@pytest.mark.parametrize("opening", SPOILED)
def test_a_claim_holds_until_a_point_contradicts_it(passed, opening):
    good = row_of(passed, opening)
    label = "true by definition" if opening in DEFINITIONS else LABELS.get(opening, REPRODUCED)
    assert good.cases_held == good.cases and good.verdict == label

    name, where, column, value = SPOILED[opening]
    tables = made_up_tables()
    tables[name].loc[tables[name].eval(where), column] = value
    bad = row_of(check_claims(tables), opening)
    assert bad.cases_held < bad.cases and bad.verdict == LABELS.get(opening, REFUTED)


@pytest.mark.parametrize("broken, value", [(1, 0.01), (10, -0.01)])
def test_a_distance_that_rises_but_keeps_its_sign_does_not_change_sign(broken, value):
    tables = made_up_tables()
    table = tables["fig1"]
    table.loc[table.gamma == 1, "dD"] = value + (table.broken - broken) / 10
    row = row_of(check_claims(tables), "Their distance falls")
    assert row.verdict == REFUTED and row.case.endswith(f"B = {broken}")


def test_a_step_is_judged_by_its_own_error_and_the_weakest_case_is_named():
    tables = made_up_tables()
    table = tables["fig4"]
    table.loc[table.eval("rho == 0.5 and distance == 7"), "dD_step_se"] = 0.2
    row = row_of(check_claims(tables), "All three changes fall")
    assert (row.verdict, row.case) == (UNDECIDED, "distance, ρ = 0.5, d = 6 and 7")
    assert (row.ours, row.ours_se) == pytest.approx((10 / 7 - 10 / 6, 0.2))
    assert (row.cases, row.cases_held) == (3 * 3 * 6, 3 * 3 * 6 - 1)


def test_the_best_of_six_points_must_stand_out_by_more_than_two_errors():
    tables = made_up_tables()
    height = 0.25 - 0.9 * 0.1  # of the made-up hump over its higher end
    tables["fig5"]["dP_se"] = height / 2.3 / math.sqrt(2)
    assert row_of(check_claims(tables), "Path and distance change most").verdict == UNDECIDED


def test_without_england_its_claims_are_left_out(passed):
    tables = made_up_tables()
    del tables["fig7"]
    assert list(check_claims(tables).claim) == list(passed.claim[passed.figure != 7])


@pytest.mark.parametrize(
    "value, verdict",
    [
        (Value(1.21, 0.1), REPRODUCED),
        (Value(1.19, 0.1), UNDECIDED),
        (Value(2.19, 0.1), UNDECIDED),
        (Value(2.21, 0.1), REFUTED),
        (Value(1.5, 0), REPRODUCED),
        (Value(math.nan, math.nan), UNDECIDED),
    ],
)
def test_a_verdict_needs_two_errors_of_room(value, verdict):
    assert Claim(1, "", "", "", Range(1, 2), {"": value}).row()["verdict"] == verdict


@pytest.mark.parametrize("errors, verdict", [(2.1, REPRODUCED), (-3.3, UNDECIDED), (-3.4, REFUTED)])
def test_one_case_of_many_must_lie_farther_out_to_refute_a_claim(errors, verdict):
    """A normal value lies 3.34 errors out 54 times less often than it lies 2 out."""
    cases = {str(case): Value(9, 1) for case in range(53)} | {"this": Value(errors, 1)}
    assert Claim(1, "", "", "", Range(low=0), cases).row()["verdict"] == verdict


def test_independent_errors_add_in_quadrature():
    assert minus(Value(1, 3), Value(2, 4)) == (-1, 5)
    assert over(Value(2, 0.06), Value(4, 0.16)) == pytest.approx((0.5, 0.025))
