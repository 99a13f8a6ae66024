"""The finders of complex zeros: by cells of log s, and by Aberth's iteration in a disc."""

import numpy as np
import pytest
from known_zeros import log_product, misses, on_branches

from spectral.solvers import aberth
from spectral.solvers.contour import Cells
from spectral.solvers.zeros import Zeros

TOLERANCE = 1e-10
SPECTRA = {
    "none": [],
    "plain": [-0.1 + 1j, -0.2 + 4j, -3 + 9j, -5.0],
    "double": [-1 + 2j] * 2 + [3j],
    "fivefold": [-1 + 2j] * 5,
    "close pairs": [2j, 2j + 1e-4, -1 + 5j, -1 + 5j + 1e-7j],
    "cluster": -1 + 3j + 1e-5 * np.array([0, 1, 1j, -2 + 1j]),
    "row": -0.01 + 1j * np.linspace(0.5, 9.5, 30),
}


def random_spectrum(seed):
    """Lone, repeated and nearly repeated zeros with 0.2 < |z| < 9, in the upper half-plane."""
    random = np.random.default_rng(seed)
    zeros = np.exp(random.uniform(-1.5, 2.1, 6) + 1j * random.uniform(0.3, 3, 6))
    apart = (
        10 ** random.uniform(-9, -2, 6) * np.exp(7j * random.random(6)) * (random.random(6) < 0.7)
    )
    return np.append(zeros, (zeros * (1 + apart))[: random.integers(1, 7)])


SPECTRA |= {f"random {seed}": random_spectrum(seed) for seed in range(12)}


def in_cells(*spectra, poles=(), guesses=(), noise=0.0):
    """The zeros with 0.1 < |s| < 12 and an angle from 0.07 to 3.2."""

    def log_f(s, branch, allowed):
        logs = on_branches(s, branch, spectra) - log_product(s, poles) + 3 * s
        nearest = np.min([abs(s - zero) for zero in (np.inf, *spectra[0])], axis=0)
        return np.where(noise > allowed * nearest, np.nan, logs)

    zeros, branch = Zeros(log_f, TOLERANCE, 2000), np.arange(len(spectra))
    if len(guesses):
        zeros.follow(np.log(guesses), np.zeros(len(guesses), int), np.ones(len(guesses)))
    cells = Cells(np.log(0.1) + 0.07j + 0 * branch, np.log(12) + 3.2j + 0 * branch, branch)
    found = zeros.missing(cells)
    assert found.inside.min() >= 0
    zeros.complete(cells, found)
    return zeros


def assert_placed(zeros, exact, within=2 * TOLERANCE):
    s = np.exp(zeros.w)
    assert zeros.lost == 0
    assert (misses(s, exact) <= np.maximum(zeros.error, 2 * TOLERANCE) * abs(s)).all()
    assert (zeros.error <= within).all()


@pytest.mark.parametrize("name", SPECTRA)
def test_cells_give_every_zero_as_often_as_it_is_repeated(name):
    assert_placed(in_cells([*SPECTRA[name], 20j, 0.01j, 1 - 1j]), SPECTRA[name])


def test_zeros_just_within_the_cells_are_found_and_those_just_beyond_are_not():
    inside = [12j * (1 - 1e-6), 0.1j * (1 + 1e-6), 2 * np.exp(0.070001j)]
    assert_placed(in_cells([*inside, -7.3 + 9.6j, 3 * np.exp(0.0699j)]), inside)


def test_a_zero_on_a_cut_between_quarters():
    cuts = np.log(0.1) + np.log(120) * np.array([0.4763, 0.5419]) + [0.9j, 2.1j]
    exact = [*np.exp(cuts), *SPECTRA["row"][::3]]
    assert_placed(in_cells(exact), exact)


def test_a_zero_beside_a_pole_that_lies_outside():
    assert_placed(in_cells([11.9j, 1j], poles=[12.1j]), [11.9j, 1j])


@pytest.mark.parametrize("guesses", [[1.01j] * 3, [-0.1 + 1j, -0.2 + 4j], [11 + 1j, 1e-3j, 1e4j]])
def test_guesses_that_repeat_are_exact_or_are_wild_change_nothing(guesses):
    assert_placed(in_cells(SPECTRA["plain"], guesses=guesses), SPECTRA["plain"])


def test_branches_may_share_a_zero():
    zeros = in_cells([1j, 2j], [], [2j, 2j, 5j])
    for branch, exact in enumerate([[1j, 2j], [], [2j, 2j, 5j]]):
        assert (misses(np.exp(zeros.w[zeros.branch == branch]), exact) < 1e-9).all()


@pytest.mark.parametrize("noise", [1e-13, 1e-10])
def test_a_zero_that_rounding_hides_gets_an_error_that_covers_it(noise):
    assert_placed(in_cells(SPECTRA["double"], noise=noise), SPECTRA["double"], within=1e-3)


def test_a_zero_that_cannot_be_placed_is_counted_as_lost():
    zeros = in_cells([-1 + 2j], noise=3e-5)
    assert (zeros.lost, len(zeros.w)) == (1, 0)


def polynomials(*spectra):
    def log_f(z, function):
        return on_branches(z, function, spectra) + 0.5 * z, np.full(len(z), 1e-15)

    return log_f


def in_disc(log_f, functions=1, guesses=None, radius=16.0):
    """The zeros (function, zero), their errors, and whether none is missing."""
    guesses = np.zeros((functions, 0), complex) if guesses is None else np.array(guesses, complex)
    with np.errstate(all="ignore"):
        disc = aberth.factor_in_disc(log_f, functions, radius)
        z = aberth.first_estimates(log_f, disc, guesses)
        z, error = aberth.merge_multiple(
            log_f, disc, *aberth.iterate(log_f, disc, z, np.isfinite(z))
        )
        return z, error, aberth.none_missing(log_f, z, radius / 1.6)


@pytest.mark.parametrize("name", SPECTRA)
def test_aberth_gives_every_zero_within_its_error(name):
    (z,), (error,), complete = in_disc(polynomials([*SPECTRA[name], 25.0, -30j]))
    assert complete.all()
    assert (misses(z, SPECTRA[name]) <= 10 * error + 1e-15 * abs(z)).all()
    assert (error <= 1e-9 * abs(z)).all()


def test_aberth_finds_the_zeros_of_a_function_that_has_endlessly_many():
    def log_f(z, function):
        return np.log(np.cos(np.sqrt(z))), np.full(len(z), 1e-14)

    (z,), _, complete = in_disc(log_f, radius=(20 * np.pi) ** 2)
    assert complete.all()
    np.testing.assert_allclose(np.sort(z)[:18], ((np.arange(18) + 0.5) * np.pi) ** 2, rtol=1e-12)


def test_aberth_takes_functions_of_several_degrees_together():
    spectra = [[0.0, 1.0, -1.0], [], [2j], [3.0, 3.0]]
    z, _, complete = in_disc(polynomials(*spectra), 4)
    assert complete.all()
    for found, exact in zip(z, spectra, strict=True):
        assert (misses(found[np.isfinite(found)], exact) < 1e-9).all()


@pytest.mark.parametrize("guesses", [[-0.1 + 1j, -5.0], [np.nan, 99.0], 1j * np.arange(1, 9)])
def test_aberths_guesses_may_be_exact_too_few_or_too_many(guesses):
    (z,), _, complete = in_disc(polynomials(SPECTRA["plain"]), guesses=[guesses])
    assert complete.all()
    assert (misses(z, SPECTRA["plain"]) < 1e-11).all()


@pytest.mark.parametrize("rim", [15.9, 16.0, 16.1, 16j, -15.99])
def test_a_zero_at_the_rim_does_not_disturb_those_within(rim):
    (z,), _, complete = in_disc(polynomials([*SPECTRA["plain"], rim]))
    assert complete.all()
    assert (misses(z[abs(z) < 12], SPECTRA["plain"]) < 1e-11).all()


@pytest.mark.parametrize("times", [2, 3])
def test_a_multiple_zero_that_rounding_scatters_is_put_at_its_mean(times):
    series = np.poly([1.7] * times + [-4.0])

    def log_f(z, function):
        value = np.polyval(series, z)
        return np.log(value), 2e-16 * np.polyval(abs(series), abs(z)) / abs(value)

    (z,), (error,), complete = in_disc(log_f)
    assert complete.all()
    missed = misses(z, [1.7] * times + [-4.0])
    assert (missed <= error + 1e-14).all()
    assert missed.max() < 1e-8  # where each alone is off by up to the cube root of rounding


def test_a_missing_or_a_surplus_zero_is_noticed():
    z = np.array([[1, 2j, 2j], [1, 2j, np.nan], [np.nan] * 3, [1, 2j, 2j]])
    log_f = polynomials([1, 2j, 2j], [1, 2j, 2j], [1], [1, 2j])
    assert aberth.none_missing(log_f, z, 5.0).tolist() == [True, False, False, False]
