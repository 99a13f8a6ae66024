"""A Mindlin strip's matrix, from its symmetric and its antisymmetric half.

With the deflection w, the rotations θ and g ("rz" and "rx") and their forces V, M and T, the states
X = (w, g, −M) and Y = (V, T, θ) obey X' = B·Y and Y' = C·X, with symmetric B and C. So X'' = Z·X
for Z = B·C. Over half the width h, with F = tanh(√Z·h)/√Z, a symmetric motion has Y = N·X at the
edge, where N = C·F. An antisymmetric one has X = P·Y, where P = F·B. These come from a series on a
short piece, and from tanh 2x = 2·tanh x/(1 + tanh² x), in which tanh² is P·N. No root is needed, so
nothing cancels where roots meet, or where a boundary layer's is far from the others.

Unlike the engine's scattering matrix, F has poles. A point that comes near one is left to the
engine, and so is one at which modes may be counted.
"""

import math
from fractions import Fraction
from typing import NamedTuple

from spectral.arrays import Floats
from spectral.elements.contract import (
    CLAMPED_COUNT,
    CLAMPED_EXPONENT,
    CLAMPED_FACTOR,
    CLAMPED_ITEMS,
    Slots,
)
from spectral.elements.damping import lane_factors
from spectral.elements.exact.closed_form import Record
from spectral.lanes import triples
from spectral.lanes.functions import rescaled
from spectral.lanes.jit import inlined, inner, kernel
from spectral.lanes.matrices import log_pivots
from spectral.lanes.numbers import Lanes
from spectral.lanes.primitives import (
    exponent,
    floor,
    join,
    load,
    magnitude,
    power_of_two,
    real,
    real_sqrt,
    store,
    store_real,
    tally,
    where,
)
from spectral.lanes.triples import Matrix, affine, product, symmetric, symmetric_product, transposed


def _tanh_series(terms: int) -> tuple[float, ...]:
    """tanh(x)/x in powers of x², the highest first, from tanh' = 1 − tanh²."""
    series = [Fraction(1)]
    for n in range(1, terms):
        square = sum(a * b for a, b in zip(series, reversed(series), strict=True))
        series.append(-square / Fraction(2 * n + 1))
    return tuple(map(float, reversed(series)))


# With no eigenvalue of Z·h² beyond `_REACH`, each term is a tenth of the one before.
_TANH, _REACH = _tanh_series(17), 0.25
#: A smaller pivot of 1 + tanh² is not trusted, since rounding grows as its inverse square.
LEAST_PIVOT = 0.03
# Waves that have decayed to this share are gone, and doubling changes nothing more.
_GONE = 1e-100
_MOST_DOUBLINGS = 200
# The signs that a mirror gives w, θ and g, and their places in X and Y.
_MIRROR, _PLACE = (1.0, -1.0, 1.0), (0, 2, 1)
_FIELDS = len(_PLACE)


class _Halves(NamedTuple):
    """N, P, F and `sech`²(√Z·h), and the `least` pivot on the way to them.

    det cosh²(√Z·h) is `cosh`·2^`twos`, but for the doublings that were `skipped`.
    """

    N: Matrix
    P: Matrix
    F: Matrix
    sech: Matrix
    least: Lanes
    cosh: Lanes
    twos: Lanes
    skipped: int


@inlined
def _equations(own: Record, inertia: Lanes, k: Lanes) -> tuple[Matrix, Matrix]:
    """B and C, with forces and the `inertia` factor divided by the modulus factor."""
    one, slope = join(1.0, 0.0), k * own.follows
    rest, rotary = k - slope, inertia * own.rotary_inertia
    sheared, leaning = slope * own.shear_across, k * k * own.along + rotary
    B = symmetric(
        one * own.shear_across, sheared, one, own.twist + slope * sheared, slope + k, -rotary
    )
    C = symmetric(
        leaning * slope * slope + rest * rest * own.shear_along + inertia * own.mass,
        rest * own.shear_along - leaning * slope,
        k * slope * own.nu,
        leaning + own.shear_along,
        -k * own.nu,
        -one * own.bend,
    )
    return B, C


@inner
def _short_piece(Z: Matrix, half: float) -> tuple[Matrix, int]:
    """F on a piece that is short for all lanes, and how often to double it to reach `half` (m).

    By the Cayley–Hamilton theorem, Horner's rule needs only the weights of I, Z and Z².
    """
    first, second, third = triples.invariants(Z)
    cube_root = power_of_two(floor(exponent(magnitude(third)) * (1 / 3) + 1.1))
    largest = magnitude(first) + real_sqrt(magnitude(second)) + cube_root
    doublings = 0
    while doublings < _MOST_DOUBLINGS and tally(largest * (half * half) > _REACH):
        doublings, half = doublings + 1, 0.5 * half
    square = half * half
    first, second, third = first * square, second * square**2, third * square**3
    a = b = c = join(0.0, 0.0)
    for term in _TANH:
        a, b, c = term + c * third, a - c * second, b + c * first
    inner_sum = affine(Z, c * (square * square), b * square)
    return affine(product(Z, inner_sum), half, a * half), doublings


@inner
def _halves(B: Matrix, C: Matrix, half: float) -> _Halves:
    """The functions of Z for h = `half` (m)."""
    F, doublings = _short_piece(product(B, C), half)
    N, P, least = symmetric_product(C, F), symmetric_product(F, B), real(1.0)
    squared = product(P, N)
    sech = affine(squared, -1.0, 1.0)
    cosh, twos = 1.0 / triples.determinant(sech), real(0.0)
    while doublings:
        doublings -= 1
        twice, eighth, pivot = triples.inverse(affine(squared, 0.5, 0.5))
        cosh, twos = rescaled((cosh * eighth) * (cosh * eighth), 2.0 * twos + 6.0)
        least = where(2.0 * pivot < least, 2.0 * pivot, least)
        N, P, F = symmetric_product(N, twice), symmetric_product(twice, P), product(twice, F)
        squared = product(P, N)
        plain = affine(squared, -1.0, 1.0)
        # Once all waves have decayed, 1 − tanh² would drown in rounding.
        decayed = magnitude(triples.trace(plain)) < 0.25
        if not tally(decayed):
            sech = plain
            continue
        root = product(twice, sech)
        size = magnitude(triples.trace(root))
        root = affine(root, where(size * size < _GONE, 0.0, 0.5), 0.0)
        sech = triples.either(decayed, product(root, root), plain)
        if not tally((size * size > _GONE) & (least > LEAST_PIVOT)):
            break
    return _Halves(N, P, F, sech, least, cosh, twos, doublings)


@inner
def _blocks(halves: _Halves) -> tuple[Matrix, Matrix, Matrix]:
    """Three matrices on (w, g, θ): the block of D from an edge to itself, the block from the other
    edge's mirrored motion, and the nodal loads of uniform intensities.
    """
    N, P, F, sech = halves.N, halves.P, halves.F, halves.sech
    zero, one, over = join(0.0, 0.0), join(1.0, 0.0), 1.0 / N[2][2]
    # X of the symmetric half and Y of the other, from the end's motion.
    X = (one, zero, zero), (zero, one, zero), (-N[2][0] * over, -N[2][1] * over, over)
    inverse = 1.0 / (P[0][0] * P[1][1] - P[0][1] * P[0][1])
    ww, wg, gg = P[1][1] * inverse, -P[0][1] * inverse, P[0][0] * inverse
    wt, gt = -(ww * P[0][2] + wg * P[1][2]), -(wg * P[0][2] + gg * P[1][2])
    Y = (ww, wg, wt), (wg, gg, gt), (zero, zero, one)
    both = symmetric(
        N[0][0] + N[0][2] * X[2][0] + ww,
        N[0][1] + N[0][2] * X[2][1] + wg,
        wt - X[2][0],
        N[1][1] + N[1][2] * X[2][1] + gg,
        gt - X[2][1],
        -(over + P[0][2] * wt + P[1][2] * gt + P[2][2]),
    )
    # By reciprocity, the halves' stiffnesses differ by −Yᵀ·sech²·X.
    far = affine(symmetric_product(transposed(Y), product(sech, X)), -0.5, 0.0)
    even, odd = product(F, X), product(transposed(F), Y)
    return affine(both, 0.5, 0.0), far, transposed((even[0], even[1], odd[2]))


@inner
def _store_determinant(halves: _Halves, clamped: Floats, row: int, scratch: Floats) -> None:
    """Write the clamped determinant, which is that of both halves with their edges held."""
    P = halves.P
    store(scratch, 0, halves.cosh)
    # Once the waves are gone, each doubling squares 64 times the determinant of cosh².
    logs = log_pivots(scratch, 1, 0, 1) + (halves.twos + 6.0) * math.log(2)
    held = halves.N[2][2] * (P[0][1] * P[0][1] - P[0][0] * P[1][1])
    store(clamped, row + CLAMPED_FACTOR, 64.0 * held)
    store(clamped, row + CLAMPED_EXPONENT, logs * 2.0**halves.skipped - math.log(64))
    store(clamped, row + CLAMPED_COUNT, 0.0)


@kernel
def evaluate_halves(
    parameters: Record,
    damping: Floats,
    points: Floats,
    each: int,
    slots: Slots,
    pivots: Floats,
    scratch: Floats,
) -> None:
    """Write every element's values, `each` in number, in the engine's order. `pivots` (block,
    LANES) gets the smallest pivot met at each point.
    """
    for block in range(len(points)):
        s, k, least = load(points, 2 * block), load(points, 2 * block + 1), real(1.0)
        for e in range(len(parameters)):
            modulus, inertia = lane_factors(s, damping, e)
            B, C = _equations(parameters[e], inertia / modulus, k)
            halves = _halves(B, C, 0.5 * parameters[e].length)
            least = where(halves.least < least, halves.least, least)
            near, far, loads = _blocks(halves)
            if slots.clamped.shape[1]:
                row = block * slots.clamped.shape[1] + CLAMPED_ITEMS * (slots.first_clamped + e)
                _store_determinant(halves, slots.clamped, row, scratch)
            at = block * slots.values.shape[1] + slots.first_value + each * e
            last = at + each
            for i in range(2 * _FIELDS):
                for j in range(i + 1):
                    row, column = _PLACE[i % _FIELDS], _PLACE[j % _FIELDS]
                    entry = far[row][column] if j < _FIELDS <= i else near[row][column]
                    sign = (_MIRROR[i] if i < _FIELDS else 1.0) * (
                        _MIRROR[j] if j < _FIELDS else 1.0
                    )
                    store(slots.values, at, entry * modulus * sign)
                    at += 1
            for item in range(last - at):
                i, j = divmod(item, _FIELDS)
                sign = _MIRROR[i] * _MIRROR[j] if i < _FIELDS else 1.0
                store(slots.values, at + item, loads[_PLACE[i % _FIELDS]][_PLACE[j]] * sign)
        store_real(pivots, block, least)
