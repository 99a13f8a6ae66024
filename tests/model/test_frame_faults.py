"""A newcomer's mistakes with joints, load cases, statics, preload and buckling."""

import pytest
from valid_cases import BEAM, PLATE, changed, faults

import spectral as sp
from spectral.errors import InputError

pytestmark = pytest.mark.filterwarnings("ignore::spectral.errors.SpectralWarning")

SPACE = {"nodes": {"root": [0, 0, 0], "tip": [2, 0, 0]}}
TRUSS, ENDLESS = {"members.0.theory": "truss"}, {"supports.root": "anechoic"}
DEAD = {"loads": [{"node": "tip", "dof": "ux", "amplitude": -1, "load_case": "dead"}]}
ENDS = ["root", "tip"]


def member(**keys):
    return {f"members.0.{key}": value for key, value in keys.items()}


def link(**keys):
    return {"rigid_links": [{"nodes": ENDS} | keys]}


def bush(**keys):
    return {"bushes": [{"node": "tip", "stiffness": {"uy": 1e3}} | keys]}


def mass(**keys):
    return {"masses": [{"node": "tip", "mass": 1} | keys]}


def load(**keys):
    return {"loads": [keys]}


def analysis(kind, **keys):
    return {"analyses": {"it": {"type": kind} | keys}}


ALONG = {"member": "beam", "dof": "uy", "per_length": 1}
STATIC = analysis("static")
MISTAKES = [
    (member(offsets=[0.1, 0]), ".offsets[1]", "must be a list"),
    (member(offsets=[[0.1, 0, 0], [0, 0, 0]]), ".offsets", "2 components"),
    (member(offsets=[[1, 0], [-1, 0]]), ".nodes", "once its offsets are added"),
    (member(offsets=[[1.5, 0], [-1.5, 0]]), ".offsets", "pass each other"),
    (member(releases={"start": ["rz"]}), ".start", "must be a table"),
    (member(releases={"start": {"rz": True}}), ".start.rz", "must be a number"),
    (member(releases={"rz": 0}), ".releases.rz", '"start" or "end"'),
    (member(releases={"end": {"ry": 0}}), ".end", "no local ry"),
    (member(releases={"end": {"rz": -1}}), ".end.rz", "at least 0"),
    (member(releases={"end": {"rz": "1 kN/m"}}), ".end.rz", "N*m/rad"),
    (member(releases={"end": {"rz": 5}}, hinges=["end"]), ".end.rz", "contradicts hinges"),
    (TRUSS | member(releases={"end": {"rz": 0}}), ".end", "no local rz"),
    (ENDLESS | member(offsets=[[0.1, 0], [0, 0]]), "supports.root", "no release and no offset"),
    (link(nodes=["root"]), ".nodes", "at least two"),
    (link(nodes=["tip", "tip"]), ".nodes", "follow itself"),
    (link(nodes=["root", "tipp"]), ".nodes", 'Did you mean "tip"'),
    (link(dofs=["uz"]), ".dofs", "no motion of this model"),
    (link(dofs=[]), ".dofs", "links no motion"),
    ({"rigid_links": [{"master": "root", "slaves": ["tip"]}]}, ".master", '"nodes"'),
    (ENDLESS | link(), ".nodes", "anechoic end"),
    ({"supports.tip": {"held": ["uy"], "x": [0, 0]}}, "tip.x", "no direction"),
    ({"supports.tip": {"held": ["uy"], "angle": 30}}, "tip.angle", "as a direction"),
    ({"supports.tip": {"held": "uy", "x": [1, 1]}}, "tip.held", "must be a list"),
    ({"supports.tip": {"held": ["uy"], "x": [1, 1], "y": [0, 1]}}, "tip.y", "plane frame"),
    (
        SPACE | {"supports.tip": {"held": ["uy"], "x": [1, 1, 0], "y": [2, 2, 0]}},
        "tip.y",
        "parallel",
    ),
    (bush(stiffness=1e3), ".stiffness", "must be a table"),
    (bush(stiffness={"uz": 1}), "bushes[1]", "no motion of this model"),
    (bush(nodes=ENDS), "bushes[1]", "either node"),
    (bush(location=[0, 0, 0]), ".location", "2 components"),
    (mass(offset=[0, 0, 1]), ".offset", "2 components"),
    (mass(inertia=[[1, 0], [0, 1]]), ".inertia", "3 × 3"),
    (mass(inertia=[[1, 2, 0], [2, 1, 0], [0, 0, 1]]), ".inertia", "semi-definite"),
    (mass(inertia=[[1, 0.5, 0], [0, 1, 0], [0, 0, 1]]), ".inertia", "symmetric"),
    (load(gravity=9.81), ".gravity", "must be a list"),
    (load(gravity=[0, 0, -9.81]), ".gravity", "2 components"),
    (load(gravity=[0, -9.81], amplitude=2), ".amplitude", "does not belong"),
    (load(**ALONG, span=[1, 3]), ".span", "outside the member"),
    (load(**ALONG, span=[1, 0.5]), ".span", "must rise"),
    (load(**ALONG, phase=1) | STATIC, ".phase", "steady frequency"),
    (load(node="tip", dof="uy", axes="local"), ".axes", "does not belong"),
    (load(support="tip", dof="uy", motion="displacement"), ".dof", "no support holds"),
    (
        load(support="root", dof="uy", motion="velocity") | STATIC,
        ".motion",
        "a frequency or a signal",
    ),
    (DEAD | STATIC, ".load_cases", "none would act"),
    (DEAD | analysis("static", load_case="dead"), ".load_case", '"load_cases"'),
    (DEAD | analysis("static", load_cases=["deadd"]), ".load_cases", 'Did you mean "dead"'),
    (DEAD | analysis("buckling"), ".preload", "is missing"),
    (DEAD | analysis("buckling", load_cases=["dead"]), ".load_cases", '"preload"'),
    (DEAD | analysis("modes", count=1, preload=True), ".preload", "a name in quotes"),
    (DEAD | analysis("modes", count=1, preload=["dead"]), ".preload", "a name in quotes"),
    (analysis("buckling", preload="dead"), ".preload", "The case has none"),
    (DEAD | analysis("modes", count=1, prestress="dead"), ".prestress", "as the preload"),
    (DEAD | ENDLESS | analysis("buckling", preload="dead"), "analyses.it", "finite length"),
]
SLIDING = member(releases={"start": {"ux": 0}, "end": {"ux": 0}})
TIED = link() | {"supports.tip": "pinned"} | load(support="tip", dof="uy", motion="displacement")
BUCKLING = DEAD | analysis("buckling", preload="dead")
REFUSED_IN_A_RUN = [
    (STATIC | member(releases={"start": {"rz": 0}}), "loads", 'node "tip" in uy is free to move'),
    (STATIC | SLIDING | load(gravity=[1, 1]), "loads", 'member "beam" in its local ux is free'),
    (STATIC | TIED, "loads[1]", "supports.tip in uy contradicts rigid_links[1]"),
    (BUCKLING | member(axial_force=-1e6), ".axial_force", 'the compression in "beam"'),
    (BUCKLING | TRUSS, "preload", "tip it over"),
]


@pytest.mark.parametrize(("changes", "place", "cause"), MISTAKES)
def test_a_mistake_is_named_with_its_place(changes, place, cause):
    assert cause in faults(BEAM, changes)[0].partition(f"{place}: ")[2]


@pytest.mark.parametrize(("changes", "place", "cause"), REFUSED_IN_A_RUN)
def test_a_frame_with_no_answer_is_refused(changes, place, cause):
    with pytest.raises(InputError) as refusal:
        sp.run(sp.Case(**changed(BEAM, changes)))
    assert cause in str(refusal.value).partition(f"{place}: ")[2]


def test_a_plate_takes_no_preload():
    changes = load(point=[0, 1], load_case="dead") | analysis("buckling", preload="dead")
    assert "analyses.it.preload: is for frames" in faults(PLATE, changes)[0]
