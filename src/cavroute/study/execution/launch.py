"""Start the workflow from any folder: here and now, or as one SLURM job."""

import os
import shlex
import shutil
import subprocess
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from pathlib import Path

from cavroute.base.errors import InputError
from cavroute.study.config.reading import for_snakemake

PACKAGE = Path(__file__).parents[2]
WORKFLOW = PACKAGE / "bundled" if (PACKAGE / "bundled").is_dir() else PACKAGE.parents[1]
DEFAULTS = WORKFLOW / "config" / "config.yaml"
OWN_CONFIG = Path("cavroute.yaml")


def program() -> str:
    """How this program was called, fit to be pasted into a shell."""
    if Path(sys.argv[0]).name == "__main__.py":
        return shlex.join([sys.executable, "-m", "cavroute"])
    on_path = shutil.which("cavroute") == sys.argv[0]
    return "cavroute" if on_path else shlex.quote(sys.argv[0])


def run(words: Sequence[str]) -> int:
    """Be Snakemake, with these arguments. Returns the exit status."""
    from snakemake.cli import args_to_api
    from snakemake.exceptions import print_exception
    from snakemake.utils import available_cpu_count

    parser, options = _parse(words)
    if options.executor in (None, "local") and not (options.cores or options.jobs):
        options.cores = available_cpu_count()
    # The workflow builds the commands that it suggests from these two.
    os.environ.setdefault("CAVROUTE_COMMAND", f"{program()} study")
    sys.argv[1:] = words
    try:
        return 0 if args_to_api(options, parser) else 1
    except Exception as error:
        print_exception(error)
        return 1


def submit(words: Sequence[str]) -> int:
    """Hand the run to sbatch, once its config has been checked. Returns the exit status."""
    from snakemake.cli import parse_config
    from snakemake.settings.types import ConfigSettings

    from cavroute.study.config.schema import validate

    _, options = _parse(words)
    if options.executor not in (None, "local"):
        raise InputError("--sbatch runs all in one job, so it does not go with --profile slurm")
    given = ConfigSettings(parse_config(options.config), [DEFAULTS, *options.configfile])
    config = validate(given.overwrite_config)
    if not shutil.which("sbatch"):
        raise InputError("sbatch is not on the PATH: --sbatch needs a machine with SLURM")
    cpus = options.cores or options.jobs or config.ranks
    asked = {"account": config.account, "partition": config.partition, "ntasks": cpus}
    flags = [f"--{name}={value}" for name, value in asked.items() if value]
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    command = ["sbatch", *flags, str(_slurm_file("study.sbatch")), *words]
    return subprocess.run(command, env=os.environ | {"PATH": path}).returncode


def _parse(words: Sequence[str]) -> tuple[ArgumentParser, Namespace]:
    """Snakemake's own reading of the words, for the packaged workflow."""
    from snakemake.cli import parse_args

    profile = str(_slurm_file("config.yaml").parent)
    meant = ["--snakefile", str(WORKFLOW / "Snakefile")]
    for word in words:
        if word == "--profile=slurm":
            word = f"--profile={profile}"
        meant.append(profile if (meant[-1], word) == ("--profile", "slurm") else word)
    parser, options = parse_args(meant)
    own = [OWN_CONFIG] if OWN_CONFIG.is_file() else []
    options.configfile = [for_snakemake(Path(file)) for file in [*own, *(options.configfile or [])]]
    return parser, options


def _slurm_file(name: str) -> Path:
    """The user's own copy in ./slurm, or else the packaged one."""
    own = Path("slurm", name)
    return own if own.is_file() else WORKFLOW / own
