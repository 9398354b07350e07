"""The paper's random instances.

A realization depends on the seed, the instance and its index alone. Its draws are all ranks of
uniform numbers from PCG64, a stream that NumPy keeps the same from version to version.
"""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from cavroute.model.network import Network
from cavroute.solvers.flow.topology import hops_from, removable_links


class Instance(NamedTuple):
    """The parameters that fix an intact network and its traffic."""

    topology: str
    nodes: int
    destinations: int
    k: int
    vehicles: int

    @classmethod
    def of(cls, experiment: object) -> "Instance":
        return cls(*(getattr(experiment, name) for name in cls._fields))

    @property
    def key(self) -> tuple[int, ...]:
        """What sets this instance's random streams apart from those of others."""
        return (*self.topology.encode(), *self[1:])


@dataclass(frozen=True)
class Realization:
    network: Network
    demand: dict[Hashable, int]
    destinations: list[int]
    closing_order: NDArray[np.intp]

    def broken_links(self, count: int, distance: int | None = None) -> NDArray[np.intp]:
        """The first `count` links to break, at `distance` if given; fewer if no more can."""
        order = self.closing_order
        if distance is not None:
            order = order[self.link_distances[order] == distance]
        return self.removable(order, count)

    def removable(self, order: NDArray[np.intp], count: int) -> NDArray[np.intp]:
        """The first `count` links of an order, skipping those whose loss would split the graph."""
        network = self.network
        return removable_links(len(network.nodes), network.tail, network.head, order, count)

    def links_at(self, distance: int | None) -> NDArray[np.intp]:
        if distance is None:
            return np.arange(len(self.closing_order))
        return np.flatnonzero(self.link_distances == distance)

    @cached_property
    def link_distances(self) -> NDArray[np.int32]:
        """The paper's d: one more than the hops from a link's nearer end to a destination."""
        network = self.network
        starts = np.array(self.destinations)
        hops = hops_from(len(network.nodes), network.tail, network.head, starts)
        return 1 + np.minimum(hops[network.tail], hops[network.head])


def regular_links(instance: Instance, random: np.random.Generator) -> NDArray[np.int64]:
    while True:
        graph = nx.random_regular_graph(instance.k, instance.nodes, int(random.random() * 2**53))
        links = np.array(sorted(map(sorted, graph.edges)))
        tail, head = np.ascontiguousarray(links.T, np.int32)
        if hops_from(instance.nodes, tail, head, np.zeros(1, np.int64)).min() >= 0:
            return links


def lattice_links(instance: Instance, random: np.random.Generator) -> NDArray[np.int64]:
    side = math.isqrt(instance.nodes)
    grid = np.arange(instance.nodes).reshape(side, side)
    pairs = [np.stack([grid, np.roll(grid, -1, axis)], axis=-1) for axis in (0, 1)]
    return np.concatenate(pairs).reshape(-1, 2)


GENERATORS = {"regular": regular_links, "lattice": lattice_links}


def realize(instance: Instance, seed: int, index: int) -> Realization:
    """Realization number `index` of an instance."""
    random = stream(seed, *instance.key, index)
    links = GENERATORS[instance.topology](instance, random)
    destinations = shuffled(instance.nodes, random)[: instance.destinations].tolist()
    network = Network(range(instance.nodes), *links.T, priority=random.random(len(links)))
    free = np.delete(np.arange(instance.nodes), destinations)
    demand = dict.fromkeys(free[shuffled(len(free), random)[: instance.vehicles]].tolist(), 1)
    return Realization(network, demand, destinations, shuffled(len(links), random))


def stream(seed: int, *key: int) -> np.random.Generator:
    return np.random.Generator(np.random.PCG64(np.random.SeedSequence(seed, spawn_key=key)))


def shuffled(count: int, random: np.random.Generator) -> NDArray[np.intp]:
    return random.random(count).argsort(kind="stable")
