import numpy as np
import pytest

from cavroute.paper.report import with_error
from cavroute.paper.verdicts import POSITIVE, REFUTED, REPRODUCED, UNDECIDED, Claim, about
from cavroute.study.analysis.averages import Moments, Value


def correlated(random, count):
    bottom = random.normal(10, 2, count)
    return 0.3 * bottom + random.exponential(0.2, count), bottom


def test_the_error_of_a_ratio_matches_its_scatter():
    random = np.random.default_rng(0)
    ratios, errors = np.array([Moments(*correlated(random, 200)).ratio(0, 1) for _ in range(800)]).T
    assert errors.mean() == pytest.approx(ratios.std(), rel=0.08)


def test_sums_do_not_depend_on_blocks_to_the_last_bit():
    top, bottom = correlated(np.random.default_rng(0), 500)
    in_blocks = Moments([], [])
    for rows in np.split(np.arange(500), [1, 130, 130, 377]):
        in_blocks.add(top[rows], bottom[rows])
    assert in_blocks.ratio(0, 1) == Moments(top, bottom).ratio(0, 1)
    assert in_blocks.mean(0) == pytest.approx((top.mean(), top.std(ddof=1) / 500**0.5))


@pytest.mark.parametrize(
    "allowed, cases, verdict",
    [
        (POSITIVE, [(3, 1), (9, 1)], REPRODUCED),
        (POSITIVE, [(1, 1), (9, 1)], UNDECIDED),
        (POSITIVE, [(-1, 1)], UNDECIDED),
        (POSITIVE, [(9, 1), (-3, 1), (0, 1)], REFUTED),
        (POSITIVE, [(np.nan, np.nan), (9, 1)], UNDECIDED),
        (POSITIVE, [(0, 0)], REFUTED),
        (about(13), [(13.2, 0.1)], REPRODUCED),
        (about(13), [(13.2, 1)], UNDECIDED),
        (about(13), [(14.2, 0.3)], REFUTED),
    ],
)
def test_a_verdict_follows_from_the_weakest_case(allowed, cases, verdict):
    named = {str(n): Value(*case) for n, case in enumerate(cases)}
    assert Claim(1, "", "", "", allowed, named).row()["verdict"] == verdict


def test_a_value_is_shown_to_the_digits_that_its_error_allows():
    assert with_error(-4.1359, 0.0433) == "−4.136 ± 0.043"
    assert with_error(1020.4, 26) == "1020 ± 26"
