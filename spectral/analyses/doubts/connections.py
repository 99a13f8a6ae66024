"""Parts that look joined and are not, and springs that join them wrongly."""

from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np

from spectral.analyses.doubts.frame_facts import FrameFacts, node_key
from spectral.analyses.doubts.proximity import NEAR, components, contacts, shortest_members
from spectral.model import Case
from spectral.model.case_tables import (
    member_key,
    node_indices,
    nodes_of,
)
from spectral.model.faults import first_few, listed
from spectral.model.lattice import node_images
from spectral.model.values import DOFS, is_rotation
from spectral.warning_names import named

_NAMED_NODES = 4


class Connectivity:
    """How a frame's nodes are connected. Nodes are given by their numbers.

    Three lists give each node the label of its connected component. In `part`, anything connects.
    In `joint`, anything but a member or a diaphragm does. In `body`, only bushes, rigid links and
    constraints do. `links` has the nodes of each connection within the cell.

    `attached` counts the supports, masses and connectors at each node, and `shortest` is the length
    (m) of its shortest member. `held` nodes have a support, and `grounded` ones have that or any
    other tie to the ground. Paired nodes of a periodic cell share a `home`.
    """

    def __init__(self, case: Case, frame: FrameFacts) -> None:
        self.names = list(case.nodes)
        self.number = number = node_indices(case)
        self.home: list[int] = node_images(case).home.tolist()
        paired = [[node, home] for node, home in enumerate(self.home) if node != home]
        shortest = shortest_members(frame)
        np.minimum.at(shortest, self.home, shortest.copy())
        self.shortest = shortest[self.home]
        self.on_member: list[bool] = np.isfinite(self.shortest).tolist()
        # A plate holds a node as the ground does, and what is on the plate alone has no node.
        ends = filter(None, map(nodes_of, case.springs))
        springs = [[number[name] for name in names] for names in ends]
        bushes = [[number[name] for name in nodes_of(each)] for each in case.bushes]
        links = [[number[name] for name in link.nodes] for link in case.rigid_links]
        translations = {dof for dof in case.kept_dofs if not is_rotation(dof)}
        joining = [
            nodes
            for nodes, link in zip(links, case.rigid_links, strict=True)
            if len(nodes) == 2 or translations <= {*(link.dofs or translations)}
        ]
        springs += bushes
        matrices = [[number[name] for name, _ in part.dofs] for part in case.matrices if part.dofs]
        ties = [[number[name] for name in each.nodes] for each in case.constraints]
        springs += ties
        self.held = {number[name] for name, support in case.supports.items() if support}
        self.grounded = self.held.union(*matrices, *(each for each in springs if len(each) == 1))
        beds = (frame.member_numbers[bed.member] for bed in case.foundations)
        self.grounded.update(int(frame.ends[member, 0]) for member in beds)
        self.attached = Counter(node for each in springs + matrices + links for node in each)
        self.attached.update([*self.held, *(number[m.node] for m in case.masses if not m.point)])
        for node, home in paired:
            self.attached[home] += self.attached[node]
        for node, home in paired:
            self.attached[node] = self.attached[home]
        self.joint = components(len(number), springs + matrices + joining + paired)
        self.body = components(len(number), bushes + joining + ties)
        self.on_arm = {node for each in bushes + links for node in each}
        self.links = springs + matrices + links + frame.ends.tolist()
        self.part = components(len(number), self.links + paired)

    def is_used(self, node: int) -> bool:
        """Whether anything is at a node. A spare one does no harm."""
        return self.on_member[node] or self.attached[node] > 0


def connection_doubts(case: Case, frame: FrameFacts) -> Iterator[str]:
    """Unjoined and coincident nodes, doubled members, loose parts, and springs across a gap."""
    graph = Connectivity(case, frame)
    unjoined = list(_unjoined(case, frame, graph))
    yield from unjoined or _dead_ends(case, graph)
    yield from _doubled_members(case, frame)
    yield from _loose_parts(graph)
    yield from _springs_across_gaps(case, frame, graph)


def _unjoined(case: Case, frame: FrameFacts, graph: Connectivity) -> Iterator[str]:
    reported = set()
    one_dof = len(case.kept_dofs) == 1
    for node, member, twin, along in contacts(frame):
        if not graph.is_used(node) or any(
            graph.body[node] == graph.body[end] for end in frame.ends[member]
        ):
            continue
        # Where a sprung mass is drawn means nothing, and bars side by side must share their line.
        lumped = not graph.on_member[node] and (graph.attached[node] > 1 or node in graph.on_arm)
        if graph.part[node] == graph.part[frame.ends[member, 0]] and (
            lumped or (one_dof and twin < 0)
        ):
            continue
        key = node_key(graph.names[node])
        if twin < 0:
            yield named(
                "unjoined_node",
                f"{key}: lies on {member_key(case, member)}, {along:.6g} m from its start, and "
                "does not join it. A member is joined only at its own two nodes: split it there.",
            )
            continue
        # Two supported nodes in one place are two spans on one pier.
        pair = frozenset((node, twin))
        if (
            graph.joint[node] != graph.joint[twin]
            and not pair <= graph.held
            and pair not in reported
        ):
            reported.add(pair)
            yield named(
                "coincident_nodes",
                f'{key}: is in the same place as "{graph.names[twin]}", and nothing joins the two. '
                "Use one node for both, with hinges if it is a pin, or join them by a bush or a "
                "rigid link.",
            )


def _dead_ends(case: Case, graph: Connectivity) -> Iterator[str]:
    """Springs and bushes that end at a node where nothing else is, which was meant to be held."""
    loaded = {load.node for load in case.loads} | {probe.node for probe in case.probes}
    for table in ("springs", "bushes"):
        for index, part in enumerate(getattr(case, table)):
            for name in nodes_of(part):
                node = graph.number[name]
                alone = not graph.on_member[node] and graph.attached[node] == 1
                # The cells of a periodic model have their own check of such nodes.
                if alone and name not in loaded and not case.periodic:
                    yield named(
                        "idle_part",
                        f'{table}[{index + 1}]: has no effect, since node "{name}" has no member, '
                        "mass or support. Give it one, or name the node that was meant.",
                    )
                    break


def _doubled_members(case: Case, frame: FrameFacts) -> Iterator[str]:
    """Members that repeat an earlier one in all but their name and their direction."""
    first: dict[tuple[int, ...], int] = {}
    for index, key in enumerate(np.column_stack([np.sort(frame.ends), frame.make]).tolist()):
        if (other := first.setdefault(tuple(key), index)) == index:
            continue
        one, twin = case.members[index], case.members[other]
        if all(value == getattr(twin, key) for key, value in one if key not in ("name", "nodes")):
            yield named(
                "counted_twice",
                f"{member_key(case, index)}: repeats members[{other + 1}] between the same nodes, "
                "so the stiffness and the mass there are doubled. Check its nodes, or remove it.",
            )


def _loose_parts(graph: Connectivity) -> Iterator[str]:
    parts = defaultdict(list)
    for node, label in enumerate(graph.part):
        if graph.is_used(node):
            parts[label].append(node)
    loose = [nodes for nodes in parts.values() if graph.grounded.isdisjoint(nodes)]
    if loose and len(loose) == len(parts):  # a free structure, which is the largest part
        loose.remove(max(loose, key=len))
    for nodes in loose:
        names = first_few([f'"{graph.names[node]}"' for node in nodes], _NAMED_NODES)
        yield named(
            "loose_part",
            f"{node_key(graph.names[nodes[0]])}: the part made of {listed(names)} is loose: "
            "nothing connects it to the rest of the model or to the ground. Join it, support it "
            "or remove it.",
        )


def _springs_across_gaps(case: Case, frame: FrameFacts, graph: Connectivity) -> Iterator[str]:
    """Forces on two bodies that are equal and opposite but not in line, which leaves a couple.

    A node that is held is the ground, and one that cannot turn is a lumped mass: where either is
    drawn changes nothing.
    """
    turning = {mass.node for mass in case.masses if np.any(mass.inertia) or any(mass.offset or ())}
    turning |= {graph.names[node] for node in graph.on_arm}
    turning |= {n for each in case.springs if is_rotation(each.dof) for n in each.nodes or ()}
    kept, reported = case.kept_dofs, set()
    about = np.isin(DOFS[3:], kept)
    for index, spring in enumerate(case.springs):
        if not spring.nodes or spring.dof not in kept or is_rotation(spring.dof):
            continue
        pair = [graph.number[name] for name in spring.nodes]
        bodies = all(
            (graph.on_member[node] or name in turning) and spring.dof not in case.held_dofs(name)
            for node, name in zip(pair, spring.nodes, strict=True)
        )
        if not bodies or frozenset(pair) in reported or not (spring.stiffness or spring.damping):
            continue
        gap, axis = frame.places[pair[1]] - frame.places[pair[0]], DOFS.index(spring.dof)
        # A gap along one of the other two axes gives a moment about the third.
        second, third = (axis + 1) % 3, (axis + 2) % 3
        arm = np.hypot(gap[second] * about[third], gap[third] * about[second])
        if arm > NEAR * min(*graph.shortest[pair], frame.extent):
            reported.add(frozenset(pair))
            yield named(
                "spring_across_gap",
                f'springs[{index + 1}]: acts along {spring.dof} between "{spring.nodes[0]}" and '
                f'"{spring.nodes[1]}", which lie {arm:.4g} m apart across that direction. The '
                "moment of its force is lost, which breaks equilibrium. Use [[bushes]] in its "
                "place, which carries that moment, or put both nodes on its line of action.",
            )
