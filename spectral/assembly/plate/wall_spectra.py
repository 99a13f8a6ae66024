"""Wavenumber spectra: the response of a cross-section of walls on lines along x."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from spectral.arrays import Complexes, Floats
from spectral.assembly.loading import Loading
from spectral.assembly.mechanisms import rigid_motions
from spectral.assembly.mesh import Mesh
from spectral.assembly.plate.panels import panel_table
from spectral.assembly.plate.readings import StateTerm, bending_terms, strain_terms
from spectral.assembly.plate.state_spectra import Reading, StateSpectra
from spectral.assembly.plate.strip import mesh_walls
from spectral.assembly.plate.uniform import odd_dofs, uniform_mesh
from spectral.elements.theories.kirchhoff import KIRCHHOFF
from spectral.elements.theories.membrane import MEMBRANE
from spectral.model import Case
from spectral.model.values import DOFS
from spectral.model.wall_geometry import WallGeometry
from spectral.sections.laminate import Laminate
from spectral.work import PER_MEMBRANE

#: The `wall` of a profile that is the inertia of the whole cross-section.
ALL_MASS = -1
# This k_x × the section's size stands in for k_x = 0, with a relative error of about its square.
_NEARLY_UNIFORM = 1e-7


class WallProfile(NamedTuple):
    """A unit load spread evenly `across` a `wall`, between two places (m) that may be the same, or
    a unit acceleration of `ALL_MASS`. Its `direction` weighs ux, uy, uz and rx, and is either
    along x or at right angles to it."""

    wall: int
    across: tuple[float, float]
    direction: tuple[float, ...]

    @property
    def odd(self) -> bool:
        """Whether it drives the odd fields, which vary along x as a cosine."""
        return bool(self.direction[0])


class WallLine(NamedTuple):
    """What is read `at` m across a `wall`: the displacement in a `direction` like a profile's, or
    a `component` of the "force", the "moment", or the "stress" or "strain" on a `face`."""

    wall: int
    at: float
    direction: tuple[float, ...]
    quantity: str = "displacement"
    component: str | None = None
    face: str = "top"

    @property
    def odd(self) -> bool:
        """Whether it varies as the odd fields do."""
        return self.component == "xy" if self.component else bool(self.direction[0])


def local_direction(section: WallGeometry, wall: int, direction: Sequence[float]) -> Floats:
    """A direction in ux, uy, uz and rx, as weights (6,) on the fields of a wall."""
    return np.array([*section.axes[wall] @ direction[:3], 0.0, 0.0, direction[3]])


def _section_terms(line: WallLine, section: Laminate) -> tuple[StateTerm, ...]:
    """A line's reading as the sum of stretching and bending."""
    quantity, component = line.quantity, line.component or ""
    if quantity == "moment":
        return bending_terms(KIRCHHOFF, section, quantity, component)
    side = {"top": 1, "middle": 0, "bottom": -1}[line.face] * (quantity != "force")
    moduli = section.face if side else section.membrane / section.thickness
    matrix = {"force": section.membrane, "stress": moduli}.get(quantity, np.eye(3))
    terms = strain_terms(MEMBRANE, section.membrane, matrix, component, quantity != "strain")
    bending = bending_terms(KIRCHHOFF, section, quantity, component) if side else ()
    return terms + tuple(term._replace(weight=side * term.weight) for term in bending)


class WallSpectra:
    """As `StripSpectra`, for a `section` of walls."""

    def __init__(
        self,
        case: Case,
        section: WallGeometry,
        profiles: Sequence[WallProfile],
        lines: Sequence[WallLine],
        gap: float,
    ) -> None:
        self._section, self._profiles, self._lines = section, profiles, lines
        needed = [(each.wall, at) for each in profiles for at in each.across]
        self._mesh = mesh_walls(case, section.plate, needed, [line[:2] for line in lines], gap)
        laminates = panel_table(case, section.plate)
        self._readings = [self._reading(line, laminates[line.wall]) for line in lines]
        self._spectra = StateSpectra(self._loading(self._mesh), self._readings)
        self.system = self._spectra.system
        membranes = len(np.unique(self._mesh.parts[-1].group.clamped_row))  # the distinct ones
        #: Operations for one sample.
        self.work = self._spectra.work + PER_MEMBRANE * membranes
        # The odd fields are scaled by i, and so are the loads on them.
        self._phase = np.tile([1j if each.odd else 1 for each in profiles], len(lines))

    def _loading(self, mesh: Mesh) -> Loading:
        """One load case for each profile."""
        loading = Loading(mesh, len(self._profiles))
        for number, (wall, (start, stop), direction) in enumerate(self._profiles):
            if wall == ALL_MASS:
                loading.add_inertia(number, np.pad(direction, (0, 2)))
            elif start == stop:
                loading.add_point(
                    number, wall, start, local_direction(self._section, wall, direction)
                )
            else:
                each = np.zeros((len(mesh.lengths), len(DOFS)))
                each[wall] = local_direction(self._section, wall, direction) / (stop - start)
                loading.add_uniform(number, each, np.array([start, stop]))
        return loading

    def _reading(self, line: WallLine, laminate: Laminate) -> Reading:
        section, zero = self._section, []
        node = section.node_at(line.wall, line.at)
        free = np.ones(4, dtype=bool) if node is None else section.free[node]
        if node is not None and (section.ends == node).sum() == 1:
            # At an outer edge, nothing acts on a field in which no support has a share.
            held = sum(abs(local_direction(section, line.wall, row)) for row in np.diag(1.0 - free))
            zero = [(DOFS[field], True) for field in np.flatnonzero(held == 0)]
        if line.component:
            terms = _section_terms(line, laminate)
        else:
            weights = local_direction(section, line.wall, free * line.direction)
            phase = -1j if line.odd else 1.0
            terms = tuple(StateTerm(DOFS[i], phase * weights[i]) for i in np.flatnonzero(weights))
        return Reading(line.wall, line.at, terms, laminate.damping, zero)

    def __call__(self, s: Complexes, k: Complexes, accuracy: float) -> tuple[Complexes, Floats]:
        """Spectra (line × profile, point, node) at `s` (point,) and `k` (node,), on one thread,
        and their relative rounding (point, node), sought to `accuracy`. NaN where singular."""
        values, error = self._spectra(s, k, accuracy)
        if (at_rest := np.outer(s == 0, k == 0)).any() and self._only_slides:
            values[:, at_rest], error[at_rest] = self._static_limit(accuracy)
        return values * self._phase[:, None, None], error

    @cached_property
    def _only_slides(self) -> bool:
        """Whether the section is free to move along x, and in no other way."""
        motions = self.system.basis @ rigid_motions(self.system)
        return bool(motions.size) and np.allclose(
            motions[~odd_dofs(self._mesh)] / abs(motions).max(axis=0), 0
        )

    def _static_limit(self, accuracy: float) -> tuple[Complexes, float]:
        """The spectra (line × profile, 1) at rest as k_x tends to 0, in a section that only slides.

        They are finite unless they load or read that motion.
        """
        k = np.array([_NEARLY_UNIFORM / self._section.extent + 0j])
        values, error = self._spectra(0 * k, k, accuracy)
        limit = values.reshape(len(self._lines), -1)
        for row, line in zip(limit, self._lines, strict=True):
            if line.odd:
                row[:] = 0 if line.component else np.nan
        limit[:, [each.odd for each in self._profiles]] = np.nan
        return limit.reshape(-1, 1), float(error[0, 0])

    @cached_property
    def _uniform(self) -> StateSpectra:
        return StateSpectra(self._loading(uniform_mesh(self._mesh)), self._readings)

    def uniform(self, s: Complexes, accuracy: float) -> tuple[Complexes, Floats]:
        """The spectra (line, profile, point) of a finite plate's motion with no half-wave along x,
        and their relative rounding (point,)."""
        values, error = self._uniform(s, np.zeros(1, dtype=complex), accuracy)
        values = values[..., 0] * self._phase[:, None]
        return values.reshape(len(self._lines), -1, len(s)), error[:, 0]
