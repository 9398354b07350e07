"""Which records exist, and in which files."""

import contextlib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from cavroute.study.config.schema import Config
from cavroute.study.experiments.kinds import Block, CellKey, Experiment
from cavroute.study.experiments.samples import Sample


class Span(NamedTuple):
    """Where records `start` up to `stop` of one cell are; with no block, they are missing."""

    block: Block | None
    key: CellKey
    start: int
    stop: int


def records_folder(config: Config) -> Path:
    return Path(config.results, "records")


def stored(folder: Path, experiment: Experiment) -> list[Block]:
    """The files of an experiment's family. A file gets its name only once it is whole."""
    blocks = []
    for path in (folder / experiment.family).rglob("[0-9]*-*[0-9].h5"):
        with contextlib.suppress(ValueError):
            blocks.append(Block.named(str(path.relative_to(folder))))
    return blocks


def spans(blocks: Iterable[Block], sample: Sample) -> Iterator[Span]:
    """Cover a sample once over, block by block, with each cell's records in order."""
    reached = dict.fromkeys(sample.experiment.cells, 0)
    for block in sorted(blocks, key=lambda block: (block.start, -block.stop, block.name)):
        start, stop = min(block.start, sample.count), min(block.stop, sample.count)
        for key in block.experiment.cells:
            if reached.get(key, stop) < stop:
                if reached[key] < start:
                    yield Span(None, key, reached[key], start)
                if start < stop:
                    yield Span(block, key, max(reached[key], start), stop)
                reached[key] = stop
    for key, start in reached.items():
        if start < sample.count:
            yield Span(None, key, start, sample.count)
