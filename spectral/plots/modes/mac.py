"""Measured modes beside computed ones: the MAC matrix, and the errors in frequency."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure

from spectral.model import Case
from spectral.output import Output
from spectral.plots import style
from spectral.plots.style import BLUE, INK, RED

# Up to so many modes along an axis, each has its tick, and each cell its figure.
MOST_LABELLED = 16


def draw_comparison(case: Case, title: str, output: Output) -> Iterator[tuple[str, Figure]]:
    """The MAC of every two modes, where shapes were measured, and each pair's frequency error."""
    shapes = bool(np.isfinite(output["mac_matrix"]).any())
    figure = style.new_figure(title, 7.6 if shapes else 3.6)
    grid = figure.add_gridspec(1 + shapes, 1, height_ratios=[2.4] * shapes + [1])
    if shapes:
        _matrix(figure, figure.add_subplot(grid[0]), output)
    axes = figure.add_subplot(grid[-1], ylabel="frequency error (%)")
    errors = 100 * output["frequency_error"]
    axes.bar(range(len(errors)), np.nan_to_num(errors), 0.5, color=BLUE)
    for place in np.flatnonzero(np.isnan(errors)).tolist():
        style.curve(axes, [place], [0], "no pair", color=RED, marker="x", ls="", clip_on=False)
    axes.axhline(0, color=INK, linewidth=0.6)
    axes.set(xlabel="measured mode and its frequency (Hz)", xlim=(-0.5, len(errors) - 0.5))
    _ticks(axes.xaxis, output["measured_mode"], output["measured_frequency"], "\n")
    style.legend(figure)
    yield "mac", figure


def _matrix(figure: Figure, axes: Axes, output: Output) -> None:
    macs, modes = np.asarray(output["mac_matrix"]).T, list(output["mode"])
    image = axes.imshow(macs, "Blues", vmin=0, vmax=1, origin="lower", aspect="auto")
    figure.colorbar(image, ax=[axes], label="MAC", pad=0.02)
    for column, mode in enumerate(output["paired_mode"]):
        if mode in modes:
            x, y = np.array([[-1, 1, 1, -1, -1], [-1, -1, 1, 1, -1]]) / 2
            (box,) = axes.plot(column + x, modes.index(mode) + y, color=RED, clip_on=False)
            style.named(box, "pair")
    if max(macs.shape) <= MOST_LABELLED:
        for row, column in zip(*np.nonzero(macs >= 0.05), strict=True):
            colour = "white" if macs[row, column] > 0.6 else INK
            text = f"{macs[row, column]:.2f}"
            axes.text(column, row, text, color=colour, ha="center", va="center", size=8)
    axes.grid(visible=False)
    axes.set(xlabel="measured mode and its frequency (Hz)")
    axes.set(ylabel="computed mode and its frequency (Hz)")
    _ticks(axes.xaxis, output["measured_mode"], output["measured_frequency"], "\n")
    _ticks(axes.yaxis, output["mode"], output["natural_frequency"], ": ")


def _ticks(axis: Axis, numbers: Any, hertz: Any, between: str) -> None:
    places = range(0, len(numbers), -(-len(numbers) // MOST_LABELLED))
    axis.set_ticks(places, [f"{numbers[at]:g}{between}{hertz[at]:.4g}" for at in places])
