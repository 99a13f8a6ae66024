"""RMS values and spectra under random loads, against closed forms and plain quadrature."""

import tomllib

import numpy as np
import pytest
from random_frames import dense_rms, density, lightly_damped_frame
from solving import solve

from spectral.analyses.responses import transfer_surrogate
from spectral.io.bundled import bundled_cases
from spectral.warning_names import name_of

WHITE = {"one": [[1.0, 3.0], [1000.0, 3.0]]}
SLOPED = {"one": [[5, 1], [40, 4], [40, 9], [150, 0.3]]}


def oscillators(hertz, ratios, forces):
    """Masses of 1 kg on springs and dashpots of their own, each with a probe."""
    names, omega = [f"n{k}" for k in range(len(hertz))], 2 * np.pi * np.array(hertz)
    return {
        "dofs": ["ux"],
        "nodes": {name: [k, 0] for k, name in enumerate(names)},
        "masses": [{"node": name, "mass": 1.0} for name in names],
        "springs": [
            {"node": name, "dof": "ux", "stiffness": w * w, "damping": 2 * ratio * w}
            for name, w, ratio in zip(names, omega, ratios, strict=True)
        ],
        "loads": [
            {"node": name, "dof": "ux", "amplitude": force, "load_case": "one"}
            for name, force in zip(names, forces, strict=True)
            if force
        ],
        "probes": [{"name": name, "node": name, "dof": "ux"} for name in names],
    }


def modal_rms(hertz, ratios, gains, band):
    """√∫|Σ gain/(ωₙ² − ω² + 2iζωₙω)|² df over a band, by partial fractions."""
    hertz, ratios = np.asarray(hertz), np.asarray(ratios)
    damped = hertz * np.sqrt(1 - ratios**2)
    poles = np.append(damped, -damped) + 1j * np.tile(ratios * hertz, 2)
    residues = np.append(-gains / damped, gains / damped) / (8 * np.pi**2)
    logs = np.log(band[1] - poles) - np.log(band[0] - poles)
    pairs = (logs[:, None] - logs.conj()) / (poles[:, None] - poles.conj())
    return np.sqrt((residues @ pairs @ residues).real)


def beam(beta=1e-9, loads=({"at": 0.7},), **member):
    """A pinned Euler beam, 2 m long, with EI = 400 N·m² and 1 kg/m."""
    return {
        "dofs": ["uy", "rz"],
        "materials": {"m": {"rayleigh": {"alpha": 0.0, "beta": beta}}},
        "sections": {"s": {"EA": 1e8, "EIz": 400.0, "mass": 1.0}},
        "nodes": {"a": [0, 0], "b": [2, 0]},
        "supports": {"a": "pinned", "b": "pinned"},
        "members": [
            {"name": "ab", "nodes": ["a", "b"], "section": "s", "material": "m", "theory": "euler"}
            | member
        ],
        "loads": [{"member": "ab", "dof": "uy", "load_case": "one"} | load for load in loads],
        "probes": [{"name": "p", "member": "ab", "at": 1.3, "dof": "uy"}],
    }


def bundled(name, **tables):
    given = tomllib.loads(bundled_cases()[name].read_text("utf-8")) | tables
    given["loads"] = [load | {"load_case": "one"} for load in given["loads"]]
    del given["analyses"]
    return given


def assert_honest(found, expected, tolerance=1e-4, slack=1e-9):
    assert not found.warnings
    assert (found["error_estimate"] <= tolerance).all()
    assert (abs(found["rms"] - expected) <= (found["error_estimate"] + slack) * expected).all()


@pytest.mark.parametrize("ratio", [0.5, 1e-2, 1e-6, 1e-9])
@pytest.mark.parametrize("tolerance", [1e-2, 1e-4])
def test_oscillator_under_white_noise(ratio, tolerance):
    found = solve(
        oscillators([37.0], [ratio], [2.0]), "random_response", psd=WHITE, tolerance=tolerance
    )
    expected = np.sqrt(3) * modal_rms([37.0], [ratio], np.array([2.0]), (1, 1000))
    assert_honest(found, expected, tolerance, slack=0)
    if ratio < 1e-4:
        miles = np.sqrt(np.pi / 2 * 37 * 3 / (2 * ratio)) * 2 / (2 * np.pi * 37) ** 2
        assert found["rms"][0] == pytest.approx(miles, rel=1e-5)
        # The frequencies that it chose show the peak at its full height.
        top = 3 * (2 / (2 * ratio) / (2 * np.pi * 37) ** 2) ** 2
        assert found["psd"].max() == pytest.approx(top, rel=1e-4)


@pytest.mark.parametrize("offset", [0.3, 1e-3, 1e-7, 1e-10])
def test_beam_against_its_modal_sum_with_weakly_driven_modes(offset):
    """A load beside the middle barely drives the even modes."""
    n, band = np.arange(1, 1001), (10.0, 900.0)
    hertz, beta = (n * np.pi / 2) ** 2 * 20 / (2 * np.pi), 1e-9
    gains = np.sin(n * np.pi * (1 + offset) / 2) * np.sin(n * np.pi * 1.3 / 2)
    tables = beam(beta, [{"at": 1 + offset}])
    many = np.append(np.geomspace(*band, 400), hertz[1:10] * (1 + 1e-7))
    found = solve(tables, "random_response", psd={"one": [[f, 1] for f in band]}, frequencies=many)
    assert_honest(found, modal_rms(hertz, beta * np.pi * hertz, gains, band))
    assert found.attrs["solves"] < 150
    exact = (
        abs(
            solve(tables, "frequency_response", frequencies=many, load_cases=["one"])["response"][0]
        )
        ** 2
    )
    assert (abs(found["psd"] / exact - 1) <= found["psd_error"] + 1e-8).all()
    assert found["psd_error"].max() < 1e-6


@pytest.mark.parametrize("ratio", [0.02, 1e-6])
def test_modal_damping_ratio(ratio):
    n, band = np.arange(1, 1001), (10.0, 500.0)
    hertz, gains = n**2 * 2.5 * np.pi, np.sin(n * np.pi * 0.35) * np.sin(n * np.pi * 0.65)
    tables = beam(0.0) | {"damping": {"ratio": ratio}}
    found = solve(tables, "random_response", psd={"one": [[f, 1] for f in band]})
    assert_honest(found, modal_rms(hertz, ratio + 0 * hertz, gains, band))


def test_undamped_resonance_has_no_finite_rms_where_it_is_driven_and_read():
    tables = oscillators([20.0, 50.0, 90.0, 2000.0], [0, 0.01, 0, 0], [1e-9, 1.0, 0, 1.0])
    found = solve(tables, "random_response", psd=WHITE)
    assert found["rms"][0] == np.inf and found["rms"][2] == 0
    expected = np.sqrt(3) * modal_rms([50.0], [0.01], np.ones(1), (1, 1000))
    assert found["rms"][1] == pytest.approx(expected, rel=1e-7)
    assert np.isfinite(found["rms"][3])
    (warning,) = found.warnings
    assert name_of(warning) == "random_unbounded" and '"n0"' in warning and "20 Hz" in warning


@pytest.mark.parametrize("band", [(20.0, 30.0), (10.0, 20.0), (19.0, 21.0)])
def test_undamped_resonance_at_the_edge_or_the_middle_of_a_band(band):
    found = solve(
        oscillators([20.0], [0], [1.0]), "random_response", psd={"one": [[f, 1] for f in band]}
    )
    assert found["rms"][0] == np.inf


def test_undamped_mode_that_symmetry_leaves_at_rest():
    psd = {"one": [[10, 1], [60, 1]]}  # between modes 1 and 3
    tables = beam(0.0, [{"at": 1.0}])
    assert_honest(solve(tables, "random_response", psd=psd), dense_rms(tables, psd))
    assert solve(beam(0.0, [{"at": 1 + 1e-8}]), "random_response", psd=psd)["rms"][0] == np.inf


@pytest.mark.sampled(3)
@pytest.mark.parametrize(("seed", "loss_factor"), [(0, 2e-2), (4, 2e-6), (8, 2e-4)])
def test_random_frames_against_dense_quadrature(seed, loss_factor):
    tables = lightly_damped_frame(seed, loss_factor)
    psd = SLOPED | {"two": [[20, 1], [100, 1e-3]]}
    peaks = solve(tables, "modes", below=170, shapes=False)["frequency"]
    found = solve(tables, "random_response", psd=psd, frequencies=[30.0])
    assert_honest(found, dense_rms(tables, psd, peaks, loss_factor / 2, even=20))


def test_load_cases_add_their_powers_and_are_zero_outside_their_bands():
    tables = beam(1e-4, [{"at": 0.7}, {"per_length": 2.0, "load_case": "two", "phase": 1.0}])
    psd = {"one": [[2, 1], [20, 5]], "two": [[50, 1], [300, 1e-4]]}
    hertz = np.array([0.0, 2.0, 11.0, 30.0, 70.0, 300.0, 301.0])
    found = solve(tables, "random_response", psd=psd, frequencies=hertz)
    assert_honest(found, dense_rms(tables, psd, np.arange(1, 7) ** 2 * 2.5 * np.pi))
    response = solve(tables, "frequency_response", frequencies=hertz, load_cases=list(psd))[
        "response"
    ]
    levels = np.array([density(rows, hertz + 1e-300) for rows in psd.values()])
    assert found["psd"][0] == pytest.approx(
        (levels * abs(response[:, 0]) ** 2).sum(0), rel=1e-9, abs=0
    )
    areas = [
        np.trapezoid(density(rows, x := np.geomspace(rows[0][0], rows[1][0], 9999)), x)
        for rows in psd.values()
    ]
    assert found["excitation_rms"] == pytest.approx([1, 2] * np.sqrt(areas), rel=1e-5)


def test_moving_support_is_the_same_as_the_ground():
    shaken = bundled("bracket_on_shaker")
    motion = {"support": "table", "dof": "uy", "motion": "acceleration", "load_case": "one"}
    found = [solve(t, "random_response", psd=WHITE) for t in (shaken, shaken | {"loads": [motion]})]
    assert_honest(found[1], found[0]["rms"], slack=1e-7)
    assert found[0]["rms"][1] == pytest.approx(np.sqrt(3 * 999), rel=1e-9)  # the table itself


def test_preload_is_the_same_as_an_axial_force():
    tables = beam(1e-6) | {"dofs": ["ux", "uy", "rz"], "supports": {"a": "pinned", "b": ["uy"]}}
    tables["loads"].append({"node": "b", "dof": "ux", "amplitude": -500.0, "load_case": "push"})
    found = solve(tables, "random_response", psd=SLOPED, preload="push")
    assert_honest(
        found,
        solve(beam(1e-6, axial_force=-500.0), "random_response", psd=SLOPED)["rms"],
        slack=1e-7,
    )


def test_taper():
    ends = {
        name: {"shape": "rectangle", "width": 0.03, "height": h}
        for name, h in (("s", 0.03), ("t", 0.01))
    }
    steel = {"m": {"E": 2e11, "nu": 0.3, "density": 7800, "loss_factor": 2e-3}}
    tables = beam(section=["s", "t"]) | {"sections": ends, "materials": steel}
    peaks = solve(tables, "modes", below=170, shapes=False)["frequency"]
    found = solve(tables, "random_response", psd=SLOPED)
    assert_honest(found, dense_rms(tables, SLOPED, peaks, even=20), slack=1e-7)


@pytest.mark.parametrize("name", ["rail_on_bed", "plate_rectangle", "plate_strip"])
def test_models_with_branch_points_and_plates(name):
    psd = {"one": [[10, 1], [900, 2]] if name == "rail_on_bed" else [[2, 1], [14, 2]]}
    keys = {"tolerance": 1e-8, "even": 70}
    assert_honest(
        solve(bundled(name), "random_response", psd=psd),
        dense_rms(bundled(name), psd, **keys),
        slack=1e-7,
    )


def test_undamped_cut_on_is_not_passed_off_as_finite():
    """|H|² of an undamped rail grows as the power −3/2 of the distance from its cut-on."""
    tables = bundled("rail_on_bed")
    del tables["foundations"][0]["damping"]
    found = solve(tables, "random_response", psd=WHITE, frequencies=[10.0])
    assert {name_of(w) for w in found.warnings} & {"random_tolerance", "random_unbounded"}
    assert "205.1" in found.warnings[0]


def test_running_out_of_solves_is_reported(monkeypatch):
    monkeypatch.setattr(transfer_surrogate, "MOST_SURROGATE_SOLVES", 20)
    found = solve(beam(), "random_response", psd=WHITE, frequencies=[10.0])
    assert found["error_estimate"][0] > 0.1
    assert [name_of(warning) for warning in found.warnings] == ["random_tolerance"]
