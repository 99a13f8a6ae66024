"""A frame's members, cut into the pieces that become its elements."""

from collections.abc import Mapping
from itertools import pairwise
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from spectral.arrays import Booleans, Floats, Integers
from spectral.assembly.frame.member_properties import MemberProperties
from spectral.assembly.mesh_builder import MeshBuilder, cut_places
from spectral.context import Resolution
from spectral.gauss_points import gauss_rule
from spectral.model import Case
from spectral.model.case import preload_of
from spectral.model.geometry import member_nodes
from spectral.sections.taper import tapers

Places = Mapping[int, list[float]]
_NOWHERE: Places = MappingProxyType({})
_SHORTEST_STEP = 1e-3
# A stretch is not divided into steps of force much shorter than this share of a usual one.
_LEAST_SHARE_OF_STEP = 1 / 8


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

    `nodes` (piece, 2) are those at their ends.
    """

    member: Integers
    start: Floats
    length: Floats
    nodes: Integers

    def pick(self, chosen: Booleans) -> "Pieces":
        """Some of the pieces."""
        return self if chosen.all() else Pieces._make(array[chosen] for array in self)


def whole_members(case: Case, lengths: Floats) -> Pieces:
    """One piece for each member."""
    return Pieces(np.arange(len(lengths)), np.zeros(len(lengths)), lengths, member_nodes(case))


def cut_members(
    case: Case, whole: Pieces, properties: MemberProperties, layout: Layout, builder: MeshBuilder
) -> Pieces:
    """Cut the members, and give the `builder` the nodes of their cuts."""
    counts = np.array([member.elements or 1 for member in case.members], dtype=np.int64)
    uneven = _uneven_cuts(case, whole.length, properties, layout)
    counts[list(uneven)] = [len(cuts) - 1 for cuts in uneven.values()]
    member, last = np.repeat(whole.member, counts), np.cumsum(counts) - 1
    first = last - counts + 1
    rank = np.arange(len(member)) - first[member]
    length = (whole.length / counts)[member]
    start = rank * length
    for index, cuts in uneven.items():
        own = slice(first[index], last[index] + 1)
        start[own], length[own] = cuts[:-1], np.diff(cuts)

    nodes, later = whole.nodes[member], np.flatnonzero(rank)
    nodes[later, 0] = nodes[later - 1, 1] = builder.add_nodes_of(member[later], start[later])
    return Pieces(member, start, length, nodes)


def _uneven_cuts(
    case: Case, lengths: Floats, properties: MemberProperties, layout: Layout
) -> dict[int, Floats]:
    """The cuts (m) of those members that are neither whole nor divided evenly."""
    found, refined = {}, set(properties.refined.tolist())
    steps, breaks = force_steps(case), preload.breaks if (preload := preload_of(case)) else {}
    for index in {*layout.needed, *layout.wanted, *refined, *steps, *breaks}:
        if case.members[index].elements:
            continue
        length = float(lengths[index])
        needed = layout.needed.get(index, []) + breaks.get(index, [])
        if index in steps:
            cuts = _in_pairs(cut_places(length, needed, [], layout.gap), steps[index])
        elif index not in refined:
            cuts = np.array(cut_places(length, needed, layout.wanted.get(index, []), layout.gap))
        elif layout.resolution.stepped:
            even = (length * properties.taper(index).steps()).tolist()
            cuts = np.array(cut_places(length, needed, even, _SHORTEST_STEP))
        else:
            cuts = np.array(cut_places(length, needed, [], layout.gap))
            cuts = properties.refine(index, cuts, layout.resolution.reach)
        found[index] = cuts
    return found


def force_steps(case: Case) -> dict[int, int]:
    """By member number, into how many steps a varying axial force divides it.

    A taper's own elements follow the force as they do the section.
    """
    if (preload := preload_of(case)) is None:
        return {}
    varying = np.flatnonzero(preload.steps).tolist()
    return {i: int(preload.steps[i]) for i in varying if not tapers(case, case.members[i])}


def _in_pairs(cuts: list[float], steps: int) -> Floats:
    """The `cuts` (m) with more between them, which make at least `steps` steps of two equal pieces.

    Doubling `steps` halves every step. Otherwise comparing the two results would miss the error of
    the steps that were left whole. Only a stretch that is too short to matter is not halved.
    """
    power_of_two, shares = steps & -steps, np.diff(cuts) / cuts[-1]
    counts = np.ceil(shares * steps / power_of_two - 1e-9).clip(1) * power_of_two
    counts = np.minimum(counts, np.ceil(shares * steps / _LEAST_SHARE_OF_STEP))
    between = (
        np.linspace(start, stop, 1 + 2 * int(count))[1:]
        for (start, stop), count in zip(pairwise(cuts), counts, strict=True)
    )
    return np.concatenate([[0.0], *between])


def piece_forces(case: Case, pieces: Pieces) -> Floats | None:
    """The constant axial forces (piece, 1) in N that stand for a preload's in exact pieces.

    Where the force varies, the two pieces of a step get its mean and its first moment right. That
    is the commutator-free Magnus method, whose error falls as the fourth power of the step.
    """
    if (preload := preload_of(case)) is None:
        return None
    member, start, length, _ = pieces
    later = (np.arange(len(member)) - np.searchsorted(member, member)) % 2 == 1
    paired = np.isin(member, list(force_steps(case)))
    first = start - length * (later & paired)
    places = first[:, None] + np.outer(length * (1 + paired), gauss_rule(2)[0])
    early, late = preload.forces.at(member[:, None], places).T
    tilt = (late - early) / np.sqrt(3) * np.where(later, 1, -1) * paired
    return np.asarray((early + late) / 2 + tilt)[:, None]
