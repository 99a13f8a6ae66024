"""A frame's springs, bushes, semi-rigid ends and point masses, as elements of its mesh.

Each becomes scalar elements: a stiffness or a mass along one direction, at the tip of a rigid arm
that may have no length.
"""

from collections.abc import Mapping

import numpy as np

from spectral.arrays import Floats, Integers
from spectral.assembly.mesh_builder import MeshBuilder
from spectral.elements.damping import FIRST_PRONY, LOSS_FACTOR, Law
from spectral.elements.matrices import MatrixElements
from spectral.model import Case
from spectral.model.case_tables import rayleigh_of
from spectral.model.geometry import in_space, own_axes, rigid_transfer
from spectral.model.joints import given_rates
from spectral.model.preload import Preload
from spectral.model.values import DOFS

# A principal value under this share of a tensor's largest is rounding.
_NEGLIGIBLE = 1e-12


def scalar_springs(case: Case, rates: Floats, ends: int, damped: bool) -> MatrixElements:
    """Springs with one end or two. `rates` (spring, 3) has stiffness, damping and loss factor."""
    stretch = np.array([1.0, -1.0])[:ends]
    stiffness, dashpot, loss_factor = rates.T
    K, C = np.multiply.outer([stiffness, dashpot], np.outer(stretch, stretch))
    damping = np.zeros((len(rates), FIRST_PRONY))
    damping[:, LOSS_FACTOR] = loss_factor * damped
    return MatrixElements(
        K,
        (C + rayleigh_of(case).beta * K) * damped,
        damping=damping,
        rigid=np.ones((len(K), ends - 1, ends)),
    )


def add_springs(builder: MeshBuilder, case: Case, number: Mapping[str, int], damped: bool) -> None:
    """The springs, which act along global dofs or further fields."""
    idle = set(DOFS) - set(case.kept_dofs)
    joined = [(s, s.nodes or (s.node or "",)) for s in case.springs if s.dof not in idle]
    for ends in (1, 2):
        if some := [(spring, nodes) for spring, nodes in joined if len(nodes) == ends]:
            rates = np.array([(s.stiffness, s.damping, s.loss_factor) for s, _ in some])
            nodes = np.array([[number[node] for node in names] for _, names in some])
            group = scalar_springs(case, rates, ends, damped)
            builder.add_at_nodes(group, nodes, [[spring.dof] for spring, _ in some])


def add_bushes(builder: MeshBuilder, case: Case, number: Mapping[str, int], damped: bool) -> None:
    """The bushes. Both ends of each spring lie at one point, so its moments balance."""
    kept, found = np.isin(DOFS, case.kept_dofs), {1: list[tuple[Floats, ...]](), 2: []}
    for bush in case.bushes:
        names = bush.nodes or (bush.node or "",)
        places = np.array([in_space(case.nodes[name]) for name in names])
        arms = (places.mean(axis=0) if bush.location is None else in_space(bush.location)) - places
        rows = rigid_transfer(own_axes(case, bush), arms)
        stiffness, damping = given_rates(bush.stiffness), given_rates(bush.damping)
        nodes = np.array([number[name] for name in names])
        for index, dof in enumerate(DOFS):
            rates = np.array([stiffness.get(dof, 0.0), damping.get(dof, 0.0), bush.loss_factor])
            if rates[:2].any() and rows[:, index, kept].any():
                found[len(names)].append((rates, nodes, rows[:, index], arms))
    for ends, springs in found.items():
        if springs:
            rates, nodes, rows, arms = map(np.array, zip(*springs, strict=True))
            builder.add_on_arms(scalar_springs(case, rates, ends, damped), nodes, rows, arms)


def add_masses(builder: MeshBuilder, case: Case, number: Mapping[str, int], damped: bool) -> None:
    """The point masses: three translations of each centre, and three principal rotations."""
    if not case.masses:
        return
    tensors = np.zeros((len(case.masses), 3, 3))
    for tensor, mass in zip(tensors, case.masses, strict=True):
        tensor[:] = mass.inertia if np.ndim(mass.inertia) == 2 else np.eye(3) * mass.inertia
    arms = np.array([in_space(mass.offset) for mass in case.masses])
    moments, turning = _principal_rotations(case, tensors)
    rows = np.concatenate([rigid_transfer(np.eye(3), arms)[:, :3], turning], axis=1)
    sizes = np.hstack([np.outer([mass.mass for mass in case.masses], np.ones(3)), moments])
    item, row = np.nonzero(sizes * rows[:, :, np.isin(DOFS, case.kept_dofs)].any(axis=2))
    if len(item):
        node = np.array([number[mass.node] for mass in case.masses])[item, None]
        M = sizes[item, row, None, None]
        group = MatrixElements(C=rayleigh_of(case).alpha * damped * M, M=M)
        builder.add_on_arms(group, node, rows[item, row, None], arms[item, None])


def add_arm_stiffness(builder: MeshBuilder, case: Case, preload: Preload, damped: bool) -> None:
    """The geometric stiffness of the forces on rigid arms and links."""
    nodes: Integers = np.flatnonzero(preload.arms.any(axis=(1, 2)))
    sizes, rows = _principal_rotations(case, preload.factor * preload.arms[nodes])
    item, row = np.nonzero(sizes)
    if len(item):
        matrix = sizes[item, row, None, None]
        group = (
            MatrixElements(M=-matrix)
            if preload.as_inertia
            else MatrixElements(
                C=rayleigh_of(case).beta * damped * matrix, other_terms={Law.PRELOAD: matrix}
            )
        )
        arms = np.zeros((len(item), 1, 3))
        builder.add_on_arms(group, nodes[item, None], rows[item, row, None], arms)


def _principal_rotations(case: Case, tensors: Floats) -> tuple[Floats, Floats]:
    """The principal values (item, 3) of `tensors` (item, 3, 3) on the kept rotations, and their
    axes as rows (item, 3, 6) on a node's dofs. An axis with no value must not become an unknown."""
    kept = np.isin(DOFS[3:], case.kept_dofs)
    tensors = tensors * np.outer(kept, kept)
    values = np.diagonal(tensors, axis1=1, axis2=2).copy()
    axes = np.tile(np.eye(3), (len(tensors), 1, 1))
    full = (tensors * (1 - np.eye(3))).any(axis=(1, 2))
    values[full], axes[full] = np.linalg.eigh(tensors[full])
    values[full] *= abs(values[full]) > _NEGLIGIBLE * abs(values[full]).max(axis=1, keepdims=True)
    return values, np.concatenate([0 * axes, axes.swapaxes(1, 2)], axis=2)
