"""The paper's analytical curves, by population dynamics. docs/theory.md gives the method.

`run_population` runs one independent population, and `estimate` averages several. `estimates_for`
does both on one core.
"""

from cavroute.theory.ensemble import FULL, POPULATIONS, QUICK, Effort, Ensemble
from cavroute.theory.estimates import Distribution, Estimate, estimate, estimates_for
from cavroute.theory.population import one_share, run_population

__all__ = [
    "FULL",
    "POPULATIONS",
    "QUICK",
    "Distribution",
    "Effort",
    "Ensemble",
    "Estimate",
    "estimate",
    "estimates_for",
    "one_share",
    "run_population",
]
