"""Impedances to the ground, through which waves enter and leave the faces of a cell."""

import numpy as np

from spectral.arrays import Complexes, Floats, Numbers
from spectral.elements.contract import (
    ElementGroup,
    MixedForm,
    Points,
    Slots,
    Terms,
    join_terms,
    table_terms,
)
from spectral.lanes.layout import pack

#: The values of |s| in rad/s at which the ports' stiffnesses are given. They avoid round numbers,
#: at which a user's model may resonate.
RATES = 0.0113 * 10.0 ** np.arange(12)


class Ports(ElementGroup):
    """Elements of one dof, with the dynamic stiffness z(|s|)·s/|s|. `sizes` (rate, port) has z at
    `RATES`, and is interpolated on log–log axes.

    Each is a dashpot at any s but 0, where it is a spring. So a cell with ports has no pole in the
    right half-plane, nor on its edge unless a mode leaves the faces still.
    """

    size, components = 1, 0
    damped, hysteretic = False, False  # they are no part of the structure

    def __init__(self, sizes: Floats) -> None:
        self._logs = np.log(sizes)
        self.count = self.value_count = sizes.shape[1]

    def stiffness(self, s: Complexes) -> Complexes:
        """Force over displacement (point, port), at `s` (point,) in rad/s."""
        rate = np.log(np.maximum(abs(s), RATES[0]))
        below, share = np.divmod(np.interp(rate, np.log(RATES), np.arange(len(RATES))), 1)
        low, high = (self._logs[np.minimum(below.astype(int) + n, len(RATES) - 1)] for n in (0, 1))
        turn = np.angle(np.where(s == 0, 1, s))
        return np.asarray(np.exp(low + share[:, None] * (high - low) + 1j * turn[:, None]))

    def terms(self) -> Terms:
        return table_terms(np.arange(self.count)[:, None, None], np.ones((1, 1, 1)))

    def load_terms(self) -> Terms:
        return join_terms([])

    def evaluate(self, points: Points, slots: Slots) -> None:
        own = slice(slots.first_value, slots.first_value + self.count)
        pack(self.stiffness(points.s), slots.values[:, own])

    def mixed_form(self, s: Complexes, k: Complexes) -> MixedForm:
        matrix = self.stiffness(s)[:, :, None, None]
        return MixedForm(-matrix, np.ones_like(matrix), matrix[..., :0], abs(matrix[..., 0]))

    def equivalent_nodal_loads(self, force: Floats, acceleration: Floats) -> tuple[Floats, Floats]:
        return force, np.zeros_like(acceleration)

    def momenta(self, s: Complexes, k: Complexes, ends: Numbers) -> tuple[Numbers, Numbers]:
        return ends[:, :0, 0], ends[:, :0, 0]

    def deformations(self) -> Floats:
        return np.ones((self.count, 1, 1))

    def resistances(self) -> Floats:
        return np.ones((self.count, 1, 1))
