"""Positions for the nodes of a small random graph, so that routes on it can be followed by eye."""

import networkx as nx
import numpy as np

from cavroute.base.arrays import Floats
from cavroute.model.network import Network
from cavroute.study.experiments.instances import stream

CLEARANCE = 0.1  # in a layout about 2 wide
ROUNDS, TRIES = 12, 24  # in each round, every node moves to the best of this many places


def clear_layout(network: Network) -> Floats:
    """A layout in which nodes keep away from each other, and from links that are not theirs."""
    graph = nx.empty_graph(len(network.nodes))
    graph.add_edges_from(zip(network.tail.tolist(), network.head.tolist(), strict=True))
    points = np.array(list(nx.kamada_kawai_layout(graph).values())) @ [1, 1j]  # as x + iy
    random = stream(0)
    for node in list(graph) * ROUNDS:
        nudges = (random.random((TRIES, 2)) - 0.5) @ [1, 1j] * 4 * CLEARANCE
        places = points[node] + np.append(0, nudges)[:, None]
        foreign = (network.tail != node) & (network.head != node)
        clutter = _crowding(places, points[network.tail[foreign]], points[network.head[foreign]])
        for neighbour in graph[node]:
            clutter += _crowding(np.delete(points, [node, neighbour]), places, points[neighbour])
            clutter += abs(places[:, 0] - points[neighbour]) ** 2
        points[node] = places[clutter.argmin(), 0]
    return np.column_stack([points.real, points.imag])


def _crowding(points: np.ndarray, starts: np.ndarray, ends: np.ndarray) -> Floats:
    """A penalty for points that lie near segments, summed along the last axis."""
    offsets, spans = points - starts, ends - starts
    gaps = abs(offsets - (offsets / spans).real.clip(0, 1) * spans)
    return ((CLEARANCE / gaps) ** 4).sum(axis=-1)
