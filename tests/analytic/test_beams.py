"""Beams against tables, and against transfer matrices in many digits."""

from itertools import product

import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose

from spectral.analytic import EndlessBeam, EulerBeam, TimoshenkoBeam, beam_step, rod_step
from spectral.errors import InputError

STATE = ("displacement", "rotation", "force", "moment")
ZERO = {"clamped": (0, 1), "pinned": (0, 3), "guided": (1, 2), "free": (2, 3)}
PAIRS = list(product(ZERO, repeat=2))
EI, MASS, LENGTH = 7.0, 3.0, 2.0


def shoot(ends, frequency, x, at, load, loss, shear=mp.inf, rotary=0):
    """The state (v, θ, V, M) at x, by the exponential of the state equations."""
    factor = mp.mpc(1, loss if frequency else 0)
    s2 = -((2 * mp.pi * frequency) ** 2)
    rates = mp.matrix(4)
    rates[0, 1], rates[0, 2], rates[1, 3] = 1, 1 / mp.mpf(shear) / factor, 1 / (EI * factor)
    rates[2, 0], rates[3, 1], rates[3, 2] = MASS * s2, rotary * s2, -1
    jump, start = mp.matrix(4, 1), mp.matrix(4, 1)
    jump[STATE.index(load)] = -1
    whole, forced = mp.expm(rates * LENGTH), mp.expm(rates * (LENGTH - mp.mpf(at))) * jump
    unknown = [n for n in range(4) if n not in ZERO[ends[0]]]
    matrix = mp.matrix([[whole[row, n] for n in unknown] for row in ZERO[ends[1]]])
    solved = mp.lu_solve(matrix, [-forced[row] for row in ZERO[ends[1]]])
    start[unknown[0]], start[unknown[1]] = solved
    state = mp.expm(rates * x) * start
    if x > at:
        state += mp.expm(rates * (x - mp.mpf(at))) * jump
    return np.array([complex(value) for value in state])


@pytest.mark.parametrize("ends", PAIRS)
def test_euler_receptance(ends):
    beam = EulerBeam(EI, MASS, LENGTH, ends, loss_factor=0.01)
    for frequency, x, load in (1e-5, 1.7, "force"), (0.06, 0.3, "moment"), (200.0, 1.7, "moment"):
        with mp.workdps(60):
            exact = shoot(ends, frequency, x, 0.9, load, 0.01)
        found = [beam.receptance(frequency, x, 0.9, quantity, load) for quantity in STATE]
        assert_allclose(found, exact, rtol=1e-10, atol=1e-14)


def test_static_cantilever_and_free_beam():
    beam = EulerBeam(EI, MASS, LENGTH, loss_factor=0.1)
    assert_allclose(beam.receptance(0, LENGTH, LENGTH), LENGTH**3 / (3 * EI), rtol=1e-14)
    assert_allclose(beam.receptance([0, 3], LENGTH, LENGTH, "force"), 1, rtol=1e-13)
    assert_allclose(beam.receptance(0, 0, LENGTH, "moment"), LENGTH, rtol=1e-14)
    assert np.isnan(EulerBeam(EI, MASS, LENGTH, ("free", "free")).receptance(0, 1, 1))


@pytest.mark.parametrize(
    ("ends", "rigid", "equation", "first"),
    [
        (("clamped", "free"), 0, lambda x: mp.cos(x) + mp.sech(x), 1.875),
        (("clamped", "clamped"), 0, lambda x: mp.cos(x) - mp.sech(x), 4.730),
        (("free", "free"), 2, lambda x: mp.cos(x) - mp.sech(x), 4.730),
        (("clamped", "pinned"), 0, lambda x: mp.tan(x) - mp.tanh(x), 3.927),
        (("free", "pinned"), 1, lambda x: mp.tan(x) - mp.tanh(x), 3.927),
        (("clamped", "guided"), 0, lambda x: mp.tan(x) + mp.tanh(x), 2.365),
        (("free", "guided"), 1, lambda x: mp.tan(x) + mp.tanh(x), 2.365),
        (("pinned", "pinned"), 0, mp.sin, 3.142),
        (("guided", "guided"), 1, mp.sin, 3.142),
        (("pinned", "guided"), 0, mp.cos, 1.571),
    ],
)
def test_frequencies_to_the_thousandth_mode(ends, rigid, equation, first):
    numbers = [0, 1, 2, 5, 11, 12, 999]
    guesses = [first if n == 0 else (round(4 * first / np.pi) / 4 + n) * np.pi for n in numbers]
    roots = np.array([float(mp.findroot(equation, (x, x + 1e-3))) for x in guesses])
    for pair in ends, ends[::-1]:
        found = EulerBeam(EI, MASS, LENGTH, pair).frequencies(1000 + rigid)
        assert not found[:rigid].any()
        exact = (roots / LENGTH) ** 2 * np.sqrt(EI / MASS) / (2 * np.pi)
        assert_allclose(found[rigid:][numbers], exact, rtol=1e-14)


def gauss(count):
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return (nodes + 1) * LENGTH / 2, weights * LENGTH / 2


@pytest.mark.parametrize("ends", PAIRS)
def test_shapes_are_orthonormal(ends):
    x, weights = gauss(60)
    beam = EulerBeam(EI, MASS, LENGTH, ends)
    shapes, moments = beam.shapes(12, x), beam.shapes(12, x, "moment")
    assert_allclose(MASS * shapes * weights @ shapes.T, np.eye(12), atol=1e-12)
    squares = (2 * np.pi * beam.frequencies(12)) ** 2
    assert_allclose(moments**2 @ weights / EI, squares, rtol=1e-11)


def test_every_cantilever_mode_has_the_same_tip():
    tips = EulerBeam(EI, MASS, LENGTH).shapes(1000, [LENGTH])
    assert_allclose(abs(tips), 2 / np.sqrt(MASS * LENGTH), rtol=1e-11)


@pytest.mark.parametrize(("shear", "rotary"), [(900.0, 0.01), (np.inf, 0.01), (900.0, 0.0)])
def test_timoshenko_receptance(shear, rotary):
    beam = TimoshenkoBeam(EI, shear, MASS, rotary, LENGTH, loss_factor=0.002)
    for frequency, x in (0, 0.4), (1e-5, 1.5), (0.01, 0.4), (300 / (2 * np.pi), 1.5), (90, 0.4):
        with mp.workdps(60):
            exact = shoot(("pinned", "pinned"), frequency, x, 0.9, "force", 0.002, shear, rotary)
        found = [beam.receptance(frequency, x, 0.9, quantity) for quantity in STATE[:2]]
        assert_allclose(found, exact[:2], rtol=1e-9)


def test_timoshenko_spectra_and_shapes():
    shear, rotary = 90.0, 0.1
    beam = TimoshenkoBeam(EI, shear, MASS, rotary, LENGTH)
    first, second = beam.spectra(6)
    assert_allclose(2 * np.pi * second[0], np.sqrt(shear / rotary), rtol=1e-14)
    for n in range(1, 6):
        k = n * np.pi / LENGTH
        coupling = shear * k / np.sqrt(MASS * rotary)
        matrix = [[shear * k**2 / MASS, coupling], [coupling, (EI * k**2 + shear) / rotary]]
        exact = np.sqrt(np.linalg.eigvalsh(matrix)) / (2 * np.pi)
        assert_allclose([first[n - 1], second[n]], exact, rtol=1e-12)
    x, weights = gauss(60)
    v, turn = beam.shapes(15, x), beam.shapes(15, x, "rotation")
    gram = MASS * v * weights @ v.T + rotary * turn * weights @ turn.T
    assert_allclose(gram, np.eye(15), atol=1e-12)


@pytest.mark.parametrize(("quantity", "load"), list(product(STATE, STATE[2:])))
def test_endless_beam_is_a_long_damped_one(quantity, load):
    long = EulerBeam(EI, MASS, 400.0, loss_factor=0.2).receptance(5, 199.2, 200, quantity, load)
    endless = EndlessBeam(EI, MASS, loss_factor=0.2).receptance(5, -0.8, 0, quantity, load)
    assert_allclose(endless, long, rtol=1e-11)


def test_step_in_a_beam_has_the_classical_amplitudes():
    stiffer, heavier = 8.0, 2.0
    chi, psi = (heavier / stiffer) ** 0.25, np.sqrt(heavier * stiffer)
    divisor = chi * (1 + psi) ** 2 + 2 * psi * (1 + chi**2)
    step = beam_step((EI, stiffer * EI), (MASS, heavier * MASS))
    reflected = (2 * psi * (1 - chi**2) - 1j * chi * (1 - psi) ** 2) / divisor
    assert_allclose(step.reflected, reflected, rtol=1e-13)
    assert_allclose(step.transmitted, 2 * (1 + chi) * (1 + psi) / divisor, rtol=1e-13)
    assert_allclose(abs(step.reflected) ** 2 + chi * psi * abs(step.transmitted) ** 2, 1)


def test_step_in_a_rod():
    assert_allclose(rod_step((1.0, 3.0), (2.0, 6.0))[:2], (-0.5, 0.5))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: EulerBeam(EI, 0, 1), "mass must be"),
        (lambda: EulerBeam(EI, MASS, 1, ("clamped", "loose")), "'loose'"),
        (lambda: EulerBeam(EI, MASS, 1).receptance(1, 1.5, 0), "from 0 to 1"),
        (lambda: EulerBeam(EI, MASS, 1).receptance(-1, 1, 0), "frequency"),
        (lambda: TimoshenkoBeam(EI, 1, MASS, 1, 1).receptance(1, 0, 0, "moment"), "quantity"),
    ],
)
def test_bad_arguments_are_refused(call, words):
    with pytest.raises(InputError, match=words):
        call()
