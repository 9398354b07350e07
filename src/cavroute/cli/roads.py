"""`cavroute divert` and `cavroute rank`: their options. The work is in `road_runs`."""

import atexit
import gc
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

FILE = click.Path(path_type=Path)


def _headings(_: click.Context, __: click.Parameter, pairs: tuple[str, ...]) -> dict[str, str]:
    named = {}
    for pair in pairs:
        field, _equals, heading = pair.partition("=")
        if not heading.strip():
            raise click.BadParameter(f"write FIELD=HEADING, as in from=Start, not {pair!r}")
        named[field.strip().lower()] = heading.strip()
    return named


def _shared_options(command: Callable[..., None]) -> Callable[..., None]:
    options = [
        click.argument("network", type=FILE),
        click.option(
            "--demand",
            type=FILE,
            metavar="FILE",
            required=True,
            help="A table of node,vehicles, or a TNTP trips file.",
        ),
        click.option(
            "--to",
            "destinations",
            metavar="NODE",
            multiple=True,
            required=True,
            help="A destination. Repeat it for more; a vehicle may end at any of them.",
        ),
        click.option(
            "--out",
            type=click.Path(file_okay=False, path_type=Path),
            metavar="DIR",
            required=True,
            help="The folder for the results. They replace those of an earlier run.",
        ),
        click.option(
            "--cost",
            type=click.Choice(["power", "bpr"], case_sensitive=False),
            help="length * flow^gamma, or BPR travel time.  "
            "[default: bpr if the network has times and capacities]",
        ),
        click.option(
            "--gamma",
            type=float,
            metavar="G",
            help="The exponent of the power cost, which it selects.  [default: 2]",
        ),
        click.option(
            "--coordinates",
            type=FILE,
            metavar="FILE",
            help="A table of node,x,y or node,longitude,latitude, for the map.",
        ),
        click.option(
            "--column",
            "columns",
            metavar="FIELD=HEADING",
            multiple=True,
            callback=_headings,
            help="Read a field from a column of another name, as in from=Start. Repeatable.",
        ),
    ]
    for option in reversed(options):
        command = option(command)
    return command


@click.command()
@_shared_options
@click.option(
    "--close",
    nargs=2,
    metavar="U V",
    multiple=True,
    help="Close every link between two nodes, both ways. Repeatable.",
)
@click.option("--close-link", metavar="ID", multiple=True, help="Close one link. Repeatable.")
@click.option(
    "--initial",
    type=FILE,
    metavar="FLOWS",
    help="Start from a table of measured from,to,flow, not from the optimum.",
)
@click.option(
    "--objective",
    type=click.Choice(["cost", "change", "shortest", "detour"], case_sensitive=False),
    default="cost",
    show_default=True,
    help="Least cost, least change of flows, or uncoordinated: "
    "all take shortest paths, or only those who used a closed link detour.",
)
@click.option(
    "--change-penalty",
    type=float,
    default=0.0,
    metavar="X",
    help="Add X to the cost for each vehicle more or fewer on a link.",
)
@click.option(
    "--solver",
    type=click.Choice(["exact", "cavity"], case_sensitive=False),
    default="exact",
    show_default=True,
    help="Both give the same flows.",
)
def divert(**options: Any) -> None:
    """Close roads, and find the best re-routing of all vehicles.

    NETWORK is a table of links (CSV or .xlsx), a TNTP or GraphML file, or a GMNS folder.
    """
    # Looking for garbage among the libraries' objects, now and at exit, takes a quarter of a run.
    gc.disable()
    click.get_current_context().call_on_close(gc.enable)
    atexit.register(gc.freeze)
    from cavroute.cli.road_runs import run_divert

    run_divert(**options)


@click.command()
@_shared_options
def rank(**options: Any) -> None:
    """Close each link in turn, and rank the links by the harm done.

    NETWORK is a table of links (CSV or .xlsx), a TNTP or GraphML file, or a GMNS folder.
    """
    from cavroute.cli.road_runs import run_rank

    run_rank(**options)
