"""What every network reader returns, and the one way from there to a Network."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, compress
from typing import Any

import numpy as np

from cavroute.formats.parsing.coordinates import Places
from cavroute.formats.parsing.source import Source, counted
from cavroute.formats.parsing.table import Floats, Mask, Table
from cavroute.model.network import BPR_B, BPR_POWER, MAX_LINKS, Network


@dataclass
class NetworkFile:
    """A file's links, with `from`, `to` and perhaps `id`, and their values by Network keyword.

    `nodes` lists any that the file declares, `zones` those that trips may not pass through,
    and `for_cars` marks the links that cars may use. Coordinates are in `places`, or wait in a
    `node_file`, which is read only if the user names no other.
    """

    links: Table
    values: dict[str, Any]
    nodes: Sequence[str] = ()
    zones: set[str] = field(default_factory=set)
    for_cars: Mask | None = None
    places: Places | None = None
    node_file: Source | None = None

    @property
    def crs(self) -> str | None:
        return self.places.crs if self.places else None

    @cached_property
    def network(self) -> Network:
        links = self.links
        if len(links) > MAX_LINKS:
            raise links.source.error(f"it has {len(links):,} links; the limit is {MAX_LINKS:,}")
        ends = list(zip(links.names("from"), links.names("to"), strict=True))
        nodes = list(dict.fromkeys(chain(self.nodes, chain.from_iterable(ends))))
        position = {name: index for index, name in enumerate(nodes)}
        self._report_lookalikes(nodes)
        numbered = [str(row + 1) for row in range(len(links))]
        ids = links.names("id", unique=True) if links.has("id") else numbered
        usable = self._usable()
        tail, head = np.array([[position[u], position[v]] for u, v in ends])[usable].T
        values = {
            name: np.broadcast_to(column, len(links))[usable]
            for name, column in self.values.items()
        }
        return Network(
            nodes,
            tail,
            head,
            ids=list(compress(ids, usable)),
            through=[name not in self.zones for name in nodes],
            coordinates=self._coordinates(nodes),
            **values,
        )

    def _usable(self) -> Mask:
        """Links that can carry a car in a finite time."""
        time = self.values.get("free_flow_time", 0.0)
        slows = (self.values.get("b", BPR_B) > 0) & (self.values.get("power", BPR_POWER) > 0)
        reasons = {
            "closed to cars": False if self.for_cars is None else ~self.for_cars,
            "with an infinite free-flow time": np.isinf(time),
            "with no capacity": (self.values.get("capacity", 1) == 0) & (time > 0) & slows,
        }
        usable = np.ones(len(self.links), dtype=bool)
        for reason, barred in reasons.items():
            self.links.note(usable & barred, f"left out: {{}} {reason}")
            usable &= np.logical_not(barred)
        if not usable.any():
            raise self.links.source.error("there is no link that a car can use")
        return usable

    def _coordinates(self, nodes: list[str]) -> Floats | None:
        if self.places is None or not self.places.points:
            return None
        source, points, _ = self.places
        unplaced = [name for name in nodes if name not in points]
        if len(unplaced) == len(nodes):
            raise source.error(f"none of its nodes is in the network, which has {nodes[0]!r}")
        if unplaced:
            source.note(f"no coordinates for {counted(len(unplaced), 'node')}, as {unplaced[0]!r}")
        return np.array([points.get(name, (np.nan, np.nan)) for name in nodes])

    def _report_lookalikes(self, nodes: list[str]) -> None:
        first: dict[str, str] = {}
        for name in nodes:
            if (other := first.setdefault(name.casefold(), name)) != name:
                self.links.source.note(f"{other!r} and {name!r} are taken as different nodes")
                return
