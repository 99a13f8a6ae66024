"""Painters, which draw a field at one instant. Those for frames are in `frame_painters`."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import Colormap, Normalize
from matplotlib.figure import Figure

from spectral.arrays import Floats, Integers
from spectral.model import Plate
from spectral.output import Output, field_name
from spectral.plots import style
from spectral.plots.colour_scales import MAGNITUDES, SIGNED, colour_bar
from spectral.plots.structure.plate import MOST_SLENDER
from spectral.plots.structure.wall_surface import WallSurface
from spectral.plots.style import BLUE, INK, evenly
from spectral.plots.view import draw_triad

# More places than this, along one direction or in a whole frame, cannot be told apart.
PIXELS, MOST_POINTS = 700, 20_000
# A motion below this share of the largest is left out of a graph.
VISIBLE = 0.01


def interpolation(places: Floats, pixels: int) -> Floats:
    """The matrix (pixel, place) of linear interpolation from `places` to an even grid over their
    span."""
    distinct, first = np.unique(places, return_index=True)
    even = np.linspace(distinct[0], distinct[-1], pixels)
    between = np.interp(even, distinct, np.arange(len(first)))
    matrix = np.zeros((pixels, len(places)))
    matrix[:, first] = np.maximum(0, 1 - abs(between[:, None] - np.arange(len(first))))
    return matrix


def field_label(output: Output) -> str:
    """What a field holds, such as "force rz" or "stress xx, top face"."""
    name = f"{field_name(output)} {output.attrs.get('component', '')}".strip()
    return f"{name}, {output.attrs['face']} face" if "face" in output.attrs else name


class FieldPainter(ABC):
    """Draws the field of an output. `aspect` is a panel's height over its width."""

    aspect = 0.3
    colour_map: Colormap = MAGNITUDES

    def __init__(self, output: Output) -> None:
        self._output, self.unit = output, output.variables["peak"].units
        self.name = field_label(output)

    @abstractmethod
    def read(self, instant: int) -> Any:
        """The values at one time or frequency, given by its index, thinned for drawing."""

    @abstractmethod
    def prepare(self, axes: Axes, sample: Any) -> None:
        """Draw what is the same at all instants. `sample` (instant, ...) has some that will be
        shown."""

    @abstractmethod
    def show(self, axes: Axes, values: Floats, limit: float) -> list[Artist]:
        """Draw real `values` on a scale that ends at `limit`, and return the new artists."""

    @abstractmethod
    def key(self, figure: Figure, all_axes: list[Axes], limit: float, unit: str) -> None:
        """Add the legend or the colour bar, for values in `unit`."""


class PlanPainter(FieldPainter):
    """A plate's field as colours."""

    colour_map = SIGNED

    def __init__(self, plate: Plate, output: Output) -> None:
        super().__init__(output)
        self._seams, self._values = np.cumsum(plate.widths)[:-1], output[field_name(output)]
        x, y = np.asarray(output["x"]), np.asarray(output["y"])
        self._extent = (x.min(), x.max(), y.min(), y.max())
        self.aspect = float(np.clip(np.ptp(y) / np.ptp(x), 1 / MOST_SLENDER, MOST_SLENDER))
        self._kept = tuple(slice(None, None, 1 + len(axis) // (2 * PIXELS)) for axis in (x, y))
        self._along = interpolation(x[self._kept[0]], PIXELS)
        self._across = interpolation(y[self._kept[1]], int(PIXELS * min(self.aspect, 1)))

    def read(self, instant: int) -> Any:
        return np.asarray(self._values[(instant, *self._kept)])

    def prepare(self, axes: Axes, sample: Any) -> None:
        axes.set(xlim=self._extent[:2], ylim=self._extent[2:], box_aspect=self.aspect)
        axes.set(xlabel="x (m)", ylabel="y (m)", autoscale_on=False)
        axes.grid(visible=False)
        axes.spines[:].set_visible(True)

    def show(self, axes: Axes, values: Floats, limit: float) -> list[Artist]:
        image = self._across @ values.T @ self._along.T
        look: dict[str, Any] = {"origin": "lower", "aspect": "auto", "interpolation": "nearest"}
        drawn: list[Artist] = [
            axes.imshow(image, SIGNED, Normalize(-limit, limit), extent=self._extent, **look)
        ]
        for seam in self._seams:
            drawn.append(axes.axhline(seam, color=INK, linewidth=0.6, linestyle="--"))
        return drawn

    def key(self, figure: Figure, all_axes: list[Axes], limit: float, unit: str) -> None:
        # Shares of a peak cannot pass the ends of the scale.
        extend = "both" if unit == self.unit else "neither"
        colour_bar(figure, all_axes, -limit, limit, f"{self.name} ({unit})", extend=extend)


class GraphPainter(FieldPainter):
    """A graph with a curve for each of the `motions`. Values have the shape (place, motion), and
    `distance` (place,) in m is ascending."""

    distance: Floats
    label: str
    motions: list[str]
    colours: tuple[str, ...] = (BLUE,)
    #: The share of the largest motion above which each is worth drawing.
    least: Any = 0.0
    #: The distances (m) at which members meet.
    joints: Any = ()

    def visible(self, sample: Any) -> Integers:
        """The indices of the motions in a `sample` (instant, place, motion) that are large
        enough to draw."""
        sizes = np.nan_to_num(abs(sample)).max(axis=(0, 1))
        return np.flatnonzero(sizes > np.multiply(self.least, sizes.max()))

    def prepare(self, axes: Axes, sample: Any) -> None:
        self._shown = self.visible(sample)
        axes.set_xlabel(self.label)
        for joint in self.joints:
            axes.axvline(joint, color=INK, linewidth=0.6, linestyle=":")
        for motion in self._shown:
            style.curve(axes, [], [], self.motions[motion], color=self.colours[motion], marker="")
            if np.iscomplexobj(sample):
                size = abs(sample[0, :, motion])
                shade: dict[str, Any] = {"color": self.colours[motion], "alpha": 0.15, "lw": 0}
                band = axes.fill_between(self.distance, -size, size, **shade)
                style.named(band, f"amplitude of {self.motions[motion]}")
        if np.ptp(self.distance):
            axes.set_xlim(self.distance[0], self.distance[-1])

    def show(self, axes: Axes, values: Floats, limit: float) -> list[Artist]:
        axes.set_ylim(-1.1 * limit, 1.1 * limit)
        marker = "o" if len(values) < 5 else ""
        drawn: list[Artist] = []
        for motion in self._shown:
            colour = self.colours[motion]
            drawn += axes.plot(self.distance, values[:, motion], color=colour, marker=marker)
        return drawn

    def key(self, figure: Figure, all_axes: list[Axes], limit: float, unit: str) -> None:
        figure.supylabel(
            f"{self.name if 'quantity' in self._output.attrs else 'motion'} ({unit})", fontsize=9
        )
        style.legend(figure)


class PlateGraphPainter(GraphPainter):
    """A plate's grid that has only one x, or only one y."""

    def __init__(self, output: Output) -> None:
        super().__init__(output)
        along, other = ("x", "y") if np.ptp(output["x"]) else ("y", "x")
        places, self._values = np.asarray(output[along]), output[field_name(output)]
        kept = np.argsort(places)[evenly(len(places), 2 * PIXELS)]
        self._kept = (kept, 0) if along == "x" else (0, kept)
        self.distance, self.motions = places[kept], [self.name]
        self.label = f"{along} (m), at {other} = {output[other][0]:g} m"

    def read(self, instant: int) -> Any:
        return np.asarray(self._values[instant])[self._kept][:, None]


class WallFieldPainter(FieldPainter):
    """Deformed walls coloured by their displacement, or undeformed ones coloured by another
    quantity."""

    def __init__(self, output: Output) -> None:
        super().__init__(output)
        self._surface, self._signed = WallSurface(output["position"]), "quantity" in output.attrs
        self.aspect, self.colour_map = self._surface.aspect, SIGNED if self._signed else MAGNITUDES

    def read(self, instant: int) -> Any:
        return self._surface.thinned(self._output[field_name(self._output)][instant])

    def prepare(self, axes: Axes, sample: Any) -> None:
        self._surface.prepare(axes)

    def show(self, axes: Axes, values: Floats, limit: float) -> list[Artist]:
        if np.isnan(values).all():
            return []
        shares = values / limit
        if self._signed:
            return [self._surface.draw(axes, (1 + shares) / 2, SIGNED)]
        return [self._surface.draw(axes, np.linalg.norm(shares, axis=3), MAGNITUDES, shares)]

    def key(self, figure: Figure, all_axes: list[Axes], limit: float, unit: str) -> None:
        name = self.name if self._signed else "size of the motion"
        label = f"{name} ({unit}){self._surface.note}"
        colour_bar(figure, all_axes, -limit * self._signed, limit, label)
        draw_triad(all_axes[-1], self._surface.view, (0.84, 0.0))
