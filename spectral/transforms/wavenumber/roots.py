"""The zeros of a strip's determinant f(s, k) that lie near given starts, in z = k².

The iteration fits (z − root)·exp(a + bz) to three values of f. It is Ostrowski's square-root method
in differences, which the steep growth of f does not mislead. It needs f to be analytic only nearby,
so it also serves beside the branch cuts of an anechoic edge.

Roots are held as arrays (point, root), padded with NaN.
"""

from typing import NamedTuple

import numpy as np

from spectral.arrays import Booleans, Complexes, Floats, Integers
from spectral.solvers.contour import wrapped
from spectral.solvers.winding import Determinant

# All of these are empirical. An estimate that still takes long steps after the first number of
# them is given up, and so is any after the second.
_PATIENCE, _MOST_STEPS = 10, 45
_CONVERGED, _WORST = 1e-13, 1e-4
# Roots this close, as a share of their size or as a multiple of their error, are one multiple root.
_SAME, _BLURRED = 1e-10, 30.0
# A root this near the real axis counts as on the side to which it moves when Re s grows. Re s is
# raised by each of these shares of |s| in turn, until that shows.
_ON_AXIS, _DAMPINGS = 1e-8, (1e-12, 1e-10, 1e-8, 1e-6, 1e-4)
_RING = np.exp(2j * np.pi * (np.arange(12) + 0.3) / 12)
#: A ring round a root is this share of the distance to the nearest other singularity.
CLEARANCE = 0.02


class Roots(NamedTuple):
    """Each root's `square` k², its `multiplicity`, and whether k, with Re k > 0, lies `above` the
    real axis, or would with any damping. Roots within its `blur` in k² are part of it."""

    square: Complexes
    multiplicity: Integers
    above: Booleans
    blur: Floats

    @classmethod
    def none(cls, points: int, width: int = 0) -> "Roots":
        """A table that holds only padding."""
        shape = (points, width)
        nothing = np.zeros(shape, dtype=np.int64)
        return cls(np.full(shape, np.nan + 0j), nothing, nothing > 0, np.zeros(shape))

    def pick(self, points: Integers | Booleans) -> "Roots":
        """The rows of some points."""
        return Roots._make(column[points] for column in self)

    def only(self, kept: Booleans) -> "Roots":
        """The roots that are `kept` (point, root), with as little padding as may be."""
        order = np.argsort(~kept, axis=1, kind="stable")[:, : kept.sum(axis=1).max(initial=0)]
        pairs = zip(self, Roots.none(1, 1), strict=True)
        return Roots._make(np.take_along_axis(np.where(kept, *each), order, 1) for each in pairs)

    def log_factor(self, z: Complexes, point: Integers) -> Complexes:
        """The log of the polynomial with these roots, at `z` (..., any) of each `point` (any,)."""
        total = np.zeros(z.shape, dtype=complex)
        for square, power in zip(self.square[point].T, self.multiplicity[point].T, strict=True):
            there = power > 0
            total[..., there] += power[there] * np.log(z[..., there] - square[there])
        return total


def more_roots(
    determinant: Determinant, s: Complexes, known: Roots, starts: Complexes, angle: float
) -> Roots:
    """The `known` roots at `s` (point,), and those that the `starts` (point, any) in k² lead to
    once the known ones are divided out. The search keeps to about `angle` from the real k axis."""
    point, column = np.nonzero(np.isfinite(starts))
    z, error = _iterate(determinant, s, known, point, starts[point, column], 1e-3, angle)
    new = Roots.none(*starts.shape)
    new.square[point, column] = z
    new.blur[point, column] = _SAME * abs(z) + _BLURRED * error
    both = Roots._make(np.hstack(pair) for pair in zip(known, new, strict=True))
    old = known.square.shape[1]
    for place in range(old, both.square.shape[1]):
        apart = abs(both.square[:, :place] - both.square[:, place, None])
        repeated = (apart < np.maximum(both.blur[:, :place], both.blur[:, place, None])).any(axis=1)
        both.square[repeated, place] = np.nan

    at = np.nonzero(np.isfinite(both.square) & (both.multiplicity == 0))
    point, z, blur = at[0], both.square[at], both.blur[at]
    changes = _round_ring(determinant, s, known, point, z, blur)
    both.multiplicity[at] = np.rint(np.nan_to_num(changes.imag.sum(axis=0)) / (2 * np.pi))
    height = z.imag.copy()
    for damping in _DAMPINGS:
        flat = (abs(height) < _ON_AXIS * abs(z) + blur) & (both.multiplicity[at] > 0)
        damped, each = s[point[flat]] + damping * abs(s[point[flat]]), np.arange(flat.sum())
        moved = _iterate(determinant, damped, Roots.none(len(each)), each, z[flat], 1e-4, np.pi)[0]
        height[flat] = moved.imag
    both.above[at] = height > 0
    return both.only(both.multiplicity > 0)


def clear_radii(determinant: Determinant, s: Complexes, roots: Roots) -> Floats:
    """For each root, the radius in k² of a ring that keeps `CLEARANCE` from all other poles and
    from any branch cut. It is NaN if there is none, as where two waves meet."""
    apart = abs(roots.square[:, :, None] - roots.square[:, None])
    nearest = np.where(apart > 0, apart, np.inf).min(axis=2, initial=np.inf)
    radius = CLEARANCE * np.minimum(abs(roots.square), nearest)
    at = np.nonzero(roots.multiplicity)
    while len(at[0]):
        changes = _round_ring(determinant, s, roots, at[0], roots.square[at], radius[at])
        terms = abs(np.fft.fft(changes, axis=0)) / len(_RING)
        # Term 1 is the slope, and term 2 is about half the square of the ring's share.
        rough = ~(np.delete(terms, 1, axis=0).max(axis=0) < CLEARANCE**2)
        at = (at[0][rough], at[1][rough])
        radius[at] /= 4
        lost = radius[at] < roots.blur[at]
        radius[at[0][lost], at[1][lost]] = np.nan
        at = (at[0][~lost], at[1][~lost])
    return np.asarray(radius)


def _deflated(
    determinant: Determinant, s: Complexes, known: Roots, point: Integers, z: Complexes
) -> tuple[Complexes, Floats]:
    """log f without the `known` roots, and its rounding, at `z` (sample, any) of each `point`."""
    logs, noise = determinant(np.tile(s[point], len(z)), np.sqrt(z).ravel())
    return logs.reshape(z.shape) - known.log_factor(z, point), noise.reshape(z.shape)


def _round_ring(
    determinant: Determinant,
    s: Complexes,
    known: Roots,
    point: Integers,
    centre: Complexes,
    radius: Floats,
) -> Complexes:
    """The changes (step, ring) of the deflated log f from each sample of a ring to the next."""
    logs = _deflated(determinant, s, known, point, centre + radius * _RING[:, None])[0]
    return wrapped(np.roll(logs, -1, axis=0) - logs)


def _iterate(
    determinant: Determinant,
    s: Complexes,
    known: Roots,
    point: Integers,
    starts: Complexes,
    share: float,
    angle: float,
) -> tuple[Complexes, Floats]:
    """The roots that the `starts` of each `point` lead to, or NaN, and their absolute errors.

    The first differences are over this `share` of each start.
    """
    roots, errors = np.full(len(starts), np.nan + 0j), np.full(len(starts), np.nan)
    going, z, h = np.arange(len(starts)), starts, share * starts
    for count in range(_MOST_STEPS):
        if not len(going):
            break
        logs, noise = _deflated(determinant, s, known, point[going], np.stack([z - h, z, z + h]))
        before, after = logs[0] - logs[1], logs[2] - logs[1]
        ratio = np.sqrt(-np.expm1(wrapped(before + after)))
        # Of the two roots that fit, take the one that leaves less to the exponential.
        rest = [abs(wrapped(after - np.log(1 + sign * ratio))) for sign in (1, -1)]
        step = h / np.where(rest[0] <= rest[1], ratio, -ratio)
        # With no value at all, the estimate is the root to within rounding.
        step[~np.isfinite(logs[1])] = 0
        error = np.maximum(np.fmin(noise[0], noise[2]) * abs(h), _CONVERGED * abs(z))
        step /= np.maximum(1, abs(step / z) / 0.9)
        z = z - step
        done = abs(step) <= error
        sound = done & (error < _WORST * abs(z))
        roots[going[sound]], errors[going[sound]] = z[sound], error[sound]
        stride = abs(step / z)
        astray = abs(np.angle(z)) > 2 * angle + 0.1 + 2 * stride
        kept = ~(done | astray) & (stride < (np.inf if count < _PATIENCE else 0.01))
        h = np.where(stride < 1e-2, 0.3 * step, 3e-3 * z)
        going, z, h = going[kept], z[kept], h[kept]
    return roots, errors
