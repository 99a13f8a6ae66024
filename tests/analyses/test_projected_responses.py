"""Large frames' responses from few solves, against the same responses solved at every point."""

import itertools

import numpy as np
import pytest

import spectral
from spectral.analyses import structure
from spectral.analyses.batches.frequency_pieces import split
from spectral.assembly import projected_response
from spectral.assembly.response import Response

pytestmark = pytest.mark.filterwarnings("ignore::spectral.SpectralWarning")

BAND = np.linspace(0.05, 9, 300)
TOP, FAR = "n6_0_0", "n6_4_4"


def building(regular=False, **material):
    """Six storeys of 5 × 5 columns. A `regular` one has repeated modes and planes of symmetry."""
    grid = list(itertools.product(range(7), range(5), range(5)))
    name = "n{}_{}_{}".format
    pairs = [
        [name(*(np.array(place) - step)), name(*place)]
        for place in grid
        for step in np.eye(3, dtype=int)
        if place[0] and step @ place
    ]
    sizes = np.random.default_rng(3).uniform(0.2, 0.35, len(pairs)) * (not regular) + 0.3 * regular
    return {
        "materials": {"steel": {"E": 2.1e11, "nu": 0.3, "density": 7850.0, **material}},
        "nodes": {name(*p): [5.0 * p[1], 3.5 * p[0], 5.0 * p[2]] for p in grid},
        "sections": {f"s{i}": {"shape": "circle", "diameter": d} for i, d in enumerate(sizes)},
        "members": [
            {"name": f"m{i}", "nodes": pair, "section": f"s{i}", "material": "steel"}
            for i, pair in enumerate(pairs)
        ],
        "supports": {name(*place): "clamped" for place in grid if not place[0]},
        "loads": [{"node": TOP, "dof": "ux"}],
        "probes": [{"name": "roof", "node": FAR, "dof": "ux"}],
    }


def run(tables, kind="frequency_response", **keys):
    case = spectral.Case(**tables, analyses={"it": {"type": kind, **keys}})
    return spectral.run(case, threads=1)["it"]


@pytest.fixture
def solves(monkeypatch):
    """The number of points in each call of the factorisation."""
    # Each comparison allows for the exact solves' own rounding, so they are spared the pivoting.
    monkeypatch.setattr(structure, "FRAME_ACCURACY", 1e-3)
    counts = []

    def counting(original):
        def counted(self, s, *more, **keys):
            counts.append(len(s))
            return original(self, s, *more, **keys)

        return counted

    for name in ("solve_fast", "unknowns"):
        monkeypatch.setattr(Response, name, counting(getattr(Response, name)))
    return counts


def check(tables, solves, hertz=BAND, tolerance=1e-4, most=0.3, **keys):
    """The estimate must cover the error and meet the tolerance, with at `most` this share of the
    solves. Returns the exact result."""
    exact = run(tables, frequencies=hertz, **keys)
    every = sum(solves)
    found = run(tables, frequencies=hertz, tolerance=tolerance, **keys)
    assert sum(solves) - every <= most * every
    rounding = exact["error_estimate" if "damping" in tables else "rounding_error"]
    values, estimate = np.asarray(exact["response"]), np.asarray(found["error_estimate"])
    assert np.all(abs(found["response"] - values) <= (estimate + 3 * rounding) * abs(values))
    assert np.all((estimate <= tolerance) | (rounding > tolerance / 3))
    return exact


@pytest.mark.sampled(3)
@pytest.mark.parametrize(("loss_factor", "tolerance"), [(0.02, 1e-2), (1e-5, 1e-4), (0, 1e-6)])
def test_every_value_is_within_its_estimate(solves, loss_factor, tolerance):
    check(building(loss_factor=loss_factor), solves, tolerance=tolerance)


def test_nothing_is_approximated_unless_a_tolerance_is_written(solves):
    result = run(building(loss_factor=0.02), frequencies=BAND)
    assert sum(solves) >= len(BAND)
    with pytest.raises(KeyError):
        result["error_estimate"]


def beside(hertz):
    """The band, and points ever closer to each of these frequencies."""
    offsets = np.append(10.0 ** -np.arange(3, 9), -(10.0 ** -np.arange(3, 9)))
    return np.append(BAND, np.outer(hertz, 1 + offsets))


@pytest.mark.sampled(4)
@pytest.mark.parametrize("loss_factor", [0, 1e-7])
@pytest.mark.parametrize("copies", [1, 4])
def test_a_weakly_driven_narrow_resonance_is_not_stepped_over(solves, loss_factor, copies):
    """Tiny oscillators, all tuned alike, show at the roof only within 1e-6 of their frequency."""
    tables, tuned, mass = building(loss_factor=0.02), 4.321, 1e-3
    spring = {"dof": "ux", "stiffness": mass * (2 * np.pi * tuned) ** 2, "loss_factor": loss_factor}
    names = [f"tip{i}" for i in range(copies)]
    tables["nodes"] |= {name: [-1.0 - i, 21.0, 0.0] for i, name in enumerate(names)}
    tables["supports"] |= {name: ["uy", "uz", "rx", "ry", "rz"] for name in names}
    tables["masses"] = [{"node": name, "mass": mass} for name in names]
    tables["springs"] = [{"nodes": [f"n6_{i}_0", name], **spring} for i, name in enumerate(names)]
    roof = check(tables, solves, beside([tuned]))["response"][0, len(BAND) :]
    assert abs(roof[1] / roof[7] - 1) < 1e-2 < abs(roof[5] / roof[1] - 1)


def test_repeated_modes_and_those_that_symmetry_hides_from_the_load(solves):
    tables = building(regular=True)
    natural = run(tables, "modes", count=8, shapes=False)["frequency"]
    tables["loads"] = [
        {"node": "n6_0_2", "dof": "ux"},
        {"node": TOP, "dof": "uz", "amplitude": 1e-7},
    ]
    solves.clear()
    check(tables, solves, beside(natural[natural < 9]), most=0.5)


def test_a_reading_that_symmetry_cancels_is_zero_and_costs_no_solves(solves):
    tables = building(regular=True, loss_factor=0.02)
    tables["loads"] = [{"node": "n6_0_2", "dof": "ux"}]
    tables["probes"] += [{"name": "across", "node": "n6_4_2", "dof": "uz"}]
    assert not check(tables, solves)["response"][1].any()


def test_load_cases_and_every_kind_of_probe_at_unordered_frequencies(solves):
    tables = building(loss_factor=0.02)
    tables["loads"] = [
        {"node": TOP, "dof": "ux", "load_case": "push"},
        {"node": FAR, "dof": "uz", "phase": "40 deg", "load_case": "push"},
        {"ground": "ux", "load_case": "quake"},
    ]
    tables["probes"] += [
        {"name": "inside", "member": "m7", "at": 1.3, "dof": "uy", "quantity": "acceleration"},
        {"name": "moment", "member": "m0", "at": 1.0, "dof": "rz", "quantity": "force"},
        {"name": "base", "node": "n0_0_0", "dof": "ux", "quantity": "reaction"},
        {"name": "power", "member": "m0", "at": 2.0, "quantity": "power"},
    ]
    hertz = np.random.default_rng(0).permutation(np.append(BAND, [0, BAND[5]]))
    check(tables, solves, hertz, most=0.5, load_cases=["push", "quake"])


@pytest.mark.parametrize("damping", [{"ratio": 0.01}, {"rayleigh": {"alpha": 0.1, "beta": 1e-4}}])
def test_damping_of_the_whole_model(solves, damping):
    tables = building() | {"damping": damping}
    exact = run(tables, frequencies=BAND)["response"]
    every = sum(solves)
    found = run(tables, frequencies=BAND, tolerance=1e-4)
    assert sum(solves) < 1.4 * every
    assert np.all(abs(found["response"] / exact - 1) <= found["error_estimate"] + 1e-8)
    assert found["error_estimate"].max() <= 1e-4


@pytest.mark.slow
def test_a_preload_a_taper_and_an_anechoic_end(solves):
    tables = building(loss_factor=0.01)
    tables["loads"] += [{"node": FAR, "dof": "uy", "amplitude": -1e6, "load_case": "dead"}]
    tables["loads"][0]["load_case"] = "push"
    tables["members"][3] |= {"section": ["s3", "s4"]}
    tables["nodes"]["away"] = [-5.0, 3.5, 0.0]
    pipe = {"nodes": ["n1_0_0", "away"], "section": "s0", "material": "steel"}
    tables["members"] += [pipe]
    tables["supports"]["away"] = "anechoic"
    check(tables, solves, most=0.8, preload="dead", load_cases=["push"])


def test_a_band_of_too_many_modes_is_solved_with_little_waste(solves):
    check(building(loss_factor=0.001), solves, np.linspace(10, 2000, 200), most=1.3)


def test_the_tolerance_survives_archives_sweeps_and_pieces(solves, tmp_path):
    analysis = {"type": "frequency_response", "frequencies": BAND, "sweep": {"eta": [0.01, 0.02]}}
    analyses = {"it": analysis | {"tolerance": 1e-4}}
    case = spectral.Case(**building(loss_factor="=eta"), parameters={"eta": 0.1}, analyses=analyses)
    spectral.run(case, output=tmp_path / "a.h5", threads=1)
    stored = spectral.open(tmp_path / "a.h5")
    assert sum(solves) < 0.3 * 2 * len(BAND)
    assert stored["it"]["error_estimate"].shape == stored["it"]["rounding_error"].shape
    assert len(split(stored.case, stored.case.analyses["it"])) == 1


def test_a_tolerance_that_rounding_misses_is_warned_of():
    with pytest.warns(spectral.SpectralWarning, match="misses 1e-12"):
        run(building(), frequencies=BAND[:20], tolerance=1e-12)


def test_a_history_keeps_its_estimate(solves, monkeypatch):
    tables = building(loss_factor=0.02)
    tables["loads"][0]["signal"] = {"shape": "hann", "duration": 0.5}
    exact = run(tables, "time_response", duration=20, step=0.02)
    every = sum(solves)
    monkeypatch.setattr(projected_response, "LEAST_PROJECTED_WORK", 0)
    found = run(tables, "time_response", duration=20, step=0.02)
    assert sum(solves) - every < 0.6 * every
    change = abs(found["response"] - exact["response"]).max() / abs(exact["response"]).max()
    assert change <= 0.1 * found["error_estimate"][0] <= 1e-4


def test_a_random_response_keeps_its_estimate(solves, monkeypatch):
    tables = building(loss_factor=1e-4)
    tables["loads"][0]["load_case"] = "wind"
    keys = {"psd": {"wind": [[0.5, 1], [12, 1]]}}
    exact = run(tables, "random_response", **keys)
    every = sum(solves)
    monkeypatch.setattr(projected_response, "LEAST_PROJECTED_WORK", 0)
    found = run(tables, "random_response", **keys)
    assert sum(solves) - every < 0.7 * every
    allowed = found["error_estimate"][0] + exact["error_estimate"][0]
    assert abs(found["rms"][0] / exact["rms"][0] - 1) <= allowed <= 1e-4
