"""The cells of each of the paper's figures, and the samples that they need."""

import itertools
from pathlib import Path

from cavroute.base.files import digest
from cavroute.study.config.schema import Cell, Config
from cavroute.study.experiments.kinds import Highways, Methods
from cavroute.study.experiments.samples import Sample, simulations, theories

DENSITIES = (0.1, 0.5, 0.9)
BROKEN = range(1, 11)
DISTANCES = range(1, 8)
FINE_DENSITIES = (0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 0.9)
GRAPHS = (("regular", 3), ("regular", 4), ("regular", 5), ("lattice", 4))
LARGER = 5  # Figures 9 and 10 compare with a network this many times the size

UNCOORDINATED = [Cell(broken=broken, gamma=1.0) for broken in BROKEN]
BY_BROKEN = [Cell(rho=rho, broken=broken) for rho in DENSITIES for broken in BROKEN] + UNCOORDINATED
BY_DISTANCE = [Cell(rho=rho, distance=distance) for rho in DENSITIES for distance in DISTANCES]
BY_TOPOLOGY = [
    Cell(topology, k=k, rho=rho) for (topology, k), rho in itertools.product(GRAPHS, FINE_DENSITIES)
]
SMALL = [Cell(broken=1), Cell(broken=10)]
LARGE = [Cell(nodes=100 * LARGER, destinations=LARGER, broken=c.broken * LARGER) for c in SMALL]

FIGURES = [f"fig{number}" for number in range(1, 11)]


def as_in_paper(config: Config) -> Config:
    """The figures set γ = 1 against γ = 2, whatever `congestion` the user's own grid has."""
    return config.model_copy(update={"congestion": Cell().gamma})


def paper_samples(config: Config) -> dict[str, list[Sample]]:
    """By figure. Those that want little of an instance come first, so the others can reuse it."""
    config = as_in_paper(config)
    distributions = [*simulations(config, SMALL + LARGE), *theories(config, SMALL)]
    return {
        "fig5": [*simulations(config, BY_TOPOLOGY)],
        "fig9": distributions,
        "fig10": distributions,
        "fig1": [*simulations(config, BY_BROKEN), *theories(config, BY_BROKEN)],
        "fig4": [*simulations(config, BY_DISTANCE)],
        "fig7": [england_sample(config)],
        "fig8": [*methods_samples(config).values()],
        "fig2": [],
        "fig3": [],
        "fig6": [],
    }


def england_sample(config: Config) -> Sample:
    england = config.england
    roads = digest(Path(england.network)) if Path(england.network).is_file() else england.sha256
    experiment = Highways(seed=config.seed, solver=config.solver, roads=roads[:16])
    return Sample(experiment, england.realizations)


def methods_samples(config: Config) -> dict[float, Sample]:
    return {
        rho: Sample(
            Methods(seed=config.seed, stopping=config.stopping, vehicles=Cell(rho=rho).vehicles),
            config.realizations,
        )
        for rho in DENSITIES
    }
