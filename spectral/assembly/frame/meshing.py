"""From a frame's members, springs and masses to a mesh."""

from collections import defaultdict

import numpy as np

from spectral.arrays import Booleans, Floats, Integers
from spectral.assembly.frame.discrete import (
    add_arm_stiffness,
    add_bushes,
    add_masses,
    add_springs,
    scalar_springs,
)
from spectral.assembly.frame.given_matrices import given_element
from spectral.assembly.frame.links import constrained
from spectral.assembly.frame.member_properties import ElementKind, MemberProperties
from spectral.assembly.frame.pieces import (
    Layout,
    Pieces,
    Places,
    cut_members,
    piece_forces,
    whole_members,
)
from spectral.assembly.frame.shared_fields import shared_fields
from spectral.assembly.mesh import Mesh
from spectral.assembly.mesh_builder import MemberEnds, MeshBuilder
from spectral.elements.contract import LineElements
from spectral.elements.exact.anechoic import AnechoicEnds
from spectral.elements.exact.choice import exact_group
from spectral.elements.finite.p_version import PVersionElements
from spectral.elements.finite.profile import Profile
from spectral.elements.finite.truss_mass import TrussTransverseMass
from spectral.elements.finite.two_node import FiniteElements
from spectral.errors import InputError
from spectral.gauss_points import gauss_rule
from spectral.model import Case
from spectral.model.case import preload_of
from spectral.model.case_tables import is_held, node_indices, turned_support
from spectral.model.frame import end_springs
from spectral.model.geometry import member_arms, member_nodes, node_places
from spectral.model.lattice import node_images
from spectral.model.values import DOFS

__all__ = ["Layout", "Places", "mesh_frame"]

# The Gauss points of a tapered element, and those that each level of resolution adds.
_GAUSS_POINTS, _PER_LEVEL = 17, 4
POLYNOMIAL_FORMS = {
    "finite": FiniteElements,
    "refined": PVersionElements,
    "transverse_mass": TrussTransverseMass,
}


def mesh_frame(case: Case, layout: Layout) -> Mesh:
    """The mesh of a frame."""
    properties = MemberProperties(case, layout.damped, layout.resolution.stepped)
    shared = shared_fields(case, properties.lines)
    number = node_indices(case)
    springs, preload = _release_stiffnesses(case), preload_of(case)
    ends = MemberEnds(member_arms(case), {name: each >= 0 for name, each in springs.items()})
    free = _free_dofs(case, (*DOFS, *shared))
    builder = MeshBuilder(list(number), node_places(case), free, properties.lines, shared, ends)

    massless = preload is not None and preload.as_inertia
    _add_members(builder, case, properties, layout, massless)
    if springs:
        _add_end_springs(builder, case, properties, springs, layout.damped)
    add_springs(builder, case, number, layout.damped)
    add_bushes(builder, case, number, layout.damped)
    if not massless:
        add_masses(builder, case, number, layout.damped)
    if preload:
        add_arm_stiffness(builder, case, preload, layout.damped)
    for index, given in enumerate(case.matrices):
        group, order = given_element(case, index, layout.damped, massless)
        nodes, names = zip(*(given.dofs[row] for row in order), strict=True)
        builder.add_at_nodes(group, np.array([[number[node] for node in nodes]]), [list(names)])
    mesh = constrained(case, builder.build(node_images(case).home if case.periodic else None))
    for index, spring in enumerate(case.springs):
        if spring.dof not in DOFS:
            for node in spring.nodes or (spring.node or "",):
                dof_at(mesh, number[node], spring.dof, f"springs[{index + 1}]")
    return mesh


def dof_at(mesh: Mesh, node: int, name: str, place: str) -> int:
    """The number of a node's one dof of that name. An error names the `place` that asks."""
    dofs = mesh.dofs_named(node, name)
    if len(dofs) == 1:
        return dofs[0]
    cause = f'no member that ends at node "{mesh.node_names[node]}" has {name} in this model.'
    if dofs:
        cause = (
            f'members meet at an angle at node "{mesh.node_names[node]}", and each line of them '
            f"has its own {name}. Place it in a member."
        )
    raise InputError(f"{place}: {cause}")


def _free_dofs(case: Case, fields: tuple[str, ...]) -> Booleans:
    """Which `fields` are kept and not held at each node, shape (node, field)."""
    kept = [field in case.kept_dofs or field not in DOFS for field in fields]
    free = np.tile(kept, (len(case.nodes), 1))
    for row, node in enumerate(case.nodes):
        if node in case.supports:
            turned = DOFS if turned_support(case, node) else ()  # those become constraints
            free[row] &= [field in turned or not is_held(case, node, field) for field in fields]
    return free


def _add_members(
    builder: MeshBuilder, case: Case, properties: MemberProperties, layout: Layout, massless: bool
) -> None:
    whole = whole_members(case, properties.lines.lengths)
    chains = cut_members(case, whole, properties, layout, builder)
    lumps = np.array([m.elements if m.mass_matrix == "lumped" else 0 for m in case.members], float)
    endless = np.flatnonzero([case.supports.get(node) == "anechoic" for node in case.nodes])
    shaken = any(load.ground or load.gravity for load in case.loads) or bool(case.initial)
    preload = preload_of(case)
    varying = bool(preload and (preload.breaks or preload.forces.variation().any()))
    loaded = shaken or any(load.per_length is not None for load in case.loads)
    for kind, members in properties.kinds().items():
        pieces = whole if kind.form == "transverse_mass" else chains
        member, start, length, nodes = pieces = pieces.pick(members[pieces.member])
        places = _section_places(kind, pieces, whole.length, layout.resolution.level, varying)
        force = piece_forces(case, pieces) if kind.form == "exact" else None
        if preload and kind.form == "transverse_mass":
            force = preload.forces.means()[member, None] + 0 * places
        channel = properties.channel(kind, member, places, force)
        group: LineElements
        if kind.form == "exact":
            group = exact_group(channel[:, 0], length, loaded)
        else:
            profile = Profile.of(channel, length)
            if lumps[member].any() and not massless:
                # Masses at N + 1 even places on a rigid link act as if 1/N² lay at its ends.
                divisor = (
                    np.maximum(lumps[member] ** 2, 1) if kind.form == "transverse_mass" else 1.0
                )
                masses = properties.point_masses(kind, member, places)
                profile = profile.lumped((lumps[member] > 0) / divisor, masses)
            group = POLYNOMIAL_FORMS[kind.form](profile)
        builder.add_along(group, member, start, nodes)
        if kind.form != "transverse_mass" and len(endless):
            _add_anechoic_ends(builder, kind, pieces, properties, endless, shaken)


def _section_places(
    kind: ElementKind, pieces: Pieces, lengths: Floats, level: int, varying: bool
) -> Floats:
    """Where the pieces' sections are taken (piece, place), as shares of their members.

    Finite elements need several places if a preload's axial force is `varying`.
    """
    start, span = (x[:, None] / lengths[pieces.member, None] for x in (pieces.start, pieces.length))
    if not (kind.tapered or (varying and kind.form == "finite")):
        return start + span / 2
    if kind.form == "exact":
        # The first and last steps have the ends' own sections, as the shortest waves feel them.
        return start + span * start / (1 - span)
    points = _GAUSS_POINTS + _PER_LEVEL * level * (kind.form == "refined")
    return start + span * gauss_rule(points)[0]


def _add_anechoic_ends(
    builder: MeshBuilder,
    kind: ElementKind,
    pieces: Pieces,
    properties: MemberProperties,
    endless: Integers,
    shaken: bool,
) -> None:
    """Beyond its end, a member goes on as an exact one with the section that it has there."""
    piece, end = np.nonzero(np.isin(pieces.nodes, endless))
    if len(piece):
        member = pieces.member[piece]
        channel = properties.channel(kind, member, end[:, None].astype(float))[:, 0]
        group = AnechoicEnds(exact_group(channel, np.ones(len(piece)), shaken), 2.0 * end - 1)
        builder.add_beyond(group, channel, member, pieces.nodes[piece, end], end)


def _add_end_springs(
    builder: MeshBuilder,
    case: Case,
    properties: MemberProperties,
    springs: dict[str, Floats],
    damped: bool,
) -> None:
    """The springs of semi-rigid ends, on those fields that their members have."""
    nodes, kinds = member_nodes(case), properties.kinds()
    for name, stiffness in springs.items():
        has = np.any([members for kind, members in kinds.items() if name in kind.fields], axis=0)
        member, end = np.nonzero((stiffness > 0) & np.reshape(has, (-1, 1)))
        if len(member):
            group = scalar_springs(
                case, np.outer(stiffness[member, end], [1.0, 0.0, 0.0]), 2, damped
            )
            builder.add_across_releases(group, name, member, nodes[member, end], end)


def _release_stiffnesses(case: Case) -> dict[str, Floats]:
    """For each field that is released anywhere, its stiffness (member, 2), or NaN if it is not."""
    found: dict[str, Floats] = defaultdict(lambda: np.full((len(case.members), 2), np.nan))
    for index, member in enumerate(case.members):
        for end in range(2) if member.hinges or member.releases else ():
            for name, stiffness in end_springs(member, end).items():
                found[name][index, end] = stiffness
    return found
