"""A uniform rod or shaft: its waves, their echoes and its modes."""

from dataclasses import dataclass
from math import sqrt
from typing import ClassVar

import numpy as np

from spectral.analytic.checks import require_among, require_positive, require_within
from spectral.analytic.functions import sin_pi
from spectral.analytic.modal import BLOCK
from spectral.analytic.pulse import History, Pulse
from spectral.analytic.structure import Bounded, TransferPath, side_of_load
from spectral.arrays import Complexes, Floats
from spectral.errors import InputError

# The displacement that each kind of end sends back, for a unit wave that arrives.
REFLECTION = {"clamped": -1.0, "free": 1.0, "anechoic": 0.0}
MOST_ECHOES = 10**6


@dataclass(frozen=True)
class Rod(Bounded[float]):
    """A rod of stiffness `EA` (N), `mass` (kg/m) and `length` (m); for a shaft, GJ and ρ(Iy + Iz).

    Each of the `ends` is "clamped", "free" or "anechoic". Its "force" is positive in tension.

    >>> rod = sp.analytic.Rod(EA=2e7, mass=0.8, length=1, ends=("clamped", "free"))
    >>> rod.frequencies(2).round().tolist()
    [1250.0, 3750.0]
    """

    EA: float
    mass: float
    length: float
    ends: tuple[str, str] = ("clamped", "free")
    quantities: ClassVar[tuple[str, ...]] = ("displacement", "force")

    def __post_init__(self) -> None:
        require_positive(EA=self.EA, mass=self.mass, length=self.length)
        for end in self.ends:
            require_among(REFLECTION, ends=end)

    @property
    def speed(self) -> float:
        """The speed of its waves, in m/s."""
        return sqrt(self.EA / self.mass)

    def _require_inside(self, place: float) -> None:
        require_within(0, self.length, place=place)

    @property
    def _has_static_response(self) -> bool:
        return "clamped" in self.ends

    @property
    def _takes_loss_in_time(self) -> bool:
        return "anechoic" not in self.ends

    def _half_waves(self, count: int) -> Floats:
        if "anechoic" in self.ends:
            raise InputError("A rod with an anechoic end has no modes.")
        return np.arange(count, dtype=float) + self.ends.count("clamped") / 2

    def _frequencies(self, count: int) -> Floats:
        return self._half_waves(count) * np.pi * self.speed / self.length

    def _modes(self, count: int, x: float, quantity: str) -> Floats:
        waves = self._half_waves(count)
        phase = waves * (x / self.length) + (self.ends[0] == "free") / 2
        size = np.sqrt(np.where(waves == 0, 1, 2) / (self.mass * self.length))
        if quantity == "force":
            return np.asarray(size * self.EA * np.pi * waves / self.length * sin_pi(phase + 0.5))
        return np.asarray(size * sin_pi(phase))

    def _reflections(self, path: TransferPath[float]) -> tuple[float, list[tuple[float, float]]]:
        """The direct wave's sign, and for each end its reflection and the detour (m) to it."""
        side = side_of_load(path, self.length)
        factors = [REFLECTION[end] for end in self.ends]
        detours = 2 * min(path.x, path.at), 2 * (self.length - max(path.x, path.at))
        if path.reads_force:
            # An echo from the end behind the probe passes it the other way.
            factors[side > 0] *= -1
        return -side if path.reads_force else 1, list(zip(factors, detours, strict=True))

    @property
    def _round_trip(self) -> float:
        return REFLECTION[self.ends[0]] * REFLECTION[self.ends[1]]

    def _transfer(self, omega: Complexes, path: TransferPath[float]) -> Complexes:
        # The static answer is the limit, which a vanishing wavenumber reaches to rounding.
        decay = np.where(omega == 0, 1e-30 / self.length, 1j * omega / self.speed)

        def with_echo(factor: float, detour: float) -> Complexes:
            return np.asarray(1 + factor + factor * np.expm1(-decay * detour))

        sign, (left, right) = self._reflections(path)
        waves = np.exp(-decay * abs(path.x - path.at)) * with_echo(*left) * with_echo(*right)
        waves *= sign / (2 * with_echo(-self._round_trip, 2 * self.length))
        return np.asarray(waves if path.reads_force else waves / (decay * self.EA))

    def _history(
        self,
        time: Floats,
        pulse: Pulse,
        path: TransferPath[float],
        derivative: int,
        tolerance: float,
    ) -> History:
        """Undamped, this is d'Alembert's solution: the direct wave and every echo so far."""
        trips = int(max(time.max(), 0) * self.speed / (2 * self.length)) if self._round_trip else 0
        if self.loss_factor > 0 or trips > MOST_ECHOES:
            return super()._history(time, pulse, path, derivative, tolerance)
        sign, ((left, to_left), (right, to_right)) = self._reflections(path)
        trip = np.arange(trips + 1)
        sizes = np.outer(self._round_trip**trip, [1, left, right, left * right]).ravel()
        detours = np.add.outer(2 * self.length * trip, [0, to_left, to_right, to_left + to_right])
        delays = (abs(path.x - path.at) + detours.ravel()) / self.speed
        order = derivative if path.reads_force else derivative - 1
        values = np.zeros(time.shape)
        rows = max(1, BLOCK // time.size)
        for row in range(0, sizes.size, rows):
            values += sizes[row : row + rows] @ pulse(time - delays[row : row + rows, None], order)
        impedance = 1.0 if path.reads_force else self.mass * self.speed
        return History(sign * values / (2 * impedance), 0.0)
