"""The closed form of every theory with one field: u' = N/rigidity, N' = restraint·u.

That is the rod and the Saint-Venant shaft, with Love's inertia, an axial force or a foundation.
"""

import math
from functools import cached_property

import numpy as np

from spectral.arrays import Complexes, Floats, Integers
from spectral.elements.channel import Channel
from spectral.elements.contract import (
    CLAMPED_COUNT,
    CLAMPED_EXPONENT,
    CLAMPED_FACTOR,
    CLAMPED_ITEMS,
    ENDLESS_COUNT,
    Points,
    Slots,
)
from spectral.elements.damping import Law, lane_factors, lane_loss
from spectral.elements.exact.closed_form import Record, records, restraint, restraints
from spectral.elements.exact.elements import ExactElements
from spectral.elements.exact.semi_infinite import outgoing_root
from spectral.lanes.functions import decay, sqrt, taylor
from spectral.lanes.jit import kernel
from spectral.lanes.primitives import (
    floor,
    imag,
    join,
    load,
    magnitude,
    norm,
    polynomial,
    real,
    store,
    tally,
    where,
)

_COSH, _SINH = taylor(0, 2, 10), taylor(1, 2, 10)
_NEAR, _FAR, _LOAD = range(_VALUES := 3)


class Rods(ExactElements):
    """Exact elements with one field."""

    relative_cost = 1

    @staticmethod
    def suits(channel: Channel) -> bool:
        """Whether the closed form holds for a channel."""
        if channel.size != 1 or channel.slope.any() or channel.term(Law.VISCOUS)[..., 1, 1].any():
            return False
        return not any(matrix[..., 1, 0].any() for matrix in channel.terms.values())

    def _tables(self) -> tuple[Integers, Integers, int]:
        return 1 + np.array([[_NEAR, _FAR], [_FAR, _NEAR]]), np.full((2, 1), 1 + _LOAD), _VALUES

    @cached_property
    def _parameters(self) -> Record:
        kinds, inertia = self.kinds, self.kinds.term(Law.INERTIA)
        return records(
            self.kind_length,
            plain=np.full(
                len(inertia), kinds.terms.keys() <= {Law.INERTIA} and not inertia[:, 1].any()
            ),
            rigidity=1 / kinds.compliance[:, 0, 0],
            mass=inertia[:, 0, 0],
            lateral_inertia=inertia[:, 1, 1],
            tension=restraints(kinds, 1, "")["constant"],
            **restraints(kinds, 0, "bed_"),
        )

    def evaluate(self, points: Points, slots: Slots) -> None:
        _evaluate(self._parameters, np.ascontiguousarray(self.kinds.damping), points.packed, slots)

    def _rigidity_and_root(self, s: Complexes) -> tuple[Complexes, Complexes]:
        modulus, H = self.kinds.hessian(s)
        rigidity = modulus / self.kinds.compliance[:, 0, 0] + H[..., 1, 1]
        return rigidity, outgoing_root(H[..., 0, 0] / rigidity)

    def _roots(self, s: Complexes, k: Complexes) -> Complexes:
        return self._rigidity_and_root(s)[1][..., None]

    def semi_infinite_stiffness(self, s: Complexes, k: Complexes, side: Floats) -> Complexes:
        rigidity, root = self._rigidity_and_root(s[:, None])
        return (rigidity * root)[:, self.clamped_row, None, None]


@kernel
def _evaluate(parameters: Record, damping: Floats, points: Floats, slots: Slots) -> None:
    values, clamped = slots.values, slots.clamped
    for block in range(len(points)):
        s = load(points, 2 * block)
        for e in range(len(parameters)):
            own = parameters[e]
            length = own.length
            modulus, inertia = lane_factors(s, damping, e)
            rigidity, held = modulus * own.rigidity, inertia * own.mass
            if not own.plain:
                rigidity += inertia * own.lateral_inertia + own.tension
                bed = own.bed_elastic, own.bed_constant, own.bed_loss, own.bed_viscous
                held += restraint(modulus, lane_loss(s), s, bed[0], bed[1], bed[2], bed[3])
            square = held / rigidity

            # cosh and sinh/λ of half the length. For short waves, both are times exp(−λL/2).
            half = square * (0.25 * length * length)
            cosh, sinh = polynomial(half, _COSH), polynomial(half, _SINH) * (0.5 * length)
            across, phase = join(1.0, 0.0), join(0.0, 0.0)
            short = norm(half) > 1.0
            if tally(short):
                root = sqrt(square)
                phase = where(short, root * length, phase)
                across = decay(phase)
                cosh = where(short, 0.5 + 0.5 * across, cosh)
                sinh = where(short, (0.5 - 0.5 * across) / root, sinh)

            inverse = 1.0 / (sinh * cosh)
            scale = 0.5 * rigidity * inverse
            at = block * values.shape[1] + slots.first_value + _VALUES * e
            store(values, at + _NEAR, scale * (square * sinh * sinh + cosh * cosh))
            store(values, at + _FAR, -scale * across)
            store(values, at + _LOAD, sinh * sinh * inverse)
            if clamped.shape[1]:
                at = block * clamped.shape[1] + CLAMPED_ITEMS * (slots.first_clamped + e)
                softening = modulus * own.rigidity / rigidity
                count = floor(magnitude(imag(phase)) * (1 / math.pi))
                store(clamped, at + CLAMPED_FACTOR, sinh * cosh * softening * (2 / length))
                store(clamped, at + CLAMPED_EXPONENT, phase)
                store(
                    clamped, at + CLAMPED_COUNT, where(real(rigidity) < 0.0, ENDLESS_COUNT, count)
                )
