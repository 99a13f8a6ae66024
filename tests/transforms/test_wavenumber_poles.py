"""Backward and complex waves, on compressed beams on foundations: G = Σ 1/((k² − a)² + c + s²).

One has a backward wave for c < ω² < a² + c, and at rest the roots k² = a ± i√c, at any angle.
"""

import numpy as np
import pytest

from spectral.transforms.wavenumber.paths import Scales, endless_path, sine_path
from spectral.transforms.wavenumber.poles import find_poles
from spectral.transforms.wavenumber.sector import Sector
from spectral.transforms.wavenumber.sums import WavenumberTransform
from spectral.transforms.wavenumber.terms import Receivers, Sources, pair_up

X, TOLERANCE = np.array([0.0, 0.7, -3.0, 25.0]), 1e-8


def search(beams, s, travelling, finite=False, noise=0.0):
    def determinant(s, k):
        with np.errstate(divide="ignore"):
            factors = [np.log((k**2 - a) ** 2 + c + s**2) for a, c in beams]
        rough = noise * np.random.default_rng(0).normal(size=len(k))
        # The exponential stands for all the waves that decay steeply.
        return sum(factors) + 3 * np.sqrt(k**2 + 50) + rough, np.full(len(k), 1e-15 + noise)

    level = np.full(len(s), float(travelling))
    sector = Sector(level * finite, level, 300 * level, 3 * np.pi / 16, 3.0)
    return find_poles(determinant, determinant, s, sector)


def summed(beams, s, travelling, length=None, odd=False):
    def spectra(s, k):
        terms = [1 / ((k**2 - a) ** 2 + c + s[:, None] ** 2) for a, c in beams]
        rounding = 1e-16 * (abs(k) ** 4 + abs(s[:, None]) ** 2) * abs(np.array(terms)).max(axis=0)
        return (sum(terms) * (-1j * k) ** odd)[None], rounding

    at, first = np.array([length / 4 if length else 0.0]), np.zeros(1, dtype=int)
    receivers = Receivers(at + X, np.zeros(len(X), dtype=int), np.full(len(X), odd))
    terms = pair_up(Sources(at, at, np.ones(1), first, first), receivers, (1, 1), length)
    sums = WavenumberTransform(terms, len(X), 1)
    scales = Scales(sums.farthest, 0.02, 0.0, 1, TOLERANCE)
    if length:
        path = sine_path(scales, length, travelling)
    else:
        path = endless_path(scales, travelling, 0.02, 3.0)
    poles = search(beams, s, travelling, bool(length))
    assert poles.complete.all()
    return sums.along(path, spectra, s, TOLERANCE, 3, together=True, poles=poles)


def residue_sum(beams, s, odd=False):
    total = 0
    for a, c in beams:
        for sign in (1, -1):
            offset = sign * 1j * np.sqrt(c + (s + 1e-14 * abs(s)) ** 2)
            rate, x = np.sqrt(-a - offset), X[:, None]
            total += np.exp(-rate * abs(x)) / (4 * rate * offset) * (-rate * np.sign(x)) ** odd
    return total


def assert_close(found, exact):
    error, size = found.sampling + found.rounding, abs(exact).max(axis=0)
    assert (abs(found.values - exact) <= error + 1e-10 * size).all()
    assert (error <= 2 * TOLERANCE * size).all()


@pytest.mark.parametrize("odd", [False, True])
@pytest.mark.parametrize("sigma", [0, 1e-6, 0.02, 1.0])
def test_a_backward_wave_goes_outwards_from_below_its_band_to_above_it(sigma, odd):
    s = sigma + 1j * np.linspace(0.013, 3.2, 200)
    assert_close(summed([(2, 1)], s, 2.4, odd=odd), residue_sum([(2, 1)], s, odd))


@pytest.mark.parametrize("apart", [0, 1e-13, 1e-4, 1e-2])
def test_two_backward_waves_may_be_alike_or_nearly_so(apart):
    beams, s = [(2, 1), (2 + apart, 1)], np.array([1.5j, 0.9j, 0.01 + 2j])
    assert_close(summed(beams, s, 2.4), residue_sum(beams, s))


def test_a_backward_wave_may_cross_a_forward_one():
    # Both have k = 1 at ω² = 2.
    beams, s = [(2, 1), (0, 1)], 1j * np.sqrt(2 + np.array([-1e-2, -1e-4, 1e-4, 1e-3]))
    assert_close(summed(beams, s, 2.4), residue_sum(beams, s))


@pytest.mark.parametrize("degrees", [2, 15, 22.5, 30, 33.7, 40])
def test_complex_waves_may_lie_at_any_angle_far_beyond_those_that_travel(degrees):
    z = 100 * np.exp(2j * np.radians(degrees))
    beams, s = [(z.real, z.imag**2)], np.array([0, 0.5j, 0.3])
    assert_close(summed(beams, s, 1), residue_sum(beams, s))

    k = np.pi / 40 * np.arange(1, 100_001)
    shapes = np.sin(np.outer(10 + X, k)) * np.sin(10 * k) / 20
    series = shapes @ (1 / ((k[:, None] ** 2 - z.real) ** 2 + z.imag**2 + s**2))
    found = summed(beams, s, 1, length=40.0)
    np.testing.assert_allclose(found.values, series, atol=1e-8 * abs(series).max())


def test_a_wave_beyond_the_bound_on_travelling_ones_is_not_lost():
    s = np.array([9j, 0.1 + 9j])
    assert_close(summed([(0, 1)], s, 1), residue_sum([(0, 1)], s))


def test_poles_that_cannot_be_told_apart_or_counted_are_not_called_complete():
    assert search([(2, 1)], np.array([1j, 1.001j]), 2.4).complete.tolist() == [False, True]
    assert not search([(2, 1)], np.array([1.5j]), 2.4, noise=0.3).complete.any()
