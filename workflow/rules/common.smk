"""The checked config, and what all rules share."""

import json
import os
import shlex
import sys
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import cavroute
from cavroute.study.execution.resources import megabytes, minutes
from cavroute.study.experiments import samples
from cavroute.study.execution import plan
from cavroute.study.execution import preflight
from cavroute.paper import grids
from cavroute.study.config.schema import validate
from cavroute.study.experiments.kinds import Block


@contextmanager
def plain_errors():
    """A user's mistake gets its message, without Snakemake's traceback."""
    try:
        yield
    except cavroute.InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)


with plain_errors():
    CONFIG = validate(config)

RESULTS = CONFIG.results
PYTHON = shlex.quote(sys.executable)
STEP = f"{PYTHON} -m cavroute.cli.rules"
STYLE = sorted(Path(cavroute.__file__).parent.glob("plots/*.py"))

# The environment's own mpiexec, whether or not the environment is activated.
os.environ["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])

# Executor plugins put this path into a shell command unquoted, so they get the bare name, which
# now leads to the same Python.
if PYTHON != sys.executable:
    sys.executable = Path(sys.executable).name


def local_cores():
    """The cores that the heavy jobs share, or None if each has its own from a scheduler."""
    # In a dry run, the threads that a remote executor implies are all that is left of it.
    rehearsing = workflow.dryrun and workflow.execution_settings.use_threads
    if workflow.non_local_exec or workflow.remote_exec or rehearsing:
        return None
    return workflow.resource_settings.cores or 1


def planner():
    return plan.Planner(CONFIG, local_cores())


def settings(target, *depends_on):
    """The file from which a target's steps read the config.

    Its name changes with what the target depends on, so the target is then made again.
    """
    return f"{RESULTS}/settings/{target}-{plan.fingerprint(*depends_on)}.json"


wildcard_constraints:
    figure=r"fig\d+",
    target=r"\w+",


localrules:
    write_settings,


rule write_settings:
    output:
        f"{RESULTS}/settings/{{target}}-{{fingerprint}}.json",
    params:
        folder=f"{RESULTS}/settings",
        text=lambda wildcards: json.dumps(config, default=str),
    shell:
        "printf %s {params.text:q} > {params.folder:q}/.{wildcards.target}.part;"
        " rm -f -- {params.folder:q}/{wildcards.target}-*.json;"
        " mv -- {params.folder:q}/.{wildcards.target}.part {output:q}"
