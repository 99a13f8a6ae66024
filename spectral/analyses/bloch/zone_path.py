"""Points in the Brillouin zone: those that an analysis lists, or a path through its corners."""

from collections.abc import Callable
from typing import Any

import numpy as np

from spectral.arrays import Floats, Integers
from spectral.model import Bands, Range
from spectral.model.values import expand

# Two bands may cross beside a point if their distance changes in one step by this multiple of
# itself.
_CLOSING = 1.5
# This many further points are tried there, after which bands within this share of each other touch.
_TRIALS, _TOUCHING = 14, 1e-6


def wave_vectors(phases: Floats, translations: Floats) -> Floats:
    """The vectors k (point, 3) in rad/m whose products with the lattice's `translations`
    (direction, 3) are the `phases` (point, direction)."""
    return np.asarray(phases @ np.linalg.pinv(translations).T)


def zone_points(analysis: Bands, translations: Floats) -> tuple[Floats, list[str]]:
    """The phases (point, direction) in rad, and the name of the corner at each point, or "".

    A path's points are shared among its legs by their lengths in wave vector.
    """
    if analysis.path is None:
        given = analysis.phases or ()
        phases = expand(given)[:, None] if isinstance(given, Range) else np.array(given)
        return phases, [""] * len(phases)
    corners = np.array([analysis.corners[name] for name in analysis.path])
    lengths = np.linalg.norm(np.diff(wave_vectors(corners, translations), axis=0), axis=1)
    reached = np.append(0, lengths.cumsum()) / lengths.sum()
    every = np.arange(max(analysis.points, len(corners)))
    at = np.arange(len(corners)) + np.rint(reached * (len(every) - len(corners))).astype(int)
    names = dict(zip(at.tolist(), analysis.path, strict=True))
    phases = np.transpose([np.interp(every, at, direction) for direction in corners.T])
    return phases, [names.get(point, "") for point in every.tolist()]


def path_gaps(
    phases: Floats, omega: Floats, solve: Callable[[Floats], Floats]
) -> tuple[Floats, Integers]:
    """The edges (gap, 2) of the stretches in which no `omega` (point, mode) along a path lies, and
    the number of bands below each.

    Two bands that cross between the points would leave a false gap. So where two draw near, more
    points are tried, at which `solve` gives ω (mode,) for the `phases` (direction,).
    """
    from scipy.optimize import minimize_scalar

    places, rows = np.arange(len(phases)), list(omega)

    def squared_distance(place: float, band: int) -> float:
        found = solve(np.array([np.interp(place, places, each) for each in phases.T]))
        rows.append(np.append(found, np.full(omega.shape[1], np.nan))[: omega.shape[1]])
        return float(rows[-1][band] - rows[-1][band - 1]) ** 2

    def gaps() -> tuple[Floats, Integers]:
        edges = np.column_stack([np.append(0, np.max(rows, 0))[:-1], np.min(rows, 0)])
        below = np.flatnonzero(edges[:, 1] > edges[:, 0] * (1 + _TOUCHING))
        return edges[below], below

    for band in filter(None, gaps()[1].tolist()):
        apart = omega[:, band] - omega[:, band - 1]
        beside = np.pad(apart, 1, mode="edge")
        change = np.array([beside[:-2], beside[2:]]) - apart
        for at in np.flatnonzero((change.min(0) >= 0) & (change.max(0) > _CLOSING * apart)):
            if band in gaps()[1]:
                bounds = (max(int(at) - 1, 0), min(int(at) + 1, len(places) - 1))
                limits: Any = {"maxiter": _TRIALS, "xatol": 1e-9}
                minimize_scalar(
                    squared_distance, bounds=bounds, args=(band,), method="bounded", options=limits
                )
    return gaps()
