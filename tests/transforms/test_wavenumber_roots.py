"""The count of a sector's poles and the search for them, on determinants with known roots in k²."""

import numpy as np
import pytest
from known_zeros import log_product, misses

from spectral.transforms.wavenumber.poles import find_poles
from spectral.transforms.wavenumber.roots import CLEARANCE, Roots, clear_radii, more_roots
from spectral.transforms.wavenumber.sector import Sector, count_poles, lowest_start

S, ANGLE = np.array([1j]), 0.5
SECTOR = Sector(np.array([0.0]), np.array([2.0]), np.array([100.0]), ANGLE, 1.0)


def determinant(wavenumbers, poles=(), drift=0.0):
    """Its roots are these at s = i, and their squares move by i·`drift` for each unit of Re s."""

    def log_f(s, k):
        z = k * k - 1j * drift * s.real
        logs = log_product(z, np.square(wavenumbers), np.square(poles)) + 3 * np.sqrt(k * k + 50)
        return logs, np.full(len(k), 1e-15)

    return log_f


def sought(log_f, starts, known=None):
    with np.errstate(all="ignore"):
        starts = np.square([starts], dtype=complex)
        return more_roots(log_f, S, known or Roots.none(1), starts, ANGLE)


def listed(roots):
    return np.sqrt(roots.square[0].repeat(roots.multiplicity[0]))


def test_starts_that_lead_to_one_root_give_it_once():
    exact = [3 + 0.5j, 7 - 1j]
    roots = sought(determinant(exact), [3.2 + 0.4j, 2.9 + 0.6j, 3 + 0.5j, np.nan, 7.3 - 0.8j])
    assert (misses(listed(roots), exact) < 1e-12).all()
    assert roots.above[0].tolist() == [True, False]


@pytest.mark.parametrize("times", [2, 3])
def test_a_repeated_root_has_its_multiplicity(times):
    roots = sought(determinant([3 + 0.5j] * times), [3.1 + 0.45j])
    assert roots.multiplicity.tolist() == [[times]]
    assert abs(roots.square[0, 0] - (3 + 0.5j) ** 2) <= roots.blur[0, 0] < 1e-8


@pytest.mark.parametrize("gap", [1e-2, 1e-5, 1e-8])
def test_a_known_root_is_divided_out_so_that_its_neighbour_shows(gap):
    log_f = determinant(exact := [3 + 0.5j, 3 + 0.5j + gap])
    roots = sought(log_f, [2.9 + 0.5j], sought(log_f, [2.9 + 0.5j]))
    assert (misses(listed(roots), exact) < 1e-11).all()


def test_a_pole_beside_a_root_is_not_taken_for_one():
    roots = sought(determinant([3 + 0.5j], poles=[3.01 + 0.5j]), [2.999 + 0.5j, 3.011 + 0.5j])
    assert (misses(listed(roots), [3 + 0.5j]) < 1e-12).all()


def test_no_root_is_made_up():
    assert sought(determinant([]), [1.0, 3 + 1j, 50.0]).square.shape == (1, 0)


@pytest.mark.parametrize("drift", [1.0, -1.0, 1e-3, -1e3])
def test_a_root_on_the_axis_goes_to_the_side_that_damping_sends_it(drift):
    assert sought(determinant([1.5], drift=drift), [1.4]).above.tolist() == [[drift > 0]]


def test_a_ring_keeps_clear_of_a_root_that_was_not_found():
    log_f = determinant([3 + 0.5j, 3.001 + 0.5j, 9 + 1j])
    roots = sought(log_f, [2.9999 + 0.5j, 9.1 + 1j])
    near, lone = clear_radii(log_f, S, roots)[0]
    assert 0.1 < near / (CLEARANCE * abs((3.001 + 0.5j) ** 2 - (3 + 0.5j) ** 2)) < 1.5
    assert lone > 100 * near


LAYOUTS = {
    "none": ([], []),
    "only outside": ([], [1 - 0.2j, 3j, 4 + 4j, 150.0]),
    "to both sides": ([0.5 + 0.1j, 5 + 1j, 5 - 1j, 40 + 9j], []),
    "repeated": ([5 + 1j] * 2 + [1 + 0.2j] * 3, []),
    "cluster": (5 + 1j + 1e-4 * np.array([0, 1, 1j]), []),
    "at the sides": (np.exp([1 + 0.4999j, 2 - 0.4999j]), np.exp([1.5 + 0.5001j, 3 - 0.5001j])),
    "at the ends": ([99.99 + 1j, 1e-3 + 1e-4j, 2.001 * np.exp(-0.2j)], [1.999 * np.exp(-0.3j)]),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_the_poles_of_a_sector_are_counted_and_found(name):
    inside, outside = LAYOUTS[name]
    log_f = determinant([*inside, *outside])
    with np.errstate(all="ignore"):
        counted = count_poles(log_f, S, SECTOR._replace(first=np.array([1e-7])), False)
    assert counted.poles.tolist() == [len(inside)]
    poles = find_poles(log_f, log_f, S, SECTOR)
    assert poles.complete.all()
    found = poles.k[np.isfinite(poles.k)]
    assert (misses(found, np.unique(inside)) < 1e-9 * abs(found)).all()


@pytest.mark.parametrize("angle", np.linspace(-0.49, 0.49, 8))
def test_a_pole_is_found_at_any_angle_where_the_determinant_is_steep(angle):
    log_f = determinant([exact := 90 * np.exp(1j * angle)])
    poles = find_poles(log_f, log_f, S, SECTOR)
    assert poles.complete.all()
    assert poles.k[0] == pytest.approx([exact], rel=1e-11)


def test_a_pole_that_is_counted_and_not_found_is_never_passed_over():
    whole = determinant([5 + 1j])

    def blurred_nearby(s, k):
        logs, noise = whole(s, k)
        return logs, np.where(abs(k - (5 + 1j)) < 0.5, 1e9, noise)

    assert not find_poles(blurred_nearby, blurred_nearby, S, SECTOR).complete.any()


@pytest.mark.parametrize(("drift", "backward"), [(1.0, 1), (-1.0, 0)])
def test_a_travelling_wave_counts_only_if_it_is_backward(drift, backward):
    log_f = determinant([1.5], drift=0.3 * drift)
    sector = SECTOR._replace(first=np.array([1e-3]))
    assert count_poles(log_f, S, sector, False).poles.tolist() == [backward]


def test_a_count_reaches_no_further_than_where_a_pole_leaves():
    def log_f(s, k):  # The root is 5·exp(0.45·s), whose angle is 0.5 at s = i/0.9.
        return log_product(k * k / np.exp(0.9 * s), [25.0]), np.full(len(k), 1e-15)

    counted = count_poles(log_f, S, SECTOR._replace(first=np.array([2.0])), True)
    assert counted.poles.tolist() == [1]
    assert 0.01 < counted.reach[0] < 1 / 0.9 - 1


def test_the_sector_starts_where_rounding_ends():
    def log_f(s, k):
        return 0 * k, 1e-15 / abs(k) ** 2

    assert 1e-4 <= lowest_start(log_f, S, 1.0)[0] <= 1e-3
