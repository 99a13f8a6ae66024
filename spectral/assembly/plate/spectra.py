"""Wavenumber spectra: a strip's response on lines of constant y, at each s and k_x."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from spectral.arrays import Complexes, Floats
from spectral.assembly.loading import Loading
from spectral.assembly.mesh import SAME_PLACE, Mesh
from spectral.assembly.plate.panels import panel_table, plate_theories, short_wavenumber
from spectral.assembly.plate.readings import DEFLECTION, StateTerm, bending_terms
from spectral.assembly.plate.state_spectra import Reading, StateSpectra
from spectral.assembly.plate.strip import HELD, mesh_strip
from spectral.elements.theories.plates import PlateTheory
from spectral.model import Case, Plate
from spectral.model.values import DOFS

_ALONG_W = np.eye(len(DOFS))[DOFS.index("uy")]

#: A unit force spread evenly between two places y (m), which may be the same.
Profile = tuple[float, float]


class ProbeLine(NamedTuple):
    """The "displacement" at `y` (m), or a `component` of the "moment", "stress" or "strain"."""

    y: float
    quantity: str = "displacement"
    component: str | None = None


def _loading(mesh: Mesh, profiles: Sequence[Profile]) -> Loading:
    """One load case for each profile."""
    loading = Loading(mesh, len(profiles))
    for number, (start, stop) in enumerate(profiles):
        if start == stop:
            loading.add_point(number, 0, start, _ALONG_W)
        else:
            loading.add_uniform(number, _ALONG_W[None] / (stop - start), np.array([start, stop]))
    return loading


class StripSpectra:
    """The response on `lines` of a row of panels to each of the load `profiles`, as a function of s
    and k_x. A line on the seam between two panels reads the one at lower y.

    `gap` is the shortest piece that a line may cut off, as in `cut_places`.
    """

    def __init__(
        self,
        case: Case,
        plate: Plate,
        profiles: Sequence[Profile],
        lines: Sequence[ProbeLine],
        gap: float,
    ) -> None:
        self._case, self._plate, self._panels = case, plate, panel_table(case, plate)
        self._profiles, self._lines, self._gap = profiles, lines, gap
        self._short_wavenumber = short_wavenumber(plate, self._panels)
        self._long_waves = self._spectra(short_waves=False)
        self.system = self._long_waves.system
        #: Operations for one sample.
        self.work = self._long_waves.work

    @cached_property
    def _short_waves(self) -> StateSpectra:
        return self._spectra(short_waves=True)

    def _spectra(self, short_waves: bool) -> StateSpectra:
        cuts = [y for profile in self._profiles for y in profile]
        wanted = [line.y for line in self._lines]
        mesh = mesh_strip(self._case, self._plate, cuts, wanted, self._gap, short_waves=short_waves)
        bending = plate_theories(self._plate, short_waves)[0]
        readings = [self._reading(line, bending) for line in self._lines]
        return StateSpectra(_loading(mesh, self._profiles), readings)

    def _reading(self, line: ProbeLine, bending: PlateTheory) -> Reading:
        plate = self._plate
        seams = np.cumsum(plate.widths)[:-1]
        section = self._panels[int(np.searchsorted(seams + SAME_PLACE * plate.width, line.y))]
        terms: tuple[StateTerm, ...] = DEFLECTION
        if line.component:
            terms = bending_terms(bending, section, line.quantity, line.component)
        # At an edge, either a field is held, or nothing acts on it.
        edge = plate.edge_at(line.y) or "anechoic"
        zero = [(dof, dof not in HELD[edge]) for dof in DOFS] if edge in HELD else []
        return Reading(0, line.y, terms, section.damping, zero)

    def __call__(self, s: Complexes, k: Complexes, accuracy: float) -> tuple[Complexes, Floats]:
        """Spectra (line × profile, point, node) at `s` (point,) and `k` (node,), on one thread,
        and their relative rounding (point, node), sought to `accuracy`. NaN where singular."""
        short = abs(k) > self._short_wavenumber
        if not short.any():
            return self._long_waves(s, k, accuracy)
        values = np.empty((len(self._lines) * len(self._profiles), len(s), len(k)), dtype=complex)
        error = np.empty(values.shape[1:])
        for spectra, nodes in ((self._long_waves, ~short), (self._short_waves, short)):
            if nodes.any():
                values[:, :, nodes], error[:, nodes] = spectra(s, k[nodes], accuracy)
        return values, error
