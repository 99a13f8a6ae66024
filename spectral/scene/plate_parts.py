"""What holds a plate of panels or walls, and where things are fixed to it, as glyphs."""

from itertools import pairwise

import numpy as np

from spectral.arrays import Floats
from spectral.model.geometry import in_space
from spectral.model.wall_geometry import WallGeometry
from spectral.model.walls import WALL_DOFS
from spectral.plots import style
from spectral.scene import glyphs
from spectral.scene.glyphs import Glyph
from spectral.scene.plate import PlateStations
from spectral.scene.symbols import SUPPORT_COLOURS, Symbols

_EDGES = {"clamped": glyphs.BLOCK, "simply-supported": glyphs.CONE, "guided": glyphs.BALL}
_EDGE_COLOURS = dict(zip((*_EDGES, "anechoic"), SUPPORT_COLOURS, strict=True))
_X, _Y, _Z = np.eye(3)


def add_plate_parts(symbols: Symbols, stations: PlateStations) -> None:
    """The supports along the plate and at its ends, and the sites of what it carries."""
    plate, (first, last) = stations.plate, stations.x[[0, -1]]
    ends: list[Floats] = [
        x * _X for x in ((0.0, plate.length) if plate.length else ()) if first <= x <= last
    ]
    if plate.walls:
        _add_wall_supports(symbols, stations, WallGeometry(plate), ends)
        return
    edges = [
        (kind, in_space((first, y)), in_space((last, y)))
        for kind, y in zip(plate.edges, (0.0, plate.width), strict=True)
        if kind != "free"
    ]
    edges += [("simply-supported", end, end + plate.width * _Y) for end in ends]
    for kind, start, end in edges:
        look = (f"{kind} edge", _EDGE_COLOURS[kind])
        _add_row(symbols, look, _EDGES.get(kind, glyphs.DIAMOND), (start, end), _Z)
    feet = []
    for site, foot in zip(stations.sites, stations.feet.tolist(), strict=True):
        feet.append(symbols.point(*site.point)._replace(station=foot))
        (a, b), (c, d) = site.corners
        for side in pairwise([(a, b), (c, b), (c, d), (a, d), (a, b)] if site.size else ()):
            one, other = (symbols.point(*corner) for corner in side)
            top = symbols.half_thickness * _Z
            rim, followed = (one.place + top, other.place + top), (one.station, other.station)
            symbols.add(("footprint", style.PURPLE), glyphs.BAR, rim, followed, 0.5 * symbols.reach)
    # What hangs under the plate is hidden by it, so its place shows on both faces.
    symbols.mark(("fixed to the plate", style.PINK), glyphs.BALL, feet, 0.2)


def _add_wall_supports(
    symbols: Symbols, stations: PlateStations, section: WallGeometry, ends: list[Floats]
) -> None:
    """Blocks for a clamp. Otherwise cones for each held translation, and double ones for rx."""
    # A support lies on the side away from its node's walls, or else below.
    away = np.tile(-1e-3 * (_Y + _Z), (len(section.nodes), 1))
    np.add.at(away, section.ends, section.axes[:, :1] * [[-1], [1]])
    colours: dict[str, str] = {}
    for node, place, free, side in zip(
        section.nodes, section.places, section.free, away, strict=True
    ):
        line = (place + stations.x[0] * _X, place + stations.x[-1] * _X)
        held = [dof for dof, moves in zip(WALL_DOFS, free, strict=True) if not moves]
        if not free.any():
            _add_row(
                symbols,
                ("clamped", SUPPORT_COLOURS[0]),
                glyphs.BLOCK,
                line,
                -side / np.linalg.norm(side),
            )
        elif held:
            kind = section.plate.supports[node]
            text = kind if isinstance(kind, str) else f"holds {', '.join(held)}"
            look = text, colours.setdefault(text, SUPPORT_COLOURS[(1 + len(colours)) % 4])
            ways = {"ux": _X, "uy": -np.sign(side[1]) * _Y, "uz": -np.sign(side[2]) * _Z}
            for dof in held:
                glyph = glyphs.CONE if dof in ways else glyphs.DOUBLE_CONE
                _add_row(symbols, look, glyph, line, ways.get(dof, -2.2 * _X))
    # A bar is a tenth as thick as its width, and must stand out of the walls' faces.
    width = max(26 * symbols.half_thickness, 0.5 * symbols.reach)
    still = (symbols.ground, symbols.ground)
    for end in ends:
        for start, stop in section.outline(2) + end:
            symbols.add(("diaphragm", style.TEAL), glyphs.BAR, (start, stop), still, width)


def _add_row(
    symbols: Symbols, look: tuple[str, str], glyph: Glyph, line: tuple[Floats, Floats], way: Floats
) -> None:
    """Glyphs all along a `line` of the plate, which point at it along `way` (3,)."""
    size = min(0.2 * symbols.reach, 0.1 * symbols.breadth)
    count = int(np.clip(np.linalg.norm(line[1] - line[0]) / (3 * size), 1, 40)) + 1
    for place in np.linspace(*line, count):
        spot = symbols.on_plate(place)
        tip = place - spot.radius * way * (not way[0])
        symbols.add(look, glyph, (tip - size * way, tip), (spot.station, spot.station), size)
