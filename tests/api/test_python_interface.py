"""Build, run, read, save and reopen from Python."""

import pickle
import subprocess
import sys

import made_outputs
import numpy as np
import pytest

import spectral
from spectral.api.summaries.summary import summarise
from spectral.io.labels import with_all_axes

# P L³ / 3 E I for the beam of made_outputs.
STATIC = 10 * 2**3 / (3 * 2e11 * 0.05 * 0.04**3 / 12)


@pytest.fixture
def case_file(tmp_path):
    (tmp_path / "beam.toml").write_text(made_outputs.BEAM + made_outputs.SECOND)
    return tmp_path / "beam.toml"


def solving(monkeypatch, **outcomes):
    """Each named analysis raises or returns what is given for it."""

    def solve(case, name, context):
        if isinstance(outcomes[name], Exception):
            raise outcomes[name]
        return outcomes[name]

    monkeypatch.setattr("spectral.analyses.run.run_analysis", solve)


def test_importing_the_package_and_the_command_loads_nothing_heavy():
    code = "import sys, spectral.cli.app; print(*{name.split('.')[0] for name in sys.modules})"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "typer" in loaded
    assert not {"numpy", "pydantic", "h5py", "matplotlib", "numba", "rich"} & set(loaded)


def test_run_save_reopen_and_run_again(case_file, tmp_path):
    results = spectral.run(spectral.load(case_file), threads=1)
    frf = results["frf"]
    assert list(results) == ["frf", "other"]
    assert frf.at("_tip")[0] == pytest.approx(STATIC, rel=1e-9)
    assert frf.frequency[-1] == 200 and frf.units["frequency"] == "Hz"
    assert frf.to_xarray().response.sel(probe="_tip", frequency=0) == frf["response"][0, 0]
    results.save(tmp_path / "new" / "beam.h5")
    case_file.unlink()
    for again in (spectral.open, spectral.run, lambda _: pickle.loads(pickle.dumps(results))):
        np.testing.assert_array_equal(again(tmp_path / "new/beam.h5")["frf"].response, frf.response)


@pytest.mark.parametrize("in_memory", [False, True])
def test_records_travel_in_the_archive(tmp_path, monkeypatch, in_memory):
    (tmp_path / "push.csv").write_text("time (s),force (kN)\n0,0\n0.1,2\n0.2,0\n")
    text = made_outputs.BEAM.replace('shape = "hann", duration = 0.01', 'file = "push.csv"')
    (case := tmp_path / "beam.toml").write_text(text.replace("amplitude = 10", ""))
    solving(monkeypatch, frf=made_outputs.response())
    spectral.run(spectral.load(case) if in_memory else case, output=tmp_path / "a.h5")
    (tmp_path / "push.csv").unlink()
    again = spectral.run(tmp_path / "a.h5", output=tmp_path / "a.h5")
    assert again.case.loads[0].signal.record.values.tolist() == [0, 2000, 0]


def test_a_failure_warns_and_keeps_the_rest(case_file, monkeypatch):
    output = made_outputs.response()
    output.warnings.append("Take care.")
    solving(monkeypatch, frf=ZeroDivisionError("oops"), other=output)
    with pytest.warns(spectral.SpectralWarning) as caught:
        results = spectral.run(case_file)
    said = [str(warning.message) for warning in caught]
    assert said == ["other: Take care.", "frf failed: unexpected ZeroDivisionError: oops"]
    assert caught[0].filename == __file__
    assert list(results) == ["other"] and "frf" not in results
    with pytest.raises(KeyError, match="oops"):
        results["frf"]


def test_when_nothing_finishes_the_error_is_raised(case_file, monkeypatch, tmp_path):
    solving(monkeypatch, frf=spectral.InputError("first"), other=ValueError())
    with pytest.raises(spectral.InputError, match="first"):
        spectral.run(case_file, output=tmp_path / "a.h5")
    assert list(tmp_path.iterdir()) == [case_file]


def test_wrong_names_list_the_right_ones(case_file, monkeypatch):
    solving(monkeypatch, frf=made_outputs.response(), other=made_outputs.response("time"))
    frf = spectral.run(case_file)["frf"]
    with pytest.raises(AttributeError, match="frequency, probe"):
        _ = frf.time
    with pytest.raises(KeyError, match="_tip"):
        frf.at("top")
    with pytest.raises(KeyError, match="probe, frequency"):
        frf.read("response", mode=0)
    with pytest.raises(KeyError, match="no figure"):
        frf.plot("shapes")


def test_a_notebook_shows_names_as_text(case_file, monkeypatch):
    output = made_outputs.response()
    output.add_axis("probe", ["<b>", "v"])
    solving(monkeypatch, frf=output, other=made_outputs.response("time"))
    results = spectral.run(case_file)
    assert "<td>&lt;b&gt;</td><td>0.02 m</td><td>50 Hz</td>" in results._repr_html_()
    assert "A $5 beam" in repr(results)
    assert results["other"].plot()._repr_png_().startswith(b"\x89PNG")


def rows_of(output):
    return [line.split() for line in summarise("x", with_all_axes(output)).text().splitlines()]


def test_the_summary_of_modes_has_both_units_and_the_masses():
    rows = rows_of(made_outputs.modes(made_outputs.beam_source().case, ["uy"] * 300))
    assert rows[2] == ["1", "10", "62.8318531", "16"]
    assert rows[-3][:2] == ["300", "3000"]
    assert float(rows[-2][1]) == pytest.approx(16 * (np.pi**2 / 6 - 1 / 300), rel=1e-4)
    assert rows[-1] == ["total", "mass", "32", "kg"]
    assert len(rows) < 40


def test_the_summary_copes_with_no_modes_and_failed_points():
    case = made_outputs.beam_source().case
    assert ["no", "modes"] in rows_of(made_outputs.modes(case, []))
    rows = rows_of(made_outputs.sweep_of(made_outputs.response(), span=[2.0, 3.0]))
    assert rows[2:4] == [["2", "0.04", "12.5664"], ["3", "-", "-"]]
