"""Reads a trip matrix in whichever format its file has."""

from collections.abc import Mapping
from os import PathLike

import numpy as np

from cavroute.base.errors import InputError
from cavroute.formats import tntp
from cavroute.formats.parsing.fields import Fields
from cavroute.formats.parsing.matrix_file import from_rows
from cavroute.formats.parsing.sheets import read_table
from cavroute.formats.parsing.source import Source
from cavroute.model.network import Network
from cavroute.model.trips import Trips


def read_trips(
    path: str | PathLike[str],
    network: Network,
    *,
    columns: Mapping[str, str] | None = None,
    matrix: str | None = None,
    zones: str | None = None,
) -> Trips:
    """The trips between each pair of nodes, from a table or a TNTP file."""
    source = Source(path)
    if matrix is not None or zones is not None:
        raise source.error("only an OMX file has a choice of matrix and zone list")
    if tntp.recognises(source):
        file = tntp.read_matrix(source)
    else:
        fields = Fields(("node", "destination", "vehicles"), named=columns or {})
        file = from_rows(read_table(source, fields))
    used = file.amount > 0
    position = np.zeros(len(file.names), dtype=np.int64)
    for place in np.union1d(file.origin[used], file.destination[used]):
        try:
            position[place] = network.position(file.names[place])
        except InputError as error:
            entry = (used & ((file.origin == place) | (file.destination == place))).argmax()
            raise file.error(entry, str(error)) from None
    return Trips(network, position[file.origin], position[file.destination], file.amount)
