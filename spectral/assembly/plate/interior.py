"""The state of a strip on a line inside an element, where a node would make too short a piece."""

from itertools import combinations_with_replacement

import numpy as np

from spectral.arrays import EPSILON, Complexes, Floats
from spectral.elements.contract import Points, Slots
from spectral.elements.exact.elements import ExactElements
from spectral.lanes.layout import LANES, aligned, unpack


def joint_shapes(pieces: ExactElements, points: Points) -> tuple[Complexes, Floats]:
    """The shape functions of an element at the joint of its two `pieces`, and their relative
    rounding error (point,).

    They are (2n, 3n, point). The rows are the n fields at the joint, and then their section forces.
    The columns are a unit value of each field at the element's start, the same at its end, and a
    unit uniform load on each field. Since the ends are given, a short piece costs the other nodes
    no digits. This is many times faster than a `Sampler`.
    """
    n, packed = pieces.components, aligned(points.blocks, pieces.value_count, 2, LANES)
    pieces.evaluate(points, Slots(packed, 0, aligned(points.blocks, 0, 2, LANES), 0))
    # A piece's forces on the joint: from the joint's dofs, the far end's, and the load.
    table = np.column_stack([pieces.matrix_table, -pieces.load_table[:, :n]])
    tables = table[n:, [*range(n, 2 * n), *range(n), *range(2 * n, 3 * n)]], table[:n]
    values = unpack(packed).reshape(len(pieces.kind_length), -1, points.blocks * LANES)
    before, after = (
        values[kind][abs(table) - 1] * np.sign(table)[:, :, None]
        for kind, table in zip(pieces.clamped_row, tables, strict=True)
    )
    stiffness = before[:, :n] + after[:, :n]
    moved = -np.hstack([before[:, n:-n], after[:, n:-n], before[:, -n:] + after[:, -n:]])
    inverse_pivots = _solve_in_place(stiffness, moved)

    # In the shorter piece, the forces are differences of large terms.
    first_is_longer = pieces.length[0] > pieces.length[1]
    rows, far = (before, slice(n)) if first_is_longer else (-after, slice(n, -n))
    forces = rows[:, 0, None] * moved[0]
    for j in range(1, n):
        forces += rows[:, j, None] * moved[j]
    forces[:, far] += rows[:, n:-n]
    forces[:, -n:] += rows[:, -n:]
    growth = [(abs(before[i, i]) + abs(after[i, i])) * abs(inverse_pivots[i]) for i in range(n)]
    return np.concatenate([moved, forces]), EPSILON * np.prod(growth, axis=0)


def _solve_in_place(matrix: Complexes, sides: Complexes) -> Complexes:
    """Overwrite `sides` (n, any, point) with the solutions for a symmetric `matrix` (n, n, point),
    by LDLᵀ. Returns the inverses (n, point) of the pivots."""
    n, inverses = len(matrix), np.empty_like(matrix[0])
    for i in range(n):
        inverses[i] = 1 / matrix[i, i]
        factor = matrix[i] * inverses[i]
        for j, column in combinations_with_replacement(range(i + 1, n), 2):
            matrix[j, column] -= factor[j] * matrix[i, column]
        sides[i + 1 :] -= factor[i + 1 :, None] * sides[i]
    for i in reversed(range(n)):
        for j in range(i + 1, n):
            sides[i] -= matrix[i, j] * sides[j]
        sides[i] *= inverses[i]
    return np.asarray(inverses)
