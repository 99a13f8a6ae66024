"""Every wavenumber of a waveguide up to a given size, from its matrix D(s, k_x) alone.

The pole-free determinant of D is an entire function of k_x. By reciprocity it is even, also where D
is not, so its zeros are sought in z = k_x². Each stands for a wave and its mirror image, and passes
smoothly through a cut-on. Nothing here knows the theory or the shape of the cross-section.
"""

from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment

from spectral.arrays import EPSILON, Booleans, Complexes, Floats, Integers
from spectral.assembly.determinant import log_determinant
from spectral.assembly.mixed import MixedSystem, points_at_once
from spectral.assembly.system import System
from spectral.assembly.vibrations import Vibrations
from spectral.context import Context
from spectral.solvers import aberth
from spectral.solvers.aberth import Disc, Logarithm

# The argument principle counts the zeros in a square in z, whose half side is this multiple of the
# largest |z| wanted. Aberth's iteration searches a disc around that square. Each try gives the
# disc's radius in half sides, and whether the pivoting solver is used throughout.
_SQUARE = 1.013
_TRIES = ((1.6, False), (1.83, False), (2.21, False), (1.71, True))
# Roots with a larger relative error go to the pivoting solver. The second is for the shifted roots
# of waves that decay, whose slopes only guide the following of branches.
_TOLERANCE, _ROUGH = 1e-10, 1e-7
# Slopes are finite differences over this fraction of |s|.
_SHIFT = 2e-5
# A root within this multiple of its error of the real axis is real. At 0 Hz, one as near to 0 is 0.
_WITHIN_ERROR = 10.0
# Shapes are taken at this relative distance from their roots.
_BESIDE = 1e-13 * (1 + 1j)


class Roots(NamedTuple):
    """The roots at one s: their `square` k² (root,), its absolute `error`, and its `slope` d(k²)/dω
    with that one's relative `slope_error`. The slope is 0 at s = 0.

    They are `complete` if a count proves that none is missing up to the size that was asked for.
    Some larger ones are there too. `spacing` (root,) is the usual distance between squares.
    """

    square: Complexes
    error: Floats
    slope: Complexes
    slope_error: Floats
    spacing: Floats
    complete: bool

    @property
    def wavenumber(self) -> Complexes:
        """k (rad/m) of the waves exp(st − ikx) that decay, or else carry power, towards +x."""
        k = np.sqrt(self.square)
        return np.where((k.imag > 0) | (k.imag == 0) & (self.slope.real < 0), -k, k) + 0


def guided_roots(
    system: System, s: Complexes, reach: float, guesses: Complexes, context: Context
) -> list[Roots]:
    """The roots with |k| up to `reach` (rad/m) at each `s` (point,) in rad/s.

    `guesses` (point, any) at their squares only save time, and may be NaN or have no columns.
    """
    found: dict[int, Roots] = {}
    waiting, side = list(range(len(s))), _SQUARE * reach**2
    with np.errstate(all="ignore"):
        for radius, pivoting in _TRIES:
            search = _Search(system, s[waiting], radius * side, pivoting, context)
            found.update(zip(waiting, search.roots(guesses, side), strict=True))
            waiting = [point for point in waiting if not found[point].complete]
            if not waiting:
                break
            guesses = padded([found[point].square for point in waiting])
            guesses += aberth.scattered(_SHIFT * abs(guesses))
    return [found[point] for point in range(len(s))]


def padded(rows: list[Complexes]) -> Complexes:
    """Rows of any lengths as one array, filled out with NaN."""
    table = np.full((len(rows), max(map(len, rows))), np.nan + 0j)
    for into, row in zip(table, rows, strict=True):
        into[: len(row)] = row
    return table


class _Search:
    """One try at the points `s`, over the disc of this `radius` in k²."""

    def __init__(
        self, system: System, s: Complexes, radius: float, pivoting: bool, context: Context
    ) -> None:
        self._system, self._s, self._context, self._pivoting = system, s, context, pivoting
        self._disc: Disc = aberth.factor_in_disc(self._logarithm(s, pivoting), len(s), radius)

    def roots(self, guesses: Complexes, side: float) -> list[Roots]:
        s, disc = self._s, self._disc
        log_f = self._logarithm(s, self._pivoting)
        z, error = self._converged(s, aberth.first_estimates(log_f, disc, guesses), _TOLERANCE)
        z, error = aberth.merge_multiple(self._logarithm(s, True), disc, z, error)
        complete = aberth.none_missing(log_f, z, side)
        real = abs(z.imag) <= _WITHIN_ERROR * error + 1e3 * EPSILON * abs(z)
        z = np.where(real, z.real, z)
        slope, slope_error = self._slopes(z, error, real)
        columns = (z, error, slope, slope_error, disc.spacing(z))
        return [
            Roots._make([*(column[point, kept] for column in columns), bool(complete[point])])
            for point, kept in enumerate(np.isfinite(z))
        ]

    def _logarithm(self, s: Complexes, pivoting: bool) -> Logarithm:
        def log_f(z: Complexes, point: Integers) -> tuple[Complexes, Floats]:
            return log_determinant(self._system, s[point], np.sqrt(z), self._context, pivoting)

        return log_f

    def _converged(
        self, s: Complexes, z: Complexes, tolerance: Floats | float
    ) -> tuple[Complexes, Floats]:
        """The roots that the estimates `z` lead to, and their errors."""
        log_f = self._logarithm(s, self._pivoting)
        z, error = aberth.iterate(log_f, self._disc, z, np.isfinite(z))
        # At rest, rigid motions of the section are multiple roots at 0.
        rigid = (s == 0)[:, None] & (abs(z) < _WITHIN_ERROR * error + EPSILON * self._disc.radius)
        z[rigid], error[rigid] = 0, 0
        rough = (error > tolerance * abs(z)) & (not self._pivoting)
        z, finer = aberth.iterate(self._logarithm(s, True), self._disc, z, rough)
        return z, np.where(rough, finer, error)

    def _slopes(self, z: Complexes, error: Floats, real: Booleans) -> tuple[Complexes, Floats]:
        """dz/dω and its relative error, from the roots at a slightly larger and smaller Re s.

        For the real roots of an undamped guide, these are mirror images. Its complex roots get a
        one-sided difference.
        """
        step, damped = _SHIFT * abs(self._s)[:, None], self._system.damped
        travels = (z.real > abs(z.imag)) & (real | damped)
        tolerance = np.where(travels, _TOLERANCE / 10, _ROUGH)
        moving = np.where(step > 0, z, np.nan)
        start = moving + aberth.scattered(0.1 * _SHIFT * abs(z) + error)
        moves, total_error = [], error.copy()
        for side in (1, -1)[: 1 + damped]:
            shifted, errors = self._converged(self._s + side * step[:, 0], start, tolerance)
            order = _nearest_order(moving, shifted)
            moves.append(np.take_along_axis(shifted, order, axis=1) - z)
            total_error += np.take_along_axis(errors, order, axis=1)
        plus = moves[0]
        minus = moves[1] if damped else np.where(real, plus.conj(), -plus)
        # A parabola for ω(z) holds even where the group speed vanishes, unlike one for z(ω).
        slope = 0.5j * (plus - minus) / step
        slope *= np.where(travels, -2 * plus * minus / (plus**2 + minus**2), 1)
        slope = np.where(real & (not damped), slope.real, slope)
        slope_error = np.where(step > 0, np.fmin(total_error / abs(plus), 1), 0)
        return np.where(np.isfinite(slope), slope, 0), slope_error


def _nearest_order(z: Complexes, shifted: Complexes) -> Integers:
    """The order (point, root) of the `shifted` roots that moves them least from `z`.

    Roots that lie closer than they move may have changed places in the iteration.
    """
    order = np.tile(np.arange(z.shape[1]), (len(z), 1))
    distance = abs(z[:, :, None] - shifted[:, None])
    doubtful = (distance < distance.diagonal(axis1=1, axis2=2)[:, :, None]).any(axis=(1, 2))
    for point in np.flatnonzero(doubtful):
        kept = np.flatnonzero(np.isfinite(distance[point].diagonal()))
        order[point, kept] = kept[linear_sum_assignment(distance[point, kept][:, kept] ** 2)[1]]
    return order


def wave_vibrations(system: System, s: complex, k: Complexes, length: float) -> Vibrations:
    """The motions, to any scale, of the waves with the roots `k` (wave,) in rad/m at `s` (rad/s).

    They come from one step of inverse iteration, with other random loads for each repeat of a root.
    `length` (m) is about the size of the cross-section.
    """
    repeat = np.tril(abs(k[:, None] - k) <= 1e-9 * abs(k), -1).sum(axis=1)
    beside = np.where(k == 0, 1e-4 / length, k * (1 + _BESIDE))
    at, nodal, force = np.full(len(k), s, dtype=complex), [], []
    for some in np.array_split(np.arange(len(k)), -(-len(k) // points_at_once(system))):
        try:
            mixed = MixedSystem(system, at[some], beside[some])
        except np.linalg.LinAlgError:  # that was a double root, to within rounding
            beside[some] *= 1 + 1e6 * _BESIDE
            mixed = MixedSystem(system, at[some], beside[some])
        unknowns, forces = mixed.random_load_response(repeat.max() + 1)
        own = (np.arange(len(some)), slice(None), repeat[some])
        nodal.append((system.basis @ unknowns[own].T).T)
        force.append(forces[own])
    return Vibrations(at, beside, np.vstack(nodal), np.vstack(force))
