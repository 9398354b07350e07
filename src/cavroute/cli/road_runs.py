"""What `cavroute divert` and `cavroute rank` do: read, solve, write, report."""

import logging
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import click
import numpy as np

from cavroute import __version__
from cavroute.base.arrays import Floats
from cavroute.base.errors import InputError
from cavroute.cli import road_reports
from cavroute.formats import geojson, results
from cavroute.formats.networks import read_roads
from cavroute.formats.parsing.source import clean, notes
from cavroute.formats.traffic import read_demand, read_flows
from cavroute.model.costs import BPRCost, Cost, PowerCost, default_cost
from cavroute.model.network import Network
from cavroute.model.solution import Solution
from cavroute.plots.layout import page_positions
from cavroute.plots.maps import draw_diversion, draw_ranking
from cavroute.routing.interface import divert, measured, optimize
from cavroute.routing.ranking import rank_links
from cavroute.routing.vehicles.routes import Route, RouteChange, route_changes


def run_divert(
    close: Sequence[tuple[str, str]],
    close_link: Sequence[str],
    objective: str,
    change_penalty: float,
    solver: str,
    **options: Any,
) -> None:
    run = _Run(results.DIVERT_FILES, **options)
    closed = run.closures(close, close_link)
    before = run.start(solver)
    diverted = partial(divert, before, solver=solver, closed_links=closed)
    after = diverted(objective=objective, change_penalty=change_penalty)
    # The yardsticks are the same flows by either solver, so the quicker finds them.
    answers = {
        name: after
        if name == objective and not change_penalty
        else diverted(objective=name, solver="exact")
        for name in ("cost", "shortest", "detour")
    }
    changes = route_changes(before, after)
    _report_loops("before", before, [(change.vehicles, change.old) for change in changes])
    _report_loops("after", after, [(change.vehicles, change.new) for change in changes])
    rerouted = _rerouted(changes)
    summary = run.summary(before) | {
        "closed": closed,
        "objective": objective,
        "change_penalty": change_penalty,
        "solver": solver,
        "stranded": sum(after.stranded.values()),
        "stranded_at": after.stranded,
        "cost_after": after.total_cost,
        "cost_coordinated": answers["cost"].total_cost,
        "cost_uncoordinated": answers["shortest"].total_cost,
        "cost_detour": answers["detour"].total_cost,
        "flow_change": int(np.abs(after.flow - before.flow).sum()),
        "rerouted": rerouted.total(),
        "rerouted_from": dict(rerouted.most_common()),
        "certified": after.certified,
        "repaired": before.repaired or after.repaired,
    }
    links = results.link_columns(before, after)
    title, caption = road_reports.diversion_heading(summary, after)
    run.publish(
        summary,
        {"links.csv": links, "routes.csv": results.route_columns(run.network, changes)},
        lambda path, points: draw_diversion(path, before, after, points, title, caption),
        links,
        road_reports.diversion(summary, after),
    )


def run_rank(**options: Any) -> None:
    run = _Run(results.RANK_FILES, **options)
    before = run.start("exact")
    ranking = rank_links(before, progress=True)
    ranking["flow"] = before.flow[ranking.index]
    ranking["rank"] = np.arange(1, len(ranking) + 1)
    by_link = ranking.sort_index()
    cut_off = by_link["stranded"].to_numpy() - sum(before.stranded.values())
    extra_cost = by_link["cost_after"].to_numpy() - before.total_cost
    summary = run.summary(before) | {"links_that_strand": int(np.count_nonzero(cut_off))}
    order, columns = ranking.index.to_numpy(), ranking.to_dict("list")
    title, caption = road_reports.ranking_heading(summary)
    run.publish(
        summary,
        {"ranking.csv": columns},
        lambda path, points: draw_ranking(
            path, before, order, extra_cost, cut_off, points, title, caption
        ),
        by_link.to_dict("list"),
        road_reports.ranking(summary, columns),
    )


class _Run:
    """The inputs that the two commands share, and the steps that they share."""

    def __init__(
        self,
        outputs: Sequence[str],
        *,
        network: Path,
        demand: Path,
        destinations: Sequence[str],
        out: Path,
        cost: str | None,
        gamma: float | None,
        coordinates: Path | None,
        columns: dict[str, str],
        initial: Path | None = None,
    ) -> None:
        self.file, self.out, self.initial = network, out, initial
        self.noted = click.get_current_context().with_resource(_collected_notes())
        self.inputs = [path for path in (network, demand, coordinates, initial) if path]
        results.check_folder(out, outputs, self.inputs)
        roads = read_roads(network, coordinates, columns)
        self.network, self.crs = roads.network, roads.crs
        self.destinations = list(dict.fromkeys(map(clean, destinations)))
        with _blaming(f"--to, in {network}"):
            for node in self.destinations:
                self.network.position(node)
        self.cost = _cost(self.network, network, cost, gamma)
        self.demand = read_demand(demand, self.network, self.destinations, columns=columns)
        self.flow = read_flows(initial, self.network, columns=columns) if initial else None

    def closures(self, pairs: Sequence[tuple[str, str]], ids: Sequence[str]) -> list[Any]:
        """The ids of the links to close, found before any time goes into solving."""
        links: set[int] = set()
        for u, v in pairs:
            with _blaming(f"--close {u} {v}, in {self.file}"):
                between = self.network.links_between(clean(u), clean(v))
                if not len(between):
                    raise InputError(_no_link(self.network, clean(u), clean(v)))
                links.update(between.tolist())
        with _blaming(f"--close-link, in {self.file}"):
            links.update(self.network.link(clean(link)) for link in ids)
        return [self.network.ids[link] for link in sorted(links)]

    def start(self, solver: str) -> Solution:
        if self.flow is None:
            return optimize(self.network, self.demand, self.destinations, self.cost, solver)
        with _blaming(str(self.initial)):
            return measured(self.network, self.flow, self.demand, self.destinations, self.cost)

    def summary(self, before: Solution) -> dict[str, Any]:
        return {
            "version": __version__,
            "network": str(self.file),
            "nodes": len(self.network.nodes),
            "links": len(self.network.tail),
            "destinations": self.destinations,
            "cost": str(self.cost),
            "start": "optimum" if self.flow is None else "measured",
            "vehicles": sum(self.demand.values()),
            "stranded_before": sum(before.stranded.values()),
            "stranded_before_at": before.stranded,
            "cost_before": before.total_cost,
        }

    def publish(
        self,
        summary: dict[str, Any],
        tables: dict[str, results.Columns],
        draw: Callable[[Path, Floats], None],
        features: results.Columns,
        report: list[str],
    ) -> None:
        network, crs = self.network, self.crs
        points = page_positions(network, degrees=geojson.in_degrees(network, crs))
        writers: dict[str, Callable[[Path], None]] = {
            name: partial(results.write_csv, columns=table) for name, table in tables.items()
        }
        writers["map.png"] = lambda path: draw(path, points)
        if network.coordinates is None:
            notes.warning("map.png: the nodes have no coordinates, so the map is a diagram")
        else:
            writers[results.GEOJSON] = lambda path: geojson.write(path, network, crs, features)
        if caveat := geojson.caveat(network, crs):
            notes.warning("links.geojson: %s", caveat)
        names = results.publish(self.out, summary | {"notes": self.noted}, writers, self.inputs)
        road_reports.show([*report, "", f"Wrote {', '.join(names)} in {self.out}"])


def _rerouted(changes: Sequence[RouteChange]) -> Counter[Hashable]:
    vehicles = Counter[Hashable]()
    for change in changes:
        if results.status(change) == "rerouted":
            vehicles[change.origin] += change.vehicles
    return vehicles


def _report_loops(when: str, solution: Solution, trips: list[tuple[int, Route | None]]) -> None:
    """Measured flows, and those of least change, can hold loops that are part of no route."""
    driven = sum(vehicles * len(route or ()) for vehicles, route in trips)
    if circling := np.abs(solution.flow).sum() - driven:
        text = f"{circling:,} of the flow {when}, summed over links, only goes round in loops"
        notes.warning("routes.csv: %s, and is on no route", text)


def _cost(network: Network, file: Path, name: str | None, gamma: float | None) -> Cost:
    if name == "bpr" and gamma is not None:
        raise InputError("--gamma belongs to --cost power; BPR takes its powers from the network")
    if name == "power" or gamma is not None:
        return PowerCost() if gamma is None else PowerCost(gamma)
    cost = default_cost(network)
    if name == "bpr" and not isinstance(cost, BPRCost):
        raise InputError(f"{file}: --cost bpr needs a free_flow_time and a capacity for each link")
    return cost


def _no_link(network: Network, u: str, v: str) -> str:
    here = network.position(u)
    around = np.union1d(network.head[network.tail == here], network.tail[network.head == here])
    names = ", ".join(repr(network.nodes[node]) for node in around[:12]) or "nothing"
    return f"no link joins {u!r} and {v!r}; {u!r} is joined to {names}"


@contextmanager
def _blaming(culprit: str) -> Iterator[None]:
    """Name the option or file behind a mistake that the library finds."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{culprit}: {error}") from None


@contextmanager
def _collected_notes() -> Iterator[list[str]]:
    """Show each assumption as it is made, and keep it for the summary."""
    noted: list[str] = []

    def keep(record: logging.LogRecord) -> bool:
        if (text := record.getMessage()) not in noted:
            noted.append(text)
            click.echo(f"Note: {text}", err=True)
        return False

    notes.addFilter(keep)
    try:
        yield noted
    finally:
        notes.removeFilter(keep)
