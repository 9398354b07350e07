"""The study on one self-contained page."""

import base64
import math
import platform
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path

import jinja2
import pandas as pd
import yaml

from cavroute.study.config.schema import Config
from cavroute.study.storage.hdf5 import LIBRARIES

CAPTIONS = {
    "fig1": "The changes for each broken link against B, on random regular graphs with N = 100 and "
    "k = 3. Solid: simulation. Dashed: population dynamics, which describes an infinite network.",
    "fig2": "N = 30, k = 3, ten vehicles. Vehicles that never used the broken link move as well.",
    "fig3": "Another such instance, in which the total distance falls while the cost rises.",
    "fig4": "One broken link at distance d from the destination; d = 1 touches it.",
    "fig5": "One broken link, against density, on four kinds of network with N = 100.",
    "fig6": "On a periodic square lattice, a detour is often no longer than the old route.",
    "fig7": "200 vehicles to London, and four broken links. Roads: Strain, Wilson and Littleworth "
    "(2023), doi:10.1177/03611981221103243. Coast: Natural Earth.",
    "fig8": "The work of one diversion at B = 1. A, B and C are the paper's tables, from cold "
    "messages and under one stopping rule. The other two start from the intact solution.",
    "fig9": "The share of links with each flow, at ρ = 0.5. N = 500 has five destinations.",
    "fig10": "The share of links with each change of flow, in the same cases.",
}


def render(config: Config, tables: Mapping[str, pd.DataFrame], advice: str) -> str:
    """`advice` is the command that would add England, if that is missing."""
    pages = jinja2.Environment(
        loader=jinja2.PackageLoader("cavroute.paper", "data"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
    )
    pictures = Path(config.results, "figures")
    figures = [
        (name[3:], caption, base64.b64encode((pictures / f"{name}.png").read_bytes()).decode())
        for name, caption in CAPTIONS.items()
        if name in tables
    ]
    settings = config.model_dump(exclude={"sweep", "congestion", "ranks", "block", "launcher"})
    versions = {name: version(name) for name in ("cavroute", *LIBRARIES, "snakemake", "matplotlib")}
    shown = tables["baselines"].query("broken in (1, 5, 10) or network == 'England'")
    return pages.get_template("report.html").render(
        config=config,
        advice=advice,
        figures=figures,
        claims=tables["claims"].to_dict("records"),
        verdicts=tables["claims"].verdict.value_counts().to_dict(),
        baselines=[
            rows.to_dict("records") for _, rows in shown.groupby(["network", "broken"], sort=False)
        ],
        repairs=_repairs(tables),
        settings=yaml.safe_dump(settings, sort_keys=False, allow_unicode=True),
        versions={"Python": platform.python_version()} | versions,
        with_error=with_error,
    )


def with_error(value: float, error: float) -> str:
    """A value, to the second digit of its error."""
    if not error > 0:
        return "no data" if math.isnan(value) else f"{value:.3g}".replace("-", "−")
    digits = max(0, 1 - math.floor(math.log10(error)))
    return f"{value:.{digits}f} ± {error:.{digits}f}".replace("-", "−")


def _repairs(tables: Mapping[str, pd.DataFrame]) -> list[tuple[str, str, float, float]]:
    """For each figure's simulations: their number, the share repaired, and the worst cell's."""
    rows = []
    for name in ("fig1", "fig4", "fig5"):
        cells = tables[name].dropna(subset="repaired")
        share = (cells.repaired * cells.realizations).sum() / cells.realizations.sum()
        rows.append((name[3:], f"{cells.realizations.sum():,.0f}", share, cells.repaired.max()))
    if "fig7" in tables:
        values = tables["fig7"].set_index("name").value
        rows.append(("7", f"{values['realizations']:,.0f}", values["repaired"], values["repaired"]))
    return rows
