"""Many points of a large frame's response from few solves, wherever that is the cheaper way.

The points are taken in stretches, from the lowest frequency up. Exact solutions are added to a
`ReducedModel` until its error bound meets the tolerance over a stretch. Points that it cannot
settle are left for the caller to solve.

The effort is limited by a *credit*, counted in direct solves. Each point that is settled adds one
to it, and all work on the model is taken from it.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from spectral.arrays import Booleans, Complexes, Floats, Integers
from spectral.assembly.reduced_model import RANDOM_LOADS, Band, ReducedModel
from spectral.assembly.response import Response
from spectral.context import Context, one_blas_thread
from spectral.lanes.layout import LANES
from spectral.solvers.ldl import Workspace
from spectral.work import (
    LEAST_PROJECTED_WORK,
    PER_PROJECTED_VALUE,
)

# A stretch has this share of the points, within these limits.
_STRETCH_SHARE, _STRETCH = 1 / 8, (128, 1024)
# One that is too wide is halved, down to this many points.
_SHORTEST = 48
# This many points of a stretch, the anchors, are solved in the whole basis at a time. The rest are
# solved in the span of those solutions, which has up to this many vectors.
_ANCHORS, _MOST_LOCAL = 8, 100
_MOST_VECTORS, _MOST_BASIS_VALUES, _MOST_READ_VALUES, _MOST_CASES = 480, 6e7, 4e6, 12
# The share of the cost of direct solves that may be spent with nothing gained: over all the points,
# and within one stretch.
_STAKE, _STRETCH_STAKE = 0.3, 0.6
# A further load case, as a share of a solve.
_PER_CASE = 0.1
# Exact solutions are taken this share of the stretch's width off the axis. There they are stable
# without pivoting, and their imaginary parts are as much use as their real ones.
_OFF_AXIS = 0.02
# Lanes that are left over solve at these multiples of the points that failed.
_BESIDE = (0.97, 1.03, 0.92)
# Points that come a few at a time share less of the work, so the frame must be this much larger.
_PIECEMEAL = 10


def worth_projecting(response: Response, piecemeal: bool) -> bool:
    """Whether a solve costs far more than all else that a point needs, if points come in long
    runs or else `piecemeal`."""
    system = response.system
    values = sum(part.group.value_count * part.group.relative_cost for part in system.mesh.parts)
    rest = response.work - system.pattern.operations + PER_PROJECTED_VALUE * values
    least = max(LEAST_PROJECTED_WORK * (_PIECEMEAL if piecemeal else 1), 2 * rest)
    return system.pattern.operations > least and response.loading.cases <= _MOST_CASES


class ProjectedResponse:
    """A `response` at k_x = 0. Its model is kept from one call to the next.

    `advance` is its initial credit. `vanishing()` tells the readings (reading, load case, 1) that
    are 0 at every s.
    """

    def __init__(
        self, response: Response, advance: float, vanishing: Callable[[], Booleans]
    ) -> None:
        self._response, self._vanishing, system = response, vanishing, response.system
        self._solve_work = float(system.work)
        self._most = int(
            min(_MOST_VECTORS, (3 * system.work) ** (1 / 3), _MOST_BASIS_VALUES / system.size)
        )
        self._model: ReducedModel | None = None
        self._zero = np.zeros((response.count, response.loading.cases, 1), dtype=bool)
        #: The work that may still be spent, in solves.
        self._credit = advance
        # Unless more are sure to follow, fewer points than this are sooner solved than learnt from.
        self._fewest = 0 if advance else 2 * LANES

    @cached_property
    def _work(self) -> Workspace:
        return Workspace.for_pattern(self._response.system.pattern)

    @one_blas_thread()
    def __call__(
        self, s: Complexes, tolerance: float, context: Context, zeros: bool
    ) -> tuple[Complexes, Floats, Booleans]:
        """The values (reading, load case, point) at `s` (point,) in rad/s, bounds on their relative
        errors, and the points at which all are within the `tolerance`. The others mean nothing.

        With `zeros`, readings that always vanish are given as 0.
        """
        shape = (*self._zero.shape[:2], len(s))
        self._values, self._errors = np.zeros(shape, dtype=complex), np.zeros(shape)
        self._done, self._tolerance, self._zeros = np.zeros(len(s), dtype=bool), tolerance, zeros
        self._credit += _STAKE * len(s)
        order = np.argsort(abs(s), kind="stable")
        waiting = order[s[order] != 0]
        length = int(np.clip(_STRETCH_SHARE * len(s), *_STRETCH))
        read = self._response.gather.slot.size * (shape[1] + RANDOM_LOADS) + 1
        length = min(length, max(2 * _ANCHORS, int(_MOST_READ_VALUES / read)))
        while len(waiting) and self._credit > 0:
            if not self._model and (self._credit < 3 * LANES or len(waiting) < self._fewest):
                break
            stretch, waiting = np.split(waiting, [length])
            again = self._stretch(s, stretch, waiting[:length], context.threads)
            context.solved(int(self._done[stretch].sum()))
            context.progress(int(self._done.sum()), len(s))
            # Modes lie ever closer, so what fails here would fail further up.
            if again is None:
                break
            waiting = np.append(again, waiting)
            length = min(length, max(len(again) // 2, _SHORTEST)) if len(again) else length
        # What one band has saved is no reason to spend it all on a hopeless one.
        self._credit = min(self._credit, _MOST_VECTORS / LANES)
        return self._values, self._errors, self._done

    def _stretch(
        self, s: Complexes, points: Integers, ahead: Integers, threads: int
    ) -> Integers | None:
        """Do what can be done for some `points`. Returns those to be tried with a new model and in
        shorter stretches, or None if it is not worth going on."""
        fresh, least = self._model is None, self._credit - _STRETCH_STAKE * len(points)
        model = self._model or ReducedModel(self._response, s[points[-1]], self._most)
        self._model, before = None, self._spent(model)
        band = model.band(s[points], threads)
        values = len(points) * self._response.system.first_value[-1]
        self._credit -= values * PER_PROJECTED_VALUE / self._solve_work + 2 * fresh
        if band is None:
            return None if fresh and len(points) <= _SHORTEST else points
        self._model, tried = model, np.zeros(len(points), dtype=bool)
        unsettled, known = np.arange(len(points)), list[Complexes]()
        while len(unsettled):
            anchors = failed = _evenly_chosen(unsettled, _ANCHORS)
            if model.projection.rank:
                solutions = model.projection.solver()(band.coefficients[anchors])
                failed = anchors[self._judge(model, band.at(anchors), solutions, points[anchors])]
            self._credit -= self._spent(model) - before
            before = self._spent(model)
            # A point that a solution beside it did not settle is sooner solved than tried again.
            failed = failed[~tried[failed]]
            unsettled = np.union1d(np.setdiff1d(unsettled, anchors), failed)
            if len(failed):
                few = len(unsettled) + len(ahead) < self._fewest
                if few or self._credit < max(LANES, least if self._fewest else 0):
                    return points[:0] if len(unsettled) < len(points) / 2 else None
                if model.projection.rank == self._most:
                    self._model = None
                    return None if fresh and len(points) <= _SHORTEST else points[unsettled]
                failed = _evenly_chosen(failed, LANES)
                tried[failed] = True
                self._learn(model, band, band.s[failed], s[_evenly_chosen(ahead, LANES)])
                known.clear()
            elif len(unsettled) > _ANCHORS and model.projection.rank:
                most = max(_ANCHORS, _MOST_LOCAL // solutions.shape[2])
                known = [*known, *solutions][-most:]
                if len(known) >= min(2 * _ANCHORS, most):
                    rest = band.at(unsettled)
                    solutions = model.projection.solver(np.array(known))(rest.coefficients)
                    unsettled = unsettled[self._judge(model, rest, solutions, points[unsettled])]
        self._credit -= self._spent(model) - before
        return points[:0]

    def _learn(self, model: ReducedModel, band: Band, failed: Complexes, ahead: Complexes) -> None:
        """Solve near the points that `failed`. Spare lanes look `ahead`, or else beside them."""
        shifts = np.concatenate([failed, ahead, np.outer(_BESIDE, failed).ravel()])[:LANES]
        model.learn(shifts + _OFF_AXIS * abs(band.s[-1] - band.s[0]), self._work)
        self._credit -= LANES * (1 + _PER_CASE * (self._zero.shape[1] + RANDOM_LOADS))

    def _judge(
        self, model: ReducedModel, band: Band, solutions: Complexes, points: Integers
    ) -> Booleans:
        """Keep the values that meet the tolerance. Returns the points that need more basis."""
        values, errors, floor, trusted = model.read(band, solutions)
        faint = (abs(values) < errors) & ~self._zero
        if self._zeros and trusted.all() and faint.all(axis=2).any():
            self._zero = self._vanishing()
        values, errors, floor = (np.where(self._zero, 0, x) for x in (values, errors, floor))
        allowed = self._tolerance * (abs(values) - errors)
        good = trusted & (errors <= allowed).all(axis=(0, 1))
        hopeless = (2 * floor > self._tolerance * (abs(values) + errors)).any(axis=(0, 1))
        shares = np.divide(errors, abs(values) - errors, out=0 * errors, where=allowed > 0)
        at = points[good]
        self._values[:, :, at], self._errors[:, :, at] = values[:, :, good], shares[:, :, good]
        self._done[at] = True
        self._credit += len(at)
        return np.asarray(~good & ~(hopeless & trusted))

    def _spent(self, model: ReducedModel) -> float:
        """The work on a model's projection so far, in solves."""
        return model.projection.work / self._solve_work


def _evenly_chosen(items: Integers, count: int) -> Integers:
    """At most `count` of the `items`, evenly from the first to the last."""
    places = np.linspace(0, len(items) - 1, min(count, len(items)))
    return np.asarray(items[places.round().astype(int)])
