"""Frequencies, damping ratios and load factors against the parameters of a sweep."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from spectral.io.labels import (
    as_written,
    swept,
)
from spectral.model import Case
from spectral.output import Output
from spectral.plots import style
from spectral.plots.style import COLOURS
from spectral.plots.sweeps import MOST_PANELS, draw_along_grid, mark_closed_form, parameter_axis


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
        mark_closed_form(axes, x, series)
    axes.set_ylabel(label)
    parameter_axis(axes, output, name)
    style.legend(axes)
    return figure


def _modes_apart(title: str, output: Output, label: str, values: Any, reference: Any) -> Figure:
    count = min(values.shape[-1], MOST_PANELS)
    heading = style.first_of(title, count, values.shape[-1])
    figure, all_axes = style.panels(heading, count, 2 if count <= 4 else 3, 2.4)
    for mode, axes in enumerate(all_axes):
        draw_along_grid(
            axes, output, values[..., mode], None if reference is None else reference[..., mode]
        )
        axes.set(title=f"mode {mode + 1}", ylabel=label)
    style.legend(figure)
    return figure
