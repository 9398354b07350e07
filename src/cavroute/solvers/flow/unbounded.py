"""The exact solver once more, in Python's integers, for links that rounding leaves in doubt.

A price is one integer here: the cost in a unit that divides every term, and below it the tie-break.
"""

import heapq
import math
from collections import defaultdict
from decimal import Context, Decimal
from fractions import Fraction
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from cavroute.base.arrays import Ints
from cavroute.solvers.flow.precision import WRITTEN, too_large
from cavroute.solvers.flow.problem import Prices, Problem

TIE_BITS = 64  # more than the tie-breaks of any cycle add up to
PLACES = 50  # the digits to which a fractional power is taken
MOST_DIGITS = 700  # a power of more digits overflows a float, whatever its weight


def solve(
    problem: Problem, links: NDArray[np.intp], flow: Ints, potential: Prices
) -> tuple[Ints, bool]:
    """The best flow that differs from `flow` on `links` alone, and the certificate's verdict."""
    solver = _Solver(problem, links, flow, potential)
    for bits in reversed(range(problem.most.bit_length())):
        solver.settle_links(1 << bits)
        solver.balance_nodes(1 << bits, 1)
        solver.balance_nodes(1 << bits, -1)
    best = flow.copy()
    best[links] = solver.flow
    return best, solver.certify()


class TruePrices:
    """The slopes of some links, which are numbered in the order given."""

    def __init__(self, problem: Problem, links: NDArray[np.intp]) -> None:
        self.most, self.selfish, self.links = problem.most, problem.selfish, links.tolist()
        self.allowed, self.table = problem.allowed[links].tolist(), problem.table
        terms = problem.links[links]
        amounts = [terms["linear"], terms["weight"], terms["penalty"].real]
        if not np.isfinite(amounts).all():
            raise too_large()
        sizes = [*amounts, abs(self.table[links[links < len(self.table)]])]
        lightest = min(size.min(initial=1, where=size > 0) for size in sizes)
        self.denominator = 10 ** (WRITTEN - math.floor(math.log10(lightest)))
        self.denominator <<= 53 - math.frexp(lightest)[1]
        self.one = 10**PLACES if (terms["power"] % 1).any() else 1  # powers count in this
        self.per_cost = self.denominator * self.one << TIE_BITS
        self._known: dict[float, int] = {}
        self.linear = [
            self._whole(linear) * self.one + int(priority)
            for linear, priority in terms[["linear", "priority"]].tolist()
        ]
        self.penalty = [
            self._whole(penalty.real) * self.one + int(penalty.imag)
            for penalty in terms["penalty"].tolist()
        ]
        self.weight = [self._whole(weight) for weight in terms["weight"].tolist()]
        self.power, self.base = terms["power"].tolist(), terms["base"].tolist()

    def slope(self, link: int, flow: int) -> int | None:
        """The price of raising the flow by one, or None if either flow is beyond a limit."""
        load = flow if flow >= 0 else -flow - 1
        if load >= self.most or not self.allowed[link][flow < 0]:
            return None
        price = self.linear[link]
        if weight := self.weight[link]:
            price += weight * _power_step(load, self.power[link], self.one, self.selfish)
        if flow < 0:
            price = -price
        if self.links[link] < len(self.table):
            entry = float(self.table[self.links[link], self.most + flow])
            if math.isinf(entry):
                return None
            price += self._whole(entry) * self.one
        return price + (self.penalty[link] if flow >= self.base[link] else -self.penalty[link])

    def _whole(self, amount: float) -> int:
        """An amount as the decimal that was written, if there is one, and else as it is stored."""
        if amount not in self._known:
            written = f"{amount:.{WRITTEN}g}"
            meant = Fraction(written if float(written) == amount else amount)
            self._known[amount] = int(meant * self.denominator) << TIE_BITS
        return self._known[amount]


@lru_cache(maxsize=1 << 16)
def _power_step(load: int, power: float, one: int, selfish: bool) -> int:
    if power * math.log10(load + 1) > MOST_DIGITS:
        return 10 ** (MOST_DIGITS + 1) * one
    if selfish:
        return _power(load + 1, power, one) // (load + 1)
    return _power(load + 1, power, one) - _power(load, power, one)


@lru_cache(maxsize=1 << 16)
def _power(load: int, power: float, one: int) -> int:
    if power.is_integer():
        return load ** int(power) * one
    digits = Context(prec=PLACES)
    return int(digits.multiply(digits.power(load, Decimal(repr(power))), one))


class _Solver:
    """Arc 2·link runs with its link, and arc 2·link + 1 against it."""

    def __init__(
        self, problem: Problem, links: NDArray[np.intp], flow: Ints, potential: Prices
    ) -> None:
        self.prices, self.flow = TruePrices(problem, links), flow[links].tolist()
        ends = np.column_stack([problem.links["tail"][links], problem.links["head"][links]])
        self.origin: list[int] = ends.ravel().tolist()
        self.exits: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for arc, node in enumerate(self.origin):
            self.exits[node].append((arc, self.origin[arc ^ 1]))
        self.sinks = {node for node in self.exits if problem.sink[node]}
        self.excess = dict.fromkeys(self.exits, 0)
        per_unit = int(self.prices.per_cost / Fraction(problem.scale))
        self.potential = {node: int(potential[node].real) * per_unit for node in self.exits}
        self.fares: list[int | None] = [None] * len(self.origin)

    def settle_links(self, step: int) -> None:
        """Move platoons until no link gains from another, whatever that does to the nodes."""
        for link in range(len(self.flow)):
            self._reprice(link, step)
            for arc in (2 * link, 2 * link + 1):
                while self._gains(arc):
                    self._move(arc, step)

    def balance_nodes(self, step: int, sign: int) -> None:
        """Send off all spare platoons or, if `sign` is −1, fetch all missing ones."""
        for node in self.exits.keys() - self.sinks:
            while sign * self.excess[node] >= step and (path := self._search(node, step, sign)):
                for arc in path:
                    self._move(arc, step)

    def certify(self) -> bool:
        for link in range(len(self.flow)):
            self._reprice(link, 1)
        conserves = not any(self.excess[node] for node in self.exits.keys() - self.sinks)
        return conserves and not any(map(self._gains, range(len(self.fares))))

    def _search(self, start: int, step: int, sign: int) -> list[int]:
        """The arcs of a shortest path to the nearest node that can help, which is made level."""
        potential, fares, backwards = self.potential, self.fares, sign < 0
        heap, offers, sure, via = [(0, start)], {start: 0}, {}, {}
        while heap:
            here, node = heapq.heappop(heap)
            if node in sure:
                continue
            sure[node] = here
            if node in self.sinks or sign * self.excess[node] <= -step:
                break
            here -= sign * potential[node]
            for arc, to in self.exits[node]:
                if to not in sure and (fare := fares[arc ^ backwards]) is not None:
                    offer = (
                        here + fare - potential[to] if backwards else here + fare + potential[to]
                    )
                    if to not in offers or offer < offers[to]:
                        offers[to], via[to] = offer, arc
                        heapq.heappush(heap, (offer, to))
        else:
            return []
        for nearer, distance in sure.items():
            potential[nearer] += sign * (here - distance)
        path = []
        while node != start:
            path.append(via[node] ^ backwards)
            node = self.origin[via[node]]
        return path

    def _gains(self, arc: int) -> bool:
        drop = self.potential[self.origin[arc]] - self.potential[self.origin[arc ^ 1]]
        return (fare := self.fares[arc]) is not None and fare < drop

    def _move(self, arc: int, step: int) -> None:
        self.flow[arc >> 1] += -step if arc & 1 else step
        self.excess[self.origin[arc]] -= step
        self.excess[self.origin[arc ^ 1]] += step
        self._reprice(arc >> 1, step)

    def _reprice(self, link: int, step: int) -> None:
        """Price a platoon more and a platoon fewer, each by its middle vehicle if its last fits."""
        slope, flow = self.prices.slope, self.flow[link]
        more, fewer = slope(link, flow + step - 1), slope(link, flow - step)
        if step > 1 and more is not None:
            more = slope(link, flow + step // 2)
        if step > 1 and fewer is not None:
            fewer = slope(link, flow - step // 2)
        self.fares[2 * link], self.fares[2 * link + 1] = more, None if fewer is None else -fewer
