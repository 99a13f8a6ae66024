"""The mean deflection over a footprint, by Gauss's rule on cells in which it is smooth."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from spectral.arrays import Floats
from spectral.model import Load, Plate
from spectral.model.attachments import Site
from spectral.model.plate import SAME_PLACE

_FEWEST, _MOST = 4, 24


class MeanRule(NamedTuple):
    """A mean is the sum of `weights` (point,) times the values at `points` (point, 2) in m. The
    sum with `change` (point,) is what it differs by from a coarser rule's."""

    points: Floats
    weights: Floats
    change: Floats


def mean_rule(site: Site, plate: Plate, loads: Sequence[Load], accuracy: float) -> MeanRule:
    """The rule for a site, to about a relative `accuracy`, under any of the `loads`.

    Cells end at the panels' seams and at the loads' edges. What is then left is weak singularities
    at their corners, with which the error falls as the eighth power of the order, or faster.
    """
    if site.size is None:
        return MeanRule(np.array([site.point]), np.ones(1), np.zeros(1))
    low, high = np.array(site.corners)
    near, cuts, graded = SAME_PLACE * plate.width, [low, high], False
    for load in loads:
        corners = np.array(load.line or load.patch or [load.point])
        if (corners.min(axis=0) <= high + near).all() and (corners.max(axis=0) >= low - near).all():
            cuts += list(corners)
            graded |= load.point is not None
    seams = np.cumsum([panel.width for panel in plate.panels])
    cuts += [np.array([low[0], y]) for y in seams]
    edges = [np.sort(each) for each in np.clip(cuts, low, high).T]
    edges = [each[np.append(True, np.diff(each) > min(near, np.ptp(each) / 2))] for each in edges]

    order = int(np.clip(math.ceil((0.6 + 1.2 * graded) * accuracy**-0.125), _FEWEST, _MOST))
    (points, weights), (more, coarse) = (
        _product_rule(edges, count, graded) for count in (order, 4 * order // 5)
    )
    fine = np.append(weights, 0 * coarse)
    return MeanRule(np.vstack([points, more]), fine, np.append(weights, -coarse))


def _product_rule(edges: Sequence[Floats], order: int, graded: bool) -> tuple[Floats, Floats]:
    """Points (point, 2) and weights that add up to 1, for the cells between `edges` along x and y.
    If they are `graded`, they crowd towards the edges, as suits the corner under a point load."""
    t, weight = np.polynomial.legendre.leggauss(order)
    if graded:
        t, weight = t * (3 - t * t) / 2, weight * 1.5 * (1 - t * t)
    places, shares = [], []
    for cuts in edges:
        half = np.diff(cuts)[:, None] / 2
        places.append((cuts[:-1, None] + half * (1 + t)).ravel())
        shares.append((half * weight).ravel() / np.ptp(cuts))
    points = np.stack(np.meshgrid(*places, indexing="ij"), axis=-1).reshape(-1, 2)
    return points, np.outer(*shares).ravel()
