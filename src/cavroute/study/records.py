"""Stored realizations, for people: load them as a table, or compute one again."""

from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd

from cavroute.errors import InputError
from cavroute.study import store
from cavroute.study.methods import METHODS
from cavroute.study.series import Closures, Highways, Methods, Populations, Shard
from cavroute.study.simulate import simulate


def load_records(path: str | PathLike[str]) -> pd.DataFrame:
    """A row for each realization and cell of an HDF5 file.

    Given a folder, it loads all realizations of random instances beneath it, each once.
    """
    path = Path(path)
    if not path.is_dir():
        return _frame(path, store.shard_in(path))
    shards = {file: store.shard_in(file) for file in sorted(path.rglob("[!.]*.h5"))}
    frames = [_frame(f, shard) for f, shard in shards.items() if isinstance(shard.series, Closures)]
    if not frames:
        raise InputError(f"{path} holds no realizations of random instances")
    keys = [*Closures.model_fields, "realization"]
    return pd.concat(frames).drop_duplicates(keys, ignore_index=True)


def replay(path: Path, index: int, roads: Path | None = None) -> list[str]:
    """Compute a stored record again, and return the names of the columns that differ."""
    shard = store.shard_in(path)
    if not shard.start <= index < shard.stop:
        raise InputError(
            f"{path} holds realizations {shard.start} to {shard.stop - 1}, not {index}"
        )
    if isinstance(shard.series, Populations):
        kept = store.read_population(path, shard, index)
    else:
        kept = {name: rows[index - shard.start] for name, rows in store.read(path, shard).items()}
    fresh = simulate(shard.series, index, roads)
    # These measure the solver's work, which a later version may do otherwise, and not its answer.
    effort = {"seconds", "steps", "sweeps_before", "sweeps_after", "repaired"}
    return [name for name in kept if name not in effort and not _same(kept[name], fresh[name])]


def _same(a: np.ndarray, b: np.ndarray) -> bool:
    """Equal, but for the last digits of a power, which differ between maths libraries."""
    return a.shape == b.shape and np.allclose(a, b, rtol=1e-12, atol=0, equal_nan=True)


def _frame(path: Path, shard: Shard) -> pd.DataFrame:
    series = shard.series
    if isinstance(series, Populations):
        raise InputError(f"{path} holds populations of the theory, not realizations")
    columns = store.read(path, shard)
    if isinstance(series, Methods):
        cells = pd.DataFrame({"method": METHODS})
    elif isinstance(series, Highways):
        cells = pd.DataFrame({"gamma": [2.0, 1.0]})
    else:
        cells = pd.DataFrame(list(series.points), columns=series.axes)
    indices = pd.DataFrame({"realization": range(shard.start, shard.stop)})
    frame = pd.DataFrame([series.model_dump(exclude=set(series.axes))])
    frame = frame.merge(indices, how="cross").merge(cells, how="cross")
    if isinstance(series, Closures):
        frame["rho"] = series.vehicles / series.nodes
    for name, column in columns.items():
        rows = column.reshape(len(frame), *column.shape[2:])
        frame[name] = rows if rows.ndim == 1 else list(rows)
    return frame
