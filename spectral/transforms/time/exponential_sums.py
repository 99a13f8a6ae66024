"""Σ weight × exp(−st) over many uneven times t, at many s, to rounding error.

Along a Bromwich line this is a non-uniform fast Fourier transform (NUFFT) of type 1, from uneven
times to even frequencies, by the Taylor series method. Each time moves to the nearest point of an
even grid, exp(−s × offset) is expanded in powers of the offset, and each power takes one FFT.
At real s the same expansion is summed by a matrix product.
"""

from collections.abc import Iterator

import numpy as np

from spectral.arrays import Complexes, Floats, Integers
from spectral.transforms import fft
from spectral.transforms.time.window import BromwichLine

# The grid has twice the points of the line, so |s × offset| ≤ π/4 ≈ 0.8, and 0.8¹⁶/16! is 1e-15.
_TERMS = 16
#: The s·t beyond which exp(−st) is lost in rounding.
DECAYED = 40.0
#: A signal's transform is summed in batches of s whose moduli span this ratio.
BATCH_RATIO = 20.0


def _moments(
    weights: Floats, offsets: Floats, bins: Integers, count: int
) -> Iterator[tuple[int, Floats]]:
    """Each order m, with Σ weight × offset^m in each of `count` bins."""
    weights = weights.copy()
    for order in range(_TERMS):
        yield order, np.bincount(bins, weights, count).astype(float, copy=False)
        weights *= offsets


def _binned(times: Floats, width: float) -> tuple[Integers, Floats]:
    """The nearest multiple of `width`, and the offset from it in widths."""
    places = times / width
    nearest = np.rint(places)
    return nearest.astype(np.int64), places - nearest


def along(times: Floats, weights: Floats, line: BromwichLine) -> Complexes:
    """The sum (point,) on a `line`, for `times` (s) and `weights` of one shape (n,)."""
    total = np.zeros(line.count, complex)
    if len(times) < _TERMS:
        for time, weight in zip(times, weights, strict=True):
            total += weight * np.exp(-time * line.s)
        return total
    size = fft.fast_size(2 * line.count)
    turns = np.arange(line.count) - line.count // 2
    shifted = weights * np.exp(-line.s[line.count // 2] * times)
    bins, offsets = _binned(times, line.period / size)
    bins %= size
    factor, argument = np.ones(line.count, complex), -2j * np.pi / size * turns
    for (order, real), (_, imaginary) in zip(
        _moments(shifted.real, offsets, bins, size),
        _moments(shifted.imag, offsets, bins, size),
        strict=True,
    ):
        total += factor * fft.forward(real + 1j * imaginary, size)[turns]
        factor *= argument / (order + 1)
    return total


def at_real(times: Floats, weights: Floats, rates: Floats) -> Floats:
    """The sum at real `rates` s (1/s), for times that span some thousands of 1/max(s) or less."""
    total = np.zeros(len(rates))
    if not len(times):
        return total
    width = min(1 / rates.max(), 4 * times.max() or np.inf)
    bins, offsets = _binned(times, width)
    count = int(bins.max()) + 1
    decays = np.exp(-np.outer(rates, width * np.arange(count)))
    factor = np.ones(len(rates))
    for order, moment in _moments(weights, offsets, bins, count):
        total += factor * (decays @ moment)
        factor *= -rates * width / (order + 1)
    return total
