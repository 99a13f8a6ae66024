"""The motion of a frame's rigid arms and links in a field, which stores only its members'."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from spectral.arrays import Floats
from spectral.model import Case
from spectral.model.case_tables import node_indices
from spectral.model.frame import end_springs, local_dofs
from spectral.model.geometry import (
    member_arms,
    member_nodes,
    member_points,
    node_places,
    own_axes,
    rigid_transfer,
)
from spectral.model.joints import Support
from spectral.model.values import DOFS
from spectral.plots.rigid_parts import RigidParts

# Tikhonov regularisation of the normal equations, which sets undetermined motions to zero.
_REGULARISATION = 1e-10
# A line is drawn if the equations recover a random motion of it to this accuracy.
_FOUND = 1e-3


class CarriedParts:
    """The rigid parts whose motion follows from that of the members' ends.

    The nodes' motions are the least-squares solution of the equations of the joints, links,
    constraints and supports. `places` (line, 2, 3) in m has the lines that these determine.
    """

    def __init__(self, case: Case, size: float) -> None:
        self._case, self._parts = case, RigidParts(case)
        self.places = self._parts.places
        if not len(self.places):
            return
        from scipy import sparse
        from scipy.sparse.linalg import splu

        # Rotations are multiplied by the frame's size, so that all equations weigh alike.
        self._scale = np.repeat([1.0, size], 3)
        arms, ends = member_arms(case), member_nodes(case)
        axes = member_points(case, np.array([0.0, 1.0]))[1]
        joined = self._joined_dofs()[..., None]
        self._to_local = joined * rigid_transfer(axes, np.zeros(3)) * self._scale
        blocks = (joined * rigid_transfer(axes, arms / size)).reshape(-1, 6, 6)
        entries = list(zip(range(len(blocks)), ends.ravel().tolist(), blocks, strict=True))
        for row, terms in enumerate(self._constraints(size), len(blocks)):
            entries += [(row, node, block) for node, block in terms]
        rows, nodes, values = map(np.array, zip(*entries, strict=True))
        kept = np.isin(DOFS, case.kept_dofs)
        equations = sparse.bsr_matrix(
            (values * kept, nodes, np.searchsorted(rows, np.arange(rows[-1] + 2))),
            shape=(6 * (rows[-1] + 1), 6 * len(case.nodes)),
        ).tocsr()
        normal = equations.T @ equations
        self._solve = splu((normal + _REGULARISATION * sparse.eye(normal.shape[0])).tocsc()).solve
        self._ends_to_nodes = equations[: 6 * len(blocks)].T
        trial = np.random.default_rng(0).normal(size=(len(case.nodes), 6)) * kept
        lost = (trial - self._solve(normal @ trial.ravel()).reshape(-1, 6)) / self._scale
        self._found = abs(self._parts.motions(lost)).max(axis=(1, 2)) < _FOUND
        self.places = self.places[self._found]

    def _joined_dofs(self) -> Any:
        """Whether each local dof (member, 2, 6) at a member's ends moves with its node."""
        joined = np.ones((len(self._case.members), 2, 6), dtype=bool)
        for flags, member in zip(joined, self._case.members, strict=True):
            if member.hinges or member.releases:
                flags[:] = [[dof not in end_springs(member, end) for dof in DOFS] for end in (0, 1)]
            flags &= np.isin(DOFS, local_dofs(member))
        return joined

    def _constraints(self, size: float) -> Iterator[list[tuple[int, Floats]]]:
        """Sets of six equations, each as its nodes with their matrices (6, 6)."""
        case, places = self._case, node_places(self._case)
        number = node_indices(case)
        for link in case.rigid_links:
            leader, *followers = (number[name] for name in link.nodes)
            linked = np.diag(np.isin(DOFS, link.dofs or DOFS) & np.isin(DOFS, case.kept_dofs))
            for node in followers:
                carried = rigid_transfer(np.eye(3), (places[node] - places[leader]) / size)
                yield [(leader, linked @ carried), (node, -1.0 * linked)]
        for constraint in case.constraints:
            rows = {name: np.zeros((6, 6)) for name, *_ in constraint.terms}
            for name, dof, coefficient in constraint.terms:
                rows[name][0, DOFS.index(dof)] = coefficient / (size if dof in DOFS[3:] else 1.0)
            largest = max(abs(row).max() for row in rows.values())
            yield [(number[name], row / largest) for name, row in rows.items()]
        moved = {load.support for load in case.loads}
        for name, support in case.supports.items():
            if name not in moved:
                axes = own_axes(case, support) if isinstance(support, Support) else np.eye(3)
                held = np.diag(np.isin(DOFS, case.held_dofs(name)))
                yield [(number[name], held @ rigid_transfer(axes, np.zeros(3)))]

    def motions(self, at_ends: Floats) -> Floats:
        """The lines' translations (line, 2, 3), from the members' end motions (member, 2, 6)."""
        if not len(self.places):
            return self.places
        local = np.einsum("meij,mej->mei", self._to_local, at_ends)
        at_nodes = self._solve(self._ends_to_nodes @ local.ravel()).reshape(-1, 6) / self._scale
        return np.asarray(self._parts.motions(at_nodes)[self._found])
