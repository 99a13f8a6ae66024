"""The features of frames, each as a small edit of one bent frame a–b–c.

Nearly all of them meet on the member "main", from a to b, or at its two nodes.
"""

import numpy as np
from feature_pairs import Feature, built, run

DOFS = ["ux", "uy", "uz", "rx", "ry", "rz"]
BAR = {"shape": "rectangle", "width": 0.06, "height": 0.1}
BASE = {
    "materials": {name: {"E": 2.1e11, "nu": 0.3, "density": 7850} for name in ("main", "side")},
    "sections": {"main": dict(BAR), "side": dict(BAR)},
    "nodes": {"a": [0, 0], "b": [1.6, 1.2], "c": [3.4, 0.9]},
    "members": [
        {"name": name, "nodes": list(ends), "section": name, "material": name}
        for name, ends in (("main", "ab"), ("side", "bc"))
    ],
    "supports": {"a": "clamped", "c": "clamped"},
}
PULSE = {"shape": "hann", "duration": 0.02}
FREQUENCIES = [7.0, 83.0, 410.0]
PSD = [[20, 1.0], [150, 0.5]]
ANALYSES = {
    "static": {},
    "frequency_response": {"frequencies": FREQUENCIES},
    "modes": {"count": 4},
    "damped_modes": {"count": 3},
    "buckling": {"count": 2, "preload": "dead"},
    "time_response": {"duration": 0.04, "step": 0.002, "max_frequency": 2000},
    "random_response": {},
    "field": {"frequencies": FREQUENCIES, "points": 3},
    "dispersion": {"frequencies": FREQUENCIES, "member": "main"},
    "scattering": {"frequencies": FREQUENCIES},
}
FEATURES = []


def kept(tables):
    """The dofs of the frame."""
    return tables.get("dofs") or (DOFS if len(tables["nodes"]["a"]) == 3 else ["ux", "uy", "rz"])


def across(tables):
    """A translation that bends the members."""
    return "uy" if "uy" in kept(tables) else "uz"


def turn(tables):
    """The rotation that goes with that bending."""
    return "rz" if "rz" in kept(tables) else "ry"


def vector(tables, x, y, z=0.0):
    """As many components as the frame has. A grillage stays flat."""
    return [x, y, 0.0 if "dofs" in tables else z][: len(tables["nodes"]["a"])]


def add(tables, table, **entry):
    tables.setdefault(table, []).append(entry)


def probe(tables, **keys):
    add(tables, "probes", name=f"p{len(tables.get('probes', ()))}", **keys)


def feature(name, slot=None, words=()):
    def enrol(edit):
        FEATURES.append(Feature(name, slot or name, edit, words))

    return enrol


def of_member(name, slot=None, words=(), **keys):
    """A feature that is keys of "main". A callable value is given the tables."""
    feature(name, slot, words)(lambda t: t["members"][0].update(_given(t, keys)))


def entry(name, table, slot=None, words=(), **keys):
    """A feature that is one more entry of a table."""
    edit = probe if table == "probes" else lambda t, **given: add(t, table, **given)
    feature(name, slot, words)(lambda t: edit(t, **_given(t, keys)))


def _given(tables, keys):
    given = {key: value(tables) if callable(value) else value for key, value in keys.items()}
    return {key: value for key, value in given.items() if value is not None}


def _at(x, y, z):
    return lambda tables: vector(tables, x, y, z)


def _in_space(heights, **keys):
    def edit(tables):
        for name, z in zip("abc", heights, strict=True):
            tables["nodes"][name].append(z)
        tables.update(keys)

    return edit


feature("space", "axes")(_in_space([0, 0.5, -0.4]))
feature("up", "axes")(_in_space([0, 0.5, -0.4], up="z"))
feature("grillage", "axes", ("keeps", "dofs"))(_in_space([0, 0, 0], dofs=["uz", "rx", "ry"]))


def _coupled_section():
    mixing = np.eye(6) + 0.15 * np.random.default_rng(3).normal(size=(6, 6))
    size = np.sqrt([1.2e9, 4e8, 4e8, 3e5, 4e5, 1e6])
    mass = np.diag([47, 47, 47, 0.06, 0.02, 0.04])
    mass[1, 3] = mass[3, 1] = mass[0, 5] = mass[5, 0] = -0.3
    stiffness = mixing @ mixing.T * np.outer(size, size)
    return {"stiffness_matrix": (stiffness + stiffness.T) / 2, "mass_matrix": mass, "ECw": 900}


WALLS = {"width": 0.08, "height": 0.14, "flange_thickness": 0.012, "web_thickness": 0.009}
STIFFNESSES = {"EA": 1.2e9, "EIy": 4e5, "EIz": 1e6, "GJ": 3e5, "kGAy": 4e8, "kGAz": 4e8, "ECw": 900}
SECTIONS = {
    "channel": {"shape": "channel"} | WALLS,
    "angle": {"shape": "angle", "width": 0.1, "height": 0.15, "thickness": 0.014},
    "tube": {"shape": "tube", "diameter": 0.12, "thickness": 0.01},
    "rolled": {"designation": "HEB 100"},
    "by stiffness": STIFFNESSES | {"mass": 47, "polar_inertia": 0.06, "rotary_inertia_z": 0.04},
    "matrices": _coupled_section(),
}
for _name, _section in SECTIONS.items():
    feature(_name, "section", ("section",))(
        lambda t, section=_section: t["sections"].update(main=dict(section))
    )
feature("turned section", words=("rotation", "section"))(
    lambda t: t["sections"]["main"].update(rotation=np.pi / 2)
)
feature("massless")(lambda t: t["materials"]["main"].update(density=0))


@feature("taper", words=("taper", "section"))
def _(tables):
    shrunk = ("width", "height", "diameter")
    tables["sections"]["end"] = {
        key: 0.75 * value if key in shrunk else value
        for key, value in tables["sections"]["main"].items()
    }
    tables["members"][0]["section"] = ["main", "end"]


for _name in ("euler", "rayleigh", "truss"):
    of_member(_name, "theory", theory=_name)


@feature("own theory", "theory", ("theory",))
def _(tables):
    """A beam and a slab that slips on it."""
    strains = [{"ux'": 1}, {"slab'": 1}, {"uy'": 1, "rz": -1}, {"rz'": 1}]
    theory = {
        "fields": ["ux", "uy", "rz", "slab"],
        "strains": [*strains, {"slab": 1, "ux": -1, "rz": 0.08}],
        "stiffness": np.diag([1.2e9, 5e8, 4e8, 1e6, 2e8]),
        "mass": np.diag([30, 47, 0.04, 17]),
    }
    tables["theories"] = {"layers": theory}
    tables["members"][0]["theory"] = "layers"
    if tables["members"][0]["section"] == "main" and tables["sections"]["main"] == BAR:
        del tables["members"][0]["section"]


of_member("arc", words=("arc", "through"), through=_at(1.0, 0.35, 0.3))
of_member("orientation", orientation=[0.2, 1, 0.7])
of_member("warping", words=("warp",), warping=True)
of_member("love", "rod", ("rod", "love"), rod="love")
of_member("mindlin-herrmann", "rod", ("rod", "mindlin-herrmann"), rod="mindlin-herrmann")
of_member("added_mass", added_mass=20)
of_member("tension", "axial_force", ("axial",), axial_force=3e5)
of_member("compression", "axial_force", ("axial",), axial_force=-4e4)
for _name in ("rotary_inertia", "torsional_inertia", "stretching", "torsion", "bending_xy"):
    of_member(f"neglect {_name}", "neglect", ("neglect",), neglect=[_name])
of_member("elements", "mesh", elements=5)
of_member("lumped", "mesh", elements=5, mass_matrix="lumped")
of_member("hinge at a", "hinges", ("hinge",), hinges=["start"])
of_member("hinge at b", "hinges", ("hinge",), hinges=["end"])
for _name, _rates in {
    "sprung ends": lambda t: {"start": {turn(t): 2e6}, "end": {across(t): 3e7}},
    "sliding end": lambda t: {"end": {kept(t)[0]: 0}},
}.items():
    of_member(_name, "releases", ("release",), releases=_rates)
of_member(
    "offsets",
    words=("offset", "rigid arm"),
    offsets=lambda t: [vector(t, 0.1, 0.02, -0.05), vector(t, -0.04, -0.12, 0.06)],
)
_BED = {"member": "main", "dof": across, "stiffness": 4e6}
entry("winkler", "foundations", "bed", ("foundation",), **_BED)
entry("pasternak", "foundations", "bed", ("foundation",), **_BED, shear=2e5)
entry("damped bed", "foundations", "bed", ("foundation",), **_BED, damping=2e3, loss_factor=0.1)
entry("turning bed", "foundations", "bed", ("foundation",), **_BED | {"dof": turn})


def _support(name, held, words=()):
    feature(name, "support", words)(lambda t: t["supports"].update(_given(t, {"a": held})))


_support("pinned", "pinned", ("support",))
_support("anechoic", "anechoic", ("anechoic", "support"))
_support(
    "roller",
    lambda t: {"held": kept(t)[1:] if "ux" in kept(t) else ["uz", "rx"], "x": vector(t, 1, -0.3)},
    ("support",),
)
feature("free end", "support", ("support",))(lambda t: t["supports"].pop("a"))
feature("floating", "support", ("support",))(lambda t: t["supports"].clear())

entry("mass", "masses", node="b", mass=30, inertia=0.4)
_ECCENTRIC = {"mass": 25, "inertia": 0.2, "offset": _at(0.1, 0.25, -0.15)}
entry("eccentric mass", "masses", words=("mass",), node="b", **_ECCENTRIC)
entry("mass at a", "masses", words=("mass",), node="a", **_ECCENTRIC)
entry("spring", "springs", node="b", dof=across, stiffness=2e7)
entry("dashpot", "springs", words=("damping",), node="b", dof=turn, damping=300)
entry("spring at a", "springs", words=("spring",), node="a", dof=across, stiffness=2e7)


@feature("bush", words=("bush",))
def _(tables):
    tables["nodes"]["motor"] = vector(tables, 1.7, 1.6, 0.6)
    rates = {dof: (4e6 if dof[0] == "u" else 2e5) * (1 + n) for n, dof in enumerate(kept(tables))}
    add(tables, "bushes", nodes=["b", "motor"], stiffness=rates, x=vector(tables, 1, 0.4))
    add(tables, "masses", node="motor", mass=12, inertia=0.3)


@feature("given matrices", words=("matrices",))
def _(tables):
    tables["nodes"]["bob"] = list(tables["nodes"]["b"])
    dofs = [[node, dof] for node in ("b", "bob") for dof in kept(tables) if dof[0] == "u"]
    unit = np.eye(len(dofs) // 2)
    parts = {"K": np.kron([[1, -1], [-1, 1]], 2e6 * unit), "M": np.kron([[3, 1], [1, 9]], unit)}
    add(tables, "matrices", dofs=dofs, **parts)


def _arm(node, name):
    def edit(tables):
        place = np.add(tables["nodes"][node], vector(tables, -0.2, 0.3, 0.1))
        tables["nodes"][name] = place.tolist()
        add(tables, "rigid_links", nodes=[name, node])
        add(tables, "masses", node=name, mass=15)

    return edit


feature("link", words=("link",))(_arm("b", "arm"))
feature("link at a", words=("link",))(_arm("a", "foot"))
entry("constraint", "constraints", terms=lambda t: [["b", across(t), 1], ["b", turn(t), -0.4]])

_RAYLEIGH = {"alpha": 8.0, "beta": 4e-5}
for _name, _keys in {
    "loss_factor": {"loss_factor": 0.04},
    "material rayleigh": {"rayleigh": _RAYLEIGH},
    "prony": {"prony": [{"weight": 0.3, "time": 2e-4}]},
}.items():
    feature(_name, words=(_name.split()[-1],))(
        lambda t, keys=_keys: t["materials"]["main"].update(keys)
    )
feature("ratio", "damping")(lambda t: t.update(damping={"ratio": 0.03}))
feature("global rayleigh", "damping")(lambda t: t.update(damping={"rayleigh": _RAYLEIGH}))

_ON_MAIN = {"member": "main", "dof": across}
entry("point load", "loads", words=("load",), **_ON_MAIN, at=0.5, amplitude=700)
entry("couple", "loads", words=("load",), member="main", dof=turn, at=1.1, amplitude=300)
entry("ramp", "loads", words=("load",), **_ON_MAIN, per_length=[400, -900], span=[0.3, 1.6])
entry("local load", "loads", words=("load",), **_ON_MAIN, per_length=600, axes="local")
entry("load at a", "loads", words=("load",), node="a", dof=across, amplitude=500)
entry("gravity", "loads", gravity=lambda t: _weight(t, 9.81))
entry("ground", "loads", ground=across, amplitude=6)
for _name, _size in {"displacement": 1e-4, "acceleration": 5}.items():
    _keys = {"support": "a", "dof": across, "motion": _name, "amplitude": _size}
    entry(f"support {_name}", "loads", "support motion", ("support",), **_keys)
entry("unbalance", "loads", node="b", dof=across, unbalance=0.01)
entry("phase", "loads", **_ON_MAIN, at=1.5, amplitude=400, phase=1.0)
_CROSSING = {"path": ["main", "side"], "speed": 120, "axles": [[0, 500], [0.6, 800]]}
entry("moving force", "loads", words=("path", "moving"), dof=across, **_CROSSING)
entry("thrown", "initial", words=("initial",), members=["main"], dof=across, velocity=0.01)


def _weight(tables, g):
    upward = tables.get("up") or across(tables)[1]
    return [-g * (axis == upward) for axis in "xyz"][: len(tables["nodes"]["a"])]


@feature("plucked", words=("initial",))
def _(tables):
    add(tables, "loads", load_case="pluck", member="main", dof=across(tables), per_length=800)
    add(tables, "initial", release="pluck")


def _dead_load(tables):
    add(tables, "loads", load_case="dead", node="b", dof=across(tables), amplitude=-2e4)


@feature("preload", "preload")
def _(tables):
    _dead_load(tables)
    tables["preload"] = "dead"


@feature("self-weight", "preload", ("preload",))
def _(tables):
    add(tables, "loads", load_case="dead", gravity=_weight(tables, 100))
    tables["preload"] = "dead"


feature("load_cases")(lambda t: t.update(load_cases=["live"]))

_INSIDE = {"member": "main", "at": 1.3}
entry("rotation", "probes", words=("probe",), **_INSIDE, dof=turn)
entry("velocity", "probes", **_INSIDE, dof=across, quantity="velocity")
entry("absolute", "probes", **_INSIDE, dof=across, quantity="acceleration", absolute=True)
entry("low_pass", "probes", **_INSIDE, dof=across, low_pass=120)
entry("reaction", "probes", words=("probe",), node="a", dof=across, quantity="reaction")
entry("shear", "probes", words=("probe",), **_INSIDE, dof=across, quantity="force")
entry("end moment", "probes", words=("probe",), member="main", at=0, dof=turn, quantity="force")


def _sectorial(tables):
    """What a fibre needs if the member warps, and no shape gives it."""
    shaped = tables["sections"]["main"].keys() & {"shape", "designation"}
    return 1e-3 if "warping" in tables["members"][0] and not shaped else None


for _name in ("strain", "stress"):
    _keys = {"quantity": _name, "fibre": [0.03, 0.01], "sectorial": _sectorial}
    entry(_name, "probes", words=("probe",), **_INSIDE, **_keys)
entry("power", "probes", **_INSIDE, quantity="power")


@feature("bimoment")
def _(tables):
    """The probes of warping, wherever there is any."""
    warps = "rx" in kept(tables) and tables["sections"]["main"].get("shape") != "tube"
    if warps and "warping" in tables["members"][0]:
        probe(tables, **_INSIDE, quantity="bimoment")
        if "shape" in tables["sections"]["main"]:
            probe(tables, **_INSIDE, quantity="warping_stress", fibre=[0.03, 0.01])


BY_NAME = {each.name: each for each in FEATURES}


def finished(tables):
    """The tables with the load and the probes that every frame has."""
    add(tables, "loads", node="b", dof=turn(tables), amplitude=200)
    for dof in kept(tables):
        probe(tables, node="b", dof=dof)
        probe(tables, node="c", dof=dof, quantity="reaction" if tables["supports"] else "velocity")
    probe(tables, member="main", at=0.6, dof=across(tables))
    if not any(load.get("load_case") == "dead" for load in tables["loads"]):
        _dead_load(tables)
    return tables


def frame(*names):
    """The tables of the frame with these features."""
    return finished(built(BASE, sorted((BY_NAME[name] for name in names), key=FEATURES.index)))


def solve(tables, kind, **keys):
    """One analysis of the tables, in which `preload` and `load_cases` stand for its own keys."""
    tables, keys = dict(tables), ANALYSES[kind] | keys
    if preload := tables.pop("preload", None):
        keys = {"preload": preload} | keys
    live = {"signal": PULSE}
    if "duration" in keys:
        keys = {key: value for key, value in keys.items() if key != "frequencies"}
    cases = tables.pop("load_cases", None)
    if kind == "random_response":
        live, keys = live | {"load_case": "live"}, {"psd": {"live": PSD}} | keys
    elif cases and kind in ("static", "frequency_response", "time_response", "field"):
        live, keys = live | {"load_case": "live"}, keys | {"load_cases": cases}
    tables["loads"] = [
        load if "load_case" in load else live | ({"signal": None} if "path" in load else {}) | load
        for load in tables["loads"]
    ]
    return run(tables, kind, **keys)
