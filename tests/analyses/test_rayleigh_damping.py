"""Rayleigh damping of a whole model, and springs' loss factors, against what each mode must do."""

import numpy as np
import pytest
from damped_models import STEEL, bridge, bridge_modes, portal, slab, slab_modes
from solving import solve

import spectral as sp
from spectral.analyses.structure import loaded_structure
from spectral.context import Context

ALPHA, BETA = 3.0, 2e-4
DAMPED = {"damping": {"rayleigh": {"alpha": ALPHA, "beta": BETA}}}


def ratios(omega, alpha=ALPHA, beta=BETA):
    return alpha / (2 * omega) + beta * omega / 2


@pytest.mark.parametrize(
    ("column", "preload"),
    [
        (None, None),
        (None, "dead"),
        ({"elements": 5}, "dead"),
        ({"section": ["s", "t"]}, None),
        ({"through": [-0.2, 1.0], "axial_force": 0}, None),
    ],
)
def test_every_part_is_damped_in_proportion(column, preload):
    tables = portal(column, **DAMPED)
    omega = 2 * np.pi * solve(tables, "modes", count=4, preload=preload)["frequency"]
    found = solve(tables, "damped_modes", count=4, preload=preload, shapes=False)
    assert abs(found["eigenvalue"]) == pytest.approx(omega, rel=1e-8)
    assert found["damping_ratio"] == pytest.approx(ratios(omega), rel=1e-7)
    assert found.attrs["complete"]


def test_the_response_is_the_undamped_one_at_another_frequency():
    hertz = np.array([0.0, 7.0, 90.0, 4000.0])
    s = 2j * np.pi * hertz
    moved = np.sqrt((s * s + ALPHA * s) / (1 + BETA * s))
    undamped = loaded_structure(sp.Case(**portal()), [[0]]).transfer(Context(), 1e-12)
    found = solve(portal(**DAMPED), "frequency_response", frequencies=hertz.tolist())
    assert found["response"] == pytest.approx(undamped(moved)[:, 0] / (1 + BETA * s), 1e-9, 0)


def test_it_adds_to_a_material_and_damps_a_plate():
    own = {"steel": STEEL | {"rayleigh": {"alpha": 1.0, "beta": 1e-5}}}
    found = solve(slab(materials=own, **DAMPED), "damped_modes", count=3, shapes=False)
    omega = np.sort(slab_modes(3)[0])[:3]
    assert found["damping_ratio"] == pytest.approx(ratios(omega, ALPHA + 1, BETA + 1e-5), rel=1e-8)


def test_a_strain_leaves_out_the_damping_stress():
    tables = bridge(
        materials={"steel": STEEL},
        sections={"s": {"shape": "rectangle", "width": 0.3, "height": 0.3}},
        loads=[{"member": "ab", "dof": "uy", "per_length": 1.0}],
        probes=[
            {"name": "e", "member": "ab", "at": 5, "quantity": "strain", "fibre": [0.1, 0]},
            {"name": "M", "member": "ab", "at": 5, "quantity": "force", "dof": "rz"},
        ],
        **DAMPED,
    )
    tables["members"][0]["material"] = "steel"
    strain, moment = solve(tables, "frequency_response", frequencies=[80])["response"][:, 0]
    rigidity = STEEL["E"] * 0.3**4 / 12 * (1 + BETA * 2j * np.pi * 80)
    assert strain == pytest.approx(-0.1 * moment / rigidity, 1e-10, 0)


@pytest.mark.parametrize("alpha", [0.0, ALPHA])
def test_a_free_beam_has_a_real_root_for_each_rigid_motion(alpha):
    tables = bridge(supports={}, damping={"rayleigh": {"alpha": alpha, "beta": BETA}})
    found = solve(tables, "damped_modes", count=1, shapes=False)
    omega = bridge_modes(1)[1] * (4.730040744862704 / np.pi) ** 2
    assert found["damping_ratio"] == pytest.approx(ratios(omega, alpha), rel=1e-8)
    assert found["real_root"] == pytest.approx([-alpha] * 2 * bool(alpha))
    assert not found.warnings


def test_a_free_frame_that_strains_itself_turns_undamped():
    bar = {"section": "s", "theory": "euler"}
    tables = {
        "sections": {"s": {"EA": 1e8, "EIz": 1e6, "mass": 10.0}},
        "nodes": {"a": [0, 0], "b": [2, 0]},
        "members": [
            {"name": name, "nodes": ["a", "b"], "axial_force": force, **bar}
            for name, force in (("tie", 1e5), ("strut", -1e5))
        ],
        "damping": {"rayleigh": {"beta": BETA}},
    }
    found = solve(tables, "damped_modes", count=2, shapes=False)
    assert found["damping_ratio"] == pytest.approx(ratios(abs(found["eigenvalue"]), 0), rel=1e-7)
    assert not found.warnings


@pytest.mark.parametrize(
    "mount",
    [
        {"springs": [{"node": "a", "dof": "ux", "stiffness": 800.0, "loss_factor": 0.3}]},
        {"bushes": [{"node": "a", "stiffness": {"ux": 800.0}, "loss_factor": 0.3}]},
    ],
)
@pytest.mark.parametrize(("alpha", "beta"), [(0.0, 0.0), (ALPHA, 0.01)])
def test_the_loss_factor_of_a_mount(mount, alpha, beta):
    tables = mount | {
        "dofs": ["ux"],
        "nodes": {"a": [0, 0]},
        "masses": [{"node": "a", "mass": 2.0}],
        "damping": {"rayleigh": {"alpha": alpha, "beta": beta}},
        "loads": [{"node": "a", "dof": "ux"}],
        "probes": [{"name": "u", "node": "a", "dof": "ux"}],
    }
    stiffness = [2.0, 2 * alpha + 800 * beta, 800 * (1 + 0.3j)]
    found = solve(tables, "frequency_response", frequencies=[0, 3])["response"][0]
    assert found == pytest.approx([1 / 800, 1 / np.polyval(stiffness, 6j * np.pi)], rel=1e-12)
    root = max(np.roots(stiffness), key=np.imag)
    assert solve(tables, "damped_modes", count=1)["eigenvalue"] == pytest.approx([root], rel=1e-9)


def test_a_closed_form_refuses_it():
    tables = bridge(
        loads=[{"member": "ab", "at": 4, "dof": "uy"}],
        probes=[{"name": "w", "member": "ab", "at": 5, "dof": "uy"}],
        **DAMPED,
    )
    with pytest.raises(sp.InputError, match="Rayleigh damping"):
        solve(tables, "frequency_response", frequencies=[3], reference="euler_beam")
