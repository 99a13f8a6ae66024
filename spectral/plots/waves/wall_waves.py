"""The shapes of the waves along a cross-section of walls."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from spectral.output import Output
from spectral.plots import style, symbols
from spectral.plots.colour_scales import SIGNED, colour_bar
from spectral.plots.style import FAINT, INK

# A wave's largest motion is drawn as this share of the cross-section's size.
_REACH = 0.1


def draw_wall_waves(title: str, output: Output, most: int) -> Iterator[tuple[str, Figure]]:
    """The deformed cross-section for the first `most` branches, at cut-on and at the highest
    frequency, and for the first `most` waves that decay there."""
    names, top = output["branch"], int(np.argmax(output["frequency"]))
    texts = [
        f"{name}: from {hertz:.5g} Hz" for name, hertz in zip(names, output["cut_on"], strict=True)
    ]
    pages = [
        ("shapes", style.first_of("at cut-on", most, len(names)), output["cut_on_shape"], texts)
    ]
    at_top = f"at {output['frequency'][top]:.6g} Hz"
    k = np.asarray(output["wavenumber"])[:, top].real
    shown = np.flatnonzero(abs(k) > 0)
    texts = [f"{names[row]}: k = {k[row]:.4g}" for row in shown]
    pages.append(("top-shapes", at_top, np.asarray(output["shape"])[shown], texts))
    if "wave_shape" in output.variables:
        k = np.asarray(output["complex_wavenumber"])[:, top]
        shown = np.flatnonzero(
            np.isfinite(k) & (np.asarray(output["wave_propagating"])[:, top] == 0)
        )
        texts = [f"{output['wave'][row]}: k = {k[row]:.3g}".replace("j", "i") for row in shown]
        shapes = np.asarray(output["wave_shape"])[shown]
        pages.append(("wave-shapes", f"further waves {at_top}, real part", shapes, texts))
    for part, heading, shapes, texts in pages:
        if texts:
            # The motion along x is a quarter of a wave out of step with the rest.
            in_step = np.asarray(shapes[:most]) * [1j, 1, 1]
            yield (
                part,
                _section_shapes(f"{title}, {heading}", output["position"], in_step, texts[:most]),
            )


def _section_shapes(title: str, position: Any, shapes: Any, texts: list[str]) -> Figure:
    """Waves' `shapes` (wave, wall, point, 3) of a size up to 1, on the cross-section at `position`
    (wall, point, 3). The colour is the motion along x."""
    rest = np.asarray(position)[..., 1:]
    low, high = rest.min(axis=(0, 1)), rest.max(axis=(0, 1))
    reach = _REACH * float(np.hypot(*(high - low)))
    low, high = low - 1.3 * reach, high + 1.3 * reach
    columns = 2 if len(texts) <= 4 else 3
    height = (high - low)[1] / (high - low)[0] * (style.WIDTH - 1) / columns + 0.4
    figure, all_axes = style.panels(title, len(texts), columns, min(height, 2.6))
    for axes, shape, text in zip(all_axes, np.nan_to_num(shapes).real, texts, strict=False):
        moved = rest + reach * shape[..., 1:]
        symbols.lines(axes, rest, None, color=FAINT, linewidth=0.8)
        symbols.lines(axes, moved, None, color=INK, linewidth=3.2, solid_capstyle="round")
        dots: dict[str, Any] = {"s": 5, "cmap": SIGNED, "vmin": -1, "vmax": 1, "linewidths": 0}
        fine = np.linspace(0, 1, 4, endpoint=False)[:, None, None, None]
        rows = np.concatenate([moved, shape[..., :1]], axis=2)
        y, z, along = (rows[:, :-1] + fine * np.diff(rows, axis=1)).reshape(-1, 3).T
        axes.scatter(y, z, c=along, zorder=3, rasterized=True, **dots)
        axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
        axes.set_title(text, size=8.5)
        axes.set_axis_off()
    colour_bar(figure, all_axes, -1, 1, "motion along x")
    return figure
