"""Travel times and capacities from the OpenStreetMap tags of links.

Every value is a string, and a link merged from several ways holds a list: "['2', '3']".
"""

import math
import re
from typing import NamedTuple

import numpy as np

from cavroute.base.arrays import Flags, Floats
from cavroute.formats.meaning import costs, units
from cavroute.formats.meaning.access import NOT_FOR_CARS, TAGS
from cavroute.formats.parsing.table import Table

FIELDS = ("highway", "maxspeed", "osmid", "other_tags")


class RoadClass(NamedTuple):
    speed: float  # km/h
    lane_capacity: float  # vehicles an hour


CLASSES = {
    "motorway": RoadClass(100, 2000),
    "trunk": RoadClass(80, 1800),
    "primary": RoadClass(60, 1500),
    "secondary": RoadClass(50, 1200),
    "tertiary": RoadClass(40, 900),
    "service": RoadClass(20, 300),
    "living_street": RoadClass(10, 300),
}
OTHER_ROAD = RoadClass(30, 600)
_KNOWN = {*CLASSES, *NOT_FOR_CARS, "residential", "unclassified", "track", "road"}
_KM_AN_HOUR = {"": 1.0, "mph": units.MILE, "knots": 1.852}


def has_classes(links: Table) -> bool:
    """Whether `highway` holds OpenStreetMap's classes, and not, say, the numbers of roads."""
    return any(_KNOWN.intersection(_words(cell)) for cell in set(links.cells("highway")))


def unpack_other_tags(links: Table) -> None:
    """GDAL keeps most tags in one column, as "oneway"=>"yes","lanes"=>"2". Give each its own."""
    if not links.has("other_tags"):
        return
    rows = [dict(re.findall(r'"([^"]*)"=>"([^"]*)"', cell)) for cell in links.cells("other_tags")]
    for tag in ("oneway", "junction", "maxspeed", "lanes", *TAGS):
        if not links.has(tag) and not links.named.ignores(tag):
            links.columns[tag] = [row.get(tag, "") for row in rows]


def amounts(links: Table, oneway: Flags, for_cars: Flags) -> costs.Values:
    """Lengths as given, free-flow times in minutes and capacities in vehicles an hour."""
    length = links.numbers("length", gaps=True)
    if (missing := np.isnan(length) & for_cars).any():
        raise links.error(missing.argmax(), "length is missing")
    length = np.nan_to_num(length)
    per_km = 1 / (units.in_heading(links.heading("length"), units.KILOMETRES) or units.METRE)
    usual_speed, per_lane = links.convert("highway", _road_class).T

    time = links.numbers("free_flow_time", gaps=True, infinite=True)
    if links.headings.get("free_flow_time") == "travel_time":
        time = time / 60  # OSMnx gives seconds
    unit = units.in_heading(links.heading("speed"), units.KILOMETRES_AN_HOUR) or 1.0
    speed = _either(links.convert("speed", _speed) * unit, links.convert("maxspeed", _speed))
    speed = links.assume(speed, usual_speed, "the road class's speed", for_cars & np.isnan(time))

    capacity, own_lane = (
        links.numbers(name, gaps=True, infinite=True) for name in ("capacity", "lane_capacity")
    )
    capacity = _either(links.numbers("link_capacity", gaps=True, infinite=True), capacity)
    derived = for_cars & np.isnan(capacity)
    # OpenStreetMap counts the lanes of both directions together.
    lanes = np.maximum(links.convert("lanes", costs.fewest_lanes) / np.where(oneway, 1, 2), 1)
    lanes = links.assume(lanes, 1, "one lane each way", derived)
    per_lane = links.assume(own_lane, per_lane, "the road class's capacity", derived)
    links.source.note("times are in minutes")
    return {
        "length": length,
        "free_flow_time": _either(time, 60 * length / per_km / speed),
        "capacity": _either(capacity, lanes * per_lane),
        **costs.shape_of_delay(links, for_cars),
    }


def _either(first: Floats, second: Floats) -> Floats:
    return np.where(np.isnan(first), second, first)


def _words(cell: str) -> list[str]:
    return re.findall(r"\w+", cell.lower())


def _road_class(cell: str) -> RoadClass:
    """The slowest of the classes named. A slip road counts as its road."""
    named = (CLASSES.get(word.removesuffix("_link"), OTHER_ROAD) for word in _words(cell))
    return min(named, default=OTHER_ROAD)


def _speed(cell: str) -> float:
    """The mean of the limits named, in km/h. 'none', 'signals' and 'DE:urban' name none."""
    limits = re.findall(r"(?<![-\d.])(\d+(?:\.\d+)?) ?(mph|knots)?", cell.lower())
    speeds = [float(number) * _KM_AN_HOUR[unit] for number, unit in limits if float(number)]
    return sum(speeds) / len(speeds) if speeds else math.nan
