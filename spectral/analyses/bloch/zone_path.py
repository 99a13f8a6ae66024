"""Points in the Brillouin zone: those that an analysis lists, or a path through its corners."""

import numpy as np

from spectral.arrays import Floats
from spectral.model import Bands, Range
from spectral.model.values import expand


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
