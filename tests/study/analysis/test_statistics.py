import numpy as np
import pytest

from cavroute.study.analysis.averages import Moments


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
