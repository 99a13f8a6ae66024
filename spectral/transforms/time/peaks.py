"""The true peak of each history: its largest size at any time, on the samples or between them.

A band that settles the samples need not settle the peak, since a short event can pass between two
of them. So the peak has an error estimate of its own, for which the band may be widened further.
"""

from dataclasses import dataclass

import numpy as np

from spectral.arrays import Booleans, Complexes, Floats, Integers
from spectral.transforms.time.continuous import (
    ContinuousResponse,
    FixedPart,
    Maximum,
    change_envelope,
)
from spectral.transforms.time.truncation import TruncationEstimate
from spectral.transforms.time.window import GROWTH, Window

# The spectra are kept up to this many points, and this many complex values in all (64 MB).
_KEPT_POINTS, _KEPT_VALUES = 2**19, 2**22
_BATCH_VALUES = 2**16
_SEARCH_SHARE = 0.05  # of the tolerance, by which a crest that is passed over may be the higher
# Each widening adds the same to a jump, 1.22 times as much to a response that is infinite as 1/√t,
# and 1.5 times as much to a spike. A ratio within this factor of 1 is taken for a jump's.
_STEADY = 1.1


@dataclass(frozen=True)
class TruePeaks:
    """For each output, the signed `value` of its peak, its `time` (s) and its absolute `error`.

    A peak that has not converged is a size that the response reaches at least. One that an ideal
    impulse may make infinite is `unbounded`, and the largest sample stands in for it. `count` is
    the number of points that were used.
    """

    value: Floats
    time: Floats
    error: Floats
    unbounded: Booleans
    count: int

    @property
    def relative_error(self) -> Floats:
        """The error as a share of the peak: at most 1, and 0 where both are zero."""
        scale = np.maximum(np.abs(self.value), self.error)
        return np.asarray(self.error / np.where(scale > 0, scale, 1))


class KeptSpectra:
    """The spectra of all `outputs`, from the first point on. `count` points are kept, up to
    `room`."""

    def __init__(self, window: Window, outputs: int) -> None:
        # Long histories get room in proportion to the memory that their samples take already.
        self.room = max(min(_KEPT_POINTS, _KEPT_VALUES // outputs), 4 * window.size)
        self.count = 0
        self._blocks: list[Complexes] = []

    def add(self, spectra: Complexes) -> None:
        """Keep the next points' `spectra` (output, point)."""
        if self.count < self.room:
            self._blocks.append(spectra[:, : self.room - self.count])
            self.count += self._blocks[-1].shape[1]

    def of(self, outputs: Integers) -> Complexes:
        """The spectra (output, point) of some outputs."""
        return np.hstack([block[outputs] for block in self._blocks])


class PeakSearch:
    """The peaks so far. Some are `open` to improvement by a wider band, and of those some are
    `growing`: each widening changes the response more than the one before.

    `floor` (output,) is the absolute error that no bandwidth lowers. Only the `wanted` outputs are
    searched.
    """

    def __init__(
        self,
        window: Window,
        truncation: TruncationEstimate,
        fixed: FixedPart,
        floor: Floats,
        wanted: Booleans,
        tolerance: float,
    ) -> None:
        self._window, self._truncation, self._fixed = window, truncation, fixed
        self._floor, self._tolerance = floor, tolerance
        self._precision = _SEARCH_SHARE * tolerance
        self._value, self._time, self._error = np.zeros((3, len(wanted)))
        self.open, self.growing = wanted.copy(), np.zeros_like(wanted)

    def update(self, kept: KeptSpectra) -> None:
        """Find the open peaks again, from all of the `kept` points."""
        waiting, batch = np.flatnonzero(self.open), max(1, _BATCH_VALUES // kept.count)
        for first in range(0, len(waiting), batch):
            outputs = waiting[first : first + batch]
            self._estimate(outputs, kept.of(outputs))

    def finish(
        self, histories: Floats, error: Floats, silent: Booleans, unbounded: Booleans, count: int
    ) -> TruePeaks:
        """The peaks, none below the largest sample of `histories` (output, sample).

        `error` is that of the samples, and the `silent` ones cannot be told from zero.
        """
        top = np.abs(histories).argmax(axis=1)
        sample, size = histories[np.arange(len(top)), top], np.abs(self._value)
        zero = silent & (size <= 10 * np.maximum(error, self._floor))
        sampled = zero | unbounded | (np.abs(sample) >= size)
        error = np.maximum(self._error, error * (np.abs(sample) > size + self._error))
        error = np.where(unbounded, np.maximum(size, error) + np.abs(sample), error)
        value = np.where(sampled, sample, self._value)
        time = np.where(sampled, top * self._window.step, self._time)
        return TruePeaks(value, time, error * ~zero, unbounded & ~zero, count)

    def _response(self, outputs: Integers, spectra: Complexes, count: int) -> ContinuousResponse:
        return ContinuousResponse(self._window, spectra, count, outputs, self._fixed)

    def _estimate(self, outputs: Integers, spectra: Complexes) -> None:
        counts = [round(spectra.shape[1] / GROWTH**k) for k in (2, 1, 0)]
        response = self._response(outputs, spectra, counts[-1])
        found, last = response.maximum(self._precision), response.largest_change
        times, envelope = change_envelope(self._window, spectra, counts[1])
        before = envelope[:, times <= self._window.duration].max(axis=1)

        # The error of the whole continuous history counts only where the peak could come to lie.
        anywhere = self._truncation.truncation(counts, [before, last], outputs)
        unforeseen = self._truncation.truncation(counts, [0 * last, 0 * last], outputs)
        factor = anywhere / np.maximum(last, np.finfo(float).tiny ** 0.5)
        error = np.maximum(response.possible_gain(found, factor), unforeseen)
        del response
        size = np.abs(found.value)
        floor = self._floor[outputs] + self._precision * size
        allowed = np.maximum(self._tolerance * size - floor, floor)
        met, growing = error <= allowed, last > _STEADY * before
        size = np.where(met, size, found.assured)
        error = np.where(met, error, error + found.change)

        # The band never converges beside a jump, though the peak does.
        if len(at := np.flatnonzero(~met & ~growing)):
            own = self._error_beside_jump(outputs[at], spectra[at], counts, found.assured[at])
            own = np.maximum(own, unforeseen[at])
            error[at] = np.minimum(error[at], own)
            # Changes that have begun to fall may be those of a spike that has yet to stand out.
            met[at] = (own <= allowed[at]) & (_STEADY * last[at] > before[at])

        self._value[outputs] = np.copysign(size, found.value)
        self._time[outputs] = found.time
        self._error[outputs] = error + floor
        self.growing[outputs] = growing & ~met
        self.open[outputs] = ~met

    def _error_beside_jump(
        self, outputs: Integers, spectra: Complexes, counts: list[int], assured: Floats
    ) -> Floats:
        """The error of the `assured` peaks, from how the last two widenings have changed them.

        A peak at a jump converges as 1/bandwidth, so twice the last change is still to come. That
        is doubled for safety, which is an empirical margin.
        """
        earlier: list[Maximum] = [
            self._response(outputs, spectra, count).maximum(self._precision) for count in counts[:2]
        ]
        changes = np.abs(np.diff([*(each.assured for each in earlier), assured], axis=0))
        return np.asarray(2 / (GROWTH - 1) * np.maximum(changes[1], changes[0] / GROWTH))
