"""Chains of two-node finite elements, condensed to their ends without losing digits.

In nodal displacements, the stiffness of n beam elements in a row is a difference of terms n⁴ times
its size. Here a stretch of elements is described by its far end's displacement b, and its
deformation u = b − transport·a, where a is the near end's displacement. The elastic stiffness acts
on u alone, so no inertia is added to a stiffness that it cannot match. One element after another is
joined to the stretch, and its own deformation is eliminated. The pivots on the way give the
determinant and the Sturm count of the chain with its ends clamped, as an exact element has them.
"""

import math
from typing import NamedTuple

import numpy as np

from spectral.arrays import Floats, Integers
from spectral.elements.contract import (
    CLAMPED_COUNT,
    CLAMPED_EXPONENT,
    CLAMPED_FACTOR,
    CLAMPED_ITEMS,
    Points,
    Slots,
    Terms,
    join_terms,
    table_terms,
)
from spectral.elements.finite.two_node import FiniteElements
from spectral.lanes.functions import rescaled
from spectral.lanes.jit import inner, kernel
from spectral.lanes.layout import LANES, aligned
from spectral.lanes.matrices import fill
from spectral.lanes.primitives import (
    add_product,
    join,
    keep_compact,
    load,
    magnitude,
    real,
    store,
    subtract_product,
    where,
)


class _Tables(NamedTuple):
    """Chain c has the elements from `first[c]` to `first[c + 1]`.

    Each element has `matrices` (element, law, 2n, 2n) on its own u and then b, whose factors are
    the values `numbers` (element, law). `back` (element, n, n) carries a rigid motion from its end
    to its start. `static` (element, n) is the stiffness on u of the stretch that ends with it.
    `ends` (chain, 2n, 2n) gives a whole chain's b and u from its a and b.
    """

    first: Integers
    matrices: Floats
    numbers: Integers
    back: Floats
    static: Floats
    ends: Floats


class Chains:
    """The `elements` from each of `first` (chain + 1,) to the next, as single ones.

    They have the part of an `ElementGroup` that a `System` needs to count modes.
    """

    def __init__(self, elements: FiniteElements, first: Integers) -> None:
        self._elements, self.count = elements, len(first) - 1
        self.size, self.components = elements.size, elements.components
        self.damped, self.hysteretic = elements.damped, elements.hysteretic
        self.clamped_row = np.arange(self.count)
        self._values_each = self.size**2 + self.components
        self.value_count = self._values_each * self.count
        self._tables = _tables(elements, first)
        self.relative_cost = elements.count // self.count

    def terms(self) -> Terms:
        """D of each chain, and a pair of terms on its diagonal that cancel.

        Those are as large as the partial chains' stiffness became during condensation, near their
        own clamped resonances. The solver's estimate of rounding then allows for the digits lost
        there.
        """
        size, first = self.size, self._values_each * np.arange(self.count)[:, None, None]
        row, column = np.indices((size, size))
        entries = size * np.maximum(row, column) + np.minimum(row, column)
        grown = first + size**2 + row % self.components
        return join_terms(
            [table_terms(first + entries, np.ones(1))]
            + [table_terms(grown, sign * np.eye(size)) for sign in (1, -1)]
        )

    def evaluate(self, points: Points, slots: Slots) -> None:
        """Compute the values, and the clamped items, at every point."""
        factors = aligned(points.blocks, self._elements.value_count, 2, LANES)
        self._elements.evaluate(points, slots._replace(values=factors, first_value=0))
        _condense(self._tables, factors, aligned(3, (3 * self.components) ** 2, 2, LANES), slots)


def _tables(elements: FiniteElements, first: Integers) -> _Tables:
    n, unit = elements.components, np.eye(elements.components)
    transport = elements.channel.transport(elements.length)
    back = np.linalg.inv(transport)
    nodal = np.block([[-back, back], [0 * back, unit + 0 * back]])[:, None]
    matrices, numbers = elements.matrices_by_law()
    matrices = nodal.swapaxes(2, 3) @ matrices @ nodal
    matrices[:, 0] = 0
    matrices[:, 0, :n, :n] = elements.K[:, n:, n:]

    flexibility, whole = np.linalg.inv(elements.K[:, n:, n:]), transport.copy()
    lengths = np.diff(first)
    for place in range(1, lengths.max()):
        at = first[:-1][lengths > place] + place
        flexibility[at] += transport[at] @ flexibility[at - 1] @ transport[at].swapaxes(1, 2)
        whole[at] = transport[at] @ whole[at - 1]
    whole = whole[first[1:] - 1]
    ends = np.block([[0 * whole, unit + 0 * whole], [-whole, unit + 0 * whole]])
    static = abs(np.diagonal(np.linalg.inv(flexibility), axis1=1, axis2=2))
    arrays = (first, matrices, numbers, back, static, ends)
    return _Tables._make(np.array(array, order="C") for array in arrays)


@inner
def _times(source: Floats, matrix: Floats, size: int, stride: int, into: Floats) -> None:
    """Set `into` to the transpose of `source` (size, size) times a real block-diagonal matrix,
    whose blocks are all `matrix`. Done twice, that is a congruence."""
    keep_compact()
    width = len(matrix)
    for first in range(0, size, width):
        for j in range(width):
            for i in range(size):
                entry = join(0.0, 0.0)
                for k in range(width):
                    entry = add_product(entry, load(source, i * stride + first + k), matrix[k, j])
                store(into, (first + j) * stride + i, entry)


@kernel
def _condense(tables: _Tables, factors: Floats, space: Floats, slots: Slots) -> None:
    """`stretch` is on (b, u). `joint` is on the next element's own u, and the new b and u."""
    stretch, turned, joint = space[0], space[1], space[2]
    n = tables.back.shape[1]
    size, stride = 2 * n, 3 * n
    for block in range(len(factors)):
        values, clamped = slots.values[block], slots.clamped[block]
        for chain in range(len(tables.first) - 1):
            product, twos, negative, peak = join(1.0, 0.0), real(0.0), real(0.0), real(1.0)
            for e in range(tables.first[chain], tables.first[chain + 1]):
                fill(joint, stride, 0, stride, stride, 0.0)
                for law in range(tables.numbers.shape[1]):
                    factor = load(factors[block], tables.numbers[e, law])
                    for i in range(size):
                        for j in range(i + 1):
                            at, weight = i * stride + j, tables.matrices[e, law, i, j]
                            store(joint, at, add_product(load(joint, at), factor, weight))
                if e == tables.first[chain]:
                    for i in range(size):
                        for j in range(size):
                            entry = load(joint, max(i, j) * stride + min(i, j))
                            store(stretch, (i + n) % size * stride + (j + n) % size, entry)
                    continue

                # The old b and u are the new ones less the element's own u, carried back.
                _times(stretch, tables.back[e], size, stride, turned)
                _times(turned, tables.back[e], size, stride, stretch)
                for i in range(size):
                    for j in range(size):
                        entry = load(stretch, i * stride + j)
                        for at in ((i + n) * stride + j + n, i % n * stride + j % n):
                            store(joint, at, load(joint, at) + entry)
                        at = (i + n) * stride + j % n
                        store(joint, at, load(joint, at) - entry)
                for k in range(n):
                    pivot = load(joint, k * stride + k)
                    product, twos = rescaled(product * pivot, twos)
                    negative += where(real(pivot) < 0.0, 1.0, 0.0)
                    inverse = 1.0 / pivot
                    for i in range(k + 1, stride):
                        multiplier = load(joint, i * stride + k) * inverse
                        for j in range(k + 1, i + 1):
                            at, entry = i * stride + j, load(joint, j * stride + k)
                            store(joint, at, subtract_product(load(joint, at), multiplier, entry))
                for i in range(size):
                    for j in range(size):
                        entry = load(joint, (n + max(i, j)) * stride + n + min(i, j))
                        store(stretch, i * stride + j, entry)
                for i in range(n):
                    grown = magnitude(load(stretch, (n + i) * (stride + 1))) / tables.static[e, i]
                    peak = where(grown > peak, grown, peak)

            _times(stretch, tables.ends[chain], size, stride, turned)
            _times(turned, tables.ends[chain], size, stride, stretch)
            at = slots.first_value + chain * (size * size + n)
            for i in range(size * size):
                store(values, at + i, load(stretch, i // size * stride + i % size))
            for i in range(n):
                static = tables.static[tables.first[chain + 1] - 1, i]
                store(values, at + size * size + i, peak * (0.25 * static))
            if len(clamped):
                row = CLAMPED_ITEMS * (slots.first_clamped + chain)
                store(clamped, row + CLAMPED_FACTOR, product)
                store(clamped, row + CLAMPED_EXPONENT, twos * math.log(2))
                store(clamped, row + CLAMPED_COUNT, negative)
