"""A truss bar's sideways motion: a straight line between its ends, which carries its mass."""

import numpy as np

from spectral.arrays import Floats
from spectral.elements.damping import Law
from spectral.elements.finite.interpolated import Interpolated
from spectral.elements.finite.profile import Profile
from spectral.elements.linear_algebra import range_rows


class TrussTransverseMass(Interpolated):
    """Elements with one deflection at each end. Only a foundation or a tension stiffens them."""

    def __init__(self, profile: Profile) -> None:
        tilt = np.array([-1.0, 1.0]) / profile.length[:, None, None, None]
        super().__init__(profile, np.broadcast_to(tilt, (len(tilt), profile.points, 1, 2)))

    def deformations(self) -> Floats:
        if Law.FOUNDATION in self.other_terms:
            return range_rows(self.other_terms[Law.FOUNDATION])
        return np.zeros((self.count, 0, self.size))
