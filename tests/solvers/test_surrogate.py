"""The rational surrogate and its mean squares, on sums of poles whose integrals are known."""

import numpy as np
import pytest

from spectral.solvers.surrogate import Accuracy, fit_surrogate
from spectral.transforms.mean_square import mean_squares

ACCURACY = Accuracy(1e-4, 1e-8)


def fitted(poles, residues, band):
    def solve(x):
        terms = 1 / (x - poles[:, None])
        return residues @ terms, 1e-15 * abs(residues) @ (abs(terms) ** 2 * abs(poles)[:, None])

    return solve, fit_surrogate(solve, [band], ACCURACY, 5000)


def assert_mean_squares(surrogate, poles, residues, band):
    logs = np.log(band[1] - poles) - np.log(band[0] - poles)
    pairs = (logs[:, None] - logs.conj()) / (poles[:, None] - poles.conj())
    exact = np.einsum("ri,ij,rj->r", residues, pairs, residues.conj()).real
    found = mean_squares(surrogate, lambda x: np.ones((len(exact), len(x))), np.array(band))
    assert (abs(found.value - exact) <= found.error).all()
    assert (found.error <= 1e-4 * exact).all()


@pytest.mark.sampled(4)
@pytest.mark.parametrize(
    ("modes", "rows", "ratio"), [(30, 1, 1e-2), (30, 1, 1e-6), (60, 4, 1e-8), (40, 30, 1e-4)]
)
def test_sums_of_modes_of_very_different_strengths(modes, rows, ratio):
    random, band = np.random.default_rng(0), (20.0, 2000.0)
    hertz = random.uniform(10, 2200, modes)
    poles = hertz * (1 + 1j * ratio * 10 ** random.uniform(0, 1, modes))
    residues = random.normal(size=(rows, modes)) * hertz * 10 ** random.uniform(-5, 0, modes)
    solve, surrogate = fitted(poles, residues, band)
    assert_mean_squares(surrogate, poles, residues, band)
    assert surrogate.solves < 6 * modes
    x = np.linspace(*band, 3001)
    values, errors = surrogate(x)
    assert (abs(values - solve(x)[0]) <= 2 * errors).all()


@pytest.mark.parametrize("strength", [1e-2, 1e-4, 1e-6])
@pytest.mark.parametrize("apart", [0.37, 1e-3, 1e-7])
def test_faint_narrow_peak_beside_a_broad_one(strength, apart):
    poles = np.array([100 + 5j, 100 * (1 + apart) + 1e-7j, 100 * (1 + apart + 1e-8) + 1e-7j])
    residues = np.array([[100, 100 * strength, -30 * strength]])
    assert_mean_squares(fitted(poles, residues, (20.0, 500.0))[1], poles, residues, (20.0, 500.0))


def test_branch_point_and_a_band_from_zero():
    def solve(x):
        return np.sqrt(x - 3.3 + 0j)[None] * np.exp(-1j * x), np.zeros((1, len(x)))

    x = np.linspace(0, 40, 2001)
    values, errors = fit_surrogate(solve, [(0.0, 40.0)], ACCURACY, 5000)(x)
    assert (abs(values - solve(x)[0]) <= 2 * errors).all()
    assert np.quantile(errors, 0.99) < 1e-4


@pytest.mark.filterwarnings("error")
def test_samples_with_no_value_are_left_out():
    poles, residues, band = np.array([40 + 0.5j]), np.ones((1, 1)), (20.0, 80.0)
    exact, calls = fitted(poles, residues, band)[0], []

    def solve(x):
        values, errors = exact(x)
        calls.append(x)
        if len(calls) == 2:
            values[:, 0] = np.nan
        return values, errors

    assert_mean_squares(fit_surrogate(solve, [band], ACCURACY, 5000), poles, residues, band)
    assert len(calls) > 1
