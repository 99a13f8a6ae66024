"""The engine's core: an element's scattering matrix, by a series on a short piece and doubling.

Each field has a forward wave a = q + y·f and a backward wave b = q − y·f, or b = f where y = 0.
The scattering matrix takes what enters a piece, [a, p] at its start and b at its end, to what
leaves it, [a, p] at its end and b at its start:

    [[transmission, far reflection], [near reflection, back transmission]]

Two equal pieces join by Redheffer's star product. A piece between dashpots has no resonance, and
its matrix is a contraction. So unlike a stiffness matrix, this one has no poles, and the small
systems on the way need no pivoting. Waves that damping wears down keep their relative accuracy.
"""

from spectral.elements.exact.tables import MOST_DOUBLINGS, Equations, Work
from spectral.lanes.jit import inlined, inner
from spectral.lanes.matrices import (
    add_matrix_product,
    copy,
    copy_where,
    fill,
    log_pivots,
    solve_in_place,
)
from spectral.lanes.numbers import Lanes
from spectral.lanes.primitives import (
    add_product,
    exponent,
    join,
    keep_compact,
    load,
    magnitude,
    power_of_two,
    real,
    store,
    tally,
    where,
)

# With a norm of at most 1, the first term left out is 1/18! = 2e-16.
_SERIES_TERMS = 17


@inlined
def doublings_for(rate: Lanes, length: float) -> Lanes:
    """How often to halve a `length` (m), until it times the `rate` (1/m) is at most 1."""
    doublings = where(rate * length > 1.0, exponent(rate * length) + 1.0, 0.0)
    return where(doublings < MOST_DOUBLINGS, doublings, MOST_DOUBLINGS)


@inner
def carried_change(equations: Equations, work: Work, at: int, columns: int, x: Lanes) -> int:
    """(exp(A·x) − I) times the states `at`, by Horner's rule on the non-zero entries of A.

    Returns the matrix that holds the result, which is `work.first` or `work.second`.
    """
    keep_compact()
    space, stride, states = work.space, work.stride, equations.states
    source, target = work.first, work.second
    copy(space, stride, source, at, states, columns, 1.0)
    for order in range(_SERIES_TERMS, 0, -1):
        step, whole, entry = x * (1.0 / order), 1.0 * (order > 1), 0
        for i in range(states):
            row = i * stride
            for j in range(row, row + columns):
                store(space, target + j, load(space, at + j) * whole)
            while entry < len(equations.row) and equations.row[entry] == i:
                column = equations.column[entry]
                factor = load(space, work.state + row + column) * step
                for j in range(columns):
                    value = load(space, source + column * stride + j)
                    store(
                        space,
                        target + row + j,
                        add_product(load(space, target + row + j), factor, value),
                    )
                entry += 1
        source, target = target, source
    return source


@inner
def to_waves(equations: Equations, work: Work, at: int, columns: int) -> None:
    """Turn the states [q, p, f], which are the columns of the matrix `at`, into [a, p, b]."""
    keep_compact()
    space, stride, n = work.space, work.stride, equations.fields
    apart = (equations.states - n) * stride
    for i in range(n):
        port = load(space, work.port + i)
        for j in range(at + i * stride, at + i * stride + columns):
            q, f = load(space, j), load(space, j + apart)
            store(space, j, q + port * f)
            store(space, j + apart, where(magnitude(port) > 0.0, q - port * f, f))


@inner
def from_waves(equations: Equations, work: Work, at: int, columns: int) -> None:
    """The inverse of `to_waves`."""
    keep_compact()
    space, stride, n = work.space, work.stride, equations.fields
    apart = (equations.states - n) * stride
    for i in range(n):
        port = load(space, work.port + i)
        for j in range(at + i * stride, at + i * stride + columns):
            a, b, mixed = load(space, j), load(space, j + apart), magnitude(port) > 0.0
            store(space, j, where(mixed, 0.5 * (a + b), a))
            store(space, j + apart, where(mixed, 0.5 * port * (b - a), b))


@inner
def _short_piece(equations: Equations, work: Work, length: Lanes, with_logs: bool) -> Lanes:
    """Fill `work.scattering` for a piece so short that its transfer matrix T is well
    conditioned."""
    keep_compact()
    space, stride, n, states = work.space, work.stride, equations.fields, equations.states
    S, ahead = work.scattering, states - n
    fill(space, stride, S, states, states, 1.0)
    from_waves(equations, work, S, states)
    T = carried_change(equations, work, S, states, length)
    to_waves(equations, work, T, states)

    # T holds the change alone. Its rows for b are solved for b at the start.
    system, back = work.first + work.second - T, ahead * stride
    copy(space, stride, system, T + back + ahead, n, n, 1.0)
    copy(space, stride, system + n, T + back, n, ahead, -1.0)
    fill(space, stride, system + states, n, n, 1.0)
    for i in range(0, n * (stride + 1), stride + 1):
        store(space, system + i, load(space, system + i) + 1.0)
    solve_in_place(space, stride, system, n, states + n)
    copy(space, stride, S + back, system + n, n, states, 1.0)
    copy(space, stride, S, T, ahead, ahead, 1.0)
    fill(space, stride, S + ahead, ahead, n, 0.0)
    add_matrix_product(space, stride, S, T + ahead, S + back, n, n, states)
    for i in range(ahead):
        excess = load(space, S + i * (stride + 1))
        store(space, work.excess + i, excess)
        store(space, S + i * (stride + 1), excess + 1.0)
    return log_pivots(space, stride, system, n) if with_logs else join(0.0, 0.0)


@inner
def _double(equations: Equations, work: Work, middle: int, active: Lanes) -> None:
    """Join two of the current piece, in the lanes where `active` is positive.

    `middle` gets the matrix from what enters the whole to [a, p, b] where the halves meet.
    `work.first` gets the pivots of I − near reflection × far reflection.
    """
    keep_compact()
    space, stride, n, states = work.space, work.stride, equations.fields, equations.states
    S, system, joined, ahead = work.scattering, work.first, work.second, states - n
    back = ahead * stride
    fill(space, stride, system, n, states, -1.0)
    add_matrix_product(space, stride, system, S + back, S + ahead, n, n, n)
    copy(space, stride, system, system, n, n, -1.0)
    add_matrix_product(space, stride, system + n, S + back, S, n, ahead, ahead)
    copy(space, stride, system + states, S + back + ahead, n, n, 1.0)
    solve_in_place(space, stride, system, n, states + n)
    copy(space, stride, middle + back, system + n, n, states, 1.0)
    copy(space, stride, middle, S, ahead, ahead, 1.0)
    fill(space, stride, middle + ahead, ahead, n, 0.0)
    add_matrix_product(space, stride, middle, S + ahead, middle + back, n, n, states)

    fill(space, stride, joined, states, states, 0.0)
    copy(space, stride, joined + ahead, S + ahead, n, n, 1.0)
    copy(space, stride, joined + back, S + back, n, ahead, 1.0)
    add_matrix_product(space, stride, joined, S, middle, ahead, ahead, states)
    add_matrix_product(space, stride, joined + back, S + back + ahead, middle + back, n, n, states)

    # A long wave passes a short piece almost unchanged. Squaring 1 + excess would lose the
    # excess's digits, so it is carried by itself, as long as it is small.
    mask = active > 0.0
    for i in range(ahead):
        own, row = load(space, work.excess + i), S + i * stride
        inside = own
        for j in range(n):
            inside += load(space, row + ahead + j) * load(space, middle + back + j * stride + i)
        excess = own + inside + own * inside
        for j in range(ahead):
            if j != i:
                excess += load(space, row + j) * load(space, middle + j * stride + i)
        at, small = joined + i * (stride + 1), magnitude(excess) < 0.5
        store(space, at, where(small, excess + 1.0, load(space, at)))
        store(space, work.excess + i, where(mask, where(small, excess, load(space, at) - 1.0), own))
        if i < n:
            # By reciprocity, a field passes into itself alike in both directions.
            store(space, at + back + ahead, load(space, at))
    copy_where(mask, space, stride, S, joined, states, states)


@inner
def scatter(
    equations: Equations, work: Work, length: float, doublings: Lanes, with_logs: bool, keep: bool
) -> Lanes:
    """Fill `work.scattering` for the whole `length` (m). With `keep`, also store the waves at the
    middle of every doubling, which `engine.descend` needs.

    With `with_logs`, returns the log-determinant of the block of the transfer matrix from b to b.
    Each pivot on the way lies in the right half-plane, so its imaginary part counts whole turns.
    """
    keep_compact()
    logs = _short_piece(equations, work, length * power_of_two(-doublings), with_logs)
    deepest = 0
    while tally(doublings > deepest):
        deepest += 1
    for depth in range(deepest - 1, -1, -1):
        middle = work.middle + keep * depth * work.stride * equations.states
        _double(equations, work, middle, real(doublings - depth))
        if with_logs:
            joint = log_pivots(work.space, work.stride, work.first, equations.fields)
            logs = where(doublings > depth, 2.0 * logs + joint, logs)
    return logs
