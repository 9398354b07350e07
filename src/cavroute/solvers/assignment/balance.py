"""The best use of the swaps: a convex problem with one bounded variable for each.

A sweep settles one swap at a time, and finds those that belong at a limit. Swaps that share a steep
arc undo each other's work, so a Newton step then moves all the others together.
"""

from typing import NamedTuple

import numpy as np

from cavroute.base.arrays import Floats
from cavroute.base.jit import inline, inner, kernel
from cavroute.solvers.assignment.problem import Costs, Indices
from cavroute.solvers.assignment.swaps import Swaps

HIGHEST_PRICE = 1e200  # an arc whose price overflows must not pass for a closed one
TRICKLE = 1e-100  # slopes are taken here on an empty arc, where a power below 1 has none
OVERSHOOT = 0.6  # a step may reverse the difference in price, up to this share of what it was
MOST_RETREATS = 60
MOST_PASSES = 20
MOST_DIRECTIONS = 50
NEWTON_REDUCTION = 0.1  # the model is trusted until its excess cost has fallen to this share


class Traffic(NamedTuple):
    """The flow on each arc, its price, and the slope of that price."""

    flow: Floats
    price: Floats
    slope: Floats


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


def balance(costs: Costs, traffic: Traffic, swaps: Swaps, target: float) -> Floats:
    """Move trips until their excess cost is about `target`, and keep `traffic` up to date.

    Returns the share of its limit that each swap used, negative towards `low`.
    """
    moved = np.zeros(len(swaps.key))
    negligible = 0.1 * target / max(len(moved), 1)
    for done in range(MOST_PASSES):
        if not sweep(costs, traffic, swaps, moved, negligible) > target:
            break
        if done:
            newton(costs, traffic, swaps, moved, target / 2)
    limit = np.where(moved > 0, swaps.high, -swaps.low)
    return np.divide(moved, limit, out=moved, where=limit > 0)


def traffic_of(costs: Costs, flow: Floats) -> Traffic:
    traffic = Traffic(flow, np.empty_like(flow), np.empty_like(flow))
    reprice(costs, traffic)
    return traffic


@inner
def reprice(costs: Costs, traffic: Traffic) -> None:
    for arc in range(len(traffic.flow)):
        _set_flow(costs, traffic, np.uint32(arc), traffic.flow[arc])


@inline
def _set_flow(costs: Costs, traffic: Traffic, arc: int, flow: float) -> None:
    flow, exponent = max(flow, 0.0), costs.exponent[arc]
    if exponent == 4:
        ratio = flow * flow * flow
    elif exponent == 1:
        ratio = 1.0
    else:
        ratio = max(flow, TRICKLE) ** (exponent - 1)
    ratio = min(ratio * costs.scale[arc], HIGHEST_PRICE)
    traffic.flow[arc] = flow
    traffic.price[arc] = costs.fixed[arc] + ratio * flow
    traffic.slope[arc] = ratio * exponent


@inline
def _difference(swaps: Swaps, swap: int, values: Floats) -> float:
    """The sum of `values` on the arcs that a swap joins, less that on the arcs that it leaves."""
    joined = left = 0.0
    for slot in range(swaps.first[2 * swap], swaps.first[2 * swap + 1]):
        joined += values[swaps.arc[slot]]
    for slot in range(swaps.first[2 * swap + 1], swaps.first[2 * swap + 2]):
        left += values[swaps.arc[slot]]
    return joined - left


@inline
def _total(swaps: Swaps, swap: int, values: Floats) -> float:
    total = 0.0
    for slot in range(swaps.first[2 * swap], swaps.first[2 * swap + 2]):
        total += values[swaps.arc[slot]]
    return total


@inline
def _add(swaps: Swaps, swap: int, amount: float, values: Floats) -> None:
    for slot in range(swaps.first[2 * swap], swaps.first[2 * swap + 1]):
        values[swaps.arc[slot]] += amount
    for slot in range(swaps.first[2 * swap + 1], swaps.first[2 * swap + 2]):
        values[swaps.arc[slot]] -= amount


@inner
def _move(costs: Costs, traffic: Traffic, swaps: Swaps, swap: int, amount: float) -> float:
    """Move trips, and return the swap's new difference in price."""
    difference, middle = 0.0, swaps.first[2 * swap + 1]
    for slot in range(swaps.first[2 * swap], swaps.first[2 * swap + 2]):
        arc, sign = swaps.arc[slot], 1.0 if slot < middle else -1.0
        _set_flow(costs, traffic, arc, traffic.flow[arc] + sign * amount)
        difference += sign * traffic.price[arc]
    return difference


@inner
def sweep(costs: Costs, traffic: Traffic, swaps: Swaps, moved: Floats, negligible: float) -> float:
    """Take a Newton step on each swap in turn. Returns the excess cost that was met on the way."""
    excess = 0.0
    for swap in range(len(moved)):
        difference = _difference(swaps, swap, traffic.price)
        limit = swaps.low[swap] if difference > 0 else swaps.high[swap]
        room = limit - moved[swap]
        excess -= difference * room
        if -difference * room <= negligible:
            continue
        step = -difference / _total(swaps, swap, traffic.slope)
        if abs(step) >= abs(room):
            step = room
        after = _move(costs, traffic, swaps, swap, step)
        for _ in range(MOST_RETREATS):  # an empty arc has no slope to warn of how dear it becomes
            if after / difference > -OVERSHOOT:
                break
            step /= 2
            after = _move(costs, traffic, swaps, swap, -step)
        moved[swap] = limit if step == room else moved[swap] + step
    return excess


@kernel
def newton(costs: Costs, traffic: Traffic, swaps: Swaps, moved: Floats, target: float) -> None:
    """Move all swaps that are within their limits towards the minimum of the quadratic model."""
    free, scale = np.empty(len(moved), np.uint32), np.empty(len(moved), np.float64)
    count = 0
    for swap in range(len(moved)):
        if swaps.low[swap] < moved[swap] < swaps.high[swap]:
            curvature = _total(swaps, swap, traffic.slope)
            if curvature > 0:
                free[count], scale[count] = swap, 1 / curvature
                count += 1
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
    _minimise(model, swaps, target)
    _approach(costs, traffic, swaps, moved, model, traffic.flow.copy())


@inner
def _minimise(model: Model, swaps: Swaps, target: float) -> None:
    """Conjugate gradients, scaled by the diagonal, with Polak and Ribière's rule for directions."""
    previous = np.inf
    for iteration in range(MOST_DIRECTIONS):
        norm = overlap = excess = 0.0
        for index, swap in enumerate(model.swap):
            if model.scale[index] > 0:
                gradient = _difference(swaps, swap, model.price)
                norm += gradient * gradient * model.scale[index]
                overlap += gradient * model.gradient[index] * model.scale[index]
                limit = swaps.low[swap] if gradient > 0 else swaps.high[swap]
                excess += gradient * (model.moved[swap] - limit)
                model.gradient[index] = gradient
        if iteration == 0:
            target = max(target, NEWTON_REDUCTION * excess)
        if excess <= target:
            return
        memory, previous = max((norm - overlap) / previous, 0.0), norm
        descent = 0.0
        for index, swap in enumerate(model.swap):
            if model.scale[index] > 0:
                steepest = -model.gradient[index] * model.scale[index]
                model.direction[index] = steepest + memory * model.direction[index]
                descent -= model.direction[index] * model.gradient[index]
                _add(swaps, swap, model.direction[index], model.change)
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
            descent += speed * _difference(swaps, swap, model.price)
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
        _add(swaps, swap, model.moved[swap] - moved[swap], model.change)
        descent -= (model.moved[swap] - moved[swap]) * _difference(swaps, swap, traffic.price)
    if not descent > 0:
        return
    for arc in range(len(flow)):
        model.price[arc] = traffic.price[arc]
    length = 1.0
    for _ in range(MOST_RETREATS):
        rise = 0.0
        for arc in range(len(flow)):
            if model.change[arc] != 0:
                _set_flow(costs, traffic, np.uint32(arc), flow[arc] + length * model.change[arc])
                rise += model.change[arc] * (traffic.price[arc] - model.price[arc])
        if not rise > (1 + OVERSHOOT) * descent:
            break
        length *= max(descent / rise, 0.3)
    for swap in model.swap:
        whole = model.moved[swap]
        moved[swap] = whole if length == 1 else moved[swap] + length * (whole - moved[swap])
