"""The deflection across a plate strip in each of its waves."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from spectral.model import Plate
from spectral.output import Output
from spectral.plots import style
from spectral.plots.style import BLUE, FAINT, RED


def draw_branch_shapes(plate: Plate, title: str, output: Output, most: int) -> Figure:
    """The first `most` branches, each at its cut-on and at the highest frequency."""
    names, y = output["branch"], output["y"]
    texts = [f"{name}: from {f:.6g} Hz" for name, f in zip(names, output["cut_on"], strict=True)]
    title = style.first_of(f"{title}, deflection across the strip", most, len(names))
    figure, all_axes = _panels(title, texts[:most])
    for index, axes in enumerate(all_axes):
        style.curve(axes, y, output["cut_on_shape"][index], "at cut-on", color=BLUE)
        style.curve(axes, y, output["shape"][index], "at the highest frequency", color=RED, ls="--")
        for joint in np.cumsum(plate.widths)[:-1]:
            axes.axvline(joint, color=FAINT, linewidth=0.8)
    style.legend(figure)
    return figure


def draw_wave_shapes(title: str, output: Output, most: int) -> Iterator[tuple[str, Figure]]:
    """The first `most` evanescent, complex or backward waves at the highest frequency, if any."""
    top = int(np.argmax(output["frequency"]))
    k, shapes = np.asarray(output["complex_wavenumber"])[:, top], np.asarray(output["wave_shape"])
    forward = (np.asarray(output["wave_propagating"])[:, top] == 1) & (k.real >= 0)
    if not len(shown := np.flatnonzero(np.isfinite(k) & ~forward)[:most]):
        return
    title += f", further waves at {output['frequency'][top]:.6g} Hz"
    texts = [f"{output['wave'][wave]}: k = {_complex_text(k[wave])}" for wave in shown]
    figure, all_axes = _panels(title, texts)
    for wave, axes in zip(shown, all_axes, strict=True):
        style.curve(axes, output["y"], shapes[wave].real, "real part", color=BLUE)
        if abs(shapes[wave].imag).max() > 1e-6:
            style.curve(axes, output["y"], shapes[wave].imag, "imaginary part", color=RED, ls="--")
    style.legend(figure)
    yield "wave-shapes", figure


def _complex_text(k: complex) -> str:
    return f"{k.real:.4g}" * bool(k.real or not k.imag) + f"{k.imag:+.4g}i" * bool(k.imag)


def _panels(title: str, texts: list[str]) -> tuple[Figure, list[Axes]]:
    """An empty graph across the strip for each of the `texts`."""
    columns = 2 if len(texts) <= 4 else 3
    figure, all_axes = style.panels(title, len(texts), columns, 1.6)
    for axes, text in zip(all_axes, texts, strict=True):
        axes.set(title=style.plain(text, 80), ylim=(-1.15, 1.15), yticks=[-1, 0, 1])
    for axes in all_axes[-columns:]:
        axes.set_xlabel("y (m)")
    return figure, all_axes
