"""From a frame's members, springs and masses to a mesh."""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from spectral.assembly.mesh import ROUNDING, Mesh, MeshBuilder, cut_places
from spectral.elements.anechoic import AnechoicEnds
from spectral.elements.channel import Channel
from spectral.elements.families import Kind, exact_family, kinds_of
from spectral.elements.link import Links
from spectral.elements.matrices import MatrixElements
from spectral.elements.properties import Damping, Properties
from spectral.elements.sections import member_properties
from spectral.model import Case
from spectral.model.geometry import member_axes, member_nodes
from spectral.model.values import DOFS

Places = Mapping[int, list[float]]


class Layout(NamedTuple):
    """Choices in meshing a frame that leave its exact members' answer as it is.

    Members are cut at the `needed` places (m, by member number) and, if no piece is then
    shorter than `gap` of the member, at the `wanted` ones. Without `damped`, all damping is
    left out.
    """

    needed: Places = {}
    wanted: Places = {}
    gap: float = 0.05
    damped: bool = True


class _Piece(NamedTuple):
    member: int
    start: float
    length: float
    joints: tuple[int, int, int, int]
    section: Properties


def mesh_frame(case: Case, layout: Layout) -> Mesh:
    """The mesh of a frame."""
    kept = np.isin(DOFS, case.kept_dofs)
    number = {name: index for index, name in enumerate(case.nodes)}
    free = np.tile(kept, (len(number), 1))
    for node in case.supports:
        free[number[node], [DOFS.index(dof) for dof in case.held_dofs(node)]] = False
    names = [case.member_name(index) for index in range(len(case.members))]
    builder = MeshBuilder(list(number), free, names, *member_axes(case))

    needed = np.hstack([abs(builder.axes) @ kept[:3], abs(builder.axes) @ kept[3:]]) > ROUNDING
    endless = {number[node] for node, support in case.supports.items() if support == "anechoic"}
    for kind, pieces in _cut_members(case, layout, builder, needed.tolist()).items():
        _add_pieces(builder, kind, pieces)
        if kind.form == "exact" and endless:
            _add_anechoic_ends(builder, kind, pieces, endless)
    _add_springs(builder, case, number, layout.damped)
    _add_masses(builder, case, number)
    for given in case.matrices:
        parts = (given.K, given.C if layout.damped else None, given.M)
        if any(part is not None for part in parts):
            family = MatrixElements(*(None if m is None else np.array([m], float) for m in parts))
            dofs = [6 * number[node] + DOFS.index(dof) for node, dof in given.dofs]
            builder.add_at_dofs(family, np.array([dofs]))
    return builder.build()


def _cut_members(
    case: Case, layout: Layout, builder: MeshBuilder, needed: list[list[bool]]
) -> dict[Kind, list[_Piece]]:
    pieces: dict[Kind, list[_Piece]] = defaultdict(list)
    sections: dict[tuple[object, ...], Properties] = {}
    rows = zip(case.members, member_nodes(case).tolist(), builder.lengths.tolist(), strict=True)
    for index, (member, (first, last), length) in enumerate(rows):
        key = (member.section, member.material, member.theory)
        if key not in sections:
            section = member_properties(case, member)
            sections[key] = section if layout.damped else section._replace(damping=Damping())
        section = sections[key]

        places = (layout.needed.get(index, []), layout.wanted.get(index, []))
        cuts = cut_places(length, *places, layout.gap)
        nodes = [first, *builder.add_nodes(index, len(cuts) - 2), last]
        turning = nodes.copy()
        for hinge in member.hinges:
            turning[0 if hinge == "start" else -1] = builder.add_nodes(index, 1)[0]
        chain = []
        for i in range(len(cuts) - 1):
            joints = (nodes[i], turning[i], nodes[i + 1], turning[i + 1])
            chain.append(_Piece(index, cuts[i], cuts[i + 1] - cuts[i], joints, section))
        for kind in kinds_of(member, section, needed[index]):
            if kind.form == "link":
                pieces[kind].append(_Piece(index, 0.0, length, (first, first, last, last), section))
            else:
                pieces[kind] += chain
    return pieces


def _add_pieces(builder: MeshBuilder, kind: Kind, pieces: list[_Piece]) -> None:
    member, start, length, joints, sections = zip(*pieces, strict=True)
    channel = Channel.of(kind.motions, list(sections))
    family = (Links if kind.form == "link" else exact_family)(channel, np.array(length))
    places = (np.array(member), np.array(start), np.array(joints).reshape(-1, 2, 2))
    builder.add_along(family, kind.motions, *places)


def _add_anechoic_ends(
    builder: MeshBuilder, kind: Kind, pieces: list[_Piece], endless: set[int]
) -> None:
    ends = [(piece, end) for piece in pieces for end in (0, 2) if piece.joints[end] in endless]
    if ends:
        channel = Channel.of(kind.motions, [piece.section for piece, _ in ends])
        family = AnechoicEnds(exact_family(channel, np.ones(len(ends))))
        member, node, end = np.array([(p.member, p.joints[end], end) for p, end in ends]).T
        builder.add_beyond(family, kind.motions, member, node, end > 0)


def _add_springs(builder: MeshBuilder, case: Case, number: dict[str, int], damped: bool) -> None:
    for stretch in (np.array([1.0]), np.array([1.0, -1.0])):
        joined = [(spring, spring.nodes or (spring.node or "",)) for spring in case.springs]
        joined = [(spring, nodes) for spring, nodes in joined if len(nodes) == len(stretch)]
        if joined:
            rates = np.array([(s.stiffness, s.damping * damped) for s, _ in joined])
            K, C = rates.T[:, :, None, None] * np.outer(stretch, stretch)
            rigid = np.ones((len(joined), len(stretch) - 1, len(stretch)))
            dofs = [[6 * number[node] + DOFS.index(s.dof) for node in ns] for s, ns in joined]
            builder.add_at_dofs(MatrixElements(K, C, rigid=rigid), np.array(dofs))


def _add_masses(builder: MeshBuilder, case: Case, number: dict[str, int]) -> None:
    inertia = np.zeros((len(number), 6))
    for mass in case.masses:
        inertia[number[mass.node], :3] += mass.mass
        inertia[number[mass.node], 3:] += mass.inertia
    dofs = np.flatnonzero(inertia * np.isin(DOFS, case.kept_dofs))
    if len(dofs):
        builder.add_at_dofs(MatrixElements(M=inertia.reshape(-1, 1, 1)[dofs]), dofs[:, None])
