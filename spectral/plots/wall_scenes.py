"""The modes and the fields of walls in space, and the shapes of their waves in cross-section."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from spectral.arrays import Floats
from spectral.model import Case
from spectral.output import Output, field_name
from spectral.plots import style, symbols
from spectral.plots.scenes import SIGNED, SIZES, Scene, colour_bar
from spectral.plots.shapes import Painter
from spectral.plots.style import FAINT, INK
from spectral.plots.view import draw_triad
from spectral.plots.wall_surface import WallSurface

# A wave's largest motion is drawn as this share of the cross-section's size.
_REACH = 0.1


class WallModes(Painter):
    """Walls, moved, and coloured by how far."""

    def __init__(self, case: Case, output: Output) -> None:
        super().__init__(case, output)
        self._surface = WallSurface(output["position"])
        self.shape = self._surface.shape

    def _values(self, index: int) -> Any:
        return self._surface.thinned(self.output["shape"][index])

    def paint(self, axes: Axes, motion: Floats) -> None:
        sizes = np.linalg.norm(motion, axis=3)
        largest = max(1.0, sizes.max())
        self._surface.stage(axes)
        self._surface.draw(axes, sizes / largest, SIZES, motion / largest)

    def finish(self, figure: Figure, last_row: list[Axes]) -> None:
        label = f"size of the motion, as a share of the largest{self._surface.note}"
        colour_bar(figure, figure.axes, 0, 1, label)
        draw_triad(last_row[-1], self._surface.view, (0.74, -0.12), 1.8)


class WallScene(Scene):
    """Walls that are moved and coloured by how far, or are at rest and coloured by one value."""

    def __init__(self, output: Output) -> None:
        super().__init__(output)
        self._surface, self._signed = WallSurface(output["position"]), "quantity" in output.attrs
        self.shape, self.colour_map = self._surface.shape, SIGNED if self._signed else SIZES

    def read(self, instant: int) -> Any:
        return self._surface.thinned(self._output[field_name(self._output)][instant])

    def stage(self, axes: Axes, sample: Any) -> None:
        self._surface.stage(axes)

    def show(self, axes: Axes, values: Floats, limit: float) -> list[Artist]:
        if np.isnan(values).all():
            return []
        shares = values / limit
        if self._signed:
            return [self._surface.draw(axes, (1 + shares) / 2, SIGNED)]
        return [self._surface.draw(axes, np.linalg.norm(shares, axis=3), SIZES, shares)]

    def key(self, figure: Figure, all_axes: list[Axes], limit: float, unit: str) -> None:
        face = f", {self._output.attrs['face']} face" if "face" in self._output.attrs else ""
        name = self.name + face if self._signed else "size of the motion"
        label = f"{name} ({unit}){self._surface.note}"
        colour_bar(figure, all_axes, -limit * self._signed, limit, label)
        draw_triad(all_axes[-1], self._surface.view, (0.84, 0.0))


def draw_wall_waves(title: str, output: Output, most: int) -> Iterator[tuple[str, Figure]]:
    """The cross-section in the first few branches, where they start and at the highest frequency,
    and in the first few waves that decay there."""
    names, top = output["branch"], int(np.argmax(output["frequency"]))
    some = f" (the first {most} of {len(names)})" * (len(names) > most)
    texts = [
        f"{name}: from {hertz:.5g} Hz" for name, hertz in zip(names, output["cut_on"], strict=True)
    ]
    pages = [("shapes", f"where each branch starts{some}", output["cut_on_shape"], texts)]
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
