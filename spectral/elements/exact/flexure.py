"""The closed-form matrix of every theory with two pairs of waves: beams and plate strips.

With deflection v, rotation θ, shear force V and moment M, they all obey

    v' = θ + shear·V              θ' = poisson·v + bend·M
    M' = rotary·θ − V             V' = restraint·v − poisson·M

in which `shear` or `poisson` is zero. So (v, M)'' = Z (v, M) for a 2 × 2 matrix Z with
eigenvalues λ₁² and λ₂². A function of Z is mean·I + slope·N, where N is Z less its mean
eigenvalue and the slope is a divided difference. In that form nothing cancels where roots meet
or vanish. The matrix follows from the symmetric and antisymmetric halves of the element.
"""

import math
from typing import NamedTuple

import numpy as np

from spectral.arrays import Complexes, Floats
from spectral.elements.contract import CLAMPED_COUNT, CLAMPED_EXPONENT, CLAMPED_FACTOR
from spectral.elements.exact.semi_infinite import outgoing_root
from spectral.lanes.functions import decay, mean_decay, sqrt, taylor
from spectral.lanes.jit import inlined
from spectral.lanes.layout import LANES
from spectral.lanes.numbers import Lanes
from spectral.lanes.primitives import (
    add_product,
    floor,
    imag,
    join,
    magnitude,
    norm,
    real,
    real_sqrt,
    store,
    tally,
    where,
)

# Dofs are v and θ at the start, then at the end. Values are as `store_element` writes them.
MATRIX_TABLE = np.array([[1, -2, 4, 5], [-2, 3, -5, 6], [4, -5, 1, 2], [5, 6, 2, 3]])
LOAD_TABLE = np.array([[7, 9], [-8, 10], [7, -9], [8, 10]])
VALUES = 10
#: The power by which each value follows a factor on θ, if M and the moment load have its inverse.
ROTATION_POWERS = (0, 1, 2, 0, 1, 2, 0, 1, -1, 0)

_COSH, _SINH = taylor(0, 2, 11), taylor(1, 2, 11)


class Coefficients(NamedTuple):
    """The equations above, and two combinations that a theory can give without cancellation.

    `balance` is poisson² + bend·restraint, and `gap` is ((λ₁² − λ₂²)/2)².
    """

    shear: Lanes
    rotary: Lanes
    poisson: Lanes
    bend: Lanes
    restraint: Lanes
    balance: Lanes
    gap: Lanes


class _Functions(NamedTuple):
    """Functions of Z, with c = cosh λh and s = sinh(λh)/λ at half the length.

    For short waves, all are divided by exp(`phase`/2), or by exp(`phase`) at the full length.
    """

    cosh_product: Lanes  # c₁c₂
    sinh_product: Lanes  # s₁s₂
    tanh_mean: Lanes  # s/c, times c₁c₂
    tanh_slope: Lanes
    cosh_slope: Lanes  # at the full length, like the next two
    sinh_mean: Lanes
    sinh_slope: Lanes
    phase: Lanes  # (λ₁ + λ₂)L
    half_waves: Lanes  # how many fit in the length: of λ₁, and as the imaginary part, of λ₂


@inlined
def _long_waves(mean: Lanes, gap: Lanes, half: float) -> _Functions:
    """Taylor series in Z, which need no roots."""
    square = half * half
    mean, gap = mean * square, gap * (square * square)
    cosh, sinh = join(_COSH[0], 0.0), join(_SINH[0], 0.0)
    cosh_slope = sinh_slope = zero = join(0.0, 0.0)
    for term in range(1, len(_COSH)):
        next_cosh = add_product(add_product(_COSH[term], cosh, mean), cosh_slope, gap)
        next_sinh = add_product(add_product(_SINH[term], sinh, mean), sinh_slope, gap)
        cosh_slope, cosh = add_product(cosh, cosh_slope, mean), next_cosh
        sinh_slope, sinh = add_product(sinh, sinh_slope, mean), next_sinh
    means, slopes = sinh * cosh, sinh_slope * cosh_slope * gap
    left, right = sinh_slope * cosh, sinh * cosh_slope
    return _Functions(
        cosh * cosh - cosh_slope * cosh_slope * gap,
        (sinh * sinh - sinh_slope * sinh_slope * gap) * square,
        (means - slopes) * half,
        (left - right) * (half * square),
        cosh * cosh_slope * (4 * square),
        (means + slopes) * (2 * half),
        (left + right) * (2 * half * square),
        zero,
        zero,
    )


@inlined
def _short_waves(mean: Lanes, gap: Lanes, product: Lanes, length: float) -> _Functions:
    """Decaying exponentials. λ₁ is the larger root, and λ₂ may vanish."""
    spread = sqrt(gap)
    spread = where(real(spread) * real(mean) + imag(spread) * imag(mean) < 0.0, -spread, spread)
    root1 = sqrt(mean + spread)
    over_root1 = 1.0 / root1
    root2 = sqrt(product * over_root1 * over_root1)
    # Roots that all but meet on the negative axis of λ² may lie either side of the root's cut.
    # Their sum would cancel. Neither then decays much, so the other sign of λ₂ serves as well.
    root2 = where(norm(root1 + root2) * (length * length) < 0.25, -root2, root2)
    phase1, phase2 = root1 * length, root2 * length
    across1, across2 = decay(phase1), decay(phase2)
    cosh1, cosh2 = 0.5 + 0.5 * across1, 0.5 + 0.5 * across2
    sinh1, sinh2 = (0.5 - 0.5 * across1) * over_root1, (0.5 - 0.5 * across2) / root2
    near_cut_off = norm(phase2) < 0.25
    if tally(near_cut_off):
        sinh2 = where(near_cut_off, mean_decay(phase2) * (0.5 * length), sinh2)

    # Divided differences over λ, which become differences over λ² through 1/(λ₁ + λ₂).
    over_sum = 1.0 / (root1 + root2)
    apart = 2.0 * spread * over_sum
    across_slope = (across1 - across2) / apart
    close = norm(apart * length) < 0.25
    if tally(close):
        across_slope = where(close, -length * across2 * mean_decay(apart * length), across_slope)
    half_slope, both = 0.5 * across_slope, across1 * across2
    full1, full2 = 2.0 * across2 * sinh1 * cosh1, 2.0 * across1 * sinh2 * cosh2
    return _Functions(
        cosh1 * cosh2,
        sinh1 * sinh2,
        0.5 * (sinh1 * cosh2 + sinh2 * cosh1),
        -((half_slope + sinh2) * over_root1 * cosh2 + sinh2 * half_slope) * over_sum,
        half_slope * (both - 1.0) * over_sum,
        0.5 * (full1 + full2),
        -(half_slope * (1.0 + both) + full2) * over_root1 * over_sum,
        phase1 + phase2,
        where(real(gap) < 0.0, 0.0, join(_half_waves(phase1), _half_waves(phase2))),
    )


@inlined
def _half_waves(phase: Lanes) -> Lanes:
    return floor(magnitude(imag(phase)) * (1 / math.pi))


@inlined
def _functions(mean: Lanes, gap: Lanes, product: Lanes, length: float) -> _Functions:
    largest = real_sqrt(norm(mean)) + real_sqrt(real_sqrt(norm(gap)))
    short = largest * (0.25 * length * length) > 1.5
    if tally(short) == 0:
        return _long_waves(mean, gap, 0.5 * length)
    a = _short_waves(mean, gap, product, length)
    if tally(short) == LANES:
        return a
    b = _long_waves(mean, gap, 0.5 * length)
    return _Functions(
        where(short, a[0], b[0]),
        where(short, a[1], b[1]),
        where(short, a[2], b[2]),
        where(short, a[3], b[3]),
        where(short, a[4], b[4]),
        where(short, a[5], b[5]),
        where(short, a[6], b[6]),
        where(short, a[7], b[7]),
        where(short, a[8], b[8]),
    )


@inlined
def store_element(
    c: Coefficients, length: float, values: Floats, at: int, clamped: Floats, clamped_at: int
) -> None:
    """Write an element's values from `at`, and its clamped items from `clamped_at`."""
    sheared, turned = c.shear * c.restraint, c.rotary * c.bend
    # N = [[diagonal, bend], [lower, −diagonal]]
    diagonal, lower = 0.5 * (sheared - turned), c.rotary * c.poisson - c.restraint
    cut_off = 1.0 + c.shear * c.rotary
    f = _functions(c.poisson + 0.5 * (sheared + turned), c.gap, cut_off * c.balance, length)

    # Each half's matrix is a fraction, whose denominator vanishes at its clamped frequencies.
    even_slope, odd_slope = c.bend * (c.poisson - diagonal), diagonal * c.shear - c.bend
    even = f.tanh_mean * c.bend + f.tanh_slope * even_slope
    odd = f.tanh_mean * c.shear + f.tanh_slope * odd_slope
    quarter = 0.25 / (even * odd)
    over_even, over_odd = 2.0 * odd * quarter, 2.0 * even * quarter
    even_mixed = f.tanh_mean * c.poisson + f.tanh_slope * (c.poisson * diagonal + c.bend * lower)
    odd_mixed = f.tanh_mean + f.tanh_slope * (diagonal + turned)
    even_sinh, odd_sinh = f.sinh_product * over_even, f.sinh_product * over_odd
    even_turn, odd_turn = f.cosh_product * over_even, cut_off * odd_sinh
    store(values, at, c.balance * even_sinh + f.cosh_product * over_odd)
    store(values, at + 1, -(even_mixed * over_even + odd_mixed * over_odd))
    store(values, at + 2, even_turn + odd_turn)
    # The far end's terms have their own formulas: as differences of the halves, they would drown
    # in rounding once damping has worn a wave down.
    store(values, at + 3, -(f.sinh_mean * c.bend + f.sinh_slope * even_slope) * quarter)
    store(values, at + 4, f.cosh_slope * c.bend * quarter)
    store(values, at + 5, -(f.sinh_mean * c.shear + f.sinh_slope * odd_slope) * quarter)
    # A uniform force loads the symmetric half alone, and a uniform moment the other.
    bent = 2.0 * c.bend * f.tanh_slope
    store(values, at + 6, 2.0 * c.bend * even_sinh)
    store(values, at + 7, bent * over_even)
    store(values, at + 8, bent * over_odd)
    store(values, at + 9, 2.0 * c.shear * odd_sinh)

    if clamped.shape[1]:
        # The simply supported modes lie below those waves that are longer than λ₁'s. Below a
        # foundation's cut-off, those that are longer than λ₂'s, a backward wave, lie above again.
        backward = (real(cut_off) > 0.0) & (real(c.balance) > 0.0)
        pinned = real(f.half_waves) + where(backward, -1.0, 1.0) * imag(f.half_waves)
        pinned += where(real(cut_off) < 0.0, 1.0, 0.0)
        # Clamping takes from that count one mode for each negative stiffness.
        lost = where(real(even_turn) < 0.0, 1.0, 0.0) + where(real(odd_turn) < 0.0, 1.0, 0.0)
        store(clamped, clamped_at + CLAMPED_FACTOR, even * odd / (c.bend * c.bend * length**4))
        store(clamped, clamped_at + CLAMPED_EXPONENT, f.phase)
        store(clamped, clamped_at + CLAMPED_COUNT, pinned - lost)


def outgoing_roots(c: Coefficients) -> tuple[Complexes, Complexes]:
    """λ₁ and λ₂ (1/m) of the waves exp(−λx) that decay or carry power towards +x."""
    sheared, cut_off = c.shear * c.restraint, 1 + c.shear * c.rotary
    mean, spread = c.poisson + 0.5 * (sheared + c.rotary * c.bend), np.sqrt(c.gap)
    larger = mean + np.where((spread * mean.conj()).real < 0, -spread, spread)
    root1 = outgoing_root(larger)
    root2 = outgoing_root(cut_off * c.balance / np.where(larger == 0, 1, larger))
    # Below a foundation's cut-off, the longer wave carries its power against its crests.
    backward = (cut_off.real > 0) & (c.balance.real > 0) & (root2.imag > 1e10 * root2.real)
    return root1, np.where(backward, -root2, root2)


def semi_infinite_stiffness(c: Coefficients) -> Complexes:
    """D (..., 2, 2) at the end of an element with no start, from coefficients (...)."""
    (root1, root2), sheared = outgoing_roots(c), c.shear * c.restraint
    total, both = root1 + root2, root1 * root2
    # Where a wave is endlessly long, that fraction tends to 1.
    still = both + sheared == 0
    inverse = 1 / np.where(still, 1, both + sheared)
    share, pushed = np.where(still, 1, both * inverse), c.balance * inverse
    mixed = -(pushed + c.poisson * share)
    entries = np.stack([pushed * total, mixed, mixed, share * total], axis=-1) / c.bend[..., None]
    return np.asarray(entries).reshape(*total.shape, 2, 2)
