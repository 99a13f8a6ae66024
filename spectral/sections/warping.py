"""The warping of the built-in shapes in torsion.

Under the rate of twist φ', a fibre moves axially by −ω·φ'. ω is its sectorial coordinate in m²,
about the shear centre, and the warping constant is Cw = ∫ ω² dA in m⁶. A rectangle has
Saint-Venant's exact ω. A box, an I and a channel have that of thin-wall theory, on the walls'
mid-lines. The mid-lines of a tee and an angle pass through the shear centre, so these warp only
across their walls' thickness. A circle and a tube do not warp.
"""

from math import copysign, exp, pi, sin
from typing import Any

import numpy as np

#: A number, or an array with one for each of several sections.
Numbers = Any

# The series for ω converges as 1/n³ at a corner.
_ODD_NUMBERS = range(1, 4000, 2)
# Σ 1/n⁷ over odd n, which is 127ζ(7)/128.
_ODD_SEVENTH_POWERS = 1.0004715486523765


def rectangle_constant(width: Numbers, height: Numbers) -> Numbers:
    """Cw of a solid rectangle, by integrating Saint-Venant's series term by term."""
    short, long = np.minimum(width, height), np.maximum(width, height)
    seventh, sixth = _ODD_SEVENTH_POWERS, 0.0
    # Past n = 7, tanh is 1 to rounding.
    for n in (1, 3, 5, 7):
        t = np.tanh(n * pi * long / (2 * short))
        seventh, sixth = seventh + (t - 1) / n**7, sixth + (1 - t * t) / n**6
    series = 96 * short / pi**7 * seventh - 16 * long / pi**6 * sixth - long / 30
    return (short * long) ** 3 / 144 + short**5 * series


def box_constant(b: Numbers, h: Numbers, thickness: Numbers) -> Numbers:
    """Cw of a box whose mid-lines are `b` wide and `h` high."""
    return thickness * (b * h * (b - h)) ** 2 / (24 * (b + h))


def i_constant(b: Numbers, h: Numbers, flange: Numbers) -> Numbers:
    """Cw of an I whose flanges are `b` wide, with their mid-lines `h` apart."""
    return flange * b**3 * h**2 / 24


def channel_constant(b: Numbers, h: Numbers, flange: Numbers, web: Numbers) -> Numbers:
    """Cw of a channel whose mid-lines are `b` wide and `h` high."""
    return flange * b**3 * h**2 * (3 * b * flange + 2 * h * web) / (12 * (6 * b * flange + h * web))


def tee_constant(b: Numbers, h: Numbers, flange: Numbers, web: Numbers) -> Numbers:
    """Cw of a tee whose mid-lines are `b` wide and `h` high."""
    return (b * flange) ** 3 / 144 + (h * web) ** 3 / 36


def angle_constant(b: Numbers, h: Numbers, thickness: Numbers) -> Numbers:
    """Cw of an angle whose legs' mid-lines are `b` and `h` long."""
    return thickness**3 * (b**3 + h**3) / 36


def channel_shear_centre(b: Numbers, h: Numbers, flange: Numbers, web: Numbers) -> Numbers:
    """How far (m) the shear centre of that channel lies behind its web's mid-line."""
    return 3 * b * b * flange / (6 * b * flange + h * web)


def _rectangle(y: float, z: float, width: float, height: float) -> float:
    if width > height:
        return -_rectangle(z, y, height, width)
    total = 0.0
    for n in _ODD_NUMBERS:
        k = n * pi / width
        grown = exp(k * (y - height / 2)) - exp(-k * (y + height / 2))
        total += (-1) ** (n // 2) * sin(k * z) * grown / ((1 + exp(-k * height)) * n**3)
    return y * z - 8 * width**2 / pi**3 * total


def sectorial_coordinate(shape: str, sizes: list[float], y: float, z: float) -> float:
    """ω (m²) at [y, z] m from the shear centre, or on the nearest wall's mid-line.

    `sizes` (m) are the shape's, in the order of `model.sections.SHAPE_KEYS`.
    """
    if shape in ("circle", "tube"):
        return 0.0
    width, height, *walls = sizes
    if shape == "rectangle":
        y, z = (min(max(at, -size / 2), size / 2) for at, size in ((y, height), (z, width)))
        return _rectangle(y, z, width, height)
    if shape in ("tee", "angle"):
        half_flange, half_web = walls[0] / 2, walls[-1] / 2
        if abs(y) - half_flange < abs(z) - half_web:
            return -z * min(max(y, -half_flange), half_flange)
        return y * min(max(z, -half_web), half_web)
    if shape == "box":
        b, h = width - walls[0], height - walls[0]
        if abs(abs(y) - h / 2) < abs(abs(z) - b / 2):
            return copysign(h / 2, y) * z * (h - b) / (b + h)
        return y * copysign(b / 2, z) * (h - b) / (b + h)
    flange, web = walls
    h = height - flange
    behind = 0.0 if shape == "i" else channel_shear_centre(width - web / 2, h, flange, web)
    if abs(abs(y) - h / 2) < abs(z - behind):
        return copysign(h / 2, y) * (z - 2 * behind)
    return -behind * min(max(y, -h / 2), h / 2)
