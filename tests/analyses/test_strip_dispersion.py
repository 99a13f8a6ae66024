"""A strip's guided waves against closed forms, transfer matrices and a Ritz solution."""

from itertools import combinations_with_replacement

import numpy as np
import pytest
from numpy.testing import assert_allclose
from plate_problems import MASS, NU, SUPPORTED, THICKNESS, D, E, plate_case, solve
from scipy.linalg import eigh, expm
from scipy.optimize import brentq
from strip_oracle import nearest_wave
from strip_ritz import Ritz

from spectral.errors import InputError

EDGES = ("simply-supported", "clamped", "free", "guided")
SPEED = (D / MASS) ** 0.5


def strip(edges, panels, hertz, **keys):
    return plate_case(edges, panels, [], [], type="dispersion", frequencies=list(hertz), **keys)


def test_simply_supported_strip():
    hertz = np.append(np.linspace(0, 3000, 61), [3.1112, 3.1113])
    output = solve(strip(SUPPORTED, 2.8, hertz, material={"loss_factor": 0.03}))
    assert_allclose(output["cut_on"][:3], [3.1113, 12.4451, 28.0015], atol=5e-5)
    across = np.pi / 2.8 * np.arange(1, 32)[:, None]
    assert_allclose(output["cut_on"], SPEED * across[:, 0] ** 2 / (2 * np.pi), rtol=1e-10)
    square = 2 * np.pi * hertz / SPEED - across**2
    k = np.sqrt(np.where(square > 0, square, np.nan))
    assert (output["propagating"] == (square > 0)).all()
    assert_allclose(output["wavenumber"], k, rtol=1e-6)
    assert_allclose(output["wavenumber"][:, :-1], k[:, :-1], rtol=1e-9)
    assert_allclose(output["phase_speed"], 2 * np.pi * hertz / k, rtol=1e-6)
    assert_allclose(output["group_speed"], 2 * SPEED * k, rtol=1e-6)
    sines = np.sin(across * output["y"])
    for name in ("cut_on_shape", "shape"):
        assert_allclose(output[name], sines / abs(sines).max(axis=1, keepdims=True), atol=1e-7)
    assert not output.warnings


def determinant(edges, width, omega, k):
    """Of the edge conditions, for the state w, w′, w″, w‴ carried across one panel."""
    rates = np.eye(4, k=1)
    rates[3] = [MASS * omega**2 / D - k**4, 0, 2 * k**2, 0]
    w, slope = np.eye(4)[:2]
    moment, shear = [-NU * k**2, 0, 1, 0], [0, -(2 - NU) * k**2, 0, 1]
    rows = dict(zip(EDGES, ([w, moment], [w, slope], [moment, shear], [slope, shear]), strict=True))
    return np.linalg.det(np.vstack([rows[edges[0]], rows[edges[1]] @ expm(rates * width)]))


def zeros(function, places):
    signs = np.sign([function(place) for place in places])
    changes = np.flatnonzero(signs[1:] != signs[:-1])
    return np.array([brentq(function, *places[i : i + 2], xtol=1e-13) for i in changes])


@pytest.mark.sampled(4)
@pytest.mark.parametrize("edges", list(combinations_with_replacement(EDGES, 2)), ids="/".join)
def test_every_pair_of_edges_against_the_determinant(edges):
    hertz = [2.0, 70.0, 230.0]
    output = solve(strip(edges, 1.0, hertz))
    cut_on = zeros(lambda f: determinant(edges, 1, 2 * np.pi * f, 0), np.linspace(1, 230, 50))
    assert_allclose(output["cut_on"][output["cut_on"] > 0], cut_on, rtol=1e-9)
    for column, omega in enumerate(2 * np.pi * np.array(hertz)):
        places = np.linspace(0.001, 1.1, 400) * (omega / SPEED) ** 0.5
        k, before, after = (
            zeros(lambda k, w=omega * share: determinant(edges, 1, w, k), places)[::-1]
            for share in (1, 1 - 1e-5, 1 + 1e-5)
        )
        guided = output["propagating"][:, column] == 1
        assert_allclose(output["wavenumber"][guided, column], k, rtol=1e-8)
        speed = 2e-5 * omega / (after - before)
        assert_allclose(output["group_speed"][guided, column], speed, rtol=1e-5)
    assert not output.warnings


class Section(Ritz):
    """The modes of the cross-section at a real wavenumber."""

    def __init__(self, case):
        super().__init__(case, degree=16, pieces=3)
        self.terms = 0
        for y, weights in self._gauss(0, self.seams[-1]):
            rigidity, mass, nu, _ = np.real(self._panel(y.mean(), 1))
            w, slope, curve = (self.rows(y, n) * np.sqrt(weights)[:, None] for n in range(3))
            twist = 2 * (1 - nu) * slope.T @ slope - nu * (w.T @ curve + curve.T @ w)
            terms = [curve.T @ curve, twist, w.T @ w]
            self.terms += np.array([*(rigidity * term for term in terms), mass * terms[2]])

    def mode(self, number, k, near):
        """ω, dω/dk and the vector of one mode. It is best for ω `near` that value."""
        K0, K2, K4, M = self.terms
        inverse, vectors = eigh(M, K0 + k**2 * K2 + k**4 * K4 + near**2 * M)
        omega, vector = (1 / inverse[-1 - number] - near**2) ** 0.5, vectors[:, -1 - number]
        speed = vector @ (k * K2 + 2 * k**3 * K4) @ vector / (omega * vector @ M @ vector)
        return omega, speed, vector


def check_against_ritz(case):
    output, section = solve(case), Section(case)
    omega, count = 2 * np.pi * output["frequency"], len(output["branch"])
    assert section.mode(count, 0, omega[-1])[0] > omega[-1]
    for number, cut_on in enumerate(2 * np.pi * output["cut_on"]):
        if cut_on:
            assert_allclose(section.mode(number, 0, cut_on)[0], cut_on, rtol=1e-8)
        for column in np.flatnonzero(omega > cut_on):
            k, speed = (output[key][number, column].real for key in ("wavenumber", "group_speed"))
            *expected, vector = section.mode(number, k, omega[column])
            assert_allclose(omega[column], expected[0], rtol=1e-7)
            assert_allclose(speed, expected[1], rtol=1e-5)
        if omega[-1] > cut_on:
            shape = np.array([section.rows(y)[0] @ vector for y in output["y"][::10]])
            found = output["shape"][number, ::10]
            assert_allclose(found, shape * (shape @ found) / (shape @ shape), atol=1e-5)
    assert not output.warnings


def random_strip(seed):
    rng = np.random.default_rng(seed)
    panels = [
        (rng.uniform(0.1, 0.6), THICKNESS * 3 ** rng.uniform(-1, 1), {"nu": rng.uniform(0, 0.5)})
        for _ in range(rng.integers(2, 5))
    ]
    hertz = np.sort(10 ** rng.uniform([0, 1, 2.5], [1, 2.5, 3.3]))
    return strip(rng.choice(EDGES, 2).tolist(), panels, hertz)


@pytest.mark.sampled(4)
@pytest.mark.parametrize("seed", range(4))
def test_stepped_strips_against_a_ritz_solution(seed):
    check_against_ritz(random_strip(seed))


def test_long_waves_in_a_free_strip_are_those_of_a_beam_and_a_shaft():
    hertz = np.array([0, 1e-6, 1e-4, 1e-2])
    output = solve(strip(("free", "free"), 0.1, hertz))
    beta = (MASS * (2 * np.pi * hertz) ** 2 / (E * THICKNESS**3 / 12)) ** 0.25
    assert_allclose(output["wavenumber"][0], beta, rtol=1e-5)
    assert_allclose(output["group_speed"][0, 1:], 4 * np.pi * hertz[1:] / beta[1:], rtol=1e-5)
    twist = (24 * D * (1 - NU) / MASS) ** 0.5 / 0.1
    assert_allclose([output["phase_speed"][1], output["group_speed"][1]], twist, rtol=1e-5)


def test_both_edge_waves_of_a_wide_free_strip_are_found():
    """Konenkov's wave runs along each edge, so its wavenumber is all but repeated."""
    nu, omega = 0.5, 2 * np.pi * 3e4
    output = solve(strip(("free", "free"), 3.0, [3e4], material={"nu": nu}))
    slower = ((1 - nu) * (3 * nu - 1 + 2 * (1 - 2 * nu + 2 * nu**2) ** 0.5)) ** 0.25
    k = (omega**2 * MASS * 12 * (1 - nu**2) / (E * THICKNESS**3)) ** 0.25 / slower
    assert_allclose(output["wavenumber"][:2, 0], k, rtol=1e-9)
    assert_allclose(output["group_speed"][:2, 0], 2 * omega / k, rtol=1e-6)
    assert abs(np.linalg.det(output["shape"][:2, [0, -1]])) > 0.5


@pytest.mark.parametrize("hertz", [0.0, 1.0])
def test_below_the_first_cut_on_that_branch_is_still_listed(hertz):
    output = solve(strip(SUPPORTED, 2.8, [hertz]))
    assert_allclose(output["cut_on"], [3.1113], atol=5e-5)
    assert not output["propagating"].any() and np.isnan(output["wavenumber"]).all()


@pytest.mark.parametrize(
    ("case", "message"),
    [
        (strip(("anechoic", "free"), 1.0, [10]), "anechoic edge"),
        (strip(SUPPORTED, 1.0, [10], material={"density": 0}), "no mass"),
        (strip(SUPPORTED, 1.0, [1e12]), "The limit is"),
    ],
)
def test_refusals(case, message):
    with pytest.raises(InputError, match=message):
        solve(case)


@pytest.mark.sampled(3)
@pytest.mark.parametrize("edges", [SUPPORTED, ("free", "free"), ("guided", "free")], ids="/".join)
def test_a_stiff_rib_against_transfer_matrices(edges):
    panels = [(0.5, 0.002), (0.01, 0.04), (0.45, 0.002)]
    output = solve(case := strip(edges, panels, [0.1, 30]))
    for number, column in np.argwhere(output["propagating"]):
        k, speed = (output[key][number, column].real for key in ("wavenumber", "group_speed"))
        distance, slowness = nearest_wave(case, 2 * np.pi * output["frequency"][column], k)
        assert distance < 1e-6 * k
        assert_allclose(speed, 1 / slowness.real, rtol=1e-6)
    assert not output.warnings
