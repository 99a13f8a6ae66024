"""The waves of a plate's cross-section that the path of its sum over k_x has to allow for."""

from functools import partial

import numpy as np

from spectral.arrays import Complexes, Floats
from spectral.assembly.determinant import log_determinant
from spectral.assembly.plate.strip import mesh_strip
from spectral.assembly.system import System
from spectral.context import Context
from spectral.model import Case
from spectral.transforms.wavenumber.poles import Poles, find_poles
from spectral.transforms.wavenumber.sector import Sector

# The sector's angle over the path's, so that a pole outside it slows the sum but little.
_MARGIN = 1.5
# The sector ends at this multiple of the largest travelling wavenumber, or of 1/(the least width or
# thickness) if that is more. Farther out the strip has no length scale left, and so no poles.
_BEYOND = 8.0


class PlatePoles:
    """Finds the poles in k_x of the plate of a `case` that lie near its paths of integration, which
    leave the real axis at this `angle` (rad)."""

    def __init__(self, case: Case, angle: float) -> None:
        assert case.plate is not None
        self._plate, self._angle = case.plate, _MARGIN * angle
        self._least = min(*case.plate.widths, *(part.total_thickness for part in case.plate.parts))
        # With no cuts for loads and probes, it has the same waves and less rounding.
        self._system = System(mesh_strip(case, case.plate))

    def __call__(self, s: Complexes, travelling: Floats, context: Context) -> Poles:
        """The poles at `s` (point,), where no wave travels beyond `travelling` (point,) rad/m."""
        # A series takes the terms up to there one by one, whatever poles lie among them.
        first = travelling * bool(self._plate.length)
        last = _BEYOND * np.maximum(travelling, 1 / self._least)
        determinant = partial(
            log_determinant, self._system, context=Context(threads=context.threads)
        )
        fast, careful = (partial(determinant, pivoting=each) for each in (False, True))
        return find_poles(
            fast, careful, s, Sector(first, travelling, last, self._angle, self._plate.width)
        )
