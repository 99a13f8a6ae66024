"""Complex eigenvalues against closed forms and an independent finite-element model."""

import tomllib
from pathlib import Path

import numpy as np
import pytest
from mode_models import DENSITY, EI, MASS, SPEED, E, beam, cantilever_roots, plate, star
from mode_oracle import damped, random_frame, with_damping
from solving import solve

IMPEDANCE = MASS * SPEED


def roots(tables, count, **keys):
    return solve(tables, "damped_modes", count=count, **keys)


def assert_close(found, expected, tolerance=1e-10):
    np.testing.assert_allclose(found, expected, rtol=tolerance, strict=True)


def proportional(omega, loss_factor=0.0, alpha=0.0, beta=0.0):
    """The oscillating and the real roots of s² + αs + ω²(1 + iη)(1 + βs), by rising modulus."""
    stiffness = omega**2 * (1 + 1j * loss_factor)
    damping = alpha + beta * stiffness
    larger = -(damping + np.sqrt(damping**2 - 4 * stiffness)) / 2
    s = np.concatenate([larger, stiffness / larger])
    s = s[np.argsort(abs(s))]
    return s[s.imag > 0], s[s.imag == 0].real


def material(loss_factor=0.0, **rayleigh):
    return {"loss_factor": loss_factor} | ({"rayleigh": rayleigh} if rayleigh else {})


def oscillator(mass, damping, stiffness):
    return {
        "dofs": ["ux"],
        "nodes": {"a": [0, 0]},
        "masses": [{"node": "a", "mass": mass}] if mass else [],
        "springs": [{"node": "a", "dof": "ux", "stiffness": stiffness, "damping": damping}],
    }


def rod_on_dashpot(ratio, dofs=("ux",)):
    dashpot = {"node": "b", "dof": "ux", "damping": ratio * IMPEDANCE}
    return beam(dofs=dofs, a="clamped") | {"springs": [dashpot]}


@pytest.mark.sampled(3)
@pytest.mark.parametrize("seed", [0, 1, 4, 10, 15, 16, 27])
def test_random_frames_have_the_eigenvalues_of_a_fine_mesh(seed):
    tables = with_damping(random_frame(seed, symmetric=seed % 3 == 0, most_nodes=3), seed)
    output = roots(tables, 10, shapes=False)
    s = damped(tables)
    s = s[abs(s) > 0.03]
    oscillating = s[s.imag > 1e-7 * abs(s)][:10]
    real = s[(abs(s.imag) < 1e-7 * abs(s)) & (abs(s) < abs(oscillating[-1]))].real
    assert_close(output["eigenvalue"], oscillating, 1e-6)
    assert_close(output["real_root"], real, 1e-6)
    assert (output.attrs["complete"], output.warnings) == (1, [])


@pytest.mark.parametrize(
    "law",
    [
        {},
        {"loss_factor": 1e-7},
        {"loss_factor": 1.5},
        {"alpha": 9000.0},
        {"alpha": 3.0, "beta": 1e-5},
        {"loss_factor": 0.1, "alpha": 900.0},
    ],
)
def test_proportional_damping_keeps_the_undamped_shapes(law):
    tables = beam(a="clamped", damping=material(**law))
    output = roots(tables, 9)
    oscillating, real = proportional(cantilever_roots(40) ** 2 * np.sqrt(EI / MASS), **law)
    assert_close(output["eigenvalue"], oscillating[:9])
    assert_close(output["real_root"], real[abs(real) < abs(oscillating[8])])
    ratios = -oscillating[:9].real / abs(oscillating[:9])
    np.testing.assert_allclose(output["damping_ratio"], ratios, rtol=0, atol=1e-10)
    assert_close(output["node_shape"][:, 1, 1] ** 2, np.full(9, 4 / MASS + 0j), 1e-8)
    assert (output.attrs["complete"], output.warnings) == (1, [])


@pytest.mark.parametrize("dofs", [["uy", "rz"], ["ux"]])
def test_stiffness_damping_lets_only_some_modes_oscillate(dofs):
    omega = cantilever_roots(30) ** 2 * np.sqrt(EI / MASS)
    omega = np.pi * SPEED * (np.arange(30) + 0.5) if dofs == ["ux"] else omega
    beta = 1.9 / omega[5]
    output = roots(beam(dofs, a="clamped", damping=material(beta=beta)), 10)
    assert_close(output["eigenvalue"], proportional(omega, beta=beta)[0])
    assert "Only 6 of the 10" in output.warnings[0] and "−1/β" in output.warnings[1]
    assert output.attrs["complete"] == 1


@pytest.mark.parametrize("ratio", [0.5, 0.9999, 1.0001, 3.0])
def test_a_rod_on_a_dashpot(ratio):
    output = roots(rod_on_dashpot(ratio), 8)
    decay = SPEED / 2 * np.log(abs((1 - ratio) / (1 + ratio)))
    expected = decay + 1j * np.pi * SPEED * (np.arange(8) + (0.5 if ratio < 1 else 1))
    assert_close(output["eigenvalue"], expected)
    assert_close(output["real_root"], np.array([decay] * (ratio > 1)))

    shapes = np.sinh(np.outer(expected / SPEED, output["position"][0, :, 0]))
    a, b = expected.real / SPEED, expected.imag / SPEED
    shapes /= np.sqrt(MASS * (np.sinh(2 * a) / a - np.sin(2 * b) / b) / 4)[:, None]
    found = output["shape"][:, 0, :, 0]
    phase = (found * shapes.conj()).sum(axis=1, keepdims=True)
    np.testing.assert_allclose(found, shapes * phase / abs(phase), atol=1e-8)


def test_a_matched_dashpot_leaves_no_eigenvalue_and_hides_no_bending_mode():
    output = roots(rod_on_dashpot(1.0), 3)
    assert len(output["eigenvalue"]) == 0 == output.attrs["complete"]
    assert "Only 0 of the 3" in output.warnings[0] and "could not be shown" in output.warnings[1]
    output = roots(rod_on_dashpot(1.0, dofs=None), 14)
    assert_close(output["eigenvalue"], 1j * cantilever_roots(14) ** 2 * np.sqrt(EI / MASS))


def test_a_free_shaft_has_repeated_roots_and_real_ones_at_minus_alpha():
    tables = beam(dofs=None, damping=material(alpha=40.0, beta=1e-6))
    tables |= {"nodes": {"a": [0, 0, 0], "b": [1, 0, 0]}}
    output = roots(tables, 5)
    omega = np.array([4.730040744862704, 7.853204624095838, 10.99560783800167]) ** 2
    expected = proportional(omega * np.sqrt(EI / MASS), alpha=40.0, beta=1e-6)[0]
    assert_close(output["eigenvalue"], expected.repeat(2)[:5])
    assert_close(output["real_root"], np.full(6, -40.0))
    ends = abs(output["node_shape"][:4, 0, 1:3]) * np.sqrt(MASS) / 2
    np.testing.assert_allclose(ends, np.tile(np.eye(2), (2, 1)), atol=1e-8)
    assert (output.attrs["rigid_modes"], output.attrs["complete"], output.warnings) == (6, 1, [])


@pytest.mark.parametrize("zeta", [1e-9, 0.3, 0.9999, 1.0001, 50.0])
def test_an_oscillator(zeta):
    output = roots(oscillator(2.0, 12 * zeta, 18.0), 1)
    oscillating, real = proportional(np.array([3.0]), alpha=6 * zeta)
    assert_close(output["eigenvalue"], oscillating)
    assert_close(output["real_root"], real)


def test_critical_damping_gives_a_double_real_root():
    output = roots(oscillator(2.0, 12.0, 18.0), 1)
    assert len(output["eigenvalue"]) == 0
    assert_close(output["real_root"], np.full(2, -3.0), 1e-6)
    assert output.attrs["complete"] == 1


def test_first_order_models_have_one_real_root():
    assert_close(roots(oscillator(0, 4.0, 1e5), 1)["real_root"], np.array([-2.5e4]))
    assert_close(roots(oscillator(5.0, 4.0, 0), 1)["real_root"], np.array([-0.8]))


def test_a_dashpot_on_a_massless_node():
    tables = oscillator(2.0, 0.0, 50.0)
    tables["nodes"]["b"] = [1, 0]
    tables["springs"] += [
        {"nodes": ["a", "b"], "dof": "ux", "stiffness": 30.0},
        {"node": "b", "dof": "ux", "damping": 7.0},
    ]
    output = roots(tables, 2)
    expected = np.roots(np.polysub(np.polymul([2, 0, 80], [7, 30]), [900]))
    assert_close(output["eigenvalue"], expected[expected.imag > 0])
    assert_close(output["real_root"], expected[expected.imag == 0].real)
    assert output.warnings[0].startswith("Only 1 of the 2")


@pytest.mark.parametrize("stiffness", [1e-4, 1e-10])
def test_very_soft_damped_modes(stiffness):
    damping = 0.1 * np.sqrt(stiffness)
    springs = [{"node": n, "dof": "uy", "stiffness": stiffness, "damping": damping} for n in "ab"]
    output = roots(beam() | {"springs": springs}, 3)
    expected = [np.roots([MASS / share, damping, stiffness]).max() for share in (2, 6)]
    assert_close(output["eigenvalue"][:2], np.array(expected), 1e-10 + stiffness / EI)
    assert (output.attrs["complete"], output.warnings) == (1, [])


@pytest.mark.parametrize("law", [{"loss_factor": 0.3}, {"alpha": 1500.0}, {"beta": 7e-4}])
def test_a_simply_supported_plate(law):
    output = roots(plate(2.0, damping=material(**law)), 15)
    m, n = (index.ravel() for index in np.mgrid[1:30, 1:20])
    omega = np.pi**2 * np.sqrt(E * 0.01**2 / (12 * 0.91 * DENSITY)) * ((m / 2) ** 2 + n**2)
    oscillating, real = proportional(omega, **law)
    assert_close(output["eigenvalue"], oscillating[:15])
    if "beta" not in law:
        assert_close(output["real_root"], real[abs(real) < abs(oscillating[14])])
    assert abs(output["shape"].imag).max() < 1e-8 * abs(output["shape"]).max()
    assert output.attrs["complete"] == 1


def test_exact_fill_is_closer_to_the_exact_modes_than_polynomials_are():
    case = Path(__file__).parents[2] / "cases" / "stepped_beam_on_dashpots.toml"
    tables = tomllib.loads(case.read_text(encoding="utf-8"))
    del tables["analyses"]
    exact = roots(tables, 4)["shape"][..., 1].reshape(4, -1)
    tables["members"] = [member | {"elements": 1} for member in tables["members"]]
    errors = {}
    for fill in ("static", "exact"):
        shape = roots(tables, 4, fill=fill)["shape"][..., 1].reshape(4, -1)
        # A shape's scale and phase are free, so take those that fit best.
        shape *= ((shape.conj() * exact).sum(axis=1) / (abs(shape) ** 2).sum(axis=1))[:, None]
        error = shape - exact
        errors[fill] = np.linalg.norm([error.real, error.imag], axis=2)
    assert (errors["exact"] < errors["static"] / 3).all()


def test_a_twelvefold_root_meets_the_tolerance():
    output = roots(star(12, {"loss_factor": 0.3}), 24)
    expected = proportional(cantilever_roots(2) ** 2 * (EI / MASS) ** 0.5, 0.3)[0]
    assert_close(output["eigenvalue"], expected.repeat(12))
    assert not output.warnings


@pytest.mark.parametrize("elements", [None, 5])
def test_rounding_about_the_rigid_roots_hides_no_mode(elements):
    """A free linkage with springs across it, whose roots at 0 rounding scatters."""
    tables = beam(None, damping={"loss_factor": 0.3}, elements=elements)
    tables["nodes"] |= {"c": [2, 1], "d": [2.5, 1]}
    bar = beam()["members"][0]
    tables["members"] += [
        bar | {"nodes": ["b", "c"], "theory": "truss"},
        bar | {"nodes": ["c", "d"]},
    ]
    tables["springs"] = [
        {"node": "b", "dof": "uy", "stiffness": 1e9},
        {"nodes": ["b", "c"], "dof": "uy", "stiffness": 1e8},
        {"nodes": ["a", "d"], "dof": "ux", "stiffness": 1e3},
    ]
    output, counted = roots(tables, 6), solve(tables, count=9, shapes=False)["frequency"]
    assert output.attrs["rigid_modes"] == 3
    assert not output.warnings
    # A loss factor in only some springs raises |s|² by a share between 0 and |1 + iη| − 1.
    np.testing.assert_allclose(abs(output["eigenvalue"]), 2 * np.pi * counted[3:], rtol=0.023)


def test_a_root_that_a_loss_factor_barely_moves_is_still_real():
    tables = beam(["ux"], damping={"loss_factor": 0.02})
    output = roots(tables | {"springs": [{"node": "b", "dof": "ux", "damping": 5.0}]}, 1)
    assert_close(output["real_root"], [-5.0 / MASS], 1e-6)
    assert_close(output["eigenvalue"], [1j * np.pi * SPEED * (1 + 0.02j) ** 0.5], 1e-3)
