"""The size and cost of the p-version mesh that tapers need, found before any mesh is made."""

from collections.abc import Callable

import numpy as np

from spectral.arrays import Integers
from spectral.assembly.frame.member_properties import MemberProperties
from spectral.model import Case
from spectral.sections.taper import MOST_ELEMENTS
from spectral.work import PER_TAPER_MOTION

_MODES_PER_ELEMENT = 8
# The reaches (rad/s) between which a search is made, and its steps.
_LOWEST, _HIGHEST, _BISECTIONS = 1e-6, 1e14, 12


class Tapers:
    """The tapered members of a frame that have no `elements`. A *reach* is the largest |s| (rad/s)
    that their mesh resolves.
    """

    def __init__(self, case: Case) -> None:
        self._properties = MemberProperties(case, damped=True)
        self._members = self._properties.refined
        self._lengths = self._properties.lines.lengths[self._members]

    def elements(self, reach: float) -> Integers:
        """How many refined elements each needs."""
        whole = np.outer(self._lengths, [0.0, 1.0])
        pairs = zip(self._members.tolist(), whole, strict=True)
        return np.array([len(self._properties.refine(m, cuts, reach)) - 1 for m, cuts in pairs])

    def resolvable(self, reach: float) -> float:
        """`reach`, or as much of it as the limit on elements allows."""
        if self.elements(reach).max() < MOST_ELEMENTS:
            return reach
        return _highest(lambda trial: self.elements(trial).max() < MOST_ELEMENTS)

    def holding(self, modes: int) -> float:
        """A reach at which to start looking for this number of `modes`."""
        most = self.elements(0.0).sum() + modes // _MODES_PER_ELEMENT
        return self.resolvable(_highest(lambda trial: self.elements(trial).sum() <= most))

    def work(self, reach: float) -> float:
        """Operations to solve their elements at one point."""
        motions = [
            sum(
                len(kind.fields)
                for kind in self._properties.kinds_of(member)
                if kind.form != "transverse_mass"
            )
            for member in self._members.tolist()
        ]
        return float(self.elements(reach) @ motions) * PER_TAPER_MOTION

    def affordable(self, work: float, period: float) -> float:
        """The reach at which solving all the harmonics of a `period` (s) takes `work`
        operations."""
        most = 2 * np.pi * work / period
        return self.resolvable(_highest(lambda trial: trial * self.work(trial) < most))


def _highest(allowed: Callable[[float], bool]) -> float:
    low, high = _LOWEST, _HIGHEST
    for _ in range(_BISECTIONS):
        middle = (low * high) ** 0.5
        low, high = (middle, high) if allowed(middle) else (low, middle)
    return low
