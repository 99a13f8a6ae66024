"""Sines and sweeps, against special functions, Duhamel's integral and the Fourier integral."""

import mpmath as mp
import numpy as np
import pytest
import time_problems as problems
from time_problems import Modes, miss, solve

from spectral.transforms.time.sinusoids import sine, swept_sine
from spectral.transforms.time.window import BromwichLine

STEP, SAMPLES = 0.025, 41
TIMES = STEP * np.arange(SAMPLES)


def sweep_transform(start, stop, duration, log, s):
    """By the error function for a linear sweep, and the incomplete gamma function otherwise."""
    with mp.workdps(200):
        s, T, total = mp.mpc(s), mp.mpf(duration), 0
        for sign in (1, -1):
            first, last = (2j * mp.pi * sign * each for each in (start, stop))
            if log:
                rate = mp.log(mp.mpf(stop) / start) / T
                ends = [mp.expint(1 + s / rate, -each / rate) for each in (first, last)]
                part = mp.exp(-first / rate) / rate * (ends[0] - mp.exp(-s * T) * ends[1])
            else:
                root = mp.sqrt((first - last) / (2 * T))
                z = (s - first) / (2 * root)
                side = mp.sign(z.real)
                ends = [mp.erfc(side * each) for each in (z, z + root * T)]
                part = side * mp.sqrt(mp.pi) / (2 * root) * mp.exp(z * z) * (ends[0] - ends[1])
            total += sign * part / 2j
        return complex(total)


@pytest.mark.parametrize(
    "sweep",
    [
        (0, 40, 1.3, False),
        (90, 2, 0.7, False),
        (0.1, 0.2, 0.5, False),
        (5, 2000, 30.0, False),
        (0.5, 30, 1.1, True),
        (20, 1, 0.9, True),
        (0.001, 3, 0.2, True),
    ],
)
def test_a_sweep_is_exact_at_small_and_large_s(sweep):
    signal, line = swept_sine(*sweep), BromwichLine(4.0, 2.5, 0.5, 20_000)
    chosen = np.unique(np.geomspace(1, line.count, 16).astype(int)) - 1
    expected = np.array([sweep_transform(*sweep, s) for s in line.s[chosen]])
    assert (abs(signal.along(line)[chosen] - expected) < 1e-12 / abs(line.s[chosen]) ** 0.5).all()
    rates = 1.1 * np.geomspace(1e-7, 1e3, 11)
    expected = [sweep_transform(*sweep, x).real for x in rates]
    np.testing.assert_allclose(signal.at_real(rates), expected, rtol=1e-7)


def test_the_estimate_is_honest_on_a_spread_of_problems():
    ratios = []
    for seed in range(48):
        result, error, tolerance = problems.attempt(*problems.random_sinusoid(seed))
        assert error <= max(tolerance, result.relative_error[0]), seed
        ratios.append(error / result.relative_error[0])
    assert 0.05 < np.median(ratios) < 0.3


@pytest.mark.parametrize("hertz", [1.0, 7.0, 3000.0, 20_000.0])
def test_an_undamped_resonance_grows_without_wrapping_round(hertz):
    omega = 2 * np.pi * hertz
    result = solve(Modes([(1, omega, 0)]), [sine(hertz)], STEP, SAMPLES, 1e-5, peaks=True)
    expected = (np.sin(omega * TIMES) - omega * TIMES * np.cos(omega * TIMES)) / (2 * omega**2)
    assert miss(result.histories[0], expected) <= result.relative_error[0] <= 1e-5
    assert result.peaks.value[0] == pytest.approx(-1 / (2 * omega), rel=1e-5)


@pytest.mark.parametrize(
    ("signal", "peak"),
    [
        (sine(40.0), 1),
        (sine(0.5, 0.125), 0.5**0.5),
        (swept_sine(3, 900, 0.01), 1),
    ],
)
def test_the_true_peak_of_a_response_that_only_follows_its_load(signal, peak):
    found = solve(np.ones_like, [signal], STEP, SAMPLES, peaks=True).peaks
    assert abs(abs(found.value[0]) - peak) <= found.error[0] <= 1e-3


def test_a_resonance_that_a_sweep_reaches_a_period_later_does_not_wrap_round():
    system = Modes([(1, 2 * np.pi * 4, 0.02), (1e4, 2 * np.pi * 50, 0)], 2)
    forcing = problems.swept_sine(0.1, 2000, 4.0, log=True)
    result = solve(system, [forcing.waveform], STEP, SAMPLES, 1e-4)
    error = miss(result.histories[0], system.response(forcing, TIMES))
    assert error <= result.relative_error[0] <= 1e-4


def fourier(spectrum, times, pole):
    """(1/π) Im ∫ spectrum(s) exp(st) ds up the imaginary axis, passing i·`pole` on the right."""
    heights = np.concatenate([[0], np.geomspace(1e-5, 4, 60), np.arange(4.5, 2500, 0.5)])
    corners = 1j * heights + np.maximum(0, 1 - abs(heights - pole) / 2)
    nodes, weights = np.polynomial.legendre.leggauss(6)
    half = np.diff(corners)[:, None] / 2
    s = (corners[:-1, None] + half * (1 + nodes)).ravel()
    return (np.exp(np.outer(times, s)) @ (spectrum(s) * (half * weights).ravel())).imag / np.pi


def lossy(s):
    return 1 / (s * s + 30**2 * (1 + 0.2j))


@pytest.mark.parametrize("omega", [9.0, 30.0])
@pytest.mark.parametrize("cycles", [None, 3])
@pytest.mark.parametrize("delay", [0, 0.4, 1.4])
def test_a_sine_with_a_loss_factor(omega, cycles, delay):
    def spectrum(s):
        ending = np.exp(-s * 2 * np.pi * cycles / omega) if cycles else 0
        return lossy(s) * omega / (s * s + omega**2) * (1 - ending)

    signal = sine(omega / (2 * np.pi), cycles, delay)
    result = solve(lossy, [signal], STEP, SAMPLES, 1e-4, causal=False)
    error = miss(result.histories[0], fourier(spectrum, TIMES - delay, omega))
    assert error <= result.relative_error[0] <= 1e-4
    assert not result.anchored[0]


@pytest.mark.parametrize(("length", "log"), [(0.7, False), (1.0, True), (2.0, False), (2.0, True)])
def test_a_sweep_with_a_loss_factor_acts_back_from_beyond_the_duration(length, log):
    """The reference superposes the impulse response, which is its pole's exponential integral."""
    from scipy.special import exp1

    pole, phase = 30j * np.sqrt(1 + 0.2j), problems.sweep_phase(1, 9, length, log)

    def impulse_response(t):
        sides = [np.exp(p * t) * exp1(p * t) / (1j * np.pi) for p in (pole, -pole)]
        return ((sides[0] + 2 * np.exp(pole * t) * (t > 0) - sides[1]) / (2 * pole)).real

    nodes, weights = np.polynomial.legendre.leggauss(300)
    expected = np.zeros(SAMPLES)
    for row, time in enumerate(TIMES):
        for low, high in ((0, min(time, length)), (min(time, length), length)):
            if half := (high - low) / 2:
                at = low + half * (1 + nodes)
                expected[row] += half * weights @ (np.sin(phase(at)) * impulse_response(time - at))
    result = solve(lossy, [swept_sine(1, 9, length, log)], STEP, SAMPLES, 1e-5, causal=False)
    assert miss(result.histories[0], expected) <= result.relative_error[0] <= 1e-5
