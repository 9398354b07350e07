"""Which records of the kind `closures` can be relied on at a steep exponent.

The solver that first wrote that kind counted prices in larger units once potentials outgrew its
exact range, and could then return a flow that was not optimal. Cells where that cannot be ruled
out from their parameters are stored as the kind `steep` instead. An older file still serves for
them if its own costs show that the potentials stayed in range.
"""

import numpy as np

from cavroute.study.experiments.kinds import Closures


def solved_exponent(gamma: float, congestion: float) -> float:
    return congestion if gamma == 1 else gamma


def is_steep(nodes: int, vehicles: int, exponent: float) -> bool:
    """A potential is at most the price of one more vehicle on a route with all the others."""
    return exponent != 2 and (nodes - 1) * _step(vehicles, exponent) >= _range(exponent)


def stayed_in_range(experiment: Closures, exponent: float, cost: float) -> bool:
    """Whether that holds for a flow whose total cost is at most `cost`.

    On a link with fewer than k vehicles, one more pays at most the step to k. On any other link it
    raises the cost by a factor of at most (1 + 1/k)^γ. Every k gives a bound.
    """
    links, k = experiment.nodes * experiment.k / 2, np.arange(1.0, 65)
    bound = links * (k**exponent - (k - 1) ** exponent) + cost * ((1 + 1 / k) ** exponent - 1)
    return bool(bound.min() < _range(exponent))


def _step(flow: int, exponent: float) -> float:
    return (flow + 1.0) ** exponent - float(flow) ** exponent


def _range(exponent: float) -> float:
    """Whole exponents have whole prices, which stay exact in much coarser units."""
    return 1e14 if float(exponent).is_integer() else 2e9
