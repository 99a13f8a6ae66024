"""Faults in what members ask of their theories, and in the fields that other tables name."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from math import dist, pi, sin
from typing import Any

import numpy as np

from spectral.arrays import Booleans
from spectral.model.case_tables import CaseTables, further_fields, nodes_of
from spectral.model.checks.names import entries, tables_in
from spectral.model.faults import Fault, Path, listed
from spectral.model.frame import BUILT_IN_THEORIES, Member, local_dofs, theory_name
from spectral.model.geometry import ROUNDING, arcs, ends_of
from spectral.model.loads import PLATE_KEYS
from spectral.model.remedies import advise
from spectral.model.sections import Section
from spectral.model.values import BUILT_IN_FIELDS, DOFS, PARALLEL, field_name

# An arc of over half a turn, with a radius of so many times the span of its three points, comes
# from a point that was meant to be in line.
_WIDEST_LOOP = 100
_HOW_TO_ADD = {"warp": ". Set warping = true", "lateral": '. Set rod = "mindlin-herrmann"'}


def keyword_faults(source: dict[str, Any]) -> Iterator[Fault]:
    """Unknown theories and fields. They are checked as given, whatever else is wrong."""
    own = dict(tables_in(source.get("theories")))
    for name in own:
        if theory_name(name) in BUILT_IN_THEORIES:
            yield Fault(("theories", name), "is the name of a built-in theory: choose another")
    theories = [*BUILT_IN_THEORIES, *(str(name) for name, _ in entries(source.get("theories")))]
    for index, member in tables_in(source.get("members")):
        name = member.get("theory", theories[0])
        if isinstance(name, str) and theory_name(name) not in theories:
            yield Fault(("members", index, "theory"), _unknown(name, theories))

    named = [field for theory in own.values() for _, field in entries(theory.get("fields"))]
    fields = list(dict.fromkeys([*DOFS, *BUILT_IN_FIELDS, *(str(field_name(f)) for f in named)]))
    used: list[tuple[Path, Any]] = [
        ((table, index, "dof"), entry.get("dof"))
        for table in ("springs", "foundations", "loads", "probes", "analyses")
        for index, entry in tables_in(source.get(table))
        if not (entry.keys() & set(PLATE_KEYS) and str(entry.get("dof")).lower() == "w")
    ]
    for node, held in entries(source.get("supports")):
        where: Path = ("supports", node)
        if isinstance(held, dict):
            where, held = (*where, "held"), held.get("held")
        used += [((*where, place), name) for place, name in entries(held)]
    for path, name in used:
        if isinstance(name, str | int | float) and field_name(name) not in fields:
            yield Fault(path, _unknown(str(name), fields))


def _unknown(word: str, choices: list[str]) -> str:
    return f'unknown keyword "{word[:80]}"{advise(word, choices)}'


def arc_faults(case: CaseTables) -> Iterator[Fault]:
    """Arcs whose three points make no circle."""
    with np.errstate(all="ignore"):
        found = arcs(case)
    for index, (angle, _) in found.items():
        member, path = case.members[index], ("members", index, "through")
        point, size = member.through or (), len(case.nodes[member.nodes[0]])
        if len(point) != size:
            yield Fault(path, f"must have {size} coordinates, as the nodes do")
            continue
        start, end = ends_of(case, member)[:, :size].tolist()
        chord, arms = dist(start, end), [dist(point, start), dist(point, end)]
        span, both = max(chord, *arms), '"{}" and "{}"'.format(*member.nodes)
        least_sine = max(
            PARALLEL, chord / (2 * _WIDEST_LOOP * span) if span and abs(angle) > pi else 0
        )
        if chord <= ROUNDING * span:
            cause = f"{both} are at the same place. Make a full ring of two arcs, with two nodes"
            yield Fault(("members", index, "nodes"), cause)
        elif min(arms) <= ROUNDING * span:
            node = member.nodes[arms[1] < arms[0]]
            yield Fault(
                path, f'is at node "{node}": give a third point of the arc, between its ends'
            )
        elif not abs(sin(angle / 2)) > least_sine:
            yield Fault(
                path,
                f"is collinear with {both}: no arc passes through three points in line. Give a "
                "point on the arc, not its centre, or leave it out for a straight member",
            )


def theory_faults(case: CaseTables, index: int, motions: tuple[str, ...]) -> Iterator[Fault]:
    """What a member's theory, `warping`, `rod` and `axial_force` lack, or cannot go with."""
    member, path = case.members[index], ("members", index)
    if member.theory in case.theories:
        cause = f'does not go with the theory "{member.theory}", whose energies are all its own'
        for key in ("section", "through", "warping", "rod"):
            if getattr(member, key):
                yield Fault((*path, key), cause)
        if member.mass_matrix == "lumped":
            yield Fault((*path, "mass_matrix"), f'"lumped" {cause}')
        if member.neglect:
            yield Fault((*path, "neglect"), cause)
        return
    section = case.sections[member.section_names[0]]
    where, who = ("sections", member.section_names[0]), f'member "{case.member_name(index)}"'
    if section.kind == "matrices":
        cause = "does not go with a section given by matrices"
        given = {"rod": member.rod, "theory": member.theory == "truss"}
        given["mass_matrix"] = member.mass_matrix == "lumped"
        yield from (
            Fault((*path, key), f'"{getattr(member, key)}" {cause}') for key in given if given[key]
        )
        if any(word.endswith("inertia") for word in member.neglect):
            yield Fault((*path, "neglect"), f"an inertia {cause}: leave it out of its mass_matrix")
    elif member.rod and "stretching" in motions:
        material = case.materials.get(member.material or "")
        nu = None if material is None else material.poisson_ratio
        if nu is None:
            yield Fault((*path, "rod"), "needs Poisson's ratio: give the member a material with nu")
        elif member.rod == "mindlin-herrmann" and nu >= 0.5:
            yield Fault((*path, "rod"), 'needs nu below 0.5. Use "love", or a nu such as 0.499')
        for key in _lacks_for_gyration(section):
            yield Fault((*where, key), f"is missing: {who} needs it for its lateral inertia")
    if "torsion" in motions and member.warping:
        key = "Cw" if section.kind == "geometry" else "ECw"
        if section.kind != "shape" and getattr(section, key) is None:
            yield Fault((*where, key), f"is missing: {who} needs it for warping")
        if _passes_through_square(case, member):
            cause = "a tapered box does not warp where it is square. Leave it out, or use steps"
            yield Fault((*path, "warping"), cause)
    has_axial_force = member.axial_force or any(
        analysis.preload for analysis in case.analyses.values()
    )
    if "torsion" in motions and has_axial_force and section.kind != "matrices":
        for key in _lacks_for_gyration(section):
            yield Fault((*where, key), f"is missing: {who} needs it for its axial force in torsion")


def _lacks_for_gyration(section: Section) -> list[str]:
    """The keys that the polar radius of gyration needs, and that a section lacks."""
    keys = {"geometry": ["A", "Iy", "Iz"], "shape": []}.get(section.kind, ["mass", "polar_inertia"])
    if section.kind == "stiffness" and (
        not section.mass or (section.EIy and section.EIz and section.EA)
    ):
        keys = ["EA", "EIy", "EIz"]
    return [key for key in keys if getattr(section, key) is None]


def _passes_through_square(case: CaseTables, member: Member) -> bool:
    first, last = (case.sections[name] for name in member.section_names)
    if first.shape != "box":
        return False
    start, end = ((each.width or 0) - (each.height or 0) for each in (first, last))
    return start * end <= 0 and start != end


def _why_immobile(case: CaseTables, index: int, field: str, moves: Booleans) -> str:
    """Why a member's "warp" or "lateral" cannot move, or "" if it can."""
    member, who = case.members[index], f'member "{case.member_name(index)}" has no {field}'
    if member.theory in case.theories:
        return ""
    dof, motion = ("rx", "twist") if field == "warp" else ("ux", "stretch")
    # A member whose geometry is at fault has no motion at all, and has been reported.
    if moves[index].any() and not moves[index, DOFS.index(dof)]:
        return f"{who}, since this model keeps only {listed(case.kept_dofs)} and it cannot {motion}"
    section = case.sections.get(member.section_names[0])
    if field == "warp" and section and section.shape in ("circle", "tube") and not section.Cw:
        return f"{who}, since a round section does not warp"
    return ""


def _named_fields(case: CaseTables) -> Iterator[tuple[Path, str | None, str | None, str | None]]:
    """Each key that names a dof or a field: its path, its node or its member, and that name."""
    for node in case.supports:
        yield from ((("supports", node), node, None, name) for name in case.held_dofs(node))
    for index, spring in enumerate(case.springs):
        yield from (
            (("springs", index, "dof"), node, None, spring.dof) for node in nodes_of(spring)
        )
    for index, bed in enumerate(case.foundations):
        yield ("foundations", index, "dof"), None, bed.member, bed.dof
    for index, load in enumerate(case.loads):
        for member in load.path or (load.member,):
            yield ("loads", index, "dof"), load.node or load.support, member, load.dof
    for index, probe in enumerate(case.probes):
        warps = probe.quantity in ("bimoment", "warping_stress") or probe.sectorial
        key, name = ("quantity", "warp") if warps else ("dof", probe.dof)
        yield ("probes", index, key), probe.node, probe.member, name


def field_faults(case: CaseTables, numbers: dict[str, int], moves: Booleans) -> Iterator[Fault]:
    """Supports, springs, foundations, loads and probes on a field that is not there.

    `moves` (member, 6) tells which local dofs the model keeps.
    """
    used = [
        (path, node, member, name)
        for path, node, member, name in _named_fields(case)
        if name and name not in DOFS
    ]
    at_nodes = defaultdict(list)
    for index, each in enumerate(case.members if used else ()):
        for place in product(each.nodes, further_fields(case, each)):
            at_nodes[place].append(index)
    for path, node, member, name in used:
        hint = _HOW_TO_ADD.get(name, "")
        if node is not None and (node, name) not in at_nodes:
            yield Fault(path, f'no member that ends at node "{node}" has the field {name}{hint}')
        elif member is not None and name not in further_fields(case, case.members[numbers[member]]):
            yield Fault(path, f'member "{member}" has no field {name}{hint}')
        elif path[0] in ("loads", "probes") and name in BUILT_IN_FIELDS:
            having = at_nodes[node, name] if node else [numbers[member or ""]]
            causes = [_why_immobile(case, index, name, moves) for index in having]
            if all(causes):
                yield Fault(path, causes[0])

    for index, bed in enumerate(case.foundations):
        bedded = case.members[numbers[bed.member]]
        own = case.theories.get(bedded.theory)
        fields = own.fields if own else local_dofs(bedded)
        if bed.dof in DOFS and bed.dof not in fields:
            yield Fault(
                ("foundations", index, "dof"), f'member "{bed.member}" has no local {bed.dof}'
            )
        elif bed.dof in DOFS and bed.dof not in case.possible_dofs:
            cause = f"{bed.dof} is no motion of a plane frame, whose members deflect along local uy"
            yield Fault(("foundations", index, "dof"), cause)
