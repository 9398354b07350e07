"""The figures that show single instances: 2, 3 and 6, found by a seeded search, and England's 7.

Their tables have a row for each thing drawn, and `element` says what it is.
"""

import json
from collections.abc import Callable, Iterator
from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

import networkx as nx
import numpy as np
import pandas as pd

from cavroute.base.arrays import Floats
from cavroute.base.errors import InputError
from cavroute.model.network import Network
from cavroute.model.solution import Solution
from cavroute.paper.baselines import england_averages
from cavroute.routing.interface import divert, optimize
from cavroute.routing.vehicles.routes import RouteChange, nodes_along, route_changes
from cavroute.study.config.schema import Config
from cavroute.study.experiments import england
from cavroute.study.experiments.instances import Instance, realize, stream

SMALL = Instance("regular", 30, 1, 3, 10)
SIDE = 7
SEARCH_LIMIT = 20_000
MOST_MOVERS = 4  # more routes than this cannot be told apart
CLEARANCE, NUDGES = 0.1, 150  # in a layout about 2 wide; tries for each node


class Example(NamedTuple):
    realization: int
    before: Solution
    after: Solution
    moves: list[RouteChange]

    @property
    def bystanders(self) -> int:
        """Vehicles that move although they never used the broken link."""
        return sum(not self.after.closed[list(move.old or ())].any() for move in self.moves)

    @property
    def extra_distance(self) -> int:
        return int(abs(self.after.flow).sum() - abs(self.before.flow).sum())

    @property
    def extra_cost(self) -> float:
        return self.after.total_cost - self.before.total_cost


def bystanders_move(config: Config) -> pd.DataFrame:
    found = _first(
        config, SMALL, lambda e: e.bystanders >= 2 and e.extra_distance > 0 < e.extra_cost
    )
    return _table(found, _clear_layout(found.before.network))


def distance_falls(config: Config) -> pd.DataFrame:
    found = _first(
        config, SMALL, lambda e: e.bystanders >= 1 and e.extra_distance < 0 < e.extra_cost
    )
    return _table(found, _clear_layout(found.before.network))


def equal_detour(config: Config) -> pd.DataFrame:
    grid = np.column_stack(np.divmod(np.arange(SIDE**2), SIDE)).astype(float)

    def fits(example: Example) -> bool:
        network, used = (
            example.before.network,
            (example.before.flow != 0) | (example.after.flow != 0),
        )
        spans = abs(grid[network.tail[used]] - grid[network.head[used]])
        return example.extra_distance == 0 and used.sum() >= 8 and spans.max() == 1

    return _table(_first(config, Instance("lattice", SIDE**2, 1, 4, 1), fits), grid)


def highways(config: Config) -> pd.DataFrame:
    """The maps show realization 0; the values are averages over all."""
    roads = Path(config.england.network)
    before, broken = england.traffic(roads, config.seed, 0, "exact")
    after = divert(before, closed_links=broken)
    places = england.read_roads(roads).coordinates
    assert places is not None
    nodes, links = _nodes_and_links(before, after, places)
    links["uncoordinated"] = divert(before, closed_links=broken, objective="shortest").flow
    outline = json.loads(
        files("cavroute.paper").joinpath("data/great_britain.geojson").read_bytes()
    )
    coast = pd.DataFrame(outline["geometry"]["coordinates"][0], columns=["x", "y"])
    values = pd.DataFrame(
        [(name, *value) for name, value in england_averages(config).items()],
        columns=["name", "value", "se"],
    )
    return _stacked(value=values, node=nodes, link=links, coast=coast)


def _first(config: Config, instance: Instance, wanted: Callable[[Example], bool]) -> Example:
    for example in _examples(instance, config.seed):
        if 0 < len(example.moves) <= MOST_MOVERS and wanted(example):
            return example
    raise InputError(f"seed {config.seed} gives no example in {SEARCH_LIMIT:,} realizations")


def _examples(instance: Instance, seed: int) -> Iterator[Example]:
    for index in range(SEARCH_LIMIT):
        drawn = realize(instance, seed, index)
        before = optimize(drawn.network, drawn.demand, drawn.destinations)
        after = divert(before, closed_links=drawn.broken_links(1))
        moves = [change for change in route_changes(before, after) if change.old != change.new]
        yield Example(index, before, after, moves)


def _table(example: Example, places: Floats) -> pd.DataFrame:
    _, before, after, moves = example
    nodes, links = _nodes_and_links(before, after, places)
    routes = pd.DataFrame({"node": [move.origin for move in moves]})
    for column in ("old", "new"):
        paths = (nodes_along(before.network, m.origin, getattr(m, column)) for m in moves)
        routes[f"{column}_route"] = [">".join(map(str, path)) for path in paths]
    totals = {
        "realization": example.realization,
        "bystanders": example.bystanders,
        "distance_before": abs(before.flow).sum(),
        "distance_after": abs(after.flow).sum(),
        "cost_before": before.total_cost,
        "cost_after": after.total_cost,
    }
    values = pd.DataFrame(totals.items(), columns=["name", "value"])
    return _stacked(value=values, node=nodes, link=links, route=routes)


def _nodes_and_links(
    before: Solution, after: Solution, places: Floats
) -> tuple[pd.DataFrame, pd.DataFrame]:
    network = before.network
    roles = dict.fromkeys(before.demand, "origin") | dict.fromkeys(
        before.destinations, "destination"
    )
    nodes = pd.DataFrame({"node": network.nodes, "x": places[:, 0], "y": places[:, 1]})
    nodes["role"] = [roles.get(node, "junction") for node in network.nodes]
    links = pd.DataFrame({"from": network.tail, "to": network.head})
    return nodes, links.assign(
        closed=after.closed.astype(int), before=before.flow, after=after.flow
    )


def _stacked(**elements: pd.DataFrame) -> pd.DataFrame:
    return pd.concat(elements, names=["element"]).reset_index(level=0)


def _clear_layout(network: Network) -> Floats:
    """A layout in which nodes keep away from each other, and from links that are not theirs."""
    graph = nx.empty_graph(len(network.nodes))
    graph.add_edges_from(zip(network.tail.tolist(), network.head.tolist(), strict=True))
    links = np.arange(len(network.tail))

    def clutter(points: np.ndarray) -> float:
        start, span = points[network.tail], points[network.head] - points[network.tail]
        along = ((points[:, None] - start) / span).real.clip(0, 1)
        gaps = abs(points[:, None] - start - along * span)
        gaps[network.tail, links] = gaps[network.head, links] = np.inf
        return float(((CLEARANCE / gaps) ** 4).sum() + (abs(span) ** 2).sum())

    points = np.array(list(nx.kamada_kawai_layout(graph).values())) @ [1, 1j]
    least, random = clutter(points), stream(0)
    for node in list(graph) * NUDGES:
        trial = points.copy()
        trial[node] += (random.random(2) - 0.5) @ [1, 1j] * 4 * CLEARANCE
        if (found := clutter(trial)) < least:
            points, least = trial, found
    return np.column_stack([points.real, points.imag])


EXAMPLES = {"fig2": bystanders_move, "fig3": distance_falls, "fig6": equal_detour, "fig7": highways}
