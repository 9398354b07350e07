"""Which closure would hurt most."""

from collections.abc import Hashable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from cavroute.base.checks import flag, whole
from cavroute.base.errors import InputError
from cavroute.model.network import Network
from cavroute.model.solution import Solution
from cavroute.routing import arguments
from cavroute.routing.closure_sets import Closure, EverySet, label
from cavroute.routing.harm import Harm, Outcome

if TYPE_CHECKING:
    import pandas as pd

MOST_SETS = 1_000_000  # on one machine, where an interruption loses them all
STUDY = "The study's `ranking` target shares them among MPI ranks, and resumes if it is stopped."

# A closure helps only if it lowers the total by this many relative gaps. Less may be the error
# of the two equilibria, which on Anaheim reaches 300 of them.
GAPS_OF_DOUBT = 1000
ROUNDING = 1e-12


def rank_links(
    before: Solution,
    *,
    workers: int | None = None,
    progress: bool = False,
    roads: bool = False,
    together: int = 1,
    scenarios: Mapping[Hashable, Any] | None = None,
    objective: str | None = None,
    gap: float | None = None,
) -> "pd.DataFrame":
    """Close each link in turn, and divert in the regime of `before` or that of `objective`.

    With `roads`, both directions close together, and with `together`, every set of so many.
    `scenarios` gives the sets by name instead: each a list of node pairs to close, or a mapping
    {pair: share of capacity left}.

    The rows come worst first: by the vehicles stranded, then by the cost of the others. The index
    is the position of the link, or of the set. `workers` threads share the closures; by default
    there is one for each core.
    """
    arguments.check_solution(before)
    closures = closures_for(before.network, roads, together, scenarios)
    if any(any(closure.shares) for closure in (closures if scenarios else ())):
        arguments.check_reducible(before.cost)
    harm = Harm(before, objective, gap)
    outcomes = harm.of_each(closures, workers, flag("progress", progress))
    return ranking_table(harm, closures, outcomes)


def closures_for(
    network: Network, roads: bool, together: int, scenarios: Mapping[Hashable, Any] | None
) -> Sequence[Closure]:
    roads, together = flag("roads", roads), whole("together", together, least=1)
    if scenarios is not None:
        if roads or together > 1:
            raise InputError("scenarios name their own roads, so roads and together do not apply")
        return arguments.scenarios_of(network, scenarios)
    every = EverySet(network, together, roads)
    if every.together > 1 and every.size > MOST_SETS:
        raise InputError(f"there are {every}, and the limit here is {MOST_SETS:,}. {STUDY}")
    return every


def ranking_table(
    harm: Harm, closures: Sequence[Closure], outcomes: Sequence[Outcome]
) -> "pd.DataFrame":
    """The columns of ranking.csv, worst first. `outcomes` go with `closures`, in their order."""
    import pandas as pd

    intact = harm.intact
    cost, stranded, gap, certified = np.array(outcomes, float).reshape(-1, 4).T
    # Sums of the same trips in another order differ in their last digits.
    cut_off = stranded - sum(intact.stranded.values()) > ROUNDING * stranded
    added = np.where(cut_off, np.nan, cost - intact.total_cost)
    doubt = max(GAPS_OF_DOUBT * (0 if intact.destinations else harm.gap), ROUNDING)
    members = [closure.links for closure in closures]
    flow, connector = intact.flow.tolist(), intact.network.connector.tolist()
    table = pd.DataFrame(
        _names(intact.network, closures)
        | {
            "cost_after": cost,
            "stranded": stranded.astype(np.int64) if intact.destinations else stranded,
            "flow": [flow[s[0]] if len(s) == 1 else sum(abs(flow[i]) for i in s) for s in members],
            "rank": 0,
            "added_cost": added,
            "added_percent": 100 * added / (intact.total_cost or np.nan),
            "connector": np.array([any(connector[link] for link in s) for s in members], bool),
            "helps": (added < -doubt * abs(intact.total_cost)) & (harm.objective == "selfish"),
            "fits": cost < np.inf,
            "certified": certified.astype(bool),
        }
        | ({} if intact.destinations else {"gap": gap})
    )
    return table.iloc[np.lexsort((-cost, -stranded))].assign(rank=range(1, len(table) + 1))


def _names(network: Network, closures: Sequence[Closure]) -> dict[str, list[Any]]:
    """A link or a road is named by its ends, and a set of several by a label."""
    ids, by_link = network.ids, isinstance(closures, EverySet) and closures.unit == "link"
    if isinstance(closures, EverySet) and closures.together == 1:
        first = [road[0] for road in closures.roads]
        return {
            "link": list(ids) if by_link else [_joined(network, road) for road in closures.roads],
            "from": [network.nodes[node] for node in network.tail[first].tolist()],
            "to": [network.nodes[node] for node in network.head[first].tolist()],
        }
    return {
        "scenario": [label(network, closure) for closure in closures],
        "link": [_joined(network, closure.links) for closure in closures],
    }


def _joined(network: Network, links: Sequence[int]) -> str:
    return " + ".join(str(network.ids[link]) for link in links)
