"""Mean squares of responses to random loads: the integrals of spectral density × |H|².

H is a rational surrogate, so its poles are known. Panels of Gauss–Legendre points are halved until
each lies well clear of them, which leaves no error from quadrature, however sharp a peak is.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from spectral.arrays import Booleans, Floats
from spectral.solvers.surrogate import CLOSEST, LEAST_DAMPING, Piece, Surrogate

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(10)
# An undamped pole shows in a row if its term is at least this share of the value beside it, plus
# this multiple of that value's error. Less is rounding, in a mode that is not driven or not read.
_PRESENT, _CLEAR = 1e-3, 3.0
_PANELS_AT_ONCE = 200


class PowerLaws(NamedTuple):
    """A spectral density through positive `levels` at rising `hertz`, both (corner,). It is
    straight on log–log axes, and zero outside. A frequency that is repeated makes a step."""

    hertz: Floats
    levels: Floats

    def __call__(self, hertz: Floats) -> Floats:
        """The density (point,) at `hertz` (point,)."""
        inside = (self.hertz[0] <= hertz) & (hertz <= self.hertz[-1])
        logs = np.interp(np.log(hertz.clip(self.hertz[0])), np.log(self.hertz), np.log(self.levels))
        return np.asarray(np.exp(logs) * inside)

    def corners(self) -> Floats:
        """The corners (Hz), with more between them wherever the level changes over tenfold."""
        steps = 1 + abs(np.diff(np.log10(self.levels))).astype(int)
        stretches = zip(self.hertz, self.hertz[1:], steps + 1, strict=False)
        return np.unique(np.concatenate([np.geomspace(*each) for each in stretches]))

    def area(self) -> float:
        """The mean square, in closed form."""
        ends = self.hertz * self.levels
        growth = np.diff(np.log(ends))
        mean = np.divide(np.expm1(growth), growth, out=np.ones(len(growth)), where=growth != 0)
        return float(np.sum(ends[:-1] * np.diff(np.log(self.hertz)) * mean))


class MeanSquares(NamedTuple):
    """Each row's `value`, its absolute `error`, the frequency that adds most to that (`worst`),
    and the lowest `undamped` resonance that makes it infinite, or NaN. All are (row,)."""

    value: Floats
    error: Floats
    worst: Floats
    undamped: Floats


def mean_squares(
    surrogate: Surrogate, density: Callable[[Floats], Floats], corners: Floats
) -> MeanSquares:
    """∫ density·|H|² over the surrogate's bands. `density` gives (row, point) at frequencies
    (point,), for as many of its first rows as are wanted. It is a gentle power law between its
    `corners`."""
    rows = len(density(corners[:1]))
    value, error, largest = np.zeros((3, rows))
    worst, undamped = np.full((2, rows), np.nan)
    for piece in surrogate.pieces:
        poles = piece.poles()
        poles = poles[abs(poles.imag) < LEAST_DAMPING * poles.real]
        tops = poles.real.clip(piece.start, piece.stop)
        driven = _present(piece, poles.real)[:rows] & (density(tops) > 0)
        undamped = np.fmin(
            undamped, np.fmin.reduce(np.where(driven, tops, np.nan), 1, initial=np.nan)
        )
        centres, radii = _panels(piece, corners, tops)
        for first in range(0, len(centres), _PANELS_AT_ONCE):
            centre, radius = (a[first : first + _PANELS_AT_ONCE, None] for a in (centres, radii))
            x = (centre + radius * _NODES).ravel()
            weight = density(x) * (radius * _WEIGHTS).ravel()
            values, errors = (each[:rows] for each in piece(x))
            value += (weight * abs(values) ** 2).sum(axis=1)
            error_terms = weight * errors * (2 * abs(values) + errors)
            error += error_terms.sum(axis=1)
            worst = np.where(
                error_terms.max(axis=1) > largest, x[error_terms.argmax(axis=1)], worst
            )
            largest = np.maximum(largest, error_terms.max(axis=1))
    return MeanSquares(np.where(np.isnan(undamped), value, np.inf), error, worst, undamped)


def _present(piece: Piece, tops: Floats) -> Booleans:
    """Which rows (row, top) have an undamped resonance at each of the `tops`.

    Its term is the part that changes sign there, and grows as the top is neared. A solve must have
    been made close by, to bear the fit out.
    """
    x, values, errors = piece.samples
    nearest = abs(tops[:, None] - x).argmin(axis=1)
    near, far = (
        abs(piece.fit(tops * (1 + step)) - piece.fit(tops * (1 - step))) / 2
        for step in (CLOSEST, 4 * CLOSEST)
    )
    seen = abs(x[nearest] - tops) < 4 * CLOSEST * tops
    rounding = errors[:, nearest] / (abs(values[:, nearest]) + np.finfo(float).tiny)
    needed = (_PRESENT + _CLEAR * rounding) * abs(piece.fit(tops * (1 + CLOSEST)))
    return np.asarray(seen & (near > needed) & (near > 2 * far))


def _panels(piece: Piece, corners: Floats, gaps: Floats) -> tuple[Floats, Floats]:
    """The centres and radii (panel,) of panels that cover a piece, but for slits at the `gaps`."""
    slits = np.outer(gaps, [1 - CLOSEST, 1 + CLOSEST])
    edges = np.concatenate([[piece.start, piece.stop], corners, piece.samples.x, slits.ravel()])
    edges = np.unique(edges.clip(piece.start, piece.stop))
    centre, radius = (edges[1:] + edges[:-1]) / 2, np.diff(edges) / 2
    kept = ~((slits[:, :1] < centre) & (centre < slits[:, 1:])).any(axis=0)
    centre, radius = centre[kept], radius[kept]
    singular = np.append(piece.fit.poles, 0)  # a power law is singular at 0
    done = []
    while len(centre):
        clearance = abs(centre[:, None] - singular).min(axis=1)
        clear = 2.5 * radius <= np.maximum(clearance, LEAST_DAMPING * centre)
        done.append((centre[clear], radius[clear]))
        centre, radius = centre[~clear], radius[~clear] / 2
        centre, radius = np.append(centre - radius, centre + radius), np.tile(radius, 2)
    centres, radii = zip(*done, strict=True)
    return np.concatenate(centres), np.concatenate(radii)
