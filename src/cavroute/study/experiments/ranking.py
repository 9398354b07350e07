"""One row of a ranking: what the closure of one set costs, solved from the intact answer."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from cavroute.routing.closure_sets import Closure
from cavroute.study.experiments.city import City, harm_of
from cavroute.study.experiments.kinds import Ranking, Record


def simulate(experiment: Ranking, city: City, index: int) -> Record:
    harm = harm_of(city, experiment.objective, experiment.load)
    cost, stranded, gap, certified = harm(_closures(city, experiment.together)[index])
    return {
        "cost_after": np.array(cost, float),
        "stranded": np.array(stranded, float),
        "gap": np.array(gap, float),
        "certified": np.array(certified, bool),
    }


@lru_cache(1)
def _closures(city: City, together: int) -> Sequence[Closure]:
    return city.closures(together)
