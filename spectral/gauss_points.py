"""Polynomials along an element, held as their values at its Gauss points."""

from functools import cache

import numpy as np
from numpy.polynomial import legendre

from spectral.arrays import Floats

# The most radians of a wave that one Gauss rule has to span.
_PANEL_PHASE = 18.0


@cache
def gauss_rule(count: int) -> tuple[Floats, Floats]:
    """The Gauss points, as shares of the length, and their weights. Both are (point,)."""
    places, weights = legendre.leggauss(count)
    return (places + 1) / 2, weights / 2


def legendre_values(share: Floats, terms: int) -> Floats:
    """The first Legendre polynomials (..., term) of the interval from 0 to 1, at `share` (...)."""
    return np.asarray(legendre.legvander(2 * share - 1, terms - 1), dtype=float)


@cache
def legendre_series(count: int) -> Floats:
    """The matrix (term, point) from a polynomial's values to its Legendre coefficients."""
    places, weights = gauss_rule(count)
    return (2 * np.arange(count) + 1)[:, None] * legendre_values(places, count).T * weights


@cache
def _coefficients(count: int, times: int) -> Floats:
    return np.asarray(legendre.legint(legendre_series(count), times, lbnd=-1, scl=0.5), dtype=float)


def repeated_integrals(count: int, share: Floats, most: int) -> list[Floats]:
    """Weights (..., point) that integrate a polynomial from 0 to `share` (...): once, twice, and so
    on up to `most` times over."""
    table = legendre_values(share, count + most)
    return [table[..., : count + n] @ _coefficients(count, n) for n in range(1, most + 1)]


def graded_gauss_rule(phase: float, decay: float) -> tuple[Floats, Floats]:
    """Places from 0 to 1, and weights, that integrate the product of two waves to about 1e-12.

    The waves turn by up to `phase` (rad). Towards the ends, the panels halve until they resolve
    boundary layers that fall by `decay` (nepers) over the whole length.
    """
    panels = 1 + int(phase / _PANEL_PHASE)
    halvings = np.arange(int(np.log2(max(1, 2 * decay / (panels * _PANEL_PHASE)))))
    near = 0.5 ** (1 + halvings) / panels
    edges = np.unique(np.concatenate([np.linspace(0, 1, panels + 1), near, 1 - near]))
    share, weights = gauss_rule(7 + int(min(decay / panels, _PANEL_PHASE)))
    widths = np.diff(edges)[:, None]
    return (edges[:-1, None] + widths * share).ravel(), (widths * weights).ravel()
