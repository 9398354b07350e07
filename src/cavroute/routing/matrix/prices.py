"""What the trips of an assigned matrix pay, by link and by pair."""

import numpy as np

from cavroute.base.arrays import Floats
from cavroute.model.solution import Solution
from cavroute.routing.matrix.arcs import Arcs
from cavroute.solvers.assignment.routes import route_prices


def link_times(solution: Solution) -> Floats:
    """The cost t of one trip on each link, with its direction and against it.

    It is NaN where no trip may drive: on a closed link, and against a one-way link.
    """
    arcs, flow = _traffic(solution)
    times = arcs.by_link(arcs.linear + arcs.delay(flow), np.nan)
    times[solution.closed] = np.nan
    return times


def tolls(solution: Solution) -> Floats:
    """x·t′ in each direction. At the system optimum, selfish drivers who paid it would stay put."""
    arcs, flow = _traffic(solution)
    return arcs.by_link((arcs.power - 1) * arcs.delay(flow))


def pair_costs(solution: Solution) -> Floats:
    """The mean cost of a trip for each pair of the demand, or NaN if the pair is cut off."""
    arcs, flow = _traffic(solution)
    time, means = arcs.linear + arcs.delay(flow), [np.zeros(0)]
    for routes in solution.restart.assignment.routes:
        pairs = len(routes.first) - 1
        pair = np.repeat(np.arange(pairs), np.diff(routes.first))
        with np.errstate(invalid="ignore"):
            paid = np.where(routes.trips > 0, routes.trips * route_prices(routes, time), 0.0)
            means.append(np.bincount(pair, paid, pairs) / np.bincount(pair, routes.trips, pairs))
    return np.concatenate(means)


def _traffic(solution: Solution) -> tuple[Arcs, Floats]:
    arcs, _, assignment = solution.restart
    return arcs.reduced(solution.share), assignment.flow
