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
from spectral.plots.beam_graph import DOF_COLOURS, BeamGraph
from spectral.plots.colour_scales import MAGNITUDES, SIGNED, colour_bar
from spectral.plots.fields.painters import (
    MOST_POINTS,
    PIXELS,
    VISIBLE,
    FieldPainter,
    GraphPainter,
)
from spectral.plots.fields.rigid_motion import CarriedParts
from spectral.plots.style import FAINT, GREY, INK, evenly
from spectral.plots.view import draw_triad, polyline, view_of


def _scaled_motions(output: Output, instant: int, points: Integers) -> Any:
    """A frame's six dofs (member, point, 6) in m: rotations are multiplied by the radius of
    gyration."""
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
        graph, position = BeamGraph.of(member_axes(case)[1][0]), np.asarray(output["position"])
        self._points = evenly(position.shape[1], max(2, 2 * PIXELS // len(position)))
        distance = graph.distance(position[:, self._points])
        self._order = np.argsort(distance, axis=None, kind="stable")
        self.distance = distance.ravel()[self._order]
        self.joints = np.sort(distance.min(axis=1))[1:] if len(distance) <= 12 else ()
        self._basis, self.label, self.motions = graph.basis, graph.label, graph.motions
        self.least = graph.thresholds(VISIBLE)

    def read(self, instant: int) -> Any:
        motions = _scaled_motions(self._output, instant, self._points).reshape(-1, 2, 3)
        return (motions @ self._basis.T).reshape(-1, 6)[self._order]


class DeformedPainter(FieldPainter):
    """The deformed frame, coloured by the size of its motion so that axial and torsional waves
    show."""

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
        self.aspect = float(height / width)
        self._width = float(np.clip(12 / np.sqrt(len(position)), 0.2, 2.4))

    def read(self, instant: int) -> Any:
        return _scaled_motions(self._output, instant, self._points)

    def prepare(self, axes: Axes, sample: Any) -> None:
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
        """Lines through the points `moved` (member, point, 2), coloured by `size` (member,
        point)."""
        segments = np.stack([moved[:, :-1], moved[:, 1:]], axis=2).reshape(-1, 2, 2)
        colours = SIGNED if low else MAGNITUDES
        lines = LineCollection(list(segments), cmap=colours, norm=Normalize(low, high), zorder=3)
        lines.set(array=(size[:, 1:] + size[:, :-1]).ravel() / 2, linewidth=self._width)
        lines.set_capstyle("round")
        return [axes.add_collection(lines, autolim=False)]

    def key(self, figure: Figure, all_axes: list[Axes], limit: float, unit: str) -> None:
        colour_bar(figure, all_axes, 0, limit, f"size of the motion ({unit})")
        if self._view.in_space:
            draw_triad(all_axes[0], self._view)


class SectionGraphPainter(BeamGraphPainter):
    """A force, strain or stress along members that lie in one straight line."""

    def __init__(self, case: Case, output: Output) -> None:
        super().__init__(case, output)
        self.motions, self.least = [self.name], 0.0

    def read(self, instant: int) -> Any:
        values = np.asarray(self._output[field_name(self._output)][instant])
        return values[:, self._points].reshape(-1, 1)[self._order]


class ColouredPainter(DeformedPainter):
    """The undeformed frame, coloured by a force, strain or stress."""

    colour_map = SIGNED

    def __init__(self, case: Case, output: Output) -> None:
        super().__init__(case, output)
        self._width *= 2

    def read(self, instant: int) -> Any:
        return np.asarray(self._output[field_name(self._output)][instant])[:, self._points]

    def prepare(self, axes: Axes, sample: Any) -> None:
        super().prepare(axes, sample)
        # Zero is white, and shows only against an edge.
        symbols.lines(axes, self._outlines, None, color=INK, linewidth=1.25 * self._width)

    def show(self, axes: Axes, values: Floats, limit: float) -> list[Artist]:
        return self._coloured(axes, self._rest, values, -limit, limit)

    def key(self, figure: Figure, all_axes: list[Axes], limit: float, unit: str) -> None:
        colour_bar(figure, all_axes, -limit, limit, f"{self.name} ({unit})")
        if self._view.in_space:
            draw_triad(all_axes[0], self._view)
