"""Results with a `load_case` axis in summaries, figures, exports and sweeps."""

import csv

import numpy as np
import pytest
import pyuff
from two_masses import BASE, HERTZ, NODES, chain, force, receptances, transmissibilities
from valid_cases import BEAM, changed

import spectral
from spectral.analyses.batches import frequency_pieces
from spectral.cli.app import invoke
from spectral.context import Context
from spectral.io import archive
from spectral.io.curves import single_input
from spectral.io.disk_space import least_bytes
from spectral.io.load_cases import at_load_case
from spectral.io.node_numbers import node_numbers

pytestmark = pytest.mark.usefixtures("in_own_folder")
H = receptances()
LOADS = [force(0, "left", amplitude=-3.0), force(1, "../right", amplitude=2.0, phase=1.0)]
SIZES = np.array([-3.0, 2 * np.exp(1j)])
RESPONSE = (H * SIZES[:, None]).swapaxes(0, 1)


def exported(case, *options):
    spectral.run(case, output="a.h5").close()
    assert invoke(["export", "a.h5", *options]) == 0


def datasets(path, number):
    return [found for found in pyuff.UFF(path).read_sets() if found["type"] == number]


def test_the_summary_has_a_row_for_each_load_case_and_probe():
    rows = [line.split() for line in repr(spectral.run(chain(LOADS))["frf"]).splitlines()[2:6]]
    assert [row[:2] for row in rows] == [[c, p] for c in ("left", "../right") for p in "uv"]
    peaks = abs(RESPONSE).max(axis=-1).ravel()
    np.testing.assert_allclose([float(row[2]) for row in rows], peaks, rtol=1e-5)


def test_the_matrix_is_per_unit_input_and_one_load_case_is_drawn_as_if_alone():
    result = spectral.run(chain(LOADS))["frf"]
    panels = result.plot().axes
    assert [axes.get_title() for axes in panels][1:3] == ["u / ../right", "v / left"]
    assert {axes.get_ylabel() for axes in panels} == {"m/N"}
    drawn = [axes.lines[0].get_ydata() for axes in panels]
    np.testing.assert_allclose(drawn, abs(H).reshape(4, -1), rtol=1e-9)
    alone = result.plot(load_case="../right", probe="v")
    assert "load case ../right" in alone.get_suptitle()
    np.testing.assert_allclose(alone.axes[0].lines[0].get_ydata(), abs(RESPONSE[1, 1]), rtol=1e-9)
    np.testing.assert_allclose(result.at("v", load_case="left"), RESPONSE[0, 1], rtol=1e-9)


def test_the_command_picks_a_load_case(tmp_path, capsys):
    exported(chain(LOADS), "--load-case", "../right")
    assert invoke(["plot", "a.h5", "--load-case", "../right"]) == 0
    assert [path.name for path in tmp_path.glob("*.png")] == ["a.frf.case-right.png"]
    table = np.loadtxt("a_frf_case-right.csv", delimiter=",", skiprows=1, encoding="utf-8-sig")
    np.testing.assert_allclose(table[:, 3] + 1j * table[:, 4], RESPONSE[1, 1], rtol=1e-9)
    assert invoke(["plot", "a.h5", "--load-case", "lefft"]) == 2
    assert '"left"' in capsys.readouterr().err


def test_a_sweep_keeps_each_load_case_apart(tmp_path):
    loads = [force(0, "left", amplitude="=p"), LOADS[1]]
    swept = {"type": "frequency_response", "frequencies": HERTZ.tolist(), "sweep": {"p": [1, -4]}}
    exported(chain(loads, analysis=swept, parameters={"p": 2.0}))
    head, *rows = csv.reader((tmp_path / "a_frf.csv").read_text("utf-8-sig").splitlines())
    assert head[1:3] == ["load_case", "frequency (Hz)"]
    row = rows[2 * len(HERTZ)]
    assert row[:2] == ["-4.0", "left"]
    assert float(row[3]) == pytest.approx(-4 * H[0, 0, 0].real)
    assert invoke(["export", "a.h5", "--format", "uff"]) == 0
    found = [each["data"] for each in datasets("a_frf.uff", 58)]
    np.testing.assert_allclose(found, 2 * [*H.swapaxes(0, 1).reshape(4, -1)], rtol=1e-9)
    with spectral.open("a.h5") as results:
        result = results["frf"]
        assert f"{4 * abs(H[0, 0]).max():.6g}" in repr(result).splitlines()[3]
        peaks = result.plot().axes[0].lines[0].get_ydata()
        np.testing.assert_allclose(peaks, abs(H[0, 0]).max() * np.array([4, 1]))
        assert len(result.plot(p=1).axes) == 4


def test_a_parameter_may_be_named_like_the_axis():
    swept = {"type": "frequency_response", "frequencies": [1], "sweep": {"load_case": [1, 2]}}
    load = {"node": NODES[0], "dof": "ux", "amplitude": "=load_case"}
    result = spectral.run(chain([load], analysis=swept, parameters={"load_case": 1.0}))["frf"]
    assert "swept over load_case" in repr(result)
    assert "load_case = 2" in result.plot(load_case=1).get_suptitle()


def test_pieces_join_into_the_whole_and_the_disk_is_asked_for_all():
    case = chain(LOADS)
    pieces, analysis = [HERTZ[:20], HERTZ[20:]], case.analyses["frf"]

    def solve(numbers):
        for n in numbers:
            yield n, frequency_pieces.solve_piece(case, analysis, pieces[n], Context())

    joined = frequency_pieces.join(pieces, {}, solve, Context())
    np.testing.assert_allclose(joined["response"], RESPONSE, rtol=1e-9)
    assert least_bytes(case, list(case.analyses)) == RESPONSE.nbytes


def test_a_field_on_the_disk_is_read_by_load_case(tmp_path, monkeypatch):
    loads = [{"ground": "uy", "load_case": "quake"}, {"node": "tip", "dof": "uy", "load_case": "p"}]
    field = {"type": "field", "frequencies": [1, 2], "load_cases": ["quake", "p"]}
    spectral.run(spectral.Case(**changed(BEAM, {"loads": loads, "analyses": {"f": field}}))).save(
        "a.h5"
    )
    monkeypatch.setattr(archive, "LAZY_BYTES", 1000)
    with spectral.open("a.h5") as results:
        result = results["f"]
        layer = at_load_case(result._output, 1)["displacement"]
        assert not isinstance(layer, np.ndarray)
        np.testing.assert_array_equal(layer[1, ..., 2], result.displacement[1, 1, ..., 2])
        assert "quake: displacements are relative" in repr(result)
        assert "relative" in result.plot("shapes").get_suptitle()
        assert "relative" not in result.plot(load_case="p").get_suptitle()


def test_uff_holds_the_receptances_between_the_true_nodes():
    modes = {"modes": {"type": "modes", "count": 2}}
    case = chain(LOADS)
    exported(chain(LOADS, analyses=case.as_given()["analyses"] | modes), "--format", "uff")
    functions, numbers = datasets("a_frf.uff", 58), [int(node) for node in NODES]
    assert len(functions) == 4
    for found in functions:
        assert (found["func_type"], found["rsp_dir"], found["ref_dir"]) == (4, 1, 1)
        entry = numbers.index(found["rsp_node"]), numbers.index(found["ref_node"])
        np.testing.assert_allclose(found["data"], H[entry], rtol=1e-9)
    (points,) = datasets("a_modes.uff", 2411)
    assert dict(zip(points["node_nums"], points["x"], strict=True)) == {101: 0, 30: 1, 7: 2}
    assert datasets("a_modes.uff", 55)[0]["node_nums"].tolist() == [101, 30, 7]


def test_other_nodes_and_points_inside_members_take_free_numbers():
    nodes = {"root": [0, 0], "1": [1, 0], "007": [2, 0], "50": [3, 0]}
    section = {"EA": 1.0, "EIz": 1.0, "mass": 1.0}
    ends = zip(nodes, [*nodes][1:], strict=False)
    case = spectral.Case(
        nodes=nodes,
        sections={"s": section},
        members=[{"nodes": pair, "section": "s", "theory": "euler"} for pair in ends],
        supports={"root": "clamped"},
        analyses={"modes": {"type": "modes", "count": 1}},
    )
    assert node_numbers(case) == {"root": 2, "1": 1, "007": 3, "50": 50}
    exported(case, "--format", "uff")
    (points,) = datasets("a_modes.uff", 2411)
    x = dict(zip(points["node_nums"], points["x"], strict=True))
    assert len(x) == len(points["x"]) > 4
    for start, line in enumerate(datasets("a_modes.uff", 82)):
        along = [x[number] for number in line["nodes"]]
        np.testing.assert_allclose(along, np.linspace(start, start + 1, len(along)), atol=1e-12)


@pytest.mark.parametrize(
    "load",
    [{"gravity": [-9.81, 0]}, {"node": NODES[0], "dof": "ux", "unbalance": 0.1}],
    ids=["gravity", "unbalance"],
)
def test_what_is_no_input_divides_nothing(load):
    assert single_input(chain([load])) is None


def test_absolute_motion_over_the_base_motion_is_a_transmissibility():
    shaker = {"support": BASE, "dof": "ux", "motion": "acceleration", "amplitude": 5.0}
    loads = [shaker | {"load_case": "foot"}, {"ground": "ux", "amplitude": -2, "load_case": "all"}]
    top = {"node": NODES[1], "dof": "ux", "quantity": "acceleration"}
    probes = [top | {"name": "total", "absolute": True}, top | {"name": "own"}]
    exported(chain(loads, probes), "--format", "uff")
    ratio, found = transmissibilities()[1], datasets("a_frf.uff", 58)
    np.testing.assert_allclose([f["data"] for f in found], [*3 * [ratio], ratio - 1], rtol=1e-9)
    assert [f["func_type"] for f in found] == [5, 5, 5, 4]
    assert [f["ref_node"] for f in found] == [101, 101, 0, 0]
    assert ["relative" in f["id4"] for f in found] == [False, False, False, True]
    with spectral.open("a.h5") as results:
        result = results["frf"]
        assert result.relative.tolist() == [[False, False], [False, True]]
        assert "all: relative to the ground: own." in repr(result)
        size, phase, other, _ = result.plot(load_case="all").axes
    assert size.get_ylabel() == "transmissibility"
    assert other.get_ylabel() == "relative acceleration (m/s²)"
    np.testing.assert_allclose(size.lines[0].get_ydata(), abs(ratio), rtol=1e-9)
    assert phase.lines[0].get_ydata()[0] == pytest.approx(np.angle(ratio[0], deg=True))


def test_a_ground_load_that_an_analysis_does_not_use_makes_nothing_relative():
    loads = [{"node": NODES[0], "dof": "ux"}, {"ground": "ux", "load_case": "quake"}]
    analyses = {"frf": {"type": "frequency_response", "frequencies": HERTZ.tolist()}}
    with pytest.warns(spectral.SpectralWarning, match='no analysis uses "quake"'):
        exported(chain(loads, analyses=analyses), "--format", "uff")
    found = datasets("a_frf.uff", 58)[1]
    assert (found["func_type"], found["ref_node"]) == (4, 30)
    np.testing.assert_allclose(found["data"], H[1, 0], rtol=1e-9)
    with spectral.open("a.h5") as results:
        assert "relative" not in repr(results["frf"])
        assert results["frf"].plot().axes[0].get_ylabel() == "displacement (m)"
