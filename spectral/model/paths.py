"""The path of a moving force along its members."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from spectral.model.case_tables import CaseTables, member_numbers
from spectral.model.geometry import member_axes, member_points

# Ends that lie within this share of a member's length meet.
_MEETING = 1e-5


class Leg(NamedTuple):
    """A `member` of a path, its `length` in m, and whether it is crossed against its local x."""

    member: int
    length: float
    backward: bool


def legs_of(case: CaseTables, path: Sequence[str]) -> list[Leg]:
    """The legs of a path. Raises a `ValueError` where it is broken.

    The force enters at the end of the first member that is away from the second, or else at its
    first node.
    """
    numbers = member_numbers(case)
    members, lengths = [numbers[name] for name in path], member_axes(case)[0]
    places, axes = member_points(case, np.array([0.0, 1.0]))

    def meets(one: int, end: int, other: int, other_end: int) -> bool:
        gap, near = places[other, other_end] - places[one, end], _MEETING * lengths[one]
        # Members on one node may lie at different heights, through their offsets.
        if case.members[one].nodes[end] == case.members[other].nodes[other_end]:
            return bool(abs(gap @ axes[one, end, 0]) <= near)
        return bool(np.linalg.norm(gap) <= near)

    def entry(one: int, end: int, other: int) -> int | None:
        return next((at for at in (0, 1) if meets(one, end, other, at)), None)

    backward = len(path) > 1 and entry(members[0], 1, members[1]) is None
    legs = [Leg(members[0], float(lengths[members[0]]), backward)]
    for step, member in enumerate(members[1:], 1):
        end = entry(legs[-1].member, int(not legs[-1].backward), member)
        if end is None:
            raise ValueError(
                f'"{path[step]}" does not begin where the force leaves "{path[step - 1]}". List '
                "the members in the order of travel, with no gap or rigid arm between them"
            )
        legs.append(Leg(member, float(lengths[member]), end == 1))
    return legs
