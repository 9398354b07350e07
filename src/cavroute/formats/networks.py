"""Reads a network in whichever format its file has."""

from collections.abc import Mapping
from os import PathLike
from typing import Protocol

from cavroute.formats import gmns, graphml, plain, tntp
from cavroute.formats.parsing.coordinates import read_places
from cavroute.formats.parsing.network_file import NetworkFile
from cavroute.formats.parsing.source import Source
from cavroute.model.network import Network


class Format(Protocol):
    """What the module of a file format provides."""

    def recognises(self, source: Source) -> bool: ...

    def read(self, source: Source, named: Mapping[str, str]) -> NetworkFile: ...


# The first to recognise a file reads it. A plain table is what is left.
FORMATS: tuple[Format, ...] = (gmns, graphml, tntp, plain)


def read_network(
    path: str | PathLike[str],
    *,
    coordinates: str | PathLike[str] | None = None,
    columns: Mapping[str, str] | None = None,
) -> Network:
    """A network from a table (text or .xlsx), a TNTP or GraphML file, or a GMNS folder.

    `coordinates` is a file of node positions, and `columns` gives fields their headings, as in
    `{"from": "Start"}`. Whatever is assumed is logged as a warning to `cavroute.formats`.
    """
    return read_roads(path, coordinates, columns or {}).network


def read_roads(
    path: str | PathLike[str], coordinates: str | PathLike[str] | None, named: Mapping[str, str]
) -> NetworkFile:
    source = Source(path)
    reader = next((format_ for format_ in FORMATS if format_.recognises(source)), None)
    if reader is None:
        raise source.error("this folder has no link.csv; name the network's own file")
    roads = reader.read(source, named)
    if coordinates is not None:
        file = Source(coordinates)
        roads.places = tntp.read_places(file) if tntp.recognises(file) else read_places(file, named)
    elif roads.node_file:
        roads.places = tntp.read_places(roads.node_file)
    return roads
