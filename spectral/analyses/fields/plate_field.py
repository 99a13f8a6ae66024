"""A plate's deflection, moment, strain or stress on a grid."""

import numpy as np

from spectral.analyses.fields.field_places import Reader
from spectral.analyses.transfers.plate_sum import PlateSum
from spectral.arrays import Complexes, Floats, Integers
from spectral.assembly.plate.spectra import ProbeLine
from spectral.assembly.plate.strip import mesh_strip
from spectral.context import Context
from spectral.model import Case, WaveField
from spectral.model.analyses import field_probe
from spectral.model.values import expand
from spectral.output import Output
from spectral.transforms.wavenumber.terms import Receivers


class PlateField:
    """The `Places` of a plate, under `groups` of load numbers."""

    dims: tuple[str, ...] = ("x", "y")
    # Each line of constant y has its own spectrum, which serves every x.
    order: tuple[int, ...] = (0, 1)

    def __init__(
        self, case: Case, analysis: WaveField, groups: list[list[int]], context: Context
    ) -> None:
        assert case.plate and analysis.x and analysis.y  # the case has been checked
        self._case, self._groups, self._context = case, groups, context.quiet()
        self._x, self._y, self._width = expand(analysis.x), expand(analysis.y), case.plate.width
        self.shape: tuple[int, ...] = (len(self._x), len(self._y))
        self.lever: Floats = np.ones(1)
        self._probe = field_probe(analysis)
        self.name: str = analysis.quantity if analysis.component else "deflection"
        self.units = self.peak_unit = self._probe.unit
        elements = [part.group for part in mesh_strip(case, case.plate).parts]
        self.hysteretic = any(each.hysteretic for each in elements)
        self.conservative = bool(case.plate.length) and not any(each.damped for each in elements)

    def reader(self, numbers: Integers, accuracy: float) -> Reader:
        along, across = np.divmod(numbers, len(self._y))
        y, line = np.unique(self._y[across].clip(0, self._width), return_inverse=True)
        receivers = Receivers(
            self._x[along], line, np.full(len(line), self._probe.component == "xy")
        )
        lines = [
            ProbeLine(place, self._probe.quantity, self._probe.component) for place in y.tolist()
        ]
        total = PlateSum(self._case, self._groups, receivers, lines, accuracy, together=True)

        def solve(s: Complexes) -> tuple[Complexes, Floats]:
            values, sampling, rounding = total(s, self._context)
            return values, (sampling + rounding).max(axis=(0, 1))

        return Reader(solve, total.work)

    def label(self, output: Output) -> None:
        output.add_axis("x", self._x, "m")
        output.add_axis("y", self._y, "m")
        if self._probe.component:
            output.attrs.update(quantity=self.name, component=self._probe.component)
