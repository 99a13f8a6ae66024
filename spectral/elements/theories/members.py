"""What a theory is given: several members that differ only in their numbers."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from spectral.arrays import Floats
from spectral.model import Case, Foundation, Member, Section


class AlikeMembers(NamedTuple):
    """The members `numbers` (item,) of a `case`, which share all their keywords.

    `section` has their `Properties` by name, each of shape (item, place). `curvature` (item, 1)
    is in 1/m. `foundations` has a list for each item. With `unit_force`, an axial force of 1 N
    takes the place of their own.
    """

    case: Case
    numbers: Sequence[int]
    section: Mapping[str, Floats]
    curvature: Floats
    foundations: Sequence[Sequence[Foundation]]
    unit_force: bool = False

    @property
    def first(self) -> Member:
        """The member whose keywords stand for all."""
        return self.case.members[self.numbers[0]]

    def each(self, value: Callable[[Member], Any]) -> Floats:
        """A number or a matrix for each member, with the shape (item, 1, ...)."""
        members = self.case.members
        return np.array([value(members[number]) for number in self.numbers], dtype=float)[:, None]

    def section_of(self, member: Member) -> Section | None:
        """The table of a member's section at its first node, if it has one."""
        return self.case.sections[member.section_names[0]] if member.section else None
