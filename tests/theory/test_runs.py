"""What a run promises: the same numbers every time, and no clipped or drifting result."""

from dataclasses import replace

import numpy as np
import pytest

from cavroute.base.errors import InputError
from cavroute.theory import Effort, Ensemble, estimate, estimates_for, one_share, run_population
from cavroute.theory.settling import complaint

TINY = Effort(size=256, settle=120, measure=80)
BUSY = Ensemble(3, 0.5, 0.01)
SMALL = Ensemble(3, 0.4, 0.04)


def unpadded(record):
    occur = record["link_shares"] > 0
    return record | {key: record[key][occur] for key in ("flow_pairs", "link_shares")}


@pytest.mark.parametrize("ensemble", [BUSY, replace(SMALL, gamma=1)])
def test_a_share_does_not_depend_on_its_company(ensemble):
    shares = [0.2, 0.0002, 0.03]
    together = run_population(ensemble, shares, 1, 3, replace(TINY, attempts=5))
    # The shares stop at different times and widen differently, so sharing could show.
    assert len(set(together["sweeps"])) > 1
    assert len(set(together["window"][:, 1])) > 1
    for position, share in enumerate(shares):
        alone = run_population(ensemble, [share], 1, 3, replace(TINY, attempts=5))
        np.testing.assert_equal(unpadded(one_share(together, position)), one_share(alone, 0))


def test_seed_and_index_each_give_another_population():
    runs = [run_population(SMALL, [0.1], *key, TINY) for key in [(1, 2), (2, 1), (1, 1), (1, 2)]]
    assert len({run["inflow"].tobytes() for run in runs}) == 3


def test_the_window_widens_beyond_every_flow_or_fails():
    record = one_share(run_population(BUSY, [0.2], 1, 0, TINY), 0)
    assert np.all(np.abs(record["flow_pairs"]).max(axis=0) < record["window"])
    intact, broken = record["window"]
    assert broken > intact
    with pytest.raises(InputError, match=f"max_window = {intact}"):
        run_population(BUSY, [0.2], 1, 0, replace(TINY, max_window=intact))


def test_a_run_too_short_to_settle_continues_or_fails():
    hasty = Effort(size=1024, settle=1, measure=80)
    with pytest.raises(InputError, match=r"has not settled.*flow into destinations"):
        run_population(BUSY, [0.05], 1, 0, replace(hasty, attempts=1))
    record = run_population(BUSY, [0.05], 1, 0, hasty)
    assert record["sweeps"] > 100
    assert record["inflow"] == pytest.approx(1, abs=0.02)


def test_a_drift_is_told_from_noise():
    random = np.random.default_rng(1)
    arrivals, steady = random.normal(1, 0.01, (30, 2)), random.normal(1, 0.03, 30)
    assert complaint(arrivals, steady) is None
    assert "moved by -" in complaint(arrivals, steady + np.exp(-np.arange(30) / 5))
    assert "flow into destinations" in complaint(arrivals * [1, 0.95], steady)


@pytest.mark.parametrize(
    ("key", "shift", "reason"), [("inflow", -0.02, "flow into"), ("drift", 0.1, "moved by")]
)
def test_populations_that_all_err_the_same_way_are_refused(key, shift, reason):
    records = [one_share(run_population(SMALL, [0.1], 1, index, TINY), 0) for index in range(16)]
    estimate(SMALL, records, 100)
    with pytest.raises(InputError, match=reason):
        estimate(SMALL, [record | {key: record[key] + shift} for record in records], 100)


def test_changes_per_broken_link_fall_as_one_over_n():
    small, large = (estimates_for(SMALL, [0.1], nodes, 1, TINY, 2)[0] for nodes in (100, 500))
    assert (large.D, large.C) == (small.D, small.C)
    assert [large.dP, large.dD, large.dC_se] == pytest.approx(
        [small.dP / 5, small.dD / 5, small.dC_se / 5]
    )


def test_steep_costs_are_kept_in_double_precision():
    (result,) = estimates_for(Ensemble(3, 0.3, 0.1, gamma=7), [0.1], 100, 1, Effort(256), 8)
    assert result.inflow_broken == pytest.approx(1 - result.stranded, abs=0.005)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"degrees": 2}, "average above 2"),
        ({"degrees": 3.5}, "whole number"),
        ({"degrees": {3: 0.5, 4: 0.4}}, "add up to 1"),
        ({"degrees": {0: 0.1, 4: 0.9}}, "from 1 to 1,000"),
        ({"rho": 0}, "rho"),
        ({"rho": 0.97}, "at most 0.96"),
        ({"destinations": 0}, "destinations"),
        ({"gamma": 0.5}, "gamma"),
        ({"gamma": float("nan")}, "gamma"),
        ({"gamma": 1, "congestion": 1}, "congestion"),
        ({"bias": 0}, "bias"),
        ({"gamma": 40}, "drown the tie bias"),
        ({"destinations": 1e-4}, "max_window"),
    ],
)
def test_an_ensemble_out_of_reach_is_named(changes, message):
    with pytest.raises(InputError, match=message):
        run_population(replace(SMALL, **changes), [0.1], 1, 0, TINY)


@pytest.mark.parametrize(
    ("broken", "message"),
    [
        ([], "at least one"),
        ([0], "between 0"),
        ([5], "between 0"),
        ([0.4], "strands"),
        ([1e-7], "too rare"),
    ],
)
def test_a_share_out_of_reach_is_named(broken, message):
    with pytest.raises(InputError, match=message):
        run_population(SMALL, broken, 1, 0, TINY)


def test_mistakes_in_the_other_arguments_are_named():
    record = run_population(SMALL, [0.1, 0.2], 1, 0, TINY)
    first, second = one_share(record, 0), one_share(record, 1)
    with pytest.raises(InputError, match="two populations"):
        estimate(SMALL, [first], 100)
    with pytest.raises(InputError, match="different shares"):
        estimate(SMALL, [first, second], 100)
    with pytest.raises(InputError, match="nodes"):
        estimate(SMALL, [first, first], 0)
    with pytest.raises(InputError, match="measure"):
        Effort(measure=0)
