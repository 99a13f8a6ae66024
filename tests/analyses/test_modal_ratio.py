"""One damping ratio in every mode, against sums over modes that are known in closed form."""

import numpy as np
import pytest
from damped_models import EI, MASS, SPAN, STEEL, bridge, bridge_modes, portal, slab, slab_modes
from scipy.integrate import simpson
from scipy.linalg import eigh
from solving import solve
from valid_cases import faults

ZETA = 0.02
DAMPED = {"damping": {"ratio": ZETA}}
K, OMEGA = bridge_modes(20_000)
PROBES = [
    {"name": "w", "member": "ab", "at": 5.0, "dof": "uy"},
    {"name": "M", "member": "ab", "at": 5.0, "dof": "rz", "quantity": "force"},
]
# What each mode of unit amplitude gives those probes.
READINGS = np.sin(5 * K) * np.array([np.ones_like(K), -EI * K**2])
PUSH = {"member": "ab", "at": 4.0, "dof": "uy"}


def receptances(omega, hertz, ratio=ZETA):
    """(mode, frequency)"""
    s, omega = 2j * np.pi * np.array(hertz), omega[:, None]
    return 1 / (s * s + 2 * ratio * omega * s + omega**2)


def pushed(hertz, ratio=ZETA):
    """The probes under `PUSH`: the static answer, and the modes' fast series for the rest."""
    static = np.array([4 * 7 * (SPAN**2 - 16 - 49) / (6 * EI * SPAN), -4 * 7 / SPAN])
    rest = receptances(OMEGA, hertz, ratio) - OMEGA[:, None] ** -2
    return static[:, None] + READINGS * np.sin(4 * K) * 2 / (MASS * SPAN) @ rest


def assert_honest(found, expected, tolerance, slack=1e-11):
    error = abs(found["response"] / expected - 1)
    assert (error <= found["error_estimate"] + slack).all()
    assert found["error_estimate"].max() <= tolerance
    assert not found.warnings


def assert_history(found, expected, tolerance=1e-3):
    error = abs(found["response"] - expected).max(axis=1) / abs(expected).max(axis=1)
    assert (error <= found["error_estimate"]).all()
    assert found["error_estimate"].max() <= tolerance


@pytest.mark.parametrize("ratio", [1e-6, ZETA, 0.5, 0.95])
def test_a_frequency_response_meets_its_tolerance(ratio):
    hertz = [0, 1e-3, 3, OMEGA[0] / (2 * np.pi), 65.5, 900]
    tables = bridge(damping={"ratio": ratio}, loads=[PUSH], probes=PROBES)
    found = solve(tables, "frequency_response", frequencies=hertz, tolerance=1e-7)
    assert_honest(found, pushed(hertz, ratio), 1e-7)


def test_a_reaction_and_a_shear_force():
    hertz, k = [7.3, 300], K[:, None]
    probes = [
        {"name": "R", "node": "a", "dof": "uy", "quantity": "reaction"},
        {"name": "V", "member": "ab", "at": 3, "dof": "uy", "quantity": "force"},
    ]
    rest = receptances(OMEGA, hertz) - OMEGA[:, None] ** -2
    rest *= 2 * EI * k**3 * np.sin(4 * k) / (MASS * SPAN)
    shears = 2 / 3 + np.cos(np.outer([0, 3], K)) @ rest
    found = solve(
        bridge(loads=[PUSH], probes=probes, **DAMPED), "frequency_response", frequencies=hertz
    )
    assert_honest(found, shears * [[-1], [1]], 1e-8)


def test_a_random_response():
    hertz = np.linspace(1, 100, 20_001)
    tables = bridge(loads=[PUSH | {"load_case": "noise"}], probes=PROBES[:1], **DAMPED)
    found = solve(tables, "random_response", psd={"noise": [[1, 1], [100, 1]]})
    shares = (READINGS[0] * np.sin(4 * K))[:100] * 2 / (MASS * SPAN)
    square = simpson(abs(shares @ receptances(OMEGA[:100], hertz)) ** 2, x=hertz)
    assert found["rms"] == pytest.approx([np.sqrt(square)], 1e-5, 0)
    assert not found.warnings


def test_a_sweep_may_start_with_no_damping():
    tables = bridge(parameters={"z": 0.1}, damping={"ratio": "=z"}, loads=[PUSH], probes=PROBES)
    found = solve(tables, "frequency_response", frequencies=[7], sweep={"z": [0, ZETA]})
    assert_honest(found, np.array([pushed([7], 0), pushed([7])]), 1e-8)


def test_a_tolerance_that_is_out_of_reach_is_reported():
    tables = bridge(loads=[PUSH], probes=PROBES, **DAMPED)
    found = solve(tables, "frequency_response", frequencies=[7], tolerance=1e-16)
    assert found.warnings[0].endswith("[modal_tolerance]")


def test_a_support_is_damped_relative_to_its_static_shape():
    hertz = [0, 2, 7.3, 200]
    moved = {"support": "b", "dof": "uy", "motion": "displacement", "amplitude": 1e-8}
    tables = bridge(loads=[moved, PUSH], probes=PROBES[:1], **DAMPED)
    shares = READINGS[0] * 2 * np.cos(K * SPAN) / (K * SPAN)
    followed = 5 / SPAN - (2 * np.pi * np.array(hertz)) ** 2 * (shares @ receptances(OMEGA, hertz))
    found = solve(tables, "frequency_response", frequencies=hertz)
    assert_honest(found, 1e-8 * followed + pushed(hertz)[0], 1e-8)


def test_a_free_chain_with_a_massless_node():
    stiffness = np.array([[3, -3, 0, 0], [-3, 5, -2, 0], [0, -2, 6, -4], [0, 0, -4, 4]]) * 1e4
    tables = {
        "dofs": ["ux"],
        "nodes": {name: [x, 0] for x, name in enumerate("abcd")},
        "springs": [
            {"nodes": list(pair), "dof": "ux", "stiffness": k}
            for pair, k in (("ab", 3e4), ("bc", 2e4), ("cd", 4e4))
        ],
        "masses": [
            {"node": node, "mass": mass} for node, mass in zip("acd", (2, 3, 5), strict=True)
        ],
        "loads": [{"node": "b", "dof": "ux"}],
        "probes": [{"name": "a", "node": "b", "dof": "ux", "quantity": "acceleration"}],
    }
    heavy, hertz = [0, 2, 3], np.array([0.01, 5, 12, 25, 3000])
    follows = -stiffness[1, heavy] / 5e4
    squares, shapes = eigh(
        stiffness[np.ix_(heavy, heavy)] - 5e4 * np.outer(follows, follows), np.diag([2, 3, 5])
    )
    modes = (follows @ shapes) ** 2 @ receptances(np.sqrt(squares * [0, 1, 1]), hertz)
    found = solve(tables | DAMPED, "frequency_response", frequencies=hertz.tolist())
    assert_honest(found, -((2 * np.pi * hertz) ** 2) * (modes + 1 / 5e4), 1e-8)


def test_a_plate():
    hertz, (omega, residues) = [0, 20, 55.4, 400], slab_modes(700)
    found = solve(slab(**DAMPED), "frequency_response", frequencies=hertz, tolerance=1e-6)
    assert_honest(found, residues @ receptances(omega, hertz), 1e-6, slack=1e-7)


@pytest.mark.sampled(2)
@pytest.mark.parametrize("column", [None, {"section": ["s", "t"]}])
def test_a_preloaded_frame_resonates_as_its_modes_say(column):
    load = {"member": "ab", "at": 1.3, "dof": "ux"}
    tables = portal(column, damping={"ratio": 1e-5})
    tables["loads"][0] = load
    modes = solve(tables, "modes", count=1, preload="dead")
    hertz = modes["frequency"]
    found = solve(tables, "frequency_response", frequencies=hertz.tolist(), preload="dead")
    peaks = modes["probe_shape"][:, 0] ** 2 / (2e-5 * (2 * np.pi * hertz) ** 2)
    assert -found["response"][0].imag == pytest.approx(peaks, 1e-5, 0)


def test_damped_modes():
    found = solve(bridge(damping={"ratio": "60 %"}), "damped_modes", count=3)
    assert found["eigenvalue"] == pytest.approx(OMEGA[:3] * (-0.6 + 0.8j), rel=1e-9)
    assert found["modal_a"] == pytest.approx(2j * 0.8 * OMEGA[:3], rel=1e-6)


def ringing(omega, times, rate=0.0):
    """Oscillators (mode, time) from rest under the force exp(rate·t) for t > 0."""
    root = omega[:, None] * (-ZETA + 1j * np.sqrt(1 - ZETA**2))
    t, rate = np.maximum(times, 0), np.reshape(rate, (-1, 1))
    parts = [(np.exp(rate * t) - np.exp(each * t)) / (rate - each) for each in (root, root.conj())]
    return (parts[0] - parts[1]) / (2j * root.imag)


def crossed(times, speed, modes=400):
    """The modes' amplitudes (mode, time) under a unit force that crosses from a to b."""
    k, omega = K[:modes], OMEGA[:modes]
    on, off = (ringing(omega, t, 1j * k * speed).imag for t in (times, times - SPAN / speed))
    return (on - np.cos(k * SPAN)[:, None] * off) * 2 / (MASS * SPAN)


@pytest.mark.sampled(3)
@pytest.mark.parametrize(("drawn", "elements"), [("ab", None), ("ba", None), ("ab", 16)])
def test_two_axles_cross_the_bridge(drawn, elements):
    train = {"path": ["am", "mb"], "speed": 40.0, "dof": "uy", "axles": [[0, 1.0], [3, 2.0]]}
    beam = {"section": "s", "theory": "euler", "elements": elements}
    tables = bridge(
        nodes={"a": [0, 0], "m": [7, 0], "b": [SPAN, 0]},
        members=[
            {"name": "am", "nodes": ["a", "m"], **beam},
            {"name": "mb", "nodes": ["m", "b"][:: 1 if drawn == "ab" else -1], **beam},
        ],
        loads=[train],
        probes=[PROBES[0] | {"member": "am"}],
        **DAMPED,
    )
    found = solve(tables, "time_response", duration=0.8, step=0.01)
    modes = crossed(found["time"], 40.0) + 2 * crossed(found["time"] - 3 / 40, 40.0)
    assert_history(found, READINGS[:1, :400] @ modes)


def test_a_release_and_an_initial_velocity():
    tables = bridge(
        loads=[PUSH | {"load_case": "held", "amplitude": 1e4}],
        initial=[{"release": "held"}, {"members": ["ab"], "dof": "uy", "velocity": 0.02}],
        probes=PROBES[:1],
        **DAMPED,
    )
    found = solve(tables, "time_response", duration=0.5, step=0.01)
    k, omega, times = K[:2000], OMEGA[:2000], found["time"]
    released = omega[:, None] ** -2 - ringing(omega, times).real
    root = omega[:, None] * (-ZETA + 1j * np.sqrt(1 - ZETA**2))
    modes = (2e4 / (MASS * SPAN) * np.sin(4 * k))[:, None] * released
    modes += (
        (0.04 * (1 - np.cos(k * SPAN)) / (k * SPAN))[:, None]
        * np.exp(root * times).imag
        / root.imag
    )
    assert_history(found, READINGS[:1, :2000] @ modes)


def test_fields():
    found = solve(bridge(loads=[PUSH], **DAMPED), "field", frequencies=[0, 7.3], points=13)
    assert found["displacement"][:, 0, 5, 0] == pytest.approx(pushed([0, 7.3])[0], 1e-8, 0)
    walker = {"path": ["ab"], "speed": 40.0, "dof": "uy"}
    found = solve(bridge(loads=[walker], **DAMPED), "field", duration=0.5, step=0.02, points=5)
    expected = np.sin(np.outer(np.arange(5) * 3, K[:400])) @ crossed(found["time"], 40.0)
    error = abs(found["displacement"][:, 0, :, 0].T - expected).max() / abs(expected).max()
    assert error <= found["error_estimate"] <= found.attrs["tolerance"]


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        (bridge(supports={"a": "anechoic"}), "supports.a: an endless"),
        (bridge(springs=[{"node": "a", "dof": "rz", "damping": 5}]), "springs[1].damping"),
        (bridge(bushes=[{"node": "a", "damping": {"rz": 5}}]), "bushes[1].damping"),
        (slab(materials={"steel": STEEL | {"loss_factor": 0.01}}), "materials.steel.loss_factor"),
        (slab(plate=slab()["plate"] | {"length": None}), "an endless model"),
        (bridge(damping={"ratio": 2}), 'write "2 %"'),
        (bridge(damping={"ratio": 0.02, "rayleigh": {"alpha": 1}}), "not both"),
    ],
)
def test_refusals(tables, words):
    assert words in " ".join(faults(DAMPED | tables, {}))
