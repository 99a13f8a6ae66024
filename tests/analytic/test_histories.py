"""Time responses against quadrature, against ODE integration and against each other."""

from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad, solve_ivp

from spectral import analytic
from spectral.analytic import Pulse, Rod, modal_response
from spectral.analytic.structure import UniformStructure
from spectral.errors import InputError

PULSES = [
    (Pulse.hann(0.4, 0.1), lambda t: np.sin(np.pi * t / 0.4) ** 2),
    (Pulse.half_sine(0.4, 0.1), lambda t: np.sin(np.pi * t / 0.4)),
    (Pulse.tone_burst(2.5, 1, 0.1), lambda t: np.sin(5 * np.pi * t) * np.sin(np.pi * t / 0.4) ** 2),
    (
        Pulse.tone_burst(6, 2.4, 0.1),
        lambda t: np.sin(12 * np.pi * t) * np.sin(np.pi * t / 0.4) ** 2,
    ),
]


@pytest.mark.parametrize(("pulse", "shape"), PULSES)
@pytest.mark.parametrize(("frequency", "ratio"), [(0, 0), (2.5, 0), (3.3, 0.2)])
def test_one_mode_obeys_its_equation(pulse, shape, frequency, ratio):
    omega, time = 2 * np.pi * frequency, np.linspace(0, 1, 24)

    def rates(t, q):
        force = shape(t - 0.1) * (0.1 < t < 0.5)
        return q[1], force - 2 * ratio * omega * q[1] - omega**2 * q[0]

    q = solve_ivp(rates, (0, 1), [0, 0], "DOP853", time, rtol=1e-11, atol=1e-13, max_step=0.02).y
    for derivative, exact in enumerate([*q, rates_of(rates, time, q)]):
        found = modal_response(time, pulse, frequency, damping_ratio=ratio, derivative=derivative)
        assert_allclose(found, exact, atol=1e-6 * abs(exact).max())


def rates_of(rates, time, states):
    return np.array([rates(t, q)[1] for t, q in zip(time, states.T, strict=True)])


def test_impulse_and_step_on_one_mode():
    time, omega = np.linspace(0, 2, 9), 2 * np.pi * 1.3
    ringing = modal_response(time, Pulse.impulse(), [0, 1.3], [2, 3])
    assert_allclose(ringing, 2 * time + 3 * np.sin(omega * time) / omega, atol=1e-14)
    settling = modal_response(time, Pulse.step(), 1.3)
    assert_allclose(settling, (1 - np.cos(omega * time)) / omega**2, atol=1e-15)


@pytest.mark.parametrize(("pulse", "shape"), PULSES)
def test_loss_factor_is_the_fourier_integral(pulse, shape):
    nodes, weights = np.polynomial.legendre.leggauss(12)
    omega = (np.arange(0, 1000.0)[:, None] + (nodes + 1) / 2).ravel()
    t, share = np.polynomial.legendre.leggauss(140)
    spectrum = np.exp(-1j * np.outer(omega, 0.3 + 0.2 * t)) @ (0.2 * share * shape(0.2 + 0.2 * t))
    spectrum *= np.tile(weights / 2, 1000) / ((6 * np.pi) ** 2 * (1 + 0.2j) - omega**2)
    time = np.array([-0.3, 0, 0.1, 0.27, 0.5, 0.9, 3.0])
    exact = (np.exp(1j * np.outer(time, omega)) @ spectrum).real / np.pi
    found = modal_response(time, pulse, 3.0, loss_factor=0.2)
    assert_allclose(found, exact, atol=1e-5 * abs(exact).max())
    assert abs(found[1]) > 1e-4 * abs(found).max()


def test_a_pulse_doubles_at_a_wall_and_returns():
    rod, pulse = Rod(4.0, 1.0, 2.0), Pulse.hann(0.2)
    time = np.array([0.5, 1.1, 3.1, 5.1])
    assert_allclose(rod.response(time, pulse, 0, 2, "force").values, [0, 2, -2, 2], atol=1e-12)
    assert_allclose(rod.response(1.0, pulse, 2, 2).values, 0.1 / 2)


def test_rod_receptance_and_frequencies():
    rod, frequency = Rod(4.0, 1.0, 2.0, loss_factor=0.05), np.array([1e-7, 0.3, 41.0])
    stiffness = 4 * (1 + 0.05j)
    k = 2 * np.pi * frequency / np.sqrt(stiffness)
    exact = np.sin(0.7 * k) / (stiffness * k * np.cos(2 * k))
    assert_allclose(rod.receptance(frequency, 0.7, 2), exact, rtol=1e-12)
    assert_allclose(rod.receptance(frequency, 0.7, 2, "force"), np.cos(0.7 * k) / np.cos(2 * k))
    assert_allclose(rod.receptance(0, 0.7, 2), 0.7 / 4, rtol=1e-14)
    assert_allclose(rod.frequencies(3), [0.25, 0.75, 1.25])
    assert_allclose(Rod(4.0, 1.0, 2.0, ("free", "free")).frequencies(3), [0, 0.5, 1])


def by_quadrature(structure, time, pulse, x, at, quantity, derivative):
    path = structure._path(x, at, quantity, "force")
    return UniformStructure._history(structure, time, pulse, path, derivative, 1e-7)


BOUNDED = [
    *(
        (Rod(4.0, 1.0, 2.0, ends), x, 0.9, quantity, 0)
        for ends in [
            ("clamped", "clamped"),
            ("free", "free"),
            ("free", "clamped"),
            ("anechoic", "free"),
        ]
        for x, quantity in [(0.3, "force"), (1.4, "force"), (1.4, "displacement")]
    ),
    (Rod(4.0, 1.0, 2.0, loss_factor=0.05), 0.3, 2.0, "force", 0),
    (analytic.EulerBeam(7, 3, 2, ("free", "free")), 0.3, 2.0, "displacement", 1),
    (analytic.EulerBeam(7, 3, 2, loss_factor=0.05), 0.0, 2.0, "moment", 0),
    (analytic.TimoshenkoBeam(7, 900, 3, 0.01, 2, loss_factor=0.02), 0.3, 0.9, "rotation", 0),
    (
        analytic.SimplySupportedPlate(7, 3, 2, 1.5, loss_factor=0.03),
        (1, 1),
        (1, 1),
        "displacement",
        0,
    ),
]


@pytest.mark.sampled(3)
@pytest.mark.parametrize(("structure", "x", "at", "quantity", "derivative"), BOUNDED)
def test_modes_and_echoes_agree_with_quadrature(structure, x, at, quantity, derivative):
    time, pulse = np.linspace(0, 3, 41), Pulse.hann(1.87, 0.05)
    found = structure.response(time, pulse, x, at, quantity, derivative=derivative, tolerance=1e-5)
    exact = by_quadrature(structure, time, pulse, x, at, quantity, derivative)
    assert max(found.error, exact.error) <= 1e-5 * abs(exact.values).max()
    assert abs(found.values - exact.values).max() <= found.error + exact.error


@pytest.mark.parametrize(("plate", "distance"), list(product([False, True], [0.0, 0.8])))
def test_endless_histories_are_convolutions(plate, distance):
    structure = analytic.EndlessPlate(7, 3) if plate else analytic.EndlessBeam(7, 3)
    places = ((distance, 0), (0, 0)) if plate else (distance, 0)
    time = np.array([0.5, 0.8, 2.0])

    def convolved(tau, t):
        return np.sin(np.pi * tau / 0.4) ** 2 * structure.impulse_response(t - tau, distance)

    exact = [quad(convolved, 0, 0.4, (t,), epsabs=1e-13)[0] for t in time]
    found = structure.response(time, Pulse.hann(0.4), *places)
    assert abs(found.values - exact).max() <= found.error <= 1e-6 * max(exact)


def test_a_strip_is_a_long_rectangle_until_the_echo():
    time, pulse = np.linspace(0, 0.5, 21), Pulse.hann(0.3)
    strip = analytic.SimplySupportedStrip(7, 3, 1.5, loss_factor=0.1)
    plate = analytic.SimplySupportedPlate(7, 3, 30, 1.5, loss_factor=0.1)
    found, long = (s.response(time, pulse, (15.5, 1), (15, 0.6)).values for s in (strip, plate))
    assert_allclose(found, long, atol=1e-5 * abs(long).max())


def test_a_series_that_cannot_converge_says_so():
    beam = analytic.EulerBeam(7, 3, 2)
    history = beam.response([0.1, 0.2], Pulse.impulse(), 2, 2, derivative=1)
    assert history.error > 0.1 * abs(history.values).max()


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: Rod(1, 1, 1, loss_factor=0.1).response(1, Pulse.step(), 1, 1), "diverges"),
        (lambda: Rod(1, 1, 1).response(1, Pulse.impulse(), 1, 1, "force"), "Dirac"),
        (lambda: Rod(1, 1, 1, ("free", "anechoic")).frequencies(1), "no modes"),
        (lambda: modal_response(1, Pulse.step(), 1, damping_ratio=1), "damping_ratio"),
    ],
)
def test_what_does_not_exist_is_refused(call, words):
    with pytest.raises(InputError, match=words):
        call()
