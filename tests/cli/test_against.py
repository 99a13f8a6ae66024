"""Measured curves find their own probe, load case and kind of motion. pyuff writes the files."""

import re
from pathlib import Path

import numpy as np
import pytest
import pyuff
from scipy.signal import lsim
from two_masses import (
    BASE,
    DASHPOTS,
    HERTZ,
    MASSES,
    NODES,
    SPRINGS,
    S,
    chain,
    force,
    receptances,
    transmissibilities,
)
from valid_cases import BEAM, changed

import spectral
from spectral.api.overlay.matching import Measurement, curves_in, lay_over
from spectral.cli.app import invoke
from spectral.io.archive import read_archive
from spectral.plots.responses.overlay import draw_overlay

pytestmark = pytest.mark.usefixtures("in_own_folder")
H, RATIO = receptances(), transmissibilities()[1]
LOADS = [force(0, "left", amplitude=-3.0), force(1, "left 2", amplitude=2.0, phase=1.0)]
RESPONSE = (H * np.array([-3.0, 2 * np.exp(1j)])[:, None]).swapaxes(0, 1)
TOP = {"name": "top", "node": NODES[1], "dof": "ux", "quantity": "acceleration"}


def write_uff(functions, kind=4, over=(12, "m/s^2"), under=(13, "N")):
    """`functions` are (response node, direction, reference node, direction, values)."""
    sets = [
        pyuff.prepare_58(
            binary=0,
            id1="Test",
            func_type=4,
            rsp_ent_name="NONE",
            ref_ent_name="NONE",
            **dict(zip(("rsp_node", "rsp_dir", "ref_node", "ref_dir"), ends, strict=True)),
            data=values,
            x=HERTZ,
            abscissa_spacing=1,
            abscissa_spec_data_type=18,
            ordinate_spec_data_type=over[0],
            ordinate_axis_units_lab=over[1],
            orddenom_spec_data_type=under[0],
            orddenom_axis_units_lab=under[1],
        )
        for *ends, values in functions
    ]
    pyuff.UFF("m.uff").write_sets(sets, mode="overwrite")
    path = Path("m.uff")  # pyuff writes no transmissibility, so the type is put in afterwards
    path.write_text(re.sub(r"(?m)^    4(?=.* NONE .* NONE )", f"{kind:5d}", path.read_text()))
    return "m.uff"


def laid(case, measured):
    """The overlay of a file, or of an export in a format, and the case's output."""
    spectral.run(case, output="a.h5").close()
    if measured in ("csv", "uff"):
        assert invoke(["export", "a.h5", "--format", measured]) == 0
        measured = f"a_frf.{measured}"
    curves, warnings = curves_in(Measurement(Path(measured)))
    assert not warnings
    outputs = read_archive(Path("a.h5")).outputs
    return lay_over(case, outputs, curves), outputs["frf"]


def assert_on_own_entries(found):
    drawn = [[[c.values for c in paired[k]] for k in (0, 1)] for paired in found.pairings["frf"]]
    np.testing.assert_allclose(drawn, RESPONSE[:, :, None], rtol=1e-5)


def accelerances(numbers):
    """The second sensor and the first hammer face backwards."""
    senses = ((1, -1), (-1, 1))
    return [
        (numbers[i], senses[0][i], numbers[j], senses[1][j], H[i, j] * S**2 * sign)
        for i, j, sign in ((1, 0, 1), (0, 0, -1), (1, 1, -1), (0, 1, 1))
    ]


def test_each_curve_lies_on_its_own_entry_and_strays_are_named(tmp_path):
    strays = [(30, 2, 7, 1, H[0, 0]), (30, 1, 99, 1, H[0, 0]), (99, 1, 7, 1, H[0, 0])]
    found, _ = laid(chain(LOADS), write_uff(accelerances([30, 7]) + strays))
    assert_on_own_entries(found)
    (warning,) = found.warnings
    assert all(text in warning for text in ("30+Y / 7+X", "30+X / 99+X", "99+X / 7+X"))
    assert invoke(["plot", "a.h5", "--against", "m.uff"]) == 0
    parts = {path.name.removeprefix("a.frf.") for path in tmp_path.glob("*.png")}
    assert parts == {"against.png", "case-left.against.png", "case-left_2.against.png"}


def test_a_single_load_takes_only_its_own_reference():
    found, _ = laid(chain([{"node": "7", "dof": "ux"}]), write_uff(accelerances([30, 7])))
    drawn = [[curve.values for curve in found.pairings["frf"][0][k]] for k in (0, 1)]
    np.testing.assert_allclose(drawn, H[:, 1:], rtol=1e-5)


def test_probes_and_load_cases_may_be_named_as_the_points():
    loads = [load | {"load_case": n} for load, n in zip(LOADS, ("4+X", "5+X"), strict=True)]
    probes = [{"name": f"{4 + k}+X", "node": NODES[k], "dof": "ux"} for k in (0, 1)]
    functions = [(4 + i, 1, 4 + j, 1, H[i, j] * S**2) for i in (1, 0) for j in (0, 1)]
    found, _ = laid(chain(loads, probes), write_uff(functions))
    assert_on_own_entries(found)
    assert not found.warnings


def test_points_that_fit_nothing_are_refused_for_a_matrix_and_doubted_for_one_load(capsys):
    assert not laid(chain(LOADS), write_uff(accelerances([4, 5])))[0].pairings
    assert invoke(["plot", "a.h5", "--against", "m.uff"]) == 2
    assert "Name the model's nodes" in capsys.readouterr().err
    found, _ = laid(chain([{"node": "7", "dof": "ux"}]), write_uff([(30, 3, 30, 3, H[0, 0])]))
    assert set(found.pairings["frf"][0]) == {0, 1}
    assert "measured_place_assumed" in found.warnings[0]


@pytest.mark.parametrize("measured", ["csv", "uff", "a.h5"])
def test_an_export_finds_its_entries(measured):
    found, _ = laid(chain(LOADS), measured)
    assert_on_own_entries(found)
    assert not found.warnings


def test_an_export_tells_a_support_from_the_ground_at_a_probe_that_has_no_node():
    shaker = {"support": "root", "dof": "uy", "motion": "acceleration", "load_case": "foot"}
    frf = {"type": "frequency_response", "frequencies": [1, 2], "load_cases": ["foot", "all"]}
    tables = {
        "loads": [shaker, {"ground": "uy", "load_case": "all"}],
        "members": [BEAM["members"][0] | {"name": "arm"}],
        "probes": [{"name": "mid", "member": "arm", "at": 0.5, "dof": "uy"}],
        "analyses": {"frf": frf},
    }
    found, _ = laid(spectral.Case(**changed(BEAM, tables)), "uff")
    relative = [[curve.relative for curve in paired[0]] for paired in found.pairings["frf"]]
    assert relative == [[False], [True]]


def test_load_cases_whose_names_are_lost_are_warned_of(capsys):
    laid(chain(LOADS), "csv")
    Path("m.csv").write_bytes(Path("a_frf.csv").read_bytes().replace(b",", b";"))
    assert invoke(["plot", "a.h5", "--against", "m.csv"]) == 0
    assert "measured_curves_joined" in capsys.readouterr().err


def panel(case, found, output):
    ((_, figure),) = draw_overlay(case, "", output, found.pairings["frf"][0])
    axes = figure.axes[0]
    return axes.get_ylabel(), [line.get_ydata() for line in axes.lines if len(line.get_ydata()) > 1]


@pytest.mark.parametrize("absolute", [False, True])
@pytest.mark.parametrize("form", ["uff", "csv"])
def test_a_measured_transmissibility_lies_over_the_absolute_response(absolute, form):
    case = chain([{"ground": "ux", "amplitude": -2, "phase": 0.5}], [TOP | {"absolute": absolute}])
    write_uff([(7, 1, 101, 1, RATIO)], 5, (12, "g"), (12, "g"))
    table = np.column_stack([HERTZ, abs(RATIO)])
    np.savetxt("m.csv", table, delimiter=",", header="Frequency (Hz),Transmissibility", comments="")
    found, output = laid(case, f"m.{form}")
    label, lines = panel(case, found, output)
    assert (label, found.warnings) == ("transmissibility", [])
    np.testing.assert_allclose(lines[-2:], [abs(RATIO)] * 2, rtol=1e-5)


def test_a_support_that_is_moved_by_its_displacement_takes_a_ratio_of_accelerations():
    case = chain([{"support": BASE, "dof": "ux", "motion": "displacement", "amplitude": 0.1}])
    found, _ = laid(case, write_uff([(7, 1, 101, 1, RATIO)], 5, (12, "g"), (12, "g")))
    np.testing.assert_allclose(found.pairings["frf"][0][1][0].values, 0.1 * RATIO, rtol=1e-5)


def test_a_relative_export_stays_over_the_relative_response():
    case = chain([{"ground": "ux"}], [TOP])
    found, output = laid(case, "uff")
    label, lines = panel(case, found, output)
    assert (label, found.warnings) == ("relative acceleration (m/s²)", [])
    np.testing.assert_allclose(lines, [abs(RATIO - 1)] * 2, rtol=1e-5)


@pytest.mark.parametrize("heading", ["sensor (m/s^2)", "absolute (m/s^2)", "sensor (m/s)"])
def test_a_history_is_absolute_where_that_can_be_formed_and_else_warned_of(heading):
    fine = np.linspace(0, 1, 10001)
    ground = 3 * np.sin(np.pi * (fine - 0.1) / 0.3) ** 2 * (abs(fine - 0.25) < 0.15)
    (k1, k2), (c1, c2), (m1, m2) = SPRINGS, DASHPOTS, MASSES
    first, second = np.poly1d([c1, k1]), np.poly1d([c2, k2])
    below = (first + second + [m1, 0, 0]) * (second + [m2, 0, 0]) - second**2  # noqa: RUF005
    total = lsim(((first * second).c, below.c), ground, fine)[1][::50]
    table = np.column_stack([fine[::50], total])
    np.savetxt("m.csv", table, delimiter=",", header=f"time (s),{heading}", comments="")
    signal = {"shape": "hann", "duration": 0.3, "delay": 0.1}
    formed = "^2" in heading
    case = chain(
        [{"ground": "ux", "amplitude": 3, "signal": signal}],
        [TOP | {"quantity": "acceleration" if formed else "velocity"}],
        {"type": "time_response", "duration": 1, "step": 0.005},
    )
    found, output = laid(case, "m.csv")
    label, lines = panel(case, found, output)
    assert len(found.warnings) == heading.startswith("sensor")
    if formed:
        assert label == "absolute acceleration (m/s²)"
        np.testing.assert_allclose(lines[1], total, atol=1e-3 * abs(total).max())
    else:
        assert label == "relative velocity (m/s)"
        assert "absolute = true" in found.warnings[0]
