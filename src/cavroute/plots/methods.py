"""Figure 8: steps and CPU time of one diversion."""

import pandas as pd
from matplotlib.figure import Figure

from cavroute.plots import style

NAMES = {
    "A": "A: solve again",
    "B": "B: ΔI within ±M",
    "C": "C: ΔI within ±Ω",
    "cavity": "cavity: moving windows",
    "exact": "exact: no messages",
}


def work(table: pd.DataFrame) -> Figure:
    figure = Figure((style.WIDTH, 3.9))
    steps, times = figure.subplots(2, table.rho.nunique(), sharex=True, sharey="row")
    for upper, lower, (_, rows) in zip(steps, times, table.groupby("rho"), strict=True):
        bars = {"color": style.COLOURS[: len(rows)], "capsize": 2, "error_kw": {"lw": 0.6}}
        upper.bar(rows.method, rows.steps / 1000, yerr=rows.steps_se / 1000, **bars)
        drawn = lower.bar(rows.method, rows.seconds * 1000, yerr=rows.seconds_se * 1000, **bars)
        lower.set(yscale="log", xlabel="method")
    steps[0].set_ylabel("steps (thousands)")
    times[0].set_ylabel("CPU time (ms)")
    style.lettered(steps, [f"ρ = {rho}" for rho in table.rho.unique()])
    names = [NAMES[method] for method in table.method.unique()]
    figure.legend(
        drawn, names, loc="outside upper center", ncols=5, columnspacing=1, handlelength=1
    )
    return figure
