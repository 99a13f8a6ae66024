"""What a loss factor (hysteretic damping) adds to the sum along the Bromwich line.

The response is the Fourier integral (1/π) Im ∫ Y(s) exp(st) ds up the imaginary axis, and Y is
analytic in the first quadrant. The kernel K(s) = 1/(1 + exp((s − σ) period)) is 1 on that axis,
but for what wraps round, and has its poles at the line's points. Closing the contour round the
quadrant therefore gives the sum along the line plus (1/π) ∫ Im Y(x) K(x) exp(xt) dx over real x,
with no end correction left over. Before a load starts, its response is that integral with K = 1.

The integral is taken by composite Gauss–Legendre quadrature in ln x, at Chebyshev points in time.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import chebyshev, legendre

from spectral.arrays import Booleans, Complexes, Floats, Integers
from spectral.transforms.time.signals import Waveform
from spectral.transforms.time.window import Window

_NODES = 10  # Gauss points in a panel
_WIDTH = 1.5  # of a panel in ln x, away from the kernel's poles
_DEPTH = 1e-6  # the least x, times the longest time in the problem
_LAST = 200.0  # x × period beyond which the integrand has died up to the horizon
_DEGREE = 48  # of the polynomial in time that carries the integral to the samples
_ROUGH = 1e-3  # the share of a panel's last Legendre terms that shows rounding noise. Empirical.
# An integrand that falls more slowly than this power of x is taken to diverge. Structures give
# powers in quarters, and this is the least that is positive.
_FLAT = 0.25

Parts = tuple[Waveform | None, Waveform | None]  # as from Waveform.split


@dataclass(frozen=True)
class Correction:
    """The integral as `histories` (output, time), and for each output its likely `error`.

    `anchored` marks outputs whose integral diverges, and that are measured from the load's start.
    `series` (output, term) is the Chebyshev series of the integral × exp(−σt) over the duration.
    """

    histories: Floats
    error: Floats
    anchored: Booleans
    series: Floats | None = None

    def at(self, window: Window, outputs: Integers, times: Floats) -> Floats:
        """The integral for output numbers and `times` (s) that broadcast against each other."""
        if self.series is None:
            return np.zeros(())
        terms = np.moveaxis(self.series[outputs], -1, 0)
        windowed = chebyshev.chebval(2 * times / window.duration - 1, terms, tensor=False)
        return np.asarray(windowed * np.exp(window.sigma * times))


class HystereticCorrection:
    """A quadrature along the real axis, for signals in their early and late `parts`."""

    def __init__(self, window: Window, parts: Sequence[Parts], top: float) -> None:
        self._window, self._parts = window, parts
        ends = [each.delay + each.length for pair in parts for each in pair if each]
        longest = max([window.period, *ends]) / window.period
        self._low = math.ceil(math.log(2 * longest / _DEPTH) / _WIDTH)  # panels below 2/period
        edges = np.log(self._edges(top * window.period) / window.period)
        self._abscissae, weights = legendre.leggauss(_NODES)
        halves = np.diff(edges)[:, None] / 2
        self._x = np.exp(edges[:-1, None] + halves * (1 + self._abscissae)).ravel()
        self._weights = (halves * weights).ravel() * self._x / np.pi
        self._transforms = [
            [each.at_real(self._x) if each else 0 * self._x for each in pair] for pair in parts
        ]

    def _edges(self, top: float) -> Floats:
        """Panel edges in x × period: fine round σ, where the kernel's poles lie π away."""
        low = 2 * np.exp(-_WIDTH * np.arange(self._low, 0, -1))
        middle = np.append(2, np.arange(4, self._window.decay + 12, 4))
        falling = np.geomspace(middle[-1], _LAST, 6)[1:]
        count = max(2, math.ceil(math.log(top / _LAST) / _WIDTH))
        return np.concatenate([low, middle, falling, _LAST * np.exp(_WIDTH * np.r_[1 : count + 1])])

    @property
    def s(self) -> Complexes:
        """The points at which `correction` needs the transfer function."""
        return np.asarray(self._x, dtype=complex)

    def correction(self, values: Complexes, times: Floats) -> Correction:
        """The integral at `times`, from transfer `values` (output, signal, point)."""
        window, places = self._window, chebyshev.chebpts1(_DEGREE + 1)
        spans = np.array([[0, window.duration], [window.duration, window.times[-1]]])
        nodes = (spans[:, :1] + np.diff(spans) * (places + 1) / 2).ravel()
        parts = [self._one_signal(k, values[:, k], nodes) for k in range(len(self._parts))]
        windowed = np.sum([each.histories for each in parts], axis=0) / np.exp(window.sigma * nodes)
        to_values = chebyshev.chebvander(places, _DEGREE)
        series = [np.linalg.solve(to_values, half.T).T for half in np.hsplit(windowed, 2)]
        pieces = zip(series, spans, np.split(times, [window.samples]), strict=True)
        return Correction(
            np.hstack([_interpolate(*piece) for piece in pieces]) * np.exp(window.sigma * times),
            np.sum([each.error for each in parts], axis=0),
            np.any([each.anchored for each in parts], axis=0),
            series[0],
        )

    def _one_signal(self, index: int, values: Complexes, times: Floats) -> Correction:
        """The integral for signal number `index`, from its transfer `values` (output, x).

        Where it diverges at x = 0, its first one or two Taylor terms in time are subtracted.
        """
        start, whole, kernel = self._kernel(index, times)
        imaginary, uncertainty = self._without_noise(values)
        lowest = np.zeros(len(values), np.int64)
        power, drift = self._power(imaginary * whole * self._x, lowest, otherwise=1)
        orders = (power < _FLAT) * 1 + (power < _FLAT - 1)
        # Below the lowest panel, the panels go on as a geometric series.
        ratio = np.exp(-_WIDTH * np.maximum(power + orders, _FLAT))[:, None]
        density = imaginary * self._weights
        density[:, :_NODES] /= 1 - ratio
        uncertainty[:, :_NODES] += ratio * np.where(power + orders < _FLAT, 1, drift)[:, None]
        both = np.array([density, density * uncertainty])
        integrals = both @ kernel
        for order, shape in enumerate(self._anchors(start, index, times)):
            moments = both * whole * self._x**order
            # Where the value at the start is itself infinite, one step earlier stands in for it.
            last = np.abs(moments[0]).reshape(len(values), -1, _NODES).sum(axis=2)
            endless = last[:, -1] > last[:, -2] * math.exp(-_WIDTH * _FLAT)
            moments[:, endless] *= np.exp(-self._x * self._window.step)
            integrals -= (moments.sum(axis=2) * (orders > order))[..., None] * shape
        within = times <= self._window.duration
        error = np.abs(integrals[1][:, within]).max(axis=1)
        return Correction(integrals[0], error, orders > 0)

    def _kernel(self, index: int, times: Floats) -> tuple[float, Floats, Floats]:
        """A signal's start, its transform from there, and its share of the integrand (x, time)."""
        x, window = self._x[:, None], self._window
        (early, late), (head, tail) = self._parts[index], self._transforms[index]
        start = min(each.delay for each in (early, late) if each)
        whole, kernel = head.copy(), np.zeros((len(x), len(times)))
        if early:
            cutoff = np.logaddexp(0, x * window.period - window.decay)
            kernel += head[:, None] * np.exp(x * (times - start) - cutoff)
        if late:
            whole += tail * np.exp(-self._x * (late.delay - start))
            # Past the duration only a rough value is needed, and the true one would overflow.
            lead = np.minimum(times, window.duration) - late.delay
            kernel += tail[:, None] * np.exp(x * lead)
        return start, whole, kernel

    def _anchors(self, start: float, index: int, times: Floats) -> tuple[Floats, Floats]:
        """The first two Taylor terms in x of K(x) exp(x (t − start))."""
        aliasing = math.exp(-self._window.decay) if self._parts[index][0] else 0.0
        level = 1 / (1 + aliasing)
        slope = level * (times - start - self._window.period * aliasing * level)
        return np.full(len(times), level), slope

    def _noisy_panels(self, values: Complexes) -> Booleans:
        """Which of the low panels (output, panel) show rounding noise.

        A free structure is nearly singular at small x, where Im H drowns in the rounding of 1/x².
        """
        panels = values[:, : self._low * _NODES].reshape(len(values), self._low, _NODES)
        to_series = np.linalg.inv(legendre.legvander(self._abscissae, _NODES - 1)).T
        noisy = np.ones(panels.shape[:2], bool)
        # A steep decay spoils only the first of these, and a zero of Re H only the second.
        for curve in (panels.imag, np.sin(np.angle(panels)) * (panels.imag != 0)):
            series = np.abs(curve @ to_series)
            noisy &= ~(series[..., -2:].sum(axis=2) <= _ROUGH * series.sum(axis=2))
        noisy |= (panels.imag == 0).all(axis=2) & (panels.real != 0).all(axis=2)
        return noisy

    def _without_noise(self, values: Complexes) -> tuple[Floats, Floats]:
        """Im H (output, x), continued as a power of x where it is noise, and its relative
        uncertainty."""
        panels, imaginary = self._noisy_panels(values), np.nan_to_num(values.imag)
        first = (panels * np.arange(1, self._low + 1)).max(axis=1)
        power, drift = self._power(imaginary, first, otherwise=0)
        # Stiffness, mass and radiation give powers in quarters, and noise blurs them.
        exact = np.round(4 * power) / 4
        start = _NODES * first[:, None]
        noisy = np.arange(len(self._x)) < start
        continued = np.where(noisy, self._x / self._x[start], 1) ** exact[:, None]
        continued *= np.take_along_axis(imaginary, start, axis=1)
        # Noise only adds. So a clean start that lies below the continuation proves that wrong.
        noisy[~panels[:, 0] & (2 * np.abs(imaginary[:, 0]) < np.abs(continued[:, 0]))] = False
        uncertainty = drift + np.abs(power - exact) + _ROUGH
        return np.where(noisy, continued, imaginary), noisy * uncertainty[:, None]

    def _power(self, curves: Floats, panels: Integers, otherwise: float) -> tuple[Floats, Floats]:
        """The power of x that each curve follows in its panel, and the change in it across that."""
        chosen = _NODES * panels[:, None] + np.array([0, _NODES // 2, _NODES - 1])
        sizes = np.abs(np.take_along_axis(curves, chosen, axis=1))
        known = (panels < self._low) & (sizes > 0).all(axis=1)
        rises = np.diff(np.log(np.where(known[:, None], sizes, 1)))
        powers = rises / np.diff(np.log(self._x[chosen]))
        drift = np.abs(powers[:, 1] - powers[:, 0])
        known &= drift < _FLAT
        return np.where(known, powers[:, 0], otherwise), np.where(known, drift, 1.0)


def _interpolate(series: Floats, span: Floats, times: Floats) -> Floats:
    """The values (output, time) of Chebyshev `series` (output, term) over a `span` of time."""
    blocks = np.array_split(2 * (times - span[0]) / np.diff(span) - 1, 1 + len(times) // 4096)
    return np.hstack([series @ chebyshev.chebvander(each, _DEGREE).T for each in blocks])
