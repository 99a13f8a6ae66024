"""Exact Euler–Bernoulli elements in vectorised NumPy, then one SciPy solve for each frequency."""

import numpy as np
from scipy import sparse
from scipy.linalg.lapack import zgbsv
from scipy.sparse.csgraph import reverse_cuthill_mckee
from scipy.sparse.linalg import splu

from peers.tables import Frame

ROD = np.array([[1, 2], [2, 1]])
BEAM = np.array([[1, 2, 4, 5], [2, 3, -5, 6], [4, -5, 1, -2], [5, 6, -2, 3]])
BATCH = 32


def rod_values(rigidity, inertia, length, omega):
    k = omega * np.sqrt(inertia / rigidity)
    wave = np.exp(-1j * k * length)
    scale = 1j * k * rigidity / (1 - wave * wave)
    return [scale * (1 + wave * wave), -2 * scale * wave]


def beam_values(rigidity, mass, length, omega):
    k = np.sqrt(omega) * (mass / rigidity) ** 0.25
    wave, grow = np.exp(1j * k * length), np.exp(k * length)
    back, fall = 1 / wave, 1 / grow
    c, s, C, S = (wave + back) * 0.5, (wave - back) * -0.5j, (grow + fall) / 2, (grow - fall) / 2
    one = rigidity * k / (1 - c * C)
    two, cS, sC = one * k, c * S, s * C
    three = two * k
    near = [three * (cS + sC), two * s * S, one * (sC - cS)]
    return [*near, -three * (s + S), two * (C - c), one * (S - s)]


class Loop:
    """A frame's FRF, with the pattern and the assembly map prepared once."""

    def __init__(self, tables):
        frame = self.frame = Frame(tables)
        n, members = len(frame.dofs), len(frame.length)
        E = frame.E * (1 + 1j * frame.material["loss_factor"])
        mass, G = frame.density * frame.A, frame.G * E / frame.E
        self.channels = [
            (rod_values, E * frame.A, mass, ROD, [0], [1]),
            (beam_values, E * frame.Iz, mass, BEAM, [1, n - 1], [1, 1]),
        ]
        if n == 6:
            self.channels += [
                (rod_values, G * frame.J, frame.density * (frame.Iy + frame.Iz), ROD, [3], [1]),
                (beam_values, E * frame.Iy, mass, BEAM, [2, 4], [1, -1]),
            ]

        equation = self._number(frame, n)
        self.size, self.load, self.probe = (
            equation.max() + 1,
            *(equation[at] for at in (frame.load, frame.probe)),
        )
        turn = np.stack([np.kron(np.eye(2), r) for r in frame.rotations()])
        dofs = equation[frame.ends].reshape(members, -1)
        terms, first = [], 0
        for _, _, _, table, local, signs in self.channels:
            rows = turn[:, local + [n + i for i in local]] * np.tile(signs, 2)[:, None]
            for value in range(1, abs(table).max() + 1):
                weights = rows.swapaxes(1, 2) @ (np.sign(table) * (abs(table) == value)) @ rows
                e, i, j = np.nonzero(weights * (dofs[:, :, None] >= 0) * (dofs[:, None] >= 0))
                terms.append((dofs[e, i], dofs[e, j], first + e, weights[e, i, j]))
                first += members
        row, column, value, weight = map(np.concatenate, zip(*terms, strict=True))
        keys, entry = np.unique(column * self.size + row, return_inverse=True)
        self.column, self.row = np.divmod(keys, self.size)
        self.assembly = sparse.csr_array((weight, (entry, value)), shape=(len(keys), first))

    @staticmethod
    def _number(frame, n):
        """Equations (node, dof), in the narrower of the given order and reverse Cuthill–McKee."""
        count = len(frame.places)
        graph = sparse.csr_array((np.ones(len(frame.ends)), frame.ends.T), shape=(count, count))
        orders = [np.arange(count), reverse_cuthill_mckee(graph + graph.T, symmetric_mode=True)]
        order = min(orders, key=lambda order: abs(np.diff(np.argsort(order)[frame.ends])).max())
        order = order[~np.isin(order, frame.clamped)]
        equation = np.full((count, n), -1)
        equation[order] = np.arange(len(order) * n).reshape(-1, n)
        return equation

    def _entries(self, frequencies):
        length = self.frame.length[:, None]
        for start in range(0, len(frequencies), BATCH):
            omega, values = 2 * np.pi * frequencies[start : start + BATCH], []
            for theory, rigidity, inertia, *_ in self.channels:
                values += theory(rigidity[:, None], inertia[:, None], length, omega)
            yield from np.ascontiguousarray((self.assembly @ np.vstack(values)).T)

    def _force(self):
        force = np.zeros(self.size, complex)
        force[self.load] = self.frame.amplitude
        return force

    def band(self, frequencies):
        """By LAPACK's band solver."""
        half, force, response = abs(self.row - self.column).max(), self._force(), []
        flat = np.zeros((3 * half + 1) * self.size, complex)
        band = flat.reshape(-1, self.size, order="F")
        places = 2 * half + self.row - self.column + len(band) * self.column
        for entries in self._entries(frequencies):
            flat[:] = 0
            flat[places] = entries
            response.append(zgbsv(half, half, band, force, overwrite_ab=True)[2][self.probe])
        return np.array(response)

    def superlu(self, frequencies):
        """By SuperLU, in its symmetric mode."""
        starts = np.searchsorted(self.column, np.arange(self.size + 1))
        matrix = sparse.csc_array((np.zeros(len(self.row), complex), self.row, starts))
        options = {"permc_spec": "MMD_AT_PLUS_A", "diag_pivot_thresh": 0.001}
        force, response = self._force(), []
        for entries in self._entries(frequencies):
            matrix.data[:] = entries
            factor = splu(matrix, options={"SymmetricMode": True}, **options)
            response.append(factor.solve(force)[self.probe])
        return np.array(response)
