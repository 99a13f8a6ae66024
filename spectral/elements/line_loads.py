"""Loads that vary along an element, or travel along it.

At the distance ξ from the end where it enters, such a load has the size

    (level + slope·ξ) · cos(wavenumber·ξ + phase) · exp(−s·(delay + slowness·ξ))

The last factor is the Laplace transform of a point force that passes at the speed 1/slowness.
"""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from spectral.arrays import Booleans, Complexes, Floats, Integers
from spectral.elements.contract import MixedForm


class Stretches(NamedTuple):
    """Loads, each on the stretch of one `element` from `start` to `stop` (m). All are (item,).

    `force` (item, n) is a load's direction at the element's start. On an arc it keeps that in
    global axes if it `turns` against the local ones. ξ is counted from `stop` if it runs
    `backward`.
    """

    element: Integers
    start: Floats
    stop: Floats
    force: Floats
    turns: Booleans
    backward: Booleans
    level: Floats
    slope: Floats
    wavenumber: Floats
    phase: Floats
    slowness: Floats
    delay: Floats

    def pick(self, chosen: Booleans | Integers) -> "Stretches":
        """Some of the loads."""
        return Stretches._make(array[chosen] for array in self)


class LineLoads(ABC):
    """The effects of the `stretches` on one group of elements, at points `s` (point,) in rad/s.

    `load_s` (point,) is the s in a travelling load's factor exp(−s·(delay + slowness·ξ)). It equals
    `s`, except under a modal damping ratio: `transforms.modal_ratio` solves the undamped structure
    at other values of s, while the load keeps its own.
    """

    stretches: Stretches

    @abstractmethod
    def nodal(self, s: Complexes, load_s: Complexes) -> Complexes:
        """The equivalent nodal loads (point, item, size)."""

    @abstractmethod
    def inside(self, s: Complexes, load_s: Complexes, item: Integers, x: Floats) -> Complexes:
        """What some loads add (point, item, place, 2n) to the states that the group's `interior`
        gives at `x` (item, place) m."""

    def in_mixed_form(self, s: Complexes, load_s: Complexes, form: MixedForm) -> Complexes:
        """The loads' terms (point, item, size) in the rows of the group's mixed `form`."""
        rows = form.force[:, self.stretches.element]
        return np.asarray((rows @ self.nodal(s, load_s)[..., None])[..., 0])

    def usual_sizes(self) -> Floats | None:
        """The rough size (item, size) of the nodal loads far from a pole. None if they have no
        poles.
        """
        return None
