"""The forces that a static load case leaves in a frame, as they stiffen or soften it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from spectral.arrays import Floats, Integers
from spectral.gauss_points import legendre_values

# A force whose terms cancel to this share of their sizes is zero.
_CANCELLED = 1e-11


class AxialForces(NamedTuple):
    """The members' axial forces in N, positive in tension, as piecewise polynomials.

    Each piece has its `member`, its `start` and `length` in m, and the coefficients (piece, term)
    of a Legendre `series`. The pieces are sorted by member and place, and leave no gap.
    """

    member: Integers
    start: Floats
    length: Floats
    series: Floats

    def at(self, member: Integers, x: Floats) -> Floats:
        """The force `x` m along each `member`. The two broadcast."""
        # Complex numbers sort by member first, and then by place.
        keys = self.member + 1j * self.start
        piece = np.searchsorted(keys, member + 1j * np.maximum(x, 0), side="right") - 1
        share = (x - self.start[piece]) / self.length[piece]
        terms = legendre_values(share, self.series.shape[1]) * self.series[piece]
        force = terms.sum(axis=-1)
        # Rounding must leave no compression at an unloaded end, which buckles it if it is anechoic.
        return np.asarray(np.where(abs(force) > _CANCELLED * abs(terms).sum(axis=-1), force, 0.0))

    def means(self) -> Floats:
        """Each member's mean force (member,)."""
        total = np.bincount(self.member, self.length * self.series[:, 0])
        return total / np.bincount(self.member, self.length)

    def variation(self) -> Floats:
        """About how much each member's force (member,) changes along it, leaving out jumps."""
        return np.asarray(np.bincount(self.member, 2 * abs(self.series[:, 1:]).sum(axis=1)), float)

    def samples(self, count: int) -> tuple[Integers, Floats, Floats]:
        """Each piece's member (piece,), `count` even places (piece, count) in m on it, and the
        forces there.
        """
        share = np.linspace(0, 1, count)
        forces = self.series @ legendre_values(share, self.series.shape[1]).T
        return self.member, self.start[:, None] + np.outer(self.length, share), forces


@dataclass(frozen=True)
class Preload:
    """The `forces` in the members, and the geometric stiffness `arms` (node, 3, 3) in N·m/rad that
    the forces on rigid arms give to the nodes' rotations. Both are to be multiplied by `factor`.

    The `name` is that of its load case. `breaks` has the places (m) at which a member's force is
    not smooth. An exact member whose force varies is modelled in so many `steps` (member,), and 0
    stands for a force that does not.

    With `as_inertia`, minus the geometric stiffness takes the place of all mass. The squares of the
    natural frequencies are then the load factors at which the frame buckles.
    """

    forces: AxialForces
    arms: Floats
    breaks: dict[int, list[float]]
    steps: Integers
    name: str = ""
    factor: float = 1.0
    as_inertia: bool = False
