"""Modal A, the scale of a damped mode in the receptance.

A mode with the eigenvalue λ and the shape φ adds φφᵀ / (A·(s − λ)) to the receptance, where
A = φᵀ·D'(λ)·φ and D(s) is the dynamic stiffness. For D = K + sC + s²M that is φᵀ(2λM + C)φ.
"""

import numpy as np

from spectral.analyses.eigen.mode_basis import repeated_sets
from spectral.arrays import Complexes
from spectral.assembly.mesh import Mesh
from spectral.assembly.vibrations import Vibrations
from spectral.elements.contract import MixedForm

# The step of the central difference, as a share of |λ|.
_STEP = 1e-6
# A smaller share of coupling between modes of one eigenvalue is rounding, and mixes nothing.
_UNCOUPLED = 1e-7


def modal_a(mesh: Mesh, vibrations: Vibrations, mix: Complexes) -> tuple[Complexes, Complexes]:
    """A (mode,) in 1/s for the modes `mix` (mode, vibration), and the `mix` to which it applies.

    Modes that share an eigenvalue add to the receptance one by one only if φᵢᵀ·D'·φⱼ vanishes
    between them. Where it does not, they are mixed anew, and keep their unit mass.
    """
    products, mix = _slope_products(mesh, vibrations), mix.copy()
    values = np.empty(len(mix), dtype=complex)
    for at in repeated_sets(vibrations):
        own, among = mix[np.ix_(at, at)], products[np.ix_(at, at)]
        coupling = own @ among @ own.T
        if abs(np.triu(coupling, 1)).max() > _UNCOUPLED * abs(coupling).max():
            turn = _takagi(coupling)
            mix[at], coupling = turn @ mix[at], turn @ coupling @ turn.T
        values[at] = coupling.diagonal()
    return values, mix


def _slope_products(mesh: Mesh, vibrations: Vibrations) -> Complexes:
    """φᵢᵀ·D'·φⱼ (mode, mode), which holds between vibrations of one eigenvalue.

    D itself has a pole at a mode in which no node moves. But by Betti's theorem, an element's end
    displacements and forces (d, f) at λ, and any (d₂, f₂) at λ + h, have
    dᵀf₂ − fᵀd₂ = dᵀ·(D(λ + h) − D(λ))·d₂, and its mixed form gives those with no pole.
    """
    s, k, _, force = vibrations
    displacement, step = vibrations.displacement(mesh), _STEP * abs(s)
    products = np.zeros((len(s), len(s)), dtype=complex)
    for part in mesh.parts:
        above, below = (part.group.mixed_form(s + h, k) for h in (step, -step))
        root = np.sqrt(np.where(above.impedance > 0, above.impedance, 1))
        ends = np.concatenate([displacement[:, part.dofs] * root, force[:, part.dofs] / root], 2)
        scales = np.concatenate([1 / root, root], axis=2)
        change = _correction(above, scales, ends) - _correction(below, scales, ends)
        (d, f), (more_d, more_f) = (np.split(each, 2, axis=2) for each in (ends * scales, change))
        products += np.einsum("iek,jek->ij", d, more_f) - np.einsum("iek,jek->ij", f, more_d)
    return np.asarray((products + products.T) / (4 * step))


def _correction(form: MixedForm, scales: Complexes, ends: Complexes) -> Complexes:
    """The least change that makes `ends` (mode, element, 2·size) satisfy the mixed `form`.

    `ends` times `scales` are displacements and then forces, as the change is.
    """
    rows = np.concatenate([form.displacement, form.force], axis=3) * scales[:, :, None]
    rows /= np.linalg.norm(rows, axis=3, keepdims=True)
    adjoint = rows.conj().swapaxes(2, 3)
    change = adjoint @ np.linalg.solve(rows @ adjoint, -rows @ ends[..., None])
    return np.asarray(change[..., 0] * scales)


def _takagi(matrix: Complexes) -> Complexes:
    """A unitary U for which U·matrix·Uᵀ is diagonal: Takagi's factorisation of a symmetric one."""
    real, imaginary, size = matrix.real, matrix.imag, len(matrix)
    vectors = np.linalg.eigh(np.block([[real, imaginary], [imaginary, -real]]))[1][:, size:]
    return np.asarray((vectors[:size] - 1j * vectors[size:]).T)
