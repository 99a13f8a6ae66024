"""A cross-section of walls with its supports, and the walls in space with loads and probes."""

from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

from spectral.model import Case, Load, Plate
from spectral.model.loads import amplitude_of, frame_acceleration
from spectral.model.wall_geometry import WallGeometry
from spectral.plots import symbols
from spectral.plots.structure.load_cases import LoadGroup, load_groups
from spectral.plots.structure.wall_surface import WallSurface
from spectral.plots.style import GREY, INK, RED, TEAL, legend, named, new_figure
from spectral.plots.view import draw_triad

_SHADES = ListedColormap(["#a9c1d6", "#c2d4e4", "#dbe7f1"])
_SUPPORT_MARKS = "s^vD<>ph"
# Beyond so many walls, their thicknesses are not written.
_MOST_LABELLED = 16
# The points of each wall's surface, along x and across the wall.
_ALONG, _ACROSS = 40, 5


def draw_walls(case: Case, plate: Plate, title: str) -> Figure:
    """The cross-section to scale, over the whole length or the stretch that is in use."""
    section = WallGeometry(plate)
    _, width, height = np.ptp(section.places, axis=0) + 0.2 * section.extent
    above = float(np.clip(7 * height / width, 1.5, 3.2))
    figure = new_figure(title, above + 5.2)
    across, in_space = figure.subplots(2, height_ratios=[above, 3.8])
    _draw_section(across, section)
    stretch = stretch_of_walls(case, section)
    surface = WallSurface(section.surface(np.linspace(*stretch, _ALONG), _ACROSS))
    surface.prepare(in_space)
    upward = abs(section.axes[:, 1, 2])[:, None, None]
    surface.draw(in_space, surface.thinned(upward * np.ones((_ALONG, _ACROSS))), _SHADES)
    ends = f"{plate.length:g} m long, between diaphragms" if plate.length else "endless along x"
    in_space.set_title(ends + surface.note)
    draw_triad(in_space, surface.view, (0.84, 0.0))
    _draw_supports_along(in_space, section, surface, stretch)
    for group in load_groups(case.loads):
        for load in group.loads:
            _draw_load(in_space, section, surface, load, group)
    read = map(section.footprint, case.probes)
    places = [surface.on_page(section.place(wall, x[0], at[0])) for wall, x, at, _ in read]
    symbols.probe_marks(in_space, places, [probe.name for probe in case.probes])
    legend(figure)
    return figure


def stretch_of_walls(case: Case, section: WallGeometry) -> tuple[float, float]:
    """The first and last x (m): the ends, or of endless walls what is loaded and probed."""
    if section.plate.length:
        return 0.0, section.plate.length
    places = [load.x for load in case.loads] + [probe.x for probe in case.probes]
    x = np.hstack([each for each in places if each is not None] or [0.0])
    margin = max(section.extent, 0.15 * np.ptp(x))
    return x.min() - margin, x.max() + margin


def _draw_section(axes: Axes, section: WallGeometry) -> None:
    plate, places = section.plate, section.places[:, 1:]
    normals, middles = section.axes[:, 1, 1:], places[section.ends].mean(axis=1)
    for wall, ends, normal, middle in zip(
        plate.walls, places[section.ends], normals, middles, strict=True
    ):
        half = normal * wall.total_thickness / 2
        axes.fill(*np.vstack([ends + half, ends[::-1] - half]).T, color=_SHADES(0), linewidth=1)
        if len(plate.walls) <= _MOST_LABELLED:
            side = (-round(normal[0]), -round(normal[1]))
            symbols.note(axes, middle, f"{1e3 * wall.total_thickness:.4g} mm", side, GREY, 4)
    symbols.lines(axes, places[section.ends], None, color=INK, linewidth=0.6)
    tips = middles + 0.035 * section.extent * normals
    symbols.arrows(axes, middles, tips, "normal, out of the top face", GREY)
    symbols.marks(axes, places, None, "o", markersize=3)
    # A node's name lies on the side away from its walls.
    away = np.tile([0.0, -0.1], (len(places), 1))
    np.add.at(away, section.ends, section.axes[:, :1, 1:] * [[-1], [1]])
    sides = np.rint(away / np.linalg.norm(away, axis=1, keepdims=True)).astype(int).tolist()
    if len(places) <= symbols.MOST_NAMES:
        for place, node, (right, up) in zip(places, section.nodes, sides, strict=True):
            symbols.names(axes, [place], [node], (right, up), INK)
    for text, nodes, marker in _supports(section):
        symbols.marks(axes, places[nodes], text, marker, markersize=9, markerfacecolor="none")
    axes.set(xlabel="y (m)", ylabel="z (m)")
    axes.set_aspect("equal", adjustable="datalim")
    axes.margins(0.08, 0.2)
    axes.grid(visible=False)


def _supports(section: WallGeometry) -> list[tuple[str, list[int], str]]:
    """Each kind of support: its text in the legend, the numbers of its nodes, and its marker."""
    held: dict[str, list[int]] = {}
    for number, node in enumerate(section.nodes):
        if not section.free[number].all():
            kind = section.plate.supports[node]
            text = kind if isinstance(kind, str) else f"holds {' '.join(kind)}"
            held.setdefault(text, []).append(number)
    return [(*each, marker) for each, marker in zip(held.items(), cycle(_SUPPORT_MARKS))]


def _draw_supports_along(
    axes: Axes, section: WallGeometry, surface: WallSurface, stretch: tuple[float, float]
) -> None:
    """In the view in space: a row of markers along each held node, and the end diaphragms."""
    shifts = np.linspace(*stretch, 13)[:, None, None] * [1.0, 0.0, 0.0]
    for _, nodes, marker in _supports(section):
        places = surface.on_page(section.places[nodes] + shifts).reshape(-1, 2)
        symbols.marks(axes, places, None, marker, markersize=5, markerfacecolor="none")
    if section.plate.length:
        ends = surface.on_page(section.outline(2) + shifts[[0, -1], None]).reshape(-1, 2, 2)
        symbols.lines(axes, ends, "diaphragm", color=TEAL, linewidth=2.2, zorder=3)


def _draw_load(
    axes: Axes, section: WallGeometry, surface: WallSurface, load: Load, group: LoadGroup
) -> None:
    prefix, colour = group.prefix, group.colour or RED
    if load.ground or load.gravity:
        way = frame_acceleration(load) * (1 if load.ground else -1)
        tip, heads = surface.on_page(section.places[0]), 1
        text = "ground acceleration" if load.ground else "gravity"
    else:
        wall, along, across, direction = section.footprint(load)
        order = ((0, 0), (1, 0), (1, 1), (0, 1))
        corners = surface.on_page([section.place(wall, along[i], across[j]) for i, j in order])
        heads = 2 if direction[3] else 1
        way = np.sign(amplitude_of(load)) * np.add(direction[:3], [direction[3], 0, 0])
        tip, text = corners.mean(axis=0), "moment" if direction[3] else "load"
        if load.pressure is not None:
            text = "pressure"
            named(axes.fill(*corners.T, color=colour, alpha=0.3, zorder=4)[0], prefix + text)
        elif load.per_length is not None:
            text = f"line {text}"
            symbols.lines(axes, [corners[::2]], prefix + text, color=colour, linewidth=3, zorder=4)
    if size := np.linalg.norm(way):
        tail = tip - surface.view(way) * (0.25 + 0.07 * group.rank) * section.extent / size
        symbols.arrows(axes, [tail], [tip], prefix + text, colour, heads)
        axes.lines[-1].set_clip_on(False)
