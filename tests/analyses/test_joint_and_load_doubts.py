"""Mistakes in joints and loads are warned of, and the sound models that resemble them are not."""

import numpy as np
import pytest

import spectral
from spectral import Case
from spectral.analyses.doubts import proximity
from spectral.analyses.doubts.review import Review
from spectral.output import Output
from spectral.warning_names import name_of

LINE = {"a": [0, 0], "b": [4, 0]}
SPACE = {"a": [0, 0, 0], "b": [4, 0, 0]}
STATIC = {"type": "static"}
STEP = {"shape": "step"}
TIP = {"node": "b", "dof": "uy"}
WEIGHT = {"gravity": [0, -9.81]}


def frame(nodes=LINE, members="ab", supports=None, first=None, **more):
    """Steel bars between the nodes that each word of `members` names by its two letters."""
    bars = [
        {"nodes": list(ends), "section": "bar", "material": "steel"} for ends in members.split()
    ]
    bars[0] |= first or {}
    return {
        "materials": {"steel": {"E": 2e11, "nu": 0.3, "density": 7850}},
        "sections": {"bar": {"shape": "rectangle", "width": 0.05, "height": 0.1}},
        "nodes": nodes,
        "members": bars,
        "supports": {"a": "clamped"} if supports is None else supports,
        "probes": [TIP | {"name": "tip"}],
    } | more


def link(nodes, *dofs):
    return {"rigid_links": [{"nodes": list(nodes)} | ({"dofs": dofs} if dofs else {})]}


def bush(nodes):
    place = {"nodes": list(nodes)} if len(nodes) == 2 else {"node": nodes}
    return {"bushes": [place | {"stiffness": {"ux": 1e6, "uy": 1e6, "rz": 1e6}}]}


def released(start, end, nodes=LINE, far="clamped", **more):
    ends = {"start": start, "end": end}
    releases = {key: dict.fromkeys(dofs.split(), 0) for key, dofs in ends.items()}
    supports = {"a": "clamped"} | ({"b": far} if far else {})
    return frame(nodes, "ab", supports, {"releases": releases}, **more)


def loaded(*loads, **analyses):
    return frame(loads=loads, analyses=analyses)


def mass(nodes=LINE, **keys):
    return frame(nodes, masses=[{"node": "b", "mass": 50} | keys])


def moving(speed, signal=STEP):
    return loaded({"path": ["a-b"], "dof": "uy", "speed": speed, "signal": signal})


def thrown(*more, **keys):
    return mass() | {"initial": [{"members": ["a-b"], "dof": "uy", "velocity": 2} | keys, *more]}


def portal(**more):
    nodes = {"a": [0, 0], "b": [0, 3], "c": [4, 3], "d": [4, 0]}
    return frame(nodes, "ab bc cd", {"a": "clamped", "d": "clamped"}, **more)


SPLIT = LINE | {"c": [4, 0], "d": [8, 0]}
APART = LINE | {"c": [4, 1], "d": [8, 1]}
ON_IT = LINE | {"c": [2, 0], "d": [2, 1]}
RAISED = {"offsets": [[0, 1], [0, 1]]}
WALK = {"shape": "sine", "frequency": 2}
DEAD = WEIGHT | {"load_case": "dead"}
BED = [{"member": "a-b", "dof": "ux", "stiffness": 1e5}]
SPRING = [{"nodes": ["b", "c"], "dof": "ux", "stiffness": 1e4}]

MISTAKES = [
    (
        "unjoined_node",
        "nodes.c",
        frame(LINE | {"c": [2, 1], "d": [2, 2]}, "ab cd db", first=RAISED),
    ),
    ("coincident_nodes", "nodes.", frame(SPLIT, "ab cd", first=RAISED, **link("acd", "ux"))),
    ("loose_part", "nodes.c", frame(APART, **link("cd"))),
    ("spring_across_gap", "[[bushes]]", frame(APART, "ab cd", springs=SPRING)),
    ("z_up", "up", frame(SPACE, loads=[{"gravity": [0, 0, -9.81]}])),
    ("unused_load", '"dead"', loaded(TIP, DEAD, it=STATIC)),
    ("unused_load", '"dead"', loaded(DEAD, it={"type": "modes", "count": 1})),
    ("unused_load", "not added", loaded(TIP, DEAD, it=STATIC | {"load_cases": ["dead"]})),
    ("unused_load", "not added", loaded(TIP, DEAD, it={"type": "buckling", "preload": "dead"})),
    (
        "oscillating_gravity",
        "preload",
        loaded({"gravity": [0, -9.81]}, it={"type": "frequency_response", "frequencies": [0, 1]}),
    ),
    ("gravity_direction", "[0, -9.81]", loaded({"gravity": [0, 9.81]})),
    ("gravity_direction", "[0, 0, -9.81]", frame(SPACE, up="z", loads=[{"gravity": [0, -9.8, 0]}])),
    ("implausible_value", "cm/s^2", loaded({"gravity": [0, -981]})),
    ("implausible_value", "mm/s^2", loaded({"gravity": [0, -9810]})),
    ("implausible_value", "ft/s^2", loaded({"gravity": [0, -32.2]})),
    ("implausible_value", "tenth of g", loaded({"gravity": [0, -1]})),
    ("implausible_value", '"-90 deg"', loaded(TIP | {"phase": -90})),
    ("implausible_value", '"0.0005 kg*m"', loaded(TIP | {"unbalance": 500})),
    ("implausible_value", '"300 km/h"', moving(300)),
    ("implausible_value", "walker", moving(5, WALK)),
    ("implausible_value", "offsets", frame(first={"offsets": [[0, 150], [0, 150]]})),
    ("implausible_value", "masses[1].offset", mass(offset=[0, 80])),
    ("implausible_value", "no body", mass(SPACE, inertia=[1, 2, 5])),
    ("implausible_value", "diagonal", mass(SPACE, inertia=[[2, 1.5, 0], [1.5, 2, 0], [0, 0, 2]])),
    ("link_locks", '"b" and "c" in ux', portal(**link("bcd", "ux"))),
    ("link_locks", '"d" has a support', portal(**link("bcd"))),
    (
        "link_locks",
        "turning in rz",
        frame(supports={"a": "pinned", "b": ["uy"]}, **link("ab", "uy")),
    ),
    ("mass_left_at_rest", '"b"', thrown()),
]
MECHANISMS = [
    ("slide along its local x", released("ux", "ux")),
    ("slide along its local y", released("uy", "uy")),
    ("swing about its local z", released("rz", "uy rz")),
    ("swing about its local z", released("rz", "", far=None)),
    ("spin", released("rx", "rx", SPACE)),
    ("spin", released("rx", "", SPACE, "pinned")),
]
SOUND = {
    "linked twins": frame(SPLIT, "ab cd", **link("bc", "ux", "uy")),
    "twins on a bush": frame(SPLIT, "ab cd", **bush("bc")),
    "linked across a gap": frame(APART, "ab cd", **link("bc")),
    "a bush across a gap": frame(APART, "ab cd", **bush("bc")),
    "a part on a bush": frame(APART, "ab cd", **bush("c")),
    "a bracket linked to an end": frame(ON_IT, "ab cd", **link("bc")),
    "a leader that lies on a beam": portal(**link("ebc", "ux"))
    | {"nodes": portal()["nodes"] | {"e": [2, 3]}},
    "a node that an offset member clears": frame(ON_IT | {"d": [2, -1]}, "ab cd db", first=RAISED),
    "a preload and plain loads": loaded(TIP, DEAD, it=STATIC | {"preload": "dead"}),
    "no analysis yet": loaded(TIP, DEAD),
    "a pluck": loaded(DEAD, it={"type": "time_response", "duration": 1, "step": 0.1})
    | {"initial": [{"release": "dead"}]},
    "a mast drawn along x": loaded({"gravity": [-9.81, 0]}),
    "a push of 0.3 g": frame(SPACE, up="z", loads=[{"gravity": [2.9, 0, 0]}]),
    "one g each way": loaded(WEIGHT, {"gravity": [0, 9.81], "load_case": "inverted"}),
    "a critical g": loaded(DEAD | {"gravity": [-1, 0]}, it={"type": "buckling", "preload": "dead"}),
    "units": loaded(
        *({"gravity": [0, g]} for g in ("-100 g", "-1 g", "-981 cm/s^2", "-32.2 ft/s^2")),
        TIP | {"phase": "450 deg", "unbalance": "0.0005 kg*m"},
    ),
    "radians": loaded(TIP | {"phase": 3}, TIP | {"phase": 2.5 * np.pi, "unbalance": 1}),
    "a train": moving(83.3),
    "a sled": moving("300 m/s"),
    "a train in km/h": moving("300 km/h"),
    "a walker": moving(1.5, WALK),
    "a deep offset on a short member": frame(first={"offsets": [[0, 5], [0, 5]]}),
    "a long arm with its unit": mass(offset=[0, "80 m"]),
    "a disc": mass(SPACE, inertia=[0.67, 0.33, 0.33]),
    "one inertia that matters": mass(SPACE, inertia=[5, 0, 0]),
    "a rod's tensor": mass(SPACE, inertia=[[1, -1, 0], [-1, 1, 0], [0, 0, 2]]),
    "a pinned beam": released("rx ry rz", "ux ry rz", SPACE),
    "a sliding end": released("rz", "uy"),
    "a pile": released("ux", "ux", foundations=BED),
    "a diaphragm": portal(**link("bc", "ux")),
    "a plinth": portal(**link("dbc")),
    "a bearing below": frame(
        APART | {"d": [4, -1]}, "ab", {"a": "pinned", "d": ["uy"]}, **link("bdc")
    ),
    "a mass that moves too": thrown(nodes=["b"]),
    "a mass that is struck": thrown({"nodes": ["b"], "dof": "uy", "velocity": 0}),
    "absolute on still ground": frame(probes=[TIP | {"name": "tip", "absolute": True}]),
}


@pytest.fixture(params=["all pairs", "tree"])
def doubts(request, monkeypatch):
    if request.param == "tree":
        monkeypatch.setattr(proximity, "_FEW_PAIRS", 0)
    return lambda tables: Review(Case(**tables)).of_model()


@pytest.mark.parametrize(("name", "words", "tables"), MISTAKES)
def test_a_mistake_is_named(doubts, name, words, tables):
    (warning,) = doubts(tables)
    assert name_of(warning) == name and words in warning


@pytest.mark.parametrize("name", SOUND)
def test_a_sound_model_is_left_alone(doubts, name):
    assert doubts(SOUND[name]) == []


@pytest.mark.parametrize(("words", "tables"), MECHANISMS)
def test_a_released_member_is_a_mechanism_to_the_solver_too(words, tables):
    with pytest.warns(spectral.SpectralWarning, match=f"{words}.*released_member"):
        found = spectral.run(Case(**tables, analyses={"it": {"type": "modes", "count": 2}}))
    assert found["it"].attrs["rigid_modes"] == 1


PUSH = {"node": "b", "dof": "ux", "signal": STEP}
BURST = {"shape": "sine", "frequency": 5e3}
SLOPE = {"a": "clamped", "b": {"held": ["uy"], "x": [1, 1]}}
SHAKE = {"support": "a", "dof": "uy", "motion": "velocity", "signal": STEP}


@pytest.mark.parametrize(
    ("bends", "more", "loads"),
    [
        (False, {}, []),
        (False, {}, [TIP | {"load_case": "other"}]),
        (False, {}, [{"gravity": [-9.81, 0], "signal": STEP}]),
        (True, {}, [WEIGHT | {"signal": STEP}]),
        (True, {}, [SHAKE]),
        (True, {}, moving(5)["loads"]),
        (True, {"initial": [{"members": ["a-b"], "dof": "uy", "velocity": 1}]}, []),
        (True, {"initial": [{"release": "dead"}]}, [DEAD]),
        (True, {"masses": [{"node": "b", "mass": 1, "offset": [0, 0.1]}]}, []),
        (False, {"masses": [{"node": "b", "mass": 1, "offset": [0.1, 0]}]}, []),
        (True, {"nodes": APART} | link("bc"), []),
        (True, {"supports": SLOPE}, []),
    ],
)
def test_a_theory_is_judged_in_the_motions_that_the_analysis_drives(bends, more, loads):
    tables = frame(first={"theory": "euler"}, loads=[PUSH | {"signal": BURST}, *loads]) | more
    case = Case(**tables, analyses={"it": {"type": "time_response", "duration": 1, "step": 0.1}})
    assert ["euler" in each for each in Review(case).of_analysis("it")] == [True] * bends


def test_a_local_load_drives_its_members_own_motion():
    upright = frame({"a": [0, 0], "b": [0, 4]}, first={"theory": "euler"})
    analyses = {"it": {"type": "frequency_response", "frequencies": [5e3]}, "rest": STATIC}
    for axes, count in (("global", 0), ("local", 1)):
        loads = [{"member": "a-b", "at": 1, "dof": "uy", "axes": axes}]
        review = Review(Case(**upright, loads=loads, analyses=analyses))
        assert len(review.of_analysis("it")) == count and not review.of_analysis("rest")


@pytest.mark.parametrize(("hertz", "count"), [(100, 0), (5e3, 1)])
def test_the_band_of_a_history_is_that_of_any_load_case(hertz, count):
    loads = [TIP | {"signal": STEP, "load_case": name} for name in "pq"]
    history = {"type": "time_response", "duration": 0.1, "step": 5e-5, "load_cases": ["p", "q"]}
    case = Case(**frame(first={"theory": "euler"}, loads=loads), analyses={"it": history})
    output, time = Output("time_response"), np.arange(2000) * 5e-5
    output.add_axis("time", time)
    tones = np.sin(2 * np.pi * np.outer([10, hertz], time))
    output.add("response", tones[:, None], ("load_case", "probe", "time"))
    assert len(Review(case).of_analysis("it", output)) == count
