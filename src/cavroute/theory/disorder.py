"""The random surroundings of a population's members: neighbours, origins, closures, priorities.

The intact population and every broken one meet the same disorder, which is what makes their
members pairs (E, Ẽ). Counts are fixed wherever drawing them would only add noise.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cavroute.theory.ensemble import Ensemble

GOLDEN = (5**0.5 - 1) / 2
ABSENT = -1.0  # the strength of a link that a node of less than the largest degree does not have


class Nodes(NamedTuple):
    """Nodes that are not destinations, with their links. The axes are [sweep, link, node].

    Node n's neighbour on link j is member n + shift[j], wrapping round, unless it is a
    destination. So each member is used once on each link, and neighbours lie side by side in
    memory.
    """

    origin: NDArray[np.bool_]  # [sweep, node]
    shift: NDArray[np.int64]  # [sweep, link]
    to_destination: NDArray[np.bool_]
    bias: NDArray[np.float32]  # ε·p
    strength: NDArray[np.float32]  # a link is broken if this is below the share of broken links


class Links(NamedTuple):
    """Links whose flow is read. Link n joins members n and n + shift."""

    shift: NDArray[np.int64]  # [sweep]
    bias: NDArray[np.float32]  # [sweep, link]


class Disorder(NamedTuple):
    """All that is drawn for one block of sweeps."""

    cavities: Nodes  # nodes less one link, which send the next messages
    links: Links
    whole_nodes: Nodes  # for the node term of the cost, in the block's last sweep


def draw_block(
    ensemble: Ensemble, size: int, sweeps: int, seed: int, index: int, block: int
) -> Disorder:
    """The disorder of one block, which depends on no other block having been drawn."""
    rng = np.random.default_rng([seed, index, block])
    return Disorder(
        _draw_nodes(ensemble, ensemble.further_links, (sweeps, size), rng),
        Links(rng.integers(1, size, sweeps), _biases(ensemble, (sweeps, size), rng)),
        _draw_nodes(ensemble, ensemble.node_degrees, (1, size), rng),
    )


def _draw_nodes(
    ensemble: Ensemble,
    link_counts: NDArray[np.float64],
    sweeps_and_size: tuple[int, int],
    rng: np.random.Generator,
) -> Nodes:
    sweeps, size = sweeps_and_size
    links = len(link_counts) - 1
    shape = (sweeps, links, size)
    origin = _evenly_spread(sweeps, size, rng) < ensemble.rho / (1 - ensemble.destinations)
    shift = np.array([rng.choice(size, links, replace=False) for _ in range(sweeps)])

    to_destination = np.zeros(shape, bool)
    totals = np.floor(ensemble.destinations * links * size * np.arange(sweeps + 1) + rng.random())
    for sweep, count in zip(to_destination, np.diff(totals).astype(int), strict=True):
        sweep.flat[rng.choice(sweep.size, count, replace=False)] = True

    # Closures beside a destination are rare and costly. The golden sequence spaces them evenly,
    # whatever the share of broken links.
    strength = rng.random(shape, np.float32)
    strength[to_destination] = (rng.random() + GOLDEN * np.arange(totals[-1])) % 1

    if link_counts[-1] < 1:
        present = np.searchsorted(np.cumsum(link_counts)[:-1], _evenly_spread(sweeps, size, rng))
        strength[np.arange(links)[:, None] >= present[:, None, :]] = ABSENT
    return Nodes(origin, shift, to_destination, _biases(ensemble, shape, rng), strength)


def _evenly_spread(sweeps: int, size: int, rng: np.random.Generator) -> NDArray[np.float64]:
    """For each sweep, uniform numbers of which one falls in each interval of width 1/size."""
    return (rng.permutation(size) + size * rng.random((sweeps, 1))) % size / size


def _biases(
    ensemble: Ensemble, shape: tuple[int, ...], rng: np.random.Generator
) -> NDArray[np.float32]:
    return np.float32(ensemble.bias) * rng.random(shape, np.float32)
