"""A Newton step on all the swaps that are within their limits, by conjugate gradients."""

from typing import NamedTuple

import numpy as np

from cavroute.base.arrays import Floats
from cavroute.base.jit import inner, kernel
from cavroute.solvers.assignment.problem import Costs, Indices
from cavroute.solvers.assignment.swaps import Swaps
from cavroute.solvers.assignment.traffic import Traffic, across, around, set_flow, spread

TRUST = 0.1  # the model is followed until its excess cost has fallen to this share
MOST_DIRECTIONS = 2000  # heavy congestion needs hundreds, and stalls with fewer
MOST_WORK = 300_000_000  # directions times arcs: under a second, so that Ctrl-C is noticed
OVERSHOOT = 0.6  # a step may reverse a difference in price, up to this share of what it was
MOST_RETREATS = 60


class Model(NamedTuple):
    """Newton's model of the free swaps, in which prices are linear in the flows."""

    swap: Indices
    scale: Floats  # for each of them: one over its curvature, or 0 once it has reached a limit
    gradient: Floats
    direction: Floats
    moved: Floats  # for all swaps
    price: Floats  # for each arc
    slope: Floats
    change: Floats  # in its flow, along the direction


@kernel
def newton(costs: Costs, traffic: Traffic, swaps: Swaps, moved: Floats, target: float) -> None:
    """Move all swaps that are within their limits towards the minimum of the quadratic model."""
    free, scale = np.empty(len(moved), np.uint32), np.empty(len(moved), np.float64)
    count, work = 0, len(traffic.flow) + 1
    for swap in range(len(moved)):
        if swaps.low[swap] < moved[swap] < swaps.high[swap]:
            curvature = around(swaps, swap, traffic.slope)
            if curvature > 0:
                free[count], scale[count] = swap, 1 / curvature
                count += 1
                work += np.int64(swaps.first[2 * swap + 2]) - np.int64(swaps.first[2 * swap])
    model = Model(
        free[:count],
        scale[:count],
        np.zeros(count, np.float64),
        np.zeros(count, np.float64),
        moved.copy(),
        traffic.price.copy(),
        traffic.slope,
        np.zeros(len(traffic.flow), np.float64),
    )
    _minimise(model, swaps, target, min(max(MOST_WORK // work, 10), MOST_DIRECTIONS, 10 * count))
    _approach(costs, traffic, swaps, moved, model, traffic.flow.copy())


@inner
def _minimise(model: Model, swaps: Swaps, target: float, directions: int) -> None:
    """Conjugate gradients, scaled by the diagonal, with Polak and Ribière's rule for directions."""
    previous = np.inf
    for iteration in range(directions):
        norm = overlap = excess = 0.0
        for index, swap in enumerate(model.swap):
            if model.scale[index] > 0:
                gradient = across(swaps, swap, model.price)
                norm += gradient * gradient * model.scale[index]
                overlap += gradient * model.gradient[index] * model.scale[index]
                excess += abs(gradient) * (swaps.high[swap] - swaps.low[swap])
                model.gradient[index] = gradient
        if iteration == 0:
            target = max(target, TRUST * excess)
        if excess <= target:
            return
        memory, previous = max((norm - overlap) / previous, 0.0), norm
        descent = 0.0
        for index, swap in enumerate(model.swap):
            if model.scale[index] > 0:
                steepest = -model.gradient[index] * model.scale[index]
                model.direction[index] = steepest + memory * model.direction[index]
                descent -= model.direction[index] * model.gradient[index]
                spread(swaps, swap, model.direction[index], model.change)
        length = _follow(model, swaps, descent)
        for index, swap in enumerate(model.swap):
            model.moved[swap] += length * model.direction[index]
        for arc in range(len(model.change)):
            model.price[arc] += length * model.change[arc] * model.slope[arc]
            model.change[arc] = 0.0


@inner
def _follow(model: Model, swaps: Swaps, descent: float) -> float:
    """How far to follow the direction. Swaps that reach a limit on the way are left there.

    At length t the model has changed by −descent·t + curvature·t²/2, plus a constant. Limits
    that are about as near as the nearest are taken together, which saves sorting them.
    """
    curvature = length = 0.0
    for arc in range(len(model.change)):
        curvature += model.change[arc] * model.change[arc] * model.slope[arc]
    within = -1.0
    while True:
        nearest = np.inf
        for index, swap in enumerate(model.swap):
            speed = model.direction[index]
            if speed == 0:
                continue
            limit = swaps.low[swap] if speed < 0 else swaps.high[swap]
            reach = (limit - model.moved[swap]) / speed
            if not reach <= within:
                nearest = min(nearest, reach)
                continue
            model.moved[swap], model.scale[index], model.direction[index] = limit, 0.0, 0.0
            descent += speed * across(swaps, swap, model.price)
            for slot in range(swaps.first[2 * swap], swaps.first[2 * swap + 2]):
                arc = swaps.arc[slot]
                part = speed if slot < swaps.first[2 * swap + 1] else -speed
                rise = part * model.slope[arc]
                curvature -= rise * (2 * model.change[arc] - part)
                model.change[arc] -= part
                model.price[arc] += rise * reach
                descent -= model.change[arc] * rise * reach
        if not descent > 0:
            return length
        best = descent / curvature if curvature > 0 else np.inf
        if not nearest < best:
            return max(best, length) if best < np.inf else length
        length = max(nearest, 0.0)
        within = min(best, 2 * length)


@inner
def _approach(
    costs: Costs, traffic: Traffic, swaps: Swaps, moved: Floats, model: Model, flow: Floats
) -> None:
    """Go to the model's minimum, or part of the way if the true prices turn against it sooner."""
    descent = 0.0
    for swap in model.swap:
        model.moved[swap] = min(max(model.moved[swap], swaps.low[swap]), swaps.high[swap])
        spread(swaps, swap, model.moved[swap] - moved[swap], model.change)
        descent -= (model.moved[swap] - moved[swap]) * across(swaps, swap, traffic.price)
    if not descent > 0:
        return
    for arc in range(len(flow)):
        model.price[arc] = traffic.price[arc]
    length = 1.0
    for _ in range(MOST_RETREATS):
        rise = 0.0
        for arc in range(len(flow)):
            if model.change[arc] != 0:
                set_flow(costs, traffic, np.uint32(arc), flow[arc] + length * model.change[arc])
                rise += model.change[arc] * (traffic.price[arc] - model.price[arc])
        if not rise > (1 + OVERSHOOT) * descent:
            break
        length *= max(descent / rise, 0.3)
    for swap in model.swap:
        whole = model.moved[swap]
        moved[swap] = whole if length == 1 else moved[swap] + length * (whole - moved[swap])
