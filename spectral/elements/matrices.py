"""Elements with constant matrices, K + sC + s²M: springs, masses and finite elements."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from spectral.arrays import Booleans, Complexes, Floats, Integers, Numbers
from spectral.elements.contract import (
    UNIT,
    ElementGroup,
    MixedForm,
    MixedTerms,
    Points,
    Slots,
    Terms,
    distinct,
    join_terms,
    table_terms,
)
from spectral.elements.damping import ALPHA, FIRST_PRONY, LOSS_FACTOR, Law, law_factors
from spectral.elements.linear_algebra import range_rows
from spectral.lanes.layout import pack

# A rigid motion that meets less than this share of the terms of a matrix meets only rounding.
_CANCELLED = 1e-14


class MatrixElements(ElementGroup):
    """`K`, `C` and `M` are symmetric, (element, size, size), in SI. Those left out are zero.

    `damping` (element, column) has rows of `elements.damping`, which act on K and M. `rigid`
    (element, r, size) lists the motions that K does not resist, where they are known exactly;
    the first r dofs must tell them apart. `other_terms` has further matrices, by their law.
    """

    components = 0

    def __init__(
        self,
        K: Floats | None = None,
        C: Floats | None = None,
        M: Floats | None = None,
        damping: Floats | None = None,
        rigid: Floats | None = None,
        other_terms: Mapping[Law, Floats] | None = None,
    ) -> None:
        shape = next(matrix.shape for matrix in (K, C, M) if matrix is not None)
        zero = np.broadcast_to(0.0, shape)
        self.K, self.C, self.M = (zero if matrix is None else matrix for matrix in (K, C, M))
        self.other_terms = dict(other_terms or {})
        self.count, self.size = shape[:2]
        self.damping = np.zeros((self.count, FIRST_PRONY)) if damping is None else damping
        self.rigid = np.zeros((self.count, 0, self.size)) if rigid is None else rigid
        lossy_foundation = Law.FOUNDATION_LOSS in self.other_terms
        self.hysteretic = bool(self.damping[:, LOSS_FACTOR].any()) or lossy_foundation
        self.damped = bool(self.hysteretic or self.damping.any() or self.C.any())
        self._parts = [(Law.ELASTIC, self.K), (Law.VISCOUS, self.C), (Law.INERTIA, self.M)]
        self._parts += self.other_terms.items()
        first, self._material = distinct(self.damping)
        self._materials = self.damping[first]
        self.value_count = len(self._parts) * len(first)

    def terms(self) -> Terms:
        first = len(self._parts) * self._material[:, None, None]
        parts = enumerate(self._parts)
        return join_terms([table_terms(first + number, matrix) for number, (_, matrix) in parts])

    def matrices_by_law(self) -> tuple[Floats, Integers]:
        """K and the other matrices that are not zero (element, law, size, size), and the numbers
        (element, law) of the values that multiply them."""
        used = [number for number, (_, part) in enumerate(self._parts) if not number or part.any()]
        matrices = np.stack([self._parts[number][1] for number in used], axis=1)
        return matrices, len(self._parts) * self._material[:, None] + np.array(used)

    def load_terms(self) -> Terms:
        return join_terms([])

    def evaluate(self, points: Points, slots: Slots) -> None:
        functions = law_factors(self._materials, points.s[:, None])
        values = np.stack([functions[law] for law, _ in self._parts], axis=2)
        pack(values, slots.values[:, slots.first_value : slots.first_value + self.value_count])

    @cached_property
    def _mixed_rows(self) -> tuple[Floats, list[Floats]]:
        """The combinations of end forces that the mixed form equates, and the same of each matrix.

        Those along the rigid motions state equilibrium, in which K takes no part.
        """
        r = self.rigid.shape[1]
        rows = np.tile(np.eye(self.size), (self.count, 1, 1))
        rows[:, :r] = self.rigid
        combined = [rows @ part for _, part in self._parts]
        for moved, (_, part) in zip(combined, self._parts, strict=True):
            moved *= abs(moved) > _CANCELLED * (abs(rows) @ abs(part))
        combined[0][:, :r] = 0
        return rows, combined

    def mixed_terms(self, chosen: Booleans) -> MixedTerms:
        rows, combined = self._mixed_rows
        first, unit = len(self._parts) * self._material[:, None, None], np.array(UNIT)
        moved = [table_terms(first + number, -matrix) for number, matrix in enumerate(combined)]
        inverse = np.linalg.inv(rows)
        return MixedTerms(join_terms(moved), table_terms(unit, rows), table_terms(unit, inverse))

    def mixed_form(self, s: Complexes, k: Complexes) -> MixedForm:
        functions = law_factors(self.damping, s[:, None])
        rows, combined = self._mixed_rows
        matrix = np.zeros((len(s), *rows.shape), dtype=complex)
        impedance = np.zeros(matrix.shape[:3])
        for (law, part), moved in zip(self._parts, combined, strict=True):
            matrix += functions[law][:, :, None, None] * moved
            impedance += abs(functions[law][:, :, None] * np.diagonal(part, axis1=1, axis2=2))
        no_load = np.zeros((*matrix.shape[:3], self.intensity_count), dtype=complex)
        return MixedForm(-matrix, np.broadcast_to(rows + 0j, matrix.shape), no_load, impedance)

    def equivalent_nodal_loads(self, force: Floats, acceleration: Floats) -> tuple[Floats, Floats]:
        return force, -np.einsum("eij,ej->ei", self.M, acceleration)

    def momenta(self, s: Complexes, k: Complexes, ends: Numbers) -> tuple[Numbers, Numbers]:
        motion = ends[:, :, : self.size].transpose(1, 2, 0)
        return motion.reshape(-1, len(s)).T, (self.M @ motion).reshape(-1, len(s)).T

    def strain_energies(self, omega: Floats, ends: Floats, masses: Floats) -> Floats:
        motion, r = ends[:, :, : self.size].transpose(1, 2, 0), self.rigid.shape[1]
        # The rounding of K on a rigid motion would swamp the strain of a short or stiff element.
        strained = motion - self.rigid.swapaxes(1, 2) @ motion[:, :r]
        energies = (strained * (self.K @ strained)).sum(axis=1)
        for law in (Law.ELASTIC, Law.PRELOAD, Law.FOUNDATION):
            if law in self.other_terms:
                energies += (motion * (self.other_terms[law] @ motion)).sum(axis=1)
        return np.asarray(energies.T / 2)

    def deformations(self) -> Floats:
        return range_rows(self.K)

    def preload_forces(self) -> Floats | None:
        return self.other_terms.get(Law.PRELOAD)

    def resistances(self) -> Floats:
        return np.concatenate([range_rows(self.C), range_rows(self.M)], axis=1)

    def damping_constraints(self) -> Floats:
        return range_rows(self.C + self.damping[:, ALPHA, None, None] * self.M)
