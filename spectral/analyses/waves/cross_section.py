"""The free vibration of a plate's undamped cross-section, at any real wavenumber k_x along it.

Its nth natural frequency, as a function of k_x, is the nth branch of the dispersion diagram.
"""

from abc import ABC, abstractmethod
from copy import copy
from typing import NamedTuple

import numpy as np

from spectral.analyses.eigen.eigenproblem import (
    TOLERANCE,
    TRUSTED_CONDITION,
    Eigenproblem,
    Eigenvalues,
)
from spectral.analyses.eigen.resonances import free_vibrations, refine_eigenvalues
from spectral.arrays import Complexes, Floats, Integers
from spectral.assembly.count import CountAndLogdet, count_and_logdet
from spectral.assembly.plate.panels import WavenumberBound
from spectral.assembly.response import Response
from spectral.assembly.system import System
from spectral.assembly.vibrations import Vibrations
from spectral.context import Context
from spectral.model import Case, Plate
from spectral.solvers.roots import Brackets, RootCount

#: A panel or a wall is cut at this fraction of its width. Then every mode moves a node, and the
#: elements' poles do not fall on the cut-ons, as they would for two free edges.
CUT = 0.41421356
# For each Newton pass: the complex step as a fraction of ω, and the rounding that the fast solver
# may leave there. The steps differ, so that passes agree only if neither they nor rounding matter.
_PASSES = ((1e-8, 0.05), (2e-8, 0.05), (1e-8, 0.05), *((4e-8, 0.0), (2e-8, 0.0)) * 4)
_CONVERGED = 1e-7
#: The relative width of a bracket beyond which rounding is taken to hide its root.
WIDEST_BRACKET = 1e-4


class BranchPoints(NamedTuple):
    """Points on branches: `omega` (rad/s), `k` (rad/m), the `slope` dω/d(k²) and the relative
    `error`. All are (point,)."""

    omega: Floats
    k: Floats
    slope: Floats
    error: Floats


class CrossSection(Eigenproblem, ABC):
    """The eigenproblem that a row of panels and a section of walls share.

    A subclass sets the undamped `system`, and `_response`: receptances whose trace has a pole at
    every mode. What an `Eigenproblem` calls a branch is here an index into a list of k_x.
    """

    _response: Response

    def __init__(self, case: Case, plate: Plate, context: Context) -> None:
        self.case, self.context, self.plate = case, context.quiet(), plate
        self.uniform = self.branched = False
        self._k: Floats = np.zeros(1)
        self.bound = WavenumberBound(case, plate)

    @abstractmethod
    def damped_system(self) -> System:
        """The system of the same mesh, with the materials' damping."""

    def wavenumber(self, branch: Integers) -> Complexes:
        return self._k[branch] + 0j

    def _vibrations(self, omega: Floats, k: Floats, place: Integers, error: float) -> Vibrations:
        """The modes at points `omega` (rad/s), `k` (rad/m) on branches, which are known to a
        relative `error`. Points with the same number in `place` share one wavenumber."""
        problem = copy(self)
        problem._k = k[np.unique(place, return_index=True)[1]]
        return free_vibrations(problem, Eigenvalues(1j * omega, np.full(len(k), error), place))

    def count(self, omega: Floats, k: Floats) -> CountAndLogdet:
        """The Wittrick–Williams count and log det D at each `omega` (rad/s) and `k` (rad/m)."""
        return count_and_logdet(self.system, 1j * omega, k + 0j, self.context)

    def _brackets(self, k: Floats, skipped: int = 0) -> Brackets:
        """A root finder for the natural frequencies at each `k` (rad/m), past the first
        `skipped`."""

        def count_roots(omega: Floats, place: Integers) -> RootCount:
            found = self.count(omega, k[place])
            trusted = found.condition < TRUSTED_CONDITION
            return RootCount(np.maximum(found.count, skipped), found.log_determinant.real, trusted)

        return Brackets(count_roots, np.full(len(k), skipped))

    def frequencies(self, k: Floats, top: float, skipped: int) -> Eigenvalues:
        """At each `k` (rad/m), the modes below `top` (rad/s), past the first `skipped`.

        They are bracketed by the Wittrick–Williams count, and are not refined further.
        """
        brackets = self._brackets(k, skipped)
        counts = brackets.read(np.full(len(k), top), np.arange(len(k))).below - skipped
        place = np.repeat(np.arange(len(k)), counts)
        index = skipped + np.arange(len(place)) - np.searchsorted(place, place)
        omega, error = brackets.roots(place, index, TOLERANCE, WIDEST_BRACKET)
        return Eigenvalues(1j * omega, error, place)

    def cut_ons(self, top: float, rigid: int) -> Eigenvalues:
        """The cut-on frequencies up to `top` (rad/s): the modes at k = 0 after the `rigid` ones.
        One that rounding keeps from being bracketed has an infinite error."""
        bracketed = self.frequencies(np.zeros(1), top, rigid)
        if not np.isfinite(bracketed.error).all():
            return bracketed
        s, error, place = refine_eigenvalues(self, bracketed)
        rough = error > TOLERANCE
        found = self.refine_on_branch(s.imag[rough], 0 * error[rough], at_fixed_k=True)
        s[rough], error[rough] = 1j * found.omega, found.error
        return Eigenvalues(s, error, place)

    @np.errstate(invalid="ignore")  # a point that rounding hides is NaN
    def refine_on_branch(
        self, omega: Floats, k: Floats, at_fixed_k: bool = False, slope: Floats | None = None
    ) -> BranchPoints:
        """Move points `omega` (rad/s), `k` (rad/m) onto their branches by Newton's method, which
        changes k², or else ω if `at_fixed_k`. `slope` is a guess at dω/d(k²).

        The receptance has a pole on a branch, so its inverse is zero all along one. The derivatives
        of that inverse, by complex-step differentiation, are the mode's power and energy. The steps
        in ω and k² are in the ratio of the slope, so that both see the same mixture of two branches
        that nearly coincide.
        """
        omega, square, error = omega.copy(), k * k, np.zeros(len(k))
        # The first guess is steep, as for bending or twist, which makes the step in k² short.
        factor = self.bound.undamped(omega) ** 2 / omega
        steep = (1 + 10 / (factor * omega * self.plate.width**2)) / factor
        slope = steep if slope is None else slope.copy()
        at = np.arange(len(k))
        for share, rounding in _PASSES:
            step = share * omega[at]
            s = np.concatenate([1j * omega[at] + step, 1j * omega[at]])
            beside = np.sqrt(np.concatenate([square[at], square[at] + 1j * step / slope[at]]))
            values, solver_error = self._response(s, beside, rounding, self.context)
            in_omega, in_k = np.split(1 / np.trace(values), 2)
            ratio = in_k.imag / in_omega.imag
            slope[at] *= ratio
            # How far the branch lies above the point, relative to ω, or 0 within the rounding.
            uncertainty = share * solver_error.reshape(2, -1).max(axis=0)
            above = share * in_omega.real / in_omega.imag
            above[~(abs(above) > np.maximum(uncertainty, TOLERANCE))] = 0
            if at_fixed_k:
                omega[at] *= 1 + above.clip(-0.1, 0.1)
            else:
                square[at] = np.maximum(square[at] - above * omega[at] / slope[at], square[at] / 2)
            error[at] = abs(ratio - 1) + abs(above) + uncertainty
            at = at[error[at] > _CONVERGED]
            if not len(at):
                break
        return BranchPoints(omega, np.sqrt(square), slope, error)
