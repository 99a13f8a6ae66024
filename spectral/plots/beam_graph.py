"""The conventions for drawing a straight beam's motions as a graph against distance."""

from typing import NamedTuple

import numpy as np

from spectral.arrays import Floats
from spectral.model.values import DOFS
from spectral.plots.style import AMBER, BLUE, GREEN, PINK, RED, SKY

DOF_COLOURS = (GREEN, BLUE, AMBER, RED, SKY, PINK)
# The slope of a bent beam adds nothing to its deflection, so it is drawn only above this share of
# the largest motion.
_DOMINANT = 0.9


class BeamGraph(NamedTuple):
    """Motions are drawn in the axes `basis` (3, 3), of which number `along` is the beam's own.

    They are the global axes if the beam lies along one of those, and else they are `local`.
    """

    basis: Floats
    along: int
    local: bool

    @classmethod
    def of(cls, local_axes: Floats) -> "BeamGraph":
        """The graph of a beam with these local axes (3, 3)."""
        if abs(local_axes[0]).max() > 1 - 1e-9:
            return cls(np.eye(3), int(abs(local_axes[0]).argmax()), local=False)
        return cls(local_axes, 0, local=True)

    @property
    def label(self) -> str:
        """The label of the horizontal axis."""
        return "distance (m)" if self.local else f"{'xyz'[self.along]} (m)"

    @property
    def motions(self) -> list[str]:
        """The legend's text for each of the six dofs."""
        return [
            "local " * self.local + dof + " × radius of gyration" * (dof in DOFS[3:])
            for dof in DOFS
        ]

    def distance(self, places: Floats) -> Floats:
        """The distance (...) in m along the beam of `places` (..., 3)."""
        return np.asarray(places @ self.basis[self.along])

    def thresholds(self, visible: float) -> list[float]:
        """For each dof, the share of the largest motion above which it is drawn: `visible` for the
        translations and the twist."""
        return [visible if dof < 3 or dof == 3 + self.along else _DOMINANT for dof in range(6)]
