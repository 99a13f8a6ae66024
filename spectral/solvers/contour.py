"""The argument principle: how many zeros an analytic function f has in rectangles, and where.

The change of log f round a rectangle is 2πi times the number of zeros inside, and its first moment
gives their mean. Steps along the contour are halved until no whole turn can be missed.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from spectral.arrays import Booleans, Complexes, Integers

#: log f, up to whole turns, at points on their branches (point,). NaN where it is not known.
Logarithm = Callable[[Complexes, Integers], Complexes]

_FIRST_CUTS = np.array([0.0, 0.31, 0.68, 1.0])
# Slopes are differences over this share of a step, and are taken anew once that has grown.
_OFFSET, _STALE = 1e-3, 0.03
# Along an accepted step, log f leaves its tangent by about `_BEND`, and the trapezium rule by
# less than `_MISFIT`. A zero that slipped between the ends would upset both. These are empirical.
_BEND, _MISFIT = 1.0, 0.15
_HALVINGS = 34
# The rows of an array of samples: the place, log f, its slope, and the offset that gave the slope.
_PLACE, _LOG, _SLOPE, _DIFFERENCE = range(4)


class Cells(NamedTuple):
    """Rectangles from corner `low` to corner `high`, each on a `branch`. Shapes (cell,)."""

    low: Complexes
    high: Complexes
    branch: Integers

    def pick(self, chosen: Booleans | Integers) -> "Cells":
        """The cells that a mask or indices choose."""
        return Cells(self.low[chosen], self.high[chosen], self.branch[chosen])

    def hold(self, points: Complexes, branch: Integers) -> Booleans:
        """Which cells hold which points, shape (cell, point)."""
        above, below = points - self.low[:, None], self.high[:, None] - points
        margin = np.minimum.reduce([above.real, above.imag, below.real, below.imag])
        return np.asarray((margin > 0) & (self.branch[:, None] == branch))

    def quartered(self, share: float) -> "Cells":
        """Each cell cut into four, as square as possible. The main cut lies at the fraction `share`
        of its side, which should be near a half.
        """
        size = self.high - self.low
        strips = np.array([0, share / 2, share, (1 + share) / 2, 1])
        strips = np.stack([strips[:-1], strips[1:]])
        whole, halves = np.outer([0, 1], np.ones(4)), np.array([[0, share], [share, 1]])
        squares = np.tile(halves, 2) + 1j * halves.repeat(2, axis=1)
        layouts = np.stack([squares, strips + 1j * whole, whole + 1j * strips])
        shares = layouts[(size.real > 2 * size.imag) + 2 * (size.imag > 2 * size.real)]
        width, height, low = (v[:, None, None] for v in (size.real, size.imag, self.low))
        corners = low + width * shares.real + 1j * height * shares.imag
        return Cells(corners[:, 0].ravel(), corners[:, 1].ravel(), self.branch.repeat(4))


class ZeroCounts(NamedTuple):
    """How many zeros are `inside` each cell (−1 if it cannot be shown), and their rough `mean`."""

    inside: Integers
    mean: Complexes


def count_zeros(log_f: Logarithm, cells: Cells, budget: int) -> ZeroCounts:
    """Count the zeros in every cell by the argument principle. A cell that needs over `budget`
    steps at once is given up.
    """
    low, high, branch = cells
    corners = np.stack([low, high.real + 1j * low.imag, high, low.real + 1j * high.imag], axis=1)
    sides = np.roll(corners, -1, axis=1) - corners
    places = corners[:, :, None] + sides[:, :, None] * _FIRST_CUTS
    cell = np.arange(len(low)).repeat(places[0].size)
    offset = (_OFFSET / 3 * sides).repeat(len(_FIRST_CUTS))
    samples = _sample(log_f, places.ravel(), offset, branch[cell]).reshape(4, -1, len(_FIRST_CUTS))
    start, end = samples[:, :, :-1].reshape(4, -1), samples[:, :, 1:].reshape(4, -1)
    cell = np.arange(len(low)).repeat(start.shape[1] // len(low))

    turns, moment = np.zeros((2, len(low)), dtype=complex)
    failed, centre = np.zeros(len(low), dtype=bool), (low + high) / 2
    earlier_bend = None
    for _ in range(_HALVINGS):
        step = end[_PLACE] - start[_PLACE]
        for ends in (start, end):
            if (stale := abs(ends[_DIFFERENCE]) > _STALE * abs(step)).any():
                ends[:, stale] = _sample(
                    log_f, ends[_PLACE, stale], _OFFSET * step[stale], branch[cell[stale]]
                )
        expected, bend = (
            step * (start[_SLOPE] + end[_SLOPE]) / 2,
            step * (end[_SLOPE] - start[_SLOPE]),
        )
        misfit = wrapped(end[_LOG] - start[_LOG] - expected)
        # The step before halving must have been nearly straight too, lest errors cancel by chance.
        before = 16 * abs(bend) if earlier_bend is None else earlier_bend
        good = (abs(bend) < _BEND) & (abs(misfit) < _MISFIT) & (before < 6 * _BEND)
        change, middle = expected + misfit, start[_PLACE] + step / 2
        np.add.at(turns, cell[good], change[good])
        np.add.at(moment, cell[good], ((middle - centre[cell]) * change + step * bend / 12)[good])

        failed[cell[~np.isfinite(misfit)]] = True
        failed |= np.bincount(cell[~good], minlength=len(low)) > budget
        again = ~good & ~failed[cell]
        cell = cell[again]
        if not len(cell):
            break
        between = _sample(log_f, middle[again], _OFFSET / 2 * step[again], branch[cell])
        start, end = np.hstack([start[:, again], between]), np.hstack([between, end[:, again]])
        cell, earlier_bend = np.tile(cell, 2), np.tile(abs(bend[again]), 2)
    failed[cell] = True
    count = np.where(failed, -1, np.rint(turns.imag / (2 * np.pi)).astype(np.int64))
    return ZeroCounts(count, centre + moment / (2j * np.pi * np.maximum(count, 1)))


def wrapped(change: Complexes) -> Complexes:
    """A change in a complex logarithm, with its imaginary part brought within ±π."""
    return np.asarray(change - 2j * np.pi * np.rint(change.imag / (2 * np.pi)))


def _sample(log_f: Logarithm, places: Complexes, offset: Complexes, branch: Integers) -> Complexes:
    """Samples (4, point) of log f at the `places`, with slopes by forward differences over
    `offset`.
    """
    here, near = np.split(log_f(np.concatenate([places, places + offset]), np.tile(branch, 2)), 2)
    return np.stack([places, here, wrapped(near - here) / offset, offset])
