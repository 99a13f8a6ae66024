"""The vibration across an undamped plate strip, at any real wavenumber along it."""

from copy import copy
from itertools import product
from typing import NamedTuple

import numpy as np

from spectral.analyses.eigen.eigenproblem import (
    TOLERANCE,
    TRUSTED_CONDITION,
    Eigenproblem,
    Eigenvalues,
)
from spectral.analyses.eigen.resonances import free_vibrations, refine_eigenvalues
from spectral.arrays import Complexes, Floats, Integers, Numbers
from spectral.assembly.count import CountAndLogdet, count_and_logdet
from spectral.assembly.loading import Loading
from spectral.assembly.output_operator import OutputOperator
from spectral.assembly.plate.panels import WavenumberBound, panel_table
from spectral.assembly.plate.readings import deflections_in
from spectral.assembly.plate.strip import mesh_strip
from spectral.assembly.response import Response
from spectral.assembly.system import System
from spectral.assembly.vibrations import Vibrations, along_members
from spectral.context import Context
from spectral.model import Case, Plate
from spectral.solvers.roots import Brackets, RootCount

# The panel that holds most waves is cut at this share of its width. Then every mode moves a node,
# and the elements' poles do not fall on the cut-ons, as they would for two free edges.
CUT = 0.41421356
# For each pass: the imaginary step as a share of ω, and the rounding that the fast solver may
# leave there. The steps differ, so that passes agree only if neither they nor rounding matter.
_PASSES = ((1e-8, 0.05), (2e-8, 0.05), (1e-8, 0.05), *((4e-8, 0.0), (2e-8, 0.0)) * 4)
_CONVERGED = 1e-7
_WIDEST_BRACKET = 1e-4
# Wavenumbers that agree to this share are one, with a shape for each branch.
_SAME = 1e-9


class BranchPoints(NamedTuple):
    """On branches: `omega` (rad/s), `k` (rad/m), the `slope` dω/d(k²) and the relative `error`."""

    omega: Floats
    k: Floats
    slope: Floats
    error: Floats


class CrossSection(Eigenproblem):
    """A strip's eigenproblem. What that calls a branch is here a place in a list of k_x."""

    def __init__(self, case: Case, plate: Plate, context: Context) -> None:
        self.case, self.context, self.plate = case, context.quiet(), plate
        self._k: Floats = np.zeros(1)
        self.widths = np.array([panel.width for panel in plate.panels])
        self.starts = np.cumsum(self.widths) - self.widths
        self.panels, self.bound = panel_table(case, plate), WavenumberBound(case, plate)
        widest = np.argmax(self.widths**4 * self.panels.mass / self.panels.bending[:, 1, 1])
        self._cut = cut = float(self.starts[widest] + CUT * self.widths[widest])
        self.system = System(mesh_strip(case, plate, [cut], damped=False))
        self._response = self._receptances([*self.starts, cut, plate.width])

    def damped_system(self) -> System:
        """The same mesh, with the materials' damping."""
        return System(mesh_strip(self.case, self.plate, [self._cut]))

    def _receptances(self, nodes: list[float]) -> Response:
        """The driving-point receptances of every field at each of the `nodes` (m)."""
        mesh = self.system.mesh
        fields = sorted({field for part in mesh.parts for field in part.fields})
        loading = Loading(mesh, len(fields) * len(nodes))
        readings = OutputOperator(loading)
        # A moment's arm makes it about as telling as a force for the usual modes.
        for case, (y, field) in enumerate(product(nodes, fields)):
            weights = np.eye(12)[field] * (1 if field < 3 else self.plate.width / 50)
            loading.add_point(case, 0, y, weights[:6])
            readings.add_state(0, y, weights)
        return Response(self.system, readings)

    def wavenumber(self, branch: Integers) -> Complexes:
        return self._k[branch] + 0j

    def _at(self, k: Floats) -> "CrossSection":
        twin = copy(self)
        twin._k = k
        return twin

    def count(self, omega: Floats, k: Floats) -> CountAndLogdet:
        """The Wittrick–Williams count and log det D at each `omega` (rad/s) and `k` (rad/m)."""
        return count_and_logdet(self.system, 1j * omega, k + 0j, self.context)

    def frequencies(self, k: Floats, top: float, skipped: int) -> Eigenvalues:
        """At each `k`, the modes below `top` (rad/s) but for the first few, which are `skipped`.

        They are bracketed by the Wittrick–Williams count, and are not refined further.
        """
        problem = self._at(k)

        def probe(omega: Floats, place: Integers) -> RootCount:
            found = problem.count_and_logdet(1j * omega, place)
            trusted = found.condition < TRUSTED_CONDITION
            return RootCount(np.maximum(found.count, skipped), found.log_determinant.real, trusted)

        brackets = Brackets(probe, np.full(len(k), skipped))
        counts = brackets.read(np.full(len(k), top), np.arange(len(k))).below - skipped
        place = np.repeat(np.arange(len(k)), counts)
        index = skipped + np.arange(len(place)) - np.searchsorted(place, place)
        omega, error = brackets.roots(place, index, TOLERANCE, _WIDEST_BRACKET)
        return Eigenvalues(1j * omega, error, place)

    def cut_ons(self, top: float, rigid: int) -> Eigenvalues:
        """The modes of k = 0 that follow the `rigid` ones, up to `top` (rad/s). One that no trusted
        count lies above has an infinite error."""
        bracketed = self.frequencies(np.zeros(1), top, rigid)
        if not np.isfinite(bracketed.error).all():
            return bracketed
        s, error, place = refine_eigenvalues(self, bracketed)
        rough = error > TOLERANCE
        found = self.refine_on_branch(s.imag[rough], 0 * error[rough], at_fixed_k=True)
        s[rough], error[rough] = 1j * found.omega, found.error
        return Eigenvalues(s, error, place)

    def refine_on_branch(
        self, omega: Floats, k: Floats, at_fixed_k: bool = False, slope: Floats | None = None
    ) -> BranchPoints:
        """Newton's method from points on or beside branches, in k² or else in ω.

        The strip's receptance has a pole on a branch, so its inverse is zero all along one. Its
        derivatives, by complex-step differentiation, are the mode's power and energy. Steps in the
        ratio of the slope see the same mixture of two branches that all but coincide.
        `slope` is a guess at dω/d(k²).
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
            values, doubt = self._response(s, beside, rounding, self.context)
            in_omega, in_k = np.split(1 / np.trace(values), 2)
            ratio = in_k.imag / in_omega.imag
            slope[at] *= ratio
            # How far the branch lies above the point, as a share of ω, where that is beyond doubt.
            uncertainty = share * doubt.reshape(2, -1).max(axis=0)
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

    def shapes(self, omega: Floats, k: Floats, y: Floats) -> Floats:
        """Deflections (mode, y) of any size, for modes in order of `omega` or of `k`."""
        place: Integers = np.cumsum(abs(np.diff(k, prepend=k[:1])) > _SAME * k, dtype=np.int64)
        problem = self._at(k[np.unique(place, return_index=True)[1]])
        vibrations = free_vibrations(problem, Eigenvalues(1j * omega, 0 * omega + _SAME, place))
        shapes = self.deflections(self.system, vibrations, y)
        largest = np.take_along_axis(shapes, abs(shapes).argmax(axis=1)[:, None], axis=1)
        return np.asarray((shapes / np.where(largest != 0, largest, 1)).real)

    @staticmethod
    def deflections(system: System, vibrations: Vibrations, y: Floats) -> Complexes:
        """The deflections (vibration, y) at the places `y` (m) across the strip."""
        motions = along_members(system.mesh, vibrations, np.zeros(len(y), np.int64), y)
        return np.asarray(deflections_in(motions, system.mesh.lever))


def unit_peak(shapes: Numbers) -> Numbers:
    """`shapes` (shape, place), each with a largest size of 1 unless it is zero."""
    peak = abs(shapes).max(axis=1, keepdims=True)
    return np.asarray(shapes / np.where(peak > 0, peak, 1))
