"""GMNS, the General Modeling Network Specification: a folder with link.csv and node.csv."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from cavroute.base.errors import suggestion
from cavroute.formats.parsing.coordinates import Places, places_in
from cavroute.formats.parsing.fields import Fields
from cavroute.formats.parsing.network_file import NetworkFile
from cavroute.formats.parsing.sheets import read_table
from cavroute.formats.parsing.source import Source
from cavroute.formats.parsing.table import Floats, Mask, Table
from cavroute.model.network import BPR_B, BPR_POWER

LANE_CAPACITY = 1800.0  # vehicles an hour
SPEED = 50.0  # km/h

KILOMETRES = {
    **dict.fromkeys(["mile", "miles", "mi"], 1.609344),
    **dict.fromkeys(["km", "kilometer", "kilometers", "kilometre", "kilometres"], 1.0),
    **dict.fromkeys(["m", "meter", "meters", "metre", "metres"], 0.001),
    **dict.fromkeys(["foot", "feet", "ft"], 0.0003048),
}
KILOMETRES_AN_HOUR = {
    **dict.fromkeys(["mph", "mi/h", "mi/hr", "miles per hour"], 1.609344),
    **dict.fromkeys(["kph", "kmh", "kmph", "km/h", "km/hr", "kilometers per hour"], 1.0),
    **dict.fromkeys(["m/s", "mps"], 3.6),
    **dict.fromkeys(["ft/s", "fps"], 1.09728),
}
CAR_USES = {"all", "auto", "car", "sov"}

_CONFIG = ("long_length", "speed", "crs", "dataset_name")
_OPTIONAL = ("id", "oneway", "length", "free_speed", "capacity", "lanes", "allowed_uses")


def recognises(source: Source) -> bool:
    if source.path.is_dir():
        return source.beside("link.csv") is not None
    if source.path.name.lower() != "link.csv" or "from_node_id" not in source.start:
        return False
    # A plain table may borrow the name and that heading, so something more has to agree.
    with_nodes = "directed" in source.start and source.beside("node.csv")
    return bool(with_nodes or "free_speed" in source.start or source.beside("config.csv"))


def read(source: Source, named: Mapping[str, str]) -> NetworkFile:
    links = read_table(
        source.beside("link.csv") or source, Fields(("from", "to"), _OPTIONAL, named)
    )
    config = _config(source)
    lanes = links.numbers("lanes", gaps=True)
    for_cars = _allows_cars(links) & (lanes != 0)
    undeclared = np.array([not cell for cell in links.cells("oneway")])
    links.note(undeclared & for_cars, "one-way travel is assumed for {} with no 'directed'")
    values: dict[str, Any] = {"oneway": links.flags("oneway", blank=True)}

    if links.has("length"):
        length = links.numbers("length", gaps=True)  # the specification makes it optional
        given = length[~np.isnan(length)]
        usual = float(np.median(given)) if len(given) else 1.0
        values["length"] = links.assume(length, usual, f"the median length, {usual:g},", for_cars)
    else:
        links.source.note("there are no lengths, so each link has length 1")
    if all(map(links.has, ("length", "free_speed"))) and any(map(links.has, ("capacity", "lanes"))):
        per_lane = links.numbers("capacity", gaps=True, infinite=True)
        per_lane = links.assume(
            per_lane, LANE_CAPACITY, f"capacity {LANE_CAPACITY:g} a lane", for_cars
        )
        values["capacity"] = per_lane * np.maximum(links.assume(lanes, 1, "one lane", for_cars), 1)
        values["free_flow_time"] = _minutes(links, values["length"], config, for_cars)
        links.source.note(
            f"times are in minutes; the BPR cost assumes b = {BPR_B:g} and power = {BPR_POWER:g}"
        )
    nodes, places = _nodes(source, links, config.cells("crs")[0] if config else "")
    return NetworkFile(links, values, nodes, for_cars=for_cars, places=places)


def _config(source: Source) -> Table | None:
    file = source.beside("config.csv")
    if file is None:
        return None
    # Every field is optional, so any one of them marks the header.
    return read_table(file, *(Fields([name], _CONFIG) for name in _CONFIG))


def _nodes(source: Source, links: Table, crs: str) -> tuple[list[str], Places | None]:
    file = source.beside("node.csv")
    if file is None:
        return [], None
    table = read_table(file, Fields(("node",), ("x", "y")))
    nodes = table.names("node", unique=True)
    known = set(nodes)
    for end in ("from", "to"):
        for row, name in enumerate(links.names(end)):
            if name not in known:
                raise links.error(row, f"node {name!r} is not in node.csv{suggestion(name, nodes)}")
    return nodes, places_in(table, crs)


def _allows_cars(links: Table) -> Mask:
    """Whether a link's uses include cars, by name or through the groups of use_group.csv."""
    car_uses = set(CAR_USES)
    if file := links.source.beside("use_group.csv"):
        groups = read_table(file, Fields(("use_group", "uses")))
        members = dict(zip(groups.names("use_group"), groups.cells("uses"), strict=True))
        for _ in members:  # a group can hold groups
            car_uses |= {name.lower() for name, uses in members.items() if _uses(uses) & car_uses}
    return links.convert(
        "allowed_uses", lambda cell: not _uses(cell) or bool(_uses(cell) & car_uses)
    )


def _uses(cell: str) -> set[str]:
    return {use.strip() for use in re.split("[,;]", cell.lower())} - {"", "nan", "null"}


def _minutes(links: Table, length: Floats, config: Table | None, for_cars: Mask) -> Floats:
    length_unit = _unit(config, "long_length", KILOMETRES)
    speed_unit = _unit(config, "speed", KILOMETRES_AN_HOUR)
    if not (length_unit and speed_unit):
        unit = length_unit or speed_unit
        links.source.note("with no units in config.csv, speeds are taken as lengths an hour")
        length_unit = speed_unit = unit or 1.0
    speed = links.numbers("free_speed", gaps=True) * speed_unit
    speed = links.assume(speed, SPEED, f"free_speed {SPEED / speed_unit:.3g}", for_cars)
    if np.median(length[for_cars] if for_cars.any() else 0) * length_unit > 100:
        links.source.note("most links are over 100 km long; check long_length in config.csv")
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(length > 0, 60 * length * length_unit / speed, 0.0)


def _unit(config: Table | None, name: str, sizes: Mapping[str, float]) -> float | None:
    if config is None or not config.has(name):
        return None
    unit = config.cells(name)[0]
    if unit.lower() not in sizes:
        raise config.error(0, f"{name} is {unit!r}; the known units are {', '.join(sizes)}")
    return sizes[unit.lower()]
