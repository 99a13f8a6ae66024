"""A field at one instant, drawn as suits it: in plan, as a graph along a line, or deformed."""

from abc import ABC, abstractmethod
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import Colormap, LinearSegmentedColormap, Normalize
from matplotlib.figure import Figure

from spectral.arrays import Floats, Integers
from spectral.model import Case
from spectral.model.geometry import member_axes, member_outlines
from spectral.model.values import DOFS
from spectral.output import Output, field_name
from spectral.plots import style, symbols
from spectral.plots.plate import MOST_SLENDER
from spectral.plots.rigid_parts import CarriedParts
from spectral.plots.shapes import DOF_COLOURS
from spectral.plots.style import AMBER, BLUE, FAINT, GREY, INK, RED
from spectral.plots.view import draw_triad, polyline, view_of

# An odd number of bands keeps zero inside one, and few bands keep an animation small.
SIGNED = mpl.colormaps["RdBu_r"].resampled(17)
SIZES = LinearSegmentedColormap.from_list("sizes", ["#9db4c4", BLUE, AMBER, RED], 16)
# More places than this, along one direction or in a whole frame, cannot be told apart.
PIXELS, MOST_POINTS = 700, 20_000
# A motion below this share of the largest is left out of a graph.
VISIBLE = 0.01
LONGEST_BAR = 5.5  # inches


def evenly(count: int, most: int) -> Integers:
    """At `most` so many positions among `count`, with the first and the last."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.int64)


def interpolation(places: Floats, pixels: int) -> Floats:
    """The matrix (pixel, place) that takes values at any `places` to even ones over their span."""
    distinct, first = np.unique(places, return_index=True)
    even = np.linspace(distinct[0], distinct[-1], pixels)
    between = np.interp(even, distinct, np.arange(len(first)))
    matrix = np.zeros((pixels, len(places)))
    matrix[:, first] = np.maximum(0, 1 - abs(between[:, None] - np.arange(len(first))))
    return matrix


class Scene(ABC):
    """Draws the field of an output. `shape` is a panel's height over its width."""

    shape = 0.3
    colour_map: Colormap = SIZES

    def __init__(self, output: Output) -> None:
        self._output, self.unit = output, output.variables["peak"].units
        #: What the field holds, such as "force rz".
        self.name = f"{field_name(output)} {output.attrs.get('component', '')}".strip()

    @abstractmethod
    def read(self, instant: int) -> Any:
        """The values that are drawn of one time or frequency."""

    @abstractmethod
    def stage(self, axes: Axes, sample: Any) -> None:
        """Draw what stays, given a `sample` (instant, ...) of the values that will be shown."""

    @abstractmethod
    def show(self, axes: Axes, values: Floats, limit: float) -> list[Artist]:
        """Draw real `values` to a scale that reaches `limit`."""

    @abstractmethod
    def key(self, figure: Figure, all_axes: list[Axes], limit: float, unit: str) -> None:
        """Say what the colours mean, for values that are in `unit`."""


def colour_bar(
    figure: Figure, all_axes: list[Axes], low: float, high: float, label: str, **more: Any
) -> None:
    """A bar beside some axes, for signed values or, from zero, for sizes."""
    colours = ScalarMappable(Normalize(low, high), SIGNED if low else SIZES)
    more |= {"shrink": min(1.0, LONGEST_BAR / figure.get_figheight()), "panchor": False}
    figure.colorbar(colours, ax=all_axes, label=label, aspect=30, pad=0.02, **more)


class PlanScene(Scene):
    """A plate's field as colours."""

    colour_map = SIGNED

    def __init__(self, case: Case, output: Output) -> None:
        super().__init__(output)
        self._case, self._values = case, output[field_name(output)]
        x, y = np.asarray(output["x"]), np.asarray(output["y"])
        self._extent = (x.min(), x.max(), y.min(), y.max())
        self.shape = float(np.clip(np.ptp(y) / np.ptp(x), 1 / MOST_SLENDER, MOST_SLENDER))
        self._kept = tuple(slice(None, None, 1 + len(axis) // (2 * PIXELS)) for axis in (x, y))
        self._along = interpolation(x[self._kept[0]], PIXELS)
        self._across = interpolation(y[self._kept[1]], int(PIXELS * min(self.shape, 1)))

    def read(self, instant: int) -> Any:
        return np.asarray(self._values[(instant, *self._kept)])

    def stage(self, axes: Axes, sample: Any) -> None:
        axes.set(xlim=self._extent[:2], ylim=self._extent[2:], box_aspect=self.shape)
        axes.set(xlabel="x (m)", ylabel="y (m)", autoscale_on=False)
        axes.grid(visible=False)
        axes.spines[:].set_visible(True)

    def show(self, axes: Axes, values: Floats, limit: float) -> list[Artist]:
        assert self._case.plate is not None
        image = self._across @ values.T @ self._along.T
        look: dict[str, Any] = {"origin": "lower", "aspect": "auto", "interpolation": "nearest"}
        drawn: list[Artist] = [
            axes.imshow(image, SIGNED, Normalize(-limit, limit), extent=self._extent, **look)
        ]
        for seam in np.cumsum([panel.width for panel in self._case.plate.panels])[:-1]:
            drawn.append(axes.axhline(seam, color=INK, linewidth=0.6, linestyle="--"))
        return drawn

    def key(self, figure: Figure, all_axes: list[Axes], limit: float, unit: str) -> None:
        extend = (
            "both" if unit == self.unit else "neither"
        )  # shares of a peak cannot pass the scale
        colour_bar(figure, all_axes, -limit, limit, f"{self.name} ({unit})", extend=extend)


class LineScene(Scene):
    """Motions as a graph. Values are (place, motion), at each rising `distance` (m)."""

    distance: Floats
    label: str
    motions: list[str]
    colours: tuple[str, ...] = (BLUE,)
    #: The share of the largest motion above which each is worth drawing.
    least: Any = 0.0
    joints: Any = ()

    def visible(self, sample: Any) -> Integers:
        """The motions that are worth drawing of a `sample` (instant, place, motion)."""
        sizes = np.nan_to_num(abs(sample)).max(axis=(0, 1))
        return np.flatnonzero(sizes > np.multiply(self.least, sizes.max()))

    def stage(self, axes: Axes, sample: Any) -> None:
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


class PlateLine(LineScene):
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


def _lengths(output: Output, instant: int, points: Integers) -> Any:
    """A frame's six motions (member, point, 6) in m, with rotations times a radius."""
    stored = np.asarray(output["displacement"][instant])[:, points]
    motions = np.zeros((*stored.shape[:2], 6), dtype=stored.dtype)
    motions[..., [DOFS.index(dof) for dof in output["dof"]]] = stored
    motions[..., 3:] *= np.asarray(output["radius"])[:, None, None]
    return motions


class BeamLine(LineScene):
    """Members that follow each other in a straight line."""

    colours = DOF_COLOURS

    def __init__(self, case: Case, output: Output) -> None:
        super().__init__(output)
        self._basis = member_axes(case)[1][0]
        position, along, prefix = np.asarray(output["position"]), 0, "local "
        if abs(self._basis[0]).max() > 1 - 1e-9:
            self._basis, along, prefix = np.eye(3), int(abs(self._basis[0]).argmax()), ""
        self._points = evenly(position.shape[1], max(2, 2 * PIXELS // len(position)))
        distance = position[:, self._points] @ self._basis[along]
        self._order = np.argsort(distance, axis=None, kind="stable")
        self.distance = distance.ravel()[self._order]
        self.joints = np.sort(distance.min(axis=1))[1:] if len(distance) <= 12 else ()
        self.label = "distance (m)" if prefix else f"{'xyz'[along]} (m)"
        self.motions = [prefix + dof + " × radius of gyration" * (dof[0] == "r") for dof in DOFS]
        # The slope of a bent beam says nothing new, unless it is most of the motion.
        self.least = [VISIBLE if dof < 3 or dof == 3 + along else 0.9 for dof in range(6)]

    def read(self, instant: int) -> Any:
        motions = _lengths(self._output, instant, self._points).reshape(-1, 2, 3)
        return (motions @ self._basis.T).reshape(-1, 6)[self._order]


class Deformed(Scene):
    """A frame, moved, and coloured by how far: waves of stretch and twist show only so."""

    def __init__(self, case: Case, output: Output) -> None:
        super().__init__(output)
        self._view = view_of(case)
        position = np.asarray(output["position"])
        self._points = evenly(position.shape[1], max(2, MOST_POINTS // len(position)))
        self._rest = self._view(position[:, self._points])
        self._reach = min(0.06 * self._view.size, 0.25 * float(np.median(member_axes(case)[0])))
        self._outlines = self._view(member_outlines(case))
        self._rigid = CarriedParts(case, self._view.size)
        flat = np.vstack([self._outlines.reshape(-1, 2), *self._view(self._rigid.places)])
        self._box = (flat.min(axis=0) - 1.5 * self._reach, flat.max(axis=0) + 1.5 * self._reach)
        width, height = self._box[1] - self._box[0]
        self.shape = float(height / width)
        self._width = float(np.clip(12 / np.sqrt(len(position)), 0.2, 2.4))

    def read(self, instant: int) -> Any:
        return _lengths(self._output, instant, self._points)

    def stage(self, axes: Axes, sample: Any) -> None:
        for rest in (self._outlines, self._view(self._rigid.places)):
            symbols.lines(axes, rest, None, color=FAINT, linewidth=self._width / 4)
        (left, bottom), (right, top) = self._box
        axes.set(xlim=(left, right), ylim=(bottom, top), aspect="equal")
        axes.set_axis_off()

    def show(self, axes: Axes, values: Floats, limit: float) -> list[Artist]:
        moved = self._rest + self._reach / limit * self._view(values[..., :3])
        drawn = self._coloured(axes, moved, np.linalg.norm(values, axis=2), 0.0, limit)
        if len(self._rigid.places):
            ends = values[:, [0, -1]]
            ends[..., 3:] /= np.asarray(self._output["radius"])[:, None, None]
            parts = self._rigid.places + self._reach / limit * self._rigid.motions(ends)
            drawn += axes.plot(*polyline(self._view(parts)), color=GREY, lw=0.7 * self._width)
        return drawn

    def _coloured(
        self, axes: Axes, moved: Floats, size: Floats, low: float, high: float
    ) -> list[Artist]:
        """Lines through the points (member, point, 2), in the colours of their `size`."""
        segments = np.stack([moved[:, :-1], moved[:, 1:]], axis=2).reshape(-1, 2, 2)
        colours = SIGNED if low else SIZES
        lines = LineCollection(list(segments), cmap=colours, norm=Normalize(low, high), zorder=3)
        lines.set(array=(size[:, 1:] + size[:, :-1]).ravel() / 2, linewidth=self._width)
        lines.set_capstyle("round")
        return [axes.add_collection(lines, autolim=False)]

    def key(self, figure: Figure, all_axes: list[Axes], limit: float, unit: str) -> None:
        colour_bar(figure, all_axes, 0, limit, f"size of the motion ({unit})")
        if self._view.in_space:
            draw_triad(all_axes[0], self._view)
