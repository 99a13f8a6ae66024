"""Figures of sweeps, inputs and measurements, for a mass on a spring with its closed form."""

import numpy as np
import pytest
from matplotlib.figure import Figure

import spectral as sp

pytestmark = pytest.mark.filterwarnings("ignore:.*sweep_point_failed")
HERTZ = np.linspace(1, 30, 59)
FRF = {"type": "frequency_response", "frequencies": HERTZ.tolist()}
PUSH = {"node": "m", "dof": "ux", "amplitude": 3}
G = 9.80665


def oscillator(analysis, loads=(PUSH,), **probe):
    """A mass of 2·ratio kg, on 8 kN/m and 10 N·s/m. It is invalid at a ratio below 0."""
    case = sp.Case(
        parameters={"ratio": 1, "damping": "10 N*s/m"},
        dofs=["ux"],
        nodes={"m": (0, 0)},
        masses=[{"node": "m", "mass": "=2 * ratio"}],
        springs=[{"node": "m", "dof": "ux", "stiffness": 8000, "damping": "=damping"}],
        loads=list(loads),
        probes=[{"name": "m", "node": "m", "dof": "ux", **probe}],
        analyses={"it": analysis},
    )
    return sp.run(case)["it"]


def receptance(mass):
    s = 2j * np.pi * HERTZ
    return 1 / (mass * s**2 + 10 * s + 8000)


def legend_of(owner):
    boxes = owner.legends if isinstance(owner, Figure) else [owner.get_legend()]
    return [" ".join(text.get_text().split()) for box in boxes for text in box.get_texts()]


@pytest.fixture
def mobility(tmp_path):
    """A table of the mobility for a mass of 4 kg, with no headings."""
    values = 2j * np.pi * HERTZ * receptance(4)
    np.savetxt(tmp_path / "test.csv", np.c_[HERTZ, values.real, values.imag], delimiter=",")
    return tmp_path / "test.csv"


HEADINGS = "frequency, real ((m/s)/N), imag ((m/s)/N)"


def test_python_lays_a_measurement_over_one_point_of_a_sweep(mobility):
    swept = oscillator(FRF | {"sweep": {"ratio": [1, 2]}})
    figure = swept.plot_against(mobility, columns=HEADINGS, ratio="2")
    assert "ratio = 2, against test.csv" in figure.get_suptitle()
    computed, measured = figure.axes[0].lines
    for line in (computed, measured):
        assert line.get_ydata() == pytest.approx(3 * abs(receptance(4)), rel=1e-9)
    with pytest.raises(sp.InputError, match="pick one of its points, as with ratio=0"):
        swept.plot_against(mobility, columns=HEADINGS)


def test_a_measurement_goes_on_one_load_case_in_the_user_s_axes(mobility):
    loads = [PUSH | {"load_case": "a"}, PUSH | {"load_case": "b", "amplitude": 5}]
    result, ax = oscillator(FRF | {"load_cases": ["a", "b"]}, loads), Figure().add_subplot()
    result.plot_against(mobility, columns=HEADINGS, load_case="b", ax=ax)
    drawn = np.array([line.get_ydata() for line in ax.lines])
    assert drawn == pytest.approx(5 * abs(np.array([receptance(2), receptance(4)])), rel=1e-9)


def test_a_measurement_that_does_not_fit_is_refused(mobility):
    with pytest.raises(sp.InputError, match="only a frequency or time response"):
        oscillator({"type": "modes", "count": 1}).plot_against(mobility)
    with pytest.raises(sp.InputError, match=r"(?s)nothing in .* over it:.*probe reads displ"):
        oscillator(FRF).plot_against(mobility, columns="frequency, real (Pa/N), imag (Pa/N)")


def test_speeds_in_rpm_have_their_own_scale():
    figure = oscillator(FRF | {"frequencies": ["300 rpm", "900 rpm"]}).plot()
    figure.draw_without_rendering()
    (top,) = figure.axes[0].child_axes
    assert top.get_xlabel() == "speed (rpm)"
    assert top.get_xlim() == pytest.approx(60 * np.array(figure.axes[0].get_xlim()))
    assert not oscillator(FRF | {"frequencies": ["1 kHz", 5]}).plot().axes[0].child_axes


def test_a_random_response_shows_its_inputs():
    loads = [{"ground": "ux", "amplitude": "2 g", "load_case": "table"}, PUSH | {"load_case": "f"}]
    psd = {"table": [[10, 0.01], [110, 0.01]], "f": [[10, 1], [110, 11]]}
    analysis = {"type": "random_response", "psd": psd, "frequencies": [10, 40, 100]}
    result = oscillator(analysis, loads, quantity="acceleration", absolute=True)
    assert result.excitation_psd == pytest.approx(np.array([[0.04 * G**2] * 3, [9, 36, 90]]))
    shared, force = result.plot().axes
    assert shared.lines[1].get_ydata() == pytest.approx(0.04)
    assert legend_of(shared)[1] == "input table: RMS 2 g"
    assert force.get_ylabel() == "input (N²/Hz)"
    assert force.lines[0].get_ydata() == pytest.approx([9, 36, 90])


def test_a_failed_point_has_no_curve_and_says_why_when_it_is_picked():
    swept = oscillator(FRF | {"sweep": {"ratio": [-1, 1, 2]}})
    assert swept.plot().axes[0].get_xlabel() == "ratio"
    assert legend_of(swept.plot("curves").axes[0]) == ["ratio = 1", "ratio = 2"]
    with pytest.raises(sp.InputError, match=r"no results at ratio = -1: masses"):
        swept.plot(ratio=0)


def test_a_slice_of_a_swept_field_is_drawn_at_its_first_solved_point():
    field = sp.WaveField(frequencies=[3], points=3, sweep={"k": [-1, 1, 2, 3]})
    tables = sp.example("cantilever").as_given()
    tables |= {"parameters": {"k": 1}, "masses": [], "analyses": {"it": field}}
    for material in tables["materials"].values():
        material["density"] = "=2700 * k"
    result = sp.run(sp.Case(**tables))["it"]
    assert "k = 1," in result.plot().get_suptitle()
    assert "k = 2," in result.plot(k=slice(2, None)).get_suptitle()


def test_a_map_of_gaps_has_every_value_of_a_second_parameter():
    """A chain of masses m and springs k passes no wave above 2·√(k/m)."""
    sweep = {"m": [-1, 1, 4], "k": [100, 400]}
    chain = sp.Case(
        parameters={"m": 1, "k": 100},
        dofs=["ux"],
        nodes={"a": (0, 0), "b": (1, 0)},
        masses=[{"node": "a", "mass": "=m"}],
        springs=[{"nodes": ("a", "b"), "dof": "ux", "stiffness": "=k"}],
        periodic=[{"pairs": [("a", "b")]}],
        analyses={"it": sp.Bands(frequencies=[1, 10], sweep=sweep)},
    )
    chain.analyses["low"] = sp.Bands(frequencies=[0.1], sweep={"m": [3, 5]})
    results = sp.run(chain)
    empty, figure = results["low"].plot(), results["it"].plot()
    assert empty.get_suptitle().endswith("no gap at any point")
    assert empty.axes[0].get_xlim() == pytest.approx((3, 5), abs=0.2)
    assert legend_of(figure) == ["gap", "no result"]
    for axes, k in zip(figure.axes, sweep["k"], strict=True):
        assert axes.get_title() == f"k = {k}"
        starts = np.array([bar[0] for bar in axes.collections[0].get_segments()])
        assert starts == pytest.approx(np.array([[m, np.sqrt(k / m) / np.pi] for m in (1, 4)]))


def test_a_strip_below_its_first_cut_on_keeps_its_frequencies():
    strip = sp.example("strip_dispersion")  # whose first cut-on is at 3.1 Hz
    strip.analyses["waves"] = sp.Dispersion(frequencies=[1, 2])
    figure = sp.run(strip)["waves"].plot()
    assert figure.get_suptitle().endswith("no wave propagates")
    assert figure.axes[-1].get_xlim() == pytest.approx((1, 2), abs=0.1)


def test_a_sweep_with_no_modes_says_so():
    table = repr(oscillator({"type": "modes", "below": 1, "sweep": {"ratio": [1]}}))
    assert "(1 point)" in table
    assert "no modes" in table


def test_a_plate_s_drawing_shows_all_that_holds_it():
    assert "diaphragm" in legend_of(sp.plot_model(sp.example("stiffened_panel")))
    board = sp.example("board_on_shaker")
    mount = sp.Spring(node="damper", dof="uz", stiffness=100)
    figure = sp.plot_model(board.model_copy(update={"springs": [*board.springs, mount]}))
    held = {"clamped", "simply-supported", "spring from a node to the ground"}
    assert held <= set(legend_of(figure))
