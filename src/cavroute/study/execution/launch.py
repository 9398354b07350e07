"""Run the workflow from any folder."""

import os
import shlex
import shutil
import signal
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from cavroute.study.execution import allocation
from cavroute.study.execution.options import ALL, Request, read


def program() -> str:
    """How this program was called, fit to be pasted into a shell."""
    if Path(sys.argv[0]).name == "__main__.py":
        return shlex.join([sys.executable, "-m", "cavroute"])
    on_path = shutil.which("cavroute") == sys.argv[0]
    return "cavroute" if on_path else shlex.quote(sys.argv[0])


def run(words: Sequence[str], request: Request | None = None) -> int:
    """Be Snakemake, with these arguments. Returns the exit status."""
    from snakemake.cli import args_to_api
    from snakemake.exceptions import print_exception

    request = request or read(words)
    _count_cores(request)
    if not request.is_local and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, _leave_the_queue)
    # The workflow builds the commands that it suggests from these two.
    os.environ.setdefault("CAVROUTE_COMMAND", f"{program()} study")
    sys.argv[1:] = words
    try:
        return 0 if args_to_api(request.options, request.parser) else 1
    except Exception as error:
        print_exception(error)
        return 1


def _count_cores(request: Request) -> None:
    """All cores are those of this machine or, inside a SLURM job, those of all its nodes."""
    from snakemake.utils import available_cpu_count

    options, job = request.options, allocation.current()
    if not request.is_local:
        options.cores = available_cpu_count() if options.cores == ALL else options.cores
        return
    asked = request.cpus if job else request.cpus or options.jobs
    if asked in (None, ALL):
        asked = sum(job.cpus) if job else available_cpu_count()
    options.cores, options.jobs = asked, options.jobs if request.typed.cores else None


def _leave_the_queue(*_: object) -> None:
    """On Ctrl-C Snakemake cancels its jobs, and then sleeps until its next look at the queue.

    That can be minutes away, so the wait is cut out.
    """
    from snakemake_interface_executor_plugins.executors.remote import RemoteExecutor

    def shutdown(self: Any) -> None:
        self.wait = False
        shutil.rmtree(self.tmpdir, ignore_errors=True)

    RemoteExecutor.shutdown = shutdown
    raise KeyboardInterrupt
