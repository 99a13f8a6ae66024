"""Scenes for a frame's fields of force, strain and stress, and the choice among all scenes."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from spectral.arrays import Floats
from spectral.model import Case
from spectral.model.geometry import member_axes
from spectral.output import Output, field_name
from spectral.plots import symbols
from spectral.plots.scenes import (
    SIGNED,
    BeamLine,
    Deformed,
    PlanScene,
    PlateLine,
    Scene,
    colour_bar,
)
from spectral.plots.style import INK
from spectral.plots.view import draw_triad
from spectral.plots.wall_scenes import WallScene


def scene_of(case: Case, output: Output) -> Scene:
    """The scene that suits a field."""
    if case.plate is not None:
        if case.plate.walls:
            return WallScene(output)
        flat = np.ptp(output["x"]) > 0 and np.ptp(output["y"]) > 0
        return PlanScene(case, output) if flat else PlateLine(output)
    lengths, axes = member_axes(case)
    ends = np.asarray(output["position"][:, :: len(output["position"][0]) - 1]).reshape(-1, 3)
    extent = np.ptp(ends @ axes[0].T, axis=0)
    unbroken = abs(extent[0] / lengths.sum() - 1) < 1e-6 and extent[1:].max() < 1e-6 * extent[0]
    straight = not any(member.through for member in case.members)
    if "quantity" in output.attrs:
        return (SectionLine if straight and unbroken else Coloured)(case, output)
    return (BeamLine if straight and unbroken else Deformed)(case, output)


class SectionLine(BeamLine):
    """One value along members that follow each other in a straight line."""

    def __init__(self, case: Case, output: Output) -> None:
        super().__init__(case, output)
        self.motions, self.least = [self.name], 0.0

    def read(self, instant: int) -> Any:
        values = np.asarray(self._output[field_name(self._output)][instant])
        return values[:, self._points].reshape(-1, 1)[self._order]


class Coloured(Deformed):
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
