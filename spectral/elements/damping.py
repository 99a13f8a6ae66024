"""How a material's damping turns its moduli and its inertia into functions of s."""

import numpy as np

from spectral.arrays import Complexes, Floats
from spectral.lanes.jit import inlined
from spectral.lanes.numbers import Lanes
from spectral.lanes.primitives import join, magnitude, where


def factors(damping: Floats, s: Complexes) -> tuple[Complexes, Complexes]:
    """What multiplies the moduli, and what stands for s², for rows (..., 3) of η, α and β.

    The loss factor enters as 1 + iη at every s but 0. That is its value on the positive
    frequency axis, continued analytically.
    """
    loss, alpha, beta = np.moveaxis(damping, -1, 0)
    return (1 + 1j * loss * (s != 0)) * (1 + beta * s), s * (s + alpha)


@inlined
def lane_factors(s: Lanes, loss: float, alpha: float, beta: float) -> tuple[Lanes, Lanes]:
    """`factors`, inside a kernel."""
    return join(1.0, where(magnitude(s) > 0.0, loss, 0.0)) * (1.0 + beta * s), s * (s + alpha)
