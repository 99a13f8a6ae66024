"""The argument principle, round rectangles and round loops that span many decades."""

import numpy as np
import pytest
from known_zeros import log_product, on_branches

from spectral.solvers.contour import Cells, count_zeros
from spectral.solvers.winding import Legs, count_turns

SQUARE = Cells(np.array([-1 - 1j]), np.array([1 + 1j]), np.array([0]))


def count(zeros, poles=(), growth=0.0, budget=2000):
    with np.errstate(all="ignore"):
        found = count_zeros(lambda z, _: log_product(z, zeros, poles) + growth * z, SQUARE, budget)
    return found.inside[0], found.mean[0]


@pytest.mark.parametrize("growth", [0, 200, 300j])
@pytest.mark.parametrize(
    ("inside", "outside"),
    [
        ([], []),
        ([], [1.5, -3j, 2 + 2j]),
        ([0.3 + 0.1j], [1.2]),
        ([0.5j] * 7, [1.1j] * 3),
        (0.7 + 1e-9 * np.arange(5), []),
        ([1 - 1e-7 + 0.2j, -0.4 - 0.999999j], [-1 - 1e-7 + 0.3j]),
        ([0.999 + 0.5j] * 2, [1.001 - 0.2j] * 2),
        ([(1 - 1e-6) * (1 + 1j)], [(1 + 1e-6) * (1 - 1j)]),
        ([0.9999 + 0.1j], [1.0001 + 0.1j]),
        (np.linspace(-0.95, 0.95, 40) - 0.99j, np.linspace(-0.9, 0.9, 30) + 1.01j),
    ],
)
def test_zeros_inside_are_counted_however_near_the_edge(inside, outside, growth):
    number, mean = count([*inside, *outside], growth=growth)
    assert number == len(inside)
    if number:
        assert abs(mean - np.mean(inside)) < 0.02


def test_a_pole_outside_hides_no_zero_beside_it_and_one_inside_counts_against_them():
    assert count([0.95], poles=[1.05])[0] == 1
    assert count([0.1, 0.2, 0.3j], poles=[0.1001])[0] == 2


@pytest.mark.parametrize("zero", [1 + 0.123j, 1 + 1j, -1j])
def test_a_zero_on_the_contour_gives_no_count(zero):
    assert count([zero, 0.2])[0] == -1


def test_a_count_that_needs_too_many_steps_is_given_up():
    assert count(np.linspace(-0.9, 0.9, 50) + 0.9999j, budget=10)[0] == -1


def test_an_unknown_value_spoils_only_its_own_cell():
    def log_f(z, branch):
        return np.where(z.real > 2.5, np.nan, on_branches(z, branch, [[0.5, 2.1], [0.1, 0.2]]))

    low = np.array([-1, -1, 2]) - 1j
    found = count_zeros(log_f, Cells(low, low + 2 + 2j, np.array([0, 1, 0])), 100)
    assert found.inside.tolist() == [1, 2, -1]


@pytest.mark.parametrize("corner", [1 + 1j, 9 + 1j, 1 + 9j])
def test_quarters_hold_each_point_once(corner):
    quarters = Cells(np.array([0j]), np.array([corner]), np.array([3])).quartered(0.47)
    points = np.random.default_rng(0).random((200, 2)) @ [corner.real, 1j * corner.imag]
    assert (quarters.hold(points, np.full(200, 3)).sum(axis=0) == 1).all()
    assert not quarters.hold(points, np.zeros(200)).any()


@pytest.mark.parametrize("seed", range(20))
def test_random_zeros_that_crowd_the_contour(seed):
    random = np.random.default_rng(seed)
    depth = random.choice([-1, 1], 12) * 10 ** random.uniform(-7, -1, 12)
    zeros = (1 - depth + 1j * random.uniform(-0.9, 0.9, 12)) * 1j ** random.integers(4, size=12)
    times = random.integers(1, 4, 12)
    assert count(zeros.repeat(times))[0] == times[depth > 0].sum()


def turns(zeros, in_s=False, power=0, rate=0.0, noise=1e-15):
    """Round the sector from 1e-6 to 1e3 and within 0.5 rad of the real axis."""

    def log_f(s, k):
        x = s if in_s else k
        return log_product(x, zeros) + power * np.log(x) + rate * x, np.full(len(x), noise)

    corners = np.array([1e-6, 1e3, 1e3, 1e-6]) * np.exp([-0.5j, -0.5j, 0.5j, 0.5j])
    ones = np.ones(4)
    legs = Legs(np.zeros(4, int), corners, np.roll(corners, -1), 1j * ones, ones == in_s, ones)
    with np.errstate(all="ignore"):
        return count_turns(log_f, legs, np.array([1.0 + len(zeros) + power]), rate).turns[0]


@pytest.mark.parametrize("keys", [{}, {"in_s": True}, {"power": 40}, {"rate": 30.0}])
@pytest.mark.parametrize(
    ("inside", "outside"),
    [
        ([], []),
        ([], [-1.0, 1j, 1e-8, 1e4]),
        ([1e-5, 1e-2, 1.0, 300.0], []),
        ([2.0] * 5 + [2 + 1e-9], [2j] * 2),
        ([1.00001e-6, 999.99], [0.99999e-6 * np.exp(0.2j), 1000.01 * np.exp(-0.2j)]),
        (np.exp([0.49999j, 3 - 0.4999j]), np.exp([1 + 0.50001j, -5 - 0.5001j])),
        (np.exp([0.4999j] * 2), np.exp([0.5001j])),
    ],
)
def test_turns_round_nine_decades(inside, outside, keys):
    assert turns([*inside, *outside], **keys) == len(inside)


def test_turns_that_rounding_or_a_zero_on_the_loop_hides_are_not_given():
    assert turns([1.0], noise=0.1) == -1
    assert turns([1.0, 0.37 * np.exp(0.5j)]) == -1


# With the last seed, a step ends beside a double zero and fits the wrong number of turns by chance.
@pytest.mark.parametrize("seed", [*range(20), 137])
def test_random_zeros_that_crowd_the_loop(seed):
    random = np.random.default_rng(seed)
    depth, times = (
        random.choice([-1, 1], 8) * 10 ** random.uniform(-7, -1, 8),
        random.integers(1, 4, 8),
    )
    zeros = 10 ** random.uniform(-5, 2, 8) * np.exp(1j * (0.5 - depth) * random.choice([-1, 1], 8))
    assert turns(zeros.repeat(times)) == times[depth > 0].sum()
