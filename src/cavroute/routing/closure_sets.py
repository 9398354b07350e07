"""Lists of closures: every set of so many links or roads, or the scenarios that a user names."""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain, combinations
from typing import NamedTuple

from cavroute.base.errors import InputError
from cavroute.model.network import Network

Road = tuple[int, ...]  # the positions of the links that close together


class Closure(NamedTuple):
    """Roads that close at once. With `shares`, each keeps that share of its capacity."""

    roads: tuple[Road, ...]
    shares: tuple[float, ...] = ()
    name: str = ""

    @property
    def links(self) -> list[int]:
        return list(chain.from_iterable(self.roads))


def links(network: Network) -> list[Road]:
    """Each link by itself."""
    return [(link,) for link in range(len(network.tail))]


def roads(network: Network) -> list[Road]:
    """Each two-way link, and each one-way link together with its opposite, if it has one.

    Among parallel links, opposites of equal length are paired first.
    """
    found: list[Road] = [(link,) for link in (~network.oneway).nonzero()[0].tolist()]
    tail, head = network.tail.tolist(), network.head.tolist()
    single = network.oneway.nonzero()[0].tolist()
    for likeness in (network.length.tolist(), [0.0] * len(tail)):
        waiting: dict[tuple[int, int, float], list[int]] = defaultdict(list)
        for link in single:
            opposites = waiting[head[link], tail[link], likeness[link]]
            if opposites and tail[link] != head[link]:
                found.append((opposites.pop(0), link))
            else:
                waiting[tail[link], head[link], likeness[link]].append(link)
        single = sorted(chain.from_iterable(waiting.values()))
    return sorted(found + [(link,) for link in single])


class EverySet(Sequence[Closure]):
    """Every set of `together` links or roads, in lexical order. None is made until it is used."""

    def __init__(self, network: Network, together: int = 1, by_road: bool = False) -> None:
        self.roads = roads(network) if by_road else links(network)
        self.together, self.unit = together, "road" if by_road else "link"
        if together > max(len(self.roads), 1):
            raise InputError(
                f"{together} {self.unit}s cannot close together: there are {len(self.roads):,}"
            )
        self.size = math.comb(len(self.roads), together)  # unlike len(), it cannot overflow

    def __str__(self) -> str:
        size = f"{self.size:,}" if self.size < 10**15 else f"over 10^{int(math.log10(self.size))}"
        if self.together == 1:
            return f"{size} {self.unit}s"
        return f"{size} sets of {self.together} {self.unit}s"

    def __len__(self) -> int:
        return self.size

    def __iter__(self) -> Iterator[Closure]:
        return map(Closure, combinations(self.roads, self.together))

    def __getitem__(self, index: int) -> Closure:  # type: ignore[override]
        """Counted from the end, a set's number is a sum of binomials, one for each member."""
        later, count, chosen = self.size - 1 - range(self.size)[index], len(self.roads), []
        for left in range(self.together, 0, -1):
            after = bisect_right(range(count), later, key=lambda n: math.comb(n, left)) - 1
            chosen.append(self.roads[count - 1 - after])
            later -= math.comb(after, left)
        return Closure(tuple(chosen))


def label(network: Network, closure: Closure) -> str:
    """A closure as people name it: 'a - b' for a road, and 'a > b' for one direction."""

    def of_road(road: Road) -> str:
        link = road[0]
        mark = ">" if len(road) == 1 and network.oneway[link] else "-"
        return f"{network.nodes[network.tail[link]]} {mark} {network.nodes[network.head[link]]}"

    return closure.name or " + ".join(map(of_road, closure.roads))
