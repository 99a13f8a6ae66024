"""Motions of a frame that nothing stiffens, which Nastran's AUTOSPC holds."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from spectral.arrays import Booleans, Floats
from spectral.assembly.constraints import eliminate
from spectral.assembly.frame.meshing import Layout, mesh_frame
from spectral.assembly.mechanisms import holding_rows, unit_rows, unresisted_motions
from spectral.assembly.mesh import Mesh
from spectral.assembly.system import System
from spectral.model import Case
from spectral.model.values import DOFS

#: A node, and weights (6,) on its dofs.
Direction = tuple[int, Floats]
# A direction has no stiffness below the first share of its node's stiffest, or below the second
# value, which is the square of rounding.
_SINGULAR, _ROUNDING = 1e-10, 1e-22


def undamped_mesh(case: Case) -> Mesh:
    """The mesh that the searches of this module take.

    Each constraint eliminates its own dof wherever it can, so that other nodes keep all of theirs.
    """
    mesh = mesh_frame(case, Layout(damped=False))
    free = mesh.free.copy()
    free[mesh.constraints.pivots] = True
    return replace(mesh, constraints=eliminate(mesh.constraints.kept, free, mesh.dof_scale, 1e-5))


def singularities(mesh: Mesh) -> tuple[Booleans, list[Direction]]:
    """Look at each node's translations, and at its rotations, with all else held still.

    Returns the dofs (node, 6) that have no stiffness, and the directions that have mass and none.
    """
    groups = [part.group for part in mesh.parts]
    stiffness = _blocks(mesh, [group.deformations() for group in groups])
    inertia = _blocks(mesh, [group.resistances() for group in groups])
    diagonal = np.einsum("tii->ti", stiffness).copy()
    least = np.maximum(_SINGULAR * diagonal.max(axis=1, keepdims=True), _ROUNDING)
    free, by_node = mesh.free[mesh.node_dofs].reshape(-1, 3), mesh.node_dofs.shape
    slack = free & (diagonal <= least)
    moving = slack & (np.einsum("tii->ti", inertia) > _ROUNDING)

    rest = free & ~slack
    stiffness = stiffness * rest[:, :, None] * rest[:, None] + np.eye(3) * ~rest[:, None]
    values, vectors = np.linalg.eigh(stiffness)
    found: list[Direction] = [
        (node, np.eye(len(DOFS))[dof])
        for node, dof in np.argwhere(moving.reshape(by_node)).tolist()
    ]
    for triple, which in np.argwhere(values <= least).tolist():
        direction, weights = vectors[triple, :, which], np.zeros((2, 3))
        if direction @ inertia[triple] @ direction > _SINGULAR * inertia[triple].trace() > 0:
            weights[triple % 2] = np.where(abs(direction) > 1e-14, direction, 0.0)
            found.append((triple // 2, weights.ravel()))
    return slack.reshape(by_node), found


def _blocks(mesh: Mesh, rows: list[Floats]) -> Floats:
    """The blocks (node × 2, 3, 3) of GᵀG on the nodes' own coordinates, for the elements' rows
    G."""
    scale = sparse.diags_array(mesh.dof_scale)
    on_dofs = sparse.csr_array(unit_rows(mesh, [rows]) @ sparse.diags_array(1 / mesh.dof_scale))
    matrix = sparse.csc_array(mesh.constraints.on_coordinates(on_dofs) @ scale)
    axes = [matrix[:, columns] for columns in mesh.node_dofs.reshape(-1, 3).T]
    return np.transpose([[(a * b).sum(axis=0) for a in axes] for b in axes])


def massless_mechanisms(mesh: Mesh, solid: Booleans) -> tuple[list[Direction], Booleans]:
    """Motions of several nodes that meet neither stiffness nor mass, as a straight bar's twist may.

    The search leaves out the nodes (node,) that are known to be `solid`, and so to stay still.
    Returns directions that stop those motions if they are held, and the dofs (node, 6) that move.
    """
    free = mesh.free.copy()
    free[mesh.node_dofs[solid]] = False
    system = System(replace(mesh, constraints=replace(mesh.constraints, free=free)))
    motions, at_nodes = unresisted_motions(system), mesh.node_dofs.ravel()
    scale, stops = mesh.dof_scale[:, None], list[Direction]()
    basis, strengths, _ = np.linalg.svd((system.directions @ motions / scale)[at_nodes], False)
    # A motion of a released end alone cannot be held at a node. The solver will refuse it.
    basis = basis[:, strengths > 1e-6]
    for row in holding_rows(basis).tolist() if basis.size else ():
        node, dof = divmod(row, len(DOFS))
        # Where a node is touched along skew axes alone, only a direction among those stops it.
        own = system.directions[mesh.node_dofs[node]]
        stops.append((node, (own @ own.T).toarray()[dof]))
    moved = abs(system.basis @ motions / scale)[at_nodes].max(axis=1, initial=0) > 1e-6
    return stops, moved.reshape(mesh.node_dofs.shape)
