"""Varying and travelling loads on polynomial elements, by Filon's quadrature.

The smooth part of each integrand is expanded in Legendre polynomials. Their integrals against an
exponential are spherical Bessel functions, so a load may oscillate as fast as it likes.
"""

import numpy as np

from spectral.arrays import Complexes, Floats, Integers
from spectral.elements.finite.interpolated import Interpolated
from spectral.elements.line_loads import LineLoads, Stretches
from spectral.gauss_points import gauss_rule, legendre_series

# Gauss points beyond the element's own, for the load's ramp and its turning on an arc.
_SPARE_POINTS = 4
# Beyond this exponent SciPy's Bessel functions give up, and the moments' leading term is enough.
_HUGE = 1e8


class PolynomialLoads(LineLoads):
    """Consistent nodal loads, and the section forces that keep equilibrium with the loads."""

    def __init__(self, group: Interpolated, stretches: Stretches) -> None:
        self.stretches, self._group = stretches, group
        self._points = group.profile.points + _SPARE_POINTS
        every, stop = np.arange(len(stretches.element)), stretches.stop[:, None]
        x, loads = self._at_gauss_points(every, stop)
        shapes = group.shape(stretches.element, x[:, 0])
        self._work = np.einsum("iqn,iqnj->iqj", loads[:, 0], shapes)[:, None]

    def nodal(self, s: Complexes, load_s: Complexes) -> Complexes:
        every = np.arange(len(self._work))
        return self._integral(load_s, every, self.stretches.stop[:, None], self._work)[:, :, 0]

    def inside(self, s: Complexes, load_s: Complexes, item: Integers, x: Floats) -> Complexes:
        some = self.stretches.pick(item)
        reached = x.clip(some.start[:, None], some.stop[:, None])
        places, loads = self._at_gauss_points(item, reached)
        back = self._group.channel[some.element, None, None].transport(places - x[:, :, None])
        forces = -self._integral(load_s, item, reached, (loads[..., None, :] @ back)[..., 0, :])
        return np.concatenate([np.zeros_like(forces), forces], axis=3)

    def _at_gauss_points(self, item: Integers, stop: Floats) -> tuple[Floats, Floats]:
        """On the loads' stretches up to `stop` (item, place): the Gauss points in the order of
        travel (item, place, point), in m, and the loads' smooth parts (..., n) there."""
        some, share = self.stretches.pick(item), gauss_rule(self._points)[0]
        start, backward = some.start[:, None, None], some.backward[:, None, None]
        x = start + (stop[:, :, None] - start) * np.where(backward, 1 - share, share)
        travelled = np.where(backward, some.stop[:, None, None] - x, x - start)
        size = some.level[:, None, None] + some.slope[:, None, None] * travelled
        turned = self._group.channel[some.element, None, None].turned(x * some.turns[:, None, None])
        return x, size[..., None] * (turned @ some.force[:, None, None, :, None])[..., 0]

    def _integral(self, s: Complexes, item: Integers, stop: Floats, smooth: Floats) -> Complexes:
        """∫ `smooth` × the oscillating part, as (point, item, place, any), up to `stop`."""
        some = Stretches._make(array[:, None] for array in self.stretches.pick(item))
        series = legendre_series(self._points) @ smooth
        length, before = stop - some.start, (some.stop - stop) * some.backward
        s = s[:, None, None]
        total = np.zeros((len(s), *smooth.shape[:2], smooth.shape[3]), dtype=complex)
        for sign in (1j, -1j):
            rate = s * some.slowness - sign * some.wavenumber
            entry = np.exp(sign * some.phase - s * some.delay - rate * before) * length / 2
            moments = _legendre_moments(np.asarray(rate * length, dtype=complex), self._points)
            total += entry[..., None] * np.einsum("pixk,ixkj->pixj", moments, series)
        return total


def _legendre_moments(z: Complexes, terms: int) -> Complexes:
    """∫₀¹ Pₖ(2t − 1)·exp(−z·t) dt, shape (..., k), for Re z ≥ 0."""
    from scipy.special import ive

    distinct, which = np.unique(z, return_inverse=True)
    order, half = np.arange(terms), distinct[:, None] / 2
    with np.errstate(all="ignore"):
        moments = np.sqrt(np.pi / 2 / half) * ive(order + 0.5, half) * np.exp(-1j * half.imag)
        far = (1 - (-1.0) ** order * np.exp(-2 * half)) / (2 * half)
    moments = np.where(half == 0, order == 0, np.where(abs(half) > _HUGE, far, moments))
    return np.asarray((moments * (-1.0) ** order)[which.reshape(z.shape)])
