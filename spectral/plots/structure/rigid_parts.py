"""A frame's rigid arms and links, as straight lines that move with its nodes."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from spectral.arrays import Floats, Integers
from spectral.model import Case
from spectral.model.case_tables import node_indices
from spectral.model.frame import end_springs, local_dofs
from spectral.model.geometry import (
    in_space,
    member_arms,
    member_nodes,
    member_points,
    node_places,
    occupied_places,
    own_axes,
    rigid_transfer,
)
from spectral.model.joints import Bush, Support
from spectral.model.values import DOFS

ARM = "rigid arm"
# This much added to the normal equations settles the motions that nothing determines, at zero.
_REGULARISATION = 1e-10
# A line that is found to this share of its motion is drawn.
_FOUND = 1e-3


def bush_place(case: Case, bush: Bush) -> Floats:
    """Where a bush's springs are, (3,) in m."""
    ends = [in_space(case.nodes[name]) for name in bush.nodes or [bush.node or ""]]
    return np.asarray(in_space(bush.location) if bush.location else np.mean(ends, axis=0))


class RigidParts:
    """Lines of these `kinds`, between `places` (line, 2, 3) in m.

    Each end is carried by one of the case's `nodes` (line, 2), on one of the `arms` (line, 2, 3).
    """

    def __init__(self, case: Case) -> None:
        self._case, self._number = case, node_indices(case)
        lines = list(self._lines())
        self.kinds = np.array([kind for kind, *_ in lines], dtype=str)
        nodes = [(self._number[first], self._number[second]) for _, first, second, _ in lines]
        self.nodes: Integers = np.array(nodes, dtype=np.int64).reshape(-1, 2)
        self.arms = np.array([(0 * arm, arm) for *_, arm in lines]).reshape(-1, 2, 3)
        self.places: Floats = node_places(case)[self.nodes] + self.arms

    def _lines(self) -> Iterator[tuple[str, str, str, Floats]]:
        case = self._case
        arms = [(mass.node, in_space(mass.offset)) for mass in case.masses if mass.offset]
        for member in case.members:
            arms += zip(member.nodes, map(in_space, member.offsets or ()), strict=False)
        for bush in case.bushes:
            for name in bush.nodes or [bush.node or ""]:
                arms.append((name, bush_place(case, bush) - in_space(case.nodes[name])))
        yield from ((ARM, node, node, arm) for node, arm in arms if arm.any())
        for link in case.rigid_links:
            linked = [dof for dof in case.kept_dofs if dof in (link.dofs or DOFS)]
            kind = "rigid link" + f" in {', '.join(linked)}" * (len(linked) < len(case.kept_dofs))
            yield from ((kind, link.nodes[0], node, np.zeros(3)) for node in link.nodes[1:])
        for first, *others in dict.fromkeys(each.nodes for each in case.constraints):
            yield from (("constraint", first, node, np.zeros(3)) for node in others)

    def motions(self, at_nodes: Any) -> Any:
        """The ends' translations (line, 2, 3), from the motions (node, 6) of the case's nodes."""
        carriers = np.asarray(at_nodes)[self.nodes]
        return carriers[..., :3] + np.cross(carriers[..., 3:], self.arms)


def drawn_places(case: Case) -> Floats:
    """Places (any, 3) in m that span a drawing of the frame, with its rigid arms."""
    return np.vstack([occupied_places(case), RigidParts(case).places.reshape(-1, 3)])


class CarriedParts:
    """The rigid parts whose motion follows from that of the members, which is all a field holds.

    The nodes' motions are the least-squares solution of the joints' equations. `places`
    (line, 2, 3) in m has the lines that this determines.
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
        self._spread = equations[: 6 * len(blocks)].T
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
        at_nodes = self._solve(self._spread @ local.ravel()).reshape(-1, 6) / self._scale
        return np.asarray(self._parts.motions(at_nodes)[self._found])
