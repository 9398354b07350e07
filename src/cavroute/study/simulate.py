"""From a series and an index to a record."""

from pathlib import Path

from cavroute import theory
from cavroute.errors import InputError
from cavroute.study import closures, england, methods
from cavroute.study.download import digest
from cavroute.study.series import Closures, Highways, Methods, Populations, Series
from cavroute.study.store import Record


def simulate(series: Series, index: int, roads: Path | None = None) -> Record:
    """Record number `index`. England's needs the road file."""
    match series:
        case Closures():
            return closures.simulate(series, index)
        case Methods():
            return methods.simulate(series, index)
        case Populations():
            shares = [2 * broken / (series.nodes * series.k) for broken in series.broken]
            effort = theory.Effort(series.size, series.settle, series.measure)
            return theory.run_population(ensemble_of(series), shares, series.seed, index, effort)
        case Highways() if roads and digest(roads).startswith(series.roads):
            return england.simulate(series, index, roads)
        case Highways():
            raise InputError(f"this needs the road file whose SHA-256 begins with {series.roads}")
    raise TypeError(series)


def ensemble_of(series: Populations) -> theory.Ensemble:
    share = series.destinations / series.nodes
    return theory.Ensemble(series.k, series.rho, share, series.gamma, series.congestion)
