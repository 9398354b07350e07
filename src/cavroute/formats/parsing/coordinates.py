"""Where nodes are, and in which system of coordinates."""

import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from cavroute.formats.parsing.fields import Fields
from cavroute.formats.parsing.sheets import read_table
from cavroute.formats.parsing.source import Source
from cavroute.formats.parsing.table import Floats, Mask, Table

DEGREES = "EPSG:4326"


class Places(NamedTuple):
    """Points by node name, and their reference system if the file names it."""

    source: Source
    points: Mapping[str, Floats]
    crs: str | None


def read_places(source: Source, named: Mapping[str, str]) -> Places:
    choices = [("node", "longitude", "latitude"), ("node", "x", "y")]
    if "x" in named:
        choices.reverse()
    table = read_table(source, *(Fields(required, named=named) for required in choices))
    return places_in(table)


def places_in(table: Table, crs: str = "") -> Places:
    in_degrees = table.has("longitude")
    axes = ("longitude", "latitude") if in_degrees else ("x", "y")
    points = np.column_stack([table.numbers(axis, gaps=True, signed=True) for axis in axes])
    if in_degrees and (outside := beyond_the_globe(points)).any():
        raise table.error(outside.argmax(), "longitude must be within ±180 and latitude within ±90")
    names = table.names("node", unique=True)
    known = {name: xy for name, xy in zip(names, points, strict=True) if not np.isnan(xy).any()}
    return Places(table.source, known, DEGREES if in_degrees else _standard_name(crs))


def beyond_the_globe(points: Floats) -> Mask:
    return (np.abs(points[:, 0]) > 180) | (np.abs(points[:, 1]) > 90)


def _standard_name(crs: str) -> str | None:
    if code := re.fullmatch(r"(?:\+init=)?(?:epsg:+ ?)?(\d+)", crs, re.IGNORECASE):
        return f"EPSG:{code[1]}"
    return DEGREES if re.fullmatch(r"wgs ?84|.*crs84", crs, re.IGNORECASE) else crs or None
