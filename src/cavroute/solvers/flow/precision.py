"""The unit to which prices are rounded, and whether it is fine enough to prove an answer.

Units are powers of ten, which keeps ties between decimal lengths, such as 0.1 + 0.2 and 0.3.
Costs are *decimal* if all powers are whole and all other terms were written with at most fifteen
digits. A unit is fine enough for those if it divides every term, so that nothing is rounded. For
other costs it must be at most a millionth of the lightest term.
"""

import math
from typing import Any

import numpy as np

from cavroute.base.arrays import Floats
from cavroute.base.errors import InputError
from cavroute.base.jit import inner
from cavroute.base.routines import routine
from cavroute.solvers.flow.problem import EXACT, Prices, Problem, typical_cost

# Each of these counts decimal places.
USUAL = 9  # below the typical cost
LEAST = 6  # below the lightest term, where costs are not decimal
WRITTEN = 15  # the most that a float is sure to keep
COARSER = 3
FURTHEST = 300
NEVER_WHOLE = 1000

PRIORITY_DIVISOR = 64

Survey = tuple[float, float, float, int]


def units(terms: Survey, table: Floats) -> tuple[float, float, bool]:
    """A problem's `scale`, `least_scale` and `whole`, from the survey of its links."""
    typical, lightest, heaviest, needed = terms
    if len(table):
        slopes = abs(table[np.isfinite(table)])
        lightest = min(lightest, slopes.min(initial=math.inf, where=slopes > 0))
        needed = max(needed, 0) if (slopes == np.rint(slopes)).all() else NEVER_WHOLE
    places = USUAL - math.floor(math.log10(typical))
    decimal = needed < NEVER_WHOLE
    if not decimal:
        needed = LEAST - math.floor(math.log10(lightest)) if lightest < math.inf else places
    places = max(places, needed)
    if decimal and heaviest:  # a larger term might not scale to the whole number that it is
        places = min(places, math.floor(math.log10(EXACT / 2) - math.log10(heaviest)))
    elif 0 < heaviest < math.inf:  # it must not reach the cap on prices
        places = min(places, 100 - math.floor(math.log10(heaviest)))
    scale = 10.0 ** max(-FURTHEST, min(places, FURTHEST))
    least = 10.0 ** max(needed, -FURTHEST) if needed <= FURTHEST else math.inf
    return scale, least, decimal and scale >= least


def rescaled(problem: Problem, scale: float) -> Problem:
    return problem._replace(scale=scale, whole=problem.whole and scale >= problem.least_scale)


def coarsened(problem: Problem, potential: Prices) -> Problem:
    """The problem in units large enough for potentials like these, which ran out of range."""
    highest = float(abs(potential.real).max())
    if highest < EXACT <= abs(potential.imag).max():  # on routes of half a million links
        links = problem.links.copy()
        links["priority"] = np.ceil(links["priority"] / PRIORITY_DIVISOR)
        links["penalty"].imag /= PRIORITY_DIVISOR
        return problem._replace(links=links)
    beyond = math.log10(highest / EXACT) if EXACT < highest < math.inf else 0
    places = round(math.log10(problem.scale))
    if places <= -FURTHEST:
        raise too_large()
    scale = 10.0 ** max(places - COARSER * (1 + int(beyond / COARSER)), -FURTHEST)
    if scale < problem.least_scale < problem.scale:
        scale = problem.least_scale
    return rescaled(problem, scale)


def too_large() -> InputError:
    return InputError(
        "the costs are too large to compute with, at over 1e300; "
        "use a lower power, or larger units of length or time"
    )


@inner
def survey(links: Any, table: Floats) -> Survey:
    """The typical cost, the lightest and heaviest terms, and the decimal places that they take."""
    lightest, heaviest, places = math.inf, 0.0, -NEVER_WHOLE
    latest = 0.0
    for link in range(len(links)):
        terms = links[link]
        if terms.weight > 0 and (terms.linear > 0 or terms.power != np.rint(terms.power)):
            places = NEVER_WHOLE  # the weight of a BPR cost is a rounded quotient
        for term in (terms.linear + terms.weight, terms.penalty.real):
            if term > 0 and term != latest:
                lightest, heaviest, latest = min(lightest, term), max(heaviest, term), term
                if places < NEVER_WHOLE:
                    places = _places(term, places)
    return typical_cost(links, table), lightest, heaviest, places


@routine
def _places(term: float, known: int) -> int:
    """The decimal places that a term takes, or `known` if that is more."""
    if term == math.inf:
        return NEVER_WHOLE
    first = -math.floor(math.log10(term))
    last = first + WRITTEN - 1
    for places in range(max(first, min(known, last)), last + 1):
        power = 10.0 ** float(abs(places))
        written = np.rint(term * power) / power if places > 0 else np.rint(term / power) * power
        if written == term:
            return max(places, known)
    return max(0, known) if term == np.rint(term) else NEVER_WHOLE
