"""Tapers that the product meshes itself, against closed forms and integration of the equations."""

import numpy as np
import pytest
from finite_models import DOFS, STEEL, cantilever, inside, respond
from integrated_member import integrate_cantilever
from scipy.optimize import brentq
from scipy.special import ive, jv, kve, yv
from solving import solve

from spectral.analyses.run import run_analysis
from spectral.analyses.structure import loaded_structure
from spectral.context import Context, Resolution
from spectral.model import Case
from spectral.sections import taper

SPEED = (STEEL["E"] / STEEL["density"]) ** 0.5
PULL = [{"node": "b", "dof": "ux"}]
TIP = [{"name": "tip", "node": "b", "dof": "ux"}]


def cone(ratio, **damping):
    """A rod of 2 m whose diameter falls by `ratio`, and its ends' distances from the apex."""
    tables = cantilever(section=["root", "tip"], damping=damping) | {"dofs": ["ux"]}
    sizes = {"root": 0.1, "tip": 0.1 / ratio}
    tables["sections"] = {k: {"shape": "circle", "diameter": d} for k, d in sizes.items()}
    return tables, 2 * ratio / (ratio - 1), 2 / (ratio - 1)


def cone_receptance(s, ratio, loss=0.0):
    """At the tip. The displacement is sinh(λ(r_root − r))/r."""
    modulus = STEEL["E"] * (1 + 1j * loss)
    root = s * (STEEL["density"] / modulus) ** 0.5
    rigidity = modulus * np.pi * (0.05 / ratio) ** 2
    return 1 / (rigidity * (root / np.tanh(2 * root) + (ratio - 1) / 2))


def cone_frequencies(ratio, count):
    def balance(k):
        return k * np.cos(2 * k) + (ratio - 1) / 2 * np.sin(2 * k)

    k = [brentq(balance, (n + 0.5) * np.pi / 2, (n + 1) * np.pi / 2) for n in range(count)]
    return np.array(k) * SPEED / (2 * np.pi)


@pytest.mark.parametrize(("ratio", "loss"), [(1.001, 0), (3, 0.01), (1000, 0)])
def test_cone_holds_up_to_300_wavelengths(ratio, loss):
    tables = cone(ratio, loss_factor=loss)[0] | {"loads": PULL, "probes": TIP}
    frequencies = np.geomspace(0.01, 301.1 * SPEED / 2, 150)
    output = solve(tables, type="frequency_response", frequencies=list(frequencies))
    expected = cone_receptance(2j * np.pi * frequencies, ratio, loss)
    np.testing.assert_allclose(output["response"][0], expected, rtol=1e-7)
    assert output.attrs["taper_error"] < 1e-6
    assert not output.warnings


@pytest.mark.parametrize(("ratio", "count"), [(2, 1), (50, 60)])
def test_cone_modes(ratio, count):
    output = solve(cone(ratio)[0], type="modes", count=count, shapes=False)
    np.testing.assert_allclose(output["frequency"], cone_frequencies(ratio, count), rtol=1e-8)
    assert output.attrs["taper_error"] < 1e-6


def test_cone_modes_below_a_frequency():
    expected = cone_frequencies(4, 31)
    output = solve(cone(4)[0], type="modes", below=expected[-2:].mean(), shapes=False)
    np.testing.assert_allclose(output["frequency"], expected[:-1], rtol=1e-8)


def test_cone_damped_modes():
    alpha, omega = 300.0, 2 * np.pi * cone_frequencies(5, 14)
    tables = cone(5, rayleigh={"alpha": alpha, "beta": 0})[0]
    found = solve(tables, type="damped_modes", count=14)["eigenvalue"]
    np.testing.assert_allclose(found, -alpha / 2 + 1j * np.sqrt(omega**2 - alpha**2 / 4), rtol=1e-8)


@pytest.mark.parametrize(
    ("kind", "tolerance", "first_try"), [("time_response", 1e-5, 5e4), ("field", 1e-3, 5e6)]
)
def test_cone_history_is_a_travelling_wave(kind, tolerance, first_try, monkeypatch):
    """Before the echo, the tip obeys EA·(u̇/c + u/r) = F. The first try is too coarse."""
    monkeypatch.setattr("spectral.analyses.refinement.tapers.FIRST_TAPER_MESH", first_try)
    tables, _, r = cone(3)
    width, stored = 1e-4, []

    def allocate(shape, dtype):
        stored.append(np.zeros(shape, dtype))
        return stored[-1]

    tables["loads"] = [PULL[0] | {"signal": {"shape": "hann", "duration": width}}]
    analysis = {"type": kind, "duration": 7e-4, "step": 5e-6, "tolerance": tolerance}
    case = Case(**tables, probes=TIP, analyses={"it": analysis})
    output = run_analysis(case, "it", Context(1, allocate=allocate))
    found = output["displacement"][:, 0, -1, 0] if kind == "field" else output["response"][0]
    assert len(stored) == (kind == "field")
    t, rate, turn = output["time"], SPEED / r, 2 * np.pi / width
    loaded = np.minimum(t, width)
    waving = ((np.exp((rate + 1j * turn) * loaded) - 1) / (rate + 1j * turn)).real
    expected = np.exp(-rate * t) * (np.expm1(rate * loaded) / rate - waving) / 2
    expected *= SPEED / (STEEL["E"] * np.pi * (0.05 / 3) ** 2)
    assert abs(found - expected).max() < tolerance * expected.max()
    assert not output.warnings


def test_cone_field_and_mode_shape():
    tables, far, near = cone(3)
    k = 2 * np.pi * np.array([[40_123.0], [cone_frequencies(3, 20)[-1]]]) / SPEED
    field = solve(tables | {"loads": PULL}, type="field", frequencies=[40_123.0])["displacement"]
    shape = solve(tables, type="modes", count=20)["shape"][-1]
    for found, wavenumber in zip((field[0], shape), k, strict=True):
        x = np.linspace(0, 2, found.shape[1])
        expected = np.sin(wavenumber * x) / (far - x) * near / np.sin(2 * wavenumber)
        np.testing.assert_allclose(found[0, :, 0] / found[0, -1, 0], expected, atol=1e-7)


def wedge_determinant(omega, near, far, depth_slope):
    """Of an Euler wedge, free at `near` from its apex and clamped at `far`."""
    k = (12 * omega**2 / (SPEED * depth_slope) ** 2) ** 0.25
    a, b = 2 * k * near**0.5, 2 * k * far**0.5
    rows = [
        [
            (-1) ** n * jv(n + 1, z),
            (-1) ** n * yv(n + 1, z),
            ive(n + 1, z) * np.exp(z - b),
            (-1) ** n * kve(n + 1, z) * np.exp(a - z),
        ]
        for n, z in ((0, b), (1, b), (2, a))
    ]
    shear = [jv(2, a), yv(2, a), ive(2, a) * np.exp(a - b), -kve(2, a)]
    return np.linalg.det([*rows, shear])


def test_euler_wedge_has_the_bessel_frequencies():
    tables = cantilever(section=["root", "tip"], theory="euler") | {"dofs": ["uy", "rz"]}
    heights = {"root": 0.1, "tip": 0.005}
    tables["sections"] = {
        k: {"shape": "rectangle", "width": 0.05, "height": h} for k, h in heights.items()
    }
    omega = 2 * np.pi * solve(tables, type="modes", count=50, shapes=False)["frequency"]
    wedge = (0.005 / 0.0475, 0.1 / 0.0475, 0.0475)
    grid = np.linspace(1, omega[-1] ** 0.5 * 1.005, 400) ** 2
    changes = np.flatnonzero(np.diff(np.sign([wedge_determinant(w, *wedge) for w in grid])))
    expected = [brentq(wedge_determinant, *grid[i : i + 2], args=wedge) for i in changes]
    np.testing.assert_allclose(omega, expected, rtol=1e-8)


@pytest.mark.parametrize(
    ("section", "theory"),
    [(["channel", "small channel"], "timoshenko"), (["thin", "bar"], "rayleigh")],
)
def test_states_inside_agree_with_integration(section, theory):
    tables = cantilever(space=True, section=section, theory=theory)
    tip, uniform, ground = [9, 2, -3, 0.1, 1, 2], [5, 3, 2, 0.2, 0, 0], [0.3, 1, -0.5, 0, 0, 0]
    tables["loads"] = [
        *({"node": "b", "dof": dof, "amplitude": a} for dof, a in zip(DOFS, tip, strict=True)),
        *({"member": "m", "dof": DOFS[i], "per_length": uniform[i]} for i in range(4)),
        *({"ground": DOFS[i], "amplitude": ground[i]} for i in range(3)),
    ]
    found = respond(tables | {"probes": inside(0.77, DOFS)}, [0, 310])
    for frequency, states in zip([0, 310], found.T, strict=True):
        expected = integrate_cantilever(
            tables, frequency, 0.77, *map(np.array, (tip, uniform, ground))
        )
        np.testing.assert_allclose(states, expected, rtol=1e-7)


def test_a_load_inside_is_reciprocal_to_a_probe_there():
    tables = cantilever(section=["bar", "thin"], damping={"loss_factor": 0.01})
    there, tip = {"member": "m", "at": 0.613, "dof": "uy"}, {"node": "b", "dof": "rz"}
    one, other = (
        respond(tables | {"loads": [load], "probes": [probe | {"name": "p"}]}, [3, 900, 40_000])
        for load, probe in ((there, tip), (tip, there))
    )
    np.testing.assert_allclose(one, other, rtol=1e-7)


def test_a_cone_runs_on_with_its_last_section_beyond_an_anechoic_end():
    tables, far, near = cone(3)
    tables |= {"supports": {"a": "anechoic"}, "loads": PULL, "probes": TIP}
    k = 2 * np.pi * 5000 / SPEED
    # With u = g/r, the wave leaves towards larger r: u' = −iku at the root.
    g = np.cos(2 * k) - (1 / far - 1j * k) * np.sin(2 * k) / k
    slope = k * np.sin(2 * k) + (1 / far - 1j * k) * np.cos(2 * k)
    expected = -1 / (STEEL["E"] * np.pi * (0.05 / 3) ** 2 * (slope / g - 1 / near))
    assert respond(tables, [5000])[0, 0] == pytest.approx(expected, rel=1e-8, abs=0)


def test_a_probe_that_reads_nothing_brings_no_warning():
    tables = cantilever(section=["bar", "thin"]) | {"loads": [{"node": "b", "dof": "uy"}]}
    found = respond(tables | {"probes": inside(2.0, ["rz"])}, np.linspace(1, 3000, 40))
    assert abs(found[1]).max() < 1e-8


def test_too_many_waves_bring_a_warning(monkeypatch):
    monkeypatch.setattr("spectral.assembly.frame.tapers.MOST_ELEMENTS", 20)
    tables = cone(3)[0] | {"loads": PULL, "probes": TIP}
    output = solve(tables, type="frequency_response", frequencies=[100.0, 1e6])
    assert output.attrs["taper_error"] > 1e-6
    assert "too many waves" in output.warnings[0]
    assert output["response"][0, 0] == pytest.approx(
        cone_receptance(200j * np.pi, 3), rel=1e-8, abs=0
    )


def test_the_check_mends_a_mesh_that_is_too_coarse(monkeypatch):
    monkeypatch.setattr(taper, "_ELEMENT_PHASE", 22.0)
    frequencies = np.linspace(1e3, 6e4, 50)
    found = respond(cone(1.2)[0] | {"loads": PULL, "probes": TIP}, frequencies)
    np.testing.assert_allclose(found[0], cone_receptance(2j * np.pi * frequencies, 1.2), rtol=1e-6)


def test_uniform_steps_are_charged_as_the_mesh_that_they_stand_in_for():
    """Or a history that cannot converge would choose a band that takes minutes to refine."""
    case, s = Case(**cone(3)[0], loads=PULL, probes=TIP), np.array([5e6j])
    coarse, fine = (
        loaded_structure(case, [[0]]).transfer(Context(1, resolution=Resolution(reach)), 1e-7)
        for reach in (1e3, 6e6)
    )
    coarse(s), fine(s)
    assert "uniform steps" in coarse.warnings[0]
    assert coarse.work > fine.work / 2
