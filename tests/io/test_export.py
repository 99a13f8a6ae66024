"""Exports, read back with the csv module, with pyuff and as measured curves."""

import csv

import numpy as np
import pytest
import pyuff
from record_files import FORCE, oscillator

import spectral
from spectral.cli.app import invoke
from spectral.errors import InputError
from spectral.io.curves import comparable
from spectral.io.export import export
from spectral.io.export.tables import write_tables
from spectral.io.measured import read_measured
from spectral.io.names import safe_name, safe_names
from spectral.model.case import Case
from spectral.model.values import DOFS
from spectral.output import Output

RANDOM = np.random.default_rng(3)
NAMES = ["=tip (left), é", "base"]
PROBES = [{"name": NAMES[0], **FORCE}, {"name": NAMES[1], "quantity": "acceleration", **FORCE}]
CASE = oscillator([{**FORCE, "amplitude": "=p"}], probes=PROBES, parameters={"p": 4.0})
BEAM = Case(
    nodes={"a": [0, 0], "b": [2, 0]},
    sections={"s": {"EA": 1.0, "EIz": 1.0, "mass": 1.0}},
    members=[{"nodes": ["a", "b"], "section": "s", "theory": "euler"}],
)


def noise(*shape, real=False):
    return RANDOM.normal(size=shape) + (0 if real else 1j * RANDOM.normal(size=shape))


def response(domain, abscissa, sweep=()):
    output = Output(f"{domain}_response", attrs={"sweep": "p"} if sweep else {})
    output.add_axis(domain, abscissa, "s" if domain == "time" else "Hz")
    output.add_axis("probe", NAMES)
    output.add("unit", ["m", "m/s^2"], ("probe",))
    values = noise(len(sweep) or 1, 2, len(abscissa), real=domain == "time")
    if sweep:
        output.add_axis("p", sweep, "N")
        values[1] = np.nan
    dims = ("p", "probe", domain)
    output.add("response", *((values, dims) if sweep else (values[0], dims[1:])), "SI")
    return output


def modes(damped):
    output = Output("damped_modes" if damped else "modes")
    if damped:
        output.add("eigenvalue", [-1 + 5j, -2 + 9j], ("mode",), "rad/s")
        output.add("modal_a", [10j, 1 + 18j], ("mode",), "1/s")
    else:
        output.add("frequency", [1.5, 4.5], ("mode",), "Hz")
    output.add_axis("node", ["a", "b"])
    output.add_axis("dof", DOFS)
    output.add("node_shape", noise(2, 2, 6, real=not damped), ("mode", "node", "dof"), "SI")
    output.add("position", [[[0.0, 0], [1, 0], [2, 0]]], ("member", "point", "axis"), "m")
    shape = noise(2, 1, 3, 6, real=not damped)
    output.add("shape", shape, ("mode", "member", "point", "dof"), "SI")
    return output


def rows(path):
    return list(csv.reader(path.read_text(encoding="utf-8-sig").splitlines()))


def datasets(path, number):
    return [found for found in pyuff.UFF(str(path)).read_sets() if found["type"] == number]


def test_csv_has_units_every_digit_and_no_formula(tmp_path):
    output = response("frequency", [1.0, 2.5])
    (path,) = export("../frf", output, CASE, tmp_path, "csv")
    head, *body = rows(path)
    assert path == tmp_path / "frf.csv"
    assert head[:2] == ["frequency (Hz)", "'=tip (left), é real (m)"]
    assert head[4] == "base imag (m/s^2)"
    assert [float(row[4]) for row in body] == output["response"][1].imag.tolist()


@pytest.mark.parametrize("format", ["csv", "uff"])
@pytest.mark.parametrize("domain", ["frequency", "time"])
@pytest.mark.parametrize("sweep", [(), (2.0, 3.0, 5.0)])
@pytest.mark.parametrize("abscissa", [[0, 0.125, 0.25], [0, 0.125, 0.5, 0.75, 2], [0.0, 1.0]])
def test_responses_read_back(tmp_path, format, domain, sweep, abscissa):
    output = response(domain, abscissa, sweep)
    (path,) = export("r", output, CASE, tmp_path, format)
    curves, warnings = read_measured(path)
    assert not warnings
    assert len(curves) == (4 if sweep else 2)
    drawn = comparable(curves[-1], domain, "m/s^2", CASE.with_parameters(p=5.0 if sweep else 4.0))
    np.testing.assert_allclose(drawn.abscissa, abscissa)
    np.testing.assert_allclose(
        drawn.values, output["response"].reshape(-1, len(abscissa))[-1], 1e-10
    )


def test_uff_is_an_frf_only_under_a_single_load(tmp_path):
    output = response("frequency", [1.0])
    found = datasets(export("r", output, CASE, tmp_path, "uff")[0], 58)[1]
    assert (found["func_type"], found["ordinate_spec_data_type"]) == (4, 12)
    assert (found["rsp_node"], found["rsp_dir"], found["orddenom_axis_units_lab"]) == (1, 1, "N")
    np.testing.assert_allclose(found["data"], output["response"][1] / 4, 1e-10)
    case = oscillator([FORCE, FORCE], probes=PROBES)
    found = datasets(export("r", output, case, tmp_path, "uff")[0], 58)[1]
    assert found["func_type"] == 0
    np.testing.assert_allclose(found["data"], output["response"][1], 1e-10)


@pytest.mark.parametrize("damped", [False, True])
def test_frame_modes_in_uff(tmp_path, damped):
    output = modes(damped)
    (path,) = export("m", output, BEAM, tmp_path, "uff")
    assert datasets(path, 2411)[0]["x"].tolist() == [0, 2, 1]
    assert datasets(path, 82)[0]["nodes"].tolist() == [1, 3, 2]
    assert datasets(path, 164)[0]["length"] == 1
    second = datasets(path, 55)[1]
    assert second["eig"] == -2 + 9j if damped else second["freq"] == 4.5
    expected = [*output["node_shape"][1, :, 1], output["shape"][1, 0, 1, 1]]
    np.testing.assert_allclose(second["r2"], expected, 1e-5)


def test_plate_modes_in_uff(tmp_path):
    panel = {"width": 1.0, "thickness": 0.01, "material": "al"}
    case = Case(
        materials={"al": {"E": 7e10, "nu": 0.3, "density": 2700.0}},
        plate={"edges": ["free", "free"], "panels": [panel], "length": 2.0},
    )
    output = Output("modes")
    output.add("frequency", [3.0], ("mode",), "Hz")
    output.add_axis("x", [0.0, 1.0, 2.0], "m")
    output.add_axis("y", [0.0, 1.0], "m")
    output.add("shape", [output["x"][:, None] + 10 * output["y"]], ("mode", "x", "y"))
    (path,) = export("m", output, case, tmp_path, "uff")
    nodes = datasets(path, 2411)[0]
    np.testing.assert_allclose(datasets(path, 55)[0]["r3"], nodes["x"] + 10 * nodes["y"])


def test_modes_in_csv(tmp_path):
    output = modes(damped=False)
    paths = export("m", output, BEAM, tmp_path, "csv")
    assert rows(paths[0]) == [["mode", "frequency (Hz)"], ["1", "1.5"], ["2", "4.5"]]
    last = rows(tmp_path / "m.node_shape.csv")[-1]
    assert last == ["2", "b", *map(repr, output["node_shape"][1, 1].tolist())]


def test_what_uff_cannot_hold_is_refused(tmp_path):
    with pytest.raises(InputError, match="CSV"):
        export("d", Output("dispersion"), BEAM, tmp_path, "uff")


def test_names_are_never_paths_and_never_collide():
    assert [safe_name(text) for text in ("../a b", "..", "NUL")] == ["a_b", "unnamed", "NUL_"]
    assert list(safe_names(["a b", "A/b", "a_b-2"]).values()) == ["a_b", "A_b-2", "a_b-2-2"]


def test_errors_are_pure_numbers_and_true_peaks_come_last(tmp_path):
    output = response("time", [0.0, 1.0])
    output.add("rounding_error", np.zeros((2, 2)), ("probe", "time"), "1")
    for name in ("error_estimate", "true_peak_error", "reference_error"):
        output.add(name, np.zeros(2), ("probe",), "1")
    _, rounding, errors = (
        next(csv.reader(path.read_text("utf-8-sig").splitlines()))
        for path in write_tables("run", output, tmp_path)
    )
    assert rounding[-1] == "base (1)"
    assert errors[2:] == ["reference_error (1)", "true_peak_error (1)"]


def test_each_row_has_its_frequency_where_those_differ_within_a_sweep(tmp_path):
    """A free mass m moves by −F/(mω²)."""
    frf = {"type": "frequency_response", "frequencies": [1, "=top"], "sweep": {"top": [2, 3]}}
    case = spectral.Case(
        parameters={"top": 2},
        dofs=["ux"],
        nodes={"m": (0, 0)},
        masses=[{"node": "m", "mass": 5}],
        loads=[{"node": "m", "dof": "ux"}],
        probes=[{"name": "m", "node": "m", "dof": "ux"}],
        analyses={"frf": frf},
    )
    spectral.run(case, output=tmp_path / "a.h5")
    assert invoke(["export", str(tmp_path / "a.h5")]) == 0
    *_, real, _, hertz = np.loadtxt(tmp_path / "a_frf.response.csv", delimiter=",", skiprows=1).T
    assert hertz.tolist() == [1, 2, 1, 3]
    assert real == pytest.approx(-1 / (5 * (2 * np.pi * hertz) ** 2))
