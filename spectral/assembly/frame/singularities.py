"""Motions of a frame that nothing stiffens, which Nastran's AUTOSPC holds."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from spectral.arrays import Booleans, Floats
from spectral.assembly.frame.meshing import Layout, mesh_frame
from spectral.assembly.mechanisms import holding_rows, unit_rows, unresisted_motions
from spectral.assembly.mesh import Mesh
from spectral.assembly.system import System
from spectral.model import Case

# A direction has no stiffness below the first share of its node's stiffest, or below the second
# value, which is the square of rounding.
_SINGULAR, _ROUNDING = 1e-10, 1e-22


class Singularities(NamedTuple):
    """What lacks stiffness at the case's nodes.

    `slack` (node, 6) has the dofs with none, and `moving` those of them that have mass or damping.
    `skew` has such directions that are no dofs, each as a node and its weights (6,).
    """

    slack: Booleans
    moving: Booleans
    skew: list[tuple[int, Floats]]


def undamped_mesh(case: Case) -> Mesh:
    """The mesh that the searches of this module take."""
    return mesh_frame(case, Layout(damped=False))


def singularities(mesh: Mesh) -> Singularities:
    """Look at each node's translations, and at its rotations, with all else held still."""
    groups = [part.group for part in mesh.parts]
    stiff = _blocks(mesh, [group.deformations() for group in groups])
    heavy = _blocks(mesh, [group.resistances() for group in groups])
    diagonal = np.einsum("tii->ti", stiff).copy()
    least = np.maximum(_SINGULAR * diagonal.max(axis=1, keepdims=True), _ROUNDING)
    free = mesh.free[mesh.node_dofs].reshape(-1, 3)
    slack = free & (diagonal <= least)
    moving = slack & (np.einsum("tii->ti", heavy) > _ROUNDING)

    rest = free & ~slack
    stiff = stiff * rest[:, :, None] * rest[:, None] + np.eye(3) * ~rest[:, None]
    values, vectors = np.linalg.eigh(stiff)
    skew: list[tuple[int, Floats]] = []
    for triple, which in np.argwhere(values <= least).tolist():
        direction, weights = vectors[triple, :, which], np.zeros((2, 3))
        if direction @ heavy[triple] @ direction > _SINGULAR * heavy[triple].trace() > 0:
            weights[triple % 2] = np.where(abs(direction) > 1e-14, direction, 0.0)
            skew.append((triple // 2, weights.ravel()))
    return Singularities(slack.reshape(-1, 6), moving.reshape(-1, 6), skew)


def _blocks(mesh: Mesh, rows: list[Floats]) -> Floats:
    """The blocks (node × 2, 3, 3) of GᵀG on the nodes' own coordinates, for the elements' rows
    G."""
    scale = sparse.diags_array(mesh.dof_scale)
    on_dofs = sparse.csr_array(unit_rows(mesh, [rows]) @ sparse.diags_array(1 / mesh.dof_scale))
    matrix = sparse.csc_array(mesh.constraints.on_coordinates(on_dofs) @ scale)
    axes = [matrix[:, columns] for columns in mesh.node_dofs.reshape(-1, 3).T]
    return np.transpose([[(a * b).sum(axis=0) for a in axes] for b in axes])


def massless_mechanisms(mesh: Mesh, solid: Booleans) -> tuple[Booleans, Booleans]:
    """Motions of several nodes that meet neither stiffness nor mass, as a straight bar's twist may.

    The search leaves out the nodes (node,) that are known to be `solid`, and so to stay still.
    Returns dofs (node, 6) that stop them if they are held, and all the dofs that they move.
    """
    free = mesh.free.copy()
    free[mesh.node_dofs[solid]] = False
    system = System(replace(mesh, constraints=replace(mesh.constraints, free=free)))
    motions = unresisted_motions(system)
    stops = np.zeros(mesh.node_dofs.size, dtype=bool)
    if not motions.size:
        return stops.reshape(-1, 6), stops.reshape(-1, 6)
    at_nodes, scale = mesh.node_dofs.ravel(), mesh.dof_scale[:, None]
    coordinates = (system.directions @ motions / scale)[at_nodes]
    # What moves a released end alone cannot be held at a node, and is left for the solver to
    # refuse.
    if rank := int(np.linalg.matrix_rank(coordinates, tol=1e-6)):
        basis = np.linalg.svd(coordinates, full_matrices=False)[0][:, :rank]
        stops[holding_rows(basis)] = True
    moved = abs(system.basis @ motions / scale)[at_nodes].max(axis=1) > 1e-6
    return stops.reshape(-1, 6), moved.reshape(-1, 6)
