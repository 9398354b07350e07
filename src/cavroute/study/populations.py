"""One population of the theory, as a record."""

from cavroute import theory
from cavroute.study.series import Populations
from cavroute.study.store import Record


def simulate(series: Populations, index: int) -> Record:
    shares = [2 * broken / (series.nodes * series.k) for broken in series.broken]
    effort = theory.Effort(series.size, series.settle, series.measure)
    return theory.run_population(ensemble_of(series), shares, series.seed, index, effort)


def ensemble_of(series: Populations) -> theory.Ensemble:
    share = series.destinations / series.nodes
    return theory.Ensemble(series.k, series.rho, share, series.gamma, series.congestion)
