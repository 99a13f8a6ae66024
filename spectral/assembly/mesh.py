"""Elements, and the nodes that they join.

A node owns named dofs. The case's own nodes come first. They have `ux` to `rz` in global axes, and
one more dof for each further field, such as `warp`, of each line of members that passes them. The
other nodes (cuts, releases, a finite-element mesh) each belong to a member, and own just the fields
that its elements use there, in its local axes.
"""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from spectral.arrays import Booleans, Floats, Integers
from spectral.assembly.constraints import ConstraintMap
from spectral.elements.contract import ElementGroup, LineElements
from spectral.model.geometry import ROUNDING, turned_axes
from spectral.model.values import DOFS

# Places closer than this share of a member's length are one place.
SAME_PLACE = 1e-9


@dataclass(frozen=True)
class Part:
    """An element group in its place. Its local dofs are numbered from `first_dof`.

    Elements along members have `fields`, as places among those of the mesh. Each has its `member`
    and its `start` (m) in it, in rising order.
    """

    group: ElementGroup
    first_dof: int
    fields: tuple[int, ...] = ()
    member: Integers = field(default_factory=lambda: np.zeros(0, dtype=np.int64))
    start: Floats = field(default_factory=lambda: np.zeros(0))

    @property
    def dofs(self) -> Integers:
        """The local dofs, shape (element, size)."""
        count, size = self.group.count, self.group.size
        return self.first_dof + np.arange(count * size).reshape(count, size)

    @property
    def is_line(self) -> bool:
        """Whether the elements lie along members, as springs, masses and anechoic ends do not."""
        return isinstance(self.group, LineElements)

    @property
    def line_group(self) -> LineElements:
        """The group, if it `is_line`."""
        assert isinstance(self.group, LineElements)
        return self.group

    def elements_of(self, member: int) -> range:
        """The elements along one member."""
        return range(*np.searchsorted(self.member, [member, member + 1]))

    @cached_property
    def bases(self) -> tuple[Floats, Floats]:
        """The matrices (n, n) that give the named fields, and their forces, from the elements'."""
        basis = self.line_group.channel.basis
        return basis, np.linalg.inv(basis).T


class MemberLines(NamedTuple):
    """The members' `names`, `lengths` in m, local `axes` (member, 3, 3) as rows at their starts,
    `curvature` in 1/m, and `starts` (member, 3) in m."""

    names: list[str]
    lengths: Floats
    axes: Floats
    curvature: Floats
    starts: Floats

    def place_at(self, member: Integers, x: Floats) -> Floats:
        """The places (..., 3) in m that lie `x` (...) m along each `member`."""
        chord = x * np.sinc(self.curvature[member] * x / (2 * np.pi))
        return np.asarray(
            self.starts[member] + chord[..., None] * self.axes_at(member, x / 2)[..., 0, :]
        )

    def axes_at(self, member: Integers, x: Floats) -> Floats:
        """The local axes (..., 3, 3), `x` (...) m along each `member`."""
        axes, angle = self.axes[member], self.curvature[member] * x
        axes = (
            turned_axes(axes, angle) if angle.any() else np.broadcast_to(axes, (*angle.shape, 3, 3))
        )
        return np.where(abs(axes) < ROUNDING, 0.0, axes)


class Arms(NamedTuple):
    """Each `local_dof` that lies at the tip of a rigid `arm` (item, 3) in m, from a `node`."""

    local_dof: Integers
    node: Integers
    arm: Floats


@dataclass(frozen=True)
class Mesh:
    """A model as the assembler sees it.

    `connection` (local dof, dof) gives the elements' displacements from the nodes', and the
    `constraints` give those from the coordinates. Each dof has its `node`, its `name`, and its
    `direction` (dof, 6): its value in a unit translation, or rotation about that node, along each
    global axis. A node's `owner` is −1, or else the member that it lies on, at `along` (m).
    `fields` names all that members have: the six local dofs, and then any others.
    """

    parts: list[Part]
    connection: csr_array
    arms: Arms
    node: Integers
    name: NDArray[np.str_]
    direction: Floats
    constraints: ConstraintMap
    owner: Integers
    along: Floats
    node_names: list[str]
    node_places: Floats
    fields: tuple[str, ...]
    members: MemberLines

    @property
    def free(self) -> Booleans:
        """Which coordinates (dof,) are neither held nor eliminated."""
        return self.constraints.free

    @property
    def translations(self) -> Floats:
        """The dofs (dof, 3) in a unit translation along each global axis."""
        return self.direction[:, :3]

    def rigid_motions(self, centre: Floats) -> Floats:
        """The dofs (dof, 6) in unit translations, and rotations about a `centre` (3,) in m."""
        own = slice(len(self.node_names), None)
        places = np.vstack(
            [self.node_places, self.members.place_at(self.owner[own], self.along[own])]
        )
        lever = np.cross(places[self.node] - centre, self.translations)
        return np.hstack([self.translations, self.direction[:, 3:] + lever])

    @property
    def lever(self) -> float:
        """The length in m by which rotations compare with translations: that of a usual member."""
        return float(self.lengths.mean()) if len(self.lengths) else 1.0

    @cached_property
    def dof_scale(self) -> Floats:
        """Units for the dofs, in which a rotation moves a member's end as far as a translation."""
        power = 1.0 * np.isin(self.name, DOFS[3:]) + 2.0 * (self.name == "warp")
        return np.asarray(self.lever**-power)

    @cached_property
    def on_coordinates(self) -> csr_array:
        """The elements' displacements (local dof, coordinate)."""
        return self.constraints.on_coordinates(self.connection)

    @property
    def lengths(self) -> Floats:
        """Those of the members, in m."""
        return self.members.lengths

    @cached_property
    def node_dofs(self) -> Integers:
        """The numbers (node, 6) of `ux` to `rz` at the case's own nodes."""
        first = np.searchsorted(self.node, np.arange(len(self.node_names)))
        return first[:, None] + np.arange(len(DOFS))

    @cached_property
    def joined_nodes(self) -> Integers:
        """The nodes (local dof, any) whose coordinates move each local dof. A row with fewer nodes
        than the others repeats its last.
        """
        if self.constraints.motion is None:
            starts, node = self.connection.indptr, self.node[self.connection.indices]
            if (node[starts[:-1]] == node[starts[1:] - 1]).all():
                return np.asarray(node[starts[:-1], None])
        moved = self.on_coordinates.tocoo()
        # A local dof that the constraints leave at zero keeps its own node.
        still = np.flatnonzero(np.diff(self.on_coordinates.indptr) == 0)
        dofs = np.append(moved.col, self.connection.indices[self.connection.indptr[still]])
        at: tuple[Integers, Integers] = (np.append(moved.row, still), self.node[dofs])
        shape = (self.connection.shape[0], len(self.owner))
        nodes = csr_array((np.ones(dofs.size), at), shape=shape)
        counts = np.diff(nodes.indptr)[:, None]
        places = nodes.indptr[:-1, None] + np.minimum(np.arange(counts.max()), counts - 1)
        return np.asarray(nodes.indices[places], dtype=np.int64)

    def dofs_named(self, node: int, name: str) -> list[int]:
        """The numbers of a node's dofs of that name. Only a further field may have several."""
        own = range(*np.searchsorted(self.node, [node, node + 1]))
        return [dof for dof in own if self.name[dof] == name]

    def describe(self, dof: int) -> str:
        """A dof in the user's words."""
        node, name = self.node[dof], self.name[dof]
        if self.owner[node] < 0:
            return f'node "{self.node_names[node]}" in {name}'
        return f'member "{self.members.names[self.owner[node]]}" in its local {name}'
