"""Walls in space, as coloured facets in parallel projection, with the nearest drawn last."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba

from spectral.arrays import Floats
from spectral.plots.style import INK, evenly
from spectral.plots.view import View

# The angle of x from the page's horizontal plane of view, and the tilt towards the viewer (rad).
_TURN, _TILT = 0.72, 0.48
_RIGHT = np.array([np.cos(_TURN), -np.sin(_TURN), 0.0])
_UP = np.array([np.sin(_TURN) * np.sin(_TILT), np.cos(_TURN) * np.sin(_TILT), np.cos(_TILT)])
_NEARER = np.cross(_RIGHT, _UP)
# A plate that is longer than so many times its cross-section is drawn shortened.
_LONGEST = 5.0
# The largest motion is drawn as this share of the cross-section's size.
_REACH = 0.08
_MOST_ALONG, _MOST_FACETS = 120, 9000


class WallSurface:
    """The walls at `position` (wall, x, point, 3) in m, thinned for drawing.

    `aspect` is a panel's height over its width, and `shortened` the factor by which x is
    compressed.
    """

    def __init__(self, position: Any) -> None:
        position = np.asarray(position)
        order = np.argsort(position[0, :, 0, 0])
        self._along = order[evenly(len(order), _MOST_ALONG)]
        most = max(3, _MOST_FACETS // (len(position) * len(self._along)))
        self._across = evenly(position.shape[2], most)
        length, *sides = np.ptp(position.reshape(-1, 3), axis=0)
        size = float(np.hypot(*sides))
        self.shortened = float(f"{max(1.0, length / (_LONGEST * size)):.2g}")
        self._scale = np.array([1 / self.shortened, 1.0, 1.0])
        self._rest, self._reach = self.thinned(position) * self._scale, _REACH * size
        # One cross-section alone is seen along x.
        self.view = View(np.stack([_RIGHT, _UP]) if length else np.eye(3)[1:], size, in_space=True)
        flat = self.view(self._rest).reshape(-1, 2)
        self._box = (flat.min(axis=0) - 1.2 * self._reach, flat.max(axis=0) + 1.2 * self._reach)
        width, height = self._box[1] - self._box[0]
        self.aspect = float(height / width)

    @property
    def note(self) -> str:
        """What a label must add, if x is not to scale."""
        return f"; x is shortened {self.shortened:g} times" * (self.shortened > 1)

    def thinned(self, values: Any) -> Any:
        """Those of the `values` (wall, x, point, ...) that are drawn."""
        return np.asarray(values)[:, self._along][:, :, self._across]

    def on_page(self, places: Any) -> Floats:
        """Places (..., 3) in m on the page, (..., 2)."""
        return self.view(np.reshape(places, (*np.shape(places)[:-1], 3)) * self._scale)

    def prepare(self, axes: Axes) -> None:
        """Fix the limits, with room for any motion."""
        (left, bottom), (right, top) = self._box
        axes.set(xlim=(left, right), ylim=(bottom, top), aspect="equal")
        axes.set_axis_off()

    def draw(self, axes: Axes, values: Floats, colours: Any, motion: Any = 0.0) -> Artist:
        """Draw the walls in the colours of `values` (wall, x, point), which run from 0 to 1.
        They are displaced by `motion` (wall, x, point, 3), whose size is at most 1. Both are
        `thinned`."""
        moved = self._rest + self._reach * np.nan_to_num(motion)
        if moved.shape[1] == 1:
            return self._draw_section(axes, moved[:, 0], values[:, 0], colours)
        facets, shades = _corners(moved).reshape(-1, 4, 3), _corners(values).mean(axis=3).ravel()
        rims = [moved[:, [0, -1]], moved[:, :, [0, -1]].swapaxes(1, 2)]
        # An edge is a facet with no area, so that it is hidden as the walls are.
        edges = np.vstack(
            [np.stack([rim[:, :, :-1], rim[:, :, 1:]], axis=3).reshape(-1, 2, 3) for rim in rims]
        ).repeat(2, axis=1)
        depth = facets @ _NEARER
        lifted = (edges @ _NEARER).mean(axis=1) + 0.5 * np.median(np.ptp(depth, axis=1))
        order = np.argsort(np.append(depth.mean(axis=1), lifted))
        paint = np.vstack([colours(shades), np.tile(to_rgba(INK), (len(edges), 1))])[order]
        polygons: Any = self.view(np.vstack([facets, edges])[order])
        drawn = PolyCollection(polygons, facecolors=paint, edgecolors=paint, linewidths=0.45)
        drawn.set_rasterized(len(order) > _MOST_FACETS / 4)
        return axes.add_collection(drawn, autolim=False)

    def _draw_section(self, axes: Axes, moved: Floats, values: Floats, colours: Any) -> Artist:
        pieces: Any = self.view(np.stack([moved[:, :-1], moved[:, 1:]], axis=2).reshape(-1, 2, 3))
        paint = colours((values[:, :-1] + values[:, 1:]).ravel() / 2)
        drawn = PolyCollection(pieces, edgecolors=paint, linewidths=3, joinstyle="round")
        return axes.add_collection(drawn, autolim=False)


def _corners(values: Floats) -> Floats:
    """From (wall, x, point, ...) to the four corners of each facet, (wall, x, point, 4, ...)."""
    behind, ahead = values[:, :-1], values[:, 1:]
    return np.stack(
        [behind[:, :, :-1], ahead[:, :, :-1], ahead[:, :, 1:], behind[:, :, 1:]], axis=3
    )
