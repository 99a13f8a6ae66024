"""Mode shapes as a test model has them: numbered points, lines between them, and their motions."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from spectral.arrays import Complexes, Floats, Integers
from spectral.io.labels import select
from spectral.io.node_numbers import node_numbers
from spectral.model.case import Case
from spectral.output import Output


@dataclass(frozen=True)
class Shapes:
    """Points with their `positions` (point, 3) in m, `motions` (mode, point, 6) and `labels`.

    Each of the `lines` lists the indices of the points that it joins.
    """

    positions: Floats
    motions: Floats | Complexes
    lines: list[list[int]]
    labels: Integers


def shapes_at(output: Output, case: Case, point: dict[str, int]) -> Shapes:
    """The shapes at one point of a sweep. A frame's nodes come first, in the order of the case."""
    stored = {name: np.asarray(v.values) for name, v in select(output, point).variables.items()}
    if not case.plate:
        return _on_frame(case, stored)
    if case.plate.walls:
        return _on_walls(stored["position"], stored["shape"])
    plate = _on_plate(stored["x"], stored["y"], stored.pop("shape"))
    if not case.nodes:
        return plate
    frame, first = _on_frame(case, stored), len(case.nodes)
    motions: Any = np.concatenate([frame.motions, plate.motions], axis=1)
    return Shapes(
        np.concatenate([frame.positions, plate.positions]),
        motions,
        frame.lines + [[first + point for point in line] for line in plate.lines],
        np.concatenate([frame.labels, plate.labels + frame.labels.max()]),
    )


def _on_frame(case: Case, stored: dict[str, Any]) -> Shapes:
    names = list(case.nodes)
    rows = {str(name): row for row, name in enumerate(stored["node"])}
    at_nodes = stored["node_shape"]
    positions = [np.array([(*case.nodes[name], 0.0)[:3] for name in names])]
    motions = [np.zeros((len(at_nodes), len(names), 6), dtype=at_nodes.dtype)]
    numbers = {name: number for number, name in enumerate(names)}
    for name in numbers.keys() & rows.keys():
        motions[0][:, numbers[name]] = at_nodes[:, rows[name]]
    lines, count = [], len(names)
    for index, member in enumerate(case.members):
        first = count
        if "shape" in stored:
            inside = stored["position"][index, 1:-1]
            positions.append(np.pad(inside, ((0, 0), (0, 3 - inside.shape[1]))))
            motions.append(stored["shape"][:, index, 1:-1])
            count += len(inside)
        lines.append([numbers[member.nodes[0]], *range(first, count), numbers[member.nodes[1]]])
    labels = list(node_numbers(case).values())
    labels += range(max(labels) + 1, max(labels) + 1 + count - len(names))
    moved = np.concatenate(motions, axis=1)
    return Shapes(np.concatenate(positions), moved, lines, np.array(labels))


def _on_walls(position: Floats, shape: Floats | Complexes) -> Shapes:
    """Each wall's own grid, from `position` (wall, x, point, 3) and `shape` (mode, the same)."""
    numbers = np.arange(position.size // 3).reshape(position.shape[:3])
    motions: Any = np.pad(shape.reshape(len(shape), numbers.size, 3), ((0, 0), (0, 0), (0, 3)))
    lines = [line for grid in numbers for line in grid.tolist() + grid.T.tolist()]
    return Shapes(position.reshape(-1, 3), motions, lines, numbers.ravel() + 1)


def _on_plate(x: Floats, y: Floats, deflection: Floats | Complexes) -> Shapes:
    grid = np.stack(np.meshgrid(x, y, [0.0], indexing="ij"), axis=-1).reshape(-1, 3)
    motions: Any = np.zeros((len(deflection), len(grid), 6), dtype=deflection.dtype)
    motions[:, :, 2] = deflection.reshape(len(deflection), -1)
    numbers = np.arange(len(grid)).reshape(len(x), len(y))
    return Shapes(grid, motions, numbers.tolist() + numbers.T.tolist(), numbers.ravel() + 1)
