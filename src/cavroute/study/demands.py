"""The time and memory that a job takes, roughly: enough to size blocks and to ask a scheduler."""

import math

from cavroute.study.series import Closures, Methods, Populations, Series, Shard

START_MINUTES = 10  # imports from a busy file system, and compiling on a CPU not met before
START_MB = 1000  # the libraries, and the compiler at work
MARGIN = 5  # for slower cores and harder instances than those that the formulas were fitted to


def minutes(shard: Shard, ranks: int, attempt: int = 1) -> int:
    """The time limit of a job. It doubles with each attempt."""
    work = math.ceil((shard.stop - shard.start) / ranks) * seconds(shard.series)
    return math.ceil(START_MINUTES + MARGIN * work / 60) << attempt - 1


def megabytes(shard: Shard, attempt: int = 1) -> int:
    """The memory of a rank: that of the first, which gathers the block. It doubles likewise."""
    series = shard.series
    gathered = (shard.stop - shard.start) * (0.01 + 0.003 * len(series.points))
    match series:
        case Closures():
            solving = 0.003 * series.nodes * series.k
        case Populations():
            solving = 0.01 * _pairs(series)
        case _:
            solving = 0
    return math.ceil(START_MB + gathered + solving) << attempt - 1


def seconds(series: Series) -> float:
    """One record on one core, fitted between the paper's sizes and a hundred times those."""
    match series:
        case Closures():
            size = max(1, series.nodes * series.k / 300)
            intact, diverted = (2, 1.5) if series.solver == "cavity" else (1.25, 1)
            solves = len(series.gamma) * size**intact + len(series.points) * size**diverted
            return 0.0015 * solves
        case Populations():
            window = math.sqrt(max(1, series.rho * series.nodes / series.destinations / 100))
            return 1e-7 * _pairs(series) * (series.settle + series.measure) * series.k * window
        case Methods():
            return 0.005 + 5e-5 * series.vehicles**2
    return 0.5  # England


def _pairs(series: Populations) -> float:
    """Messages in the intact population and each broken one. Rare destinations take more."""
    return max(series.size, 10 * series.nodes / series.destinations) * (1 + len(series.broken))
