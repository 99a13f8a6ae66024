"""Vectors as plain tuples, which are several times as quick as arrays of three numbers."""

from collections.abc import Sequence
from math import hypot

from spectral.model.values import PARALLEL

Vector = tuple[float, float, float]
#: Unit vectors along x, y and z.
Axes = tuple[Vector, Vector, Vector]

ORIGIN: Vector = (0.0, 0.0, 0.0)
GLOBAL: Axes = ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0))
# A direction cosine below this is the rounding of a sine or a cross product.
_ROUNDING = 1e-14


def plus(a: Vector, b: Vector, times: float = 1.0) -> Vector:
    """The vector a + times·b."""
    return a[0] + times * b[0], a[1] + times * b[1], a[2] + times * b[2]


def scaled(a: Vector, times: float) -> Vector:
    """The vector times·a."""
    return times * a[0], times * a[1], times * a[2]


def dot(a: Vector, b: Vector) -> float:
    """The scalar product."""
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def cross(a: Vector, b: Vector) -> Vector:
    """The vector product."""
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


def unit(a: Vector) -> Vector:
    """The direction of a vector that is not zero, with components of mere rounding set to 0."""
    size = hypot(*a)
    x, y, z = a[0] / size, a[1] / size, a[2] / size
    return x * (abs(x) > _ROUNDING), y * (abs(y) > _ROUNDING), z * (abs(z) > _ROUNDING)


def along(axes: Axes, parts: Sequence[float]) -> Vector:
    """The vector that has these components in `axes`."""
    if axes is GLOBAL:
        return parts[0], parts[1], parts[2]
    return plus(plus(scaled(axes[0], parts[0]), axes[1], parts[1]), axes[2], parts[2])


def is_across(x: Vector, towards: Vector) -> bool:
    """Whether two vectors span a plane."""
    return hypot(*cross(x, towards)) > PARALLEL * hypot(*x) * hypot(*towards)


def axes_from(x: Vector, towards: Vector) -> Axes:
    """Right-handed axes with that x, and with y `towards` a vector that `is_across` it."""
    x, z = unit(x), unit(cross(x, towards))
    return x, unit(cross(z, x)), z
