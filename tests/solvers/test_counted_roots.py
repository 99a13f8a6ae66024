"""Bracketing by counts, on polynomials with known positive roots."""

import numpy as np
import pytest

from spectral.solvers.roots import Brackets, RootCount

TOLERANCE, TOP = 1e-12, 1e3
SPECTRA = {
    "plain": [1.0, 2.5, 7.0, 400.0],
    "repeated": [1.0, 3.0, 3.0, 3.0, 3.0, 9.0, 9.0],
    "clusters": [2.0, 2 + 1e-4, 2 + 1e-4 + 1e-8, 5.0, 5 + 5e-11, 5 + 1e-10],
    "at both ends": [1e-30, 1e-9, 0.5, TOP * (1 - 1e-15)],
    "where a bisection lands": [TOP / 256, TOP / 16, TOP / 4, TOP / 2],
    "accumulating": 10 - 1 / np.arange(1.0, 301),
}


class Counter:
    """A product of x − root for each branch, times exp(`growth`·x), over any x − pole.

    Within `blur` of a root, the count is random and says so.
    """

    def __init__(self, *spectra, growth=0.0, poles=(), blur=0.0):
        self.spectra, self.growth, self.poles, self.blur = spectra, growth, np.array(poles), blur
        self.readings, self.random = 0, np.random.default_rng(0)

    def __call__(self, x, branch):
        assert (x > 0).all()
        self.readings += len(x)
        return RootCount(*map(np.array, zip(*map(self.read, x, branch), strict=True)))

    def read(self, x, branch):
        apart = x - np.array(self.spectra[branch])
        with np.errstate(divide="ignore"):
            level = np.log(abs(apart)).sum() - np.log(abs(x - self.poles)).sum()
        trusted = not (abs(apart) < self.blur * x).any()
        slip = 0 if trusted else self.random.integers(-2, 3)
        return (apart > 0).sum() + slip, level + self.growth * x, trusted


def find(counter, index=None, widest=1e-3):
    sizes = [len(spectrum) for spectrum in counter.spectra]
    at_zero = np.array([np.count_nonzero(np.equal(each, 0)) for each in counter.spectra])
    brackets, branch = Brackets(counter, at_zero), np.arange(len(sizes)).repeat(sizes)
    brackets.read(np.full(len(sizes), TOP), np.arange(len(sizes)))
    number = np.concatenate([np.arange(size) for size in sizes])
    sought = number >= at_zero[branch] if index is None else np.isin(number, index)
    return brackets.roots(branch[sought], number[sought], TOLERANCE, widest)


def assert_enclosed(found, exact, within=2 * TOLERANCE):
    assert (abs(np.asarray(exact) / found.value - 1) <= found.error + 4e-16).all()
    assert (found.error <= within).all()


@pytest.mark.parametrize("growth", [0, 300, -300])
@pytest.mark.parametrize("name", SPECTRA)
def test_every_root_is_enclosed_however_steep_the_function(name, growth):
    assert_enclosed(find(Counter(SPECTRA[name], growth=growth)), SPECTRA[name])


@pytest.mark.parametrize("gap", [1e-2, 1e-7, 1e-11, -1e-7])
def test_a_pole_beside_each_root_misleads_only_the_guesses(gap):
    roots = np.array(SPECTRA["plain"])
    assert_enclosed(find(Counter(roots, poles=roots * (1 + gap))), roots)


def test_branches_keep_their_own_roots_and_may_have_none():
    spectra = [[1.0, 2.0], [], [0.0, 0.0, 2.0, 30.0], [1.0]]
    assert_enclosed(find(Counter(*spectra)), [1.0, 2.0, 2.0, 30.0, 1.0])


def test_no_root_is_sought():
    counter = Counter([])
    assert find(counter).value.shape == (0,)
    assert counter.readings == 1


def test_a_few_roots_among_very_many_cost_few_readings():
    counter = Counter(roots := 10 - 1 / np.arange(1.0, 20_001))
    assert_enclosed(find(counter, [0, 1, 2]), roots[:3])
    assert counter.readings < 3 * 25


def test_a_smooth_function_takes_far_fewer_readings_than_bisection():
    counter = Counter(roots := np.arange(1, 31) ** 2 * 1.07)
    assert_enclosed(find(counter), roots)
    assert counter.readings < 15 * len(roots)  # bisection takes 40 for each


@pytest.mark.parametrize("blur", [1e-10, 1e-7, 1e-5])
@pytest.mark.parametrize("name", ["plain", "repeated", "clusters"])
def test_the_error_covers_counts_that_rounding_has_spoilt(name, blur):
    found = find(Counter(SPECTRA[name], blur=blur))
    assert_enclosed(found, SPECTRA[name], within=20 * blur)
    assert (found.error >= 0.99 * blur).all()


def test_a_root_that_no_trusted_count_lies_above_has_no_bound():
    exact = Counter([1.0, 500.0])

    def doubtful_above(x, branch):
        return exact(x, branch)._replace(trusted=x < 100)

    brackets = Brackets(doubtful_above, np.array([0]))
    brackets.read(np.array([50.0, TOP]), np.array([0, 0]))
    low, high = brackets.roots(np.array([0, 0]), np.array([0, 1]), TOLERANCE, 1e-3).error
    assert low <= 2 * TOLERANCE
    assert high == np.inf


@pytest.mark.parametrize("seed", range(10))
def test_random_spectra(seed):
    random = np.random.default_rng(seed)
    steps = 10 ** random.uniform(-14, 0, (3, 25)) * (random.random((3, 25)) < 0.9)
    spectra = 10 ** random.uniform(-6, 0, (3, 1)) * np.cumprod(1 + steps, axis=1)
    assert_enclosed(find(Counter(*spectra, growth=random.normal(0, 30))), spectra.ravel())
