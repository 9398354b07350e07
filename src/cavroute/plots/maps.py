"""Maps of a diversion and of a ranking of links."""

import warnings
from collections.abc import Hashable, Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from numpy.typing import NDArray

from cavroute.base.arrays import Floats
from cavroute.model.solution import Solution
from cavroute.plots.style import BLUE, GREEN, INK, ORANGE, PURPLE, VERMILION
from cavroute.plots.view import FEW, Links, View, across, around, box

MORE, LESS, STRANDED, GOAL = VERMILION, BLUE, PURPLE, GREEN
HARM = LinearSegmentedColormap.from_list("harm", ["#F0E442", ORANGE, VERMILION])
ROAD, TRAFFIC, QUIET = "#D4D4D4", "#9A9A9A", "#555555"

ABOVE, BELOW, BESIDE, INSET = 56, 36, 220, 126  # points: the title, key, list and overview
WORST = 10


def draw_diversion(
    path: Path, before: Solution, after: Solution, positions: Floats, title: str, caption: str
) -> None:
    """The vehicles that each link gains and loses, in each direction."""
    closed = np.flatnonzero(after.closed)
    # Row 0 goes along each link, and row 1 against it.
    old, new = (np.maximum([state.flow, -state.flow], 0) for state in (before, after))
    against, changed = (new != old).nonzero()
    change = (new - old)[against, changed]
    view = View(before.network, positions, focus=np.r_[changed[_large(np.abs(change))], closed])
    page = _Page(view, title, caption)

    steady = np.flatnonzero((after.flow != 0) & (after.flow == before.flow))
    page.lines(view.segments(steady), TRAFFIC, 1.3 * page.pen, "traffic unchanged")
    widths = page.widths(np.abs(change))
    lanes = view.lanes(changed, against == 1, widths)
    for chosen, colour, word in ((change < 0, LESS, "fewer"), (change > 0, MORE, "more")):
        most = np.abs(change[chosen]).max(initial=0)
        page.lines(lanes[chosen], colour, widths[chosen], f"{word} vehicles (up to {most:,})")
        page.arrows(lanes[chosen], colour, widths[chosen])
    page.lines(view.segments(closed), INK, 1.2, linestyle=(0, (3, 2)), capstyle="butt")
    page.marks(view.segments(closed).mean(axis=1), "X", INK, 12, "closed")
    page.marks(page.at(after.stranded), "D", STRANDED, 9, "stranded vehicles")
    page.places(after.destinations, also=view.ends[closed].ravel().tolist())
    for lane in np.argsort(-np.abs(change), kind="stable") if len(change) <= FEW else ():
        page.amount(lanes[lane], change[lane], widths[lane])
    page.save(path)


def draw_ranking(
    path: Path,
    before: Solution,
    order: Links,
    extra_cost: Floats,
    cut_off: NDArray[np.int64],
    positions: Floats,
    title: str,
    caption: str,
) -> None:
    """What closing each link adds to the cost, or how many it cuts off. `order` is worst first."""
    network = before.network
    cutting = order[cut_off[order] > 0]
    costly = order[(extra_cost[order] > 0) & (cut_off[order] == 0)]
    view = View(network, positions, focus=np.r_[costly[_large(extra_cost[costly])], cutting])
    page = _Page(view, title, caption, beside=BESIDE)

    most = extra_cost[costly].max(initial=0)
    colours = HARM(np.cbrt(extra_cost[costly] / most))
    widths = page.widths(np.sqrt(extra_cost[costly]))
    page.lines(view.segments(costly)[::-1], colours[::-1], widths[::-1])
    page.lines(view.segments(cutting), STRANDED, page.widths(cut_off[cutting]), "strands vehicles")
    if len(costly):
        page.key(f"adds up to {_rounded(most)} to the cost", color=MORE, linewidth=5)
        page.key("adds little", color=HARM(0.0), linewidth=2)
    page.places(before.destinations)

    # Dead ends can strand vehicles by the thousand, and must not crowd the rest off the list.
    first = cutting[: max(WORST // 2, WORST - len(costly))]
    worst = [(link, STRANDED, f"strands {cut_off[link]:,}") for link in first]
    for link, colour in zip(costly[: WORST - len(first)], colours, strict=False):
        worst.append((link, colour, f"adds {_rounded(extra_cost[link])}"))
    rank = np.argsort(order) + 1
    for row, (link, colour, harm) in enumerate(worst):
        ends = (_short(network.nodes[node]) for node in view.ends[link])
        name = (" → " if network.oneway[link] else " – ").join(ends)
        page.entry(row, str(rank[link]), view.segments(link).mean(axis=0), colour, name, harm)
    page.save(path)


def _large(amounts: NDArray[Any]) -> NDArray[np.bool_]:
    """All of a few amounts. Of many, those worth a close look; the overview shows the rest."""
    return amounts >= (amounts.max() / 50 if len(amounts) > 5 * FEW else 0)


def _rounded(amount: float) -> str:
    return f"{amount:,.0f}" if 100 <= amount < 1e12 else f"{amount:.3g}"


def _short(name: Hashable) -> str:
    return text if len(text := str(name)) <= 16 else f"{text[:15]}…"


def _strung_together(lines: Floats) -> list[Floats]:
    """A few long paths with gaps in them, which draw far sooner than a path for each link."""
    points = np.pad(lines, ((0, 0), (0, 1), (0, 0)), constant_values=np.nan).reshape(-1, 2)
    return [points[start : start + 3000] for start in range(0, len(points), 3000)]


def _half_size(text: str) -> Floats:
    return np.array([2.7 * len(text) + 2, 6.0])


class _Page:
    """A figure that starts with the roads in grey."""

    def __init__(self, view: View, title: str, caption: str, beside: float = 0) -> None:
        self.view = view
        (width, height), size = view.size, view.size + np.array([beside, ABOVE + BELOW])
        self.figure = Figure(figsize=tuple(size / 72), dpi=140)
        self.axes = self.figure.add_axes((0, BELOW / size[1], width / size[0], height / size[1]))
        self.axes.set(xlim=(-width / 2, width / 2), ylim=(-height / 2, height / 2))
        self.axes.set_axis_off()
        self.keys: list[Line2D] = []
        left = 18 - width / 2
        self.text((left, height / 2 + 34), title, size=14, weight="bold", ha="left")
        fitting = min(9.5, 1250 / len(caption))
        self.text((left, height / 2 + 15), caption, size=fitting, color=QUIET, ha="left")
        self.pen = float(np.clip(18 / np.sqrt(view.visible.sum() + 1), 0.35, 1.6))
        self.overview = self._overview() if view.zoomed else None
        self.lines(view.points[view.ends], ROAD, self.pen)

    def at(self, names: Iterable[Hashable]) -> Floats:
        return self.view.points[[self.view.network.position(name) for name in names]]

    def widths(self, amounts: NDArray[Any]) -> Floats:
        thinnest, widest = max(self.pen, 0.7), min(7, 3.5 + 3 * self.pen)
        return thinnest + (widest - thinnest) * (amounts / amounts.max(initial=1e-300))

    def text(self, spot: Iterable[float], text: str, **style: Any) -> None:
        x, y = spot
        style = {"color": INK, "size": 8.5, "ha": "center", "va": "center_baseline", **style}
        self.axes.text(x, y, text, zorder=6, parse_math=False, **style)

    def key(self, label: str, **style: Any) -> None:
        self.keys.append(Line2D([], [], label=label, **style))

    def lines(self, lines: Floats, colour: Any, width: Any, label: str = "", **style: Any) -> None:
        paths = list(lines) if np.ndim(width) else _strung_together(lines)
        style = {"colors": colour, "linewidths": width, "capstyle": "round", **style}
        self.axes.add_collection(LineCollection(paths, **style), autolim=False)
        if self.overview:
            self.overview.add_collection(LineCollection(paths, colors=colour, linewidths=0.4))
        if label and len(lines):
            self.key(label, color=colour, linewidth=np.max(width))

    def arrows(self, lines: Floats, colour: str, widths: Floats) -> None:
        heads = []
        for line, size in zip(lines, 2.6 + 0.6 * widths, strict=True):
            if np.hypot(*(line[1] - line[0])) > 9 * size:
                base, side = 0.35 * line[0] + 0.65 * line[1], across(line) * size
                tip = base + 2.2 * np.array([-side[1], side[0]])
                heads.append(np.array([base + side, base - side, tip]))
        arrows = PolyCollection(heads, facecolors=colour, zorder=3)
        self.axes.add_collection(arrows, autolim=False)

    def marks(self, points: Floats, marker: str, colour: str, size: float, label: str) -> None:
        if not len(points):
            return
        style: dict[str, Any] = {"marker": marker, "color": colour, "mec": "white", "ls": ""}
        self.key(label, ms=min(size, 14), **style)
        self.axes.plot(*points.T, ms=size if len(points) <= WORST else 7, zorder=5, **style)
        for point in points[:FEW]:
            self.view.reserve(point, np.full(2, max(size / 3, 6)))

    def places(self, destinations: Sequence[Hashable], also: Sequence[int] = ()) -> None:
        """Mark the destinations, and name them and as many other nodes as there is room for."""
        view = self.view
        self.marks(self.at(destinations), "*", GOAL, 21, "destination")
        named = [*map(view.network.position, destinations[:WORST]), *also[:WORST]]
        if view.visible.sum() <= FEW:
            named += np.flatnonzero(view.visible).tolist()
            self.axes.plot(*view.points.T, "o", ms=5, color="white", mec=INK, mew=0.8, zorder=4)
        frame = {"boxstyle": "round,pad=0.12", "fc": "white", "ec": "none", "alpha": 0.85}
        for node in dict.fromkeys(node for node in named if view.visible[node]):
            name = _short(view.network.nodes[node])
            half = _half_size(name)
            spots = [*around(view.points[node], half, 5), *around(view.points[node], half, 11)]
            if (spot := view.room(spots, half, on_roads=True)) is not None:
                self.text(spot, name, bbox=frame)

    def amount(self, lane: Floats, change: int, width: float) -> None:
        """A number beside a lane, if it fits where it can be taken for no other's."""
        text = f"{change:+,}".replace("-", "−")
        half, side = _half_size(text), across(lane)
        away = side * (np.abs(side) @ half + width / 2 + 2)
        stops = [lane[0] + share * (lane[1] - lane[0]) for share in (0.45, 0.3, 0.7)]
        spots = [stop + sign * away for sign in (1, -1) for stop in stops]
        if (spot := self.view.room(spots, half, on_roads=False)) is not None:
            self.text(spot, text, color=MORE if change > 0 else LESS, size=8, weight="bold")

    def entry(self, row: int, rank: str, point: Floats, colour: Any, name: str, harm: str) -> None:
        """A numbered badge on the map, and its line in the list at the side."""
        frame = {
            "boxstyle": "round,pad=0.3",
            "fc": "white",
            "ec": colour,
            "lw": 1.5,
        }
        badge: dict[str, Any] = {"size": 7.5, "weight": "bold", "bbox": frame}
        half = _half_size(rank) + 2
        rings = [around(point, half, gap) for gap in (6, 22, 38)]
        for spots in [point[None], *rings] if self.view.visible.sum() <= FEW else rings:
            if (spot := self.view.room(spots, half, on_roads=True)) is not None:
                self.axes.plot(*np.c_[point, spot], color=INK, lw=0.6, zorder=5)
                self.text(spot, rank, **badge)
                break
        x, y = self.view.size / 2 + (20, -30 - 38 * row)
        self.text((x, y), rank, **badge)
        self.text((x + 20, y + 5), name, size=9, ha="left")
        self.text((x + 20, y - 7), harm, color=QUIET, ha="left")

    def save(self, path: Path) -> None:
        self.figure.legend(
            handles=self.keys, loc="lower center", ncols=6, frameon=False, fontsize=8
        )
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph")  # a name in a script that the font lacks
            self.figure.savefig(path, format="png", pil_kwargs={"compress_level": 3})

    def _overview(self) -> Axes:
        """A corner for the whole network, with a frame around the part that the map shows."""
        view, (width, height) = self.view, self.view.size
        x, y = view.quiet_corner(np.full(2, INSET / 2 + 4)) - INSET / 2
        inset = self.axes.inset_axes((x, y, INSET, INSET), transform=self.axes.transData)
        inset.add_patch(Rectangle(tuple(-view.size / 2), width, height, fill=False, zorder=3))
        middle, extent = box(view.points)
        low, high = middle - 0.53 * extent.max(), middle + 0.53 * extent.max()
        inset.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), xticks=[], yticks=[], zorder=4.5)
        inset.spines[:].set_color(TRAFFIC)
        return inset
