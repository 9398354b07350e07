"""Assigning a trip matrix, and assigning it again when links close."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from cavroute.base.arrays import Flags, Floats
from cavroute.base.cores import usable_cores
from cavroute.model.costs import Cost
from cavroute.model.network import Network
from cavroute.model.solution import Setting, Solution
from cavroute.model.trips import Trips
from cavroute.routing.matrix.arcs import Restart, arcs_of
from cavroute.solvers.assignment.blocks import split_trips, threads
from cavroute.solvers.assignment.solve import Assignment, first_prices, solve

QUIET_SECONDS = 1  # a shorter run shows no progress


def assign(
    network: Network,
    trips: Trips,
    cost: Cost,
    *,
    selfish: bool,
    gap: float,
    workers: int | None = None,
    progress: bool = False,
) -> Solution:
    """The user equilibrium if `selfish`, and otherwise the system optimum, to a relative gap."""
    arcs, closed = arcs_of(network, cost), network.barred
    costs = arcs.costs(closed, selfish=selfish)
    with threads(workers or usable_cores()) as each, _shown(progress, selfish, gap) as report:
        pairs, price = (trips.origin, trips.destination), first_prices(costs, trips.amount)
        blocks = split_trips(arcs.graph, price, pairs, trips.amount, each)
        assignment = solve(arcs.graph, costs, blocks, gap, None, each, report)
    restart = Restart(arcs, blocks, assignment)
    return _solution(Setting(network, cost, trips), restart, closed, None, selfish, gap)


def divert(
    before: Solution,
    closed: Flags,
    share: Floats | None,
    *,
    selfish: bool,
    gap: float,
    workers: int | None = None,
    progress: bool = False,
) -> Solution:
    """Assign again from the routes of `before`, whichever regime they come from.

    `closed` flags all links that are closed, and `share` is what is left of each link's capacity.
    """
    arcs, blocks, start = before.restart
    costs = arcs.reduced(share).costs(closed, selfish=selfish)
    with threads(workers or usable_cores()) as each, _shown(progress, selfish, gap) as report:
        assignment = solve(arcs.graph, costs, blocks, gap, start, each, report)
    restart = Restart(arcs, blocks, assignment)
    return _solution(before.setting, restart, closed, share, selfish, gap)


def harm(
    before: Solution, closed: Flags, share: Floats | None, gap: float
) -> tuple[float, float, float]:
    """The total cost, the stranded trips and the gap of `divert`, in the regime of `before`.

    It runs on the calling thread and changes nothing, so any number of threads may call it.
    """
    arcs, blocks, start = before.restart
    arcs = arcs.reduced(share)
    costs = arcs.costs(closed, selfish=before.objective == "selfish")
    after = solve(arcs.graph, costs, blocks, gap, start)
    stranded = float(before.demand.amount[_cut_off(after)].sum())
    return arcs.total_cost(after.flow), stranded, after.gap


def _cut_off(assignment: Assignment) -> Flags:
    """The pairs that have no route."""
    flags = [routes.first[1:] == routes.first[:-1] for routes in assignment.routes]
    return np.concatenate([np.zeros(0, bool), *flags])


def _solution(
    setting: Setting,
    restart: Restart,
    closed: Flags,
    share: Floats | None,
    selfish: bool,
    gap: float,
) -> Solution:
    arcs, _, assignment = restart
    trips, nodes, cut_off = setting.demand, setting.network.nodes, _cut_off(assignment)
    assert isinstance(trips, Trips)
    columns = (part[cut_off].tolist() for part in (trips.origin, trips.destination, trips.amount))
    directions = arcs.by_link(assignment.flow)
    return Solution(
        setting,
        directions.sum(axis=1),
        closed.copy(),
        total_cost=arcs.reduced(share).total_cost(assignment.flow),
        stranded={(nodes[u], nodes[v]): amount for u, v, amount in zip(*columns, strict=True)},
        certified=assignment.gap <= gap,
        restart=restart,
        objective="selfish" if selfish else "cost",
        share=None if share is None else share.copy(),
        gap=assignment.gap,
        gap_asked=gap,
        directions=directions,
    )


@contextmanager
def _shown(progress: bool, selfish: bool, gap: float) -> Iterator[Callable[[float], None]]:
    """A function that shows the gap of each round."""
    if not progress:
        yield lambda reached: None
        return
    from tqdm import tqdm

    regime = "user equilibrium" if selfish else "system optimum"
    layout = f"{regime}: round {{n}}{{postfix}} [{{elapsed}}]"
    with tqdm(bar_format=layout, delay=QUIET_SECONDS, miniters=1) as line:

        def report(reached: float) -> None:
            line.set_postfix_str(f"gap {reached:.1e}, going to {gap:g}", refresh=False)
            line.update()

        yield report
