"""A simply supported board that carries masses and springs, by Navier's modes.

The modes that are left out act through their static flexibility, which is a single sine series.
"""

import numpy as np
from scipy.linalg import eigh

A, B, H, E, NU, RHO = 0.2, 0.15, 1.6e-3, 2.2e10, 0.15, 1900.0
D, MASS = E * H**3 / (12 * (1 - NU**2)), RHO * H


def _static(p, q, length):
    """The deflection at p under a unit force at q, with Richardson's estimate of the tail."""
    k = np.arange(1, 8001) * np.pi / length

    def endless(d):
        return (1 + k * abs(d)) * np.exp(-k * abs(d)) / (4 * D * k**3)

    images = 2 * B * np.arange(-8, 9)
    across = sum(endless(p[1] - q[1] + i) - endless(p[1] + q[1] + i) for i in images)
    sums = np.cumsum(2 / length * np.sin(k * p[0]) * np.sin(k * q[0]) * across)
    return sums[-1] + (sums[-1] - sums[3999]) / 3 * (tuple(p) == tuple(q))


class Navier:
    """Unknowns: the modes, a massless static shape for each of the `points`, and `extra` ones."""

    def __init__(self, points, extra=0, length=A, modes=400):
        m, n = np.mgrid[1:60, 1:60].reshape(2, -1)
        order = np.argsort((m / length) ** 2 + (n / B) ** 2)[:modes]
        self.m, self.n, self.length, self.points = m[order], n[order], length, list(points)
        self.squares = D / MASS * np.pi**4 * ((self.m / length) ** 2 + (self.n / B) ** 2) ** 2
        self.size = modes + len(points) + extra
        rest = np.array([self._rest(p) for p in points]).reshape(len(points), len(points))
        self._factor = np.linalg.inv(np.linalg.cholesky(rest))
        self.K = np.diag(np.r_[self.squares, np.ones(len(points)), np.zeros(extra)]) + 0j
        self.M = np.diag(1.0 * (np.arange(self.size) < modes))
        self.C = np.zeros_like(self.M)
        odd = (self.m % 2) * (self.n % 2)
        moved = odd * 8 * np.sqrt(MASS * length * B) / (np.pi**2 * self.m * self.n)
        #: The mass product of each unknown with a unit translation.
        self.moved = np.r_[moved, np.zeros(self.size - modes)]

    def _modes(self, p):
        sines = np.sin(self.m * np.pi * p[0] / self.length) * np.sin(self.n * np.pi * p[1] / B)
        return 2 * sines / np.sqrt(MASS * self.length * B)

    def _rest(self, p):
        modal = self._modes(p) / self.squares
        return [_static(p, q, self.length) - modal @ self._modes(q) for q in self.points]

    def at(self, place):
        """The weights that read a point of the plate, or the extra unknown of that number."""
        if isinstance(place, int):
            return 1.0 * (np.arange(self.size) == len(self.m) + len(self.points) + place)
        own = np.r_[self._modes(place), self._factor @ self._rest(place)]
        return np.pad(own, (0, self.size - len(own)))

    def add_mass(self, place, mass):
        row = self.at(place)
        self.M += mass * np.outer(row, row)
        self.moved += mass * row

    def add_spring(self, place, stiffness, other=None, damping=0.0):
        row = self.at(place) - (0 if other is None else self.at(other))
        self.K += stiffness * np.outer(row, row)
        self.C += damping * np.outer(row, row)

    def modes(self, count):
        """Frequencies in Hz, and vectors (unknown, mode) of unit mass."""
        inverse, vectors = eigh(
            self.M, self.K.real, subset_by_index=[self.size - count, self.size - 1]
        )
        return inverse[::-1] ** -0.5 / (2 * np.pi), (vectors / np.sqrt(inverse))[:, ::-1]

    def solve(self, hertz, load):
        s = 2j * np.pi * hertz
        return np.linalg.solve(self.K + s * self.C + s * s * self.M, load)
