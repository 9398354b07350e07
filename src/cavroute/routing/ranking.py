"""Which closure would hurt most."""

from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING

import numpy as np
from tqdm import tqdm

from cavroute.base.cores import usable_cores
from cavroute.model.solution import Solution
from cavroute.routing.vehicles.diversion import divert

if TYPE_CHECKING:
    import pandas as pd

CHUNK = 32  # closures handed to a thread at a time


def rank_links(
    before: Solution, *, workers: int | None = None, progress: bool = False
) -> "pd.DataFrame":
    """Close each link in turn and divert at least cost, exactly.

    The rows, `link, from, to, cost_after, stranded`, come worst first: by the vehicles stranded,
    then by the cost of the others. The index is the link's position. `workers` threads share the
    closures; by default there is one for each core.
    """
    import pandas as pd

    network = before.network
    optimum = divert(before, before.closed, "cost", "exact")
    # Closing a link that nobody uses changes nothing: the same potentials certify the same flow.
    cost = np.full(len(optimum.flow), optimum.total_cost)
    stranded = np.full(len(optimum.flow), sum(optimum.stranded.values()))
    (used,) = optimum.flow.nonzero()

    def close_each(links: np.ndarray) -> int:
        for link in links:
            closed = before.closed.copy()
            closed[link] = True
            after = divert(optimum, closed, "cost", "exact")
            cost[link], stranded[link] = after.total_cost, sum(after.stranded.values())
        return len(links)

    chunks = [used[start : start + CHUNK] for start in range(0, len(used), CHUNK)]
    with (
        ThreadPoolExecutor(workers or usable_cores()) as threads,
        tqdm(total=len(used), unit="closure", disable=not progress) as bar,
    ):
        for done in threads.map(close_each, chunks):
            bar.update(done)

    table = pd.DataFrame(
        {
            "link": list(network.ids),
            "from": [network.nodes[node] for node in network.tail.tolist()],
            "to": [network.nodes[node] for node in network.head.tolist()],
            "cost_after": cost,
            "stranded": stranded,
        }
    )
    return table.iloc[np.lexsort((-cost, -stranded))]
