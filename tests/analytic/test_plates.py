"""Plates against Navier's double series and against each other's limits."""

import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose

from spectral.analytic import EndlessPlate, SimplySupportedPlate, SimplySupportedStrip

D, MASS = 7.22e10 * 0.01**3 / (12 * (1 - 0.33**2)), 28.0


@pytest.mark.parametrize(("length", "width"), [(2.0, 1.3), (1.3, 2.0)])
@pytest.mark.parametrize("loss", [0.0, 0.03])
def test_rectangle_is_naviers_series(length, width, loss):
    x, at = (0.31, 0.97), (1.12, 0.43)
    kx, ky = (np.arange(1, 701) * np.pi / side for side in (length, width))
    shapes = np.outer(
        np.sin(kx * x[0]) * np.sin(kx * at[0]), np.sin(ky * x[1]) * np.sin(ky * at[1])
    )
    plate = SimplySupportedPlate(D, MASS, length, width, loss_factor=loss)
    cut_on = np.pi / 2 * np.sqrt(D / MASS) / 1.3**2
    for frequency in 0, 1e-3, cut_on, 310:
        stiffness = D * (1 + 1j * loss * np.sign(frequency)) * np.add.outer(kx**2, ky**2) ** 2
        navier = np.sum(shapes / (stiffness - MASS * (2 * np.pi * frequency) ** 2))
        assert_allclose(
            plate.receptance(frequency, x, at), 4 * navier / (length * width), rtol=1e-9
        )


def test_static_strip_under_the_load():
    exact = float(7 * mp.zeta(3) / (16 * mp.pi**3)) * 2.8**2 / D
    found = SimplySupportedStrip(D, MASS, 2.8).receptance(0, (0, 1.4), (0, 1.4))
    assert_allclose(found, exact, rtol=1e-9)


def test_strip_cuts_on():
    found = SimplySupportedStrip(D, MASS, 2.8).cut_on_frequencies(3)
    assert_allclose(found, [3.1113, 12.4451, 28.0015], atol=5e-5)


@pytest.mark.parametrize("apart", [(0.0, 0.0), (0.0, 0.2), (0.3, -0.1)])
def test_damping_hides_far_edges(apart):
    x, at = np.add((30, 20), apart), (30, 20)
    endless = EndlessPlate(D, MASS, loss_factor=0.3).receptance(400, x, at)
    strip = SimplySupportedStrip(D, MASS, 41, loss_factor=0.3).receptance(400, x, at)
    plate = SimplySupportedPlate(D, MASS, 62, 41, loss_factor=0.3).receptance(400, x, at)
    # The series hold to 1e-9 of the static deflection, which here is far the larger.
    static = SimplySupportedStrip(D, MASS, 41).receptance(0, at, at).real
    assert_allclose([strip, plate], endless, rtol=0, atol=1e-10 * static)


def test_endless_plate_is_a_dashpot():
    found = EndlessPlate(D, MASS).receptance(90, (0, 0), (0, 0))
    assert_allclose(2j * np.pi * 90 * found, 1 / (8 * np.sqrt(D * MASS)), rtol=1e-14)


def test_undamped_strip_sends_waves_outwards():
    lossy, lossless = (SimplySupportedStrip(D, MASS, 2.8, loss_factor=eta) for eta in (1e-11, 0))
    path = [20, 150], (25, 0.9), (0, 0.5)
    assert_allclose(lossless.receptance(*path), lossy.receptance(*path), rtol=1e-8)


@pytest.mark.parametrize(("length", "width"), [(1.0, 1.0), (50.0, 1.0), (0.7, 2.0)])
def test_no_mode_of_a_rectangle_is_missed(length, width):
    n = np.arange(1, 301)
    squares = np.sort(np.add.outer((n / length) ** 2, (n / width) ** 2), axis=None)[:300]
    found = SimplySupportedPlate(D, MASS, length, width).frequencies(300)
    assert_allclose(found, np.pi / 2 * squares * np.sqrt(D / MASS), rtol=1e-14)
