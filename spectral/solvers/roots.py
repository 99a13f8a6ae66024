"""Positive roots of functions that can say how many of their roots lie below any point.

The counts bracket every root, so none can be missed. A bracket is closed by bisection and, once it
is narrow, by fitting a line times an exponential to three points, as in Ridders' method. Several
functions, called branches, and all their brackets are refined together, in few large batches.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from spectral.arrays import Booleans, Floats, Integers

# Counts are kept below this, so that one integer can sort by branch and then by count.
_MOST = 2**32
_ROUNDS = 300
# A bracket is simply halved if it holds over this many times more roots than are sought in it.
_CROWDED = 30
_WIDENING = 8.0


class RootCount(NamedTuple):
    """At each point: how many roots lie `below`, `level` = log |f|, and whether rounding
    certainly left the count right."""

    below: Integers
    level: Floats
    trusted: Booleans


#: Reads the functions at x > 0 on their branches, both of shape (point,).
RootCounter = Callable[[Floats, Integers], RootCount]


class Roots(NamedTuple):
    """Each root's `value`, and the relative `error` within which trusted counts enclose it."""

    value: Floats
    error: Floats


class Brackets:
    """Brackets on the roots, from every count that `counter` has given so far. `at_zero` (branch,)
    is the number of roots at 0.
    """

    def __init__(self, counter: RootCounter, at_zero: Integers) -> None:
        self._counter = counter
        self._branch = np.arange(len(at_zero))
        self._x: Floats = np.zeros(len(at_zero))
        self._read = RootCount(at_zero, self._x + np.nan, self._x == 0)

    def read(self, x: Floats, branch: Integers) -> RootCount:
        """Call the counter, and remember the answer."""
        new = self._counter(x, branch)
        x, branch = np.concatenate([self._x, x]), np.concatenate([self._branch, branch])
        order = np.lexsort((x, branch))
        self._x, self._branch = x[order], branch[order]
        count, level, trusted = (
            np.concatenate(pair)[order] for pair in zip(self._read, new, strict=True)
        )
        self._read = RootCount(count.clip(0, _MOST - 1), level, trusted)
        return new

    def roots(self, branch: Integers, index: Integers, tolerance: float, widest: float) -> Roots:
        """Root number `index` (from 0) of each `branch`. A reading above each must exist.

        Where rounding keeps the error above `tolerance`, it is established up to `widest`.
        """
        if not len(index):
            return Roots(np.zeros(0), np.zeros(0))
        wanted = branch * _MOST + index
        value = self._refine(wanted, tolerance)
        error, reach = self._enclosure(wanted, value), 0.9 * tolerance
        while reach < widest and (loose := error > 1.1 * reach).any():
            x = np.outer(value[loose], [1 - reach, 1 + reach]).ravel()
            self._read_once(x, branch[loose].repeat(2))
            error, reach = self._enclosure(wanted, value), reach * _WIDENING
        return Roots(value, error)

    def _read_once(self, x: Floats, branch: Integers) -> None:
        points = np.unique(branch + 1j * x)
        self.read(points.imag, points.real.astype(np.int64))

    def _keys(self) -> Integers:
        """Rising numbers for branch and count. Rounding must not hide a trusted count."""
        keys, trusted = self._branch * _MOST + self._read.below, self._read.trusted
        ceiling = np.where(trusted, keys, (self._branch + 1) * _MOST - 1)
        return np.maximum.accumulate(np.minimum(keys, np.minimum.accumulate(ceiling[::-1])[::-1]))

    def _enclosure(self, wanted: Integers, value: Floats) -> Floats:
        """The relative distance from each `value` within which trusted counts enclose its root."""
        trusted = self._read.trusted
        keys, x = np.append(self._keys()[trusted], -1), np.append(self._x[trusted], np.inf)
        above = np.searchsorted(keys[:-1], wanted, side="right")
        top = np.where(keys[above] // _MOST == wanted // _MOST, x[above], np.inf)
        return np.asarray(np.maximum(top / value - 1, 1 - x[above - 1] / value))

    def _refine(self, wanted: Integers, tolerance: float) -> Floats:
        """Close the brackets round the roots with the `wanted` keys, and return those roots."""
        value = np.zeros(len(wanted))
        steps = np.full((2, len(wanted)), np.inf)
        active = np.arange(len(wanted))
        for _ in range(_ROUNDS):
            keys = self._keys()
            above = np.searchsorted(keys, wanted[active], side="right")
            low, high = self._x[above - 1], self._x[above]
            trial, modelled = self._trials(keys, above, wanted[active])
            step = abs(trial - value[active])
            # Between two doubtful counts there is only noise.
            informed = self._read.trusted[above - 1] & (low > 0) | self._read.trusted[above]
            going = (high - low > 2 * tolerance * high) & informed

            last, earlier = steps[:, active]
            slow = going & modelled & (step > 0.5 * earlier)
            trial = np.where(slow, 0.5 * (low + high), trial)
            modelled &= ~slow
            value[active] = trial
            steps[:, active] = np.where(modelled, [step, last], np.inf)
            if not going.any():
                break
            # Once the next step would be lost in the tolerance, close in from both sides.
            near = modelled & (step * step < tolerance * trial * np.minimum(last, trial * 1e-5))
            reach = near * 0.9 * tolerance * trial
            x = np.concatenate([(trial - reach)[going], (trial + reach)[going]])
            self._read_once(x, np.tile(wanted[active[going]] // _MOST, 2))
            active = active[going]
        return value

    def _trials(self, keys: Integers, above: Integers, wanted: Integers) -> tuple[Floats, Booleans]:
        """The next guess in each bracket, and whether it comes from a model of the function."""
        x, level, below = self._x, self._read.level, above - 1
        low, high, inside = x[below], x[above], keys[above] - keys[below]
        # Where roots accumulate, the count above says nothing of where the first ones lie.
        crowded = inside > _CROWDED * np.bincount(above)[above]
        share = np.where(crowded, 0.5, (wanted - keys[below] + 0.5) / inside)
        trial = np.where(low > 0, low ** (1 - share) * high**share, high / 16)

        # The third point is the nearer neighbour that has no other root before it.
        left, right = np.maximum(below - 1, 0), np.minimum(above + 1, len(x) - 1)
        to_left = np.where((keys[left] == keys[below]) & (x[left] > 0), low - x[left], np.inf)
        to_right = np.where((keys[right] == keys[above]) & (right > above), x[right] - high, np.inf)
        far, near, outer = np.where(to_left < to_right, [above, below, left], [below, above, right])
        with np.errstate(all="ignore"):
            root = _model_root(x[[far, near, outer]], level[[far, near, outer]] / inside)
        modelled = np.isfinite(root + np.minimum(to_left, to_right)) & (high < 2 * low) & ~crowded
        return np.where(modelled, root, trial), modelled


def _model_root(x: Floats, level: Floats) -> Floats:
    """The root r for which `level` = log |x − r| + a + bx at three points `x`, both (3, bracket).

    The points are the bracket's far and near ends, and one outside it beyond the near end. The
    exponential factor stands for all other roots, which in a large determinant is many.
    """
    (far, near, outside), (at_far, at_near, at_outside) = x, level
    width, beyond = near - far, (outside - near) / (near - far)
    weight = beyond / (1 + beyond)
    dip = at_near - weight * at_far - (1 - weight) * at_outside
    # Newton's method in t = log(|r − near| / |r − far|), in which the equation is nearly linear.
    t = (dip + (1 - weight) * np.log(beyond)).clip(-40, 40)
    for _ in range(4):
        ratio = np.exp(t)
        outer = beyond + (1 + beyond) * ratio
        slope = 1 - ratio / outer
        t = (t - (t - (1 - weight) * np.log(outer) - dip) / slope).clip(-40, 40)
    return np.asarray(near - width / (1 + np.exp(-t)))
