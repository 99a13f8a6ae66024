"""Repeat an analysis over a grid of parameter values."""

from collections.abc import Mapping, Sequence
from contextlib import closing, suppress
from functools import cached_property, partial
from math import prod

import numpy as np

from spectral.analyses.batches.grid import SweepGrid
from spectral.analyses.batches.parts import (
    Arrivals,
    Outcome,
    PartSolver,
    Solved,
    complete,
    outcome_of,
)
from spectral.analyses.batches.stack import stack
from spectral.analyses.batches.sweep_reports import failure_of_all, report_points
from spectral.analyses.doubts.review import Review
from spectral.analyses.once import run_once
from spectral.context import Context
from spectral.errors import InputError, SpectralError
from spectral.model import Case, limits
from spectral.model.case import at_parameters
from spectral.output import Output
from spectral.warning_names import is_accepted

# `doubts` reviews points until it has seen about so many members: a fraction of a second.
_REVIEWED_MEMBERS = 10_000


class Sweep:
    """The points of one swept analysis, numbered as in its `grid`."""

    def __init__(self, case: Case, name: str) -> None:
        self.grid = SweepGrid.of(case, name)
        self._name = name
        # Other analyses need not be valid at these values, nor the grid be checked at each.
        given = case.as_given()
        del given["analyses"][name]["sweep"]
        self._case = Case(**given | {"analyses": {name: given["analyses"][name]}})

    def run(self, context: Context, solved: Solved, solve: PartSolver | None = None) -> Output:
        """The results of all points. Those not yet in `solved` are put there as they end."""
        solve = solve or (lambda points: ((at, self.solve(at, context)) for at in points))
        failures = dict(complete(self.grid.size, solved, partial(self._limited, solve), context))
        if not solved:
            raise failure_of_all(self.grid, failures)
        return stack(self.grid, solved, self._report(solved, failures), context)

    def doubts(self) -> list[str]:
        """The warnings that need no solving, at evenly chosen points from the first to the last."""
        count = min(self.grid.size, 2 + _REVIEWED_MEMBERS // (50 + len(self._case.members)))
        reviewed: dict[int, Output] = {}
        for point in np.linspace(0, self.grid.size - 1, count).round().astype(int).tolist():
            with suppress(InputError):  # the run reports a point that is not valid
                reviewed[point] = Output("review", warnings=self._doubts(self._at(point), None))
        return self._report(reviewed, {}).warnings

    def solve(self, point: int, context: Context) -> Outcome:
        """The results at one point, or why it has none."""
        return outcome_of(partial(self._results, point, context.quiet()))

    def _limited(self, solve: PartSolver, points: Sequence[int]) -> Arrivals:
        """`solve`, stopped as soon as one point shows that the whole sweep would pass the size
        limit.

        The case has checked the sizes that follow from its keys. The numbers of modes and of waves
        are known only now.
        """
        with closing(solve(points)) as arrivals:
            for point, outcome in arrivals:
                if isinstance(outcome, Output) and outcome.type != "field":
                    largest = max(prod(each.values.shape) for each in outcome.variables.values())
                    if (count := largest * self.grid.size) > limits.RESULT_VALUES:
                        raise InputError(
                            f"the sweep would store {count:,} values, going by the point "
                            f"{self.grid.label(point)}: the limit is {limits.RESULT_VALUES:,}. "
                            "Sweep fewer points, or store less at each, as with shapes = false"
                        )
                yield point, outcome

    def _results(self, point: int, context: Context) -> Output:
        case = self._at(point)
        output = run_once(case, case.analyses[self._name], context)
        output.warnings += self._doubts(case, output)
        return output

    def _at(self, point: int) -> Case:
        return at_parameters(self._case, self.grid.values_at(point))

    def _doubts(self, case: Case, output: Output | None) -> list[str]:
        """The doubts about one point, less those already raised about the case as it is written."""
        review = Review(case)
        fresh = [warning for warning in review.of_model() if warning not in self._raised]
        return fresh + review.of_analysis(self._name, output)

    @cached_property
    def _raised(self) -> list[str]:
        return Review(self._case).of_model()

    def _report(self, solved: Solved, failures: Mapping[int, SpectralError]) -> Output:
        accepted = partial(is_accepted, accept=self._case.accept, analysis=self._name)
        return report_points(self.grid, solved, failures, accepted)
