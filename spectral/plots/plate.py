"""A plate in plan, with its panels, edges, loads and probes."""

from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from spectral.model import Case, Plate
from spectral.plots import symbols
from spectral.plots.style import INK, LOAD_CASE_COLOURS, RED, legend, named, new_figure, plain

EDGES: dict[str, dict[str, Any]] = {
    "clamped": {"linewidth": 4.0},
    "simply-supported": {"linewidth": 1.8, "linestyle": "--"},
    "free": {"linewidth": 0.7},
    "guided": {"linewidth": 1.8, "linestyle": "-."},
    "anechoic": {"linewidth": 1.8, "linestyle": ":"},
}
SHADES = ("#dbe7f1", "#eef2e0")
# A plan more slender than this is stretched to fit the page.
MOST_SLENDER = 6.0


def draw_plate(case: Case, plate: Plate, title: str) -> Figure:
    """The whole of a finite plate, or the stretch of an endless one that is loaded and probed."""
    first, last = drawn_stretch(case, plate)
    shape = plate.width / (last - first)
    figure = new_figure(title, float(np.clip(1.9 + 7.4 * shape, 3.6, 7.5)))
    axes = figure.add_subplot(xlabel="x (m)" if plate.length else "x (m), endless", ylabel="y (m)")
    axes.grid(visible=False)
    _panels(axes, plate, first, last)
    for edge, y in zip(plate.edges, (0.0, plate.width), strict=True):
        symbols.lines(axes, [[(first, y), (last, y)]], edge, color=INK, **EDGES[edge])
    if plate.length:
        ends = [[(x, 0.0), (x, plate.width)] for x in (first, last)]
        symbols.lines(axes, ends, "simply-supported", color=INK, **EDGES["simply-supported"])
    _loads(axes, case)
    probes = case.probes
    symbols.probe_marks(axes, [probe.point for probe in probes], [probe.name for probe in probes])
    axes.margins(0.04 if plate.length else 0.0, 0.08)
    keep_shape(axes, shape)
    legend(figure)
    return figure


def keep_shape(axes: Axes, shape: float) -> None:
    """Use one scale along x and y, unless `shape`, height over width, is too slender to read."""
    if 1 / MOST_SLENDER <= shape <= MOST_SLENDER:
        axes.set_aspect("equal")


def drawn_stretch(case: Case, plate: Plate) -> tuple[float, float]:
    """The first and last x (m): the ends, or of an endless plate what is loaded and probed."""
    if plate.length:
        return 0.0, plate.length
    points = [probe.point for probe in case.probes if probe.point]
    points += [load.point for load in case.loads if load.point]
    points += [corner for load in case.loads for corner in load.line or load.patch or ()]
    x = [point[0] for point in points] or [0.0]
    margin = max(0.8 * plate.width, 0.15 * (max(x) - min(x)))
    return min(x) - margin, max(x) + margin


def _panels(axes: Axes, plate: Plate, first: float, last: float) -> None:
    y = 0.0
    for index, panel in enumerate(plate.panels):
        axes.fill_between([first, last], y, y + panel.width, color=SHADES[index % 2], linewidth=0)
        if panel.width > 0.05 * plate.width:
            text = f"  {1e3 * panel.thickness:.4g} mm, {plain(panel.material)}"
            lift = min(0.5 * panel.width, 0.07 * plate.width)
            axes.text(first, y + lift, text, va="center", fontsize=8, color="#555555")
        y += panel.width


def _loads(axes: Axes, case: Case) -> None:
    colours = cycle(LOAD_CASE_COLOURS)
    for name in dict.fromkeys(load.load_case for load in case.loads):
        prefix, colour = ("", RED) if name is None else (f"{name}: ", next(colours))
        loads = [load for load in case.loads if load.load_case == name]
        points = [load.point for load in loads if load.point]
        symbols.marks(axes, points, f"{prefix}load", "o", color=colour, markersize=10)
        lines = [load.line for load in loads if load.line]
        symbols.lines(axes, lines, f"{prefix}line load", color=colour, linewidth=3)
        for (x0, y0), (x1, y1) in (load.patch for load in loads if load.patch):
            (patch,) = axes.fill([x0, x1, x1, x0], [y0, y0, y1, y1], color=colour, alpha=0.35)
            named(patch, f"{prefix}pressure")
