"""A user's own K, C and M as an element, with the rounding of an export taken out.

A part that is free to move is exported with a K that resists its rigid motions a little, or
drives them. Left so, they would become false modes near 0 Hz, or an instability.
"""

import numpy as np

from spectral.arrays import Floats, Integers
from spectral.elements.matrices import MatrixElements
from spectral.errors import InputError
from spectral.model import Case
from spectral.model.geometry import in_space, rigid_transfer
from spectral.model.values import DOFS
from spectral.sections.members import material_damping

# The relative rounding of entries at full precision, and the most that an export may have.
_FULL_PRECISION, _COARSEST = 1e-14, 5e-4
_DIGITS = range(4, 14)
# Fewer distinct long numbers than this were typed rather than exported, and are exact.
_EXPORTED_NUMBERS = 3
# Entries that are rounded more coarsely than this have six digits at most, as typed ones may.
_MAY_BE_TYPED = 1e-6


def given_element(
    case: Case, index: int, damped: bool, massless: bool = False
) -> tuple[MatrixElements, Integers]:
    """The element for `case.matrices[index]`, and the rows that its dofs stand for."""
    given, size = case.matrices[index], len(case.matrices[index].dofs)
    parts = {"K": given.K, "C": given.C if damped else None, "M": None if massless else given.M}
    K, C, M = (np.zeros((size, size)) if part is None else part for part in parts.values())
    rigid, order = _free_motions(K, _rigid_motions(case, index))
    K, C, M = (matrix[np.ix_(order, order)] for matrix in (K, C, M))

    # The first dofs fix the rigid motion. K is rebuilt from its block on all the others.
    r, place = len(rigid), f"matrices[{index + 1}]"
    strain = np.hstack([-rigid[:, r:].T, np.eye(size - r)])
    held = _semidefinite(K[r:, r:], f"{place}.K")
    K = strain.T @ held @ strain if r else held
    C, M = _semidefinite(C, f"{place}.C"), _semidefinite(M, f"{place}.M")
    laws = np.array([material_damping(case, None).row()]) * damped
    return MatrixElements((K + K.T)[None] / 2, C[None], M[None], laws, rigid[None]), order


def may_lose_a_spring(case: Case, index: int) -> bool:
    """Whether what `given_element` removes from K as rounding could be a soft spring to the ground.

    It could if K has few digits, and resists one of the freed motions while it drives none.
    """
    K = case.matrices[index].K
    if K is None or _rounding(K) < _MAY_BE_TYPED:
        return False
    rigid = _free_motions(K, _rigid_motions(case, index))[0]
    size = np.sqrt(np.diagonal(abs(rigid) @ abs(K) @ abs(rigid).T)) + np.finfo(float).tiny ** 0.5
    energies = np.linalg.eigvalsh(rigid @ K @ rigid.T / np.outer(size, size))
    energies = energies[abs(energies) > 100 * _FULL_PRECISION]
    return bool(len(energies) and energies.min() > 0)


def _rigid_motions(case: Case, index: int) -> Floats:
    """Three translations and three rotations (row, 6) of a part's dofs."""
    dofs = case.matrices[index].dofs
    places = np.array([in_space(case.nodes[node]) for node, _ in dofs])
    motions = rigid_transfer(np.eye(3), places - places.mean(axis=0))
    return np.asarray(motions[np.arange(len(dofs)), [DOFS.index(dof) for _, dof in dofs]])


def _rounding(matrix: Floats) -> float:
    """How far the entries may be off, relative to each, going by the digits that they have."""
    values = np.unique(abs(matrix[matrix != 0]))
    mantissas = values / 10 ** np.floor(np.log10(values))

    def longer_than(digits: int) -> int:
        shifted = mantissas * 10.0 ** (digits - 1)
        return int((abs(shifted - shifted.round()) > 2e-15 * shifted).sum())

    for digits in _DIGITS:
        if not longer_than(digits):
            exported = longer_than(digits - 2) >= _EXPORTED_NUMBERS
            return 5 * 10.0**-digits if exported else _FULL_PRECISION
    single = len(values) >= _EXPORTED_NUMBERS and (values.astype(np.float32) == values).all()
    return float(np.finfo(np.float32).eps) if single else _FULL_PRECISION


def _free_motions(K: Floats, motions: Floats) -> tuple[Floats, Integers]:
    """The mixtures (r, row) of rigid `motions` that K resists by no more than its rounding.

    They come with an order of the rows, in which they begin with an identity matrix.
    """
    scale = np.sqrt(abs(np.diagonal(K)))
    scale = np.where(scale > 0, scale, scale.max() or 1.0)
    lengths = np.linalg.norm(motions * scale[:, None], axis=0)
    scaled = (motions * scale[:, None])[:, lengths > 0] / lengths[lengths > 0]
    basis, strengths, _ = np.linalg.svd(scaled, full_matrices=False)
    basis = basis[:, strengths > 1e-10] / scale[:, None]
    energies, mixtures = np.linalg.eigh(basis.T @ K @ basis)
    trial = basis @ mixtures
    magnitudes = abs(K) @ abs(trial)
    work = (abs(trial) * magnitudes).sum(axis=0)
    force, most = (np.linalg.norm(f / scale[:, None], axis=0) for f in (K @ trial, magnitudes))
    balanced = force <= 2 * _COARSEST * most
    free = trial[:, balanced & (energies <= _rounding(K) * work)].T
    if not len(free):
        return free, np.arange(len(K))
    from scipy.linalg import qr

    order = qr(free * scale, mode="r", pivoting=True)[1].astype(np.int64)
    rigid = np.linalg.solve(free[:, order[: len(free)]], free[:, order])
    rigid[:, : len(free)] = np.eye(len(free))
    return rigid, order


def _semidefinite(matrix: Floats, place: str) -> Floats:
    """The matrix without eigenvalues that rounding has moved off zero. Refuses negative ones."""
    used = np.flatnonzero(matrix.any(axis=0))
    scale = np.sqrt(abs(np.diagonal(matrix)[used]))
    scale = np.where(scale > 0, scale, 1e-8 * scale.max(initial=0) or 1.0)
    scaled = matrix[np.ix_(used, used)] / np.outer(scale, scale)
    try:
        np.linalg.cholesky(scaled + _FULL_PRECISION * np.eye(len(used)))
    except np.linalg.LinAlgError:
        values, vectors = np.linalg.eigh(scaled)
        if -values[0] > _COARSEST * values[-1]:
            raise InputError(
                f"{place}: has a negative eigenvalue that is too large to be rounding, so the part "
                "would give out energy. Check its signs, and that its rows follow dofs."
            ) from None
        # Rounding has lifted some zero eigenvalues about as far as it has lowered others.
        kept = vectors[:, values > -4 * values[0]] * scale[:, None]
        matrix = np.zeros_like(matrix)
        matrix[np.ix_(used, used)] = kept * values[values > -4 * values[0]] @ kept.T
    return (matrix + matrix.T) / 2
