"""What every closed form offers: a receptance, a time response and, if bounded, its modes."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from math import inf
from typing import ClassVar, Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from spectral.analytic.checks import require_among, require_positive, require_within
from spectral.analytic.fourier import ClosedFormTransfer, fourier_integral
from spectral.analytic.modal import modal_series
from spectral.analytic.pulse import History, Pulse, require_finite_with_loss
from spectral.arrays import Complexes, Floats
from spectral.errors import InputError

Point = tuple[float, float]
Place = TypeVar("Place", float, Point)


@dataclass(frozen=True)
class TransferPath(Generic[Place]):
    """A `quantity` read at `x`, under a unit `load` that acts `at` another place."""

    x: Place
    at: Place
    quantity: str
    load: str

    @property
    def reads_force(self) -> bool:
        """Whether the reading is a section force, which includes the damping stress."""
        return self.quantity in ("force", "moment")


def side_of_load(path: TransferPath[float], length: float) -> int:
    """+1 beyond the load and −1 before it. Under it, beyond, unless the member ends there."""
    return 1 if path.x > path.at or path.x == path.at < length else -1


@dataclass(frozen=True)
class UniformStructure(ABC, Generic[Place]):
    """A uniform structure. Its `loss_factor` η multiplies every stiffness by 1 + iη·sgn(ω)."""

    loss_factor: float = field(default=0.0, kw_only=True)
    quantities: ClassVar[tuple[str, ...]] = ("displacement",)
    loads: ClassVar[tuple[str, ...]] = ("force",)

    @abstractmethod
    def _transfer(self, omega: Complexes, path: TransferPath[Place]) -> Complexes:
        """The undamped receptance at `omega` (rad/s, shape (n,)), on or below the real axis."""

    @abstractmethod
    def _require_inside(self, place: Place) -> None:
        """Refuse a place that is off the structure."""

    @property
    def _has_static_response(self) -> bool:
        """Whether a static load has an answer."""
        return False

    def _path(self, x: Place, at: Place, quantity: str, load: str) -> TransferPath[Place]:
        require_within(0, inf, loss_factor=self.loss_factor)
        require_among(self.quantities, quantity=quantity)
        require_among(self.loads, load=load)
        self._require_inside(x)
        self._require_inside(at)
        return TransferPath(x, at, quantity, load)

    def _damped(self, omega: Complexes, path: TransferPath[Place]) -> Complexes:
        factor = np.where(omega == 0, 1.0, 1 + 1j * self.loss_factor)
        values = self._transfer(omega / np.sqrt(factor), path)
        return values if path.reads_force else values / factor

    def receptance(
        self,
        frequency: ArrayLike,
        x: Place,
        at: Place,
        quantity: str = "displacement",
        load: str = "force",
    ) -> Complexes:
        """The `quantity` at `x` under a unit harmonic `load` that acts `at` a place (m).

        The result has the shape of `frequency` (Hz). It is NaN at 0 Hz if nothing holds the
        structure. Time enters as exp(+iωt).
        """
        path = self._path(x, at, quantity, load)
        hertz = np.asarray(frequency, dtype=float)
        require_within(0, inf, frequency=hertz.min(initial=0))
        values = np.full(hertz.shape, np.nan, dtype=complex)
        regular = (hertz > 0) | self._has_static_response
        with np.errstate(divide="ignore", invalid="ignore"):
            values[regular] = self._damped((2 * np.pi * hertz[regular]).astype(complex), path)
        return values

    def response(
        self,
        time: ArrayLike,
        pulse: Pulse,
        x: Place,
        at: Place,
        quantity: str = "displacement",
        load: str = "force",
        *,
        derivative: int = 0,
        tolerance: float = 1e-6,
    ) -> History:
        """The `quantity` at `x` at each `time` (s), under a `pulse` that acts `at` a place (m).

        `derivative` 1 and 2 give its rate and acceleration. A series or an integral is carried
        until it holds to `tolerance` of the peak, or to a limit: `error` tells which.
        """
        path = self._path(x, at, quantity, load)
        require_among((0, 1, 2), derivative=derivative)
        require_positive(tolerance=tolerance)
        self._require_history(pulse)
        times = np.asarray(time, dtype=float)
        if not (times.size and np.isfinite(times).all()):
            raise InputError("time must hold one or more finite values.")
        values, error = self._history(times.ravel(), pulse, path, derivative, tolerance)
        return History(values.reshape(times.shape), error)

    @property
    def _takes_loss_in_time(self) -> bool:
        return self._has_static_response

    def _require_history(self, pulse: Pulse) -> None:
        """Refuse a time response that does not exist."""
        require_finite_with_loss(pulse, self.loss_factor)
        if self.loss_factor > 0 and not self._takes_loss_in_time:
            raise InputError(
                "An endless structure has no closed-form time response with a loss factor."
            )

    def _history(
        self,
        time: Floats,
        pulse: Pulse,
        path: TransferPath[Place],
        derivative: int,
        tolerance: float,
    ) -> History:
        transfer = ClosedFormTransfer(
            lambda s: self._damped(-1j * s, path), self.loss_factor > 0, self._work
        )
        return fourier_integral(time, pulse, transfer, derivative, tolerance)

    def _work(self, omega: float) -> float:
        """What a value at `omega` (rad/s) adds to the cost of a history, in terms of a series."""
        return 300.0


@dataclass(frozen=True)
class Bounded(UniformStructure[Place]):
    """A structure with normal modes, whose time response is their sum."""

    @abstractmethod
    def _modes(self, count: int, x: Place, quantity: str) -> Floats:
        """A quantity at `x` in each of the lowest mass-normalised modes, shape (count,)."""

    @abstractmethod
    def _frequencies(self, count: int) -> Floats:
        """The lowest natural frequencies in rad/s."""

    def frequencies(self, count: int) -> Floats:
        """The lowest `count` undamped natural frequencies in Hz, rigid-body modes as 0."""
        require_positive(count=count)
        return self._frequencies(count) / (2 * np.pi)

    def shapes(self, count: int, places: ArrayLike, quantity: str = "displacement") -> Floats:
        """A `quantity` in the lowest mass-normalised modes, shape (count, place)."""
        require_positive(count=count)
        require_among(self.quantities, quantity=quantity)
        columns = []
        for place in np.atleast_1d(np.asarray(places, dtype=float)):
            self._require_inside(place)
            columns.append(self._modes(count, place, quantity))
        return np.stack(columns, axis=1)

    @property
    def _has_static_response(self) -> bool:
        return bool(self._frequencies(1)[0] > 0)

    @property
    def _takes_loss_in_time(self) -> bool:
        return True

    def _history(
        self,
        time: Floats,
        pulse: Pulse,
        path: TransferPath[Place],
        derivative: int,
        tolerance: float,
    ) -> History:
        driven = "rotation" if path.load == "moment" else "displacement"
        factor = 1 + 1j * self.loss_factor * path.reads_force

        def modes(count: int) -> tuple[Floats, Complexes]:
            at_probe = self._modes(count, path.x, path.quantity)
            weights = at_probe * self._modes(count, path.at, driven)
            return self.frequencies(count), np.asarray(factor * weights, dtype=complex)

        def receptance(frequency: float) -> Complexes:
            return self.receptance(frequency, path.x, path.at, path.quantity, path.load)

        return modal_series(time, pulse, modes, receptance, self.loss_factor, derivative, tolerance)
