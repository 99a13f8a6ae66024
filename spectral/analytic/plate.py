"""Kirchhoff plates under a point force: endless, a simply supported strip, and a rectangle."""

from dataclasses import dataclass
from functools import lru_cache
from math import ceil, dist, inf, pi, sqrt

import numpy as np
from numpy.typing import ArrayLike

from spectral.analytic.checks import require_among, require_positive, require_within
from spectral.analytic.functions import divided_difference, sin_pi, taut_string
from spectral.analytic.modal import BLOCK
from spectral.analytic.structure import Bounded, Point, TransferPath, UniformStructure
from spectral.arrays import Complexes, Floats

# Under the load the static terms fall as 1/n³, so this many leave 3e-11.
STATIC_TERMS = 2**17
# A term differs from its static value by (k/kₙ)⁴. Beyond this ratio that sums to under 1e-10.
DYNAMIC_REACH = 40


@dataclass(frozen=True)
class _SineSeries:
    """A sine series across a simply supported `width`, each term exact along the `length`."""

    width: float
    length: float
    x: Point
    at: Point

    def _along(self, square: Complexes) -> Complexes:
        if self.length < inf:
            return taut_string(square, self.x[0], self.at[0], self.length)
        decay = np.sqrt(square)
        return np.asarray(np.exp(-decay * abs(self.x[0] - self.at[0])) / (2 * decay))

    def terms(self, k2: Complexes, count: int) -> Complexes:
        """D times the terms, shape (frequency, count), for free wavenumbers √`k2`."""
        n = np.arange(1.0, count + 1)
        across = sin_pi(n * (self.x[1] / self.width)) * sin_pi(n * (self.at[1] / self.width))
        square = (n * pi / self.width) ** 2
        along = divided_difference(self._along, square, k2[:, None], square)
        return 2 / self.width * across * along

    def total(self, k2: Complexes) -> Complexes:
        """D times the receptance. The terms far above cut-on take their static values."""
        half_waves = np.maximum(np.sqrt(abs(k2)) * self.width / pi, 1)
        counts = 2 ** np.ceil(np.log2(DYNAMIC_REACH * half_waves)).astype(int)
        values = np.empty_like(k2)
        for count in np.unique(counts):
            (chosen,) = np.nonzero(counts == count)
            tail = _static_terms(self)[count:].sum()
            for rows in np.array_split(chosen, ceil(chosen.size / max(1, BLOCK // count))):
                values[rows] = self.terms(k2[rows], count).sum(axis=1) + tail
        return values


@lru_cache(maxsize=4)
def _static_terms(series: _SineSeries) -> Floats:
    return np.asarray(series.terms(np.zeros(1, dtype=complex), STATIC_TERMS)[0].real)


def _floats(place: Point) -> Point:
    return float(place[0]), float(place[1])


@dataclass(frozen=True)
class EndlessPlate(UniformStructure[Point]):
    """A plate of rigidity `D` (N·m) and `mass` (kg/m²) with no edges. Places are (x, y)."""

    D: float
    mass: float

    def __post_init__(self) -> None:
        require_positive(D=self.D, mass=self.mass)

    def _require_inside(self, place: Point) -> None:
        require_within(-inf, inf, x=place[0], y=place[1])

    def _transfer(self, omega: Complexes, path: TransferPath[Point]) -> Complexes:
        from scipy.special import kv

        k2 = omega * sqrt(self.mass / self.D)
        kr = np.sqrt(k2) * dist(path.x, path.at)
        waves = kv(0, 1j * kr) - kv(0, kr) if dist(path.x, path.at) else -0.5j * pi
        return np.asarray(waves / (4 * pi * self.D * k2))

    def impulse_response(self, time: ArrayLike, distance: float) -> Floats:
        """The undamped deflection (m) at `time` (s), a `distance` (m) from an impulse of 1 N·s."""
        from scipy.special import sici

        require_among((0,), loss_factor=self.loss_factor)
        times = np.asarray(time, dtype=float)
        spread = 4 * sqrt(self.D / self.mass) * np.where(times > 0, times, 1.0)
        shape = 1 - 2 / pi * sici(distance**2 / spread)[0]
        return np.where(times > 0, shape / (8 * sqrt(self.D * self.mass)), 0.0)


@dataclass(frozen=True)
class SimplySupportedStrip(UniformStructure[Point]):
    """A plate of rigidity `D` (N·m) and `mass` (kg/m²), endless along x.

    It is simply supported at y = 0 and y = `width` (m). Places are (x, y).
    """

    D: float
    mass: float
    width: float

    def __post_init__(self) -> None:
        require_positive(D=self.D, mass=self.mass, width=self.width)

    def _require_inside(self, place: Point) -> None:
        require_within(-inf, inf, x=place[0])
        require_within(0, self.width, y=place[1])

    @property
    def _has_static_response(self) -> bool:
        return True

    def _work(self, omega: float) -> float:
        half_waves = sqrt(omega * sqrt(self.mass / self.D)) * self.width / pi
        return super()._work(omega) + DYNAMIC_REACH * half_waves

    def cut_on_frequencies(self, count: int) -> Floats:
        """The frequencies (Hz) above which the first `count` guided waves travel."""
        squares: Floats = (np.arange(1.0, count + 1) / self.width) ** 2
        return pi / 2 * squares * sqrt(self.D / self.mass)

    def _transfer(self, omega: Complexes, path: TransferPath[Point]) -> Complexes:
        series = _SineSeries(self.width, inf, _floats(path.x), _floats(path.at))
        return series.total(omega * sqrt(self.mass / self.D)) / self.D


@dataclass(frozen=True)
class SimplySupportedPlate(Bounded[Point]):
    """A rectangle of rigidity `D` (N·m) and `mass` (kg/m²), simply supported all round.

    Its `length` (m) lies along x and its `width` (m) along y. Places are (x, y).
    """

    D: float
    mass: float
    length: float
    width: float

    def __post_init__(self) -> None:
        require_positive(D=self.D, mass=self.mass, length=self.length, width=self.width)

    def _require_inside(self, place: Point) -> None:
        require_within(0, self.length, x=place[0])
        require_within(0, self.width, y=place[1])

    def half_waves(self, count: int) -> tuple[Floats, Floats]:
        """The numbers of half-waves along x and along y in each of the lowest `count` modes."""
        # Mode (m, n) lies above m·n − 1 others, so only m·n ≤ count can be among the lowest.
        rows = count // np.arange(1, count + 1)
        m = np.repeat(np.arange(1.0, count + 1), rows)
        n = np.arange(1.0, m.size + 1) - np.repeat(np.cumsum(rows) - rows, rows)
        lowest = np.argsort((m / self.length) ** 2 + (n / self.width) ** 2, kind="stable")[:count]
        return m[lowest], n[lowest]

    def _frequencies(self, count: int) -> Floats:
        m, n = self.half_waves(count)
        squares: Floats = (m / self.length) ** 2 + (n / self.width) ** 2
        return pi**2 * squares * sqrt(self.D / self.mass)

    def _modes(self, count: int, x: Point, quantity: str) -> Floats:
        m, n = self.half_waves(count)
        size = 2 / sqrt(self.mass * self.length * self.width)
        return size * sin_pi(m * (x[0] / self.length)) * sin_pi(n * (x[1] / self.width))

    def _transfer(self, omega: Complexes, path: TransferPath[Point]) -> Complexes:
        """Navier's double series, with the sum along the longer side in closed form."""
        x, at = _floats(path.x), _floats(path.at)
        series = _SineSeries(self.width, self.length, x, at)
        if self.width > self.length:
            series = _SineSeries(self.length, self.width, x[::-1], at[::-1])
        return series.total(omega * sqrt(self.mass / self.D)) / self.D
