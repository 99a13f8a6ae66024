"""The lattice of a periodic model: its translations, and which nodes of the cell are one node."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from spectral.arrays import Floats, Integers
from spectral.model.case_tables import CaseTables, node_indices
from spectral.model.geometry import in_space
from spectral.model.probes import Probe


class Images(NamedTuple):
    """Which nodes of a periodic cell are the same node in different cells.

    Such nodes share a `home` (node,), which is the number of one of them. `shift` (node, direction)
    is each one's offset in cells, and its least value among them is 0.
    """

    home: Integers
    shift: Integers


def pair_steps(case: CaseTables, direction: int) -> Floats:
    """The vectors (pair, 3) in m from the first node of each pair to its second."""
    pairs = case.periodic[direction].pairs
    return np.array([in_space(case.nodes[b]) - in_space(case.nodes[a]) for a, b in pairs])


def translations(case: CaseTables) -> Floats:
    """The vectors (direction, 3) in m from one cell to the next."""
    return np.reshape([pair_steps(case, d)[0] for d in range(len(case.periodic))], (-1, 3))


def vector_text(case: CaseTables, vector: Floats) -> str:
    """A vector (3,) in m as a message has it, with as many components as the nodes have."""
    return f"[{', '.join(f'{x + 0.0:.8g}' for x in vector[: 3 if case.in_space else 2])}] m"


def node_images(case: CaseTables) -> Images:
    """The nodes that the pairs join, through any number of directions, as at a cell's corners."""
    number, steps = node_indices(case), np.eye(len(case.periodic), dtype=np.int64)
    partners = defaultdict(list)
    for step, table in zip(steps, case.periodic, strict=True):
        for first, second in table.pairs:
            partners[number[first]].append((number[second], step))
            partners[number[second]].append((number[first], -step))
    home, shift = np.arange(len(number)), np.zeros((len(number), len(steps)), dtype=np.int64)
    for start in sorted(partners):
        if home[start] != start:
            continue
        found = [start]
        for node in found:
            for other, step in partners[node]:
                if other not in found:
                    found.append(other)
                    shift[other] = shift[node] + step
        home[found] = start
        shift[found] -= shift[found].min(axis=0)
    return Images(home, shift)


def home_names(case: CaseTables) -> dict[str, str]:
    """For each node, the name of its home: the first node that is paired with it, or itself."""
    names = list(case.nodes)
    homes = node_images(case).home.tolist() if case.periodic else range(len(names))
    return {name: names[home] for name, home in zip(names, homes, strict=True)}


def cell_of(case: CaseTables, probe: Probe) -> tuple[int, ...]:
    """The cell that a probe reads, with one number for each direction."""
    return probe.cell if isinstance(probe.cell, tuple) else (probe.cell,) * len(case.periodic)
