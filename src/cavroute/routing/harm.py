"""What each of many closures costs, every one solved from the intact answer."""

import math
import threading
from collections.abc import Sequence
from typing import NamedTuple

from tqdm import tqdm

from cavroute.base.checks import one_of, whole
from cavroute.base.cores import usable_cores
from cavroute.base.interrupts import interruptible
from cavroute.model.solution import Solution
from cavroute.routing import arguments, matrix
from cavroute.routing.closure_sets import Closure
from cavroute.routing.vehicles import diversion

REFRESH = 0.2  # seconds between looks at the threads' progress


class Outcome(NamedTuple):
    cost_after: float  # infinite if the vehicles do not all fit within hard limits
    stranded: float
    gap: float  # zero for whole vehicles
    certified: bool


class Harm:
    """A function from a closure to its outcome. Any number of threads may call it at once.

    `intact` is the solution that closures restart from, and that their costs are compared with.
    """

    @interruptible
    def __init__(
        self, before: Solution, objective: str | None = None, gap: float | None = None
    ) -> None:
        regime = arguments.objective_after(before, objective)
        self.objective = one_of("objective", regime, arguments.REGIMES)
        self.gap = arguments.gap_after(before, gap)
        if before.destinations:
            self.intact = diversion.optimum_of(before, self.objective)
        else:
            # An error in the intact cost would be an error in every row.
            self.intact = matrix.divert(
                before,
                before.closed,
                before.share,
                selfish=self.objective == "selfish",
                gap=min(self.gap, arguments.GAP),
            )
        self._unchanged = self._outcome(self.intact)
        self._used = (self.intact.flow != 0).tolist()

    def __call__(self, closure: Closure) -> Outcome:
        intact = self.intact
        if not any(self._used[link] for link in closure.links):
            # The intact flow is still possible and no route got cheaper, so its proof stands.
            return self._unchanged
        closed, share = arguments.after_closure(intact, closure)
        if not intact.destinations:
            cost, stranded, gap = matrix.harm(intact, closed, share, self.gap)
            return Outcome(cost, stranded, gap, gap <= self.gap)
        try:
            after = diversion.divert(intact, closed, self.objective, "exact", share=share)
        except diversion.NoRoom:
            return self._unchanged._replace(cost_after=math.inf, certified=False)
        return self._outcome(after)

    def _outcome(self, solution: Solution) -> Outcome:
        stranded, gap = sum(solution.stranded.values()), solution.gap
        certified = solution.certified if gap is None else gap <= self.gap
        return Outcome(solution.total_cost, stranded, gap or 0.0, certified)

    def of_each(
        self, closures: Sequence[Closure], workers: int | None = None, progress: bool = False
    ) -> list[Outcome]:
        """The outcomes in order, shared among threads: by default one for each core."""
        count = usable_cores() if workers is None else whole("workers", workers, least=1)
        outcomes: dict[int, Outcome] = {}
        failures: list[BaseException] = []
        pending, turn, stop = enumerate(closures), threading.Lock(), threading.Event()

        def work() -> None:
            try:
                while not stop.is_set():
                    with turn:
                        index, closure = next(pending, (0, None))
                    if closure is None:
                        return
                    outcomes[index] = self(closure)
            except BaseException as error:
                failures.append(error)
                stop.set()

        # Daemon threads, unlike a pool's, are not waited for, so Ctrl-C need not outlast a solve.
        count = min(count, len(closures))
        threads = [threading.Thread(target=work, daemon=True) for _ in range(count)]
        with tqdm(total=len(closures), unit="closure", disable=not progress) as bar:
            try:
                for thread in threads:
                    thread.start()
                for thread in threads:
                    while thread.is_alive():
                        thread.join(REFRESH)
                        bar.update(len(outcomes) - bar.n)
            finally:
                stop.set()
        if failures:
            raise failures[0]
        return [outcomes[index] for index in range(len(closures))]
