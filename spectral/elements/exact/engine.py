"""The compiled engine, which solves any theory: its matrix and loads, mode count, and interior.

`state_matrix` scales an element's equations, and `doubling` gives their scattering matrix S.
The kernels here read all that the assembler needs from S. Each works on blocks of `points`
(block, 2, 2, LANES), which hold s and k_x.
"""

import math

from spectral.arrays import Floats, Integers
from spectral.elements.contract import (
    CLAMPED_COUNT,
    CLAMPED_EXPONENT,
    CLAMPED_FACTOR,
    CLAMPED_ITEMS,
    ENDLESS_COUNT,
    Slots,
)
from spectral.elements.exact.doubling import (
    carried_change,
    doublings_for,
    from_waves,
    scatter,
    to_waves,
)
from spectral.elements.exact.state_matrix import balance, build_state_matrix, choose_ports
from spectral.elements.exact.tables import Equations, Work
from spectral.lanes.jit import inner, kernel
from spectral.lanes.matrices import add_matrix_product, copy, fill, log_pivots, solve_in_place
from spectral.lanes.numbers import Lanes
from spectral.lanes.primitives import (
    floor,
    imag,
    join,
    keep_compact,
    load,
    real,
    store,
    tally,
    where,
)


@inner
def _in_end_order(work: Work, at: int, source: int, n: int, states: int, columns: int) -> None:
    """Copy the rows of the waves that leave the start, and then of those that leave the end."""
    keep_compact()
    copy(work.space, work.stride, at, source + (states - n) * work.stride, n, columns, 1.0)
    copy(work.space, work.stride, at + n * work.stride, source, n, columns, 1.0)


@kernel
def evaluate(equations: Equations, work: Work, points: Floats, slots: Slots) -> None:
    """Write each element's values: the lower triangle of D by rows, then the nodal loads (2n, r).

    With the waves in the order of the ends, D = y·(2(I + S)⁻¹ − I). The clamped determinant is
    det(I + S) times that which `scatter` gives. Its phase, over π, counts the clamped modes, as
    the doubling of Wittrick and Williams does, but with no piece near a pole of its own.
    """
    space, stride, n, states = work.space, work.stride, equations.fields, equations.states
    size, ahead, system = 2 * n, states - n, work.first
    counting = slots.clamped.shape[1] > 0
    for block in range(len(points)):
        s, k = load(points, 2 * block), load(points, 2 * block + 1)
        at = block * slots.values.shape[1] + slots.first_value
        for element in range(len(equations.length)):
            length = equations.length[element]
            modulus, unstable = build_state_matrix(equations, work, element, s, k)
            doublings = doublings_for(balance(equations, work, element), length)
            lossy = choose_ports(equations, work, element, False) > 0.0
            logs = scatter(equations, work, length, doublings, counting, False)

            _in_end_order(work, system, work.scattering, n, states, n)
            _in_end_order(work, system + n, work.scattering + ahead, n, states, n)
            fill(space, stride, system + size, size, size, 1.0)
            _in_end_order(work, system + 2 * size, work.scattering + n, n, states, states - size)
            for i in range(0, size * (stride + 1), stride + 1):
                store(space, system + i, load(space, system + i) + 1.0)
            solve_in_place(space, stride, system, size, size + states)

            # Real equations have a real answer, whatever rounding the dashpots have left.
            port = load(space, work.port)
            for i in range(size):
                factor = port * real(load(space, work.scale + i % n))
                for j in range(i + 1):
                    entry = 2.0 * load(space, system + i * stride + size + j) - 1.0 * (i == j)
                    entry = entry * factor * real(load(space, work.scale + j % n))
                    store(slots.values, at, where(lossy, entry, real(entry)) * modulus)
                    at += 1
            for i in range(size):
                factor = port * real(load(space, work.scale + i % n))
                for j in range(states - size):
                    entry = load(space, system + i * stride + 2 * size + j) * factor
                    store(slots.values, at, where(lossy, entry, real(entry)))
                    at += 1

            if counting:
                logs += log_pivots(space, stride, system, size) - port * (0.5 * math.pi * n)
                turns = floor(imag(logs) * imag(port) * (1 / math.pi) + 0.5)
                for i in range(n):
                    store(space, system + i * (stride + 1), real(load(space, work.scale + i)))
                logs -= 2.0 * log_pivots(space, stride, system, n)
                row = block * slots.clamped.shape[1]
                row += CLAMPED_ITEMS * (slots.first_clamped + element)
                store(slots.clamped, row + CLAMPED_FACTOR, 1.0)
                store(slots.clamped, row + CLAMPED_EXPONENT, logs)
                store(
                    slots.clamped, row + CLAMPED_COUNT, where(unstable > 0.0, ENDLESS_COUNT, turns)
                )


@kernel
def scattering_matrices(
    equations: Equations, work: Work, points: Floats, matrices: Floats, ports: Floats, logs: Floats
) -> None:
    """For each block and element, write S, each field's y and scale, and the log of `scatter`.

    The shapes are (block, element, ..., 2, LANES), with (state, state), (2, n) and (1,) between.
    """
    space, stride, n, states = work.space, work.stride, equations.fields, equations.states
    for block in range(len(points)):
        s, k = load(points, 2 * block), load(points, 2 * block + 1)
        for element in range(len(equations.length)):
            item, length = block * len(equations.length) + element, equations.length[element]
            build_state_matrix(equations, work, element, s, k)
            doublings = doublings_for(balance(equations, work, element), length)
            choose_ports(equations, work, element, True)
            store(logs, item, scatter(equations, work, length, doublings, True, False))
            for i in range(states):
                for j in range(states):
                    entry = load(space, work.scattering + i * stride + j)
                    store(matrices, (item * states + i) * states + j, entry)
            for i in range(n):
                store(ports, 2 * n * item + i, load(space, work.port + i))
                store(ports, 2 * n * item + n + i, real(load(space, work.scale + i)))


@inner
def descend(equations: Equations, work: Work, length: float, doublings: Lanes, x: float) -> Lanes:
    """Halve the element down to the short piece that holds `x` (m), and return the distance into
    it.

    Columns 0 and 1 of `work.scattering` hold the waves at the element's start and at its end.
    Column 2 gets those at the piece's start.
    """
    keep_compact()
    space, stride, states = work.space, work.stride, equations.states
    ahead, start, entering = states - equations.fields, work.scattering + 2, work.first
    copy(space, stride, start, work.scattering, states, 1, 1.0)
    copy(space, stride, entering, work.scattering, ahead, 1, 1.0)
    back = ahead * stride
    copy(space, stride, entering + back, work.scattering + back + 1, states - ahead, 1, 1.0)
    into, depth = real(x), 0
    while tally(doublings > depth):
        length, active, middle = 0.5 * length, doublings > depth, entering + 1
        fill(space, stride, middle, states, 1, 0.0)
        matrix = work.middle + depth * stride * states
        add_matrix_product(space, stride, middle, matrix, entering, states, states, 1)
        for i in range(0, states * stride, stride):
            wave = load(space, middle + i)
            if x >= length:
                store(space, start + i, where(active, wave, load(space, start + i)))
            if (x >= length) == (i < back):
                store(space, entering + i, wave)
        x -= length * (x >= length)
        into, depth = where(active, x, into), depth + 1
    return into


@kernel
def interior(
    equations: Equations,
    work: Work,
    points: Floats,
    elements: Integers,
    x: Floats,
    ends: Floats,
    inside: Floats,
) -> None:
    """Write the states at `x` (item, place) m in the `elements` (item,), by bisection.

    `ends` (block, item, 2, state, 2, LANES) has the state at the start and at the end of each,
    and `inside` is (block, item, place, state, 2, LANES).
    """
    space, stride, n, states = work.space, work.stride, equations.fields, equations.states
    known = work.scattering
    for block in range(len(points)):
        s, k = load(points, 2 * block), load(points, 2 * block + 1)
        for number in range(len(elements)):
            item, element = block * len(elements) + number, elements[number]
            length = equations.length[element]
            modulus = build_state_matrix(equations, work, element, s, k)[0]
            doublings = doublings_for(balance(equations, work, element), length)
            choose_ports(equations, work, element, True)
            scatter(equations, work, length, doublings, False, True)
            for i in range(states):
                scale = real(load(space, work.scale + i)) / (modulus if i >= n else join(1.0, 0.0))
                store(space, work.rates + i, 1.0 / scale)
                for end in range(2):
                    value = load(ends, (2 * item + end) * states + i)
                    store(space, known + i * stride + end, value * scale)
            to_waves(equations, work, known, 2)
            for place in range(x.shape[1]):
                into = descend(equations, work, length, doublings, x[number, place])
                from_waves(equations, work, known + 2, 1)
                change = carried_change(equations, work, known + 2, 1, into)
                for i in range(states):
                    value = load(space, known + i * stride + 2) + load(space, change + i * stride)
                    at = (item * x.shape[1] + place) * states + i
                    store(inside, at, value * load(space, work.rates + i))
