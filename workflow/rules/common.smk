"""The checked config, and what all rules share."""

import json
import os
import shlex
import sys
from functools import cache
from pathlib import Path

import cavroute
from cavroute.study import plan, targets
from cavroute.study.config import validate

try:
    CONFIG = validate(config)
except cavroute.InputError as error:
    print(f"Error: {error}", file=sys.stderr)
    sys.exit(2)

RESULTS = CONFIG.results
PYTHON = shlex.quote(sys.executable)
STEP = f"{PYTHON} -m cavroute.study.steps"
STYLE = sorted(Path(cavroute.__file__).parent.glob("plots/*.py"))

# The environment's own mpiexec, whether or not the environment is activated.
os.environ["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])


def planner():
    return plan.Planner(CONFIG, cores=workflow.resource_settings.cores or 1)


def settings(target, *depends_on):
    """The file from which a target's steps read the config.

    Its name changes with what the target depends on, so the target is then made again.
    """
    return f"{RESULTS}/settings/{target}-{targets.fingerprint(*depends_on)}.json"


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
        "rm -f -- {params.folder:q}/{wildcards.target}-*.json;"
        " printf %s {params.text:q} > {output:q}"
