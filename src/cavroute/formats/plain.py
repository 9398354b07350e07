"""A plain table of links: from, to, and whichever of the other fields it has."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from cavroute.formats.parsing.fields import Fields
from cavroute.formats.parsing.network_file import NetworkFile
from cavroute.formats.parsing.sheets import read_table
from cavroute.formats.parsing.source import Source
from cavroute.formats.parsing.table import Table
from cavroute.model.network import BPR_B, BPR_POWER

AMOUNTS = ("length", "free_flow_time", "capacity", "b", "power")


def recognises(source: Source) -> bool:
    return not source.path.is_dir()


def read(source: Source, named: Mapping[str, str]) -> NetworkFile:
    links = read_table(source, Fields(("from", "to"), ("id", "oneway", *AMOUNTS), named))
    links.note_unused()
    if not links.has("oneway"):
        ends = list(zip(links.cells("from"), links.cells("to"), strict=True))
        listed = set(ends)
        twins = np.array([u != v and (v, u) in listed for u, v in ends])
        links.note(twins, "with no oneway column, {} listed in both directions are each two-way")
    return NetworkFile(links, {"oneway": links.flags("oneway", blank=False), **amounts(links)})


def amounts(links: Table) -> dict[str, Any]:
    """The numeric fields that the links have. One that any link gives, all must give."""
    note = links.source.note
    values = {
        name: links.numbers(name, infinite=name in ("capacity", "free_flow_time"))
        for name in AMOUNTS
        if links.has(name)
    }
    for name in values:
        heading = links.headings.get(name, name)
        if heading[:3].lower() != name[:3]:
            note(f"{name} is read from {heading!r}")
    absent = [name for name in ("free_flow_time", "capacity") if name not in values]
    if len(absent) == 1:
        note(f"there is no {absent[0]}, which the BPR cost would need")
    if absent and "length" not in values:
        note("there are no lengths, so each link has length 1")
    defaults = [f"{n} = {v:g}" for n, v in (("b", BPR_B), ("power", BPR_POWER)) if n not in values]
    if defaults and not absent:
        note(f"the BPR cost assumes {' and '.join(defaults)}")
    return values
