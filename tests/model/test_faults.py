"""One fault gives one message, with its place and its cause."""

import random

import pytest
from valid_cases import BEAM, PLATE, changed, faults

from spectral.errors import InputError
from spectral.model import Case, Material

SPACE = {"nodes": {"root": [0, 0, 0], "tip": [2, 0, 0]}}
EULER = {"members.0.theory": "euler"}
MEMBER, PROBE = BEAM["members"][0], BEAM["probes"][0]
UNNAMED = MEMBER | {"name": None}
INSIDE = {"name": "p", "member": "beam", "at": 1}
STIFF = {"EA": 1e8, "EIz": 1e4, "mass": 4}
PULSE = {"type": "time_response", "duration": 1, "step": 0.1}
STEP = {"loads.0.signal": {"shape": "step"}}
SPAN = {"parameters": {"span": 2}, "nodes.tip": ["=span", 0]}
GRID = {"type": "field", "frequencies": [1], "x": [0], "y": [1]}
PAIR = [["tip", "ux"], ["tip", "uy"]]


def spread(count):
    return {"start": 1, "stop": 2, "count": count}


FRAME_FAULTS = [
    ({"materials.steel.densty": 1, "materials.steel.density": None}, 'Did you mean "density"'),
    ({"material": BEAM["materials"], "materials": None}, 'Did you mean "materials"'),
    ({"materials.steel.dofs": ["ux"]}, "top of the file"),
    ({"materials.steel.E": True}, "materials.steel.E: must be a number, not true"),
    ({"materials.steel.E": float("nan")}, "E: must be a finite number"),
    ({"materials.steel.E": "-2 GPa"}, "E: must be greater than 0"),
    ({"materials.steel.G": 5e10}, "G: disagrees with E and nu"),
    ({"materials.steel.nu": None}, 'nu or G is missing: member "beam"'),
    ({"materials.steel.E": None}, 'steel.E: is missing: member "beam" needs it for stretching'),
    ({"materials.steel.density": None}, "steel.density: is missing"),
    ({"sections.bar": {"Iz": 1}} | EULER, "bar.A: is missing"),
    ({"sections.bar": STIFF | {"mass": None}} | EULER, "bar.mass: is missing"),
    ({"sections.bar": {"EA": 1}, "members.0.theory": "truss", "dofs": ["uy"]}, "bar.mass: is"),
    ({"materials.steel.rayleigh": {"alfa": 1}}, 'rayleigh.alfa: unknown key. Did you mean "alpha"'),
    ({"sections.bar.diameter": 1}, 'diameter: does not belong to a section of shape "rectangle"'),
    ({"sections.bar.height": None}, "bar.height: is missing"),
    ({"sections.bar.shape": None}, "needs a shape"),
    ({"sections.bar": {"shape": "tube", "diameter": 1, "thickness": 0.5}}, "too thick"),
    ({"sections.bar": {"A": 1, "Iz": 1}}, "shear_coefficient: is missing"),
    ({"sections.bar": {"A": 1, "Iy": 1}} | EULER, "bar.Iz: is missing"),
    ({"sections.bar": {"A": 1, "Iy": 1, "Iz": 1}} | EULER | SPACE, "bar.J: is missing"),
    ({"sections.bar": {"A": 1, "Iz": 1, "EA": 1}}, "EA: does not belong"),
    ({"sections.bar": STIFF}, "kGAy: is missing"),
    ({"sections.bar": STIFF | {"mass_offset": [0, 1], "polar_inertia": 3}}, "mass × offset²"),
    ({"sections.bar": STIFF | {"GJ": 1}, "dofs": ["rx", "uy"]} | EULER | SPACE, "polar_inertia"),
    ({"nodes.tip": [0, 0]}, 'members[1] ("beam").nodes: the member has zero length'),
    ({"nodes.tip": [2, 0, 0]}, "nodes.tip: has 3 coordinates"),
    ({"nodes.tip": [2]}, "nodes.tip: must be [x, y]"),
    ({"nodes.tip": ["2 kg", 0]}, "nodes.tip[1]: a length (m) is needed"),
    ({"members": MEMBER}, "[[double brackets]]"),
    ({"members.0.nodes": ["root", "tipp"]}, 'unknown node "tipp". Did you mean "tip"'),
    ({"members.0.nodes": ["root"]}, "nodes: has too few values"),
    ({"members.0.section": True}, "section: must be a name"),
    ({"members.0.material": None}, "material: is missing"),
    ({"members.0.theory": "Timoshenco"}, 'Did you mean "timoshenko"'),
    ({"members.0.elements": 2.5}, "elements: must be a whole number"),
    ({"members.0.elements": True}, "elements: must be a number"),
    ({"members.0.elements": 10**7}, "at most 1,000,000"),
    ({"members.0.mass_matrix": "lumped"}, "only finite elements"),
    ({"members.0.orientation": [0, 0, 1]}, "plane frame"),
    ({"members.0.orientation": [-3, 0, 0]} | SPACE, "parallel"),
    ({"sections.rod": STIFF, "members.0.section": ["bar", "rod"]}, "same shape"),
    ({"members": [MEMBER, MEMBER]}, "members[1] has the same name"),
    ({"members": [UNNAMED] * 2, "probes.0": INSIDE | {"member": "root-tip", "dof": "uy"}}, "own"),
    ({"supports.root": "clamp"}, 'supports.root: unknown keyword "clamp". Did you mean "clamped"'),
    ({"supports.root": "uy"}, 'write ["uy"]'),
    ({"supports.root": ["uy", "uw"]}, "supports.root[2]: unknown keyword"),
    ({"supports.rot": "pinned"}, 'Did you mean "root"'),
    ({"supports.root": "anechoic", "members.0.hinges": ["start"]}, "cannot be hinged"),
    ({"supports.root": "anechoic", "members": [MEMBER, UNNAMED]}, "exactly one member"),
    ({"dofs": ["uy", "rx"]}, "plane frame has only"),
    ({"springs": [{"dof": "uy", "stiffness": 1}]}, "either node"),
    ({"springs": [{"node": "tip", "dof": "uz", "stiffness": 1}]}, "uz is not a motion"),
    ({"springs": [{"node": "tip", "dof": "rz", "stiffness": "1 N/m"}]}, "N*m/rad"),
    ({"masses": [{"node": "tip", "inertia": [1, 2]}]}, "inertia: has too few"),
    ({"matrices": [{"dofs": PAIR, "K": [[1, 2], [3, 4]]}]}, "K: must be symmetric"),
    ({"matrices": [{"dofs": PAIR, "K": [[1, 2], [2]]}]}, "K: must be a square"),
    ({"matrices": [{"dofs": PAIR, "M": [[1]]}]}, "has 1 rows, but dofs names 2"),
    ({"loads.0.dof": None}, "loads[1].dof: is missing"),
    ({"loads.0.amplitude": "10 lb"}, "write lbf"),
    ({"loads.0.per_length": 1}, "per_length: does not belong to a load at a node"),
    ({"loads.0": {"member": "beam", "dof": "uy", "at": 2.001}}, "outside the member"),
    ({"loads.0": {"point": [0, 0]}}, "this case has none"),
    ({"loads.0": {"ground": "uz"}}, "uz is not a motion"),
    ({"loads.0.signal": {"shape": "hann"}}, "signal.duration: is missing"),
    ({"loads.0.signal": {"shape": "step", "file": "a"}}, "file: does not belong"),
    ({"loads.0.signal": {"file": "a", "column": 0}}, "number from 1"),
    ({"loads.0.signal": {"file": "data\test.csv"}}, "backslash"),
    ({"loads.0.signal": {"shape": "impulse"}, "loads.0.amplitude": "1 N"}, "an impulse"),
    ({"nodes.loose": [5, 5], "loads.0.node": "loose"}, "touches"),
    ({"loads": []}, "[[loads]]"),
    ({"probes": [PROBE, PROBE]}, "probes[1] has the same name"),
    ({"probes.0.quantity": "reaction"}, "no support holds uy"),
    ({"probes.0.quantity": "force"}, "is read in a member"),
    ({"probes.0": INSIDE | {"quantity": "force", "dof": "rx"}}, "local rx"),
    ({"probes.0": INSIDE | {"quantity": "strain", "dof": "ux"}}, "dof: does not belong"),
    ({"probes.0": INSIDE | {"quantity": "stress", "fibre": [5, 0]}}, "outside the section"),
    ({"analyses.frf.type": "mode"}, 'Did you mean "modes"'),
    ({"analyses.frf.type": None}, "frf.type: is missing"),
    ({"analyses.frf.tolerence": 0.1}, 'frf.tolerence: unknown key. Did you mean "tolerance"'),
    ({"analyses.frf.frequencies": 5}, "must be a list or { start, stop, count }"),
    ({"analyses.frf.frequencies": []}, "takes from 1"),
    ({"analyses.frf.frequencies": [1, -1]}, "frequencies[2]: must be at least 0"),
    ({"analyses.frf.frequencies": spread(10**12)}, "frequencies.count: must be at most"),
    ({"analyses.frf.frequencies": spread(3) | {"spaceing": "log"}}, 'Did you mean "spacing"'),
    ({"analyses.frf.frequencies": spread(3) | {"start": 0, "spacing": "log"}}, "greater than 0"),
    ({"analyses.frf.wavenumbers": {"period": 1, "count": 2}}, "endless plate"),
    ({"analyses.frf": PULSE}, "loads[1].signal: is missing"),
    ({"analyses.frf": PULSE | {"step": 1e-12}} | STEP, "samples: the limit"),
    ({"springs": [{"node": "tip", "dof": "uy", "damping": "=1 - 3"}]}, "at least 0, not -2"),
    ({"analyses.frf": {"type": "modes"}}, "exactly one of count and below"),
    ({"analyses.frf": {"type": "field", "duration": 1}} | STEP, "either frequencies"),
    ({"analyses.frf": GRID | {"y": None}}, "x: is for a plate"),
    (
        {"analyses.frf.type": "dispersion", "members": [MEMBER, UNNAMED]},
        "frf.member: is missing",
    ),
    ({"analyses": {"a/b": {"type": "modes", "count": 1}}}, 'analyses."a/b": names a group'),
    ({"analyses": {"case": {"type": "modes", "count": 1}}}, "keeps the name"),
    (SPAN | {"analyses.frf.sweep": {"spam": [1]}}, 'Did you mean "span"'),
    (SPAN | {"analyses.frf.sweep": {"span": spread(10**6)}}, "points: the limit"),
    ({"parameters": {"span": 2}, "analyses.frf.sweep": {"span": [1]}}, "no value depends"),
]
UNDER_LOAD = {"loads.0.point": [1, 1], "probes.0.point": [1, 1], "probes.0.quantity": "stress"}
PLATE_FAULTS = [
    ({"nodes": {"a": [0, 0]}}, "nodes: nothing joins this frame"),
    ({"plate.edges": ["simply supported", "free"]}, 'Did you mean "simply-supported"'),
    ({"plate.panels.0.material": "steal"}, 'panels[1].material: unknown material "steal"'),
    ({"materials.steel.nu": None}, "Poisson"),
    ({"materials.steel.E": None}, "steel.E: is missing"),
    ({"loads.0.point": [0, 2.1]}, "y = 2.1 m is outside the plate"),
    ({"plate.length": 4}, 'probes[1] ("w").point: x = 5 m is outside'),
    ({"loads.0.dof": "ux"}, "only its deflection"),
    ({"loads.0": {"line": [[0, 0], [0, 1]]}}, "per_length: is missing"),
    ({"loads.0": {"patch": [[0, 0], [0, 1]], "pressure": 1}}, "no area"),
    ({"loads.0": {"line": [[0, 0], [1, 1]], "per_length": 1}}, "line: runs at a slant"),
    (UNDER_LOAD | {"probes.0.component": "xx"}, 'probes[1] ("w"): the stress is unbounded'),
    (UNDER_LOAD | {"probes.0.component": "xy"}, "has no single value"),
    ({"probes.0.quantity": "moment"}, "component: is missing"),
    ({"analyses.frf": GRID | {"y": None}}, "y: is missing"),
    ({"analyses.frf": GRID | {"y": [3]}}, "outside the plate"),
    ({"analyses.frf": GRID | {"x": spread(10**6), "y": spread(10**6)}}, "values: the limit"),
]


@pytest.mark.parametrize(
    ("base", "changes", "words"),
    [(BEAM, *row) for row in FRAME_FAULTS] + [(PLATE, *row) for row in PLATE_FAULTS],
)
def test_one_fault_gives_one_message(base, changes, words):
    (message,) = faults(base, changes)
    assert words in message


@pytest.mark.parametrize(
    "changes",
    [
        {"sections.bar": {"A": 1}, "dofs": ["ux"], "loads.0.dof": "ux", "probes.0.dof": "ux"},
        {"sections.bar": {"EA": 1, "mass": 0}, "members.0.theory": "truss"},
        {"sections.bar": STIFF, "members.0.material": None} | EULER,
        {"sections.bar": {"EIz": 1, "mass": 1}, "dofs": ["uy", "rz"]} | EULER | SPACE,
        {"materials.steel.nu": None} | EULER,
        {"materials.steel.G": 7.7e10},
        {"sections.bar.J": 1e-8},
        {"members": [], "masses": [{"node": "tip", "mass": 1}]},
        {"members.0": UNNAMED, "probes.0": INSIDE | {"member": "root-tip", "dof": "uy"}},
        {"probes.0": INSIDE | {"at": 2 + 1e-10, "dof": "uy"}},
        {"supports.tip": "anechoic", "probes.0.quantity": "reaction"},
        {"analyses.frf.type": "Frequency_Response", "supports.root": ["UY", "Rz"]},
    ],
)
def test_what_is_not_needed_may_be_left_out(changes):
    assert faults(BEAM, changes) == []


def test_an_inclined_member_bends_when_only_ux_is_kept():
    along = {"sections.bar": {"A": 1}, "dofs": ["ux"], "loads.0.dof": "ux", "probes.0.dof": "ux"}
    (message,) = faults(BEAM, along | EULER | {"nodes.tip": [2, 1]})
    assert "Iz: is missing" in message


def test_faults_of_every_kind_are_reported_together_at_their_own_places():
    found = faults(
        BEAM,
        {
            "materials.steel.E": "2 m",
            "nodes.twin": [2, 0],
            "members": [
                UNNAMED | {"theory": "eular", "section": "bat"},
                MEMBER,
                MEMBER | {"name": "stub", "nodes": ["tip", "twin"]},
            ],
            "loads": [{"node": "top", "dof": "uy"}, {"member": "beam", "at": 3, "dof": "uy"}],
        },
    )
    assert [message.partition(":")[0] for message in found] == [
        "materials.steel.E",
        "members[1].theory",
        "members[1].section",
        'members[3] ("stub").nodes',
        "loads[1].node",
        "loads[2].at",
    ]


def test_a_flood_of_faults_is_cut_short():
    found = faults(BEAM, {"masses": [{"node": f"n{i}", "mass": 1} for i in range(300)]})
    assert len(found) == 101
    assert "200 more" in found[-1]


def test_a_table_built_alone_has_the_same_messages():
    with pytest.raises(InputError, match=r'Material\.densty: unknown key\. Did you mean "density"'):
        Material(E=1, densty=1)


def _paths(value, prefix=""):
    items = value.items() if isinstance(value, dict) else enumerate(value)
    for key, each in items:
        if isinstance(each, dict | list):
            yield from _paths(each, f"{prefix}{key}.")
        yield f"{prefix}{key}"


@pytest.mark.filterwarnings("error")
def test_nonsense_anywhere_is_accepted_or_refused_but_never_crashes():
    junk = [None, True, 0, -1, 1e308, 1e-320, 10**400, "", "=", "=1/0", "tip", "\x00", "1 m"]
    junk += [[], {}, [[]], [{}], {"a": {}}, [1, 2], ["a", []], {"start": []}, 1j, object]
    rng = random.Random(1)
    refused = 0
    for _ in range(1500):
        base, rows = rng.choice([(BEAM, FRAME_FAULTS), (PLATE, PLATE_FAULTS)])
        data = changed(base, rng.choice(rows)[0])
        data = changed(data, {rng.choice(list(_paths(data))): rng.choice(junk)})
        try:
            Case(**data)
        except InputError as error:
            assert error.faults, data
            refused += 1
    assert refused > 1200
