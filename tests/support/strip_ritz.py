"""An independent response of a thin plate, which reads only the values of a case's keys.

It is a Ritz solution with polynomials across the width. Along x it is exact: a sum over the guided
waves, which are the eigenvectors of the Ritz matrices.
"""

from functools import cache
from itertools import pairwise

import numpy as np
from numpy.polynomial import Legendre, Polynomial, legendre
from scipy import linalg


@cache
def _shapes(degree):
    """Hermite cubics at the ends of [-1, 1], and between them shapes of orthonormal curvature.

    Each row holds one shape's Legendre coefficients.
    """
    start = [Polynomial([2, -3, 0, 1]) / 4, Polynomial([1, -1, -1, 1]) / 4]
    end = [Polynomial([2, 3, 0, -1]) / 4, Polynomial([-1, -1, 1, 1]) / 4]
    inner = [Legendre.basis(n).integ(2, lbnd=-1) * np.sqrt(n + 0.5) for n in range(2, degree - 1)]
    series = [shape.convert(kind=Legendre).coef for shape in start + inner + end]
    return np.array([np.pad(terms, (0, degree + 1 - len(terms))) for terms in series])


class Ritz:
    """The response of a case with no anechoic edge, for probes beyond its loads along x."""

    def __init__(self, case, degree=14, pieces=2, cuts=()):
        self.case, self.shapes = case, _shapes(degree)
        self.seams = np.cumsum([0] + [panel.width for panel in case.plate.panels])
        between = [np.linspace(a, b, pieces + 1)[:-1] for a, b in pairwise(self.seams)]
        self.cuts = np.union1d(np.concatenate(between), [*cuts, self.seams[-1]])
        size = (len(self.shapes) - 2) * (len(self.cuts) - 1) + 2
        self.free = np.ones(size, dtype=bool)
        held = {"simply-supported": [0], "clamped": [0, 1], "guided": [1], "free": []}
        for first, edge in zip((0, size - 2), case.plate.edges, strict=True):
            self.free[first + np.array(held[edge], dtype=int)] = False

    def rows(self, y, order=0):
        """The shapes' derivatives (place, shape) at places `y` in one piece."""
        y, count = np.atleast_1d(y), len(self.shapes)
        piece = np.searchsorted(self.cuts[1:-1], y.mean() - 1e-12)
        half = (self.cuts[piece + 1] - self.cuts[piece]) / 2
        series = legendre.legder(self.shapes.T, order)
        local = legendre.legval((y - self.cuts[piece]) / half - 1, series)
        local[[1, -1]] *= half
        rows = np.zeros((len(y), len(self.free)))
        rows[:, piece * (count - 2) :][:, :count] = local.T / half**order
        return rows[:, self.free]

    def _gauss(self, start, stop):
        x, w = legendre.leggauss(len(self.shapes) + 1)
        for a, b in pairwise(np.unique(self.cuts.clip(start, stop))):
            yield (a + b) / 2 + (b - a) / 2 * x, (b - a) / 2 * w

    def _panel(self, y, s):
        """D and the inertia with their damping, ν and the thickness."""
        panel = self.case.plate.panels[np.searchsorted(self.seams[1:-1], y - 1e-12)]
        m, h = self.case.materials[panel.material], panel.thickness
        alpha, beta = (m.rayleigh.alpha, m.rayleigh.beta) if m.rayleigh else (0, 0)
        modulus = m.E * (1 + 1j * m.loss_factor * (s != 0)) * (1 + beta * s)
        return modulus * h**3 / (12 * (1 - m.nu**2)), m.density * h * s * (s + alpha), m.nu, h

    def _matrices(self, s):
        """The dynamic stiffness at k_x = k is K0 + K2·k² + K4·k⁴."""
        K0 = K2 = K4 = 0
        for y, weights in self._gauss(0, self.seams[-1]):
            rigidity, inertia, nu, _ = self._panel(y.mean(), s)
            w, slope, curve = (self.rows(y, n) * np.sqrt(weights)[:, None] for n in range(3))
            K0 += rigidity * curve.T @ curve + inertia * w.T @ w
            K2 += rigidity * (2 * (1 - nu) * slope.T @ slope - nu * (w.T @ curve + curve.T @ w))
            K4 += rigidity * w.T @ w
        return K0, K2, K4

    def _waves(self, s):
        """Decay rates λ, and the terms of the Green's function Σ left·right·exp(−λx)/2λ."""
        K0, K2, K4 = self._matrices(s)
        n = len(K0)
        # Inverted, so that the long waves, which matter, are the accurate ones.
        pushed = linalg.solve(K0, np.hstack([K2, K4, np.eye(n)]))
        inverse, vectors = linalg.eig(np.vstack([pushed[:, : 2 * n], -np.eye(n, 2 * n)]))
        rates = np.sqrt(1 / inverse)
        rates = np.where(rates.imag < -1e6 * rates.real, -rates, rates)
        right = linalg.solve(vectors, np.vstack([pushed[:, 2 * n :], np.zeros((n, n))]))
        return rates, vectors[:n] / inverse, right

    def _along(self, rates, x, start, stop):
        """The mean of each wave over a source that lies behind x, and its slope."""
        sources, length = [(x - stop, 1, 1)], self.case.plate.length
        if length:
            far = 2 * length - x
            sources += [(x + start, -1, 1), (far - stop, -1, -1), (far + start, 1, -1)]
        spread = rates * (stop - start)
        scale = (-np.expm1(-spread) / spread if stop > start else 1) / (2 * rates)
        scale /= -np.expm1(-2 * rates * length) if length else 1
        waves = [(sign * np.exp(-rates * d) * scale, side) for d, sign, side in sources]
        return sum(wave for wave, _ in waves), sum(-rates * side * wave for wave, side in waves)

    def __call__(self, s):
        """Every probe's reading at one s."""
        rates, left, right = self._waves(s)
        readings = np.zeros(len(self.case.probes), dtype=complex)
        for load in self.case.loads:
            corners = np.sort(load.line or load.patch or (load.point, load.point), axis=0)
            (x0, y0), (x1, y1) = corners
            force = sum(w @ self.rows(y) for y, w in self._gauss(y0, y1)) if y1 > y0 else None
            force = self.rows(y0)[0] if force is None else force
            size = (load.pressure or load.per_length or load.amplitude) * (x1 - x0 or 1)
            for index, probe in enumerate(self.case.probes):
                x, y = probe.point
                assert x > x1
                w, slope, curve = (self.rows(y, n)[0] @ left * (right @ force) for n in range(3))
                wave, tilt = self._along(rates, x, x0, x1)
                state = (w @ wave, w @ (rates**2 * wave), curve @ wave, slope @ tilt)
                readings[index] += size * self._read(probe, s, *state)
        return readings

    def _read(self, probe, s, w, xx, yy, xy):
        if probe.component is None:
            return w * s ** {"velocity": 1, "acceleration": 2}.get(probe.quantity, 0)
        rigidity, _, nu, h = self._panel(probe.point[1], s)
        if probe.quantity == "strain":
            return -h / 2 * {"xx": xx, "yy": yy, "xy": 2 * xy}[probe.component]
        bent = {"xx": xx + nu * yy, "yy": yy + nu * xx, "xy": (1 - nu) * xy}[probe.component]
        return -rigidity * bent * (6 / h**2 if probe.quantity == "stress" else 1)

    def response(self):
        """(probe, frequency) at the frequencies of the case."""
        frequencies = self.case.analyses["it"].frequencies
        return np.array([self(2j * np.pi * frequency) for frequency in frequencies]).T


class Levy(Ritz):
    """All the modes of a plate with a `length` and one material: sines along x, times those shapes.

    Each mode has a unit stiffness, so its `masses` are 1/ω².
    """

    def __init__(self, case, half_waves, cuts=(), degree=14):
        super().__init__(case, degree, 1, cuts)
        (self.material,) = case.materials.values()
        self.k = np.arange(1, half_waves + 1) * np.pi / case.plate.length
        K0, K2, K4 = (matrix.real for matrix in self._matrices(0))
        M, self._uniform = 0, 0
        for y, weights in self._gauss(0, self.seams[-1]):
            heavy = weights * self._panel(y.mean(), 1)[1]
            M += self.rows(y).T * heavy @ self.rows(y)
            self._uniform += heavy @ self.rows(y)
        found = [linalg.eigh(M, K0 + K2 * k**2 + K4 * k**4) for k in self.k]
        self.masses = np.concatenate([values for values, _ in found])
        self._vectors = np.array([vectors for _, vectors in found]) * np.sqrt(2 / case.plate.length)

    def _modal(self, along, across):
        return (along[:, None] * (across @ self._vectors)).ravel()

    def _over(self, x0, x1):
        return (np.cos(self.k * x0) - np.cos(self.k * x1)) / self.k

    def at(self, point, order=(0, 0)):
        """Each mode's deflection, or its derivative of an even `order` in x and any in y."""
        along = np.sin(self.k * point[0]) * (-(self.k**2)) ** (order[0] // 2)
        return self._modal(along, self.rows(point[1], order[1])[0])

    def over(self, patch):
        """Each mode's force under a unit pressure."""
        (x0, y0), (x1, y1) = patch
        return self._modal(
            self._over(x0, x1), sum(w @ self.rows(y) for y, w in self._gauss(y0, y1))
        )

    def weight(self):
        """Each mode's force under a unit gravity."""
        return self._modal(self._over(0, self.case.plate.length), self._uniform)

    def frequencies(self, count):
        """The lowest, in Hz."""
        return np.sort(self.masses)[::-1][:count] ** -0.5 / (2 * np.pi)

    def summed(self, products, s, damped=True):
        """The sum (..., s) of each mode's receptance times its `products` (..., mode).

        Modes far above every s take only two terms of their series in s².
        """
        modulus = 1 + 1j * self.material.loss_factor * (s != 0) * damped
        inertia, near = s * s / modulus, self.masses * abs(s).max() ** 2 > 1e-3
        far = products[..., ~near]
        total = far.sum(axis=-1)[..., None] - (far @ self.masses[~near])[..., None] * inertia
        for some in np.array_split(np.flatnonzero(near), 1 + near.sum() // 50):
            total += products[..., some] @ (1 / (1 + np.outer(self.masses[some], inertia)))
        return total / modulus
