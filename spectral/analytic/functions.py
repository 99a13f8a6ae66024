"""Elementary functions in forms that keep their digits."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from spectral.arrays import Complexes, Floats


def sin_pi(x: Floats) -> Floats:
    """sin(πx), exactly zero at whole numbers."""
    nearest = np.round(x)
    return np.asarray(np.sin(np.pi * (x - nearest)) * (1 - 2 * (nearest % 2)))


def mean_decay(z: ArrayLike) -> Complexes:
    """(1 − exp(−z))/z, which is 1 at z = 0."""
    z = np.asarray(z, dtype=complex)
    return np.where(z == 0, 1.0, -np.expm1(-z) / np.where(z == 0, 1.0, z))


def taut_string(square: Complexes, x: float, at: float, length: float) -> Complexes:
    """The solution of −u″ + `square`·u = δ(x − at) that vanishes at 0 and at `length`."""
    decay = np.sqrt(square)
    left, right = min(x, at), length - max(x, at)
    ends = mean_decay(2 * decay * left) * mean_decay(2 * decay * right)
    static = left * right / length
    return np.asarray(static * np.exp(-decay * abs(x - at)) * ends / mean_decay(2 * decay * length))


def taut_string_slope(square: Complexes, x: float, at: float, length: float) -> Complexes:
    """The slope of `taut_string` at `x`, taken before the load when it is under it."""
    if x > at:
        return -taut_string_slope(square, length - x, length - at, length)
    decay = np.sqrt(square)
    ends = (1 + np.exp(-2 * decay * x)) / 2 * mean_decay(2 * decay * (length - at))
    static = 1 - at / length
    return np.asarray(static * np.exp(-decay * (at - x)) * ends / mean_decay(2 * decay * length))


def divided_difference(
    function: Callable[[Complexes], Complexes],
    centre: Complexes | Floats,
    half: Complexes,
    reach: Floats | float,
) -> Complexes:
    """(f(centre − half) − f(centre + half))/(2·half), for f smooth within `reach` of `centre`.

    The quotient is even in `half`. Holding that above 1e-5 of `reach` costs about 1e-10, and
    keeps the rounding below it.
    """
    half = np.where(abs(half) < 1e-5 * reach, 1e-5 * reach, half)
    return (function(centre - half) - function(centre + half)) / (2 * half)
