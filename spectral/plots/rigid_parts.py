"""A frame's rigid arms and links, as straight lines that move with its nodes."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from spectral.arrays import Floats, Integers
from spectral.model import Case, Spring
from spectral.model.case_tables import node_indices
from spectral.model.geometry import (
    in_space,
    node_places,
    occupied_places,
)
from spectral.model.joints import Bush
from spectral.model.values import DOFS

ARM = "rigid arm"


def nodes_of(part: Spring | Bush) -> tuple[str, ...]:
    """The two nodes that a spring or a bush joins, or the one that it ties to the ground."""
    return part.nodes or (part.node or "",)


def bush_place(case: Case, bush: Bush) -> Floats:
    """Where a bush's springs are, (3,) in m."""
    ends = [in_space(case.nodes[name]) for name in nodes_of(bush)]
    return np.asarray(in_space(bush.location) if bush.location else np.mean(ends, axis=0))


class RigidParts:
    """A line for each rigid arm, link and constraint, with its name in `kinds` (line,).

    `places` (line, 2, 3) in m are its ends. Each end moves with one of the `nodes` (line, 2), from
    which it is offset by `arms` (line, 2, 3).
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
            for name in nodes_of(bush):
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
