"""Mindlin strips, by a short cut past the engine. `mirror_halves` has the formulas."""

from functools import cached_property

import numpy as np

from spectral.arrays import Booleans, Complexes, Floats
from spectral.elements.contract import CLAMPED_ITEMS, Points, Slots
from spectral.elements.damping import Law
from spectral.elements.exact.closed_form import Record, records
from spectral.elements.exact.elements import ExactElements
from spectral.elements.exact.mirror_halves import LEAST_PIVOT, evaluate_halves
from spectral.lanes.layout import LANES, aligned, unpack

# The width (m) that stands for an endless one, if all waves are gone by then.
_ENDLESS = 1e12
# The rows of H: the fields of `theories.mindlin`, and then the curvature across the strip.
_UY, _RZ, _RX, _CURVATURE = 0, 1, 2, 4


class ThickStrips(ExactElements):
    """Exact elements of either form of Mindlin's theory."""

    relative_cost = 2

    @cached_property
    def _parameters(self) -> Record:
        kinds = self.kinds
        across, bend, twist = kinds.compliance.diagonal(axis1=1, axis2=2).T
        nu = kinds.term(Law.ELASTIC_K1)[:, _CURVATURE, _RX] * bend
        return records(
            self.kind_length,
            follows=np.full(len(bend), Law.ELASTIC_K4 in kinds.terms),
            shear_across=across,
            bend=bend,
            twist=twist,
            nu=nu,
            along=kinds.term(Law.ELASTIC_K2)[:, _RX, _RX] - nu * nu / bend,
            shear_along=kinds.term(Law.ELASTIC)[:, _RX, _RX],
            mass=kinds.term(Law.INERTIA)[:, _UY, _UY],
            rotary_inertia=kinds.term(Law.INERTIA)[:, _RZ, _RZ],
        )

    def _short_cut(self, points: Points, slots: Slots) -> Booleans:
        """Write the values, and return the points (point,) at which they are not to be trusted."""
        pivots, damping = aligned(points.blocks, LANES), np.ascontiguousarray(self.kinds.damping)
        scratch, each = aligned(1, 2, LANES), self._values_each
        evaluate_halves(self._parameters, damping, points.packed, each, slots, pivots, scratch)
        return ~(pivots.ravel() > LEAST_PIVOT)

    def _slots(self, points: Points, clamped: bool = False) -> Slots:
        items = (self.value_count, CLAMPED_ITEMS * len(self.kind_length) * clamped)
        values, determinants = (aligned(points.blocks, count, 2, LANES) for count in items)
        return Slots(values, 0, determinants, 0)

    def evaluate(self, points: Points, slots: Slots) -> None:
        clamped = slots.clamped.shape[1] > 0
        by_engine = (points.s.real == 0) & (points.k.imag == 0) & clamped
        if by_engine.all():
            super().evaluate(points, slots)
        elif len(at := np.flatnonzero(by_engine | self._short_cut(points, slots))):
            some = Points(points.s[at], points.k[at])
            super().evaluate(some, found := self._slots(some, clamped))
            (block, lane), (row, column) = np.divmod(at, LANES), np.divmod(range(len(at)), LANES)
            for whole, first, part in (
                (slots.values, slots.first_value, found.values),
                (slots.clamped, CLAMPED_ITEMS * slots.first_clamped, found.clamped),
            ):
                whole[block, first : first + part.shape[1], :, lane] = part[row, :, :, column]

    @cached_property
    def _endless(self) -> "ThickStrips":
        return ThickStrips(self.channel, np.full(self.count, _ENDLESS), loaded=False)

    def semi_infinite_stiffness(self, s: Complexes, k: Complexes, side: Floats) -> Complexes:
        wide, points = self._endless, Points(s, k)
        doubtful = wide._short_cut(points, slots := wide._slots(points))[: len(s)]
        values = unpack(slots.values)[:, : len(s)].T.reshape(len(s), len(wide.kind_length), -1)
        whole = values[:, wide.clamped_row][:, :, wide.matrix_table - 1]
        matrix = np.where(side[:, None, None] > 0, whole[..., :3, :3], whole[..., 3:, 3:])
        if (doubtful := doubtful | whole[..., 3:, :3].any(axis=(1, 2, 3))).any():
            matrix[doubtful] = super().semi_infinite_stiffness(s[doubtful], k[doubtful], side)
        return matrix
