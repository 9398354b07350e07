"""From a series and an index to a record. Each kind imports only what it needs."""

from pathlib import Path

from cavroute.errors import InputError
from cavroute.study.series import Closures, Highways, Methods, Populations, Series
from cavroute.study.store import Record


def simulate(series: Series, index: int, roads: Path | None = None) -> Record:
    """Record number `index`. England's needs the road file."""
    match series:
        case Closures():
            from cavroute.study import closures

            return closures.simulate(series, index)
        case Methods():
            from cavroute.study import methods

            return methods.simulate(series, index)
        case Populations():
            from cavroute.study import populations

            return populations.simulate(series, index)
        case Highways():
            from cavroute.study import download, england

            if roads and download.digest(roads).startswith(series.roads):
                return england.simulate(series, index, roads)
            raise InputError(f"this needs the road file whose SHA-256 begins with {series.roads}")
    raise TypeError(series)
