"""The library shapes of PBARL and PBEAML.

Areas and second moments are exact. Torsion constants and shear centres come from thin-wall theory,
and a shear factor is the share of the area in the walls along that direction.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from math import pi
from typing import Any

from spectral.sections.warping import channel_shear_centre

#: A wall, as its limits in y and then in z.
Wall = tuple[float, float, float, float]


@dataclass
class Profile:
    """A cross-section in SI, in the member's local axes.

    `shear` has the factors along y and z, or 0 for no shear deformation. `centroid` is its place
    (y, z) from the shear centre, or None if that is not known. `shape` has the keys of the nearest
    shape that a section can have. The member's axes are the element's, rotated about x by `turns`
    right angles.
    """

    A: float
    Iz: float
    Iy: float
    J: float
    Iyz: float = 0.0
    shear: tuple[float, float] = (0.0, 0.0)
    centroid: tuple[float, float] | None = (0.0, 0.0)
    shape: dict[str, Any] = field(default_factory=dict)
    turns: int = 0


class ShapeError(ValueError):
    """Dimensions that make no such shape."""


def _walled(
    walls: list[Wall],
    J: float,
    shear_areas: tuple[float, float],
    centre: tuple[float, float] | None,
    **shape: Any,
) -> Profile:
    """The profile of rectangles that do not overlap, with its shear `centre` in their axes."""
    if any(y1 <= y0 or z1 <= z0 for y0, y1, z0, z1 in walls):
        raise ShapeError
    parts = [(y1 - y0, z1 - z0, (y0 + y1) / 2, (z0 + z1) / 2) for y0, y1, z0, z1 in walls]
    A = sum(h * b for h, b, _, _ in parts)
    yc, zc = sum(h * b * y for h, b, y, _ in parts) / A, sum(h * b * z for h, b, _, z in parts) / A
    Iz = sum(h * b * (h * h / 12 + (y - yc) ** 2) for h, b, y, _ in parts)
    Iy = sum(h * b * (b * b / 12 + (z - zc) ** 2) for h, b, _, z in parts)
    Iyz = sum(h * b * (y - yc) * (z - zc) for h, b, y, z in parts)

    def cleared(value: float, scale: float) -> float:
        return value if abs(value) > 1e-12 * scale else 0.0

    centroid = centre and (cleared(yc - centre[0], A**0.5), cleared(zc - centre[1], A**0.5))
    shear = (shear_areas[0] / A, shear_areas[1] / A)
    return Profile(A, Iz, Iy, J, cleared(Iyz, Iy + Iz), shear, centroid, shape)


def tube(outer: float, inner: float) -> Profile:
    """A round section with these radii."""
    if not 0 <= inner < outer:
        raise ShapeError
    moment, factor = pi / 4 * (outer**4 - inner**4), 0.5 if inner else 0.9
    shape: dict[str, Any] = {"shape": "tube" if inner else "circle", "diameter": 2 * outer}
    shape |= {"thickness": outer - inner} if inner else {}
    area = pi * (outer**2 - inner**2)
    return Profile(area, moment, moment, 2 * moment, shear=(factor, factor), shape=shape)


def _bar(b: float, h: float) -> Profile:
    short, long = sorted((b, h))
    J = long * short**3 * (1 / 3 - 0.21 * short / long * (1 - (short / long) ** 4 / 12))
    areas = (5 / 6 * b * h, 5 / 6 * b * h)
    return _walled([(0, h, 0, b)], J, areas, (h / 2, b / 2), shape="rectangle", width=b, height=h)


def _box(b: float, h: float, top: float, bottom: float, right: float, left: float) -> Profile:
    walls = [(h - top, h, 0.0, b), (0.0, bottom, 0.0, b)]
    walls += [(bottom, h - top, 0.0, left), (bottom, h - top, b - right, b)]
    if left + right >= b:
        raise ShapeError
    across, up = b - (left + right) / 2, h - (top + bottom) / 2
    J = 4 * (across * up) ** 2 / (across * (1 / top + 1 / bottom) + up * (1 / left + 1 / right))
    areas = ((h - top - bottom) * (left + right), (b - left - right) * (top + bottom))
    centre = (h / 2, b / 2) if top == bottom and left == right else None
    wall = min(top, bottom, right, left)
    return _walled(walls, J, areas, centre, shape="box", width=b, height=h, thickness=wall)


def _flanged(shape: str, b: float, h: float, flange: float, web: float) -> dict[str, Any]:
    if web >= b:
        raise ShapeError
    sizes = {"width": b, "height": h, "flange_thickness": flange, "web_thickness": web}
    return {"shape": shape} | sizes


def _i(h: float, lower: float, upper: float, web: float, bottom: float, top: float) -> Profile:
    walls = [(0.0, bottom, -lower / 2, lower / 2), (h - top, h, -upper / 2, upper / 2)]
    walls.append((bottom, h - top, -web / 2, web / 2))
    between = h - (top + bottom) / 2
    J = (lower * bottom**3 + upper * top**3 + between * web**3) / 3
    areas = (web * (h - top - bottom), 5 / 6 * (lower * bottom + upper * top))
    share = top * upper**3 / (top * upper**3 + bottom * lower**3)
    shape = _flanged("I", max(lower, upper), h, (top + bottom) / 2, web)
    return _walled(walls, J, areas, (bottom / 2 + share * between, 0.0), **shape)


def _channel(b: float, h: float, web: float, flange: float) -> Profile:
    walls = [(0.0, flange, 0.0, b), (h - flange, h, 0.0, b), (flange, h - flange, 0.0, web)]
    across, up = b - web / 2, h - flange
    J = (2 * across * flange**3 + up * web**3) / 3
    areas = (web * (h - 2 * flange), 2 * flange * (b - web))
    centre = (h / 2, web / 2 - float(channel_shear_centre(across, up, flange, web)))
    return _walled(walls, J, areas, centre, **_flanged("channel", b, h, flange, web))


def _tee(b: float, h: float, flange: float, web: float) -> Profile:
    walls = [(h - flange, h, -b / 2, b / 2), (0.0, h - flange, -web / 2, web / 2)]
    J = (b * flange**3 + (h - flange / 2) * web**3) / 3
    areas = (web * (h - flange), b * flange)
    return _walled(walls, J, areas, (h - flange / 2, 0.0), **_flanged("tee", b, h, flange, web))


def _angle(b: float, h: float, level: float, upright: float) -> Profile:
    walls = [(0.0, level, upright, b), (level, h, 0.0, upright), (0.0, level, 0.0, upright)]
    across, up = b - upright / 2, h - level / 2
    J = (across * level**3 + up * upright**3) / 3
    shape = {"shape": "angle", "width": b, "height": h, "thickness": min(level, upright)}
    return _walled(walls, J, (up * upright, across * level), (level / 2, upright / 2), **shape)


def _zed(tip: float, web: float, clear: float, h: float) -> Profile:
    flange = (h - clear) / 2
    walls = [(0.0, h, 0.0, web), (0.0, flange, web, web + tip), (h - flange, h, -tip, 0.0)]
    J = (2 * (tip + web / 2) * flange**3 + (h - flange) * web**3) / 3
    return _walled(walls, J, (web * clear, 2 * tip * flange), (h / 2, web / 2))


def _cross(tips: float, web: float, h: float, level: float) -> Profile:
    walls = [(-h / 2, h / 2, -web / 2, web / 2)]
    walls += [(-level / 2, level / 2, z, z + tips / 2) for z in (web / 2, -(web + tips) / 2)]
    areas = (5 / 6 * h * web, 5 / 6 * (tips + web) * level)
    return _walled(walls, (h * web**3 + tips * level**3) / 3, areas, (0.0, 0.0))


def _hat(h: float, t: float, top: float, brim: float) -> Profile:
    half = top / 2
    walls = [(h - t, h, t - half, half - t), (0.0, h, -half, t - half), (0.0, h, half - t, half)]
    walls += [(0.0, t, half, half + brim), (0.0, t, -half - brim, -half)]
    a, b, c = top - t, h - t, brim + t / 2
    above = b * (3 * a * a * (b + 2 * c) - 8 * c**3) / ((a + 2 * c) ** 3 + 6 * a * a * b)
    areas = (2 * t * (h - 2 * t), t * (top + 2 * brim))
    return _walled(walls, (a + 2 * b + 2 * c) * t**3 / 3, areas, (h - t / 2 + above, 0.0))


#: Each shape's number of dimensions, its quarter turns, and its profile from DIM1, DIM2 and so on.
LIBRARY: dict[str, tuple[int, int, Callable[..., Profile]]] = {
    "ROD": (1, 0, lambda radius: tube(radius, 0.0)),
    "TUBE": (2, 0, tube),
    "TUBE2": (2, 0, lambda radius, wall: tube(radius, radius - wall)),
    "BAR": (2, 0, _bar),
    "BOX": (4, 0, lambda b, h, level, upright: _box(b, h, level, level, upright, upright)),
    "BOX1": (6, 0, _box),
    "I": (6, 0, _i),
    "I1": (4, 0, lambda a, t, c, h: _i(h, a + t, a + t, t, (h - c) / 2, (h - c) / 2)),
    "H": (4, 1, lambda clear, both, b, web: _i(clear + both, b, b, web, both / 2, both / 2)),
    "CHAN": (4, 0, _channel),
    "CHAN1": (4, 0, lambda tip, web, clear, h: _channel(tip + web, h, web, (h - clear) / 2)),
    "CHAN2": (4, 3, lambda flange, web, b, h: _channel(b, h, web, flange)),
    "T": (4, 0, _tee),
    "T1": (4, 1, lambda b, stem, flange, web: _tee(b, stem + flange, flange, web)),
    "T2": (4, 2, _tee),
    "L": (4, 0, _angle),
    "Z": (4, 0, _zed),
    "CROSS": (4, 0, _cross),
    "HAT": (4, 0, _hat),
}
