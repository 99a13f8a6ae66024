"""Substructured Lanczos, against a dense eigensolution of the whole model and closed forms."""

import itertools

import numpy as np
import pytest
from finite_models import SECTIONS, STEEL, cantilever, dense_frequencies
from scipy.optimize import brentq
from solving import solve

from spectral.errors import InputError
from spectral.solvers import lanczos


def lanczos_modes(tables, threads=1, **analysis):
    output = solve(
        tables, threads, type="modes", **{"method": "lanczos", "shapes": False} | analysis
    )
    assert not output.warnings
    return output


def tower(storeys, names="ABC", **member):
    """A square space frame, whose sway modes come in pairs."""
    grid = list(itertools.product(range(storeys + 1), range(2), range(2)))
    name = "n{}_{}_{}".format
    members = [
        {
            "nodes": [name(*p[:axis], p[axis] - 1, *p[axis + 1 :]), name(*p)],
            "substructure": names[(p[0] - 1) * len(names) // storeys],
        }
        | {"section": "rod", "material": "steel", "elements": 2}
        | member
        for p in grid
        for axis in range(3)
        if p[0] and p[axis]
    ]
    return {
        "materials": {"steel": STEEL},
        "sections": SECTIONS | {"rod": {"shape": "circle", "diameter": 0.05}},
        "nodes": {name(*p): [p[1], 0.8 * p[0], p[2]] for p in grid},
        "members": members,
        "supports": {name(*p): "clamped" for p in grid if not p[0]},
    }


def comb(teeth):
    """Equal cantilevers that share no dof, so that every mode is repeated."""
    tables = cantilever(elements=6)
    tables["nodes"] = {"a": [0, 0]}
    member, tables["members"] = tables["members"][0], []
    for i, angle in enumerate(np.linspace(0, 3, teeth)):
        tables["nodes"][f"b{i}"] = [2 * np.cos(angle), 2 * np.sin(angle)]
        own = {"name": f"m{i}", "nodes": ["a", f"b{i}"], "substructure": f"part {i % 3}"}
        tables["members"].append(member | own)
    return tables


@pytest.mark.parametrize("free", [False, True])
@pytest.mark.parametrize("mass_matrix", ["consistent", "lumped"])
def test_equals_the_unsplit_model(free, mass_matrix):
    tables = tower(4, mass_matrix=mass_matrix) | ({"supports": {}} if free else {})
    output = lanczos_modes(tables, count=14)
    assert output.attrs["rigid_modes"] == 6 * free
    assert not output["frequency"][: 6 * free].any()
    expected = dense_frequencies(tables)[6 * free : 14]
    np.testing.assert_allclose(output["frequency"][6 * free :], expected, rtol=1e-9)


@pytest.mark.sampled(3)
@pytest.mark.parametrize("seed", range(6))
def test_any_partition_of_a_random_model(seed, monkeypatch):
    monkeypatch.setattr("spectral.analyses.eigen.lanczos_modes._WORTH_A_THREAD", 0)
    random, tables = np.random.default_rng(seed), tower(3)
    for member in tables["members"]:
        member["substructure"] = random.choice(["A", "B", "C", None])
        member["section"] = [["bar", "thin"], "channel", "rod"][random.integers(3)]
        member["mass_matrix"] = str(random.choice(["consistent", "lumped"]))
        member["theory"] = str(random.choice(["euler", "timoshenko", "truss"], p=[0.4, 0.5, 0.1]))
    tables["members"][-1]["hinges"] = ["end"]
    tables["nodes"]["bob"] = [0.5, 3, 0.5]
    tables["masses"] = [{"node": "n2_0_1", "mass": 9, "inertia": 1}, {"node": "n3_1_1", "mass": 4}]
    tables["springs"] = [{"nodes": ["n1_0_0", "bob"], "dof": "ux", "stiffness": 1e5}]
    tables["matrices"] = [{"dofs": [["bob", "ux"], ["n3_0_0", "uz"]], "M": [[2, 1], [1, 3]]}]
    found = lanczos_modes(tables, threads=2, count=12)["frequency"]
    np.testing.assert_allclose(found, dense_frequencies(tables)[:12], rtol=1e-9)


@pytest.mark.parametrize("count", [1, 17, 30])
def test_many_repeats_are_all_found(count):
    expected = dense_frequencies(cantilever(elements=6)).repeat(14)[:count]
    np.testing.assert_allclose(lanczos_modes(comb(14), count=count)["frequency"], expected, 1e-9)


def test_a_lost_mode_is_found_by_the_count(monkeypatch):
    first_search = lanczos.Lanczos._first_search

    def careless(self, wanted):
        inverses, basis = first_search(self, wanted + 1)
        return np.delete(inverses, -2), np.delete(basis, -2, axis=1)

    monkeypatch.setattr(lanczos.Lanczos, "_first_search", careless)
    found = lanczos_modes(tower(3), count=5)["frequency"]
    np.testing.assert_allclose(found, dense_frequencies(tower(3))[:5], rtol=1e-9)


@pytest.mark.parametrize("below", [1e-6, 1.0, 95.0])
@pytest.mark.parametrize("free", [False, True])
def test_below(below, free):
    tables = tower(3) | ({"supports": {}} if free else {})
    expected = dense_frequencies(tables)
    expected[: 6 * free] = 0
    found = lanczos_modes(tables, below=below)["frequency"]
    np.testing.assert_allclose(found, expected[expected < below], rtol=1e-9)


def test_fewer_rigid_modes_than_there_are():
    output = lanczos_modes(tower(3) | {"supports": {}}, count=2, shapes=True)
    assert output.attrs["rigid_modes"] == 6
    np.testing.assert_array_equal(output["frequency"], [0, 0])


def test_a_very_soft_mode_is_not_rigid():
    tables = cantilever(elements=40, substructure="all") | {"supports": {}}
    tables["springs"] = [{"node": "a", "dof": "ux", "stiffness": 1e-4}]
    found = lanczos_modes(tables, count=4)["frequency"]
    expected = (1e-4 / (STEEL["density"] * 0.008)) ** 0.5 / (2 * np.pi)
    np.testing.assert_allclose(found[:3], [0, 0, expected], rtol=1e-8)


@pytest.mark.parametrize("supports", [{"a": "clamped"}, {}])
def test_a_slender_mesh_keeps_its_digits(supports):
    tables = cantilever(elements=2000, theory="euler") | {
        "supports": supports,
        "dofs": ["uy", "rz"],
    }
    sign, first = (1, 0) if supports else (-1, 1)
    roots = [
        brentq(lambda x: np.cos(x) + sign / np.cosh(x), n * np.pi, (n + 1) * np.pi)
        for n in range(first, first + 4)
    ]
    rate = (STEEL["E"] / STEEL["density"] * 0.08**2 / 12) ** 0.5 / 4 / (2 * np.pi)
    found = lanczos_modes(tables, count=4 + 2 * first, method="auto")["frequency"]
    np.testing.assert_allclose(found, [0] * 2 * first + [rate * x**2 for x in roots], rtol=1e-9)


@pytest.mark.parametrize("elements", [1, 50])
def test_fewer_modes_than_asked_for(elements):
    tables = cantilever(elements=elements, theory="euler") | {"masses": [{"node": "b", "mass": 3}]}
    tables["materials"] = {"steel": STEEL | {"density": 0}}
    output = solve(tables, type="modes", count=5, method="lanczos")
    stiffness = STEEL["E"] * 0.004 * np.array([3 * 0.08**2 / 12 / 8, 1 / 2])
    np.testing.assert_allclose(output["frequency"], (stiffness / 3) ** 0.5 / (2 * np.pi), 1e-9)
    assert "only 2 of the 5" in output.warnings[0]


@pytest.mark.parametrize("space", [False, True])
def test_every_mode_of_a_model_whose_mass_is_singular_askew(space):
    tables = cantilever(space=space, elements=20, section="channel", mass_matrix="lumped")
    found = solve(tables, type="modes", count=200, method="lanczos", shapes=False)["frequency"]
    np.testing.assert_allclose(found, dense_frequencies(tables)[: 20 * (2 + space)], rtol=1e-7)


@pytest.mark.parametrize(
    ("tables", "expected"),
    [
        ({"masses": [{"node": "a", "mass": 2}], "dofs": ["ux"]}, [0]),
        ({"springs": [{"node": "a", "dof": "ux", "stiffness": 1}]}, []),
        ({"masses": [{"node": "a", "mass": 2}], "supports": {"a": "clamped"}}, []),
    ],
)
def test_tiny_models(tables, expected):
    output = solve(tables | {"nodes": {"a": [0, 0]}}, type="modes", count=2, method="lanczos")
    np.testing.assert_array_equal(output["frequency"], expected)


def test_gives_the_same_output_as_counting():
    tables = tower(2, section="bar")
    tables["masses"] = [{"node": "n2_0_0", "mass": 5.0}]
    found, expected = (solve(tables, type="modes", count=6, method=m) for m in ("auto", "count"))
    assert found.attrs == expected.attrs
    assert found.variables.keys() == expected.variables.keys()
    for name, variable in expected.variables.items():
        if variable.values.dtype.kind == "f":
            tolerance = 1e-7 * abs(variable.values).max()
            np.testing.assert_allclose(abs(found[name]), abs(variable.values), atol=tolerance)


def test_named_parts_never_form_the_whole_system(monkeypatch):
    monkeypatch.delattr("spectral.assembly.system.System.__init__")
    assert len(solve(tower(3), type="modes", count=3)["frequency"]) == 3


def test_refuses_exact_members():
    with pytest.raises(InputError, match='member "m" has none'):
        solve(cantilever(), type="modes", count=1, method="lanczos")


def test_names_a_mechanism():
    tables = cantilever(space=True, elements=30, mass_matrix="lumped") | {"supports": {}}
    with pytest.raises(InputError, match=r"mechanism.*rx"):
        lanczos_modes(tables, count=3)


@pytest.mark.slow
def test_counting_takes_over_where_rounding_defeats_lanczos():
    tables = tower(2, elements=1) | {"supports": {}}
    tables["springs"] = [
        {"nodes": ["n1_0_0", "n1_1_1"], "dof": "ux", "stiffness": 1e22},
        {"node": "n1_0_1", "dof": "uy", "stiffness": 1e-3},
    ]
    assert "Rounding" in solve(tables, type="modes", count=7, method="lanczos").warnings[-1]
    # Each spring holds one of the six rigid motions.
    assert lanczos_modes(tables, count=7, method="auto").attrs["rigid_modes"] == 4
