"""Areas, second moments, torsion constants and shear coefficients of the built-in shapes.

Dimensions are overall and in m. Areas and second moments are exact for sharp corners. The
torsion constant, shear coefficients and shear centre of a shape with flat walls come from
thin-wall theory on the walls' mid-lines. Shear coefficients are Cowper's (1966), or come from the
strain energy of the shear flow.
"""

from collections.abc import Callable
from math import pi
from typing import NamedTuple

import numpy as np

from spectral.sections import warping
from spectral.sections.warping import Numbers

# Σ 1/n⁵ over odd n, which is 31ζ(5)/32.
_ODD_FIFTH_POWERS = 1.0045237627951396


class Geometry(NamedTuple):
    """A in m², I about the centroid and J in m⁴, and Cw in m⁶.

    The offsets (m) lead from the shear centre to the centroid. `Iyz` is ∫yz dA.
    """

    A: Numbers
    Iy: Numbers
    Iz: Numbers
    J: Numbers
    shear_coefficient_y: Numbers
    shear_coefficient_z: Numbers
    Cw: Numbers = 0.0
    offset_z: Numbers = 0.0
    offset_y: Numbers = 0.0
    Iyz: Numbers = 0.0


def _rectangle_shear(nu: Numbers) -> Numbers:
    return 10 * (1 + nu) / (12 + 11 * nu)


def _flanged_shear(nu: Numbers, m: Numbers, shear_lag: Numbers) -> Numbers:
    """The form that a box and an I share; `m` is the flanges' area over the webs'."""
    plain = 12 + m * (72 + m * (150 + 90 * m))
    poisson = 11 + m * (66 + m * (135 + 90 * m))
    return 10 * (1 + nu) * (1 + 3 * m) ** 2 / (plain + nu * poisson + shear_lag)


def _box_shear(nu: Numbers, m: Numbers, n: Numbers) -> Numbers:
    """`n` is the flanges' breadth over the webs' depth."""
    return _flanged_shear(nu, m, 10 * n * n * m * (3 + nu + 3 * m))


def _rectangle(nu: Numbers, width: Numbers, height: Numbers) -> Geometry:
    area = width * height
    short, long = np.minimum(width, height), np.maximum(width, height)
    # Saint-Venant's Σ tanh(nπ·long/2short)/n⁵, with tanh taken as 1 less a remainder that
    # falls below rounding by n = 9.
    q = np.exp(-pi * long / short)
    series = _ODD_FIFTH_POWERS - sum(2 * q**n / ((1 + q**n) * n**5) for n in (1, 3, 5, 7))
    torsion = long * short**3 / 3 * (1 - 192 / pi**5 * short / long * series)
    shear = _rectangle_shear(nu)
    moments = area * width**2 / 12, area * height**2 / 12
    return Geometry(
        area, *moments, torsion, shear, shear, warping.rectangle_constant(width, height)
    )


def _tube(nu: Numbers, diameter: Numbers, thickness: Numbers) -> Geometry:
    area = pi * thickness * (diameter - thickness)
    m2 = (1 - 2 * thickness / diameter) ** 2
    moment = area * diameter**2 * (1 + m2) / 16
    shear = 6 * (1 + nu) / (7 + 6 * nu + (20 + 12 * nu) * m2 / (1 + m2) ** 2)
    return Geometry(area, moment, moment, 2 * moment, shear, shear)


def _circle(nu: Numbers, diameter: Numbers) -> Geometry:
    return _tube(nu, diameter, diameter / 2)


def _area_and_moment(
    width: Numbers, height: Numbers, flange: Numbers, web: Numbers
) -> tuple[Numbers, Numbers]:
    """A, and I for bending in the plane of the web, of two flanges and a web of these gauges."""
    clear = height - 2 * flange
    flanges, between = 2 * width * flange, web * clear
    moment = flanges * (flange**2 / 12 + (height - flange) ** 2 / 4) + between * clear**2 / 12
    return flanges + between, moment


def _box(nu: Numbers, width: Numbers, height: Numbers, thickness: Numbers) -> Geometry:
    area, about_z = _area_and_moment(width, height, thickness, 2 * thickness)
    _, about_y = _area_and_moment(height, width, thickness, 2 * thickness)
    b, h = width - thickness, height - thickness
    bredt = 2 * thickness * (b * h) ** 2 / (b + h)
    along_y, along_z = _box_shear(nu, b / h, b / h), _box_shear(nu, h / b, h / b)
    return Geometry(
        area, about_y, about_z, bredt, along_y, along_z, warping.box_constant(b, h, thickness)
    )


def _i(nu: Numbers, width: Numbers, height: Numbers, flange: Numbers, web: Numbers) -> Geometry:
    area, about_z = _area_and_moment(width, height, flange, web)
    about_y = (2 * flange * width**3 + (height - 2 * flange) * web**3) / 12
    h = height - flange
    torsion = (2 * width * flange**3 + h * web**3) / 3
    m, n = 2 * width * flange / (h * web), width / h
    along_y = _flanged_shear(nu, m, n * n * m * (30 * (1 + m) + 5 * nu * (8 + 9 * m)))
    along_z = _rectangle_shear(nu) * 2 * width * flange / area
    return Geometry(
        area, about_y, about_z, torsion, along_y, along_z, warping.i_constant(width, h, flange)
    )


def _channel_shear_area(b: Numbers, h: Numbers, flange: Numbers, web: Numbers) -> Numbers:
    """κA along the flanges, from the strain energy of the shear flow on the mid-lines."""
    back = b * b * flange / (2 * b * flange + h * web)
    tip = b - back
    moment = 2 * flange * (tip**3 + back**3) / 3 + h * web * back**2
    in_flanges = flange * b**3 * (20 * tip**2 - 15 * tip * b + 3 * b * b) / 30
    in_web = web * back**2 * h**3 / 12
    return moment**2 / (in_flanges + in_web)


def _channel(
    nu: Numbers, width: Numbers, height: Numbers, flange: Numbers, web: Numbers
) -> Geometry:
    area, about_z = _area_and_moment(width, height, flange, web)
    flanges, between = 2 * width * flange, (height - 2 * flange) * web
    apart = (width - web) / 2
    about_y = (flanges * width**2 + between * web**2) / 12 + flanges * between / area * apart**2
    b, h = width - web / 2, height - flange
    torsion = (2 * b * flange**3 + h * web**3) / 3
    # The centroid lies on the flanges' side of the web, and the shear centre behind it.
    offset = flanges * apart / area + warping.channel_shear_centre(b, h, flange, web)
    # Sheared along its web, a channel carries the shear flow of half a box.
    along_y = _box_shear(nu, 2 * b * flange / (h * web), 2 * b / h)
    along_z = _channel_shear_area(b, h, flange, web) / area
    return Geometry(
        area,
        about_y,
        about_z,
        torsion,
        along_y,
        along_z,
        warping.channel_constant(b, h, flange, web),
        offset,
    )


def _tee(nu: Numbers, width: Numbers, height: Numbers, flange: Numbers, web: Numbers) -> Geometry:
    """The flange lies at local +y, and the shear centre where the mid-lines meet."""
    clear, h = height - flange, height - flange / 2
    top, stem = width * flange, clear * web
    area = top + stem
    about_y = (top * width**2 + stem * web**2) / 12
    about_z = (top * flange**2 + stem * clear**2) / 12 + top * stem / area * (height / 2) ** 2
    # From the strain energy of the shear flow; `m` is the flange's area over the web's.
    m, n = top / (h * web), width / h
    energy = 12 + m * (96 + m * (276 + 192 * m)) + 30 * n * n * m * (1 + m)
    return Geometry(
        area,
        about_y,
        about_z,
        (width * flange**3 + h * web**3) / 3,
        10 * (1 + 4 * m) ** 2 / energy,
        _rectangle_shear(nu) * top / area,
        warping.tee_constant(width, h, flange, web),
        offset_y=-stem / area * height / 2,
    )


def _angle_shear_length(along: Numbers, across: Numbers) -> Numbers:
    """κA over the thickness, for shear `along` one leg, from the strain energy of the shear flow.

    The flow is a parabola in each leg. `heel` is its value where they meet, for a unit force.
    """
    heel = 1.5 * across / (along * (along + across))
    return 1 / (1.2 / along - heel / 5 + 2 * (along + across) * heel**2 / 15)


def _angle(nu: Numbers, width: Numbers, height: Numbers, thickness: Numbers) -> Geometry:
    """The legs point to local +y and +z from the shear centre, where their mid-lines meet."""
    clear = width - thickness
    upright, level = height * thickness, clear * thickness
    area = upright + level
    # From the centroid of the whole upright leg to that of the rest.
    dy, dz, reduced = (thickness - height) / 2, width / 2, upright * level / area
    b, h = width - thickness / 2, height - thickness / 2
    return Geometry(
        area,
        (upright * thickness**2 + level * clear**2) / 12 + reduced * dz**2,
        (upright * height**2 + level * thickness**2) / 12 + reduced * dy**2,
        (b + h) * thickness**3 / 3,
        _angle_shear_length(h, b) / (b + h),
        _angle_shear_length(b, h) / (b + h),
        warping.angle_constant(b, h, thickness),
        offset_z=level / area * dz,
        offset_y=-upright / area * dy,
        Iyz=reduced * dy * dz,
    )


# Each takes Poisson's ratio, then the dimensions in the order of `model.sections.SHAPE_KEYS`.
SHAPES: dict[str, Callable[..., Geometry]] = {
    "rectangle": _rectangle,
    "circle": _circle,
    "tube": _tube,
    "box": _box,
    "i": _i,
    "channel": _channel,
    "tee": _tee,
    "angle": _angle,
}
