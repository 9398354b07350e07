"""One job: a block of records, shared among MPI ranks. No other module knows MPI.

Run it as `mpiexec -n RANKS python -m mpi4py -m cavroute.study.execution.worker`, so that an
exception on one rank ends them all.
"""

import atexit
import gc
import sys
import time
from pathlib import Path

import click
from mpi4py import MPI

from cavroute.base.errors import InputError
from cavroute.study.experiments.kinds import Block
from cavroute.study.experiments.simulate import simulate
from cavroute.study.storage import hdf5

PROGRESS_INTERVAL = 20  # seconds


@click.command()
@click.argument("folder", type=Path)
@click.argument("name")
@click.option("--ranks", type=int, required=True, help="The ranks that were asked for.")
@click.option("--roads", type=Path, help="England's road file.")
def main(folder: Path, name: str, ranks: int, roads: Path | None) -> None:
    """Compute the block called NAME, and store it under FOLDER."""
    # Looking for garbage among the libraries' objects slows the start and the exit of every job.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    try:
        _work(folder / name, Block.named(name), ranks, roads)
    except InputError as error:
        click.echo(f"Error: {error}", err=True)
        sys.exit(2)


def _work(path: Path, block: Block, ranks: int, roads: Path | None) -> None:
    world = MPI.COMM_WORLD
    if world.size != ranks:
        raise InputError(
            f"{ranks} ranks were asked for, but this process is in an MPI world of {world.size}. "
            "The config key `launcher` does not suit this MPI: under SLURM, try `srun --mpi=pmi2`."
        )
    # Dealing indices in turn evens out the load, and leaves no rank merely handing out work.
    mine = range(block.start + world.rank, block.stop, ranks)
    records, reported = {}, time.monotonic()
    for index in mine:
        records[index] = simulate(block.experiment, index, roads)
        if world.rank == 0 and time.monotonic() - reported > PROGRESS_INTERVAL:
            reported = time.monotonic()
            click.echo(f"{len(records) / len(mine):4.0%} of {block.name}", err=True)
    _wait_for_all(world)
    if gathered := world.gather(records):
        records = {index: record for part in gathered for index, record in part.items()}
        hdf5.write(path, block, [records[index] for index in range(block.start, block.stop)])


def _wait_for_all(world: MPI.Comm) -> None:
    """A barrier that sleeps: a blocking one burns a core."""
    arrival = world.Ibarrier()
    while not arrival.Test():
        time.sleep(0.001)


if __name__ == "__main__":
    main()
