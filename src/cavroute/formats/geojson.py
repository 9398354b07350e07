"""Links as GeoJSON (RFC 7946), each a straight line between its nodes."""

import json
import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from cavroute.formats.parsing.coordinates import DEGREES, beyond_the_globe
from cavroute.model.network import Network


def in_degrees(network: Network, crs: str | None) -> bool:
    """Whether the coordinates are, or could well be, longitude and latitude."""
    points = network.coordinates
    if points is None or beyond_the_globe(points).any():
        return False
    # With nothing to say so, points spread over a continent are more likely a sketch.
    return crs is not None or bool((np.nanmax(points, 0) - np.nanmin(points, 0)).max() < 20)


def caveat(network: Network, crs: str | None) -> str | None:
    """What a reader of the file must know, since GeoJSON promises longitude and latitude."""
    if network.coordinates is None or (crs == DEGREES and in_degrees(network, crs)):
        return None
    if crs not in (None, DEGREES):
        return f"coordinates are in {crs}, not WGS 84 degrees: a GIS can place them, a web map not"
    if in_degrees(network, crs):
        return "x and y are taken as longitude and latitude, though the files do not say so"
    return "coordinates are not longitude and latitude; set their reference system in your GIS"


def write(
    path: Path, network: Network, crs: str | None, columns: Mapping[str, Sequence[Any]]
) -> None:
    """One feature for each link, in the network's order, with `columns` as its properties."""
    assert network.coordinates is not None
    lines = np.stack([network.coordinates[network.tail], network.coordinates[network.head]], 1)
    placed = ~np.isnan(lines).any(axis=(1, 2))
    collection: dict[str, Any] = {"type": "FeatureCollection"}
    if crs not in (None, DEGREES):
        # The RFC dropped this member of 2008, but GDAL and so QGIS still honour it.
        name = crs.replace("EPSG:", "urn:ogc:def:crs:EPSG::")
        collection["crs"] = {"type": "name", "properties": {"name": name}}
    if warning := caveat(network, crs):
        collection["note"] = warning
    collection["features"] = [
        {
            "type": "Feature",
            "geometry": {"type": "LineString", "coordinates": line} if known else None,
            "properties": dict(zip(columns, map(_plain, values), strict=True)),
        }
        for line, known, *values in zip(lines.tolist(), placed, *columns.values(), strict=True)
    ]
    path.write_text(json.dumps(collection, allow_nan=False) + "\n", encoding="utf-8")


def _plain(value: Any) -> Any:
    """A value as JSON can hold it, which has no NaN or infinity."""
    value = value.item() if isinstance(value, np.generic) else value
    return None if isinstance(value, float) and not math.isfinite(value) else value
