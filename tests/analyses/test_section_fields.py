"""Fields of section force, strain and stress."""

import numpy as np
import pytest

import spectral as sp

pytestmark = pytest.mark.filterwarnings("error::spectral.SpectralWarning")

STEEL = {"E": 2e11, "nu": 0.3, "density": 8000}


def frame(field, load, tip=(2, 0), section="s", **material):
    return sp.Case(
        materials={"m": STEEL | material},
        sections={
            n: {"shape": "rectangle", "width": w, "height": 0.04}
            for n, w in [("s", 0.03), ("t", 0.01)]
        },
        nodes={"a": [0, 0], "b": [1, 0], "c": tip},
        members=[
            {"nodes": list(ends), "section": section, "material": "m"} for ends in ("ab", "bc")
        ],
        supports={"a": "clamped"},
        loads=[{"node": "c", "amplitude": 50.0} | load],
        analyses={"run": {"type": "field", "points": 11} | field},
    )


def test_the_moment_in_an_elbow_is_the_load_times_its_lever(tmp_path):
    field = {"frequencies": [0.0], "quantity": "force", "dof": "rz"}
    result = sp.run(frame(field, {"dof": "ux"}, tip=(1, 0.5)))["run"]
    assert result["force"][0] == pytest.approx(
        np.array([[-25.0] * 11, np.linspace(-25, 0, 11)]), abs=1e-8
    )
    assert result["peak"] == pytest.approx([25.0])
    assert "force rz" in result.plot().axes[-1].get_ylabel()


def test_the_stress_in_a_taper_follows_its_width():
    field = {"frequencies": [0.0], "quantity": "stress", "fibre": [0.02, 0]}
    result = sp.run(frame(field, {"dof": "uy"}, section=["s", "t"]))["run"]
    share = np.linspace(0, 1, 11)
    moment, width = 50 * np.array([2 - share, 1 - share]), 0.03 - 0.02 * share
    assert result["stress"][0] == pytest.approx(-6 * moment / (width * 0.04**2), abs=10)


def test_a_damped_rod_has_the_strain_of_its_standing_wave():
    field = {"frequencies": [900.0], "quantity": "strain"}
    result = sp.run(frame(field, {"dof": "ux"}, loss_factor=0.1))["run"]
    modulus = 2e11 * (1 + 0.1j)
    k, x = 1800 * np.pi * np.sqrt(8000 / modulus), result["position"][..., 0]
    assert result["strain"][0] == pytest.approx(
        50 / (modulus * 12e-4) * np.cos(k * x) / np.cos(2 * k)
    )


def test_a_pulse_of_force_runs_along_a_rod():
    field = {"duration": 3.9e-4, "step": 1e-5, "quantity": "force", "dof": "ux"}
    result = sp.run(frame(field, {"dof": "ux", "signal": {"shape": "hann", "duration": 1e-4}}))[
        "run"
    ]
    since = result["time"][:, None, None] - (2 - result["position"][..., 0]) / 5000
    expected = 50 * np.sin(np.pi * since.clip(0, 1e-4) / 1e-4) ** 2
    assert abs(result["force"] - expected).max() < 1e-3 * 50
    assert result.plot("distance-time").axes


def plate(field, load):
    return sp.Case(
        materials={"m": STEEL},
        plate={
            "length": 1.5,
            "edges": ["simply-supported"] * 2,
            "panels": [{"width": 1.0, "thickness": 0.01, "material": "m"}],
        },
        loads=[load],
        analyses={
            "run": {"type": "field", "frequencies": [0.0], "x": [0.3, 0.75], "y": [0.2, 0.5]}
            | field
        },
    )


@pytest.mark.parametrize("component", ["xx", "xy"])
def test_a_plates_strain_is_that_of_naviers_series(component):
    field = {"quantity": "strain", "component": component}
    load = {"patch": [[0, 0], [1.5, 1]], "pressure": 1e3}
    probes = [{"name": "p", "point": [0.3, 0.2]} | field]
    case = plate(field, load).model_copy(update={"probes": probes})
    case.analyses["probe"] = sp.Static()
    results = sp.run(case)
    a, b = np.arange(1, 400, 2)[:, None] * np.pi / 1.5, np.arange(1, 400, 2) * np.pi
    w = 16e3 / 1.5 / (a * b * (a * a + b * b) ** 2) / (2e11 * 1e-6 / 12 / 0.91)
    along, twist = (
        a * a * np.sin(0.3 * a) * np.sin(0.2 * b),
        a * b * np.cos(0.3 * a) * np.cos(0.2 * b),
    )
    found, expected = results["run"]["strain"][0, 0, 0], {"xx": 0.005 * along, "xy": -0.01 * twist}
    assert found == pytest.approx((w * expected[component]).sum(), rel=3e-3)
    assert results["probe"]["response"][0] == pytest.approx(
        (w * expected[component]).sum(), rel=1e-4
    )
    assert results["run"].plot().axes


@pytest.mark.parametrize(
    ("field", "words"),
    [
        ({"quantity": "force"}, "dof: is missing: a field of force"),
        ({"quantity": "force", "dof": "ry"}, "no member has a local ry"),
        ({"quantity": "force", "dof": "mz"}, "unknown keyword"),
        ({"quantity": "moment"}, 'the "force" along a rotation'),
        ({"dof": "uy"}, "needs a quantity"),
    ],
)
def test_a_frames_field_says_what_it_lacks(field, words):
    with pytest.raises(sp.InputError, match=words):
        frame({"frequencies": [1.0]} | field, {"dof": "ux"})


def test_a_grid_point_under_a_point_load_is_refused():
    with pytest.raises(sp.InputError, match="moment is unbounded under the point load"):
        plate({"quantity": "moment", "component": "xx"}, {"point": [0.75, 0.5]})
