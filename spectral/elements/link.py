"""A truss bar's sideways motion: a rigid link that carries the bar's mass."""

import numpy as np

from spectral.arrays import Complexes, Floats, Integers
from spectral.elements.channel import Channel
from spectral.elements.contract import Shaped
from spectral.elements.damping import factors
from spectral.elements.matrices import MatrixElements


class Links(MatrixElements, Shaped):
    """Elements with one deflection at each end, a straight line between, and no stiffness."""

    components = 1

    def __init__(self, channel: Channel, length: Floats) -> None:
        self.length, self._mass = length, channel.inertia[:, 0, 0]
        mass = (self._mass * length)[:, None, None] * np.array([[2, 1], [1, 2]]) / 6
        super().__init__(M=mass, damping=channel.damping)

    def shape(self, element: Integers, x: Floats) -> Floats:
        share = x / self.length[element, None]
        return np.stack([1 - share, share], axis=2)[:, :, None]

    def spread(self, force: Floats, acceleration: Floats) -> tuple[Floats, Floats]:
        intensity = force - self._mass[:, None] * acceleration[:, :1]
        return intensity, np.tile(intensity * self.length[:, None] / 2, 2)

    def interior(
        self, s: Complexes, k: Complexes, element: Integers, x: Floats, ends: Complexes
    ) -> Complexes:
        start, end, force, _, intensity = ends.T[:, :, None]
        deflection = start + (end - start) * x / self.length[element, None]
        heavy = (factors(self.damping[element], s)[1] * self._mass[element])[:, None]
        shear = (heavy * (start + deflection) / 2 - intensity) * x - force
        return np.stack([deflection, shear], axis=2)
