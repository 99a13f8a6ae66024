"""Foundations, arcs, warping and own theories that do not do what their keys suggest."""

from collections import defaultdict
from collections.abc import Iterator
from math import sqrt

import numpy as np

from spectral.analyses.doubts.frame_facts import (
    BENDING_XY,
    TWISTING,
    FrameFacts,
    node_key,
)
from spectral.analyses.doubts.magnitudes import is_nominal
from spectral.model import Case
from spectral.model.case_tables import further_fields, is_held, member_key, nodes_of
from spectral.model.faults import key_path, listed
from spectral.model.frame import end_springs
from spectral.model.geometry import IN_LINE, member_points, moving_dofs
from spectral.model.lattice import home_names
from spectral.model.sections import overall_sizes
from spectral.model.values import DOFS
from spectral.warning_names import named

# Up to this angle (rad), two members may be meant as one line. Beyond it they form a corner.
_KINK = np.radians(25.0)
# At a radius of so many depths, Winkler's curved bar has 13 % more stress than a thin arc.
_LEAST_RADIUS = 3.0
# This much more flexibility in a bend lowers a natural frequency by up to 10 %.
_MOST_OVALISATION = 1.2


def member_theory_doubts(case: Case, frame: FrameFacts) -> Iterator[str]:
    """Idle keys, interrupted fields, tight or thin-walled arcs, and slips in own theories."""
    yield from _idle_foundations(case, frame)
    yield from _idle_warping_constants(case, frame)
    yield from _interrupted_fields(case, frame)
    yield from _arc_doubts(case, frame)
    yield from _own_theory_doubts(case)


def _idle_foundations(case: Case, frame: FrameFacts) -> Iterator[str]:
    if not case.foundations:
        return
    moves = moving_dofs(case, frame.axes)
    for index, bed in enumerate(case.foundations):
        member = frame.member_numbers[bed.member]
        if bed.dof in DOFS and not moves[member, DOFS.index(bed.dof)]:
            yield named(
                "idle_foundation",
                f'foundations[{index + 1}]: has no effect, since member "{bed.member}" cannot '
                f"move along its local {bed.dof} where dofs keeps {listed(case.kept_dofs)}. A "
                "foundation's dof is local: name the one that moves, or keep that motion in dofs.",
            )


def _idle_warping_constants(case: Case, frame: FrameFacts) -> Iterator[str]:
    given = [name for name, section in case.sections.items() if section.Cw or section.ECw]
    if not given:
        return
    used = {name for member in case.members if member.warping for name in member.section_names}
    twisting = np.flatnonzero(frame.kept[:, TWISTING]).tolist()
    first = {case.members[index].section_names[0]: index for index in reversed(twisting)}
    for name in given:
        if name in first and name not in used:
            key = "Cw" if case.sections[name].Cw else "ECw"
            yield named(
                "warping_unused",
                f"{key_path(('sections', name, key))}: has no effect, and "
                f"{member_key(case, first[name])} twists with Saint-Venant's stiffness alone. "
                f"Set warping = true on the members, or leave {key} out.",
            )


def _interrupted_fields(case: Case, frame: FrameFacts) -> Iterator[str]:
    """Nodes at which a further field is left free on both sides of what looks like one beam."""
    fields = [further_fields(case, member) for member in case.members]
    if not any(fields):
        return
    # At each node: the members with no hinge or release there, and the directions in which they
    # leave it.
    meeting, home = defaultdict(list), home_names(case)
    leaving = member_points(case, np.array([0.0, 1.0]))[1][:, :, 0] * [[1], [-1]]
    for index, member in enumerate(case.members):
        for end, (node, away) in enumerate(zip(member.nodes, leaving[index], strict=True)):
            if not end_springs(member, end):
                meeting[home[node]].append((index, away))
    springs = (each for each in case.springs if not each.point)
    sprung = {(home[n], each.dof) for each in springs for n in nodes_of(each)}
    for node, ends in meeting.items():
        for field in dict.fromkeys(field for index, _ in ends for field in fields[index]):
            having = [end for end in ends if field in fields[end[0]]]
            if is_held(case, node, field) or (node, field) in sprung or len(having) > 2:
                continue
            (first, away), lone = having[0], len(having) == 1
            if field == "warp" and not frame.kept[first, TWISTING]:
                continue
            for second, other in ends if lone else having[1:]:
                kink = float(np.arccos(np.clip(-away @ other, -1, 1)))
                if not lone and IN_LINE <= kink < _KINK:
                    yield named(
                        "field_interrupted",
                        f"{node_key(node)}: {member_key(case, first)} and "
                        f"{member_key(case, second)} meet at {np.degrees(kink):.3g}°. Only "
                        f"members within {np.degrees(IN_LINE):g}° share the field {field}, so it "
                        "is free at the end of each. Use an arc (through) or more members.",
                    )
                elif lone and kink < IN_LINE and field == "warp" and _alike(case, first, second):
                    yield named(
                        "field_interrupted",
                        f"{node_key(node)}: {member_key(case, first)} warps, and "
                        f"{member_key(case, second)} continues its section and does not. So "
                        "warping is free there. Set warping = true on both.",
                    )


def _alike(case: Case, first: int, second: int) -> bool:
    one, other = case.members[first], case.members[second]
    return other.theory != "truss" and bool(one.section) and one.section == other.section


def _arc_doubts(case: Case, frame: FrameFacts) -> Iterator[str]:
    for index in np.flatnonzero(frame.curvature).tolist():
        section = case.sections[case.members[index].section_names[0]]
        p, radius = frame.properties(frame.make[index]), 1 / abs(frame.curvature[index])
        key = member_key(case, index)
        depth = overall_sizes(section)[0] or sqrt(12 * p.EIz / p.EA)
        if section.shape == "tube" and not (section.Iy or section.Iz):
            wall = section.thickness or 0.0
            factor = _ovalisation(wall * radius / ((depth - wall) / 2) ** 2)
            if factor > _MOST_OVALISATION:
                yield named(
                    "bend_ovalises",
                    f"{key}: a tube this thin goes oval in a bend of radius {radius:.4g} m, which "
                    f"makes it about {factor:.2g} times as flexible as this arc. Give the bend a "
                    "section whose Iy and Iz are divided by your piping code's flexibility factor.",
                )
                continue
        unit_values = section.shape is None and all(map(is_nominal, (p.EA, p.EIz)))
        if radius < _LEAST_RADIUS * depth and frame.kept[index, BENDING_XY] and not unit_values:
            yield named(
                "tight_arc",
                f"{key}: its radius of {radius:.4g} m is only {radius / depth:.2g} times its "
                "depth. An arc is taken as thin, so the stress on its inner side is over 10 % "
                "too low. Check through, which is a point on the arc, or use a solid model.",
            )


def _own_theory_doubts(case: Case) -> Iterator[str]:
    for name, theory in case.theories.items():
        nodes = [node for each in case.members if each.theory == name for node in each.nodes]
        key = key_path(("theories", name))
        for strain in (*theory.strains, *theory.constraints) if nodes else ():
            for slope, turn, sign in (("uy'", "rz", -1), ("uz'", "ry", 1)):
                if strain.keys() == {slope, turn} and strain[turn] == -sign * strain[slope] != 0:
                    yield named(
                        "shear_sign",
                        f"{key}: a rigid rotation strains it, and its {turn} turns the other way "
                        "than the frame's. By the right-hand rule the shear strain is "
                        f'{{ "{slope}" = 1, {turn} = {sign} }}.',
                    )
        if not set(DOFS).isdisjoint(theory.fields):
            continue
        heavy = {mass.node for mass in case.masses}
        joined = {node for each in case.members if each.theory != name for node in each.nodes}
        for node in dict.fromkeys(node for node in nodes if node not in joined):
            holds_none = not any(is_held(case, node, field) for field in theory.fields)
            if node in heavy or (case.held_dofs(node) and holds_none):
                yield named(
                    "theory_without_dofs",
                    f"{key}: none of its fields is a dof, so the "
                    f'{"mass" if node in heavy else "support"} at node "{node}" does not act on '
                    "it. Name its deflection uy and its rotation rz, or hold its fields by name.",
                )


def _ovalisation(characteristic: float) -> float:
    """The flexibility factor of a long pipe bend with h = wall × bend radius / mean radius².

    It is von Kármán's first approximation, or for thin walls Clark and Reissner's asymptote.
    """
    square = 12 * characteristic**2
    return 1.65 / characteristic if characteristic < 0.5 else (10 + square) / (1 + square)
