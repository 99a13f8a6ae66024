"""The ports of a frame: the uniform, endless members through which waves come and go.

A port's waves are measured at its reference section. That is the inner end of its member if the
member is no different from its endless continuation, since a near field that starts there may be
lost in rounding by the outer end. Otherwise it is the anechoic end itself.
"""

from typing import NamedTuple

import numpy as np

from spectral.analyses.waves.member_waves import named_cut_ons
from spectral.arrays import Integers
from spectral.assembly.mesh import Mesh, Part
from spectral.elements.channel import Channel
from spectral.elements.exact.anechoic import AnechoicEnds
from spectral.elements.exact.elements import ExactElements
from spectral.model import Case
from spectral.model.geometry import member_nodes


class PortChannel(NamedTuple):
    """One channel of a port, which is that `element` of the anechoic `ends`.

    `dofs` (n,) are the local dofs at the reference section, and `branches` names its n waves.
    """

    ends: AnechoicEnds
    element: int
    dofs: Integers
    branches: list[str]

    @property
    def channel(self) -> Channel:
        """Its equations, with their damping."""
        return self.ends.channel[self.element]


class Port(NamedTuple):
    """The anechoic `node`, the node at its `reference` section, and the `channels` that have mass.

    It is `held` if the model's `dofs` keep its node from following the member.
    """

    node: str
    reference: str
    channels: list[PortChannel]
    held: bool


class _End(NamedTuple):
    """An anechoic `node`, which is that `end` (0 or 1) of a `member`. `beyond` has the part and the
    element that continue each of its channels to infinity."""

    node: int
    member: int
    end: int
    beyond: list[tuple[Part, int]]


def find_ports(case: Case, mesh: Mesh) -> list[Port]:
    """The ports of a frame's mesh, in the order of the case's supports."""
    ends = _anechoic_ends(case, mesh)
    held = [_is_held(mesh, end) for end in ends]
    inner = [None if stuck else _inner_dofs(mesh, e) for e, stuck in zip(ends, held, strict=True)]
    claimed = [end.member for end, dofs in zip(ends, inner, strict=True) if dofs]
    ports = []
    for end, stuck, dofs in zip(ends, held, inner, strict=True):
        nodes = case.members[end.member].nodes
        reference = nodes[1 - end.end]
        # A member between two anechoic ends cannot be part of both ports.
        if not dofs or claimed.count(end.member) > 1:
            reference, dofs = nodes[end.end], [part.dofs[element] for part, element in end.beyond]
        groups = [(_group(part), element) for part, element in end.beyond]
        undamped = [group.channel[element].undamped() for group, element in groups]
        named = zip(groups, dofs, named_cut_ons(case, end.member, undamped), strict=True)
        channels = [PortChannel(*group, at, names) for group, at, (names, _) in named if names]
        ports.append(Port(nodes[end.end], reference, channels, stuck))
    return ports


def _group(part: Part) -> AnechoicEnds:
    assert isinstance(part.group, AnechoicEnds)
    return part.group


def _anechoic_ends(case: Case, mesh: Mesh) -> list[_End]:
    nodes, found = member_nodes(case), {}
    for name in (name for name, kind in case.supports.items() if kind == "anechoic"):
        node = mesh.node_names.index(name)
        member, end = np.argwhere(nodes == node)[0].tolist()
        found[node] = _End(node, member, end, [])
    for part in mesh.parts:
        for element, dofs in enumerate(part.dofs if part.group.outside else ()):
            node = int(mesh.node[mesh.connection[dofs].indices[0]])
            found[node].beyond.append((part, element))
    return [end for end in found.values() if end.beyond]


def _is_held(mesh: Mesh, end: _End) -> bool:
    """Whether the free dofs of an anechoic node are too few to follow all its member's motions."""
    dofs = np.concatenate([part.dofs[element] for part, element in end.beyond])
    rows = mesh.on_coordinates[dofs]
    moved = np.unique(rows.indices)
    return bool(np.linalg.matrix_rank(rows[:, moved[mesh.free[moved]]].toarray()) < len(dofs))


def _inner_dofs(mesh: Mesh, end: _End) -> list[Integers] | None:
    """Each channel's local dofs at the member's inner end, if its waves leave from there
    undisturbed: it is one exact element like its continuation, and nothing else is at the node."""
    attached = abs(mesh.connection) @ (mesh.node == end.node) > 0
    along = {}
    for part in mesh.parts:
        if elements := part.elements_of(end.member):
            along[part.fields] = part, elements
        elif not part.group.outside and attached[part.dofs].any():
            return None
    found = []
    for beyond, element in end.beyond:
        channel = _group(beyond).channel[element]
        part, elements = along[tuple(mesh.fields.index(name) for name in channel.fields)]
        if not (isinstance(part.group, ExactElements) and len(elements) == 1):
            return None
        if not _same(part.group.channel[elements[0]], channel):
            return None
        found.append(part.dofs[elements[0]].reshape(2, -1)[1 - end.end])
    return found


def _same(first: Channel, second: Channel) -> bool:
    pairs = [(first.term(law), second.term(law)) for law in {*first.terms, *second.terms}]
    pairs.append((first.compliance, second.compliance))
    return all(np.allclose(*pair, rtol=1e-12, atol=0) for pair in pairs)
