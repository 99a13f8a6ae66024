"""The engine's first step: an element's state matrix at four values of s, well scaled.

All energies are divided by the modulus factor, so forces are too. Each field is then scaled by
the root of its impedance, and its force by the inverse. That is a symplectic form of Osborne's
balancing. It leaves entries about as large as the wavenumbers, or as 1/L where waves are long.
"""

from spectral.elements.damping import Law, lane_factors, lane_loss
from spectral.elements.exact.tables import Equations, Work
from spectral.lanes.jit import inlined, inner
from spectral.lanes.layout import LANES
from spectral.lanes.matrices import add_matrix_product, copy, fill, solve_in_place
from spectral.lanes.numbers import Lanes
from spectral.lanes.primitives import (
    add_product,
    imag,
    join,
    keep_compact,
    load,
    magnitude,
    real,
    real_sqrt,
    store,
    tally,
    where,
)

# Balancing stops once no field is further out than this factor. Being out costs that factor in
# rounding, and half of it in doublings.
_BALANCED = 2.0
_MOST_SWEEPS = 50
# A field is slow if holding it rigidly takes less than this share of its static stiffness. The
# first resonance of a cantilever lies at 2.5 or more.
_SLOW = 0.25


@inner
def build_state_matrix(
    equations: Equations, work: Work, element: int, s: Lanes, k: Lanes
) -> tuple[Lanes, Lanes]:
    """Fill `work.state` with A at `s` (rad/s) and `k` (rad/m), as `Channel` defines it.

    For the states of a travelling load, `k` holds the load's s instead, since a frame has no k_x.
    Returns the modulus factor, and 1 in the lanes where a strain has negative stiffness.
    """
    keep_compact()
    space, stride, n, states = work.space, work.stride, equations.fields, equations.states
    A, H, force = work.state, work.first, states - n
    modulus, inertia = lane_factors(s, equations.damping, element)
    inverse = 1.0 / modulus
    store(space, work.laws + Law.ELASTIC.value, 1.0)
    store(space, work.laws + Law.INERTIA.value, inertia * inverse)
    store(space, work.laws + Law.PRELOAD.value, inverse)
    store(space, work.laws + Law.FOUNDATION.value, inverse)
    store(space, work.laws + Law.FOUNDATION_LOSS.value, lane_loss(s) * inverse)
    store(space, work.laws + Law.VISCOUS.value, s * inverse)
    store(space, work.laws + Law.ELASTIC_K2.value, k * k)
    store(space, work.laws + Law.ELASTIC_K4.value, (k * k) * (k * k))
    store(space, work.laws + Law.ELASTIC_K1.value, k)
    store(space, work.laws + Law.ELASTIC_K3.value, k * k * k)
    store(space, work.laws + Law.INERTIA_K1.value, inertia * inverse * k)
    store(space, work.laws + Law.INERTIA_K2.value, inertia * inverse * (k * k))

    for i in range(states):
        for j in range(states):
            store(space, A + i * stride + j, equations.constant[element, i, j])
    for at in range(A + n * (stride + 1), A + force * (stride + 1), stride + 1):
        store(space, at, load(space, at) - k * equations.slowness[element])
    fill(space, stride, H, 2 * n, 2 * n, 0.0)
    for term in range(len(equations.term_law)):
        at = H + equations.term_row[term] * stride + equations.term_column[term]
        function = load(space, work.laws + equations.term_law[term])
        store(
            space, at, add_product(load(space, at), function, equations.term_weight[element, term])
        )
    copy(space, stride, A + force * stride, H, n, n, 1.0)
    unstable = _add_gradient_terms(work, n, force) if equations.gradient else real(0.0)
    return modulus, unstable


@inlined
def _add_gradient_terms(work: Work, n: int, force: int) -> Lanes:
    """Solve (I + compliance·H₁₁)·ε = compliance·(f − H₁₀·q), and put ε into A."""
    space, stride, A, H, system = work.space, work.stride, work.state, work.first, work.second
    compliance, on_fields, on_forces = A + force, system + n, system + 2 * n
    fill(space, stride, system, n, 2 * n, 1.0)
    add_matrix_product(space, stride, system, compliance, H + n * stride + n, n, n, n)
    add_matrix_product(space, stride, on_fields, compliance, H + n * stride, n, n, n)
    copy(space, stride, on_fields, on_fields, n, n, -1.0)
    copy(space, stride, on_forces, compliance, n, n, 1.0)
    solve_in_place(space, stride, system, n, 3 * n)
    unstable = real(0.0)
    for i in range(n):
        unstable = where(real(load(space, system + i * stride + i)) < 0.0, 1.0, unstable)
        for j in range(i * stride, i * stride + n):
            store(space, A + j, load(space, A + j) + load(space, on_fields + j))
    copy(space, stride, compliance, on_forces, n, n, 1.0)
    add_matrix_product(space, stride, A + force * stride, H + n, on_fields, n, n, n)
    add_matrix_product(space, stride, A + force * stride + force, H + n, on_forces, n, n, n)
    return unstable


@inlined
def _scaled_size(equations: Equations, work: Work, entry: int) -> Lanes:
    """The size that an entry of A has in the current scaling, or 0 if it applies a load."""
    n, force = equations.fields, equations.states - equations.fields
    i, j = equations.row[entry], equations.column[entry]
    if n <= j < force <= i:
        return real(0.0)
    # A scale is stored with its inverse as the imaginary part.
    ratio = real(load(work.space, work.scale + i)) * imag(load(work.space, work.scale + j))
    return magnitude(load(work.space, work.state + i * work.stride + j)) * ratio


@inlined
def _set_scale(work: Work, field: int, force: int, scale: Lanes) -> None:
    inverse = 1.0 / scale
    store(work.space, work.scale + field, join(scale, inverse))
    store(work.space, work.scale + force + field, join(inverse, scale))


@inner
def balance(equations: Equations, work: Work, element: int) -> Lanes:
    """Scale `work.state`, note the scales, and return its largest row sum in 1/m."""
    keep_compact()
    space, n, states = work.space, equations.fields, equations.states
    force, least = states - n, 1.0 / equations.length[element]
    sums, weighted, sizes = work.rates, work.second, work.first
    for state in range(states):
        store(space, work.scale + state, join(1.0, 1.0))
    for field in range(n):
        _set_scale(work, field, force, real(equations.scale[element, field]))

    for sweep in range(_MOST_SWEEPS + 1):
        for state in range(states):
            store(space, sums + state, 0.0)
            store(space, weighted + state, 0.0)
        for entry in range(len(equations.row)):
            size, at = _scaled_size(equations, work, entry), sums + equations.row[entry]
            store(space, sizes + entry, size)
            store(space, at, real(load(space, at)) + size)
        # A field that changes fast, as in a boundary layer, passes on only size²/rate to another.
        for entry in range(len(equations.row)):
            i, j = equations.row[entry], equations.column[entry]
            other = j if j < force else j - force
            size = real(load(space, sizes + entry))
            if other < n and other != i and other != i - force:
                rate = real(load(space, sums + other) + load(space, sums + force + other))
                size = size * size / (0.5 * (rate + size) + 1e-300)
            store(space, weighted + i, real(load(space, weighted + i)) + size)
        settled = True
        for field in range(n * (sweep < _MOST_SWEEPS)):
            held, free = load(space, weighted + force + field), load(space, weighted + field)
            ratio = (real(held) + least) / real(free)
            near = (ratio < _BALANCED) & (ratio > 1 / _BALANCED)
            if tally(near) < LANES:
                scale, settled = real(load(space, work.scale + field)), False
                _set_scale(
                    work, field, force, where(near, scale, scale * real_sqrt(real_sqrt(ratio)))
                )
        if settled:
            break

    for entry in range(len(equations.row)):
        i, j = equations.row[entry], equations.column[entry]
        ratio = real(load(space, work.scale + i)) * imag(load(space, work.scale + j))
        at = work.state + i * work.stride + j
        store(space, at, load(space, at) * ratio)
    largest = real(0.0)
    for state in range(states):
        total = real(load(space, sums + state))
        largest = where(total > largest, total, largest)
    return largest


@inner
def choose_ports(equations: Equations, work: Work, element: int, keep_slow: bool) -> Lanes:
    """Choose the waves q ± y·f of each field. Returns the size of the imaginary part of A.

    With y = ±i, the element ends in dashpots of its own impedance, and has no resonance. The sign
    is that for which they add to its own damping. With `keep_slow`, a field that is nearly rigid
    has y = 0 and keeps q and f as they are, so that its small forces keep their digits.
    """
    keep_compact()
    space, stride, n = work.space, work.stride, equations.fields
    A, force, length = work.state, equations.states - n, equations.length[element]
    loss = imaginary_size = real(0.0)
    for entry in range(len(equations.row)):
        at = A + equations.row[entry] * stride + equations.column[entry]
        imaginary_size += magnitude(imag(load(space, at)))
    for i in range(n):
        stiffness, compliance = A + (force + i) * stride + i, A + i * stride + force + i
        loss += imag(load(space, stiffness)) - imag(load(space, compliance))
    dashpot = join(0.0, where(loss < 0.0, -1.0, 1.0))
    for i in range(n):
        store(space, work.port + i, dashpot)
    if not keep_slow:
        return imaginary_size

    # What holds a deflection also holds the rotation that carries it along.
    fill(space, stride, work.rates, 1, n, 0.0)
    for _ in range(min(n, 3)):
        for i in range(n):
            held = real(0.0)
            for j in range(n):
                held += magnitude(load(space, A + (force + i) * stride + j)) * length
                lever = magnitude(load(space, A + j * stride + i)) * length
                held += lever * lever * real(load(space, work.rates + j))
            store(space, work.rates + i, held)
    for i in range(n):
        store(space, work.port + i, where(real(load(space, work.rates + i)) < _SLOW, 0.0, dashpot))
    return imaginary_size
