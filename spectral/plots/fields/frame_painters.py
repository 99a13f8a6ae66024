"""A frame's field at one instant: as a graph along a straight beam, or on the frame itself."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from spectral.arrays import Floats, Integers
from spectral.model import Case
from spectral.model.geometry import member_axes, member_outlines
from spectral.model.values import DOFS
from spectral.output import Output, field_name
from spectral.plots import symbols
from spectral.plots.colour_scales import SIGNED, SIZES, colour_bar
from spectral.plots.fields.painters import (
    MOST_POINTS,
    PIXELS,
    VISIBLE,
    FieldPainter,
    GraphPainter,
)
from spectral.plots.modes.painters import DOF_COLOURS
from spectral.plots.structure.rigid_parts import CarriedParts
from spectral.plots.style import FAINT, GREY, INK, evenly
from spectral.plots.view import draw_triad, polyline, view_of


def _lengths(output: Output, instant: int, points: Integers) -> Any:
    """A frame's six motions (member, point, 6) in m, with rotations times a radius."""
    stored = np.asarray(output["displacement"][instant])[:, points]
    motions = np.zeros((*stored.shape[:2], 6), dtype=stored.dtype)
    motions[..., [DOFS.index(dof) for dof in output["dof"]]] = stored
    motions[..., 3:] *= np.asarray(output["radius"])[:, None, None]
    return motions


class BeamGraphPainter(GraphPainter):
    """Members that follow each other in a straight line."""

    colours = DOF_COLOURS

    def __init__(self, case: Case, output: Output) -> None:
        super().__init__(output)
        self._basis = member_axes(case)[1][0]
        position, along, prefix = np.asarray(output["position"]), 0, "local "
        if abs(self._basis[0]).max() > 1 - 1e-9:
            self._basis, along, prefix = np.eye(3), int(abs(self._basis[0]).argmax()), ""
        self._points = evenly(position.shape[1], max(2, 2 * PIXELS // len(position)))
        distance = position[:, self._points] @ self._basis[along]
        self._order = np.argsort(distance, axis=None, kind="stable")
        self.distance = distance.ravel()[self._order]
        self.joints = np.sort(distance.min(axis=1))[1:] if len(distance) <= 12 else ()
        self.label = "distance (m)" if prefix else f"{'xyz'[along]} (m)"
        self.motions = [prefix + dof + " × radius of gyration" * (dof[0] == "r") for dof in DOFS]
        # The slope of a bent beam says nothing new, unless it is most of the motion.
        self.least = [VISIBLE if dof < 3 or dof == 3 + along else 0.9 for dof in range(6)]

    def read(self, instant: int) -> Any:
        motions = _lengths(self._output, instant, self._points).reshape(-1, 2, 3)
        return (motions @ self._basis.T).reshape(-1, 6)[self._order]


class DeformedPainter(FieldPainter):
    """A frame, moved, and coloured by how far: waves of stretch and twist show only so."""

    def __init__(self, case: Case, output: Output) -> None:
        super().__init__(output)
        self._view = view_of(case)
        position = np.asarray(output["position"])
        self._points = evenly(position.shape[1], max(2, MOST_POINTS // len(position)))
        self._rest = self._view(position[:, self._points])
        self._reach = min(0.06 * self._view.size, 0.25 * float(np.median(member_axes(case)[0])))
        self._outlines = self._view(member_outlines(case))
        self._rigid = CarriedParts(case, self._view.size)
        flat = np.vstack([self._outlines.reshape(-1, 2), *self._view(self._rigid.places)])
        self._box = (flat.min(axis=0) - 1.5 * self._reach, flat.max(axis=0) + 1.5 * self._reach)
        width, height = self._box[1] - self._box[0]
        self.shape = float(height / width)
        self._width = float(np.clip(12 / np.sqrt(len(position)), 0.2, 2.4))

    def read(self, instant: int) -> Any:
        return _lengths(self._output, instant, self._points)

    def stage(self, axes: Axes, sample: Any) -> None:
        for rest in (self._outlines, self._view(self._rigid.places)):
            symbols.lines(axes, rest, None, color=FAINT, linewidth=self._width / 4)
        (left, bottom), (right, top) = self._box
        axes.set(xlim=(left, right), ylim=(bottom, top), aspect="equal")
        axes.set_axis_off()

    def show(self, axes: Axes, values: Floats, limit: float) -> list[Artist]:
        moved = self._rest + self._reach / limit * self._view(values[..., :3])
        drawn = self._coloured(axes, moved, np.linalg.norm(values, axis=2), 0.0, limit)
        if len(self._rigid.places):
            ends = values[:, [0, -1]]
            ends[..., 3:] /= np.asarray(self._output["radius"])[:, None, None]
            parts = self._rigid.places + self._reach / limit * self._rigid.motions(ends)
            drawn += axes.plot(*polyline(self._view(parts)), color=GREY, lw=0.7 * self._width)
        return drawn

    def _coloured(
        self, axes: Axes, moved: Floats, size: Floats, low: float, high: float
    ) -> list[Artist]:
        """Lines through the points (member, point, 2), in the colours of their `size`."""
        segments = np.stack([moved[:, :-1], moved[:, 1:]], axis=2).reshape(-1, 2, 2)
        colours = SIGNED if low else SIZES
        lines = LineCollection(list(segments), cmap=colours, norm=Normalize(low, high), zorder=3)
        lines.set(array=(size[:, 1:] + size[:, :-1]).ravel() / 2, linewidth=self._width)
        lines.set_capstyle("round")
        return [axes.add_collection(lines, autolim=False)]

    def key(self, figure: Figure, all_axes: list[Axes], limit: float, unit: str) -> None:
        colour_bar(figure, all_axes, 0, limit, f"size of the motion ({unit})")
        if self._view.in_space:
            draw_triad(all_axes[0], self._view)


class SectionGraphPainter(BeamGraphPainter):
    """One value along members that follow each other in a straight line."""

    def __init__(self, case: Case, output: Output) -> None:
        super().__init__(case, output)
        self.motions, self.least = [self.name], 0.0

    def read(self, instant: int) -> Any:
        values = np.asarray(self._output[field_name(self._output)][instant])
        return values[:, self._points].reshape(-1, 1)[self._order]


class ColouredPainter(DeformedPainter):
    """A frame at rest, coloured by one signed value."""

    colour_map = SIGNED

    def __init__(self, case: Case, output: Output) -> None:
        super().__init__(case, output)
        self._width *= 2

    def read(self, instant: int) -> Any:
        return np.asarray(self._output[field_name(self._output)][instant])[:, self._points]

    def stage(self, axes: Axes, sample: Any) -> None:
        super().stage(axes, sample)
        # Zero is white, and shows only against an edge.
        symbols.lines(axes, self._outlines, None, color=INK, linewidth=1.25 * self._width)

    def show(self, axes: Axes, values: Floats, limit: float) -> list[Artist]:
        return self._coloured(axes, self._rest, values, -limit, limit)

    def key(self, figure: Figure, all_axes: list[Axes], limit: float, unit: str) -> None:
        colour_bar(figure, all_axes, -limit, limit, f"{self.name} ({unit})")
        if self._view.in_space:
            draw_triad(all_axes[0], self._view)
