"""Choosing by name, drawing in the user's axes, and sweeps in the user's units."""

from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

import spectral as sp
from spectral.cli.app import invoke

CASES = Path(__file__).parents[2] / "cases"
EA, MASS = 2e7, 0.8


def rod(length="2 m", **analyses):
    return sp.Case(
        dofs=["ux"],
        parameters={"span": length},
        nodes={"root": (0, 0), "tip": ("=span", 0)},
        sections={"bar": {"EA": EA, "mass": MASS}},
        members=[{"nodes": ["root", "tip"], "section": "bar"}],
        supports={"root": "clamped"},
        loads=[{"node": "tip", "dof": "ux"}],
        probes=[{"name": "end", "node": "tip", "dof": "ux"}],
        analyses=analyses
        or {"modes": sp.Modes(count=2), "frf": sp.FrequencyResponse(frequencies=[0, 100, 200])},
    )


def swept(values, length="2 m"):
    return sp.run(rod(length, modes=sp.Modes(count=1, sweep={"span": values})))["modes"]


def test_names_and_values_stand_for_positions():
    results = sp.run(rod())
    tip = results["modes"].read("node_shape", node="tip", dof="ux")
    np.testing.assert_allclose(abs(tip), np.sqrt(2 / (MASS * 2)), rtol=1e-9)
    assert results["frf"].at("end", frequency="0 kHz") == pytest.approx(2 / EA)
    first = swept(["500 mm", "750 mm"]).read("frequency", span="0.75 m", mode=0)
    assert first == pytest.approx(np.sqrt(EA / MASS) / (4 * 0.75))


@pytest.mark.parametrize(
    ("index", "error", "text"),
    [
        ({"node": "roots"}, KeyError, 'Did you mean "root"'),
        ({"mode": "7"}, KeyError, "nearest is 2, at position 1"),
        ({"mode": "first"}, KeyError, "not a number"),
        ({"mode": 1.0}, TypeError, "position from 0"),
    ],
)
def test_a_wrong_label_is_explained(index, error, text):
    with pytest.raises(error, match=text):
        sp.run(rod())["modes"].read("node_shape", **index)


def test_only_the_named_analyses_run(tmp_path, capsys):
    assert list(sp.run(rod(), analyses=["frf"], output=tmp_path / "a.h5")) == ["frf"]
    with pytest.raises(sp.InputError, match=r'unknown analysis "mode"\. Did you mean "modes"'):
        sp.run(rod(), analyses=["mode"])
    with pytest.raises(sp.InputError, match="names no analysis"):
        sp.run(rod(), analyses=[])
    command = ["run", str(tmp_path / "a.h5"), "-o", str(tmp_path / "b.h5"), "--no-plots", "-a"]
    assert invoke([*command, "modes"]) == 0
    assert "not in the archive: frf" in capsys.readouterr().err
    assert list(sp.open(tmp_path / "b.h5")) == ["modes"]
    assert invoke([*command, "frf,modes"]) == 0
    assert list(sp.open(tmp_path / "b.h5")) == ["modes", "frf"]


def test_a_range_by_position_and_short_reprs():
    assert sp.Range(0, 100, 11) == sp.Range(start=0, stop=100, count=11)
    frf = sp.FrequencyResponse(frequencies=sp.Range(1, "1 kHz", 4, "log"))
    np.testing.assert_allclose(sp.run(rod(frf=frf))["frf"].frequency, [1, 10, 100, 1000])
    with pytest.raises(TypeError, match="start both by position and by name"):
        sp.Range(0, 1, 2, start=3)
    assert repr(sp.Material(E="2 kPa", nu=0.3)) == "Material(E=2000.0, nu=0.3)"
    assert len(repr(sp.FrequencyResponse(frequencies=np.arange(999.0)))) < 100
    assert "nodes: 2; members: 1" in repr(rod()) and len(repr(rod())) < 150


def test_results_are_laid_over_each_other_in_own_axes():
    ax = Figure().add_subplot()
    for length in (1, 2):
        assert sp.run(rod(length))["frf"].plot(ax=ax, probe="end") is ax.figure
    assert [line.get_ydata()[0] for line in ax.lines] == pytest.approx([1 / EA, 2 / EA])
    assert len({line.get_color() for line in ax.lines}) == 2
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["end", "end (2)"]
    assert (ax.figure.axes, ax.get_xlabel()) == ([ax], "frequency (Hz)")


def test_only_the_figure_asked_for_reaches_own_axes():
    modes, ax = sp.run(rod())["modes"], Figure().add_subplot()
    modes.plot("frequencies", ax=ax)
    (line,) = ax.lines
    np.testing.assert_allclose(line.get_ydata(), np.sqrt(EA / MASS) / 8 * np.array([1, 3]))
    with pytest.raises(TypeError, match="matplotlib Axes"):
        modes.plot(ax=ax.figure)


@pytest.mark.parametrize("name", ["levy_plate_modes", "timoshenko_dispersion"])
def test_figures_with_colour_bars_or_shared_axes_go_in_own_axes(name):
    results, (model, *axes) = sp.run(CASES / f"{name}.toml"), Figure().subplots(3)
    sp.plot_model(results.case, ax=model)
    for _ in range(2):
        next(iter(results.values())).plot(ax=axes)
    model.figure.draw_without_rendering()
    assert all(each.has_data() for each in (model, *axes))


def test_show_hands_a_figure_to_pyplot_once(monkeypatch):
    from matplotlib import pyplot

    pyplot.switch_backend("agg")
    shown = []
    monkeypatch.setattr(
        pyplot, "show", lambda: shown.append([pyplot.figure(n) for n in pyplot.get_fignums()])
    )
    figure = sp.plot_model(rod())
    figure.show()
    figure.show()
    pyplot.close(figure)
    assert shown == [[figure], [figure]]


@pytest.mark.parametrize(
    ("values", "length", "unit", "shown"),
    [
        (["500 mm", "1 m"], "2 m", "mm", [500, 1000]),
        (sp.Range("12 in", "24 in", 2), 2, "in", [12, 24]),
        ([0.5, 1], "200 cm", "cm", [50, 100]),
    ],
)
def test_a_sweep_is_shown_as_written_and_stored_in_si(values, length, unit, shown):
    modes = swept(values, length)
    size = {"mm": 1e-3, "cm": 1e-2, "in": 0.0254}[unit]
    np.testing.assert_allclose(modes.span, np.multiply(shown, size))
    heading, first = repr(modes).splitlines()[1:3]
    assert heading.split()[:2] == ["span", f"({unit})"] and first.split()[0] == str(shown[0])
    (axes,) = modes.plot().axes
    assert axes.get_xlabel() == f"span ({unit})"
    np.testing.assert_allclose(axes.lines[0].get_xdata(), shown)
    assert f"span = {shown[1]} {unit}" in modes.plot(span=1).get_suptitle()


def test_messages_and_reopened_archives_keep_the_unit(tmp_path):
    case = rod(modes=sp.Modes(count=1, sweep={"span": ["0 mm", "500 mm"]}))
    with pytest.warns(sp.SpectralWarning, match="at span = 0 mm:"):
        sp.run(case, output=tmp_path / "a.h5")
    assert "span (mm)" in repr(sp.open(tmp_path / "a.h5"))
