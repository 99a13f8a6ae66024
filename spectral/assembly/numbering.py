"""Which motions are unknowns, and in what order they are eliminated."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from spectral.arrays import Booleans, Floats, Integers
from spectral.assembly.mesh import Mesh
from spectral.solvers.pattern import Pattern, analyse, ranges

# Directions that differ by less than the root of this (rad) are one direction.
_SAME_DIRECTION = 1e-14


def expand(rows: csr_array, index: Integers) -> tuple[Integers, Integers, Floats]:
    """The entries of `rows[index]`: their places in `index`, their columns and their weights."""
    picked = rows[index]
    place = np.repeat(np.arange(len(index)), np.diff(picked.indptr))
    return place, picked.indices.astype(np.int64), picked.data


def number_unknowns(mesh: Mesh, row: Integers, column: Integers) -> tuple[csr_array, Pattern]:
    """Number the motions that the element terms at local dofs (`row`, `column`) touch.

    Returns the matrix (coordinate, unknown) of orthonormal columns that gives the
    coordinates, and the pattern of the factor.
    """
    used = np.zeros(mesh.connection.shape[0], dtype=bool)
    used[row] = True
    directions = _touched_directions(mesh, used)
    sizes = np.bincount(mesh.node[directions.touched], minlength=len(mesh.owner))
    active = np.flatnonzero(sizes)
    rank = np.full(len(sizes), -1)
    rank[active] = np.arange(len(active))

    node = rank[mesh.joined_nodes]
    if node.shape[1] > 1:
        one, other = _coupled_nodes(node, row, column)
    else:
        one, other = node[row, 0], node[column, 0]
    joined = (one > other) & (other >= 0)
    order, pattern = analyse(sizes[active], one[joined], other[joined])
    first, nodes = np.cumsum(sizes) - sizes, active[order]
    return directions.basis(ranges(first[nodes], sizes[nodes])), pattern


def _coupled_nodes(node: Integers, row: Integers, column: Integers) -> tuple[Integers, Integers]:
    """The pairs of nodes that terms couple, if each local dof moves with these (local dof, any).

    A sparse product keeps the work small where one constraint ties hundreds of nodes.
    """
    distinct = (node >= 0) & (np.diff(node, axis=1, prepend=-1) != 0)
    at = (np.nonzero(distinct)[0], node[distinct])
    moves = csr_array((np.ones(len(at[0])), at), shape=(len(node), node.max(initial=0) + 1))
    terms = csr_array((np.ones(len(row)), (row, column)), shape=(len(node), len(node)))
    pairs = (moves.T @ terms @ moves).tocoo()
    return pairs.row.astype(np.int64), pairs.col.astype(np.int64)


def touched_basis(mesh: Mesh, used: Booleans) -> tuple[csr_array, Integers]:
    """The dofs (dof, unknown) for the `used` local dofs, with the unknowns in the nodes' order, and
    how many each node has."""
    directions = _touched_directions(mesh, used)
    sizes = np.bincount(mesh.node[directions.touched], minlength=len(mesh.owner))
    return mesh.constraints.on_dofs(directions.basis(np.arange(sizes.sum()))), sizes


class _Directions(NamedTuple):
    """In the place of each dof, a direction of motion: `weights` on `dofs`, both (dof, 3).

    It is the dof itself, unless a joint's triple is turned. Those `touched` become unknowns.
    """

    dofs: Integers
    weights: Floats
    touched: Booleans

    def basis(self, order: Integers) -> csr_array:
        """The touched directions as columns (dof, unknown), in this `order`."""
        chosen = np.flatnonzero(self.touched)[order]
        unknown, axis = np.nonzero(self.weights[chosen])
        at = (chosen[unknown], axis)
        entries = (self.weights[at], (self.dofs[at], unknown))
        return csr_array(entries, shape=(len(self.touched), len(chosen)))


def _touched_directions(mesh: Mesh, used: Booleans) -> _Directions:
    """The directions that are free, and that the `used` local dofs touch."""
    rows = mesh.on_coordinates[used]
    products = (rows.T @ rows).tocoo()
    touched = mesh.free & (products.diagonal() > 0)

    # A joint may be touched along a skew axis alone, as by the twist of a hinged member.
    triples = mesh.node_dofs.reshape(-1, 3)
    place = np.full(len(touched), -1)
    place[triples.ravel()] = np.where(touched[triples.ravel()], np.arange(triples.size), -1)
    i, j = place[products.row], place[products.col]
    within = (i >= 0) & (i // 3 == j // 3)
    overlap = np.zeros((len(triples), 3, 3))
    overlap[i[within] // 3, i[within] % 3, j[within] % 3] = products.data[within]
    mixed = np.flatnonzero((overlap * (1 - np.eye(3))).any(axis=(1, 2)))
    strengths, axes = np.linalg.eigh(overlap[mixed])
    strong = strengths > _SAME_DIRECTION * strengths[:, -1:]
    skew = strong.sum(axis=1) < touched[triples[mixed]].sum(axis=1)
    turned = triples[mixed[skew]]

    dofs = np.repeat(np.arange(len(touched))[:, None], 3, axis=1)
    weights = np.tile([1.0, 0.0, 0.0], (len(touched), 1))
    dofs[turned], weights[turned] = (
        turned[:, None],
        axes[skew].swapaxes(1, 2) * touched[turned][:, None],
    )
    touched[turned] = strong[skew]
    return _Directions(dofs, weights, touched)
