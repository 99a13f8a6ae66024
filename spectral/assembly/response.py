"""The response of a system to its loads, at any number of points (s, k_x)."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from spectral.arrays import EPSILON, Complexes, Floats
from spectral.assembly.mechanisms import require_resistance, rigid_motions
from spectral.assembly.numbering import expand
from spectral.assembly.output_operator import OutputOperator
from spectral.assembly.pivoted import solve_pivoted
from spectral.assembly.refined import Refinement
from spectral.assembly.response_terms import CarefulSolution, ResponseTerms, by_case
from spectral.assembly.sampler import Sampler
from spectral.assembly.system import ONE, System
from spectral.assembly.thread_buffer import ThreadBuffer
from spectral.context import Context
from spectral.elements.contract import Points, Terms, join_terms
from spectral.lanes.layout import LANES, aligned, unpack
from spectral.solvers.batch import solve_blocks
from spectral.solvers.ldl import Gather, Scatter, Workspace
from spectral.solvers.perturbation import Perturbation, random_factors
from spectral.work import PER_PIVOTED_UNKNOWN, PER_SAMPLED_DOF

#: A refined solution with a larger error is left to the pivoting solver, whatever its cause.
FINAL = 1e-7
# Up to this many mixed equations, dense pivoted factors take little longer than those of D.
_MOST_DENSE = 64
_NO_TERMS = np.zeros(0, dtype=np.int64)
_UNPERTURBED = Perturbation(
    Gather(_NO_TERMS, _NO_TERMS, _NO_TERMS, np.zeros(0)), _NO_TERMS, np.zeros(0)
)


class Solution(NamedTuple):
    """`values` (reading, load case, point), NaN where the system is singular, and the `error`
    (point,) from rounding, estimated relative to the solution as a whole."""

    values: Complexes
    error: Floats


class FastSolution(NamedTuple):
    """The `rows` (block, load case × row, 2, LANES) of the solver that does not pivot, still packed
    in lanes, and the whole solution's `error` (point,).

    On request it has a sample of each row's error as `deviations`, packed alike, and its relative
    size as `row_errors` (block, load case × row, LANES).
    """

    rows: Floats
    error: Floats
    deviations: Floats
    row_errors: Floats


class Response:
    """The solver of a system under the loads of its `readings`.

    Each point goes to the fast solver (LDLᵀ without pivoting). If that loses too many digits, it
    goes to iterative refinement, and then to the pivoting solver. All three give *rows*: the
    `count` readings, and then the end values of the elements that have readings inside them.
    `interpolate` turns rows into readings.
    """

    def __init__(self, system: System, readings: OutputOperator) -> None:
        self.system, self.loading, self.count = system, readings.loading, readings.count
        mesh, cases = system.mesh, self.loading.cases
        self._inside, self._sampler = readings.inside, None
        reads_forces = any(weight for *_, weight in readings.on_forces) or any(
            callable(weights) or weights[len(mesh.fields) :].any()
            for *_, weights in readings.inside
        )
        if readings.inside:
            _, member, x, _ = zip(*readings.inside, strict=True)
            self._sampler = Sampler(mesh, np.array(member), np.array(x))
            readings = readings.copy()
            readings.add_ends(self._sampler.local_dofs.tolist())

        self.terms = terms = ResponseTerms(system, readings, reads_forces)
        self.rows, self.reads_inside = readings.count, self._sampler is not None
        element_loads = join_terms([terms.element_loads, terms.prescribed(system.terms)])
        by_force = csr_array(terms.on_forces.T)
        self.loads = by_case(terms.nodal, element_loads, system.connection)
        self.direct = by_case(terms.constant, element_loads, -by_force)
        term, reading, weight = expand(by_force, system.terms.row)
        again, unknown, other_weight = expand(system.connection, system.terms.column[term])
        weight = (system.terms.weight[term] * weight)[again] * other_weight
        plain = expand(self.terms.on_unknowns, np.arange(self.rows))
        row, column, value, weight = join_terms(
            [
                Terms(reading[again], unknown, system.terms.value[term[again]], weight),
                Terms(*plain[:2], np.full(len(plain[0]), ONE), plain[2]),
            ]
        )
        self.gather = Gather(row, value, column, weight)
        #: The complex values that a solve holds for each point.
        self.held = cases * (self.rows + 2) + self.terms.varying_values
        self._slow_share, self._buffer = 0.0, ThreadBuffer()
        self._is_checked = False
        self._refinements: dict[bool, Refinement] = {}

    @property
    def work(self) -> float:
        """Operations for one point, if the fast solver fails as often as in the last call."""
        sampled = (self.rows - self.count) // 2 * self.loading.cases
        mixed = self._slow_share * sum(self.system.connection.shape)
        sampled += self.terms.varying_values
        return float(self.system.work + sampled * PER_SAMPLED_DOF + mixed * PER_PIVOTED_UNKNOWN)

    @cached_property
    def rigid_motions(self) -> Floats:
        """What makes the system singular at rest, shape (unknown, motion)."""
        return rigid_motions(self.system)

    def _refuse_mechanisms(self) -> None:
        """`require_resistance`, once. It is needed only where the fast solver has failed."""
        if not self._is_checked:
            require_resistance(self.system)
            self._is_checked = True

    @cached_property
    def perturbation(self) -> Perturbation:
        """What the fast solver needs to estimate each row's error."""
        row, column, value, weight = self.system.entries
        _, entry, terms = np.unique(
            row * self.system.size + column, return_inverse=True, return_counts=True
        )
        summed = np.flatnonzero((terms[entry] > 1) & (row != column))
        row, column, twice = row[summed], column[summed], np.tile(summed, 2)
        cancelling = Gather(
            np.append(row, column), value[twice], np.append(column, row), abs(weight[twice])
        )
        panels = self.system.pattern.ancestors(self.gather.unknown)
        factors = random_factors(self.system.size + self.rows)
        return Perturbation(cancelling, panels, factors.view(float))

    def __call__(
        self,
        s: Complexes,
        k: Complexes,
        accuracy: float,
        context: Context,
        load_s: Complexes | None = None,
    ) -> Solution:
        """Solve at `s` (rad/s) and `k` (rad/m), both (point,), to an `accuracy` that is relative
        to the solution as a whole. Travelling loads may have a `load_s` (point,) of their own."""
        own = s if load_s is None else load_s
        values = np.empty((self.count, self.loading.cases, len(s)), dtype=complex)
        error, pivoted = np.empty(len(s)), np.zeros(len(s), dtype=bool)
        self.system.matrix  # noqa: B018 (built once, before the threads start)

        def solve(batch: slice, work: Workspace) -> None:
            fast = self.solve_fast(s[batch], k[batch], work, load_s=own[batch])
            rows = self.unpacked(fast.rows, len(fast.error))
            error[batch] = np.where(np.isfinite(rows).all(axis=(0, 1)), fast.error, np.inf)
            pivoted[batch] = ~(error[batch] <= accuracy)
            if len(doubtful := np.flatnonzero(pivoted[batch])):
                at = batch.start + doubtful
                found = self._solve_carefully(s[at], k[at], own[at], accuracy, work)
                rows[:, :, doubtful], error[at] = found
            values[:, :, batch] = self.interpolate(s[batch], k[batch], rows, load_s=own[batch])

        self.system.in_batches(len(s), solve, context, self.held)
        self._slow_share = float(pivoted.sum() / max(len(s), 1))
        return Solution(values, error)

    def _solve_carefully(
        self, s: Complexes, k: Complexes, load_s: Complexes, accuracy: float, work: Workspace
    ) -> Solution:
        """The rows and the error, from the first of the refinements and pivoting that will do."""
        rows = np.empty((self.rows, self.loading.cases, len(s)), dtype=complex)
        error, left = np.empty(len(s)), np.arange(len(s))
        # At rest, only the pivoting solver knows of free motions.
        small = (sum(self.system.connection.shape) <= _MOST_DENSE) & ((s != 0) | (k != 0))
        for refine in self.refinements():
            dense = small[left] & refine.thorough
            for at, pivoting in ((left[~dense], False), (left[dense], True)):
                if len(at):
                    found, final = refine(s[at], k[at], load_s[at], work, 1, pivoting)
                    rows[:, :, at], error[at] = found.rows, found.error
                    left = np.setdiff1d(
                        left, at[found.error <= np.maximum(accuracy, FINAL * final)]
                    )
            if not len(left):
                return Solution(rows, error)
        found = self.solve_pivoted(s[left], k[left], load_s=load_s[left])
        rows[:, :, left], error[left] = found.rows, found.error
        return Solution(rows, error)

    def refinements(self) -> Iterator[Refinement]:
        """What to try between the fast solver and the pivoting one, the quicker first."""
        self._refuse_mechanisms()
        for thorough in (False, True):
            if thorough not in self._refinements:
                self._refinements[thorough] = Refinement(self.terms, thorough)
            yield self._refinements[thorough]
            if self._refinements[thorough].thorough:
                return

    def solve_fast(
        self,
        s: Complexes,
        k: Complexes,
        work: Workspace,
        each_row: bool = False,
        load_s: Complexes | None = None,
    ) -> FastSolution:
        """Solve by LDLᵀ without pivoting and, if asked, estimate the error of `each_row`."""
        system, cases, points = self.system, self.loading.cases, Points(s, k)
        results = aligned(points.blocks, cases * self.rows, 2, LANES)
        deviations = aligned(points.blocks * each_row, cases * self.rows, 2, LANES)
        row_errors = aligned(points.blocks * each_row, cases * self.rows, LANES)
        amplification = aligned(points.blocks, LANES)
        values = self.terms.evaluate(points, s if load_s is None else load_s, allocate=self._buffer)
        solve_blocks(
            system.pattern,
            work,
            system.matrix,
            system.sizes,
            self.loads,
            self.direct,
            self.gather,
            cases,
            values,
            aligned(2, cases * system.size, 2, LANES),
            results,
            amplification,
            self.perturbation if each_row else _UNPERTURBED,
            aligned(cases * system.size * each_row, LANES),
            deviations,
            row_errors,
        )
        np.maximum(amplification, self.terms.load_growth(values), out=amplification)
        error = amplification.ravel()[: len(s)] * (EPSILON / 2)
        return FastSolution(results, error, deviations, row_errors)

    def values_at(self, s: Complexes) -> Floats:
        """All values (block, value, 2, LANES) at `s` (point,) and k_x = 0."""
        return self.terms.evaluate(Points(s, 0 * s), s)

    def unknowns(self, s: Complexes, loads: Scatter, cases: int, work: Workspace) -> Complexes:
        """The unchecked solutions (case, unknown, point) for any `loads`, at one block of `s`."""
        system, nothing = self.system, _UNPERTURBED.cancelling
        vectors, no_rows = aligned(2, cases * system.size, 2, LANES), aligned(1, 0, 2, LANES)
        solve_blocks(
            system.pattern,
            work,
            system.matrix,
            system.sizes,
            loads,
            Scatter(nothing.slot, nothing.value, nothing.weight),
            nothing,
            cases,
            self.values_at(s),
            vectors,
            no_rows,
            aligned(1, LANES),
            _UNPERTURBED,
            aligned(0, LANES),
            no_rows,
            aligned(0, 0, LANES),
        )
        return unpack(vectors[1:])[:, : len(s)].reshape(cases, system.size, len(s))

    def unpacked(self, packed: Floats, points: int) -> Complexes:
        """From the fast solver's (block, load case × row, 2, LANES) to (row, load case, point)."""
        by_case = unpack(packed).reshape(self.loading.cases, self.rows, -1)
        return by_case.swapaxes(0, 1)[:, :, :points]

    def solve_pivoted(
        self, s: Complexes, k: Complexes, samples: int = 0, load_s: Complexes | None = None
    ) -> CarefulSolution:
        """Solve by `MixedSystem`, with this number of `samples` of the error. NaN where
        singular."""
        self._refuse_mechanisms()
        singular = (s == 0) & (k == 0)
        singular &= singular.any() and self.rigid_motions.size > 0
        return solve_pivoted(self.terms, s, k, s if load_s is None else load_s, samples, singular)

    def interpolate(
        self,
        s: Complexes,
        k: Complexes,
        rows: Complexes,
        loaded: bool = True,
        load_s: Complexes | None = None,
    ) -> Complexes:
        """The readings (reading, case, point) from `rows` (row, case, point), which it overwrites.

        Unless they are `loaded`, the loads along the elements are left out.
        """
        if self._sampler is not None:
            loading = self.loading if loaded else None
            for case in range(rows.shape[1]):
                displacement, force = np.split(rows[self.count :, case].T, 2, axis=1)
                states = self._sampler.states(s, k, displacement, force, loading, case, load_s)
                for sample, (reading, _, _, weights) in enumerate(self._inside):
                    here = weights(s) if callable(weights) else weights
                    rows[reading, case] += (states[:, sample] * here).sum(axis=1)
        return rows[: self.count]
