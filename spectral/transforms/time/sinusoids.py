"""The sine and the swept sine, which start from rest and may outlast the response.

A sweep's transform is found to rounding error. Up to a few times its highest frequency that is by
composite Gauss–Legendre quadrature, which `exponential_sums` adds up. Beyond, it is by repeated
integration by parts, which leaves a series in 1/s at each end.
"""

import math
from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from spectral.arrays import Complexes, Floats
from spectral.gauss_points import gauss_rule
from spectral.transforms.time import exponential_sums
from spectral.transforms.time.signals import SAME_TIME, Formula, HarmonicPulse, Waveform, sine_terms
from spectral.transforms.time.window import BromwichLine

_LANDMARKS = 32  # in a cycle
# With more cycles than this, the landmarks would cost more than the bandwidth that they save.
_MOST_FOLLOWED = 4096
# The series has this many terms, and is used where each is at most a third of the one before.
_TERMS, _SERIES_FROM = 30, 3.0
# This many Gauss points integrate a wave of this phase (rad) to 1e-14.
_NODES, _PANEL_PHASE = 32, 52.0
_PANELS_AT_ONCE = 2**15


@dataclass(frozen=True, eq=False)
class Sinusoid(Waveform):
    """sin(phase) for `duration` seconds. Only the first `watched` seconds of it are ever shown."""

    duration: float
    watched: float = field(default=math.inf, kw_only=True)

    @abstractmethod
    def _phase(self, times: Floats) -> Floats:
        """The phase (rad) at `times` (s)."""

    @abstractmethod
    def _phase_rates(self, time: float) -> tuple[float, float]:
        """The first and second derivatives of the phase, in rad/s and rad/s²."""

    def _fastest(self, until: float) -> float:
        """The highest frequency (rad/s) up to a time (s)."""
        return max(abs(self._phase_rates(time)[0]) for time in (0.0, until))

    @property
    def length(self) -> float:
        return self.duration

    @property
    def frequency(self) -> float:
        return self._fastest(self.length) / (2 * np.pi) + 1 / self.duration

    @property
    def _shown(self) -> float:
        return min(self.duration, self.watched)

    @property
    def _cycles(self) -> float:
        """An upper bound on the number of cycles that are shown."""
        return self._fastest(self._shown) * self._shown / (2 * np.pi)

    @property
    def sharp(self) -> bool:
        return self.watched == math.inf or self._cycles <= _MOST_FOLLOWED

    @property
    def landmarks(self) -> Floats:
        times = np.linspace(0, self._shown, math.ceil(_LANDMARKS * (self._cycles + 1)))
        return np.insert(times, -1, self._shown - 4 * SAME_TIME * (self.delay + self._shown))

    def values(self, times: Floats) -> Floats:
        end = self.duration * (1 - SAME_TIME) - SAME_TIME * self.delay
        phase = self._phase(np.clip(times, 0, self.duration))
        return np.where((times >= 0) & (times < end), np.sin(phase), 0.0)

    def envelope(self, edges: Floats, duration: float) -> tuple[Floats, Floats]:
        """Within the frequencies that it passes, by stationary phase. Outside, from its ends."""
        low, high, last = edges[:-1], edges[1:], min(self.duration, 1.25 * duration)
        at_ends = [self._phase_rates(time) for time in (0.0, last)]
        omegas, rates = np.abs(sorted(at_ends)).T
        rate = np.interp(low, omegas, rates) + last**-2
        highest = np.minimum(1.5 / np.sqrt(rate), 0.64 * last)
        # An end that comes after the samples does not disturb them.
        ends = (0.0, self.duration) if self.delay + self.duration < 1.01 * duration else (0.0,)
        tails = np.zeros(len(low))
        for time in ends:
            own, change = np.abs(self._phase_rates(time))
            omega, jump = np.clip(own, low, high), abs(math.sin(self._phase(np.array(time))))
            gap = (abs(omega - own) + 1 / last) * (omega + own)
            tails += (jump * omega + own + change / omega) / gap
        passed = (high >= omegas[0]) & (low <= omegas[1])
        height = np.where(passed, highest, np.minimum(tails, highest))
        return np.minimum(height * np.diff(edges) / np.pi, 1.0), height

    def _outlasts(self, duration: float) -> bool:
        """Whether it goes on to the end of a response of this `duration` (s)."""
        return self.delay + self.duration >= duration * (1 - SAME_TIME)

    def split(self, duration: float, causal: bool) -> tuple[Waveform | None, Waveform | None]:
        if super().split(duration, causal)[0] is None:
            return None, self
        early, late = self._parts(duration, causal)
        return early and replace(early, watched=max(duration - self.delay, 0.0)), late

    @abstractmethod
    def _parts(self, duration: float, causal: bool) -> tuple["Sinusoid | None", "Sinusoid | None"]:
        """As `split`, for a signal that starts in time to have an early part."""


@dataclass(frozen=True, eq=False)
class Sine(Sinusoid, Formula):
    """sin(`omega`·t), with `omega` in rad/s. Its `duration` may be infinite.

    The poles ±iω of an endless one lie to the left of the Bromwich line. A Fourier integral passes
    them on the same side, so the correction for a loss factor needs no residues.
    """

    omega: float

    def _phase(self, times: Floats) -> Floats:
        return self.omega * times

    def _phase_rates(self, time: float) -> tuple[float, float]:
        return self.omega, 0.0

    @property
    def length(self) -> float:
        """That of an endless one is a cycle, after which it only repeats."""
        return self.duration if self.duration < math.inf else 2 * np.pi / self.omega

    def transform(self, s: Complexes) -> Complexes:
        if self.duration == math.inf:
            return np.asarray(self.omega / (s - 1j * self.omega) / (s + 1j * self.omega), complex)
        return HarmonicPulse(0.0, self.duration, sine_terms(1, self.omega)).transform(s)

    def _parts(self, duration: float, causal: bool) -> tuple[Sinusoid | None, Sinusoid | None]:
        # What follows the duration does not matter, and a sine that never ends converges fastest.
        endless = causal and self._outlasts(duration)
        return replace(self, duration=math.inf) if endless else self, None


@dataclass(frozen=True, eq=False)
class Sweep(Sinusoid):
    """A sine whose frequency starts at `omega` (rad/s), and obeys ω'' = `growth`·ω' from the
    `slope` ω' (rad/s²). A `growth` (1/s) of 0 makes it linear. It starts at the phase `offset`."""

    omega: float
    slope: float
    growth: float
    offset: float = 0.0

    def _phase(self, times: Floats) -> Floats:
        if self.growth:
            return np.asarray(
                self.offset + self.omega / self.growth * np.expm1(self.growth * times)
            )
        return self.offset + (self.omega + self.slope / 2 * times) * times

    def _phase_rates(self, time: float) -> tuple[float, float]:
        if self.growth:
            factor = math.exp(self.growth * time)
            return self.omega * factor, self.slope * factor
        return self.omega + self.slope * time, self.slope

    def _scale(self, until: float) -> float:
        """A rate (1/s) whose powers bound the first `_TERMS` derivatives, up to a time (s)."""
        slope = max(abs(self._phase_rates(time)[1]) for time in (0.0, until))
        return self._fastest(until) + math.sqrt(_TERMS * slope) + _TERMS * abs(self.growth)

    @cached_property
    def _reach(self) -> float:
        """The |s| (1/s) from which the series serves. Its two ends then do not cancel."""
        return _SERIES_FROM * (self._scale(self.duration) + 1 / self.duration)

    @property
    def size(self) -> int:
        return min(_NODES * self._panels(self._reach, self.duration), _NODES * _PANELS_AT_ONCE)

    def _panels(self, largest: float, until: float) -> int:
        return math.ceil((largest + self._scale(until)) * until / _PANEL_PHASE)

    def _quadrature(self, largest: float, decay: float) -> Iterator[tuple[Floats, Floats]]:
        """Times (s) and weights, in parts, for |s| up to `largest` and Re s from `decay` (1/s)."""
        until = min(self.duration, exponential_sums.DECAYED / decay)
        count, (points, weights) = self._panels(largest, until), gauss_rule(_NODES)
        for first in range(0, count, _PANELS_AT_ONCE):
            panels = np.arange(first, min(first + _PANELS_AT_ONCE, count))
            times = (panels[:, None] + points) * (until / count)
            yield times.ravel(), (np.sin(self._phase(times)) * weights * (until / count)).ravel()

    def _derivatives(self, time: float) -> Floats:
        """The first `_TERMS` derivatives at a time (s), each over that power of the reach.

        With g = exp(i·phase), they follow from g' = iω·g by Leibniz's rule.
        """
        (omega, slope), reach = self._phase_rates(time), self._reach
        omegas = np.append(omega, slope / reach * (self.growth / reach) ** np.arange(_TERMS))
        found = [np.exp(1j * self._phase(np.array(time)))]
        for n in range(_TERMS - 1):
            products = (math.comb(n, k) * omegas[k] * found[n - k] for k in range(n + 1))
            found.append(1j * sum(products) / reach)
        return np.array(found).imag

    @cached_property
    def _end_derivatives(self) -> tuple[Floats, Floats]:
        return self._derivatives(0.0), self._derivatives(self.duration)

    def _series(self, s: Complexes) -> Complexes:
        start, end = (np.polyval(each[::-1], self._reach / s) for each in self._end_derivatives)
        return np.asarray((start - np.exp(-s * self.duration) * end) / s)

    def along(self, line: BromwichLine) -> Complexes:
        result = np.zeros(line.count, complex)
        near = replace(line, count=int(np.searchsorted(np.abs(line.s), self._reach)))
        result[near.count :] = self._series(line.s[near.count :])
        if near.count:
            for part in self._quadrature(abs(near.s[-1]), line.sigma):
                result[: near.count] += exponential_sums.along(*part, near)
        return result

    def at_real(self, rates: Floats) -> Floats:
        result, near = np.zeros(len(rates)), rates < self._reach
        result[~near] = self._series(rates[~near].astype(complex)).real
        batches = np.floor(
            np.log(rates * self.duration) / np.log(exponential_sums.BATCH_RATIO)
        ).clip(0)
        for batch in np.unique(batches[near]):
            chosen = near & (batches == batch)
            for part in self._quadrature(rates[chosen][-1], rates[chosen][0]):
                result[chosen] += exponential_sums.at_real(*part, rates[chosen])
        return result

    def _parts(self, duration: float, causal: bool) -> tuple[Sinusoid | None, Sinusoid | None]:
        """It is cut soon after the duration, lest a later resonance wrap round."""
        if causal and self._outlasts(duration):
            # Even one that ends with the samples runs on, so that its end does not blur the last.
            beyond = min(duration / 4, self.duration / 10, 0.3 / (abs(self.growth) or 1e-300))
            return replace(self, duration=duration - self.delay + beyond), None
        cut = 1.25 * duration - self.delay
        if not 0 < cut < self.duration:
            return (self, None) if cut > 0 else (None, self)
        phase = float(self._phase(np.array(cut)))
        late = Sweep(
            self.delay + cut, self.duration - cut, *self._phase_rates(cut), self.growth, phase
        )
        return replace(self, duration=cut), late


def sine(frequency: float, cycles: float | None = None, delay: float = 0.0) -> Sine:
    """sin(2π·`frequency`·t), with the frequency in Hz, for a number of `cycles` or for ever."""
    return Sine(delay, (cycles or math.inf) / frequency, 2 * math.pi * frequency)


def swept_sine(
    start: float, stop: float, duration: float, log: bool = False, delay: float = 0.0
) -> Sweep:
    """A sine that goes from `start` to `stop` (Hz) in `duration` seconds, by equal steps or, if
    `log`, by equal ratios."""
    omega, growth = 2 * math.pi * start, math.log(stop / start) / duration if log else 0.0
    slope = growth * omega if log else 2 * math.pi * (stop - start) / duration
    return Sweep(delay, duration, omega, slope, growth)
