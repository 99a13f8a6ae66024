"""Each probe's own rounding: its digits are delivered or it is named, and zeros raise no alarm."""

import numpy as np
import precise_frame
import pytest
from awkward_frames import awkward_frame

from spectral.analyses.run import run_analysis
from spectral.assembly.response import Response
from spectral.context import Context
from spectral.model import Case

EA, EI, MASS = 2e8, 2e11 * 0.05 * 0.02**3 / 12, 8.0
SWEEP = np.geomspace(0.1, 3000, 200).tolist()


def frame(frequencies, nodes, pairs, probes, damping=None, keys=None, **tables):
    """Euler–Bernoulli bars between the `pairs` of nodes, with probes named p0, p1 and so on."""
    bar = {"section": "bar", "material": "steel", "theory": "euler"} | (keys or {})
    return Case(
        materials={"steel": {"E": 2e11, "nu": 0.3, "density": 8000.0} | (damping or {})},
        sections={"bar": {"shape": "rectangle", "width": 0.05, "height": 0.02}},
        nodes=nodes,
        members=[{"name": pair, "nodes": list(pair)} | bar for pair in pairs],
        probes=[{"name": f"p{i}"} | probe for i, probe in enumerate(probes)],
        analyses={
            "frf": {"type": "frequency_response", "frequencies": frequencies},
            "field": {"type": "field", "frequencies": frequencies, "points": 3},
        },
        **tables,
    )


def solve(case, name="frf"):
    return run_analysis(case, name, Context(1))


def force(member, at, dof):
    return {"member": member, "at": at, "dof": dof, "quantity": "force"}


def reaction(node, dof):
    return {"node": node, "dof": dof, "quantity": "reaction"}


@pytest.fixture
def pivoted(monkeypatch):
    """The values of s that have gone to the pivoting solver."""
    points, solve_pivoted = [], Response.solve_pivoted

    def counted(self, s, *arguments):
        points.extend(s)
        return solve_pivoted(self, s, *arguments)

    monkeypatch.setattr(Response, "solve_pivoted", counted)
    return points


def assert_honest(case):
    """Against 100 digits: within 1e-9 or twice the stated error, and named from 1e-6 on."""
    output = solve(case)
    exact = np.array([precise_frame.response(case.as_given(), f) for f in output["frequency"]]).T
    stated, vanishes = output["rounding_error"], abs(exact) < 1e-45
    error = abs(output["response"] - exact) / np.where(vanishes, 1, abs(exact))
    assert (error <= np.maximum(1e-9, 2 * stated))[stated < 0.1].all()
    assert (stated[vanishes] == 0).all()
    # An estimate that cried wolf would pass the above.
    assert (error[stated > 1e-6] > 1e-9).all()
    for probe, worst in zip(case.probes, stated.max(axis=1), strict=True):
        if len(output.warnings) <= 5:
            assert any(f'"{probe.name}"' in line for line in output.warnings) == (worst > 1e-6)
    return output


@pytest.mark.sampled(5)
@pytest.mark.parametrize("seed", [2, 10, 19, 20, 28, 45, 64, 76, 91])
def test_random_frames(seed):
    assert_honest(awkward_frame(seed))


def test_a_weakly_excited_probe_keeps_its_digits():
    """Only its own inertia loads the overhang, and its shear is 1e-13 of the load."""
    case = frame(
        [1e-6, 1e-3],
        {"a": [0, 0], "b": [1, 0.5], "c": [2, 0.25]},
        ["ab", "bc"],
        [force("bc", 0.5, "uy"), reaction("a", "ux")],
        supports={"a": "clamped"},
        loads=[{"node": "b", "dof": "uy"}],
    )
    output = assert_honest(case)
    assert output["rounding_error"][0].max() < 1e-9


def test_forces_in_a_frame_that_an_anechoic_end_leaves_behind_the_ground():
    case = frame(
        [1e-4, 1e-2, 10.0],
        {"a": [0, 0], "b": [1, 0.5], "c": [2, 0.25], "d": [1.5, 2]},
        ["ab", "bc", "cd", "db"],
        [force("bc", 0.5, "ux"), {"node": "c", "dof": "uy"}],
        supports={"a": "anechoic"},
        springs=[{"node": "c", "dof": "uy", "stiffness": 1e-6}],
        loads=[{"ground": "uy"}],
    )
    (warning,) = assert_honest(case).warnings
    assert warning.startswith('probes[1] ("p0"): Rounding may change it')
    assert warning.endswith("[probe_rounding]")


@pytest.mark.parametrize("damping", [{}, {"loss_factor": 0.02}])
@pytest.mark.parametrize("keys", [{}, {"elements": 3}])
@pytest.mark.parametrize("origin", [0.0, 10.1])
def test_probes_that_always_vanish_cost_nothing_and_raise_no_alarm(pivoted, damping, keys, origin):
    places = {"a": (0, 0), "b": (0.1, 1), "c": (0.7, 1.3), "d": (1.3, 1), "e": (1.4, 0)}
    places["f"] = (0.7, 1.9)
    case = frame(
        [0.0, *SWEEP],
        {name: [origin + x, y] for name, (x, y) in places.items()},
        ["ab", "bc", "cd", "de", "cf"],
        [{"node": "c", "dof": "ux"}, {"node": "f", "dof": "rz"}, force("cf", 0.01, "rz")]
        + [force("cf", 0.6, "uy"), {"node": "c", "dof": "uy"}]
        + [force("cf", 0.6, "ux")] * (not keys),
        damping,
        keys,
        supports={"a": "clamped", "e": "clamped"},
        loads=[{"node": "c", "dof": "uy"}],
    )
    output = solve(case)
    assert output.warnings == []
    assert output["response"][4].all()
    assert not np.delete(output["response"], 4, axis=0).any()
    assert len(pivoted) <= 3


def test_a_slight_asymmetry_is_no_zero():
    case = frame(
        [0.0, 30.0],
        {"a": [0, 0], "b": [1, 1], "c": [2 + 2.0**-36, 0]},
        ["ab", "bc"],
        [{"node": "b", "dof": "ux"}],
        supports={"a": "clamped", "c": "clamped"},
        loads=[{"node": "b", "dof": "uy"}],
    )
    assert assert_honest(case)["response"].all()


def test_a_wave_worn_down_by_damping_keeps_its_digits_in_the_fast_solver(pivoted):
    """At the free end of a rod that is pushed at the other, u = −1/(EA·k·sin kL)."""
    case = frame(
        [2e4, 5e4, 2e5],
        {"a": [0, 0], "b": [3, 0], "c": [7, 0], "d": [10, 0]},
        ["ab", "bc", "cd"],
        [{"node": "d", "dof": "ux"}],
        {"loss_factor": 0.3},
        dofs=["ux"],
        loads=[{"node": "a", "dof": "ux"}],
    )
    output, rigidity = solve(case), EA * (1 + 0.3j)
    k = 2 * np.pi * output["frequency"] * np.sqrt(MASS / rigidity)
    expected = -1 / (rigidity * k * np.sin(10 * k))
    assert abs(expected[-1]) < 1e-150
    np.testing.assert_allclose(output["response"][0], expected, rtol=1e-11)
    assert (output.warnings, pivoted) == ([], [])


def test_members_that_carry_no_static_load_raise_no_alarm():
    case = frame(
        [0.0],
        {"a": [0, 0], "b": [1, 0.3], "c": [2, 0.1]},
        ["ab", "bc"],
        [force("bc", 0.5, "rz"), reaction("a", "ux"), reaction("a", "uy")],
        supports={"a": "clamped"},
        loads=[{"node": "b", "dof": "uy"}],
    )
    output = solve(case)
    np.testing.assert_allclose(output["response"][:, 0], [0, 0, -1], rtol=1e-10)
    assert output.warnings == []


def on_rollers(loads, probes, turn=0.0):
    """A 2 m beam that can slide along x or, after a quarter `turn`, along y."""
    across = "ux" if turn else "uy"
    nodes = {"a": [0, 0], "b": [2 * np.cos(turn), 2 * np.sin(turn)]}
    return frame(
        [0.0, 5.0], nodes, ["ab"], probes, supports={"a": [across], "b": [across]}, loads=loads
    )


@pytest.mark.parametrize(("turn", "along", "across"), [(0.0, "ux", "uy"), (np.pi / 2, "uy", "ux")])
def test_a_free_motion_that_no_load_drives_spoils_only_the_probes_that_see_it(turn, along, across):
    squeeze = [{"node": "a", "dof": along}, {"node": "b", "dof": along, "amplitude": -1.0}]
    probes = [{"member": "ab", "at": x, "dof": across} for x in (1.0, 0.01)]
    probes += [reaction("a", across), force("ab", 0.5, "ux"), {"node": "b", "dof": along}]
    loads = [{"member": "ab", "dof": across, "per_length": 3.0}, *squeeze]
    output = solve(on_rollers(loads, probes, turn))
    x = np.array([1.0, 0.01])
    sag = 3 * x * (8 - 4 * x**2 + x**3) / (24 * EI)
    np.testing.assert_allclose(output["response"][:, 0], [*sag, -3, -1, np.nan], rtol=1e-10)
    assert np.isfinite(output["response"][:, 1]).all()
    (warning,) = output.warnings
    assert 'probe "p4"' in warning
    assert warning.endswith("[free_motion]")
    assert solve(on_rollers(loads, probes[:4], turn)).warnings == []


@pytest.mark.parametrize("push", [1.0, 1e-9])
def test_a_free_motion_that_a_load_drives_has_no_static_answer(push):
    loads = [{"node": "a", "dof": "rz"}, {"node": "b", "dof": "ux", "amplitude": push}]
    output = solve(on_rollers(loads, [{"node": "a", "dof": "rz"}]))
    assert np.isnan(output["response"][0]).tolist() == [True, False]
    assert "in ux is free to move, and the loads drive it" in output.warnings[0]


def test_a_free_frame_under_balanced_loads_has_static_forces():
    """Pulled apart at two corners, a pin-jointed triangle loads only the side between them."""
    case = frame(
        [0.0],
        {"a": [0, 0], "b": [3, 4], "c": [4, 0.7]},
        ["ab", "bc", "ca"],
        [force("ab", 1.0, "ux"), force("bc", 1.0, "ux")],
        keys={"theory": "truss"},
        loads=[
            {"node": node, "dof": dof, "amplitude": sign * size}
            for node, sign in (("a", -1), ("b", 1))
            for dof, size in (("ux", 3.0), ("uy", 4.0))
        ],
    )
    output = solve(case)
    np.testing.assert_allclose(output["response"][:, 0], [5, 0], rtol=1e-12)
    assert output.warnings == []


def test_a_static_field_is_undefined_only_along_the_free_motion():
    loads = [{"member": "ab", "dof": "uy", "per_length": 3.0}]
    output = solve(on_rollers(loads, [reaction("a", "uy")]), "field")
    ux, uy, rz = output["displacement"][0, 0].T
    assert np.isnan(ux).all()
    np.testing.assert_allclose(uy * EI, [0, 5 * 3 * 16 / 384, 0], atol=1e-12)
    np.testing.assert_allclose(rz * EI, [1, 0, -1], atol=1e-12)
    assert output["peak"][0] == pytest.approx(uy[1].real)
    assert [line.split()[-1] for line in output.warnings] == ["[free_motion]"]

    driven = solve(on_rollers([{"node": "a", "dof": "ux"}], [reaction("a", "uy")]), "field")
    assert np.isnan(driven["displacement"][0]).all()
    assert [line.split()[-1] for line in driven.warnings] == ["[field_unbounded]"]


@pytest.mark.parametrize("load", [{"node": "b", "dof": "rz"}, {"ground": "uy"}])
def test_an_anechoic_end_holds_nothing_at_rest(load):
    case = frame(
        [0.0],
        {"a": [0, 0], "b": [2, 0]},
        ["ab"],
        [force("ab", 1.0, "rz")],
        supports={"a": "anechoic", "b": ["uy"]},
        loads=[load],
    )
    output = solve(case)
    assert np.isnan(output["response"]).all()
    assert output.warnings[0].endswith("[free_motion]")
