"""Cells that would not make the endless structure that was probably meant."""

from collections.abc import Hashable, Iterator
from itertools import product

import numpy as np

from spectral.analyses.doubts.connections import Connectivity
from spectral.analyses.doubts.frame_facts import FrameFacts, node_key
from spectral.analyses.doubts.proximity import NEAR, components
from spectral.arrays import Integers
from spectral.model import Bands, Case
from spectral.model.geometry import in_space
from spectral.model.lattice import node_images, translations, vector_text
from spectral.model.table import Table
from spectral.model.values import Range
from spectral.warning_names import named

_TURNS = 4  # more than a diagram of the extended zone is likely to show


def periodic_doubts(case: Case, frame: FrameFacts) -> Iterator[str]:
    """Parts that are on both faces of the cell, and cells that are not joined as they look."""
    if case.periodic:
        graph = Connectivity(case, frame)
        yield from _counted_twice(case, graph)
        yield from list(_unpaired(case, frame, graph)) or _separate_cells(case, graph)
        yield from _phases_in_degrees(case)


def _phases_in_degrees(case: Case) -> Iterator[str]:
    for name, analysis in case.analyses.items():
        if isinstance(analysis, Bands):
            key, points = "corners", list(analysis.corners.values())
            if isinstance(analysis.phases, Range):
                key, points = "phases", [(analysis.phases.start, analysis.phases.stop)]
            elif analysis.phases:
                key, points = "phases", list(analysis.phases)
            largest = float(np.abs(points).max(initial=0))
            if largest > _TURNS * 2 * np.pi and largest.is_integer():
                yield named(
                    "implausible_value",
                    f"analyses.{name}.{key}: a bare phase is in radians, and {largest:g} is many "
                    f'turns. For degrees, write "{largest:g} deg".',
                )


def _counted_twice(case: Case, graph: Connectivity) -> Iterator[str]:
    (home, shift), steps = node_images(case), translations(case)

    def placed(part: Table) -> tuple[Hashable, tuple[int, ...]]:
        """What a part is in the endless structure, and in which cell of it."""
        keys = dict(part)
        nodes = [graph.number[name] for name in keys.pop("nodes", None) or [keys["node"]]]
        cell = shift[nodes].min(axis=0)
        ends = frozenset((home[node], *(shift[node] - cell)) for node in nodes)
        for key in keys.keys() & {"through", "location"}:
            keys[key] = keys[key] and tuple((in_space(keys[key]) - cell @ steps).round(6) + 0.0)
        kept = (repr(value) for key, value in keys.items() if key not in ("node", "name"))
        return (ends, " ".join(kept)), tuple(cell)

    for table in ("members", "masses", "springs", "bushes"):
        first: dict[Hashable, tuple[int, tuple[int, ...]]] = {}
        for index, part in enumerate(getattr(case, table)):
            what, cell = placed(part)
            other, other_cell = first.setdefault(what, (index, cell))
            if other_cell != cell:
                yield named(
                    "counted_twice",
                    f"{table}[{index + 1}]: is {table}[{other + 1}] of a neighbouring cell, so the "
                    "endless structure has two of them there. Paired nodes are one node: keep it "
                    "on one face of the cell, unless each is meant as a share of the whole.",
                )


def _unpaired(case: Case, frame: FrameFacts, graph: Connectivity) -> Iterator[str]:
    """Nodes that fall on one another in neighbouring cells, and that nothing joins."""
    from scipy.spatial import KDTree

    steps, tree = translations(case), KDTree(frame.places)
    near, reported = NEAR * np.minimum(graph.shortest, np.linalg.norm(steps, axis=1).min()), set()
    # A spring that ends at such a node, where there is nothing else, does nothing.
    loose = [not on and graph.attached[node] == 1 for node, on in enumerate(graph.on_member)]
    forward = (each for each in product((0, 1, -1), repeat=len(steps)) if each > (0,) * len(steps))
    for step in (np.array(cells) @ steps for cells in sorted(forward, key=np.count_nonzero)):
        for node, found in enumerate(tree.query_ball_point(frame.places + step, near)):
            for other in found:
                pair = frozenset((graph.home[node], graph.home[other]))
                joined = graph.joint[node] == graph.joint[other] and not (
                    loose[node] or loose[other]
                )
                # Two supported nodes in one place are two spans on one pier.
                if joined or len(pair) == 1 or pair in reported or {node, other} <= graph.held:
                    continue
                if graph.is_used(node) and graph.is_used(other):
                    reported.add(pair)
                    yield named(
                        "unpaired_nodes",
                        f"{node_key(graph.names[other])}: lies {vector_text(case, step)} from "
                        f'"{graph.names[node]}", just where a neighbouring cell has that node, and '
                        "nothing joins the two. If they are one node, add them to the pairs of "
                        "[[periodic]].",
                    )


def _separate_cells(case: Case, graph: Connectivity) -> Iterator[str]:
    """The directions in which no chain of members and connectors leads from a node to its image in
    another cell.
    """
    part, count = components(len(graph.names), graph.links), len(case.periodic)
    edges = [
        (part[graph.number[second]], part[graph.number[first]], step)
        for table, step in zip(case.periodic, np.eye(count, dtype=int), strict=True)
        for first, second in table.pairs
    ]
    edges += [(end, start, -step) for start, end, step in edges]
    cell, goes_on = dict[int, Integers](), set[int]()
    for root, _, _ in edges:
        waiting = [] if root in cell else [root]
        cell.setdefault(root, np.zeros(count, dtype=int))
        for here in waiting:
            for _, end, step in (edge for edge in edges if edge[0] == here):
                waiting += [end] * (end not in cell)
                reached = cell[here] + step
                goes_on.update(np.flatnonzero(reached - cell.setdefault(end, reached)).tolist())
    for index in (index for index in range(count) if index not in goes_on):
        yield named(
            "separate_cells",
            f"periodic[{index + 1}]: no member, spring or link leads from one face of the cell to "
            "the other, so no wave travels in this direction. Pair the nodes at which they end.",
        )
