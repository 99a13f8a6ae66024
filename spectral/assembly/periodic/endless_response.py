"""The response of an endless periodic structure to loads on one of its cells.

Where some wave never dies away, the answer is the limit of vanishing damping (the principle of
limiting absorption): the responses at three points just right of the frequency axis are
extrapolated to it. Rounding is estimated by also solving a randomly perturbed cell.
"""

from collections.abc import Iterator
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from spectral.arrays import EPSILON, Booleans, Complexes, Floats, Integers
from spectral.assembly.mixed import NUDGE
from spectral.assembly.output_operator import OutputOperator
from spectral.assembly.periodic.cell import Cell, CellResponse, CellSolution
from spectral.assembly.periodic.lattice_sum import LatticeSum
from spectral.context import Context, on_threads, one_blas_thread
from spectral.solvers.perturbation import CLEAR_OF_ROUNDING, UNDERFLOW, random_factors
from spectral.solvers.zone_mean import Goal, Samples, zone_mean
from spectral.work import PER_CHAIN, PER_CHAIN_PRODUCT

_CELL_ACCURACY = 1e-13
# On the frequency axis, rounding could be all that ends a wave which outlasts 2^26 cells.
_DOUBLINGS_ON_AXIS, _DOUBLINGS = 26, 56
# The settings for one, two and three directions of periodicity. First the absorptions Re s/|s|, in
# the order in which they are tried. Then the most samples along one phase, and the number of
# points that are solved together.
_ABSORPTIONS = ((1e-8, 3e-7, 1e-5, 1e-11, 1e-3), (1e-5, 1e-8, 1e-11), (3e-3, 1e-5))
_MOST_SAMPLES, _AT_ONCE = (0, 20_000, 800), (512, 16, 1)
# At 0 Hz the ports absorb instead, by this fraction of the absorption.
_AT_REST = 1e-3
# The complex values of the cell's solutions that are held at once.
_HELD = 2**20
# A value whose `trend` is below the first tends to 0, and one above the second to infinity.
_FADING, _GROWING = 0.5, 1.02
# Rows of weights on the values at 1, 2 and 3 times an absorption: the limit, its error, and the
# last value. The error is a second difference, weighted to cover the square root at a band's edge.
_EXTRAPOLATION = np.array([[3.0, -3.0, 1.0], [6.0, -12.0, 6.0], [0.0, 0.0, 1.0]])
# A value is integrated to its own accuracy unless it is less than this fraction of its terms. The
# first applies where its error is stated, and the second elsewhere.
_LEAST_JUDGED, _LEAST = 1e-9, 1e-3
# Beyond the first relative error a value may really be zero, and beyond the second unbounded. A
# logarithmic singularity gives 0.05.
_FAINT, _LOST = 1e-3, 0.02
# A response is analytic in s, so one that vanishes at all these points (rad/s) vanishes everywhere.
_SURVEYED = (0.6 + 0.7j) * 10.0 ** np.arange(-4, 12)
# A static value is 0 if it and its error are below this fraction of the largest at those points.
_NEGLIGIBLE = 1e-9


class Readout(NamedTuple):
    """`values` (point, probe, load case), and the relative `error` of each. Both are NaN where the
    response is unbounded."""

    values: Complexes
    error: Floats


class _Task(NamedTuple):
    """What to solve: the `sums`, each with the numbers of its probes; which values (probe, load
    case) are `wanted`, and to what `goal`; and whether their rounding is estimated (`judged`)."""

    sums: list[tuple[Integers, LatticeSum]]
    wanted: Booleans
    goal: Goal
    judged: bool


class _Attempt(NamedTuple):
    """A `Readout`, and the `trend` of each value: the size of its limit over its size at the
    largest absorption."""

    values: Complexes
    error: Floats
    trend: Floats


class EndlessResponse:
    """The probes of an endless structure made of one `cell`.

    Each of the `readings` lies in one of `cells` (reading, direction), and adds to the probe that
    `probe` (reading,) numbers.
    """

    def __init__(
        self, cell: Cell, readings: OutputOperator, probe: Integers, cells: Integers
    ) -> None:
        self._cell, self._response = cell, CellResponse(cell, readings)
        self._probe, self._cells = probe, cells
        # One direction is solved as a chain, and each of the others is an integral over a phase.
        self._phases = cells.shape[1] - 1
        self._shape = (int(probe.max()) + 1, readings.loading.cases)
        self._sums = list(self._lattice_sums(cells))
        # How far each reading's probe lies past the second cell. Probes come first in readings.
        self._beyond = (cells - cells.clip(-2, 2))[probe]
        self._chains: list[int] = []
        #: Operations for one point like those of the latest call.
        self.work = self._response.work + self._chain_work * 100**self._phases

    @property
    def _chain_work(self) -> float:
        return PER_CHAIN + PER_CHAIN_PRODUCT * len(self._cell.shift) ** 3

    def _lattice_sums(self, cells: Integers) -> Iterator[tuple[Integers, LatticeSum]]:
        """Groups of probes, with their sums. Each probe gets the chain along the direction in which
        it lies farthest, since distance along the chain costs neither time nor digits."""
        reach = np.zeros((self._shape[0], cells.shape[1]), dtype=np.int64)
        np.maximum.at(reach, self._probe, abs(cells))
        suits = (reach == reach.max(axis=1, keepdims=True)) | (reach.max(axis=1) < 3)[:, None]
        joined = self._cell.shift.any(axis=0)
        suits[~(suits & joined).any(axis=1)] = True
        suits &= joined
        while suits.any():
            direction = int(suits.sum(axis=0).argmax())
            probes = np.flatnonzero(suits[:, direction])
            own = np.flatnonzero(np.isin(self._probe, probes))
            mix = 1.0 * np.equal.outer(probes, self._probe[own])
            yield probes, LatticeSum(self._cell, direction, own, cells[own], mix)
            suits[probes] = False

    def __call__(self, s: Complexes, accuracy: float, context: Context, judged: bool) -> Readout:
        """Solve at `s` (point,) in rad/s, to a relative `accuracy`. Unless they are `judged`, the
        errors leave out rounding, and values that are tiny beside their terms may miss it."""
        goal = Goal(accuracy, _LEAST_JUDGED if judged else _LEAST, _MOST_SAMPLES[self._phases])
        found = Readout(np.empty((len(s), *self._shape), complex), np.empty((len(s), *self._shape)))
        step = min(_AT_ONCE[self._phases] * context.threads, 1 + _HELD // self._response.held)
        self._chains = []
        for start in range(0, len(s), step):
            at = slice(start, start + step)
            found.values[at], found.error[at] = self._limit(s[at], goal, context.quiet(), judged)
            context.progress(min(start + step, len(s)), len(s))
        self.work = self._response.work + self._chain_work * sum(self._chains) / max(len(s), 1)
        return found

    def _limit(self, s: Complexes, goal: Goal, context: Context, judged: bool) -> Readout:
        """The response with no absorption, or else the best of its extrapolations."""
        wanted = np.ones(self._shape, dtype=bool)
        if self._phases:
            # An integral would never settle on what is only rounding. But a far probe was surveyed
            # in another cell, which may lie on a line of symmetry.
            wanted = (self._largest > 0) | self._beyond[: len(wanted)].any(axis=1, keepdims=True)
        task, at_rest = _Task(self._sums, wanted, goal, judged), (s == 0)[:, None, None]
        values, error, _ = self._attempt(task, s, 0.0, context)
        if not self._cell.system.damped:  # in a gap, rounding would flip the phase between ±180°
            on_axis = (s.real == 0)[:, None, None]
            values.imag[on_axis & (abs(values.imag) <= error * abs(values))] = 0

        def vanishing() -> Booleans:
            return self._largest == 0 if judged and (error > _FAINT).any() else ~wanted

        doubtful = (error > _FAINT) & (at_rest | (not self._phases)) & ~vanishing()
        again = (np.isnan(error) | doubtful).any(axis=(1, 2))
        grows, fades = np.zeros((2, *error.shape), dtype=bool)
        for tried, absorption in enumerate(_ABSORPTIONS[self._phases]):
            if not len(at := np.flatnonzero(again)):
                break
            found = self._attempt(task, s[at], absorption, context)
            # Strong absorption may leave nothing at all of a far cell's response.
            better = ~(error[at] <= found.error) & ((tried == 0) | (abs(found.values) > UNDERFLOW))
            better &= ~np.isnan(found.error)
            values[at] = np.where(better, found.values, values[at])
            error[at] = np.where(better, found.error, error[at])
            fades[at] = np.where(better, found.trend < _FADING, fades[at])
            grows[at] |= found.trend > _GROWING
            again &= (~(error <= goal.accuracy) & ~vanishing()).any(axis=(1, 2))
        zero = vanishing() & (error > _FAINT)
        if judged and (lost := (error > _LOST) & ~zero).any():
            tiny = abs(values) * np.maximum(error, 1) <= _NEGLIGIBLE * self._largest
            zero |= lost & at_rest & ~grows & (fades | tiny)
            unbounded = lost & grows & ~fades
            values[unbounded], error[unbounded] = complex(np.nan, np.nan), np.nan
        values[zero] = error[zero] = 0
        return Readout(values, np.minimum(error, 1))

    def _attempt(self, task: _Task, s: Complexes, absorption: float, context: Context) -> _Attempt:
        """The response at `s` if the `absorption` is 0, and otherwise its extrapolation from 1, 2
        and 3 times that."""
        cells = [
            self._solved(s, n * absorption, context) for n in (1, 2, 3)[: 3 if absorption else 1]
        ]
        if task.judged:
            cells.append(_perturbed(self._solved(s * NUDGE, absorption, context)))
        doublings = _DOUBLINGS if absorption or s.real.all() else _DOUBLINGS_ON_AXIS
        found = _Attempt._make(np.ones((len(s), *self._shape), t) for t in (complex, float, float))

        def solve(job: tuple[Integers, tuple[Integers, LatticeSum]]) -> None:
            points, (probes, lattice) = job

            def sampled(item: Integers, phases: Floats) -> Samples:
                self._chains.append(len(item) * len(cells))
                solved = np.array(
                    [lattice(each, points[item], phases, doublings) for each in cells]
                )
                values, sizes = (
                    (solved * task.wanted[probes])
                    .reshape(len(cells), 2, len(item), -1)
                    .transpose(1, 2, 0, 3)
                )
                size = sizes[:, 0].real
                error = EPSILON * size + abs(values[:, -1] - values[:, 0]) * task.judged
                if absorption:
                    return Samples(_EXTRAPOLATION @ values[:, :3], 3 * error, size)
                return Samples(values[:, :1], error, size)

            with np.errstate(all="ignore"):  # what is unbounded gives anything
                values, error, _ = zone_mean(sampled, len(points), lattice.orders, task.goal)
                size = abs(values[:, 0]) + UNDERFLOW
                error += abs(values[:, 1]) if absorption else 0
                parts = (values[:, 0], error / size, size / (abs(values[:, -1]) + UNDERFLOW))
            for whole, part in zip(found, parts, strict=True):
                whole[np.ix_(points, probes)] = part.reshape(len(points), len(probes), -1)

        blocks = np.array_split(np.arange(len(s)), -(-len(s) // _AT_ONCE[self._phases]))
        jobs = list(product(blocks, task.sums))
        with one_blas_thread(), on_threads(solve, jobs, context.threads) as done:
            list(done)
        return found

    def _solved(self, s: Complexes, absorption: float, context: Context) -> CellSolution:
        """The cell at s + `absorption`·|s|.

        At 0 Hz, the ports absorb a fraction of each wave instead, as soft springs to the ground
        would. At other frequencies such ports would also reflect, which adds up at Bragg's
        condition.
        """
        cell = self._response(s + absorption * abs(s), _CELL_ACCURACY, context)
        error = np.nan_to_num(cell.error).clip(EPSILON, _FAINT)
        kept = (1 - _AT_REST * absorption * (s == 0))[:, None, None]
        return cell._replace(
            scattering=kept * cell.scattering, emitted=kept * cell.emitted, error=error
        )

    @cached_property
    def _largest(self) -> Floats:
        """The largest response (probe, load case) at a few points, or 0 if it is always rounding.

        The probes are brought near the loaded cell, where distance hides nothing.
        """
        sums = list(self._lattice_sums(self._cells - self._beyond))
        task = _Task(sums, np.ones(self._shape, bool), Goal(_FAINT, _LEAST, 0), judged=True)
        found = self._attempt(task, _SURVEYED, 0.0, Context(threads=1))
        clear = found.error < 1 / CLEAR_OF_ROUNDING
        return np.asarray(np.where(clear, abs(found.values), 0.0).max(axis=0))


def _perturbed(cell: CellSolution) -> CellSolution:
    """The solution with random errors as large as its own. They add more loss than gain, so they
    also reveal a wave that rounding has sent the wrong way."""
    size = cell.error[:, None, None]
    scattering, *others = (a * (1 + size * random_factors(*a.shape[1:])) for a in cell.matrices)
    scattering *= 1 - 2 * size
    scattering += size * np.diag(random_factors(scattering.shape[1]))
    return CellSolution._make([scattering, *others, cell.error])
