"""What every reader of a trip matrix returns."""

from collections.abc import Sequence
from typing import NamedTuple, SupportsIndex

import numpy as np

from cavroute.base.arrays import Floats, Ints
from cavroute.base.errors import InputError
from cavroute.formats.parsing.source import Source
from cavroute.formats.parsing.table import Table


class MatrixFile(NamedTuple):
    """A file's entries. `origin` and `destination` are positions in `names`."""

    source: Source
    names: Sequence[str]
    origin: Ints
    destination: Ints
    amount: Floats
    lines: Ints | None = None

    def error(self, entry: SupportsIndex, cause: str) -> InputError:
        return self.source.error(cause, None if self.lines is None else int(self.lines[entry]))


def from_rows(table: Table) -> MatrixFile:
    """The entries of a table with a row for each pair."""
    places: dict[str, int] = {}
    origin, destination = (
        np.array([places.setdefault(name, len(places)) for name in table.names(end)])
        for end in ("node", "destination")
    )
    amount = table.numbers("vehicles")
    return MatrixFile(
        table.source, list(places), origin, destination, amount, np.array(table.lines)
    )
