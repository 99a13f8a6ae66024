"""Finite elements of high degree (the p-version), for tapers that the product meshes itself.

Besides its static shape functions, an element has its own modes with both ends clamped, found
among section forces that are polynomials. The error falls exponentially with their degree. The
modes' amplitudes are dofs, so D has no poles, and its negative pivots count the modes exactly.
"""

import numpy as np

from spectral.arrays import Floats
from spectral.elements.damping import Law
from spectral.elements.finite.interpolated import (
    Interpolated,
    energy_matrices,
    shapes_at_gauss_points,
)
from spectral.elements.finite.profile import Profile
from spectral.elements.finite.two_node import static_solution
from spectral.gauss_points import gauss_rule, legendre_values

# With this many Gauss points more than terms, a shape's square is still integrated well.
_SPARE_POINTS = 3


class PVersionElements(Interpolated):
    """Elements whose degree follows from the profile's Gauss points."""

    def __init__(self, profile: Profile) -> None:
        static, stiffness = static_solution(profile)
        strain = np.concatenate([static, _clamped_modes(profile)], axis=3)
        K = np.tile(np.eye(strain.shape[3]), (len(strain), 1, 1))
        K[:, : stiffness.shape[1], : stiffness.shape[1]] = stiffness
        super().__init__(profile, strain, K)

    def _tidied_mass(self, M: Floats) -> Floats:
        # The modes are orthogonal but for rounding, which would make the factor dense.
        own = np.arange(M.shape[2]) >= 2 * self.components
        return np.where(np.outer(own, own) & ~np.diag(own), 0.0, M)


def _clamped_modes(profile: Profile) -> Floats:
    """Strains (element, Gauss point, n, mode) that leave the ends still, each of unit stiffness.

    The compliance must be definite on those strains that it does not hold at zero.
    """
    compliance, reach = profile.along.compliance, profile.weights[:, :, None, None]
    count, points, n, _ = compliance.shape
    flexible = np.flatnonzero(compliance[0, 0].diagonal())
    terms = legendre_values(gauss_rule(points)[0], points - _SPARE_POINTS)
    trial = np.einsum("qt,ij->qijt", terms, np.eye(n)[:, flexible]).reshape(points, n, -1)
    # Times this Cholesky factor, section forces have the strain energy as their squared length.
    root, block = np.zeros((count, points, n, n)), (..., flexible[:, None], flexible)
    root[block] = np.linalg.cholesky((reach * compliance)[block], upper=True)
    basis = np.linalg.qr((root @ trial).reshape(count, points * n, -1))[0]

    # By virtual work, a strain moves no end if it is orthogonal to the static section forces.
    static = root @ profile.static_forces()
    within = basis.swapaxes(1, 2) @ static.reshape(count, -1, n)
    still = basis @ np.linalg.qr(within, mode="complete")[0][:, :, n:]
    strain = root.swapaxes(2, 3) @ still.reshape(count, points, n, -1) / reach
    shapes = shapes_at_gauss_points(profile, strain, np.zeros(strain.shape[2:]))
    mass = energy_matrices(profile, Law.INERTIA, shapes, strain)
    return np.asarray(strain @ np.linalg.eigh(mass)[1][:, None])
