"""Load signals with their exact Laplace transforms."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from spectral.arrays import Complexes, Floats
from spectral.transforms.time.window import BromwichLine

SAME_TIME = 1e-12  # times that differ by this share are one instant


@dataclass(frozen=True, eq=False)
class Waveform(ABC):
    """A signal that starts at `delay` seconds. Its methods all count time from that start."""

    delay: float

    @property
    def sharp(self) -> bool:
        """Whether it has jumps or corners, which a response's asymptote should follow in time."""
        return True

    @property
    def length(self) -> float:
        """How long it goes on changing (s)."""
        return 0.0

    @property
    def frequency(self) -> float:
        """The frequency (Hz) above which its spectrum only falls."""
        return 0.0

    @property
    def size(self) -> int:
        """The number of samples that each call of `along` works through."""
        return 0

    @property
    def landmarks(self) -> Floats:
        """Times (s) that include every jump and corner, and show its shape between them."""
        return np.linspace(0, self.length, 33 if self.length else 1)

    @abstractmethod
    def values(self, times: Floats) -> Floats:
        """The signal at `times` (s)."""

    @abstractmethod
    def along(self, line: BromwichLine) -> Complexes:
        """The transform at the points of a line."""

    @abstractmethod
    def at_real(self, rates: Floats) -> Floats:
        """The transform at real, positive, rising s."""

    @abstractmethod
    def envelope(self, edges: Floats, duration: float) -> tuple[Floats, Floats]:
        """Upper estimates for each band between `edges` (rad/s), over the first `duration` seconds.

        Returns the peak in time of the signal filtered to that band, and the largest modulus of its
        transform there. Both are (band,).
        """

    def split(self, duration: float, causal: bool) -> tuple["Waveform | None", "Waveform | None"]:
        """The part to invert for a response up to `duration`, and a part that comes well after.

        The later part would only wrap round. It reaches back in time through a loss factor alone.
        """
        last = duration * (1 + SAME_TIME if causal else 1.25)
        return (self, None) if self.delay <= last else (None, self)


@dataclass(frozen=True, eq=False)
class Formula(Waveform):
    """A signal whose transform has a closed form."""

    @abstractmethod
    def transform(self, s: Complexes) -> Complexes:
        """The transform anywhere in the right half plane."""

    def along(self, line: BromwichLine) -> Complexes:
        return self.transform(line.s)

    def at_real(self, rates: Floats) -> Floats:
        return self.transform(rates.astype(complex)).real

    def envelope(self, edges: Floats, duration: float) -> tuple[Floats, Floats]:
        height = np.abs(self.transform(1j * edges[:-1].astype(complex)))
        return height * np.diff(edges) / np.pi, height


class Step(Formula):
    """One, from its start on."""

    def values(self, times: Floats) -> Floats:
        return np.where(times >= 0, 1.0, 0.0)

    def transform(self, s: Complexes) -> Complexes:
        return 1 / s


class Impulse(Formula):
    """A Dirac impulse of unit area."""

    def values(self, times: Floats) -> Floats:
        return np.zeros_like(times)

    def transform(self, s: Complexes) -> Complexes:
        return np.ones_like(s)


@dataclass(frozen=True, eq=False)
class HarmonicPulse(Formula):
    """Σ weight × exp(i ν t) over the `terms` (weight, ν in rad/s), for `duration` seconds."""

    duration: float
    terms: tuple[tuple[complex, float], ...]

    @property
    def sharp(self) -> bool:
        return False

    @property
    def length(self) -> float:
        return self.duration

    @property
    def frequency(self) -> float:
        return max(nu for _, nu in self.terms) / (2 * np.pi) + 1 / self.duration

    def values(self, times: Floats) -> Floats:
        total = np.sum([weight * np.exp(1j * nu * times) for weight, nu in self.terms], axis=0)
        return np.where((times > 0) & (times < self.duration), total.real, 0.0)

    def transform(self, s: Complexes) -> Complexes:
        start, end = self._ends(s)
        result: Complexes = start - np.exp(-s * self.duration) * end
        # Near a term's own frequency the two ends cancel, and at it they are 0/0.
        near = np.any([np.abs(s - 1j * nu) * self.duration < 10 for _, nu in self.terms], axis=0)
        near |= np.abs(s) * self.duration < 10
        result[near] = self.duration * sum(
            weight * _mean_exponential((1j * nu - s[near]) * self.duration)
            for weight, nu in self.terms
        )
        return result

    def _ends(self, s: Complexes) -> tuple[Complexes, Complexes]:
        """The transforms of the terms continued for ever, from the start and from the end."""
        start, end = np.zeros_like(s), np.zeros_like(s)
        for weight, nu in self.terms:
            gap = s - 1j * nu
            term = weight / np.where(gap == 0, 1, gap)
            start += term
            end += term * np.exp(1j * nu * self.duration)
        return start, end

    def envelope(self, edges: Floats, duration: float) -> tuple[Floats, Floats]:
        rate = 0.1 / max(duration, self.duration)
        nearest = np.array([np.clip(abs(nu), edges[:-1], edges[1:]) for _, nu in self.terms])
        start, end = self._ends(rate + 1j * nearest)
        bound = (np.abs(start) + np.abs(end)).max(axis=0)
        height = np.minimum(bound, min(0.64 * self.duration, duration))
        return np.minimum(height * np.diff(edges) / np.pi, 1.0), height


class HalfSine(HarmonicPulse):
    """A pulse that starts and ends with a corner."""

    @property
    def sharp(self) -> bool:
        return True


def _mean_exponential(z: Complexes) -> Complexes:
    """(exp(z) − 1)/z, and 1 at z = 0."""
    zero = z == 0
    return np.where(zero, 1, np.expm1(z) / np.where(zero, 1, z))


def sine_terms(weight: float, nu: float) -> tuple[tuple[complex, float], ...]:
    """`weight` × sin(νt), as the terms of a `HarmonicPulse`."""
    return ((-0.5j * weight, nu), (0.5j * weight, -nu))


def hann(duration: float, delay: float = 0.0) -> HarmonicPulse:
    """sin²(πt/duration)."""
    nu = 2 * math.pi / duration
    return HarmonicPulse(delay, duration, ((0.5, 0.0), (-0.25, nu), (-0.25, -nu)))


def half_sine(duration: float, delay: float = 0.0) -> HarmonicPulse:
    """sin(πt/duration)."""
    return HalfSine(delay, duration, sine_terms(1, math.pi / duration))


def tone_burst(frequency: float, cycles: float, delay: float = 0.0) -> HarmonicPulse:
    """A sine of `frequency` (Hz) under a Hann window that lasts `cycles` of it."""
    nu = 2 * math.pi * frequency
    terms = (
        sine_terms(0.5, nu)
        + sine_terms(-0.25, nu + nu / cycles)
        + sine_terms(-0.25, nu - nu / cycles)
    )
    return HarmonicPulse(delay, cycles / frequency, terms)
