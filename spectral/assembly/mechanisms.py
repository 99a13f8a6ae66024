"""Motions that nothing resists, found from geometry alone, so that no spring is too soft."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from spectral.arrays import Floats, Integers
from spectral.assembly.mesh import Mesh
from spectral.assembly.system import System
from spectral.elements.contract import table_terms
from spectral.errors import InputError
from spectral.solvers.null_space import null_space


def rigid_motions(system: System) -> Floats:
    """Independent motions (unknown, motion) that store no strain energy at k_x = 0."""
    return _unresisted(system, [[part.group.deformations() for part in system.mesh.parts]])


def holding_rows(motions: Floats) -> Integers:
    """Rows (motion,) of `motions` (row, motion) that, once held, stop every motion firmly.

    They are chosen by QR factorisation with column pivoting.
    """
    from scipy.linalg import qr

    return qr(motions.T, mode="r", pivoting=True)[1][: motions.shape[1]].astype(np.int64)


def held_still(system: System, motions: Floats) -> System:
    """The system with one coordinate held for each of the rigid `motions` (unknown, motion)."""
    if not motions.size:
        return system
    free = system.mesh.free.copy()
    free[holding_rows(system.directions @ motions)] = False
    return System(replace(system.mesh, constraints=replace(system.mesh.constraints, free=free)))


def undamped_rigid_mode_count(system: System) -> int:
    """How many independent motions store no strain energy, and meet no viscous force either."""
    groups = [part.group for part in system.mesh.parts]
    rows = [
        [group.deformations() for group in groups],
        [group.damping_constraints() for group in groups],
    ]
    return len(_unresisted(system, rows).T)


def rigid_count(mesh: Mesh, motions: Floats, tolerance: float) -> int:
    """The number of independent combinations of `motions` (dof, motion) whose relative deformation
    is below `tolerance`.
    """
    constraints = unit_rows(mesh, [[part.group.deformations() for part in mesh.parts]])
    deformed = constraints @ np.linalg.qr(motions / mesh.dof_scale[:, None])[0]
    return len(motions.T) - int((np.linalg.svd(deformed, compute_uv=False) > tolerance).sum())


def unresisted_motions(system: System) -> Floats:
    """Independent motions (unknown, motion) that meet no stiffness, mass or dashpot."""
    groups = [part.group for part in system.mesh.parts]
    resistances = [group.resistances() for group in groups]
    # Usually every element has mass in all its dofs, and there is nothing to look for.
    massive = all((np.linalg.matrix_rank(rows) == rows.shape[2]).all() for rows in resistances)
    if massive and not _has_levers(system.mesh):
        return np.zeros((system.size, 0))
    return _unresisted(system, [[group.deformations() for group in groups], resistances])


def _has_levers(mesh: Mesh) -> bool:
    """Whether an arm or a constraint mixes several nodes, or translations with rotations, in one
    dof of an element. The unknowns may then have a combination that moves no element at all."""
    triple = np.full(len(mesh.free), -1)
    triple[mesh.node_dofs.ravel()] = np.arange(mesh.node_dofs.size) // 3
    entries = mesh.on_coordinates.tocoo()
    in_one_row = np.diff(entries.row) == 0
    return bool(np.diff(triple[entries.col])[in_one_row].any())


def require_resistance(system: System) -> None:
    """Refuse a model with a motion that meets no stiffness, mass or dashpot."""
    loose = unresisted_motions(system)
    if loose.shape[1]:
        raise InputError(
            f"The model is a mechanism: {describe_motion(system, loose)} is free to move, "
            "with no stiffness, mass or damping against it. Add a support, a spring or a mass."
        )


def describe_motion(system: System, motions: Floats) -> str:
    """The dof that takes most part in `motions` (unknown, motion), at a named node if any does."""
    share = np.linalg.norm(system.basis @ motions / system.mesh.dof_scale[:, None], axis=1)
    named = share[system.mesh.owner[system.mesh.node] < 0]
    moving = named if named.max(initial=0) > 1e-6 * share.max() else share
    # Of nearly equal ones, the first: rounding should not choose the message.
    return system.mesh.describe(int(np.argmax(moving > 0.999 * moving.max())))


def _unresisted(system: System, sets: list[list[Floats]]) -> Floats:
    """The null space of element rows, given for each part in each of several `sets`."""
    # Rows are scaled before held dofs are dropped, so that what is only rounding stays small.
    unit = system.directions.power(2).T @ system.mesh.dof_scale
    scaled = sparse.diags_array(1 / system.mesh.dof_scale) @ system.basis @ sparse.diags_array(unit)
    constraints = unit_rows(system.mesh, sets) @ scaled
    return np.asarray(unit[:, None] * null_space(sparse.csr_array(constraints)))


def unit_rows(mesh: Mesh, sets: list[list[Floats]]) -> sparse.csr_array:
    """Element rows, given for each part in each of several `sets`, as rows (row, dof) of unit
    length in the units of `Mesh.dof_scale`."""
    blocks = []
    for rows in sets:
        for part, own in zip(mesh.parts, rows, strict=True):
            row, column, _, weight = table_terms(np.zeros(1, dtype=np.int64), own)
            shape = (own.shape[0] * own.shape[1], mesh.connection.shape[0])
            blocks.append(sparse.csr_array((weight, (row, column + part.first_dof)), shape=shape))
    on_dofs = sparse.vstack(blocks) @ mesh.connection @ sparse.diags_array(mesh.dof_scale)
    size = np.sqrt(on_dofs.power(2).sum(axis=1))
    rows = sparse.diags_array(1 / size[size > 0]) @ on_dofs.tocsr()[size > 0]
    return sparse.csr_array(sparse.vstack([rows, *_preload_rows(mesh)]))


def _preload_rows(mesh: Mesh) -> list[sparse.csr_array]:
    """Rows (free coordinate, dof) that give the nodal forces of the geometric stiffness in a rigid
    motion.

    The elements' shares are added up at the nodes, since a frame whose axial forces balance turns
    freely. Each row is divided by the sum of the magnitudes of its terms.
    """
    total = size = sparse.csr_array((len(mesh.free),) * 2)
    for part in mesh.parts:
        if (forces := part.group.preload_forces()) is not None:
            row, column, _, weight = table_terms(np.zeros(1, dtype=np.int64), forces)
            own = sparse.csr_array((weight, (row, column)), shape=(part.dofs.size,) * 2)
            joined = mesh.connection[part.dofs.ravel()]
            loaded = mesh.on_coordinates[part.dofs.ravel()].T
            total, size = total + loaded @ own @ joined, size + abs(loaded) @ abs(own) @ abs(joined)
    magnitude = size @ mesh.dof_scale * mesh.free
    if not magnitude.any():
        return []
    scaled = sparse.csr_array(total @ sparse.diags_array(mesh.dof_scale))[magnitude > 0]
    return [sparse.csr_array(sparse.diags_array(1 / magnitude[magnitude > 0]) @ scaled)]
