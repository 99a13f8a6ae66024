"""Rotational effective masses and shares of strain energy, against closed forms and sum rules."""

import csv

import numpy as np
import pytest
from mode_models import AREA, DENSITY, EA, EI, MASS, SIDE, E, beam, cantilever_roots, plate, star
from numpy.testing import assert_allclose

import spectral
from spectral.analyses.run import run_analysis
from spectral.cli.export import export_archive
from spectral.context import Context
from spectral.model import Case


def modes(tables, count=4, **more):
    case = Case(**tables, analyses={"it": {"type": "modes", "count": count} | more})
    return run_analysis(case, "it", Context())


def halved(tables, first=None, second=None):
    """The same beam as two members."""
    whole = tables["members"][0]
    members = [whole | {"nodes": ["a", "m"]} | (first or {})]
    members += [whole | {"nodes": ["m", "b"]} | (second or {})]
    return tables | {"nodes": tables["nodes"] | {"m": [0.5, 0]}, "members": members}


@pytest.mark.parametrize(
    ("elements", "method", "error"),
    [(None, "count", 1e-8), (80, "count", 1e-5), (80, "lanczos", 1e-5)],
)
def test_a_cantilever_turns_as_its_closed_form(elements, method, error):
    found = modes(beam(elements=elements, a="clamped"), method=method)
    root = cantilever_roots(4)
    sigma = (np.cosh(root) + np.cos(root)) / (np.sinh(root) + np.sin(root))
    # For ∫φ² = 1 on a unit length, ∫φ = 2σ/λ and ∫xφ = 2/λ².
    expected = MASS * (2 / root**2 - sigma / root) ** 2
    assert_allclose(found["rotational_effective_mass"], np.outer(expected, [0, 0, 1]), error, 1e-20)
    assert_allclose(found["centre_of_mass"], [0.5, 0, 0], atol=1e-12)
    assert_allclose(found["total_inertia"], [0, 0, MASS / 12], atol=1e-12)
    assert_allclose(found["strain_energy_share"], 1, rtol=1e-8)


@pytest.mark.parametrize(("elements", "error"), [(None, 1e-8), (400, 1e-5)])
def test_the_halves_of_a_rod_share_as_the_square_of_its_strain(elements, error):
    found = modes(halved(beam(["ux"], elements=elements, a="clamped")))
    k = np.pi * (np.arange(4) + 0.5)
    first = 0.5 + np.sin(k) / (2 * k)
    assert_allclose(found["strain_energy_share"], np.c_[first, 1 - first], rtol=error)


def test_a_spring_keeps_the_rest_of_the_energy():
    tables = beam(["ux"], density=0, a="clamped") | {"masses": [{"node": "c", "mass": 2}]}
    tables["nodes"]["c"] = [2, 0]
    tables["springs"] = [{"nodes": ["b", "c"], "dof": "ux", "stiffness": 3 * EA}]
    assert_allclose(modes(tables, 1)["strain_energy_share"], [[0.75]])


def test_a_free_body_has_all_its_inertia_in_its_rigid_modes():
    arms, centre, own = [[0, 0.1, 0.2], [0, 0.1, 0.2]], np.array([1.2, -0.3, 0.4]), [0.1, 0.2, 0.25]
    tables = beam(None) | {"nodes": {"a": [0, 0, 0], "b": [1, 0, 0], "c": [1, -0.5, 0]}}
    tables["members"][0]["offsets"] = arms
    tables["rigid_links"] = [{"nodes": ["b", "c"]}]
    tables["masses"] = [{"node": "c", "mass": 5, "offset": [0.2, 0.2, 0.4], "inertia": own}]
    found = modes(tables, 8)
    masses, places = np.array([MASS, 5]), np.array([[0.5, 0.1, 0.2], centre])
    middle = masses @ places / masses.sum()
    squares = masses @ (places - middle) ** 2
    inertia = squares.sum() - squares + own + MASS * np.array([SIDE**2 / 6, 1 / 12, 1 / 12])
    assert found.attrs["total_mass"] == pytest.approx(masses.sum())
    assert_allclose(found["centre_of_mass"], middle)
    assert_allclose(found["total_inertia"], inertia)
    assert_allclose(found["rotational_effective_mass"][3:6].sum(axis=0), inertia)
    assert_allclose(found["rotational_effective_mass"][[0, 1, 2, 6, 7]], 0, atol=1e-12)
    assert_allclose(found["strain_energy_share"][:, 0], [0] * 6 + [1] * 2, atol=1e-8)


def test_a_ring_on_a_foundation_has_the_inertia_of_a_hoop():
    half = beam(None)["members"][0]
    tables = beam(None) | {"nodes": {"a": [1, 3], "b": [5, 3]}}
    tables["members"] = [half | {"name": n, "through": [3, y]} for n, y in (("p", 5), ("q", 1))]
    tables["foundations"] = [{"member": "p", "dof": "uy", "stiffness": 1e3}]
    found = modes(tables)
    assert_allclose(found["centre_of_mass"], [3, 3, 0], atol=1e-10)
    assert_allclose(found["total_inertia"][2], 16 * np.pi * MASS)
    assert_allclose(found["strain_energy_share"].sum(axis=1), [0, 1, 1, 1], atol=1e-7)


def portal(stiffer=(1, 1, 1), **keys):
    """A frame in space, each of whose members has its own modulus."""
    nodes = {"a": [0, 0, 0], "b": [0, 1, 0], "c": [1.3, 1.1, 0.4], "d": [1.5, 0, 0]}
    ends = ("ab", "bc", "cd")
    members = [{"nodes": list(n), "section": "bar", "material": n} for n in ends]
    members[1] |= keys
    metals = zip(ends, stiffer, strict=True)
    return {
        "materials": {n: {"E": E * by, "nu": 0.3, "density": DENSITY} for n, by in metals},
        "sections": beam()["sections"]
        | {"deep": {"shape": "rectangle", "width": 0.02, "height": 0.04}},
        "nodes": nodes,
        "members": members,
        "supports": {"a": "clamped", "d": "clamped"},
        "springs": [{"node": "c", "dof": "uz", "stiffness": 2e3}],
    }


@pytest.mark.parametrize(
    "keys",
    [
        {"offsets": [[0.1, 0, 0], [0, 0.1, 0]], "releases": {"end": {"rz": 900}}},
        {"elements": 3, "mass_matrix": "lumped"},
        {"section": ["bar", "deep"]},
        {"theory": "truss"},
    ],
)
def test_a_share_is_the_sensitivity_to_the_members_modulus(keys):
    """Rayleigh's principle: d ln ω² / d ln E."""
    step = 1e-3
    up, down = (modes(portal((1, np.exp(by), 1), **keys), shapes=False) for by in (step, -step))
    expected = np.log(up["frequency"] / down["frequency"]) / step
    assert_allclose(modes(portal(**keys))["strain_energy_share"][:, 1], expected, atol=1e-6)


@pytest.mark.parametrize("keys", [{}, {"elements": 20}])
def test_a_nearly_rigid_member_stores_next_to_nothing(keys):
    tables = portal((1, 1e6, 1), **keys) | {"springs": []}
    shares = modes(tables)["strain_energy_share"]
    assert_allclose(shares.sum(axis=1), 1, atol=1e-6)
    assert ((shares[:, 1] > 0) & (shares[:, 1] < 1e-4)).all()


def test_repeated_modes_have_the_shares_of_their_own_shapes():
    found = modes(star(3), 3)
    tips = (found["node_shape"][:, 1:, :2] ** 2).sum(axis=2)
    assert_allclose(found["strain_energy_share"], tips / tips.sum(axis=1)[:, None], atol=1e-8)


@pytest.mark.parametrize(("elements", "error"), [(None, 1e-8), (20, 1e-5)])
def test_a_preload_counts_with_its_member(elements, error):
    force, k = -0.6 * np.pi**2 * EI, np.pi
    tables = halved(beam(None, elements=elements, a="pinned", b=["uy"]))
    tables["nodes"]["m"] = [0.25, 0]
    tables["loads"] = [{"node": "b", "dof": "ux", "amplitude": force, "load_case": "push"}]
    found = modes(tables, 2, preload="push")
    sines, cosines = 1 / 8 - 1 / (4 * k), 1 / 8 + 1 / (4 * k)
    first = 2 * (EI * k * k * sines + force * cosines) / (EI * k * k + force)
    assert_allclose(found["strain_energy_share"][0], [first, 1 - first], atol=error)
    assert_allclose(found["rotational_effective_mass"][:, 2], [0, MASS / 2 / k**2], atol=error)


def test_probes_read_the_flexible_part_and_the_nodes_that_follow():
    tables = beam(None, a="clamped") | {"nodes": {"a": [-0.5, 0], "b": [1.2, 0], "c": [2, 0]}}
    tables["members"][0]["offsets"] = [[0.5, 0], [-0.2, 0]]
    tables["rigid_links"] = [{"nodes": ["b", "c"]}]
    places = [{"member": "a-b", "at": 1}, {"node": "b"}, {"node": "c"}]
    tables["probes"] = [at | {"name": f"p{i}", "dof": "uy"} for i, at in enumerate(places)]
    found, root = modes(tables, 1), cantilever_roots(1)[0]
    slope = root * np.sin(root) * np.sinh(root)
    slope /= np.sin(root) * np.cosh(root) - np.cos(root) * np.sinh(root)
    expected = 2 / MASS**0.5 * (1 + slope * np.array([0, 0.2, 1]))
    assert_allclose(abs(found["probe_shape"][0]), expected)
    assert found.attrs["total_mass"] == pytest.approx(DENSITY * AREA)


def test_a_plate_has_neither_and_a_frame_with_no_mode_has_its_totals():
    assert {"total_inertia", "strain_energy_share"}.isdisjoint(modes(plate(1.0)).variables)
    found = modes(beam(a="clamped"), None, below=1.0)
    assert found["strain_energy_share"].shape == (0, 1)
    assert_allclose(found["total_inertia"][2], MASS / 12)


def test_sweeps_the_summary_and_csv_have_them(tmp_path):
    tables = halved(beam(a="clamped")) | {"parameters": {"tip": 0.0}}
    tables["masses"] = [{"node": "b", "mass": "=tip"}]
    once = {"type": "modes", "count": 2}
    analyses = {"once": once, "swept": once | {"sweep": {"tip": [0, MASS]}}}
    results = spectral.run(Case(**tables, analyses=analyses), output=tmp_path / "all.h5")
    assert_allclose(results["swept"].read("centre_of_mass")[:, 0], [0.5, 0.75])
    text = repr(results["once"])
    assert "about z" in text and "a-m (" in text and "centre of mass [0.5, 0, 0] m" in text
    assert export_archive(tmp_path / "all.h5", tmp_path, "csv") == 0
    with (tmp_path / "all_once.csv").open(encoding="utf-8-sig") as file:
        assert next(csv.reader(file))[-1] == "rotational_effective_mass z (kg m^2)"
    assert (tmp_path / "all_swept.strain_energy_share.csv").exists()
