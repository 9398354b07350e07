"""Routing a whole origin–destination matrix, for selfish drivers or at least total cost."""

from cavroute.routing.matrix.assignment import assign, divert, harm
from cavroute.routing.matrix.moves import Move, moved_routes, moved_trips
from cavroute.routing.matrix.prices import link_times, pair_costs, tolls

__all__ = [
    "Move",
    "assign",
    "divert",
    "harm",
    "link_times",
    "moved_routes",
    "moved_trips",
    "pair_costs",
    "tolls",
]
