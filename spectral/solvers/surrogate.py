"""A piecewise rational surrogate of functions that are costly to solve for, such as responses.

Each piece is fitted to the samples so far, and must then predict fresh solves, made where its last
two fits differ most. A piece that needs too high a degree is halved, and its samples are kept.

A resonance cannot hide between the samples, however narrow it is, because its flanks fall off only
as residue / distance, whatever its damping. So the fit is held far closer than the tolerance: to
the flanks of the faintest resonance that matters. Each peak that it then shows is solved at its
top, which settles its damping, or proves it false.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from spectral.arrays import EPSILON, Booleans, Complexes, Floats
from spectral.solvers.rational import Rational, fit_rational

#: From x (point,) to the values (row, point), NaN where there is none, and their absolute errors.
Solver = Callable[[Floats], tuple[Complexes, Floats]]

#: No two samples are sought closer than this share of x.
CLOSEST = 1e-10
#: A resonance with a damping ratio below this cannot be told from an undamped one.
LEAST_DAMPING = 1e-11
_MOST_SUPPORT, _MOST_ROUNDS = 40, 24
_FIRST_SAMPLES, _LEAST_CHECKS, _GROWTH = 9, 4, 0.2
# A first piece ends at no more than this multiple of its start.
_WIDEST_RATIO = 100.0
# A piece that spans less than this share of x is not halved, and keeps the error that it has.
_NARROWEST_PIECE = 1e-8
# A value in a dip is judged against this share of its row's median in the piece.
_DIP = 1e-2
# The fit may miss a new solve by the first multiple of what it may miss a fitted one. The stated
# error has the second as a further margin, for the places that were not checked.
_SLACK, _MARGIN = 10.0, 3.0
# The fractions of a gap at which two fits are compared. None is its middle, so that samples cannot
# fall in step with evenly spaced resonances.
_SHARES = np.array([0.47, 0.04, 0.22, 0.77, 0.96])
_TINY = 1e-150


class Accuracy(NamedTuple):
    """The relative `tolerance` of a value, and the `faintest` resonance that must be seen: the size
    of its residue, over x times the value around it."""

    tolerance: float
    faintest: float


class Samples(NamedTuple):
    """`values` and their absolute `errors` (row, sample) at rising `x` (sample,)."""

    x: Floats
    values: Complexes
    errors: Floats

    def joined(self, x: Floats, values: Complexes, errors: Floats) -> "Samples":
        """These samples and more, less any that are repeated or have no value."""
        good = np.isfinite(values).all(axis=0)
        values = np.hstack([self.values, values[:, good]])
        errors = np.hstack([self.errors, np.nan_to_num(errors[:, good])])
        x, first = np.unique(np.append(self.x, x[good]), return_index=True)
        return Samples(x, values[:, first], errors[:, first])

    def around(self, start: float, stop: float) -> "Samples":
        """Those from `start` to `stop`, and the next one beyond an end that has none."""
        first = max(int(np.searchsorted(self.x, start, side="right")) - 1, 0)
        kept = slice(first, int(np.searchsorted(self.x, stop)) + 1)
        return Samples(self.x[kept], self.values[:, kept], self.errors[:, kept])


class Piece:
    """The surrogate from `start` to `stop`. Its `wanted` points are to be solved, and given to
    `learn`, until there are none. Then it is either done, or `too_wide`."""

    def __init__(self, start: float, stop: float, samples: Samples, accuracy: Accuracy) -> None:
        self.start, self.stop, self.samples, self._accuracy = start, stop, samples, accuracy
        # The flanks of a resonance stand higher in a narrower piece.
        reach = stop / (stop - start)
        self._closeness = min(accuracy.faintest * reach, accuracy.tolerance / _MARGIN**2) / _SLACK
        self._divisible = reach < 1 / _NARROWEST_PIECE
        self._rounds, self._missed, self.too_wide = 0, np.inf, False
        self.wanted: Floats = samples.x[:0]
        self._other: Rational | None = None
        self._refit()

    def __call__(self, x: Floats) -> tuple[Complexes, Floats]:
        """The values (row, point) at `x` (point,), and estimates of their absolute errors."""
        values, (known, solved, _) = self.fit(x), self.samples
        size = abs(solved) + self._floor
        share = _MARGIN * (self._rounding() + max(self._missed, _SLACK) * self._closeness)
        # What happens in a gap that is too narrow to check is known only from its ends.
        jump = abs(np.diff(solved)) / np.maximum(size[:, :-1], size[:, 1:])
        share = np.minimum(share + jump * ~self._open_gaps(), 1)
        gap = np.clip(np.searchsorted(known, x) - 1, 0, len(known) - 2)
        nonzero = (solved != 0).any(axis=1, keepdims=True)
        return values, share[:, gap] * (abs(values) + self._floor) * nonzero

    def learn(self, values: Complexes, errors: Floats) -> None:
        """Take the solves (row, point) at the `wanted` points, and judge the fit by them."""
        x, good = self.wanted, np.isfinite(values).all(axis=0)
        missed = abs(self.fit(x) - values) / self._allowed(values, np.nan_to_num(errors))
        missed = np.nan_to_num(missed, nan=np.inf).max(axis=0)[good]
        self._missed = float(missed.max(initial=0))
        self._rounds += 1
        self.samples = self.samples.joined(x, values, errors)
        if self._fitted and self._missed <= _SLACK:
            # A second fit, begun elsewhere, differs wherever the samples leave the first loose.
            known, solved, noise = self.samples
            allowed = self._allowed(solved, noise)
            self._other = fit_rational(known, solved, allowed, 2 * _MOST_SUPPORT, first=0)[0]
            places, disagreement = self._disagreements()
            self.wanted = np.union1d(places[disagreement > _SLACK], self._unvisited_peaks())
            self.wanted = np.setdiff1d(self.wanted, x[~good])
            if not len(self.wanted) or self._rounds < _MOST_ROUNDS:
                return
        self._other = self.fit
        self._refit(nearly_done=bool(missed.min(initial=np.inf) * self._closeness < 1e-5))

    def abandon(self) -> None:
        """Stop refining. If points are still wanted, the stated relative error becomes 1."""
        if len(self.wanted):
            self.wanted, self._missed = self.wanted[:0], np.inf

    def halves(self) -> list["Piece"]:
        """Two pieces that meet in a wide gap, so as not to cut a peak."""
        x = np.unique(self.samples.x.clip(self.start, self.stop))
        first = (len(x) - 1) // 3
        gap = first + int(np.diff(x)[first : len(x) - 1 - first].argmax())
        ends = pairwise((self.start, float(x[gap : gap + 2].mean()), self.stop))
        return [Piece(*each, self.samples.around(*each), self._accuracy) for each in ends]

    def poles(self) -> Complexes:
        """The poles (pole,) that lie along this piece."""
        poles, margin = self.fit.poles, CLOSEST * self.stop
        return poles[(self.start - margin <= poles.real) & (poles.real <= self.stop + margin)]

    def peaks(self) -> Complexes:
        """Those of its `poles` whose peaks stand out from some row, by a share of the tolerance."""
        poles, (x, values, _) = self.poles(), self.samples
        nearest = abs(poles.real[:, None] - x).argmin(axis=1)
        level = self._accuracy.tolerance * (abs(values[:, nearest]) + self._floor)
        residues = abs(self.fit.residues(poles))
        return np.asarray(poles[(_SLACK * residues > level * abs(poles.imag)).any(axis=0)])

    def _allowed(self, values: Complexes, errors: Floats) -> Floats:
        return np.asarray(max(self._closeness, 50 * EPSILON) * (abs(values) + self._floor) + errors)

    def _refit(self, nearly_done: bool = False) -> None:
        x, values, errors = self.samples
        self._floor = _DIP * np.median(abs(values), axis=1, keepdims=True) + _TINY
        allowed = self._allowed(values, errors)
        self.fit, self._fitted = fit_rational(x, values, allowed, _MOST_SUPPORT)
        if self._rounds >= _MOST_ROUNDS or (not self._fitted and len(x) > _MOST_SUPPORT):
            self.wanted, self.too_wide, self._missed = x[:0], self._divisible, np.inf
            return
        peaks = self._unvisited_peaks() if nearly_done else x[:0]
        count = _LEAST_CHECKS if nearly_done else max(_LEAST_CHECKS, int(_GROWTH * len(x)))
        places, disagreement = self._disagreements()
        self.wanted = np.union1d(places[np.argsort(-disagreement, kind="stable")[:count]], peaks)

    def _open_gaps(self) -> Booleans:
        return np.diff(self.samples.x) > 2 * CLOSEST * self.samples.x[1:]

    def _disagreements(self) -> tuple[Floats, Floats]:
        """The place in each gap between samples where two fits differ most, and that difference
        over the allowed error. If there is only one fit, the width of the gap stands in for it.
        """
        ends = self.samples.x.clip(self.start, self.stop)
        gaps = np.flatnonzero(self._open_gaps() & (np.diff(ends) > 0))
        x = ends[gaps, None] + np.diff(ends)[gaps, None] * _SHARES
        if self._other is None:
            return x[:, 0], np.diff(ends)[gaps]
        values, rounding = self.fit(x.ravel()), self._rounding()[:, gaps.repeat(len(_SHARES))]
        allowed = self._allowed(values, rounding * (abs(values) + self._floor))
        disagreement = (abs(values - self._other(x.ravel())) / allowed).max(axis=0).reshape(x.shape)
        # A sample near the middle tells the most, so it is favoured.
        best = (disagreement * (_SHARES * (1 - _SHARES)) ** 2).argmax(axis=1)
        return x[np.arange(len(x)), best], disagreement.max(axis=1, initial=0)

    def _rounding(self) -> Floats:
        """The relative error (row, gap) of the solves at the ends of each gap."""
        share = self.samples.errors / (abs(self.samples.values) + self._floor)
        return np.asarray(np.maximum(share[:, :-1], share[:, 1:]))

    def _unvisited_peaks(self) -> Floats:
        """The tops of the peaks that stand out, and have no sample near them."""
        poles = self.peaks()
        least, distance = CLOSEST * abs(poles), abs(poles.real[:, None] - self.samples.x)
        unvisited = distance.min(axis=1) > 3 * np.maximum(abs(poles.imag), least)
        # Exactly on an undamped resonance there is nothing to solve for.
        tops = poles.real + least * (abs(poles.imag) < least)
        return np.unique(tops[unvisited])


@dataclass(frozen=True)
class Surrogate:
    """The `pieces`, in ascending order, and the number of `solves` that they took."""

    pieces: list[Piece]
    solves: int

    def __call__(self, x: Floats) -> tuple[Complexes, Floats]:
        """The values (row, point) at `x` (point,) within the bands, and their absolute errors."""
        shape = (len(self.pieces[0].samples.values), len(x))
        values, errors = np.empty(shape, dtype=complex), np.empty(shape)
        owner = np.searchsorted([piece.start for piece in self.pieces[1:]], x, side="right")
        for number in np.unique(owner).tolist():
            here = owner == number
            values[:, here], errors[:, here] = self.pieces[number](x[here])
        return values, errors


def fit_surrogate(
    solve: Solver, bands: Sequence[tuple[float, float]], accuracy: Accuracy, most_solves: int
) -> Surrogate:
    """The surrogate over `bands` (start ≥ 0, stop) that do not overlap.

    All the pieces' points are solved together. Those unfinished after `most_solves` say so in
    their errors.
    """
    pieces, solves = [], 0
    for start, stop in (ends for band in bands for ends in _first_pieces(*band)):
        share = np.sin(np.linspace(0, np.pi / 2, _FIRST_SAMPLES)) ** 2
        x = start * (stop / start) ** share if start else stop * share
        x[-1] = stop
        values, errors = solve(x)
        samples = Samples(x[:0], values[:, :0], errors[:, :0]).joined(x, values, errors)
        if len(samples.x) < 3:
            raise FloatingPointError(f"there are no values from {start:g} to {stop:g}")
        pieces.append(Piece(start, stop, samples, accuracy))
        solves += len(x)
    while solves < most_solves and (busy := [piece for piece in pieces if len(piece.wanted)]):
        values, errors = solve(np.concatenate([piece.wanted for piece in busy]))
        solves += values.shape[1]
        ends = np.cumsum([0, *(len(piece.wanted) for piece in busy)])
        for piece, (first, last) in zip(busy, pairwise(ends), strict=True):
            piece.learn(values[:, first:last], errors[:, first:last])
        while any(piece.too_wide for piece in pieces):
            pieces = [new for old in pieces for new in (old.halves() if old.too_wide else [old])]
    for piece in pieces:
        piece.abandon()
    return Surrogate(pieces, solves)


def _first_pieces(start: float, stop: float) -> list[tuple[float, float]]:
    if not start:
        return [(start, stop)]
    count = max(1, int(np.ceil(np.log(stop / start) / np.log(_WIDEST_RATIO) - 1e-9)))
    return list(pairwise(np.geomspace(start, stop, count + 1).tolist()))
