"""A frame's response, with the rounding of each reading judged against that reading's own size.

The fast solver estimates every reading's error, by `solvers.perturbation`. Points at which one
falls short are refined, or failing that go to the pivoting solver. Both do likewise. A reading that
is truly 0 has no relative accuracy to gain, so it is recognised, and given as 0.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from spectral.arrays import Booleans, Complexes, Floats
from spectral.assembly.mixed import NUDGE, points_at_once
from spectral.assembly.refined import Refinement
from spectral.assembly.response import FINAL, Response
from spectral.assembly.response_terms import CarefulSolution
from spectral.assembly.statics import StaticSolution, solve_static
from spectral.assembly.vibrations import half_waves
from spectral.context import Context, on_threads
from spectral.solvers.batch import unpack_readings
from spectral.solvers.ldl import Workspace
from spectral.solvers.perturbation import CLEAR_OF_ROUNDING, SAMPLES, UNDERFLOW, usual_size

# One sample of a reading's error may fall short, so it must meet this share of the accuracy.
_MARGIN = 0.5
# Pivoting cannot improve on a refined reading if the fast solver had it to the first relative
# error, or if its error is within the second multiple of the whole solution's.
_CONTRACTING, _LIKE_THE_WHOLE = 1e-3, 10.0
# A response is analytic in s, so one that vanishes at all these points (rad/s) vanishes everywhere.
# They lie far from any resonance, and span the time scales of structures.
_SCANNED = (0.6 + 0.7j) * 10.0 ** np.arange(-3, 9)
# Those at which a member holds more half-waves are left out, since its matrix is less accurate.
_MOST_HALF_WAVES = 30
# A solution at one of those points is used only if, as a whole, it is at least this accurate.
_TRUSTED = 1e-11
# A reading that vanishes is given as 0 wherever its relative error passes this. It allows for a
# resonance that magnifies the rounding of the nodes' coordinates, and is empirical.
_STILL_ZERO = 1e-3
# A zero at one s is compared with the response at this multiple of s, just off the axis. It must
# be no more than the share `_NEGLIGIBLE` of that.
_BESIDE, _NEGLIGIBLE = 1 - 1e-3j, 1e-9


class Estimates(NamedTuple):
    """`values` (reading, load case, point), and the relative `error` of each from rounding.

    Both are NaN where there is no answer.
    """

    values: Complexes
    error: Floats

    @property
    def lost(self) -> Booleans:
        """Which values cannot be told from 0."""
        return self.error > 1 / CLEAR_OF_ROUNDING


class _Scan(NamedTuple):
    """Which readings are `vanishing` at every s, and the `largest` size seen of the others.

    Both are (reading, load case, 1).
    """

    vanishing: Booleans
    largest: Floats


class JudgedResponse:
    """A `response` at k_x = 0, whose readings each come with their own error."""

    def __init__(self, response: Response) -> None:
        self._response = response

    @cached_property
    def static(self) -> StaticSolution:
        """The answer at 0 Hz, if the system has rigid motions."""
        return solve_static(self._response, self._response.interpolate)

    def vanishing(self) -> Booleans:
        """Which readings (reading, load case, 1) are 0 at every s."""
        return self._scan.vanishing

    def __call__(self, s: Complexes, accuracy: float, context: Context) -> Estimates:
        """Solve at `s` (point,) in rad/s, seeking a relative `accuracy` in every reading.

        An error is at most 1, which means that no digit is right.
        """
        found, whole_error = self._fast(s, context)
        values, error = found
        # An estimate to first order is no guide once the factors themselves are poor.
        poor = ~(whole_error <= accuracy)
        rough = np.maximum(error[:, :, poor], whole_error[poor])
        error[:, :, poor] = np.nan
        if error.max(initial=0) <= _MARGIN * accuracy:
            return found
        if (faint := error > _STILL_ZERO).any():
            zero = faint & self._scan.vanishing
            values[zero] = error[zero] = 0

        doubtful = np.flatnonzero(~(error.max(axis=(0, 1)) <= _MARGIN * accuracy))
        fast_error = error[:, :, doubtful]
        fast_error[:, :, poor[doubtful]] = rough
        for refine in self._response.refinements() if len(doubtful) else ():
            again, settled = self._refined(refine, s[doubtful], fast_error, accuracy, context)
            at = doubtful[settled]
            values[:, :, at], error[:, :, at] = (each[:, :, settled] for each in again)
            doubtful, fast_error = doubtful[~settled], fast_error[:, :, ~settled]
            if not len(doubtful):
                break
        step = points_at_once(self._response.system)
        batches = [doubtful[start : start + step] for start in range(0, len(doubtful), step)]
        with on_threads(self._pivoted, [s[at] for at in batches], context.threads) as solved:
            for done, (at, again) in enumerate(zip(batches, solved, strict=True), 1):
                zero = self._zeros(s[at], again)
                again.values[zero] = again.error[zero] = 0
                keep = error[:, :, at] < again.error
                values[:, :, at] = np.where(keep, values[:, :, at], again.values)
                error[:, :, at] = np.minimum(np.where(keep, error[:, :, at], again.error), 1)
                context.solved(len(at))
                context.progress(done, len(batches))
        return found

    def _refined(
        self,
        refine: Refinement,
        s: Complexes,
        fast_error: Floats,
        accuracy: float,
        context: Context,
    ) -> tuple[Estimates, Booleans]:
        """The refined readings, and the points (point,) at which no other solver need try.

        `fast_error` (reading, load case, point) is that of the fast solver's readings.
        """
        found, whole_error, final = self._refined_estimates(refine, s, context)
        if (faint := found.error > _STILL_ZERO).any():
            zero = faint & self._scan.vanishing
            found.values[zero] = found.error[zero] = 0
        # What is left is then the equations' own sensitivity, which no solver escapes.
        inherent = (fast_error < _CONTRACTING) | (found.error <= _LIKE_THE_WHOLE * whole_error)
        met = found.error <= np.maximum(_MARGIN * accuracy, FINAL * (final & inherent))
        return found, met.all(axis=(0, 1)) & (whole_error <= FINAL)

    def _refined_estimates(
        self, refine: Refinement, s: Complexes, context: Context
    ) -> tuple[Estimates, Floats, Booleans]:
        """The refined readings, the whole solution's error (point,), and where that is final."""
        response = self._response
        shape = (response.count, response.loading.cases, len(s))
        values, error = np.empty(shape, complex), np.empty(shape)
        whole_error, final = np.empty(len(s)), np.empty(len(s), dtype=bool)

        def solve(batch: slice, work: Workspace) -> None:
            with np.errstate(invalid="ignore", over="ignore"):  # poor factors give anything
                found, final[batch] = refine(s[batch], 0 * s[batch], s[batch], work, SAMPLES)
                values[:, :, batch], change = self._read(s[batch], found)
            error[:, :, batch] = _relative(change, values[:, :, batch])
            whole_error[batch] = found.error

        response.system.in_batches(len(s), solve, context, response.held * SAMPLES)
        return Estimates(values, error), whole_error, final

    def _fast(self, s: Complexes, context: Context) -> tuple[Estimates, Floats]:
        """The fast solver's readings, and the relative error (point,) of its whole solution."""
        response, system = self._response, self._response.system
        shape = (response.count, response.loading.cases, len(s))
        values, error, whole_error = np.empty(shape, complex), np.empty(shape), np.empty(len(s))
        system.matrix, response.perturbation  # noqa: B018 (built once, before the threads start)

        def solve(batch: slice, work: Workspace) -> None:
            some, k = s[batch], np.zeros_like(s[batch])
            found = response.solve_fast(some, k, work, each_row=True)
            whole_error[batch] = found.error
            if not response.reads_inside:
                unpack_readings(
                    found.rows, found.row_errors, batch.start, batch.stop, values, error
                )
                return
            rows, deviations = (
                response.unpacked(x, len(some)) for x in (found.rows, found.deviations)
            )
            values[:, :, batch] = response.interpolate(some, k, rows)
            change = abs(response.interpolate(some, k, deviations, loaded=False))
            error[:, :, batch] = _relative(change, values[:, :, batch])

        system.in_batches(len(s), solve, context, response.held)
        return Estimates(values, error), whole_error

    def _read(self, s: Complexes, found: CarefulSolution) -> tuple[Complexes, Floats]:
        """The readings (reading, load case, point) of a solution, and their absolute errors.

        The change on nudging s adds what random residuals miss: the rounding of the waves' phases.
        """
        response, k = self._response, np.zeros_like(s)
        values = response.interpolate(s, k, found.rows)
        change = abs(response.interpolate(s * NUDGE, k, found.nudged) - values)
        samples = response.interpolate(s, k, found.deviations, loaded=False)
        return values, change + usual_size(samples, response.loading.cases)

    def _pivoted(self, s: Complexes) -> Estimates:
        """The pivoting solver's readings."""
        response = self._response
        values, change = self._read(s, response.solve_pivoted(s, np.zeros_like(s), SAMPLES))
        if (s == 0).any() and response.rigid_motions.size:
            values[:, :, s == 0] = self.static.values[:, :, None]
            change[:, :, s == 0] = self.static.error[:, :, None]
        return Estimates(values, _relative(change, values))

    def _zeros(self, s: Complexes, found: Estimates) -> Booleans:
        """Which of the pivoting solver's readings at `s` are 0, rather than drowned in rounding.

        Besides those that always vanish, they are the ones that are far larger close by: at an
        exact antiresonance, or in a member that carries no static load.
        """
        lost, faint = found.lost, found.error > _STILL_ZERO
        if not faint.any():
            return faint
        unexplained = (lost & ~self._scan.vanishing).any(axis=(0, 1))
        nearby = np.where(s == 0, self._scan.largest, 0.0)
        if len(at := np.flatnonzero(unexplained & (s != 0))):
            nearby[:, :, at] = _clear_sizes(self._pivoted(s[at] * _BESIDE))
        size = (abs(found.values) + UNDERFLOW) * np.maximum(found.error, 1)
        return (faint & self._scan.vanishing) | (lost & (size <= _NEGLIGIBLE * nearby))

    @cached_property
    def _scan(self) -> _Scan:
        """Solve at the `_SCANNED` points, to tell which readings are 0 at every s."""
        mesh = self._response.system.mesh
        waves = np.array([half_waves(mesh, s, 0 * s) for s in _SCANNED[:, None]])
        points = _SCANNED[waves <= max(_MOST_HALF_WAVES, 2 * waves.min())]
        found, whole_error = self._fast(points, alone := Context(threads=1))
        poor = ~(whole_error <= _TRUSTED)
        found.error[:, :, poor] = np.nan
        if poor.any() and not _clear_sizes(found).any(axis=2).all():
            *_, thorough = self._response.refinements()
            again, whole_error, _ = self._refined_estimates(thorough, points[poor], alone)
            found.values[:, :, poor], found.error[:, :, poor] = again
            poor[poor] = ~(whole_error <= _TRUSTED)
            found.error[:, :, poor] = np.nan
        if poor.any() and not _clear_sizes(found).any(axis=2).all():
            found.values[:, :, poor], found.error[:, :, poor] = self._pivoted(points[poor])
        largest = _clear_sizes(found).max(axis=2, keepdims=True)
        return _Scan((largest == 0) & found.lost.any(axis=2, keepdims=True), largest)


def _relative(change: Floats, values: Complexes) -> Floats:
    with np.errstate(over="ignore", invalid="ignore"):
        return np.asarray(change / (abs(values) + UNDERFLOW))


def _clear_sizes(found: Estimates) -> Floats:
    """The moduli of the values that stand clear of rounding and underflow, and 0 for the others."""
    size = abs(found.values)
    return np.where((found.error <= 1 / CLEAR_OF_ROUNDING) & (size > UNDERFLOW), size, 0.0)
