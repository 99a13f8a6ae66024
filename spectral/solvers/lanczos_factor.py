"""Sparse LDLᵀ of one real symmetric matrix, which may stop short and leave a Schur complement.

It does not pivot, so that the signs of D count the negative eigenvalues.
"""

import numpy as np
from scipy.sparse import coo_array

from spectral.arrays import Floats
from spectral.lanes.jit import blas_kernel, inner
from spectral.solvers.pattern import Pattern, ranges


class PartialFactor:
    """The factor of the `lower` triangle of a matrix in its first `eliminated` unknowns.

    These must end a panel of the `pattern`. `pivots` (eliminated,) is D.
    """

    def __init__(self, pattern: Pattern, lower: coo_array, eliminated: int) -> None:
        self._pattern, self._panels = pattern, int(np.searchsorted(pattern.first, eliminated))
        slots = pattern.slots(lower.row.astype(np.int64), lower.col.astype(np.int64))
        self._factor = np.bincount(slots, lower.data, pattern.offset[-1]).astype(float, copy=False)
        self.pivots = np.empty(eliminated)
        scratch = np.empty(np.diff(pattern.offset).max(initial=0))
        product = np.empty(
            np.diff(pattern.row_start).max(initial=0) * np.diff(pattern.first).max(initial=0)
        )
        _factorise(pattern, self._panels, self._factor, self.pivots, scratch, product)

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

    def forward(self, x: Floats) -> None:
        """Overwrite `x` (unknown,) with L⁻¹x. Its tail becomes the Schur complement's load."""
        _forward(self._pattern, self._panels, self._factor, x, np.empty_like(x))

    def backward(self, x: Floats) -> None:
        """Overwrite `x` (unknown,) with L⁻ᵀx. Its tail is the Schur complement's solution."""
        _backward(self._pattern, self._panels, self._factor, x, np.empty_like(x))


@inner
def _eliminate(block: Floats, pivots: Floats, scaled: Floats) -> None:
    """Turn a panel into L, and fill `scaled` with L·D."""
    height, width = block.shape
    for i in range(height):
        for j in range(min(i + 1, width)):
            entry = block[i, j]
            for k in range(j):
                entry -= scaled[i, k] * block[j, k]
            scaled[i, j] = entry
            if i == j:
                pivots[j] = entry
            block[i, j] = entry / pivots[j]


@blas_kernel
def _factorise(
    pattern: Pattern, panels: int, factor: Floats, pivots: Floats, scratch: Floats, products: Floats
) -> None:
    first, row_start, offset = pattern.first, pattern.row_start, pattern.offset
    all_rows, panel_of = pattern.rows, pattern.panel
    for panel in range(panels):
        rows = all_rows[row_start[panel] : row_start[panel + 1]]
        height, width = len(rows), first[panel + 1] - first[panel]
        block = factor[offset[panel] : offset[panel + 1]].reshape((height, width))
        scaled = scratch[: block.size].reshape(block.shape)
        _eliminate(block, pivots[first[panel] :], scaled)
        top = width
        while top < height:
            # Rows `top` to `bottom` of this panel are columns of the target panel.
            target, bottom = panel_of[rows[top]], top
            while bottom < height and rows[bottom] < first[target + 1]:
                bottom += 1
            product = products[: (height - top) * (bottom - top)].reshape((-1, bottom - top))
            np.dot(block[top:], scaled[top:bottom].T, product)
            place, target_width = row_start[target], first[target + 1] - first[target]
            for i in range(top, height):
                while all_rows[place] < rows[i]:
                    place += 1
                row = offset[target] + (place - row_start[target]) * target_width - first[target]
                for j in range(top, bottom):
                    # An unsigned index spares the test for one that counts from the end.
                    factor[np.uint64(row + rows[j])] -= product[i - top, j - top]
            top = bottom


@blas_kernel
def _forward(pattern: Pattern, panels: int, factor: Floats, x: Floats, scratch: Floats) -> None:
    first, row_start, rows, offset = pattern.first, pattern.row_start, pattern.rows, pattern.offset
    for panel in range(panels):
        own = x[first[panel] : first[panel + 1]]
        later = rows[row_start[panel] + len(own) : row_start[panel + 1]]
        block = factor[offset[panel] : offset[panel + 1]].reshape((-1, len(own)))
        for i in range(len(own)):
            for k in range(i):
                own[i] -= block[i, k] * own[k]
        if len(later):
            np.dot(block[len(own) :], own, scratch[: len(later)])
        for i in range(len(later)):
            x[later[i]] -= scratch[i]


@blas_kernel
def _backward(pattern: Pattern, panels: int, factor: Floats, x: Floats, scratch: Floats) -> None:
    first, row_start, rows, offset = pattern.first, pattern.row_start, pattern.rows, pattern.offset
    for panel in range(panels - 1, -1, -1):
        own = x[first[panel] : first[panel + 1]]
        later = rows[row_start[panel] + len(own) : row_start[panel + 1]]
        block = factor[offset[panel] : offset[panel + 1]].reshape((-1, len(own)))
        for i in range(len(later)):
            scratch[len(own) + i] = x[later[i]]
        if len(later):
            np.dot(scratch[len(own) : len(block)], block[len(own) :], scratch[: len(own)])
            for i in range(len(own)):
                own[i] -= scratch[i]
        for i in range(len(own) - 1, 0, -1):
            for k in range(i):
                own[k] -= block[i, k] * own[i]
