"""All the zeros in a disc about 0, of many entire functions at once, by Aberth's iteration.

Inside the disc, f is a polynomial times exp(g). The Fourier series of log f round the rim gives the
polynomial's degree and the Taylor series of g, so the iteration sees a polynomial, and converges
from rough guesses. Derivatives are differences over a step that spans any tight cluster. There the
method is that of Weierstrass, which keeps one estimate for each zero of a multiple one.

Zeros are held as arrays (function, zero), padded with NaN.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from spectral.arrays import Booleans, Complexes, Floats, Integers
from spectral.solvers.contour import Cells, count_zeros, wrapped

#: Takes points z and the index of the function at each, both (point,). Returns log f, up to
#: multiples of 2πi, and an estimate of its rounding error.
Logarithm = Callable[[Complexes, Integers], tuple[Complexes, Floats]]

# All constants here are empirical. The rim gets the first number of samples for each unit of
# |z·f′/f| there, and no fewer than the second.
_SAMPLES_A_TURN, _FEWEST_SAMPLES = 6, 96
# A difference's step, and the radius of a ring round a multiple zero, as shares of the spacing.
_DIFFERENCE, _RING = 1e-3 * np.exp(0.7j), 1e-2 * np.exp(0.25j * np.pi * np.arange(0.3, 8))
# A step towards a simple zero leaves at most this share of itself as an error.
_CONTRACTION = 0.01
# A step below this share of the distance to the next zero must be shorter than the one before. If
# it is not, the iteration has stalled on rounding.
_STALLED = 1e-5
_CONVERGED, _MOST_STEPS = 1e-13, 150
# Beyond this share of the radius the series of g is poor, so an estimate gets fewer steps.
_RIM, _STEPS_AT_RIM = 0.92, 12
# Zeros that lie within this multiple of their errors of each other are one multiple zero.
_BLURRED = 4.0
_GOLDEN_ANGLE = 2.399963
_CONTOUR_STEPS = 2000


class Disc(NamedTuple):
    """Each function f = polynomial × exp(g) within the `radius`.

    `degree` (function,) is the number of zeros inside, which may miscount any on the rim. `series`
    (function, term) is the Taylor series of dg/dz in powers of z/radius.
    """

    radius: float
    degree: Integers
    series: Complexes

    def spacing(self, z: Complexes) -> Floats:
        """The usual distance between zeros near `z`, if their square roots are evenly spaced."""
        unit = self.radius / max(1, self.degree.max()) ** 2
        return np.asarray(unit + 2 * np.sqrt(unit * abs(z)))

    def outer_slope(self, z: Complexes, function: Integers) -> Complexes:
        """dg/dz at `z` (point,): the part of f′/f that comes from the zeros outside the disc."""
        powers = np.vander(z / np.maximum(self.radius, abs(z)), self.series.shape[1], True)
        return np.asarray(np.einsum("pt,pt->p", powers, self.series[function]))


def factor_in_disc(log_f: Logarithm, functions: int, radius: float) -> Disc:
    """Factor each function into a polynomial and exp(g), from even samples round the rim."""
    every = np.arange(functions)
    z = np.tile(radius * np.exp(1j * np.array([0.4, 1.5, -2.4])), functions)
    here, near = (log_f(at, every.repeat(3))[0] for at in (z, z * (1 + 1e-4)))
    rate = np.fmax.reduce(abs(wrapped(near - here)) / 1e-4, initial=0)
    samples = max(_FEWEST_SAMPLES, 8 * int(_SAMPLES_A_TURN * rate / 8 + 1))
    # No sample lies on the real axis, where zeros gather.
    angle = 2 * np.pi * (np.arange(samples) + 0.5) / samples
    logs = log_f(np.tile(radius * np.exp(1j * angle), functions), every.repeat(samples))[0]
    logs = logs.reshape(functions, samples)
    change = np.nan_to_num(wrapped(np.roll(logs, -1, axis=1) - logs), posinf=0, neginf=0)
    count = np.rint(change.imag.sum(axis=1) / (2 * np.pi)).astype(np.int64).clip(0)
    periodic = np.cumsum(change, axis=1) - change - 1j * count[:, None] * angle
    order = np.arange(1, 3 * samples // 8)
    terms = np.fft.fft(periodic)[:, order] * np.exp(-1j * order * angle[0]) / samples
    return Disc(radius, count, terms * order / radius)


def scattered(size: Floats) -> Complexes:
    """Complex offsets of modulus `size` (..., zero), no two in the same direction, which keep
    estimates from sitting symmetrically about a zero.
    """
    return np.asarray(size * np.exp(1j * _GOLDEN_ANGLE * np.arange(1, size.shape[-1] + 1)))


def first_estimates(log_f: Logarithm, disc: Disc, guesses: Complexes) -> Complexes:
    """One estimate for each zero: the smallest `guesses` (function, any), and then points along the
    negative axis, out to the rim. With no guesses, they follow the zeros' density."""
    count, place = disc.degree[:, None], np.arange(disc.degree.max())
    z = -0.95 * disc.radius * ((place + 0.7) / np.maximum(count, 1)) ** 2 + 0j
    for function in np.flatnonzero(~np.isfinite(guesses).any(axis=1) & (disc.degree > 0)).tolist():
        z[function, : disc.degree[function]] = _along_real_axis(log_f, disc, function)
    z += scattered(0.5 * disc.spacing(z))
    guesses = np.take_along_axis(guesses, np.argsort(abs(guesses))[:, : len(place)], axis=1)
    known = z[:, : guesses.shape[1]]
    known[:] = np.where(abs(guesses) < disc.radius, guesses, known)
    return np.where(place < count, z, np.nan)


def _along_real_axis(log_f: Logarithm, disc: Disc, function: int) -> Floats:
    """Real points that are spread like the zeros of one function.

    Along a path just above the axis, the polynomial's phase falls by π for each zero beneath.
    """
    count = disc.degree[function]
    share = np.linspace(-1, 1, 4 * count + 20)
    x = 0.98 * disc.radius * share * abs(share)
    path = x + 1j * np.minimum(4 * disc.spacing(x + 0j) + 0.05 * abs(x), 0.19 * disc.radius)
    middle, along, on = (path[1:] + path[:-1]) / 2, np.diff(path), np.full(len(x) - 1, function)
    change = wrapped(log_f(middle + 1e-3 * along, on)[0] - log_f(middle, on)[0]) / 1e-3
    turns = np.cumsum(np.fmax((along * disc.outer_slope(middle, on) - change).imag, 1e-9))
    return np.asarray(np.interp((np.arange(count) + 0.5) / count * turns[-1], turns, x[1:]))


def iterate(
    log_f: Logarithm, disc: Disc, estimates: Complexes, chosen: Booleans
) -> tuple[Complexes, Floats]:
    """The zeros that the `chosen` estimates lead to, and their absolute errors, which are NaN for
    the others. Those that do not converge become NaN."""
    z, error = estimates.copy(), np.full(estimates.shape, np.nan)
    function, zero = np.nonzero(chosen & np.isfinite(z))
    outer_slope, moved = np.zeros(len(zero), dtype=complex), np.ones(len(zero), dtype=bool)
    at_rim, last_size = np.zeros(z.shape, dtype=np.int64), np.full(z.shape, np.inf)
    for taken in range(_MOST_STEPS + z.shape[1]):
        if not len(zero):
            break
        x, rows = z[function, zero], np.arange(len(zero))
        spacing = disc.spacing(x)
        h = _DIFFERENCE * spacing
        logs, noises = log_f(np.concatenate([x, x + h]), np.tile(function, 2))
        (here, near), (noise, noise_near) = np.split(logs, 2), np.split(noises, 2)
        outer_slope[moved] = disc.outer_slope(x[moved], function[moved])
        apart = x[:, None] - np.where(np.isnan(z), 1e30 * disc.radius, z)[function]
        apart[rows, zero] = 1e30 * disc.radius
        others = (1 + h[:, None] / apart).prod(axis=1)
        step = h / (1 - np.exp(near - here - h * outer_slope) / others)
        # With no value at all, the estimate is the zero to within rounding.
        exact = ~np.isfinite(step * noise)
        step[exact] = 0
        size = abs(step)
        left = np.fmin(1, _CONTRACTION + 4 * size / abs(apart).min(axis=1))
        earlier = np.fmin(error[function, zero], np.fmin(noise_near, 1) * abs(h * others))
        error[function, zero] = np.where(exact, earlier, size * (left + noise))
        blurred = (noise > 0.5) & (left == 1)
        x = x + np.where(blurred, 0, step)
        z[function, zero] = x = x / np.maximum(1, abs(x) / (1.05 * disc.radius))
        going = ~(exact | blurred | (left < noise) | (size * left < _CONVERGED * abs(x)))
        # Rounding that `log_f` does not know of shows in tiny steps that no longer shrink.
        stalled = (size < _STALLED * np.fmin(abs(apart).min(axis=1), spacing)) & (
            size > last_size[function, zero]
        )
        stalled &= taken > _MOST_STEPS // 2
        error[function[stalled], zero[stalled]] = 2 * size[stalled]
        last_size[function, zero] = size
        going &= ~stalled
        at_rim[function, zero] += abs(x) > _RIM * disc.radius
        astray = going & (at_rim[function, zero] > _STEPS_AT_RIM + z.shape[1] // 4)
        astray &= abs(x) > _RIM * disc.radius
        z[function[astray], zero[astray]] = np.nan
        going &= ~astray
        moved = (size > _CONTRACTION * spacing)[going]
        function, zero, outer_slope = function[going], zero[going], outer_slope[going]
    z[function, zero] = np.nan
    return z, error


def merge_multiple(
    log_f: Logarithm, disc: Disc, z: Complexes, error: Floats
) -> tuple[Complexes, Floats]:
    """The zeros and their errors, with those that rounding cannot tell apart put at their mean.

    That is well conditioned although they are not. It is the first moment of log f round a ring,
    and the second gives the distance of a pair from it.
    """
    together = abs(z[:, :, None] - z[:, None]) < _BLURRED * (error[:, :, None] + error[:, None])
    at = np.nonzero((together.sum(axis=2) > 1) & (error > 1e3 * _CONVERGED * abs(z)))
    function, members = at[0], together[at]
    if not len(function):
        return z, error
    count = members.sum(axis=1)
    mean = z[function].sum(axis=1, where=members) / count
    ring = disc.spacing(mean)[:, None] * _RING
    logs = _deflated(log_f, z, (mean[:, None] + ring).ravel(), function.repeat(len(_RING)))
    logs = logs.reshape(ring.shape)
    shift, square = (-n * (wrapped(logs - logs[:, :1]) * ring**n).mean(1) / count for n in (1, 2))
    offsets = z[function] - mean[:, None]
    square += (offsets**2).sum(axis=1, where=members) / count
    sound = abs(shift) < _BLURRED * error[at]
    spread = np.sqrt(abs(square - shift**2)) + _CONVERGED * abs(mean)
    blur = error[at] + abs(offsets).max(axis=1, where=members, initial=0)
    z, error = z.copy(), error.copy()
    z[at] = mean + np.where(sound, shift, 0)
    error[at] = np.where(sound & (count == 2), np.fmin(spread, blur), blur)
    return z, error


def none_missing(log_f: Logarithm, z: Complexes, half_side: float) -> Booleans:
    """Whether the argument principle shows that `z` are all the zeros of each function in a square
    about 0."""
    corner = np.full(len(z), half_side * (1 + 1j))
    squares = Cells(-corner, corner, np.arange(len(z)))
    found = count_zeros(lambda x, on: _deflated(log_f, z, x, on), squares, _CONTOUR_STEPS)
    return np.asarray(found.inside == 0)


def _deflated(log_f: Logarithm, z: Complexes, x: Complexes, function: Integers) -> Complexes:
    """log f at the points `x`, with the zeros `z` divided out."""
    logs = log_f(x, function)[0]
    # A product of a few factors cannot overflow, and saves most of the logarithms.
    for first in range(0, z.shape[1], 12):
        factors = x[:, None] - z[function, first : first + 12]
        logs = logs - np.log(np.where(np.isnan(factors), 1, factors).prod(axis=1))
    return logs
