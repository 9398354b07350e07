"""The paper's quantitative and ordering claims, each checked against the figures' numbers.

A claim about a figure is judged at every point that the figure draws.
"""

import pandas as pd

from cavroute.paper.claims import closures, distributions, instances, methods, networks
from cavroute.paper.claims.cases import Tables

GROUPS = (
    closures.coordinated,
    closures.uncoordinated,
    closures.convergence,
    instances.examples,
    networks.by_distance,
    networks.by_topology,
    instances.england,
    methods.work,
    distributions.finite_size,
)


def check_claims(tables: Tables) -> pd.DataFrame:
    """A row for each claim. `tables` holds the figures' tables, and `baselines`."""
    rows = [claim.row() for group in GROUPS for claim in group(tables)]
    return pd.DataFrame(rows).sort_values("figure", kind="stable")
