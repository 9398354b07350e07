"""The folder of results: its tables, its summary, and how it is replaced as a whole."""

import csv
import json
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np

from cavroute.base.errors import InputError
from cavroute.base.files import whole_file
from cavroute.formats.parsing.source import FORMULA_STARTS
from cavroute.model.network import Network
from cavroute.model.solution import Solution
from cavroute.routing.vehicles.routes import Route, RouteChange, nodes_along

SUMMARY, GEOJSON = "summary.json", "links.geojson"
DIVERT_FILES = (SUMMARY, "links.csv", "routes.csv", "map.png", GEOJSON)
RANK_FILES = (SUMMARY, "ranking.csv", "map.png", GEOJSON)

Columns = dict[str, list[Any]]


def link_columns(before: Solution, after: Solution) -> Columns:
    network = before.network
    return {
        "link": list(network.ids),
        "from": [network.nodes[node] for node in network.tail],
        "to": [network.nodes[node] for node in network.head],
        "closed": after.closed.tolist(),
        "before": before.flow.tolist(),
        "after": after.flow.tolist(),
        "change": np.subtract(after.flow, before.flow).tolist(),
    }


def route_columns(network: Network, changes: Sequence[RouteChange]) -> Columns:
    """Routes by their nodes, and by their links too, which tells parallel roads apart."""

    def nodes(origin: Any, route: Route | None) -> str:
        return "" if route is None else " > ".join(map(str, nodes_along(network, origin, route)))

    def links(route: Route | None) -> str:
        return " > ".join(str(network.ids[link]) for link in route or ())

    return {
        "origin": [change.origin for change in changes],
        "vehicles": [change.vehicles for change in changes],
        "status": [status(change) for change in changes],
        "old_route": [nodes(change.origin, change.old) for change in changes],
        "new_route": [nodes(change.origin, change.new) for change in changes],
        "old_links": [links(change.old) for change in changes],
        "new_links": [links(change.new) for change in changes],
    }


def status(change: RouteChange) -> str:
    if change.new is None:
        return "no route" if change.old is None else "stranded"
    return "unchanged" if change.new == change.old else "rerouted"


def write_csv(path: Path, columns: Columns) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(columns)
        writer.writerows(zip(*(map(_inert, cells) for cells in columns.values()), strict=True))


def _inert(cell: Any) -> Any:
    """Text that a spreadsheet would run as a formula gets an apostrophe in front."""
    risky = isinstance(cell, str) and cell.startswith(FORMULA_STARTS)
    return f"'{cell}" if risky and not re.fullmatch(r"-\d+", cell) else cell


def check_folder(folder: Path, names: Iterable[str], inputs: Iterable[Path]) -> None:
    """Refuse, before any work is done, a folder where the results would replace an input."""
    for target in (folder / name for name in names):
        if target.is_dir():
            raise InputError(
                f"{target} is a folder, where a result has to go; choose another --out"
            )
        if _is_among(target, inputs):
            raise InputError(f"the results would replace the input {target}; choose another --out")


def publish(
    folder: Path,
    summary: Mapping[str, Any],
    writers: Mapping[str, Callable[[Path], None]],
    inputs: Iterable[Path],
) -> list[str]:
    """Write every file before any takes its name, and remove a GeoJSON that is now stale."""
    names = [SUMMARY, *writers]
    stale = GEOJSON not in names and GEOJSON in _last_run(folder)
    text = json.dumps({**summary, "files": names}, indent=2, ensure_ascii=False, allow_nan=False)
    with ExitStack() as drafts:  # unwinds backwards, so the summary appears last
        summary_draft = drafts.enter_context(whole_file(folder / SUMMARY))
        summary_draft.write_text(text + "\n", encoding="utf-8", errors="backslashreplace")
        for name, write in writers.items():
            write(drafts.enter_context(whole_file(folder / name)))
        if stale and not _is_among(folder / GEOJSON, inputs):
            (folder / GEOJSON).unlink(missing_ok=True)
    return names


def _last_run(folder: Path) -> list[str]:
    """The files that the summary in the folder lists. Any other is the user's own."""
    try:
        return list(json.loads((folder / SUMMARY).read_bytes())["files"])
    except (OSError, ValueError, LookupError, TypeError):
        return []


def _is_among(path: Path, others: Iterable[Path]) -> bool:
    return path.exists() and any(other.exists() and path.samefile(other) for other in others)
