"""The flow problem as arrays, and the price of one more vehicle on a link.

A *price* is a complex number. Its real part is a cost and its imaginary part the tie-break, both
whole numbers of a small unit. Prices add as complex numbers do and compare by real part first.
Below `EXACT` their sums are free of rounding, so no solver and no certificate has a tolerance.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cavroute.base.arrays import Flags, Floats, Ints
from cavroute.base.jit import inner, kernel
from cavroute.base.routines import inline, routine, signed

Prices = NDArray[np.complex128]

EXACT = 2.0**51
DEAREST = 2.0**400  # prices stop here, as an infinite one would bar the way
PRIORITY_UNITS = 2.0**32
NEVER = complex(math.inf, 0)

# Flow x costs linear·|x| + weight·|x|^power + penalty·|x − base|, and its tie-break is
# priority·|x| + the imaginary part of the penalty's term. `arc` is the link's end at its tail.
LINK = np.dtype(
    [("tail", "u4"), ("head", "u4"), ("arc", "u4"), ("base", "i4")]
    + [(name, "f8") for name in ("linear", "weight", "power", "priority")]
    + [("penalty", "c16")],
    align=True,
)


class Problem(NamedTuple):
    """Send each node's `supply` to any sinks at least cost."""

    first: NDArray[np.integer]  # the arcs of node i are arcs[first[i]:first[i + 1]]
    arcs: NDArray[Any]  # of topology.ARC
    links: NDArray[Any]  # of LINK
    table: Floats  # where links have a row, [link, most + x] adds to the slope from x to x + 1
    allowed: Flags  # [link, 0] with the link's direction, [link, 1] against it
    supply: Ints
    sink: Flags
    most: int  # no link carries more than this
    scale: float  # price units in one unit of cost
    least_scale: float  # at any lower scale, rounding may hide the optimum
    whole: bool  # every term is a whole number of units, so that nothing is rounded
    selfish: bool = False  # minimise Rosenthal's potential in place of the cost


@inline
def less(a: complex, b: complex) -> bool:
    return (a.real < b.real) | ((a.real == b.real) & (a.imag < b.imag))


@routine
def power_step(weight: float, load: float, power: float, selfish: bool) -> float:
    """weight·((load + 1)^power − load^power) or, if `selfish`, weight·(load + 1)^(power − 1).

    For a whole power it is exact as far as a float can be.
    """
    if power <= 32 and power == np.rint(power):
        step = lower = 1.0
        for _ in range(1, int(power)):
            lower *= load
            step = step * (load + 1) + (0.0 if selfish else lower)
        return weight * step
    if load == 0:
        return weight
    base, exponent = (load + 1, power - 1) if selfish else (load, power)
    share = 1.0 if selfish else math.expm1(power * math.log1p(1 / load))
    step = base**exponent * share
    if step < math.inf:
        return weight * step
    half = base ** (exponent / 2)  # a small weight may yet bring it into range
    return weight * half * half * share


@inline
def is_open(problem: Problem, link: int, flow: int) -> bool:
    """Whether a link may carry both `flow` and `flow + 1`."""
    load, way = (flow, 0) if flow >= 0 else (-flow - 1, 1)
    if load >= problem.most or not problem.allowed[link, way]:
        return False
    return link >= len(problem.table) or abs(problem.table[link, problem.most + flow]) < math.inf


@inline
def slope(problem: Problem, link: int, flow: int) -> complex:
    """The price of raising a link's flow from `flow` to `flow + 1`. It rises with `flow`."""
    terms = problem.links[link]
    sign, load = (1.0, flow) if flow >= 0 else (-1.0, -flow - 1)
    if not is_open(problem, link, flow):
        return complex(sign * math.inf, 0)
    cost, weight = terms.linear * problem.scale, terms.weight * problem.scale
    if problem.whole:
        cost, weight = np.rint(cost), np.rint(weight)
    if terms.power == 2:
        cost += weight * (load + 1 if problem.selfish else 2 * load + 1)
    elif terms.power == 5 and not problem.selfish:  # the usual BPR cost
        cost += weight * ((((5.0 * load + 10) * load + 10) * load + 5) * load + 1)
    elif weight > 0:
        cost += power_step(weight, float(load), terms.power, problem.selfish)
    cost = sign * (cost if cost < DEAREST else DEAREST)
    if link < len(problem.table):
        cost += _within_range(problem.table[link, problem.most + flow] * problem.scale)
    penalty = terms.penalty if flow >= terms.base else -terms.penalty
    cost = np.rint(cost) + np.rint(penalty.real * problem.scale)
    return complex(cost, sign * terms.priority + penalty.imag)


@inline
def _within_range(cost: float) -> float:
    return cost if abs(cost) < DEAREST else math.copysign(DEAREST, cost)


@inline
def price(problem: Problem, link: int, sign: int, flow: int) -> complex:
    """The price of one more vehicle with (`sign` +1) or against (−1) a link that has `flow`."""
    rise = slope(problem, signed(link), flow if sign > 0 else flow - 1)
    return rise if sign > 0 else -rise


@routine
def typical_cost(links: Any, table: Floats) -> float:
    """What the first vehicle pays on a link: a rough geometric mean, which outliers hardly move."""
    exponents, count = 0, 0
    for link in range(len(links)):
        cost = links[link].linear + links[link].weight + links[link].penalty.real
        if link < len(table):
            cost += abs(table[link, table.shape[1] // 2])
        if 0 < cost < math.inf:
            exponents += math.frexp(cost)[1] - 1
            count += 1
    return 2 ** (exponents / count) if count else 1.0


@kernel
def imbalance(problem: Problem, flow: Ints) -> Ints:
    """Vehicles that reach each node, or start there, and do not leave it."""
    excess = problem.supply.copy()
    for link in range(len(flow)):
        excess[problem.links[link].tail] -= flow[link]
        excess[problem.links[link].head] += flow[link]
    return excess


@inner
def polynomial_cost(links: Any, flow: Ints) -> float:
    """Σ linear·|x| + weight·|x|^power."""
    total = 0.0
    for link in range(len(flow)):
        if flow[link]:
            terms, load = links[link], float(abs(flow[link]))
            total += terms.linear * load
            if terms.weight > 0:
                full = load * load if terms.power == 2 else load**terms.power
                if full < math.inf:
                    total += terms.weight * full
                else:
                    half = load ** (terms.power / 2)
                    total += terms.weight * half * half
    return total
