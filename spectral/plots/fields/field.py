"""A field as operating shapes, snapshots, a distance–time diagram and an animation."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from spectral.arrays import Floats, Integers
from spectral.model import Case
from spectral.model.geometry import member_axes
from spectral.output import Output
from spectral.plots import style
from spectral.plots.colour_scales import SIGNED, colour_bar, typical_peak
from spectral.plots.fields.animation import Animation
from spectral.plots.fields.frame_painters import (
    BeamGraphPainter,
    ColouredPainter,
    DeformedPainter,
    SectionGraphPainter,
)
from spectral.plots.fields.painters import (
    PIXELS,
    FieldPainter,
    GraphPainter,
    PlanPainter,
    PlateGraphPainter,
    WallFieldPainter,
    interpolation,
)
from spectral.plots.files import Movie
from spectral.plots.style import INK, evenly

MOST_SHAPES, SNAPSHOTS = 12, 6
MOST_ROWS = 1200
AT_REST = "0 Hz"


def draw_field(case: Case, title: str, output: Output) -> Iterator[tuple[str, Figure | Movie]]:
    """The operating shapes of a steady field, or the views of one through time."""
    painter = field_painter(case, output)
    if "frequency" in output.variables:
        hertz = np.asarray(output["frequency"])
        shown = evenly(len(hertz), MOST_SHAPES)
        title += ", operating shapes"
        title += f" ({len(shown)} of {len(hertz)})" * (len(shown) < len(hertz))
        yield "shapes", _panels(title, painter, shown, [f"{hertz[i]:.6g} Hz" for i in shown])
        return
    time, peak = np.asarray(output["time"]), np.asarray(output["peak"])
    moves = len(time) > 1 and peak.any()
    if moves and isinstance(painter, GraphPainter) and np.ptp(painter.distance):
        yield "distance-time", _distance_time(title, painter, time)
    shown = _snapshot_instants(peak)
    yield "snapshots", _panels(title, painter, shown, [f"{time[i]:.4g} s" for i in shown])
    if moves:
        yield "", Animation(title, painter, time, peak)


def field_painter(case: Case, output: Output) -> FieldPainter:
    """The painter that suits the structure and the quantity of a field."""
    if case.plate is not None:
        if case.plate.walls:
            return WallFieldPainter(output)
        flat = np.ptp(output["x"]) > 0 and np.ptp(output["y"]) > 0
        return PlanPainter(case.plate, output) if flat else PlateGraphPainter(output)
    lengths, axes = member_axes(case)
    ends = np.asarray(output["position"][:, :: len(output["position"][0]) - 1]).reshape(-1, 3)
    extent = np.ptp(ends @ axes[0].T, axis=0)
    unbroken = abs(extent[0] / lengths.sum() - 1) < 1e-6 and extent[1:].max() < 1e-6 * extent[0]
    straight = not any(member.through for member in case.members)
    if "quantity" in output.attrs:
        return (SectionGraphPainter if straight and unbroken else ColouredPainter)(case, output)
    return (BeamGraphPainter if straight and unbroken else DeformedPainter)(case, output)


def _snapshot_instants(peak: Floats) -> Integers:
    """The indices of `SNAPSHOTS` instants over the time in which anything moves. They are closer
    together at the start, where a wave changes fastest."""
    first, last = np.flatnonzero(peak >= 0.02 * peak.max())[[0, -1]]
    shares = (np.arange(1, SNAPSHOTS + 1) / SNAPSHOTS) ** 1.5
    return np.unique(first + (last - first) * shares // 1).astype(np.int64)


def _panels(title: str, painter: FieldPainter, instants: Integers, texts: list[str]) -> Figure:
    """A panel for each of the `instants` (times or frequencies), scaled to its own peak.

    A steady field is drawn at the phase where its largest value peaks, within a quarter of a cycle
    of t = 0. So at low frequencies it moves in the direction of its loads.
    """
    columns = min(len(instants), 1 if painter.aspect < 0.2 else 2 if painter.aspect < 0.9 else 3)
    height = min(painter.aspect * (style.WIDTH - 1.2) / columns + 0.35, 4.5)
    figure, all_axes = style.panels(title, len(instants), columns, max(height, 1.4))
    for place, (axes, instant, text) in enumerate(zip(all_axes, instants, texts, strict=True)):
        values = painter.read(int(instant))
        largest = values.flat[abs(values).argmax()]
        scaled = np.nan_to_num(values)
        if abs(largest) > 0:
            scaled = scaled / (-largest if largest.real < 0 else largest)
        # A static shape has no envelope of vibration to shade.
        painter.prepare(axes, (scaled.real if text == AT_REST else scaled)[None])
        painter.show(axes, scaled.real, 1.0)
        note = (
            "no value"
            if np.isnan(largest)
            else f"peak {abs(largest):.3g}" + f" {painter.unit}" * (painter.unit != "1")
        )
        axes.set_title(f"{text}: {note}", size=9.5 if columns < 3 else 8)
        axes.locator_params(nbins=5)
        if place % columns:
            axes.set_ylabel("")
        if place < len(all_axes) - columns:
            axes.set_xlabel("")
    painter.key(figure, all_axes, 1.0, "share of each peak")
    return figure


def _distance_time(title: str, painter: GraphPainter, time: Floats) -> Figure:
    rows = np.arange(0, len(time), -(-len(time) // MOST_ROWS))
    values = np.array([painter.read(int(row)) for row in rows])
    # The instants that are drawn may miss all of a brief motion.
    motions = painter.visible(values).tolist() or [0]
    along = interpolation(painter.distance, 2 * PIXELS)
    figure, all_axes = style.panels(title, len(motions), 2, 4.4 if len(motions) <= 2 else 3.0)
    extent = (painter.distance[0], painter.distance[-1], time[0], time[rows[-1]])
    upward = interpolation(time[rows], MOST_ROWS)
    for axes, motion in zip(all_axes, motions, strict=True):
        image = upward @ values[:, :, motion] @ along.T
        limit = typical_peak(abs(image).max(axis=1))
        look: dict[str, Any] = {"origin": "lower", "aspect": "auto", "interpolation": "bilinear"}
        axes.imshow(image, SIGNED, vmin=-limit, vmax=limit, extent=extent, **look)
        for joint in painter.joints:
            axes.axvline(joint, color=INK, linewidth=0.6, linestyle="--")
        axes.set(xlabel=painter.label, ylabel="time (s)")
        axes.grid(visible=False)
        colour_bar(
            figure,
            [axes],
            -limit,
            limit,
            f"{painter.motions[motion]} ({painter.unit})",
            extend="both",
        )
    return figure
