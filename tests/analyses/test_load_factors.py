"""The hard corners of buckling, against closed forms."""

import numpy as np
import pytest
from built_frames import built_frame
from loaded_columns import (
    CLAMPED,
    EA,
    EI,
    EULER,
    LENGTH,
    MASS,
    MAST,
    PINNED,
    STEEL,
    TAPER,
    WEIGHT,
    G,
    column,
    end_force,
    greenhill,
    in_space,
    pushed,
)
from scipy import integrate, optimize
from solving import solve

from spectral.errors import InputError
from spectral.warning_names import name_of

N = np.arange(1, 61)
K = N * np.pi / LENGTH
SHEAR = 5e6
SHEARED = {"member": {"theory": "timoshenko"}, "section": {"kGAy": SHEAR}}
ENGESSER = 1 / (1 / (EI * K**2) + 1 / SHEAR)
# On this bed, two and three half-waves buckle at the same load.
BED = EI * (K[1] * K[2]) ** 2
TAPERED = {
    "member": {"section": ["s", "t"], "material": "m"},
    "materials": STEEL,
    "sections": TAPER,
}
OWN = {
    "fields": ["ux", "uy", "rz"],
    "strains": [{"ux'": 1}, {"uy'": 1, "rz": -1}, {"rz'": 1}],
    "stiffness": np.diag([EA, SHEAR, EI]).tolist(),
    "mass": np.diag([MASS, MASS, 0.1]).tolist(),
}
# The roots of tan x = x.
TANGENT = np.array([4.493409457909064, 7.725251836937707])


def bed(**keys):
    return [{"member": "ab", "dof": "uy"} | keys]


def flexural_torsional(offset, GJ):
    """The lower root of (P − bending)(P − twisting) = (P·offset / r)², for each wavelength."""
    twisting, share = GJ / 0.01, 1 - offset**2 / 0.01
    return np.array([np.roots([share, -(P + twisting), P * twisting]).min() for P in EI * K**2])


def names(output):
    return [name_of(warning) for warning in output.warnings]


EXACT = {
    "many, every other one on a pole": (column(), EULER * N**2),
    "no node moves": (column(CLAMPED), EULER * np.sort([4, 16, *(2 * TANGENT / np.pi) ** 2])),
    "hinges": (column(CLAMPED, member={"hinges": ["start", "end"]}), EULER * N[:4] ** 2),
    "pairs": (in_space(), EULER * np.array([1, 1, 4, 4, 9])),
    "free to spin": (in_space({"a": "pinned", "b": ["uy", "uz"]}), EULER * np.array([1, 1, 4])),
    "free to slide": (
        column({"a": ["rz"], "b": ["rz"]}, end_force(1, "a") + end_force(-1)),
        EULER * N[:3] ** 2,
    ),
    "one plane kept": (in_space() | {"dofs": ["ux", "uz", "ry"]}, EULER * N[:3] ** 2),
    "bed": (
        column(foundations=bed(stiffness=BED, shear=1e5)),
        np.sort(EI * K**2 + BED / K**2 + 1e5)[:8],
    ),
    "shear": (column(**SHEARED), ENGESSER),
    "own theory": (
        column(theories={"own": OWN}, members=[{"nodes": ["a", "b"], "theory": "own"}]),
        ENGESSER[:3],
    ),
    "own force is not scaled": (column(member={"axial_force": -3e5}), EULER * N[:3] ** 2 - 3e5),
    "warping": (
        in_space(member={"warping": True}, GJ=2e3, ECw=300),
        (2e3 + 300 * K[:3] ** 2) / 0.01,
    ),
    "offset centroid": (
        in_space(GJ=2e4, mass_offset=[0.05, 0]),
        np.sort([EULER, *flexural_torsional(0.05, 2e4)])[:5],
    ),
    "taper": (column(**TAPERED), 2e11 * np.pi / 64 * (0.1 * 0.05 * K[:6]) ** 2),
    "tiny load": (column(loads=end_force(-1e-12)), 1e12 * EULER * N[:2] ** 2),
    "huge load": (column(loads=end_force(-1e15)), 1e-15 * EULER * N[:2] ** 2),
    "moved support": (
        column(
            {"a": "pinned", "b": "pinned"},
            [{"support": "b", "dof": "ux", "motion": "displacement", "amplitude": -LENGTH / EA}],
        ),
        EULER * N[:2] ** 2,
    ),
}


@pytest.mark.parametrize(("tables", "expected"), EXACT.values(), ids=EXACT)
def test_factors(tables, expected):
    output = pushed(tables, count=len(expected))
    assert output["load_factor"] == pytest.approx(expected, rel=2e-10, abs=0)
    assert np.isfinite(output["shape"]).all() and not output.warnings


def test_shapes_on_poles_and_between_still_nodes():
    shapes = pushed(column(), count=6)["shape"][:, 0, :, 1]
    sines = abs(np.sin(np.pi * np.outer(N[:6], np.linspace(0, 1, shapes.shape[1]))))
    assert abs(shapes) == pytest.approx(sines / sines.max(axis=1, keepdims=True), abs=1e-8)
    (shape,) = pushed(column(CLAMPED))["shape"][:, 0, :, 1]
    assert shape == pytest.approx(np.sin(np.linspace(0, np.pi, len(shape))) ** 2, abs=1e-8)


def test_a_span_in_tension_restrains_one_in_compression():
    # Equal forces in two equal spans: their rotational stiffnesses cancel where tan x = tanh x.
    tables = column({"a": "pinned", "b": ["uy"], "c": "pinned"}, end_force(-2))
    tables["nodes"]["c"] = [2 * LENGTH, 0]
    tables["members"].append({"nodes": ["b", "c"], "section": "s", "theory": "euler"})
    x = [optimize.brentq(lambda x: np.tan(x) - np.tanh(x), a, a + 1) for a in np.pi * N[:4]]
    assert pushed(tables, count=4)["load_factor"] == pytest.approx(
        EI * (np.array(x) / LENGTH) ** 2, rel=2e-10
    )


@pytest.mark.parametrize("count", [1, 6])
def test_the_error_stated_for_a_heavy_mast_covers_the_true_one(count):
    output = pushed(column(MAST, WEIGHT), count=count, shapes=False)
    assert (
        abs(output["load_factor"] / greenhill(count) - 1).max()
        < output.attrs["preload_error"]
        < 1e-6
    )


@pytest.mark.parametrize(("mass_matrix", "order"), [("consistent", 4), ("lumped", 2)])
def test_finite_elements_converge_on_the_heavy_mast(mass_matrix, order):
    meshes = ({"elements": count, "mass_matrix": mass_matrix} for count in (10, 20))
    coarse, fine = (
        pushed(column(MAST, WEIGHT, keys))["load_factor"] - greenhill(1) for keys in meshes
    )
    assert coarse / fine == pytest.approx(2**order, rel=0.02)


def test_the_error_stated_covers_a_load_on_a_short_span():
    span = [0.6 * LENGTH, 0.68 * LENGTH]
    load = {"member": "ab", "dof": "ux", "per_length": -1 / np.ptp(span), "span": span}
    output = pushed(column(MAST, [load]))
    expected = shot(lambda x: EI, lambda x: np.interp(x, span, [1, 0]), 2e5, 1e6)
    assert abs(output["load_factor"][0] / expected - 1) < output.attrs["preload_error"] < 1e-6


def shot(rigidity, compression, low, high):
    """The factor between these at which a cantilever's tip is free of moment."""

    def moment(factor):
        def rates(x, state):
            return state[1] / rigidity(x), -factor * compression(x) * state[0]

        return integrate.solve_ivp(rates, [0, LENGTH], [0, 1], "DOP853", rtol=1e-11, atol=1e-18).y[
            1, -1
        ]

    return optimize.brentq(moment, low, high)


def test_a_tapered_mast_under_its_own_weight():
    def diameter(x):
        return 0.1 - 0.05 * x / LENGTH

    expected = shot(
        lambda x: 2e11 * np.pi / 64 * diameter(x) ** 4,
        lambda x: 7800 * G * np.pi / 12 * (diameter(x) ** 3 - 0.05**3) * LENGTH / 0.05,
        100,
        400,
    )
    assert pushed(column(MAST, WEIGHT, **TAPERED))["load_factor"] == pytest.approx(
        [expected], rel=1e-8
    )


def test_a_pile_that_sheds_its_load_by_friction():
    output = pushed(column(MAST, foundations=bed(dof="ux", stiffness=EA)))
    expected = shot(lambda x: EI, lambda x: np.cosh(x) / np.cosh(LENGTH), 2e5, 2e6)
    assert abs(output["load_factor"][0] / expected - 1) < output.attrs["preload_error"] < 1e-6


def test_a_ring_under_radial_loads_that_keep_their_directions():
    radius, half = 2.0, {"section": "s", "theory": "euler"}
    tables = column(
        {"a": ["rz"]},
        [
            {"member": name, "dof": "uy", "axes": "local", "per_length": 1}
            for name in ("a-b", "b-a")
        ],
        section={"EA": 1e13},
        nodes={"a": [radius, 0], "b": [-radius, 0]},
        members=[
            half | {"nodes": ["a", "b"], "through": [0, radius]},
            half | {"nodes": ["b", "a"], "through": [0, -radius]},
        ],
    )
    # The modes that are symmetric about the support have n² for n waves.
    factors = pushed(tables, count=4)["load_factor"] * radius**3 / EI
    assert factors[1::2] == pytest.approx([4, 9], rel=1e-7)


@pytest.mark.parametrize(
    ("tables", "expected"),
    [
        (in_space(GJ=2e4), [EULER, EULER, 2e6, 2e6]),
        (in_space(MAST, [{"gravity": [-G, 0, 0]}], GJ=2e3), [2e5 / (MASS * G * LENGTH)] * 2),
        (column(**SHEARED, foundations=bed(stiffness=1e8)), [SHEAR] * 2),
    ],
)
def test_a_section_that_gives_way_ends_the_list(tables, expected):
    output = pushed(tables, count=len(expected))
    assert output["load_factor"] == pytest.approx(expected, rel=2e-10)
    assert names(output) == ["section_buckling"]


def test_a_truss_and_a_rigid_arm_have_one_factor_each():
    springs = [
        {"node": "b", "dof": "uy", "stiffness": 1e4},
        {"node": "c", "dof": "rz", "stiffness": 90},
    ]
    tables = column({"a": "pinned", "c": "pinned"}, WEIGHT, {"theory": "truss"}, springs=springs)
    tables["nodes"]["c"], tables["masses"] = [0, 1], [{"node": "c", "mass": 2, "offset": [1.5, 0]}]
    output = pushed(tables, count=3)
    assert output["load_factor"] == pytest.approx([30 / G, 2e4 / (MASS * G)], rel=2e-10)
    assert names(output) == ["fewer_modes"]


@pytest.mark.slow
@pytest.mark.parametrize("seed", [61, 85])
def test_rounding_adds_no_factor(seed):
    tables, frame = built_frame(seed)
    expected = frame.lowest(frame.K, -frame.geometric("dead"), 4)[0]
    found = solve(tables, "buckling", preload="dead", count=4, shapes=False)["load_factor"]
    assert len(found) == len(expected) == 3


@pytest.mark.parametrize(
    "tables",
    [
        column(PINNED, end_force(1)),
        column({"a": "pinned"}, [{"gravity": [G, 0]}]),
        column({}, end_force(1) + end_force(-1, "a")),
        column({"a": ["ux"]}, dofs=["ux"]),
        column(
            MAST,
            [{"member": "ab", "dof": "uy", "axes": "local", "per_length": 1}],
            nodes={"a": [0, 0], "b": [3, 4.1]},
        ),
    ],
    ids=["tension", "hanging", "free", "cannot bend", "bending alone"],
)
def test_nothing_buckles(tables):
    output = pushed(tables, count=2)
    assert len(output["load_factor"]) == len(output["shape"]) == 0
    assert 'No multiple of "push" buckles' in output.warnings[0]


@pytest.mark.parametrize("kind", ["buckling", "modes"])
@pytest.mark.parametrize(
    "tables",
    [
        column({"a": "pinned"}, WEIGHT, {"theory": "truss"}),
        column({}, end_force(-1) + end_force(1, "a")),
    ],
    ids=["inverted pendulum", "free"],
)
def test_a_frame_that_tips_over_is_refused(tables, kind):
    with pytest.raises(InputError, match="under any share"):
        pushed(tables, kind, count=1)


@pytest.mark.parametrize(
    ("place", "load_is_on_arm"), [({"member": "ab", "at": 4}, False), ({"node": "b"}, True)]
)
def test_a_rigid_offset_carries_only_the_load_at_its_node(place, load_is_on_arm):
    """A mast 4 m long, under a rigid arm of 1 m, buckles where kL·tan kL = L/arm."""
    loads = [place | {"dof": "ux", "amplitude": -1}]
    tables = column(MAST, loads, {"offsets": [[0, 0], [4 - LENGTH, 0]]})
    kL = optimize.brentq(lambda z: z * np.tan(z) - 4, 0, 1.5) if load_is_on_arm else np.pi / 2
    assert pushed(tables)["load_factor"] == pytest.approx([EI * (kL / 4) ** 2], rel=1e-9)
