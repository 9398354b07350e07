"""What a solution in whole vehicles keeps for the solvers, and how one is made from a flow."""

import math
from typing import NamedTuple

import numpy as np

from cavroute.base.arrays import Flags, Floats, Ints
from cavroute.model.solution import Setting, Solution
from cavroute.solvers.flow import Answer
from cavroute.solvers.flow.precision import too_large
from cavroute.solvers.flow.problem import Problem, polynomial_cost


class Basis(NamedTuple):
    """A setting as the solvers take it."""

    setting: Setting
    intact: Problem
    values: Floats  # the costs of a ConvexCost
    measured: bool = False  # traffic began as measured flows, so ties go to the least change
    share: Floats | None = None  # of each link's capacity that is left


class Restart(NamedTuple):
    basis: Basis
    routed: Ints  # the vehicles at each node that have a way to a destination
    optimum: Answer | None = None  # a warm start, if this is the least cost or an equilibrium


def solution_of(
    restart: Restart, flow: Ints, closed: Flags, proof: Answer | None, objective: str = "cost"
) -> Solution:
    """`proof` is the solver's answer that the flow came from; measured flows have none."""
    setting, intact, values, _, share = restart.basis
    if len(values):
        costs = values[np.arange(len(values)), values.shape[1] // 2 + flow]
        with np.errstate(over="ignore"):
            fits, cost = bool(np.isfinite(costs).all()), float(costs.sum())
    else:
        fits, cost = True, polynomial_cost(intact.links, flow)
    if fits and not math.isfinite(cost):
        raise too_large()
    stranded = {}
    if restart.routed is not intact.supply:
        left = intact.supply - restart.routed
        stranded = {setting.network.nodes[node]: int(left[node]) for node in left.nonzero()[0]}
    effort = (proof.repaired, proof.sweeps) if proof else (False, 0)
    certified = fits and proof is not None and proof.certified
    return Solution(
        setting, flow, closed, cost, stranded, certified, restart, *effort, objective, share
    )
