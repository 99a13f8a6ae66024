"""The one assembler: D(s, k_x) of any mesh, as sums of its elements' values."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from spectral.arrays import Floats
from spectral.assembly.mesh import Mesh
from spectral.assembly.numbering import expand, number_unknowns
from spectral.context import Context, on_threads
from spectral.elements.contract import CLAMPED_ITEMS, Points, Slots, Terms, join_terms
from spectral.lanes.layout import LANES, aligned
from spectral.solvers.ldl import Scatter, Workspace

#: Value number 0 is the constant 1.
ONE = 0
# A batch's values stay in the processor's cache, and its work outweighs the cost of a call.
_BATCH_VALUES = 400_000
_BATCH_POINTS = 16_384
# A thread that has less to do is done before a sleeping core has woken up.
_LEAST_SECONDS = 2e-3
# Guessed times plan threads and batches and give forecasts, and must never decide a result.
_SECONDS_PER_OPERATION = 4e-10
_SECONDS_PER_VALUE = 1e-8
# All threads' factors together stay below this many bytes, as long as one thread's does.
_FACTOR_MEMORY = 4e9


class System:
    """A mesh with its unknowns numbered and its pattern analysed.

    `directions` (coordinate, unknown), `basis` (dof, unknown) and `connection` (local dof, unknown)
    give the coordinates, and the displacements of the nodes and of the elements. `terms` are those
    of all element matrices, at local dofs.
    """

    def __init__(self, mesh: Mesh) -> None:
        self.mesh = mesh
        groups = [part.group for part in mesh.parts]
        self.damped = any(group.damped for group in groups)
        self.hysteretic = any(group.hysteretic for group in groups)
        self.first_value = np.cumsum([ONE + 1] + [group.value_count for group in groups])
        kinds = [group.clamped_row.max(initial=-1) + 1 for group in groups]
        self._first_clamped = np.cumsum([0, *kinds])
        #: Each exact element's row among the clamped items.
        self.clamped_rows = np.concatenate(
            [np.zeros(0, dtype=np.int64)]
            + [g.clamped_row + row for g, row in zip(groups, self._first_clamped, strict=False)]
        )

        terms, own = [], []
        for part, first in zip(mesh.parts, self.first_value, strict=False):
            row, column, value, weight = part.group.terms()
            terms.append(
                Terms(row + part.first_dof, column + part.first_dof, value + first, weight)
            )
            # A diagonal entry may pass through zero, but not together with the entry that joins it
            # to the far end. So both count towards its size.
            own.append((row == column) | (abs(row - column) == part.group.components))
        self.terms = join_terms(terms)
        self.directions, self.pattern = number_unknowns(mesh, self.terms.row, self.terms.column)
        self.basis = mesh.constraints.on_dofs(self.directions)
        self.size = self.basis.shape[1]
        self.connection: csr_array = mesh.on_coordinates @ self.directions

        diagonal = Terms(*(array[np.concatenate([[], *own]).astype(bool)] for array in self.terms))
        term, unknown, weight = expand(self.connection, diagonal.row)
        #: The sizes of the terms in each diagonal entry, against which rounding is measured.
        self.sizes = Scatter(unknown, diagonal.value[term], abs(diagonal.weight[term]) * weight**2)
        self._idle: list[Workspace] = []

    @cached_property
    def entries(self) -> Terms:
        """The lower triangle of D, with unknowns as rows and columns."""
        term, row, weight = expand(self.connection, self.terms.row)
        again, column, other_weight = expand(self.connection, self.terms.column[term])
        lower = row[again] >= column
        again, term = again[lower], term[again[lower]]
        weight = self.terms.weight[term] * weight[again] * other_weight[lower]
        return Terms(row[again], column[lower], self.terms.value[term], weight)

    @cached_property
    def matrix(self) -> Scatter:
        """The same entries, at their places in the factor."""
        row, column, value, weight = self.entries
        shape = (self.pattern.offset[-1], self.first_value[-1])
        summed = csr_array((weight, (self.pattern.slots(row, column), value)), shape=shape).tocoo()
        return Scatter(summed.row.astype(np.int64), summed.col.astype(np.int64), summed.data)

    @cached_property
    def work(self) -> int:
        """Operations for one point, counted from the size of the problem as in `spectral.work`."""
        entries = sum(part.group.count * part.group.size**2 for part in self.mesh.parts)
        return self.pattern.operations + entries

    @cached_property
    def _planning_seconds(self) -> float:
        """A guess at the time for one point on one thread, to choose threads and batches by."""
        values = 1 + sum(
            part.group.value_count * part.group.relative_cost for part in self.mesh.parts
        )
        return self.pattern.operations * _SECONDS_PER_OPERATION + values * _SECONDS_PER_VALUE

    def expect(self, count: int, context: Context) -> None:
        """Forecast the time of `count` points."""
        threads = max(1, min(context.threads, count // LANES))
        context.expect_seconds(max(count, LANES) * self._planning_seconds / threads)

    def evaluate(
        self,
        points: Points,
        clamped: bool = False,
        spare: int = 0,
        allocate: Callable[..., Floats] = aligned,
    ) -> tuple[Floats, Floats]:
        """All values, with room for `spare` ones after them, and if asked for the `clamped` items.

        Both are (block, item, 2, LANES). `allocate` gives the array of values.
        """
        values = allocate(points.blocks, self.first_value[-1] + spare, 2, LANES)
        values[:, ONE, 0], values[:, ONE, 1] = 1, 0
        items = aligned(points.blocks, CLAMPED_ITEMS * self._first_clamped[-1] * clamped, 2, LANES)
        firsts = zip(self.first_value.tolist(), self._first_clamped.tolist(), strict=True)
        for part, (first_value, first_clamped) in zip(self.mesh.parts, firsts, strict=False):
            part.group.evaluate(points, Slots(values, first_value, items, first_clamped))
        return values, items

    def in_batches(
        self,
        count: int,
        solve: Callable[[slice, Workspace], None],
        context: Context,
        extra: int = 0,
    ) -> None:
        """Call `solve` on slices of `count` points, on threads that each have a workspace.

        `extra` is the number of further complex values that `solve` holds for each point.
        """
        factor_bytes = 16 * LANES * max(1, self.pattern.offset[-1])
        worthwhile = int(count * self._planning_seconds / _LEAST_SECONDS)
        threads = max(1, min(context.threads, worthwhile, int(_FACTOR_MEMORY / factor_bytes)))
        context.expect_bytes(threads * factor_bytes)
        self.expect(count, context)
        most = min(_BATCH_POINTS, _BATCH_VALUES // (self.first_value[-1] + extra))
        most = min(most, int(0.1 / self._planning_seconds))
        rounds = max(1, -(-count // (threads * max(most, LANES))))
        step = LANES * max(1, -(-count // (threads * rounds * LANES)))
        batches = [slice(start, min(start + step, count)) for start in range(0, count, step)]

        def run(batch: slice) -> slice:
            try:
                work = self._idle.pop()
            except IndexError:
                work = Workspace.for_pattern(self.pattern)
            solve(batch, work)
            self._idle.append(work)
            return batch

        with on_threads(run, batches, threads) as finished:
            for batch in finished:
                context.solved(batch.stop - batch.start)
                context.progress(batch.stop, count)
