"""A structure as parts that meet at a boundary. Its whole K and M are never formed.

This is static condensation, or substructuring, applied to each shifted matrix.
Vectors hold each part's interior unknowns in turn, and then those of the boundary.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from spectral.arrays import Floats, Integers
from spectral.solvers.pattern import Pattern
from spectral.solvers.real_factor import PartialFactor

#: Like `map`, on threads or not.
Mapper = Callable[[Callable[[Any], Any], Iterable[Any]], Iterator[Any]]
# A motion is massless if its mass is below this share of that of its dofs taken one by one.
_MASSLESS = 1e-11


class Substructure(NamedTuple):
    """One part. `unknowns` are the places in a vector of its `interior` ones, then of the rest.

    K is `strain`ᵀ·`rigidity`·`strain`. Kept apart, these give a nearly rigid motion's small
    energy without cancellation. `pattern` has the unknowns in this order.
    """

    unknowns: Integers
    interior: int
    strain: sparse.csr_array
    rigidity: sparse.csr_array
    M: sparse.csr_array
    pattern: Pattern


class PartitionedStructure:
    """Substructures, the `parts`, and the unknowns that they share.

    `boundary` is the factor's pattern on the shared unknowns, and includes the fill from every
    part's Schur complement. `mapper` runs the parts' work.
    """

    def __init__(self, parts: list[Substructure], boundary: Pattern, mapper: Mapper) -> None:
        self.parts, self.boundary, self.each = parts, boundary, mapper
        self.interior = sum(part.interior for part in parts)
        self.size = self.interior + len(boundary.panel)
        self.stiffnesses = list(mapper(_lower_stiffness, parts))
        #: The diagonals of K and M, shape (unknown,).
        self.stiffness_diagonal = self.add_up(K.diagonal() for K in self.stiffnesses)
        self.mass_diagonal = self.add_up(part.M.diagonal() for part in parts)

    def add_up(self, shares: Iterable[Floats]) -> Floats:
        """The sum (unknown, ...) of one array for each part, on its own unknowns."""
        total = np.zeros(0)
        for index, (part, share) in enumerate(zip(self.parts, shares, strict=True)):
            total = total if index else np.zeros((self.size, *share.shape[1:]))
            total[part.unknowns] += share
        return total

    def mass(self, x: Floats) -> Floats:
        """M·x, for `x` (unknown, ...)."""
        return self.add_up(self.each(lambda part: part.M @ x[part.unknowns], self.parts))

    def stiffness(self, x: Floats) -> Floats:
        """K·x, for `x` (unknown, ...)."""

        def forces(part: Substructure) -> Any:
            return part.strain.T @ (part.rigidity @ (part.strain @ x[part.unknowns]))

        return self.add_up(self.each(forces, self.parts))

    def energies(self, x: Floats) -> Floats:
        """xᵀ·K·x (vector, vector), for `x` (unknown, vector)."""

        def energy(part: Substructure) -> Any:
            strains = part.strain @ x[part.unknowns]
            return strains.T @ (part.rigidity @ strains)

        return np.asarray(sum(self.each(energy, self.parts)))

    def shifted(self, shift: float) -> "Factor":
        """The factor of K + `shift`·M."""
        return Factor(self, lambda i: self.stiffnesses[i] + shift * sparse.tril(self.parts[i].M))

    def mode_count(self) -> int:
        """How many modes there are: the rank of M."""

        def lowered(index: int) -> Any:
            M = self.parts[index].M
            has_mass = self.mass_diagonal[self.parts[index].unknowns] > 0
            lowering = np.where(has_mass, _MASSLESS * M.diagonal(), 1.0)
            return sparse.tril(M) - sparse.diags_array(lowering)

        return int((Factor(self, lowered).pivots > 0).sum())


def _lower_stiffness(part: Substructure) -> sparse.csr_array:
    return sparse.csr_array(sparse.tril(part.strain.T @ (part.rigidity @ part.strain)))


class Factor:
    """L·D·Lᵀ of the sum of one matrix for each part, whose lower triangles `matrix(i)` gives.

    Each part eliminates its own interior, and hands its Schur complement to the boundary.
    """

    def __init__(self, structure: PartitionedStructure, matrix: Callable[[int], Any]) -> None:
        self._structure = structure

        def condense(index: int) -> tuple[PartialFactor, Floats, Integers, Integers]:
            part = structure.parts[index]
            factor = PartialFactor(part.pattern, sparse.coo_array(matrix(index)), part.interior)
            left, place = factor.schur_complement(), part.unknowns[part.interior :]
            ends = place[left.row] - structure.interior, place[left.col] - structure.interior
            return factor, left.data, np.maximum(*ends), np.minimum(*ends)

        self._factors, *left = zip(
            *structure.each(condense, range(len(structure.parts))), strict=True
        )
        values, row, column = map(np.concatenate, left)
        size = len(structure.boundary.panel)
        joined = sparse.coo_array((values, (row, column)), shape=(size, size))
        self._boundary = PartialFactor(structure.boundary, joined, size)
        #: D, shape (unknown,).
        self.pivots = np.concatenate([factor.pivots for factor in (*self._factors, self._boundary)])

    def forward(self, x: Floats) -> Floats:
        """L⁻¹x, for `x` (unknown, ...)."""
        structure, loads = self._structure, x

        def condense(index: int) -> Floats:
            part = structure.parts[index]
            own = loads[part.unknowns]
            own[part.interior :] = 0
            self._factors[index].forward(own)
            return own

        x = structure.add_up(structure.each(condense, range(len(structure.parts))))
        x[structure.interior :] += loads[structure.interior :]
        self._boundary.forward(x[structure.interior :])
        return x

    def backward(self, x: Floats) -> Floats:
        """L⁻ᵀx, for `x` (unknown, ...)."""
        structure, x = self._structure, x.copy()
        self._boundary.backward(x[structure.interior :])

        def recover(index: int) -> None:
            part = structure.parts[index]
            own = x[part.unknowns]
            self._factors[index].backward(own)
            x[part.unknowns[: part.interior]] = own[: part.interior]

        list(structure.each(recover, range(len(structure.parts))))
        return x

    def solve(self, p: Floats) -> Floats:
        """The solution (unknown, load) for the loads `p`."""
        return self.backward(self.forward(p) / self.pivots[:, None])
