"""How message passing lowers the bias ε that breaks ties, and when it tries the certificate.

A large bias settles quickly, but perhaps on a flow that is not optimal without it. So ε halves
whenever the flow has come to rest uncertified, or has had its time. If a small ε brings no rest
either, the descent starts again, with twice the patience.
"""

from typing import NamedTuple

from cavroute.base.routines import inline

COLD_BIAS, WARM_BIAS = 2.0, 0.5
PATIENCE = 50.0  # a stage lasts at most PATIENCE/ε sweeps: ties drift apart at a rate near ε
LONGEST_STAGE = 16.0  # in units of patience
REST = 4


class Schedule(NamedTuple):
    bias: float
    patience: float
    age: int  # sweeps at this bias
    rest: int  # of those, the latest in which no vehicle moved


@inline
def begin(warm: bool) -> Schedule:
    return Schedule(WARM_BIAS if warm else COLD_BIAS, PATIENCE, 0, 0)


@inline
def advance(schedule: Schedule, moved: bool) -> Schedule:
    """The schedule after one more sweep."""
    bias, patience, age, rest = schedule
    age, rest = age + 1, 0 if moved else rest + 1
    if rest * PATIENCE >= REST * patience or age * bias >= patience:
        return Schedule(bias / 2, patience, 0, 0)
    if age >= LONGEST_STAGE * patience:
        return Schedule(COLD_BIAS, 2 * patience, 0, 0)
    return Schedule(bias, patience, age, rest)
