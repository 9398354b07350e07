"""From stored populations to the theory's rows."""

from collections import defaultdict
from collections.abc import Sequence

import pandas as pd

from cavroute import theory
from cavroute.study import store
from cavroute.study.averages import complete
from cavroute.study.config import Cell, Config
from cavroute.study.plan import records_folder, theories
from cavroute.study.populations import ensemble_of
from cavroute.study.series import Populations


def estimates(config: Config, cells: Sequence[Cell]) -> dict[Cell, theory.Estimate]:
    """For those of the cells that the theory covers."""
    found: dict[Cell, theory.Estimate] = {}
    for need, group in theories(config, cells).items():
        assert isinstance(need.series, Populations)
        populations = defaultdict(list)
        for shard, point, start, stop in complete(config, need):
            assert shard
            for index in range(start, stop):
                record = store.read_population(records_folder(config) / shard.name, shard, index)
                populations[point].append(theory.one_share(record, shard.series.points[point]))
        ensemble = ensemble_of(need.series)
        found |= {c: theory.estimate(ensemble, populations[c.broken,], c.nodes) for c in group}
    return {cell: found[cell] for cell in cells if cell in found}


def predicted(config: Config, cells: Sequence[Cell]) -> pd.DataFrame:
    rows = [cell.columns() | found.scalars() for cell, found in estimates(config, cells).items()]
    averages = [name + part for name in ("D", "C", "dP", "dD", "dC") for part in ("", "_se")]
    return pd.DataFrame(rows, columns=None if rows else [*Cell._fields, *averages])
