"""One run of a compiled solver on rounded prices: where it starts, and when it gives up.

A kernel works for a slice of time and returns, since Python notices Ctrl-C only between calls.
"""

import math
from typing import NamedTuple

import numpy as np

from cavroute.base.arrays import Floats, Ints
from cavroute.base.errors import InputError
from cavroute.solvers.flow import cavity, divisible, exact
from cavroute.solvers.flow.certificate import certify
from cavroute.solvers.flow.problem import Prices, Problem
from cavroute.solvers.flow.topology import hops_to
from cavroute.solvers.flow.window import empty_windows

# The exact solver counts its work in nodes visited, and the cavity solver in messages sent.
VISITS_IN_A_SLICE = 1_000_000
WARM_SHARE, LEAST_WARM_BUDGET = 3, 20_000
USUAL_VISITS = 30  # for each link in a fresh solve, assumed where only the cavity solver has run
SWEEP_BUDGET = 20_000
MESSAGE_BUDGET = 500_000_000  # what keeps a hopeless run on a city to seconds


class NoRoom(InputError):
    """Hard limits on the links leave no room for all the vehicles."""


class Answer(NamedTuple):
    """A flow, and the potentials that certify it on the rounded prices of `problem`."""

    problem: Problem
    flow: Ints
    potential: Prices
    certified: bool
    work: int = 0  # what the exact solver needs to solve such a problem afresh
    messages: Floats | None = None
    sweeps: int = 0
    repaired: bool = False


def exactly(problem: Problem, start: Answer | None) -> Answer:
    """Restart if that takes under a third of the work of a fresh solve, and else solve afresh."""
    if start:
        flow, potential, step = _restart(problem, start)
        fresh = start.work or USUAL_VISITS * len(flow)
        budget = max(fresh // WARM_SHARE, LEAST_WARM_BUDGET, 3 * len(flow))
        verdict, _ = _send_platoons(problem, flow, potential, step, budget)
        if verdict == exact.OPTIMAL:
            return Answer(problem, flow, potential, True, start.work)
    flow, potential = _blank(problem)
    step, earlier = divisible.start(problem, flow, potential)
    verdict, work = _send_platoons(problem, flow, potential, step, math.inf)
    return Answer(problem, flow, potential, verdict == exact.OPTIMAL, earlier + work)


def by_cavity(problem: Problem, start: Answer | None) -> Answer:
    """Pass messages until the flow has potentials; past its budget, the exact solver finishes."""
    work, known = 0, None
    if start:
        flow, potential, work = start.flow.copy(), start.potential.copy(), start.work
        if certify(problem, flow, potential):  # nobody used the closed links
            return Answer(problem, flow, potential, True, work, start.messages)
        known = start.messages if _same_supply(problem, start) else None
    else:
        flow, potential = _blank(problem)
    messages = empty_windows(len(problem.arcs)) if known is None else known.copy()
    progress = np.zeros(1, cavity.PROGRESS)
    limits = SWEEP_BUDGET, MESSAGE_BUDGET
    verdict = cavity.PAUSED
    while verdict == cavity.PAUSED:
        verdict, sweeps = cavity.solve(
            problem, flow, potential, messages, known is not None, progress, limits
        )
    if verdict == cavity.GAVE_UP:
        return exactly(problem, start)._replace(sweeps=sweeps, repaired=True)
    return Answer(problem, flow, potential, verdict == cavity.OPTIMAL, work, messages, sweeps)


def _send_platoons(
    problem: Problem, flow: Ints, potential: Prices, step: int, budget: float
) -> tuple[int, int]:
    """The exact solver's verdict, and the work that it took."""
    verdict, work = exact.PAUSED, 0
    while verdict == exact.PAUSED and work < budget:
        allowance = int(min(budget - work, VISITS_IN_A_SLICE + 2 * len(flow)))
        verdict, step, visits = exact.solve(problem, flow, potential, step, allowance)
        work += visits
    if verdict == exact.NO_ROOM:
        raise NoRoom("no flow of finite cost exists: not all vehicles fit within the hard limits")
    return verdict, work


def _restart(problem: Problem, start: Answer) -> tuple[Ints, Prices, int]:
    """The earlier flow and potentials, and a first platoon for the traffic that must move."""
    flow, potential, largest = start.flow.copy(), start.potential.copy(), 0
    if problem.links is not start.problem.links:
        largest = abs(flow[problem.links != start.problem.links]).max(initial=0)
    if not _same_supply(problem, start):
        # Clearing what is cut off at once spares a search for each stranded vehicle.
        cut_off = hops_to(problem.first, problem.arcs, problem.allowed, problem.sink) < 0
        idle = cut_off[problem.links["tail"]] | cut_off[problem.links["head"]]
        largest = max(largest, abs(flow[idle]).max(initial=0))
        flow[idle], potential[cut_off] = 0, potential.max()
    return flow, potential, exact.first_platoon(int(largest))


def _same_supply(problem: Problem, start: Answer) -> bool:
    earlier = start.problem.supply
    return earlier is problem.supply or np.array_equal(earlier, problem.supply)


def _blank(problem: Problem) -> tuple[Ints, Prices]:
    return np.zeros(len(problem.links), np.int64), np.zeros(len(problem.sink), np.complex128)
