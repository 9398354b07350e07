"""From stored populations to the theory's rows."""

from collections import defaultdict
from collections.abc import Sequence

import pandas as pd

from cavroute import theory
from cavroute.study.analysis.averages import complete
from cavroute.study.config.schema import Cell, Config
from cavroute.study.experiments.kinds import Populations
from cavroute.study.experiments.populations import ensemble_of
from cavroute.study.experiments.samples import theories
from cavroute.study.storage import hdf5
from cavroute.study.storage.catalogue import records_folder


def estimates(config: Config, cells: Sequence[Cell]) -> dict[Cell, theory.Estimate]:
    """For those of the cells that the theory covers."""
    found: dict[Cell, theory.Estimate] = {}
    for sample, group in theories(config, cells).items():
        assert isinstance(sample.experiment, Populations)
        populations = defaultdict(list)
        for block, key, start, stop in complete(config, sample):
            assert block
            for index in range(start, stop):
                record = hdf5.read_population(records_folder(config) / block.name, block, index)
                populations[key].append(theory.one_share(record, block.experiment.cells[key]))
        ensemble = ensemble_of(sample.experiment)
        found |= {c: theory.estimate(ensemble, populations[c.broken,], c.nodes) for c in group}
    return {cell: found[cell] for cell in cells if cell in found}


def predicted(config: Config, cells: Sequence[Cell]) -> pd.DataFrame:
    rows = [cell.columns() | found.scalars() for cell, found in estimates(config, cells).items()]
    averages = [name + part for name in ("D", "C", "dP", "dD", "dC") for part in ("", "_se")]
    return pd.DataFrame(rows, columns=None if rows else [*Cell._fields, *averages])
