"""Euler–Bernoulli beams: on any pair of classical supports, and endless."""

from dataclasses import dataclass
from functools import lru_cache
from math import factorial, inf, sqrt
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from spectral.analytic.checks import require_among, require_positive, require_within
from spectral.analytic.structure import Bounded, TransferPath, UniformStructure, side_of_load
from spectral.arrays import Complexes, Floats

# Which derivative of the deflection each quantity is, and which vanish at each kind of end.
ORDER = {"displacement": 0, "rotation": 1, "moment": 2, "force": 3}
VANISHING = {"clamped": (0, 1), "pinned": (0, 2), "guided": (1, 3), "free": (2, 3)}
# In mode n, counted from 0 with the rigid ones, kL/π tends to n plus a phase from each end.
PHASE = {"clamped": 0.75, "pinned": 0.5, "guided": 0.0, "free": -0.25}


def _rigidity_factor(quantity: str, rigidity: float) -> float:
    """What turns a derivative of the deflection into the quantity: M = EI·v″ and V = −EI·v‴."""
    return {"moment": rigidity, "force": -rigidity}.get(quantity, 1.0)


def _endless(k: Complexes, distance: float, side: int, order: int) -> Complexes:
    """A derivative with respect to kx of EI·k³ times an endless beam's receptance."""
    travelling = 1j * (-1j * side) ** order * np.exp(-1j * k * distance)
    return np.asarray(-(travelling + (-side) ** order * np.exp(-k * distance)) / 4)


def _waves(k: Complexes, x: float, order: int) -> Complexes:
    """A derivative with respect to kx of the waves that leave each end of a unit length."""
    rates = np.array([-1j, -1, 1j, 1])
    return np.asarray(rates**order * np.exp(k[:, None] * rates * np.array([x, x, x - 1, x - 1])))


def _krylov(k: Complexes, x: float, order: int) -> Complexes:
    """A derivative of the four solutions that start as xʲ/j!, by series for |kx| ≤ 1."""
    columns = [
        sum(
            k ** (4 * n) * x**power / factorial(power)
            for n in range(7)
            if (power := 4 * n + j - order) >= 0
        )
        for j in range(4)
    ]
    return np.stack(columns, axis=-1)


def _real_waves(k: Floats, x: float, order: int) -> Floats:
    """`_waves` for a real k, as a cosine, a sine and the two near fields."""
    waves = _waves(k.astype(complex), x, order)
    return np.stack([waves[:, 0].real, waves[:, 0].imag, *waves[:, 1::2].real.T], axis=-1)


def _conditions(ends: tuple[str, str]) -> list[tuple[float, int]]:
    """The place, along a unit length, and the order of each derivative that vanishes."""
    return [(x, order) for x, end in zip((0.0, 1.0), ends, strict=True) for order in VANISHING[end]]


def _rigid_modes(ends: tuple[str, str]) -> list[tuple[float, float]]:
    """The rigid-body modes a + bx of a unit length and mass, as (a, b)."""
    held = [VANISHING[end] for end in ends]
    pins = [x for x in (0, 1) if 0 in held[x]]
    modes = [] if pins else [(1.0, 0.0)]
    if len(pins) < 2 and not any(1 in orders for orders in held):
        pivot, slope = (pins[0], sqrt(3)) if pins else (0.5, sqrt(12))
        modes.append((-pivot * slope, slope))
    return modes


@lru_cache(maxsize=8)
def _elastic_modes(ends: tuple[str, str], count: int) -> tuple[Floats, Floats]:
    """kL of the lowest elastic modes, and their coefficients (count, 4) on `_real_waves`."""

    def conditions(k: Floats) -> Floats:
        return np.stack([_real_waves(k, x, order) for x, order in _conditions(ends)], axis=1)

    first = len(_rigid_modes(ends)) + PHASE[ends[0]] + PHASE[ends[1]]
    k: Floats = np.pi * (np.arange(count, dtype=np.float64) + first)
    # The asymptote is off by about exp(−kL), so only the first dozen need Newton's method.
    low = k[:12]
    for _ in range(8):
        here, above, below = (np.linalg.det(conditions(low + step)) for step in (0, 1e-5, -1e-5))
        low -= here * 2e-5 / (above - below)
    coefficients = np.linalg.svd(conditions(k))[2][:, -1]
    v, slope, bend, shear = (np.sum(_real_waves(k, 0.0, n) * coefficients, 1) for n in range(4))
    # Rayleigh's identity gives the mean square of a mode from its values at one end.
    mean_square = (v**2 - 2 * slope * shear + bend**2) / 4
    leading = (v, slope, bend)[min({0, 1, 2} - set(VANISHING[ends[0]]))]
    return k, coefficients * (np.sign(leading) / np.sqrt(mean_square))[:, None]


@dataclass(frozen=True)
class EulerBeam(Bounded[float]):
    """A beam of rigidity `EI` (N·m²), `mass` (kg/m) and `length` (m).

    Each of the `ends` is "clamped", "pinned", "guided" or "free". Its "rotation" is v′, its
    "moment" EI·v″ and its shear "force" −EI·v‴.

    >>> beam = sp.analytic.EulerBeam(EI=700, mass=3.14, length=1, ends=("clamped", "free"))
    >>> beam.frequencies(2).round(2).tolist()
    [8.36, 52.36]
    """

    EI: float
    mass: float
    length: float
    ends: tuple[str, str] = ("clamped", "free")
    quantities: ClassVar[tuple[str, ...]] = tuple(ORDER)
    loads: ClassVar[tuple[str, ...]] = ("force", "moment")

    def __post_init__(self) -> None:
        require_positive(EI=self.EI, mass=self.mass, length=self.length)
        for end in self.ends:
            require_among(VANISHING, ends=end)

    def _require_inside(self, place: float) -> None:
        require_within(0, self.length, place=place)

    def _vanishes(self, x: float, order: int) -> bool:
        return (x / self.length, order) in _conditions(self.ends)

    def _frequencies(self, count: int) -> Floats:
        k, _ = _elastic_modes((self.ends[0], self.ends[1]), count)
        elastic = (k / self.length) ** 2 * sqrt(self.EI / self.mass)
        return np.append(np.zeros(len(_rigid_modes(self.ends))), elastic)[:count]

    def _modes(self, count: int, x: float, quantity: str) -> Floats:
        order, place = ORDER[quantity], x / self.length
        if self._vanishes(x, order):
            return np.zeros(count)
        k, coefficients = _elastic_modes((self.ends[0], self.ends[1]), count)
        elastic = k**order * np.sum(_real_waves(k, place, order) * coefficients, axis=1)
        rigid = [(a + b * place, b, 0.0, 0.0)[order] for a, b in _rigid_modes(self.ends)]
        scale = _rigidity_factor(quantity, self.EI) / sqrt(self.mass * self.length)
        return np.asarray(np.append(rigid, elastic)[:count] * scale / self.length**order)

    def _unit_green(self, k: Complexes, path: TransferPath[float], short: bool) -> Complexes:
        """The response of a beam of unit length and rigidity: a free field and its reflections."""
        basis = _krylov if short else _waves
        at, couple = path.at / self.length, int(path.load == "moment")

        def free_field(x: float, side: int, order: int) -> Complexes:
            order += couple
            if short:
                return np.asarray(_krylov(k, abs(x - at), order)[:, 3] * side**order / 2)
            return _endless(k, abs(x - at), side, order)

        conditions = _conditions(self.ends)
        matrix = np.stack([basis(k, x, order) for x, order in conditions], axis=1)
        misfit = np.stack([free_field(x, 1 if x else -1, order) for x, order in conditions], axis=1)
        reflected = np.linalg.solve(matrix, -misfit[..., None])[..., 0]
        x, order = path.x / self.length, ORDER[path.quantity]
        total = free_field(x, side_of_load(path, self.length), order)
        total = total + np.sum(basis(k, x, order) * reflected, axis=1)
        return np.asarray((-1) ** couple * total * (1 if short else k ** (order + couple - 3)))

    def _transfer(self, omega: Complexes, path: TransferPath[float]) -> Complexes:
        order, couple = ORDER[path.quantity], int(path.load == "moment")
        values = np.zeros_like(omega)
        jumps = path.x == path.at and order + couple == 3
        if self._vanishes(path.at, couple) or (self._vanishes(path.x, order) and not jumps):
            return values
        k = self.length * np.sqrt(omega) * (self.mass / self.EI) ** 0.25
        short = abs(k) < 1
        values[short] = self._unit_green(k[short], path, True)
        values[~short] = self._unit_green(k[~short], path, False)
        scale = self.length ** (3 - order - couple) / self.EI
        return values * scale * _rigidity_factor(path.quantity, self.EI)


@dataclass(frozen=True)
class EndlessBeam(UniformStructure[float]):
    """A beam of rigidity `EI` (N·m²) and `mass` (kg/m) that goes on for ever both ways."""

    EI: float
    mass: float
    quantities: ClassVar[tuple[str, ...]] = EulerBeam.quantities
    loads: ClassVar[tuple[str, ...]] = EulerBeam.loads

    def __post_init__(self) -> None:
        require_positive(EI=self.EI, mass=self.mass)

    def _require_inside(self, place: float) -> None:
        require_within(-inf, inf, place=place)

    def _transfer(self, omega: Complexes, path: TransferPath[float]) -> Complexes:
        couple = int(path.load == "moment")
        order = ORDER[path.quantity] + couple
        k = np.sqrt(omega) * (self.mass / self.EI) ** 0.25
        waves = _endless(k, abs(path.x - path.at), side_of_load(path, inf), order)
        scale = (-1) ** couple * _rigidity_factor(path.quantity, self.EI) / self.EI
        return np.asarray(scale * waves * k ** (order - 3))

    def impulse_response(self, time: ArrayLike, distance: float) -> Floats:
        """The undamped deflection (m) at `time` (s), a `distance` (m) from an impulse of 1 N·s."""
        from scipy.special import fresnel

        require_among((0,), loss_factor=self.loss_factor)
        times = np.asarray(time, dtype=float)
        diffusivity = sqrt(self.EI / self.mass)
        spread = np.sqrt(2 * np.pi * diffusivity * np.where(times > 0, times, 1.0))
        u = abs(distance) / spread
        sine, cosine = fresnel(u)
        shape = np.sqrt(2) / np.pi * np.sin(np.pi * (u**2 / 2 + 0.25)) + u * (sine - cosine)
        return np.where(times > 0, spread * shape / (2 * self.mass * diffusivity), 0.0)
