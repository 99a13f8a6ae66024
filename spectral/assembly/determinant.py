"""The pole-free determinant of a system, with an estimate of its rounding."""

import numpy as np

from spectral.arrays import EPSILON, Complexes, Floats
from spectral.assembly.count import count_and_logdet
from spectral.assembly.mixed import NUDGE, pivoted_logdet
from spectral.assembly.system import System
from spectral.context import Context
from spectral.solvers.contour import wrapped


def log_determinant(
    system: System, s: Complexes, k: Complexes, context: Context, pivoting: bool
) -> tuple[Complexes, Floats]:
    """The pole-free log-determinant at `s` (rad/s) and `k` (rad/m), both (point,), and an estimate
    of its error.

    Its imaginary part is known up to multiples of 2π. With `pivoting` it is slower and more
    accurate, and differs by an added constant.
    """
    if not len(s):
        return s, np.zeros(0)
    if not pivoting:
        found = count_and_logdet(system, s, k, context)
        return found.log_determinant, EPSILON * found.condition
    at, wavenumber = (np.append(each, each * NUDGE) for each in (s, k))
    here, near = np.split(pivoted_logdet(system, at, wavenumber, context), 2)
    return here, abs(wrapped(near - here))
