"""The outlines of cross-sections, in local y and z."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from spectral.arrays import Floats, Integers


class Outline(NamedTuple):
    """A polygon with `corners` (..., corner, 2), as local y and z in m.

    Each of the `loops` lists the corners of one boundary, with the material on its left. The
    quadrilaterals `cap` (quad, 4) fill the section.
    """

    corners: Floats
    loops: list[Integers]
    cap: Integers


def shape_outline(shape: str, sizes: Floats, sides: int) -> Outline:
    """A built-in shape about its centroid, from `sizes` (key, ...) in the order of `SHAPE_KEYS`.

    A circle has so many `sides`, a multiple of 4.
    """
    if shape in ("circle", "tube"):
        turn = 2 * np.pi * np.arange(sides) / sides
        unit = np.stack([np.cos(turn), np.sin(turn)], axis=-1)
        outer = sizes[0][..., None, None] / 2 * unit
        if shape == "circle":
            return _convex(outer)
        return _hollow(outer, outer - sizes[1][..., None, None] * unit)
    outline = _FLAT_WALLED[shape](*sizes)
    return outline._replace(corners=outline.corners - _centroid(outline)[..., None, :])


def stand_in(spread: Floats) -> Outline:
    """A diamond that stands for a section with no known shape, since no built-in shape looks like
    one.

    `spread` (..., 2, 2) in m² is the second moments of area over the area. The diamond is as deep
    and as wide as a solid rectangle that has those.
    """
    yy, yz, zz = spread[..., 0, 0], spread[..., 0, 1], spread[..., 1, 1]
    radius, angle = np.hypot((yy - zz) / 2, yz), np.arctan2(2 * yz, yy - zz) / 2
    major = np.sqrt(3 * ((yy + zz) / 2 + radius)) * np.exp(1j * angle)
    minor = np.sqrt(3 * np.maximum((yy + zz) / 2 - radius, 0)) * 1j * np.exp(1j * angle)
    corners = np.stack([major, minor, -major, -minor], axis=-1)
    return _convex(np.stack([corners.real, corners.imag], axis=-1))


def _corners(*pairs: tuple[Floats | float, Floats | float]) -> Floats:
    values = np.stack(np.broadcast_arrays(*(value for pair in pairs for value in pair)), axis=-1)
    return values.reshape(*values.shape[:-1], -1, 2)


def _solid(corners: Floats, cap: list[tuple[int, int, int, int]]) -> Outline:
    return Outline(corners, [np.arange(corners.shape[-2])], np.array(cap))


def _convex(corners: Floats) -> Outline:
    count = corners.shape[-2]
    return _solid(corners, [(0, k, k + 1, k + 2) for k in range(1, count - 2, 2)])


def _hollow(outer: Floats, inner: Floats) -> Outline:
    count = outer.shape[-2]
    ring = np.arange(count)
    ahead = np.roll(ring, -1)
    cap = np.stack([ring, ahead, count + ahead, count + ring], axis=-1)
    return Outline(np.concatenate([outer, inner], axis=-2), [ring, count + ring[::-1]], cap)


def _centroid(outline: Outline) -> Floats:
    """By the shoelace formula."""
    here = np.concatenate([outline.corners[..., loop, :] for loop in outline.loops], axis=-2)
    ahead = np.concatenate([outline.corners[..., np.roll(k, -1), :] for k in outline.loops], -2)
    twice = (here[..., 0] * ahead[..., 1] - here[..., 1] * ahead[..., 0])[..., None]
    return np.asarray((twice * (here + ahead)).sum(axis=-2) / (3 * twice.sum(axis=-2)))


def _rectangle(width: Floats, height: Floats) -> Outline:
    y, z = height / 2, width / 2
    return _convex(_corners((-y, -z), (y, -z), (y, z), (-y, z)))


def _box(width: Floats, height: Floats, wall: Floats) -> Outline:
    inner = _rectangle(width - 2 * wall, height - 2 * wall)
    return _hollow(_rectangle(width, height).corners, inner.corners)


def _i(width: Floats, height: Floats, flange: Floats, web: Floats) -> Outline:
    y, z, clear, half = height / 2, width / 2, height / 2 - flange, web / 2
    side = _corners((-y, -z), (-clear, -z), (-clear, -half), (clear, -half), (clear, -z), (y, -z))
    cap = [(0, 1, 2, 11), (2, 9, 10, 11), (2, 3, 8, 9), (3, 4, 5, 6), (3, 6, 7, 8)]
    return _solid(np.concatenate([side, -side], axis=-2), cap)


def _channel(width: Floats, height: Floats, flange: Floats, web: Floats) -> Outline:
    y, clear = height / 2, height / 2 - flange
    upper = ((y, 0.0), (y, width), (clear, width), (clear, web))
    lower = ((-clear, web), (-clear, width), (-y, width), (-y, 0.0))
    return _solid(_corners(*upper, *lower), [(0, 1, 2, 3), (0, 3, 4, 7), (4, 5, 6, 7)])


def _tee(width: Floats, height: Floats, flange: Floats, web: Floats) -> Outline:
    z, clear, half = width / 2, height - flange, web / 2
    near = ((0.0, -half), (clear, -half), (clear, -z), (height, -z))
    far = ((height, z), (clear, z), (clear, half), (0.0, half))
    return _solid(_corners(*near, *far), [(0, 1, 6, 7), (1, 2, 3, 4), (1, 4, 5, 6)])


def _angle(width: Floats, height: Floats, wall: Floats) -> Outline:
    legs = ((height, 0.0), (height, wall), (wall, wall), (wall, width), (0.0, width))
    return _solid(_corners((0.0, 0.0), *legs), [(0, 1, 2, 3), (0, 3, 4, 5)])


_FLAT_WALLED: dict[str, Callable[..., Outline]] = {
    "rectangle": _rectangle,
    "box": _box,
    "i": _i,
    "channel": _channel,
    "tee": _tee,
    "angle": _angle,
}
