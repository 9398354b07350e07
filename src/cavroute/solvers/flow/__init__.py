"""Convex min-cost flow of whole vehicles: arrays in, a certified flow out."""

from typing import NamedTuple

import numpy as np

from cavroute.base.arrays import Floats, Ints
from cavroute.base.errors import InputError
from cavroute.solvers.flow import cavity, exact
from cavroute.solvers.flow.certificate import certify, conserves
from cavroute.solvers.flow.problem import Prices, Problem
from cavroute.solvers.flow.window import empty_windows

SOLVERS = ("exact", "cavity")
SWEEP_BUDGET = 20_000
UPDATE_BUDGET = 500_000_000  # messages: what keeps a hopeless run on a city to seconds
COARSER = 1e-3


class Answer(NamedTuple):
    """A flow with the potentials that certify it on `problem`."""

    problem: Problem
    flow: Ints
    potential: Prices
    messages: Floats | None = None
    sweeps: int = 0
    repaired: bool = False


def solve(problem: Problem, solver: str, start: Answer | None = None) -> Answer:
    """The tie rule's optimum. `start` is that of the same problem before links were closed."""
    if solver not in SOLVERS:
        raise InputError(f"solver is {solver!r}; it must be 'exact' or 'cavity'")
    attempt = _by_cavity if solver == "cavity" else _exactly
    while True:
        answer, certified = attempt(problem, start)
        if certified:
            return answer
        if not conserves(problem, answer.flow) or problem.scale < 1e-290:
            raise InputError("no flow of finite cost brings the vehicles to a destination")
        # Prices outgrew the range in which they add exactly, so count them in larger units.
        problem, start = problem._replace(scale=problem.scale * COARSER), None


def _exactly(problem: Problem, start: Answer | None) -> tuple[Answer, bool]:
    flow, potential = _starting_point(problem, start)
    certified = exact.solve(problem, flow, potential, start is not None)
    return Answer(problem, flow, potential), certified


def _by_cavity(problem: Problem, start: Answer | None) -> tuple[Answer, bool]:
    if start and certify(problem, start.flow, start.potential):  # nobody used the closed links
        return Answer(problem, start.flow, start.potential, start.messages), True
    flow, potential = _starting_point(problem, start)
    known = start.messages if start and (start.problem.supply == problem.supply).all() else None
    messages = empty_windows(len(problem.arcs)) if known is None else known.copy()
    budget = min(SWEEP_BUDGET, UPDATE_BUDGET // (len(problem.arcs) + 1))
    sweeps = cavity.solve(problem, flow, potential, messages, known is not None, budget)
    if sweeps < 0:
        answer, certified = _exactly(problem, start)
        return answer._replace(sweeps=budget, repaired=True), certified
    return Answer(problem, flow, potential, messages, sweeps), certify(problem, flow, potential)


def _starting_point(problem: Problem, start: Answer | None) -> tuple[Ints, Prices]:
    if start:
        return start.flow.copy(), start.potential.copy()
    return np.zeros(len(problem.links), np.int64), np.zeros(len(problem.sink), np.complex128)
