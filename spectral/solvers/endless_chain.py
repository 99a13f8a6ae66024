"""The waves in an endless chain of like cells, of which one has a source.

A cell has n ports on each of two faces. Its scattering matrix [[r, t′], [t, r′]] gives the waves
that leave them from those that enter. What the chain on either side sends back is found by the
doubling method: two like stretches are joined by Redheffer's star product, until nothing passes
through. That needs no eigenvectors, so waves that coincide do no harm.
"""

import numpy as np

from spectral.arrays import Complexes, Floats, Integers
from spectral.lanes.jit import kernel
from spectral.lanes.layout import LANES, aligned, pack, unpack
from spectral.lanes.matrices import add_matrix_product, copy, fill, solve_in_place
from spectral.lanes.primitives import load, magnitude, store, tally, where
from spectral.solvers.perturbation import random_factors

# A stretch is as good as endless once less than this passes through it and back.
_OPAQUE = 1e-18


def entering_waves(
    scattering: Complexes, emitted: Complexes, cells: Integers, doublings: int
) -> Complexes:
    """The waves (cell, item, 2n, source) that enter each of the `cells`.

    `scattering` (item, 2n, 2n) must be passive. Cell 0 also has `emitted` (item, 2n, source) among
    the waves that leave it. An item is NaN if some wave outlasts 2^`doublings` cells.
    """
    n = scattering.shape[1] // 2
    first, second = slice(n), slice(n, None)
    endless = endless_stretch(scattering, doublings)
    # Beyond a cell's first face lies the second face of an endless stretch.
    echo = np.zeros_like(scattering)
    echo[:, first, first], echo[:, second, second] = endless[:, second, second], endless[:, :n, :n]
    leaving = solve_each(np.eye(2 * n) - scattering @ echo, emitted)
    waves = np.empty((len(cells), *emitted.shape), dtype=complex)
    waves[cells == 0] = echo @ leaving
    for side, near, far in ((1, first, second), (-1, second, first)):
        distances = np.unique(side * cells[side * cells > 0]).tolist()
        if not distances:
            continue
        returned = echo[:, far, far]
        step = solve_each(np.eye(n) - scattering[:, far, far] @ returned, scattering[:, far, near])
        wave, reached, both = leaving[:, far], 1, np.empty_like(emitted)
        for distance in distances:
            if distance > reached:
                wave, reached = np.linalg.matrix_power(step, distance - reached) @ wave, distance
            both[:, near], both[:, far] = wave, returned @ (step @ wave)
            waves[side * cells == distance] = both
    return waves


def solve_each(matrices: Complexes, right: Complexes) -> Complexes:
    """`np.linalg.solve` for a stack, in which one singular matrix does not spoil the others."""
    try:
        return np.asarray(np.linalg.solve(matrices, right))
    except np.linalg.LinAlgError:
        singular = ~(abs(np.linalg.slogdet(matrices)[0]) > 0)
        matrices = np.where(singular[:, None, None], random_factors(*matrices.shape[1:]), matrices)
        return np.where(singular[:, None, None], np.nan, np.linalg.solve(matrices, right))


def endless_stretch(scattering: Complexes, doublings: int) -> Complexes:
    """The scattering matrices (item, 2n, 2n) of a chain so long that nothing passes through it.
    They are NaN where 2^`doublings` cells are too few for that.
    """
    items, ports = scattering.shape[:2]
    flat = scattering.reshape(items, ports**2)[
        np.arange(items + -items % LANES).clip(max=items - 1)
    ]
    packed = aligned(len(flat) // LANES, ports**2, 2, LANES)
    pack(flat, packed)
    _double(packed, aligned(3 * ports**2, 2, LANES), ports // 2, doublings)
    return unpack(packed).T[:items].reshape(scattering.shape)


@kernel
def _double(packed: Floats, work: Floats, n: int, doublings: int) -> None:
    """Overwrite the scattering matrices `packed` (block, 4n², 2, LANES), as `endless_stretch`."""
    stride = 3 * n
    # Four rows of three blocks. Each of the first two has a row of the matrix, and a spare block.
    r, t, system, backward = 0, n * stride, 2 * n * stride, 3 * n * stride
    t_back, r_back, forward = r + n, t + n, system + n
    for block in range(len(packed)):
        matrix = packed[block]
        for i in range(2 * n):
            for j in range(2 * n):
                store(work, i * stride + j, load(matrix, 2 * n * i + j))
        for level in range(doublings + 1):
            ahead = behind = magnitude(load(work, 0)) * 0.0
            for i in range(n):
                for j in range(i * stride, i * stride + n):
                    ahead += magnitude(load(work, t + j))
                    behind += magnitude(load(work, t_back + j))
            passing = ahead * behind > _OPAQUE
            if level == doublings or not tally(passing):
                break
            # The waves between the two stretches, for those that enter the pair. I − r′·r has a
            # positive Hermitian part, so it needs no pivoting.
            copy(work, stride, backward, r_back, n, n, -1.0)
            fill(work, stride, system, n, 3 * n, 1.0)
            add_matrix_product(work, stride, system, backward, r, n, n, n)
            copy(work, stride, forward, t, n, n, 1.0)
            add_matrix_product(work, stride, forward + n, r_back, t_back, n, n, n)
            solve_in_place(work, stride, system, n, 3 * n)
            fill(work, stride, backward, n, n, 0.0)
            copy(work, stride, backward + n, t_back, n, n, 1.0)
            add_matrix_product(work, stride, backward, r, forward, n, n, 2 * n)
            for row, through, between in ((r, t_back, backward), (t, t, forward)):
                copy(work, stride, row + 2 * n, through, n, n, 1.0)
                fill(work, stride, through, n, n, 0.0)
                add_matrix_product(work, stride, row, row + 2 * n, between, n, n, 2 * n)
        for i in range(2 * n):
            for j in range(2 * n):
                store(
                    matrix, 2 * n * i + j, load(work, i * stride + j) * where(passing, np.nan, 1.0)
                )
