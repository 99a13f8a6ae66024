"""The complex wavenumbers of all the waves of a strip, against frequency."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from spectral.output import Output
from spectral.plots import style
from spectral.plots.style import BLUE, GREEN, INK, RED

# The line of each kind of wave.
LOOKS: dict[str, dict[str, Any]] = {
    "propagating": {"color": BLUE},
    "backward": {"color": RED, "linestyle": "-."},
    "evanescent": {"color": INK, "linewidth": 0.9},
    "complex": {"color": GREEN, "linestyle": "--"},
}


def draw_spectrum(title: str, output: Output) -> Figure:
    """|Re k| to the right and the decay rate to the left, so that branches join as they turn."""
    title += ", all waves" + " with damping" * bool(output.attrs.get("damped"))
    figure, (axes,) = style.panels(title, 1, 1, 5.2)
    order = np.argsort(output["frequency"], kind="stable")
    hertz = np.asarray(output["frequency"])[order]
    k, propagating, backward = (
        np.asarray(output[name])[:, order]
        for name in ("complex_wavenumber", "wave_propagating", "wave_backward")
    )
    tests = {"backward": backward == 1, "propagating": propagating == 1, "evanescent": k.real == 0}
    kind = np.select(list(tests.values()), list(tests), "complex")
    for name in LOOKS:
        own = (kind == name) & np.isfinite(k)
        # A stretch runs on to the next frequency, and back to the axis, so that it leaves no gap.
        beside = np.pad(own & (len(hertz) > style.FEW_POINTS), ((0, 0), (1, 1)))
        for part in (abs(k.real), k.imag):
            shown = (own | beside[:, :-2] | beside[:, 2:] & (part == 0)) & np.isfinite(k)
            shown &= (own & (part != 0)).any(axis=1, keepdims=True)
            _lines(axes, np.where(shown, part, np.nan), hertz, name)
    axes.axvline(0, color=INK, linewidth=0.6)
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{abs(value):g}"))
    axes.set(xlabel="← decay rate −Im k (1/m)      |Re k| (rad/m) →", ylabel="frequency (Hz)")
    if style.is_geometric(hertz):
        axes.set_yscale("log")
    style.legend(figure)
    return figure


def _lines(axes: Axes, parts: Any, hertz: Any, name: str) -> None:
    """Draw the rows of `parts` (wave, frequency). Where two coincide only one is drawn, since
    their dashes would merge into a solid line."""
    parts = parts[np.isfinite(parts).any(axis=1)]
    for row in range(1, len(parts)):
        twin = (abs(parts[:row] - parts[row]) < 1e-7 * abs(parts[row])).any(axis=0)
        inner = np.pad(twin, 1, mode="edge")
        parts[row, twin & inner[2:] & inner[:-2]] = np.nan
    if len(parts):
        x = np.pad(parts, ((0, 0), (0, 1)), constant_values=np.nan).ravel()
        y = np.tile(np.append(hertz, np.nan), len(parts))
        (line,) = axes.plot(x, y, marker="o" * (len(hertz) <= style.FEW_POINTS), **LOOKS[name])
        style.named(line, name)
