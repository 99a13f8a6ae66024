"""The small solids and curves that stand for supports, springs, masses and loads."""

from typing import NamedTuple

import numpy as np

from spectral.arrays import Floats, Integers
from spectral.scene.mesh import chains, sheets


class Glyph(NamedTuple):
    """A unit mesh of `points` (point, 3) and `cells`. Its axis is the first coordinate, from 0
    to 1."""

    points: Floats
    cells: Integers

    def placed(self, start: Floats, end: Floats, width: Floats) -> tuple[Floats, Integers]:
        """The vertices (vertex, 3) and cells of copies that run from `start` to `end` (copy, 3).
        The two coordinates across the axis are scaled by `width` (copy,)."""
        chord = end - start
        along = chord / np.maximum(np.linalg.norm(chord, axis=1, keepdims=True), 1e-300)
        first = np.cross(along, np.eye(3)[abs(along).argmin(axis=1)])
        first *= (width / np.maximum(np.linalg.norm(first, axis=1), 1e-300))[:, None]
        places = start[:, None] + self.points @ np.stack([chord, first, np.cross(along, first)], 1)
        cells = self.cells + len(self.points) * np.arange(len(start))[:, None, None]
        return places.reshape(-1, 3), cells.reshape(-1, self.cells.shape[1])


def _revolved(profile: list[tuple[float, float]], sides: int = 10) -> Glyph:
    """A solid of revolution, from the (position, radius) pairs of its `profile`."""
    along, radius = np.array(profile).T[..., None]
    across = radius * np.exp(2j * np.pi * (np.arange(sides) + 0.5) / sides)
    points = np.stack(np.broadcast_arrays(along, across.real, across.imag), axis=-1)
    numbers = np.arange(across.size).reshape(across.shape)
    return Glyph(points.reshape(-1, 3), sheets(numbers[:, [*range(sides), 0]]))


def _coil() -> Glyph:
    share = np.linspace(0, 1, 41)
    turn = 0.14 * np.exp(10j * np.pi * share)
    wound = np.stack([0.15 + 0.7 * share, turn.real, turn.imag], axis=-1)
    points = np.vstack([[0, 0, 0], [0.15, 0, 0], wound, [0.85, 0, 0], [1, 0, 0]])
    return Glyph(points, chains(np.arange(len(points))))


COIL = _coil()
BAR = _revolved([(0, 0), (0, 0.05), (1, 0.05), (1, 0)], 6)
BLOCK = _revolved([(0, 0), (0, 0.5**0.5), (1, 0.5**0.5), (1, 0)], 4)
PLATE = _revolved([(0.97, 0), (0.97, 0.35), (1, 0.35), (1, 0)], 4)
DIAMOND = _revolved([(0, 0), (0.5, 0.5), (1, 0)], 4)
BALL = _revolved([((1 - np.cos(a)) / 2, np.sin(a) / 2) for a in np.linspace(0, np.pi, 7)])
CONE = _revolved([(0, 0), (0, 0.4), (1, 0)])
DOUBLE_CONE = _revolved([(0, 0), (0, 0.25), (0.3, 0), (0.3, 0.25), (0.6, 0), (0.6, 0.02), (1, 0)])
DASHPOT = _revolved([(0, 0.01), (0.4, 0.01), (0.4, 0.09), (0.7, 0.09), (0.7, 0.01), (1, 0.01)], 8)
ARROW = _revolved([(0, 0), (0, 0.025), (0.72, 0.025), (0.72, 0.09), (1, 0)], 8)
#: A moment, by the right-hand rule.
DOUBLE_ARROW = _revolved(
    [(0, 0), (0, 0.025), (0.52, 0.025), (0.52, 0.09), (0.76, 0.025), (0.76, 0.09), (1, 0)], 8
)
