"""The vibration of an undamped cross-section of walls, at any real wavenumber along it."""

import numpy as np

from spectral.analyses.eigen.eigenproblem import TOLERANCE, TRUSTED_CONDITION
from spectral.analyses.waves.cross_section import CUT, WIDEST_BRACKET, CrossSection
from spectral.arrays import Complexes, Floats, Integers
from spectral.assembly.loading import Loading
from spectral.assembly.mechanisms import rigid_motions
from spectral.assembly.output_operator import OutputOperator
from spectral.assembly.plate.strip import mesh_walls
from spectral.assembly.response import Response
from spectral.assembly.system import System
from spectral.assembly.vibrations import Vibrations, along_members
from spectral.context import Context
from spectral.model import Case, Plate
from spectral.model.wall_geometry import WallGeometry
from spectral.solvers.roots import Roots

# The number of random nodal loads, which together almost surely drive every mode.
_RANDOM_LOADS = 4
# The arm (m) of the moments among them.
_ARM = 0.02
# Wavenumbers that agree to this share are one, with a shape for each branch.
_SAME = 1e-7


class WallSection(CrossSection):
    """A `CrossSection` of walls. `rigid` counts its rigid-body motions, each of which starts a
    branch at 0 Hz."""

    def __init__(self, case: Case, plate: Plate, context: Context) -> None:
        super().__init__(case, plate, context)
        self.geometry = WallGeometry(plate)
        # With a cut in every wall, every mode moves a node.
        self._cuts = list(enumerate((CUT * self.geometry.widths).tolist()))
        self.system = System(mesh := mesh_walls(case, plate, self._cuts, damped=False))
        loads = np.random.default_rng(0).standard_normal((_RANDOM_LOADS, len(mesh.free)))
        arms = np.where(mesh.name < "u", _ARM, 1)  # the rotations' names begin with "r"
        self._response = self._responses(loads / mesh.dof_scale * arms)
        motions = self.system.basis @ rigid_motions(self.system)
        self.rigid = motions.shape[1]
        if self.rigid:
            scaled = np.linalg.qr(motions / mesh.dof_scale[:, None])[0]
            self._rigid_response = self._responses(scaled.T / mesh.dof_scale)

    def _responses(self, loads: Floats) -> Response:
        """The receptances between nodal `loads` (load, dof)."""
        loading = Loading(self.system.mesh, len(loads))
        loading.nodal[:] = loads
        readings = OutputOperator(loading)
        for weights in loads:
            readings.add_sum(weights)
        return Response(self.system, readings)

    def damped_system(self) -> System:
        return System(mesh_walls(self.case, self.plate, self._cuts))

    def branches_under(self, omega: Floats, k: Floats, slow: float) -> Integers:
        """How many branches lie under each point `omega` (rad/s), `k` (rad/m).

        Long waves hardly strain the section, and rounding hides them from the Wittrick–Williams
        count. But up to a `slow` ω, well below the first cut-on, the count is that of the negative
        receptances of the rigid motions, whose digits the pivoting solver keeps.
        """
        found = self.count(omega, k)
        count, lost = found.count, ~(found.condition < TRUSTED_CONDITION) & (omega < slow)
        if self.rigid and lost.any():
            values = self._rigid_response(1j * omega[lost], k[lost] + 0j, 0.0, self.context).values
            receptance = np.nan_to_num(values.real.transpose(2, 0, 1))
            count[lost] = (np.linalg.eigvalsh(receptance) < 0).sum(axis=1)
        return count

    def on_branches(self, k: Floats, branch: Integers, top: float) -> Roots:
        """ω (rad/s) of each `branch` at its `k` (rad/m), but no more than `top`, and its relative
        error. It is NaN where rounding hides it."""
        wavenumbers, place = np.unique(k, return_inverse=True)
        every = np.arange(len(wavenumbers))
        brackets, omega = self._brackets(wavenumbers), np.full(len(k), top)
        under = branch < brackets.read(np.full(len(every), top), every).below[place]
        error = np.zeros(len(k))
        omega[under], error[under] = brackets.roots(
            place[under], branch[under], TOLERANCE, WIDEST_BRACKET
        )
        return Roots(np.where(error < WIDEST_BRACKET, omega, np.nan), error)

    def motions_at(self, omega: Floats, k: Floats, points: int) -> Complexes:
        """The shapes of `motions`, for points `omega` (rad/s), `k` (rad/m) on branches."""
        order = np.argsort(k, kind="stable")
        place = np.empty(len(k), dtype=np.int64)
        place[order] = np.cumsum(np.diff(k[order], prepend=k.min()) > _SAME * abs(k[order]))
        return self.motions(self.system, self._vibrations(omega, k, place, _SAME), points)

    def motions(self, system: System, vibrations: Vibrations, points: int) -> Complexes:
        """Complex amplitudes (vibration, wall, point, 3) along x, y and z, at evenly spaced
        `points` across each wall. The largest is 1 or, if it is along x, −i."""
        widths, count = self.geometry.widths, len(vibrations.s)
        wall, at = np.arange(len(widths)).repeat(points), np.linspace(0, widths, points).T.ravel()
        local = along_members(system.mesh, vibrations, wall, at)[..., :3]
        moved = (local.reshape(count, -1, points, 3) @ self.geometry.axes).reshape(count, -1)
        # Take the first of any equal peaks, so that rounding does not choose the sign.
        peak = np.argmax(abs(moved) > 0.999999 * abs(moved).max(axis=1, keepdims=True), axis=1)
        moved = moved / moved[np.arange(count), peak][:, None]
        return np.asarray(moved.reshape(count, -1, points, 3) * [-1j, 1, 1])
