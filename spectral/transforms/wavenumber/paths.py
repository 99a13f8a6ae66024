"""Contours in the complex k plane for the inverse Fourier transform along a plate.

They integrate or sum G(k)·exp(−ikd), for a spectrum G that is even in k and distances d ≥ 0. Most
of a plate's poles and branch points lie on or below the positive real axis, as far as the largest
wavenumber that travels, or else 45° or more from the real axis. `poles.py` finds the others. The
paths keep to the middle of the wedges that this leaves, and end where exp(−ikd) decays.

Each is one smooth curve k(u), so the trapezoidal rule in u converges geometrically, and halving its
step reuses every sample. The tails get a double-exponential change of variable, so that a slow
decay takes few samples.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from spectral.arrays import Complexes, Floats

# The path stays level for this long in u after the last pole, before it turns down.
_CLEARANCE = 2.5
# The fewest terms of a sine series that are summed one by one.
_LEAST_TERMS = 3


class QuadratureRule(NamedTuple):
    """The sum of `weight`·G(`k`)·exp(−ik(d − `origin`)). Shapes (node,); k in rad/m, d in m."""

    k: Complexes
    weight: Complexes
    origin: Floats

    def part(self, nodes: slice) -> "QuadratureRule":
        """Some of the nodes."""
        return QuadratureRule(self.k[nodes], self.weight[nodes], self.origin[nodes])

    def kernel(self, near: Floats, far: Floats) -> Complexes:
        """What multiplies G, (node, stretch), for unit sources spread from d = `near` to `far`."""
        phase, rising = -1j * self.k[:, None], self.k.imag[:, None] > 0
        # Measured from the end at which the wave is larger, nothing overflows.
        kernel = np.exp(phase * (np.where(rising, far, near) - self.origin[:, None]))
        spread = far > near
        across = np.where(rising, -phase, phase) * (far - near)[spread]
        ones = np.ones_like(across)
        kernel[:, spread] *= np.divide(np.expm1(across), across, out=ones, where=across != 0)
        return np.asarray(kernel * self.weight[:, None])


def _on_axis(k: ArrayLike, weight: ArrayLike) -> QuadratureRule:
    return QuadratureRule(
        np.asarray(k, complex), np.asarray(weight, complex), np.zeros(np.shape(k))
    )


_NO_NODES = _on_axis([], [])


#: From u, which may be complex, to k and dk/du.
Curve = Callable[[Complexes], tuple[Complexes, Complexes]]


class WavenumberPath(NamedTuple):
    """The terms of a `series`, and an integral along the `curve` of a `density` per unit k.

    The coarsest rule has u = `step` × each whole number in `steps`. It meets the tolerance if no
    pole lies within `angle` of the real u axis.
    """

    series: QuadratureRule
    curve: Curve = lambda u: (u, np.ones_like(u))
    density: Callable[[Complexes], QuadratureRule] = lambda k: _on_axis(k, 0 * k)
    angle: float = 0.0
    step: float = 0.0
    steps: range = range(0)

    @property
    def nodes(self) -> int:
        """How many samples give a sum and its error."""
        return len(self.series.k) + 2 * len(self.steps)

    def rule(self, halvings: int) -> QuadratureRule:
        """The nodes that are new after this number of `halvings` of the step."""
        step, first, last = self.step / 2**halvings, self.steps.start, self.steps.stop - 1
        index = np.arange(first * 2**halvings, last * 2**halvings + 1)
        k, slope = self.curve(step * (index[1::2] if halvings else index) + 0j)
        _, weight, origin = self.density(k)
        return QuadratureRule(k, weight * slope * step, origin)


class Scales(NamedTuple):
    """The lengths and the tolerance that a path has to resolve.

    `farthest` is the largest d, and `finest` the smallest length of the problem that is not
    zero (m). `loss_angle` is the largest atan η. What lies beyond k falls as k^−`tail_power`.
    """

    farthest: float
    finest: float
    loss_angle: float
    tail_power: int
    tolerance: float

    @property
    def angle(self) -> float:
        """Half the angle of the wedge that is free of poles."""
        return (math.pi - self.loss_angle) / 8


def periodic_path(period: float, count: int) -> WavenumberPath:
    """`count` wavenumbers 2πn/`period` around zero, of which those with n ≥ 0 are sampled.

    Every source must be given twice, at d and at −d.
    """
    n = np.arange(count // 2 + 1)
    unpaired = (n == 0) | (2 * n == count)
    return WavenumberPath(_on_axis(2 * np.pi * n / period, np.where(unpaired, 0.5, 1.0) / period))


def endless_path(
    scales: Scales, last_pole: float, first_pole: float, growth: float
) -> WavenumberPath:
    """The integral over all k, divided by 2π.

    The path rises from the third quadrant through zero, in steps that resolve a pole as near as
    `first_pole`. It runs above the real axis, so low that waves grow by at most exp(`growth`),
    and turns down into the fourth quadrant beyond `last_pole` (rad/m).
    """
    turn = np.exp(1j * scales.angle)
    scale = 1 / max(1 / last_pole, scales.angle * scales.farthest / growth)
    rise = min(first_pole / scale, 1.0) / 4
    level, fall = -math.log(rise), last_pole / scale + _CLEARANCE - math.log(rise)

    def onward(u: Complexes) -> tuple[Complexes, Complexes]:
        up, up_slope = _ramp(u - level, turn)
        down, down_slope = _ramp(u - fall, turn)
        away = np.exp(u - fall) / turn
        return scale * (up - down + away), scale * (up_slope - down_slope + away)

    start = onward(np.zeros(1, dtype=complex))[0][0]

    def curve(u: Complexes) -> tuple[Complexes, Complexes]:
        (k, slope), back = onward(u), start * np.exp(-u)
        return np.where(u == 0, 0, k - back), slope + back

    def density(k: Complexes) -> QuadratureRule:
        return _on_axis(k, np.full(k.shape, 0.5 / np.pi))

    smooth = _smooth_beyond(scales, last_pole)
    ends = (-math.log(smooth / abs(start)), fall + math.log(smooth / scale))
    return _with_tails(_NO_NODES, curve, density, ends, scales)


def sine_path(scales: Scales, length: float, last_pole: float) -> WavenumberPath:
    """The sum over k = mπ/`length` for m ≥ 1, divided by twice the length, for d up to twice it.

    Terms beyond `last_pole` (rad/m) are the residues of an integral along a hyperbola around them.
    """
    spacing, angle = np.pi / length, scales.angle
    terms = max(_LEAST_TERMS, math.ceil(last_pole / spacing))
    focus = spacing / (1 - math.cos(2 * angle))

    origin = (terms + 1) * spacing

    def curve(u: Complexes) -> tuple[Complexes, Complexes]:
        return origin + focus * (np.cos(angle + 1j * u) - 1), -1j * focus * np.sin(angle + 1j * u)

    def density(k: Complexes) -> QuadratureRule:
        # One function, in the form that cannot overflow on each side of the axis.
        above = np.where(k.imag > 0, 1, -1)
        weight = above / (2 * np.pi * np.expm1(2j * length * above * (k - origin)))
        return QuadratureRule(k, weight + 0j, np.where(k.imag > 0, 2 * length, 0.0))

    series = _on_axis(spacing * np.arange(1, terms + 1), np.full(terms, 0.5 / length))
    end = math.log(2 * _smooth_beyond(scales, terms * spacing) / focus)
    return _with_tails(series, curve, density, (-end, end), scales)


def _ramp(u: Complexes, turn: complex) -> tuple[Complexes, Complexes]:
    """log(1 + `turn`·exp u) and its slope, for any u."""
    before = u.real < 0
    small = np.where(before, turn, 1 / turn) * np.exp(np.where(before, u, -u))
    # NumPy's complex log1p loses the digits of a small argument.
    log = 2 * np.arctanh(small / (2 + small))
    return log + ~before * (u + np.log(turn)), np.where(before, small, 1) / (1 + small)


def _smooth_beyond(scales: Scales, last_pole: float) -> float:
    """The wavenumber beyond which the integrand is a power of k, or dies away."""
    return 4 * max(last_pole, 1 / scales.finest)


def _with_tails(
    series: QuadratureRule,
    curve: Curve,
    density: Callable[[Complexes], QuadratureRule],
    ends: tuple[float, float],
    scales: Scales,
) -> WavenumberPath:
    """The `curve` as a path, with double-exponential tails beyond its `ends` in u.

    The trapezoidal rule's error is about exp(−2π × angle/step), for poles that lie that angle away.
    The step makes it 1/200 of the tolerance, which is an empirical margin.
    """
    digits = math.log(200 / min(scales.tolerance, 1e-3))
    step = 2 * np.pi * scales.angle / min(digits, 30.0)
    beyond = math.log((digits + 4) / scales.tail_power)
    first, last = ends[0] - 1, ends[1] + 1

    def stretched(u: Complexes) -> tuple[Complexes, Complexes]:
        before, after = np.exp(first - u), np.exp(u - last)
        shift = math.exp(first) - math.exp(-last)
        k, slope = curve(np.where(u == 0, 0, u + after - before + shift))
        return k, slope * (1 + before + after)

    steps = range(math.floor((first - beyond) / step), math.ceil((last + beyond) / step) + 1)
    return WavenumberPath(series, stretched, density, scales.angle, step, steps)
