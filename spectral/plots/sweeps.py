"""Results against the parameters of a sweep."""

from collections.abc import Callable, Iterator
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from spectral.io.labels import (
    as_written,
    pick,
    point_label,
    sweep_points,
    swept,
    true_peak_above_samples,
)
from spectral.io.static_results import swept_values
from spectral.model import Case
from spectral.output import INDEX_SUFFIX, Output
from spectral.plots import style
from spectral.plots.responses.panels import CurvePanel, Trace, draw_panels
from spectral.plots.responses.probes import domain_of, is_signed, probe_labels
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

    yield "", draw_probe_values(f"{title}, peak of each probe", output, labels, peaks)

    domain = domain_of(output).removesuffix(INDEX_SUFFIX)
    points = shaded_points(list(sweep_points(output)))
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
    yield from draw_panels(title, domain, panels, "curves")


def draw_swept_static(case: Case, title: str, output: Output) -> Iterator[tuple[str, Figure]]:
    """The probes, and the largest deflection and section forces, against the parameters."""
    series = swept_values(output)
    shown = series[:MOST_PANELS]
    figure, all_axes = style.panels(first_of(title, len(shown), len(series)), len(shown), 2, 2.4)
    for axes, (name, unit, values) in zip(all_axes, shown, strict=True):
        _family(axes, output, values)
        axes.set_title(style.with_unit(name, unit))
    style.legend(figure)
    yield "", figure


def draw_probe_values(
    title: str, output: Output, labels: list[str], values: Callable[[int], Any]
) -> Figure:
    """A panel for each of the first probes, with its `values` on the grid of the parameters."""
    return draw_grid_values(title, output, list(output["probe"]), labels, values)


def draw_grid_values(
    title: str, output: Output, names: list[str], labels: list[str], values: Callable[[int], Any]
) -> Figure:
    """The same for any quantities, with their `names` above and their `labels` beside them."""
    count = min(len(labels), MOST_PANELS)
    heading = first_of(title, count, len(labels))
    figure, all_axes = style.panels(heading, count, 2, 2.4 if count > 1 else 3.6)
    for index, axes in enumerate(all_axes):
        _family(axes, output, values(index))
        axes.set(title=style.plain(names[index]), ylabel=labels[index])
    style.legend(figure)
    return figure


def shaded_points(points: list[dict[str, int]]) -> list[tuple[dict[str, int], Any]]:
    """As many points as can be told apart, each with its colour."""
    chosen = _spread(points)
    return list(zip(chosen, _shades(len(chosen)), strict=True))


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
    heading = first_of(title, count, values.shape[-1])
    figure, all_axes = style.panels(heading, count, 2 if count <= 4 else 3, 2.4)
    for mode, axes in enumerate(all_axes):
        _family(
            axes, output, values[..., mode], None if reference is None else reference[..., mode]
        )
        axes.set(title=f"mode {mode + 1}", ylabel=label)
    style.legend(figure)
    return figure


def _family(axes: Axes, output: Output, values: Any, reference: Any = None) -> None:
    """`values` on the grid, along the parameter with most values: a curve for each of the rest."""
    names = swept(output)
    along = max(names, key=lambda name: len(output[name]))
    x = as_written(output, along)[0]
    starts = _spread([point for point in sweep_points(output) if point.pop(along) == 0])
    for start, colour in zip(starts, _shades(len(starts)), strict=True):
        line = tuple(start.get(name, slice(None)) for name in names)
        text = point_label(output, start) or None
        style.curve(axes, x, values[line], text, color=colour)
        if reference is not None:
            _closed_form(axes, x, reference[line])
    parameter_axis(axes, output, along)


def _closed_form(axes: Axes, x: Any, y: Any) -> None:
    style.curve(axes, x, y, "closed form", color=INK, linestyle="", marker="x")


def parameter_axis(axes: Axes, output: Output, name: str) -> None:
    """Label and scale the horizontal axis for a swept parameter."""
    x, unit = as_written(output, name)
    axes.set_xlabel(style.with_unit(name, unit or output.variables[name].units))
    # Points that failed keep their place, so that the gap shows.
    axes.update_datalim(np.stack([x] * 2, axis=1), updatey=False)
    style.log_if_geometric(axes, x)


def _spread(points: list[dict[str, int]]) -> list[dict[str, int]]:
    """As many points as can be told apart, evenly chosen."""
    chosen = np.linspace(0, len(points) - 1, min(len(points), MOST_CURVES)).round()
    return [points[int(index)] for index in chosen]


def _shades(count: int) -> list[Any]:
    return list(mpl.colormaps["viridis"](np.linspace(0, 0.7, count))) if count > 1 else [COLOURS[0]]


def first_of(title: str, shown: int, count: int) -> str:
    """The title of a figure in which only so many of `count` panels are `shown`."""
    return title if shown == count else f"{title} (the first {shown} of {count})"
