"""The sector of the k plane that a path sweeps, and a count of the poles that lie in it.

The sector holds all that lies between the real axis and a path of `paths.py`, with a margin. Up to
the last travelling wave it lies above the real axis, and beyond that on both sides. The poles are
the zeros of the strip's determinant f(s, k), which is even in k.

The real axis is no place to count along, since waves with little damping lie next to it. But no
wave of a passive strip has a real k while Re s > 0. So that side of the contour is moved, with no
change in the count, to the real value |s|, where f is smooth. A wave on the axis then counts just
if the least damping would lift it into the sector: that is, if it is a backward wave.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from spectral.arrays import Booleans, Complexes, Floats, Integers
from spectral.solvers.contour import wrapped
from spectral.solvers.winding import Determinant, Legs, count_turns

# The inner radii to try for the sector, times the width of the section, and the rounding in log f
# that is allowed there. Only the long waves of rigid motions, far below any cut-on, need more than
# the first.
_STARTS, _QUIET = np.array([1e-7, 1e-5, 1e-4, 1e-3, 1e-2, 3e-2]), 1e-7
# A count holds for the first share of the distance in s at which a pole would meet the contour, and
# at most for the second share of |s|. That distance comes from differences over the third share of
# |s|.
_TRUSTED, _FARTHEST, _SHIFT = 0.5, 0.3, 1e-4


class Sector(NamedTuple):
    """Wavenumbers within `angle` of the real axis, from `first` to `last` in size. Those below the
    axis belong to it only beyond `travelling`. Shapes (point,), in rad/m.

    `width` (m) is that of the whole cross-section, unfolded.
    """

    first: Floats
    travelling: Floats
    last: Floats
    angle: float
    width: float

    def pick(self, points: Integers) -> "Sector":
        """The sectors of some points."""
        return Sector(self.first[points], self.travelling[points], self.last[points], *self[3:])

    def holds(self, k: Complexes, above: Booleans) -> Booleans:
        """Which of the roots `k` (point, root) lie inside, given which count as `above` the
        axis."""
        least = np.where(above, self.first[:, None], self.travelling[:, None])
        within = (abs(k) > least) & (abs(k) < self.last[:, None])
        return np.asarray(within & (abs(np.angle(k)) < self.angle))


def lowest_start(determinant: Determinant, s: Complexes, width: float) -> Floats:
    """The least wavenumber (rad/m) at which the determinant is clear of rounding, for each `s`."""
    starts = _STARTS / width
    noise = determinant(abs(s).repeat(len(starts)) + 0j, np.tile(starts, len(s)) + 0j)[1]
    noise = noise.reshape(len(s), -1)
    quiet = noise <= np.maximum(_QUIET, 10 * noise[:, -1:])
    quiet[:, -1] = True
    return np.asarray(starts[quiet.argmax(axis=1)])


class Count(NamedTuple):
    """The number of `poles` in each sector, or −1 if it cannot be shown. It holds within the
    distance `reach` (rad/s) of s. `rough` marks where rounding was large enough to have caused a
    failure.
    """

    poles: Integers
    reach: Floats
    rough: Booleans


def count_poles(determinant: Determinant, s: Complexes, sector: Sector, with_reach: bool) -> Count:
    """Count at each `s` (point,). Unless it is asked for, the reach is 0."""
    first, travelling, last = (each + 0j for each in sector[:3])
    turn, real = np.exp(1j * sector.angle), abs(s) + 0j
    corners = [travelling, travelling / turn, last / turn, last * turn, first * turn, first]
    sides = [(start, stop, s, False, 1.0) for start, stop in pairwise(corners)]
    # A sector that lies wholly beyond the travelling waves needs no way round them.
    away = np.where(first == travelling, s, real)
    detour = [
        (s, away, first, True, 1.0),
        (first, travelling, real, False, 1.0),
        (s, away, travelling, True, -1.0),
    ]
    every = np.arange(len(s))
    columns = zip(*(np.broadcast_arrays(every, *leg) for leg in sides + detour), strict=True)
    legs = Legs._make(np.concatenate(column) for column in columns)
    steepness = 1 + sector.width * sector.travelling
    found = count_turns(determinant, legs, steepness, sector.width)
    rough = ~(found.rounding < _QUIET / 100)
    if not with_reach:
        return Count(found.turns, np.zeros(len(s)), rough)

    on_side = found.leg < len(sides) * len(s)
    point, k = legs.loop[found.leg[on_side]], found.place[on_side]
    shifted = s[point] + _SHIFT * abs(s[point]) * np.array([[1], [2]])
    logs = determinant(shifted.ravel(), np.tile(k, 2))[0].reshape(2, -1)
    rises = wrapped(np.diff(logs, axis=0, prepend=found.log[None, on_side]))
    # Poles to both sides cancel in the slope, but not in the curvature.
    pull = np.maximum(abs(rises[0]), np.sqrt(abs(rises[1] - rises[0]))) / _SHIFT
    strongest = np.full(len(s), _TRUSTED / _FARTHEST)
    np.maximum.at(strongest, point, np.nan_to_num(pull, nan=np.inf))
    return Count(found.turns, np.where(found.turns < 0, 0, _TRUSTED * abs(s) / strongest), rough)
