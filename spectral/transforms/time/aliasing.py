"""The error that no bandwidth lowers: aliasing in time (wrap-around), and amplified rounding.

Shifting the line's points along it turns the phase of whatever wraps round, and redraws the noise,
but leaves the true response alone. One narrow band, round the spectrum's peak, is solved both ways.
The difference is scaled up to the whole spectrum. The scheme is a heuristic of this program's own.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from spectral.arrays import Booleans, Complexes, Floats, Integers
from spectral.transforms import fft
from spectral.transforms.time.window import HORIZON, BromwichLine, Window

_HALF = 32  # points on each side of a band's centre
# The band's window is the exponential of a semicircle, which falls by this many nepers to its
# edges.
_SHARPNESS = 30.0
_SHIFTS = (0.5, 0.118)  # a golden section apart, so that no number of wraps goes unseen
_PHASES = np.arange(128) / 128  # times, as shares of the period
_FAINT = 1e-4  # a band below this share of the whole spectrum says little about it. Empirical.
# The response a period later is taken as the highest seen, times its growth from the duration to
# the horizon to this power, or times the least growth. A power of time needs an exponent of
# ln 2/ln 1.5 = 1.71 in a period of two durations. The two bounds on the growth are empirical.
_GROWTH_EXPONENT, _LEAST_GROWTH, _MOST_SEEN_GROWTH = 1.75, 2, 9
_ENERGY_MARGIN = 1.5  # on the scaling by energy. Empirical.
# Empirical thresholds for `ErrorFloor`'s flags: the shift's effect as a share of the band, at most
# times and within the duration; and the largest sample as a share of the typical response.
_NOISE, _WRAPPED_ROUND, _MISSED = 0.1, 0.3, 0.01


def _ratio(above: Floats, below: Floats) -> Floats:
    """A quotient that is 0 for an output with nothing in it."""
    return above / np.where(below > 0, below, np.inf)


@dataclass(frozen=True)
class ErrorFloor:
    """For each output, the `error` that no bandwidth lowers.

    `noise` marks outputs that are rounding noise throughout, `wrapped_round` those that show mostly
    what has wrapped round, and `missed` those whose response lies after the samples or between
    them.
    """

    error: Floats
    noise: Booleans
    wrapped_round: Booleans
    missed: Booleans


class AliasingEstimate:
    """Finds where each output's spectrum peaks as the band is solved, and tests the error there.

    `spectra` gives the outputs' transforms (output, point) on any line.
    """

    def __init__(
        self,
        spectra: Callable[[BromwichLine], Complexes],
        window: Window,
        outputs: int,
        causal: bool,
    ) -> None:
        self._spectra, self._window, self._causal = spectra, window, causal
        self._highest, self._total, self._energy = np.zeros((3, outputs))
        self._where: Integers = np.zeros(outputs, np.int64)
        self._bands: dict[int, Complexes] = {}

    def note(self, start: int, spectra: Complexes) -> None:
        """Take in `spectra` (output, point), numbered from `start`."""
        sizes = np.abs(spectra)
        highest = sizes.max(axis=1)
        self._where = np.where(highest > self._highest, start + sizes.argmax(axis=1), self._where)
        self._highest = np.maximum(highest, self._highest)
        self._total += sizes.sum(axis=1)
        self._energy += np.einsum("ij,ij->i", sizes, sizes)

    def _band(self, centre: int, shift: float) -> Complexes:
        """The windowed envelope (output, phase) of one band, from points with that `shift`."""
        window, first = self._window, max(centre - _HALF, 0)
        sigma, period = window.sigma, window.period
        values = self._spectra(BromwichLine(sigma, period, first + shift, centre + _HALF - first))
        if centre < _HALF:
            mirrored = self._spectra(BromwichLine(sigma, period, 1 - shift, _HALF - centre))
            values = np.hstack([mirrored[:, ::-1].conj(), values])
        across = (np.arange(-_HALF, _HALF) + shift) / _HALF
        values *= np.exp(_SHARPNESS * (np.sqrt(1 - across**2) - 1)) * 2 / period
        envelope: Complexes = fft.backward(values, len(_PHASES))
        envelope *= np.exp(2j * np.pi * shift * _PHASES)
        return envelope

    def _envelopes(self) -> tuple[Floats, Floats]:
        """The size (output, phase) of each output's strongest band, and of the shift's effect."""
        centres = (self._where + _HALF // 4) // (_HALF // 2) * (_HALF // 2)
        if not self._causal:  # the spectrum jumps at ω = 0
            centres = np.maximum(centres, _HALF)
        for centre in set(centres.tolist()) - self._bands.keys():
            self._bands[centre] = np.array([self._band(centre, shift) for shift in _SHIFTS])
        both = np.array([self._bands[centre][:, k] for k, centre in enumerate(centres.tolist())])
        return np.abs(both[:, 0]), np.abs(both[:, 0] - both[:, 1])

    def floor(self, histories: Floats) -> ErrorFloor:
        """The error floor of `histories` (output, time), which run on to the window's horizon."""
        window, sizes = self._window, np.abs(histories)
        peak, highest = sizes[:, : window.samples].max(axis=1), sizes.max(axis=1)
        # A drift that grows as a power of time up to the horizon goes on doing so.
        seen = _ratio(highest, np.maximum(peak, highest / _MOST_SEEN_GROWTH))
        growth = np.maximum(seen**_GROWTH_EXPONENT, _LEAST_GROWTH)
        expected = math.exp(-window.decay) * growth * highest
        typical = 2 / window.period * np.sqrt(self._energy)  # of the windowed response
        inexact = window.accuracy * (peak + window.gain * typical)

        band, difference = self._envelopes()
        unwinding = np.exp(window.decay * _PHASES)
        within = window.duration >= _PHASES * window.period
        strength = np.sqrt(np.mean(band**2, axis=1))
        weight = np.minimum(1, _ratio(strength, _FAINT * typical))
        # The band's error is scaled to the whole spectrum by peaks, or by energy if that is more.
        shown = (band * unwinding)[:, _PHASES <= HORIZON].max(axis=1)
        bound = 2 / window.period * self._total  # leaves out what did not come from the line
        scale = np.minimum(_ratio(highest, shown), _ratio(bound, strength))
        scale = np.maximum(scale, _ENERGY_MARGIN * _ratio(typical, strength))
        measured = (difference * unwinding)[:, within].max(axis=1) * scale * weight

        noise = (np.median(difference, axis=1) > _NOISE * band.max(axis=1)) & (weight == 1)
        wrapped_round = difference[:, within].max(axis=1) > _WRAPPED_ROUND * band[:, within].max(
            axis=1
        )
        sizes *= np.exp(-window.sigma * window.times)
        missed = sizes[:, : window.samples].max(axis=1) < _MISSED * typical
        return ErrorFloor(np.maximum(expected, measured) + inexact, noise, wrapped_round, missed)
