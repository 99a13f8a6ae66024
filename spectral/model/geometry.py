"""Where nodes and members lie."""

from collections.abc import Sequence
from itertools import chain
from operator import attrgetter

import numpy as np

from spectral.arrays import Booleans, Floats, Integers
from spectral.model.case_tables import CaseTables, is_held, node_indices, turned_support
from spectral.model.frame import Member
from spectral.model.joints import Turned
from spectral.model.values import DOFS, PARALLEL

#: Members whose directions differ by less than this (rad) are in line, and share further fields.
IN_LINE = np.radians(5.0)
# The share of a frame's height that counts as its foot, on uneven ground.
_FOOT = 0.2
# Smaller direction cosines are rounding in the coordinates.
ROUNDING = 1e-12
# So many chords pass for an arc, to 0.05 % of its radius.
_CHORDS = 96


def node_places(case: CaseTables) -> Floats:
    """Coordinates in m, shape (node, 3), in the order of `case.nodes`."""
    places = (place if len(place) == 3 else (*place, 0.0) for place in case.nodes.values())
    return np.fromiter(chain.from_iterable(places), float).reshape(-1, 3)


def member_nodes(case: CaseTables) -> Integers:
    """The numbers of each member's first and second node, shape (member, 2)."""
    number = node_indices(case)
    names = chain.from_iterable(map(attrgetter("nodes"), case.members))
    return np.fromiter(map(number.__getitem__, names), np.int64).reshape(-1, 2)


def in_space(vector: Sequence[float] | None) -> Floats:
    """A vector of two or three components, or none, as one of three."""
    return np.array((*(vector or ()), 0.0, 0.0, 0.0)[:3])


def member_arms(case: CaseTables) -> Floats:
    """The rigid arms (member, 2, 3) in m, from the members' nodes to their flexible ends."""
    arms = np.zeros((len(case.members), 2, 3))
    for index, member in enumerate(case.members):
        if member.offsets:
            arms[index] = [in_space(arm) for arm in member.offsets]
    return arms


def member_ends(case: CaseTables) -> Floats:
    """The places (member, 2, 3) in m of the members' flexible ends."""
    return np.asarray(node_places(case)[member_nodes(case)] + member_arms(case))


def ends_of(case: CaseTables, member: Member) -> Floats:
    """The places (2, 3) in m of one member's flexible ends."""
    arms = member.offsets or (None, None)
    ends = zip(member.nodes, arms, strict=True)
    return np.array([in_space(case.nodes[node]) + in_space(arm) for node, arm in ends])


def own_axes(case: CaseTables, table: Turned) -> Floats:
    """The x, y and z of a support or a bush, as rows (3, 3). They follow a member's rules."""
    if table.x is None:
        return np.eye(3)
    x = in_space(table.x) / max(map(abs, table.x))
    x /= np.linalg.norm(x)
    z = np.array([0.0, 0.0, 1.0])
    if case.in_space:
        towards = table.y or default_orientations(x[None], upward(case))[0]
        z = np.cross(x, np.divide(towards, max(map(abs, towards))))
        z /= np.linalg.norm(z)
    axes = np.array([x, np.cross(z, x), z])
    return np.where(abs(axes) < ROUNDING, 0.0, axes)


def rigid_transfer(axes: Floats, arm: Floats) -> Floats:
    """The motions (..., 6, 6) in `axes` (..., 3, 3) at the end of a rigid `arm` (..., 3) in m, for
    each unit motion of its root in global axes."""
    transfer = np.zeros((*np.broadcast_shapes(axes.shape[:-2], arm.shape[:-1]), 6, 6))
    transfer[..., :3, :3] = transfer[..., 3:, 3:] = axes
    if arm.any():
        lever = np.cross(arm[..., None, :], axes)
        reach = abs(arm).max(axis=-1)[..., None, None]
        transfer[..., :3, 3:] = np.where(abs(lever) > ROUNDING * reach, lever, 0.0)
    return transfer


def reacts_along(case: CaseTables, node: str, dof: str) -> bool:
    """Whether the support at a node can push along a global dof, or on a further field."""
    if (support := turned_support(case, node)) and dof in DOFS:
        directions = rigid_transfer(own_axes(case, support), np.zeros(3))
        return bool(directions[np.isin(DOFS, support.held), DOFS.index(dof)].any())
    return is_held(case, node, dof) or case.supports.get(node) == "anechoic"


def upward(case: CaseTables) -> Floats:
    """The unit vector that a space frame's members take as their default `orientation`."""
    return np.array([0.0, 0.0, 1.0] if case.up == "z" else [0.0, 1.0, 0.0])


def default_orientations(directions: Floats, up: Floats) -> Floats:
    """For members along unit `directions` (member, 3): `up`, or global x for one along it."""
    upright = np.linalg.norm(np.cross(directions, up), axis=1) < PARALLEL
    return np.where(upright[:, None], [1.0, 0.0, 0.0], up)


def stands_on(case: CaseTables, axis: str) -> bool:
    """Whether a space frame rises along `axis`, "y" or "z", from supports all near its foot."""
    column = "xyz".index(axis)
    heights = node_places(case)[:, column]
    feet = [case.nodes[name][column] for name in case.supports]
    return bool(feet and max(feet) - heights.min() < _FOOT * np.ptp(heights))


def member_axes(case: CaseTables) -> tuple[Floats, Floats]:
    """Lengths (member,) in m, and local x, y and z as rows (member, 3, 3) at the first nodes.

    The length of an arc is measured along it.
    """
    ends = member_ends(case)
    chord = ends[:, 1] - ends[:, 0]
    lengths = np.linalg.norm(chord, axis=1)
    x = chord / lengths[:, None]
    if case.in_space:
        towards = default_orientations(x, upward(case))
        for index, member in enumerate(case.members):
            if member.orientation is not None:
                towards[index] = member.orientation
        z = np.cross(x, towards)
        z /= np.linalg.norm(z, axis=1, keepdims=True)
    else:
        z = np.broadcast_to([0.0, 0.0, 1.0], x.shape)
    axes = np.stack([x, np.cross(z, x), z], axis=1)
    for index, (angle, normal) in arcs(case).items():
        chord_axes = np.array([x[index], np.cross(normal, x[index]), normal])
        axes[index] = turned_axes(chord_axes, np.array(-angle / 2))
        lengths[index] /= np.sinc(angle / (2 * np.pi))
    return lengths, axes


def arcs(case: CaseTables) -> dict[int, tuple[float, Floats]]:
    """By member number, the angle (rad) by which each arc turns about its local z, and that axis.

    The angle is negative only where an arc of a plane frame runs clockwise.
    """
    found = {}
    for index, member in enumerate(case.members):
        if member.through is not None:
            start, end = ends_of(case, member)
            first, second = np.diff([start, in_space(member.through), end], axis=0)
            spatial = len(case.nodes[member.nodes[0]]) == 3
            normal = np.cross(first, second)
            sine = np.linalg.norm(normal) * (1 if spatial else np.sign(normal[2]))
            # The two chords through a point of an arc differ by half its angle.
            found[index] = 2 * float(np.arctan2(sine, first @ second)), normal / sine
    return found


def member_curvatures(case: CaseTables, lengths: Floats) -> Floats:
    """The curvature (member,) in 1/m towards local +y, from the `lengths` of `member_axes`."""
    angles = np.zeros(len(lengths))
    for index, (angle, _) in arcs(case).items():
        angles[index] = angle
    return angles / lengths


def turned_axes(axes: Floats, angle: Floats) -> Floats:
    """Local `axes` (..., 3, 3), turned about their z by `angle` (...) rad, as along an arc."""
    cos, sin = np.cos(angle)[..., None], np.sin(angle)[..., None]
    x, y, z = np.moveaxis(axes, -2, 0)
    return np.stack(np.broadcast_arrays(cos * x + sin * y, cos * y - sin * x, z), axis=-2)


def member_points(case: CaseTables, shares: Floats) -> tuple[Floats, Floats]:
    """Places (member, point, 3) in m and local axes (member, point, 3, 3) along all members.

    `shares` (point,) or (member, point) run from 0 at the first node to 1 at the second.
    """
    lengths, axes = member_axes(case)
    angle = (member_curvatures(case, lengths) * lengths)[:, None] * shares
    start, end = member_ends(case).swapaxes(0, 1)
    places = start[:, None] + shares[..., None] * (end - start)[:, None]
    if not angle.any():
        return places, np.broadcast_to(axes[:, None], (*angle.shape, 3, 3))
    chord = (lengths[:, None] * shares * np.sinc(angle / (2 * np.pi)))[..., None]
    curved = start[:, None] + chord * turned_axes(axes[:, None], angle / 2)[..., 0, :]
    return np.where((angle != 0)[..., None], curved, places), turned_axes(axes[:, None], angle)


def member_outlines(case: CaseTables) -> Floats:
    """Even places (member, point, 3) in m that trace the members: their ends, if none is an arc."""
    if any(member.through for member in case.members):
        return member_points(case, np.linspace(0, 1, _CHORDS + 1))[0]
    return member_ends(case)


def occupied_places(case: CaseTables) -> Floats:
    """Places (any, 3) in m that span the whole frame: its nodes, and points along its arcs."""
    curved = [index for index, member in enumerate(case.members) if member.through]
    along = member_outlines(case)[curved] if curved else ()
    return np.vstack([node_places(case), *along])


def moving_dofs(case: CaseTables, axes: Floats) -> Booleans:
    """Which local dofs (member, 6) have a part in a dof that the model keeps.

    An arc moves in its plane, or out of it, as a whole.
    """
    kept = np.isin(DOFS, case.kept_dofs).reshape(2, 1, 3)
    moves = ((np.abs(axes[:, None]) > ROUNDING) & kept).any(axis=-1).reshape(-1, len(DOFS))
    curved = np.array([member.through is not None for member in case.members], dtype=bool)
    for plane in (("ux", "uy", "rz"), ("uz", "rx", "ry")):
        at = np.ix_(curved, np.isin(DOFS, plane))
        moves[at] = moves[at].any(axis=1, keepdims=True)
    return np.asarray(moves)
