"""What is measured on one pair of networks, intact and broken, and the record that it leaves."""

import numpy as np
from numpy.typing import NDArray

from cavroute.base.jit import inner
from cavroute.theory.ensemble import Ensemble
from cavroute.theory.messages import Reading
from cavroute.theory.sweeps import BETWEEN_NODES, INTO_DESTINATION


class Tally:
    """The counts of (I, I′), and for each block the few means that show whether they drift."""

    def __init__(self, ensemble: Ensemble, broken: float) -> None:
        self.ensemble, self.broken = ensemble, broken
        self.counts = np.zeros((2, 1, 1), np.int64)  # [kind of link, I, W′ + I′], with I ≥ 0
        self.inflow: list[tuple[float, float]] = []
        self.cost_from_terms: list[tuple[float, float]] = []
        self.path_change: list[float] = []

    def add(self, before: Reading, after: Reading) -> None:
        _, rows, columns = self.counts.shape
        taller, wider = before.window + 1 - rows, after.window - columns // 2
        if taller or wider:
            self.counts = np.pad(self.counts, ((0, 0), (0, taller), (wider, wider)))
        self.path_change.append(_count(before.flows, after.flows, self.counts))
        self.inflow.append((before.inflow, after.inflow))
        self.cost_from_terms.append((before.cost_from_terms, after.cost_from_terms))

    def joint(self) -> tuple[NDArray[np.int32], NDArray[np.float64]]:
        """The pairs (I, I′) that occur, and the share of all links that carries each.

        Whether the link itself is broken, and whether its ends are destinations, is not sampled:
        each case enters with its exact probability.
        """
        share, still = self.ensemble.destinations, self.counts.shape[2] // 2
        samples = self.counts[BETWEEN_NODES].sum()
        joint = (1 - share) ** 2 / samples * self.counts[BETWEEN_NODES]
        joint += 2 * share * (1 - share) / samples * self.counts[INTO_DESTINATION]
        joint[0, still] += share**2
        closed = self.broken * joint.sum(axis=1)
        joint *= 1 - self.broken
        joint[:, still] += closed
        return (np.argwhere(joint) - [0, still]).astype(np.int32), joint[joint > 0]


@inner
def _count(before: NDArray[np.int32], after: NDArray[np.int32], counts: NDArray[np.int64]) -> float:
    """Count each link in the direction of I, or else of I′. Return ⟨|I′ − I|⟩ between nodes."""
    sweeps, kinds, size = before.shape
    still, change = counts.shape[2] // 2, 0
    for sweep in range(sweeps):
        for kind in range(kinds):
            for link in range(size):
                old, new = before[sweep, kind, link], after[sweep, kind, link]
                direction = 1 - 2 * ((old < 0) | ((old == 0) & (new < 0)))
                counts[kind, direction * old, still + direction * new] += 1
                change += abs(new - old) * (kind == BETWEEN_NODES)
    return change / (sweeps * size)
