"""Building a mesh: giving nodes the dofs that elements ask of them, and joining the two."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array, csr_array

from spectral.arrays import Booleans, Floats, Integers
from spectral.assembly.constraints import ConstraintMap
from spectral.assembly.mesh import SAME_PLACE, Arms, MemberLines, Mesh, Part
from spectral.elements.channel import Channel
from spectral.elements.contract import ElementGroup, LineElements
from spectral.model.geometry import rigid_transfer
from spectral.model.values import DOFS

#: The name of the dofs that lie inside a p-version element. They go to nodes in threes.
INTERNAL, _INTERNAL_PER_NODE = "interior", 3
_NONE = np.zeros(0, dtype=np.int64)


class SharedField(NamedTuple):
    """A further field at the ends (member, 2) of members: which `line` through the node each is
    part of, counted from 0, and the `sign` of its field in that line's dof."""

    line: Integers
    sign: Floats


class MemberEnds(NamedTuple):
    """How members meet the case's nodes: through rigid `arms` (member, 2, 3) in m, and in all
    fields but those that are `released`, each at some ends (member, 2)."""

    arms: Floats
    released: Mapping[str, Booleans]


class _Rows(NamedTuple):
    """Entries of the connection: local dof `row` gains `weight` × the `slot` of a `node`."""

    row: Integers
    node: Integers
    slot: Integers
    weight: Floats


class _Site(NamedTuple):
    """Places `x` m along each `member`, with the local `axes` (item, 3, 3) there. One whose `node`
    is the case's own is the member's `end` (0 or 1), which lies at the tip of an `arm` (item,
    3)."""

    member: Integers
    x: Floats
    node: Integers
    end: Integers
    axes: Floats
    arm: Floats


class MeshBuilder:
    """Collects nodes and element groups.

    The case's own `nodes` lie at `places` (node, 3) in m. `free` (node, field) is for those, and
    `shared` has each of the `fields` that is no dof.
    """

    def __init__(
        self,
        nodes: list[str],
        places: Floats,
        free: Booleans,
        members: MemberLines,
        shared: Mapping[str, SharedField] | None = None,
        ends: MemberEnds | None = None,
    ) -> None:
        self._nodes, self._places, self._free, self.members = nodes, places, free, members
        self._shared = dict(shared or {})
        self._ends = ends or MemberEnds(np.zeros((len(members.names), 2, 3)), {})
        self.fields = (*DOFS, *self._shared)
        # Every dof that a node could own has a slot, and a further field has one for each line.
        self._slots: list[str] = [*DOFS]
        for name, (line, _) in self._shared.items():
            self._slots += [name] * (1 + int(line.max(initial=0)))
        self._slots += [INTERNAL] * _INTERNAL_PER_NODE
        self._owner, self._along = [-1] * len(nodes), [0.0] * len(nodes)
        self._parts: list[Part] = []
        self._rows = [_Rows(_NONE, _NONE, _NONE, np.zeros(0))]
        self._arms = [Arms(_NONE, _NONE, np.zeros((0, 3)))]
        self._directions: list[tuple[Integers, Integers, Floats]] = []
        self._local_dofs = 0
        # An end with a release has a node of its own, for the fields that are released.
        self._end_nodes = np.full((len(members.names), 2), -1)
        if self._ends.released:
            member, end = np.nonzero(np.any(list(self._ends.released.values()), axis=0))
            self._end_nodes[member, end] = self.add_nodes_of(member, end * members.lengths[member])

    def add_nodes_of(self, members: Integers, x: Floats) -> Integers:
        """One new node, `x` m along each of `members`."""
        self._owner += members.tolist()
        self._along += x.tolist()
        return np.arange(len(self._owner) - len(members), len(self._owner))

    def add_at_nodes(self, group: ElementGroup, node: Integers, names: list[list[str]]) -> None:
        """Attach a group straight to the dofs of these `names` at `node`, both (element, size)."""
        slot = np.array([[self._slots.index(name) for name in each] for each in names])
        self._append(self._new_part(group).dofs, node, slot, np.ones(()))

    def add_on_arms(self, group: ElementGroup, node: Integers, rows: Floats, arm: Floats) -> None:
        """Attach a group to the tips of rigid arms (element, size, 3), in m, from the case's nodes.

        Each local dof is a row (element, size, 6) times the dofs of its `node` (element, size).
        """
        local = self._new_part(group).dofs
        self._append(local[..., None], node[..., None], np.arange(len(DOFS)), rows)
        self._note_arms(local.ravel(), node.ravel(), arm.reshape(-1, 3))

    def add_along(
        self, group: LineElements, member: Integers, start: Floats, nodes: Integers
    ) -> None:
        """Attach a group along members, between the `nodes` (element, 2)."""
        fields = tuple(self.fields.index(name) for name in group.channel.fields)
        part, n = self._new_part(group, fields, member, start), group.components
        for end in range(2):
            site = self._site(member, start + end * group.length, nodes[:, end], end)
            self._join(group.channel, part.dofs[:, end * n : end * n + n], site)
        inside = np.arange(group.size - 2 * n)
        each = -(-len(inside) // _INTERNAL_PER_NODE)
        node = self.add_nodes_of(member.repeat(each), start.repeat(each)).reshape(len(member), -1)
        slot = len(self._slots) - _INTERNAL_PER_NODE + inside % _INTERNAL_PER_NODE
        self._append(
            part.dofs[:, 2 * n :], node[:, inside // _INTERNAL_PER_NODE], slot, np.ones(())
        )

    def add_beyond(
        self, group: ElementGroup, channel: Channel, member: Integers, node: Integers, end: Integers
    ) -> None:
        """Attach one-node elements at the `end` (0 or 1) of each `member`, in its axes there."""
        site = self._site(member, end * self.members.lengths[member], node, end)
        self._join(channel, self._new_part(group).dofs, site)

    def add_across_releases(
        self, group: ElementGroup, name: str, member: Integers, node: Integers, end: Integers
    ) -> None:
        """Attach springs between the released field `name` at each member's `end`, and its node."""
        local, x = self._new_part(group).dofs, end * self.members.lengths[member]
        for side, owner in enumerate((self._end_nodes[member, end], node)):
            self._attach(name, local[:, side], self._site(member, x, owner, end), 1.0)

    def _new_part(self, group: ElementGroup, *along: object) -> Part:
        self._parts.append(Part(group, self._local_dofs, *along))  # type: ignore[arg-type]
        self._local_dofs += group.count * group.size
        return self._parts[-1]

    def _site(self, member: Integers, x: Floats, node: Integers, end: Integers | int) -> _Site:
        ends, axes = np.broadcast_to(end, member.shape), self.members.axes_at(member, x)
        return _Site(member, x, node, ends, axes, self._ends.arms[member, ends])

    def _join(self, channel: Channel, rows: Integers, site: _Site) -> None:
        """Connect the local dofs `rows` (element, n) of one end."""
        from_named = np.linalg.inv(channel.basis)
        # The named fields (n, 6) in a rigid motion along or about each local axis.
        carried = channel.basis @ np.equal.outer(channel.fields, DOFS)
        for i, name in enumerate(channel.fields):
            here = site
            if (released := self._ends.released.get(name)) is not None:
                at = (site.member, site.end)
                apart = released[at] & (site.node < len(self._nodes))
                here = site._replace(node=np.where(apart, self._end_nodes[at], site.node))
            for j in np.flatnonzero(from_named[:, i]):
                self._attach(name, rows[:, j], here, from_named[j, i])
            own = (here.node >= len(self._nodes)) | (name in self._shared)
            if carried[i].any() and own.any():
                slot, sign = self._slots_of(name, here)
                moved = (carried[i].reshape(2, 3) @ site.axes[own]).reshape(-1, len(DOFS))
                self._directions.append((here.node[own], slot[own], moved * sign[own, None]))

    def _slots_of(self, name: str, site: _Site) -> tuple[Integers, Floats]:
        """The slot (item,) that holds a field as it is, and its sign there."""
        slot, sign = np.full(len(site.node), self._slots.index(name)), np.ones(len(site.node))
        if name not in self._shared:
            return slot, sign
        named, (line, signs) = site.node < len(self._nodes), self._shared[name]
        at = (site.member, site.end)
        return slot + named * line[at], np.where(named, signs[at], sign)

    def _attach(self, name: str, rows: Integers, site: _Site, factor: float) -> None:
        """Add `factor` times a member's field `name` at a `site` to the local dofs `rows`."""
        if name in self._shared:
            slot, sign = self._slots_of(name, site)
            self._append(rows, site.node, slot, factor * sign)
            return
        named, dof = site.node < len(self._nodes), DOFS.index(name)
        triple, axis = divmod(dof, 3)
        weight = np.where(named[:, None], site.axes[:, axis], np.eye(3)[axis])
        self._append(rows[:, None], site.node[:, None], 3 * triple + np.arange(3), factor * weight)
        if triple == 0 and (held := named & site.arm.any(axis=1)).any():
            lever = factor * rigid_transfer(site.axes[held], site.arm[held])[:, dof, 3:]
            self._append(rows[held, None], site.node[held, None], np.arange(3, len(DOFS)), lever)
            self._note_arms(rows[held], site.node[held], site.arm[held])

    def _note_arms(self, rows: Integers, node: Integers, arm: Floats) -> None:
        long = arm.any(axis=1)
        self._arms.append(Arms(rows[long], node[long], arm[long]))

    def _append(self, row: Integers, node: Integers, slot: Integers, weight: Floats) -> None:
        arrays = np.broadcast_arrays(row, node, slot, weight)
        self._rows.append(_Rows._make(array[arrays[3] != 0] for array in arrays))

    def build(self, home: Integers | None = None) -> Mesh:
        """The finished mesh, in which supports along the dofs are the only constraints.

        The case's nodes that share a `home` (node,) get the same dofs.
        """
        rows = _Rows._make(map(np.concatenate, zip(*self._rows, strict=True)))
        named = len(self._nodes)
        owned = np.zeros((len(self._owner), len(self._slots)), dtype=bool)
        owned[:named, : len(DOFS)] = owned[rows.node, rows.slot] = True
        if home is not None:
            np.logical_or.at(owned, home, owned[:named].copy())
            owned[:named] = owned[home]
        number = np.cumsum(owned).reshape(owned.shape) - 1
        node, slot = np.nonzero(owned)
        entries = (rows.weight, (rows.row, number[rows.node, rows.slot]))

        free = np.ones_like(owned)
        for place, name in enumerate(self._slots[:-_INTERNAL_PER_NODE]):
            free[:named, place] = self._free[:, self.fields.index(name)]
        direction = np.zeros((len(node), len(DOFS)))
        direction[number[:named, : len(DOFS)], np.arange(len(DOFS))] = 1
        for nodes, slots, moved in self._directions:
            direction[number[nodes, slots]] = moved
        arms = Arms._make(map(np.concatenate, zip(*self._arms, strict=True)))
        once = np.unique(arms.local_dof, return_index=True)[1]
        return Mesh(
            parts=self._parts,
            connection=csr_array(coo_array(entries, shape=(self._local_dofs, len(node)))),
            arms=Arms._make(array[once] for array in arms),
            node=node,
            name=np.array(self._slots)[slot],
            direction=direction,
            constraints=ConstraintMap(free[owned]),
            owner=np.array(self._owner, dtype=np.int64),
            along=np.array(self._along),
            node_names=self._nodes,
            node_places=self._places,
            fields=self.fields,
            members=self.members,
        )


def cut_places(length: float, needed: list[float], wanted: list[float], gap: float) -> list[float]:
    """Rising places from 0 to `length` at which to cut an exact element, which changes nothing.

    There is a cut at every `needed` place. A `wanted` one is left out if it would make a piece
    shorter than `gap` × `length`, whose stiffness would swamp that of its neighbours.
    """
    cuts = [0.0, length]
    for places, least in ((needed, SAME_PLACE), (wanted, gap)):
        for place in sorted(places):
            at = int(np.searchsorted(cuts, place).clip(1, len(cuts) - 1))
            if min(place - cuts[at - 1], cuts[at] - place) > least * length:
                cuts.insert(at, place)
    return cuts
