"""Submit the whole workflow as one SLURM job."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from cavroute.base.errors import InputError
from cavroute.study.config.schema import Config, validate
from cavroute.study.execution import launch
from cavroute.study.execution.options import ALL, DEFAULTS, Request, read, slurm_file

# Snakemake's options that compute nothing, and so need no job.
NO_WORK = """dryrun touch dag rulegraph filegraph d3dag summary detailed_summary lint list_rules
    list_target_rules list_changes list_input_changes list_params_changes list_untracked unlock
    cleanup_metadata delete_all_output delete_temp_output"""

SETS_NODES = re.compile(r"-N|--nodes\b|-w|--nodelist")
SETS_SIZE = re.compile(rf"{SETS_NODES.pattern}|-n|--ntasks|--exclusive")


def submit(words: Sequence[str], own_options: str = "") -> int:
    """Hand the run to sbatch, once its config has been checked. Returns the exit status."""
    request = read(words)
    flags, script = flags_for(request, own_options), slurm_file("study.sbatch")
    if any(getattr(request.options, name, None) for name in NO_WORK.split()):
        command = shlex.join(["sbatch", *flags, str(script), *words])
        print(f"Nothing is submitted. A real run would call: {command}", file=sys.stderr)
        return launch.run(words, request)
    if not shutil.which("sbatch"):
        raise InputError("sbatch is not on the PATH: --sbatch needs a machine with SLURM")
    text = script.read_bytes()
    # Any other option overrides the script's, but sbatch refuses --mem beside --mem-per-cpu.
    if any(flag.partition("=")[0] == "--mem" for flag in flags):
        text = re.sub(rb"(?m)^#SBATCH +--mem-per-cpu.*\n", b"", text)
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    with tempfile.NamedTemporaryFile(suffix=".sbatch", buffering=0) as copy:
        copy.write(text)
        submission = ["sbatch", *flags, copy.name, *words]
        return subprocess.run(submission, env=os.environ | {"PATH": path}).returncode


def flags_for(request: Request, own_options: str) -> list[str]:
    """The user's own come last, so that they prevail."""
    from snakemake.cli import parse_config
    from snakemake.settings.types import ConfigSettings

    _refuse_a_second_queue(request)
    options, extra = request.options, _split(own_options)
    given = ConfigSettings(parse_config(options.config), [DEFAULTS, *options.configfile])
    config = validate(given.overwrite_config)
    return [*_site(config, options), *_size(request.cpus, config, extra), *extra]


def _refuse_a_second_queue(request: Request) -> None:
    if request.is_local:
        return
    executor, profiles = request.options.executor, request.typed.profile or []
    if request.typed.executor:
        raise InputError(
            f"--sbatch runs all in one job, so it does not go with --executor {executor}"
        )
    if str(slurm_file("config.yaml").parent) in profiles:
        raise InputError("--sbatch runs all in one job, so it does not go with --profile slurm")
    if profiles == [os.environ.get("SNAKEMAKE_PROFILE")]:
        source = f"the profile {profiles[0]}, which SNAKEMAKE_PROFILE names,"
    else:
        source = f"--profile {' or '.join(profiles)}" if profiles else "the workflow profile"
    raise InputError(
        f"--sbatch runs all in one job, but {source} sets the executor {executor}. "
        "Add `--executor local`, which keeps the profile's account and partition."
    )


def _split(own_options: str) -> list[str]:
    try:
        extra = shlex.split(own_options)
    except ValueError as error:
        raise InputError(f"--sbatch-options is {own_options!r}: {error}") from None
    if extra and not extra[0].startswith("-"):  # sbatch would take it for the script
        raise InputError(f"--sbatch-options begins with {extra[0]!r}, which is not an option")
    return extra


def _site(config: Config, options: Namespace) -> list[str]:
    """The account and partition that a queued block would get."""
    flags = []
    for name in ("account", "partition"):
        key = f"slurm_{name}"
        forced = _value((options.set_resources or {}).get("simulate", {}).get(key))
        default = _value((options.default_resources or {}).get(key))
        if value := forced or getattr(config, name) or default:
            flags.append(f"--{name}={value}")
    return flags


def _value(resource: object) -> object:
    """A resource from the command line is a Python expression, or else plain text."""
    from snakemake.resources import Resource

    if not isinstance(resource, Resource):
        return resource
    no_job = {"input": [], "attempt": 1, "threads": 1, "rulename": "simulate", "async_run": None}
    return resource.evaluate({}, **no_job).value


def _size(cpus: int | None, config: Config, extra: list[str]) -> list[str]:
    """One task for each CPU, on any nodes; for `-c all`, whole nodes."""
    if cpus == ALL:
        return ["--exclusive", *([] if any(map(SETS_NODES.match, extra)) else ["--nodes=1"])]
    if cpus is None and any(map(SETS_SIZE.match, extra)):
        return []
    return [f"--ntasks={cpus or config.ranks}"]
