"""Recognise a frame that is one straight line of members along a global axis."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from spectral.analyses.reference.fit import SAME, require
from spectral.arrays import Floats
from spectral.errors import InputError
from spectral.model import Case, Load, Probe
from spectral.model.geometry import member_axes, node_places


@dataclass(frozen=True)
class MemberLine:
    """Members end to end along the global `axis` (0, 1 or 2).

    `stations` holds each node's distance (m) from the lower end, in rising order. `frames`
    holds each member's local axes as rows, shape (member, 3, 3).
    """

    case: Case
    axis: int
    stations: dict[str, float]
    frames: Floats

    @property
    def length(self) -> float:
        """The length from end to end, in m."""
        return next(reversed(self.stations.values()))

    def member(self, name: str | None) -> int:
        """The number of the member so named."""
        for index in range(len(self.case.members)):
            if self.case.member_name(index) == name:
                return index
        raise InputError("it needs a member, or a node on one")

    def place(self, item: Load | Probe) -> float:
        """How far along the line a point load or a probe is, in m."""
        if item.node in self.stations:
            return self.stations[item.node]
        index = self.member(item.member)
        start, end = (self.stations[node] for node in self.case.members[index].nodes)
        place = start + float(np.sign(end - start)) * min(item.at or 0.0, abs(end - start))
        return next((at for at in (start, end) if abs(at - place) < SAME * self.length), place)

    def global_axis(self, member: int, local: int) -> tuple[int, float]:
        """The global axis that a member's local axis lies along, and +1 or −1 for its sense."""
        direction = self.frames[member, local]
        axis = int(abs(direction).argmax())
        askew = np.delete(abs(direction), axis).max() > SAME
        name = self.case.member_name(member)
        require(not askew, f"local {'xyz'[local]} of member {name} lies along no global axis")
        return axis, float(np.sign(direction[axis]))


def find_line(case: Case) -> MemberLine:
    """The line that a case's members form."""
    require(case.plate is None and case.members, "the model has no members")
    for index, member in enumerate(case.members):
        name = case.member_name(index)
        require(member.theory not in case.theories, f"member {name} has a theory of your own")
        by_matrices = case.sections[member.section_names[0]].kind == "matrices"
        require(not by_matrices, f"member {name} has a section given by matrices")
        uniform = isinstance(member.section, str) or member.section[0] == member.section[1]
        require(uniform, f"member {name} tapers")
    frames = member_axes(case)[1]
    axis = int(abs(frames[0, 0]).argmax())
    straight = np.delete(abs(frames[:, 0]), axis, axis=1).max() <= SAME
    require(straight, "the members do not all lie along one global axis")
    along = dict(zip(case.nodes, node_places(case)[:, axis].tolist(), strict=True))
    nodes = sorted(
        {node for member in case.members for node in member.nodes}, key=along.__getitem__
    )
    joined = sorted(sorted(member.nodes) for member in case.members)
    chained = joined == sorted(map(sorted, pairwise(nodes)))
    require(chained, "the members do not join end to end in one line")
    return MemberLine(case, axis, {node: along[node] - along[nodes[0]] for node in nodes}, frames)
