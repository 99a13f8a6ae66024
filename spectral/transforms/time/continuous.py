"""The response between the samples at one bandwidth, and its largest size.

The sum along the Bromwich line is band-limited. So FFTs give it on a grid of four points to a
cycle of its highest frequency, and windowed-sinc interpolation gives it anywhere between them.

A band-limited jump overshoots by about 8% (Gibbs's phenomenon), which is no peak of the response.
The envelope of what the last widening of the band added is larger than that overshoot, and dies
out with it. So the size of the response less that envelope, its *assured size*, is maximised.
"""

import math
from typing import NamedTuple

import numpy as np

from spectral.arrays import Complexes, Floats, Integers
from spectral.transforms import fft
from spectral.transforms.time.asymptote import Asymptote
from spectral.transforms.time.hysteretic_correction import Correction
from spectral.transforms.time.window import GROWTH, Window, taper

_OVERSAMPLING = 4
# Grid points on each side of an interpolated time. With the window's exponent at π/2 for each,
# the error is about exp(−16π/2), or 1e-11.
_TAPS = 16
# Each zoom puts 9 points in a bracket, and keeps a quarter of it. After 7, a peak's time is known
# to 1e-4 of a grid step.
_ZOOM_POINTS, _ZOOMS = np.linspace(0, 1, 9), 7
_BRACKETS = 2048  # that are zoomed together
# What a half sine can rise between two of its `landmarks`, as a share of its height, and more.
_LANDMARK_RISE = 0.005


class FixedPart(NamedTuple):
    """What is added to the sum along the line, and needs no bandwidth.

    The sum itself is zero up to the time `start` (s).
    """

    asymptote: Asymptote
    correction: Correction
    start: float


class Maximum(NamedTuple):
    """Where each output's assured size is largest: the `time` (s), the signed `value` there, and
    the `change` (the envelope of the last widening) there. Shapes (output,)."""

    time: Floats
    value: Floats
    change: Floats

    @property
    def assured(self) -> Floats:
        """A size that the response reaches, whatever the overshoot."""
        return np.maximum(np.abs(self.value) - self.change, 0)


def change_envelope(window: Window, spectra: Complexes, count: int) -> tuple[Floats, Floats]:
    """Times (s) that span the duration, and at them the envelope (output, time) of what widening
    the band to `count` points has added. `spectra` are (output, point), from the first point."""
    share, size = (np.arange(count) + 0.5) / count, fft.fast_size(count)
    times = window.period / size * np.arange(math.ceil(size * window.duration / window.period) + 1)
    added = fft.backward(spectra[:, :count] * (taper(share) - taper(share * GROWTH)), size)
    return times, np.abs(added[:, : len(times)]) * (
        2 / window.period * np.exp(window.sigma * times)
    )


class ContinuousResponse:
    """Some `outputs` over the window's duration, from the first `count` points of their `spectra`
    (output, point) and the `fixed` part. A row is a position in `outputs`.
    """

    def __init__(
        self,
        window: Window,
        spectra: Complexes,
        count: int,
        outputs: Integers,
        fixed: FixedPart,
    ) -> None:
        self._window, self._outputs, self._fixed = window, outputs, fixed
        landmarks = fixed.asymptote.landmarks(outputs, window.duration)
        size = fft.fast_size(count)
        self._step = window.period / (_OVERSAMPLING * size)
        steps = math.ceil(window.duration / self._step)
        self._windowed = _on_grid(window, spectra[:, :count], size, steps)
        self._change_times, self._changes = change_envelope(window, spectra, count)

        # A last grid point that all but meets the end would leave no bracket on that side.
        even = self._step * np.arange(math.ceil(window.duration / self._step - 0.01))
        uneven = np.append(landmarks, window.duration)
        rows = np.arange(len(outputs))[:, None]
        on_grid = self._windowed[:, _TAPS : _TAPS + len(even)]
        sums = np.hstack([on_grid, *self._interpolated(rows, uneven)])
        self._times, kept = np.unique(np.append(even, uneven), return_index=True)
        self._sizes = np.abs(self._total(sums[:, kept], rows, self._times))
        self._last_change = self._change_at(rows, self._times)
        # A parabola rises between grid points by an eighth of its second difference at most.
        bends = np.abs(np.diff(self._windowed, 2))[:, _TAPS - 1 :]
        nearest = np.rint(self._times / self._step).astype(np.int64)
        self._rise = bends[:, nearest] * (np.exp(self._window.sigma * self._times) / 4)
        if len(landmarks):
            self._rise += _LANDMARK_RISE * self._sizes

    @property
    def largest_change(self) -> Floats:
        """The most (output,) that the last widening changed the response, at any time."""
        return np.asarray(self._last_change.max(axis=1))

    def maximum(self, precision: float) -> Maximum:
        """The largest assured size of each output, to a relative `precision`.

        Every local maximum on the grid that might be the highest is bracketed and zoomed in on.
        """
        assured, every = self._sizes - self._last_change, np.arange(len(self._outputs))
        top = assured.argmax(axis=1)
        best, time = assured[every, top], self._times[top]
        padded = np.pad(assured, ((0, 0), (1, 1)), constant_values=-np.inf)
        summit = (assured > padded[:, :-2]) & (assured >= padded[:, 2:])
        row, at = np.nonzero(summit & (assured + self._rise >= best[:, None]))
        low = self._times[np.maximum(at - 1, 0)]
        high = self._times[np.minimum(at + 1, len(self._times) - 1)]
        height, rise = assured[row, at], self._rise[row, at]
        for _ in range(_ZOOMS):
            leader = np.zeros(len(row), bool)
            leader[_first_highest(row, height)] = True
            kept = leader | (height + rise > best[row] + precision * np.abs(best[row]))
            row, low, high, rise = row[kept], low[kept], high[kept], rise[kept] / 8
            times = low[:, None] + (high - low)[:, None] * _ZOOM_POINTS
            heights = np.abs(self._at(row, times)) - self._change_at(row[:, None], times)
            place, each = heights.argmax(axis=1), np.arange(len(row))
            height = heights[each, place]
            low = times[each, np.maximum(place - 1, 0)]
            high = times[each, np.minimum(place + 1, len(_ZOOM_POINTS) - 1)]
            lead = _first_highest(row, height)
            lead = lead[height[lead] > best[row[lead]]]
            best[row[lead]], time[row[lead]] = height[lead], times[lead, place[lead]]
        return Maximum(time, self._at(every, time[:, None])[:, 0], self._change_at(every, time))

    def possible_gain(self, maximum: Maximum, factor: Floats) -> Floats:
        """How far (output,) the peak could lie from `maximum`, if at each time the changes still
        to come add up to `factor` (output,) times the last one."""
        above = self._sizes + self._rise - np.abs(maximum.value)[:, None]
        rivals = factor[:, None] * self._last_change + np.minimum(above, self._last_change / 2)
        return np.asarray(np.maximum(rivals.max(axis=1), factor * maximum.change))

    def _at(self, row: Integers, times: Floats) -> Floats:
        """The response of each `row` (bracket,) at its own `times` (bracket, any)."""
        parts = [slice(k, k + _BRACKETS) for k in range(0, len(row), _BRACKETS)]
        sums = np.vstack([np.hstack(self._interpolated(row[p, None], times[p])) for p in parts])
        return self._total(sums, row[:, None], times)

    def _total(self, windowed: Floats, rows: Integers, times: Floats) -> Floats:
        unwindowed = windowed * (np.exp(self._window.sigma * times) * (times > self._fixed.start))
        outputs, (asymptote, correction, _) = self._outputs[rows], self._fixed
        fixed = asymptote.at(outputs, times) + correction.at(self._window, outputs, times)
        return np.asarray(unwindowed + fixed)

    def _interpolated(self, rows: Integers, times: Floats) -> list[Floats]:
        """The windowed sum of `rows` (n, 1) at `times` (m,) or (n, m), in parts along m."""
        parts, stride = [], max(len(_ZOOM_POINTS), 8 * _BRACKETS // len(rows))
        for first in range(0, times.shape[-1], stride):
            place = times[..., first : first + stride, None] / self._step
            taps = np.floor(place).astype(np.int64) + np.arange(1 - _TAPS, _TAPS + 1)
            gap = taps - place
            bell = np.exp(np.pi / 2 * (np.sqrt(np.maximum(_TAPS**2 - gap**2, 0)) - _TAPS))
            near = self._windowed[rows[..., None], taps + _TAPS]
            parts.append((near * (np.sinc(gap) * bell)).sum(axis=-1))
        return parts

    def _change_at(self, rows: Integers, times: Floats) -> Floats:
        """The envelope of the last widening, joined by straight lines."""
        place = times / self._change_times[1]
        before = np.minimum(place.astype(np.int64), len(self._change_times) - 2)
        first, second = self._changes[rows, before], self._changes[rows, before + 1]
        return np.asarray(
            (first + (second - first) * (place - before)) * (times > self._fixed.start)
        )


def _on_grid(window: Window, spectra: Complexes, size: int, steps: int) -> Floats:
    """The tapered sum times exp(−σt), (output, time), at grid points −_TAPS to `steps` + _TAPS.

    Every fourth point comes from one FFT of that `size`, which spares memory.
    """
    count, points = spectra.shape[1], np.arange(-_TAPS, steps + _TAPS + 1)
    harmonics, fine = np.arange(count) + 0.5, _OVERSAMPLING * size
    turned = spectra * (2 / window.period * taper(harmonics / count))
    turn = np.exp(2j * np.pi / fine * harmonics)
    coarse = points[::_OVERSAMPLING] // _OVERSAMPLING
    half_harmonic = np.exp(1j * np.pi / size * coarse)
    values = np.empty((len(spectra), len(coarse), _OVERSAMPLING))
    for shift in range(_OVERSAMPLING):
        values[..., shift] = (fft.backward(turned, size)[:, coarse] * half_harmonic).real
        turned *= turn
    return values.reshape(len(spectra), -1)


def _first_highest(row: Integers, height: Floats) -> Integers:
    """For each distinct `row`, the position of its greatest `height`."""
    order = np.lexsort((-height, row))
    return np.asarray(order[np.unique(row[order], return_index=True)[1]])
