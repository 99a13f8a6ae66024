"""A cell whose faces are tied by Bloch's condition, as a real mesh.

A Bloch wave is complex, and its dynamic stiffness Hermitian. Two copies of the cell, one for the
real part and one for the imaginary, make that real and symmetric, with every mode twice. So all the
solvers of a finite frame apply. At phases of 0 and π, one copy is enough.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from spectral.arrays import EPSILON, Complexes, Floats, Integers, Numbers
from spectral.assembly.constraints import ConstraintMap
from spectral.assembly.mesh import Mesh
from spectral.assembly.periodic.pairing import Pairing


class BlochMesh(NamedTuple):
    """The tied `mesh`, and the numbers (copy, dof) that the cell's `dofs` have in it. The copies'
    local dofs follow one another."""

    mesh: Mesh
    dofs: Integers

    @property
    def copies(self) -> int:
        """How many times the mesh has each Bloch wave."""
        return len(self.dofs)

    def nodal(self, motions: Numbers) -> Complexes:
        """The cell's complex motions (mode, dof), from real ones of the tied mesh."""
        return np.asarray(1j ** np.arange(self.copies) @ motions[:, self.dofs])

    def force(self, forces: Numbers) -> Complexes:
        """The cell's complex end forces (mode, local dof), from real ones of the tied mesh."""
        by_copy = forces.reshape(len(forces), self.copies, forces.shape[1] // self.copies)
        return np.asarray(1j ** np.arange(self.copies) @ by_copy)


def bloch_mesh(cell: Mesh, pairing: Pairing, phases: Floats) -> BlochMesh:
    """The `cell` tied at these `phases` (direction,) in rad."""
    angle, size = pairing.shift @ phases, len(cell.node)
    # The sine of the number nearest to π is not quite 0.
    cosine, sine = (
        part * (abs(part) > 2 * EPSILON * abs(angle)) for part in (np.cos(angle), np.sin(angle))
    )
    every = np.arange(size)
    target = np.where(cell.free, pairing.home, every)
    free = cell.free & (target == every)
    real, imaginary = (
        cell.constraints.on_dofs(sparse.csr_array((weights, (every, target)), shape=(size, size)))
        for weights in (np.where(cell.free, cosine, 1.0), -sine * cell.free)
    )
    if not imaginary.count_nonzero():
        real.eliminate_zeros()
        return BlochMesh(replace(cell, constraints=ConstraintMap(free, real)), every[None])
    mesh, dofs = _twice(cell)
    order = np.argsort(dofs.ravel())
    motion = sparse.block_array([[real, -imaginary], [imaginary, real]], format="csr")
    motion = sparse.csr_array(motion[order][:, order])
    motion.eliminate_zeros()
    constraints = ConstraintMap(np.tile(free, 2)[order], motion)
    return BlochMesh(replace(mesh, constraints=constraints), dofs)


def _twice(cell: Mesh) -> tuple[Mesh, Integers]:
    """Two copies of a mesh, without their constraints, and the new numbers (2, dof) of its dofs."""
    named, nodes = len(cell.node_names), len(cell.owner)
    # The case's own nodes, of both copies, must come before all others.
    node_order = np.argsort(np.tile(np.arange(nodes) >= named, 2), kind="stable")
    node = np.argsort(node_order)[np.append(cell.node, nodes + cell.node)]
    order = np.argsort(node, kind="stable")
    local = cell.connection.shape[0]
    mesh = replace(
        cell,
        parts=cell.parts + [replace(p, first_dof=p.first_dof + local) for p in cell.parts],
        connection=sparse.csr_array(sparse.block_diag([cell.connection] * 2, "csr")[:, order]),
        node=node[order],
        name=np.tile(cell.name, 2)[order],
        direction=np.tile(cell.direction, (2, 1))[order],
        owner=np.tile(cell.owner, 2)[node_order],
        along=np.tile(cell.along, 2)[node_order],
        node_names=cell.node_names * 2,
        node_places=np.tile(cell.node_places, (2, 1)),
    )
    return mesh, np.argsort(order).reshape(2, -1)
