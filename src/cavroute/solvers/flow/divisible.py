"""A start for large networks: the optimum for divisible vehicles, by Newton's method.

On a street grid under a power cost, each halving of the platoon moves nearly every potential. The
divisible optimum is within a vehicle of the answer, and leaves only short searches to make.
Each link is replaced by its tangent, a resistor in series with a battery, until the currents hold.
"""

import numpy as np

from cavroute.base.arrays import Floats, Ints
from cavroute.solvers.flow import exact
from cavroute.solvers.flow.initial import ITERATIONS, electric_current
from cavroute.solvers.flow.laplacian import Circuit
from cavroute.solvers.flow.problem import Prices, Problem
from cavroute.solvers.flow.topology import hops_to

# With fewer links, or fewer vehicles for each sink, platoons are quicker.
LEAST_LINKS, LEAST_CROWD = 1000, 100
POWERS = 1.25, 8.0  # outside these, Newton's method is slow to converge
NEWTON_STEPS = 30
VISITS = (
    2  # an iteration takes about as long as a search takes to visit so many nodes for each link
)
BARRIER = 0.003  # the last strength of the logarithm that keeps one-way flows above zero
SECANT = 0.7  # no tangent is flatter than this share of the chord from zero, lest flows oscillate


def start(problem: Problem, flow: Ints, potential: Prices) -> tuple[int, int]:
    """Fill in a start if this is a problem for one. Returns the first platoon and the work done."""
    if len(flow) < LEAST_LINKS or not _suits(problem):
        return exact.AFRESH, 0
    hops = hops_to(problem.first, problem.arcs, problem.allowed, problem.sink)
    # Plain conjugate gradients are quicker where no node is far, as news travels a link a step.
    if 2 * hops.max() < ITERATIONS and electric_current(problem, flow, potential):
        return 1, VISITS * len(flow)
    tail, head, cut_off = problem.links["tail"], problem.links["head"], hops < 0
    (used,) = (problem.allowed.any(axis=1) & ~cut_off[tail] & ~cut_off[head]).nonzero()
    circuit = Circuit(tail[used], head[used], problem.sink | cut_off)
    with np.errstate(all="ignore"):
        current, voltage, iterations = _newton(problem, used, circuit)
    work = VISITS * len(flow) * iterations
    if iterations > NEWTON_STEPS:
        return exact.AFRESH, work
    voltage[cut_off] = voltage.max()
    flow[used], potential[:] = np.rint(current), np.rint(voltage * problem.scale)
    return 1, work


def _suits(problem: Problem) -> bool:
    links = problem.links
    return bool(
        problem.supply.sum() >= LEAST_CROWD * np.count_nonzero(problem.sink)
        and POWERS[0] <= links["power"].min() == links["power"].max() <= POWERS[1]
        and links["weight"].all()
        and not (links["linear"].any() or links["penalty"].any())
    )


def _newton(problem: Problem, used: Ints, circuit: Circuit) -> tuple[Floats, Floats, int]:
    """The currents, the voltages and the steps made, which exceed `NEWTON_STEPS` on failure.

    One-way links take a primal-dual interior-point step: `ahead` is their flow, and `slack` what
    their price exceeds the drop by. The product of the two falls to `BARRIER`.
    """
    weight, allowed = problem.links["weight"][used], problem.allowed[used]
    (oneway,) = (allowed[:, 0] != allowed[:, 1]).nonzero()
    way = np.where(allowed[oneway, 0], 1.0, -1.0)
    current, voltage = np.zeros(len(used)), np.zeros(len(problem.sink))
    ahead, slack = np.ones((2, len(oneway)))
    astray = 0.1 * len(voltage) ** 0.5  # vehicles in all: far fewer than rounding displaces
    straight = problem.links["power"][0] == 2 and not (problem.selfish or len(oneway))
    for step in range(NEWTON_STEPS + 1):
        barrier, current[oneway] = max(BARRIER, 0.5**step), way * ahead
        marginal, curvature = _tangent(problem, abs(current))
        marginal = np.copysign(marginal, current)
        marginal[oneway] -= way * barrier / ahead
        curvature[oneway] += slack / ahead
        conductance = 1 / (weight * curvature)
        wanted = conductance * (circuit.drops(voltage) - weight * marginal)
        current += wanted
        spare = np.where(circuit.earthed, 0, problem.supply - circuit.outflow(current))
        amiss = abs(wanted).sum() + abs(spare).sum()
        if step and amiss <= 30 * astray:
            return current, voltage, step
        # Unless the tangents are the costs themselves, a rough solve will do for now.
        rise = circuit.voltages(
            conductance, spare, astray if straight else max(astray, amiss / 100)
        )
        if rise is None:
            break
        voltage += rise
        current += conductance * circuit.drops(rise)
        if len(oneway):
            aim = way * current[oneway]
            slack = np.maximum((barrier - slack * (aim - ahead)) / ahead, slack / 10)
            ahead = np.maximum(aim, ahead / 10)
    return current, voltage, NEWTON_STEPS + 1


def _tangent(problem: Problem, load: Floats) -> tuple[Floats, Floats]:
    """The marginal cost at unit weight, and its rise.

    It runs straight from each whole slope to the next, and takes the slope from x to x + 1 at
    x + ½. So the rounded current is the very flow that the voltages ask for.
    """
    power, whole = problem.links["power"][0], np.rint(load)
    if problem.selfish:
        below, above = whole ** (power - 1), (whole + 1) ** (power - 1)
    else:
        cost = whole**power
        below, above = cost - abs(whole - 1) ** power, (whole + 1) ** power - cost
    below = np.where(whole > 0, below, -above)
    marginal = (above + below) / 2 + (above - below) * (load - whole)
    return marginal, np.maximum(above - below, SECANT * marginal / np.maximum(load, 0.5))
