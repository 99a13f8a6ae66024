"""How a frame is laid on the page: a plane frame as it is, a space frame in parallel projection."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from spectral.arrays import Floats
from spectral.model import Case
from spectral.model.geometry import stands_on
from spectral.plots.rigid_parts import drawn_places
from spectral.plots.style import INK

# Radians. Not round angles, so that no usual diagonal is seen end on.
TURN, TILT = 0.55, 0.38


@dataclass(frozen=True)
class View:
    """`matrix` (2, 3) takes space to the page. `size` is the model's largest extent in m."""

    matrix: Floats
    size: float
    in_space: bool

    def __call__(self, points: Any) -> Floats:
        """Points or directions, shape (..., 3), on the page: shape (..., 2)."""
        on_page: Floats = np.asarray(points, dtype=float) @ self.matrix.T
        return on_page


def view_of(case: Case) -> View:
    """The view of a frame. Its `up` axis is upward: by default y, or z if it is supported at its
    lowest z."""
    places = drawn_places(case)
    size = float(np.ptp(places, axis=0).max()) if len(places) else 0.0
    if not case.in_space:
        return View(np.eye(3)[:2], size or 1.0, in_space=False)
    right = np.array([np.cos(TURN), 0.0, -np.sin(TURN)])
    up = np.array([-np.sin(TURN) * np.sin(TILT), np.cos(TILT), -np.cos(TURN) * np.sin(TILT)])
    matrix = np.stack([right, up])
    stands_on_z = stands_on(case, "z") and not stands_on(case, "y")
    if case.up == "z" or (case.up is None and stands_on_z):
        matrix = matrix[:, [0, 2, 1]] * [1, -1, 1]
    return View(matrix, size or 1.0, in_space=True)


def polyline(curves: Floats) -> tuple[Floats, Floats]:
    """Curves, shape (curve, point, 2), as one line with gaps, which draws far faster than many."""
    gaps = np.full((len(curves), 1, 2), np.nan)
    x, y = np.concatenate([curves, gaps], axis=1).reshape(-1, 2).T
    return x, y


def draw_triad(
    axes: Axes, view: View, at: tuple[float, float] = (0.0, 0.0), size: float = 1.0
) -> None:
    """The global axes as a small inset. `at` is its corner, in fractions of the panel, and
    `size` scales it."""
    corner = axes.inset_axes(
        (*at, 0.16 * size, 0.2 * size), xlim=(-1.3, 1.3), ylim=(-1.3, 1.3), aspect=1
    )
    corner.set_axis_off()
    for name, tip in zip("xyz", view(np.eye(3)), strict=True):
        if not tip.any():
            continue
        corner.plot([0, tip[0]], [0, tip[1]], color=INK, linewidth=0.8)
        x, y = tip * (1 + 0.3 / np.hypot(*tip))
        corner.text(x, y, name, ha="center", va="center", fontsize=8)
