"""The waves of a cell that decay by about a given amount, even where others hardly decay.

A wave that decays 35 nepers more than another is lost in the rounding of any matrix on the cell's
faces. The whole cell's equations still hold it, if its elements are short. With each unknown
divided by the expected decay at its place, such a wave has a multiplier near 1 and is well
conditioned. Shift-and-invert on those sparse equations then leaves a small dense eigenproblem.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from spectral.arrays import EPSILON, Complexes, Floats, Integers
from spectral.assembly.mesh import Mesh, Part
from spectral.assembly.periodic.cell import Cell
from spectral.assembly.system import System
from spectral.context import on_threads
from spectral.elements.contract import Points
from spectral.lanes.layout import unpack
from spectral.solvers.perturbation import random_factors

# The shift of shift-and-invert, which is off the real axis and the unit circle.
_SHIFT = 1.7 * np.exp(1.1j)
# Errors are estimated by perturbing each term by this multiple of its rounding.
_PERTURBATION = 16.0
_ENTRIES_AT_ONCE = 100_000


def weighted_cells(cell: Cell, short: Mesh) -> list["WeightedCell"]:
    """One for each set of ports that no element couples to the others. `short` is another mesh of
    the same frame, whose members are cut into short pieces."""
    given = cell.faces  # on the case's own nodes, which come first in any mesh
    shape = (given.shape[0], len(short.node))
    faces = sparse.csr_array((given.data, given.indices, given.indptr), shape=shape)
    parts = [*short.parts, Part(cell.ports, short.connection.shape[0])]
    connection = sparse.csr_array(sparse.vstack([short.connection, faces]))
    system = System(replace(short, parts=parts, connection=connection))
    ports, (row, column, _, _) = sparse.csr_array(faces @ system.basis), system.entries
    either = abs(ports[: cell.size]) + abs(ports[cell.size :])
    joined = sparse.csr_array((np.ones(len(row)), (row, column)), shape=(system.size,) * 2)
    label = connected_components(joined + either.T @ either, directed=False)[1]
    own = label[either.indices[either.indptr[:-1]]]
    return [
        WeightedCell(system, ports, np.flatnonzero(own == each), np.flatnonzero(label == each))
        for each in np.unique(own)
    ]


class WeightedCell:
    """Bloch's eigenproblem on a whole cell: D·x = (A − λB)ᵀ·f and B·x = λA·x.

    x holds some `unknowns` of a `system` with ports, and f the forces on these m `ports` of the
    first face. A and B give the motions of the first and the second face, and are stacked in
    `faces` (port, unknown).
    """

    def __init__(
        self, system: System, faces: sparse.csr_array, ports: Integers, unknowns: Integers
    ) -> None:
        self._system, self.ports, n = system, ports, len(unknowns)
        self._first, self._second = (
            faces[ports + side * faces.shape[0] // 2][:, unknowns].toarray() for side in (0, 1)
        )
        number = np.full(system.size, -1)
        number[unknowns] = np.arange(n)
        row, column, value, weight = system.entries
        kept = (number[row] >= 0) & (value < system.first_value[-2])  # not the ports' own values
        row, column = number[row[kept]], number[column[kept]]
        weight = weight[kept] * np.where(row == column, 0.5, 1)
        places, entry = np.unique(
            np.append(row * n + column, column * n + row), return_inverse=True
        )
        terms = (np.tile(weight, 2), (entry, np.tile(value[kept], 2)))
        self._entries = sparse.csr_array(terms, shape=(len(places), system.first_value[-1]))
        self._row, self._column = np.divmod(places, n)
        sizes = (system.sizes.weight, (system.sizes.slot, system.sizes.value))
        self._sizes = sparse.csr_array(sizes, shape=(system.size, system.first_value[-1]))[unknowns]
        node = system.mesh.node[abs(system.directions[:, unknowns]).argmax(axis=0)]
        self._place = self._places(np.unique(node, return_inverse=True)[1])

    def _places(self, node: Integers) -> Floats:
        """How far through the cell each unknown of these `node`s lies, in cells: the potential of
        a network with a unit resistor for each element, which rises by 1 from face to face."""
        count = node.max() + 1
        first, second = (node[abs(face).argmax(axis=1)] for face in (self._first, self._second))
        home, step = np.arange(count), np.zeros(count)
        home[second], step[second] = first, 1
        at = (node[self._row], node[self._column])
        links = sparse.csr_array((np.ones(len(self._row)), at), shape=(count, count)).sign()
        tie = sparse.csr_array((np.ones(count), (np.arange(count), home)), shape=(count, count))
        network = sparse.csr_array(sparse.diags_array(links.sum(axis=1)) - links)
        # A slight leak to the ground settles the constant that is left free.
        tied = sparse.csc_array(tie.T @ network @ tie + 1e-12 * sparse.eye_array(count))
        return np.asarray(splu(tied).solve(-tie.T @ (network @ step))[home] + step)[node]

    def constants(self, omega: Floats, expected: Floats, threads: int) -> tuple[Complexes, Floats]:
        """μ = −log λ (point, wave) of the more attenuated half of the waves, in rising order, and
        its absolute error, at `omega` in rad/s. Those within some 15 nepers of the `expected`
        attenuation are accurate. Both are (point,)."""
        batches = -(-len(omega) * len(self._row) // _ENTRIES_AT_ONCE)
        some = np.array_split(np.arange(len(omega)), min(batches, len(omega)))
        with on_threads(lambda at: self._solve(omega[at], expected[at]), some, threads) as found:
            mu, error = zip(*found, strict=True)
        return np.concatenate(mu), np.concatenate(error)

    @np.errstate(all="ignore")
    def _solve(self, omega: Floats, expected: Floats) -> tuple[Complexes, Floats]:
        inverted = self._inverted(omega, expected)
        usable = np.asarray(np.isfinite(inverted).all(axis=(0, 2, 3)))
        inverted[:, ~usable] = 0
        roots = np.linalg.eigvals(inverted)
        multipliers = _SHIFT + 1 / np.where(abs(roots) > 1e-100, roots, 1e-100)
        order = np.argsort(-abs(multipliers[0]), axis=1)[:, len(self.ports) :]
        found = np.take_along_axis(multipliers[0], order, axis=1)
        mu = expected[:, None] - np.log(np.where(found != 0, found, EPSILON))
        change = abs(found[:, :, None] - multipliers[1][:, None]).min(axis=2)
        error = change / abs(found) + _PERTURBATION * EPSILON * (
            abs(found) + 1 / abs(found) + abs(mu)
        )
        return mu + 0j, np.where(usable[:, None], error, np.inf)

    def _inverted(self, omega: Floats, expected: Floats) -> Complexes:
        """Matrices (2, point, 2m, 2m) on A·x and f, whose eigenvalues are 1/(weighted λ − shift):
        twice, so that they differ by a sample of their rounding."""
        (m, n), points = self._first.shape, len(omega)
        values = unpack(self._system.evaluate(Points(1j * omega, 0j * omega))[0])[:, :points]
        scale = (self._sizes @ abs(values)).T ** -0.5
        first, second = (face * scale[:, None] for face in (self._first, self._second))
        largest = np.maximum(abs(first), abs(second)).max(axis=2, keepdims=True)
        first, second = first / largest, second / largest
        weights = np.exp(np.outer(expected, self._place[self._row] - self._place[self._column]))
        stiffness = (self._entries @ values).T * scale[:, self._row] * scale[:, self._column]
        port, unknown = np.nonzero(abs(self._first) + abs(self._second))
        a, b = first[:, port, unknown], second[:, port, unknown]
        entries = np.hstack([stiffness * weights, _SHIFT * b - a, b - _SHIFT * a])
        start = (n + m) * np.arange(points)[:, None]
        row = start + np.concatenate([self._row, unknown, n + port])
        column = start + np.concatenate([self._column, n + port, unknown])
        matrix = sparse.csc_array((entries.ravel(), (row.ravel(), column.ravel())))

        given = np.zeros((points, n + m, 2 * m), dtype=complex)
        given[:, n:, :m], given[:, :n, m:] = np.eye(m), -second.swapaxes(1, 2)
        loads = given.reshape(-1, 2 * m)
        try:
            # The unknowns are in the order of the system's own factor.
            factor = splu(matrix, "NATURAL", relax=4, panel_size=4)
        except RuntimeError:  # singular: the weights overflow
            return np.full((2, points, 2 * m, 2 * m), complex(np.nan, np.nan))
        x = factor.solve(loads)
        # Pivots can grow round a ring of unknowns. One refinement mends that, and shows its size.
        noise = _PERTURBATION * EPSILON * np.tile(random_factors(n + m, 2 * m), (points, 1))
        refined = x + factor.solve(loads - matrix @ x + noise * (abs(matrix) @ abs(x)))
        both = np.reshape([refined, x], (2, *given.shape))
        return np.concatenate([first @ both[:, :, :n], both[:, :, n:]], axis=2)
