"""`cavroute study`, `cavroute init` and `cavroute replay`."""

import shlex
import sys
from pathlib import Path

import click

from cavroute.base.errors import InputError


class Relay(click.Command):
    """A command that hands on all words but its own flags just as they were typed."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        flags = {flag for parameter in self.get_params(ctx) for flag in parameter.opts}
        own = [word for word in args if word in flags and word.startswith("-")]
        return super().parse_args(ctx, [*own, "--", *(word for word in args if word not in own)])


@click.command(cls=Relay)
@click.argument("words", nargs=-1, metavar="[TARGET]... [SNAKEMAKE'S OPTIONS]")
@click.option("--sbatch", is_flag=True, help="Submit it all as one SLURM job, of -c CPUs.")
def study(words: tuple[str, ...], sbatch: bool) -> None:
    """Run the study in this folder: the paper, or your own grid.

    A TARGET is all (the default), fig1 to fig10, sweep or theory. Settings come from
    cavroute.yaml, if it is here, and then from --configfile. Snakemake's options include:

    \b
      -c N               use N cores, and not all
      -n                 only show what would be done
      --profile slurm    send each block of realizations to SLURM's queue
    """
    from cavroute.study.execution import launch

    sys.exit(launch.submit(words) if sbatch else launch.run(words))


@click.command()
def init() -> None:
    """Write cavroute.yaml, a commented config for `cavroute study`."""
    from cavroute.base.files import whole_file
    from cavroute.study.execution.launch import DEFAULTS, OWN_CONFIG, program

    if OWN_CONFIG.exists() or OWN_CONFIG.is_symlink():
        raise InputError(f"{OWN_CONFIG} exists already; move it away to start afresh")
    with whole_file(OWN_CONFIG) as draft:
        draft.write_bytes(DEFAULTS.read_bytes())
    click.echo(f"Wrote {OWN_CONFIG}. Edit it, then run your grid with: {program()} study sweep")


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@click.argument("realization", type=int)
@click.option(
    "--roads",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="The road file, for England's records.",
)
def replay(file: Path, realization: int, roads: Path | None) -> None:
    """Compute one realization of an HDF5 file again, and confirm the stored numbers.

    The exit status is 1 if they differ.
    """
    from cavroute.study.storage import records

    subject = f"Realization {realization} of {shlex.quote(str(file))}"
    if differing := records.replay(file, realization, roads):
        raise click.ClickException(f"{subject} differs in {', '.join(differing)}.")
    click.echo(f"{subject} is confirmed: computed again, it gives the stored numbers.")
