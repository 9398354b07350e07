"""Whether a run has settled: every vehicle arrives, and the change of flow has stopped moving.

One population is judged against the noise between its own blocks, which catches gross faults.
Several together are judged against their scatter, which is far more exacting.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtrit

from cavroute.base.errors import InputError

INFLOW_TOLERANCE = 0.002
INFLOW_LIMIT = 0.03  # whatever the noise: over a few blocks, a steep climb looks like noise too
DRIFT_TOLERANCE = 0.02
NOISES = 8  # many, because neighbouring blocks are correlated and so understate the noise
FALSE_ALARMS = 1e-4


def drift(series: NDArray[np.float64]) -> float:
    """The second half's mean less the first half's, as a share of the whole mean."""
    first, second = np.array_split(series, 2)
    return float((second.mean() - first.mean()) / (series.mean() or 1))


def complaint(arrivals: NDArray[np.float64], path_change: NDArray[np.float64]) -> str | None:
    """Why one population has not settled, or nothing.

    Args:
        arrivals: [block, (intact, broken)] the inflow to destinations, over what it should be.
        path_change: [block] the mean of |I′ − I|.
    """
    for series in arrivals.T:
        allowed = min(INFLOW_TOLERANCE + NOISES * _noise_of_mean(series), INFLOW_LIMIT)
        if abs(series.mean() - 1) > allowed:
            return _lost(series.mean())
    noise = 2 * _noise_of_mean(path_change) / (path_change.mean() or 1)
    if abs(drift(path_change)) > DRIFT_TOLERANCE + NOISES * noise:
        return _moving(drift(path_change))
    return None


def check_together(arrivals: NDArray[np.float64], drifts: NDArray[np.float64]) -> None:
    """Raise `InputError` if independent populations, on the first axis, all err the same way."""
    errors = stdtrit(len(drifts) - 1, 1 - FALSE_ALARMS / 2) / np.sqrt(len(drifts))
    reasons = [
        _lost(values.mean())
        for values in arrivals.T
        if abs(values.mean() - 1) > max(INFLOW_TOLERANCE, errors * values.std(ddof=1))
    ]
    if abs(drifts.mean()) > max(DRIFT_TOLERANCE, errors * drifts.std(ddof=1)):
        reasons.append(_moving(drifts.mean()))
    if reasons:
        raise InputError(f"the populations have not settled: {reasons[0]}; raise settle or size")


def _noise_of_mean(series: NDArray[np.float64]) -> float:
    """From the median step between blocks, so that a brief transient does not pass for noise."""
    return float(np.median(np.abs(np.diff(series))) / np.sqrt(len(series)))


def _lost(arrivals: float) -> str:
    return f"the flow into destinations is {arrivals:.1%} of the vehicles that set out"


def _moving(change: float) -> str:
    return f"the change of flow moved by {change:+.1%} while it was measured"
