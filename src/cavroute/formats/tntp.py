"""TNTP, the format of the Transportation Networks for Research: links, nodes and trips."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from cavroute.formats.parsing.coordinates import Places, places_in
from cavroute.formats.parsing.matrix_file import MatrixFile
from cavroute.formats.parsing.network_file import NetworkFile
from cavroute.formats.parsing.source import Source, clean
from cavroute.formats.parsing.table import Table
from cavroute.model.network import BPR_B, BPR_POWER, MAX_LINKS

LINK_FIELDS = ("from", "to", "capacity", "length", "free_flow_time", "b", "power", "speed", "toll")
FULL_ROW = 10  # those fields and the link's type
DEFAULTS = {"capacity": np.inf, "length": 1, "free_flow_time": 0, "b": BPR_B, "power": BPR_POWER}

_ORIGIN = re.compile(r"origin\s*([0-9]{1,15})", re.IGNORECASE)
# Published files put a colon within an entry; the format's description has a comma.
_ENTRIES = re.compile(
    r"(?:[\s;]*+\d{1,15}+(?:\.0*+)?+\s*+[:,]\s*+"
    r"[+-]?+(?:\d++\.?+\d*+|\.\d++)(?:[eE][+-]?\d++)?+(?![^\s;]))*+",
    re.ASCII,
)

Lines = list[tuple[int, str]]


def recognises(source: Source) -> bool:
    tags = ("<number of ", "<end of metadata>")
    return source.suffix == ".tntp" or any(tag in source.start for tag in tags)


def read(source: Source, named: Mapping[str, str]) -> NetworkFile:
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
    values["toll"] = np.nan_to_num(links.numbers("toll", gaps=True))

    nodes = sorted({*links.columns["from"], *links.columns["to"]}, key=int)
    if "FIRST THRU NODE" not in metadata:
        source.note("there is no <FIRST THRU NODE>, so trips may pass through every node")
    zones = {name for name in nodes if int(name) < metadata.get("FIRST THRU NODE", 0)}
    return NetworkFile(links, values, nodes, zones, node_file=_node_file(source))


def _node_file(source: Source) -> Source | None:
    """The X_node.tntp that goes with X_net.tntp."""
    name, found = re.subn(r"_net(?=\.\w+(\.gz)?$)", "_node", source.path.name, flags=re.IGNORECASE)
    return source.beside(name) if found else None


def read_places(source: Source) -> Places:
    nodes = _table(source, _below_heading(_sections(source)[1]), ("node", "x", "y"), least=3)
    nodes.columns["node"] = _node_names(nodes, "node")
    return places_in(nodes)


def read_matrix(source: Source) -> MatrixFile:
    """The entries of a trips file. There may be millions, so numpy reads their numbers."""
    metadata, lines = _sections(source)
    rows, bodies, origin = [], [], None
    for number, line in lines:
        if heading := _ORIGIN.match(line):
            origin, line = int(heading[1]), line[heading.end() :]
        end = entries.end() if origin is not None and (entries := _ENTRIES.match(line)) else 0
        if rest := line[end:].strip("; \t"):
            cause = "expected 'Origin N' and then entries such as '2 : 100.0;'"
            raise source.error(f"{cause}, not {rest[:40]!r}", number)
        if count := line.count(":") + line.count(","):
            rows.append((number, origin, count))
            bodies.append(line)
    if not rows:
        raise source.error("there are no trips")
    numbers, origins, counts = np.array(rows).T
    text = " ".join(bodies).translate(str.maketrans(":,;", "   "))
    destinations, amount = np.fromstring(text, sep=" ").reshape(-1, 2).T
    ends = np.stack([origins.repeat(counts), destinations.astype(np.int64)])
    zones = np.unique(ends)
    start, end_ = np.searchsorted(zones, ends)
    names = [str(zone) for zone in zones.tolist()]
    matrix = MatrixFile(source, names, start, end_, amount, numbers.repeat(counts))
    if (wrong := (amount < 0) | np.isinf(amount)).any():
        raise matrix.error(wrong.argmax(), f"{amount[wrong][0]:g} cannot be a number of trips")
    total = amount.sum()
    promised = metadata.get("TOTAL OD FLOW", total)
    if not np.isclose(promised, total, rtol=1e-4):
        source.note(f"<TOTAL OD FLOW> is {promised:,.1f}, but the trips add up to {total:,.1f}")
    return matrix


def _sections(source: Source) -> tuple[dict[str, float], Lines]:
    """The numeric metadata, and the numbered lines that are neither metadata nor comment."""
    if source.text.count("\n") > 2 * MAX_LINKS:
        raise source.error(f"it has more than the limit of {2 * MAX_LINKS:,} lines")
    metadata = {}
    lines = []
    for number, line in enumerate(source.text.split("\n"), 1):
        line = line.partition("~")[0].strip()
        if line.startswith("<") and (tag := re.match(r"<(.*?)>(.*)", line)):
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
