"""The free vibration across an undamped row of panels, at any real wavenumber along it."""

from itertools import product

import numpy as np

from spectral.analyses.waves.cross_section import CUT, CrossSection
from spectral.arrays import Complexes, Floats, Integers, Numbers
from spectral.assembly.loading import Loading
from spectral.assembly.output_operator import OutputOperator
from spectral.assembly.plate.panels import panel_table
from spectral.assembly.plate.readings import deflections_in
from spectral.assembly.plate.strip import mesh_strip
from spectral.assembly.response import Response
from spectral.assembly.system import System
from spectral.assembly.vibrations import Vibrations, along_members
from spectral.context import Context
from spectral.model import Case, Plate

# Wavenumbers that agree to this fraction are one, with a shape for each branch.
_SAME = 1e-9
# A test moment has an arm of this fraction of the width, so that it drives the usual modes about as
# strongly as a force does.
_ARM = 0.02


class StripSection(CrossSection):
    """A `CrossSection` of `panels`, which have these `widths` and `starts` (panel,) in m."""

    def __init__(self, case: Case, plate: Plate, context: Context) -> None:
        super().__init__(case, plate, context)
        self.widths = np.array(plate.widths)
        self.starts = np.cumsum(self.widths) - self.widths
        self.panels = panel_table(case, plate)
        # The cut goes in the panel that holds most wavelengths.
        widest = np.argmax(self.widths**4 * self.panels.mass / self.panels.bending[:, 1, 1])
        self._cut = cut = float(self.starts[widest] + CUT * self.widths[widest])
        self.system = System(mesh_strip(case, plate, [cut], damped=False))
        self._response = self._receptances([*self.starts, cut, plate.width])

    def damped_system(self) -> System:
        return System(mesh_strip(self.case, self.plate, [self._cut]))

    def _receptances(self, nodes: list[float]) -> Response:
        """The driving-point receptances of every field at each of the `nodes` (m)."""
        mesh = self.system.mesh
        fields = sorted({field for part in mesh.parts for field in part.fields})
        loading = Loading(mesh, len(fields) * len(nodes))
        readings = OutputOperator(loading)
        for case, (y, field) in enumerate(product(nodes, fields)):
            weights = np.eye(12)[field] * (1 if field < 3 else _ARM * self.plate.width)
            loading.add_point(case, 0, y, weights[:6])
            readings.add_state(0, y, weights)
        return Response(self.system, readings)

    def shapes(self, omega: Floats, k: Floats, y: Floats) -> Floats:
        """Real deflections (mode, y) with a peak of 1, at the places `y` (m), for points on
        branches that are sorted by `omega` (rad/s) or by `k` (rad/m)."""
        place: Integers = np.cumsum(abs(np.diff(k, prepend=k[:1])) > _SAME * k, dtype=np.int64)
        shapes = self.deflections(self.system, self._vibrations(omega, k, place, _SAME), y)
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
