"""How the study scales: with ranks, with the size of the grid, and with the realizations.

Runs the real workflow in a temporary folder, and wants two idle cores. Exits with 1 if a figure
passes its limit below.
"""

import argparse
import json
import multiprocessing
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from cavroute.study.execution.warmup import TRIALS, warm_up
from cavroute.study.experiments.kinds import Block, Experiment
from cavroute.study.experiments.simulate import simulate
from cavroute.study.storage import hdf5

STUDY = [sys.executable, "-m", "cavroute", "study", "results/sweep/summary.csv"]
SPEED_UP, PLANNING_SECONDS, MOST_JOBS, MEMORY_GROWTH = 1.8, 30, 1000, 1.1
FIGURE_SECONDS, RANK_MEGABYTES = 180, 500

GRIDS = {
    "50 instances × 20 cells": {"rho": [n / 100 for n in range(1, 51)], "broken": [*range(1, 11)]},
    "1,000 instances": {
        "rho": [n / 100 for n in range(1, 51)],
        "destinations": [*range(1, 21)],
        "broken": 1,
        "gamma": 2,
    },
}


def study(folder: Path, config: dict[str, Any], *options: str) -> tuple[float, str]:
    """The seconds that the whole command takes, and what it prints."""
    folder.mkdir(exist_ok=True)
    (folder / "cavroute.yaml").write_text(json.dumps(config))
    began = time.perf_counter()
    done = subprocess.run([*STUDY, *options], cwd=folder, capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr)
    return time.perf_counter() - began, done.stdout


def ranks(folder: Path, realizations: int) -> bool:
    """Each is run twice, in an order that cancels a steady drift in the machine's speed."""
    seconds = {1: 0.0, 2: 0.0}
    for run, count in enumerate((1, 2, 2, 1)):
        config = {"realizations": realizations, "ranks": count}
        used = os.times().children_user
        elapsed, _ = study(folder / f"run{run}", config, "--cores", str(count))
        busy = (os.times().children_user - used) / elapsed
        print(f"With ranks: {count}, {elapsed:.1f} s, keeping {busy:.2f} cores busy")
        seconds[count] += elapsed / 2
    gain = seconds[1] / seconds[2]
    print(
        f"{realizations:,} realizations: {seconds[1]:.1f} s on one rank and {seconds[2]:.1f} s on "
        f"two, {gain:.2f} times as fast"
    )
    print(f"Two processes that share nothing get {ceiling():.2f} times as much done as one")
    return gain >= SPEED_UP


def ceiling() -> float:
    """What a second core is worth on this machine, which is under 2 if it is half of one."""
    experiment = TRIALS["cavity"][0].model_copy(update={"nodes": 100, "vehicles": 50})
    simulate(experiment, 0)  # the processes inherit the loaded kernels
    seconds = {1: 0.0, 2: 0.0}
    with multiprocessing.get_context("fork").Pool(2) as pool:
        for count in (1, 2) * 3:
            began = time.perf_counter()
            pool.starmap(simulate_some, [(experiment,)] * count, chunksize=1)
            seconds[count] += time.perf_counter() - began
    return 2 * seconds[1] / seconds[2]


def simulate_some(experiment: Experiment) -> None:
    for index in range(600):
        simulate(experiment, index)


def figure_1(folder: Path) -> bool:
    """Its cells, and γ = 1 at the other two densities as well, at 1,000 realizations."""
    config = folder / "figure.json"
    grid = {"rho": [0.1, 0.5, 0.9], "broken": [*range(1, 11)]}
    config.write_text(json.dumps({"sweep": grid}))
    began = time.perf_counter()
    peak = peak_megabytes(
        *STUDY, "-c", 2, "--quiet", "all", "--configfile", config, "-d", folder / "one"
    )
    seconds = time.perf_counter() - began
    print(f"Figure 1's simulations: {seconds:.0f} s, and {peak:.0f} MB in the largest process")
    return seconds < FIGURE_SECONDS and peak < RANK_MEGABYTES


def planning(folder: Path) -> bool:
    met = True
    for name, grid in GRIDS.items():
        config = {"realizations": 10_000, "sweep": grid}
        seconds, plan = study(folder / "plan", config, "--dry-run", "--profile", "slurm")
        jobs = plan.count("rule simulate:")
        print(f"{name} × 10,000 realizations: {jobs:,} queued jobs, planned in {seconds:.1f} s")
        met &= seconds < PLANNING_SECONDS and 0 < jobs <= MOST_JOBS
    return met


def aggregation(folder: Path, size: int = 1000) -> bool:
    """Later blocks repeat the records of the first: the averaging does the same work on any."""
    folder /= "memory"
    study(folder, {"realizations": size, "block": size})
    (first,) = folder.rglob("*.h5")
    block = hdf5.block_in(first)
    columns = hdf5.read(first, block)
    records = [{name: rows[index] for name, rows in columns.items()} for index in range(size)]
    peaks = []
    for count in (10 * size, 500 * size):
        for start in range(size, count, size):
            later = Block(block.experiment, start, start + size)
            hdf5.write(folder / "results/records" / later.name, later, records)
        study(folder, {"realizations": count, "block": size})
        (settings,) = folder.glob("results/settings/*.json")
        step = ["cavroute.cli.rules", "tabulate", "sweep", settings, folder / "again.csv"]
        peaks.append(peak_megabytes(sys.executable, "-m", *step))
        print(f"Averaging {count:,} realizations: {peaks[-1]:.0f} MB at most")
    return peaks[1] <= MEMORY_GROWTH * peaks[0]


def peak_megabytes(*command: object) -> float:
    """Through a small go-between, as a child's peak would count the memory of this process."""
    measure = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    return int(subprocess.check_output([sys.executable, "-c", measure, *map(str, command)])) / 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--realizations", type=int, default=15_000, help="for timing the ranks")
    parser.add_argument("--long", action="store_true", help="also the averaging and the ranks")
    options = parser.parse_args()
    print(f"{os.cpu_count()} cores, at a load of {os.getloadavg()[0]:.1f}")
    warm_up(["cavity"])
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        met = [figure_1(folder), planning(folder)]
        if options.long:
            met += [aggregation(folder), ranks(folder, options.realizations)]
    sys.exit(0 if all(met) else 1)


if __name__ == "__main__":
    main()
