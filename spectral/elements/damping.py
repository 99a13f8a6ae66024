"""How each kind of energy depends on s, damping included.

A material's damping is a row of numbers: the loss factor η, Rayleigh's α (1/s) and β (s), and then
the weight w and the time τ (s) of each Prony term, if there are any. A weight of 0 pads a row.
"""

from enum import IntEnum

import numpy as np

from spectral.arrays import Complexes, Floats
from spectral.lanes.jit import inlined
from spectral.lanes.numbers import Lanes
from spectral.lanes.primitives import join, magnitude, where


class Law(IntEnum):
    """The function of s and k_x that multiplies an energy. η, α and β are the material's."""

    ELASTIC = 0  # (1 + iη)(1 + βs)(1 + Σ w·sτ/(1 + sτ)), the modulus factor
    INERTIA = 1  # s² + αs, the inertia factor
    PRELOAD = 2  # 1. It is the only energy that may be negative
    FOUNDATION = 3  # 1, for the stiffness of a foundation
    FOUNDATION_LOSS = 4  # i, or 0 at s = 0, for that stiffness times its loss factor
    VISCOUS = 5  # s
    ELASTIC_K2 = 6  # the modulus factor times k_x²
    ELASTIC_K4 = 7  # the modulus factor times k_x⁴
    ELASTIC_K1 = 8  # the modulus factor times k_x
    ELASTIC_K3 = 9  # the modulus factor times k_x³
    INERTIA_K1 = 10  # the inertia factor times k_x
    INERTIA_K2 = 11  # the inertia factor times k_x²


#: The laws that multiply each of these by k_x⁰, k_x¹, and so on.
WITH_WAVENUMBER = {
    Law.ELASTIC: (Law.ELASTIC, Law.ELASTIC_K1, Law.ELASTIC_K2, Law.ELASTIC_K3, Law.ELASTIC_K4),
    Law.INERTIA: (Law.INERTIA, Law.INERTIA_K1, Law.INERTIA_K2),
}
DISSIPATIVE = (Law.FOUNDATION_LOSS, Law.VISCOUS)
#: The columns of a row of damping.
LOSS_FACTOR, ALPHA, BETA, FIRST_PRONY = range(4)


def factors(damping: Floats, s: Complexes) -> tuple[Complexes, Complexes]:
    """The modulus factor and the inertia factor, for `damping` rows (..., column).

    The loss factor enters as 1 + iη at every s but 0. That is its value on the positive
    frequency axis, continued analytically.
    """
    loss, alpha, beta, *prony = np.moveaxis(damping, -1, 0)
    modulus = (1 + 1j * loss * (s != 0)) * (1 + beta * s)
    if prony:
        terms = zip(prony[::2], prony[1::2], strict=True)
        modulus *= 1 + sum(weight * (s * time) / (1 + s * time) for weight, time in terms)
    return modulus, s * (s + alpha)


def law_factors(damping: Floats, s: Complexes, k: Complexes | float = 0.0) -> list[Complexes]:
    """The function of each `Law`, at `s` (rad/s) and `k` (rad/m), broadcast against `damping`."""
    modulus, inertia = factors(damping, s)
    one = np.ones_like(modulus)
    return [
        modulus,
        inertia,
        one,
        one,
        one * 1j * (s != 0),
        one * s,
        modulus * k**2,
        modulus * k**4,
        modulus * k,
        modulus * k**3,
        inertia * k,
        inertia * k**2,
    ]


@inlined
def lane_loss(s: Lanes) -> Lanes:
    """What multiplies a loss factor, inside a kernel: i, or 0 at s = 0."""
    return join(0.0, where(magnitude(s) > 0.0, 1.0, 0.0))


@inlined
def lane_factors(s: Lanes, damping: Floats, row: int) -> tuple[Lanes, Lanes]:
    """`factors` for one `row` of `damping` (row, column), inside a kernel."""
    loss, alpha, beta = damping[row, LOSS_FACTOR], damping[row, ALPHA], damping[row, BETA]
    modulus = join(1.0, where(magnitude(s) > 0.0, loss, 0.0)) * (1.0 + beta * s)
    if damping.shape[1] > FIRST_PRONY and damping[row, FIRST_PRONY] != 0:
        series = join(1.0, 0.0)
        for column in range(FIRST_PRONY, damping.shape[1], 2):
            phase = s * damping[row, column + 1]
            series += damping[row, column] * phase / (1.0 + phase)
        modulus *= series
    return modulus, s * (s + alpha)
