"""Where vehicles start, and where they were measured."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping
from os import PathLike

import numpy as np
from numpy.typing import NDArray

from cavroute.base.errors import InputError
from cavroute.formats import tntp
from cavroute.formats.parsing.fields import Fields
from cavroute.formats.parsing.sheets import read_table
from cavroute.formats.parsing.source import Source, counted
from cavroute.formats.parsing.table import Table
from cavroute.model.demand import MAX_VEHICLES
from cavroute.model.network import Network


def read_demand(
    path: str | PathLike[str],
    network: Network,
    destinations: Iterable[Hashable],
    *,
    columns: Mapping[str, str] | None = None,
) -> dict[Hashable, int]:
    """Vehicles by origin, from a table of `node,vehicles` or from a TNTP trips file.

    Where the file names destinations, only trips to the given ones count, and they are rounded
    to whole vehicles with their total kept. `columns` gives fields their headings.
    """
    source = Source(path)
    if tntp.recognises(source):
        file = tntp.read_matrix(source)
        assert file.lines is not None
        cells = {
            "node": [file.names[place] for place in file.origin.tolist()],
            "destination": [file.names[place] for place in file.destination.tolist()],
            "vehicles": [repr(amount) for amount in file.amount.tolist()],
        }
        table = Table(source, file.lines.tolist(), cells)
    else:
        table = read_table(source, Fields(("node", "vehicles"), ("destination",), columns or {}))
    table.note_unused()
    origins = table.names("node")
    if table.has("destination"):
        vehicles = _trips_to(table, [str(name) for name in destinations])
    else:
        vehicles = table.whole_numbers("vehicles", MAX_VEHICLES).astype(float)
        table.convert("node", network.position)
        if repeated := [name for name, rows in Counter(origins).items() if rows > 1]:
            source.note(f"rows for the same node, such as {repeated[0]!r}, are added up")
    if vehicles.sum() > MAX_VEHICLES:
        raise source.error(f"it has {vehicles.sum():,.0f} vehicles; the limit is {MAX_VEHICLES:,}")

    by_node = np.zeros(len(network.nodes))
    for row in vehicles.nonzero()[0]:
        try:
            by_node[network.position(origins[row])] += vehicles[row]
        except InputError as error:
            raise table.error(row, str(error)) from None
    whole = _round_keeping_total(by_node)
    if rounded := int(np.count_nonzero(np.abs(whole - by_node) > 1e-9)):
        total = f"{by_node.sum():,.2f} trips become {counted(int(whole.sum()), 'vehicle')}"
        source.note(f"the trips of {counted(rounded, 'origin')} are rounded: {total}")
    if not whole.any():
        raise source.error("it has no vehicles bound for the destinations")
    return {network.nodes[node]: int(whole[node]) for node in whole.nonzero()[0]}


def _trips_to(table: Table, destinations: list[str]) -> NDArray[np.float64]:
    trips = table.numbers("vehicles")
    chosen = np.isin(table.names("destination"), destinations)
    if others := trips[~chosen].sum():
        table.source.note(f"{others:,.0f} trips to other destinations are not routed")
    if len(set(destinations)) > 1:
        table.source.note("a trip to one of the destinations may end at any of them")
    return trips * chosen


def _round_keeping_total(amounts: NDArray[np.float64]) -> NDArray[np.int64]:
    """Round down, then give what is left of the rounded total to the largest remainders."""
    whole = np.floor(amounts).astype(np.int64)
    left = int(amounts.sum() + 0.5) - whole.sum()
    whole[np.argsort(whole - amounts, kind="stable")[:left]] += 1
    return whole


def read_flows(
    path: str | PathLike[str], network: Network, *, columns: Mapping[str, str] | None = None
) -> NDArray[np.int64]:
    """Vehicles on each link, from a table of `from,to,flow`, for `cavroute.measured`.

    Parallel links need an `id` column, or else a row each in the network's order. A link
    without a row carries nothing. `columns` gives fields their headings.
    """
    table = read_table(Source(path), Fields(("from", "to", "flow"), ("id",), columns or {}))
    table.note_unused()
    amounts = table.whole_numbers("flow", MAX_VEHICLES, signed=True)
    for end in ("from", "to"):
        table.names(end)
    tail, head = (table.convert(end, network.position) for end in ("from", "to"))
    ends = list(zip(tail.tolist(), head.tolist(), strict=True))
    links = _by_id(table, network, ends) if table.has("id") else _by_ends(table, network, ends)

    first_row: dict[tuple[int, int], int] = {}
    signed = np.where(network.tail[links] == tail, amounts, -amounts)
    for row, link in enumerate(links.tolist()):
        if (earlier := first_row.setdefault((link, tail[row]), row)) != row:
            cause = f"already has a flow, on line {table.lines[earlier]}"
            raise table.error(row, f"{network.describe(link)} {cause}")
        if signed[row] < 0 and network.oneway[link]:
            raise table.error(row, f"the flow runs against one-way {network.describe(link)}")
    flow = np.zeros(len(network.tail), dtype=np.int64)
    np.add.at(flow, links, signed)
    opposed = np.isin(links, np.intersect1d(links[signed > 0], links[signed < 0]))
    table.note(opposed & (signed > 0), "only the net flow counts on {} used in both directions")
    if unlisted := len(flow) - len(set(links.tolist())):
        table.source.note(f"no flow is assumed on {counted(unlisted, 'link')} with no row")
    return flow


def _by_id(table: Table, network: Network, ends: list[tuple[int, int]]) -> NDArray[np.intp]:
    table.names("id")
    links = table.convert("id", network.link)
    for row, link in enumerate(links):
        if {network.tail[link], network.head[link]} != set(ends[row]):
            raise table.error(row, f"{network.describe(link)} does not join this row's nodes")
    return links


def _by_ends(table: Table, network: Network, ends: list[tuple[int, int]]) -> NDArray[np.intp]:
    joining = defaultdict(list)
    for link, pair in enumerate(zip(network.tail.tolist(), network.head.tolist(), strict=True)):
        joining[pair].append(link)
    rows, seen = Counter(ends), Counter[tuple[int, int]]()
    links = []
    for row, (u, v) in enumerate(ends):
        candidates = joining[u, v] or joining[v, u]
        between = f"{network.nodes[u]!r} and {network.nodes[v]!r}"
        if not candidates:
            raise table.error(row, f"no link joins {between}")
        if len(candidates) > rows[u, v]:
            ids = ", ".join(str(network.ids[link]) for link in candidates)
            raise table.error(row, f"links {ids} all join {between}; say which in a column 'id'")
        links.append(candidates[seen[u, v] % len(candidates)])
        seen[u, v] += 1
    return np.array(links)
