"""Two independent solutions of thick, orthotropic and laminated plates.

Both are written on w and the normal's slopes ψ and θ, and share no code with the product.
"""

from itertools import pairwise

import numpy as np
from numpy.polynomial import legendre
from scipy.linalg import eigh

_HELD = {"simply-supported": (0, 1), "clamped": (0, 1, 2), "guided": (2,), "free": ()}


def moduli(material):
    """Q (3, 3) from the compliances, and Gxz and Gyz."""
    if "E" in material:
        E, nu = material["E"], material["nu"]
        shear = dict.fromkeys(("Gxy", "Gxz", "Gyz"), E / (2 + 2 * nu))
        material = {"Ex": E, "Ey": E, "nu_xy": nu} | shear
    S = np.diag([1 / material[key] for key in ("Ex", "Ey", "Gxy")])
    S[0, 1] = S[1, 0] = -material["nu_xy"] / material["Ex"]
    return np.linalg.inv(S), np.array([material["Gxz"], material["Gyz"]])


def section(material, h, kappa=5 / 6):
    """D, κGh, and the inertias of w, ψ and θ."""
    Q, G = moduli(material)
    rho = material["density"]
    return Q * h**3 / 12, kappa * G * h, rho * np.array([h, h**3 / 12, h**3 / 12])


def navier_matrix(D, S, p, q):
    """The stiffness (..., 3, 3) of w = sin px·sin qy, ψ ∝ cos px·sin qy and θ ∝ sin px·cos qy."""
    p, q = np.broadcast_arrays(p, q)
    o, one = 0 * p, 1 + 0 * p
    B = np.moveaxis(
        [[o, p, o], [o, o, q], [o, -q, -p], [p, -one, o], [q, o, -one]], (0, 1), (-2, -1)
    )
    law = np.zeros((5, 5))
    law[:3, :3], law[3:, 3:] = D, np.diag(S)
    return B.swapaxes(-1, -2) @ law @ B


def navier_modes(D, S, inertia, a, b, most=40):
    """All (ω, half-waves along x) of a simply supported Mindlin rectangle, in order."""
    found = []
    for m in range(most):
        for n in range(most):
            kept = np.array([m * n > 0, n > 0, m > 0])
            K = (
                navier_matrix(D, S, m * np.pi / a, n * np.pi / b)
                / np.outer(inertia, inertia) ** 0.5
            )
            found += [(w**0.5, m) for w in np.linalg.eigvalsh(K[np.ix_(kept, kept)])]
    return np.array(sorted(found))


class Ritz:
    """A Mindlin strip by polynomials of a high `degree` between the `cuts` (m) and the seams."""

    def __init__(self, panels, edges, material, cuts=(), degree=14):
        self.seams = np.cumsum([0, *(b for b, _ in panels)])
        self.cuts = np.unique(np.round([*self.seams, *cuts], 12))
        self.panels, self.material, self.degree = panels, material, degree
        self.each = degree * (len(self.cuts) - 1) + 1
        self.free = np.ones((3, self.each), bool)
        for end, edge in zip((0, -1), edges, strict=True):
            self.free[list(_HELD[edge]), end] = False
        self.free = self.free.ravel()
        # Lobatto's shape functions: the first end's, the bubbles, and the second end's.
        self.shapes = np.zeros((degree + 1, degree + 1))
        self.shapes[:2, 0], self.shapes[:2, -1] = (0.5, -0.5), (0.5, 0.5)
        for j in range(1, degree):
            self.shapes[[j - 1, j + 1], j] = -1, 1
        self.K, self.M = np.zeros((3, 3 * self.each, 3 * self.each)), 0
        for y, weights, h in self._points(0, self.seams[-1]):
            D, S, inertia = section(material, h)
            law = np.zeros((5, 5))
            law[:3, :3], law[3:, 3:] = D, np.diag(S)
            N, B = self.rows(y)
            for i in range(2):
                for j in range(2):
                    stress = np.tensordot(law, B[j], 1) * weights[:, None]
                    self.K[i + j] += np.tensordot(B[i], stress, ((0, 1), (0, 1)))
            heavy = N * np.outer(inertia, weights)[..., None]
            self.M = self.M + np.tensordot(N, heavy, ((0, 1), (0, 1)))
        self.K, self.M = self.K[:, self.free][:, :, self.free], self.M[self.free][:, self.free]

    def thickness(self, y):
        return self.panels[max(np.searchsorted(self.seams, y - 1e-12) - 1, 0)][1]

    def _points(self, start, stop):
        x, weights = legendre.leggauss(self.degree + 1)
        for a, b in pairwise(self.cuts):
            if start < (a + b) / 2 < stop:
                yield (a + b + x * (b - a)) / 2, weights * (b - a) / 2, self.thickness((a + b) / 2)

    def rows(self, y):
        """w, ψ and θ (3, y, dof), and the curvatures and shears (power of k, 5, y, dof)."""
        piece = max(np.searchsorted(self.cuts, np.mean(y) - 1e-12) - 1, 0)
        a, b = self.cuts[piece : piece + 2]
        both = np.zeros((2, 3, len(y), 3, self.each))
        for order in range(2):
            series = legendre.legder(self.shapes, order, 2 / (b - a))
            values = legendre.legval((2 * np.array(y) - a - b) / (b - a), series).T
            for field in range(3):
                first = piece * self.degree
                both[order, field, :, field, first : first + self.degree + 1] = values
        (w, psi, theta), (dw, dpsi, dtheta) = both.reshape(2, 3, len(y), -1)
        o = 0 * w
        B = [[o, -dtheta, -dpsi, -psi, dw - theta], [psi, o, -theta, w, o]]
        return np.array([w, psi, theta]), np.array(B)

    def stiffness(self, k):
        return self.K[0] + k * self.K[1] + k * k * self.K[2]

    def frequencies(self, k, only_psi=False):
        """The ω at one k_x."""
        kept = (np.arange(3 * self.each) // self.each == 1)[self.free] | (not only_psi)
        at = np.ix_(kept, kept)
        return abs(eigh(self.stiffness(k)[at], self.M[at], eigvals_only=True)) ** 0.5

    def modes(self, length, most=30):
        each = [self.frequencies(m * np.pi / length, m == 0) for m in range(most)]
        return np.sort(np.concatenate(each))

    def patch_response(self, length, patch, probes, modulus, inertia, terms=150):
        """Lévy's series for a unit pressure, read by `probes` of (x, y, quantity, component)."""
        (x0, y0), (x1, y1) = patch
        load = sum(weights @ self.rows(y)[0][0] for y, weights, _ in self._points(y0, y1))
        total = np.zeros(len(probes), complex)
        rows = [self.rows([y]) for _, y, *_ in probes]
        for k in np.arange(1, terms + 1) * np.pi / length:
            size = 2 * (np.cos(k * x0) - np.cos(k * x1)) / (k * length)
            d = np.linalg.solve(modulus * self.stiffness(k) + inertia * self.M, load[self.free])
            for i, ((x, y, quantity, component), (N, B)) in enumerate(
                zip(probes, rows, strict=True)
            ):
                h, row = self.thickness(y), N[0, 0]
                if component:
                    Q = modulus * moduli(self.material)[0]
                    law = {
                        "moment": Q * h**3 / 12,
                        "stress": Q * h / 2,
                        "strain": np.eye(3) * h / 2,
                    }
                    row = (
                        law[quantity][("xx", "yy", "xy").index(component)]
                        @ (B[0] + k * B[1])[:3, 0]
                    )
                along = np.cos(k * x) if component == "xy" else np.sin(k * x)
                total[i] += size * along * row[self.free] @ d
        return total
