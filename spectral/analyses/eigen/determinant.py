"""The determinant whose zeros are a model's eigenvalues.

It is that of the dynamic stiffness matrix times those of the clamped elements, which cancel its
poles.
"""

from functools import cached_property

import numpy as np

from spectral.analyses.eigen.eigenproblem import Eigenproblem
from spectral.arrays import EPSILON, Complexes, Floats, Integers
from spectral.assembly.mixed import NUDGE
from spectral.solvers.contour import wrapped

#: Values of s (rad/s) on the positive real axis, where no eigenvalue lies.
RADII = 0.83 * 10.0 ** np.arange(-13, 10)
# The two solvers are matched only where the fast one has less rounding than this.
_MATCHED = 1e-9
# The pivoting solver is run again at s × `NUDGE`. If the logs differ by more than
# `_MOST_ROUNDING` (empirical), they are taken to be all rounding.
_MOST_ROUNDING = 1e-3


class Determinant:
    """The pole-free log-determinant, from the pivoting solver where rounding demands it."""

    def __init__(self, problem: Eigenproblem) -> None:
        self._problem = problem
        found = problem.count_and_logdet(RADII + 0j, np.zeros(len(RADII), dtype=np.int64))
        self._on_radii = found.log_determinant
        #: The fast solver's rounding at each of the `RADII`.
        self.noise: Floats = np.nan_to_num(EPSILON * found.condition, nan=np.inf)

    def __call__(self, s: Complexes, branch: Integers, noise: float) -> Complexes:
        """The log-determinant at `s` (rad/s) on each `branch`, both (point,). It is NaN where its
        rounding cannot be kept to about `noise`.
        """
        found = self._problem.count_and_logdet(s, branch)
        logs = found.log_determinant
        rough = np.flatnonzero(~(EPSILON * found.condition < noise) | (self.noise.min() > _MATCHED))
        if len(rough):
            twice = np.concatenate([s[rough], s[rough] * NUDGE])
            here, near = np.split(self._pivoted_log(twice, np.tile(branch[rough], 2)), 2)
            steady = abs(wrapped(near - here)) < max(noise, _MOST_ROUNDING)
            logs[rough] = np.where(steady, here + self._offset, np.nan)
        return logs

    @cached_property
    def _offset(self) -> complex:
        """The constant by which the two solvers' logs differ. It is 0 if the fast solver is nowhere
        accurate enough to find it, and then that solver is not used.
        """
        sound = np.flatnonzero(self.noise <= max(1e3 * EPSILON, self.noise.min()))
        best = sound[np.argmin(abs(np.log(RADII[sound])))][None]
        offset = self._on_radii[best] - self._pivoted_log(RADII[best] + 0j, 0 * best)
        return complex(offset[0]) if self.noise.min() <= _MATCHED else 0j

    def _pivoted_log(self, s: Complexes, branch: Integers) -> Complexes:
        return self._problem.pivoted_logdet(s, self._problem.wavenumber(branch))
