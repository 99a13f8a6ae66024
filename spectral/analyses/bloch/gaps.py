"""The gaps of an undamped cell that repeats in one direction, with none missed.

Band n is the range of the nth natural frequency over all phases. So the gap above it lies within
the frequencies that the count gives at the phases 0 and π. Inside those limits, any wave that
propagates belongs to band n, which then peaks at a phase between, or to band n + 1, which dips.
The directions of the waves' power tell which, and bisection finds how far each band reaches.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from spectral.analyses.bloch.bloch_modes import BlochProblem
from spectral.analyses.bloch.propagation import Propagation, classify_waves
from spectral.analyses.eigen.eigenproblem import TOLERANCE
from spectral.arrays import Booleans, Floats, Integers
from spectral.errors import InputError
from spectral.model import limits

#: Bands that are closer than this share of their frequency touch.
NARROWEST = 10 * TOLERANCE
# Edges between the phases 0 and π are bisected to this share of their frequency.
_BISECTED = TOLERANCE / 5
_ROUNDS = 80
# Where rounding leaves a trial beside an edge in doubt, the next lies this many times further in.
_FURTHER = 8.0
# Where rounding blurs such an edge, the count seeks it within this share of its frequency.
_POLISHED = 1e-5
# A gap that may begin at 0 Hz is tried from this share of its upper edge.
_NEAR_REST = 1e-5
# Trial frequencies for a first count, as multiples of the highest: two, in case one is on a pole.
_ABOVE = np.array([1.00013, 1.0017])


class Gaps(NamedTuple):
    """The `edges` (gap, 2) in rad/s, the number of `bands` below each gap, and the largest relative
    `error` of an edge. The gap above the last band of all has no end."""

    edges: Floats
    bands: Integers
    error: float


def band_gaps(tied: Callable[[Floats], BlochProblem], waves: Propagation, highest: float) -> Gaps:
    """Every gap that begins below the `highest` ω (rad/s), for a cell that is `tied` at any phases
    (1,) and has these `waves`."""
    omega, error = _at_ends([tied(np.array([phase])) for phase in (0, np.pi)], highest)
    edges = np.column_stack([np.append(0, omega.max(axis=0)[:-1]), omega.min(axis=0)])
    error = np.maximum(np.maximum(error, np.append(0, error[:-1])), TOLERANCE)

    def is_open(edges: Floats, error: Floats) -> Booleans:
        wide = edges[:, 1] > edges[:, 0] * (1 + NARROWEST / TOLERANCE * error)
        return np.asarray(wide & ((edges[:, 0] < highest) | (edges[:, 0] == 0)))

    bands = np.flatnonzero(is_open(edges, error))
    edges = edges[bands]
    if len(bands) and edges[0].tolist() != [0, np.inf]:
        at_ends, edges = edges, _narrowed(edges, 2.5 * error[bands], waves)
        gap, side = np.nonzero((edges != at_ends) & is_open(edges, error[bands])[:, None])
        edges[gap, side] = _polished(edges[gap, side], side, bands[gap], tied, waves)
    kept = is_open(edges, error[bands])
    return Gaps(edges[kept], bands[kept], float(error[bands[kept]].max(initial=TOLERANCE)))


def _at_ends(ends: list[BlochProblem], highest: float) -> tuple[Floats, Floats]:
    """The natural frequencies (2, mode) in rad/s at the phases 0 and π, up to one above the
    `highest`, and their relative errors (mode,). Those that a cell lacks are inf."""
    if highest >= (stop := ends[0].accumulation_frequency()):
        raise InputError(
            f"frequencies: infinitely many bands lie below {stop / (2 * np.pi):.6g} Hz, where the "
            'waves of rod = "love" come to a stop. Ask for less, or choose "mindlin-herrmann".'
        )
    trials = np.minimum(highest * _ABOVE, (highest + stop) / 2)
    count = 1 + (min(end.count_below(trials) for end in ends) if highest else 0)
    while True:
        if count > limits.MODES:
            raise InputError(
                f"frequencies: more than {limits.MODES:,} bands lie below the highest, which is "
                "the limit"
            )
        omega, error = np.full((2, count), np.inf), np.zeros((2, count))
        for row, end in enumerate(ends):
            found = end.modes(count)
            omega[row, : len(found.omega)], error[row, : len(found.omega)] = found[:2]
        if omega.max() > highest:
            return omega, error.max(axis=0)
        count *= 2


def _bands_at(omega: Floats, waves: Propagation) -> tuple[Booleans, Booleans]:
    """Whether the band below a gap and the band above it (point, 2) reach each `omega` (point,),
    and whether that is certain (point,). Each ω lies within the limits that the phases 0 and π
    give."""
    levels, place = np.unique(omega, return_inverse=True)
    mu = waves(levels, judged=False).mu
    passing = classify_waves(mu)[0]
    order = np.argsort(np.where(passing, abs(mu.imag), np.inf), axis=1)
    # Going from 0 to π, a band that rises through this level takes one from the count below it.
    steps = np.take_along_axis(np.where(mu.imag > 0, -1, 1) * passing, order, axis=1)
    more = steps.cumsum(axis=1)
    certain = more[:, -1] == 0
    sides = np.column_stack([(more < 0).any(axis=1), (more > 0).any(axis=1)])
    return (sides & certain[:, None])[place], certain[place]


def _just_inside(edges: Floats, margin: Floats, waves: Propagation) -> tuple[Floats, Booleans]:
    """Finite frequencies (gap, 2) that lie a relative `margin` (gap,) inside the `edges`, or as
    much more as rounding needs, and the bands that reach them (gap, 2, 2)."""
    edges = edges.copy()
    edges[:, 0] = np.where(edges[:, 0] > 0, edges[:, 0], _NEAR_REST * edges[:, 1])
    if np.isinf(edges[-1, 1]):
        edges[-1, 1] = 2 * edges[-1, 0]
        while _bands_at(edges[-1, 1:], waves)[0].any():
            edges[-1, 1] *= 2
    inward, most = edges * np.outer(margin, [1, -1]), np.diff(edges) / 3
    bands, left = np.zeros((len(edges), 2, 2), dtype=bool), np.ones(edges.shape, dtype=bool)
    while left.any():
        bands[left], certain = _bands_at((edges + inward)[left], waves)
        left[left] = ~certain
        left &= _FURTHER * abs(inward) < most
        inward[left] *= _FURTHER
    return edges + inward, bands


def _narrowed(edges: Floats, margin: Floats, waves: Propagation) -> Floats:
    """The `edges` (gap, 2), moved inwards by bisection past every frequency at which a wave
    propagates. The edges of a gap that proves closed become equal."""
    inside, bands = _just_inside(edges, margin, waves)
    moving = bands.diagonal(axis1=1, axis2=2).copy()
    # Each band is known to reach `reached`, and not to reach `beyond`.
    reached, beyond = np.where(moving, inside, edges), inside[:, ::-1].copy()
    filled = bands[:, 0, 1] | bands[:, 1, 0]
    reached[filled] = inside[filled, :1]
    for _ in range(_ROUNDS):
        is_open = reached[:, 1] > reached[:, 0] * (1 + NARROWEST)
        moving &= is_open[:, None] & (abs(beyond - reached) > _BISECTED * beyond)
        if not moving.any():
            break
        middle = ((reached + beyond) / 2)[moving]
        hit = _bands_at(middle, waves)[0][np.arange(len(middle)), np.nonzero(moving)[1]]
        reached[moving] = np.where(hit, middle, reached[moving])
        beyond[moving] = np.where(hit, beyond[moving], middle)
    # Where two bands cross, rounding can hide them over a stretch in which nothing decays either.
    moved = np.flatnonzero((reached != edges).any(axis=1) & is_open & np.isfinite(reached[:, 1]))
    if len(moved):
        crossing = moved[
            ~classify_waves(waves(reached[moved].mean(axis=1), judged=False).mu)[1].all(axis=1)
        ]
        reached[crossing, 1] = reached[crossing, 0]
    return np.asarray(reached)


def _polished(
    edges: Floats,
    side: Integers,
    bands: Integers,
    tied: Callable[[Floats], BlochProblem],
    waves: Propagation,
) -> Floats:
    """Refine `edges` of gaps that lie at a phase between 0 and π. Each is the lower (`side` 0) or
    upper edge of the gap above that number of `bands`. All three are (edge,).

    Two waves meet at such an edge. Where rounding blurs them, the natural frequency at their phase
    is used instead, which is accurate because the band is level there.
    """
    edges = edges.copy()
    mu, error = waves(edges * (1 + TOLERANCE * (2 * side - 1)))
    for at, (own, blur) in enumerate(zip(mu, error, strict=True)):
        near = np.flatnonzero(abs(own.real) < 0.1)
        apart = abs(own[near, None] - own[near].conj()) + np.diag(np.full(len(near), np.inf))
        if len(near) < 2:
            continue
        pair = near[list(np.unravel_index(apart.argmin(), apart.shape))]
        if blur[pair].sum() > apart.min():
            problem = tied(abs(own[pair].imag).mean(keepdims=True))
            edges[at] = problem.mode_near(int(bands[at] + side[at]), edges[at], _POLISHED)
    return edges
