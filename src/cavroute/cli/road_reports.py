"""The words of `divert` and `rank`, on the terminal and above the map."""

import sys
from collections.abc import Mapping, Sequence
from typing import Any

import click

from cavroute.formats.parsing.source import counted
from cavroute.formats.results import Columns
from cavroute.model.solution import Solution

Summary = Mapping[str, Any]

LISTED = 5
WORST = 10

_ANSWERS = {
    "cost": "coordinated: least cost",
    "change": "coordinated: least change",
    "shortest": "uncoordinated: all take shortest paths",
    "detour": "uncoordinated: only the blocked detour",
}
_COST_KEYS = {"cost": "cost_coordinated", "shortest": "cost_uncoordinated", "detour": "cost_detour"}


def show(lines: Sequence[str]) -> None:
    """Print, even where the terminal has no letters for some name."""
    encoding = sys.stdout.encoding or "utf-8"
    click.echo("\n".join(lines).encode(encoding, "backslashreplace").decode(encoding))


def diversion(summary: Summary, after: Solution) -> list[str]:
    chosen = _answer(summary)
    costs = {chosen: summary["cost_after"]}
    costs |= {_ANSWERS[name]: summary[key] for name, key in _COST_KEYS.items()}
    rows = [[f"before: {summary['start']}", _amount(summary["cost_before"]), "", ""]]
    for name, cost in costs.items():
        growth = _growth(summary, cost, summary["stranded"])
        rows.append([name, _amount(cost), growth, "<- in the files" if name == chosen else ""])

    lines = [*_opening(summary), f"Closed: {_closures(after)}", "", *_aligned(rows, "<>><"), ""]
    if cut_off := summary["stranded"] - summary["stranded_before"]:
        at = summary["stranded_at"].items()
        newly = {node: count for node, count in at if node not in summary["stranded_before_at"]}
        lines += [
            f"Stranded by the closure: {counted(cut_off, 'vehicle')}, at {_by_node(newly)}.",
            "The costs after it leave them out, and so cannot be compared with the cost before.",
        ]
    if summary["rerouted"]:
        moved = counted(summary["rerouted"], "vehicle")
        lines.append(f"Rerouted: {moved}, from {_by_node(summary['rerouted_from'])}.")
    else:
        lines.append("No vehicle is rerouted.")
    lines.append(f"Flows change by {summary['flow_change']:,} in all.")
    if summary["repaired"]:
        lines.append("The cavity solver did not settle, and the exact solver finished its work.")
    return lines


def diversion_heading(summary: Summary, after: Solution) -> tuple[str, str]:
    before, cost = _amount(summary["cost_before"]), _amount(summary["cost_after"])
    growth = _growth(summary, summary["cost_after"], summary["stranded"])
    caption = f"{_answer(summary).capitalize()}. Cost {before} before, {cost} after"
    caption += f" ({growth})" if growth else ""
    if summary["stranded"]:
        caption += f", without {counted(summary['stranded'], 'stranded vehicle')}"
    caption += f". {summary['rerouted']:,} of {counted(summary['vehicles'], 'vehicle')} rerouted."
    title = f"Closed: {_closures(after, most=2)}"
    return title if len(
        title
    ) < 75 else f"{counted(len(summary['closed']), 'link')} closed", caption


def ranking(summary: Summary, table: Columns) -> list[str]:
    rows = [["link", "from", "to", "cost after", "", "stranded"]]
    fields = ("link", "from", "to", "cost_after", "stranded")
    for *names, cost, stranded in zip(*(table[name][:WORST] for name in fields), strict=True):
        rows.append([*names, _amount(cost), _growth(summary, cost, stranded), f"{stranded:,}"])
    lines = [*_opening(summary), f"Cost with every link open: {_amount(summary['cost_before'])}"]
    lines += ["", *_aligned(rows, "<<<>>>")]
    if cutting := summary["links_that_strand"]:
        lines += [
            "",
            f"Vehicles are stranded by {counted(cutting, 'link')}, ranked first. The cost after "
            "such a closure leaves them out,",
            "and so cannot be compared with the cost before.",
        ]
    return lines


def ranking_heading(summary: Summary) -> tuple[str, str]:
    cost = f"Cost with every link open: {_amount(summary['cost_before'])} ({summary['cost']})."
    return "The closures that would hurt most", f"{counted(summary['vehicles'], 'vehicle')}. {cost}"


def _opening(summary: Summary) -> list[str]:
    size = f"{counted(summary['nodes'], 'node')} and {counted(summary['links'], 'link')}"
    trips = f"{counted(summary['vehicles'], 'vehicle')} to {_some(summary['destinations'])}"
    lines = [f"{trips}, on {size}", f"Cost: {summary['cost']}"]
    if summary["stranded_before"]:
        lost = counted(summary["stranded_before"], "vehicle")
        at = _by_node(summary["stranded_before_at"])
        lines.append(f"No route even with every link open, so in no cost: {lost}, at {at}.")
    return lines


def _answer(summary: Summary) -> str:
    penalty = summary["change_penalty"]
    return _ANSWERS[summary["objective"]] + (f" + {penalty:g} per change" if penalty else "")


def _closures(after: Solution, most: int = LISTED) -> str:
    network = after.network
    roads: dict[frozenset[object], str] = {}
    for link in after.closed.nonzero()[0]:
        ends = network.nodes[network.tail[link]], network.nodes[network.head[link]]
        roads.setdefault(frozenset(ends), f"{ends[0]} - {ends[1]}")
    count = counted(int(after.closed.sum()), "link")
    return f"{_some(list(roads.values()), most)} ({count})" if roads else "nothing"


def _growth(summary: Summary, cost: float, stranded: int) -> str:
    """The change from the cost before, where both are costs of the same vehicles."""
    if stranded != summary["stranded_before"] or not summary["cost_before"]:
        return ""
    share = cost / summary["cost_before"] - 1
    return f"{share:+,.1%}" if abs(share) >= 0.001 or not share else f"{100 * share:+.1g}%"


def _amount(cost: float) -> str:
    return f"{cost:,.1f}" if 100 <= cost < 1e12 else f"{cost:.5g}"


def _by_node(vehicles: Mapping[str, int]) -> str:
    largest = sorted(vehicles, key=lambda node: -vehicles[node])
    return _some([f"{node} ({vehicles[node]:,})" for node in largest])


def _some(items: Sequence[str], most: int = LISTED) -> str:
    return ", ".join(items[:most]) + (f" and {len(items) - most:,} more" if items[most:] else "")


def _aligned(rows: list[list[str]], sides: str) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    template = "".join(f"  {{:{side}{width}}}" for side, width in zip(sides, widths, strict=True))
    return [template.format(*row).rstrip() for row in rows]
