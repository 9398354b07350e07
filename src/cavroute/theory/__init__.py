"""The paper's analytical curves, by population dynamics. docs/theory.md gives the method.

ensemble = Ensemble(degrees=3, rho=0.5, destinations=0.01, gamma=2)
records = [run_population(ensemble, [1 / 150], 1, index) for index in range(16)]
estimate(ensemble, [one_share(record, 0) for record in records], nodes=100).dC
"""

from cavroute.theory.ensemble import Effort, Ensemble
from cavroute.theory.estimates import Distribution, Estimate, estimate
from cavroute.theory.population import one_share, run_population

__all__ = [
    "Distribution",
    "Effort",
    "Ensemble",
    "Estimate",
    "estimate",
    "one_share",
    "run_population",
]
