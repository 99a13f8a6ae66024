"""Sparse LDLᵀ of one real symmetric matrix, which may stop short and leave a Schur complement.

It does not pivot, so that the signs of D count the negative eigenvalues.
"""

from collections.abc import Callable

import numpy as np
from scipy.sparse import coo_array

from spectral.arrays import Floats, Integers
from spectral.lanes.jit import blas_kernel, inlined, kernel
from spectral.lanes.layout import LANES, whole_lanes
from spectral.lanes.primitives import index, load_real, store_real, subtract_product
from spectral.solvers.pattern import Pattern, ranges

# A panel is eliminated in strips of this many columns, which stay in the nearest cache.
_STRIP = 12


class PartialFactor:
    """The factor of the `lower` triangle of a matrix in its first `eliminated` unknowns.

    These must end a panel of the `pattern`, which is best `widened`. A caller that knows the
    entries' `slots` may give them. `pivots` (eliminated,) is D, and `growth` (unknown,) the sum of
    the magnitudes of all that was taken from each diagonal entry.
    """

    def __init__(
        self, pattern: Pattern, lower: coo_array, eliminated: int, slots: Integers | None = None
    ) -> None:
        self._pattern, self._panels = pattern, int(np.searchsorted(pattern.first, eliminated))
        if slots is None:
            slots = pattern.slots(lower.row.astype(np.int64), lower.col.astype(np.int64))
        self._factor = np.bincount(slots, lower.data, pattern.offset[-1]).astype(float, copy=False)
        self.pivots: Floats = np.empty(eliminated)
        self.growth = np.zeros(len(pattern.panel))
        tallest = int(np.diff(pattern.row_start).max(initial=0))
        scratch = np.empty((4, tallest * int(np.diff(pattern.first).max(initial=0))))
        _factorise(pattern, self._panels, self._factor, self.pivots, self.growth, scratch)

    def schur_complement(self) -> coo_array:
        """The lower triangle of what is left, on the unknowns that were not eliminated."""
        pattern, done = self._pattern, len(self.pivots)
        widths, heights = (np.diff(a[self._panels :]) for a in (pattern.first, pattern.row_start))
        row_widths = widths.repeat(heights)
        row = pattern.rows[pattern.row_start[self._panels] :].repeat(row_widths)
        column = ranges(pattern.first[self._panels : -1].repeat(heights), row_widths)
        lower, size = row >= column, len(pattern.panel) - done
        values = self._factor[pattern.offset[self._panels] :][lower]
        return coo_array((values, (row[lower] - done, column[lower] - done)), shape=(size, size))

    def forward(self, x: Floats) -> Floats:
        """Overwrite `x` (unknown, ...) with L⁻¹x. Its tail becomes the Schur complement's load."""
        return self._substitute(_forward, x)

    def backward(self, x: Floats) -> Floats:
        """Overwrite `x` (unknown, ...) with L⁻ᵀx. Its tail is the Schur complement's solution."""
        return self._substitute(_backward, x)

    def _substitute(self, sweep: Callable[..., None], x: Floats) -> Floats:
        columns = x if x.ndim == 2 else x[:, None]
        padded = whole_lanes(columns)
        sweep(self._pattern, self._panels, self._factor, padded)
        if padded is not columns:
            columns[:] = padded[:, : columns.shape[1]]
        return x


@blas_kernel
def _eliminate(block: Floats, pivots: Floats, scaled: Floats, scratch: Floats) -> None:
    """Turn a panel into L, and fill `scaled` with L·D. Above the diagonal, both mean nothing."""
    height, width = block.shape
    columns = scratch[0, : block.size].reshape((width, height))
    for start in range(0, width, _STRIP):
        count = min(_STRIP, width - start)
        taken = scratch[1, : count * height].reshape((count, height))
        if start:
            known = scratch[2, : count * start].reshape((count, start))
            for j in range(count):
                for k in range(start):
                    known[j, k] = columns[k, start + j] / pivots[k]
            np.dot(known, columns[:start], taken)
        strip = columns[start : start + count]
        for i in range(height):
            for j in range(count):
                strip[j, i] = block[i, start + j] - (taken[j, i] if start else 0.0)
        for j in range(count):
            column = strip[j]
            for k in range(j):
                earlier, multiplier = strip[k], strip[k, start + j] / pivots[start + k]
                for i in range(height):
                    column[i] -= multiplier * earlier[i]
            pivots[start + j] = column[start + j]
    for i in range(height):
        for j in range(width):
            scaled[i, j] = columns[j, i]
        for j in range(width):
            block[i, j] = scaled[i, j] / pivots[j]


@blas_kernel
def _factorise(
    pattern: Pattern, panels: int, factor: Floats, pivots: Floats, growth: Floats, scratch: Floats
) -> None:
    first, row_start, offset = pattern.first, pattern.row_start, pattern.offset
    all_rows, panel_of = pattern.rows, pattern.panel
    for panel in range(panels):
        rows = all_rows[row_start[panel] : row_start[panel + 1]]
        height, width = len(rows), first[panel + 1] - first[panel]
        block = factor[offset[panel] : offset[panel + 1]].reshape((height, width))
        scaled = scratch[0, : block.size].reshape(block.shape)
        _eliminate(block, pivots[first[panel] :], scaled, scratch[1:])
        for i in range(height):
            total = 0.0
            for j in range(min(i, width)):
                total += abs(block[i, j] * scaled[i, j])
            growth[rows[i]] += total
        top = width
        while top < height:
            # Rows `top` to `bottom` of this panel are columns of the target panel.
            target, bottom = panel_of[rows[top]], top
            while bottom < height and rows[bottom] < first[target + 1]:
                bottom += 1
            count = bottom - top
            product = scratch[2, : (height - top) * count].reshape((-1, count))
            np.dot(block[top:], scaled[top:bottom].T, product)
            place, target_width = row_start[target], first[target + 1] - first[target]
            adjacent = rows[bottom - 1] - rows[top] == count - 1
            for i in range(top, height):
                while all_rows[place] < rows[i]:
                    place += 1
                row = offset[target] + (place - row_start[target]) * target_width - first[target]
                # An unsigned index spares the test for one that counts from the end.
                source, start = np.uint64(i - top), np.uint64(row + rows[top])
                if adjacent:
                    for j in range(np.uint64(count)):
                        factor[start + j] -= product[source, j]
                else:
                    for j in range(np.uint64(count)):
                        at = np.uint64(row + rows[np.uint64(top) + j])
                        factor[at] -= product[source, j]
            top = bottom


@kernel
def _forward(pattern: Pattern, panels: int, factor: Floats, x: Floats) -> None:
    """`x` (unknown, vector) has whole blocks of vectors, one in each lane."""
    first, rows, blocks = pattern.first, pattern.rows, x.shape[1] // LANES
    for panel in range(panels):
        start, at = pattern.row_start[panel], pattern.offset[panel]
        width, last = first[panel + 1] - first[panel], pattern.row_start[panel + 1] - start - 1
        for block in range(blocks):
            own = first[panel] * blocks + block
            for i in range(1, width):
                value = load_real(x, own + i * blocks)
                for k in range(i):
                    known = load_real(x, own + k * blocks)
                    value = subtract_product(value, known, index(factor, at + i * width + k))
                store_real(x, own + i * blocks, value)
            # Three rows at a time. Past the end, the last row stands in, and is stored again.
            for i in range(width, last + 1, 3):
                some = (i, min(i + 1, last), min(i + 2, last))
                to_a, to_b, to_c = _places(rows, start, some, blocks, block)
                a, b, c = load_real(x, to_a), load_real(x, to_b), load_real(x, to_c)
                for k in range(width):
                    known = load_real(x, own + k * blocks)
                    a = subtract_product(a, known, index(factor, at + some[0] * width + k))
                    b = subtract_product(b, known, index(factor, at + some[1] * width + k))
                    c = subtract_product(c, known, index(factor, at + some[2] * width + k))
                store_real(x, to_a, a)
                store_real(x, to_b, b)
                store_real(x, to_c, c)


@kernel
def _backward(pattern: Pattern, panels: int, factor: Floats, x: Floats) -> None:
    first, rows, blocks = pattern.first, pattern.rows, x.shape[1] // LANES
    for panel in range(panels - 1, -1, -1):
        start, at = pattern.row_start[panel], pattern.offset[panel]
        width, last = first[panel + 1] - first[panel], pattern.row_start[panel + 1] - start - 1
        for block in range(blocks):
            own = first[panel] * blocks + block
            for i in range(width, last + 1, 3):
                some = (i, min(i + 1, last), min(i + 2, last))
                to_a, to_b, to_c = _places(rows, start, some, blocks, block)
                a = load_real(x, to_a)
                b, c = (
                    load_real(x, to_b) * (1.0 * (i < last)),
                    load_real(x, to_c) * (1.0 * (i + 1 < last)),
                )
                for k in range(width):
                    value = load_real(x, own + k * blocks)
                    value = subtract_product(value, a, index(factor, at + some[0] * width + k))
                    value = subtract_product(value, b, index(factor, at + some[1] * width + k))
                    value = subtract_product(value, c, index(factor, at + some[2] * width + k))
                    store_real(x, own + k * blocks, value)
            for i in range(width - 1, 0, -1):
                known = load_real(x, own + i * blocks)
                for k in range(i):
                    value = load_real(x, own + k * blocks)
                    value = subtract_product(value, known, index(factor, at + i * width + k))
                    store_real(x, own + k * blocks, value)


@inlined
def _places(
    rows: Integers, start: int, some: tuple[int, int, int], blocks: int, block: int
) -> tuple[int, int, int]:
    """Where one `block` of vectors has three of a panel's rows."""
    return (
        index(rows, start + some[0]) * blocks + block,
        index(rows, start + some[1]) * blocks + block,
        index(rows, start + some[2]) * blocks + block,
    )
