"""The power through a section, against closed forms and the balance of energy."""

import numpy as np
import pytest
from damped_models import EI, MASS, SPAN, STEEL, bridge, bridge_modes
from solving import solve
from valid_cases import faults

import spectral as sp
from spectral.io.curves import curves_of

HERTZ = np.array([3.0, 40.0, 700.0])
OMEGA = 2 * np.pi * HERTZ
CHANNEL = {"shape": "channel", "width": 0.06, "height": 0.1, "flange_thickness": 0.008}
CHANNEL |= {"web_thickness": 0.006}


def flow(member, at):
    return {"name": f"{member} {at}", "member": member, "at": at, "quantity": "power"}


def steady(tables, **analysis):
    found = solve(tables, "frequency_response", frequencies=HERTZ.tolist(), **analysis)
    assert not found.warnings
    return found["response"]


def test_an_endless_beam_carries_half_of_the_input_each_way():
    tables = bridge(
        supports={"a": "anechoic", "b": "anechoic"},
        loads=[{"member": "ab", "at": 4, "dof": "uy", "amplitude": 3.0}],
        probes=[flow("ab", 0), flow("ab", 3.9), flow("ab", 4.1), flow("ab", SPAN)],
    )
    k = (MASS * OMEGA**2 / EI) ** 0.25
    half = 9 * OMEGA / (16 * EI * k**3)
    found = steady(tables)
    assert found == pytest.approx(np.outer([-1, -1, 1, 1], half), 1e-9, 0)
    assert not found.imag.any()


@pytest.mark.parametrize(
    "member",
    [
        {"warping": True, "axial_force": 2e3},
        {"through": [0.5, 0.5, 0.5]},
        {"elements": 6},
        {"section": "bar", "rod": "mindlin-herrmann"},
        {"section": ["bar", "thin"]},
    ],
)
def test_the_input_is_what_is_dissipated_and_radiated(member):
    steel, pushes = {"section": "s", "material": "steel"}, {"ux": 2.0, "uz": 1.0, "ry": 0.3}
    phases = {"ux": 0.0, "uz": 1.0, "ry": -2.0}
    tables = {
        "materials": {"steel": STEEL},
        "sections": {
            "s": CHANNEL,
            "bar": {"shape": "circle", "diameter": 0.05},
            "thin": {"shape": "circle", "diameter": 0.03},
        },
        "nodes": {"a": [0, 0, 0], "b": [1, 0.5, 0.3], "c": [1, 2, 0.3]},
        "members": [
            {"name": "ab", "nodes": ["a", "b"], **steel} | member,
            {"name": "bc", "nodes": ["b", "c"], **steel},
        ],
        "supports": {"c": "anechoic"},
        "springs": [
            {"node": "b", "dof": "uz", "stiffness": 1e5, "damping": 70, "loss_factor": 0.2}
        ],
        "loads": [
            {"node": "a", "dof": dof, "amplitude": size, "phase": phases[dof], "load_case": "all"}
            for dof, size in pushes.items()
        ],
        "probes": [flow("ab", 0.6), flow("bc", 1.0), {"name": "b", "node": "b", "dof": "uz"}]
        + [{"name": dof, "node": "a", "dof": dof, "quantity": "velocity"} for dof in pushes],
    }
    carried, radiated, mount, *velocities = steady(tables, load_cases=["all"])[0]
    forces = np.array([size * np.exp(1j * phases[dof]) for dof, size in pushes.items()])
    supplied = (forces.conj() @ velocities).real / 2
    dissipated = (70 * OMEGA + 0.2 * 1e5) * OMEGA * abs(mount) ** 2 / 2
    # Inside finite elements, motion is interpolated, and so power is conserved only as well.
    close = 1e-2 if "elements" in member else 1e-6
    assert carried[:2] == pytest.approx(supplied[:2], close, 0)
    assert radiated + dissipated == pytest.approx(supplied, 1e-8, 0)


def test_a_modal_ratio_dissipates_what_enters():
    tables = bridge(
        damping={"ratio": 0.03},
        loads=[{"node": "a", "dof": "rz"}],
        probes=[flow("ab", 0), flow("ab", SPAN)],
    )
    k, omega = (each[:, None] for each in bridge_modes(200_000))
    squares = abs(omega**2 - OMEGA**2 + 0.06j * omega * OMEGA) ** -2 * 2 * k**2 / (MASS * SPAN)
    entering, leaving = steady(tables)
    assert entering == pytest.approx((0.03 * omega * OMEGA**2 * squares).sum(axis=0), 1e-7, 0)
    assert not leaving.any()


@pytest.mark.parametrize("phase", [0.0, 0.7])
def test_nothing_flows_without_a_sink(phase):
    tables = bridge(loads=[{"node": "a", "dof": "rz", "phase": phase}], probes=[flow("ab", 5)])
    found = solve(tables, "frequency_response", frequencies=[0, *HERTZ])
    assert not (found["response"].any() or found.warnings)


def test_a_curve_of_power_is_not_divided_by_the_load():
    tables = bridge(
        damping={"ratio": 0.03},
        loads=[{"node": "b", "dof": "rz", "amplitude": 5.0}],
        probes=[flow("ab", 5)],
    )
    found = solve(tables, "frequency_response", frequencies=[7])
    (curve,) = curves_of(found, sp.Case(**tables))
    assert (curve.kind, curve.unit, curve.per) == ("power", "W", "")
    assert curve.values == found["response"][0] < 0


@pytest.mark.parametrize(
    "analysis",
    [
        {"type": "static", "load_cases": ["c"]},
        {"type": "time_response", "load_cases": ["c"], "duration": 1, "step": 0.1},
        {"type": "random_response", "psd": {"c": [[1, 1], [9, 1]]}},
    ],
)
def test_other_responses_refuse_it(analysis):
    load = {"node": "a", "dof": "rz", "signal": {"shape": "step"}, "load_case": "c"}
    (fault,) = faults(bridge(loads=[load], probes=[flow("ab", 5)], analyses={"x": analysis}), {})
    assert 'a mean "power" needs a frequency_response, unlike the analysis "x"' in fault


@pytest.mark.parametrize(("dof", "warned"), [("uy", ["ab 1"]), ("ux", [])])
def test_the_power_inside_a_swinging_truss_bar_is_warned_of(dof, warned):
    tables = bridge(
        dofs=["ux", "uy"],
        supports={},
        springs=[{"node": "b", "dof": each, "damping": 1e4} for each in ("ux", "uy")],
        loads=[{"node": "a", "dof": dof}],
        probes=[flow("ab", 0), flow("ab", 1), flow("ab", SPAN)],
    )
    tables["members"][0]["theory"] = "truss"
    tables["sections"] = {name: {"EA": 1e9, "mass": MASS} for name in tables["sections"]}
    found = solve(tables, "frequency_response", frequencies=[3.0])
    assert [text.split('"')[1] for text in found.warnings if "partial_power" in text] == warned
    # Nothing is lost on the way, so what enters at one end leaves at the other.
    entering, _, leaving = found["response"][:, 0].real
    assert entering == pytest.approx(leaving, rel=1e-9)
