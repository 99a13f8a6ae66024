"""A waveguide's roots, followed as continuous branches over frequency.

The roots at neighbouring frequencies are carried along their slopes to the middle, and paired there
by linear assignment. Where that leaves any doubt, the interval is halved. Each solution is the
guess for the next.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment

from spectral.analyses.waves.guided_roots import Roots, guided_roots, padded
from spectral.arrays import Booleans, Complexes, Floats, Integers
from spectral.assembly.system import System
from spectral.context import Context
from spectral.solvers.aberth import scattered

# All these figures are empirical. Where a pairing is in doubt, halving stops once the roots move by
# less than a fraction of their spacing, since it would never end where two merge. That fraction
# is proportional to the number of roots, within these limits: mergers grow with its square.
_FINEST, _SHARE_A_ROOT, _COARSEST = 0.02, 0.002, 0.3
# With no doubt, they may move this many times as far. More would miss roots that veer apart.
_SURE = 10.0
# Roots whose extrapolations miss each other by more than this many spacings are not paired.
_FARTHEST = 1.5
# Slopes are limited to this multiple of their upper quartile, as they are infinite at a merger.
_STEEPEST = 6.0
# Roots that agree to this share are interchangeable.
_SAME = 1e-7
# The weight of the change in k beside that in k². It tells a backward wave from its forward twin.
_DIRECTION = 0.02
# The weight of a change of slope. It tells apart two roots that cross just at the middle.
_KINK = 0.2
# Pairs of roots that are held at once.
_PAIRS = 500_000


class Tracks(NamedTuple):
    """Waves towards +x, as (wave, frequency), and NaN while they are beyond the reach.

    `wavenumber` is k in rad/m, and `slope` d(k²)/dω. `error` and `slope_error` are relative. At a
    cut-on, where k vanishes, `error` is that of the frequency at which k is exact. `complete`
    (frequency,) says where a count proves that no wave is missing.
    """

    wavenumber: Complexes
    slope: Complexes
    error: Floats
    slope_error: Floats
    complete: Booleans


class _Link(NamedTuple):
    """The roots numbered `before` an interval continue as those numbered `after` it. The pairing is
    `clear` if the interval need not be halved."""

    before: Integers
    after: Integers
    clear: bool


def follow_waves(system: System, omega: Floats, reach: float, context: Context) -> Tracks:
    """The waves with |k| up to `reach` (rad/m) at `omega` (rad/s), which may be in any order."""
    wanted, column = np.unique(omega, return_inverse=True)
    ends = np.unique(wanted[[0, -1]])
    first = guided_roots(system, 1j * ends, reach, np.zeros((len(ends), 0), complex), context)
    solved = dict(zip(ends.tolist(), first, strict=True))
    links: dict[float, _Link] = {}
    intervals, width = list(pairwise(solved)), 1 + max(len(roots.square) for roots in first)
    while intervals:
        cuts: list[tuple[float, float, float]] = []
        for low, high in intervals:
            between = wanted[np.searchsorted(wanted, low, "right") : np.searchsorted(wanted, high)]
            if len(between):
                cuts.append((low, float(between[len(between) // 2]), high))
                continue
            links[low] = _link(solved[low], solved[high], high - low, reach)
            complete = solved[low].complete and solved[high].complete
            if complete and not links[low].clear and high - low > 1e-6 * wanted[-1]:
                cuts.append((low, (low + high) / 2, high))
        at_once = max(1, _PAIRS // width**2)
        for some in (cuts[start : start + at_once] for start in range(0, len(cuts), at_once)):
            guesses = []
            for low, middle, high in some:
                nearer = low if low and middle - low < high - middle else high
                guesses.append(_guess(solved[nearer], middle - nearer))
            middles = np.array(some)[:, 1]
            found = guided_roots(system, 1j * middles, reach, padded(guesses), context)
            solved.update(zip(middles.tolist(), found, strict=True))
            context.progress(min(len(solved), len(wanted) - 1), len(wanted))
        intervals = [half for cut in cuts for half in pairwise(cut)]
    context.progress(len(wanted), len(wanted))
    return Tracks._make(part[..., column] for part in _joined(solved, links, wanted, reach))


def _movement(roots: Roots, change: float) -> Complexes:
    """How far the squares move along their slopes, for a `change` of ω in rad/s."""
    size = abs(roots.slope)
    steepest = _STEEPEST * np.sort(size)[3 * len(size) // 4 :][:1]
    return np.asarray(change * roots.slope * np.minimum(size, steepest) / np.where(size, size, 1))


def _guess(roots: Roots, change: float) -> Complexes:
    """The squares after a `change` of ω, slightly perturbed so that real ones can turn complex."""
    moved = _movement(roots, change)
    return roots.square + moved + scattered(0.02 * np.minimum(abs(moved), roots.spacing))


def _link(low: Roots, high: Roots, width: float, reach: float) -> _Link:
    """Pair the roots at the two ends of an interval of this `width` (rad/s)."""
    moves = _movement(low, width / 2), _movement(high, -width / 2)
    left, right = low.square + moves[0], high.square + moves[1]
    turn = _DIRECTION * abs(low.wavenumber[:, None] - high.wavenumber) ** 2
    kink = abs(moves[0][:, None] + moves[1])
    cost = abs(left[:, None] - right) ** 2 + turn**2 + (_KINK * kink) ** 2
    most = (_FARTHEST * max(low.spacing.max(initial=0), high.spacing.max(initial=0))) ** 2
    before, after = linear_sum_assignment(np.minimum(cost, most))
    paired = cost[before, after] < most
    before, after = before[paired], after[paired]

    inside = abs(low.square) <= reach**2, abs(high.square) <= reach**2
    all_paired = inside[0][before].sum() + inside[1][after].sum() == sum(map(np.sum, inside))
    kept = inside[0][before] | inside[1][after]
    i, j = before[kept], after[kept]
    if not len(i):
        return _Link(before, after, bool(all_paired))
    # The gap between any two roots must look alike from both ends, or they may have been swapped.
    gaps = left[i, None] - left[i], right[j, None] - right[j]
    alike = abs(gaps[0] - gaps[1]) <= 0.4 * abs(gaps[0] + gaps[1])
    alike |= np.minimum(abs(gaps[0]), abs(gaps[1])) <= _SAME * abs(left[i])
    sure = alike.all(axis=1) & (cost[i, j] < (0.3 * low.spacing[i]) ** 2) & all_paired
    moved = np.median(np.maximum(abs(low.square[i] - high.square[j]), 2 * abs(moves[1][j])))
    finest = np.clip(_SHARE_A_ROOT * len(i), _FINEST, _COARSEST)
    allowed = min(_SURE * np.median(low.spacing[i]), low.spacing[i][~sure].min(initial=np.inf))
    return _Link(before, after, bool(moved < finest * allowed))


def _joined(
    solved: dict[float, Roots], links: dict[float, _Link], wanted: Floats, reach: float
) -> Tracks:
    """Chain the links into waves, and keep those that are within reach at a `wanted` ω."""
    numbers: dict[float, Integers] = {}
    count, previous = 0, None
    for omega in sorted(solved):
        own = np.full(len(solved[omega].square), -1)
        if previous is not None:
            own[links[previous].after] = numbers[previous][links[previous].before]
        new = int((own < 0).sum())
        own[own < 0] = count + np.arange(new)
        numbers[omega], count, previous = own, count + new, omega
    every = [solved[omega] for omega in wanted.tolist()]
    column = np.arange(len(wanted)).repeat([len(roots.square) for roots in every])
    square, error, slope, slope_error, k = (
        np.concatenate([getattr(roots, name) for roots in every])
        for name in ("square", "error", "slope", "slope_error", "wavenumber")
    )
    scale = 2 * abs(square) + abs(wanted[column] * slope)
    inside = abs(k) <= reach
    number = np.concatenate([numbers[omega] for omega in wanted.tolist()])
    waves, row = np.unique(number[inside], return_inverse=True)
    tables = []
    for values in (k, slope, error / np.where(scale, scale, 1), slope_error):
        tables.append(np.full((len(waves), len(wanted)), np.nan, dtype=values.dtype))
        tables[-1][row, column[inside]] = values[inside]
    return Tracks._make([*tables, np.array([roots.complete for roots in every])])
