"""The tutorial and each recipe run with no warning, and the numbers in their text are right."""

from types import SimpleNamespace

import numpy as np
import pytest
from manual_pages import CHECKED, follow, pictures
from numpy import pi, sqrt
from pytest import approx
from scipy.integrate import trapezoid
from scipy.optimize import brentq
from scipy.signal import lsim

import spectral

pytestmark = pytest.mark.filterwarnings("error::spectral.SpectralWarning")
STEEL, DENSITY = 210e9, 7850
TUBE_A, TUBE_I = pi * (0.03**2 - 0.026**2), pi * (0.03**4 - 0.026**4) / 4


@pytest.fixture
def page(request, tmp_path, monkeypatch, capsys):
    """What the snippets define on the page that the test is named after, and what it `says`."""
    name = request.node.originalname.removeprefix("test_").replace("_", "-")
    (path,) = (each for each in CHECKED if each.stem == name)
    monkeypatch.chdir(tmp_path)
    names = follow(path)
    assert "warning" not in capsys.readouterr().err
    assert pictures(path)
    text = " ".join(path.read_text("utf-8").split())
    return SimpleNamespace(**names, says=lambda words: f" {words}" in text)


def rolled(designation):
    """The bending stiffness and the mass per length of a rolled steel section."""
    section = spectral.section_properties(designation)
    return STEEL * section["Iz"], DENSITY * section["A"]


def pinned_hertz(stiffness, mass, length):
    return pi / (2 * length**2) * sqrt(stiffness / mass)


def test_every_page_has_its_check():
    assert {f"test_{page.stem}".replace("-", "_") for page in CHECKED} <= set(globals())


def test_tutorial(page):
    """Rayleigh's estimate, with the web's flexibility in shear."""
    area, second_moment = 0.02 - 0.0944 * 0.183, (0.1 * 0.2**3 - 0.0944 * 0.183**3) / 12
    bending, shear = 4**3 / (48 * STEEL * second_moment), 1 / (STEEL / 2.6 * 0.0056 * 0.19)
    own = DENSITY * area * 4
    by_hand, sheared = 1 / (2 * pi * sqrt((150 + 17 / 35 * own) * (bending + np.array([0, shear]))))
    assert page.computed == approx(sheared, rel=2e-3)
    assert page.says(f"{sheared:.1f} Hz") and page.says(f"{by_hand:.1f} Hz")
    assert page.says(f"{150 + own:.1f} kg")


def test_static_check(page):
    reaction = 1.25 * 6 * (weight := 9.81 * rolled("IPE 300")[1])
    assert page.weight.read("reaction", support="b", dof="uy") == approx(reaction, rel=1e-9)
    assert page.says(f"{weight:.0f} N/m") and page.says(f"{reaction:.0f} N")


def test_deck_mass(page):
    stiffness, mass = rolled("IPE 400")
    hertz = pinned_hertz(stiffness, mass + np.linspace(0, 800, 17), 8)
    assert page.modes.frequency[:, 0] == approx(hertz, rel=1e-9)
    assert page.says(f"{hertz[0]:.1f} Hz") and page.says(f"{hertz[8]:.1f} Hz")


def test_preload(page):
    euler = pi**2 * STEEL * TUBE_I / 9
    assert page.results["stability"].load_factor == approx([euler / 1e4], rel=1e-9)
    share = sqrt(1 - np.linspace(1e3, 63e3, 32) / euler)
    hertz = share * pinned_hertz(STEEL * TUBE_I, DENSITY * TUBE_A, 3)
    assert page.results["modes"].frequency[:, 0] == approx(hertz, rel=1e-8)
    assert page.says(f"{euler / 1e3:.1f} kN")


def test_transmissibility(page):
    mount = 8e4 + 250j * (omega := 2 * pi * 50)
    share = mount / (mount - 20 * omega**2)
    assert page.sine.at("box", frequency="50 Hz") == approx(share, rel=1e-9)
    assert page.says(f"{100 * abs(share):.1f} %")


def test_unbalance(page):
    stiffness, mass = rolled("IPE 200")
    omega, k = 2 * pi * 25, np.arange(1, 2000, 2) * pi / 4
    beam = np.sum(2 / 4 / (stiffness * (1 + 0.04j) * k**4 - mass * omega**2))
    velocity = 2e-3 * omega**3 / abs(1 / beam - 250 * omega**2)
    assert abs(page.run_up.at("fan", frequency="25 Hz")) == approx(velocity, rel=1e-8)
    assert page.says(f"{velocity * 1e3:.2f} mm/s")


def test_tuned_damper(page):
    fixed_points = 1e3 / (1000 * (10 * pi) ** 2) * sqrt(1 + 2 / 0.05)
    peaks = abs(page.frf.at("floor")).max(axis=-1)
    assert fixed_points < peaks[1] < 1.01 * fixed_points < min(peaks[0], peaks[2])
    assert page.says(f"{fixed_points * 1e3:.1f} mm")


def test_hammer_test(page):
    root = brentq(lambda x: np.cos(x) * np.cosh(x) + 1, 4, 5)
    second = root**2 * sqrt(700 / 3.14) / (2 * pi)
    frf = spectral.open("output/bar.h5")["frf"]
    peak = frf.frequency[abs(frf.at("inner", load_case="inner")).argmax()]
    assert peak == approx(second, abs=0.25)
    assert page.says(f"{second:.1f} Hz") and page.says(f"{100 * (1 - sqrt(0.92)):.0f} %")


def test_shaker_psd(page):
    """Navier's sum of modes, integrated on a fine grid."""
    hertz = np.geomspace(20, 2000, 1500)
    breaks = np.log([[20, 80, 350, 2000], [0.01, 0.04, 0.04, 0.007]])
    shaker = np.exp(np.interp(np.log(hertz), *breaks))
    m, n = np.mgrid[1:40:2, 1:40:2].reshape(2, -1, 1)
    rigidity = 18e9 * 0.0016**3 / (12 * (1 - 0.15**2))
    r = hertz / (pi / 2 * ((m / 0.16) ** 2 + (n / 0.1) ** 2) * sqrt(rigidity / 4.8))
    weights = 16 / (pi**2 * m * n) * np.sin(m * pi / 2) * np.sin(n * pi / 2)
    gain = 1 + np.sum(weights * r**2 / (1 - r**2 + 0.04j * r), axis=0)
    rms = sqrt(trapezoid(abs(gain) ** 2 * shaker, hertz))
    assert page.test.rms / 9.80665 == approx([rms], rel=2e-4)
    assert page.says(f"{rms:.1f} g") and page.says(f"{sqrt(trapezoid(shaker, hertz)):.2f} g")


def test_impact(page):
    stress = 2e6 / 0.4**2
    assert page.blow.true_peak == approx([stress, 2 * stress], rel=1e-3)
    assert page.says(f"{stress / 1e6:.1f} MPa") and page.says(f"{2 * stress / 1e6:.1f} MPa")


def test_earthquake(page):
    """One Rayleigh–Ritz mode, in the shape of the shaft under a force at its top."""
    mass, driven = 150e3 + 33 / 140 * 5e4, 150e3 + 3 / 8 * 5e4
    omega = sqrt(3 * 2e10 / 20**3 / mass)
    oscillator = ([-driven / mass], [1, 0.1 * omega, omega**2])
    sway = abs(lsim(oscillator, 9.80665 * page.table[:, 1], page.time)[1]).max()
    assert abs(page.quake.at("tank")).max() == approx(sway, rel=3e-3)
    assert page.says(f"{sway * 1e3:.0f} mm") and page.says(f"{2 * pi / omega:.1f} s")


def test_moving_load(page):
    """Each mode is driven by a sine for as long as the axle is on the span."""
    time, middle = np.linspace(0, 0.25, 1001), 0
    for n in (1, 3, 5, 7):
        omega = 2 * pi * n**2 * pinned_hertz(8e9, 1e4, 20)
        force = 2e5 * np.sin(n * pi * time / 0.25) / (1e4 * 20 / 2)
        middle += np.sin(n * pi / 2) * lsim(([1], [1, 0.5, omega**2]), force, time)[1]
    assert page.crossing.true_peak[1, 0] == approx(middle.max(), rel=1e-3)
    assert page.says(f"{middle.max() * 1e3:.1f} mm")
    assert page.says(f"{2e5 * 20**3 / (48 * 8e9) * 1e3:.1f} mm")


def test_band_gap(page):
    clamped = brentq(lambda x: np.cos(x) * np.cosh(x) - 1, 4, 5)
    edges = np.array([(clamped / pi) ** 2, 4]) * pinned_hertz(STEEL * TUBE_I, DENSITY * TUBE_A, 3)
    assert page.bands.gap[1] == approx(edges, rel=1e-8)
    assert page.says("{:.1f} Hz to {:.1f} Hz".format(*edges))


def test_own_theory(page):
    k = np.arange(1, 6) * pi
    hertz = k**2 * sqrt((5 + 1 / (1 / 1700 + k**2 / 2.4e4)) / 0.6) / (2 * pi)
    assert page.results["modes"].frequency == approx(hertz, rel=1e-9)
    assert page.says(f"{hertz[0]:.1f} Hz")


def test_import_deck(page):
    mass = 200 + DENSITY * pi * (0.11**2 - 0.102**2) * 21
    assert spectral.open("output/gantry.h5")["modes"].attrs["total_mass"] == approx(mass)
    assert page.says(f"{mass:.0f} kg")
