"""How stiffness and mass are spread along finite elements."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from spectral.arrays import Floats
from spectral.elements.channel import Channel
from spectral.elements.damping import Law
from spectral.elements.linear_algebra import nonzero_powers
from spectral.gauss_points import gauss_rule

# This many Gauss points integrate the sines of an arc, up to a whole circle, to rounding.
_CURVED_POINTS = 23


class Profile(NamedTuple):
    """One channel of several elements of these `length`s (element,), in SI.

    `along` (element, Gauss point) has the sections at `points` Gauss points, or at one that stands
    for all. `lumps` (element, 2, n, n) are the point masses at the ends, which `along` leaves out.
    `middle` (element,) has the whole section halfway along.
    """

    length: Floats
    along: Channel
    points: int
    lumps: Floats
    middle: Channel

    @classmethod
    def of(cls, along: Channel, length: Floats) -> "Profile":
        """From sections at an odd number of Gauss points. One makes the elements uniform."""
        points, powers = along.curvature.shape[1], nonzero_powers(along.slope)
        middle = along[:, points // 2]
        if points == 1:
            # The static shape functions have the degree 2·powers − 1.
            points = _CURVED_POINTS if powers is None else 2 * max(powers, 2)
        return cls(
            length, along, points, np.zeros((len(length), 2, along.size, along.size)), middle
        )

    def lumped(self, share: Floats, point_masses: Floats) -> "Profile":
        """The same elements, with a `share` (element,) of their mass moved to their ends.

        `point_masses` (element, Gauss point, n, n) is the mass per length that goes there. The
        inertia of a strain, as in Love's rod, belongs to no node and stays where it is.
        """
        places, weights = gauss_rule(point_masses.shape[1])
        levers = np.stack([1 - places, places]) * weights
        lumps = np.einsum("e,aq,eqij->eaij", share * self.length, levers, point_masses)
        rest, n = self.along.term(Law.INERTIA).copy(), self.along.size
        rest[..., :n, :n] *= (1 - share)[:, None, None, None]
        along = replace(self.along, terms=self.along.terms | {Law.INERTIA: rest})
        return self._replace(along=along, lumps=lumps)

    @property
    def weights(self) -> Floats:
        """The length (element, Gauss point) in m that each Gauss point stands for."""
        return np.outer(self.length, gauss_rule(self.points)[1])

    def static_forces(self) -> Floats:
        """The section forces (element, Gauss point, n, n) that balance unit forces at the end."""
        to_end = np.outer(self.length, 1 - gauss_rule(self.points)[0])
        return self.middle[:, None].transport(to_end).swapaxes(2, 3)
