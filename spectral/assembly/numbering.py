"""Which motions are unknowns, and in what order they are eliminated."""

import numpy as np
from scipy.sparse import csr_array

from spectral.arrays import Booleans, Floats, Integers
from spectral.assembly.mesh import Mesh
from spectral.solvers.pattern import Pattern, analyse

# Directions that differ by less than the root of this (rad) are one direction.
_SAME_DIRECTION = 1e-14


def expand(rows: csr_array, index: Integers) -> tuple[Integers, Integers, Floats]:
    """The entries of `rows[index]`: their places in `index`, their columns and their weights."""
    picked = rows[index]
    place = np.repeat(np.arange(len(index)), np.diff(picked.indptr))
    return place, picked.indices.astype(np.int64), picked.data


def number_unknowns(mesh: Mesh, row: Integers, column: Integers) -> tuple[csr_array, Pattern]:
    """Number the motions that the element terms at local dofs (`row`, `column`) touch.

    Returns the matrix (dof, unknown) of orthonormal columns that gives the nodes'
    displacements, and the pattern of the factor.
    """
    used = np.zeros(mesh.connection.shape[0], dtype=bool)
    used[row] = True
    directions, touched = _touched_directions(mesh, used)
    sizes = touched.reshape(-1, 6).sum(axis=1)
    active = np.flatnonzero(sizes)
    rank = np.full(len(sizes), -1)
    rank[active] = np.arange(len(active))

    node = rank[mesh.connection.indices[mesh.connection.indptr[:-1]] // 6]
    one, other = node[row], node[column]
    joined = (one > other) & (other >= 0)
    order, pattern = analyse(sizes[active], one[joined], other[joined])

    return _basis(directions, touched, active[order]), pattern


def touched_basis(mesh: Mesh, used: Booleans) -> tuple[csr_array, Integers]:
    """That matrix for the `used` local dofs, in the nodes' order, and how many each node has."""
    directions, touched = _touched_directions(mesh, used)
    sizes = touched.reshape(-1, 6).sum(axis=1)
    return _basis(directions, touched, np.arange(len(sizes))), sizes


def _basis(directions: Floats, touched: Booleans, nodes: Integers) -> csr_array:
    slots = (6 * nodes[:, None] + np.arange(6)).ravel()
    slots = slots[touched.ravel()[slots]]
    weights = directions.reshape(-1, 3)[slots]
    unknown, axis = np.nonzero(weights)
    at = (slots[unknown] // 3 * 3 + axis, unknown)
    return csr_array((weights[unknown, axis], at), shape=(touched.size, len(slots)))


def _touched_directions(mesh: Mesh, used: Booleans) -> tuple[Floats, Booleans]:
    """Three directions as rows (triple, 3, 3) for each node's translations and rotations, and
    which of them (triple, 3) are free and touched by an element."""
    rows = mesh.connection[used]
    products = (rows.T @ rows).tocoo()
    overlap = np.zeros((mesh.free.size // 3, 3, 3))
    overlap[products.row // 3, products.row % 3, products.col % 3] = products.data
    touched = mesh.free.reshape(-1, 3) & (np.diagonal(overlap, axis1=1, axis2=2) > 0)
    overlap = np.where(touched[:, :, None] & touched[:, None], overlap, 0)

    # A joint may be touched along a skew axis alone, as by the twist of a hinged member.
    directions = np.tile(np.eye(3), (len(overlap), 1, 1))
    mixed = np.flatnonzero((overlap * (1 - np.eye(3))).any(axis=(1, 2)))
    strengths, axes = np.linalg.eigh(overlap[mixed])
    strong = strengths > _SAME_DIRECTION * strengths[:, -1:]
    skew = strong.sum(axis=1) < touched[mixed].sum(axis=1)
    directions[mixed[skew]] = axes[skew].swapaxes(1, 2) * touched[mixed[skew], None]
    touched[mixed[skew]] = strong[skew]
    return directions, touched
