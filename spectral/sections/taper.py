"""A tapered member's properties at many places at once, and where to cut it into elements."""

from itertools import pairwise

import numpy as np

from spectral.arrays import Floats
from spectral.gauss_points import gauss_rule, legendre_series, legendre_values
from spectral.model import Case, Member
from spectral.model.sections import SHAPE_KEYS
from spectral.sections.members import property_table

# Properties are interpolated to rounding on panels in which no dimension changes by more than this.
_PANEL_RATIO, _PANEL_POINTS = 1.5, 14
# Along one p-version element, the largest ratio of a dimension and the largest phase (rad) of a
# wave.
_ELEMENT_RATIO, _ELEMENT_PHASE = 1.7, 7.0
# The `steps` in one panel.
_STEPS = 16
#: The most refined elements in one member: about 2,000 wavelengths.
MOST_ELEMENTS = 2000


def tapers(case: Case, member: Member) -> bool:
    """Whether a member's section changes along it."""
    names = member.section
    return not isinstance(names, str) and case.sections[names[0]] != case.sections[names[1]]


def needs_refinement(case: Case) -> bool:
    """Whether any member tapers, and leaves its mesh to the product."""
    return any(not member.elements and tapers(case, member) for member in case.members)


class Taper:
    """The sections along a member. Places are shares of its length."""

    def __init__(self, case: Case, member: Member) -> None:
        ends = [case.sections[name] for name in member.section]
        keys = SHAPE_KEYS[ends[0].shape or ""]
        self._sizes = np.array([[getattr(section, key) for key in keys] for section in ends])
        self._seams = self._graded()
        points = gauss_rule(_PANEL_POINTS)[0]
        places = self._seams[:-1, None] + np.outer(np.diff(self._seams), points)
        self._table = property_table(case, [member] * places.size, places.ravel()).reshape(
            *places.shape, -1
        )
        first = self._table[0, 0]
        self._varies = np.isfinite(first) & (self._table != first).any(axis=(0, 1))

    def _graded(self) -> Floats:
        """Seams between which each dimension changes by no more than the panels' ratio."""
        seams = [0.0]
        slopes = self._sizes[1] - self._sizes[0]
        factor = np.where(slopes > 0, _PANEL_RATIO - 1, 1 - 1 / _PANEL_RATIO)
        while seams[-1] < 1:
            steepest = (abs(slopes) / (factor * (self._sizes[0] + seams[-1] * slopes))).max()
            seams.append(min(1.0, seams[-1] + 1 / np.clip(steepest, 1.0, 1e12)))
        return np.array(seams)

    def table(self, places: Floats) -> Floats:
        """The `property_table` (..., property) at `places` (...)."""
        flat = places.ravel()
        table = np.tile(self._table[0, 0], (len(flat), 1))
        panel = np.searchsorted(self._seams[1:-1], flat)
        for index in np.unique(panel):
            start, end = self._seams[index : index + 2]
            share = (flat[panel == index] - start) / (end - start)
            weights = legendre_values(share, _PANEL_POINTS) @ legendre_series(_PANEL_POINTS)
            at = np.ix_(panel == index, self._varies)
            table[at] = weights @ self._table[index][:, self._varies]
        return table.reshape(*places.shape, -1)

    def steps(self) -> Floats:
        """Places from 0 to 1, so close that the section changes little from one to the next."""
        panels = np.arange(len(self._seams))
        return np.interp(np.arange(_STEPS * panels[-1] + 1) / _STEPS, panels, self._seams)

    def refine(self, cuts: Floats, wavenumber: Floats) -> Floats:
        """`cuts` (m) with more between them, so that p-version elements resolve every wave.

        They include both ends. `wavenumber` (step,) is the largest in rad/m, between the `steps`.
        """
        grid, length = self.steps(), cuts[-1]
        sizes = self._sizes[0] + np.outer(grid, self._sizes[1] - self._sizes[0])
        growth = abs(np.diff(np.log(sizes), axis=0)).max(axis=1) / np.log(_ELEMENT_RATIO)
        phase = wavenumber * length * np.diff(grid) / _ELEMENT_PHASE
        phase *= MOST_ELEMENTS / max(phase.sum(), MOST_ELEMENTS)
        # How many elements are needed up to each place. It must rise, so as to be inverted.
        needed = np.append(0.0, np.cumsum(np.hypot(growth, phase) + 1e-3 * np.diff(grid)))
        refined = [cuts]
        for start, end in pairwise(np.interp(cuts, length * grid, needed)):
            steps = np.linspace(start, end, int(np.ceil(end - start)) + 1)[1:-1]
            refined.append(np.interp(steps, needed, length * grid))
        return np.sort(np.concatenate(refined))
