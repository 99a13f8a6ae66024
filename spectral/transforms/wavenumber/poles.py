"""The poles that a path may pass on the wrong side, or too closely: backward and complex waves.

They are counted in the sector that the path sweeps, and then sought until that many are found.
Values of s are taken from coarse to fine, so that most inherit their count from a neighbour, and
start from its roots.
"""

import math
from typing import NamedTuple

import numpy as np

from spectral.arrays import Booleans, Complexes, Floats, Integers
from spectral.solvers.winding import Determinant
from spectral.transforms.wavenumber.roots import Roots, clear_radii, more_roots
from spectral.transforms.wavenumber.sector import Sector, count_poles, lowest_start

# Each pass takes every nth point, for these n. A pass with fewer points than the second number is
# skipped, and the third bounds the points solved together.
_STRIDES, _FEWEST, _MOST = (64, 16, 4, 1), 12, 1024
# The density of starts in each try at a point's roots. At 0 they lie only beside known roots.
_DENSITIES = (0, 0, 1, 2, 4, 8)
# The try at this density is for roots far out, and divides out the determinant's growth there.
_LEVELLED = 4


class Poles(NamedTuple):
    """Poles `k` (point, pole) in rad/m with Re k > 0, padded with NaN. Each has a twin at −k.

    They lie `above` the real axis, or would with any damping, or else below it. A ring of this
    `radius` (rad/m) round one is well clear of all others. `complete` (point,) marks where a count
    shows that none is missing.
    """

    k: Complexes
    above: Booleans
    radius: Floats
    complete: Booleans

    @classmethod
    def none(cls, points: int) -> "Poles":
        """No poles at any of a number of `points`."""
        empty = np.zeros((points, 0))
        return cls(empty + 0j, empty > 0, empty, np.ones(points, dtype=bool))

    def pick(self, points: Integers | Booleans) -> "Poles":
        """Those of some points."""
        return Poles._make(column[points] for column in self)


def find_poles(fast: Determinant, careful: Determinant, s: Complexes, sector: Sector) -> Poles:
    """The poles in the `sector` of each `s` (point,), in rad/s with Re s ≥ 0 and Im s ≥ 0.

    The `careful` determinant serves where the `fast` one fails.
    """
    search = _Search(s, sector)
    order = np.lexsort((abs(s), sector.travelling))
    with np.errstate(all="ignore"):
        for stride in _STRIDES:
            points = order[::stride][~search.done[order[::stride]]]
            if stride == 1 or len(points) >= _FEWEST:
                for start in range(0, len(points), _MOST):
                    search.solve(fast, points[start : start + _MOST], stride > 1)
                search.pass_on(order)
        failed = np.flatnonzero(~search.poles.complete & (search.rough | (search.count >= 0)))
        search.count[failed] = -1
        for start in range(0, len(failed), _FEWEST):
            search.solve(careful, failed[start : start + _FEWEST], False)
    return search.poles


class _Search:
    """What is known so far at each of the points `s`."""

    def __init__(self, s: Complexes, sector: Sector) -> None:
        self._s, self._asked = s, sector
        self._sector = sector.pick(np.arange(len(s)))
        self.poles, self.done = Poles.none(len(s)), np.zeros(len(s), dtype=bool)
        #: The number of poles, or −1, and the distance in s over which it holds.
        self.count, self._reach = np.full(len(s), -1), np.zeros(len(s))
        self.rough = np.zeros(len(s), dtype=bool)
        #: The point whose roots are the first guesses.
        self._guide = np.arange(len(s))

    def solve(self, determinant: Determinant, points: Integers, with_reach: bool) -> None:
        """Count the poles of these points where that is still to do, and find them."""
        s, sector = self._s, self._sector
        if len(new := points[self.count[points] < 0]):
            lowest = lowest_start(determinant, s[new], sector.width)
            sector.first[new] = np.maximum(self._asked.first[new], lowest)
            sector.travelling[new] = np.maximum(self._asked.travelling[new], lowest)
            counted = count_poles(determinant, s[new], sector.pick(new), with_reach)
            self.count[new], self._reach[new], self.rough[new] = counted
        self.done[points], self.poles.complete[points] = True, self.count[points] == 0
        self.poles.k[points[self.count[points] == 0]] = np.nan

        waiting = points[self.count[points] > 0]
        known, guesses = Roots.none(len(waiting)), self.poles.k[self._guide[waiting]] ** 2
        for density in _DENSITIES:
            if not len(waiting):
                break
            own = sector.pick(waiting)
            starts = np.hstack([guesses, _starts(own, density) ** 2])
            searched = determinant
            if density == _LEVELLED:
                searched = _levelled(determinant, s[waiting], known, own.last)
            known = more_roots(searched, s[waiting], known, starts, sector.angle)
            inside = known.only(own.holds(np.sqrt(known.square), known.above))
            found = inside.multiplicity.sum(axis=1) == self.count[waiting]
            self._keep(determinant, waiting[found], inside.pick(found))
            waiting, known = waiting[~found], known.pick(~found)
            # A root that is missing often lies close to one that was found.
            guesses = inside.square[~found] * (1 + 0.01j)

    def _keep(self, determinant: Determinant, points: Integers, roots: Roots) -> None:
        k = np.sqrt(roots.square)
        radius = clear_radii(determinant, self._s[points], roots) / abs(2 * k)
        if (more := k.shape[1] - self.poles.k.shape[1]) > 0:
            wider = (np.pad(column, ((0, 0), (0, more))) for column in self.poles[:3])
            self.poles = Poles._make([*wider, self.poles.complete])
            self.poles.k[:, -more:] = np.nan
        self.poles.k[points] = np.nan
        columns = (np.where(np.isnan(radius), np.nan, k), roots.above, radius)
        for whole, part in zip(self.poles, columns, strict=False):
            whole[points, : k.shape[1]] = part
        self.poles.complete[points] = (np.isnan(radius) == np.isnan(k)).all(axis=1)

    def pass_on(self, order: Integers) -> None:
        """Give each unsolved point the roots of its nearest solved neighbour as first guesses, and
        also the count of a neighbour if that holds so far. `order` sorts the points.
        """
        s, asked = self._s, self._asked
        waiting = np.flatnonzero(~self.done[order])
        points = order[waiting]
        if not len(points):
            return

        def neighbours(among: Booleans) -> Integers:
            places = np.flatnonzero(among[order])
            after = np.searchsorted(places, waiting)
            return np.asarray(order[places[np.clip([after - 1, after], 0, len(places) - 1)]])

        before, after = neighbours(self.done)
        nearer = abs(s[before] - s[points]) <= abs(s[after] - s[points])
        self._guide[points] = np.where(nearer, before, after)
        for other in neighbours(self._reach > 0) if self._reach.any() else ():
            reached = abs(s[other] - s[points]) < self._reach[other]
            reached &= asked.travelling[other] == asked.travelling[points]
            for column in (self.count, self._sector.first, self._sector.travelling):
                column[points[reached]] = column[other[reached]]


def _levelled(determinant: Determinant, s: Complexes, known: Roots, last: Floats) -> Determinant:
    """The determinant over exp(rate·k), with the rate at which it grows beyond `last` (point,) in
    rad/m once the `known` roots are divided out.

    The roots are the same. But with that growth left in, the search tends to step down its slope
    and away from a root that is not very near.
    """
    k = np.outer([1.3, 1.6], last) + 0j
    logs = determinant(np.tile(s, 2), k.ravel())[0].reshape(k.shape)
    near, far = (logs - known.log_factor(k * k, np.arange(len(s)))).real
    rate = np.median(np.nan_to_num((far - near) / (k[1] - k[0]).real, posinf=0, neginf=0))

    def levelled(s: Complexes, k: Complexes) -> tuple[Complexes, Floats]:
        logs, noise = determinant(s, k)
        return logs - rate * k, noise

    return levelled


def _starts(sector: Sector, density: int) -> Complexes:
    """Wavenumbers (point, any) all over the sector, and closer where waves may travel."""
    if not density:
        return np.zeros((len(sector.first), 0), dtype=complex)
    count = density * math.ceil(4 + sector.width * sector.travelling.max() / np.pi)
    level = sector.travelling[:, None] * (np.arange(count) + 0.5 + 0.4j) / count
    low = np.maximum(sector.first, 0.1 * np.minimum(sector.travelling, 1 / sector.width) / density)
    count = density * math.ceil(2 * np.log(sector.last / low).max())
    sizes = np.geomspace(low, sector.last, count, axis=1)
    turns = np.exp(1j * sector.angle * np.array([0.3, 0.8, -0.6]))
    k = np.hstack([level, *(sizes * turn for turn in turns)])
    return np.where(sector.holds(k, k.imag > 0), k, np.nan)
