"""What each target of the workflow needs: the paper's grids, and the user's own."""

import hashlib
import itertools
from pathlib import Path

from cavroute import __version__
from cavroute.study.config import Cell, Config
from cavroute.study.download import digest
from cavroute.study.plan import Need, simulations, theories
from cavroute.study.series import Highways, Methods

DENSITIES = (0.1, 0.5, 0.9)
BROKEN = range(1, 11)
DISTANCES = range(1, 8)
FINE_DENSITIES = (0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 0.9)
TOPOLOGIES = (("regular", 3), ("regular", 4), ("regular", 5), ("lattice", 4))
ENGLAND_VEHICLES, ENGLAND_BROKEN = 200, 4
LARGER = 5  # Figures 9 and 10 compare with a network this many times the size

UNCOORDINATED = [Cell(broken=broken, gamma=1.0) for broken in BROKEN]
BY_BROKEN = [Cell(rho=rho, broken=broken) for rho in DENSITIES for broken in BROKEN] + UNCOORDINATED
BY_DISTANCE = [Cell(rho=rho, distance=distance) for rho in DENSITIES for distance in DISTANCES]
BY_TOPOLOGY = [
    Cell(topology, k=k, rho=rho)
    for (topology, k), rho in itertools.product(TOPOLOGIES, FINE_DENSITIES)
]
SMALL = [Cell(broken=1), Cell(broken=10)]
LARGE = [Cell(nodes=100 * LARGER, destinations=LARGER, broken=c.broken * LARGER) for c in SMALL]

FIGURES = [f"fig{number}" for number in range(1, 11)]


def as_in_paper(config: Config) -> Config:
    """The figures set γ = 1 against γ = 2, whatever `congestion` the user's own grid has."""
    return config.model_copy(update={"congestion": Cell().gamma})


def paper_needs(config: Config) -> dict[str, list[Need]]:
    """By figure. Those that want little of an instance come first, so the others can reuse it."""
    config = as_in_paper(config)
    distributions = [*simulations(config, SMALL + LARGE), *theories(config, SMALL)]
    return {
        "fig5": [*simulations(config, BY_TOPOLOGY)],
        "fig9": distributions,
        "fig10": distributions,
        "fig1": [*simulations(config, BY_BROKEN), *theories(config, BY_BROKEN)],
        "fig4": [*simulations(config, BY_DISTANCE)],
        "fig7": [england_need(config)],
        "fig8": [*methods_needs(config).values()],
        "fig2": [],
        "fig3": [],
        "fig6": [],
    }


def england_need(config: Config) -> Need:
    england = config.england
    roads = digest(Path(england.network)) if Path(england.network).is_file() else england.sha256
    series = Highways(seed=config.seed, solver=config.solver, roads=roads[:16])
    return Need(series, england.realizations)


def methods_needs(config: Config) -> dict[float, Need]:
    return {
        rho: Need(
            Methods(seed=config.seed, stopping=config.stopping, vehicles=Cell(rho=rho).vehicles),
            config.realizations,
        )
        for rho in DENSITIES
    }


def fingerprint(*parts: object) -> str:
    """A short name for all that a result depends on."""
    return hashlib.sha256(repr((__version__, parts)).encode()).hexdigest()[:16]
