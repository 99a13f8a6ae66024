"""The field of a plate that carries things, or that the ground shakes."""

import numpy as np

from spectral.analyses.attachments.attached_sum import AttachedSum
from spectral.analyses.fields.field_places import Reader
from spectral.analyses.fields.plate_field import PlateField
from spectral.arrays import Complexes, Floats, Integers
from spectral.context import Context
from spectral.model import Case, WaveField
from spectral.model.analyses import field_probe


class AttachedField(PlateField):
    """The `Places` of the plate, under `groups` of load numbers. Its frame is not among them."""

    def __init__(
        self, case: Case, analysis: WaveField, groups: list[list[int]], context: Context
    ) -> None:
        super().__init__(case, analysis, groups, context)
        self._analysis = analysis
        whole = self._sum(np.zeros(1, dtype=np.int64), analysis.tolerance)
        self.hysteretic = whole.hysteretic
        self.conservative &= not whole.damped

    def _sum(self, numbers: Integers, accuracy: float) -> AttachedSum:
        along, across = np.divmod(numbers, len(self._y))
        points = zip(self._x[along].tolist(), self._y[across].tolist(), strict=True)
        probes = [field_probe(self._analysis, point=point) for point in points]
        return AttachedSum(self._case, self._groups, probes, accuracy, self._context, together=True)

    def reader(self, numbers: Integers, accuracy: float) -> Reader:
        total = self._sum(numbers, accuracy)

        def solve(s: Complexes) -> tuple[Complexes, Floats]:
            values, sampling, rounding = total(s, self._context)
            return values, (sampling + rounding).max(axis=(0, 1))

        return Reader(solve, total.work)
