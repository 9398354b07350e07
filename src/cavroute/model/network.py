"""A road network as arrays."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cavroute.base.errors import InputError, suggestion

if TYPE_CHECKING:
    import networkx as nx

MAX_LINKS = 20_000_000

BPR_B, BPR_POWER = 0.15, 4.0


class Network:
    """Named nodes and the links between them. It does not change once built.

    Link e runs from `nodes[tail[e]]` to `nodes[head[e]]`, and back as well unless `oneway[e]`.
    Each keyword takes one value for all links or one for each, except these, which go by node:
    `through` is False for a zone, where trips start and end but do not pass, and `coordinates`
    has a row (x, y), NaN where unknown. `priority`, in [0, 1), decides between flows of equal
    cost; by default it is a fixed pseudo-random sequence.
    """

    def __init__(
        self,
        nodes: Iterable[Hashable],
        tail: ArrayLike,
        head: ArrayLike,
        *,
        ids: Sequence[Hashable] | None = None,
        oneway: ArrayLike = False,
        length: ArrayLike = 1.0,
        free_flow_time: ArrayLike | None = None,
        capacity: ArrayLike | None = None,
        b: ArrayLike = BPR_B,
        power: ArrayLike = BPR_POWER,
        priority: ArrayLike | None = None,
        through: ArrayLike = True,
        coordinates: ArrayLike | None = None,
        toll: ArrayLike = 0.0,
        connector: ArrayLike | None = None,
        zones: Mapping[Hashable, Sequence[int]] | None = None,
        shapes: Sequence[NDArray[np.float64] | None] | None = None,
    ) -> None:
        self.nodes = tuple(nodes)
        self._positions = {name: position for position, name in enumerate(self.nodes)}
        if len(self._positions) < len(self.nodes):
            raise InputError("two nodes have the same name")
        count = np.size(tail)
        if count > MAX_LINKS:
            raise InputError(f"the network has {count:,} links; the limit is {MAX_LINKS:,}")
        self.tail = _column("tail", tail, count, np.int32)
        self.head = _column("head", head, count, np.int32)
        for ends in (self.tail, self.head):
            if count and not 0 <= ends.min() <= ends.max() < len(self.nodes):
                raise InputError("tail and head must be positions in nodes")
        self.ids: Sequence[Hashable] = range(count) if ids is None else tuple(ids)
        if ids is not None and not len(self.ids) == len(self._links_by_id) == count:
            raise InputError("ids must give each link a name of its own")

        self.oneway = _column("oneway", oneway, count, np.bool_)
        self.length = self._amounts("length", length)
        self.free_flow_time = (
            None if free_flow_time is None else self._amounts("free_flow_time", free_flow_time)
        )
        self.capacity = None if capacity is None else self._amounts("capacity", capacity, np.inf)
        self.b = self._amounts("b", b)
        self.power = self._amounts("power", power)
        if priority is None:
            priority = np.random.Generator(np.random.PCG64(0)).random(count)
        self.priority = self._amounts("priority", priority, np.nextafter(1, 0))
        self.through = _column("through", through, len(self.nodes), np.bool_)
        self.coordinates = None if coordinates is None else np.array(coordinates, dtype=float)
        if self.coordinates is not None and self.coordinates.shape != (len(self.nodes), 2):
            raise InputError("coordinates must have a row (x, y) for each node")
        self.toll = self._amounts("toll", toll)
        if connector is None:
            connector = ~(self.through[self.tail] & self.through[self.head])
        self.connector = _column("connector", connector, count, np.bool_)
        self.zones = {name: tuple(members) for name, members in (zones or {}).items()}
        self.shapes = None if shapes is None else tuple(shapes)

    @classmethod
    def from_networkx(cls, graph: "nx.Graph") -> "Network":
        """Links in the order of `graph.edges`, one-way if the graph is directed.

        Edge attributes `length`, `free_flow_time`, `capacity`, `b`, `power` and `priority` are
        read, and `oneway` never: direction is the graph's own. So are node attributes `x`, `y`.
        """
        position = {name: index for index, name in enumerate(graph)}
        edges = list(graph.edges(data=True))
        present = {key for _, _, data in edges for key in data}
        defaults = {"length": 1.0, "b": BPR_B, "power": BPR_POWER}
        columns: dict[str, Any] = {
            key: [data.get(key, defaults.get(key, np.nan)) for _, _, data in edges]
            for key in present & {*defaults, "free_flow_time", "capacity", "priority"}
        }
        places = [data for _, data in graph.nodes(data=True)]
        if any("x" in data and "y" in data for data in places):
            columns["coordinates"] = [[data.get(axis, np.nan) for axis in "xy"] for data in places]
        tail = [position[u] for u, _, _ in edges]
        head = [position[v] for _, v, _ in edges]
        return cls(graph, tail, head, oneway=graph.is_directed(), **columns)

    def __repr__(self) -> str:
        return f"<Network of {len(self.nodes):,} nodes and {len(self.tail):,} links>"

    def position(self, node: Hashable) -> int:
        """Where a node stands in `nodes`."""
        try:
            return self._positions[node]
        except KeyError:
            raise InputError(f"unknown node {node!r}{suggestion(node, self.nodes)}") from None

    def link(self, link_id: Hashable) -> int:
        """Where the link with this id stands among the links."""
        try:
            return self._links_by_id[link_id]
        except KeyError:
            raise InputError(f"unknown link {link_id!r}{suggestion(link_id, self.ids)}") from None

    def links_between(self, u: Hashable, v: Hashable) -> NDArray[np.intp]:
        """The positions of all links that join two nodes, in either direction."""
        i, j = self.position(u), self.position(v)
        return (self._pairs == min(i, j) * len(self.nodes) + max(i, j)).nonzero()[0]

    def describe(self, link: int) -> str:
        """A link as a message names it."""
        u, v = self.nodes[self.tail[link]], self.nodes[self.head[link]]
        return f"link {self.ids[link]} ({u!r} to {v!r})"

    @cached_property
    def _links_by_id(self) -> dict[Hashable, int]:
        return {link_id: position for position, link_id in enumerate(self.ids)}

    @cached_property
    def _pairs(self) -> NDArray[np.int64]:
        low, high = np.minimum(self.tail, self.head), np.maximum(self.tail, self.head)
        return low.astype(np.int64) * len(self.nodes) + high

    def _amounts(self, name: str, values: ArrayLike, most: float = 1e300) -> NDArray[np.float64]:
        column = _column(name, values, len(self.tail), np.float64)
        valid = (column >= 0) & (column <= most)
        if not valid.all():
            link = int(valid.argmin())
            wanted = "lie in [0, 1)" if most < 1 else "be a number, zero or more"
            raise InputError(f"{self.describe(link)}: {name} is {column[link]}; it must {wanted}")
        return column


def _column(name: str, values: ArrayLike, count: int, dtype: type) -> NDArray[Any]:
    column: NDArray[Any] = np.empty(count, dtype)
    try:
        column[:] = values
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} needs one value, or {count} of them: {error}") from None
    column.flags.writeable = False
    return column
