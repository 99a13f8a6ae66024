"""All the waves of a strip: their complex wavenumbers against frequency, and their shapes."""

from collections.abc import Iterator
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
        # A stretch runs on to the next frequency, and back to the axis, so that it leaves no gap.
        beside = np.pad(own & (len(hertz) > FEW), ((0, 0), (1, 1)))
        for part in (abs(k.real), k.imag):
            shown = (own | beside[:, :-2] | beside[:, 2:] & (part == 0)) & np.isfinite(k)
            shown &= (own & (part != 0)).any(axis=1, keepdims=True)
            _lines(axes, np.where(shown, part, np.nan), hertz, name)
    axes.axvline(0, color=INK, linewidth=0.6)
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{abs(value):g}"))
    axes.set(xlabel="← decay rate −Im k (1/m)      |Re k| (rad/m) →", ylabel="frequency (Hz)")
    if (
        len(hertz) > 2
        and 0 < 10 * hertz[0] < hertz[-1]
        and np.allclose(np.diff(np.log(hertz), 2), 0)
    ):
        axes.set_yscale("log")
    style.legend(figure)
    return figure


def draw_wave_shapes(title: str, output: Output, most: int) -> Iterator[tuple[str, Figure]]:
    """The shapes at the highest frequency of the first few waves that do not travel forwards."""
    top = int(np.argmax(output["frequency"]))
    k, shapes = np.asarray(output["complex_wavenumber"])[:, top], np.asarray(output["wave_shape"])
    forward = (np.asarray(output["wave_propagating"])[:, top] == 1) & (k.real >= 0)
    if not len(shown := np.flatnonzero(np.isfinite(k) & ~forward)[:most]):
        return
    title += f", further waves at {output['frequency'][top]:.6g} Hz"
    columns = 2 if len(shown) <= 4 else 3
    figure, all_axes = style.panels(title, len(shown), columns, 1.6)
    for wave, axes in zip(shown, all_axes, strict=True):
        style.curve(axes, output["y"], shapes[wave].real, "real part", color=BLUE)
        if abs(shapes[wave].imag).max() > 1e-6:
            style.curve(axes, output["y"], shapes[wave].imag, "imaginary part", color=RED, ls="--")
        value = f"{k[wave].real:.4g}" * bool(k[wave].real or not k[wave].imag)
        value += f"{k[wave].imag:+.4g}i" * bool(k[wave].imag)
        text = f"{style.plain(output['wave'][wave])}: k = {value}"
        axes.set(title=text, ylim=(-1.15, 1.15), yticks=[-1, 0, 1])
    for axes in all_axes[-columns:]:
        axes.set_xlabel("y (m)")
    style.legend(figure)
    yield "wave-shapes", figure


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
