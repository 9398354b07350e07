"""The SLURM job that this process is in, and how ranks are started on all of its CPUs."""

import json
import os
import re
import shlex
import subprocess
import sysconfig
from functools import cache
from pathlib import Path
from typing import NamedTuple

DEFAULT_LAUNCHER = "mpiexec"

# What srun and the MPI launchers learn the job's nodes and the site's settings from.
DESCRIPTION = (
    "SLURM_JOB_ID",
    "SLURM_CONF",
    "SLURM_MPI_TYPE",
    "SLURM_JOB_NODELIST",
    "SLURM_NODELIST",
    "SLURM_JOB_NUM_NODES",
    "SLURM_NNODES",
    "SLURM_NTASKS",
    "SLURM_TASKS_PER_NODE",
    "SLURM_JOB_CPUS_PER_NODE",
    "SLURM_MEM_PER_NODE",
)
COPY = "CAVROUTE_ALLOCATION"
INTERACTIVE_STEP = "4294967290"  # salloc's shell, the one step that holds no CPUs


class Allocation(NamedTuple):
    variables: dict[str, str]

    @property
    def cpus(self) -> list[int]:
        """For each node. SLURM writes them as 32(x2),8."""
        runs = re.findall(r"(\d+)(?:\(x(\d+)\))?", self.variables["SLURM_JOB_CPUS_PER_NODE"])
        return [int(cpus) for cpus, nodes in runs for _ in range(int(nodes or 1))]

    def launcher(self, configured: str, ranks: int) -> str:
        """Shell words that start one block's ranks, once `-n RANKS PROGRAM` is added."""
        lost = {name: value for name, value in self.variables.items() if name not in os.environ}
        flags = _srun_flags(configured)
        if flags is None:
            # MPICH's mpiexec would ask srun for one task, and all its ranks would share one CPU.
            local = {"HYDRA_LAUNCHER": "fork"} if len(self.cpus) == 1 else {}
            return f"unset SLURM_EXACT; {_exported(lost | local)}{configured}"
        # A step takes only its ranks' CPUs, on any nodes, so that several run side by side.
        ours = f"--cpus-per-task=1 --nodes=1-{min(ranks, len(self.cpus))} --kill-on-bad-exit"
        if "SLURM_MEM_PER_NODE" in self.variables and "--mem" not in flags:
            ours += " --mem=0"  # or each step would claim all of a node's memory
        return f"{_exported(lost | {'SLURM_EXACT': '1'})}srun {ours} --disable-status{flags}"

    def is_shared_by(self, configured: str) -> bool:
        """Whether blocks can run side by side. Launchers but srun all begin at the first node."""
        return len(self.cpus) == 1 or _srun_flags(configured) is not None


def current() -> Allocation | None:
    """None outside SLURM, and within a job step, whose CPUs srun cannot hand out again."""
    if os.environ.get("SLURM_STEP_ID", INTERACTIVE_STEP) != INTERACTIVE_STEP:
        return None
    variables = _described() or json.loads(os.environ.get(COPY, "{}"))
    is_ours = variables and variables.get("SLURM_JOB_ID") == os.environ.get("SLURM_JOB_ID")
    return Allocation(variables) if is_ours else None


def hand_down() -> None:
    """Copy the job's description for child processes.

    In a queued job, one Snakemake starts another, and the SLURM plugin removes most SLURM_*
    variables between the two. Both read the workflow, so the first can save them for the second.
    """
    if variables := _described():
        os.environ[COPY] = json.dumps(variables)


def _described() -> dict[str, str]:
    if not {"SLURM_JOB_ID", "SLURM_JOB_CPUS_PER_NODE"} <= os.environ.keys():
        return {}
    return {name: os.environ[name] for name in DESCRIPTION if name in os.environ}


def _srun_flags(configured: str) -> str | None:
    """What follows `srun` in the launcher, or None if srun does not start the ranks."""
    if configured.partition(" ")[0] == "srun":
        return configured.removeprefix("srun")
    if configured == DEFAULT_LAUNCHER and _srun_can_start_our_mpich():
        return " --mpi=pmi2"
    return None


@cache
def _srun_can_start_our_mpich() -> bool:
    if not Path(sysconfig.get_path("scripts"), "mpichversion").exists():
        return False
    allocation = current()
    environment = os.environ | (allocation.variables if allocation else {})
    try:
        listed = subprocess.run(["srun", "--mpi=list"], capture_output=True, env=environment)
    except OSError:
        return False
    return b"pmi2" in listed.stdout + listed.stderr


def _exported(variables: dict[str, str]) -> str:
    settings = (f"{name}={value}" for name, value in variables.items())
    return f"export {shlex.join(settings)}; " if variables else ""
