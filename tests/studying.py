"""A study run in this process, without Snakemake or MPI, for the tests of its numbers."""

from pathlib import Path

import yaml
from running import ROOT

from cavroute.study.analysis.summaries import SUMMARIES
from cavroute.study.config.schema import validate
from cavroute.study.execution.plan import Planner
from cavroute.study.experiments.inputs import inputs_of
from cavroute.study.experiments.kinds import Block
from cavroute.study.experiments.samples import target_samples
from cavroute.study.experiments.simulate import simulate
from cavroute.study.storage import hdf5
from cavroute.study.storage.catalogue import records_folder

DEFAULTS = yaml.safe_load((ROOT / "config/config.yaml").read_text(encoding="utf-8"))


def study(results, **changes):
    """The config of the paper with some keys changed."""
    merged = {
        key: DEFAULTS[key] | value if isinstance(value, dict) else value
        for key, value in changes.items()
    }
    return validate(DEFAULTS | {"results": str(results), "solver": "exact"} | merged)


def missing(config, samples):
    folder, files = records_folder(config), map(Path, Planner(config).files(samples))
    return [Block.named(str(file.relative_to(folder))) for file in files if not file.exists()]


def compute(config, samples):
    """Store what these samples lack, and return the blocks that it took."""
    blocks = missing(config, samples)
    for block in blocks:
        inputs = inputs_of(config, block.experiment)
        records = [simulate(block.experiment, i, inputs) for i in range(block.start, block.stop)]
        hdf5.write(records_folder(config) / block.name, block, records, inputs)
    return blocks


def table(config, target):
    compute(config, target_samples(config, target))
    return SUMMARIES[target](config)
