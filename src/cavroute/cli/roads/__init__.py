"""`cavroute divert` and `cavroute rank`: their options. Each does its work in a module here."""

import atexit
import gc
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

FILE = click.Path(path_type=Path)


def _headings(
    _: click.Context, __: click.Parameter, words: tuple[str, ...]
) -> list[tuple[str, str]]:
    pairs = []
    for word in words:
        field, _equals, heading = word.partition("=")
        if not heading.strip():
            raise click.BadParameter(f"write FIELD=HEADING, as in from=Start, not {word!r}")
        pairs.append((field.strip().lower(), heading.strip()))
    return pairs


def _shared_options(command: Callable[..., None]) -> Callable[..., None]:
    options = [
        click.argument("network", type=FILE),
        click.option(
            "--demand",
            type=FILE,
            metavar="FILE",
            required=True,
            help="A trip matrix (a table, TNTP or OMX), or with --to a table of node,vehicles.",
        ),
        click.option(
            "--to",
            "destinations",
            metavar="NODE",
            multiple=True,
            help="Route only whole vehicles to this destination, or to any of several.  "
            "[default: route the whole matrix]",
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
            "--toll-factor",
            type=float,
            metavar="X",
            help="Under BPR, the time that one unit of a link's toll is worth.  [default: 0]",
        ),
        click.option(
            "--distance-factor",
            type=float,
            metavar="X",
            help="Under BPR, the time that one unit of length is worth.  [default: 0]",
        ),
        click.option(
            "--gap",
            type=float,
            metavar="G",
            help="The relative gap to which a matrix is balanced.  [default: 1e-10]",
        ),
        click.option("--matrix", metavar="NAME", help="Which matrix of an OMX file to route."),
        click.option("--zones", metavar="NAME", help="Which zone list of an OMX file to go by."),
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
            help="Read a field from a column of another name, as in from=Start, or leave a column "
            "unread with ignore=HEADING. Repeatable.",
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
    "--reduce",
    type=(str, str, float),
    metavar="U V SHARE",
    multiple=True,
    help="Close lanes: leave the links between two nodes this share of their capacity. Repeatable.",
)
@click.option(
    "--initial",
    type=FILE,
    metavar="FLOWS",
    help="Start from a table of measured from,to,flow, not from the optimum.",
)
@click.option(
    "--objective",
    type=click.Choice(["cost", "selfish", "change", "shortest", "detour"], case_sensitive=False),
    default="cost",
    show_default=True,
    help="The traffic that goes in the files: least cost, or the user equilibrium. With --to also "
    "least change of flows, or blind to congestion: all take shortest paths, or only those who "
    "used a closed link detour.",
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
    help="With --to. Both give the same flows.",
)
def divert(**options: Any) -> None:
    """Close roads, and compare coordinated re-routing with that of selfish drivers.

    NETWORK is a table of links (CSV or .xlsx), a TNTP, GraphML or GIS file, or a GMNS folder.
    """
    # Looking for garbage among the libraries' objects, now and at exit, takes a quarter of a run.
    gc.disable()
    click.get_current_context().call_on_close(gc.enable)
    atexit.register(gc.freeze)
    from cavroute.cli.roads.diverting import run_divert

    run_divert(**options)


@click.command()
@_shared_options
@click.option(
    "--objective",
    type=click.Choice(["cost", "selfish"], case_sensitive=False),
    default="cost",
    show_default=True,
    help="Traffic at least cost, or at the user equilibrium, before and after each closure.",
)
@click.option("--roads", is_flag=True, help="Close both directions of a road together.")
@click.option(
    "--together",
    type=click.IntRange(min=1),
    default=1,
    metavar="B",
    help="Close every set of B links, or of B roads.",
)
@click.option(
    "--scenarios",
    type=FILE,
    metavar="FILE",
    help="Close the sets that a table of scenario,from,to names. A share column closes lanes.",
)
def rank(**options: Any) -> None:
    """Close each link, road or set of them in turn, and rank them by the harm done.

    NETWORK is a table of links (CSV or .xlsx), a TNTP, GraphML or GIS file, or a GMNS folder.
    """
    from cavroute.cli.roads.ranking import run_rank

    run_rank(**options)
