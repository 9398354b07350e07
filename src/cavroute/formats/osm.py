"""Travel times and capacities from the OpenStreetMap tags that OSMnx keeps.

Every value is a string, and a link merged from several ways holds a list: "['2', '3']".
"""

import math
import re
from typing import Any, NamedTuple

import numpy as np

from cavroute.formats.parsing.table import Floats, Mask, Table
from cavroute.model.network import BPR_B, BPR_POWER

TAGS = ("highway", "maxspeed", "speed_kph", "lanes", "oneway", "access")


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
NOT_FOR_CARS = {
    *("footway", "pedestrian", "path", "steps", "corridor", "elevator", "platform"),
    *("cycleway", "bridleway", "busway", "bus_guideway", "construction", "proposed"),
}
_KM_AN_HOUR = {"": 1.0, "mph": 1.609344, "knots": 1.852}


def allows_cars(links: Table) -> Mask:
    drivable = links.convert("highway", lambda cell: NOT_FOR_CARS.isdisjoint(_words(cell)))
    return drivable & links.convert("access", lambda cell: _words(cell) != ["no"])


def amounts(links: Table, oneway: Mask, for_cars: Mask) -> dict[str, Any]:
    """Length in metres, free-flow time in minutes, capacity in vehicles an hour."""
    length = links.numbers("length")
    usual_speed, lane_capacity = links.convert("highway", _road_class).T
    values = {name: links.numbers(name) for name in ("b", "power") if links.has(name)}

    time = links.numbers("free_flow_time", gaps=True, infinite=True)
    if links.headings.get("free_flow_time") == "travel_time":
        time = time / 60  # OSMnx gives seconds
    speed = _either(links.convert("speed_kph", _speed), links.convert("maxspeed", _speed))
    speed = links.assume(speed, usual_speed, "the road class's speed", for_cars & np.isnan(time))

    capacity = links.numbers("capacity", gaps=True, infinite=True)
    derived = for_cars & np.isnan(capacity)
    # OpenStreetMap counts the lanes of both directions together.
    lanes = np.maximum(links.convert("lanes", _lanes) / np.where(oneway, 1, 2), 1)
    lanes = links.assume(lanes, 1, "one lane each way", derived)
    capacity = links.assume(capacity, lanes * lane_capacity, "the road class's capacity", for_cars)
    defaults = "" if values else f"; the BPR cost assumes b = {BPR_B:g} and power = {BPR_POWER:g}"
    links.source.note(f"times are in minutes{defaults}")
    time = _either(time, 60 * length / 1000 / speed)
    return {"length": length, "free_flow_time": time, "capacity": capacity, **values}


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


def _lanes(cell: str) -> float:
    """The narrowest stretch sets the capacity."""
    return min(map(float, re.findall(r"\d+(?:\.\d+)?", cell)), default=math.nan)
