"""Equilibrium by column generation: search for cheaper routes, balance those in hand, repeat."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from cavroute.base.arrays import Floats
from cavroute.solvers.assignment.balance import Traffic, balance, traffic_of
from cavroute.solvers.assignment.blocks import Map
from cavroute.solvers.assignment.certificate import SMALLEST_GAP, carried_flow, certify
from cavroute.solvers.assignment.problem import Costs, Demand, Graph
from cavroute.solvers.assignment.routes import Routes, no_routes, search
from cavroute.solvers.assignment.swaps import find_swaps, merge, move_trips

REDUCTION = 0.005  # each round balances its routes until their excess cost is down to this share
HOPE = 20  # a round that begins this near to the gap is likely to reach it
PATIENCE = 40  # rounds in which the gap must fall by a hundredth, or the run ends


class Assignment(NamedTuple):
    routes: list[Routes]  # for each block
    flow: Floats
    gap: float  # the certificate's


def first_prices(costs: Costs, trips: Floats) -> Floats:
    """Prices at a light flow. An empty network will not do: under a power cost it is free."""
    light = trips.sum() / max(len(trips), 1)
    return traffic_of(costs, np.full(len(costs.fixed), light)).price


def solve(
    graph: Graph,
    costs: Costs,
    blocks: list[Demand],
    gap: float,
    start: Assignment | None = None,
    each: Map = map,
    report: Callable[[float], None] = lambda gap: None,
) -> Assignment:
    """Reach the relative gap, or come as near as can be. `start` is left as it is.

    Its routes may use arcs that are now closed. `report` is told the gap before each round.
    """
    if not blocks:
        return Assignment([], np.zeros(len(graph.tail)), 0.0)
    if start is None:
        price = first_prices(costs, blocks[0].trips)
        routes, _, _ = _search(graph, price, blocks, list(map(no_routes, blocks)), 0.0, each)
        traffic = traffic_of(costs, carried_flow(graph, blocks, routes, each))
    else:
        routes, traffic = start.routes, traffic_of(costs, start.flow.copy())

    target, best, waited = 0.0, math.inf, 0
    while waited < PATIENCE:
        routes, excess, moved = _search(graph, traffic.price, blocks, routes, target, each)
        if moved:
            traffic = traffic_of(costs, carried_flow(graph, blocks, routes, each))
        total = _total(traffic)
        allowed = max(gap, SMALLEST_GAP) * total
        if not excess + total < math.inf:
            break
        target = max(REDUCTION * excess, 0.3 * allowed)
        if moved or excess > allowed:
            _rebalance(graph, costs, traffic, routes, target, each)
        if moved:
            continue

        reached = excess / total if total else 0.0
        report(reached)
        best, waited = (reached, 0) if reached < 0.99 * best else (best, waited + 1)
        if excess <= HOPE * allowed:
            flow, proven = certify(graph, costs, blocks, routes, each)
            if proven <= max(gap, SMALLEST_GAP):
                return Assignment(routes, flow, proven)
            traffic = traffic_of(costs, flow)
    return Assignment(routes, *certify(graph, costs, blocks, routes, each))


def _total(traffic: Traffic) -> float:
    used = traffic.flow != 0
    with np.errstate(over="ignore"):
        return float((traffic.flow[used] * traffic.price[used]).sum())


def _search(
    graph: Graph, price: Floats, blocks: list[Demand], old: list[Routes], ignored: float, each: Map
) -> tuple[list[Routes], float, bool]:
    """Search every block. Savings that are not worth a new route add up to `ignored` at most."""
    negligible = ignored / sum(len(demand.trips) for demand in blocks)
    found = each(partial(search, graph, price, negligible=negligible), blocks, old)
    routes, excess, moved = zip(*found, strict=True)
    return list(routes), sum(excess), any(moved)


def _rebalance(
    graph: Graph, costs: Costs, traffic: Traffic, routes: list[Routes], target: float, each: Map
) -> None:
    nodes, arcs = len(graph.first_out) - 1, len(graph.tail)
    own, choices = zip(*each(lambda block: find_swaps(block, nodes, arcs), routes), strict=True)
    swaps, places = merge(list(own))
    used = balance(costs, traffic, swaps, target)
    for block, members, place in zip(routes, choices, places, strict=True):
        move_trips(block.trips, members, used[place])
