"""A frame's stations, and its members as solids with their real cross-sections."""

from collections import defaultdict
from functools import cached_property
from typing import NamedTuple

import numpy as np

from spectral.arrays import Booleans, Floats, Integers, Numbers
from spectral.model import Case
from spectral.model.frame import end_springs
from spectral.model.geometry import member_arms, member_nodes, member_points, node_places
from spectral.model.sections import SHAPE_KEYS, turn_of
from spectral.model.values import DOFS
from spectral.scene.mesh import LINE_COLOUR, Layer, Stations, chains, joined, sheets, split
from spectral.scene.outlines import Outline, shape_outline, stand_in
from spectral.sections.members import property_table
from spectral.sections.properties import columns_of

MEMBER, STAND_IN = "member", "stand-in for a section given by numbers"
# Round sections have fewer sides in a frame of more members than this.
_MANY = 500
# A stand-in wider than this share of the frame comes from a stiffness that only means "rigid".
_WIDEST = 0.25
# The points that trace an arc at rest.
_ARC_POINTS = 33


class Joints(NamedTuple):
    """How the ends (member, 2) are joined: each one's node, and the rigid arm (m) from that node.

    A `pinned` end has its node's translation. A `rigid` one has all six motions of the arm's tip.
    """

    nodes: Integers
    arms: Floats
    pinned: Booleans
    rigid: Booleans


class FrameStations(Stations):
    """The `Stations` at `shares` (point,) or (member, point) of each member's length, and then at
    the nodes. `grid` (member, point) and `nodes` (node,) hold their numbers."""

    def __init__(self, case: Case, shares: Floats) -> None:
        self.case, count = case, len(case.members)
        self.shares = np.broadcast_to(shares, (count, shares.shape[-1]))
        along, self.axes = member_points(case, self.shares)
        known = np.vstack([along.reshape(-1, 3), node_places(case)])
        self.places: Floats = np.vstack([known, (known.min(axis=0) + known.max(axis=0)) / 2])
        self.grid: Integers = np.arange(self.shares.size).reshape(self.shares.shape)
        self.nodes = self.grid.size + np.arange(len(case.nodes))
        self.names = [self._describe(index) for index in range(count)]
        self.names += [f"node {name}" for name in case.nodes]
        self.owner: Integers = np.append(
            np.repeat(np.arange(count), shares.shape[-1]), count + np.arange(len(case.nodes))
        )

    def lines(self) -> Integers:
        """The members' axes, which pass through the shear centres."""
        return chains(self.grid)

    def surfaces(self) -> list[Layer]:
        """The members that have a shape, and the stand-ins of those given by numbers."""
        return self._surfaces

    def outline(self) -> Layer:
        """The members' axes."""
        places = self.places[:-1]
        return Layer(
            "member axis", places, self.lines(), np.arange(len(places)), colour=LINE_COLOUR
        )

    def between_nodes(self, nodes: Numbers) -> Numbers:
        """Motions (member, point, 6) that vary linearly between those that the `nodes` (node, 6)
        give to the members' ends."""
        ends = nodes[self.joints.nodes]
        ends[..., :3] += np.cross(ends[..., 3:], self.joints.arms)
        return np.asarray(ends[:, :1] + self.shares[..., None] * np.diff(ends, axis=1))

    def at_nodes(self, along: Numbers) -> Numbers:
        """The nodes' motions (node, 6), as far as those `along` the members (member, point, 6)
        give them directly. The rest are NaN."""
        found = np.full((len(self.nodes), 6), np.nan, dtype=along.dtype)
        ends, (nodes, arms, pinned, rigid) = along[:, [0, -1]], self.joints
        found[nodes[pinned], :3] = ends[pinned][:, :3]
        moved = ends[rigid]
        moved[:, :3] -= np.cross(moved[:, 3:], arms[rigid])
        found[nodes[rigid]] = moved
        return found

    @cached_property
    def joints(self) -> Joints:
        """How the members' ends are held by their nodes."""
        arms = member_arms(self.case)
        released: Numbers = np.zeros((len(self.grid), 2, 6), dtype=bool)
        for flags, member in zip(released, self.case.members, strict=True):
            if member.hinges or member.releases:
                flags[:] = [[dof in end_springs(member, end) for dof in DOFS] for end in (0, 1)]
            flags[:, 3:] |= member.theory == "truss"
        pinned = ~released[..., :3].any(axis=-1) & ~arms.any(axis=-1)
        rigid = ~released.any(axis=-1)
        return Joints(member_nodes(self.case), arms, np.asarray(pinned), np.asarray(rigid))

    def _describe(self, index: int) -> str:
        member = self.case.members[index]
        section = " to ".join(dict.fromkeys(member.section_names)) or member.theory
        return f"member {self.case.member_name(index)} ({section})"

    @cached_property
    def _surfaces(self) -> list[Layer]:
        case = self.case
        if not case.members:
            return []
        column = columns_of(property_table(case, case.members))
        offsets = np.stack([column["offset_y"], column["offset_z"]], axis=-1)[:, None]
        offsets = np.nan_to_num(offsets) * np.ones((*self.grid.shape, 1))
        by_shape: dict[str | None, list[int]] = defaultdict(list)
        for index, member in enumerate(case.members):
            if member.section:
                by_shape[case.sections[member.section_names[0]].shape].append(index)
            if isinstance(member.section, tuple):
                along = property_table(case, [member] * self.grid.shape[1], self.shares[index])
                offsets[index].T[:] = [columns_of(along)[f"offset_{axis}"] for axis in "yz"]
        real = [
            self._extruded(MEMBER, members, self._outline(shape, members), offsets)
            for shape, members in by_shape.items()
            if shape
        ]
        layers = [joined(real)] if real else []
        spread, widest = self._spreads(column), _WIDEST * np.ptp(self.places, axis=0).max()
        if drawn := [k for k in by_shape[None] if 0 < 12 * spread[k].max() < widest**2]:
            layers.append(self._extruded(STAND_IN, drawn, stand_in(spread[drawn, None]), offsets))
        return layers

    def _outline(self, shape: str, members: list[int]) -> Outline:
        sections = self.case.sections
        ends = [[sections[name] for name in self.case.members[k].section_names] for k in members]
        sizes = [[[getattr(end, key) for end in two] for two in ends] for key in SHAPE_KEYS[shape]]
        first, last = np.split(np.array(sizes), 2, axis=-1)
        sides = 24 if len(self.grid) <= _MANY else 8
        outline = shape_outline(shape, first + self.shares[members] * (last - first), sides)
        turns = np.array([turn_of(two[0]) for two in ends])
        corners = outline.corners @ np.array([1, 1j]) * turns[:, None, None]
        return outline._replace(corners=np.stack([corners.real, corners.imag], axis=-1))

    @np.errstate(all="ignore")
    def _spreads(self, column: dict[str, Floats]) -> Floats:
        """The squared radii of gyration (member, 2, 2) along local y and z, or NaN.

        One that is not given is as the other, and with neither they are those of a square of the
        same area.
        """
        yy, zz = column["EIz"] / column["EA"], column["EIy"] / column["EA"]
        either = np.fmax(yy, zz)
        either = np.where(np.isnan(either), column["EA"] / column["E"] / 12, either)
        yy, zz = (np.where(np.isnan(each), either, each) for each in (yy, zz))
        yz = column["EIyz"] / column["EA"]
        return np.stack([yy, yz, yz, zz], axis=-1).reshape(-1, 2, 2)

    def _extruded(self, name: str, members: list[int], outline: Outline, offsets: Floats) -> Layer:
        """Closed solids, with the `outline`'s centroid at `offsets` (member, point, 2) in m."""
        grid, corners = self.grid[members], outline.corners + offsets[members, :, None]
        places = self.places[grid][:, :, None] + corners @ self.axes[members][:, :, 1:]
        numbers: Integers = np.arange(places.size // 3).reshape(places.shape[:3])
        cells = [sheets(numbers[..., np.append(loop, loop[0])]) for loop in outline.loops]
        cells += [split(numbers[:, 0, outline.cap])[:, ::-1], split(numbers[:, -1, outline.cap])]
        station = np.repeat(grid.ravel(), numbers.shape[-1])
        return Layer(name, places.reshape(-1, 3), np.concatenate(cells), station)


def frame_at_rest(case: Case) -> FrameStations:
    """Enough stations to show a frame itself."""
    curved = any(member.through for member in case.members)
    return FrameStations(case, np.linspace(0, 1, _ARC_POINTS if curved else 3))
