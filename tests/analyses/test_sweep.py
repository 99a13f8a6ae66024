"""Sweeps, against the closed forms of a rod and against outputs made for the purpose."""

import re
import tracemalloc

import numpy as np
import pytest
import xarray
from numpy.testing import assert_allclose, assert_array_equal
from swept_cases import frf, natural_frequencies, receptance, rod

import spectral
from spectral.analyses.run import run_analysis
from spectral.cli.app import invoke
from spectral.context import Context
from spectral.errors import InputError
from spectral.io.labels import first_solved, select, with_all_axes
from spectral.model import Record
from spectral.output import Output, slabs

MODES = {"type": "modes", "count": 2}


def swept(case):
    return with_all_axes(run_analysis(case, "it", Context(1)))


def solve_with(monkeypatch, solve):
    monkeypatch.setattr("spectral.analyses.sweep.run_once", lambda case, _, c: solve(case, c))


def test_a_grid_has_a_leading_axis_for_each_parameter():
    lengths, widths, hertz = np.array([1, 0.3048, 3]), np.array([0.02, 0.07]), [10, 900]
    sweep = {"length": [1, "1 ft", 3], "width": widths}
    changes = {"parameters__width": 0.05, "sections__bar__width": "=width"}
    output = swept(rod(frf(hertz), sweep, **changes))
    assert output.attrs["sweep"] == "length,width"
    assert output.variables["response"].dims == ("length", "width", "probe", "frequency")
    assert [output.variables[name].units for name in sweep] == ["m", "SI"]
    expected = receptance(lengths[:, None, None], hertz, widths[:, None])
    assert_allclose(output["response"][:, :, 0], expected, rtol=1e-9)


def test_a_failed_point_holds_nan_and_its_cause():
    output = swept(rod(MODES, {"length": [0, 2]}))
    assert np.isnan(output["frequency"][0]).all()
    assert_allclose(output["frequency"][1], natural_frequencies(2, 2), rtol=1e-9)
    assert ["zero length" in cause for cause in output["sweep_failure"]] == [True, False]
    assert "length = 0" in output.warnings[0]
    assert first_solved(output) == {"length": 1}


def test_all_points_failing_is_an_error():
    with pytest.raises(InputError, match=r"no results.*every point.*zero length"):
        swept(rod(MODES, {"length": [0, 0]}))


def test_shorter_results_are_padded_and_attributes_become_variables():
    output = swept(rod({"type": "modes", "below": 2000}, {"length": [0.5, 4, 1]}))
    expected = np.array([natural_frequencies(length, 3) for length in (0.5, 4, 1)])
    assert_allclose(output["frequency"], np.where(expected < 2000, expected, np.nan), rtol=1e-9)
    assert_array_equal(output["mode"], [1, 2, 3])
    assert_allclose(output["total_mass"], 3.9 * np.array([0.5, 4, 1]))
    assert output.variables["total_mass"].units == "kg"
    assert "total_mass" not in output.attrs
    point = select(output, {"length": 2})
    assert_allclose(point["frequency"], expected[2, :1], rtol=1e-9)
    assert point.attrs["total_mass"] == pytest.approx(3.9)


def test_an_axis_that_depends_on_the_parameter_is_stored_for_each_point(tmp_path):
    frequencies = {"start": "=top / 5", "stop": "=top", "count": "=top / 10"}
    case = rod(frf(frequencies), {"top": [50, 30]}, parameters__top=40)
    spectral.run(case, output=tmp_path / "a.h5")
    hertz = np.array([[10, 20, 30, 40, 50], [6, 18, 30, np.nan, np.nan]])
    with xarray.open_dataset(tmp_path / "a.h5", engine="h5netcdf", group="it") as stored:
        assert stored.response.dims == ("top", "probe", "frequency_index")
        assert_allclose(stored.frequency, hertz)
        assert_allclose(stored.response[:, 0], receptance(2, hertz), rtol=1e-9)
    point = select(swept(case), {"top": 1})
    assert point.variables["response"].dims == ("probe", "frequency")
    assert_allclose(point["frequency"], [6, 18, 30])
    assert invoke(["plot", str(tmp_path / "a.h5")]) == 0


def test_other_analyses_need_not_be_valid_at_a_point():
    other = frf({"start": 1, "stop": 2, "count": "=length / (1 * unit)"})
    case = rod(MODES, {"length": [0.5]}, parameters__unit="1 m", analyses__other=other)
    assert_allclose(swept(case)["frequency"][0], natural_frequencies(0.5, 2), rtol=1e-9)


@pytest.mark.parametrize("shapes", [False, True])
def test_an_export_has_no_padding_and_heeds_no_other_analysis(tmp_path, shapes):
    counted = frf({"start": 1, "stop": 2, "count": "=n"})
    analysis = {"type": "modes", "count": "=n"} if shapes else counted
    other = frf({"start": 1, "stop": 2, "count": "=n / 4"})
    case = rod(analysis, {"n": [2, 9]}, parameters__n=8, analyses__other=other)
    spectral.run(case, output=tmp_path / "a.h5")
    assert invoke(["export", str(tmp_path / "a.h5"), "--format", "uff"]) == 0
    texts = [path.read_text().lower() for path in tmp_path.glob("a_it*.uff")]
    assert [re.search(r"\bnan\b", text) for text in texts] == [None] * (1 + shapes)


@pytest.mark.filterwarnings("ignore::spectral.errors.SpectralWarning")
def test_a_field_whose_first_point_failed_can_be_plotted(tmp_path):
    case = rod({"type": "field", "frequencies": [10]}, {"length": [0, 2]})
    spectral.run(case, output=tmp_path / "a.h5")
    assert invoke(["plot", str(tmp_path / "a.h5")]) == 0


def test_a_parameter_may_be_named_like_a_result():
    case = rod(MODES, {"mode": [1, 3]}, parameters={"mode": 1}, nodes__tip=["=mode", 0])
    output = swept(case)
    assert output.variables["frequency"].dims == ("parameter.mode", "mode")
    assert_allclose(output["frequency"][1], natural_frequencies(3, 2), rtol=1e-9)


def test_the_step_of_a_record_is_not_swept_in_silence():
    signal = {"file": "a.txt", "step": "=dt"}
    case = rod(MODES, {"dt": [1, 2]}, parameters__dt=1, loads__0__signal=signal)
    output = swept(case.with_records({0: Record(np.arange(2.0), np.ones(2))}))
    assert ["signal.step" in cause for cause in output["sweep_failure"]] == [False, True]


def test_any_exception_is_a_failure_and_warnings_are_gathered(monkeypatch):
    def solve(case, context):
        length = int(case.parameters["length"])
        output = Output("made", warnings=["Always.", f"Off by {length}e-3."])
        output.add("count", [length // (length - 1)], ("item",))
        output.add("flag", [True], ("item",))
        output.add("word", ["x" * length], ("item",))
        return output

    solve_with(monkeypatch, solve)
    output = swept(rod(MODES, {"length": list(range(1, 21))}))
    assert "ZeroDivisionError" in output["sweep_failure"][0]
    assert_array_equal(output["count"][:3, 0], [np.nan, 2, 1])
    assert output["flag"][:2, 0].tolist() == [False, True]
    assert output["word"][[0, -1], 0].tolist() == ["", "x" * 20]
    assert len(output.warnings) == 6
    assert "and 16 more: Always." in output.warnings[1]
    assert output["sweep_warnings"][-1] == "Always.\nOff by 20e-3."


def test_large_results_stream_into_the_archive(monkeypatch, tmp_path):
    def solve(case, context):
        length = int(case.parameters["length"])
        values = context.allocate((30 + length, 20_000), float)
        for row in range(len(values)):
            values[row] = length + row
        output = Output("made")
        output.add("values", values, ("row", "column"))
        return output

    solve_with(monkeypatch, solve)
    monkeypatch.setattr("spectral.output.SLAB_BYTES", 2**19)
    case = rod(MODES, {"length": list(range(1, 8))})
    tracemalloc.start()
    result = spectral.run(case, output=tmp_path / "a.h5", threads=1)["it"]
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 31 * 20_000 * 8  # less than the smallest point
    assert_array_equal(result.read("values", length=5, column=-1), [*range(6, 42), np.nan])


@pytest.mark.parametrize("shape", [(), (0, 3), (23,), (3, 4, 5), (2, 30), (7, 2)])
def test_slabs_cover_an_array_in_order(monkeypatch, shape):
    monkeypatch.setattr("spectral.output.SLAB_BYTES", 80)
    values = np.arange(np.prod(shape, dtype=int), dtype=float).reshape(shape)
    parts = [values[slab].ravel().tolist() for slab in slabs(values)]
    assert all(len(part) <= 10 for part in parts)
    assert [value for part in parts for value in part] == values.ravel().tolist()
