"""The shapes of free vibrations inside exact elements, as Taylor series along short pieces.

The engine's `interior` halves an element until the waves turn by a radian, and sums a series for
each place. Shapes need many places and a few digits less. So here the pieces are longer, often the
whole element, and each has one series for all its places.
"""

from functools import reduce

import numpy as np

from spectral.arrays import Floats, Integers, Numbers
from spectral.elements.contract import Points
from spectral.elements.exact.doubling import doublings_for, from_waves, scatter, to_waves
from spectral.elements.exact.engine import descend
from spectral.elements.exact.state_matrix import balance, build_state_matrix, choose_ports
from spectral.elements.exact.tables import MOST_DOUBLINGS, Equations, Work
from spectral.elements.linear_algebra import exponential
from spectral.lanes.jit import inlined, inner, kernel
from spectral.lanes.layout import LANES, aligned
from spectral.lanes.numbers import Lanes
from spectral.lanes.primitives import (
    add_product,
    index,
    join,
    load,
    load_real,
    magnitude,
    real,
    store,
    store_real,
    tally,
    where,
)

# The most that the norm of the state matrix times a piece's length may be. Rounding grows by its
# exponential at worst.
_REACH = 6.0
# So many terms reach rounding, even then.
_MOST_TERMS = 40
_NEGLIGIBLE = 1e-15
# Motions that differ by a smaller share are the same but for rounding.
_SAME = 1e-14


def rigid_motions(slope: Floats, x: Floats, ends: Numbers) -> Numbers:
    """The fields (point, item, place, n) at `x` (item, place) m in rigid elements with this `slope`
    (item, n, n), whose `ends` (point, item, any) begin with their displacements."""
    n = slope.shape[1]
    first, last = ends[..., :n], ends[..., n : 2 * n]
    if not slope.any():
        return np.broadcast_to(first[:, :, None], (len(ends), *x.shape, n))
    carried = exponential(slope[:, None] * x[..., None, None]).reshape(len(x), -1, n)
    moved = (carried @ first.transpose(1, 2, 0)).transpose(2, 0, 1).reshape(len(ends), *x.shape, n)
    # A translation stays uniform, even in a theory of the user's own that it strains.
    change, size = (
        reduce(np.maximum, abs(each).transpose(2, 0, 1)) for each in (last - first, first)
    )
    uniform = (change < _SAME * size) & np.einsum("eij,pej->ipe", slope, first).any(axis=0)
    moved[uniform] = first[uniform, None]
    return np.asarray(moved)


def free_states(
    equations: Equations,
    points: Points,
    elements: Integers,
    x: Floats,
    rows: Integers,
    ends: Numbers,
    inside: Numbers,
) -> None:
    """Write some `rows` of the state at `x` (item, place) m in the unloaded `elements` (item,).

    `ends` (point, item, 4n) has their displacements and then their forces. `inside` (point, item,
    place, row) is contiguous, and real if they are.
    """
    work, places = Work.for_equations(equations, MOST_DOUBLINGS), np.array(x, float, order="C")
    known, found = (each[..., None].view(float) for each in (np.ascontiguousarray(ends), inside))
    series = aligned(len(rows), _MOST_TERMS, 2, LANES)
    _free_states(equations, work, points.packed, elements, places, rows, known, series, found)


@inner
def _series(
    equations: Equations, work: Work, at: int, length: float, rows: Integers, series: Floats
) -> int:
    """Fill `series` (row, term) for the scaled state in the column `at`, in powers of x/`length`.

    Returns how many terms matter.
    """
    space, stride, states = work.space, work.stride, equations.states
    term, following, first_size = work.first, work.second, real(0.0)
    for i in range(states):
        store(space, term + i, load(space, at + i * stride))
        first_size += magnitude(load(space, term + i))
    for order in range(_MOST_TERMS):
        for row in range(len(rows)):
            i = index(rows, row)
            value = load(space, term + i) * load(space, work.rates + i)
            store(series, row * _MOST_TERMS + order, value)
        step, size, entry = length / (order + 1), real(0.0), 0
        for i in range(states):
            value = join(0.0, 0.0)
            while entry < len(equations.row) and index(equations.row, entry) == i:
                j = index(equations.column, entry)
                factor = load(space, work.state + i * stride + j)
                value = add_product(value, factor, load(space, term + j))
                entry += 1
            store(space, following + i, value * step)
            size += magnitude(value)
        if not tally(size * step > _NEGLIGIBLE * first_size):
            return order + 1
        term, following = following, term
    return _MOST_TERMS


@kernel
def _free_states(
    equations: Equations,
    work: Work,
    points: Floats,
    elements: Integers,
    x: Floats,
    rows: Integers,
    ends: Floats,
    series: Floats,
    inside: Floats,
) -> None:
    """`ends` and `inside` have a last axis for the real part and, if any, the imaginary one."""
    space, stride, n, states = work.space, work.stride, equations.fields, equations.states
    known, parts = work.scattering, ends.shape[3]
    for block in range(len(points)):
        s, k = load(points, 2 * block), load(points, 2 * block + 1)
        first, lanes = block * LANES, min(LANES, len(ends) - block * LANES)
        for item in range(len(elements)):
            element = elements[item]
            length = equations.length[element]
            modulus = build_state_matrix(equations, work, element, s, k)[0]
            rate, depth = balance(equations, work, element), 0
            while tally(doublings_for(rate * (1 / _REACH), length) > depth):
                depth += 1
            if depth:
                doublings = doublings_for(rate, length)
                choose_ports(equations, work, element, True)
                scatter(
                    equations,
                    work,
                    length,
                    where(doublings > depth, doublings, 1.0 * depth),
                    False,
                    True,
                )
            for i in range(states):
                scale = real(load(space, work.scale + i)) / (modulus if i >= n else join(1.0, 0.0))
                store(space, work.rates + i, 1.0 / scale)
                for end in range(2 if depth else 1):
                    at, column = known + i * stride + end, i + n * (end + (i >= n))
                    store(space, at, 0.0)
                    for lane in range(lanes):
                        for part in range(parts):
                            space[at, part, lane] = ends[first + lane, item, column, part]
                    sign = -1.0 if i >= n and not end else 1.0
                    store(space, at, load(space, at) * scale * sign)
            if depth:
                to_waves(equations, work, known, 2)

            pieces, piece, terms = 2.0**depth, -1.0, 0
            short = length / pieces
            for place in range(x.shape[1]):
                along = x[item, place] / short
                if not piece <= along <= piece + 1 or not terms:
                    piece = min(float(int(along)), pieces - 1)
                    if depth:
                        descend(equations, work, length, real(1.0 * depth), (piece + 0.5) * short)
                        from_waves(equations, work, known + 2, 1)
                    terms = _series(equations, work, known + 2 * (depth > 0), short, rows, series)
                along -= piece
                for row in range(len(rows)):
                    for part in range(parts):
                        value = _sum(series, 2 * row * _MOST_TERMS + part, terms, along)
                        store_real(space, 2 * work.laws, value)
                        for lane in range(lanes):
                            found = index(space, 2 * LANES * work.laws + lane)
                            inside[first + lane, item, place, row, part] = found


@inlined
def _sum(series: Floats, at: int, terms: int, x: float) -> Lanes:
    """Horner's rule on one part of the terms from `at`, in two chains that overlap."""
    even = odd = real(0.0)
    if terms % 2:
        even = load_real(series, at + 2 * terms - 2)
    for term in range(at + 4 * (terms // 2 - 1), at - 1, -4):
        even = add_product(load_real(series, term), even, x * x)
        odd = add_product(load_real(series, term + 2), odd, x * x)
    return add_product(even, odd, x)
