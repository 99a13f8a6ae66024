"""Every zero of analytic functions f(s), in cells of the plane of w = log s.

Known zeros are divided out (deflation). The argument principle then counts those that are missing,
and cells are quartered until Muller's method finds them. Jensen's formula on small rings confirms
each zero and its multiplicity. In w, a distance is a relative one in s.
"""

from collections.abc import Callable

import numpy as np

from spectral.arrays import Complexes, Floats, Integers
from spectral.solvers.contour import Cells, ZeroCounts, count_zeros, wrapped

#: Takes s and the branch of each point, both (point,), and a limit on rounding. Returns log f, or
#: NaN where its rounding exceeds that limit.
NoisyLogarithm = Callable[[Complexes, Integers, float], Complexes]

# The rounding that is tolerated in log f: on contours, and in iterations. Both are empirical, as
# are the step sizes and thresholds in this file.
_CONTOUR_NOISE, _SEARCH_NOISE = 1e-4, 1e-2
_MULLER_STEPS, _SECANT_STEPS = 14, 10
# Slopes are differences over this share of the last step.
_OFFSET = 1e-3
_FIRST_RING = 2e-5
_RING = np.exp(0.3j) * 1j ** np.arange(4)
# Shares at which a cell is cut. The later ones serve when a zero lies on a cut.
_CUTS = (0.4763, 0.5419, 0.4127)
# A cell that cannot be cut still places its zeros, if it is smaller than this.
_PLACED = 1e-3
_DEFLATED_AT_ONCE = 1_000_000


class Zeros:
    """The zeros found so far: `w`, its `error` and its `branch`, with repeats repeated.

    `lost` counts zeros that were shown to exist but could not be located. `tolerance` is the error
    allowed in w, and `budget` is that of `count_zeros`.
    """

    def __init__(self, log_f: NoisyLogarithm, tolerance: float, budget: int) -> None:
        self._log_f, self._tolerance, self._budget = log_f, tolerance, budget
        self.w, self.error = np.zeros(0, dtype=complex), np.zeros(0)
        self.branch, self.lost = np.zeros(0, dtype=np.int64), 0

    def missing(self, cells: Cells) -> ZeroCounts:
        """The zeros in each cell that are not yet known."""
        with np.errstate(all="ignore"):
            return count_zeros(
                lambda w, on: self._deflated(w, on, _CONTOUR_NOISE), cells, self._budget
            )

    def follow(self, w: Complexes, branch: Integers, size: Floats, multiple: bool = False) -> None:
        """Keep whatever zeros the guesses `w` lead to, within a few times `size` of them.

        The search is a slower one if they may be `multiple`.
        """
        radius = np.minimum(_FIRST_RING, 0.1 * size)
        with np.errstate(all="ignore"):
            w = (self._secant if multiple else self._muller)(w, branch, size, radius)
            near = abs(w - w[:, None]) < 2 * (radius + radius[:, None])
            new = np.isfinite(w) & ~np.tril(near & (branch == branch[:, None]), -1).any(axis=1)
            self._encircle(w[new], branch[new], radius[new])

    def complete(self, cells: Cells, found: ZeroCounts) -> None:
        """Place all the zeros that `missing` has `found` in the cells, by repeated quartering."""
        count, mean = found
        while (count > 0).any():
            cells, count, mean = cells.pick(count > 0), count[count > 0], mean[count > 0]
            known, size = len(self.w), abs(cells.high - cells.low)
            self.follow(mean, cells.branch, size)
            fruitless = ~cells.hold(self.w[known:], self.branch[known:]).any(axis=1)
            if (several := fruitless & (count > 1)).any():
                self.follow(mean[several], cells.branch[several], size[several], multiple=True)
            count = count - cells.hold(self.w[known:], self.branch[known:]).sum(axis=1)
            self.lost += int((count < 0).sum())
            left = count > 0
            cells, (count, mean) = self._quarter(cells.pick(left), count[left], mean[left])

    def _quarter(self, cells: Cells, count: Integers, mean: Complexes) -> tuple[Cells, ZeroCounts]:
        """Cut cells so that their parts' counts add up. Settle those that cannot be cut."""
        size = abs(cells.high - cells.low)
        whole = np.ones(len(size), dtype=bool)
        parts = [(*cells.pick(~whole), count[:0], mean[:0])]
        for share in _CUTS:
            if len(some := np.flatnonzero(whole & (size > self._tolerance))):
                quarters = cells.pick(some).quartered(share)
                inside, means = self.missing(quarters)
                each = inside.reshape(-1, 4)
                agreed = (each.min(axis=1) >= 0) & (each.sum(axis=1) == count[some])
                whole[some[agreed]], kept = False, agreed.repeat(4)
                parts.append((*quarters.pick(kept), inside[kept], means[kept]))
        placed = whole & (size < _PLACED)
        self._add(mean[placed], size[placed], cells.branch[placed], count[placed])
        self.lost += int(count[whole & ~placed].sum())
        low, high, branch, count, mean = map(np.concatenate, zip(*parts, strict=True))
        return Cells(low, high, branch), ZeroCounts(count, mean)

    def _add(self, w: Complexes, error: Floats, branch: Integers, times: Integers) -> None:
        self.w = np.append(self.w, w.repeat(times))
        self.error = np.append(self.error, error.repeat(times))
        self.branch = np.append(self.branch, branch.repeat(times))

    def _deflated(self, w: Complexes, branch: Integers, noise: float) -> Complexes:
        """log f at `w`, with the known zeros divided out."""
        s, known = np.exp(w), np.exp(self.w)
        logs = self._log_f(s, branch, noise)
        step = max(1, _DEFLATED_AT_ONCE // max(1, len(known)))
        for at in (slice(start, start + step) for start in range(0, len(s), step)):
            factors = np.where(branch[at, None] == self.branch, s[at, None] - known, 1)
            logs[at] -= np.log(abs(factors)).sum(axis=1) + 1j * np.angle(factors).sum(axis=1)
        return logs

    def _muller(
        self, start: Complexes, branch: Integers, size: Floats, radius: Floats
    ) -> Complexes:
        """The zeros that Muller's method reaches from `start`, to well within `radius`. NaN where
        it strays beyond the cell's `size` or does not converge.
        """
        w = start + np.minimum(1e-3, 0.02 * size) * np.array([[1.0], [-0.5 - 0.9j], [-0.3 + 0.4j]])
        logs = self._deflated(w.ravel(), np.tile(branch, 3), _SEARCH_NOISE).reshape(w.shape)
        found, active = np.full(len(start), np.nan + 0j), np.arange(len(start))
        for _ in range(_MULLER_STEPS):
            f = np.exp(logs - logs[2])
            slopes = np.diff(f, axis=0) / np.diff(w, axis=0)
            curvature = (slopes[1] - slopes[0]) / (w[2] - w[0])
            slope = slopes[1] + curvature * (w[2] - w[1])
            step = -2 / (slope * (1 + np.sqrt(1 - 4 * curvature / slope**2)))
            # With no value at all, the last point was the zero to within rounding.
            step = np.where(np.isfinite(logs[2]), step / np.maximum(1, 3 * abs(step)), 0)
            new, arrived = w[2] + step, abs(step) < 0.2 * radius[active]
            found[active[arrived]] = new[arrived]
            going = ~arrived & (abs(new - start[active]) < np.minimum(2 * size[active], 3))
            active, new = active[going], new[going]
            if not len(active):
                break
            w = np.vstack([w[1:, going], new])
            logs = np.vstack([logs[1:, going], self._deflated(new, branch[active], _SEARCH_NOISE)])
        return found

    def _secant(
        self, start: Complexes, branch: Integers, size: Floats, radius: Floats
    ) -> Complexes:
        """As `_muller`, but by the secant method on f/f′.

        That has only simple zeros, whereas Muller's method creeps towards a multiple one.
        """
        found, active = np.full(len(branch), np.nan + 0j), np.arange(len(branch))

        def ratio(at: Complexes, offset: Complexes) -> Complexes:
            both = np.concatenate([at - offset, at + offset])
            before, after = np.split(
                self._deflated(both, np.tile(branch[active], 2), _SEARCH_NOISE), 2
            )
            return np.asarray(2 * offset / wrapped(after - before))

        step = np.minimum(1e-3, 0.02 * size) * (0.8 + 0.6j)
        earlier, last = ratio(start, _OFFSET * step), start + step
        for _ in range(_SECANT_STEPS):
            latest = ratio(last, _OFFSET * step)
            step = step * latest / (earlier - latest)
            arrived = abs(step) < 0.02 * radius[active]
            found[active[arrived]] = (last + step)[arrived]
            going = ~arrived & (abs(step) < np.minimum(size[active], 1))
            active, last, step, earlier = (v[going] for v in (active, last + step, step, latest))
            if not len(active):
                break
        return found

    def _encircle(self, w: Complexes, branch: Integers, radius: Floats) -> None:
        """Confirm the zeros near `w` on ever smaller rings. Each ends as one simple zero to the
        tolerance, as a multiple zero within it, or as two guesses that are followed separately.
        """
        least = 2 * self._tolerance
        while len(w):
            count, w, error, spread = self._ring(w, branch, radius)
            done = (count > 0) & (radius <= least) | (count == 1) & (error < 0.5 * self._tolerance)
            self._add(w[done], error[done], branch[done], count[done])
            gap = abs(spread[:, 0])
            apart = (
                ~done
                & (count > 1)
                & (gap > least / 8)
                & (abs(spread[:, 1] ** 2 - spread[:, 0] ** 2) < 0.2 * gap**2)
            )
            if apart.any():
                guesses = (w[:, None] + spread[:, :1] * [1, -1])[apart].ravel()
                self.follow(guesses, branch[apart].repeat(2), 2 * gap[apart].repeat(2))
            again = (count > 0) & ~done & ~apart
            needed = np.maximum(30 * error, 8 * gap * (count > 1))
            radius = np.maximum(least, np.minimum(radius / 30, needed))[again]
            w, branch = w[again], branch[again]

    def _ring(
        self, w: Complexes, branch: Integers, radius: Floats
    ) -> tuple[Integers, Complexes, Floats, Complexes]:
        """From two rings of points: how many zeros are well inside (0 if that is unclear), their
        mean, its error, and their complex standard deviation (point, ring)."""
        offsets = radius[:, None, None] * np.outer([1, 0.5], _RING)
        noise = min(_SEARCH_NOISE, 0.3 * self._tolerance / radius.max())
        logs = self._deflated((w[:, None, None] + offsets).ravel(), branch.repeat(8), noise)
        logs = logs.reshape(offsets.shape)
        # By Jensen's formula, the mean of log |f| grows with the number of zeros inside.
        inside = (logs[:, 0] - logs[:, 1]).real.mean(axis=1) / np.log(2)
        count = np.rint(inside)
        # Less count·log z, it is a series in 1/z whose terms hold the sums of the zeros' powers.
        rest = logs - count[:, None, None] * np.log(_RING)
        rest = wrapped(rest - rest[:, :, :1])
        mean, square = (-n * (rest * offsets**n).mean(axis=2) / count[:, None] for n in (1, 2))
        error = abs(mean[:, 0] - mean[:, 1])
        clear = (count > 0) & (abs(inside - count) < 0.05) & (error < 0.05 * radius)
        count = np.where(clear, count, 0).astype(np.int64)
        return count, w + mean[:, 0], error, np.sqrt(square - mean**2)
