"""Ordinary mistakes are warned of, and the sound models that resemble them are not."""

import numpy as np
import pytest
from valid_cases import BEAM, PLATE, changed

import spectral
from spectral import Case, SpectralWarning
from spectral.analyses.doubts import proximity
from spectral.analyses.doubts.review import Review
from spectral.api.sources import source_of
from spectral.cli.check import check_case
from spectral.cli.show import show_archive
from spectral.io.case_file import dump_case
from spectral.output import Output
from spectral.warning_names import name_of


def frame(nodes, members, supports, **more):
    """Steel bars between the nodes that each word of `members` names by its two letters."""
    bars = [
        {"nodes": list(ends), "section": "bar", "material": "steel"} for ends in members.split()
    ]
    tables = {key: BEAM[key] for key in ("materials", "sections")}
    return tables | {"nodes": nodes, "members": bars, "supports": supports} | more


def spring(ends, dof="uy", **more):
    place = {"nodes": list(ends)} if len(ends) == 2 else {"node": ends}
    return place | {"dof": dof, "stiffness": 1e4} | more


def masses(nodes, mass=1.0):
    return [{"node": node, "mass": mass} for node in nodes]


def material(**values):
    return changed(BEAM, {"materials.steel": {"nu": 0.3} | values})


def column(top, **changes):
    return changed(BEAM, {"nodes": {"root": [0, 0, 0], "tip": top}} | changes)


def stress(dof="uy", **more):
    probe = {"name": "s", "member": "beam", "at": 0, "quantity": "stress"} | more
    return changed(BEAM, {"probes": [probe], "loads.0.dof": dof})


def section(**changes):
    ipe = {"A": 5.38e-3, "Iy": 6.04e-6, "Iz": 8.36e-5, "J": 2.01e-7, "shear_coefficient": 0.4}
    return column([4, 0, 0], **{"sections.bar": ipe | changes})


def struck(**pulse):
    history = {"type": "time_response", "duration": 0.1, "step": 0.001}
    return changed(BEAM, {"loads.0.signal": {"shape": "hann"} | pulse, "analyses": {"t": history}})


def panels(*sizes, edges=("clamped", "free")):
    row = [{"width": width, "thickness": h, "material": "steel"} for width, h in sizes]
    return changed(
        PLATE,
        {"plate.panels": row, "plate.edges": edges, "loads": [], "probes": [], "analyses": {}},
    )


SPAN = {"a": [0, 0], "b": [4, 0]}
BROKEN = {"a": [0, 0], "b": [2, 0], "c": [2, 0], "d": [4, 0]}
GAPPED = BROKEN | {"c": [2.5, 0]}
SQUARE = {"a": [0, 0], "b": [1, 0], "c": [1, 1], "d": [0, 1]}
PORTAL = {"a": [0, 0, 0], "b": [0, 0, 3], "c": [4, 0, 3], "d": [4, 0, 0]}
A, AB, AD = (dict.fromkeys(nodes, "clamped") for nodes in ("a", "ab", "ad"))
ALPHA = {"E": 2e11, "density": 7800, "rayleigh": {"alpha": 0.5}}
ROUND = {"bar": {"shape": "circle", "diameter": 0.05}}

MISTAKES = {
    "a post under a beam": (
        frame(SPAN | {"m": [2, 0], "f": [2, -1]}, "ab fm", AB | {"f": "clamped"}),
        ["unjoined_node"],
    ),
    "a support inside a span": (
        frame(SPAN | {"m": [1, 0]}, "ab", A | {"m": "pinned"}),
        ["unjoined_node"],
    ),
    "a strut to a slope, typed to the mm": (
        frame({"a": [0, 0], "b": [3, 1], "m": [1, 0.333], "f": [2, 0]}, "ab fm fb", A),
        ["unjoined_node"],
    ),
    "an absorber hung from no member": (
        frame(
            SPAN | {"m": [2, 0], "t": [2, -1]}, "ab", A, springs=[spring("mt")], masses=masses("t")
        ),
        ["unjoined_node", "loose_part"],
    ),
    "twin nodes": (frame(BROKEN, "ab cd", AD), ["coincident_nodes"]),
    "twins but for rounding": (
        frame(BROKEN | {"c": [2 + 1e-7, 1e-7]}, "ab cd", AD),
        ["coincident_nodes"],
    ),
    "a ring left open": (frame(SQUARE | {"e": [0, 0]}, "ab bc cd de", A), ["coincident_nodes"]),
    "a loose member": (frame(GAPPED, "ab cd", A), ["loose_part"]),
    "a free beam in two": (frame(GAPPED, "ab cd", {}), ["loose_part"]),
    "a mass on nothing": (frame(SPAN | {"m": [5, 0]}, "ab", A, masses=masses("m")), ["loose_part"]),
    "a shear spring across a gap": (
        frame(GAPPED, "ab cd", AD, springs=[spring("bc"), spring("cb")]),
        ["spring_across_gap"],
    ),
    "a leaning column": (column([0, 3, 0.03]), ["nearly_upright"]),
    "a leaning column along z": (column([0, 1e-4, 3], up="z"), ["nearly_upright"]),
    "a portal on z": (frame(PORTAL, "ab bc cd", AD), ["z_up"]),
    "alpha and a heavy mass": (
        material(**ALPHA) | {"masses": masses(["tip"], 10)},
        ["rayleigh_skips_masses"],
    ),
    "stress with no fibre": (stress(), ["neutral_axis"]),
    "a fibre with y and z swapped": (stress(fibre=[0, 0.005]), ["neutral_axis"]),
    "a centroid that only bends": (stress(fibre=[0, 0]), ["neutral_axis"]),
    "a rib": (panels((0.5, 0.005), (0.01, 0.05), (0.5, 0.005)), ["narrow_panel"]),
    "a rib in two halves": (panels((0.5, 0.005), (0.005, 0.05), (0.005, 0.05)), ["narrow_panel"]),
    "a member given twice": (frame(SPAN, "ab ba", A), ["counted_twice"]),
    "a spring with no support under it": (
        frame(SPAN | {"g": [4, -1]}, "ab", A, springs=[spring("bg")]),
        ["idle_part"],
    ),
    "a plane roller along z": (frame(SPAN, "ab", A | {"b": ["uz"]}), ["idle_part"]),
    "a plane pin along x and z": (frame(SPAN, "ab", A | {"b": ["ux", "uz"]}), ["idle_part"]),
    "a plane inertia about x": (
        frame(SPAN, "ab", A, masses=[{"node": "b", "inertia": [2, 0, 0]}]),
        ["idle_part"],
    ),
    "pins that dofs clamps": (
        frame(SPAN, "ab", dict.fromkeys("ab", "pinned"), dofs=["uy"]),
        ["rotation_held"],
    ),
    "a tip that dofs guides": (frame(SPAN, "ab", A, dofs=["ux", "uy"]), ["rotation_held"]),
    "a delay in ms": (struck(duration=0.01, delay=20), ["unused_load"]),
    "a pulse in ms": (struck(duration=5), ["unused_load"]),
    "a plate in mm": (panels((2, 5)), ["narrow_panel"]),
} | {
    name: (case, ["implausible_value"])
    for name, case in {
        "nodes in mm": frame({"a": [0, 0], "b": [4000, 0]}, "ab", A),
        "a width in mm": changed(BEAM, {"sections.bar.width": 50}),
        "EI in N mm2": changed(
            BEAM, {"sections.bar": {"EA": 1.05e9, "EIz": 8.75e11, "kGAy": 3e8, "mass": 39}}
        ),
        "an area in cm2": section(A=53.8),
        "J in cm4": section(J=20.1),
        "the polar moment as J": section(J=8.96e-5),
        "a form factor": section(shear_coefficient=1.2),
        "the depth for the fibre": stress(fibre=[0.01, 0]),
        "a spring's loss in per cent": BEAM | {"springs": [spring("a", node="tip", loss_factor=5)]},
        "a whole plate in mm": panels((500, 3)),
        "a plate's width in mm": panels((500, 0.003)),
        "GPa": material(E=210, density=7850),
        "MPa": material(E=70_000, density=2700),
        "psi": material(E=29e6, density=7850),
        "kPa": material(E=2.1e8, density=7850),
        "aluminium in kPa": material(E=7e7, density=2700),
        "timber in MPa": material(E=11_000, density=500),
        "GPa with no mass": material(E=210, density=0),
        "GPa and g/cm3": material(E=210, density=7.85),
        "g/cm3": material(E=2.1e11, density=7.85),
        "t/mm3": material(E=2.1e11, density=7.85e-9),
        "a weight for a density": material(E=2.1e11, density=77_000),
        "three zeros too many": material(E=2.1e14, density=7850),
        "a modal ratio in per cent": BEAM | {"damping": {"ratio": 0.5}},
        "alpha as the model's beta": BEAM | {"damping": {"rayleigh": {"beta": 3}}},
        "per cent": material(E=2.1e11, density=7850, loss_factor=2),
        "alpha for beta": material(E=2.1e11, density=7850, rayleigh={"beta": 0.6}),
        "a section in mm": changed(BEAM, {"sections.bar.width": 50, "sections.bar.height": 10}),
        "a tube and its length in mm": changed(
            BEAM,
            {"sections.bar": {"shape": "tube", "diameter": 40, "thickness": 2}, "nodes.tip.0": 900},
        ),
        "a second moment in cm4": changed(
            BEAM, {"sections.bar": {"A": 2e-3, "Iz": 869}, "members.0.theory": "euler"}
        ),
    }.items()
}
SOUND = {
    "a cantilever": BEAM,
    "a plate": PLATE,
    "an I-section by its properties": section(),
    "an area that stands for rigid": section(A=1000),
    "a shear coefficient that stands for rigid": section(shear_coefficient=1e6),
    "a taut cable": changed(BEAM, {"nodes.tip.0": 400, "members.0.axial_force": 5e4}),
    "a pin in a plane, written as in space": frame(SPAN, "ab", A | {"b": ["ux", "uy", "uz"]}),
    "a storey on its column": frame(SPAN, "ab", A, dofs=["uy"], masses=masses("b")),
    "a late pulse": struck(duration=0.01, delay=0.05),
    "braces that cross": frame(SQUARE, "ab bc cd da ac bd", AB),
    "a free frame": frame(SQUARE, "ab bc cd da", {}),
    "a spare node": frame(SPAN | {"m": [2, 0], "n": [4, 0], "o": [9, 9]}, "ab", A),
    "a joint of springs": frame(BROKEN, "ab cd", A, springs=[spring("bc")]),
    "a spring and a dashpot in series": frame(
        BROKEN | {"m": [2, 0]}, "ab cd", AD, springs=[spring("bm"), spring("mc", damping=1)]
    ),
    "two spans on one pier": frame(BROKEN, "ab cd", dict.fromkeys("abcd", "pinned")),
    "two oscillators": frame(
        {"a": [0, 0], "b": [0, 0]}, "", {}, springs=[spring("a"), spring("b")], masses=masses("ab")
    ),
    "two cantilevers": frame(GAPPED, "ab cd", AD),
    "a very short member": frame(BROKEN | {"c": [2.0001, 0]}, "ab bc cd", A),
    "a spring along its gap": frame(GAPPED, "ab cd", AD, springs=[spring("bc", "ux")]),
    "a bearing to the ground": frame(
        SPAN | {"g": [4, -1]}, "ab", A | {"g": "clamped"}, springs=[spring("bg", "ux")]
    ),
    "an absorber drawn on its beam": frame(
        SPAN | {"t": [3, 0]}, "ab", A, springs=[spring("bt")], masses=masses("t")
    ),
    "a shear building": frame(
        {"a": [0, 3], "b": [0, 6]},
        "",
        {},
        springs=[spring("a", "ux"), spring("ab", "ux")],
        masses=masses("ab"),
    ),
    "bars side by side": frame(SPAN | {"m": [2, 0]}, "ab am mb", A, dofs=["ux"]),
    "an upright column": column([0, 3, 0]),
    "a lean that does not turn the section": column([0.01, 3, 0]),
    "a raked column": column([0, 3, 0.3]),
    "a round column that leans": column([0, 3, 0.01], sections=ROUND),
    "an oriented column": column([0, 3, 0.01], **{"members.0.orientation": [1, 0, 0]}),
    "a level cantilever along z": column([0, 0, 3]),
    "a portal that says z": frame(PORTAL, "ab bc cd", AD, up="z"),
    "a bracket that says y": frame(PORTAL, "ab bc cd", AD, up="y"),
    "a portal of round bars": frame(PORTAL, "ab bc cd", AD, sections=ROUND),
    "alpha and a light mass": material(**ALPHA) | {"masses": masses(["tip"], 0.1)},
    "alpha and a mass on a dashpot": material(**ALPHA)
    | {"masses": masses(["tip"], 10), "springs": [spring("tip", damping=5)]},
    "stress at the surface": stress(fibre=[0.005, 0]),
    "stress in a rod": stress("ux"),
    "a step in a plate": panels((0.4, 0.008), (0.6, 0.004)),
    "a taper in narrow panels": panels(*((0.005, h) for h in np.linspace(0.01, 0.002, 60))),
    "a piece of an endless plate": panels((0.01, 0.01), edges=["anechoic"] * 2),
    "soft rubber": material(E=5e5, density=1100, loss_factor=1.2),
    "a gel": material(E=3e3, density=1020),
    "foam": material(E=5e4, density=30),
    "unit values": material(E=1, density=1),
    "a token density": material(E=2e11, density=1e-6),
    "newtons, mm and tonnes": material(E=2.1e5, density=7.85e-9),
    "a rigid bar on a spring": material(E=2e15, density=7800) | {"springs": [spring("tip")]},
    "a micro-cantilever": changed(
        material(E=169e9, density=2330),
        {"nodes.tip": [2e-4, 0], "sections.bar.width": 2e-5, "sections.bar.height": 2e-6},
    ),
}


def doubts(tables):
    return Review(Case(**tables)).of_model()


@pytest.fixture(params=["all pairs", "tree"])
def _either_search(request, monkeypatch):
    if request.param == "tree":
        monkeypatch.setattr(proximity, "_FEW_PAIRS", 0)


@pytest.mark.usefixtures("_either_search")
@pytest.mark.parametrize("mistake", MISTAKES)
def test_a_mistake_is_warned_of(mistake):
    tables, names = MISTAKES[mistake]
    found = doubts(tables)
    assert list(map(name_of, found)) == names
    # The key that begins it is the place at which a case accepts it.
    entries = [f"{name_of(each)}: {each.split(':')[0].split(' (')[0]}" for each in found]
    with_accept = Case(**tables, accept=entries)
    assert source_of(with_accept).accepted == found


@pytest.mark.usefixtures("_either_search")
@pytest.mark.parametrize("model", SOUND)
def test_a_sound_model_is_quiet(model):
    assert doubts(SOUND[model]) == []


def test_many_alike_are_counted_and_accepted_ones_hide_none():
    nodes = SPAN | {name: [0.4 * (n + 1), 0] for n, name in enumerate("ijklmnop")}
    tables = frame(nodes, "ab", dict.fromkeys(nodes, "pinned"))
    assert doubts(tables)[5:] == ["Likewise at 3 more places. [unjoined_node]"]
    accept = [f"unjoined_node: nodes.{name}" for name in "ijklmno"]
    (standing,) = source_of(Case(**tables, accept=accept)).warnings
    assert standing.startswith('nodes.p: lies on members[1] ("a-b"), 3.2 m from its start')


def test_a_doubt_reaches_python_check_and_the_archive(tmp_path, capsys):
    case, path = Case(**MISTAKES["GPa"][0]), tmp_path / "out.h5"
    with pytest.warns(SpectralWarning, match="materials.steel.E: 210 Pa .*such as GPa"):
        spectral.run(case, output=path)
    (stored,) = spectral.open(path).warnings
    for report in (lambda: show_archive(path, False), lambda: check_case(path)):
        report()
        assert capsys.readouterr().err.count(stored) == 1


def test_a_doubt_at_a_swept_value(tmp_path, capsys):
    changes = {"parameters": {"lean": 0}, "analyses.frf.sweep": {"lean": [0, 0.01, 1]}}
    case = Case(**column([0, 3, "=lean"], **changes))
    said = r"frf: At lean = 0.01: members\[1\] .* \[nearly_upright\]$"
    with pytest.warns(SpectralWarning, match=said) as heard:
        result = spectral.run(case)["frf"]
    assert [bool(text) for text in result.sweep_warnings] == [False, True, False]
    (path := tmp_path / "case.toml").write_text(dump_case(case))
    check_case(path)
    assert capsys.readouterr().err == "".join(f"warning: {each.message}\n" for each in heard)


def test_sizes_that_overflow_are_doubted_on_loading_and_refused_by_a_run():
    huge = changed(BEAM, {"sections.bar.height": 1e200})
    assert [name_of(doubt) for doubt in doubts(huge)] == ["implausible_value"]
    with pytest.warns(SpectralWarning), pytest.raises(spectral.SpectralError, match="too large"):
        spectral.run(Case.model_validate(huge))


def test_a_history_of_section_forces_is_judged_for_its_theory():
    field = {"type": "field", "duration": 1e-3, "step": 5e-6, "quantity": "force", "dof": "rz"}
    changes = {"members.0.theory": "euler", "loads.0.signal": {"shape": "step"}}
    review = Review(Case(**changed(BEAM, changes | {"analyses": {"moments": field}})))
    time = np.arange(201) * 5e-6
    output = Output("field", attrs={"quantity": "force"})
    output.add_axis("time", time, "s")
    # A 10 mm steel bar passes the range of Euler's theory at 15 kHz.
    for hertz, expected in ((5e3, []), (4e4, ["theory_range"])):
        moment = np.sin(2 * np.pi * hertz * time)[:, None, None] * np.ones((1, 9))
        output.add("force", moment, ("time", "member", "point"), "N m")
        assert list(map(name_of, review.of_analysis("moments", output))) == expected
