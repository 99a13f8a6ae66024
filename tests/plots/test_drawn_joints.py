"""Joints and loads in the drawing of a model, and rigid parts in its shapes."""

import numpy as np
import pytest
from jointed_frames import INERTIA, PARTS, E, member, portal, simple_beam

import spectral
from spectral.cli.check import check_case
from spectral.io.case_file import dump_case
from spectral.plots.fields.rigid_motion import CarriedParts
from spectral.plots.rigid_parts import RigidParts

pytestmark = pytest.mark.filterwarnings("ignore::spectral.SpectralWarning")


def drawn(figure, text):
    lines = figure.axes[0].lines
    return next(line for line in lines if vars(line).get("legend_text") == text).get_xydata()


def arrows(figure, text):
    """Tails and tips."""
    return drawn(figure, text).reshape(-1, 6, 2)[:, :2].swapaxes(0, 1)


@pytest.fixture(scope="module")
def model():
    return spectral.plot_model(spectral.Case(**portal()))


def test_the_legend_names_every_joint_and_load(model):
    assert {text.get_text() for text in model.legends[0].get_texts()} >= {
        *("rigid arm", "rigid link", "hinge", "semi-rigid in rz", "released in ux", "bush"),
        *("holds ux, uy in its own axes", "dead: gravity", "dead: load", "wind: load"),
        *("support displacement", "cart: moving force", "cart: path", "initial velocity"),
    }


def test_masses_and_bushes_lie_at_the_ends_of_their_arms(model):
    assert drawn(model, "mass") == pytest.approx(np.array([[6.8, 5.8]]))
    assert drawn(model, "bush") == pytest.approx(np.array([[6.75, 0]]))


def test_a_load_covers_its_span_of_the_flexible_part(model):
    tails, tips = arrows(model, "dead: load")
    assert tips[[0, -1]] == pytest.approx(np.array([[1.5, 3.8], [4.5, 3.8]]))
    assert (tails[:, 1] > tips[:, 1]).all()


def test_a_local_linear_load_grows_across_its_member(model):
    tails, tips = arrows(model, "wind: load")
    pushes = (tips - tails)[:-1]  # along local −y, which is +x for a column
    assert pushes / pushes[-1, 0] == pytest.approx(np.outer(np.linspace(0, 1, 9), [1, 0]))
    assert pushes[-1, 0] > 0


@pytest.mark.parametrize(
    "analysis", [{"type": "field", "frequencies": [hertz]} for hertz in (0, 1)]
)
def test_a_beam_under_a_slow_downward_load_bows_downward(analysis):
    case = spectral.Case(**simple_beam({"per_length": -1}), analyses={"a": analysis})
    assert spectral.run(case)["a"].plot().axes[0].lines[-1].get_ydata().min() == pytest.approx(-1)


def test_a_field_moves_an_arm_with_the_end_that_carries_it():
    case = spectral.Case(
        **PARTS,
        nodes={"a": (0, 0), "b": (2, 0), "c": (2, 1), "loose": (4, 0)},
        members=[member("a", "b")],
        supports={"a": "clamped"},
        rigid_links=[{"nodes": ["b", "c"]}],
        springs=[{"nodes": ["b", "loose"], "dof": "uy", "stiffness": 1}],
        masses=[{"node": "loose", "mass": 1, "offset": (1, 0)}],
    )
    drop, turn = 2**3 / (3 * E * INERTIA), 2**2 / (2 * E * INERTIA)
    ends = np.zeros((1, 2, 6))
    ends[0, 1, [1, 5]] = drop, turn
    parts = CarriedParts(case, 4.0)
    assert len(parts.places) == 1  # the members say nothing of the loose mass
    assert parts.motions(ends)[0] == pytest.approx(
        np.array([[0, drop, 0], [-turn, drop, 0]]), abs=1e-15
    )


def test_the_rigid_parts_of_a_field_move_as_the_nodes_do():
    analyses = {"s": {"type": "static", "load_cases": ["wind"]}}
    case = spectral.Case(**portal(), analyses=analyses)
    static = spectral.run(case)["s"]
    found = CarriedParts(case, 9.0).motions(static.displacement[0][:, [0, -1]])
    assert found == pytest.approx(RigidParts(case).motions(static.node_displacement[0]), abs=1e-9)


def test_an_arm_meets_its_member_in_a_mode_shape():
    case = spectral.Case(**portal(), analyses={"m": {"type": "modes", "count": 1}})
    figure = spectral.run(case)["m"].plot()
    ends = drawn(figure, "rigid arm or link")
    top = figure.axes[0].lines[1].get_xydata().reshape(4, -1, 2)[0, -2]
    assert top[0] > 0.1 and np.nanmin(np.hypot(*(ends - top).T)) < 1e-9


def test_check_counts_the_joints_and_lists_the_load_cases(tmp_path, capsys):
    (path := tmp_path / "case.toml").write_text(dump_case(spectral.Case(**portal())))
    check_case(path)
    said = capsys.readouterr().out
    assert "1 bush, 1 rigid link, 1 mass, 6 loads, 1 initial state" in said
    assert (
        "3 offsets, 2 released ends, 1 semi-rigid end, 1 turned support, 1 eccentric mass" in said
    )
    assert "dead (2 loads), wind (2 loads), cart (1 load); 1 load in no case" in said
