"""Convex min-cost flow of whole vehicles: arrays in, a certified flow out.

The compiled solvers work on prices rounded to a unit. Where that unit is too coarse to prove the
answer (`precision`), the links that the rounding leaves in doubt (`doubt`) are solved again in
integers of any size (`unbounded`).
"""

import numpy as np

from cavroute.base.errors import InputError
from cavroute.solvers.flow import precision, unbounded
from cavroute.solvers.flow.doubt import doubtful_links
from cavroute.solvers.flow.problem import Problem
from cavroute.solvers.flow.runs import Answer, NoRoom, by_cavity, exactly

__all__ = ["SOLVERS", "Answer", "NoRoom", "solve"]

SOLVERS = ("exact", "cavity")


def solve(problem: Problem, solver: str, start: Answer | None = None) -> Answer:
    """The tie rule's optimum. `start` is that from before links were closed or narrowed."""
    if solver not in SOLVERS:
        raise InputError(f"solver is {solver!r}; it must be 'exact' or 'cavity'")
    if start and start.problem.scale < problem.scale:
        problem = precision.rescaled(problem, start.problem.scale)
    elif start and start.problem.scale > problem.scale:
        start = None
    answer = by_cavity(problem, start) if solver == "cavity" else exactly(problem, start)
    while not answer.certified:
        # The potentials outgrew the range in which they add exactly.
        problem = precision.coarsened(problem, answer.potential)
        if solver == "exact":
            answer = exactly(problem, None)
        elif answer.repaired or problem.scale < problem.least_scale:
            answer = exactly(problem, None)._replace(sweeps=answer.sweeps, repaired=True)
        else:
            answer = by_cavity(problem, None)
    return answer if problem.scale >= problem.least_scale else _beyond_doubt(answer, solver)


def _beyond_doubt(answer: Answer, solver: str) -> Answer:
    """The optimum for the true prices, from that for coarsely rounded ones."""
    problem, rounded, potential = answer.problem, answer.flow, answer.potential
    links = doubtful_links(problem, rounded, potential)
    if not len(links):
        return answer
    flow, certified = unbounded.solve(problem, links, rounded, potential)
    repaired = answer.repaired or (solver == "cavity" and not np.array_equal(flow, rounded))
    return answer._replace(flow=flow, certified=certified, repaired=repaired)
