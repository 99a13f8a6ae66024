"""Real symmetric sparse matrices of one pattern: their products, and their factors."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array

from spectral.arrays import Floats, Integers
from spectral.lanes.jit import kernel
from spectral.lanes.layout import LANES, whole_lanes
from spectral.lanes.primitives import add_product, index, load_real, real, store_real
from spectral.solvers.pattern import Pattern
from spectral.solvers.real_factor import PartialFactor


class SymmetricLayout(NamedTuple):
    """The entries (`row` ≥ `column`) of a lower triangle, and their `slots` in the `pattern`."""

    row: Integers
    column: Integers
    slots: Integers
    pattern: Pattern

    @property
    def size(self) -> int:
        """The number of unknowns."""
        return len(self.pattern.panel)

    def product(self, matrices: Floats, x: Floats) -> Floats:
        """Σ Aₖ·xₖ (unknown, vector), for `matrices` (entry, k) and `x` (unknown, k, vector)."""
        count, x = x.shape[2], whole_lanes(x)
        total = np.zeros((self.size, x.shape[2]))
        _add_products(self.row, self.column, np.ascontiguousarray(matrices), x, total)
        return total[:, :count]

    def projection(self, matrices: Floats, x: Floats) -> Floats:
        """xᵀ·Aₖ·x (k, vector, vector), for `matrices` (entry, k) and `x` (unknown, vector)."""
        count = x.shape[1]
        padded = whole_lanes(x)[:, None]
        return np.stack([x.T @ self.product(A[:, None], padded)[:, :count] for A in matrices.T])


@kernel
def _add_products(row: Integers, column: Integers, matrices: Floats, x: Floats, y: Floats) -> None:
    terms, blocks = matrices.shape[1], y.shape[1] // LANES
    for entry in range(len(row)):
        i, j = row[entry], column[entry]
        for block in range(blocks):
            down = across = real(0.0)
            for k in range(terms):
                value = index(matrices, entry * terms + k)
                down = add_product(down, load_real(x, (j * terms + k) * blocks + block), value)
                across = add_product(across, load_real(x, (i * terms + k) * blocks + block), value)
            store_real(y, i * blocks + block, load_real(y, i * blocks + block) + down)
            if i != j:
                store_real(y, j * blocks + block, load_real(y, j * blocks + block) + across)


class SymmetricFactor(PartialFactor):
    """L·D·Lᵀ of the whole matrix with these `entries` (entry,)."""

    def __init__(self, layout: SymmetricLayout, entries: Floats) -> None:
        lower = coo_array((entries, (layout.row, layout.column)), shape=(layout.size,) * 2)
        super().__init__(layout.pattern, lower, layout.size, layout.slots)

    def condition(self, sizes: Floats) -> float:
        """The 2-norm of the inverse, scaled to the `sizes` (unknown,) of the diagonal's terms and
        their growth. It is estimated by two steps of inverse iteration, and NaN after a zero pivot.
        """
        root = np.sqrt(sizes + self.growth)
        x = np.random.default_rng(0).standard_normal(len(root))
        with np.errstate(all="ignore"):
            for _ in range(2):
                x *= root / np.linalg.norm(x)
                self.forward(x)
                x /= self.pivots
                self.backward(x)
                x *= root
            return float(np.linalg.norm(x))
