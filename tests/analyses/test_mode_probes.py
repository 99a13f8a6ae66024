"""Modes at the probes, against closed forms."""

import numpy as np
import pytest

import spectral as sp

LENGTH, MASS = 2.0, 3.0


def beam(analysis, **more):
    """Simply supported, and drawn from its top down along y."""
    return sp.Case(
        dofs=["ux", "rz"],
        nodes={"top": (0, LENGTH), "foot": (0, 0)},
        sections={"bar": {"EIz": 500, "mass": MASS}},
        members=[
            {"name": "m", "nodes": ["top", "foot"], "section": "bar", "theory": "euler"} | more
        ],
        supports={"top": "pinned", "foot": "pinned"},
        probes=[
            {"name": "inside", "member": "m", "at": 0.37, "dof": "ux", "quantity": "acceleration"},
            {"name": "held", "node": "top", "dof": "ux", "quantity": "reaction"},
            {"name": "turn", "node": "top", "dof": "rz"},
        ],
        analyses={"modes": analysis},
    )


@pytest.mark.parametrize(
    ("analysis", "more", "error"),
    [
        (sp.Modes(count=20), {}, 1e-8),
        (sp.DampedModes(count=3), {}, 1e-8),
        (sp.Modes(count=3, method="lanczos", fill="exact"), {"elements": 60}, 1e-5),
    ],
)
def test_a_beam_has_sines_at_its_probes_of_motion(analysis, more, error):
    modes = sp.run(beam(analysis, **more))["modes"]
    k = modes.mode * np.pi / LENGTH
    expected = np.sqrt(2 / (MASS * LENGTH)) * np.array([np.sin(k * 0.37), k])
    assert modes.probe.tolist() == ["inside", "turn"]
    signs = np.sign(modes.at("turn").real)
    np.testing.assert_allclose(modes.probe_shape.T * signs, expected, rtol=error, atol=error)
    np.testing.assert_allclose(modes.at("turn"), modes.read("node_shape", node="top", dof="rz"))


def test_a_plate_has_products_of_sines_at_its_probes():
    points = np.array([[0.31, 0.17], [0.9, 0.55]])
    case = sp.Case(
        materials={"steel": {"E": 2e11, "nu": 0.3, "density": 8000}},
        plate={
            "length": 1.3,
            "edges": ["simply-supported"] * 2,
            "panels": [{"width": w, "thickness": 0.01, "material": "steel"} for w in (0.3, 0.5)],
        },
        probes=[{"name": f"p{n}", "point": point} for n, point in enumerate(points)],
        analyses={"modes": sp.Modes(count=3)},
    )
    found = sp.run(case)["modes"].probe_shape
    waves = np.array([[1, 1], [2, 1], [1, 2]])[:, None] * np.pi / [1.3, 0.8]
    expected = 2 / np.sqrt(80 * 1.3 * 0.8) * np.sin(waves * points).prod(axis=2)
    np.testing.assert_allclose(found * np.sign(found[:, :1]), expected, rtol=1e-8)


def test_no_modes_and_no_shapes():
    assert sp.run(beam(sp.Modes(below=0.1)))["modes"].probe_shape.shape == (0, 2)
    assert "probe_shape" not in sp.run(beam(sp.Modes(count=1, shapes=False)))["modes"]
