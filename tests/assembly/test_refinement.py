"""What the fast solver alone cannot do keeps its digits without the cost of pivoting."""

import numpy as np
import precise_frame
import pytest
from assembled_matrix import dynamic_stiffness
from scipy.linalg import eigh

from spectral.analyses.run import run_analysis
from spectral.assembly.condensed import condensed_system
from spectral.assembly.count import count_and_logdet
from spectral.assembly.frame.meshing import Layout, mesh_frame
from spectral.assembly.mixed import MixedSystem
from spectral.assembly.system import System
from spectral.context import Context
from spectral.model import Case
from spectral.solvers.contour import wrapped

EI, MASS, LENGTH = 2e11 * 0.05 * 0.02**3 / 12, 8.0, 2.0
BAR = {"section": "bar", "material": "steel", "theory": "euler"}
# The roots of cos x · cosh x = −1.
CANTILEVER = np.array([1.8751040687119611, 4.694091132974175, 7.854757438237613])


@pytest.fixture
def pivoted(monkeypatch):
    """The values of s at which the pivoting solver has factorised."""
    points, factorise = [], MixedSystem.__init__

    def counted(self, system, s, *arguments, **keys):
        points.extend(s)
        factorise(self, system, s, *arguments, **keys)

    monkeypatch.setattr(MixedSystem, "__init__", counted)
    return points


def frame(analysis, damping=None, **tables):
    """Unless the `tables` say otherwise, a cantilever that is loaded and probed at its tip."""
    cantilever = {
        "materials": {"steel": {"E": 2e11, "nu": 0.3, "density": 8000.0} | (damping or {})},
        "sections": {"bar": {"shape": "rectangle", "width": 0.05, "height": 0.02}},
        "nodes": {"a": [0, 0], "b": [LENGTH, 0]},
        "members": members(),
        "supports": {"a": "clamped"},
        "loads": [{"node": "b", "dof": "uy"}],
        "probes": [{"name": "tip", "node": "b", "dof": "uy"}],
    }
    return Case(**cantilever | tables, analyses={"it": analysis})


def members(*pairs, **keys):
    return [{"name": pair, "nodes": list(pair)} | BAR | keys for pair in pairs or ["ab"]]


def response_at(*hertz):
    return {"type": "frequency_response", "frequencies": list(hertz)}


def solve(case, threads=1):
    return run_analysis(case, "it", Context(threads))


def assert_honest(output, exact):
    error = abs(output["response"] / exact - 1)
    assert (error <= np.maximum(1e-9, 2 * output["rounding_error"])).all()
    assert output["rounding_error"].max() < 1e-8


@pytest.mark.parametrize("elements", [400, 1500])
@pytest.mark.parametrize("loss", [0.0, 0.02])
def test_a_member_of_many_finite_elements(pivoted, elements, loss):
    hertz, rigidity = np.array([0.3, 2.0, 9.0, 33.0]), EI * (1 + 1j * loss)
    case = frame(response_at(*hertz), {"loss_factor": loss}, members=members(elements=elements))
    k = ((2 * np.pi * hertz) ** 2 * MASS / rigidity) ** 0.25
    x = k * LENGTH
    tip = (np.sin(x) * np.cosh(x) - np.cos(x) * np.sinh(x)) / (1 + np.cos(x) * np.cosh(x))
    assert_honest(solve(case), tip / (rigidity * k**3))
    assert pivoted == []


def test_a_support_that_moves_many_finite_elements(pivoted):
    case = frame(
        response_at(2.0, 9.0),
        members=members(elements=500),
        loads=[{"support": "a", "dof": "uy", "motion": "displacement"}],
    )
    x = ((2 * np.pi * np.array([2.0, 9.0])) ** 2 * MASS / EI) ** 0.25 * LENGTH
    assert_honest(solve(case), (np.cos(x) + np.cosh(x)) / (1 + np.cos(x) * np.cosh(x)))
    assert pivoted == []


def stubby_frame(*hertz):
    """Member "bc" is a thousand times shorter than the others."""
    return frame(
        response_at(*hertz),
        nodes={"a": [0, 0], "b": [1, 0.5], "c": [1.001, 0.5005], "d": [2, 0.25]},
        members=members("ab", "bc", "cd"),
        loads=[{"member": "cd", "dof": "uy", "per_length": 1.0}],
        probes=[
            {"name": "tip", "node": "d", "dof": "uy"},
            {"name": "root", "node": "a", "dof": "rz", "quantity": "reaction"},
            {"name": "shear", "member": "cd", "at": 0.004, "dof": "uy", "quantity": "force"},
        ],
    )


def test_a_very_short_exact_member(pivoted):
    case = stubby_frame(0.1, 7.0, 60.0)
    output = solve(case)
    assert_honest(
        output,
        np.array([precise_frame.response(case.as_given(), f) for f in output["frequency"]]).T,
    )
    assert pivoted == []


def test_a_refined_answer_does_not_depend_on_the_frequencies_beside_it():
    hertz = np.geomspace(0.1, 300, 9).tolist()
    together, apart = solve(stubby_frame(*hertz)), solve(stubby_frame(*hertz[2::3]))
    for name in ("response", "rounding_error"):
        np.testing.assert_array_equal(together[name][:, 2::3], apart[name])


def test_a_soft_mode_that_rounding_hides_from_the_factors_is_left_to_pivoting(pivoted):
    """The loads almost balance, so refinement alone would seem to settle."""
    pushes = [{"node": "a", "dof": "ux"}, {"node": "b", "dof": "ux", "amplitude": -1 + 2.0**-40}]
    probes = [{"name": "end", "node": "b", "dof": "ux"}]
    case = frame(response_at(1e-7), supports={}, dofs=["ux"], loads=pushes, probes=probes)
    drift = -(2.0**-40) / (MASS * LENGTH * (2e-7 * np.pi) ** 2)
    np.testing.assert_allclose(solve(case)["response"], drift, rtol=1e-2)
    assert pivoted


@pytest.mark.parametrize("gap", [3e-4, 1e-7])
def test_a_load_beside_a_plate_s_free_edge(pivoted, gap):
    """By reciprocity, it is a probe there, which needs no narrow element."""

    def response(load, probe):
        panel = {"width": 1.0, "thickness": 0.005, "material": "steel"}
        case = Case(
            materials={"steel": {"E": 2e11, "nu": 0.3, "density": 8000.0, "loss_factor": 0.02}},
            plate={"edges": ["free", "clamped"], "panels": [panel]},
            loads=[{"point": load}],
            probes=[{"name": "w", "point": probe}],
            analyses={"it": response_at(0.0, 3.0, 40.0) | {"tolerance": 1e-8}},
        )
        return solve(case)["response"]

    near, far = [0.0, gap], [0.3, 0.4]
    np.testing.assert_allclose(response(near, far), response(far, near), rtol=2e-8)
    assert len(pivoted) <= 1  # s = 0 with k_x = 0


@pytest.mark.parametrize(
    "keys",
    [{}, {"theory": "timoshenko"}, {"axial_force": -300.0}, {"releases": {"end": {"rz": 0.0}}}],
)
def test_condensed_chains_keep_the_determinant_and_the_count(keys):
    case = frame(
        {"type": "modes", "count": 1},
        nodes={"a": [0, 0], "b": [1, 0.5], "c": [2, 0.25]},
        members=members("ab", elements=12, **keys) + members("bc", elements=3),
        supports={"a": "clamped", "c": "pinned"},
        masses=[{"node": "b", "mass": 3.0}],
    )
    system = System(mesh_frame(case, Layout()))
    condensed = condensed_system(system)
    assert condensed.size < 15
    K, M = (dynamic_stiffness(system, s).toarray().real for s in (0, 1e6))
    squares = eigh(K, (M - K) / 1e12, eigvals_only=True)
    omega = np.geomspace(10, 1e5, 23)
    s = np.concatenate([1j * omega, (1j - 0.3) * omega])
    found = count_and_logdet(condensed, s, 0 * s, Context(1))
    np.testing.assert_array_equal(found.count[: len(omega)], np.searchsorted(squares, omega**2))
    sign, size = np.linalg.slogdet([dynamic_stiffness(system, each).toarray() for each in s])
    assert abs(wrapped(found.log_determinant - size - np.log(sign))).max() < 1e-8


def test_damped_modes_of_a_thousand_finite_elements(pivoted):
    analysis = {"type": "damped_modes", "count": 3, "shapes": False}
    case = frame(analysis, {"rayleigh": {"alpha": 3.0}}, members=members(elements=1000))
    output, omega = solve(case), (CANTILEVER / LENGTH) ** 2 * np.sqrt(EI / MASS)
    np.testing.assert_allclose(output["eigenvalue"], -1.5 + 1j * np.sqrt(omega**2 - 2.25), 1e-10)
    assert (output.attrs["complete"], output.warnings) == (1, [])
    assert len(pivoted) < 10


def test_damped_modes_and_shapes_of_many_short_exact_members(pivoted):
    """Rounding moves the fast determinant's first zero by far more than the tolerance."""
    count = 120
    names = ["a", *(f"n{i}" for i in range(1, count)), "b"]
    case = frame(
        {"type": "damped_modes", "count": 3},
        {"loss_factor": 0.05},
        nodes={name: [0.6 * i / 60, 0.8 * i / 60] for i, name in enumerate(names)},
        members=[{"nodes": names[i : i + 2]} | BAR for i in range(count)],
    )
    output, omega = solve(case), (CANTILEVER / LENGTH) ** 2 * np.sqrt(EI / MASS)
    np.testing.assert_allclose(output["eigenvalue"], 1j * omega * np.sqrt(1 + 0.05j), 1e-10)
    assert output.warnings == []
    # At unit modal mass, every mode of a cantilever moves its tip by 2/√(mass).
    np.testing.assert_allclose(abs(output["probe_shape"]), 0.6 * 2 / np.sqrt(MASS * LENGTH), 1e-7)
    assert len(pivoted) < 30
