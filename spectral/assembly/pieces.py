"""A frame's members, cut into the pieces that become its elements."""

from collections import defaultdict
from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from spectral.arrays import Booleans, Floats, Integers
from spectral.assembly.mesh import MeshBuilder, cut_places
from spectral.context import Resolution
from spectral.elements.families import Kind, kinds_of
from spectral.elements.properties import DAMPING_COLUMNS, property_table
from spectral.elements.sections import member_properties
from spectral.elements.taper import Taper, tapers
from spectral.model import Case
from spectral.model.geometry import member_nodes

Places = Mapping[int, list[float]]
_NOWHERE: Places = MappingProxyType({})


class Layout(NamedTuple):
    """Choices in meshing a frame that leave its exact members' answer as it is.

    Members without `elements` are cut at the `needed` places (m, by member number) and, if they
    are uniform and no piece is then shorter than `gap` of the member, at the `wanted` ones.
    Without `damped`, all damping is left out. Tapers are refined to the `resolution`.
    """

    needed: Places = _NOWHERE
    wanted: Places = _NOWHERE
    gap: float = 0.05
    damped: bool = True
    resolution: Resolution = Resolution()


class Pieces(NamedTuple):
    """Each piece's `member`, and its `start` and `length` in m, in order along the members.

    `joints` (piece, 2, 2) are as in `MeshBuilder.add_along`.
    """

    member: Integers
    start: Floats
    length: Floats
    joints: Integers

    def pick(self, chosen: Booleans) -> "Pieces":
        """Some of the pieces."""
        return self if chosen.all() else Pieces._make(array[chosen] for array in self)


class Makes:
    """What members are made of, worked out once for all that are alike.

    `moves` (member, 6) marks the local motions that the model keeps.
    """

    def __init__(self, case: Case, moves: Booleans, damped: bool) -> None:
        self.moves, self._damped = moves, damped
        numbers: dict[tuple[object, ...], int] = {}
        keys = zip(case.members, (moves @ 2 ** np.arange(6)).tolist(), strict=True)
        make = [
            numbers.setdefault(
                (m.section, m.material, m.theory, not m.elements, code), len(numbers)
            )
            for m, code in keys
        ]
        #: Each member's make, and the taper of each make that has one.
        self.make = np.array(make, dtype=np.int64)
        self.tapers: dict[int, Taper] = {}
        sections = []
        self._kinds: dict[Kind, list[int]] = defaultdict(list)
        for number, index in enumerate(np.unique(self.make, return_index=True)[1].tolist()):
            member = case.members[index]
            sections.append(member_properties(case, member))
            if tapered := tapers(case, member):
                self.tapers[number] = Taper(case, member)
            for kind in kinds_of(member, sections[-1], moves[index].tolist(), tapered):
                self._kinds[kind].append(number)
        self._table = property_table(sections)

    def kinds(self) -> dict[Kind, Booleans]:
        """Every kind of channel, and which members (member,) have it."""
        found = {}
        for kind, numbers in self._kinds.items():
            has = np.zeros(len(self._table), dtype=bool)
            has[numbers] = True
            found[kind] = has[self.make]
        return found

    def table(self, member: Integers, places: Floats) -> Floats:
        """The `property_table` (item, place, property) at shares (item, place) of members."""
        make = self.make[member]
        table = np.repeat(self._table[make, None], places.shape[1], axis=1)
        for number in self.tapers.keys() & set(make.tolist()) if self.tapers else ():
            table[make == number] = self.tapers[number].table(places[make == number])
        table[..., DAMPING_COLUMNS] *= self._damped
        return table


def whole_members(case: Case, lengths: Floats) -> Pieces:
    """One piece for each member, with no hinges."""
    joints = np.repeat(member_nodes(case)[:, :, None], 2, axis=2)
    return Pieces(np.arange(len(lengths)), np.zeros(len(lengths)), lengths, joints)


def cut_members(
    case: Case, whole: Pieces, makes: Makes, layout: Layout, builder: MeshBuilder
) -> Pieces:
    """Cut the members, and give the `builder` the nodes of their cuts and hinges."""
    counts = np.array([member.elements or 1 for member in case.members], dtype=np.int64)
    uneven = _uneven_cuts(case, whole.length, makes, layout)
    counts[list(uneven)] = [len(cuts) - 1 for cuts in uneven.values()]
    member, last = np.repeat(whole.member, counts), np.cumsum(counts) - 1
    first = last - counts + 1
    rank = np.arange(len(member)) - first[member]
    length = (whole.length / counts)[member]
    start = rank * length
    for index, cuts in uneven.items():
        own = slice(first[index], last[index] + 1)
        start[own], length[own] = cuts[:-1], np.diff(cuts)

    joints, later = whole.joints[member], np.flatnonzero(rank)
    joints[later, 0] = joints[later - 1, 1] = builder.add_nodes_of(member[later])[:, None]
    for end, (name, piece) in enumerate((("start", first), ("end", last))):
        hinged = np.flatnonzero([name in member.hinges for member in case.members])
        joints[piece[hinged], end, 1] = builder.add_nodes_of(hinged)
    return Pieces(member, start, length, joints)


def _uneven_cuts(case: Case, lengths: Floats, makes: Makes, layout: Layout) -> dict[int, Floats]:
    """The cuts (m) of those members that are neither whole nor divided evenly."""
    tapered = np.flatnonzero(np.isin(makes.make, list(makes.tapers))) if makes.tapers else []
    found = {}
    for index in {*layout.needed, *layout.wanted, *map(int, tapered)}:
        if case.members[index].elements:
            continue
        taper, length = makes.tapers.get(makes.make[index]), float(lengths[index])
        wanted = [] if taper else layout.wanted.get(index, [])
        cuts = np.array(cut_places(length, layout.needed.get(index, []), wanted, layout.gap))
        if taper:
            moves = makes.moves[index] & (
                (case.members[index].theory != "truss") | (np.arange(6) == 0)
            )
            cuts = taper.refine(cuts, length, moves, layout.resolution.reach)
        found[index] = cuts
    return found
