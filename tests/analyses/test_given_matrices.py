"""A part given as matrices, also as another program would export it."""

import numpy as np
import pytest
from assembled_matrix import dynamic_stiffness
from finite_models import DOFS, STEEL, cantilever, dense_frequencies, respond
from solving import solve

from spectral.analyses.doubts.review import Review
from spectral.assembly.frame.meshing import Layout, mesh_frame
from spectral.assembly.system import System
from spectral.errors import InputError
from spectral.model import Case
from spectral.warning_names import name_of

RAYLEIGH = {"alpha": 2.0, "beta": 1e-5}


def hybrid(supports):
    """An exact member, and a kinked part of two damped finite elements with a free node."""
    tables = cantilever(space=True) | {"supports": supports}
    tables["materials"]["lossy"] = STEEL | {"rayleigh": RAYLEIGH}
    tables["nodes"] |= {"c": [2.7, 0.5, 0.3], "d": [3.1, 1.3, -0.2]}
    part = {"section": "thin", "material": "lossy", "elements": 1}
    tables["members"] += [part | {"nodes": pair} for pair in (["b", "c"], ["c", "d"])]
    pulse = {"shape": "hann", "duration": 0.02}
    tables["loads"] = [
        {"node": "d", "dof": "uz", "signal": pulse},
        {"ground": "uy", "signal": pulse},
    ]
    return tables | {"probes": [{"name": "c", "node": "c", "dof": "uy"}]}


def exported(tables, rounded):
    """The same model, with its finite elements replaced by their `rounded` matrices."""
    part = {key: tables[key] for key in ("materials", "sections")}
    part |= {"nodes": {n: tables["nodes"][n] for n in "bcd"}, "members": tables["members"][1:]}
    system = System(mesh_frame(Case(**part), Layout(damped=False)))
    K, shifted = (
        system.basis @ dynamic_stiffness(system, s).real @ system.basis.T for s in (0, 1e6)
    )
    K, M = K.toarray(), (shifted - K).toarray() / 1e12
    C = RAYLEIGH["alpha"] * M + RAYLEIGH["beta"] * K
    matrices = {key: rounded((m + m.T) / 2) for key, m in zip("KCM", (K, C, M), strict=True)}
    matrices["dofs"] = [[node, dof] for node in "bcd" for dof in DOFS]
    return tables | {"members": tables["members"][:1], "matrices": [matrices]}


def digits(count):
    return np.vectorize(lambda value: float(f"{value:.{count - 1}e}"))


@pytest.mark.sampled(3)
@pytest.mark.parametrize("supports", [{"a": "clamped"}, {}])
@pytest.mark.parametrize(
    ("rounded", "tolerance"),
    [
        (digits(17), 1e-9),
        (digits(12), 1e-8),
        (digits(9), 1e-5),
        (np.float32, 1e-4),
        (digits(7), 1e-3),
    ],
)
def test_an_export_works_in_every_analysis(supports, rounded, tolerance):
    tables = hybrid(supports)
    for name, analysis in (
        ("frequency", {"type": "modes", "count": 9}),
        ("eigenvalue", {"type": "damped_modes", "count": 3}),
        ("response", {"type": "frequency_response", "frequencies": [1e-3, 3.0]}),
    ):
        found, expected = (solve(t, **analysis) for t in (exported(tables, rounded), tables))
        np.testing.assert_allclose(found[name], expected[name], rtol=tolerance)
        assert not found.warnings


def test_an_export_has_the_same_history():
    tables = hybrid({"a": "clamped"})
    found, expected = (
        solve(each, type="time_response", duration=0.2, step=2e-3)["response"]
        for each in (exported(tables, digits(10)), tables)
    )
    assert abs(found - expected).max() < 1e-3 * abs(expected).max()


def test_an_export_works_with_lanczos():
    tables = hybrid({})
    tables["members"][0]["elements"] = 5
    found = solve(exported(tables, digits(12)), type="modes", count=9, method="lanczos")[
        "frequency"
    ]
    np.testing.assert_allclose(found, np.r_[np.zeros(6), dense_frequencies(tables)[6:9]], rtol=1e-6)


def two_nodes(**matrices):
    return {
        "nodes": {"a": [0, 0], "b": [1, 0]},
        "matrices": [{"dofs": [["a", "ux"], ["b", "ux"]]} | matrices],
        "loads": [{"node": "a", "dof": "ux"}],
        "probes": [{"name": "a", "node": "a", "dof": "ux"}],
    }


def test_a_soft_spring_in_the_last_digit_is_not_taken_for_rounding():
    tables = two_nodes(K=[[1000001, -1000000], [-1000000, 1000000]])
    assert respond(tables, [0])[0, 0] == pytest.approx(1, rel=1e-9)


@pytest.mark.parametrize(
    ("ground", "warned"), [(1e3, True), (0, False), (-1e3, False), (1e6, False)]
)
def test_a_soft_spring_that_is_taken_for_rounding_is_warned_of(ground, warned):
    a, b = 1.234e7, 2.345e7
    K = [[ground + a, -a, 0], [-a, a + b, -b], [0, -b, b]]
    case = Case(
        nodes={name: [x, 0] for x, name in enumerate("abc")},
        matrices=[{"dofs": [[name, "ux"] for name in "abc"], "K": K, "M": np.eye(3)}],
    )
    assert ("matrix_set_free" in map(name_of, Review(case).of_model())) == warned


def test_a_mass_that_rounding_makes_negative_adds_no_mode():
    tables = two_nodes(K=np.eye(2), M=[[0.333333, 0.471405], [0.471405, 0.666667]])
    found = solve(tables, type="modes", count=2)["frequency"]
    np.testing.assert_allclose(found, [1 / (2 * np.pi)], rtol=1e-5)


@pytest.mark.parametrize("key", "KCM")
def test_refuses_a_part_that_gives_out_energy(key):
    with pytest.raises(InputError, match=rf"matrices\[1\]\.{key}: has a negative eigenvalue"):
        respond(two_nodes(**{key: [[1, 2], [2, 1]]}), [1])
