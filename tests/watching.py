"""A small study in three blocks, and ways to watch and disturb it while it runs."""

import contextlib
import os
import re
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TypeVar

import psutil
from running import PATIENCE

SUMMARY = "results/sweep/summary.csv"
GRID = {"nodes": 20, "broken": [1, 2], "gamma": [2, 1]}
STUDY = {"realizations": 12, "block": 4, "sweep": GRID}
CAVROUTE = (sys.executable, "-m", "cavroute")
WITH_SLURM = Path(__file__).parent / "workflow" / "with_slurm.sh"
EAGER = ("--slurm-init-seconds-before-status-checks=1", "--seconds-between-status-checks=1")
RANK_NUMBERS = ("PMI_RANK", "PMIX_RANK")

Found = TypeVar("Found")


def summary(folder: Path) -> str:
    return (folder / SUMMARY).read_text()


def blocks(folder: Path) -> dict[Path, tuple[int, int]]:
    """Each finished block, with what would change if it were written again."""
    files = sorted(folder.glob("results/records/**/*.h5"))
    return {file: (file.stat().st_ino, file.stat().st_mtime_ns) for file in files}


def lose_a_block(folder: Path) -> None:
    """Turn a finished run into one that has a block and the summary still to do."""
    max(blocks(folder)).unlink()
    (folder / SUMMARY).unlink()


def ranks_in(folder: Path) -> list[list[str]]:
    """For each block, where its log says that its ranks ran."""
    logs = sorted(folder.glob("results/logs/simulate/**/*.log"))
    return [re.findall("Ranks: (.*)", log.read_text())[0].split(", ") for log in logs]


def until(look: Callable[[], Found | None], pause: float = 0.05) -> Found:
    deadline = time.monotonic() + PATIENCE
    while not (found := look()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(pause)
    return found


@contextlib.contextmanager
def started(folder: Path, *words: object) -> Iterator[subprocess.Popen[bytes]]:
    """A command in a process group of its own, as a terminal would start it."""
    with (folder / "log").open("w") as log:
        process = subprocess.Popen(
            list(map(str, words)),
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            start_new_session=True,
            # Tests that a shell runs in the background would hand down a deaf ear for Ctrl-C.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
        )
    try:
        yield process
    finally:
        if process.poll() is None:
            kill(family(process))
            process.wait()
        print((folder / "log").read_text())


def family(process: subprocess.Popen[bytes]) -> list[psutil.Process]:
    head = psutil.Process(process.pid)
    return [head, *head.children(recursive=True)]


def kill(processes: list[psutil.Process], how: int = signal.SIGKILL) -> None:
    for process in processes:
        with contextlib.suppress(psutil.NoSuchProcess):
            process.send_signal(how)


def halt_a_rank(folder: Path, alive: Callable[[], bool], finished: int = 1) -> psutil.Process:
    """Once some blocks are finished, suspend a rank of another, which then cannot finish."""

    def attempt() -> psutil.Process | None:
        assert alive(), "the run ended before it could be disturbed"
        for rank in _ranks(folder) if len(blocks(folder)) >= finished else ():
            with contextlib.suppress(psutil.NoSuchProcess, FileNotFoundError, ProcessLookupError):
                rank.suspend()
                # A rank maps LLVM after it has joined its world, and long before it is done.
                busy = "llvmlite" in Path(f"/proc/{rank.pid}/maps").read_text()
                if busy and not (folder / "results/records" / rank.cmdline()[-1]).exists():
                    return rank
                rank.resume()
        return None

    return until(attempt)


def _ranks(folder: Path) -> Iterator[psutil.Process]:
    """The first rank, which writes the file, of each job that is running in this folder."""
    for process in psutil.process_iter():
        with contextlib.suppress(psutil.Error):
            if (
                process.cmdline()[1:5] == ["-m", "mpi4py", "-m", "cavroute.study.execution.worker"]
                and process.cwd() == os.path.realpath(folder)
                and all(process.environ().get(name, "0") == "0" for name in RANK_NUMBERS)
            ):
                yield process
