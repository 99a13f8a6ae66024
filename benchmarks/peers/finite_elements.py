"""A plane Timoshenko frame's natural frequencies, by a NumPy mesh and SciPy's `eigsh`."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, eigsh

from peers.space_elements import factorised
from peers.tables import Frame


def _element(frame, length):
    """K and consistent M (member, 6, 6), integrated from the static shape functions."""
    EI, kGA = frame.E * frame.Iz, frame.shear_coefficient * frame.G * frame.A
    points, weights = np.polynomial.legendre.leggauss(4)
    x = length[:, None] * np.concatenate([[0, 1], (points + 1) / 2])
    zero, one, shear = 0 * x, 1 + 0 * x, (EI / kGA)[:, None] + 0 * x
    # u, v, θ, and the three strains, for six independent static solutions.
    fields = [
        [one, x, zero, zero, zero, zero],
        [zero, zero, one, x, x**2, x**3 - 6 * shear * x],
        [zero, zero, zero, one, 2 * x, 3 * x**2],
        [zero, one, zero, zero, zero, zero],
        [zero, zero, zero, zero, zero, -6 * shear],
        [zero, zero, zero, zero, 2 * one, 6 * x],
    ]
    fields = np.moveaxis(np.array(fields), (0, 1), (2, 3))
    shapes = fields[:, 2:] @ np.linalg.inv(fields[:, :2, :3].reshape(-1, 1, 6, 6))
    stiffness = np.column_stack([frame.E * frame.A, kGA, EI])
    inertia = frame.density * np.column_stack([frame.A, frame.A, frame.Iz])
    return [
        np.einsum("p,ec,epci,epcj->eij", weights / 2, density * length[:, None], part, part)
        for density, part in ((stiffness, shapes[:, :, 3:]), (inertia, shapes[:, :, :3]))
    ]


def frequencies(tables, elements, count):
    """The lowest natural frequencies, in Hz."""
    frame = Frame(tables)
    places, chains = frame.meshed(elements)
    turn = np.stack([np.kron(np.eye(2), r) for r in frame.rotations()])
    ends = np.stack([chains[:, :-1], chains[:, 1:]], axis=2)
    dofs = (3 * ends[..., None] + np.arange(3)).reshape(-1, 6)
    at = np.repeat(dofs, 6, axis=1).ravel(), np.tile(dofs, 6).ravel()
    free = np.flatnonzero(np.repeat(~np.isin(np.arange(len(places)), frame.clamped), 3))
    matrices = []
    for local in _element(frame, frame.length / elements):
        entries = np.repeat(turn.swapaxes(1, 2) @ local @ turn, elements, axis=0).ravel()
        matrices.append(sparse.csc_array((entries, at))[free][:, free])
        matrices[-1].eliminate_zeros()
    K, M = matrices
    inverse = LinearOperator(K.shape, factorised(K).solve, dtype=float)
    squares = eigsh(K, count, M, sigma=0, OPinv=inverse, tol=1e-6, return_eigenvectors=False)
    return np.sqrt(np.sort(squares)) / (2 * np.pi)
