"""Compile the kernels that some jobs will need, so that they find them ready."""

import contextlib
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path

from cavroute.base.jit import cache_folder
from cavroute.study.experiments.kinds import Closures, Experiment, Methods, Populations

SMALL = {"seed": 0, "congestion": 2, "nodes": 10, "destinations": 2, "k": 3, "broken": (1,)}
GRAPH = {"topology": "regular", "vehicles": 4, "distance": (0, 1), "gamma": (2, 1)}
EFFORT = {"size": 512, "settle": 200, "measure": 200}

# For each set of kernels, a small experiment that calls them all.
TRIALS: dict[str, Experiment] = {
    "exact": Closures.model_validate(SMALL | GRAPH | {"solver": "exact"}),
    "cavity": Closures.model_validate(SMALL | GRAPH | {"solver": "cavity"}),
    "methods": Methods(seed=0, stopping="certificate", vehicles=4),
    "populations": Populations.model_validate(
        SMALL | EFFORT | {"nodes": 100, "destinations": 20, "rho": 0.3, "gamma": 2}
    ),
}


def warm_up(kernels: Iterable[str] = TRIALS) -> None:
    """Compile those of `TRIALS` that this machine has not compiled before."""
    for name in kernels:
        package = "theory" if name == Populations.kind else "solvers/flow"
        ready = cache_folder(Path(__file__).parents[2] / package) / f"{name}.ready"
        if not _writable(ready.parent) or ready.exists():
            continue
        from cavroute.study.experiments.simulate import simulate

        print(f"Compiling the kernels for {name}, once for this kind of CPU.", file=sys.stderr)
        simulate(TRIALS[name], 0)
        with contextlib.suppress(OSError):
            ready.touch()


def _writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


if __name__ == "__main__":
    warm_up(sys.argv[1:])
