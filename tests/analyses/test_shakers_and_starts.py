"""Moving supports, absolute motion, phases, unbalance, load cases and initial states."""

import numpy as np
import pytest

import spectral as sp

pytestmark = pytest.mark.filterwarnings("error::spectral.SpectralWarning")

M, K, C = 3.0, 1200.0, 4.0
HERTZ = np.array([0.3, 3.0, 3.2, 40.0, 900.0])
S = 2j * np.pi * HERTZ
FRF = {"type": "frequency_response", "frequencies": HERTZ}
TIMES = {"type": "time_response", "duration": 1.5, "step": 0.01}
MOTIONS = ("displacement", "velocity", "acceleration")


def oscillator(analysis, loads=(), absolute=False, spring=None, **more):
    probes = [
        {"name": motion, "node": "m", "dof": "ux", "quantity": motion, "absolute": absolute}
        for motion in MOTIONS
    ]
    tables = {
        "dofs": ["ux"],
        "nodes": {"base": [0, 0], "m": [1, 0]},
        "supports": {"base": "clamped"},
        "springs": [
            {"nodes": ["base", "m"], "dof": "ux", "stiffness": K} | (spring or {"damping": C})
        ],
        "masses": [{"node": "m", "mass": M}],
        "probes": [*probes, {"name": "R", "node": "base", "dof": "ux", "quantity": "reaction"}],
    }
    return sp.run(sp.Case(**tables | more, loads=loads, analyses={"run": analysis}))["run"]


def probes_of(x, s=S):
    """The three motions and the reaction, for an absolute displacement x with no other load."""
    return np.array([x, s * x, s * s * x, M * s * s * x])


TRANSMITTED = (K + C * S) / (M * S * S + C * S + K)


@pytest.mark.parametrize(("power", "motion"), list(enumerate(MOTIONS)))
def test_a_support_moves_as_it_is_told(power, motion):
    load = {"support": "base", "dof": "ux", "motion": motion, "amplitude": 2.0, "phase": "30 deg"}
    expected = probes_of(2 * np.exp(1j * np.pi / 6) * TRANSMITTED / S**power)
    assert oscillator(FRF, [load])["response"] == pytest.approx(expected, rel=1e-9)


def test_absolute_motion_under_the_ground_is_that_on_a_moving_support():
    result = oscillator(FRF, [{"ground": "ux", "amplitude": "1 g"}], absolute=True)
    assert result["response"] == pytest.approx(probes_of(9.80665 * TRANSMITTED / S**2), rel=1e-9)


def test_at_rest_a_steady_acceleration_is_transmitted_and_has_no_displacement():
    with pytest.warns(sp.SpectralWarning, match="0 Hz"):
        result = oscillator(FRF | {"frequencies": [0.0]}, [{"ground": "ux"}], absolute=True)
    assert np.isnan(result["response"][:2]).all()
    assert result["response"][2:, 0] == pytest.approx([1, M])


def test_load_cases_are_solved_apart_and_in_the_order_asked():
    at = {"node": "m", "dof": "ux"}
    loads = [
        at | {"amplitude": 77.0},
        at | {"unbalance": "50 g m", "load_case": "rotor"},
        at | {"unbalance": 0.02, "phase": np.pi / 2, "load_case": "rotor"},
        at | {"amplitude": 5.0, "load_case": "push"},
        at | {"amplitude": 1.0, "load_case": "none"},
        at | {"amplitude": 1.0, "phase": "180 deg", "load_case": "none"},
    ]
    result = oscillator(
        FRF | {"load_cases": ["push", "rotor", "none"]}, loads, accept=["unused_load"]
    )
    forces = np.array([5 + 0 * S, -(0.05 + 0.02j) * S**2, 0 * S])
    assert result["response"][:, 0] == pytest.approx(forces / (M * S * S + C * S + K), rel=1e-12)
    assert list(result["load_case"]) == ["push", "rotor", "none"]


def free_vibration(time, x0, v0):
    roots = np.roots([M, C, K])
    shares = np.linalg.solve([[1, 1], roots], [x0, v0])
    x, v, a = ((shares * roots**k @ np.exp(np.outer(roots, time))).real for k in range(3))
    return np.array([x, v, a, M * a])


def assert_history(found, expected, tolerance=1e-3):
    assert (abs(found - expected).max(axis=-1) < tolerance * abs(expected).max(axis=-1)).all()


def test_a_mass_is_released_and_thrown():
    loads = [{"node": "m", "dof": "ux", "amplitude": 60.0, "load_case": "pull"}]
    initial = [{"release": "pull"}, {"nodes": ["m"], "dof": "ux", "velocity": "-70 cm/s"}]
    result = oscillator(TIMES, loads, initial=initial)
    assert_history(result["response"], free_vibration(result["time"], 60 / K, -0.7))


def test_a_release_with_a_loss_factor_starts_from_its_static_shape():
    loads = [{"node": "m", "dof": "ux", "amplitude": 60.0, "load_case": "pull"}]
    more = {"initial": [{"release": "pull"}], "accept": ["loss_factor_offset"]}
    result = oscillator(TIMES, loads, spring={"loss_factor": 0.002}, **more)
    omega, time = np.sqrt(K / M), result["time"]
    expected = 60 / K * np.exp(-0.001 * omega * time) * np.cos(omega * time)
    assert_history(result["response"][0], expected, 0.01)


def test_each_load_case_of_a_history_has_its_own_signals():
    at = {"node": "m", "dof": "ux"}
    jolt = {"support": "base", "dof": "ux", "motion": "acceleration", "amplitude": "2 m/s"}
    loads = [
        at | {"amplitude": 60.0, "signal": {"shape": "step"}, "load_case": "step"},
        jolt | {"signal": {"shape": "impulse"}, "load_case": "jolt"},
    ]
    result = oscillator(
        TIMES | {"load_cases": ["jolt", "step"]}, loads, accept=["impulse_left_out"]
    )
    time = result["time"]
    assert_history(result["response"][0, 0], 2 * time + free_vibration(time, 0, -2)[0])
    assert_history(result["response"][1, 0], 60 / K - free_vibration(time, 60 / K, 0)[0])


def beam(analysis, supports, **tables):
    return sp.Case(
        **{
            "dofs": ["uy", "rz"],
            "sections": {"s": {"EIz": 800.0, "mass": 2.4}},
            "nodes": {"a": [0, 0], "b": [2, 0]},
            "members": [{"nodes": ["a", "b"], "section": "s", "theory": "euler"}],
            "probes": [{"name": "w", "member": "a-b", "at": 1.3, "dof": "uy"}],
        }
        | tables,
        supports=supports,
        analyses={"run": analysis},
    )


PINNED = {"a": ["uy"], "b": ["uy"]}
WAVES = np.arange(1, 2000)[:, None] * np.pi / 2
OMEGA = WAVES**2 * np.sqrt(800 / 2.4)


@pytest.mark.parametrize("elements", [None, 100])
def test_a_dropped_beam_follows_its_sine_series(elements):
    members = [{"nodes": ["a", "b"], "section": "s", "theory": "euler", "elements": elements}]
    initial = [{"members": ["a-b"], "dof": "uy", "velocity": -1.5}]
    times = TIMES | {"duration": 0.2, "step": 0.002}
    result = sp.run(beam(times, PINNED, members=members, initial=initial))["run"]
    shares = -1.5 * (1 - np.cos(2 * WAVES)) / WAVES / OMEGA * np.sin(1.3 * WAVES)
    assert_history(result["response"][0], (shares * np.sin(OMEGA * result["time"])).sum(axis=0))


def test_the_field_of_a_plucked_beam_follows_its_sine_series():
    pull = [{"member": "a-b", "at": 0.5, "dof": "uy", "amplitude": 30.0, "load_case": "pull"}]
    field = {"type": "field", "duration": 0.1, "step": 0.005, "points": 5}
    result = sp.run(beam(field, PINNED, loads=pull, initial=[{"release": "pull"}]))["run"]
    shapes = 30 / 800 / WAVES**4 * np.sin(0.5 * WAVES) * np.sin(WAVES * np.linspace(0, 2, 5))
    expected = np.cos(OMEGA * result["time"]).T @ shapes
    assert abs(result["displacement"][:, 0, :, 0] - expected).max() < 1e-3 * abs(expected).max()


def test_a_settlement_bends_a_clamped_beam_into_a_cubic():
    loads = [{"support": "b", "dof": "uy", "motion": "displacement", "amplitude": "-4 mm"}]
    result = sp.run(beam({"type": "static"}, {"a": "clamped", "b": "clamped"}, loads=loads))["run"]
    assert result["response"][0] == pytest.approx(-0.004 * (3 * 0.65**2 - 2 * 0.65**3))
    assert result["reaction"][0, [1, 5]] == pytest.approx(0.004 * 800 * np.array([12 / 8, 6 / 4]))


def test_a_roller_on_a_slope_moves_along_its_own_axis():
    supports = {"a": "pinned", "b": {"held": ["uy"], "x": [0.8, 0.6]}}
    case = beam(
        {"type": "static"},
        supports,
        dofs=None,
        sections={"s": {"EA": 1e6, "EIz": 800.0, "mass": 2.4}},
        loads=[{"support": "b", "dof": "uy", "motion": "displacement", "amplitude": 0.01}],
    )
    assert sp.run(case)["run"]["node_displacement"][1, :2] == pytest.approx([0, 0.01 / 0.8])


def test_a_support_that_a_link_ties_to_another_cannot_move_alone():
    loads = [{"support": "b", "dof": "uy", "motion": "displacement"}]
    links = [{"nodes": ["a", "b"], "name": "base"}]
    case = beam(FRF, {"a": "clamped", "b": "clamped"}, loads=loads, rigid_links=links)
    with pytest.raises(
        sp.InputError, match=r'supports.b in uy contradicts rigid_links\[1\] \("base'
    ):
        sp.run(case)


def test_a_free_structure_has_no_shape_to_be_released_from():
    pull = [{"node": "b", "dof": "uy", "load_case": "pull"}]
    with pytest.raises(sp.InputError, match="no static shape"):
        sp.run(beam(TIMES, {}, loads=pull, initial=[{"release": "pull"}]))


def test_a_low_pass_is_butterworths_filter():
    from scipy import signal

    probes = [{"name": "x", "node": "m", "dof": "ux", "low_pass": "5 Hz"}]
    loads = [{"node": "m", "dof": "ux", "signal": {"shape": "step"}}]
    b, a = signal.butter(8, 10 * np.pi, analog=True)
    a = np.polymul(a, [M, C, K])
    found = oscillator(FRF, loads, probes=probes)["response"][0]
    assert found == pytest.approx(np.polyval(b, S) / np.polyval(a, S), rel=1e-9)
    result = oscillator(TIMES, loads, probes=probes)
    assert_history(result["response"][0], signal.step((b, a), T=result["time"])[1])
