"""A space frame of Euler–Bernoulli members, by a NumPy mesh and SciPy's `eigsh`."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, eigsh, splu

from peers.tables import Frame

# A cubic beam's matrices, on deflections and on rotations times the length.
_BENDING = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
_CUBIC_MASS = np.array([[156, 22, 54, -13], [22, 4, 13, -3], [54, 13, 156, -22], [-13, -3, -22, 4]])
_STRETCHING, _LINEAR_MASS = np.array([[1, -1], [-1, 1]]), np.array([[2, 1], [1, 2]])


def _element(frame, length):
    """K and consistent M (member, 12, 12), in local axes."""
    K, M = np.zeros((2, len(length), 12, 12))
    bars = ((0, frame.E * frame.A, frame.A), (3, frame.G * frame.J, frame.Iy + frame.Iz))
    for dof, rigidity, area in bars:
        at = (slice(None), *np.ix_([dof, dof + 6], [dof, dof + 6]))
        K[at] = np.multiply.outer(rigidity / length, _STRETCHING)
        M[at] = np.multiply.outer(frame.density * area * length / 6, _LINEAR_MASS)
    for dofs, second_moment, sign in (([1, 5, 7, 11], frame.Iz, 1), ([2, 4, 8, 10], frame.Iy, -1)):
        lever = np.column_stack([np.ones_like(length), sign * length] * 2)
        at, both = (slice(None), *np.ix_(dofs, dofs)), lever[:, :, None] * lever[:, None]
        K[at] = both * np.multiply.outer(frame.E * second_moment / length**3, _BENDING)
        M[at] = both * np.multiply.outer(frame.density * frame.A * length / 420, _CUBIC_MASS)
    return K, M


def matrices(tables, elements):
    """K and M on the free dofs, and the numbers of those, with six to a node."""
    frame = Frame(tables)
    places, chains = frame.meshed(elements)
    turn = np.kron(np.eye(2), frame.rotations())
    free = np.repeat(~np.isin(np.arange(len(places)), frame.clamped), 6)
    number = np.where(free, np.cumsum(free) - 1, -1).astype(np.int32)
    ends = np.stack([chains[:, :-1], chains[:, 1:]], axis=2)
    dofs = number[6 * ends[..., None] + np.arange(6)].reshape(*ends.shape[:2], 12)
    found = []
    for local in _element(frame, frame.length / elements):
        turned = turn.swapaxes(1, 2) @ local @ turn
        member, i, j = np.nonzero(turned)
        row, column = dofs[member, :, i], dofs[member, :, j]
        kept = (row >= 0) & (column >= 0)
        entries = np.broadcast_to(turned[member, i, j][:, None], kept.shape)[kept]
        found.append(sparse.csc_array((entries, (row[kept], column[kept]))))
    return *found, np.flatnonzero(free)


def factorised(K, whole_blocks=False):
    """SuperLU's factors of K.

    With `whole_blocks`, SuperLU is given each pair of nodes' zeros too, which changes its order.
    """
    stored = sparse.csc_array(K.tobsr((6, 6))) if whole_blocks else K
    options = {"SymmetricMode": True}
    return splu(stored, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options=options)


def lowest_modes(K, M, count, factor):
    """Rising frequencies in Hz, and shapes (dof, mode) of unit mass."""
    inverse = LinearOperator(K.shape, factor.solve, dtype=float)
    start = np.random.default_rng(0).standard_normal(K.shape[0])
    squares, shapes = eigsh(K, count, M.T, sigma=0, OPinv=inverse, v0=start, tol=1e-6)
    order = np.argsort(squares)
    return np.sqrt(squares[order]) / (2 * np.pi), shapes[:, order]


def modes(tables, elements, count, whole_blocks=False):
    """`lowest_modes` from the tables, with so many `elements` a member."""
    K, M, _ = matrices(tables, elements)
    return lowest_modes(K, M, count, factorised(K, whole_blocks))
