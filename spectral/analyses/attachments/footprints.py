"""The mean deflection over a footprint, by Gauss's rule on cells in which it is smooth."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from spectral.arrays import Floats
from spectral.model import Load, Plate
from spectral.model.attachments import Site
from spectral.model.plate import SAME_PLACE

# The limits on the order of Gauss's rule.
_FEWEST, _MOST = 4, 20
# By theory: the error falls as (factor / order)^power. The factors are empirical.
_ORDERS = {"kirchhoff": (1.2, 12), "mindlin": (0.6, 8)}


class MeanRule(NamedTuple):
    """A mean is the sum of `weights` (point,) times the values at `points` (point, 2) in m. The
    sum with `change` (point,) is what it differs by from a coarser rule's."""

    points: Floats
    weights: Floats
    change: Floats


#: The rule of a mean that is not wanted, and reads 0.
NO_RULE = MeanRule(np.zeros((0, 2)), np.zeros(0), np.zeros(0))


def mean_rule(site: Site, plate: Plate, loads: Sequence[Load], accuracy: float) -> MeanRule:
    """The rule for a site, to about a relative `accuracy`, under any of the spread `loads`.

    Cells end at the panels' seams and at the loads' edges. What is then left is weak singularities
    at their corners, with which the error falls as the eighth power of the order, or faster.
    """
    if site.size is None:
        return MeanRule(np.array([site.point]), np.ones(1), np.zeros(1))
    low, high = np.array(site.corners)
    near, cuts = SAME_PLACE * plate.width, [low, high]
    for load in loads:
        corners = np.array(load.line or load.patch)
        if (corners.min(axis=0) <= high + near).all() and (corners.max(axis=0) >= low - near).all():
            cuts += list(corners)
    seams = np.cumsum(plate.widths)
    cuts += [np.array([low[0], y]) for y in seams]
    edges = [np.sort(each) for each in np.clip(cuts, low, high).T]
    edges = [each[np.append(True, np.diff(each) > min(near, np.ptp(each) / 2))] for each in edges]

    factor, power = _ORDERS[plate.theory]
    order = int(np.clip(math.ceil(factor * accuracy ** (-1 / power)), _FEWEST, _MOST))
    (points, weights), (more, coarse) = (_product_rule(edges, n) for n in (order, 4 * order // 5))
    fine = np.append(weights, 0 * coarse)
    return MeanRule(np.vstack([points, more]), fine, np.append(weights, -coarse))


def finest_wavenumber(sites: Sequence[Site]) -> float:
    """The wavenumber (rad/m) beyond which even the finest rule cannot follow a wave across every
    footprint. It is inf if there are none."""
    sides = [side for site in sites for side in site.size or ()]
    return 2 * _MOST / max(sides) if sides else math.inf


def _product_rule(edges: Sequence[Floats], order: int) -> tuple[Floats, Floats]:
    """Points (point, 2) and weights that sum to 1, on the cells between `edges` along x and y."""
    t, weight = np.polynomial.legendre.leggauss(order)
    places, shares = [], []
    for cuts in edges:
        half = np.diff(cuts)[:, None] / 2
        places.append((cuts[:-1, None] + half * (1 + t)).ravel())
        shares.append((half * weight).ravel() / np.ptp(cuts))
    points = np.stack(np.meshgrid(*places, indexing="ij"), axis=-1).reshape(-1, 2)
    return points, np.outer(*shares).ravel()
