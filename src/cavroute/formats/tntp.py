"""TNTP, the format of the Transportation Networks for Research: links, nodes and trips."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from cavroute.formats.coordinates import Places, places_in
from cavroute.formats.roads import Roads
from cavroute.formats.source import Source, clean
from cavroute.formats.table import Table
from cavroute.model.network import BPR_B, BPR_POWER, MAX_LINKS

LINK_FIELDS = ("from", "to", "capacity", "length", "free_flow_time", "b", "power", "speed", "toll")
FULL_ROW = 10  # those fields and the link's type
DEFAULTS = {"capacity": np.inf, "length": 1, "free_flow_time": 0, "b": BPR_B, "power": BPR_POWER}

Lines = list[tuple[int, str]]


def recognises(source: Source) -> bool:
    tags = ("<number of ", "<end of metadata>")
    return source.suffix == ".tntp" or any(tag in source.start for tag in tags)


def read(source: Source, named: Mapping[str, str]) -> Roads:
    metadata, lines = _sections(source)
    if lines and lines[0][1].lower().startswith("origin"):
        raise source.error("these are trips, not links; give this file as the demand")
    links = _table(source, _below_heading(lines), LINK_FIELDS, least=5)
    for end in ("from", "to"):
        links.columns[end] = _node_names(links, end)
    promised = metadata.get("NUMBER OF LINKS", len(links))
    if promised != len(links):
        source.note(f"<NUMBER OF LINKS> is {promised:,.0f}, but the file holds {len(links):,}")

    values: dict[str, object] = {"oneway": True}
    for name, default in DEFAULTS.items():
        given = links.numbers(name, gaps=True, infinite=name in ("capacity", "free_flow_time"))
        values[name] = links.assume(given, default, f"{name} {default:g}")
    tolled = links.convert("toll", lambda cell: bool(re.match(r"[0.]*[1-9]", cell)))
    links.note(tolled, "the toll on {} is not part of the cost")

    nodes = sorted({*links.columns["from"], *links.columns["to"]}, key=int)
    if "FIRST THRU NODE" not in metadata:
        source.note("there is no <FIRST THRU NODE>, so trips may pass through every node")
    zones = {name for name in nodes if int(name) < metadata.get("FIRST THRU NODE", 0)}
    return Roads(links, values, nodes, zones, node_file=_node_file(source))


def _node_file(source: Source) -> Source | None:
    """The X_node.tntp that goes with X_net.tntp."""
    name, found = re.subn(r"_net(?=\.\w+$)", "_node", source.path.name, flags=re.IGNORECASE)
    return source.beside(name) if found else None


def read_places(source: Source) -> Places:
    nodes = _table(source, _below_heading(_sections(source)[1]), ("node", "x", "y"), least=3)
    nodes.columns["node"] = _node_names(nodes, "node")
    return places_in(nodes)


def read_trips(source: Source) -> Table:
    """A row of node, destination and vehicles for each entry of a trips file."""
    metadata, lines = _sections(source)
    numbers: list[int] = []
    trips = Table(source, numbers, {"node": [], "destination": [], "vehicles": []})
    origin = None
    for number, line in lines:
        if heading := re.match(r"origin\s*(\d+)", line, re.IGNORECASE):
            origin, line = heading[1], line[heading.end() :]
        # Published files put a colon within an entry; the format's description has a comma.
        for entry in re.sub(r"\s*[:,]\s*", ":", line).replace(";", " ").split():
            destination, _, vehicles = entry.partition(":")
            if origin is None or not vehicles:
                cause = "expected 'Origin N' and then entries such as '2 : 100.0;'"
                raise source.error(f"{cause}, not {entry[:40]!r}", number)
            numbers.append(number)
            for name, cell in zip(trips.columns, (origin, destination, vehicles), strict=True):
                trips.columns[name].append(cell)
    if not numbers:
        raise source.error("there are no trips")
    for end in ("node", "destination"):
        trips.columns[end] = _node_names(trips, end)
    total = trips.numbers("vehicles").sum()
    promised = metadata.get("TOTAL OD FLOW", total)
    if not np.isclose(promised, total, rtol=1e-4):
        source.note(f"<TOTAL OD FLOW> is {promised:,.1f}, but the trips add up to {total:,.1f}")
    return trips


def _sections(source: Source) -> tuple[dict[str, float], Lines]:
    """The numeric metadata, and the numbered lines that are neither metadata nor comment."""
    if source.text.count("\n") > 2 * MAX_LINKS:
        raise source.error(f"it has more than the limit of {2 * MAX_LINKS:,} lines")
    metadata = {}
    lines = []
    for number, line in enumerate(source.text.split("\n"), 1):
        line = line.partition("~")[0].strip()
        if tag := re.match(r"<(.*?)>(.*)", line):
            name, value = clean(tag[1]).upper(), clean(tag[2]).rstrip("; ")
            if re.fullmatch(r"\d+\.?\d*([eE][+-]?\d+)?", value):
                metadata[name] = float(value)
            elif name == "FIRST THRU NODE" and value:
                raise source.error(f"<{name}> is {value!r}, which is not a node's number", number)
        elif line.strip("; \t\x1a"):
            lines.append((number, line))
    return metadata, lines


def _below_heading(lines: Lines) -> Lines:
    return lines[1:] if lines and not re.search(r"\d", lines[0][1]) else lines


def _table(source: Source, lines: Lines, fields: Sequence[str], least: int) -> Table:
    if not lines:
        raise source.error("there are no rows below the metadata")
    columns: dict[str, list[str]] = {name: [] for name in fields}
    for number, line in lines:
        line, _, rest = line.partition(";")
        cells = line.split()
        # Two tabs in a row of links hold an empty field, unless they only align the columns.
        by_tabs = line.rstrip().split("\t")
        if fields == LINK_FIELDS and len(cells) < len(by_tabs) <= FULL_ROW:
            cells = [cell.strip() for cell in by_tabs]
        if len(cells) < least or rest.strip("; \t"):
            raise source.error(f"expected one row of {', '.join(fields[:least])}", number)
        for place, name in enumerate(fields):
            columns[name].append(cells[place] if place < len(cells) else "")
    return Table(source, [number for number, _ in lines], columns)


def _node_names(table: Table, field: str) -> list[str]:
    """Nodes are numbers in this format, so 07 and 7.0 are node 7."""
    return [str(node) for node in table.whole_numbers(field, most=2**53).tolist()]
