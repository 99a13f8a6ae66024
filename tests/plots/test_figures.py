"""Figures show the right numbers and the user's own text, for models of every kind."""

import io

import made_outputs
import matplotlib as mpl
import numpy as np
import pytest

import spectral
from spectral.io.labels import with_all_axes
from spectral.plots.figures import drawings_of, model_figure
from spectral.plots.files import remove_plots, save
from spectral.plots.style import MOST_POINTS, curve, panels
from spectral.plots.view import view_of

pytestmark = pytest.mark.filterwarnings("error")
BEAM = made_outputs.beam_source().case
STEEL = {"steel": {"E": 2e11, "density": 8000, "nu": 0.3}}
BAR = {"section": "bar", "material": "steel"}
PARTS = {"materials": STEEL, "sections": {"bar": {"shape": "circle", "diameter": 0.1}}}
BENT = spectral.Case(
    **PARTS,
    nodes={"a": (0, 0, 0), "b": (0, 2, 0), "c": (3, 2, 0), "d": (3, 1, 0)},
    members=[
        {"nodes": ("a", "b"), **BAR},
        {"nodes": ("b", "c"), "name": "top", "hinges": ["end"], "orientation": (0, 0, 1), **BAR},
    ],
    supports={"a": "clamped", "c": ["uz"]},
    springs=[{"nodes": ("c", "d"), "dof": "uy", "stiffness": 1, "damping": 1}],
    masses=[{"node": "d", "mass": 1}],
    loads=[{"member": "top", "dof": "uy", "per_length": -1}, {"node": "b", "dof": "rx"}],
    probes=[{"name": "p", "member": "top", "at": 1, "dof": "uy"}],
)
MASSES = spectral.Case(
    dofs=["ux"],
    nodes={"m": (0, 0)},
    springs=[{"node": "m", "dof": "ux", "stiffness": 1}],
    masses=[{"node": "m", "mass": 1}],
    loads=[{"ground": "ux"}],
)
PLATE = spectral.Case(
    materials=STEEL,
    plate={
        "edges": ("clamped", "free"),
        "length": 2,
        "panels": [{"width": 1, "thickness": 0.01, "material": "steel"}],
    },
    loads=[{"patch": ((0.1, 0.1), (0.5, 0.4)), "pressure": 1}, {"point": (1, 0.5)}],
)


def figures(case, output, **index):
    return dict(drawings_of(case, "x", with_all_axes(output), index))


def entries(figure):
    return {text.get_text() for box in figure.legends for text in box.get_texts()}


def line_named(axes, text):
    return next(line for line in axes.lines if vars(line).get("legend_text") == text)


def svg_of(figure):
    with mpl.rc_context({"svg.fonttype": "none"}):
        figure.savefig(text := io.StringIO(), format="svg")
    return text.getvalue()


def test_dollars_and_underscores_stay_text_and_settings_stay_the_users():
    before = dict(mpl.rcParams)
    svg = svg_of(figures(BEAM, made_outputs.response())[""])
    for text in ("A $5 beam, or a $6 one", "_tip", "$v$"):
        assert f">{text}</text>" in svg
    assert dict(mpl.rcParams) == before


def test_magnitude_phase_and_closed_form_are_drawn():
    output = made_outputs.response()
    output.add("reference", 2 * output["response"], ("probe", "frequency"))
    output.add("reference_error", [0.5, 0.25], ("probe",))
    output.attrs["reference"] = "oscillator"
    figure = figures(BEAM, output)[""]
    size, phase = figure.axes[:2]
    assert line_named(size, "_tip").get_xydata()[25] == pytest.approx([50, 0.02])
    assert line_named(size, "closed form").get_ydata()[25] == pytest.approx(0.04)
    assert phase.lines[0].get_ydata()[25] == pytest.approx(-90)
    assert "oscillator: 5.0e-01" in figure.get_suptitle()


@pytest.mark.parametrize("value", [0, np.nan])
def test_a_response_of_nothing_is_drawn_on_a_linear_axis(value):
    output = made_outputs.response()
    output["response"][:] = value
    figure = figures(BEAM, output, probe=0)[""]
    assert "_tip" in svg_of(figure) and figure.axes[0].get_yscale() == "linear"


def test_a_long_curve_keeps_its_peaks():
    y = np.zeros(1_000_003)
    y[[123_457, -2]] = 5, -7
    _, (axes,) = panels("", 1, 1, 2)
    curve(axes, np.arange(len(y)), y)
    drawn = axes.lines[0].get_xydata().tolist()
    assert [123_457, 5] in drawn and [len(y) - 2, -7] in drawn and len(drawn) <= MOST_POINTS + 2


@pytest.mark.parametrize(
    ("case", "expected"),
    [
        (BENT, {"clamped", "holds uz", "hinge", "spring", "dashpot", "mass", "moment", "probe"}),
        (MASSES, {"spring", "mass", "ground acceleration"}),
        (PLATE, {"clamped", "free", "simply-supported", "pressure", "load"}),
    ],
)
def test_the_model_shows_its_parts(case, expected):
    figure = model_figure(case)
    assert expected <= entries(figure)
    assert "Model" in svg_of(figure)


def test_local_y_follows_the_orientation():
    arrows = line_named(model_figure(BENT).axes[0], "local y (height)").get_xydata()
    tail, tip = arrows.reshape(2, -1, 2)[1, :2]
    z = view_of(BENT)([0, 0, 1])
    assert (tip - tail) / np.hypot(*(tip - tail)) == pytest.approx(z / np.hypot(*z))


def test_a_large_model_is_a_few_artists():
    nodes = {str(i): (i, i % 2, i % 3) for i in range(2001)}
    members = [{"nodes": (str(i), str(i + 1)), **BAR} for i in range(2000)]
    axes = model_figure(spectral.Case(**PARTS, nodes=nodes, members=members)).axes[0]
    assert len(axes.get_children()) < 30


@pytest.mark.parametrize(
    ("case", "dofs", "expected"),
    [
        (BEAM, ["ux", "rx"], {"ux", "rx × radius of gyration"}),
        (BENT, ["ry", "uy"], {"twist × radius of gyration"}),
        (MASSES, ["ux"], {"ux"}),
    ],
)
def test_motions_that_do_not_bend_are_shown(case, dofs, expected):
    figure = figures(case, made_outputs.modes(case, dofs))["shapes"]
    assert expected <= entries(figure)
    assert "mode 1: 10 Hz" in svg_of(figure)


def test_a_complex_shape_is_turned_so_that_its_peak_is_real():
    output = made_outputs.modes(BEAM, ["uy"], damped=True)
    output["shape"][:] *= 3j
    real, imaginary = figures(BEAM, output)["shapes"].axes
    along = np.linspace(0, 1, 21)
    expected = np.sin(np.pi * along) * (1 + 0.1j * along) / (1 + 0.05j)
    gain = float(imaginary.get_title().split("×")[1])
    assert line_named(real, "uy").get_ydata()[:21] == pytest.approx(expected.real)
    assert line_named(imaginary, "uy").get_ydata()[:21] == pytest.approx(gain * expected.imag)


def test_any_number_of_modes():
    assert not figures(BEAM, made_outputs.modes(BEAM, []))
    many = made_outputs.modes(BEAM, ["uy"] * 300)
    assert figures(BEAM, many, mode=-1)["shapes"].axes[0].get_title() == "mode 300: 3000 Hz"
    del many.variables["shape"], many.variables["node_shape"]
    assert list(figures(BEAM, many)) == ["frequencies"]


def test_plate_modes_are_contours():
    figure = figures(PLATE, made_outputs.plate_modes(PLATE, 2))["shapes"]
    assert "mode 2: 20 Hz, m = 2" in svg_of(figure)
    assert (figure.axes[1].collections[0].zmin, figure.axes[1].collections[0].zmax) == (
        pytest.approx((-1, 1))
    )


def test_sweeps_are_drawn_against_their_parameters():
    modes = made_outputs.modes(BEAM, ["uy", "uy"])
    line = figures(BEAM, made_outputs.sweep_of(modes, span=[1.0, 2, 3]))[""].axes[0]
    np.testing.assert_array_equal(line_named(line, "mode 2").get_ydata(), [20, 40, np.nan])
    assert line.get_xlabel() == "span (m)" and line.get_xlim()[1] > 3

    grid = made_outputs.sweep_of(made_outputs.response(), depth=[0.1, 0.2], span=[1.0, 2, 3])
    peaks = figures(BEAM, grid, probe=0)[""].axes[0]
    assert line_named(peaks, "depth = 0.1 m").get_ydata() == pytest.approx([0.002, 0.004, 0.006])
    assert "depth = 0.1 m, span = 2 m" in figures(BEAM, grid, depth=0, span=1)[""].get_suptitle()


def test_a_movie_is_saved_as_a_gif_and_removed_with_its_archive_alone(tmp_path):
    class Clip:
        def write_gif(self, path, comment):
            path.write_text(comment)

    path = save(Clip(), tmp_path / "a.b.h5", ["wave", ""], "pdf")
    assert path.name == "a.b.wave.gif"
    remove_plots(tmp_path / "a.h5")
    assert path.exists()
    remove_plots(tmp_path / "a.b.h5")
    assert not path.exists()
