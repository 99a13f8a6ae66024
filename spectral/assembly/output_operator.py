"""What to read from a solution: linear forms in the displacements and the elements' forces."""

from collections.abc import Callable

import numpy as np
from scipy.sparse import coo_array, csr_array, diags_array

from spectral.arrays import Complexes, Floats, Integers
from spectral.assembly.loading import Loading, locate

Entry = tuple[int, int, float]
#: Weights (point, state) that depend on s (point,).
Weights = Callable[[Complexes], Complexes]


class OutputOperator:
    """Readings of the solutions of a `loading`, numbered in the order in which they are added.

    Each has entries (reading, index, weight) on the dofs, on the elements' displacements, on
    their forces and on the nodal loads, and may have a share in a state inside an element.
    """

    def __init__(self, loading: Loading) -> None:
        self.loading, self.mesh, self.count = loading, loading.mesh, 0
        self.on_dofs: list[Entry] = []
        self.on_displacements: list[Entry] = []
        self.on_forces: list[Entry] = []
        self.on_loads: list[Entry] = []
        #: (reading, member, x in m, weights on `Sampler.states`)
        self.inside: list[tuple[int, int, float, Floats | Weights]] = []

    def add_dof(self, dof: int) -> None:
        """A node's displacement."""
        self.on_dofs.append((self.count, dof, 1.0))
        self.count += 1

    def add_sum(self, weights: Floats) -> None:
        """The nodes' displacements times `weights` (dof,), added up."""
        self.on_dofs += [(self.count, dof, weight) for dof, weight in enumerate(weights.tolist())]
        self.count += 1

    def add_reactions(self, dofs: Integers) -> None:
        """What the supports apply along some dofs, to balance the elements and the loads.

        By virtual work, it is the work of those in a unit motion of the support, which moves all
        that is rigidly linked to it.
        """
        constraints = self.mesh.constraints
        moved = constraints.on_dofs(constraints.supports_along(dofs))
        inner = np.ones(self.mesh.connection.shape[0])
        for part in self.mesh.parts:
            inner[part.dofs] = not part.group.outside
        attached = diags_array(inner) @ self.mesh.connection @ moved
        for entries, weights in ((self.on_forces, attached), (self.on_loads, -moved)):
            found = coo_array(weights)
            reading = (self.count + found.col).tolist()
            entries += zip(reading, found.row.tolist(), found.data.tolist(), strict=True)
        self.count += len(dofs)

    def add_state(self, member: int, x: float, weights: Floats | Weights) -> None:
        """`weights` on the local fields and then on their section forces, `x` m along a member."""
        if callable(weights):
            self.inside.append((self.count, member, x, weights))
            self.count += 1
            return
        halves, inside = weights.reshape(2, -1), np.zeros((2, len(self.mesh.fields)))
        for part in self.mesh.parts:
            if not part.elements_of(member):
                continue
            element, _, end = locate(self.mesh, part, member, x)
            if end is None:
                inside[:, part.fields] = halves[:, part.fields]
                continue
            first = part.first_dof + element * part.group.size + end * len(part.fields)
            moved, carried = (
                half[list(part.fields)] @ to for half, to in zip(halves, part.bases, strict=True)
            )
            for dof, (on_field, on_force) in enumerate(zip(moved, carried, strict=True), first):
                self.on_displacements.append((self.count, dof, on_field))
                self.on_forces.append((self.count, dof, on_force if end else -on_force))
        if inside.any():
            self.inside.append((self.count, member, x, inside.ravel()))
        self.count += 1

    def add_displacements(self, local_dofs: list[int]) -> None:
        """The displacements at local dofs."""
        self.on_displacements += [(at, dof, 1.0) for at, dof in enumerate(local_dofs, self.count)]
        self.count += len(local_dofs)

    def add_ends(self, local_dofs: list[int]) -> None:
        """The displacements at local dofs, and then the forces there."""
        for entries in (self.on_displacements, self.on_forces):
            entries += [(reading, dof, 1.0) for reading, dof in enumerate(local_dofs, self.count)]
            self.count += len(local_dofs)

    def copy(self) -> "OutputOperator":
        """The same readings, to which more can be added."""
        twin = OutputOperator(self.loading)
        twin.count = self.count
        for name in ("on_dofs", "on_displacements", "on_forces", "on_loads", "inside"):
            setattr(twin, name, getattr(self, name).copy())
        return twin

    def matrix(self, entries: list[Entry], columns: int) -> csr_array:
        """One of the lists of entries, as a matrix (reading, columns)."""
        reading, index, weight = np.array(entries).reshape(-1, 3).T
        at = (reading[weight != 0].astype(int), index[weight != 0].astype(int))
        return csr_array((weight[weight != 0], at), shape=(self.count, columns))
