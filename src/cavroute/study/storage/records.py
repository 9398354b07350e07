"""Stored realizations, for people: load them as a table, or compute one again."""

from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd

from cavroute.base.errors import InputError
from cavroute.study.experiments.kinds import Block, Closures, Highways, Methods, Populations
from cavroute.study.experiments.methods import METHODS
from cavroute.study.experiments.simulate import simulate
from cavroute.study.storage import hdf5


def load_records(path: str | PathLike[str]) -> pd.DataFrame:
    """A row for each realization and cell of an HDF5 file.

    Given a folder, it loads all realizations of random instances beneath it, each once.
    """
    path = Path(path)
    if not path.is_dir():
        return _frame(path, hdf5.block_in(path))
    blocks = {file: hdf5.block_in(file) for file in sorted(path.rglob("[!.]*.h5"))}
    frames = [
        _frame(f, block) for f, block in blocks.items() if isinstance(block.experiment, Closures)
    ]
    if not frames:
        raise InputError(f"{path} holds no realizations of random instances")
    keys = [*Closures.model_fields, "realization"]
    return pd.concat(frames).drop_duplicates(keys, ignore_index=True)


def replay(path: Path, index: int, roads: Path | None = None) -> list[str]:
    """Compute a stored record again, and return the names of the columns that differ."""
    block = hdf5.block_in(path)
    if not block.start <= index < block.stop:
        raise InputError(
            f"{path} holds realizations {block.start} to {block.stop - 1}, not {index}"
        )
    if isinstance(block.experiment, Populations):
        kept = hdf5.read_population(path, block, index)
    else:
        kept = {name: rows[index - block.start] for name, rows in hdf5.read(path, block).items()}
    fresh = simulate(block.experiment, index, roads)
    # These measure the solver's work, which a later version may do otherwise, and not its answer.
    effort = {"seconds", "steps", "sweeps_before", "sweeps_after", "repaired"}
    return [name for name in kept if name not in effort and not _same(kept[name], fresh[name])]


def _same(a: np.ndarray, b: np.ndarray) -> bool:
    """Equal, but for the last digits of a power, which differ between maths libraries."""
    return a.shape == b.shape and np.allclose(a, b, rtol=1e-12, atol=0, equal_nan=True)


def _frame(path: Path, block: Block) -> pd.DataFrame:
    experiment = block.experiment
    if isinstance(experiment, Populations):
        raise InputError(f"{path} holds populations of the theory, not realizations")
    columns = hdf5.read(path, block)
    if isinstance(experiment, Methods):
        cells = pd.DataFrame({"method": METHODS})
    elif isinstance(experiment, Highways):
        cells = pd.DataFrame({"gamma": [2.0, 1.0]})
    else:
        cells = pd.DataFrame(list(experiment.cells), columns=experiment.axes)
    indices = pd.DataFrame({"realization": range(block.start, block.stop)})
    frame = pd.DataFrame([experiment.model_dump(exclude=set(experiment.axes))])
    frame = frame.merge(indices, how="cross").merge(cells, how="cross")
    if isinstance(experiment, Closures):
        frame["rho"] = experiment.vehicles / experiment.nodes
    for name, column in columns.items():
        rows = column.reshape(len(frame), *column.shape[2:])
        frame[name] = rows if rows.ndim == 1 else list(rows)
    return frame
