"""Painters, which draw one mode shape in one axes. Those for frames are in `frame_painters`."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from spectral.arrays import Floats
from spectral.model import Case
from spectral.model.geometry import (
    node_places,
)
from spectral.model.values import DOFS
from spectral.output import Output
from spectral.plots import symbols
from spectral.plots.beam_graph import DOF_COLOURS
from spectral.plots.colour_scales import MAGNITUDES, colour_bar
from spectral.plots.structure.plate import draw_attachments, keep_aspect
from spectral.plots.structure.wall_surface import WallSurface
from spectral.plots.style import (
    INK,
    legend,
    plain,
)
from spectral.plots.view import draw_triad

# A motion below this share of a shape's largest is left undrawn.
VISIBLE = 1e-3


class ShapePainter(ABC):
    """Draws the shapes of an output. `aspect` is a panel's height over its width."""

    columns = 3
    aspect = 0.5

    def __init__(self, case: Case, output: Output) -> None:
        self.case, self.output = case, output

    def motion(self, index: int) -> Any:
        """A mode's shape, divided by its entry of largest modulus."""
        values = np.nan_to_num(self._values(index))
        return values / (values.flat[np.argmax(np.abs(values))] or 1.0)

    @abstractmethod
    def _values(self, index: int) -> Any:
        """A mode's shape, with all its entries in one unit."""

    @abstractmethod
    def paint(self, axes: Axes, motion: Floats) -> None:
        """Draw the real or the imaginary part of a `motion`."""

    def finish(self, figure: Figure, last_row: list[Axes]) -> None:
        """Add the legend, the colour bar and the labels that the panels of a page share."""
        legend(figure)


class PlateShapes(ShapePainter):
    """Contours of a plate's deflection. Nodes that it carries are dots on the same colour scale."""

    def __init__(self, case: Case, output: Output) -> None:
        super().__init__(case, output)
        self.aspect = float(np.ptp(output["y"]) / np.ptp(output["x"]))

    def _values(self, index: int) -> Any:
        at_nodes = self.output["node_shape"][index][:, 2] if self.case.nodes else []
        return np.append(self.output["shape"][index], at_nodes)

    def paint(self, axes: Axes, motion: Floats) -> None:
        # An even number of levels keeps zero inside a band, where rounding draws no pattern.
        levels = np.linspace(-1.05, 1.05, 22)
        x, y = self.output["x"], self.output["y"]
        on_plate, at_nodes = np.split(motion, [len(x) * len(y)])
        self.bands = axes.contourf(x, y, on_plate.reshape(len(x), -1).T, levels, cmap="RdBu_r")
        if len(at_nodes):
            look: dict[str, Any] = {"cmap": "RdBu_r", "norm": self.bands.norm, "edgecolors": INK}
            places = node_places(self.case)
            axes.scatter(places[:, 0], places[:, 1], s=55, c=at_nodes, zorder=5, **look)
        draw_attachments(axes, self.case, 0.5)
        axes.grid(visible=False)
        axes.spines[:].set_visible(True)
        keep_aspect(axes, self.aspect)

    def finish(self, figure: Figure, last_row: list[Axes]) -> None:
        of = " of the plate and of nodes (dots)" * bool(self.case.nodes)
        label = f"deflection{of}, as a share of the largest"
        figure.colorbar(self.bands, ax=figure.axes, label=label, ticks=[-1, 0, 1], aspect=40)
        figure.supxlabel("x (m)", fontsize=9)
        figure.supylabel("y (m)", fontsize=9)


class WallShapes(ShapePainter):
    """Deformed walls, coloured by the size of their displacement."""

    def __init__(self, case: Case, output: Output) -> None:
        super().__init__(case, output)
        self._surface = WallSurface(output["position"])
        self.aspect = self._surface.aspect

    def _values(self, index: int) -> Any:
        return self._surface.thinned(self.output["shape"][index])

    def paint(self, axes: Axes, motion: Floats) -> None:
        sizes = np.linalg.norm(motion, axis=3)
        largest = max(1.0, sizes.max())
        self._surface.prepare(axes)
        self._surface.draw(axes, sizes / largest, MAGNITUDES, motion / largest)

    def finish(self, figure: Figure, last_row: list[Axes]) -> None:
        label = f"size of the motion, as a share of the largest{self._surface.note}"
        colour_bar(figure, figure.axes, 0, 1, label)
        draw_triad(last_row[-1], self._surface.view, (0.74, -0.12), 1.8)


class NodeShapes(ShapePainter):
    """The motion of each node, for a model of masses and springs alone."""

    def _values(self, index: int) -> Any:
        return self.output["node_shape"][index]

    def paint(self, axes: Axes, motion: Floats) -> None:
        nodes = self.output["node"]
        moving = np.flatnonzero(np.abs(motion).max(axis=0) > VISIBLE)
        for place, dof in enumerate(moving):
            x = np.arange(1, len(nodes) + 1) + 0.15 * (place - (len(moving) - 1) / 2)
            stems = np.stack([np.stack([x, 0 * x], -1), np.stack([x, motion[:, dof]], -1)], axis=1)
            symbols.lines(axes, stems, None, color=DOF_COLOURS[dof])
            symbols.marks(axes, stems[:, 1], DOFS[dof], "o", color=DOF_COLOURS[dof], markersize=4)
        if len(nodes) <= 8:
            axes.set_xticks(range(1, len(nodes) + 1), [plain(node, 8) for node in nodes])
        axes.axhline(0, color=INK, linewidth=0.6)
        axes.set(xlim=(0.5, len(nodes) + 0.5), ylim=(-1.15, 1.15), yticks=[-1, 0, 1])
