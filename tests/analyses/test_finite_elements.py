"""Finite elements in whole models: loads, probes, hinges, anechoic ends and lumped mass."""

import numpy as np
import pytest
from finite_models import DOFS, STEEL, cantilever, inside, respond
from integrated_member import integrate_cantilever
from solving import solve

from spectral.assembly.frame.meshing import Layout, mesh_frame
from spectral.model import Case

MASS = STEEL["density"] * 0.05 * 0.08
LOADS = [
    {"member": "m", "at": 0.71, "dof": "uy", "amplitude": 30.0},
    {"member": "m", "at": 1.0, "dof": "uz", "amplitude": -20.0},
    {"member": "m", "at": 1.33, "dof": "ry", "amplitude": 4.0},
    {"member": "m", "at": 1.62, "dof": "rx", "amplitude": 1.0},
    {"member": "m", "dof": "ux", "per_length": 11.0},
    {"member": "m", "dof": "uz", "per_length": 7.0},
    {"ground": "uy", "amplitude": 0.4},
]


def skew_channel(**member):
    """A damped channel in space, hinged to a spring at its far end, with every kind of load."""
    damping = {"loss_factor": 0.02, "rayleigh": {"alpha": 3.0, "beta": 1e-6}}
    tables = cantilever(space=True, damping=damping, section="channel", hinges=["end"], **member)
    tables["nodes"]["b"] = [1.6, 0.96, 0.72]
    tables["supports"]["b"] = ["rx", "ry", "rz"]
    tables["springs"] = [{"node": "b", "dof": "uy", "stiffness": 1e5}]
    reaction = {"name": "reaction", "node": "a", "dof": "uy", "quantity": "reaction"}
    return tables | {"loads": LOADS, "probes": [*inside(1.2345, DOFS), reaction]}


@pytest.mark.parametrize("theory", ["timoshenko", "rayleigh", "euler"])
def test_converges_on_the_exact_member(theory):
    exact = respond(skew_channel(theory=theory), [0, 25])
    errors = [
        abs(respond(skew_channel(theory=theory, elements=count), [0, 25]) / exact - 1).max()
        for count in (20, 200)
    ]
    assert errors[1] < min(3e-4, errors[0] / 20)


@pytest.mark.parametrize("section", ["channel", ["channel", "small channel"]])
def test_one_element_has_the_exact_static_section_forces_and_end_displacements(section):
    tables = cantilever(space=True, section=section, elements=1)
    tip = np.array([9, 2, -3, 0.1, 1, 2])
    loads = [{"node": "b", "dof": dof, "amplitude": a} for dof, a in zip(DOFS, tip, strict=True)]
    found = respond(tables | {"loads": loads, "probes": inside(0.77, DOFS)}, [0])[:, 0]
    np.testing.assert_allclose(found, integrate_cantilever(tables, 0, 0.77, tip), rtol=1e-7)


@pytest.mark.parametrize("mass_matrix", ["consistent", "lumped"])
@pytest.mark.parametrize("section", ["channel", ["channel", "small channel"]])
def test_section_forces_inside_run_on_into_those_at_the_nodes(section, mass_matrix):
    """Only a lumped mass makes a step, of its own inertia."""
    tables = cantilever(space=True, section=section, elements=3, mass_matrix=mass_matrix)
    tables |= {"loads": LOADS, "probes": inside(2 - 1e-7, DOFS) + inside(2.0, DOFS)}
    output = solve(tables, type="frequency_response", frequencies=[140])
    # So near a free end, a bending moment is all but 0, and has few digits.
    assert all(line.startswith(("probes[11]", "probes[12]")) for line in output.warnings)
    near, end = output["response"].reshape(2, 2, 6)
    np.testing.assert_allclose(near[0], end[0], rtol=1e-5)
    assert abs(end[1]).max() < 1e-6
    lumped = np.array([mass_matrix == "lumped"] * 4 + [False] * 2)
    assert abs(near[1, ~lumped]).max() < 1e-4
    if mass_matrix == "lumped" and section == "channel":
        area = 2 * 0.06 * 0.008 + 0.084 * 0.006
        inertia = STEEL["density"] * area / 3 * (2 * np.pi * 140) ** 2
        np.testing.assert_allclose(near[1, [0, 2]], inertia * end[0, [0, 2]], rtol=1e-4)


def test_lumped_rod_is_a_chain_of_masses():
    tables = cantilever(elements=7, mass_matrix="lumped") | {"dofs": ["ux"]}
    speed = (STEEL["E"] / STEEL["density"]) ** 0.5
    expected = speed * 7 / 2 * np.sin((2 * np.arange(7) + 1) * np.pi / 28) / np.pi
    found = solve(tables, type="modes", count=7, shapes=False)["frequency"]
    np.testing.assert_allclose(found, expected, rtol=1e-10)


@pytest.mark.parametrize(
    ("member", "share"),
    [
        ({}, 1 / 3),
        ({"elements": 3}, 1 / 3),
        ({"elements": 1, "mass_matrix": "lumped"}, 1 / 2),
        ({"elements": 2, "mass_matrix": "lumped"}, 1 / 4 + 1 / 8),
    ],
)
def test_truss_bar_swings_with_its_mass(member, share):
    tables = cantilever(theory="truss", **member)
    tables |= {"loads": [{"node": "b", "dof": "uy"}], "probes": inside(0.5, ["uy"])[:1]}
    expected = -0.25 / (share * 2 * MASS * (2 * np.pi) ** 2)
    assert respond(tables, [1.0])[0, 0] == pytest.approx(expected, rel=1e-12)


def test_anechoic_end_reflects_nothing():
    tables = cantilever(theory="euler", elements=60) | {"supports": {"a": "anechoic"}}
    tables |= {"loads": [{"node": "b", "dof": "uy"}], "probes": inside(2.0, ["uy"])[:1]}
    rigidity = STEEL["E"] * 0.05 * 0.08**3 / 12
    k = (MASS * (2 * np.pi * 200) ** 2 / rigidity) ** 0.25
    expected = -(1 + 1j) / (rigidity * k**3)  # at the end of a semi-infinite beam
    assert respond(tables, [200])[0, 0] == pytest.approx(expected, rel=1e-6, abs=0)


def test_finite_members_are_never_cut():
    case = Case(**cantilever(elements=4))
    mesh = mesh_frame(case, Layout(needed={0: [0.3]}, wanted={0: [1.2]}))
    for part in mesh.parts:
        np.testing.assert_array_equal(part.group.length, [0.5] * 4)


def test_history_of_a_hybrid_approaches_the_exact_one():
    pulse = {"shape": "hann", "duration": 0.01}
    histories = []
    for member in ({}, {"elements": 12}):
        tables = cantilever(theory="euler", damping={"rayleigh": {"alpha": 5, "beta": 0}}, **member)
        tables["nodes"]["c"] = [2.0, 1.0]
        tables["members"].append({"nodes": ["b", "c"], "section": "thin", "material": "steel"})
        tables["loads"] = [{"member": "m", "at": 1.1, "dof": "uy", "signal": pulse}]
        tables["probes"] = [{"name": "top", "node": "c", "dof": "ux"}]
        output = solve(tables, type="time_response", duration=0.1, step=1e-3, tolerance=1e-5)
        histories.append(output["response"][0])
    assert abs(histories[1] - histories[0]).max() < 1e-4 * abs(histories[0]).max()
