"""Time responses as sums of single modes, each in closed form."""

from collections.abc import Callable
from math import inf, nextafter

import numpy as np
from numpy.typing import ArrayLike

from spectral.analytic.checks import require_among, require_within
from spectral.analytic.pulse import History, Pulse, require_finite_with_loss
from spectral.arrays import Complexes, Floats
from spectral.errors import InputError

# A series stops at the first of these: so many modes, or so many modes × times.
MOST_MODES = 2**15
MOST_WORK = 2**24
BLOCK = 2**16
# An undamped mode this near a harmonic of the load is moved this far from it, which splits a
# double pole at an equal cost in phase and in rounding.
DETUNING = 1e-9


def _scaled_exp1(z: Complexes) -> Complexes:
    """exp(z)·E₁(z), by its asymptotic series where either factor could overflow."""
    from scipy.special import exp1

    result = np.empty_like(z)
    size = abs(z)
    near = size < 40
    result[near] = np.exp(z[near]) * exp1(z[near])
    for band, terms in ((~near & (size < 1000), 30), (size >= 1000, 6)):
        inverse = 1 / z[band]
        series = np.ones_like(inverse)
        for n in range(terms, 0, -1):
            series = 1 - n * inverse * series
        result[band] = series * inverse
    return result


def _pole_history(pole: Complexes, since: Floats, hysteretic: bool) -> Complexes:
    """What 1/(s − pole) gives `since` a switch, shape (pole, time). The response is the real part.

    A loss factor holds for ω > 0 alone, so the Fourier integral covers that half of the axis.
    It is then the residue of a pole above the real axis, and an exponential integral that
    reaches before the switch. The constant that diverges for a pole at 0 is left out: the
    switch that ends a pulse cancels it.
    """
    pole = pole[:, None]
    after = since > 0
    if not hysteretic:
        return np.asarray(after * np.exp(pole * np.maximum(since, 0)))
    # The logarithms at a switch cancel in the sum, so any instant just before it will do.
    since = np.where(since == 0, -1e-30, since)
    exponent = pole * since
    at_origin = pole[:, 0] == 0
    exponent[at_origin] = 1.0
    history = _scaled_exp1(exponent) / (1j * np.pi)
    history[at_origin] = after - np.log(abs(since)) / (1j * np.pi)
    upper = np.ix_(pole[:, 0].imag > 0, after)
    history[upper] += 2 * np.exp(exponent[upper])
    return np.asarray(history)


def _sum_modes(
    time: Floats,
    pulse: Pulse,
    roots: tuple[Complexes, Complexes],
    weights: Complexes,
    derivative: int,
    hysteretic: bool,
) -> Floats:
    """The response of Σ weight·s^derivative/((s − r₁)(s − r₂)) to a pulse, by partial fractions."""
    first, second = roots
    poles = np.concatenate(roots)
    shares = np.concatenate([weights / (first - second), weights / (second - first)])
    total = np.zeros(time.shape)
    rows = max(1, BLOCK // max(1, time.size))
    for start, terms in pulse._switches():
        spectrum = sum(c / (poles - p) for c, p in terms) if terms else 1.0
        forced = [c * np.sum(weights / ((p - first) * (p - second))) for c, p in terms]
        every = np.concatenate([poles, [p for _, p in terms]])
        residues = np.concatenate([shares * spectrum, forced]) * every**derivative
        for row in range(0, every.size, rows):
            part = slice(row, row + rows)
            total += (residues[part] @ _pole_history(every[part], time - start, hysteretic)).real
    return total


def modal_response(
    time: ArrayLike,
    pulse: Pulse,
    frequencies: ArrayLike,
    weights: ArrayLike = 1.0,
    *,
    damping_ratio: ArrayLike = 0.0,
    loss_factor: float = 0.0,
    derivative: int = 0,
) -> Floats:
    """Σ weight·q at `time` (s), where each mode obeys q̈ + 2ζωq̇ + ω²q = pulse.

    `frequencies` are in Hz, 0 for a rigid-body mode. A weight (1/kg) is the mass-normalised
    shape at the probe times that at the load. Damping is a `damping_ratio` ζ below 1, for all
    modes or for each, or else a `loss_factor`. `derivative` 1 and 2 give velocity and acceleration.
    """
    times = np.asarray(time, dtype=float)
    omega, weight, ratio = np.broadcast_arrays(
        2 * np.pi * np.atleast_1d(np.asarray(frequencies, dtype=float)),
        np.asarray(weights, dtype=complex),
        np.asarray(damping_ratio, dtype=float),
    )
    require_among((0, 1, 2), derivative=derivative)
    require_within(0, inf, frequencies=omega.min(initial=0), loss_factor=loss_factor)
    for extreme in (ratio.min(initial=0), ratio.max(initial=0)):
        require_within(0, nextafter(1, 0), damping_ratio=extreme)
    require_finite_with_loss(pulse, loss_factor)
    if loss_factor > 0 and ratio.any():
        raise InputError("Give a damping_ratio or a loss_factor, not both.")
    rigid = omega == 0
    drift = weight[rigid].sum().real * pulse(times, derivative - 2) if rigid.any() else 0.0
    elastic = ~rigid & (weight != 0)
    omega, weight, ratio = omega[elastic], weight[elastic], ratio[elastic]
    for _, rate in pulse.harmonics:
        omega = np.where(abs(omega - rate) < DETUNING * rate, rate * (1 + DETUNING), omega)
    swing = 1j * omega * np.sqrt((1 - ratio**2) * (1 + 1j * loss_factor))
    roots = (swing - ratio * omega, -swing - ratio * omega)
    values = _sum_modes(times.ravel(), pulse, roots, weight, derivative, loss_factor > 0)
    return values.reshape(times.shape) + drift


def _quasi_static(time: Floats, pulse: Pulse, derivative: int, hysteretic: bool) -> Complexes:
    """The quasi-static response (time,) to a pulse. Multiplied by a complex flexibility, its real
    part is the response of a massless spring.
    """
    total = np.zeros(time.shape, dtype=complex)
    for start, terms in pulse._switches():
        if terms:
            sizes, poles = np.array(terms).T
            total += (sizes * poles**derivative) @ _pole_history(poles, time - start, hysteretic)
    return total


def modal_series(
    time: Floats,
    pulse: Pulse,
    modes: Callable[[int], tuple[Floats, Complexes]],
    receptance: Callable[[float], Complexes],
    loss_factor: float,
    derivative: int,
    tolerance: float,
) -> History:
    """Double the number of modes until the sum holds to `tolerance` of its peak.

    `modes(count)` gives frequencies (Hz) and weights. The modes left out act as a massless
    spring, whose flexibility is what the sum lacks of the exact `receptance` at a low frequency.
    """
    first = modes(3)[0]
    low = first[first > 0][0] / 2
    exact = receptance(low)
    spring = _quasi_static(time, pulse, derivative, loss_factor > 0)
    most = min(MOST_MODES, max(128, MOST_WORK // time.size))
    summed, values = np.zeros(time.shape), np.zeros(time.shape)
    done, count = 0, 32
    while True:
        frequencies, weights = modes(count)
        summed += modal_response(
            time,
            pulse,
            frequencies[done:],
            weights[done:],
            loss_factor=loss_factor,
            derivative=derivative,
        )
        stiffness = (2 * np.pi) ** 2 * (frequencies**2 * (1 + 1j * loss_factor) - low**2)
        lacking = exact - np.sum(weights / stiffness)
        previous, values = values, summed + (lacking * spring).real
        # A tail that falls as slowly as 1/√count is 2.4 times the last change.
        error = 3 * float(abs(values - previous).max())
        covered = done > 0 and 2 * np.pi * frequencies[done] > pulse._fastest
        if (covered and error <= tolerance * abs(values).max()) or 2 * count > most:
            return History(values, error if covered else inf)
        done, count = count, 2 * count
