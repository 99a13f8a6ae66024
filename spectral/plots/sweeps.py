"""Results against the parameters of a sweep."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from spectral.io.labels import (
    as_written,
    pick,
    point_label,
    solved_points,
    swept,
    true_peak_above_samples,
)
from spectral.io.static_results import swept_values
from spectral.model import Case
from spectral.output import Output
from spectral.plots import style
from spectral.plots.responses.panels import CurvePanel, Trace, domain_of, draw_panels
from spectral.plots.responses.probes import is_signed, probe_labels
from spectral.plots.style import COLOURS, INK

MOST_CURVES = 10
MOST_PANELS = 12


def draw_swept_responses(case: Case, title: str, output: Output) -> Iterator[tuple[str, Figure]]:
    """Each probe's peak against the parameters, and then its curves at some of their values."""
    labels = probe_labels(case, output)
    response = output.variables["response"]
    shown = range(min(len(labels), MOST_PANELS))

    def peaks(index: int) -> Any:
        if "true_peak" in output.variables:
            return pick(output.variables["true_peak"], {"probe": index}).values
        return np.fmax.reduce(np.abs(pick(response, {"probe": index}).values), axis=-1)

    yield (
        "",
        draw_grid_values(f"{title}, peak of each probe", output, output["probe"], labels, peaks),
    )

    domain = domain_of(output)
    points = shaded_points(output)
    panels = []
    for index in shown:
        traces = [
            Trace(
                point_label(output, point),
                pick(output.variables[domain], point).values,
                pick(response, {**point, "probe": index}).values,
                {"color": colour},
                true_peak_above_samples(output, {**point, "probe": index}),
                is_signed(output, index),
            )
            for point, colour in points
        ]
        panels.append(
            CurvePanel(f"{style.plain(output['probe'][index], 28)}\n{labels[index]}", traces)
        )
    yield from draw_panels(title, output, panels, "curves")


def draw_swept_static(case: Case, title: str, output: Output) -> Iterator[tuple[str, Figure]]:
    """The probes, and the largest deflection and section forces, against the parameters."""
    series = swept_values(output)
    shown = series[:MOST_PANELS]
    figure, all_axes = style.panels(
        style.first_of(title, len(shown), len(series)), len(shown), 2, 2.4
    )
    for axes, (name, unit, values) in zip(all_axes, shown, strict=True):
        _along_grid(axes, output, values)
        axes.set_title(style.with_unit(name, unit))
    style.legend(figure)
    yield "", figure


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
        _along_grid(axes, output, values(index))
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


def draw_swept_modes(case: Case, title: str, output: Output) -> Iterator[tuple[str, Figure]]:
    """Frequencies or load factors against the parameters, and any damping ratios too."""
    quantities: list[tuple[str, str, Any, Any]]
    if output.type == "buckling":
        quantities = [("", "load factor", output["load_factor"], None)]
    elif output.type == "modes":
        reference = output["reference"] if "reference" in output.variables else None
        quantities = [("", "natural frequency (Hz)", output["frequency"], reference)]
    else:
        quantities = [
            ("", "damped frequency (Hz)", output["eigenvalue"].imag / (2 * np.pi), None),
            ("damping", "damping ratio", output["damping_ratio"], None),
        ]
    for part, label, values, reference in quantities:
        if values.shape[-1]:
            draw = _modes_together if len(swept(output)) == 1 else _modes_apart
            yield part, draw(title, output, label, values, reference)


def _modes_together(title: str, output: Output, label: str, values: Any, reference: Any) -> Figure:
    (name,) = swept(output)
    x = as_written(output, name)[0]
    figure, (axes,) = style.panels(title, 1, 1, 4.2)
    for mode, series in enumerate(values.T):
        turn, colour = divmod(mode, len(COLOURS))
        look = {"color": COLOURS[colour], "linestyle": "--" if turn else "-"}
        if mode < 2 * len(COLOURS):
            style.curve(axes, x, series, f"mode {mode + 1}", **look)
        else:
            style.curve(axes, x, series, "higher modes", color=style.FAINT, marker="")
    for series in () if reference is None else reference.T:
        _closed_form(axes, x, series)
    axes.set_ylabel(label)
    parameter_axis(axes, output, name)
    style.legend(axes)
    return figure


def _modes_apart(title: str, output: Output, label: str, values: Any, reference: Any) -> Figure:
    count = min(values.shape[-1], MOST_PANELS)
    heading = style.first_of(title, count, values.shape[-1])
    figure, all_axes = style.panels(heading, count, 2 if count <= 4 else 3, 2.4)
    for mode, axes in enumerate(all_axes):
        _along_grid(
            axes, output, values[..., mode], None if reference is None else reference[..., mode]
        )
        axes.set(title=f"mode {mode + 1}", ylabel=label)
    style.legend(figure)
    return figure


def _along_grid(axes: Axes, output: Output, values: Any, reference: Any = None) -> None:
    """Curves of `values`, which have an axis for each parameter, along the lines of
    `grid_lines`."""
    along, lines = grid_lines(output)
    x = as_written(output, along)[0]
    for others, colour in zip(lines, _shades(len(lines)), strict=True):
        line = tuple(others.get(name, slice(None)) for name in swept(output))
        text = point_label(output, others) or None
        style.curve(axes, x, values[line], text, color=colour)
        if reference is not None:
            _closed_form(axes, x, reference[line])
    parameter_axis(axes, output, along)


def _closed_form(axes: Axes, x: Any, y: Any) -> None:
    style.curve(axes, x, y, "closed form", color=INK, linestyle="", marker="x")


def parameter_axis(axes: Axes, output: Output, name: str) -> None:
    """Label and scale the horizontal axis for a swept parameter."""
    x, unit = as_written(output, name)
    axes.set_xlabel(style.with_unit(name, unit))
    # Points that failed keep their place, so that the gap shows.
    axes.update_datalim(np.stack([x] * 2, axis=1), updatey=False)
    style.log_if_geometric(axes, x)
    style.widen_if_flat(axes)


def _thinned(points: list[dict[str, int]]) -> list[dict[str, int]]:
    return [points[at] for at in style.evenly(len(points), MOST_CURVES)]


def _shades(count: int) -> list[Any]:
    return list(mpl.colormaps["viridis"](np.linspace(0, 0.7, count))) if count > 1 else [COLOURS[0]]
