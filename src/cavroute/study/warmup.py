"""Compile every kernel, so that the jobs find them ready."""

from cavroute import theory
from cavroute.study.series import Closures, Methods
from cavroute.study.simulate import simulate


def warm_up() -> None:
    small = {"topology": "regular", "nodes": 10, "destinations": 1, "k": 3, "vehicles": 4}
    axes = {"broken": (1,), "distance": (0, 1), "gamma": (2.0, 1.0)}
    simulate(
        Closures.model_validate(small | axes | {"seed": 0, "solver": "cavity", "congestion": 2}), 0
    )
    simulate(Methods(seed=0, stopping="certificate", vehicles=4), 0)
    theory.run_population(theory.Ensemble(3, 0.3, 0.2), [0.01], 0, 0, theory.QUICK)
