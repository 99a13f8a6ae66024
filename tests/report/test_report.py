"""What a report holds, and how writing it can go wrong. test_browser.py works the page."""

import re
import sys
from pathlib import Path

import pytest
from shown_models import cantilevers

import spectral
from spectral.api.report import scenes, views
from spectral.api.report.charts import figure_data
from spectral.api.report.store import Store
from spectral.cli.app import invoke
from spectral.plots import style

pytest.importorskip("plotly", reason="a report needs plotly")
pytestmark = pytest.mark.filterwarnings("ignore::spectral.SpectralWarning")
BAR = cantilevers({"s": {"shape": "circle", "diameter": 0.1}}) | {"dofs": ["ux"]}


@pytest.fixture
def results(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("spectral.api.report.pages.MOST_PICTURED", 0)  # pictures are slow
    found = spectral.run(spectral.Case(**BAR, analyses={"modes": {"type": "modes", "count": 40}}))
    found.save("bar.h5")
    return found


def test_the_command_writes_one_small_file_with_whole_tables(results):
    assert invoke(["report", "bar.h5"]) == 0
    assert sorted(path.name for path in Path().iterdir()) == ["bar.h5", "bar.html"]
    text = Path("bar.html").read_text("utf-8")
    assert len(text) < 3e6
    assert all(f"<tr><td>{mode}</td>" in text for mode in range(1, 41))
    assert "..." in repr(results["modes"])


def test_no_other_file_is_replaced(results, capsys):
    assert invoke(["report", "bar.h5", "-o", "bar.h5"]) == 2
    assert "end the report's name in .html" in capsys.readouterr().err


def test_without_plotly_the_message_says_what_to_install(results, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "plotly.offline", None)
    assert invoke(["report", "bar.h5"]) == 1
    assert "pip install plotly" in capsys.readouterr().err
    assert not Path("bar.html").exists()


def test_a_view_that_fails_leaves_its_table_and_says_so(results, monkeypatch):
    monkeypatch.setattr(views, "result_scene", lambda *_: 1 / 0)
    with pytest.warns(spectral.SpectralWarning, match="report of modes"):
        text = results.report("out/bar.html").read_text("utf-8")
    assert "could not be made" in text
    assert "<tr><td>40</td>" in text


def test_what_does_not_fit_is_named(results, monkeypatch):
    monkeypatch.setattr(scenes, "MOST_STATIONS", 11)
    scene = scenes.result_scene(results.case, results["modes"]._output, Store(), budget=1)
    assert len(scene["states"]) == 4
    assert "the first 4 of the 40 modes" in scene["notes"][0]
    assert "Drawn through 11 of the" in scene["notes"][1]


def test_a_sweep_with_a_failed_point_and_one_load_case_of_it(results):
    tables = BAR | {
        "parameters": {"span": 2.0},
        "probes": [{"name": "p", "node": "s1", "dof": "ux"}],
    }
    tables["nodes"] = {"s0": [0, 0, 0], "s1": ["= span", 0, 0]}
    tables["loads"] = [{"node": "s1", "dof": "ux", "load_case": name} for name in "ab"]
    frf = {"type": "frequency_response", "frequencies": [5], "load_cases": ["a", "b"]}
    spectral.run(spectral.Case(**tables, analyses={"f": frf | {"sweep": {"span": [0, 2]}}})).save(
        "s.h5"
    )
    assert invoke(["report", "s.h5", "--load-case", "b"]) == 0
    text = Path("s.case-b.html").read_text("utf-8")
    assert re.findall(r'"label":"([^"]+)","scene"', text) == ["the whole sweep", "span = 2"]


def test_a_figure_with_more_than_curves_and_bands_stays_a_picture():
    figure, (axes,) = style.panels("title", 1, 1, 1.0)
    axes.axvspan(2, 3)
    (band,) = figure_data(figure, Store())["charts"][0]["panels"][0]["rules"]
    assert (band["axis"], band["at"]) == ("x", [2, 3])
    axes.scatter([1], [1])
    assert "picture" in figure_data(figure, Store())
