"""Frames' frequency responses, against 100-digit solutions and closed forms."""

import numpy as np
import precise_frame
import pytest

from spectral.analyses.run import run_analysis
from spectral.analyses.transfers.frame_transfer import FrameTransfer
from spectral.context import Context
from spectral.errors import InputError
from spectral.model import Case

STEEL = {"E": 2e11, "nu": 0.3, "density": 8000.0}
SECTIONS = {
    "bar": {"shape": "rectangle", "width": 0.05, "height": 0.02},
    "angle": {"EA": 4e8, "EIy": 3e5, "EIz": 9e5, "GJ": 2e4, "kGAy": 6e7, "kGAz": 5e7, "mass": 15.0}
    | {"polar_inertia": 0.09, "mass_offset": [0.03, -0.02]},
}
EA, EI, MASS = 2e8, 2e11 * 0.05 * 0.02**3 / 12, 8.0


def member(a, b, **keys):
    return {"name": a + b, "nodes": [a, b], "section": "bar", "material": "steel"} | keys


def frame(frequencies, damping=None, **tables):
    """A case with one frequency response. By default it is a 2 m Euler–Bernoulli beam."""
    tables["probes"] = [{"name": f"p{i}"} | probe for i, probe in enumerate(tables["probes"])]
    defaults = {
        "materials": {"steel": STEEL | (damping or {})},
        "sections": SECTIONS,
        "nodes": {"a": [0, 0], "b": [2, 0]},
        "members": [member("a", "b", theory="euler")],
        "analyses": {"frf": {"type": "frequency_response", "frequencies": frequencies}},
    }
    return Case(**defaults | tables)


def solve(case, threads=1):
    return run_analysis(case, "frf", Context(threads))


def assert_precise(case, tolerance=1e-8):
    output = solve(case)
    expected = np.array([precise_frame.response(case.as_given(), f) for f in output["frequency"]]).T
    np.testing.assert_allclose(output["response"], expected, rtol=tolerance)
    assert output.warnings == []


def random_frame(seed, dimensions, frequencies):
    random = np.random.default_rng(seed)
    theories = random.permutation(["euler", "rayleigh", "timoshenko"]).tolist()
    members = [
        member(*ends, theory=t) for ends, t in zip(["ab", "bc", "ca"], theories, strict=True)
    ]
    members[1]["hinges"] = [str(random.choice(["start", "end"]))]
    if dimensions == 3:
        members[0] |= {"section": "angle", "orientation": random.normal(size=3).tolist()}
    return frame(
        frequencies,
        [{"loss_factor": 0.02}, {"rayleigh": {"alpha": 0.5, "beta": 1e-6}}, {}][seed % 3],
        nodes=dict(
            zip(
                "abc",
                2 * np.eye(3)[:, :dimensions] + random.uniform(0, 0.4, (3, dimensions)),
                strict=True,
            )
        ),
        members=members,
        supports={"a": "clamped"},
        springs=[{"nodes": ["b", "c"], "dof": "uy", "stiffness": 3e4, "damping": 20.0}],
        masses=[{"node": "a", "mass": 2.0}, {"node": "c", "mass": 3.0, "inertia": 0.1}],
        loads=[
            {"node": "b", "dof": "rz", "amplitude": 3.0},
            {"member": "ab", "at": 0.9, "dof": "uy"},
            {"member": "bc", "dof": "ux", "per_length": 2.0},
            {"member": "bc", "dof": "rz", "per_length": -1.5},
            {"ground": "uy", "amplitude": 0.1},
        ],
        probes=[
            {"node": "c", "dof": "ux", "quantity": "velocity"},
            {"node": "a", "dof": "uy", "quantity": "reaction"},
            {"member": "ab", "at": 0.901, "dof": "uy", "quantity": "force"},
            {"member": "bc", "at": 0.003, "dof": "uy"},
            {
                "member": "bc",
                "at": 0.003,
                "dof": "ry" if dimensions == 3 else "ux",
                "quantity": "force",
            },
        ],
    )


@pytest.mark.sampled(3)
@pytest.mark.parametrize("seed", range(3))
def test_random_plane_frame(seed):
    assert_precise(random_frame(seed, 2, [0.0, 37.0, 9000.0]))


def test_random_space_frame():
    assert_precise(random_frame(0, 3, [61.0]))


def test_the_pivoting_solver_agrees_with_the_fast_one(monkeypatch):
    case = random_frame(1, 3, [0.0, 0.3, 61.0, 2e4])
    fast = solve(case)["response"]
    monkeypatch.setattr("spectral.analyses.structure.FRAME_ACCURACY", 1e-30)
    np.testing.assert_allclose(solve(case)["response"], fast, rtol=1e-8)


def free_frame(frequencies, members, **tables):
    nodes = {"a": [0, 0], "b": [2, 0.5], "c": [0.3, 1.7]}
    return frame(
        frequencies,
        nodes={name: nodes[name] for name in nodes if name in "".join(members)},
        members=[member(*ends) for ends in members],
        loads=[{"node": "b", "dof": "uy"}],
        probes=[
            {"node": "a", "dof": "uy"},
            {"member": "ab", "at": 0.7, "dof": "ux", "quantity": "force"},
        ],
        **tables,
    )


def test_a_free_structure_keeps_its_digits_at_very_low_frequency():
    assert_precise(free_frame([1e-7, 1e-3, 0.5], ["ab", "bc"]))
    assert_precise(free_frame([0.01, 0.5], ["ab", "bc", "ca"]))


@pytest.mark.parametrize("masses", [[], [{"node": "c", "mass": 5.0}]])
def test_a_closed_frame_that_drifts_for_miles_says_that_its_forces_are_rough(masses):
    case = free_frame([1e-7], ["ab", "bc", "ca"], masses=masses)
    output = solve(case)
    drift = precise_frame.response(case.as_given(), 1e-7)[0]
    assert output["response"][0, 0] == pytest.approx(drift, rel=1e-9)
    assert "Rounding may change" in output.warnings[0]


@pytest.mark.parametrize("gap", [1e-3, 1e-7])
def test_a_load_very_near_a_node(gap):
    case = frame(
        [0.0, 3.0, 4000.0],
        supports={"a": "clamped"},
        loads=[{"member": "ab", "at": 2 - gap, "dof": "uy"}],
        probes=[{"node": "b", "dof": "uy"}, {"node": "a", "dof": "rz", "quantity": "reaction"}],
    )
    assert_precise(case)


def test_a_very_stiff_spring_beside_a_very_soft_one():
    case = frame(
        [0.0, 1e-3, 20.0],
        nodes={"a": [0, 0], "b": [2, 0], "c": [2, 0]},
        supports={"a": "pinned"},
        springs=[
            {"nodes": ["b", "c"], "dof": "uy", "stiffness": 1e18},
            {"node": "c", "dof": "uy", "stiffness": 1e-4},
        ],
        loads=[{"member": "ab", "dof": "uy", "per_length": 1.0}],
        probes=[{"node": "c", "dof": "uy"}, {"node": "a", "dof": "uy", "quantity": "reaction"}],
    )
    assert_precise(case)


def test_a_beam_driven_at_the_poles_of_its_own_matrix():
    clamped_roots = np.array([4.730040744862704, 7.853204624095838])
    case = frame(
        (clamped_roots / 2) ** 2 * (EI / MASS) ** 0.5 / (2 * np.pi),
        supports={"a": "pinned"},
        loads=[{"member": "ab", "dof": "uy", "per_length": 1.0}, {"node": "b", "dof": "rz"}],
        probes=[{"node": "b", "dof": "uy"}, {"member": "ab", "at": 0.01, "dof": "uy"}],
    )
    assert_precise(case)


@pytest.mark.parametrize("load", [{"ground": "ux"}, {"member": "ab", "dof": "ux", "per_length": 3}])
def test_a_uniform_load_at_the_poles_of_a_rod(load):
    """N = q·sin k(L − x) / (k·cos kL), and the round frequencies make kL a multiple of π."""
    case = frame(
        [1250.0, 1250.000001, 2500.0, 3750.0],
        dofs=["ux"],
        supports={"a": "clamped"},
        loads=[load],
        probes=[{"member": "ab", "at": x, "dof": "ux", "quantity": "force"} for x in (0, 0.04)],
    )
    output = solve(case)
    k, q = 2 * np.pi * output["frequency"] / 5000, load.get("per_length", -MASS)
    expected = q * np.sin(k * (2 - np.array([[0], [0.04]]))) / (k * np.cos(2 * k))
    np.testing.assert_allclose(output["response"], expected, atol=1e-9)


def test_a_uniform_load_that_moves_no_node_is_no_resonance():
    case = frame(
        [2500.0, 5000.0, 10000.0],
        dofs=["ux"],
        nodes={"a": [0, 0], "b": [1, 0], "c": [2, 0]},
        members=[member("a", "b"), member("b", "c")],
        supports={"a": "clamped"},
        loads=[{"member": "bc", "dof": "ux", "per_length": 1.0}],
        probes=[{"member": "ab", "at": 0.3, "dof": "ux", "quantity": "force"}],
    )
    output = solve(case)
    np.testing.assert_allclose(output["response"], 0, atol=1e-12)
    assert output.warnings == []


def test_a_place_rounded_just_past_a_sloping_member_is_its_end():
    place = {"member": "ab", "at": 2.23607}
    case = frame(
        [0.0],
        nodes={"a": [0, 0], "b": [2, 1]},
        supports={"a": "clamped"},
        loads=[place | {"dof": "rz"}],
        probes=[place | {"dof": "rz"}, place | {"dof": "rz", "quantity": "force"}],
    )
    np.testing.assert_allclose(solve(case)["response"][:, 0], [5**0.5 / EI, 1], rtol=1e-10)


def test_only_the_singular_frequencies_get_nan():
    case = frame(
        [0.0, 100.0, 1250.0],
        dofs=["ux"],
        loads=[{"node": "b", "dof": "ux"}],
        probes=[{"node": "b", "dof": "ux"}],
    )
    output, k = solve(case), 2 * np.pi * 100 / 5000
    assert np.isnan(output["response"][0]).tolist() == [True, False, True]
    assert output["response"][0, 1] == pytest.approx(-1 / (EA * k * np.tan(2 * k)), rel=1e-12)
    assert 'node "a" in ux' in output.warnings[0]
    assert "1250 Hz" in output.warnings[1]


def test_an_oscillator_at_and_beside_its_natural_frequency():
    case = frame(
        [1.0, 1.0 + 1e-12, 2.0],
        nodes={"a": [0, 0]},
        members=[],
        masses=[{"node": "a", "mass": 1.0}],
        springs=[{"node": "a", "dof": "ux", "stiffness": 4 * np.pi**2}],
        loads=[{"node": "a", "dof": "ux"}],
        probes=[{"node": "a", "dof": "ux"}],
    )
    output = solve(case)
    assert np.isnan(output["response"][0]).tolist() == [True, False, False]
    assert output["response"][0, 2] == pytest.approx(-1 / (12 * np.pi**2), rel=1e-14)
    assert "Rounding may change" in output.warnings[1]


def test_a_massless_mechanism_is_named():
    case = frame(
        [5.0],
        {"density": 0.0},
        supports={"a": "pinned"},
        loads=[{"node": "b", "dof": "ux"}],
        probes=[{"node": "b", "dof": "ux"}],
    )
    with pytest.raises(InputError, match=r'mechanism: node "[ab]" in (uy|rz)'):
        solve(case)


def test_a_joint_that_only_twist_touches():
    """Its rotation about the skew axis stays, and the other two drop out."""
    case = frame(
        [0.0],
        nodes={"a": [0, 0, 0], "b": [1, 2, 2]},
        members=[member("a", "b", hinges=["end"], section="angle")],
        supports={"a": "clamped"},
        loads=[{"node": "b", "dof": dof} for dof in ("ux", "uy", "uy", "uz", "uz")],
        probes=[{"node": "b", "dof": "ux"}],
    )
    assert solve(case)["response"][0, 0] == pytest.approx(3 / 4e8 * 3 / 3, rel=1e-9)


def test_a_load_on_a_motion_that_nothing_touches_is_refused():
    case = frame(
        [5.0],
        members=[member("a", "b", theory="truss")],
        loads=[{"node": "b", "dof": "rz"}],
        probes=[{"node": "b", "dof": "ux"}],
    )
    with pytest.raises(InputError, match='node "b" in rz'):
        solve(case)


def test_a_truss_bar_swings_as_a_rigid_link():
    case = frame(
        [3.0],
        members=[member("a", "b", theory="truss")],
        supports={"a": "pinned"},
        loads=[{"member": "ab", "at": 0.5, "dof": "uy"}],
        probes=[
            {"member": "ab", "at": 1.5, "dof": "uy", "quantity": "acceleration"},
            {"node": "a", "dof": "uy", "quantity": "reaction"},
        ],
    )
    spin = 0.5 / (MASS * 2**3 / 3)
    np.testing.assert_allclose(solve(case)["response"][:, 0], [1.5 * spin, 2 * MASS * spin - 1])


@pytest.mark.parametrize(
    ("section", "material", "inertia"),
    [
        ({"GJ": 8e3, "polar_inertia": 0.004}, {}, 0.004),
        ({"GJ": 8e3, "mass": 0.0}, {}, 0),
        ({"J": 1e-7, "Iy": 2e-7, "Iz": 3e-7}, {"G": 8e10, "density": 8000.0}, 0.004),
        ({"J": 1e-7}, {"G": 8e10, "density": 0.0}, 0),
    ],
)
def test_a_shaft_needs_only_what_twisting_needs(section, material, inertia):
    case = frame(
        [70.0],
        dofs=["rx"],
        materials={"steel": material | {"loss_factor": 0.1}},
        sections={"bar": section},
        nodes={"a": [0, 0, 0], "b": [2, 0, 0]},
        supports={"a": "clamped"},
        springs=[{"node": "b", "dof": "uy", "stiffness": 1e5}],
        masses=[{"node": "b", "inertia": 0.01}],
        loads=[{"node": "b", "dof": "rx"}],
        probes=[{"node": "b", "dof": "rx"}],
    )
    omega, rigidity = 2 * np.pi * 70, 8e3 * (1 + 0.1j)
    phase = 2 * omega * np.sqrt(inertia / rigidity)
    shaft = rigidity / 2 * np.cos(phase) / np.sinc(phase / np.pi)
    assert solve(case)["response"][0, 0] == pytest.approx(1 / (shaft - 0.01 * omega**2), rel=1e-10)


def test_strain_and_stress_at_a_fibre():
    place = {"member": "ab", "at": 0.5, "fibre": [0.01, 0.0]}
    case = frame(
        [1e-6],
        {"loss_factor": 0.1},
        supports={"a": "clamped"},
        loads=[{"node": "b", "dof": "uy"}, {"node": "b", "dof": "ux", "amplitude": 100.0}],
        probes=[place | {"quantity": "strain"}, place | {"quantity": "stress"}],
    )
    strain = 100 / EA - 1.5 * 0.01 / EI  # an upward load shortens the upper fibre
    np.testing.assert_allclose(solve(case)["response"][:, 0], [strain / (1 + 0.1j), 2e11 * strain])


@pytest.mark.parametrize("ends", ["ab", "ba"])
def test_a_beam_that_is_endless_one_way(ends):
    """A force at the free end meets the impedance (1 + i)·m·c/2, with c the phase speed."""
    case = frame(
        [0.3, 800.0],
        members=[member(*ends, theory="euler")],
        supports={"b": "anechoic"},
        loads=[{"node": "a", "dof": "uy"}],
        probes=[{"node": "a", "dof": "uy", "quantity": "velocity"}],
    )
    output = solve(case)
    speed = np.sqrt(2 * np.pi * output["frequency"]) * (EI / MASS) ** 0.25
    np.testing.assert_allclose(output["response"][0], 2 / ((1 + 1j) * MASS * speed), rtol=1e-10)


def test_an_endless_beam_stays_behind_as_the_ground_moves():
    case = frame(
        [7.0],
        supports={"a": "anechoic", "b": "anechoic"},
        loads=[{"ground": "uy"}],
        probes=[{"member": "ab", "at": 0.3, "dof": "uy", "quantity": "acceleration"}],
    )
    assert solve(case)["response"][0, 0] == pytest.approx(-1, rel=1e-10)


def test_the_counted_work_includes_the_slow_paths():
    """The limit on a time response's work rests on it."""

    def work(load, probe):
        case = frame(
            [1.0],
            supports={"a": "clamped"},
            loads=[{"member": "ab", "at": load, "dof": "uy"}],
            probes=[{"member": "ab", "at": probe, "dof": "uy"}],
        )
        transfer = FrameTransfer(case, [[0]], Context(1), 1e-10)
        transfer(np.array([5 + 100j]))
        return transfer.work

    assert work(1.9999, 0.5) > 10 * work(1.0, 0.01) > 50 * work(1.0, 0.5)


def test_threads_and_batches_do_not_change_the_answer():
    frequencies = np.linspace(0, 3000, 40_001)
    whole = solve(random_frame(0, 2, frequencies), threads=2)["response"]
    some = solve(random_frame(0, 2, frequencies[::1111]))["response"]
    np.testing.assert_allclose(whole[:, ::1111], some, rtol=1e-9)
