"""Angles and tees against integration over their walls, and against beams on principal axes."""

from math import atan2, cos, pi, sin

import numpy as np
import pytest
from numpy.testing import assert_allclose

import spectral as sp
from spectral.sections.shapes import SHAPES
from spectral.sections.warping import sectorial_coordinate

E, G, DENSITY, LENGTH, FORCE = 2e11, 8e10, 7800.0, 2.0, 100.0
ANGLE = {"shape": "angle", "width": 0.06, "height": 0.1, "thickness": 0.008}
TEE = {"shape": "tee", "width": 0.06, "height": 0.1, "flange_thickness": 0.008}
TEE |= {"web_thickness": 0.004}


def cells(shape):
    """The centres (2, cell) in m of the square millimetres of ANGLE or TEE, from its joint."""
    y, z = np.meshgrid(np.arange(0.5, 100), np.arange(0.5, 60))
    if shape == "angle":
        return 1e-3 * np.array([y - 4, z - 4])[:, (y < 8) | (z < 8)]
    return 1e-3 * np.array([y - 96, z - 30])[:, (y > 92) | (abs(z - 30) < 2)]


def moments(shape):
    """[[Iz, Iyz], [Iyz, Iy]] in m⁴."""
    points = cells(shape)
    return 1e-6 * points.shape[1] * (np.cov(points, bias=True) + 1e-6 / 12 * np.eye(2))


def cantilever(*sections, member=None, **tables):
    names = [f"s{n}" for n in range(len(sections))]
    member = {"section": names if names[1:] else names[0], "name": "it"} | (member or {})
    given = {
        "materials": {"steel": {"E": E, "G": G, "density": DENSITY}},
        "sections": dict(zip(names, sections, strict=True)),
        "nodes": {"a": [0, 0, 0], "b": [LENGTH, 0, 0]},
        "members": [{"nodes": ["a", "b"], "material": "steel"} | member],
        "supports": {"a": "clamped"},
        "analyses": {"it": sp.Modes(count=6, shapes=False)},
    }
    return sp.Case(**given | tables)


def frequencies(case):
    return sp.run(case)["it"].read("frequency")


def under_tip_load(*sections, probes):
    case = cantilever(
        *sections,
        member={"theory": "euler"},
        loads=[{"node": "b", "dof": "uy", "amplitude": FORCE}],
        probes=[probe | {"name": f"p{n}"} for n, probe in enumerate(probes)],
        analyses={"it": sp.FrequencyResponse(frequencies=[0.0])},
    )
    return sp.run(case)["it"].read("response").real.ravel()


@pytest.mark.parametrize("section", [ANGLE, TEE])
def test_properties_by_counting_cells(section):
    found, points = sp.section_properties(sp.Section(**section)), cells(section["shape"])
    tensor = moments(section["shape"])
    assert_allclose(found["A"], 1e-6 * points.shape[1])
    assert_allclose([found["offset_y"], found["offset_z"]], points.mean(axis=1), atol=1e-15)
    assert_allclose([found[k] for k in ("Iz", "Iyz", "Iyz", "Iy")], tensor.ravel(), atol=1e-18)
    assert_allclose([found["I2"], found["I1"]], np.linalg.eigvalsh(tensor))
    stiffest = np.array([cos(found["principal_angle"]), sin(found["principal_angle"])])
    assert_allclose(stiffest @ tensor @ stiffest, found["I1"])


@pytest.mark.parametrize("shape", ["angle", "tee"])
def test_shear_coefficients_from_the_flow_in_thin_walls(shape):
    b, h, t, count = 0.6, 1.0, 1e-7, 4000
    inward = 1 - (np.arange(count) + 0.5) / count
    # Each wall from its free edge to the joint: that edge's [y, z], and its thickness.
    walls = [([h, 0], t), ([0, b], t)]
    sizes = (b, h, t)
    if shape == "tee":
        walls, sizes = [([-h, 0], t), ([0, b / 2], 2 * t), ([0, -b / 2], 2 * t)], (b, h, 2 * t, t)
    points = np.array([np.outer(inward, edge) for edge, _ in walls])
    gauge = np.array([[thickness] for _, thickness in walls])
    area = gauge * np.array([[np.hypot(*edge) / count] for edge, _ in walls]) * np.ones(count)
    points -= np.einsum("wp,wpi->i", area, points) / area.sum()
    stress = points @ np.linalg.inv(np.einsum("wp,wpi,wpj->ij", area, points, points))
    gained = area[..., None] * stress
    shear_stress = (gained.cumsum(axis=1) - gained / 2) / gauge[..., None]
    expected = 1 / (area.sum() * np.einsum("wp,wpi->i", area, shear_stress**2))
    found = SHAPES[shape](0.0, *sizes)
    assert_allclose([found.shear_coefficient_y, found.shear_coefficient_z], expected, rtol=1e-5)


@pytest.mark.parametrize(("shape", "sizes"), [("angle", [60, 100, 1]), ("tee", [60, 100, 1, 1])])
def test_thin_walls_warp_and_twist_as_strips(shape, sizes):
    across, along = np.linspace(-0.49, 0.49, 50), np.arange(0.25, 99.5, 0.5)
    upright = along if shape == "angle" else -along
    level = along[along < 59.5] if shape == "angle" else np.arange(-29.75, 30, 0.5)
    fibres = [(y, z) for y in upright for z in across] + [(y, z) for y in across for z in level]
    squares = sum(sectorial_coordinate(shape, sizes, y, z) ** 2 for y, z in fibres)
    found = SHAPES[shape](0.3, *sizes)
    assert_allclose(found.Cw, 0.01 * squares, rtol=1e-3)
    assert_allclose(found.J, 0.01 * len(fibres) / 3)
    # Saint-Venant's solution for a thin rectangle gives the signs.
    for y, z, strip in ((-20, 0.5, [1, 200]), (0.5, 20, [200, 1])):
        expected = sectorial_coordinate("rectangle", strip, y, z)
        assert_allclose(sectorial_coordinate(shape, sizes, y, z), expected, rtol=1e-6)


def test_an_angle_deflects_sideways_and_has_the_stresses_of_unsymmetrical_bending():
    fibre = np.array([0.06, -0.01])
    probes = [{"node": "b", "dof": dof} for dof in ("uy", "uz", "rx")]
    probes += [{"member": "it", "at": 0.0, "quantity": "stress", "fibre": fibre.tolist()}]
    *tip, twist, stress = under_tip_load(ANGLE, probes=probes)
    bent = np.linalg.solve(moments("angle"), [FORCE, 0])
    assert_allclose(tip, bent * LENGTH**3 / (3 * E), rtol=1e-9)
    assert_allclose(stress, -LENGTH * fibre @ bent, rtol=1e-9)
    assert abs(twist) < 1e-12


def test_a_tapered_angle_deflects_as_virtual_work_says():
    # Halving every dimension along it leaves ∫ (1 − x)²/(1 − x/2)⁴ dx = 2/3.
    tip = {key: value if key == "shape" else value / 2 for key, value in ANGLE.items()}
    found = under_tip_load(ANGLE, tip, probes=[{"node": "b", "dof": dof} for dof in ("uy", "uz")])
    expected = np.linalg.solve(moments("angle"), [FORCE, 0]) * LENGTH**3 / E * 2 / 3
    assert_allclose(found, expected, rtol=1e-7)


@pytest.mark.parametrize(
    "member",
    [
        {"theory": "euler"},
        {"theory": "rayleigh", "axial_force": -2e4, "warping": True},
        {"theory": "timoshenko"},
        {"elements": 4},
        {"elements": 8, "mass_matrix": "lumped"},
    ],
)
def test_an_angle_has_the_modes_of_a_member_turned_to_its_principal_axes(member):
    (weak, strong), axes = np.linalg.eigh(moments("angle"))
    turn, points = atan2(axes[1, 1], axes[0, 1]), cells("angle")
    y, z = np.array([cos(turn), sin(turn)]), np.array([-sin(turn), cos(turn)])
    shared = {"J": 2.6e-8, "shear_coefficient": 0.4, "Cw": 1.5e-11}
    principal = {"A": 1e-6 * points.shape[1], "Iy": weak, "Iz": strong}
    principal["mass_offset"] = [points.mean(axis=1) @ y, points.mean(axis=1) @ z]
    # A spring along a leg tells the angle from its mirror image.
    tables = {"springs": [{"node": "b", "dof": "uy", "stiffness": 2e5}]}
    tables["accept"] = ["warping_unused"]
    turned = cantilever(principal | shared, member=member | {"orientation": [0, *y]}, **tables)
    drawn = cantilever(ANGLE | shared, member=member, **tables)
    assert_allclose(frequencies(drawn), frequencies(turned), rtol=1e-8)


def test_the_modes_of_a_tapered_angle_are_the_limit_of_finite_elements():
    tip = ANGLE | {"height": 0.05}
    coarse, fine = (frequencies(cantilever(ANGLE, tip, member={"elements": n})) for n in (40, 80))
    assert_allclose(frequencies(cantilever(ANGLE, tip)), (4 * fine - coarse) / 3, rtol=2e-5)


@pytest.mark.parametrize(
    "tables", [{"nodes": {"a": [0, 0], "b": [LENGTH, 0]}}, {"dofs": ["ux", "uy", "rz"]}]
)
def test_one_plane_holds_the_sideways_bending_and_says_so(tables):
    tensor, area = moments("angle"), 1e-6 * cells("angle").shape[1]
    excess = tensor[0, 0] * np.linalg.inv(tensor)[0, 0] - 1
    case = cantilever(ANGLE, member={"theory": "euler"}, **tables)
    with pytest.warns(sp.SpectralWarning) as caught:
        first = frequencies(case)[0]
    (message,) = (str(each.message) for each in caught if "sideways_bending" in str(each.message))
    assert f"{excess:.0%} stiffer" in message
    root = 1.875104068711961
    assert_allclose(
        first, (root / LENGTH) ** 2 * (E * tensor[0, 0] / DENSITY / area) ** 0.5 / 2 / pi
    )


@pytest.mark.filterwarnings("error")
def test_tees_in_a_plane_and_angles_in_space_raise_no_doubt():
    assert len(frequencies(cantilever(TEE, nodes={"a": [0, 0], "b": [5, 0]}))) == 6
    assert len(frequencies(cantilever(ANGLE))) == 6


@pytest.mark.parametrize(
    ("section", "cause"),
    [
        (ANGLE | {"Iy": 1e-7, "Iz": 2e-6}, "Iyz: is missing"),
        (ANGLE | {"thickness": 0.06}, "too thick"),
        ({"A": 1, "Iz": 1, "Iyz": 0.5}, "needs Iy and Iz"),
        ({"EIy": 1, "EIz": 4, "EIyz": -2}, "must be smaller"),
    ],
)
def test_impossible_sections_are_refused(section, cause):
    with pytest.raises(sp.InputError, match=cause):
        sp.Section(**section)
