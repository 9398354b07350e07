"""What the workflow's light rules run. Each is a process, so it imports only what it needs."""

import json
from pathlib import Path
from typing import TYPE_CHECKING

import click

from cavroute.base.files import whole_file
from cavroute.cli import Commands
from cavroute.study.config.schema import Config, validate

if TYPE_CHECKING:
    import pandas as pd


@click.group(cls=Commands)
def main() -> None:
    """Called by the workflow's rules; not a public interface."""


@main.command()
@click.argument("url")
@click.argument("sha256")
@click.argument("path", type=Path)
def fetch(url: str, sha256: str, path: Path) -> None:
    from cavroute.paper.download import download

    download(url, sha256, path)


@main.command()
@click.argument("target")
@click.argument("settings", type=Path)
@click.argument("output", type=Path)
def tabulate(target: str, settings: Path, output: Path) -> None:
    from cavroute.paper.tables import table_of
    from cavroute.study.analysis.summaries import SUMMARIES

    config = _config(settings)
    _save(SUMMARIES[target](config) if target in SUMMARIES else table_of(target, config), output)


@main.command()
@click.argument("target")
@click.argument("table", type=Path)
@click.argument("pictures", type=Path, nargs=-1)
def draw(target: str, table: Path, pictures: tuple[Path, ...]) -> None:
    from cavroute.plots.figures import draw_figure

    draw_figure(target, table, pictures)


@main.command()
@click.argument("settings", type=Path)
@click.argument("figures", nargs=-1)
@click.option("--advice", default="")
def report(settings: Path, figures: tuple[str, ...], advice: str) -> None:
    import pandas as pd

    from cavroute.paper.baselines import baselines
    from cavroute.paper.claims import check_claims
    from cavroute.paper.report import render

    config = _config(settings)
    results = Path(config.results)
    tables = {name: pd.read_csv(results / "figures" / f"{name}.csv") for name in figures}
    tables["baselines"] = baselines(config, england="fig7" in figures)
    tables["claims"] = check_claims(tables)
    for name in ("baselines", "claims"):
        _save(tables[name], results / f"{name}.csv")
    with whole_file(results / "report.html") as draft:
        draft.write_text(render(config, tables, advice), encoding="utf-8")


def _config(settings: Path) -> Config:
    """The results are wherever their settings are now, even if the folder has been moved."""
    given = json.loads(settings.read_text(encoding="utf-8"))
    return validate(given | {"results": str(settings.parent.parent)})


def _save(table: "pd.DataFrame", path: Path) -> None:
    with whole_file(path) as draft:
        table.to_csv(draft, index=False, float_format="%.10g")


if __name__ == "__main__":
    main()
