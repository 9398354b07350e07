"""Names that a release has made public stay where they are."""

import cavroute
import cavroute.theory

TOP = """
    BPRCost ConvexCost InputError Network PowerCost RouteChange Solution divert load_records
    measured optimize rank_links read_demand read_flows read_network route_changes equilibrium
    read_trips
"""
THEORY = """
    FULL POPULATIONS QUICK Distribution Effort Ensemble Estimate estimate estimates_for
    one_share run_population
"""


def test_every_released_name_imports_from_where_it_did():
    for module, names in ((cavroute, TOP), (cavroute.theory, THEORY)):
        for name in names.split():
            assert name in module.__all__
            assert getattr(module, name) is not None
