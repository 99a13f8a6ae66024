"""Band diagrams with their gaps, Bloch waves, and gaps against the parameters of a sweep."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from spectral.io.curves import case_at
from spectral.io.labels import (
    as_written,
    first_solved,
    pick,
    point_label,
    select,
    solved_points,
)
from spectral.model import Case
from spectral.output import Output
from spectral.plots import style, symbols
from spectral.plots.modes.modes import shape_painter
from spectral.plots.style import AMBER, BLUE, FAINT, GREEN, INK, RED, evenly
from spectral.plots.sweeps import grid_lines, parameter_axis

_SHADE: dict[str, Any] = {"color": AMBER, "alpha": 0.25, "linewidth": 0, "zorder": 0.5}
_GAP_TEXTS = {"gap": "gap", "path_gap": "gap at the path's points"}
_MOST_SHAPES, _MOST_PAGES = 6, 4
# The axis of attenuation ends at this many times the usual peak of the least attenuated wave.
_HEADROOM = 1.5


def draw_bands(case: Case, title: str, output: Output) -> Iterator[tuple[str, Figure]]:
    """The band diagram, and then any shapes: at each corner of a path, or at the first points."""
    if "attenuation" in output.variables:
        yield "", _waves(title, output)
        return
    yield "", _modes(title, output)
    if "node_shape" in output.variables and len(output["mode"]):
        for page, point in enumerate(representative_points(output, _MOST_PAGES)):
            yield f"shapes-{page + 1}" if page else "shapes", _shapes(case, title, output, point)


def representative_points(output: Output, most: int) -> list[int]:
    """The indices of up to `most` points of the Brillouin zone: a path's corners, or evenly
    spaced ones."""
    points = list(range(len(output["phase"])))
    if "corner" in output.variables and any(names := list(output["corner"])):
        points = [names.index(name) for name in dict.fromkeys(names) if name]
    return [points[at] for at in evenly(len(points), most)]


def _waves(title: str, output: Output) -> Figure:
    """The phase and the attenuation of every Bloch wave, against frequency."""
    figure, (phases, decays) = style.panels(title, 2, 2, 4.4)
    hertz, mu = np.asarray(output["frequency"]), np.asarray(output["propagation_constant"])
    phase, every = abs(mu.imag) / np.pi, np.broadcast_to(hertz, mu.shape)
    least = np.asarray(output["attenuation"])
    usual = least[np.isfinite(least) & (least > 0)]
    limit = _HEADROOM * np.quantile(usual, 0.98) if len(usual) else np.pi
    real = (phase == 0) | (phase == 1)
    kinds = [
        (np.isfinite(mu) & real & (mu.real > 0), "evanescent", RED),
        (~real & (mu.real > 0), "complex", GREEN),
        (mu.real == 0, "propagating", BLUE),
    ]
    if output.attrs.get("damped"):
        first = np.arange(len(mu))[:, None] == 0
        kinds = [
            (np.isfinite(mu) & ~first, "other waves", FAINT),
            (np.isfinite(mu) & first, "least attenuated wave", BLUE),
        ]
    # Waves change places from one frequency to the next, so they are drawn as dots.
    dots: dict[str, Any] = {"linestyle": "", "marker": "o", "markeredgewidth": 0, "clip_on": False}
    dots |= {
        "markersize": 4 if len(hertz) <= 100 else 1.8,
        "rasterized": mu.size > style.MOST_POINTS,
    }
    for chosen, text, colour in kinds:
        shown = chosen & (mu.real <= limit)
        if shown.any():
            (line,) = phases.plot(phase[shown], every[shown], color=colour, **dots)
            decays.plot(mu.real[shown], every[shown], color=colour, **dots)
            style.named(line, text)
    phases.set(xlabel="|phase| / π", ylabel="frequency (Hz)", xlim=(0, 1))
    decays.set(xlabel="attenuation (nepers a cell)", xlim=(0, limit))
    decays.tick_params(labelleft=False)
    for axes in (phases, decays):
        if style.is_geometric(hertz):
            axes.set(yscale="log", ylim=(hertz.min(), hertz.max()))
        else:
            axes.set_ylim(hertz.min() * (np.ptp(hertz) > 0), hertz.max() or 1.0)
        _shade(axes, output, "gap")
    _legend(figure)
    return figure


def _legend(figure: Figure) -> None:
    """The usual legend, with dots large enough to show their colours."""
    style.legend(figure)
    for legend in figure.legends:
        for handle in legend.legend_handles:
            if isinstance(handle, Line2D):
                handle.set_markersize(5)


def _gap_text(output: Output, name: str) -> str:
    return _GAP_TEXTS[name] + " without damping" * bool(output.attrs.get("damped"))


def _shade(axes: Axes, output: Output, name: str) -> None:
    """Shade the gaps in the array `name`, and keep the limits of the `axes`."""
    low, high = axes.get_ylim()
    text = _gap_text(output, name)
    for edges in np.asarray(output[name]):
        if edges[0] < high and edges[1] > low:
            style.named(axes.axhspan(*edges.clip(low, high), **_SHADE), text)
    axes.set_ylim(low, high)


def _modes(title: str, output: Output) -> Figure:
    """The frequencies of the bands, against the phase or along a path in the Brillouin zone."""
    figure, (axes,) = style.panels(title, 1, 1, 4.4)
    phase, frequency = np.asarray(output["phase"]), np.asarray(output["frequency"])
    look: dict[str, Any] = {"color": BLUE}
    if "corner" in output.variables:
        x, at = np.asarray(output["distance"]), np.flatnonzero(np.asarray(output["corner"]) != "")
        axes.set_xticks(x[at], [style.plain(output["corner"][i], 12) for i in at], fontsize=11)
        axes.grid(axis="x", color=INK, linewidth=0.6)
        axes.set_xlabel("wave vector")
        axes.margins(x=0)
    elif phase.shape[1] == 1:
        x = phase[:, 0] / np.pi
        axes.set_xlabel("phase / π")
    else:
        x, look["linestyle"], look["marker"] = np.arange(1, len(phase) + 1), "", "o"
        axes.set_xlabel("point")
        if len(x) <= 10:
            texts = [", ".join(f"{each:.3g}" for each in point / np.pi + 0.0) for point in phase]
            axes.set_xticks(x, [f"({text})" for text in texts])
            axes.set_xlabel("phases / π")
    for band in frequency.T:
        style.curve(axes, x, band, **look)
    axes.set(ylabel="frequency (Hz)", ylim=(0, None))
    if "path_gap" in output.variables:
        _shade(axes, output, "path_gap")
    style.legend(figure)
    return figure


def _shapes(case: Case, title: str, output: Output, point: int) -> Figure:
    """The cell's first waves at one `point`, at two instants a quarter of a cycle apart."""
    own = replace(
        output, variables={n: pick(v, {"point": point}) for n, v in output.variables.items()}
    )
    painter = shape_painter(case, own)
    assert painter is not None
    phases = ", ".join(f"{each:.4g}" for each in own["phase"])
    corner = f"{own['corner']}, " if "corner" in own.variables and own["corner"] else ""
    count = min(len(own["mode"]), _MOST_SHAPES)
    motions = [painter.motion(index) for index in range(count)]
    travels = any(abs(motion.imag).max() > 1e-6 for motion in motions)
    columns = painter.columns + travels * (painter.columns % 2)
    height = min(2.6, max(1.35, painter.aspect * style.WIDTH / columns + 0.4))
    heading = f"{title}, one cell at {corner}phase {phases} rad"
    figure, all_axes = style.panels(heading, count * (1 + travels), columns, height)
    for index, motion in enumerate(motions):
        first, *second = all_axes[index * (1 + travels) :][: 1 + travels]
        painter.paint(first, motion.real)
        first.set_title(f"mode {own['mode'][index]}: {own['frequency'][index]:.6g} Hz")
        for axes in second:
            painter.paint(axes, -motion.imag)
            axes.set_title("a quarter cycle later")
    painter.finish(figure, all_axes[-columns:])
    return figure


def draw_swept_bands(case: Case, title: str, output: Output) -> Iterator[tuple[str, Figure]]:
    """The gaps against the swept parameters, and then the figures of the first solved point."""
    name = next((name for name in _GAP_TEXTS if name in output.variables), None)
    if name:
        along, lines = grid_lines(output)
        heading = title if np.isfinite(output[name]).any() else f"{title}, no gap at any point"
        figure, all_axes = style.panels(heading, len(lines), 2, 4.2 if len(lines) == 1 else 2.8)
        for axes, others in zip(all_axes, lines, strict=True):
            _gap_map(axes, select(output, others), name, along, 250 / min(len(lines), 2))
            axes.set_title(style.plain(point_label(output, others)))
        style.legend(figure)
        yield "", figure
    point = first_solved(output)
    heading = f"{title}, {point_label(output, point)}"
    for part, figure in draw_bands(case_at(case, output, point), heading, select(output, point)):
        yield part or "diagram" * bool(name), figure


def _gap_map(axes: Axes, output: Output, name: str, along: str, room: float) -> None:
    """A bar for each gap in the array `name`, at each value of the parameter `along`.

    Bars are not joined, since gaps open and close in between. They share `room` points of width.
    """
    edges, x = np.asarray(output[name]), as_written(output, along)[0]
    top = np.fmax.reduce(np.asarray(output["frequency"]), None, initial=0) or 1.0
    point, gap = np.nonzero(~np.isnan(edges[..., 0]))
    low, high = edges[point, gap].clip(0, top).T
    width = float(np.clip(room / len(x), 0.5, 14))
    style.named(axes.vlines(x[point], low, high, AMBER, linewidth=width), _gap_text(output, name))
    ends = np.stack([x[point].repeat(2), edges[point, gap].ravel()], axis=1)
    symbols.marks(axes, ends[ends[:, 1] < top], None, "_", markersize=width)
    # Otherwise a point that failed would look like one with no gaps.
    failed = np.delete(x, [at[along] for at in solved_points(output)])
    symbols.marks(axes, np.c_[failed, 0 * failed], "no result", "x", color=RED, clip_on=False)
    parameter_axis(axes, output, along)
    axes.set(ylabel="frequency (Hz)", ylim=(0, top))
