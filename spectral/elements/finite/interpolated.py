"""The base of all elements whose shape functions do not depend on s. Those shape functions are
integrated from the strains that a subclass gives.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from spectral.arrays import Complexes, Floats, Integers
from spectral.elements.contract import PolynomialElements
from spectral.elements.damping import Law, law_factors
from spectral.elements.finite.profile import Profile
from spectral.elements.linear_algebra import nonzero_powers
from spectral.elements.matrices import MatrixElements
from spectral.gauss_points import gauss_rule, repeated_integrals

# Closer than this share of an element's length is at its end.
_AT_END = 1e-9
# Entries of the strain tables that are gathered at once, which bounds the memory.
_GATHERED = 2_000_000


def integrate(
    slope: Floats, length: Floats, start: NDArray[Any], rate: NDArray[Any], share: Floats
) -> NDArray[Any]:
    """y (item, place, n, column) of y' = slope·y + rate, at `share` (item or 1, place).

    `slope` is (item, n, n), `length` (item,), `start` (item or 1, n, column) and `rate`
    (item, Gauss point, n, column). This is Picard's series, which ends unless the member curves.
    """
    items, points = rate.shape[:2]
    shape = (items, share.shape[1], *rate.shape[2:])
    step = (slope * length[:, None, None])[:, None]
    flat = rate.reshape(items, points, -1) * length[:, None, None]
    total: NDArray[Any] = np.zeros(())
    weights = repeated_integrals(points, share, nonzero_powers(slope) or _series_terms(step))
    for order in reversed(range(len(weights))):
        term = (weights[order] @ flat).reshape(shape)
        term = term + (share**order / math.factorial(order))[..., None, None] * start[:, None]
        total = term + step @ total if total.ndim else term
    return total


def _series_terms(step: Floats) -> int:
    """How many terms of the exponential series of these matrices reach rounding."""
    n = step.shape[-1]
    turn = float(abs(np.linalg.eigvals(step.reshape(-1, n, n))).max())
    return int(n) + next(j for j in range(1, 170) if turn**j / math.factorial(j) < 1e-17)


def shapes_at_gauss_points(profile: Profile, strain: Floats, start: Floats) -> Floats:
    """The fields (element, Gauss point, n, column) from `strain`, and those at the `start`."""
    share = gauss_rule(profile.points)[0][None]
    return integrate(profile.middle.slope, profile.length, start[None], strain, share)


def energy_matrices(profile: Profile, law: Law, shapes: Floats, strain: Floats) -> Floats:
    """∫ Nᵀ·H·N (element, column, column) for one law's H, where N stacks `shapes` on `strain`."""
    H, n = profile.along.term(law), profile.middle.size
    N = np.concatenate([shapes, strain], axis=2) if H[..., n:, :].any() else shapes
    forces = (profile.weights[:, :, None, None] * H[..., : N.shape[2], : N.shape[2]]) @ N
    flat = (len(N), -1, N.shape[3])
    matrices = N.reshape(flat).swapaxes(1, 2) @ forces.reshape(flat)
    return np.asarray((matrices + matrices.swapaxes(1, 2)) / 2)


class Interpolated(MatrixElements, PolynomialElements):
    """Elements with the `strain` q' − slope·q (element, Gauss point, n, size) for each unit dof.

    `K` is the stiffness of those strains. Dofs beyond those of the two ends do not move the ends.
    The intensities are the force per length, then the ground's acceleration, whose load follows
    the mass.
    """

    def __init__(self, profile: Profile, strain: Floats, K: Floats | None = None) -> None:
        self.profile, self.length, self._strain = profile, profile.length, strain
        count, _, n, size = strain.shape
        self.components, self.channel = n, profile.middle
        shapes = shapes_at_gauss_points(profile, strain, np.eye(n, size))
        along = shapes
        if self.channel.curvature.any():
            along = self._turned(np.arange(count)).swapaxes(2, 3) @ shapes
        self._unit_loads = np.einsum("eq,eqij->eij", profile.weights, along)
        laws = dict.fromkeys([Law.INERTIA, *profile.along.terms])
        by_law = {law: energy_matrices(profile, law, shapes, strain) for law in laws}
        M = self._tidied_mass(by_law.pop(Law.INERTIA))
        M[:, :n, :n] += profile.lumps[:, 0]
        M[:, n : 2 * n, n : 2 * n] += profile.lumps[:, 1]
        rigid = np.zeros((count, n, size))
        rigid[:, :, :n] = np.eye(n)
        rigid[:, :, n : 2 * n] = self.channel.transport(self.length).swapaxes(1, 2)
        C = by_law.pop(Law.VISCOUS, None)
        super().__init__(K, C, M, self.channel.damping, None if K is None else rigid, by_law)

    def _tidied_mass(self, M: Floats) -> Floats:
        return M

    def _turned(self, element: Integers) -> Floats:
        """What takes a global vector's components from the start to each Gauss point."""
        x = np.outer(self.length[element], gauss_rule(self.profile.points)[0])
        return self.channel[element, None].turned(x)

    @property
    def intensity_count(self) -> int:
        return 2 * self.components

    def shape(self, element: Integers, x: Floats) -> Floats:
        length, start = self.length[element], np.eye(self.components, self.size)[None]
        slope = self.channel.slope[element]
        return integrate(slope, length, start, self._strain[element], x / length[:, None])

    def equivalent_nodal_loads(self, force: Floats, acceleration: Floats) -> tuple[Floats, Floats]:
        nodal = super().equivalent_nodal_loads(force, acceleration)[1]
        nodal += np.einsum("ei,eij->ej", force, self._unit_loads)
        return np.hstack([force, acceleration[:, : self.components]]), nodal

    def deformations(self) -> Floats:
        rows = np.tile(np.eye(self.size), (self.count, 1, 1))
        rows[:, : 2 * self.components, : 2 * self.components] = self.channel.deformations(
            self.length
        )
        return rows

    def interior(
        self, s: Complexes, k: Complexes, element: Integers, x: Floats, ends: Complexes
    ) -> Complexes:
        """Fields by the shape functions, and section forces by equilibrium."""
        step = max(1, _GATHERED // (self._strain[0].size + len(s) * self._strain[0, :, :, 0].size))
        batches = [slice(start, start + step) for start in range(0, len(element), step)]
        parts = [self._interior(s, element[at], x[at], ends[:, at]) for at in batches]
        return np.concatenate(parts).transpose(3, 0, 1, 2)

    def _interior(self, s: Complexes, element: Integers, x: Floats, ends: Complexes) -> Complexes:
        """The states (item, place, 2n, point)."""
        n, size, length = self.components, self.size, self.length[element]
        cuts = [size, 2 * size, 2 * size + n]
        d, f, force, ground = np.split(ends.transpose(1, 2, 0), cuts, axis=1)
        along, slope, share = (
            self.profile.along[element],
            self.channel.slope[element],
            x / length[:, None],
        )
        strain = self._strain[element] @ d[:, None]
        moved = integrate(slope, length, d[:, :n], strain, share)

        inside = integrate(
            slope, length, d[:, :n], strain, gauss_rule(self.profile.points)[0][None]
        )
        state, turned = np.concatenate([inside, strain], axis=2), self._turned(element)
        functions = law_factors(self.damping[element, None], s)
        body = along.on_fields(Law.INERTIA) @ turned @ ground[:, None] - turned @ force[:, None]
        for law, H in along.terms.items():
            body = body + H[..., :n, :] @ state * functions[law][:, None, None]
        at_ends = functions[Law.INERTIA][:, None, None] * d[:, : 2 * n].reshape(len(d), 2, n, -1)
        at_ends[:, 0] += ground
        at_ends[:, 1] += self.channel[element].turned(length) @ ground
        first, last = (self.profile.lumps[element] @ at_ends).swapaxes(0, 1)
        carried = integrate(-slope.swapaxes(1, 2), length, first - f[:, :n], body, share)
        # A lumped mass lies just inside its element, so that the ends carry the nodes' forces.
        carried -= (share <= _AT_END)[:, :, None, None] * first[:, None]
        carried += (share >= 1 - _AT_END)[:, :, None, None] * last[:, None]
        return np.concatenate([moved, carried], axis=2)
