"""A random response as a user meets it: units, faults, sweeps, summaries, figures and files."""

import csv

import numpy as np
import pytest
import pyuff

import spectral as sp
from spectral.cli.app import invoke
from spectral.io.bundled import bundled_cases

G2 = 9.80665**2
GROUND, FORCE = {"ground": "uy"}, {"node": "a", "dof": "uy"}


def box(level="0.04 g^2/Hz", load=GROUND, parameters=None, **keys):
    """A mass on a spring. The probe "table" reads the ground itself."""
    motion = {"dof": "uy", "quantity": "acceleration"}
    keys = {"psd": {"shaker": [[20, level], ["2 kHz", level]]}} | keys
    return sp.Case(
        parameters=parameters or {},
        dofs=["uy"],
        nodes={"a": [0, 0], "b": [0, 0]},
        supports={"b": ["uy"]},
        masses=[{"node": "a", "mass": 2.0}],
        springs=[{"nodes": ["a", "b"], "dof": "uy", "stiffness": 8e5, "damping": 50.0}],
        loads=[load | {"load_case": "shaker"}],
        probes=[
            motion | {"name": "table", "node": "b", "absolute": True},
            {"name": "gap", "node": "a", "dof": "uy"},
        ],
        analyses={"test": sp.RandomResponse(**keys)},
    )


@pytest.mark.parametrize(
    ("level", "load", "expected"),
    [
        ("0.04 g^2/Hz", GROUND, 0.04 * G2),
        ("0.04 G²/Hz", GROUND, 0.04 * G2),
        ("0.04 g2/Hz", GROUND | {"amplitude": -1}, 0.04 * G2),
        ("4 mg^2/Hz", GROUND, 4e-6 * G2),
        ("3 (m/s^2)^2/Hz", GROUND, 3),
        ("3 (m/s^2)^2/(rad/s)", GROUND, 6 * np.pi),
        ("3 m^2/s^3", GROUND, 3),
        ("0.04 /Hz", GROUND | {"amplitude": "1 g"}, 0.04),
        (0.04, GROUND | {"amplitude": "1 g"}, 0.04),
        ("2 kN^2/Hz", FORCE, 2e6),
        ("2 (N/m)^2/Hz", {"support": "b", "dof": "uy", "motion": "velocity"}, None),
        ("5 mm^2/Hz", {"support": "b", "dof": "uy", "motion": "displacement"}, 5e-6),
        ("=2 * level", GROUND, 0.02 * G2),
        ("=peak**2 / width", GROUND, 36 * G2 / 1980),
    ],
)
def test_units(level, load, expected):
    parameters = {"level": "0.01 g^2/Hz", "peak": "6 gn", "width": "1980 Hz"}
    if expected is None:
        with pytest.raises(sp.InputError, match=r"loads are in m/s: give \(m/s\)\^2/Hz"):
            box(level, load)
    else:
        rows = box(level, load, parameters).analyses["test"].psd["shaker"]
        assert np.array(rows) == pytest.approx(np.array([[20, expected], [2000, expected]]))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"load": FORCE}, r"psd.shaker: is in \(m/s\^2\)\^2/Hz, but its loads are in N"),
        ({"load": GROUND | {"amplitude": "1 g"}}, "its load has a size too, 9.80665"),
        ({"level": "0.2 g"}, "not the square of a load per Hz"),
        ({"level": "0.2 g/Hz"}, "not the square of a load per Hz"),
        ({"level": "0.2 g^2"}, "not the square of a load per Hz"),
        ({"level": -3}, "greater than 0"),
        ({"psd": {"shaker": [[20, "1 g^2/Hz"], [80, 4]]}}, "Give each its unit"),
        ({"psd": {"shaker": [[0, 1], [80, 1]]}}, "cannot hold 0 Hz"),
        ({"psd": {"shaker": [[80, 1], [20, 1]]}}, "rising frequencies"),
        ({"psd": {"shaker": [[20, 80, 90], [1, 1, 1]]}}, "two or more"),
        ({"psd": {"shaker": 0.04}}, "two or more"),
        ({"psd": [[20, 1], [80, 1]]}, "a table for each load case"),
        ({"psd": {"shakr": [[20, 1], [80, 1]]}}, 'unknown load case "shakr".*"shaker"'),
    ],
)
def test_faults(keys, message):
    with pytest.raises(sp.InputError, match=message):
        box(**keys)


def test_power_probes_and_moving_forces_are_refused():
    tables = sp.load(bundled_cases()["bracket_on_shaker"]).as_given()
    power = {"name": "flow", "member": "arm", "at": 0.01, "quantity": "power"}
    with pytest.raises(
        sp.InputError, match=r'"power" needs a frequency_response, unlike.*"random"'
    ):
        sp.Case(**tables | {"probes": [power]})
    walker = {"path": ["arm"], "speed": 1, "dof": "uy", "load_case": "shaker"}
    del tables["analyses"]["transmissibility"]
    with pytest.raises(sp.InputError, match=r'needs an analysis in time, unlike.*"random"'):
        sp.Case(**tables | {"loads": [walker]})


def test_summary_figure_and_archive(tmp_path):
    sp.run(box(), output=tmp_path / "box.h5")
    result = sp.open(tmp_path / "box.h5")["test"]
    text = repr(result)
    assert f"({np.sqrt(0.04 * 1980):.6g} g)" in text and "relative to the ground: gap" in text
    assert result.at("table") == pytest.approx(0.04 * G2)
    top, bottom = result.plot().axes
    assert top.get_ylabel() == "absolute acceleration (g²/Hz)"
    assert top.lines[0].get_ydata() == pytest.approx(0.04)
    assert bottom.get_ylabel() == "relative displacement (m²/Hz)"
    assert sp.run(tmp_path / "box.h5")["test"].rms == pytest.approx(result.rms)


def test_sweep_of_a_level_and_its_table(tmp_path):
    sweep = {"level": ["0.01 g^2/Hz", "0.04 g^2/Hz"]}
    results = sp.run(box("=level", parameters={"level": "0.02 g^2/Hz"}, sweep=sweep))
    result = results["test"]
    assert result.rms[:, 0] == pytest.approx(np.sqrt(np.array([0.01, 0.04]) * G2 * 1980))
    assert "level (g^2/Hz)" in repr(result)
    assert result.plot().axes and result.plot("curves").axes
    results.save(tmp_path / "box.h5")
    assert invoke(["export", str(tmp_path / "box.h5"), "-o", str(tmp_path)]) == 0
    (path,) = tmp_path.glob("*.rms.csv")
    rows = list(csv.reader(path.read_text("utf-8-sig").splitlines()))
    assert [float(row[2]) for row in rows[1:]] == result.rms.ravel().tolist()


def test_universal_file_holds_densities(tmp_path):
    result = sp.run(box(), output=tmp_path / "box.h5")["test"]
    assert invoke(["export", str(tmp_path / "box.h5"), "--format", "uff", "-o", str(tmp_path)]) == 0
    (path,) = tmp_path.glob("*.uff")
    table, gap = (each for each in pyuff.UFF(str(path)).read_sets() if each["type"] == 58)
    assert (table["func_type"], table["rsp_node"], table["rsp_dir"]) == (9, 2, 2)
    assert table["ordinate_axis_units_lab"] == "(m/s^2)^2/Hz"
    assert table["data"] == pytest.approx(0.04 * G2)
    assert np.trapezoid(gap["data"], gap["x"]) == pytest.approx(result.rms[1] ** 2, rel=1e-2)


def test_frequencies_that_miss_the_loads_are_warned_of():
    with pytest.warns(sp.SpectralWarning, match="random_outside"):
        result = sp.run(box(frequencies=[1, 2]))["test"]
    assert not result.psd.any()
    assert result.rms[0] == pytest.approx(np.sqrt(0.04 * G2 * 1980))
