"""The response of a cross-section of walls at any places, on the plate's sums over k_x."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from spectral.analyses.transfers.plate_sum import PlateSum, Problem
from spectral.analyses.transfers.plate_transfer import PlateTransfer
from spectral.arrays import EPSILON, Complexes
from spectral.assembly.plate.wall_spectra import ALL_MASS, WallLine, WallProfile, WallSpectra
from spectral.context import Context
from spectral.model import Case, Load, Plate, Probe
from spectral.model.loads import amplitude_of, frame_acceleration
from spectral.model.wall_geometry import WallGeometry
from spectral.transforms.wavenumber.sums import Sum
from spectral.transforms.wavenumber.terms import Receivers, Sources


def wall_line(section: WallGeometry, probe: Probe) -> WallLine:
    """The line along x on which a probe lies, with what it reads there."""
    wall, _, (at, _), direction = section.footprint(probe)
    if probe.component is None:
        return WallLine(wall, at, direction)
    return WallLine(wall, at, direction, probe.quantity, probe.component, probe.face)


def _parts(section: WallGeometry, load: Load) -> Iterator[tuple[float, float, float, WallProfile]]:
    """A load as sources: from where to where along x (m), the whole size, and the profile."""
    if load.ground or load.gravity:
        length, acceleration = section.plate.length or 0.0, frame_acceleration(load)
        for axis in np.flatnonzero(acceleration) if acceleration.any() else [0]:
            profile = WallProfile(ALL_MASS, (0.0, 0.0), tuple(np.eye(4)[axis].tolist()))
            yield 0.0, length, length * acceleration[axis], profile
        return
    wall, along, across, direction = section.footprint(load)
    along_x, across_wall = (last - first for first, last in (along, across))
    size = amplitude_of(load) * (along_x or 1.0)
    size *= across_wall if load.wall is not None and load.at is None else 1.0
    yield *along, size, WallProfile(wall, across, direction)


class WallSum(PlateSum):
    """`PlateSum` for a cross-section of walls. Between diaphragms, a load along x also drives the
    motion that has no half-wave, which is added to the series."""

    @staticmethod
    def _receivers_of(plate: Plate, probes: Sequence[Probe]) -> tuple[Receivers, list[WallLine]]:
        section, lines = WallGeometry(plate), dict[WallLine, int]()
        own = [wall_line(section, probe) for probe in probes]
        line = np.array([lines.setdefault(each, len(lines)) for each in own])
        x = np.array([probe.x for probe in probes], dtype=float)
        return Receivers(x, line, np.array([each.odd for each in own])), list(lines)

    def _problem(
        self, case: Case, groups: list[list[int]], receivers: Receivers, lines: Sequence[Any]
    ) -> Problem:
        section, profiles = WallGeometry(self._plate), dict[WallProfile, int]()
        rows = [
            (start, stop, size, profiles.setdefault(profile, len(profiles)), group, profile.odd)
            for group, numbers in enumerate(groups)
            for number in numbers
            for start, stop, size, profile in _parts(section, case.loads[number])
        ]
        sources = Sources._make(map(np.array, zip(*rows, strict=True)))
        self._walls = WallSpectra(case, section, list(profiles), lines, self._gap)
        self._receivers = receivers
        #: The mean force along x (group, profile) on each metre of a finite plate.
        self._means = np.zeros((len(groups), len(profiles)))
        if self._plate.length and receivers.odd.any():
            along_x = sources.size * sources.odd / self._plate.length
            np.add.at(self._means, (sources.group, sources.profile), along_x)

        places = [[0.0, width] for width in section.widths]
        for wall, *across in [(p.wall, *p.across) for p in profiles] + [each[:2] for each in lines]:
            places[wall] += across
        spacings = np.concatenate([np.diff(np.sort(each)) for each in places])
        return Problem(sources, len(profiles), self._walls, spacings, tail_power=1)

    def _nearest_pole(self, wavenumber: float) -> float:
        stiffness, mass = self._panels.membrane[:, 0, 0], self._panels.mass
        # No wave that starts from 0 Hz is faster than the fastest wall's wave of stretch.
        stretch = self._wavenumber.lowest_frequency(wavenumber) * np.sqrt((mass / stiffness).min())
        usual = super()._nearest_pole(wavenumber)
        return float(stretch) if 0 < stretch < usual else usual

    def __call__(self, s: Complexes, context: Context, strict: bool = False) -> Sum:
        found = super().__call__(s, context, strict)
        if not (self._means.any() and len(s)):
            return found
        spectra, error = self._walls.uniform(s, self._tolerance / 1000)
        odd = np.flatnonzero(self._receivers.odd)
        for group, profile in np.argwhere(self._means):
            term = self._means[group, profile] * spectra[self._receivers.line[odd], profile]
            found.values[odd, group] += term
            found.rounding[odd, group] += abs(term) * (error + 2 * EPSILON)
        return found


class WallTransfer(PlateTransfer):
    """A `Transfer` for a cross-section of walls."""

    _unheld = "the walls are free to move, or a load acts along x and no support holds ux"
    _sum_type = WallSum
