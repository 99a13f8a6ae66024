"""A frame's rigid links, supports in turned axes and `constraints`, as rows on its dofs."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from spectral.arrays import Floats
from spectral.assembly.constraints import Constraint, eliminate
from spectral.assembly.mesh import Mesh
from spectral.model import Case
from spectral.model.case_tables import node_indices, turned_support
from spectral.model.geometry import ROUNDING, own_axes, rigid_transfer
from spectral.model.values import DOFS


def constrained(case: Case, mesh: Mesh) -> Mesh:
    """The mesh with the case's constraints eliminated."""
    turned = any(turned_support(case, node) for node in case.supports)
    if not (case.rigid_links or case.constraints or turned):
        return mesh
    rows = [*_support_rows(case, mesh), *(row for row, _, _ in _link_rows(case, mesh))]
    rows += _given_rows(case, mesh)
    number = node_indices(case)
    paired = [number[node] for table in case.periodic for pair in table.pairs for node in pair]
    spared = np.isin(mesh.node, paired)  # so that the faces of a cell keep the same coordinates
    return replace(mesh, constraints=eliminate(rows, mesh.free, mesh.dof_scale, spared=spared))


def _weights(case: Case, mesh: Mesh, node: int, row: Floats) -> dict[int, float]:
    """A `row` (6,) on a node's dofs, less those that the model drops."""
    entries = zip(DOFS, mesh.node_dofs[node].tolist(), row.tolist(), strict=True)
    kept = case.kept_dofs
    return {dof: weight for name, dof, weight in entries if weight and name in kept}


def _support_rows(case: Case, mesh: Mesh) -> Iterator[Constraint]:
    for node, name in enumerate(case.nodes):
        if support := turned_support(case, name):
            directions = rigid_transfer(own_axes(case, support), np.zeros(3))
            for dof in np.flatnonzero(np.isin(DOFS, support.held)):
                weights = _weights(case, mesh, node, directions[dof])
                yield Constraint(weights, int(mesh.node_dofs[node, dof]), f"supports.{name}", True)


def _link_rows(case: Case, mesh: Mesh) -> Iterator[tuple[Constraint, int, Floats]]:
    """Each row, with the node that leads and the arm (3,) in m to the one that follows."""
    number = node_indices(case)
    kept, near = case.kept_dofs, ROUNDING * abs(mesh.node_places).max(initial=0)
    for index, link in enumerate(case.rigid_links):
        source = f"rigid_links[{index + 1}]" + (f' ("{link.name}")' if link.name else "")
        leader, *followers = (number[name] for name in link.nodes)
        dofs = [DOFS.index(dof) for dof in link.dofs or kept if dof in kept]
        for follower in followers:
            arm = mesh.node_places[follower] - mesh.node_places[leader]
            arm[abs(arm) <= near] = 0
            carried = rigid_transfer(np.eye(3), arm)
            for dof in dofs:
                own = int(mesh.node_dofs[follower, dof])
                weights = {own: 1.0} | _weights(case, mesh, leader, -carried[dof])
                yield Constraint(weights, own, source), leader, arm


def _given_rows(case: Case, mesh: Mesh) -> Iterator[Constraint]:
    """The case's `constraints`. Each prefers to eliminate its first dof that no earlier one
    took."""
    number, kept, taken = node_indices(case), case.kept_dofs, set[int]()
    for index, given in enumerate(case.constraints):
        weights = {
            int(mesh.node_dofs[number[node], DOFS.index(dof)]): coefficient
            for node, dof, coefficient in given.terms
            if coefficient and dof in kept
        }
        if weights:
            source = f"constraints[{index + 1}]" + (f' ("{given.name}")' if given.name else "")
            taken.add(own := min(weights, key=taken.__contains__))
            yield Constraint(weights, own, source)


def geometric_stiffness_of_arms(
    case: Case, mesh: Mesh, end_forces: Floats, nodal_loads: Floats
) -> Floats:
    """The stiffness (node, 3, 3) in N·m/rad that a static state gives to the nodes' rotations.

    To second order, a rotation θ moves the tip of an arm r by ½ θ × (θ × r). If the arm puts the
    force F on what it carries, that stores ½ θᵀ(sym(F rᵀ) − F·r I)θ. `end_forces` (local dof,) act
    on the elements, and `nodal_loads` are (dof,).
    """
    moments = np.zeros((len(case.nodes), 3, 3))
    local, node, arm = mesh.arms
    if len(local):
        rows = mesh.connection[local].tocoo()
        axis = rows.col - mesh.node_dofs[node[rows.row], 0]
        item, moves = rows.row, (axis >= 0) & (axis < 3)
        terms = (rows.data * end_forces[local[item]])[:, None] * arm[item]
        np.add.at(moments, (node[item[moves]], axis[moves]), terms[moves])
    if case.rigid_links and mesh.constraints.kept:
        multipliers = mesh.constraints.forces(mesh.connection.T @ end_forces - nodal_loads)
        unused = dict[tuple[int, str], float]()
        for row, force in zip(mesh.constraints.kept, multipliers.tolist(), strict=True):
            unused[row.own, row.source] = force
        for row, leader, lever in _link_rows(case, mesh):
            if (along := DOFS.index(mesh.name[row.own])) < 3:
                moments[leader, along] += unused.pop((row.own, row.source), 0.0) * lever
    work = np.trace(moments, axis1=1, axis2=2)[:, None, None]
    return np.asarray((moments + moments.swapaxes(1, 2)) / 2 - work * np.eye(3))
