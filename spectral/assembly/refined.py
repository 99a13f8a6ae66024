"""Iterative refinement of a response, for points at which the fast solver alone would lose digits.

The fast solver's factors are kept, and `solvers.refinement` refines the solution against the
elements' mixed forms. That costs a few fast solves, where the pivoting solver costs hundreds.
"""

import numpy as np
from scipy.sparse import csr_array

from spectral.arrays import EPSILON, Booleans, Complexes, Floats, Integers
from spectral.assembly.mesh import Part
from spectral.assembly.mixed import FORCE_SCALE, NUDGE
from spectral.assembly.numbering import expand
from spectral.assembly.response_terms import CarefulSolution, ResponseTerms, by_case
from spectral.assembly.system import ONE
from spectral.elements.contract import UNIT, Points, Terms, join_terms
from spectral.lanes.layout import LANES, aligned, unpack
from spectral.solvers.ldl import Gather, Scatter, Workspace
from spectral.solvers.perturbation import random_factors
from spectral.solvers.refinement import (
    FIRST_SAMPLE,
    FORCE_ERROR,
    MAGNITUDE,
    MOTION_ERROR,
    NUDGED,
    READING,
    SCRATCH_VECTORS,
    MixedEquations,
    refine_blocks,
)

# A piece below this share of its member is stiff enough for its D to have lost digits.
_SHORT = 0.1
# Complex values of all the points that are evaluated together.
_VALUES_AT_ONCE = 100_000
# Nodal loads that a pole has magnified by more than this cost digits that pivoting would keep.
_MOST_GROWTH = 100.0


class Refinement:
    """Refines the response that `terms` describe.

    Of the exact elements, the short pieces enter by their mixed form and the rest by D, unless it
    is `thorough`. Then all do, which takes longer, but also mends poles and stiff members.
    """

    def __init__(self, terms: ResponseTerms, thorough: bool) -> None:
        self._terms, system = terms, terms.system
        size, self._extra = system.size, []
        first_extra = self._first_extra = system.first_value[-1] + terms.varying_values
        #: Whether every element that has a mixed form enters by it.
        self.thorough = True
        matrices: list[list[Terms]] = [[], [], []]
        for part, first in zip(system.mesh.parts, system.first_value, strict=False):
            group, chosen = part.group, self._short(part) | thorough
            self.thorough &= bool(chosen.all() or not len(group.clamped_row))
            mixed = group.mixed_terms(chosen)
            numbers = np.concatenate(
                [first + np.arange(group.value_count), first_extra + np.arange(mixed.extra), [ONE]]
            )
            assert numbers[UNIT] == ONE
            for found, (row, column, value, weight) in zip(matrices, mixed[:3], strict=True):
                at = (size + part.first_dof + row, part.first_dof + column)
                found.append(Terms(*at, numbers[value], weight))
            if mixed.evaluate:
                self._extra.append((mixed.evaluate, int(first_extra)))
                first_extra += mixed.extra
        self._values = int(first_extra)
        self._size = size + system.connection.shape[0]
        self._equations = self._assemble(*map(join_terms, matrices))

    def _short(self, part: Part) -> Booleans:
        if part.is_line:
            lengths = self._terms.system.mesh.lengths[part.member]
            return np.asarray(part.line_group.length < _SHORT * lengths)
        return np.zeros(part.group.count, dtype=bool)

    def _assemble(self, displacement: Terms, force: Terms, inverse: Terms) -> MixedEquations:
        """The elements' terms have equations as rows, and local dofs as columns."""
        terms, system = self._terms, self._terms.system
        size, connection = system.size, system.connection
        term, unknown, weight = expand(connection, displacement.column)
        row, _, value, own = Terms._make(array[term] for array in displacement)
        nodal = by_case(terms.nodal, terms.element_loads, connection)
        case, equation = np.divmod(nodal.slot, max(size, 1))
        loads = join_terms(
            [Terms(equation, case, nodal.value, nodal.weight), terms.prescribed(displacement)]
        )
        own_terms = system.terms.row == system.terms.column
        dof, _, number, stiffness = Terms._make(array[own_terms] for array in system.terms)
        impedances = Scatter(size + dof, number, FORCE_SCALE**2 * stiffness)
        return MixedEquations(
            equilibrium=_constant(csr_array(connection.T), size),
            on_unknowns=Gather(row, value, unknown, own * weight),
            on_forces=Gather(force.row, force.value, size + force.column, force.weight),
            inverse=Gather(inverse.row, inverse.value, size + inverse.column, inverse.weight),
            loads=Scatter(loads.column * self._size + loads.row, loads.value, loads.weight),
            readings=Gather._make(
                map(np.append, _constant(terms.on_unknowns, 0), _constant(terms.on_forces, size))
            ),
            direct=by_case(terms.constant, terms.element_loads, -csr_array(terms.on_forces.T)),
            scales=Scatter._make(map(np.append, system.sizes, impedances)),
            dense=np.zeros(0),
        )

    def _evaluate(self, s: Complexes, k: Complexes, load_s: Complexes) -> Floats:
        points = Points(s, k)
        values = self._terms.evaluate(points, load_s, self._values - self._first_extra)
        for evaluate, first in self._extra:
            evaluate(points, values, first)
        return values

    def __call__(
        self,
        s: Complexes,
        k: Complexes,
        load_s: Complexes,
        work: Workspace,
        samples: int,
        dense: bool = False,
    ) -> tuple[CarefulSolution, Booleans]:
        """Solve at `s` (rad/s) and `k` (rad/m), with this number of `samples` of the error.
        Travelling loads are taken at `load_s`. All three are (point,). If it is to be `dense`, the
        mixed equations are factorised as they stand, with pivoting.

        The error is not finite where the factors are too poor. Also returns the points (point,)
        at which pivoting could do no better for the solution as a whole.
        """
        held = self._values + self._terms.rows * self._terms.loading.cases * samples
        step = LANES * max(1, _VALUES_AT_ONCE // (LANES * held))
        factors = random_factors(samples, self._size).view(float).reshape(samples, -1, 2)
        scratch = aligned(SCRATCH_VECTORS, self._size, 2, LANES)
        room = aligned(2 * dense, self._size, self._size, 2, LANES)
        equations = self._equations._replace(dense=room)
        batches = (slice(start, start + step) for start in range(0, len(s), step))
        parts = [
            self._solve(equations, s[at], k[at], load_s[at], work, factors, scratch)
            for at in batches
        ]
        *found, growth = (np.concatenate(each, axis=-1) for each in zip(*parts, strict=True))
        return CarefulSolution(*found), self.thorough & (growth < _MOST_GROWTH)

    def _solve(
        self,
        equations: MixedEquations,
        s: Complexes,
        k: Complexes,
        load_s: Complexes,
        work: Workspace,
        factors: Floats,
        scratch: Floats,
    ) -> tuple[Complexes, Complexes, Complexes, Floats, Floats]:
        """The parts of a `CarefulSolution`, and the growth of the loads (point,)."""
        terms, system, samples = self._terms, self._terms.system, len(factors)
        cases, values = terms.loading.cases, self._evaluate(s, k, load_s)
        nudged = self._evaluate(s * NUDGE, k, load_s * NUDGE)
        shape = (cases, FIRST_SAMPLE + samples, terms.rows)
        packed, errors = (
            aligned(len(values), *shape, 2, LANES),
            aligned(len(values), cases, 2, LANES),
        )
        refine_blocks(
            system.pattern,
            work,
            system.matrix,
            system.sizes,
            equations,
            values,
            nudged,
            factors,
            scratch,
            packed,
            errors,
        )
        found = unpack(packed.reshape(len(values), -1, 2, LANES))[:, : len(s)]
        found = found.reshape(*shape, len(s)).transpose(1, 2, 0, 3)
        # A reading may be a difference of large terms, so reading it off has rounding of its own.
        own = EPSILON * random_factors(samples, terms.rows, 1, 1) * found[MAGNITUDE].real
        deviations = (found[FIRST_SAMPLE:] + own).swapaxes(0, 1).reshape(terms.rows, -1, len(s))
        judged = [MOTION_ERROR, FORCE_ERROR] if terms.reads_forces else [MOTION_ERROR]
        growth = terms.load_growth(values).ravel()[: len(s)]
        error = errors[:, :, judged].max(axis=(1, 2)).ravel()[: len(s)]
        error = np.maximum(error, EPSILON * growth)
        return found[READING], found[NUDGED], deviations, error, growth


def _constant(matrix: csr_array, first_column: int) -> Gather:
    """The product with a constant `matrix`, whose columns are items from `first_column` on."""
    row, column, weight = expand(matrix, np.arange(matrix.shape[0]))
    ones: Integers = np.full(len(row), ONE)
    return Gather(row, ones, first_column + column, weight)
