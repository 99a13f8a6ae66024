"""Loads in time, as sums of harmonics that are switched on and off."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import factorial, inf, pi
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from spectral.analytic.checks import require_among, require_positive, require_within
from spectral.analytic.functions import mean_decay
from spectral.arrays import Complexes, Floats
from spectral.errors import InputError


class History(NamedTuple):
    """A response at each time, and an estimate of its largest error, in the same unit."""

    values: Floats
    error: float


@dataclass(frozen=True)
class Pulse:
    """A load of unit amplitude. Make one with `impulse`, `step`, `hann`, `half_sine`, `tone_burst`.

    It is Σ c·exp(iΩ(t − delay)) over the `harmonics` (c, Ω in rad/s) for `duration` seconds.
    With no harmonics it is a Dirac impulse.
    """

    harmonics: tuple[tuple[complex, float], ...]
    duration: float
    delay: float

    def __post_init__(self) -> None:
        require_within(0, inf, delay=self.delay)

    @classmethod
    def impulse(cls, delay: float = 0.0) -> Self:
        """A Dirac impulse of 1 N·s."""
        return cls((), 0.0, delay)

    @classmethod
    def step(cls, delay: float = 0.0) -> Self:
        """A load that comes on and stays."""
        return cls(((1.0, 0.0),), inf, delay)

    @classmethod
    def hann(cls, duration: float, delay: float = 0.0) -> Self:
        """sin²(πt/duration)."""
        require_positive(duration=duration)
        rate = 2 * pi / duration
        return cls(((0.5, 0.0), (-0.25, rate), (-0.25, -rate)), duration, delay)

    @classmethod
    def half_sine(cls, duration: float, delay: float = 0.0) -> Self:
        """sin(πt/duration)."""
        require_positive(duration=duration)
        return cls(((-0.5j, pi / duration), (0.5j, -pi / duration)), duration, delay)

    @classmethod
    def tone_burst(cls, frequency: float, cycles: float, delay: float = 0.0) -> Self:
        """A sine of `frequency` (Hz) under a Hann window that lasts `cycles` periods."""
        require_positive(frequency=frequency, cycles=cycles)
        duration = cycles / frequency
        harmonics = tuple(
            (-0.5j * sign * share, sign * 2 * pi * (cycles + shift) / duration)
            for share, shift in ((0.5, 0), (-0.25, 1), (-0.25, -1))
            for sign in (1, -1)
        )
        return cls(harmonics, duration, delay)

    @property
    def _fastest(self) -> float:
        """The highest harmonic, in rad/s."""
        return max((rate for _, rate in self.harmonics), default=0.0)

    def _switches(self) -> Iterator[tuple[float, list[tuple[complex, complex]]]]:
        """Each instant at which terms c·exp(pτ) begin, with their (c, p)."""
        terms = [(c, 1j * rate) for c, rate in self.harmonics]
        yield self.delay, terms
        if 0 < self.duration < inf:
            yield (
                self.delay + self.duration,
                [(-c * np.exp(p * self.duration), p) for c, p in terms],
            )

    def _transform(self, s: Complexes) -> Complexes:
        """The Laplace transform, without the delay."""
        if not self.harmonics:
            return np.ones_like(s)
        if self.duration == inf:
            return 1 / s
        parts = [c * mean_decay((s - 1j * rate) * self.duration) for c, rate in self.harmonics]
        return np.asarray(self.duration * np.sum(parts, axis=0))

    def __call__(self, time: ArrayLike, derivative: int = 0) -> Floats:
        """The load at `time` (s), its slope (`derivative` 1) or its integrals (−1 and −2)."""
        require_among((-2, -1, 0, 1), derivative=derivative)
        since = np.asarray(time, dtype=float) - self.delay
        if (derivative >= 0 and not self.harmonics) or (derivative > 0 and self.duration == inf):
            raise InputError("This is a Dirac impulse, which has no value to sample.")
        if not self.harmonics:
            return np.where(since > 0, since ** (-1 - derivative), 0.0)
        during = np.clip(since, 0, self.duration)
        parts = [c * _harmonic(1j * rate, during, derivative) for c, rate in self.harmonics]
        total = np.sum(parts, axis=0).real
        if derivative >= 0:
            return np.where((since > 0) & (since < self.duration), total, 0.0)
        if derivative == -2:
            total = total + self(time, -1) * (since - during)
        return np.asarray(total, dtype=float)


def _harmonic(p: complex, time: Floats, derivative: int) -> Complexes:
    """A derivative of exp(pt) or, when negative, an integral of it from 0."""
    if derivative >= 0:
        return np.asarray(p**derivative * np.exp(p * time))
    if p == 0:
        return np.asarray(time**-derivative / factorial(-derivative), dtype=complex)
    once = np.expm1(p * time) / p
    return np.asarray(once if derivative == -1 else (once - time) / p)


def require_finite_with_loss(pulse: Pulse, loss_factor: float) -> None:
    """Refuse a step with a loss factor, whose Fourier integral diverges at 0 Hz."""
    if loss_factor > 0 and pulse.duration == inf:
        raise InputError(
            "A step has no closed-form response with a loss factor: "
            "its Fourier integral diverges at 0 Hz."
        )
