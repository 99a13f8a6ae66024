"""Static and buckling results as they are printed, drawn and exported."""

import csv

import numpy as np
import pytest
from jointed_frames import INERTIA, PARTS, E, member, portal, simple_beam
from matplotlib.figure import Figure

import spectral
from spectral.cli.export import export_archive
from spectral.cli.plot import plot_archive
from spectral.plots.view import view_of

pytestmark = pytest.mark.filterwarnings("ignore::spectral.SpectralWarning")
Q, SPAN, PUSH = 1000.0, 6.0, 1e5
SAG = 5 * Q * SPAN**4 / (384 * E * INERTIA)
EULER = np.pi**2 * E * INERTIA / SPAN**2
MIDDLE = [{"name": "middle", "member": "a-b", "at": 3, "dof": "uy"}]


def solved(tables, **analysis):
    return spectral.run(spectral.Case(**tables, analyses={"x": {"type": "static"} | analysis}))["x"]


def column(**tables):
    """The beam, pushed along its length by the load case "push"."""
    push = {"node": "b", "dof": "ux", "amplitude": "=-P", "load_case": "push"}
    beam = simple_beam({"per_length": -Q}, parameters={"P": PUSH}, probes=MIDDLE, **tables)
    return beam | {"loads": [*beam["loads"], push]}


def rows(result):
    return [" ".join(line.split()) for line in repr(result).splitlines()]


def texts(figure):
    return [text.get_text() for axes in figure.axes for text in axes.texts]


def shaded(axes, sign):
    (shade,) = (each for each in axes.collections if vars(each)["legend_text"] == sign)
    return np.vstack([path.vertices for path in shade.get_paths()])


@pytest.fixture(scope="module")
def beam():
    return solved(simple_beam({"per_length": -Q}, probes=MIDDLE))


def test_the_summary_has_the_textbook_values_of_a_beam(beam):
    assert set(rows(beam)) >= {
        f"deflection {SAG:.5g} m (uy {-SAG:.4g}) a-b at 3 m",
        "bending moment Mz 4500 N m a-b at 3 m",
        "shear force Vy -3000 N a-b at 0 m",
        *("a 0 3000 0", "b 0 3000 0", "loads 0 -6000 -18000", "reactions 0 6000 18000"),
    }
    assert f"middle {-SAG:.6g} m" in " ".join(rows(beam))
    assert "rest" not in repr(beam) and "axial force" not in repr(beam)
    assert beam._repr_html_().count("<table>") == 4


def test_the_summary_says_what_a_spring_carries():
    spring = {"node": "b", "dof": "uy", "stiffness": 1e6}
    result = solved(simple_beam({"per_length": -Q}, supports={"a": "pinned"}, springs=[spring]))
    assert {"the rest 0 3000 18000", "the rest is carried by springs"} <= set(rows(result))


@pytest.mark.parametrize(("end", "force"), [("pinned", 0), ("clamped", 3 * E * INERTIA / SPAN**3)])
def test_a_settlement_gives_forces_only_in_an_indeterminate_beam(end, force):
    sunk = {"support": "b", "dof": "uy", "motion": "displacement", "amplitude": -0.01}
    result = solved(simple_beam(supports={"a": end, "b": ["uy"]}) | {"loads": [sunk]})
    assert f"b 0 {0 - 0.01 * force:.6g} 0" in rows(result)
    assert ("bending moment" in repr(result)) == bool(force) and "balance" not in repr(result)


def test_a_beam_sags_to_the_stated_scale(beam):
    figure = beam.plot()
    (axes,) = figure.axes
    assert "deflection × 500; largest 1.055 mm" in axes.get_title()
    (line,) = (line for line in axes.lines if vars(line).get("legend_text") == "deflected")
    assert np.nanmin(line.get_ydata()) == pytest.approx(-500 * SAG)
    assert texts(figure).count("Fy = 3 kN") == 2


@pytest.mark.parametrize(("nodes", "sign"), [("ab", "positive"), ("ba", "negative")])
def test_a_sagging_moment_is_drawn_underneath_however_the_member_runs(nodes, sign):
    tables = simple_beam(members=[member(*nodes, name="a-b")])
    tables["loads"] = [{"member": "a-b", "dof": "uy", "per_length": -Q}]
    figure = solved(tables).plot("moments")
    heights = shaded(figure.axes[0], sign)[:, 1]
    assert heights.max() < 1e-12 and heights.min() < -0.1
    assert "−" * (sign == "negative") + "4.5" in texts(figure)


def test_a_moment_about_local_y_is_drawn_on_the_side_in_tension():
    tables = PARTS | {"nodes": {"a": (0, 0, 0), "b": (2, 0, 0)}, "members": [member("a", "b")]}
    tables |= {"supports": {"a": "clamped"}, "loads": [{"node": "b", "dof": "uz", "amplitude": -1}]}
    root = shaded(solved(tables).plot("moments").axes[0], "positive")[0]
    z = view_of(spectral.Case(**tables))([0, 0, 1])
    assert root / np.hypot(*root) == pytest.approx(z / np.hypot(*z))


def test_a_jump_in_shear_has_both_values_in_the_users_own_axes():
    axes = Figure().add_subplot()
    solved(simple_beam({"at": 2, "amplitude": -300})).plot("forces", ax=axes)
    assert axes.get_title() == "shear force Vy (N)"
    assert {"−200", "100"} <= set(texts(axes.figure))


def test_an_undetermined_reaction_is_shown_as_such():
    tables = simple_beam({"per_length": -Q}, rigid_links=[{"nodes": ["a", "c"]}])
    tables["nodes"]["c"], tables["supports"] = (-1, 0), {"a": "pinned", "c": "clamped"}
    result = solved(tables)
    assert {"c - - -", "reactions 0 6000 18000"} <= set(rows(result))
    assert any("Fy = undetermined" in text for text in texts(result.plot()))


def test_a_plate_has_a_bar_for_each_probe():
    panel = {"width": 1, "thickness": 0.01, "material": "steel"}
    plate = {"edges": ("simply-supported",) * 2, "length": 1, "panels": [panel]}
    tables = {"materials": PARTS["materials"], "plate": plate}
    tables["loads"] = [{"patch": ((0, 0), (1, 1)), "pressure": -1}]
    result = solved(tables | {"probes": [{"name": "w", "point": (0.5, 0.5)}]})
    navier = 0.00406235 * 12 * (1 - 0.3**2) / (E * 0.01**3)
    assert result.plot().axes[0].patches[0].get_width() == pytest.approx(-navier, rel=1e-5)


def test_a_static_sweep_shows_signed_probes_and_largest_values():
    tables = simple_beam({"per_length": "=-q"}, parameters={"q": Q}, probes=MIDDLE)
    result = solved(tables, sweep={"q": [Q, 3 * Q]})
    drawn = {axes.get_title(): axes.lines[0].get_ydata() for axes in result.plot().axes}
    assert drawn["middle (m)"] == pytest.approx([-SAG, -3 * SAG])
    assert drawn["largest bending moment Mz (N m)"] == pytest.approx([4500, 13500])
    assert f"3000 {-3 * SAG:.6g} {3 * SAG:.6g} 9000 13500" in rows(result)
    assert "13.5" in texts(result.plot("moments", q=1))


def test_buckling_shows_eulers_factors_and_scales_its_probes_with_the_shape():
    result = solved(column(), type="buckling", preload="push", count=2)
    assert f"1 {EULER / PUSH:.9g}" in rows(result)
    assert result.plot().axes[1].get_title() == f"mode 2: factor {4 * EULER / PUSH:.6g}"
    assert 'preload "push" (error' in result.plot("factors").get_suptitle()
    assert result.at("middle") == pytest.approx([1, 0], abs=1e-8)


def test_a_sweep_of_factors_has_a_gap_where_nothing_buckles():
    result = solved(
        column(), type="buckling", preload="push", sweep={"P": [-PUSH, PUSH, 2 * EULER]}
    )
    factors = result.plot().axes[0].lines[0].get_ydata()
    assert factors == pytest.approx([np.nan, EULER / PUSH, 0.5], nan_ok=True)
    assert "-100000 -" in rows(result) and "a factor below 1" in repr(result)


def test_no_buckling_mode_leaves_nothing_to_draw():
    result = solved(column() | {"parameters": {"P": -PUSH}}, type="buckling", preload="push")
    assert "no modes" in rows(result)
    with pytest.raises(spectral.SpectralError, match="nothing to draw"):
        result.plot()


def test_a_section_that_shears_freely_has_no_shape():
    tables = column()
    tables["sections"] = {"bar": tables["sections"]["bar"] | {"shear_coefficient": 0.5}}
    tables["members"] = [member("a", "b", theory="timoshenko")]
    tables["foundations"] = [{"member": "a-b", "dof": "uy", "stiffness": 1e13}]
    result = solved(tables, type="buckling", preload="push", count=2)
    assert result.plot().axes[1].get_title().endswith("no shape")


def test_a_comparison_of_preloaded_modes_says_so():
    modes = solved(column(), type="modes", count=2, preload="push")
    found = spectral.compare(modes, {"frequency": [27.0, 110.0]})
    assert 'preload "push"' in repr(found) and 'preload "push"' in found.plot().get_suptitle()


def table(path):
    with path.open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def test_exports_have_units_and_a_preload_adds_only_its_own_table(tmp_path, capsys):
    pushed = {"preload": "push"}
    analyses = {
        "s": {"type": "static"},
        "b": {"type": "buckling", **pushed},
        "m": {"type": "modes", "count": 1, **pushed, "sweep": {"P": [PUSH, 2 * PUSH]}},
        "f": {"type": "frequency_response", "frequencies": [1, 2], **pushed},
    }
    spectral.run(spectral.Case(**column(), analyses=analyses), output=tmp_path / "c.h5")
    assert export_archive(tmp_path / "c.h5", tmp_path, "csv") == 0
    assert float(table(tmp_path / "c_s.csv")[0]["response (m)"]) == pytest.approx(-SAG)
    assert float(table(tmp_path / "c_s.reaction.csv")[1]["reaction uy (N)"]) == pytest.approx(3000)
    middle = table(tmp_path / "c_s.distance.csv")[20]
    assert float(middle["section_force rz (N m)"]) == pytest.approx(4500)
    assert float(middle["displacement uy (m)"]) == pytest.approx(-SAG)
    assert float(table(tmp_path / "c_b.csv")[0]["load_factor (1)"]) == pytest.approx(EULER / PUSH)
    forces = [float(row["axial_force (N)"]) for row in table(tmp_path / "c_m.axial_force.csv")]
    assert forces == pytest.approx([-PUSH, -2 * PUSH])
    assert "middle real (m)" in table(tmp_path / "c_f.csv")[0]

    assert export_archive(tmp_path / "c.h5", tmp_path, "uff") == 0
    assert {path.name for path in tmp_path.glob("*.uff")} == {"c_f.uff", "c_m.1.uff", "c_m.2.uff"}
    said = " ".join(capsys.readouterr().err.split())
    assert "this static analysis has nothing" in said and "this buckling analysis has" in said


def test_each_load_case_has_its_own_figures(tmp_path):
    analyses = {"s": {"type": "static", "load_cases": ["dead", "wind"]}}
    spectral.run(spectral.Case(**portal(), analyses=analyses), output=tmp_path / "c.h5")
    assert plot_archive(tmp_path / "c.h5", tmp_path, "svg") == 0
    assert {path.name for path in tmp_path.glob("c.s.*")} == {
        f"c.s.case-{name}.{part}.svg"
        for name in ("dead", "wind")
        for part in ("deflection", "forces", "moments")
    }
