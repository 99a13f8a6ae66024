"""Poles from samples of a response: either side of a resonance, and by a rational fit."""

import numpy as np
import pytest
from known_zeros import misses

from spectral.solvers.rational import fit_rational
from spectral.solvers.residues import clusters, poles_between

DELTA = 1e-6


def either_side(shifts, count, rest=1.0):
    """The poles at these `shifts` × δ from 0 beside a smooth `rest`, and their exact shapes."""
    random = np.random.default_rng(1)
    shapes, loads = random.normal(size=(9, len(shifts))), random.normal(size=(len(shifts), 6))
    smooth = rest * random.normal(size=(9, 6))
    plus, minus = (
        shapes / (s - DELTA * np.array(shifts)) @ loads + smooth for s in (DELTA, -DELTA)
    )
    found = poles_between(plus + 0j, minus + 0j, count)
    return found, (plus - minus) @ found.weights, shapes


@pytest.mark.parametrize("shifts", [[0.0], [0.01j], [0.0] * 3, [1e-4, -1e-4, 0.2j]])
def test_poles_between_two_samples_and_the_span_of_their_shapes(shifts):
    found, vectors, shapes = either_side(shifts, len(shifts))
    assert found.clear
    assert (misses(found.shift, shifts) < 1e-5).all()
    np.testing.assert_allclose(vectors @ np.linalg.lstsq(vectors, shapes)[0], shapes, atol=1e-9)


def test_a_neighbouring_pole_does_not_shift_the_nearest():
    assert abs(either_side([0.1, 30.0], 1)[0].shift[0] - 0.1) < 1e-5


@pytest.mark.parametrize(("shifts", "count", "rest"), [([], 1, 1), ([0], 2, 1), ([0], 1, 1e12)])
def test_poles_that_are_not_there_or_are_drowned_are_not_clear(shifts, count, rest):
    assert not either_side(shifts, count, rest)[0].clear


def test_discs_that_form_a_chain_on_one_branch_are_a_cluster():
    value = np.array([1j, 5j, 1.3j, 1.15j, 1j, 9 + 1.1j])
    found = clusters(value, np.full(6, 0.1), np.array([0, 0, 0, 0, 1, 0]))
    assert sorted(sorted(each) for each in found) == [[0, 2, 3], [1], [4], [5]]


@pytest.mark.parametrize(
    "poles",
    [
        [0.3 + 0.1j],
        [0.5 + 1e-7j, 0.2 + 0.05j],
        [0.5 + 0.01j, 0.501 + 0.01j],
        [0.01j, 1 + 1e-3j, 1.2],
    ],
)
def test_a_rational_fit_has_the_poles_and_residues_of_its_functions(poles):
    x, poles = np.linspace(0, 1, 60), np.array(poles)
    residues = np.random.default_rng(0).normal(size=(8, len(poles)))
    values = 1 + residues @ (1 / (x - poles[:, None]))
    fit, met = fit_rational(x, values, 1e-11 * abs(values), 20)
    assert met
    assert (misses(fit.poles, poles) < 1e-10).all()
    nearest = fit.poles[abs(poles[:, None] - fit.poles).argmin(axis=1)]
    np.testing.assert_allclose(fit.residues(nearest), residues, rtol=1e-6)


def test_a_constant_has_no_poles_and_noise_is_not_met():
    x = np.linspace(0, 1, 40)
    fit, met = fit_rational(x, np.full((1, 40), 2 + 0j), np.full((1, 40), 1e-12), 9)
    assert met
    assert len(fit.poles) == 0
    noise = np.random.default_rng(0).normal(size=(1, 40)) + 0j
    assert not fit_rational(x, noise, np.full((1, 40), 1e-3), 9)[1]
