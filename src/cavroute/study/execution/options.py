"""The words after `cavroute study`, as Snakemake reads them for the packaged workflow."""

import os
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import yaml

from cavroute.study.config.reading import for_snakemake

PACKAGE = Path(__file__).parents[2]
WORKFLOW = PACKAGE / "bundled" if (PACKAGE / "bundled").is_dir() else PACKAGE.parents[1]
DEFAULTS = WORKFLOW / "config" / "config.yaml"
PROFILE = WORKFLOW / "profiles" / "default" / "config.yaml"
OWN_CONFIG = Path("cavroute.yaml")
ALL = sys.maxsize  # cores or jobs, as Snakemake reads `-j unlimited`


class Request(NamedTuple):
    parser: ArgumentParser
    options: Namespace  # with the profiles' settings
    typed: Namespace  # without them

    @property
    def is_local(self) -> bool:
        return self.options.executor in (None, "local")

    @property
    def cpus(self) -> int | None:
        """A profile's `jobs` is the length of a queue, so only a typed one counts as CPUs."""
        return self.typed.cores or self.typed.jobs or self.options.cores


def read(words: Sequence[str]) -> Request:
    """`-c all` comes back as ALL, because the machine that it will apply to is not yet known."""
    from snakemake import cli

    meant = ["--snakefile", str(WORKFLOW / "Snakefile"), *_with_slurm_profile(words)]
    with _all_cores_as(ALL):
        parser, options = cli.parse_args(meant)
        typed = cli.get_argument_parser().parse_args(meant)
    if typed.workflow_profile != "none":
        _add_our_profile(parser, options)
    own = [OWN_CONFIG] if OWN_CONFIG.is_file() else []
    options.configfile = [for_snakemake(Path(file)) for file in [*own, *(options.configfile or [])]]
    return Request(parser, options, typed)


def slurm_file(name: str) -> Path:
    """The user's own copy in ./slurm, or else the packaged one."""
    own = Path("slurm", name)
    return own if own.is_file() else WORKFLOW / own


def _with_slurm_profile(words: Sequence[str]) -> Iterator[str]:
    """The profile `slurm` is ours. It adds to SNAKEMAKE_PROFILE, which any other would replace."""
    profiles = [str(slurm_file("config.yaml").parent)]
    if (site := os.environ.get("SNAKEMAKE_PROFILE", "none")) not in ("", "none"):
        profiles.insert(0, site)
    remaining = list(words)
    while remaining:
        if remaining[:2] == ["--profile", "slurm"]:
            remaining[:2] = ["--profile=slurm"]
        word = remaining.pop(0)
        yield from (f"--profile={p}" for p in profiles) if word == "--profile=slurm" else [word]


def _add_our_profile(parser: ArgumentParser, options: Namespace) -> None:
    """Snakemake reads one workflow profile, and prefers the user's. Ours fills in the rest."""
    from snakemake.cli import get_argument_parser

    names = [key.replace("-", "_") for key in yaml.safe_load(PROFILE.read_bytes())]
    unset = [name for name in names if getattr(options, name) is parser.get_default(name)]
    if options.rerun_incomplete and "ignore_incomplete" in unset:  # the two exclude each other
        unset.remove("ignore_incomplete")
    if unset:
        ours = get_argument_parser([str(PROFILE)]).parse_args([])
        vars(options).update({name: getattr(ours, name) for name in unset})


@contextmanager
def _all_cores_as(number: int) -> Iterator[None]:
    from snakemake import cli

    count, cli.available_cpu_count = cli.available_cpu_count, lambda: number
    try:
        yield
    finally:
        cli.available_cpu_count = count
