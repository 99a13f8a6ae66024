"""A plain finite-strip model of a cross-section of walls, which shares no code with the product.

Each wall is one strip with polynomials of a high degree across it. Along x the motions are
(cos, sin, sin) of kx between diaphragms, and exp(−ikx) in an endless plate.
"""

import numpy as np
from numpy.polynomial import Legendre, Polynomial
from numpy.polynomial.legendre import leggauss
from numpy.polynomial.polynomial import polyval
from scipy.linalg import eig, eigh

DOFS = ["ux", "uy", "uz", "rx"]
HELD = {"clamped": DOFS, "pinned": DOFS[:3], "simply-supported": DOFS[1:3], "free": []}
SHIFT = 1e6  # of ω², which makes a free section's matrix regular
LINEAR = [Polynomial([0.5, -0.5]), Polynomial([0.5, 0.5])]
CUBIC = [Polynomial(c) / 4 for c in ([2, -3, 0, 1], [1, -1, -1, 1], [2, 3, 0, -1], [-1, -1, 1, 1])]


def plane_stress(material):
    if "Ex" in material:
        ex, ey, nu, g = (material[key] for key in ("Ex", "Ey", "nu_xy", "Gxy"))
    else:
        ex = ey = material["E"]
        nu, g = material["nu"], ex / (2 + 2 * material["nu"])
    return np.linalg.inv([[1 / ex, -nu / ex, 0], [-nu / ex, 1 / ey, 0], [0, 0, 1 / g]])


class FiniteStrips:
    """The model of a case that is given as plain tables, with numbers in SI."""

    def __init__(self, case, degree=12):
        self.case, self.plate = case, case["plate"]
        self.nodes, self.walls = list(self.plate["nodes"]), self.plate["walls"]
        self.stretching = LINEAR + [Legendre.basis(n).integ(lbnd=-1) for n in range(1, degree)]
        self.bending = CUBIC + [Legendre.basis(n).integ(2, lbnd=-1) for n in range(2, degree + 1)]
        self.inner = degree - 1
        self.size = 4 * len(self.nodes) + 3 * self.inner * len(self.walls)
        self.free, self.axial = np.ones(self.size, bool), np.zeros(self.size, bool)
        for node, held in self.plate.get("supports", {}).items():
            for dof in HELD[held] if isinstance(held, str) else held:
                self.free[4 * self.nodes.index(node) + DOFS.index(dof)] = False
        self.axial[: 4 * len(self.nodes) : 4] = True
        self.axial[4 * len(self.nodes) :].reshape(-1, 3, self.inner)[:, 0] = True
        self._powers = {}
        self._tables = [self._integrals(wall) for wall in range(len(self.walls))]

    def chord(self, wall):
        first, last = (np.array(self.plate["nodes"][n], float) for n in self.walls[wall]["nodes"])
        width = np.linalg.norm(last - first)
        return width, *((last - first) / width)

    def fields(self, wall, at, order=0):
        """Derivatives across a wall of u, v and w: (3, place, unknown)."""
        width, c, s = self.chord(wall)
        xi, rows = 2 * np.atleast_1d(at) / width - 1, np.zeros((3, np.size(at), self.size))
        a, b = (
            np.array([p.deriv(order)(xi) for p in basis]).T * (2 / width) ** order
            for basis in (self.stretching, self.bending)
        )
        for end, node in enumerate(self.walls[wall]["nodes"]):
            i = 4 * self.nodes.index(node)
            rows[0, :, i] = a[:, end]
            rows[1, :, i + 1 : i + 3] = np.outer(a[:, end], [c, s])
            rows[2, :, i + 1 : i + 3] = np.outer(b[:, 2 * end], [-s, c])
            rows[2, :, i + 3] = b[:, 2 * end + 1] * width / 2
        for field, inside in enumerate((a[:, 2:], a[:, 2:], b[:, 4:])):
            i = 4 * len(self.nodes) + (3 * wall + field) * self.inner
            rows[field, :, i : i + self.inner] = inside
        return rows

    def strains(self, wall, at):
        """Membrane strains and curvatures (power of ∂/∂x, 6, place, unknown)."""
        (u, v, w), (du, dv, dw), (_, _, ddw) = (self.fields(wall, at, n) for n in range(3))
        o = 0 * u
        return np.array([[o, dv, du, o, -ddw, o], [u, o, v, o, o, -2 * dw], [o, o, o, -w, o, o]])

    def stiffnesses(self, wall):
        """The matrix (6, 6) of membrane and bending stiffness, the mass per area, and η."""
        wall = self.walls[wall]
        plies = self.case["materials"][wall["material"]]
        h, q = wall["thickness"], plane_stress(plies)
        return (
            np.kron(np.diag([h, h**3 / 12]), q),
            h * plies["density"],
            plies.get("loss_factor", 0),
        )

    def _integrals(self, wall):
        width, (xi, weight) = self.chord(wall)[0], leggauss(self.inner + 5)
        at, root = width * (xi + 1) / 2, np.sqrt(weight * width / 2)[:, None]
        stiffness, mass, loss = self.stiffnesses(wall)
        strains = np.einsum("ji,pjgn->pign", np.linalg.cholesky(stiffness), self.strains(wall, at))
        motions = (self.fields(wall, at) * root).reshape(-1, self.size)
        return (strains * root).reshape(3, -1, self.size), mass * motions.T @ motions, loss

    def by_power(self, strains, endless):
        """From the powers of ∂/∂x to those of k."""
        first = -1j if endless else np.where(self.axial, -1, 1)
        return np.array([strains[0], first * strains[1], -strains[2]])

    def matrices(self, k, endless=False, damped=False):
        """K and M of the free unknowns, for each metre along x, and which those are."""
        if (endless, damped) not in self._powers:
            powers = [0] * 5
            for strains, _, loss in self._tables:
                b = self.by_power(strains, endless)
                for i, j in np.ndindex(3, 3):
                    powers[i + j] += b[i].conj().T @ b[j] * (1 + 1j * loss if damped else 1)
            self._powers[endless, damped] = powers
        kept = self.free & (self.axial | bool(k) | endless)
        stiffness = polyval(k, self._powers[endless, damped])
        mass = sum(table[1] for table in self._tables)
        return stiffness[np.ix_(kept, kept)], mass[np.ix_(kept, kept)], kept

    def frequencies(self, k, endless=False, count=30):
        """The lowest, in Hz. They are the largest of the inverse problem, which keeps their
        digits."""
        stiffness, mass, _ = self.matrices(k, endless)
        inverse = eigh(mass, stiffness + SHIFT * mass, eigvals_only=True)[::-1][:count]
        return np.sqrt(np.maximum(1 / inverse - SHIFT, 0)) / (2 * np.pi)

    def modes(self, count, half_waves=40):
        """The lowest frequencies in Hz, and their half-waves along x."""
        step = np.pi / self.plate["length"]
        found = sorted((f, m) for m in range(half_waves) for f in self.frequencies(m * step))
        return np.array(found[:count]).T

    def damped_modes(self, count, half_waves=12):
        """The eigenvalues s of smallest modulus, in rad/s."""
        found = []
        for m in range(half_waves):
            stiffness, mass, _ = self.matrices(m * np.pi / self.plate["length"], damped=True)
            inverse = eig(np.linalg.solve(stiffness + SHIFT * mass, mass), right=False)
            found += [s for s in 1j * np.sqrt(1 / inverse - SHIFT) if abs(s) > 1]
        return np.array(sorted(found, key=abs)[:count])

    def motion(self, item):
        """The row (unknown,) of a load's or a probe's motion, integrated across its wall."""
        if "node" in item:
            return np.eye(self.size)[4 * self.nodes.index(item["node"]) + DOFS.index(item["dof"])]
        wall = ["-".join(each["nodes"]) for each in self.walls].index(item["wall"])
        width, c, s = self.chord(wall)
        at, weight = np.array([item.get("at", 0.0)]), np.ones(1)
        if "at" not in item:
            (xi, weight), (first, last) = leggauss(self.inner + 5), item.get("span", (0, width))
            at, weight = first + (last - first) * (xi + 1) / 2, weight * (last - first) / 2
        (u, v, w), slope = self.fields(wall, at), self.fields(wall, at, 1)[2]
        rows = {"ux": u, "uy": c * v - s * w, "uz": s * v + c * w, "rx": slope, None: w}
        return weight @ rows[item.get("dof")]

    def reading(self, probe, damped):
        """A probe's rows (power of k, unknown), and whether it varies as cos kx between
        diaphragms."""
        if "component" not in probe:
            return self.motion(probe)[None], probe.get("dof") == "ux"
        wall = ["-".join(each["nodes"]) for each in self.walls].index(probe["wall"])
        parts = self.by_power(self.strains(wall, probe["at"])[:, :, 0], False)
        strain, h = parts.swapaxes(0, 1).reshape(6, -1), self.walls[wall]["thickness"]
        stiffness, _, loss = self.stiffnesses(wall)
        stiffness = stiffness * (1 + 1j * loss * damped)
        z = {"top": 0.5, "middle": 0, "bottom": -0.5}[probe.get("face", "top")] * h
        rows = {
            "strain": strain[:3] + z * strain[3:],
            "stress": stiffness[:3, :3] / h @ (strain[:3] + z * strain[3:]),
            "force": (stiffness @ strain)[:3],
            "moment": (stiffness @ strain)[3:],
        }[probe["quantity"]]
        row = rows[["xx", "yy", "xy"].index(probe["component"])]
        return row.reshape(3, -1), probe["component"] == "xy"

    def forces(self, k):
        """The loads (term, unknown) of the series between diaphragms, at its wavenumbers."""
        length, forces = self.plate["length"], 0
        for load in self.case["loads"]:
            size = load.get("pressure", load.get("per_length", load.get("amplitude", 1.0)))
            x = load.get("x", [0, length])
            wave = (np.cos if load.get("dof") == "ux" else np.sin)(k * np.mean(x))
            if np.ndim(x):
                wave *= np.ptp(x) * np.sinc(k * np.ptp(x) / (2 * np.pi))
            forces = forces + np.outer(size * wave * np.where(k, 2, 1) / length, self.motion(load))
        return forces

    def modal_terms(self, terms):
        """ω² (mode,) and the r (probe, mode) of the undamped response Σ r/(s² + ω²).

        The last terms are tapered off, so that the series converges fast away from the loads' ends.
        """
        k, squares, shares = np.arange(terms) * np.pi / self.plate["length"], [], []
        readings = [(*self.reading(probe, False), probe["x"]) for probe in self.case["probes"]]
        forces = self.forces(k) * np.exp(-20 * (k / k[-1]) ** 10)[:, None]
        for wavenumber, force in zip(k, forces, strict=True):
            stiffness, mass, kept = self.matrices(wavenumber)
            inverse, vectors = eigh(mass, stiffness + SHIFT * mass)
            rows = [
                polyval(wavenumber, rows)[kept] * (np.cos if cosine else np.sin)(wavenumber * x)
                for rows, cosine, x in readings
            ]
            squares.append(1 / inverse - SHIFT)
            shares.append((rows @ vectors) * (force[kept] @ vectors) / inverse)
        return np.concatenate(squares), np.hstack(shares)

    def response(self, hertz, terms=120):
        """The probes' values between diaphragms, from so many terms of the series."""
        k, probes = np.arange(terms) * np.pi / self.plate["length"], self.case["probes"]
        motions, forces = np.zeros((terms, self.size), complex), self.forces(k)
        for motion, force, wavenumber in zip(motions, forces, k, strict=True):
            stiffness, mass, kept = self.matrices(wavenumber, damped=hertz > 0)
            motion[kept] = np.linalg.solve(stiffness - (2 * np.pi * hertz) ** 2 * mass, force[kept])
        values = []
        for probe in probes:
            rows, cosine = self.reading(probe, hertz > 0)
            read = polyval(k, rows @ motions.T, tensor=False)
            values.append(read @ (np.cos if cosine else np.sin)(k * probe["x"]))
        return np.array(values)
