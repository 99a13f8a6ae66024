"""From a frame's members, springs and masses to a mesh."""

import numpy as np

from spectral.arrays import Booleans, Floats, Integers
from spectral.assembly.mesh import ROUNDING, Mesh, MeshBuilder
from spectral.assembly.pieces import Layout, Makes, Pieces, Places, cut_members, whole_members
from spectral.elements.anechoic import AnechoicEnds
from spectral.elements.channel import Channel
from spectral.elements.families import Kind, family_of
from spectral.elements.matrices import MatrixElements
from spectral.elements.stations import gauss_rule
from spectral.elements.theories import exact_family
from spectral.model import Case
from spectral.model.geometry import member_axes
from spectral.model.values import DOFS

__all__ = ["Layout", "Places", "mesh_frame"]

# The stations of a tapered element, and those that each level of resolution adds to a refined one.
_STATIONS, _STATIONS_PER_LEVEL = 17, 4


def mesh_frame(case: Case, layout: Layout) -> Mesh:
    """The mesh of a frame."""
    kept = np.isin(DOFS, case.kept_dofs)
    number = {name: index for index, name in enumerate(case.nodes)}
    free = np.tile(kept, (len(number), 1))
    for node in case.supports:
        free[number[node], [DOFS.index(dof) for dof in case.held_dofs(node)]] = False
    names = [case.member_name(index) for index in range(len(case.members))]
    builder = MeshBuilder(list(number), free, names, *member_axes(case))

    _add_members(builder, case, layout, kept)
    _add_springs(builder, case, number, layout.damped)
    _add_masses(builder, case, number)
    for given in case.matrices:
        parts = (given.K, given.C if layout.damped else None, given.M)
        if any(part is not None for part in parts):
            family = MatrixElements(*(None if m is None else np.array([m], float) for m in parts))
            dofs = [6 * number[node] + DOFS.index(dof) for node, dof in given.dofs]
            builder.add_at_dofs(family, np.array([dofs]))
    return builder.build()


def _add_members(builder: MeshBuilder, case: Case, layout: Layout, kept: Booleans) -> None:
    moves = np.hstack([abs(builder.axes) @ kept[:3], abs(builder.axes) @ kept[3:]]) > ROUNDING
    makes, whole = Makes(case, moves, layout.damped), whole_members(case, builder.lengths)
    chains = cut_members(case, whole, makes, layout, builder)
    lumps = np.array([m.elements if m.mass_matrix == "lumped" else 0 for m in case.members], float)
    endless = np.array([case.supports.get(node) == "anechoic" for node in case.nodes])
    for kind, members in makes.kinds().items():
        pieces = whole if kind.form == "link" else chains
        member, start, length, joints = pieces = pieces.pick(members[pieces.member])
        places = (start[:, None] + np.outer(length, _stations(kind, layout))) / whole.length[
            member, None
        ]
        # Masses at N + 1 even places on a rigid link act as if 1/N² of them lay at its ends.
        spread = lumps[member] ** 2 if kind.form == "link" else 1.0
        lumped = (lumps[member] > 0) / np.maximum(spread, 1.0)
        family = family_of(kind, length, makes.table(member, places), lumped)
        builder.add_along(family, kind.motions, member, start, joints)
        if kind.form != "link" and endless.any():
            _add_anechoic_ends(builder, kind, pieces, makes, np.flatnonzero(endless))


def _stations(kind: Kind, layout: Layout) -> Floats:
    """Where an element's properties are taken, as shares of its length."""
    more = _STATIONS_PER_LEVEL * layout.resolution.level * (kind.form == "refined")
    return gauss_rule(_STATIONS + more if kind.tapered else 1)[0]


def _add_anechoic_ends(
    builder: MeshBuilder, kind: Kind, pieces: Pieces, makes: Makes, endless: Integers
) -> None:
    """Beyond its end, a member goes on as an exact one with the section that it has there."""
    piece, end = np.nonzero(np.isin(pieces.joints[:, :, 0], endless))
    if len(piece):
        member = pieces.member[piece]
        channel = Channel.of_table(kind.motions, makes.table(member, 1.0 * end[:, None])[:, 0])
        family = AnechoicEnds(exact_family(channel, np.ones(len(piece))))
        builder.add_beyond(family, kind.motions, member, pieces.joints[piece, end, 0], end > 0)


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
