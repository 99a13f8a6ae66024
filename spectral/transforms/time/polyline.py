"""A record as a signal: samples joined by straight lines, and zero after the last.

Its Laplace transform is exact: each jump gives exp(−st)/s and each change of slope exp(−st)/s².
`exponential_sums` adds those up, whether the samples are even or not.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from spectral.arrays import Complexes, Floats
from spectral.transforms import fft
from spectral.transforms.time import exponential_sums
from spectral.transforms.time.signals import SAME_TIME, Waveform
from spectral.transforms.time.window import BromwichLine

_SHORT = 0.004  # |s| × length below which two Gauss points integrate a segment to 1e-10
_FINEST = 2**20  # cells in which a record's envelope is measured

Sources = tuple[Floats, Floats]  # times and weights


@dataclass(frozen=True, eq=False)
class Polyline(Waveform):
    """`heights` at `knots` (s), which rise from 0, evenly or not."""

    knots: Floats
    heights: Floats

    @property
    def length(self) -> float:
        return float(self.knots[-1])

    @property
    def frequency(self) -> float:
        return 0.5 * self.size / self.length

    @property
    def size(self) -> int:
        return len(self.knots) - 1

    @property
    def landmarks(self) -> Floats:
        return self.knots

    @cached_property
    def _widths(self) -> Floats:
        return np.diff(self.knots)

    @cached_property
    def _slopes(self) -> Floats:
        return np.diff(self.heights) / np.where(self._widths > 0, self._widths, np.inf)

    def values(self, times: Floats) -> Floats:
        inside = (times >= 0) & (times <= self.length + SAME_TIME * (self.delay + self.length))
        return np.where(inside, np.interp(times, self.knots, self.heights), 0.0)

    def _sources(self, largest: float, until: float) -> list[Sources]:
        """Three sums of exponentials that make the transform once divided by 1, s and s².

        Jumps and corners give a segment exactly, but cancel where it is short against 1/|s|.
        Segments that are short for the `largest` |s| are therefore integrated by Gauss's rule.
        """
        count = min(int(np.searchsorted(self.knots, until, side="right")), self.size)
        knots, heights = self.knots[: count + 1], self.heights[: count + 1]
        widths, slopes = self._widths[:count], self._slopes[:count]
        short = widths * largest < _SHORT
        offsets = np.outer(0.5 + np.array([-0.5, 0.5]) / np.sqrt(3), widths[short])
        areas = (heights[:-1][short] + slopes[short] * offsets) * widths[short] / 2
        jumps = heights * np.diff(~short * 1.0, prepend=0, append=0)
        corners = np.diff(~short * slopes, prepend=0, append=0)
        sums = [((knots[:-1][short] + offsets).ravel(), areas.ravel()), (knots, jumps)]
        sums.append((knots, corners))
        kept = [(weights != 0) & (times <= until) for times, weights in sums]
        return [(t[keep], w[keep]) for (t, w), keep in zip(sums, kept, strict=True)]

    def along(self, line: BromwichLine) -> Complexes:
        sizes = np.abs(line.s)
        near = int(np.searchsorted(sizes, exponential_sums.BATCH_RATIO * sizes[0]))
        if near < line.count:
            rest = replace(line, first=line.first + near, count=line.count - near)
            return np.append(self.along(replace(line, count=near)), self.along(rest))
        sources = self._sources(sizes[-1], np.inf)
        areas, jumps, corners = (exponential_sums.along(*each, line) for each in sources)
        return areas + (jumps + corners / line.s) / line.s

    def at_real(self, rates: Floats) -> Floats:
        result = np.empty(len(rates))
        batches = np.floor(
            np.log(rates * self.length / _SHORT) / np.log(exponential_sums.BATCH_RATIO)
        ).clip(-1)
        for batch in np.unique(batches):
            some = rates[batches == batch]
            sources = self._sources(some[-1], exponential_sums.DECAYED / some[0])
            areas, jumps, corners = (exponential_sums.at_real(*each, some) for each in sources)
            result[batches == batch] = areas + (jumps + corners / some) / some
        return result

    def envelope(self, edges: Floats, duration: float) -> tuple[Floats, Floats]:
        cells = fft.fast_size(min(max(4 * self.size, 256), _FINEST))
        spectrum = fft.forward(self._areas(cells), 2 * cells)[:cells]
        spacing = np.pi / self.length
        omega, magnitude = spacing * np.arange(cells), np.abs(spectrum)
        peak, height = self._corner_envelope(edges, float((magnitude * omega**2).max()))
        for band, (low, high) in enumerate(pairwise(edges[edges < omega[-1]])):
            first, last = int(low / spacing), int(high / spacing) + 2
            height[band] = magnitude[first:last].max()
            passed = fft.backward(spectrum[first:last], fft.fast_size(2 * (last - first)))
            peak[band] = min(np.abs(passed).max() * spacing, height[band] * (high - low)) / np.pi
        return peak, height

    def _areas(self, cells: int) -> Floats:
        """The area under the record in even cells, so that no narrow spike is passed over."""
        running = np.cumsum(self._widths * (self.heights[:-1] + self.heights[1:]) / 2)
        bounds = np.linspace(0, self.length, cells + 1)
        segment = np.searchsorted(self.knots, bounds, side="right").clip(1, self.size) - 1
        into = bounds - self.knots[segment]
        part = into * (self.heights[segment] + self._slopes[segment] * into / 2)
        return np.asarray(np.diff(np.append(0, running)[segment] + part))

    def _corner_envelope(self, edges: Floats, coherent: float) -> tuple[Floats, Floats]:
        """The envelope above the sampling rate, where the corners add up to `coherent`/ω²."""
        omega = edges[:-1]
        corners = np.abs(np.diff(self._slopes, prepend=0, append=0))
        reach = np.minimum(np.append(self._widths, np.inf), np.append(np.inf, self._widths))
        jumps = abs(self.heights[0]) + abs(self.heights[-1])
        single = (jumps + 2 * np.minimum((corners * reach).max(), corners.max() / omega)) / omega
        return single * np.diff(edges) / np.pi, np.maximum(single, coherent / omega**2)

    def split(self, duration: float, causal: bool) -> tuple[Waveform | None, Waveform | None]:
        cut, fade = 1.25 * duration - self.delay, 0.25 * duration
        if cut <= 0 or super().split(duration, causal)[0] is None:
            return None, self
        if self.length > cut:
            count = int(np.searchsorted(self.knots, cut))
            knots = np.append(self.knots[:count], [cut, cut + fade])
            early = Polyline(self.delay, knots, np.append(self.values(knots[:-1]), 0))
            return early, None if causal else self._less(early, cut)
        if causal and self.delay + self.length >= duration * (1 - SAME_TIME):
            # What follows the duration is free to choose, and a ramp converges faster than a jump.
            knots = np.append(self.knots, self.length + fade)
            return Polyline(self.delay, knots, np.append(self.heights, 0)), None
        return self, None

    def _less(self, early: "Polyline", cut: float) -> "Polyline":
        """What remains of the record from `cut` on, once its `early` part is taken away."""
        knots = np.union1d(self.knots[self.knots > cut], early.knots[-2:])
        heights = self.values(knots) - early.values(knots)
        if self.length < early.length:  # the record's last jump falls within the fade
            after = len(knots) - 1
            heights = np.insert(heights, after, heights[after - 1] - self.heights[-1])
            knots = np.insert(knots, after, self.length)
        return Polyline(self.delay + cut, knots - cut, heights)


def polyline(times: Floats, values: Floats, delay: float = 0.0) -> Polyline | None:
    """A record without its leading and trailing zeros, or None if it holds nothing."""
    live = np.flatnonzero(values)
    if not len(live) or len(times) < 2:
        return None
    kept = slice(max(live[0] - 1, 0), live[-1] + 2)
    start = float(times[kept][0])
    return Polyline(delay + start, times[kept] - start, np.asarray(values[kept], float))
