"""Linear constraints in every analysis, and members that neglect an inertia or a stiffness."""

import numpy as np
import pytest
from jointed_frames import PARTS, E, member
from numpy.testing import assert_allclose
from scipy.linalg import eigh, null_space

import spectral
from spectral import Case, Constraint, InputError

RESPONSES = {
    "static": {"type": "static"},
    "frf": {"type": "frequency_response", "frequencies": [3, 17]},
    "history": {"type": "time_response", "duration": 0.2, "step": 0.01},
    "field": {"type": "field", "frequencies": [5], "points": 3},
    "modes": {"type": "modes", "count": 4},
    "damped": {"type": "damped_modes", "count": 2},
    "buckling": {"type": "buckling", "preload": "dead"},
}
READINGS = ["response", "response", "response", "displacement", "frequency", "eigenvalue"]


def two_posts(**tables):
    return Case(
        **PARTS,
        nodes={"a": (0, 0), "b": (0, 4), "c": (3, 0), "d": (3, 4)},
        members=[member("a", "b"), member("c", "d", added_mass=30)],
        supports={"a": "clamped", "c": "clamped"},
        damping={"rayleigh": {"alpha": 2}},
        loads=[
            {"node": "b", "dof": "ux", "signal": {"shape": "hann", "duration": 0.1}},
            {"node": "d", "dof": "uy", "amplitude": -1e5, "load_case": "dead"},
        ],
        probes=[{"name": "sway", "node": "d", "dof": "ux"}],
        analyses=RESPONSES,
        **tables,
    )


@pytest.mark.filterwarnings("ignore::spectral.SpectralWarning")
def test_a_constraint_acts_as_the_link_that_says_the_same():
    tied = two_posts(constraints=[Constraint(terms=[("d", "ux", -2), ("b", "ux", 2)])])
    linked = two_posts(rigid_links=[{"nodes": ["b", "d"], "dofs": ["ux"]}])
    found, expected = spectral.run(tied), spectral.run(linked)
    for name, key in zip(RESPONSES, [*READINGS, "load_factor"], strict=True):
        wanted = np.asarray(expected[name][key])
        assert_allclose(found[name][key], wanted, atol=1e-9 * abs(wanted).max())
    assert "constraint" in [t.get_text() for t in spectral.plot_model(tied).legends[0].get_texts()]


@pytest.mark.parametrize("seed", range(3))
def test_random_constraints_against_a_projection(seed):
    random, count = np.random.default_rng(seed), 12
    masses, springs = random.uniform(1, 3, (2, count))
    rows = random.normal(size=(4, count)) * (random.random((4, count)) < 0.6)
    rows = np.vstack([rows, rows[0] - 2 * rows[1]])  # which says nothing new
    case = Case(
        dofs=["ux"],
        nodes={n: (n, 0) for n in range(count)},
        masses=[{"node": n, "mass": mass} for n, mass in enumerate(masses)],
        springs=[{"node": n, "dof": "ux", "stiffness": k} for n, k in enumerate(springs)],
        constraints=[{"terms": [(n, "ux", w) for n, w in enumerate(row)]} for row in rows],
        analyses={"modes": {"type": "modes", "count": 8}},
    )
    free = null_space(rows)
    squares = eigh(free.T * springs @ free, free.T * masses @ free)[0]
    assert_allclose(spectral.run(case)["modes"].frequency, squares**0.5 / 2 / np.pi, rtol=1e-9)


def test_a_constraint_along_a_skew_spring_leaves_no_false_mechanism():
    along = [0.123456789012345, 0.7, 0.3]
    case = Case(
        nodes={"m": (0, 0, 0)},
        masses=[{"node": "m", "mass": 2}],
        bushes=[{"node": "m", "x": along, "stiffness": {"ux": 8, "uy": 8, "uz": 8, "rx": 5}}],
        constraints=[{"terms": [("m", "r" + a, w / 7) for a, w in zip("xyz", along, strict=True)]}],
        analyses={"modes": {"type": "modes", "count": 3}},
    )
    assert_allclose(spectral.run(case)["modes"].frequency, 1 / np.pi)


def test_coefficients_take_units_and_expressions():
    terms = [("b", "ux", "=-ratio"), ("d", "rz", "250 mm")]
    case = two_posts(parameters={"ratio": 2}, constraints=[{"terms": terms}])
    assert case.constraints[0].terms == (("b", "ux", -2), ("d", "rz", 0.25))


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ([("b", "ux", 0)], "not 0"),
        ([("b", "ux", 1), ("b", "ux", 2)], "twice"),
        ([("b", "ux", 1), ("e", "ux", 2)], 'unknown node "e"'),
        ([("b", "ux", 1), ("d", "uz", 2)], "uz is no motion of this model"),
    ],
)
def test_faults_of_constraints(terms, message):
    with pytest.raises(InputError, match=rf"constraints\[1\].terms: .*{message}"):
        two_posts(constraints=[{"terms": terms}])


@pytest.mark.filterwarnings("ignore::spectral.SpectralWarning")
def test_a_beam_that_neglects_rotary_inertia_has_the_frequencies_of_shear_and_bending():
    section = {"EA": 1e12, "EIz": 4e6, "kGAy": 9e6, "mass": 50, "rotary_inertia_z": 3}
    case = Case(
        sections={"deep": section},
        nodes={"a": (0, 0), "b": (2, 0)},
        members=[{"nodes": ("a", "b"), "section": "deep", "neglect": ["rotary_inertia"]}],
        supports={"a": "pinned", "b": "pinned"},
        analyses={"modes": {"type": "modes", "count": 5}},
    )
    k = np.arange(1, 6) * np.pi / 2
    expected = (50 / 4e6 / k**4 + 50 / 9e6 / k**2) ** -0.5 / 2 / np.pi
    assert_allclose(spectral.run(case)["modes"].frequency, expected, rtol=1e-10)


@pytest.mark.filterwarnings("ignore::spectral.SpectralWarning")
def test_a_beam_that_neglects_bending_is_a_truss_bar():
    def braced(**keys):
        case = two_posts()
        members = [*case.members, member("a", "d", **keys)]
        return spectral.run(case.model_copy(update={"members": members}))

    found, expected = braced(neglect=["bending_xy"]), braced(theory="truss")
    for name, key in zip(RESPONSES, [*READINGS, "load_factor"], strict=True):
        wanted = np.asarray(expected[name][key])
        assert_allclose(found[name][key], wanted, atol=1e-9 * abs(wanted).max())


def test_a_beam_that_neglects_stretching_slides():
    case = Case(
        **PARTS,
        nodes={"a": (0, 0), "b": (2, 0)},
        members=[member("a", "b", neglect=["stretching"])],
        supports={"a": "clamped"},
        springs=[{"node": "b", "dof": "ux", "stiffness": 5}],
        loads=[{"node": "b", "dof": dof} for dof in ("ux", "uy")],
        analyses={"static": {"type": "static"}},
    )
    found = spectral.run(case)["static"]["node_displacement"][1, :2]
    assert_allclose(found, [0.2, 8 / 3 / E / 8e-5])


def cell(**tables):
    return Case(
        **PARTS,
        dofs=["uy", "rz"],
        nodes={"a": (0, 0), "b": (2, 0)},
        members=[member("a", "b")],
        periodic=[{"pairs": [("a", "b")]}],
        analyses={"bands": {"type": "bands", "phases": [0, 1], "count": 3}},
        **tables,
    )


@pytest.mark.filterwarnings(r"ignore:.*\[theory_range\]")
def test_constraints_on_both_faces_of_a_cell_act_as_the_supports_that_say_the_same():
    pins = [Constraint(terms=[(node, "uy", 1)]) for node in "ab"]
    found, expected = (
        spectral.run(case)["bands"].frequency
        for case in (cell(constraints=pins), cell(supports={"a": ["uy"], "b": ["uy"]}))
    )
    assert_allclose(found, expected, rtol=1e-9)
    with pytest.raises(InputError, match=r"constraints: the paired nodes .* are not tied alike"):
        spectral.run(cell(constraints=pins[:1]))
