"""What the figures of all sweeps share: curves along a grid of parameters, and the choice of
points."""

from collections.abc import Callable, Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from spectral.io.labels import (
    as_written,
    point_label,
    solved_points,
    swept,
)
from spectral.output import Output
from spectral.plots import style
from spectral.plots.style import COLOURS, INK

MOST_CURVES = 10
MOST_PANELS = 12


def draw_grid_values(
    title: str,
    output: Output,
    names: Sequence[str],
    labels: list[str],
    values: Callable[[int], Any],
) -> Figure:
    """Quantities against the swept parameters, each in a panel with its name and its axis label.

    `values(n)` gives the nth quantity at every point, with an axis for each parameter.
    """
    count = min(len(labels), MOST_PANELS)
    heading = style.first_of(title, count, len(labels))
    figure, all_axes = style.panels(heading, count, 2, 2.4 if count > 1 else 3.6)
    for index, axes in enumerate(all_axes):
        draw_along_grid(axes, output, values(index))
        axes.set(title=style.plain(names[index]), ylabel=labels[index])
    style.legend(figure)
    return figure


def shaded_points(output: Output) -> list[tuple[dict[str, int], Any]]:
    """Up to `MOST_CURVES` solved points of a sweep, evenly chosen, each with a colour."""
    chosen = _thinned(list(solved_points(output)))
    return list(zip(chosen, _shades(len(chosen)), strict=True))


def grid_lines(output: Output) -> tuple[str, list[dict[str, int]]]:
    """The parameter with most values, and the lines of the grid along it that have results.

    Each line is given by the positions of the other parameters. At most `MOST_CURVES` are chosen.
    """
    along = max(swept(output), key=lambda name: len(output[name]))
    others = [name for name in swept(output) if name != along]
    lines = sorted({tuple(point[name] for name in others) for point in solved_points(output)})
    return along, _thinned([dict(zip(others, line, strict=True)) for line in lines])


def draw_along_grid(axes: Axes, output: Output, values: Any, reference: Any = None) -> None:
    """Curves of `values`, which have an axis for each parameter, along the lines of
    `grid_lines`."""
    along, lines = grid_lines(output)
    x = as_written(output, along)[0]
    for others, colour in zip(lines, _shades(len(lines)), strict=True):
        line = tuple(others.get(name, slice(None)) for name in swept(output))
        text = point_label(output, others) or None
        style.curve(axes, x, values[line], text, color=colour)
        if reference is not None:
            mark_closed_form(axes, x, reference[line])
    parameter_axis(axes, output, along)


def mark_closed_form(axes: Axes, x: Any, y: Any) -> None:
    """Crosses at the values of a closed-form solution."""
    style.curve(axes, x, y, "closed form", color=INK, linestyle="", marker="x")


def parameter_axis(axes: Axes, output: Output, name: str) -> None:
    """Label and scale the horizontal axis for a swept parameter."""
    x, unit = as_written(output, name)
    axes.set_xlabel(style.with_unit(name, unit))
    style.span_x(axes, x)
    style.widen_if_flat(axes)


def _thinned(points: list[dict[str, int]]) -> list[dict[str, int]]:
    return [points[at] for at in style.evenly(len(points), MOST_CURVES)]


def _shades(count: int) -> list[Any]:
    return list(mpl.colormaps["viridis"](np.linspace(0, 0.7, count))) if count > 1 else [COLOURS[0]]
