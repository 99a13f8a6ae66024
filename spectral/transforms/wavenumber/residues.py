"""What the poles of `poles.py` add to the trapezoidal rule along a path.

By Poisson's summation formula, a pole of residue r at the complex parameter u of the path makes
the rule of step h fall short by πr·(cot(πu/h) ± i), with + if the path should pass below it. That
is the whole residue for a pole far on the wrong side, and nothing for one far on the right side.
It holds in between too, so a pole that lies on the path costs no more samples than any other.

Residues come from the trapezoidal rule on a small ring round each pole.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from spectral.arrays import Complexes, Floats, Integers
from spectral.transforms.wavenumber.paths import QuadratureRule, WavenumberPath
from spectral.transforms.wavenumber.poles import Poles

#: From s (point,) and k (node,) to G (spectrum, point, node) and its rounding (point, node).
Spectra = Callable[[Complexes, Complexes], tuple[Complexes, Floats]]

_RING = np.exp(2j * np.pi * (np.arange(12) + 0.5) / 12)
# A pole on the right side of the path counts only within this share of the path's angle. Farther
# off it adds less than the tolerance, and exp(−ikd) may be huge there.
_NEAR = 0.9
_NEWTON_STEPS = 12
# The parameter of a pole that is so far from the path that only its side matters.
_FAR = 1e3j


class Residues(NamedTuple):
    """The poles near a path, each at one `point`: their `rule` of the path's density, their
    parameter `u`, and the `side` (±1) of the real u axis on which they belong. Shapes (pole,).

    `residue` (spectrum, pole) has an absolute `error`, and `drift` is that of the pole's place
    times its residue. `slope` is dk/du.
    """

    point: Integers
    rule: QuadratureRule
    u: Complexes
    slope: Complexes
    side: Floats
    residue: Complexes
    error: Floats
    drift: Floats

    def shares(self, step: float) -> tuple[Complexes, Floats]:
        """What multiplies each residue for a rule of this `step`, and the size of its derivative
        by k."""
        lies = np.where(self.u.imag > 0, 1, -1)
        q = np.exp(2j * np.pi * lies * self.u / step)
        share = 1j * np.pi * (self.side - lies - 2 * lies * q / (1 - q))
        return share, 4 * np.pi**2 / step * abs(q / (1 - q) ** 2) / abs(self.slope)


def residues_near(
    path: WavenumberPath, poles: Poles, spectra: Spectra, s: Complexes
) -> Residues | None:
    """The residues of those `poles` at `s` (point,) that bear on the `path`, if any do."""
    at = np.nonzero(np.isfinite(poles.k))
    if not len(at[0]):
        return None
    point, k, radius = at[0], poles.k[at], poles.radius[at]
    side = np.where(poles.above[at], 1.0, -1.0)
    if len(path.series.k):
        side[:] = -1  # the hyperbola is to enclose nothing but the terms of the series
    else:
        point, radius = point.repeat(2), radius.repeat(2)
        k, side = np.outer(k, [1, -1]).ravel(), np.outer(side, [1, -1]).ravel()
    u, slope = _parameter(path, k)
    near = side * u.imag < _NEAR * path.angle
    if not near.any():
        return None
    point, radius, side = point[near], radius[near], side[near]
    k, u, slope = k[near], u[near], slope[near]

    rings = k[:, None] + radius[:, None] * _RING
    found = [spectra(s[each, None], rings[point == each].ravel()) for each in np.unique(point)]
    samples = np.hstack([values[:, 0] for values, _ in found]).reshape(-1, *rings.shape)
    rounding = np.hstack([error[0] for _, error in found]).reshape(rings.shape)
    residue, moment, alias = (samples @ _RING**n / len(_RING) * radius for n in (1, 2, 7))
    noise = (abs(samples) * rounding).mean(axis=2) * radius
    # The first moment puts the pole where the spectra have it, which may be the more accurate.
    size = abs(samples).max(axis=2) * radius
    weight = np.divide(residue.conj(), size**2, out=np.zeros_like(residue), where=size**2 > 0)
    shift = (weight * moment).sum(axis=0) / ((weight * residue).sum(axis=0) + 1e-12)
    shift = np.where(abs(shift) < 0.1, shift, 0)
    drift = (abs(moment - shift * residue) + noise) * radius
    k, u = k + shift * radius, u + shift * radius / slope
    return Residues(point, path.density(k), u, slope, side, residue, noise + abs(alias), drift)


def _parameter(path: WavenumberPath, k: Complexes) -> tuple[Complexes, Complexes]:
    """The complex u at which the curve reaches each `k` (pole,), by Newton's method, and dk/du."""
    grid = path.step * np.array(path.steps) + 0j
    nodes = path.curve(grid)[0]
    u = grid[abs(k[:, None] - nodes).argmin(axis=1)]
    with np.errstate(all="ignore"):
        for _ in range(_NEWTON_STEPS):
            place, slope = path.curve(u)
            step = (place - k) / slope
            u = u - step / np.maximum(1, abs(step) / path.angle)
    if len(path.series.k):
        half = nodes[nodes.imag <= 0]
        left = abs(k.imag) < -np.interp(k.real, half.real, half.imag)
    else:
        left = k.imag > np.interp(k.real, nodes.real, nodes.imag)
    found = (abs(step) < 1e-8) & (abs(u.imag) < 2 * path.angle)
    return np.where(found, u, np.where(left, _FAR, -_FAR)), np.where(found, slope, np.inf)
