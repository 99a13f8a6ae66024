"""Elementary functions on lanes, good to a few units in the last place."""

import math

from spectral.lanes.jit import inlined
from spectral.lanes.numbers import Lanes
from spectral.lanes.primitives import (
    exponent,
    floor,
    imag,
    join,
    magnitude,
    norm,
    polynomial,
    power_of_two,
    real,
    real_sqrt,
    where,
)


def taylor(first: int, stride: int, terms: int) -> tuple[float, ...]:
    """1/first!, 1/(first + stride)! and so on, with the highest power first."""
    return tuple(1 / math.factorial(first + stride * n) for n in reversed(range(terms)))


_EXP = taylor(0, 1, 14)
_COS, _SIN = taylor(0, 2, 9), taylor(1, 2, 9)
_EXPREL = taylor(1, 1, 15)
# ln 2 and π/2 in pieces short enough that their whole multiples are exact.
_LN2 = (6.93147180369123816490e-01, 1.90821492927058770002e-10)
_HALF_PI = (1.57079632673412561417e00, 6.07710050630396597660e-11, 2.02226624879595063154e-21)


@inlined
def decay(z: Lanes) -> Lanes:
    """exp(−z), for Re z ≥ 0."""
    x = where(real(z) > 709.0, -709.0, -real(z))  # which gives 2^−1023, stored as zero
    n = floor(x * (1 / math.log(2)) + 0.5)
    size = polynomial(x - n * _LN2[0] - n * _LN2[1], _EXP) * power_of_two(n)

    quarters = floor(imag(z) * (2 / math.pi) + 0.5)
    angle = imag(z) - quarters * _HALF_PI[0] - quarters * _HALF_PI[1] - quarters * _HALF_PI[2]
    square = -angle * angle
    cos, sin = polynomial(square, _COS), angle * polynomial(square, _SIN)
    halves = floor(quarters * 0.5)
    turned = where(quarters > 2.0 * halves, join(-sin, -cos), join(cos, -sin))
    return turned * where(halves > 2.0 * floor(halves * 0.5), -size, size)


@inlined
def mean_decay(z: Lanes) -> Lanes:
    """(1 − exp(−z))/z, for |z| ≤ 1/2."""
    return polynomial(-z, _EXPREL)


@inlined
def sqrt(z: Lanes) -> Lanes:
    """The root with Re ≥ 0."""
    large = real_sqrt(0.5 * (real_sqrt(norm(z)) + magnitude(real(z))))
    small = where(large > 0.0, 0.5 * imag(z) / large, 0.0)
    left = join(magnitude(small), where(imag(z) < 0.0, -large, large))
    return where(real(z) < 0.0, left, join(large, small))


@inlined
def rescaled(z: Lanes, twos: Lanes) -> tuple[Lanes, Lanes]:
    """The number z·2^twos again, with z near 1, so that a long product cannot overflow."""
    shift = exponent(magnitude(z))
    return z * power_of_two(-shift), twos + shift
