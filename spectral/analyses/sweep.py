"""Repeat an analysis over a grid of parameter values."""

import time
from collections.abc import Callable, Iterator, MutableMapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import replace
from itertools import islice

from spectral.analyses.grid import Grid
from spectral.analyses.run import run_once
from spectral.analyses.stack import stack
from spectral.analyses.sweep_reports import failure_of_all, report_points
from spectral.context import Context
from spectral.errors import InputError, SpectralError, explained
from spectral.model import Case
from spectral.output import Output

# Seconds. A point that is quicker than this cannot keep several threads busy by itself.
SMALL_POINT = 0.5

Outcome = Output | SpectralError
# Solves the numbered parts of an analysis, and gives each as it ends.
PartSolver = Callable[[Sequence[int]], Iterator[tuple[int, Outcome]]]


class Sweep:
    """The points of one swept analysis, numbered from 0 with the last parameter fastest."""

    def __init__(self, case: Case, name: str) -> None:
        self.grid = Grid.of(case, case.analyses[name])
        self._name = name
        # Other analyses need not be valid at these values, nor the grid be checked at each.
        given = case.as_given()
        del given["analyses"][name]["sweep"]
        self._case = Case(**given | {"analyses": {name: given["analyses"][name]}})

    def run(
        self,
        context: Context,
        solved: MutableMapping[int, Output],
        elsewhere: PartSolver | None = None,
    ) -> Output:
        """The results of all points. Those not yet in `solved` are put there as they end."""
        count = self.grid.size
        wanted = [point for point in range(count) if point not in solved]
        failures: dict[int, SpectralError] = {}
        context.progress(len(solved), count)
        for point, outcome in elsewhere(wanted) if elsewhere else self._here(wanted, context):
            if isinstance(outcome, Output):
                solved[point] = outcome
            else:
                failures[point] = outcome
            context.progress(len(solved) + len(failures), count)
        if not solved:
            raise failure_of_all(self.grid, failures)
        return stack(self.grid, solved, report_points(self.grid, solved, failures), context)

    def solve(self, point: int, context: Context) -> Outcome:
        """The results at one point, or why it has none."""
        try:
            case = self._case.with_parameters(**self.grid.values_at(point))
            self._require_same_records(case)
            return run_once(case, case.analyses[self._name], context)
        except OSError:  # a full disk is no fault of the point
            raise
        except Exception as error:
            # A copy, since a traceback would keep the point's arrays alive.
            failure = explained(error)
            return type(failure)(*failure.args)

    def _require_same_records(self, case: Case) -> None:
        for number, (read, load) in enumerate(zip(self._case.loads, case.loads, strict=True), 1):
            if read.signal and load.signal and read.signal.step != load.signal.step:
                raise InputError(
                    f"loads[{number}].signal.step: a record is read once, so its step cannot "
                    "depend on a swept parameter"
                )

    def _here(self, points: Sequence[int], context: Context) -> Iterator[tuple[int, Outcome]]:
        """Large points in turn, which bounds the memory, and small ones side by side."""
        waiting = iter(points)
        for point in waiting:
            start = time.perf_counter()
            outcome = self.solve(point, context.quiet())
            small = isinstance(outcome, Output) and time.perf_counter() - start < SMALL_POINT
            yield point, outcome
            if small and context.threads > 1:
                yield from self._side_by_side(waiting, context)

    def _side_by_side(
        self, points: Iterator[int], context: Context
    ) -> Iterator[tuple[int, Outcome]]:
        alone = replace(context.quiet(), threads=1)
        running: dict[Future[Outcome], int] = {}
        with ThreadPoolExecutor(context.threads) as pool:
            while True:
                for point in islice(points, context.threads - len(running)):
                    running[pool.submit(self.solve, point, alone)] = point
                if not running:
                    return
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    yield running.pop(future), future.result()
