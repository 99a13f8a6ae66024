"""Faults in where members lie, and in what their sections and materials leave out."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from functools import cache
from itertools import compress
from typing import NamedTuple

import numpy as np

from spectral.arrays import Booleans, Floats
from spectral.model import limits
from spectral.model.case_tables import CaseTables
from spectral.model.checks.theories import arc_faults, theory_faults
from spectral.model.faults import Fault, listed
from spectral.model.frame import BUILT_IN_THEORIES, NEGLECTED_DOFS, Member
from spectral.model.geometry import (
    ROUNDING,
    ends_of,
    in_space,
    member_axes,
    moving_dofs,
    node_places,
)
from spectral.model.materials import Material
from spectral.model.sections import OVERRIDES, SHEAR_COEFFICIENTS, Section, turn_of
from spectral.model.values import DOFS, PARALLEL, DofName


class Needs(NamedTuple):
    """The local `dofs` of one of a member's motions, and the keys that it needs of a section.

    Each pair is for a section by geometry, and for one by stiffness.
    """

    dofs: tuple[DofName, ...]
    stiffness: tuple[tuple[str, ...], tuple[str, ...]]
    inertia: tuple[tuple[str, ...], tuple[str, ...]] = (("A",), ("mass",))


SIDEWAYS = "the sideways motion of a truss bar"
_NEEDS = {
    "stretching": Needs(("ux",), (("A",), ("EA",))),
    "torsion": Needs(("rx",), (("J",), ("GJ",)), (("Iy", "Iz"), ("polar_inertia",))),
    "bending in local x–y": Needs(("uy", "rz"), (("Iz",), ("EIz",))),
    "bending in local x–z": Needs(("uz", "ry"), (("Iy",), ("EIy",))),
    SIDEWAYS: Needs(("uy", "uz"), ((), ())),
}
SHEAR_KEYS = {"bending in local x–y": "kGAy", "bending in local x–z": "kGAz"}


class MemberGeometry(NamedTuple):
    """Members' lengths in m, shape (member,), and which local dofs move, shape (member, 6)."""

    lengths: Floats
    moves: Booleans

    @classmethod
    def of(cls, case: CaseTables) -> MemberGeometry:
        """The geometry of a case's members. One with no direction has no dof that moves."""
        with np.errstate(all="ignore"):
            lengths, axes = member_axes(case)
        return cls(lengths, moving_dofs(case, axes))


def node_faults(case: CaseTables) -> Iterator[Fault]:
    """Faults that leave it unclear whether the frame is plane or in space, or how it can move."""
    sizes = Counter(len(place) for place in case.nodes.values())
    usual = 3 if sizes[3] > sizes[2] else 2
    for name, place in case.nodes.items():
        if len(place) not in (2, 3):
            yield Fault(("nodes", name), "must be [x, y] or [x, y, z]")
        elif len(place) != usual:
            yield Fault(("nodes", name), f"has {len(place)} coordinates, but others have {usual}")
    if case.up == "z" and case.nodes and not case.in_space:
        yield Fault(("up",), "a plane frame has y upward. Give the nodes three coordinates for z")
    if case.dofs == ():
        yield Fault(("dofs",), "keeps no motion")
    kept = case.kept_dofs
    if case.nodes and (absent := [dof for dof in case.dofs or () if dof not in kept]):
        cause = "a plane frame has only ux, uy and rz. Give the nodes three coordinates to keep"
        yield Fault(("dofs",), f"{cause} {listed(absent)}")


def member_faults(case: CaseTables, geometry: MemberGeometry) -> Iterator[Fault]:
    """Every fault of the members. What many of them share is reported for the first."""
    yield from arc_faults(case)
    yield from _geometry_faults(case, geometry.lengths)
    seen = set()
    for index, (member, moves) in enumerate(
        zip(case.members, geometry.moves.tolist(), strict=True)
    ):
        motions = _motions(member.theory, member.neglect, *moves)
        options = (
            member.warping,
            member.rod,
            not member.axial_force,
            not member.through,
            member.mass_matrix,
            member.neglect,
        )
        make = (member.section, member.material, member.theory, motions, options)
        if make not in seen:
            seen.add(make)
            yield from _property_faults(case, index, motions)
    if (count := sum(member.elements or 1 for member in case.members)) > limits.ELEMENTS:
        yield Fault(("members",), f"{count:,} elements in all: the limit is {limits.ELEMENTS:,}")


def _geometry_faults(case: CaseTables, lengths: Floats) -> Iterator[Fault]:
    shortest = ROUNDING * np.abs(node_places(case)).max(initial=0)
    spatial = case.in_space
    for index, (member, length) in enumerate(zip(case.members, lengths.tolist(), strict=True)):
        if member.through is not None:
            continue
        if member.offsets and _is_turned_back(case, member):
            cause = "pass each other, so that no flexible part is left between them"
            yield Fault(("members", index, "offsets"), cause)
        elif length == np.inf:
            yield Fault(("members", index, "nodes"), "the member's length is too large")
        elif length <= shortest:
            cause = 'the member has zero length: "{}" and "{}" are at the same place'
            cause += ", once its offsets are added" * bool(member.offsets)
            yield Fault(("members", index, "nodes"), cause.format(*member.nodes))
        elif member.orientation is None:
            continue
        elif not spatial:
            cause = "has no use in a plane frame, where local z is global z"
            yield Fault(("members", index, "orientation"), cause)
        elif _is_along(case, member, member.orientation, length):
            cause = "is parallel to the member: give a direction across it, for local y"
            yield Fault(("members", index, "orientation"), cause)


def _is_turned_back(case: CaseTables, member: Member) -> bool:
    first, last = (in_space(case.nodes[name]) for name in member.nodes)
    return bool((last - first) @ np.diff(ends_of(case, member), axis=0)[0] < 0)


def _is_along(
    case: CaseTables, member: Member, direction: tuple[float, ...], length: float
) -> bool:
    # Most members have no offsets, and are spared the arrays.
    first, last = (
        ends_of(case, member) if member.offsets else map(case.nodes.__getitem__, member.nodes)
    )
    x, y, z = direction
    along = (last[0] - first[0]) * x + (last[1] - first[1]) * y + (last[2] - first[2]) * z
    square = x * x + y * y + z * z
    return bool((along / length) * (along / length) >= square * (1 - PARALLEL**2))


@cache
def _motions(theory: str, neglect: tuple[str, ...], *moves: bool) -> tuple[str, ...]:
    """The motions that a member has, from whether each of its local dofs moves."""
    own = ("stretching", SIDEWAYS) if theory == "truss" else tuple(_NEEDS)[:-1]
    neglected = {NEGLECTED_DOFS.get(word) for word in neglect}
    moving = set(compress(DOFS, moves))
    stiff = (motion for motion in own if neglected.isdisjoint(_NEEDS[motion].dofs))
    return tuple(motion for motion in stiff if moving.intersection(_NEEDS[motion].dofs))


def _property_faults(case: CaseTables, index: int, motions: tuple[str, ...]) -> Iterator[Fault]:
    """Faults in what a member is made of. An entry that is missing has been reported."""
    member = case.members[index]
    names = (member.section,) if isinstance(member.section, str) else member.section
    if member.theory in case.theories:
        yield from theory_faults(case, index, motions)
        return
    if member.theory not in BUILT_IN_THEORIES or any(name not in case.sections for name in names):
        return
    section = case.sections[names[0]]
    if len(names) == 2 and (cause := _taper_fault(section, case.sections[names[1]])):
        yield Fault(("members", index, "section"), cause)
        return
    yield from theory_faults(case, index, motions)
    if section.kind == "matrices":
        return
    material = case.materials.get(member.material or "")
    if material is not None and material.is_orthotropic:
        cause = "is orthotropic, which only a plate can be. Give a member E along its axis and G"
        remedy = "or a section by its stiffnesses"
        yield Fault(("members", index, "material"), f'"{member.material}" {cause}, {remedy}')
        return
    who = f'member "{case.member_name(index)}" needs it for'
    for key, reason in _needs(section, material, member, motions).items():
        if getattr(section, key) is None:
            yield Fault(("sections", names[0], key), f"is missing: {who} {reason}")
    if section.kind == "stiffness":
        return
    if member.material is None:
        cause = f'is missing: section "{names[0]}" is not given by stiffness, so it needs one'
        yield Fault(("members", index, "material"), cause)
    elif material is not None:
        path = ("materials", member.material)
        strained = [m for m in motions if m != SIDEWAYS and (m != "torsion" or not material.G)]
        if material.density is None:
            yield Fault((*path, "density"), f"is missing: {who} its mass. It may be 0")
        if material.E is None and strained:
            yield Fault((*path, "E"), f"is missing: {who} {strained[0]}")
        shears = member.theory == "timoshenko" and SHEAR_KEYS.keys() & motions
        if material.E is None and member.warping and "torsion" in motions:
            yield Fault((*path, "E"), f"is missing: {who} warping")
        if material.nu is None and material.G is None and (shears or "torsion" in motions):
            reason = "Timoshenko theory" if shears else "torsion"
            yield Fault(path, f"nu or G is missing: {who} {reason}")


def _needs(
    section: Section, material: Material | None, member: Member, motions: tuple[str, ...]
) -> dict[str, str]:
    """The keys that a section must have for these motions, each with the reason."""
    needs: dict[str, str] = {}
    by_stiffness = section.kind == "stiffness"
    massless = (section.mass if by_stiffness else material and material.density) == 0
    for motion in reversed(motions if section.shape is None else ()):
        _, stiffness, inertia = _NEEDS[motion]
        weightless = massless or (motion == "torsion" and "torsional_inertia" in member.neglect)
        keys = stiffness[by_stiffness] + inertia[by_stiffness] * (not weightless)
        if motion == "torsion" and section.mass_offset and not (by_stiffness or massless):
            keys += ("A",)
        needs |= dict.fromkeys(keys, f"{motion}. Give it, or leave that motion out of dofs")
        if member.theory == "timoshenko" and motion in SHEAR_KEYS:
            keys = (SHEAR_KEYS[motion],) if by_stiffness else ("A", "shear_coefficient")
            if getattr(section, "shear_coefficient_" + SHEAR_KEYS[motion].removeprefix("kGA")):
                keys = ("A",)
            reason = 'Timoshenko theory, the default. Give it, or set theory = "euler"'
            needs = dict.fromkeys(keys, reason) | needs
    return needs


def _taper_fault(first: Section, last: Section) -> str | None:
    if first.designation or last.designation:
        return "a rolled section cannot taper: give both ends by shape and dimensions"
    if not first.kind == last.kind == "shape" or first.shape != last.shape:
        return "a taper runs between two sections given by the same shape"
    if turn_of(first) != turn_of(last):
        return "a taper cannot twist, so its two sections need the same rotation"
    for key in OVERRIDES:
        given = [getattr(section, key) is not None for section in (first, last)]
        if key in SHEAR_COEFFICIENTS and given[0] != given[1]:
            return f"a taper needs {key} at both ends or at neither"
        if key not in SHEAR_COEFFICIENTS and any(given):
            return f"a taper follows the shape's dimensions, so its sections cannot set {key}"
    return None
