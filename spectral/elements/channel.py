"""A theory's equations of motion, in the first-order form that all elements are built from.

A member's fields fall into channels that do not disturb each other. In one channel, the fields q
have the conjugate section forces f. With the strains ε = q' − slope·q, the energy per length is

    ½ εᵀ·compliance⁻¹·ε × the modulus factor  +  ½ [q, ε]ᵀ·H·[q, ε]

where H sums one constant matrix for each `Law`, times that law's function of s. A strain that the
theory holds at zero has no compliance. Hamilton's equations are then

    [q, f]' = A·[q, f] − [0, load]        A = [[G, C], [S, −Gᵀ]]

with C = (modulus factor + compliance·H₁₁)⁻¹·compliance, G = slope − C·H₁₀ and
S = H₀₀ − H₁₀ᵀ·C·H₁₀.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from spectral.arrays import Complexes, Floats, Numbers
from spectral.elements.damping import DISSIPATIVE, Law, law_factors
from spectral.elements.linear_algebra import exponential, range_rows


@dataclass(frozen=True)
class Channel:
    """One channel of several cross-sections, in SI. All arrays share their leading axes.

    `slope` and `compliance` are (..., n, n), the `terms` of H are (..., 2n, 2n), `damping`
    (..., column) holds the rows of `elements.damping`, and `curvature` (...) is in 1/m.

    `coupling` (..., n, n) is the part of `slope` that comes from elasticity, as Poisson's
    contraction does, and not from geometry. `basis` (n, n) gives the `fields` that the user names
    from those of the equations, which differ where one field is measured from others.
    """

    fields: tuple[str, ...]
    slope: Floats
    compliance: Floats
    terms: dict[Law, Floats]
    damping: Floats
    curvature: Floats
    coupling: Floats
    basis: Floats

    def __getitem__(self, index: Any) -> "Channel":
        """Some of the cross-sections."""
        return replace(
            self,
            slope=self.slope[index],
            compliance=self.compliance[index],
            terms={law: matrix[index] for law, matrix in self.terms.items()},
            damping=self.damping[index],
            curvature=self.curvature[index],
            coupling=self.coupling[index],
        )

    def undamped(self) -> "Channel":
        """The same sections with all damping left out."""
        terms = {law: matrix for law, matrix in self.terms.items() if law not in DISSIPATIVE}
        return replace(self, terms=terms, damping=np.zeros_like(self.damping))

    @property
    def size(self) -> int:
        """The number of fields, n."""
        return len(self.fields)

    @property
    def has_gradient_terms(self) -> bool:
        """Whether H involves the strains, so that forces are more than stiffness times strain."""
        return any(matrix[..., self.size :, :].any() for matrix in self.terms.values())

    def term(self, law: Law) -> Floats:
        """One law's part (..., 2n, 2n) of H, which may be zero."""
        if law in self.terms:
            return self.terms[law]
        return np.broadcast_to(0.0, (*self.curvature.shape, 2 * self.size, 2 * self.size))

    def on_fields(self, law: Law) -> Floats:
        """One law's part (..., n, n) of H₀₀, such as the mass matrix."""
        return self.term(law)[..., : self.size, : self.size]

    def inertial_motion(self, fields: Numbers, k: Complexes) -> Numbers:
        """The motions that the mass matrix at k_x = 0 multiplies, from `fields` (point, section,
        place, n) at `k` (point,).

        They are the fields themselves, unless one is measured from the slope of an earlier one
        along a plate, as in `theories.mindlin`. The mass matrix must then be diagonal.
        """
        if Law.INERTIA_K1 not in self.terms:
            return fields
        mass = self.on_fields(Law.INERTIA).diagonal(axis1=-2, axis2=-1)[..., None, :]
        carried = np.triu(self.on_fields(Law.INERTIA_K1)) / np.where(mass > 0, mass, 1)
        wavenumber = k if np.iscomplexobj(fields) else k.real
        return np.asarray(fields + wavenumber[:, None, None, None] * (fields @ carried))

    @property
    def turning(self) -> Floats:
        """W (..., n, n) in p' = W·p, for the local components p of a fixed global vector."""
        turning = np.zeros_like(self.slope)
        for along, inward in (("ux", "uy"), ("rx", "ry")):
            if along in self.fields and inward in self.fields:
                i, j = self.fields.index(along), self.fields.index(inward)
                turning[..., i, j], turning[..., j, i] = self.curvature, -self.curvature
        return turning

    def turned(self, x: Floats) -> Floats:
        """exp(W·x) (..., n, n), which carries a global vector's components `x` (...) m along."""
        return exponential(self.turning * x[..., None, None])

    def hessian(self, s: Complexes, k: Complexes | float = 0.0) -> tuple[Complexes, Complexes]:
        """The modulus factor and H, at `s` (rad/s) and `k` (rad/m) broadcast on the sections."""
        functions = law_factors(self.damping, s, k)
        H: Complexes = np.zeros((*functions[0].shape, 2 * self.size, 2 * self.size), dtype=complex)
        for law, matrix in self.terms.items():
            H = H + functions[law][..., None, None] * matrix
        return functions[Law.ELASTIC], H

    def strain_matrix(self, s: Complexes, k: Complexes | float = 0.0) -> Complexes:
        """The constitutive law (..., n, 2n), which gives the strains ε from [q, f]."""
        return self._strain_matrix(*self.hessian(s, k))

    def _strain_matrix(self, modulus: Complexes, H: Complexes) -> Complexes:
        n = self.size
        C: Complexes = np.asarray(self.compliance / modulus[..., None, None])
        if not self.has_gradient_terms:
            return np.concatenate([np.zeros_like(C), C], axis=-1)
        C = np.asarray(np.linalg.solve(np.eye(n) + C @ H[..., n:, n:], C))
        return np.concatenate([-C @ H[..., n:, :n], C], axis=-1)

    def state_matrix(self, s: Complexes, k: Complexes | float = 0.0) -> Complexes:
        """A (..., 2n, 2n), at `s` (rad/s) and `k` (rad/m) broadcast on the sections."""
        n, (modulus, H) = self.size, self.hessian(s, k)
        strain = self._strain_matrix(modulus, H)
        A: Complexes = np.concatenate([strain, H[..., :n, n:] @ strain], axis=-2)
        A[..., :n, :n] += self.slope
        A[..., n:, :n] += H[..., :n, :n]
        A[..., n:, n:] -= self.slope.swapaxes(-1, -2)
        return A

    def accumulation_frequency(self) -> Floats:
        """The ω (...) in rad/s at which the inertia of a strain cancels its stiffness, or inf.

        Infinitely many modes lie below it, as in Love's rod.
        """
        n = self.size
        compliance = self.strain_matrix(np.zeros((), dtype=complex))[..., n:].real
        ratios = np.linalg.eigvals(compliance @ self.term(Law.INERTIA)[..., n:, n:])
        with np.errstate(divide="ignore"):
            return np.asarray(np.maximum(ratios.real.max(axis=-1), 0) ** -0.5)

    def transport(self, x: Floats) -> Floats:
        """exp(slope·x) (..., n, n), which carries a strain-free motion `x` (...) m along."""
        return exponential(self.slope * x[..., None, None])

    def moved_rows(self, laws: Iterable[Law], length: Floats) -> Floats:
        """Matrix G (..., n, n). A strain-free motion with the value q at an element's start stores
        no energy of these `laws`, all along its `length` (...) in m, exactly when G·q = 0.

        The rows span the observability Gramian of the slope and of those energies.
        """
        rows = [np.zeros_like(self.slope)]
        step = self.slope * length[..., None, None]
        for law in laws:
            if law in self.terms:
                seen = gramian = self.on_fields(law)
                for _ in range(self.size - 1):
                    seen = step.swapaxes(-1, -2) @ seen @ step
                    gramian = gramian + seen
                rows.append(gramian / _largest(gramian))
        return range_rows(np.sum(rows, axis=0))

    def deformations(self, length: Floats) -> Floats:
        """Matrix G (..., 2n, 2n) for elements of this `length` (...) in m. End displacements d
        strain neither the element nor its foundation exactly when G·d = 0.
        """
        n = self.size
        rows = np.zeros((*length.shape, 2 * n, 2 * n))
        rows[..., :n, :n], rows[..., :n, n:] = -self.transport(length), np.eye(n)
        # As an arc turns, its axial force meets it all along, and not just at its ends.
        laws = (Law.ELASTIC, Law.FOUNDATION) + (Law.PRELOAD,) * bool(self.curvature.any())
        if self.terms.keys() & laws:
            rows[..., n:, :n] = self.moved_rows(laws, length)
        return rows

    def preload_forces(self) -> Floats:
        """The matrices (..., 2n, 2n) from the end displacements of a rigid motion to the end forces
        that the axial force then needs.
        """
        n = self.size
        section = self.term(Law.PRELOAD)[..., n:, :n]
        forces = np.concatenate([-section, section], axis=-2)
        return np.concatenate([forces, np.zeros_like(forces)], axis=-1)


def _largest(matrices: Floats) -> Floats:
    """The largest entry (..., 1, 1) of each semidefinite matrix, or 1 if it has none.

    It keeps its sign. Once divided by it, a compression's matrix cannot cancel a foundation's.
    """
    diagonal = np.diagonal(matrices, axis1=-2, axis2=-1)
    largest = np.take_along_axis(diagonal, abs(diagonal).argmax(axis=-1)[..., None], -1)
    return np.where(largest != 0, largest, 1.0)[..., None]
