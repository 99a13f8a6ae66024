"""Measured modes beside computed ones. The measurements are made from closed forms."""

import re
from functools import cache
from pathlib import Path

import numpy as np
import pytest
import pyuff
from sprung_cantilever import sprung_modes

import spectral as sp
from spectral.cli.app import invoke

pytestmark = pytest.mark.filterwarnings("error")
X = np.array([0.11, 0.27, 0.43, 0.58, 0.71, 0.9])
PROBES = [f"p{n}" for n in range(len(X))]
EI, MASS = 500.0, 3.0


def hertz(n):
    return np.asarray(n) ** 2 * np.pi / 2 * np.sqrt(EI / MASS)


def sines(n):
    return np.sin(np.pi * np.outer(n, X))


def beam(analysis=None, dofs=("uy", "rz"), **section):
    """Simply supported, and 1 m long."""
    held = ["ux", "uy", "uz", "rx"]
    return sp.Case(
        dofs=dofs,
        parameters={"rigidity": EI},
        nodes={"a": (0, 0, 0), "b": (1, 0, 0)},
        sections={"bar": {"EIz": "=rigidity", "mass": MASS, **section}},
        members=[{"name": "m", "nodes": ["a", "b"], "section": "bar", "theory": "euler"}],
        supports={"a": held, "b": held},
        probes=[{"name": f"p{n}", "member": "m", "at": x, "dof": "uy"} for n, x in enumerate(X)],
        analyses={"modes": analysis or sp.Modes(count=5)},
    )


@cache
def modes():
    return sp.run(beam())["modes"]


def table(frequency, shapes):
    return {"frequency": frequency} | dict(zip(PROBES, np.transpose(shapes), strict=False))


def universal(path, places, frequency, shapes, *first, systems=0):
    """Write `shapes` (mode, node, 3) through pyuff, after the datasets `first`."""
    labels = 10 * np.arange(1, len(places) + 1)
    x, y, z = np.transpose(places)
    codes = {"def_cs": 0 * labels, "disp_cs": 0 * labels + systems, "color": 0 * labels}
    sets = [*first, {"type": 15, "node_nums": labels, "x": x, "y": y, "z": z, **codes}]
    for number, (value, shape) in enumerate(zip(frequency, shapes, strict=True), 1):
        kind = {"analysis_type": 2, "freq": value, "data_type": 2}
        if np.iscomplexobj(shape):
            kind = {"analysis_type": 3, "eig": value, "data_type": 5}
        columns = dict(zip(("r1", "r2", "r3"), shape.T, strict=True))
        mode = {"type": 55, "data_ch": 2, "spec_data_type": 8, "load_case": 1, "mode_n": number}
        sets.append(mode | kind | columns | {"node_nums": labels, "n_data_per_node": 3})
    pyuff.UFF(str(path)).write_sets(sets, mode="overwrite")
    return path


ON_AXIS = np.outer(X, [1, 0, 0])


def along(direction, n):
    return sines(n)[..., None] * np.array(direction)


def test_modes_that_are_missing_out_of_order_complex_and_incomplete():
    n = np.array([4, 1, 3])
    shapes = sines(n) * np.array([[-2], [1j], [0.3 - 4j]])
    shapes[0, 2] = np.nan
    found = sp.compare(modes(), table(hertz(n) / [1.02, 0.95, 1], shapes))
    assert found.paired_mode.tolist() == [4, 1, 3]
    np.testing.assert_allclose(found.frequency_error, [0.02, -0.05, 0], atol=1e-9)
    np.testing.assert_allclose(found.mac, 1, atol=1e-12)
    a, b = sines([1, 2])
    assert found.mac_matrix[1, 1] == pytest.approx((a @ b) ** 2 / (a @ a) / (b @ b))
    assert "computed modes with no pair: 2, 5" in repr(found)


def test_shape_decides_before_frequency_and_a_stranger_stays_alone():
    shapes = [*sines([5, 4]), np.resize([1, -1], 6)]
    with pytest.warns(sp.SpectralWarning, match=r"measured mode 3 \(50 Hz\) has no pair"):
        found = sp.compare(modes(), table([hertz(4), hertz(5), 50], shapes))
    assert found.paired_mode.tolist() == [5, 4, 0]
    assert np.isnan([found.mac[2], found.frequency_error[2]]).all()


@pytest.mark.parametrize("shapes", [[[]] * 3, [[1], [1], [1]]])
def test_pairing_by_frequency_is_warned_of(shapes):
    with pytest.warns(sp.SpectralWarning, match="Frequency decided"):
        found = sp.compare(modes(), table(hertz([4, 1, 3]) * 1.03, shapes))
    assert found.paired_mode.tolist() == [4, 1, 3]


def test_a_spurious_frequency_displaces_no_good_pair():
    with pytest.warns(sp.SpectralWarning):
        found = sp.compare(modes(), {"frequency": hertz([2, 2.6, 3])})
    assert found.paired_mode.tolist() == [2, 0, 3]


def test_any_mixture_of_repeated_modes_is_found(tmp_path):
    round_bar = sp.run(beam(dofs=["uy", "uz", "ry", "rz"], EIy=EI))["modes"]
    shapes = [*along([0, 1, 1], [1]), *along([0, 1, -1], [1])]
    found = sp.compare(round_bar, universal(tmp_path / "a.uff", ON_AXIS, hertz([1, 1]), shapes))
    assert sorted(found.paired_mode) == [1, 2]
    np.testing.assert_allclose(found.mac, 1, atol=1e-8)
    np.testing.assert_allclose(found.mac_matrix[:, :2], 0.5, atol=1e-5)


def test_sensors_beside_the_axis_see_twist_in_a_file_in_millimetres(tmp_path):
    case = beam(sp.Modes(count=3), ["uy", "rx", "rz"], GJ=100, polar_inertia=0.01)
    places = np.array([[x, 0, z] for z in (0.05, -0.05) for x in X])
    bend = np.tile(along([0, 1, 0], [1])[0], (2, 1))
    units = {"type": 164, "units_code": 5, "length": 1e3, "force": 1e3, "temp": 1, "temp_offset": 0}
    shapes = [bend * places[:, 2:], bend]
    path = universal(tmp_path / "a.uff", 1e3 * places, [50, hertz(1)], shapes, units)
    found = sp.compare(sp.run(case)["modes"], path)
    assert found.paired_mode.tolist() == [2, 1] and found.attrs["channels"] == 12
    np.testing.assert_allclose(found.mac, 1, atol=1e-8)
    np.testing.assert_allclose(found.frequency_error, 0, atol=1e-5)
    with pytest.raises(sp.InputError, match=r"12 of 12 nodes .* dataset 164"):
        sp.compare(modes(), universal(path, 1e3 * places, [50, hertz(1)], shapes))


BY_POINTS = "    -1\n    18\n 7 {} 0 8 1\nS\n 5 5 5 5 5 7\n 5 6 9\n    -1\n"
BY_MATRIX = "    -1\n  2420\n 1\nPart\n 7 {} 8\nS\n 0 0 1\n 1 0 0\n 0 1 0\n 5 5 5\n    -1\n"


@pytest.mark.parametrize("system", [BY_POINTS, BY_MATRIX])
def test_complex_modes_in_the_sensors_own_axes(system, tmp_path):
    """The local z is the global y."""
    roots = 2 * np.pi * hertz([2, 1]) * (-0.6 + 0.8j)
    shapes = along([0, 0, 1 + 2j], [2, 1])
    path = universal(tmp_path / "a.uff", ON_AXIS, roots, shapes, systems=7)
    text = path.read_text()
    path.write_text(system.format(0) + text)
    found = sp.compare(sp.run(beam(sp.DampedModes(count=3)))["modes"], path)
    assert found.paired_mode.tolist() == [2, 1]
    np.testing.assert_allclose(found.frequency_error, 0, atol=1e-5)
    np.testing.assert_allclose(found.measured_damping_ratio, 0.6, rtol=1e-5)
    path.write_text(system.format(1) + text)
    with pytest.raises(sp.InputError, match="cylindrical"):
        sp.compare(modes(), path)
    path.write_text(text)
    with pytest.warns(sp.SpectralWarning, match="check the axes"):
        assert not sp.compare(modes(), path).paired_mode.any()


def test_a_plate_with_sensors_above_it(tmp_path):
    case = sp.Case(
        materials={"steel": {"E": 2e11, "nu": 0.3, "density": 8000}},
        plate={
            "length": 1.3,
            "edges": ["simply-supported"] * 2,
            "panels": [{"width": 0.8, "thickness": 0.01, "material": "steel"}],
        },
        analyses={"modes": sp.Modes(count=4)},
    )
    places = np.random.default_rng(1).uniform([0, 0, 0.1], [1.3, 0.8, 0.1], (9, 3))
    k = np.array([[1, 2], [2, 1]]) * np.pi / [1.3, 0.8]
    sin, cos = (wave(k[:, None] * places[:, :2]) for wave in (np.sin, np.cos))
    shapes = np.dstack([-0.1 * k[:, None] * cos * sin[..., ::-1], sin.prod(axis=2)])
    frequency = (k**2).sum(axis=1) * np.sqrt(2e5 / (12 * 0.91) / 80) / (2 * np.pi)
    path = universal(tmp_path / "a.uff", places, frequency, shapes)
    found = sp.compare(sp.run(case)["modes"], path)
    assert found.paired_mode.tolist() == [3, 2]
    np.testing.assert_allclose(found.mac, 1, atol=1e-8)


@pytest.mark.parametrize(
    "text",
    [
        "mode,frequency (Hz),damping (%),p0,p3,p5\n2,81.5,2,0.637,-0.482,-0.588\n",
        "Hammer test\n\nMode;f [kHz];zeta;p0;p3;P5\n2;0,0815;0,02;0,637;-0,482;-0,588\n",
        "mode frequency (Hz) damping p0 p3 p5\n2 81.5 2% 0.637j 0-0.482i -0.588j\n",
        "mode,frequency,damping,p0,p3,p5\n-,kHz,%,-,-,-\n2,0.0815,2,0.637,-0.482,-0.588\n",
        "mode,2\ndamping,0.02\nfrequency,81.5\np0,0.637\np1,\np3,-0.482\np5,-0.588\n",
        "mode,freq,damping,p0 re,p0 im,p3 magnitude,p3 phase (deg),p5\n"
        "2,81.5,0.02,0,0.637,0.482,-90,-0.588j\n",
        "mode,freq,damping,p0 real part,p0 imaginary,p3,p5\n2,81.5,0.02,0,0.637,-0.482j,-0.588j\n",
    ],
)
def test_the_forms_of_a_table(text, tmp_path):
    (tmp_path / "a.csv").write_text(text)
    found = sp.compare(modes(), tmp_path / "a.csv")
    assert (found.measured_mode, found.paired_mode) == ([2], [2])
    assert found.mac == pytest.approx([1], abs=1e-6)
    assert [*found.measured_frequency, *found.measured_damping_ratio] == pytest.approx([81.5, 0.02])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("p0,p1\n1,2\n", 'no column is headed "frequency'),
        ("frequency,tip\n1,2\n", 'column "tip" names no probe of motion'),
        ("frequency,p0\n20,1\n80,one\n", 'line 3: column "p0" holds "one"'),
        ("frequency,p0\n20,1\n,1\n", "line 3: .* has a gap"),
        ("frequency,p0\n20,5,1\n", "more values than headings"),
        ("frequency,p0 magnitude\n20,1\n", "magnitude and phase"),
        ("frequency,p0 mag,p0 phase\n20,1,3\n", "needs its unit"),
        ("frequency,p0\n", "holds no mode"),
        ("    -1\n    55\nNONE\n    -1\n", "line 2: this dataset 55 is damaged"),
    ],
)
def test_a_bad_file_is_refused_by_place_and_cause(text, message, tmp_path):
    (tmp_path / "a.csv").write_text(text)
    with pytest.raises(sp.InputError, match=message):
        sp.compare(modes(), tmp_path / "a.csv")


def test_a_sweep_is_compared_at_one_point():
    swept = sp.run(beam(sp.Modes(count=2, sweep={"rigidity": [EI, 1.21 * EI]})))["modes"]
    test = table(hertz([1, 2]), sines([1, 2]))
    np.testing.assert_allclose(sp.compare(swept, test, rigidity=1).frequency_error, 0.1)
    with pytest.raises(sp.InputError, match="swept over rigidity"):
        sp.compare(swept, test)


def test_the_command(tmp_path, capsys):
    sp.run(beam(), output=tmp_path / "beam.h5")
    test = universal(tmp_path / "a.uff", ON_AXIS, hertz([3]) / 1.04, along([0, 1, 0], [3]))
    assert invoke(["compare", str(tmp_path / "beam.h5"), str(test), "--csv"]) == 0
    assert re.search(r"1 +175\.\d+ +3 +182\.\d+ +\+4\.00 +1\.000", capsys.readouterr().out)
    assert (tmp_path / "beam.modes.mac.png").exists()
    assert "frequency_error" in (tmp_path / "beam_modes_compared.csv").read_text("utf-8")
    assert invoke(["compare", str(tmp_path / "beam.h5"), str(tmp_path / "none.uff")]) == 2


def test_the_manuals_fit_finds_the_beam_that_its_data_came_from(tmp_path, monkeypatch):
    page = (Path(__file__).parents[2] / "docs/reference/correlation.md").read_text("utf-8")
    monkeypatch.chdir(tmp_path)
    exec(re.search(r"```python\n(.*?)```", page, re.S)[1], names := {})
    frequency, shapes = sprung_modes(195e9 * 0.04e-6 / 12, 3.14, 8e3, 4, np.arange(1, 5) / 4)
    hertz, *values = names["measured"].values()
    np.testing.assert_allclose(hertz, frequency[[1, 0, 3]], rtol=5e-5)
    np.testing.assert_allclose(values, shapes[[1, 0, 3]].T, atol=0.005)
    np.testing.assert_allclose(names["start"] * np.exp(names["fit"].x), [195e9, 8e3], rtol=2e-3)
