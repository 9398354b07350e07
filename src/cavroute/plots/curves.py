"""The three changes against one parameter: Figures 1, 4 and 5, and the user's sweep."""

import math

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from cavroute.plots import style
from cavroute.plots.style import CHANGES, look, measured, predicted

AXES = {
    "broken": "broken links $B$",
    "rho": r"vehicle density $\rho$",
    "distance": "distance $d$ from the destination",
    "nodes": "nodes $N$",
    "k": "degree $k$",
    "destinations": "destinations",
    "gamma": r"exponent $\gamma$",
    "topology": "topology",
}
SYMBOLS = {"broken": "B", "rho": "ρ", "distance": "d", "nodes": "N", "gamma": "γ"}
MOST_CURVES = 24  # in a sweep's plot; there are no more distinct looks


def by_broken(table: pd.DataFrame) -> Figure:
    figure, panels = _panels("broken", height=3.5)
    simulation, theory = (table[table.source == source] for source in ("simulation", "theory"))
    for axes, change in zip(panels, CHANGES, strict=True):
        for n, (rho, rows) in enumerate(simulation[simulation.gamma == 2].groupby("rho")):
            measured(axes, rows, "broken", change, label=f"ρ = {rho}", **look(n))
            curve = theory[(theory.gamma == 2) & (theory.rho == rho)]
            predicted(axes, curve, "broken", change, look(n)["color"])
        # Room for the inset, above the curves; the axis itself stops where they do.
        low, high = axes.get_ylim()
        top = low + (high - low) * 1.8
        ticks = [
            t for t in MaxNLocator(5, steps=[1, 2, 5]).tick_values(low, high) if low <= t <= high
        ]
        axes.set(ylim=(low, top), yticks=ticks, xticks=range(2, 11, 2))
        small = style.inset(axes, (0.36, 0.67, 0.62, 0.32))
        for gamma, shape in ((1, {"color": style.INK, "marker": "x"}), (2, look(1))):
            rows = table[(table.gamma == gamma) & (table.rho == 0.5)]
            measured(small, rows[rows.source == "simulation"], "broken", change, ms=2, **shape)
            predicted(small, rows[rows.source == "theory"], "broken", change, shape["color"])
        small.set_xticks([1, 5, 10])
        small.set_xlabel("$B$", fontsize=6, labelpad=0)
    extra = [
        Line2D([], [], color=style.GREY, linestyle="--", label="theory"),
        Line2D([], [], color=style.INK, marker="x", label="ρ = 0.5, uncoordinated: γ = 1 (insets)"),
    ]
    _legend(figure, panels[0], extra)
    return figure


def by_distance(table: pd.DataFrame) -> Figure:
    figure = _curves("distance", {f"ρ = {rho}": rows for rho, rows in table.groupby("rho")})
    for axes in figure.axes:
        axes.set_xticks(table.distance.unique())
    return figure


def by_topology(table: pd.DataFrame) -> Figure:
    names = [
        "square lattice" if topology == "lattice" else f"random regular, k = {k}"
        for topology, k in zip(table.topology, table.k, strict=True)
    ]
    return _curves("rho", dict(list(table.groupby(pd.Series(names)))))


def sweep(table: pd.DataFrame) -> Figure:
    """Against the parameter that takes most values, with a curve for each setting of the rest."""
    x = max(AXES, key=lambda name: table[name].nunique())
    varied = [name for name in AXES if name != x and table[name].nunique() > 1]
    labels = [
        ", ".join(f"{SYMBOLS.get(name, name)} = {row[name]}" for name in varied) or "simulation"
        for row in table.to_dict("records")
    ]
    curves = list(table.groupby(pd.Series(labels), sort=False))
    figure = _curves(x, {label: rows.sort_values(x) for label, rows in curves[:MOST_CURVES]})
    if len(curves) > MOST_CURVES:
        figure.legends[0].set_title(f"The first {MOST_CURVES} of {len(curves)} curves")
    if pd.api.types.is_integer_dtype(table[x]):
        for axes in figure.axes:
            axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, min_n_ticks=1))
    return figure


def _curves(x: str, curves: dict[str, pd.DataFrame]) -> Figure:
    columns = max(1, min(5, 130 // (max(map(len, curves)) + 8)))
    figure, panels = _panels(x, height=2.4 + 0.16 * math.ceil(len(curves) / columns))
    for axes, change in zip(panels, CHANGES, strict=True):
        for n, (label, rows) in enumerate(curves.items()):
            measured(axes, rows, x, change, label=label, **look(n))
    _legend(figure, panels[0], [], columns)
    return figure


def _panels(x: str, height: float) -> tuple[Figure, list[Axes]]:
    figure = Figure((style.WIDTH, height))
    panels = list(figure.subplots(1, 3))
    for axes, label in zip(panels, CHANGES.values(), strict=True):
        axes.set(xlabel=AXES[x], ylabel=f"change in {label}")
    style.lettered(panels)
    return figure, panels


def _legend(figure: Figure, axes: Axes, extra: list[Line2D], columns: int = 5) -> None:
    handles = [*axes.get_legend_handles_labels()[0], *extra]
    figure.legend(handles=handles, loc="outside upper center", ncols=columns, columnspacing=1.4)
