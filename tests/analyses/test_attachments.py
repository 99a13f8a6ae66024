"""Plates that carry masses, springs and frames, and plates on a shaker."""

import numpy as np
import pytest
from navier_board import board
from navier_oracle import MASS, A, B, D, E, H, Navier
from numpy.testing import assert_allclose
from typer.testing import CliRunner

import spectral as sp
from spectral.cli.app import app
from spectral.errors import InputError
from spectral.warning_names import name_of

pytestmark = pytest.mark.filterwarnings("error::spectral.SpectralWarning")

PART, POST, FOOT, CORNER = (0.07, 0.06), (0.15, 0.1), (0.11, 0.04), (0.04, 0.11)
CARRIED = {
    "dofs": ["uz"],
    "nodes": {"damper": [*FOOT, 0.01]},
    "masses": [{"point": PART, "mass": 0.03}, {"node": "damper", "mass": 0.004}],
    "springs": [
        {"point": POST, "dof": "uz", "stiffness": 2e5},
        {"point": FOOT, "node": "damper", "dof": "uz", "stiffness": 2500.0},
    ],
}
# A rod whose nodes have y and z swapped.
SWAPPED = {
    "accept": ["theory_range", "rotation_held"],
    "dofs": ["uz"],
    "sections": {"s": {"EA": 400.0, "EIy": 2.0, "EIz": 2.0, "GJ": 1.0, "mass": 0.05}},
    "nodes": {"low": [0.11, 0.0, 0.04], "high": [0.11, 0.1, 0.04]},
    "members": [{"nodes": ["low", "high"], "section": "s", "theory": "euler"}],
    "springs": [{"point": FOOT, "node": "low", "dof": "uz", "stiffness": 2500.0}],
}
PROBES = [
    {"name": "part", "point": PART},
    {"name": "damper", "node": "damper", "dof": "uz"},
    {"name": "corner", "point": CORNER},
]


def run(analysis, **tables):
    return sp.run(board(analyses={"a": analysis}, **tables))["a"]


def steady(hertz, tolerance=1e-7, **keys):
    return {"type": "frequency_response", "frequencies": hertz, "tolerance": tolerance, **keys}


def post(point, stiffness, **keys):
    return {"point": point, "dof": "uz", "stiffness": stiffness, **keys}


@pytest.fixture(scope="module")
def navier():
    """The model `CARRIED`, and the rows that read `PROBES`."""
    model = Navier([PART, POST, FOOT, CORNER], extra=1)
    model.add_mass(PART, 0.03)
    model.add_mass(0, 0.004)
    model.add_spring(POST, 2e5)
    model.add_spring(FOOT, 2500.0, 0)
    return model, np.array([model.at(place) for place in (PART, 0, CORNER)])


def test_modes_have_naviers_frequencies_shapes_and_effective_masses(navier):
    model, rows = navier
    found = run({"type": "modes", "count": 5}, probes=PROBES, **CARRIED)
    hertz, vectors = model.modes(5)
    assert_allclose(found.frequency, hertz, rtol=1e-7)
    assert found.error_estimate.max() < 1e-10
    vectors = vectors * np.sign(found.probe_shape[:, 0] * (rows[0] @ vectors))
    assert_allclose(found.probe_shape, (rows @ vectors).T, atol=2e-5)
    assert_allclose(found.node_shape[:, 0, 2], rows[1] @ vectors, atol=2e-5)
    assert_allclose(found.shape[:, 14, 16], rows[0] @ vectors, atol=2e-5)
    assert_allclose(found.effective_mass[:, 2], (model.moved @ vectors) ** 2, atol=1e-7)
    assert found.attrs["total_mass"] == pytest.approx(MASS * A * B + 0.034)


@pytest.mark.parametrize("stiffness", [None, 1e18])
def test_modes_that_repeat_or_leave_the_point_at_rest_are_all_found(stiffness):
    middle, model = (B / 2, B / 2), Navier([(B / 2, B / 2)], length=B)
    if stiffness:
        things = {"springs": [post(middle, stiffness)]}
        model.add_spring(middle, 1e12)
    else:
        things = {"masses": [{"point": middle, "mass": 0.01}, {"point": middle, "mass": 0.02}]}
        model.add_mass(middle, 0.03)
    hertz = model.modes(8)[0]
    found = run({"type": "modes", "below": 1.01 * hertz[-1]}, length=B, **things)
    assert_allclose(found.frequency, hertz, rtol=1e-6)
    bare = np.sqrt(model.squares) / (2 * np.pi)
    assert (abs(found.frequency[:, None] / bare - 1).min(axis=1) < 1e-12).sum() >= 6
    # Shapes vanish on the edges, so a plain sum is the trapezoidal rule.
    shapes, at_middle = found.shape.reshape(8, -1), found.shape[:, 20, 20]
    products = MASS * (B / 40) ** 2 * shapes @ shapes.T
    products += 0.03 * (not stiffness) * np.outer(at_middle, at_middle)
    assert_allclose(products, np.eye(8), atol=2e-4)


def test_exported_modes_pair_with_themselves_at_the_frames_nodes_too(tmp_path):
    results = sp.run(board(analyses={"a": {"type": "modes", "count": 2}}, **CARRIED))
    results.save(tmp_path / "board.h5")
    assert CliRunner().invoke(app, ["export", str(tmp_path / "board.h5"), "--format", "uff"]).output
    compared = sp.compare(results["a"], tmp_path / "board_a.uff")
    assert_allclose(compared.mac, 1, atol=1e-6)


def test_a_frames_own_modes_are_counted_with_the_plates():
    """A rod stands on a spring. It also bends, in modes that the plate does not feel."""
    rod = {
        "dofs": ["ux", "uz", "ry"],
        "accept": ["theory_range"],
        "sections": {"s": {"EA": 400.0, "EIy": 2e-3, "EIz": 2e-3, "GJ": 1.0, "mass": 0.05}},
        "nodes": {"low": [*FOOT, 0.0], "high": [*FOOT, 0.1]},
        "members": [{"nodes": ["low", "high"], "section": "s", "theory": "euler"}],
        "supports": {"low": ["ux", "ry"], "high": "clamped"},
    }
    found = run({"type": "modes", "count": 6}, springs=[post(FOOT, 3e4, node="low")], **rod)
    bending = (
        np.array([4.730040744862704, 7.853204624095838, 10.995607838001671]) ** 2
        * 0.2
        / 0.01
        / (2 * np.pi)
    )
    sideways = abs(found.frequency[:, None] / bending - 1).min(axis=1) < 1e-10
    assert sideways.sum() == 3
    assert not found.shape[sideways].any()
    assert found.effective_mass[sideways, 0][0] == pytest.approx(0.6903 * 0.005, rel=1e-4)
    model = Navier([FOOT], extra=1)
    model.add_spring(FOOT, 3e4, 0)
    for hertz in found.frequency[~sideways]:
        k = 2 * np.pi * hertz * np.sqrt(0.05 / 400)
        receptance = model.at(0) @ model.solve(hertz, model.at(0))
        assert -1 / receptance == pytest.approx(400 * k / np.tan(0.1 * k), rel=1e-4)


@pytest.mark.parametrize("damping", ["rayleigh", "ratio", "loss"])
def test_responses_to_forces_and_to_the_ground_with_each_damping(navier, damping):
    model, rows = navier
    hertz, K, M = [40.0, 125.0, 700.0], model.K.real, model.M
    loads = [
        {"ground": "uz", "load_case": "ground"},
        {"node": "damper", "dof": "uz", "load_case": "both"},
        {"point": CORNER, "amplitude": 2.0, "phase": "90 deg", "load_case": "both"},
    ]
    forces = np.array([-model.moved, rows[1] + 2j * rows[2]]).T
    tables = CARRIED | {"damping": {"rayleigh": {"alpha": 9.0, "beta": 2e-5}}}
    s = 2j * np.pi * np.array(hertz)
    expected = [np.linalg.solve((1 + 2e-5 * p) * K + p * (p + 9) * M, forces) for p in s]
    if damping == "loss":
        springs = [each | {"loss_factor": 0.05} for each in CARRIED["springs"]]
        tables = CARRIED | {"material": {"loss_factor": 0.05}, "springs": springs}
        expected = [np.linalg.solve((1 + 0.05j) * K + p * p * M, forces) for p in s]
    elif damping == "ratio":
        tables = CARRIED | {"damping": {"ratio": 0.03}}
        natural, vectors = model.modes(400)
        omega = 2 * np.pi * natural
        gains = [1 / (omega**2 + 0.06 * omega * p + p * p) - omega**-2 for p in s]
        expected = [np.linalg.solve(K, forces) + vectors * g @ vectors.T @ forces for g in gains]
    analysis = steady(hertz, 1e-6, load_cases=["ground", "both"])
    found = run(analysis, loads=loads, probes=PROBES, **tables)
    assert_allclose(found.response, (rows @ np.array(expected)).T, rtol=3e-5)


def test_the_whole_is_finite_where_either_undamped_side_resonates(navier):
    model, rows = navier
    hertz = np.sqrt([model.squares[0], model.squares[1] * (1 + 1e-9), 2500 / 0.004]) / (2 * np.pi)
    found = run(steady(hertz, 1e-6), loads=[{"point": CORNER}], probes=PROBES, **CARRIED)
    expected = [rows @ model.solve(each, rows[2]) for each in hertz]
    assert_allclose(found.response, np.transpose(expected), rtol=2e-5)
    assert found.error_estimate.max() < 1e-6


def test_a_true_resonance_is_not_smoothed_over():
    hertz = np.sqrt(Navier([PART]).squares[1]) / (2 * np.pi)
    things = {"masses": [{"point": (A / 2, 0.06), "mass": 0.03}], "loads": [{"point": CORNER}]}
    with pytest.warns(sp.SpectralWarning, match="plate_"):
        found = run(steady([hertz]), probes=PROBES[2:], **things)
    assert not abs(found.response[0, 0]) < 1


def test_a_mass_and_a_post_on_an_endless_plate_meet_its_impedance():
    hertz, endless = np.array([30.0, 900.0]), {"length": None, "edges": ["anechoic"] * 2}
    s = 2j * np.pi * hertz
    for stiffness in (5e4, 1e20):
        things = {"masses": [{"point": PART, "mass": 0.03}], "springs": [post(PART, stiffness)]}
        found = run(steady(hertz), loads=[{"point": PART}], probes=PROBES[:1], **things, **endless)
        exact = 1 / (8 * np.sqrt(D * MASS) * s + 0.03 * s * s + stiffness)
        assert (abs(found.response[0] / exact - 1) <= found.error_estimate[0] + 1e-14).all()


def test_an_endless_strip_on_a_shaker_is_a_beam_across_it():
    k, y = (MASS * (2 * np.pi * 90) ** 2 / D) ** 0.25, 0.06 - B / 2
    probes = [{"name": "a", "point": (7.0, 0.06), "quantity": "acceleration", "absolute": True}]
    found = run(steady([90.0]), length=None, loads=[{"ground": "uz"}], probes=probes)
    exact = (np.cos(k * y) / np.cos(k * B / 2) + np.cosh(k * y) / np.cosh(k * B / 2)) / 2
    assert found.response[0, 0] == pytest.approx(exact, rel=1e-9)


def test_a_shaken_endless_strip_with_a_post_is_a_long_damped_plate():
    def response(length, x):
        probes = [{"name": "w", "point": (x + 0.05, 0.06)}]
        probes += [
            {"name": "m", "point": (x + 0.05, 0.06), "quantity": "moment", "component": "xy"}
        ]
        tables = {"springs": [post((x, 0.1), 2e5)], "loads": [{"ground": "uz"}], "probes": probes}
        return run(steady([200.0]), length=length, material={"loss_factor": 0.2}, **tables).response

    assert_allclose(response(None, 0.0), response(20.0, 10.0), rtol=1e-7)


def test_a_history_and_its_field_are_the_sum_of_the_modes(navier):
    model, rows = navier
    loads = [{"ground": "uz", "signal": {"shape": "hann", "duration": 0.008}}]
    times = {"duration": 0.02, "step": 5e-4, "tolerance": 1e-3}
    grid = {"type": "field", "x": [PART[0], CORNER[0]], "y": [PART[1], CORNER[1]], **times}
    analyses = {"history": {"type": "time_response", **times}, "field": grid}
    found = sp.run(board(analyses=analyses, loads=loads, probes=PROBES, **CARRIED))
    hertz, vectors = model.modes(40)
    omega, pulse = 2 * np.pi * hertz[:, None], 2 * np.pi / 0.008

    def started(t):
        forced = (np.cos(pulse * t) - np.cos(omega * t)) / (omega**2 - pulse**2)
        return (t > 0) * ((1 - np.cos(omega * t)) / omega**2 - forced) / 2

    t = found["history"].time
    exact = rows @ vectors * -(model.moved @ vectors) @ (started(t) - started(t - 0.008))
    assert_allclose(found["history"].response, exact, atol=1e-3 * abs(exact[0]).max())
    assert_allclose(found["field"].deflection[:, 0, 0], exact[0], atol=1e-3 * abs(exact[0]).max())


@pytest.mark.parametrize("theory", ["kirchhoff", "mindlin"])
def test_a_footprint_spreads_the_force_and_averages_the_deflection(theory):
    size, thickness, hertz = (0.03, 0.02), 0.01, 900.0
    plate = {"length": A, "edges": ["simply-supported"] * 2, "theory": theory}
    plate["panels"] = [{"width": B, "thickness": thickness, "material": "m"}]
    case = sp.Case(
        materials={"m": {"E": E, "nu": 0.15, "density": 1900.0}},
        plate=plate,
        masses=[{"point": PART, "size": size, "mass": 0.2}],
        loads=[{"ground": "uz"}, {"point": PART, "amplitude": 0.3}],
        probes=PROBES[2:],
        analyses={"a": steady([hertz], 1e-6), "m": {"type": "modes", "count": 1, "shapes": False}},
    )
    m, n = np.ogrid[1:700, 1:700]
    a, b = m * np.pi / A, n * np.pi / B
    rigidity, mass, k2 = D * (thickness / H) ** 3, 1900 * thickness, a * a + b * b
    mean = np.sin(a * PART[0]) * np.sin(b * PART[1])
    mean = mean * np.sinc(m * size[0] / (2 * A)) * np.sinc(n * size[1] / (2 * B))
    corner, shaken = (
        np.sin(a * CORNER[0]) * np.sin(b * CORNER[1]),
        -mass * 4 * (m * n % 2) / (a * b),
    )

    shaken = shaken + 0.3 * np.sin(a * PART[0]) * np.sin(b * PART[1])

    def between(first, second, hertz):
        square, bending = (2 * np.pi * hertz) ** 2, rigidity * k2
        if theory == "mindlin":
            bending = bending - square * mass * thickness**2 / 12
            bending = bending / (1 + bending / (5 / 6 * thickness * E / 2.3))
        return 4 / (A * B) * (first * second / (bending * k2 - mass * square)).sum()

    inertia = 0.2 * (2 * np.pi * hertz) ** 2
    force = (inertia * between(mean, shaken, hertz) - 0.2) / (
        1 - inertia * between(mean, mean, hertz)
    )
    exact = between(corner, shaken, hertz) + force * between(corner, mean, hertz)
    found = sp.run(case)
    assert found["a"].response[0, 0] == pytest.approx(exact, rel=2e-6)
    first = found["m"].frequency[0]
    assert 0.2 * (2 * np.pi * first) ** 2 * between(mean, mean, first) == pytest.approx(1, rel=1e-6)


MASS_ON = {"masses": [{"point": PART, "mass": 0.03}]}
STRESS = {"name": "s", "point": PART, "quantity": "stress", "component": "xx"}


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"masses": [{"point": (70, 60), "mass": 1}]}, r"masses\[1\].point: x = 70 m is outside"),
        ({"masses": [{"point": PART, "size": (0.2, 0.01), "mass": 1}]}, "size: x = -0.03"),
        ({"masses": [{"point": PART, "inertia": 1}]}, "takes no moment"),
        ({"springs": [post(PART, 1) | {"dof": "rx"}]}, "acts along its deflection"),
        (CARRIED | {"springs": []}, "nothing joins this frame"),
        (CARRIED | {"dofs": None, "nodes": {"damper": FOOT}}, r"each node \[x, y, z\]"),
        (MASS_ON | {"probes": [STRESS]}, r"no value under masses\[1\]"),
        (
            MASS_ON | {"analyses": {"a": {"type": "damped_modes", "count": 1}}},
            "damped_modes is not",
        ),
        (
            MASS_ON | {"analyses": {"a": {"type": "dispersion", "frequencies": [1]}}},
            "dispersion is",
        ),
        ({"loads": [{"ground": "uy"}]}, 'write "uz"'),
        ({"length": None, "edges": ["free"] * 2, "loads": [{"ground": "uz"}]}, "nothing holds"),
        ({"edges": ["clamped", "anechoic"], "loads": [{"ground": "uz"}]}, "anechoic edge"),
    ],
)
def test_refusals_name_their_cause(tables, message):
    with pytest.raises(InputError, match=message):
        board(**tables)


def test_walls_refuse_what_is_fixed_to_them():
    given = board().as_given()
    wall = {"nodes": ["a", "b"], "thickness": H, "material": "m"}
    given["plate"] = {"length": A, "nodes": {"a": [0, 0], "b": [B, 0]}, "walls": [wall]}
    with pytest.raises(InputError, match="masses: nothing can be fixed to a cross-section"):
        sp.Case(**given, masses=[{"node": "a", "x": 0.1, "mass": 1}])
    joints = {
        "bushes": {"node": "a", "stiffness": {"uz": 1e6}},
        "matrices": {"dofs": [["a", "uz"]], "M": [[1]]},
        "rigid_links": {"nodes": ["a", "b"]},
        "constraints": {"terms": [["a", "uz", 1]]},
    }
    for table, entry in joints.items():
        with pytest.raises(InputError, match=f"{table}: nothing can be fixed to a cross-section"):
            sp.Case(**given, **{table: [entry]})


def test_a_mindlin_plate_refuses_a_true_point():
    given = board(**MASS_ON).as_given()
    given["plate"]["theory"] = "mindlin"
    with pytest.raises(InputError, match=r"masses\[1\].size: is missing.*unbounded"):
        sp.Case(**given)


@pytest.mark.parametrize(
    ("tables", "name"),
    [
        ({"masses": [{"point": (0.1, 0.0), "mass": 0.03}]}, "attached_on_support"),
        ({"masses": [{"point": PART, "mass": 30}]}, "implausible_value"),
        (CARRIED | {"dofs": None}, "attached_node_free"),
        (SWAPPED, "attached_aside"),
    ],
)
def test_ordinary_mistakes_are_doubted(tables, name):
    with pytest.warns(sp.SpectralWarning) as heard:
        found = run({"type": "modes", "count": 3, "shapes": False}, **tables)
    assert [name_of(str(each.message)) for each in heard] == [name]
    assert (found.frequency == 0).sum() == 2 * (name == "attached_node_free")
