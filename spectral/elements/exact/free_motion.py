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
from spectral.lanes.jit import inner, kernel
from spectral.lanes.layout import LANES, aligned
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
# This many terms reach rounding, even at that limit.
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
    known = np.ascontiguousarray(ends)[..., None].view(float)
    found = inside.reshape(*inside.shape[:2], x.shape[1] * len(rows)).view(float)
    sums = aligned(x.shape[1], len(rows), known.shape[3], LANES)
    series = aligned(len(rows), _MOST_TERMS, 2, LANES)
    _free_states(equations, work, points.packed, elements, places, rows, known, series, sums, found)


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
    sums: Floats,
    inside: Floats,
) -> None:
    """`ends` has a last axis for the real part and, if any, the imaginary one. `inside` is
    (point, item, place × row × part). `series` and `sums` are scratch."""
    space, stride, n, states = work.space, work.stride, equations.fields, equations.states
    known, parts, width = work.scattering, ends.shape[3], len(rows) * ends.shape[3]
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

            pieces, start = 2.0**depth, 0
            short = length / pieces
            while start < x.shape[1]:
                piece, stop = min(float(int(x[item, start] / short)), pieces - 1), start + 1
                while stop < x.shape[1] and (
                    not depth or piece * short <= x[item, stop] <= (piece + 1) * short
                ):
                    stop += 1
                if depth:
                    descend(equations, work, length, real(1.0 * depth), (piece + 0.5) * short)
                    from_waves(equations, work, known + 2, 1)
                terms = _series(equations, work, known + 2 * (depth > 0), short, rows, series)
                _sum(series, terms, x[item, start:stop], piece * short, 1 / short, sums)
                for lane in range(lanes):
                    found = inside[first + lane, item, start * width : stop * width]
                    for i in range(len(found)):
                        found[i] = index(sums, i * LANES + lane)
                start = stop


@inner
def _sum(series: Floats, terms: int, x: Floats, origin: float, rate: float, sums: Floats) -> None:
    """Fill `sums` (place, row, part, LANES) with the `series` in (`x` − `origin`)·`rate`.

    It is Horner's rule, on four places at a time, whose chains overlap.
    """
    rows, parts, last = sums.shape[1], sums.shape[2], len(x) - 1
    for place in range(0, len(x), 4):
        at = (place, min(place + 1, last), min(place + 2, last), min(place + 3, last))
        p, q = (index(x, at[0]) - origin) * rate, (index(x, at[1]) - origin) * rate
        r, t = (index(x, at[2]) - origin) * rate, (index(x, at[3]) - origin) * rate
        for row in range(rows):
            for part in range(parts):
                a = b = c = d = real(0.0)
                for order in range(terms - 1, -1, -1):
                    term = load_real(series, 2 * (row * _MOST_TERMS + order) + part)
                    a, b = add_product(term, a, p), add_product(term, b, q)
                    c, d = add_product(term, c, r), add_product(term, d, t)
                store_real(sums, (at[0] * rows + row) * parts + part, a)
                store_real(sums, (at[1] * rows + row) * parts + part, b)
                store_real(sums, (at[2] * rows + row) * parts + part, c)
                store_real(sums, (at[3] * rows + row) * parts + part, d)
