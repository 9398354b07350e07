"""A start for large networks: the optimum for divisible vehicles, by Newton's method.

On a street grid under a power cost, each halving of the platoon moves nearly every potential. The
divisible optimum is within a vehicle of the answer, and leaves only short searches to make.
Each link is replaced by its tangent, a resistor in series with a battery, until the currents hold.
"""

import numpy as np

from cavroute.base.arrays import Floats, Ints
from cavroute.solvers.flow import exact
from cavroute.solvers.flow.initial import electric_current
from cavroute.solvers.flow.laplacian import Circuit
from cavroute.solvers.flow.problem import Prices, Problem
from cavroute.solvers.flow.topology import hops_to

# With fewer links, or fewer vehicles for each sink, platoons are quicker.
LEAST_LINKS, LEAST_CROWD = 1000, 100
POWERS = 1.25, 8.0  # outside these, Newton's method is slow to converge
ITERATIONS = 40
VISITS = (
    2  # an iteration takes about as long as a search takes to visit so many nodes for each link
)
LEAK = 1e-9  # the conductance of a barred direction, as a share of that of an open one
SECANT = 0.7  # no tangent is flatter than this share of the chord from zero, lest flows oscillate


def start(problem: Problem, flow: Ints, potential: Prices) -> tuple[int, int]:
    """Fill in a start if this is a problem for one. Returns the first platoon and the work done."""
    if len(flow) < LEAST_LINKS or not _suits(problem):
        return exact.AFRESH, 0
    if electric_current(problem, flow, potential):
        return 1, VISITS * len(flow)
    tail, head = problem.links["tail"], problem.links["head"]
    cut_off = hops_to(problem.first, problem.arcs, problem.allowed, problem.sink) < 0
    (used,) = (problem.allowed.any(axis=1) & ~cut_off[tail] & ~cut_off[head]).nonzero()
    circuit = Circuit(tail[used], head[used], problem.sink | cut_off)
    with np.errstate(all="ignore"):
        current, voltage, iterations = _newton(problem, used, circuit)
    work = VISITS * len(flow) * iterations
    if iterations > ITERATIONS:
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
    """The currents, the voltages and the iterations made, more than `ITERATIONS` on failure."""
    weight, allowed = problem.links["weight"][used], problem.allowed[used]
    current, voltage = np.zeros(len(used)), np.zeros(len(problem.sink))
    astray = 0.1 * len(voltage) ** 0.5  # vehicles in all: far fewer than rounding displaces
    for iteration in range(ITERATIONS + 1):
        marginal, curvature = _tangent(problem, abs(current))
        barred = np.where(current < 0, ~allowed[:, 1], ~allowed[:, 0]) & (current != 0)
        conductance = np.where(barred, LEAK, 1 / curvature) / weight
        marginal = np.where(barred, current / LEAK, np.copysign(marginal, current)) * weight
        wanted = conductance * (circuit.drops(voltage) - marginal)
        if iteration and abs(wanted).sum() <= 10 * astray:
            return current + wanted, voltage, iteration
        current += wanted
        spare = problem.supply - circuit.outflow(current)
        rise = circuit.voltages(conductance, spare, max(astray, 0.01 * abs(wanted).sum()))
        if rise is None:
            break
        voltage += rise
        current += conductance * circuit.drops(rise)
    return current, voltage, ITERATIONS + 1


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
