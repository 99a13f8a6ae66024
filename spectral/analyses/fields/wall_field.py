"""The displacement, or a force, moment, strain or stress, all over the walls of a cross-section."""

import numpy as np

from spectral.analyses.eigen.wall_shapes import add_wall_axes
from spectral.analyses.fields.field_places import Reader
from spectral.analyses.transfers.wall_sum import WallSum, wall_line
from spectral.arrays import Complexes, Floats, Integers
from spectral.assembly.plate.strip import mesh_walls
from spectral.context import Context
from spectral.model import Case, WaveField
from spectral.model.analyses import field_probe
from spectral.model.values import DOFS, expand
from spectral.model.wall_geometry import WallGeometry
from spectral.output import Output
from spectral.transforms.wavenumber.terms import Receivers


class WallField:
    """The `Places` of a cross-section of walls, under `groups` of load numbers."""

    def __init__(
        self, case: Case, analysis: WaveField, groups: list[list[int]], context: Context
    ) -> None:
        assert case.plate and analysis.x  # the case has been checked
        self._case, self._groups, self._context = case, groups, context.quiet()
        self._section, self._x = WallGeometry(case.plate), expand(analysis.x)
        self._probe, points = field_probe(analysis), analysis.points_across
        dofs = (None,) if analysis.component else DOFS[:3]
        self._lines = [
            wall_line(self._section, field_probe(analysis, wall=name, at=at, x=0.0, dof=dof))
            for name, width in zip(self._section.names, self._section.widths, strict=True)
            for at in np.linspace(0, width, points).tolist()
            for dof in dofs
        ]
        kept = 3 if analysis.component else 4
        self.dims: tuple[str, ...] = ("wall", "x", "point", "dof")[:kept]
        self.shape: tuple[int, ...] = (len(case.plate.walls), len(self._x), points, 3)[:kept]
        # Each line along x has its own spectrum, which serves every x.
        self.order: tuple[int, ...] = (1, 2, 0) if analysis.component else (1, 3, 2, 0)
        self.lever: Floats = np.ones(1)
        self.name: str = analysis.quantity
        self.units = self.peak_unit = self._probe.unit
        elements = [part.group for part in mesh_walls(case, case.plate).parts]
        self.hysteretic = any(each.hysteretic for each in elements)
        self.conservative = bool(case.plate.length) and not any(each.damped for each in elements)

    def reader(self, numbers: Integers, accuracy: float) -> Reader:
        walls, places = self.shape[:2]
        wall, along, within = np.unravel_index(numbers, (walls, places, len(self._lines) // walls))
        used, line = np.unique(wall * (len(self._lines) // walls) + within, return_inverse=True)
        lines = [self._lines[number] for number in used]
        receivers = Receivers(self._x[along], line, np.array([each.odd for each in lines])[line])
        total = WallSum(self._case, self._groups, receivers, lines, accuracy, together=True)

        def solve(s: Complexes) -> tuple[Complexes, Floats]:
            values, sampling, rounding = total(s, self._context)
            return values, np.fmax.reduce(sampling + rounding, axis=(0, 1))

        return Reader(solve, total.work)

    def label(self, output: Output) -> None:
        add_wall_axes(output, self._section, self.shape[2], self._x, "dof" in self.dims)
        if self._probe.component:
            output.attrs.update(quantity=self.name, component=self._probe.component)
        if self.name in ("strain", "stress"):
            output.attrs["face"] = self._probe.face
