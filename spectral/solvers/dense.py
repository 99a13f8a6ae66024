"""Gaussian elimination with partial pivoting of small dense matrices, one in each lane.

Each lane chooses its own pivots, so rows are swapped by selection. As in LINPACK, a swap leaves the
earlier multipliers where they are. Zeros that all lanes share are skipped.
"""

from spectral.arrays import Floats
from spectral.lanes.jit import inlined, inner
from spectral.lanes.numbers import Lanes
from spectral.lanes.primitives import (
    keep_compact,
    load,
    magnitude,
    real,
    store,
    subtract_product,
    tally,
    where,
)


@inlined
def _swap(mask: Lanes, array: Floats, one: int, other: int) -> None:
    first, second = load(array, one), load(array, other)
    store(array, one, where(mask, second, first))
    store(array, other, where(mask, first, second))


@inner
def factorise_dense(matrix: Floats, swaps: Floats) -> None:
    """Overwrite `matrix` (row, column, 2, LANES) with L and U, whose diagonal is inverted.

    Entry (k, i) of `swaps`, shaped alike, is 1 where step k swapped those two rows, and else 0.
    """
    keep_compact()
    size = len(matrix)
    for k in range(size):
        top = k * size
        for i in range(k + 1, size):
            larger = magnitude(load(matrix, i * size + k)) > magnitude(load(matrix, top + k))
            store(swaps, top + i, where(larger, 1.0, 0.0))
            if tally(larger):
                for j in range(k, size):
                    _swap(larger, matrix, top + j, i * size + j)
        inverse = 1.0 / load(matrix, top + k)
        store(matrix, top + k, inverse)
        for row in range(top + size, size * size, size):
            if tally(magnitude(load(matrix, row + k)) > 0.0):
                multiplier = load(matrix, row + k) * inverse
                store(matrix, row + k, multiplier)
                for j in range(k + 1, size):
                    above = load(matrix, top + j)
                    store(
                        matrix, row + j, subtract_product(load(matrix, row + j), multiplier, above)
                    )


@inner
def solve_dense(matrix: Floats, swaps: Floats, x: Floats) -> None:
    """Turn the right-hand side `x` (row, 2, LANES) into the solution, by `factorise_dense`'s
    factors."""
    keep_compact()
    size = len(matrix)
    for k in range(size):
        for i in range(k + 1, size):
            swapped = real(load(swaps, k * size + i)) > 0.0
            if tally(swapped):
                _swap(swapped, x, k, i)
        for i in range(k + 1, size):
            store(x, i, subtract_product(load(x, i), load(matrix, i * size + k), load(x, k)))
    for i in range(size - 1, -1, -1):
        entry = load(x, i)
        for j in range(i + 1, size):
            entry = subtract_product(entry, load(matrix, i * size + j), load(x, j))
        store(x, i, entry * load(matrix, i * size + i))
