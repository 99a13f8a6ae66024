"""A system's loads and readings as sums of its values, from which all three solvers start."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from spectral.arrays import EPSILON, Complexes, Floats
from spectral.assembly.mixed import at_each_point
from spectral.assembly.numbering import expand
from spectral.assembly.output_operator import OutputOperator
from spectral.assembly.system import ONE, System
from spectral.elements.contract import Points, Terms, join_terms
from spectral.lanes.layout import LANES, aligned, pack, whole_blocks
from spectral.solvers.ldl import Scatter
from spectral.solvers.perturbation import random_factors


class CarefulSolution(NamedTuple):
    """What iterative refinement or pivoting gives.

    `rows` is (row, load case, point), and `nudged` is the same at s × `NUDGE`. `deviations` (row,
    sample × load case, point) are random samples of the rows' error. `error` (point,) is relative
    to the solution as a whole.
    """

    rows: Complexes
    nudged: Complexes
    deviations: Complexes
    error: Floats


class ResponseTerms:
    """The loads of a system, and the linear forms, or rows, that `readings` take from its solution.

    There are `rows` of them. Each is `constant` (row, load case), plus `on_unknowns` times the
    unknowns, plus `on_forces` times the elements' end forces. `reads_forces` says whether any
    result depends on those forces.

    `nodal` (unknown, load case) has the loads that do not depend on s. `element_loads` has the
    others, which are the equivalent nodal loads of those along the elements.
    """

    def __init__(self, system: System, readings: OutputOperator, reads_forces: bool) -> None:
        self.system, self.loading, self.reads_forces = system, readings.loading, reads_forces
        mesh, loading, self.rows = system.mesh, self.loading, readings.count
        local, dofs = mesh.connection.shape
        self.on_forces = readings.matrix(readings.on_forces, local)
        on_dofs = readings.matrix(readings.on_dofs, dofs)
        on_dofs += readings.matrix(readings.on_displacements, local) @ mesh.connection
        self.on_unknowns = csr_array(on_dofs @ system.basis)
        self.constant: Floats = (
            readings.matrix(readings.on_loads, dofs) @ loading.nodal.T
            - self.on_forces @ loading.applied.T
            + on_dofs @ loading.prescribed.T
        )
        self.nodal = loading.on_unknowns(system)
        #: How many nodal loads the varying loads have. They are values too, after the system's.
        self.varying_values = sum(placed.dofs.size for placed in loading.varying)
        self.element_loads = self._element_loads()
        self._load_values, self._load_sizes = loading.static_sizes(system.first_value)

    def _element_loads(self) -> Terms:
        """The loads along the elements, at local dofs (rows) and in each case (columns)."""
        found = []
        parts = zip(self.system.mesh.parts, self.loading.intensities, strict=True)
        for (part, intensity), first in zip(parts, self.system.first_value, strict=False):
            if intensity.any():
                row, column, value, weight = part.group.load_terms()
                weights = weight * intensity.reshape(len(intensity), -1)[:, column]
                case, term = np.nonzero(weights)
                at = (row[term] + part.first_dof, case)
                found.append(Terms(*at, value[term] + first, weights[case, term]))
        first = self.system.first_value[-1]
        for placed in self.loading.varying:
            count, case = placed.dofs.size, placed.case.repeat(placed.dofs.shape[1])
            found.append(Terms(placed.dofs.ravel(), case, first + np.arange(count), np.ones(count)))
            first += count
        return join_terms(found)

    def prescribed(self, matrix: Terms) -> Terms:
        """Minus a `matrix` with local dofs as columns, times the supports' motion in each case."""
        if not self.loading.prescribed.any():
            return join_terms([])
        forced = csr_array(self.system.mesh.connection @ self.loading.prescribed.T)
        term, case, motion = expand(forced, matrix.column)
        return Terms(matrix.row[term], case, matrix.value[term], -matrix.weight[term] * motion)

    def evaluate(
        self,
        points: Points,
        load_s: Complexes,
        spare: int = 0,
        allocate: Callable[..., Floats] = aligned,
    ) -> Floats:
        """The system's values, the nodal loads of the varying loads, and `spare` items more.

        Travelling loads are taken at `load_s` (point,). `allocate` gives the array.
        """
        spare += self.varying_values
        values = self.system.evaluate(points, spare=spare, allocate=allocate)[0]
        if self.varying_values:
            loads = (
                placed.loads.nodal(points.s, whole_blocks(load_s))
                for placed in self.loading.varying
            )
            rows = np.hstack([each.reshape(len(points.s), -1) for each in loads])
            first = self.system.first_value[-1]
            pack(rows, values[:, first : first + self.varying_values])
        return values

    def load_growth(self, values: Floats) -> Floats:
        """How many times (block, LANES) the `element_loads` exceed their size at rest.

        Near an element's pole they grow as D does, so a solver sees nothing cancel.
        """
        if not len(self._load_values):
            return np.zeros((len(values), LANES))
        grown = abs(values[:, self._load_values]).reshape(len(values), -1, 2 * LANES)
        return np.asarray((1 / self._load_sizes @ grown).reshape(-1, 2, LANES).sum(axis=1))

    def read(self, unknowns: Complexes, forces: Complexes, loaded: bool = True) -> Complexes:
        """The rows (row, case, point) of a `MixedSystem`'s solution, both (point, any, case).

        Unless it is `loaded`, the loads' own share in reactions and forces is left out.
        """
        rows = _times(self.on_unknowns, unknowns) + _times(self.on_forces, forces)
        return rows + self.constant[:, :, None] if loaded else rows

    def read_errors(
        self, solution: tuple[Complexes, Complexes], changes: tuple[Complexes, Complexes]
    ) -> Complexes:
        """Samples (row, sample × case, point) of the rows' errors: those of the `changes` from
        `MixedSystem.sample_errors`, plus the rounding in reading off the `solution`."""
        deviations, (unknowns, forces) = self.read(*changes, loaded=False), solution
        size = _times(abs(self.on_unknowns), abs(unknowns) + 0j)
        size += _times(abs(self.on_forces), abs(forces) + 0j)
        factors = random_factors(self.rows, deviations.shape[1] // self.loading.cases, 1, 1)
        return deviations + EPSILON * (factors * size[:, None]).reshape(deviations.shape)


def _times(weights: csr_array, solved: Complexes) -> Complexes:
    """`weights` (row, item) times `solved` (point, item, case), as (row, case, point)."""
    return at_each_point(weights, solved).transpose(1, 2, 0)


def by_case(constant: Floats, loads: Terms, onto: csr_array) -> Scatter:
    """The terms of an array (case, item) that is `constant` (item, case) plus the `loads`,
    which the matrix `onto` (local dof, item) takes to the items.
    """
    item, case = np.nonzero(constant)
    term, target, weight = expand(onto, loads.row)
    row, column, value, weight = join_terms(
        [
            Terms(item, case, np.full(len(item), ONE), constant[item, case]),
            Terms(target, loads.column[term], loads.value[term], loads.weight[term] * weight),
        ]
    )
    return Scatter(column * len(constant) + row, value, weight)
