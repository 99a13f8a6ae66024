"""Undamped modes against closed forms and an independent finite-element model."""

import mpmath
import numpy as np
import pytest
from mode_models import DENSITY, EA, EI, MASS, SPEED, E, beam, cantilever_roots, plate
from mode_oracle import plate_squares, random_frame, undamped
from scipy.integrate import romb
from scipy.linalg import eigvalsh
from solving import solve

from spectral.analyses.eigen import mode_shapes
from spectral.analyses.eigen.resonances import free_vibrations
from spectral.errors import InputError


def omega(tables, **keys):
    output = solve(tables, shapes=False, **keys)
    assert not output.warnings
    return 2 * np.pi * output["frequency"]


def assert_close(found, expected, tolerance=1e-10):
    np.testing.assert_allclose(found, expected, rtol=tolerance, strict=True)


@pytest.mark.sampled(4)
@pytest.mark.parametrize("seed", range(18))
def test_random_frames_have_the_modes_of_a_fine_mesh(seed):
    tables, count = random_frame(seed, symmetric=seed % 3 == 0), 20
    output = solve(tables, count=count)
    squares, shapes = undamped(tables, count + 6, degree=34 if len(tables["members"]) < 3 else 20)
    found = (2 * np.pi * output["frequency"]) ** 2
    np.testing.assert_allclose(found, squares[:count], rtol=1e-7, atol=1e-3)
    assert output.attrs["rigid_modes"] == (squares < 1e-3).sum()
    assert not output.warnings

    # Whatever basis a repeated root is given, the sum of φφᵀ over it is the same.
    ends = 1 + np.flatnonzero(np.diff(squares) > 1e-3 * (squares[1:] + 100))
    for start, end in zip([0, *ends], ends[ends <= count], strict=False):
        ours, theirs = (
            v[start:end].reshape(end - start, -1) for v in (output["node_shape"], shapes)
        )
        np.testing.assert_allclose(ours.T @ ours, theirs.T @ theirs, atol=2e-6)


@pytest.mark.parametrize("seed", [2, 3, 8, 9])
def test_shapes_are_orthonormal_in_mass(seed, monkeypatch):
    monkeypatch.setattr(mode_shapes, "_USUAL_STEPS", 256)
    tables = random_frame(seed, symmetric=seed % 3 == 0)
    output = solve(tables, count=28)
    hub = output["node_shape"][:, 0]
    products = hub * np.repeat([20.0, 0.5], 3) @ hub.T
    for index, member in enumerate(tables["members"]):
        chord = np.diff(output["position"][index, [0, -1]], axis=0)[0]
        x, z = chord / np.linalg.norm(chord), np.cross(chord, member["orientation"])
        z /= np.linalg.norm(z)
        axes = np.kron(np.eye(2), [x, np.cross(z, x), z])
        u, v, w, twist, ry, rz = np.moveaxis(output["shape"][:, index] @ axes.T, 2, 0)
        section = tables["sections"][member["section"]]
        mass, (y, z), rotary = section["mass"], section["mass_offset"], member["theory"] != "euler"
        for inertia, motion in [
            (mass, u),
            (mass, v - z * twist),
            (mass, w + y * twist),
            (section["polar_inertia"] - mass * (y * y + z * z), twist),
            (section["rotary_inertia_y"] * rotary, ry),
            (section["rotary_inertia_z"] * rotary, rz),
        ]:
            products += inertia * romb(motion[:, None] * motion, np.linalg.norm(chord) / 256)
    np.testing.assert_allclose(products, np.eye(28), atol=1e-9)


@pytest.mark.parametrize("offset", [[0.0, 0.0], [0.0, 0.03], [0.03, -0.02]])
def test_both_spectra_of_a_simply_supported_member_that_bends_and_twists(offset):
    tables = random_frame(2)
    section = tables["sections"]["s0"] | {"mass_offset": offset}
    ends = {name: ["uy", "uz", "rx"] for name in "ab"}
    tables = {
        "dofs": ["uy", "uz", "rx", "ry", "rz"],
        "nodes": {"a": [0, 0, 0], "b": [1, 0, 0]},
        "sections": {"s": section},
        "members": [{"nodes": ["a", "b"], "section": "s"}],
        "supports": ends,
    }
    # Deflections and twist go as sin kx, and the rotations that give their slopes as cos kx.
    mass, rotary = section["mass"], [section["rotary_inertia_z"], section["rotary_inertia_y"]]
    M = np.diag([mass, mass, section["polar_inertia"], *rotary])
    M[2, :2] = M[:2, 2] = -mass * offset[1], mass * offset[0]
    rigidities = [section[key] for key in ("kGAy", "kGAz", "GJ", "EIz", "EIy")]
    squares = [np.divide(rigidities[:2], rotary)]
    for k in np.pi * np.arange(1, 150):
        strain = k * np.eye(5) - np.eye(5, k=3)
        squares.append(eigvalsh(strain.T * rigidities @ strain, M))
    assert_close(omega(tables, count=150), np.sqrt(np.sort(np.concatenate(squares)))[:150])


def test_roots_beside_poles():
    output = solve(beam(a="clamped"), count=60)
    roots = cantilever_roots(60)
    assert_close(2 * np.pi * output["frequency"], roots**2 * np.sqrt(EI / MASS), 1e-12)
    assert_close(abs(output["node_shape"][:, 1, 1]), np.full(60, 2 / np.sqrt(MASS)))
    ratio = np.array(
        [float((mpmath.sinh(x) - np.sin(x)) / (mpmath.cosh(x) + np.cos(x))) for x in roots]
    )
    assert_close(output["effective_mass"][:, 1], MASS * (2 * ratio / roots) ** 2, 1e-8)
    assert not output["effective_mass"][:, [0, 2]].any()


def test_modes_in_which_no_node_moves():
    output = solve(beam(dofs=["ux"], a="clamped", b="clamped"), count=7)
    n = np.arange(1, 8)
    assert_close(output["frequency"], n * SPEED / 2)
    sines = np.sqrt(2 / MASS) * np.sin(np.pi * np.outer(n, output["position"][0, :, 0]))
    shapes = output["shape"][:, 0, :, 0]
    np.testing.assert_allclose(shapes * np.sign(shapes[:, 1:2]), sines, atol=1e-10)


@pytest.mark.parametrize("gap", [0, 1e-12, 3e-10, 1e-8, 1e-6, 1e-4])
def test_nearly_repeated_roots_are_told_apart(gap):
    tables = beam(a="clamped")
    tables["nodes"]["c"] = [-1 - gap, 0]
    tables["members"].append(tables["members"][0] | {"nodes": ["a", "c"]})
    output = solve(tables, count=24)
    expected = np.outer(cantilever_roots(12) ** 2, [(1 + gap) ** -2, 1]).ravel()
    assert_close(2 * np.pi * output["frequency"], expected * np.sqrt(EI / MASS))
    tips = output["node_shape"][:, 1:, 1].reshape(12, 2, 2) * np.sqrt(MASS * np.array([1, 1 + gap]))
    np.testing.assert_allclose(
        tips @ tips.swapaxes(1, 2), np.tile(4 * np.eye(2), (12, 1, 1)), atol=1e-7
    )
    assert_close(omega(tables, count=23), 2 * np.pi * output["frequency"][:23])


def test_rigid_modes_are_translations_and_then_rotations_about_the_centre_of_mass():
    tables = beam(dofs=None) | {"nodes": {"a": [1, 2, 3], "b": [2, 2, 3]}}
    output = solve(tables | {"masses": [{"node": "b", "mass": MASS}]}, count=7)
    assert output.attrs == {"rigid_modes": 6, "total_mass": pytest.approx(2 * MASS)}
    np.testing.assert_allclose(output["effective_mass"], 2 * MASS * np.eye(7, 3), atol=1e-12)
    at_centre = output["shape"][:6, 0, 3 * (output["shape"].shape[2] - 1) // 4]
    np.testing.assert_allclose(at_centre, np.diag(at_centre.diagonal()), atol=1e-10)
    assert_close(at_centre.diagonal()[:3], np.full(3, (2 * MASS) ** -0.5))
    assert solve(tables, count=2)["frequency"].tolist() == [0, 0]


@pytest.mark.sampled(3)
@pytest.mark.parametrize("stiffness", [1e-4, 1e-7, 1e-10, 1e-14])
@pytest.mark.parametrize("elements", [None, 5])
def test_a_very_soft_mode_is_not_rigid(stiffness, elements):
    tables = beam(dofs=None, elements=elements)
    tables["nodes"]["b"] = [0.6, 0.8]
    tables["springs"] = [
        {"node": node, "dof": dof, "stiffness": stiffness} for node in "ab" for dof in ("ux", "uy")
    ]
    expected = np.sqrt(np.array([2, 2, 6]) * stiffness / MASS)
    output = solve(tables, count=4)
    assert_close(2 * np.pi * output["frequency"][:3], expected, 1e-10 + stiffness / EI)
    assert_close(output["effective_mass"][:2, :2].diagonal(), np.full(2, MASS), 1e-8)
    assert (output.attrs["rigid_modes"], output.warnings) == (0, [])

    del tables["springs"][1:]
    found = omega(tables, count=4)
    assert found[:2].tolist() == [0, 0]
    assert found[2] == pytest.approx(np.sqrt((1 + 3 * 0.64) * stiffness / MASS), rel=1e-7)


@pytest.mark.parametrize("piece", [1e-2, 1e-4, 1e-6])
def test_a_very_short_member_costs_no_digits(piece):
    tables = beam(a="clamped")
    tables["nodes"] |= {"c": [0.4, 0], "d": [0.4 + piece, 0]}
    tables["members"] = [
        tables["members"][0] | {"nodes": list(pair)} for pair in ("ac", "cd", "db")
    ]
    expected = cantilever_roots(6) ** 2 * np.sqrt(EI / MASS)
    assert_close(omega(tables, count=6), expected)
    assert_close(omega(tables, below=1.01 * expected[3] / (2 * np.pi)), expected[:4])
    tips = solve(tables, count=6)["node_shape"][:, 1, 1]
    assert_close(abs(tips), np.full(6, 2 / np.sqrt(MASS)), 1e-8)


@pytest.mark.parametrize("stiffness", [1e19, 1e24])
def test_a_spring_may_stand_for_a_rigid_joint(stiffness):
    tables = beam(a="clamped")
    tables["nodes"] |= {"c": [0.4, 0], "d": [0.4, 0]}
    tables["members"] = [tables["members"][0] | {"nodes": list(pair)} for pair in ("ac", "db")]
    tables["springs"] = [
        {"nodes": ["c", "d"], "dof": d, "stiffness": stiffness} for d in ("uy", "rz")
    ]
    assert_close(omega(tables, count=3), cantilever_roots(3) ** 2 * np.sqrt(EI / MASS))


@pytest.mark.slow
def test_a_fine_mesh_costs_no_digits():
    found = omega(beam(a="clamped", elements=1500), count=2)
    assert_close(found, cantilever_roots(2) ** 2 * np.sqrt(EI / MASS), 1e-9)


def test_massless_members_leave_fewer_modes_than_asked_for():
    tables = beam(dofs=None, density=0, a="clamped") | {"masses": [{"node": "b", "mass": 3.0}]}
    output = solve(tables, count=5)
    assert_close(2 * np.pi * output["frequency"], np.sqrt(np.array([3 * EI, EA]) / 3))
    np.testing.assert_allclose(output["effective_mass"], [[0, 3, 0], [3, 0, 0]], atol=1e-10)
    assert "only 2 of the 5" in output.warnings[0]
    output = solve(beam(density=0, a="clamped"), count=1)
    assert output["shape"].shape[0] == 0 and "only 0 of the 1" in output.warnings[0]


def test_masses_and_springs_alone():
    names = [f"n{i}" for i in range(6)]
    tables = {
        "dofs": ["ux"],
        "nodes": {name: [i, 0] for i, name in enumerate(names)},
        "masses": [{"node": name, "mass": 2.0} for name in names],
        "springs": [{"nodes": names[i : i + 2], "dof": "ux", "stiffness": 8.0} for i in range(5)],
    }
    output = solve(tables, count=6)
    assert_close(2 * np.pi * output["frequency"], 4 * np.sin(np.arange(6) * np.pi / 12))
    shapes = output["node_shape"][:, :, 0]
    np.testing.assert_allclose(2 * shapes @ shapes.T, np.eye(6), atol=1e-12)


def test_below_takes_every_mode_under_a_frequency():
    rod = beam(dofs=["ux"], a="clamped")
    expected = np.pi * SPEED * (np.arange(40) + 0.5)
    assert_close(omega(rod, below=20 * SPEED), expected)
    assert_close(omega(rod, below=0.74999 * SPEED), expected[:1])
    assert len(solve(rod, below=1.0)["frequency"]) == 0
    with pytest.raises(InputError, match="limit"):
        solve(rod, below=1e12)


@pytest.mark.parametrize("below", [1e30, 1e300])
def test_a_boundless_below_is_refused_or_takes_all_there_are(below):
    for endless in (beam(a="clamped"), plate(1.5)):
        with pytest.raises(InputError, match="the limit"):
            solve(endless, below=below)
    rod = beam(("ux",), elements=1, a="clamped")
    assert_close(omega(rod, below=below), np.array([3**0.5 * SPEED]))


def test_damping_is_ignored():
    tables = beam(dofs=["ux"], a="clamped", damping={"loss_factor": 0.3, "rayleigh": {"alpha": 9}})
    tables["springs"] = [{"node": "b", "dof": "ux", "damping": 1e3}]
    assert_close(omega(tables, count=2), np.pi * np.sqrt(E / DENSITY) * np.array([0.5, 1.5]))


@pytest.mark.parametrize("length", [0.3, 1.0, 12.0])
def test_a_simply_supported_plate_has_naviers_modes(length):
    output = solve(plate(length), count=30)
    m, n = (index.ravel() for index in np.mgrid[1:80, 1:30])
    squares = np.sort((m / length) ** 2 + n**2)[:30]
    speed, mass = np.sqrt(E * 0.01**2 / (12 * 0.91 * DENSITY)), DENSITY * 0.01 * length
    assert_close(output["frequency"], np.pi / 2 * speed * squares)
    below = solve(plate(length), below=1.0001 * output["frequency"][9], shapes=False)["frequency"]
    assert_close(below, output["frequency"][squares <= squares[9] * 1.0001])

    m = output["half_waves"]
    n = np.rint(np.sqrt(squares - (m / length) ** 2))
    along, across = (
        np.sin(np.outer(m * np.pi / length, output["x"])),
        np.sin(np.outer(n * np.pi, output["y"])),
    )
    sines = along[:, :, None] * across[:, None] * 2 / np.sqrt(mass)
    signs = np.sign((sines * output["shape"]).sum(axis=(1, 2), keepdims=True))
    np.testing.assert_allclose(output["shape"], signs * sines, atol=1e-9)
    effective = 64 * mass * (m * n % 2) / (np.pi**2 * m * n) ** 2
    np.testing.assert_allclose(output["effective_mass"], np.outer(effective, [0, 0, 1]), atol=1e-9)


@pytest.mark.parametrize("edges", [("free", "free"), ("clamped", "guided")])
def test_a_stepped_plate_has_the_modes_of_a_ritz_solution(edges):
    tables = plate(2.5, edges)
    tables["plate"]["panels"].append({"width": 0.4, "thickness": 0.003, "material": "metal"})
    squares = [plate_squares(tables, m) for m in range(1, 25)]
    assert_close(omega(tables, count=40), np.sqrt(np.sort(np.concatenate(squares)))[:40], 1e-7)


@pytest.mark.parametrize("kind", ["modes", "damped_modes"])
@pytest.mark.parametrize(
    ("tables", "words"),
    [
        (beam(a="anechoic"), "supports.a: waves leave"),
        (plate(None), "endless plate has no modes"),
        (plate(1.0, edges=["free", "anechoic"]), "plate.edges"),
        (beam(density=0), "mechanism"),
    ],
)
def test_models_without_modes_are_refused(kind, tables, words):
    with pytest.raises(InputError, match=words):
        solve(tables, kind, count=1)


def test_the_rigid_modes_of_a_wire_are_orthonormal():
    side, tables = 1e-6, beam(None)
    tables["nodes"] = {"a": [0, 0, 0], "b": [0.36, 0.48, 0.8]}
    tables["sections"]["bar"] |= {"width": side, "height": side}
    output = solve(tables, count=6)
    ends, mass = output["node_shape"], DENSITY * side**2
    centre, tilt = ends[:, :, :3].mean(axis=1), ends[:, 1, :3] - ends[:, 0, :3]
    spin = ends[:, 0, 3:] @ tables["nodes"]["b"]
    products = centre @ centre.T + tilt @ tilt.T / 12 + np.outer(spin, spin) * side**2 / 6
    np.testing.assert_allclose(mass * products, np.eye(6), atol=1e-8)
    assert not output.warnings


def test_shapes_that_rounding_hides_do_not_cost_the_frequencies(monkeypatch):
    def unmoved(problem, spectrum):
        found = free_vibrations(problem, spectrum)
        return found._replace(nodal=0 * found.nodal, force=0 * found.force)

    monkeypatch.setattr("spectral.analyses.modes.free_vibrations", unmoved)
    output = solve(beam(a="clamped"), count=2)
    assert_close(2 * np.pi * output["frequency"], cantilever_roots(2) ** 2 * (EI / MASS) ** 0.5)
    assert np.isnan(output["shape"]).all()
    assert output.warnings == [
        "Rounding hides 2 of the shapes, from mode 1: they are NaN. [shape_rounding]"
    ]


@pytest.mark.sampled(2)
@pytest.mark.parametrize("elements", [None, 5])
def test_springs_across_a_free_beam_do_not_hide_a_far_softer_one(elements):
    tables = beam(elements=elements)
    tables["nodes"]["c"] = [2, 0]
    tables["members"].append(beam()["members"][0] | {"nodes": ["b", "c"]})
    tables["springs"] = [
        {"nodes": ["a", "c"], "dof": "rz", "stiffness": 1e-1},
        {"nodes": ["a", "b"], "dof": "rz", "stiffness": 1e-2},
        {"node": "c", "dof": "uy", "stiffness": 1e-10},
    ]
    # A rigid bar shows a quarter of its mass at its end.
    expected = (1e-10 / (2 * MASS / 4)) ** 0.5
    assert_close(omega(tables, count=2), [0, expected])
    tables["materials"]["metal"]["loss_factor"] = 0.02
    assert_close(solve(tables, "damped_modes", count=1)["eigenvalue"], [1j * expected])

    # Softer still, rounding may take digits, but not without a word.
    tables["springs"][-1]["stiffness"] /= 100
    output = solve(tables, count=2, shapes=False)
    error = abs(2 * np.pi * output["frequency"][1] / (expected / 10) - 1)
    assert error < (1e-8 if output.warnings else 1e-10)


def test_many_shapes_and_effective_masses_of_a_simply_supported_beam():
    output, n = solve(beam(a="pinned", b="pinned"), count=120), np.arange(1, 121)
    sines = (2 / MASS) ** 0.5 * np.sin(np.pi * np.outer(n, output["position"][0, :, 0]))
    shapes = output["shape"][:, 0, :, 1]
    np.testing.assert_allclose(shapes * np.sign(shapes[:, 1:2]), sines, atol=1e-9)
    expected = 8 * MASS * (n % 2) / (np.pi * n) ** 2
    np.testing.assert_allclose(output["effective_mass"][:, 1], expected, rtol=1e-8, atol=1e-18)


def test_a_soft_mode_across_a_free_truss_bar():
    tables = beam(None, density=0.0)
    tables["members"][0]["theory"] = "truss"
    tables["masses"] = [{"node": node, "mass": 4.0} for node in "ab"]
    tables["springs"] = [{"node": "b", "dof": "uy", "stiffness": 1e-9}]
    output = solve(tables, count=3)
    assert_close(2 * np.pi * output["frequency"], [0, 0, (1e-9 / 4) ** 0.5])
    np.testing.assert_allclose(output["node_shape"][2, :, :2], [[0, 0], [0, 0.5]], atol=1e-9)
    assert not output.warnings
