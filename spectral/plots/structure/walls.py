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
from spectral.plots.structure.wall_surface import WallSurface
from spectral.plots.style import GREY, INK, LOAD_CASE_COLOURS, RED, legend, named, new_figure
from spectral.plots.view import draw_triad

_SHADES = ListedColormap(["#a9c1d6", "#c2d4e4", "#dbe7f1"])
_SUPPORT_MARKS = "s^vD<>ph"
# Beyond so many walls, their thicknesses are not written.
_MOST_LABELLED = 16


def draw_walls(case: Case, plate: Plate, title: str) -> Figure:
    """The cross-section to scale, over the whole length or the stretch that is in use."""
    section = WallGeometry(plate)
    _, width, height = np.ptp(section.places, axis=0) + 0.2 * section.extent
    above = float(np.clip(7 * height / width, 1.5, 3.2))
    figure = new_figure(title, above + 5.2)
    across, in_space = figure.subplots(2, height_ratios=[above, 3.8])
    _draw_section(across, section)
    surface = WallSurface(section.surface(np.linspace(*stretch_of_walls(case, section), 40), 5))
    surface.stage(in_space)
    upward = abs(section.axes[:, 1, 2])[:, None, None]
    surface.draw(in_space, surface.thinned(upward * np.ones((40, 5))), _SHADES)
    ends = f"{plate.length:g} m long, between diaphragms" if plate.length else "endless along x"
    in_space.set_title(ends + surface.note)
    draw_triad(in_space, surface.view, (0.84, 0.0))
    colours = cycle(LOAD_CASE_COLOURS)
    for name in dict.fromkeys(load.load_case for load in case.loads):
        prefix, colour = ("", RED) if name is None else (f"{name}: ", next(colours))
        for load in (load for load in case.loads if load.load_case == name):
            _draw_load(in_space, section, surface, load, prefix, colour)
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
    held: dict[str, list[int]] = {}
    for number, node in enumerate(section.nodes):
        if not section.free[number].all():
            kind = plate.supports[node]
            held.setdefault(
                kind if isinstance(kind, str) else f"holds {' '.join(kind)}", []
            ).append(number)
    for (text, nodes), marker in zip(held.items(), cycle(_SUPPORT_MARKS)):
        symbols.marks(axes, places[nodes], text, marker, markersize=9, markerfacecolor="none")
    axes.set(xlabel="y (m)", ylabel="z (m)")
    axes.set_aspect("equal", adjustable="datalim")
    axes.margins(0.08, 0.2)
    axes.grid(visible=False)


def _draw_load(
    axes: Axes, section: WallGeometry, surface: WallSurface, load: Load, prefix: str, colour: str
) -> None:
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
        tail = tip - surface.view(way) * 0.25 * section.extent / size
        symbols.arrows(axes, [tail], [tip], prefix + text, colour, heads)
        axes.lines[-1].set_clip_on(False)
