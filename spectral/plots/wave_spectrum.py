"""All the waves of a strip: frequency against the real and the imaginary part of the wavenumber."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from spectral.output import Output
from spectral.plots import style
from spectral.plots.style import BLUE, COLOURS, INK, RED

# The line of each kind of wave.
LOOKS: dict[str, dict[str, Any]] = {
    "propagating": {"color": BLUE},
    "backward": {"color": RED, "linestyle": "-."},
    "evanescent": {"color": INK, "linewidth": 0.9},
    "complex": {"color": COLOURS[2], "linestyle": "--"},
}
# With no more frequencies than this, each is marked.
FEW = 30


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
    kind = np.select([backward == 1, propagating == 1, k.real == 0], [1, 0, 2], 3)
    for number, name in enumerate(LOOKS):
        own = (kind == number) & np.isfinite(k)
        # A stretch runs on to the next frequency, so that no gap is left where the kind changes.
        joined = own | np.pad(own, ((0, 0), (1, 0)))[:, :-1] & (len(hertz) > FEW)
        for part in (abs(k.real), k.imag):
            shown = joined & (own & (part != 0)).any(axis=1, keepdims=True)
            _lines(axes, np.where(shown, part, np.nan), hertz, name)
    axes.axvline(0, color=INK, linewidth=0.6)
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{abs(value):g}"))
    axes.set(xlabel="← decay rate −Im k (1/m)      |Re k| (rad/m) →", ylabel="frequency (Hz)")
    reach = np.fmax.reduce(abs(k), axis=None, initial=0) or 1
    axes.set_xlim(-1.03 * reach, 1.03 * reach)
    if len(hertz) > 2 and hertz[0] > 0 and np.allclose(np.diff(np.log(hertz), 2), 0):
        axes.set_yscale("log")
    style.legend(figure)
    return figure


def _lines(axes: Axes, parts: Any, hertz: Any, name: str) -> None:
    """The rows of `parts` (wave, frequency) as one broken line. Twins are drawn once, lest their
    dashes fill each other's gaps."""
    parts = parts[np.isfinite(parts).any(axis=1)]
    for row in range(1, len(parts)):
        twin = (abs(parts[:row] - parts[row]) < 1e-7 * abs(parts[row])).any(axis=0)
        inner = np.pad(twin, 1, mode="edge")
        parts[row, twin & inner[2:] & inner[:-2]] = np.nan
    if len(parts):
        x = np.pad(parts, ((0, 0), (0, 1)), constant_values=np.nan).ravel()
        y = np.tile(np.append(hertz, np.nan), len(parts))
        (line,) = axes.plot(x, y, marker="o" * (len(hertz) <= FEW), **LOOKS[name])
        style.named(line, name)
