"""How much wrap-around and amplified noise a history holds.

Points halfway between the line's double the period. Over one narrow band, round the spectrum's
peak, that shows the response a period later, which is what wraps round.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from spectral.arrays import Booleans, Complexes, Floats, Integers
from spectral.transforms import fft
from spectral.transforms.window import HORIZON, Line, Window

_HALF = 32  # points on each side of a band's centre
_BELL = np.exp(30 * (np.sqrt(1 - np.linspace(-1, 1, 4 * _HALF + 1) ** 2) - 1))
_SIZE = 256  # times in the doubled period
_FAINT = 1e-4  # a band below this share of the spectrum's peak says little about the whole


@dataclass(frozen=True)
class Floor:
    """For each output, the `error` that no bandwidth lowers.

    `noise` marks outputs that are rounding noise throughout, and `later` those whose response
    comes after the duration.
    """

    error: Floats
    noise: Booleans
    later: Booleans


class WrapCheck:
    """Follows the spectra as they stream by, and measures the floor of their histories."""

    def __init__(
        self, spectra: Callable[[Line], Complexes], window: Window, outputs: int, causal: bool
    ) -> None:
        self._spectra, self._window, self._causal = spectra, window, causal
        self._highest, self._energy = np.zeros(outputs), np.zeros(outputs)
        self._where: Integers = np.zeros(outputs, np.int64)
        self._bands: dict[int, tuple[Floats, Complexes]] = {}

    def note(self, start: int, spectra: Complexes) -> None:
        """Take in `spectra` (output, point), numbered from `start`."""
        sizes = np.abs(spectra)
        highest = sizes.max(axis=1)
        self._where = np.where(highest > self._highest, start + sizes.argmax(axis=1), self._where)
        self._highest = np.maximum(highest, self._highest)
        self._energy += np.einsum("ij,ij->i", sizes, sizes)

    def _band(self, centre: int) -> tuple[Floats, Complexes]:
        """Each spectrum's size at `centre`, and that band's windowed history over two periods."""
        if centre not in self._bands:
            window, first = self._window, max(centre - _HALF, 0)
            count = 2 * (centre + _HALF - first) + 1
            values = self._spectra(Line(window.sigma, 2 * window.period, 2 * first, count))
            mirrored = values[:, len(_BELL) - count : 0 : -1].conj()
            values = np.hstack([mirrored, values]) * _BELL
            self._bands[centre] = np.abs(values).max(axis=1), fft.backward(values, _SIZE)
        return self._bands[centre]

    def floor(self, histories: Floats, accuracy: float) -> Floor:
        """The floor of `histories` (output, time), from transfer functions of that `accuracy`."""
        window, sizes = self._window, np.abs(histories)
        tiny = np.finfo(float).tiny
        peak, highest = sizes[:, : window.samples].max(axis=1), sizes.max(axis=1)
        # A drift that grows as a power of time up to the horizon goes on doing so.
        growth = np.maximum((highest / np.maximum(peak, highest / 9 + tiny)) ** 1.75, 2)
        expected = math.exp(-window.decay) * growth * highest
        share, noise, beyond = self._measure()
        inexact = accuracy * (peak + window.gain * 2 / window.period * np.sqrt(self._energy))
        sizes *= np.exp(-window.sigma * window.times)
        later = sizes[:, : window.samples].max(axis=1) < 0.01 * sizes.max(axis=1)
        return Floor(np.maximum(expected, 2 * share * highest) + inexact, noise, later | beyond)

    def _measure(self) -> tuple[Floats, Booleans, Booleans]:
        """The share that wraps round, whether all is noise, and whether most comes later."""
        window, tiny = self._window, np.finfo(float).tiny
        centres = (self._where + _HALF // 4) // (_HALF // 2) * (_HALF // 2)
        if not self._causal:  # the spectrum jumps at ω = 0
            centres = np.maximum(centres, _HALF)
        bands = [self._band(int(centre)) for centre in centres]
        height = np.array([band[0][row] for row, band in enumerate(bands)])
        history = np.array([band[1][row] for row, band in enumerate(bands)])
        times = 2 * window.period / _SIZE * np.arange(_SIZE // 2)
        first, second = np.split(history, 2, axis=1)
        unwinding, within = np.exp(window.sigma * times), times <= window.duration
        wrapped = (np.abs(second) * unwinding)[:, within].max(axis=1)
        shown = (np.abs(first - second) * unwinding)[:, times <= HORIZON * window.period]
        weight = np.minimum(1, height / (_FAINT * self._highest + tiny))
        share = weight * wrapped / np.maximum(shown.max(axis=1), wrapped + tiny)
        sizes = np.abs(history)
        noise = (np.median(sizes, axis=1) > 0.1 * sizes.max(axis=1)) & (weight == 1)
        return share, noise, np.abs(first)[:, within].max(axis=1) < 0.1 * sizes.max(axis=1)
