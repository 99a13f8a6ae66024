"""Tiny plates, sections of walls, periodic frames and junctions, built from a choice of features.

A family has `features`, whose first options make its plainest case, and a function from a choice
to a case's tables. With `twin`, that describes the same structure in another way.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

HERTZ, BAND = [35.0, 140.0], [[60, 2.0], [110, 2.0]]
HISTORY = {"duration": 0.012, "step": 0.001, "tolerance": 3e-3}
STEEL = {"E": 2e11, "nu": 0.3, "density": 7800}
CARBON = {"Ex": 13e10, "Ey": 1e10, "nu_xy": 0.3, "Gxy": 5e9, "Gxz": 5e9, "Gyz": 3e9}

#: What each kind adds to the materials, and to the case.
DAMPING = {
    "loss_factor": ({"loss_factor": 0.1}, {}),
    "none": ({}, {}),
    "material rayleigh": ({"rayleigh": {"alpha": 40, "beta": 1e-4}}, {}),
    "prony": ({"prony": [{"weight": 0.4, "time": 2e-3}]}, {}),
    "rayleigh": ({}, {"damping": {"rayleigh": {"alpha": 40, "beta": 1e-4}}}),
    "ratio": ({}, {"damping": {"ratio": 0.05}}),
}
SIGNALS = {
    "hann": {"duration": 0.008},
    "step": {"delay": 0.0015},
    "impulse": {"delay": 0.0005},
    "half_sine": {"duration": 0.008},
    "tone_burst": {"frequency": 200, "cycles": 2},
    "sine": {"frequency": 120},
    "swept_sine": {"frequencies": [50, 200], "duration": 0.02},
}
ANALYSES = {
    "frequency_response": {"frequencies": HERTZ},
    "static": {},
    "time_response": HISTORY,
    "random_response": {"psd": {"main": BAND}, "frequencies": [70, 100], "tolerance": 1e-3},
    "modes": {"count": 3},
    "damped_modes": {"count": 2},
    "dispersion": {"frequencies": HERTZ},
    "field": {"frequencies": HERTZ},
    "field in time": HISTORY,
    "fixed sum": {"frequencies": HERTZ, "wavenumbers": {"period": 6, "count": 64}},
    "buckling": {"preload": "other"},
    "bands": {"frequencies": HERTZ},
    "bands at phases": {"count": 4, "phases": [0.7]},
    "scattering": {"frequencies": HERTZ},
}
_TYPES = {"field in time": "field", "fixed sum": "frequency_response", "bands at phases": "bands"}
SHARED = {
    "analysis": list(ANALYSES),
    "damping": list(DAMPING),
    "signal": list(SIGNALS),
    "harmonic": ["plain", "phase", "unbalance"],
    "filter": ["none", "low_pass"],
    "load_cases": ["none", "load_cases"],
    "initial": ["none", "release", "velocity"],
    "preload": ["none", "preload"],
}


class Family(NamedTuple):
    features: dict[str, list[str]]
    tables: Callable[..., dict]

    def choice(self, **options):
        return {name: each[0] for name, each in self.features.items()} | options


def _completed(choice, tables, load, other, probe, grid, moved):
    """`tables` with all that the families share. `other` is the load of a second load case, `grid`
    has a field's places, and `moved` names what an initial velocity moves."""
    name = choice["analysis"]
    analysis = {"type": _TYPES.get(name, name), **ANALYSES[name]}
    if analysis["type"] == "field":
        analysis |= grid
    if "path" not in load or choice["signal"] != "hann":
        load = load | {"signal": {"shape": choice["signal"], **SIGNALS[choice["signal"]]}}
    load |= {"phase": {"phase": 0.6}, "unbalance": {"unbalance": 1e-5}}.get(choice["harmonic"], {})
    if choice["load_cases"] != "none":
        analysis["load_cases"] = ["other", "main"]
    if choice["load_cases"] != "none" or name == "random_response":
        load["load_case"] = "main"
    if choice["preload"] != "none":
        analysis["preload"] = "other"
    if choice["filter"] != "none":
        probe = probe | {"low_pass": 150}
    initial = {"release": [{"release": "other"}], "velocity": [moved | {"velocity": 1e-4}]}
    in_materials, in_case = DAMPING[choice["damping"]]
    other = other | {"load_case": "other", "signal": {"shape": "hann", "duration": 0.01}}
    return {
        **tables,
        **in_case,
        "materials": {name: each | in_materials for name, each in tables["materials"].items()},
        "loads": [load, other],
        "probes": [{"name": "probe", **probe}],
        "initial": initial.get(choice["initial"], []),
        "analyses": {"it": analysis},
    }


def _merged(*parts):
    """The tables of all `parts`, with their lists joined and their dicts united."""
    whole = {}
    for key, value in (item for part in parts for item in part.items()):
        if key in whole:
            value = whole[key] | value if isinstance(value, dict) else whole[key] + value
        whole[key] = value
    return whole


def _layups(kind):
    """Those of two neighbouring panels or walls."""
    steel, carbon = ({"thickness": 0.004, "material": name} for name in ("steel", "carbon"))
    ply = {"thickness": 0.0015, "material": "carbon"}
    plies = {"plies": [ply, ply | {"angle": "90 deg"}, ply]}
    return {
        "uniform": (steel, steel),
        "stepped": (steel, steel | {"thickness": 0.003}),
        "orthotropic": (carbon, carbon),
        "plies": (steel, plies),
    }[kind]


_PLATE_MATERIALS = {"steel": STEEL, "carbon": CARBON | {"density": 1600}}
_PLATE_FEATURES = SHARED | {
    "theory": ["kirchhoff", "mindlin"],
    "layup": ["uniform", "stepped", "orthotropic", "plies"],
    "extent": ["length", "endless"],
}
_MOTIONS = {
    "displacement": {},
    "velocity": {"quantity": "velocity"},
    "absolute": {"quantity": "acceleration", "absolute": True},
}


def _plate(choice, **keys):
    length = {"length": 0.6} if choice["extent"] == "length" else {}
    return {"materials": _PLATE_MATERIALS, "plate": {"theory": choice["theory"], **length, **keys}}


def _carried(choice, at):
    """What is fixed to a plate, whose points are at(x, y)."""
    size = {"size": [0.02, 0.02]} if choice["footprint"] == "size" else {}
    first, second = ({"point": at(x, 0.22), **size} for x in (0.2, 0.45))
    spring = {"dof": "uz", "stiffness": 4e4}
    nodes = {"p": [*first["point"], 0.02], "q": [*second["point"], 0.02]}
    bar = {"name": "bar", "nodes": ["p", "q"], "section": "bar", "material": "steel"}
    frame = {
        "dofs": ["uz", "ry"],
        "nodes": nodes,
        "sections": {"bar": {"shape": "circle", "diameter": 0.012}},
        "springs": [first | spring | {"node": "p"}, second | spring | {"node": "q"}],
        "members": [bar],
    }
    return {
        "nothing": {},
        "mass": {"masses": [first | {"mass": 0.4}]},
        "post": {"springs": [first | spring]},
        "tuned damper": {
            "dofs": ["uz"],
            "nodes": {"p": nodes["p"]},
            "masses": [{"node": "p", "mass": 0.2}],
            "springs": [first | spring | {"node": "p", "damping": 20}],
        },
        "frame": frame,
        "elements": frame | {"members": [bar | {"elements": 3}]},
        "axial_force": frame | {"members": [bar | {"axial_force": 3e3}]},
        "foundation": frame | {"foundations": [{"member": "bar", "dof": "uz", "stiffness": 1e5}]},
        "supported frame": frame | {"supports": {"q": "clamped"}},
        "bush": frame | {"bushes": [{"node": "p", "stiffness": {"uz": 2e4, "ry": 300}}]},
        "matrices": frame | {"matrices": [{"dofs": [["p", "uz"]], "K": [[1e4]], "M": [[0.1]]}]},
        "rigid link": frame | {"rigid_links": [{"nodes": ["p", "q"]}]},
    }[choice["carries"]]


def panel_tables(choice, twin=False):
    """The twin is the mirror image across the width, with one panel split in two."""

    def at(x, y):
        return [x, 0.4 - y if twin else y]

    first, second = _layups(choice["layup"])
    edges, panels = choice["edges"].split(), [first | {"width": 0.15}, second | {"width": 0.25}]
    if twin:
        edges, panels = edges[::-1], [second | {"width": 0.08}, second | {"width": 0.17}, panels[0]]
    load = {
        "point": {"point": at(0.13, 0.1)},
        "line along": {"line": [at(0.1, 0.1), at(0.3, 0.1)], "per_length": 5},
        "line across": {"line": [at(0.13, 0.1), at(0.13, 0.3)], "per_length": 5},
        "patch": {"patch": [at(0.1, 0.1), at(0.25, 0.25)], "pressure": 40},
        "gravity": {"gravity": [0, 0, -0.2]},
        "ground": {"ground": "uz", "amplitude": 0.2},
        "node": {"node": "p", "dof": "uz"},
        "member": {"member": "bar", "dof": "uz", "per_length": [2, 6]},
        "support": {"support": "q", "dof": "uz", "motion": "displacement", "amplitude": 1e-5},
        "path": {"path": ["bar"], "dof": "uz", "speed": 30},
    }[choice["load"]]
    point = {"point": at(0.37, 0.3)}
    probe = {
        **{name: point | keys for name, keys in _MOTIONS.items()},
        "moment": point | {"quantity": "moment", "component": "yy"},
        "stress": point | {"quantity": "stress", "component": "xx"},
        "strain": point | {"quantity": "strain", "component": "xy"},
        "node": {"node": "p", "dof": "uz"},
        "force": {"member": "bar", "at": 0.1, "dof": "ry", "quantity": "force"},
        "reaction": {"node": "q", "dof": "uz", "quantity": "reaction"},
        "power": {"member": "bar", "at": 0.1, "quantity": "power"},
    }[choice["probe"]]
    grid = {"x": [0.37], "y": point["point"][1:]}
    grid |= {key: probe[key] for key in ("quantity", "component") if "component" in probe}
    tables = _merged(_plate(choice, edges=edges, panels=panels), _carried(choice, at))
    other, moved = {"point": at(0.5, 0.12)}, {"nodes": ["p"], "dof": "uz"}
    if "members" in tables:
        moved = {"members": ["bar"], "dof": "uz"}
    return _completed(choice, tables, load, other, probe, grid, moved)


PANELS = Family(
    _PLATE_FEATURES
    | {
        "edges": ["clamped free", "simply-supported guided", "clamped anechoic", "free free"],
        "carries": [
            *("nothing", "mass", "post", "tuned damper", "frame", "elements", "axial_force"),
            *("foundation", "supported frame", "bush", "matrices", "rigid link"),
        ],
        "footprint": ["none", "size"],
        "load": [
            *("point", "line along", "line across", "patch", "gravity", "ground"),
            *("node", "member", "support", "path"),
        ],
        "probe": [*_MOTIONS, "moment", "stress", "strain", "node", "force", "reaction", "power"],
    },
    panel_tables,
)


def wall_tables(choice, twin=False):
    """The twin has its first wall split in two, and lists its walls in the other order."""
    first, second = _layups(choice["layup"])
    nodes = {
        "a": [0, 0],
        "b": [0.15, 0],
        "c": [0.4, 0] if choice["shape"] == "flat" else [0.3, 0.2],
    }
    walls = [first | {"nodes": ["a", "b"]}, second | {"nodes": ["b", "c"], "name": "web"}]
    if twin:
        nodes["m"] = [0.06, 0]
        walls = [walls[1], first | {"nodes": ["m", "b"]}, first | {"nodes": ["a", "m"]}]
    if choice["shape"] == "closed":
        walls.append(first | {"nodes": ["c", "a"]})
    supports = {
        "clamped": {"a": "clamped"},
        "sliding": {"a": "simply-supported", "c": ["uz"]},
        "free": {},
    }[choice["supports"]]
    load = {
        "point": {"wall": "web", "at": 0.05, "x": 0.13},
        "along x": {"node": "b", "dof": "ux", "x": [0.1, 0.2], "per_length": 900},
        "moment": {"node": "b", "dof": "rx", "x": 0.13},
        "line across": {"wall": "web", "span": [0.02, 0.1], "x": 0.13, "per_length": 5},
        "patch": {"wall": "web", "dof": "uz", "x": [0.1, 0.25], "pressure": 40},
        "gravity": {"gravity": [0.1, 0.1, -0.2]},
        "ground": {"ground": "uz", "amplitude": 0.2},
    }[choice["load"]]
    point = {"wall": "web", "at": 0.125, "x": 0.37}
    probe = {
        **{name: point | keys | {"dof": "uz"} for name, keys in _MOTIONS.items()},
        "ux": point | {"dof": "ux"},
        "moment": point | {"quantity": "moment", "component": "yy"},
        "stress": point | {"quantity": "stress", "component": "xx", "face": "bottom"},
        "strain": point | {"quantity": "strain", "component": "xy"},
        "force": point | {"quantity": "force", "component": "xx"},
        "reaction": {"node": "a", "x": 0.37, "dof": "uz", "quantity": "reaction"},
    }[choice["probe"]]
    grid = {"x": [0.37], "points": 3}
    grid |= {
        k: probe[k]
        for k in ("quantity", "component", "face")
        if "component" in probe and k in probe
    }
    tables = _plate(choice, nodes=nodes, walls=walls, supports=supports)
    if choice["carries"] == "mass":
        tables["masses"] = [{"node": "b", "mass": 1}]
    other = {"wall": "web", "x": [0.45, 0.5], "pressure": 50}
    return _completed(choice, tables, load, other, probe, grid, {"nodes": ["b"], "dof": "uz"})


WALLS = Family(
    _PLATE_FEATURES
    | {
        "shape": ["open", "flat", "closed"],
        "supports": ["clamped", "sliding", "free"],
        "carries": ["nothing", "mass"],
        "load": ["point", "along x", "moment", "line across", "patch", "gravity", "ground"],
        "probe": [*_MOTIONS, "ux", "moment", "stress", "strain", "force", "reaction"],
    },
    wall_tables,
)

_STIFFNESS, _MASS = np.diag([6e7, 2e7, 2e7, 2e3, 3e3, 2e3]), np.diag([2, 2, 2, 2e-4, 1e-4, 1e-4])
_STIFFNESS[3, 5] = _STIFFNESS[5, 3] = 600
_FRAME = {
    "materials": {"steel": STEEL},
    "sections": {
        "bar": {"shape": "rectangle", "width": 0.02, "height": 0.015},
        "thin": {"shape": "rectangle", "width": 0.02, "height": 0.01},
        "open": {
            "A": 3e-4,
            "Iy": 2e-8,
            "Iz": 9e-9,
            "J": 2e-9,
            "Cw": 4e-11,
            "mass_offset": [0, 0.01],
        },
        "blade": {"stiffness_matrix": _STIFFNESS.tolist(), "mass_matrix": _MASS.tolist()},
    },
    "theories": {
        "double": {
            "fields": ["ux", "uy", "rz", "lower"],
            "strains": [{"ux'": 1}, {"rz'": 1}, {"lower'": 1}, {"uy": 1, "lower": -1}],
            "stiffness": np.diag([6e7, 1e3, 2e4, 3e5]).tolist(),
            "constraints": [{"uy'": 1, "rz": -1}],
            "mass": np.diag([2.0, 2, 0, 1]).tolist(),
        }
    },
}
MEMBERS = {
    "timoshenko": {},
    "euler": {"theory": "euler"},
    "truss": {"theory": "truss"},
    "own theory": {"theory": "double", "section": None},
    "section matrices": {"section": "blade"},
    "warping": {"section": "open", "warping": True, "theory": "rayleigh"},
    "love": {"rod": "love"},
    "mindlin-herrmann": {"rod": "mindlin-herrmann"},
    "taper": {"section": ["bar", "thin"]},
}
MEMBER_KEYS = {
    "none": {},
    "through": {},
    "foundation": {},
    "added_mass": {"added_mass": 1.5},
    "tension": {"axial_force": 4e3},
    "compression": {"axial_force": -300},
    "neglect": {"neglect": ["rotary_inertia"]},
    "hinges": {"hinges": ["end"]},
    "releases": {"releases": {"end": {"rz": 2e3, "uy": 1e6}}},
    "offsets": {"offsets": [[0, 0, 0], [-0.03, 0, 0]]},
    "elements": {"elements": 3},
    "lumped": {"elements": 3, "mass_matrix": "lumped"},
}


def _bay(choice, n, start, end):
    """Bay `n` along x: the chosen member from `start` to the node m`n`, the chosen part there, and
    a plain beam on to `end`. A bay is 0.6 m long."""

    def place(x, y=0.0):
        return [0.6 * n + x, y, 0]

    middle, tip, span = f"m{n}", f"t{n}", f"span{n}"
    plain = {"section": "bar", "material": "steel"}
    member = plain | MEMBERS[choice["member"]] | MEMBER_KEYS[choice["key"]]
    member = {key: value for key, value in member.items() if value is not None}
    if choice["key"] == "through":
        member["through"] = place(0.2, 0.03)
    bay = {
        "nodes": {start: place(0), middle: place(0.4), end: place(0.6)},
        "members": [
            member | {"name": span, "nodes": [start, middle]},
            plain | {"name": f"rest{n}", "nodes": [middle, end]},
        ],
    }
    if choice["key"] == "foundation":
        bay["foundations"] = [{"member": span, "dof": "uy", "stiffness": 3e5, "shear": 500}]
    bob = {
        "nodes": {tip: place(0.4, 0.05)},
        "masses": [{"node": tip, "mass": 0.3, "inertia": 1e-3}],
    }
    rates = dict.fromkeys(("ux", "uy", "uz"), 1e5) | dict.fromkeys(("rx", "ry", "rz"), 200)
    part = {
        "none": {},
        "mass": {"masses": [{"node": middle, "mass": 0.5, "offset": [0.02, 0.03, 0.01]}]},
        "dashpot": {"springs": [{"node": middle, "dof": "uy", "stiffness": 1e4, "damping": 90}]},
        "bush": bob | {"bushes": [{"nodes": [middle, tip], "stiffness": rates}]},
        "rigid link": bob | {"rigid_links": [{"nodes": [middle, tip]}]},
        "constraint": {"constraints": [{"terms": [[middle, "uy", 1], [end, "rz", 0.2]]}]},
        "matrices": {"matrices": [{"dofs": [[middle, "uy"]], "K": [[3e4]], "M": [[0.4]]}]},
        "support": {"supports": {middle: ["uy"]}},
        "inclined support": {"supports": {middle: {"held": ["uy"], "x": [0.8, 0.6, 0]}}},
    }[choice["part"]]
    return _merged(bay, part)


def _frame_completed(choice, tables, bay, cell):
    """With loads on bay 0, and a probe in that `bay` of that `cell`."""
    load = {
        "node": {"node": "n0", "dof": "uy"},
        "inside": {"member": "span0", "at": 0.1, "dof": "uy", "axes": "local"},
        "per_length": {"member": "span0", "dof": "uy", "per_length": [2, 6], "span": [0.1, 0.3]},
        "support": {"support": "m0", "dof": "uy", "motion": "velocity", "amplitude": 1e-3},
        "gravity": {"gravity": [0, -1, 0]},
        "ground": {"ground": "uy"},
        "path": {"path": ["span0"], "dof": "uy", "speed": 30},
    }[choice["load"]]
    inside = {"member": f"span{bay}", "at": 0.25}
    probe = {
        **{name: inside | keys | {"dof": "uy"} for name, keys in _MOTIONS.items()},
        "node": {"node": f"n{bay + 1}", "dof": "rz"},
        "reaction": {"node": f"m{bay}", "dof": "uy", "quantity": "reaction"},
        "force": inside | {"quantity": "force", "dof": "rz"},
        "stress": inside | {"quantity": "stress", "fibre": [0.004, 0]},
        "strain": inside | {"quantity": "strain", "fibre": [0.004, 0]},
        "bimoment": inside | {"quantity": "bimoment"},
        "power": inside | {"quantity": "power"},
    }[choice["probe"]]
    other = {"node": "m0", "dof": "ux", "amplitude": 500 if choice["preload"] != "none" else 50}
    tables = _merged(_FRAME, tables)
    if choice["dofs"] == "plane":
        tables["dofs"] = ["ux", "uy", "rz"]
    moved = {"members": ["span0"], "dof": "uy"}
    tables = _completed(choice, tables, load, other, probe | cell, {"points": 3}, moved)
    if choice["analysis"] == "dispersion":
        tables["analyses"]["it"]["member"] = "span0"
    return tables


def chain_tables(choice, bays, periodic=True):
    """The `bays` in a row, each on a bush to the ground. The probe is in bay 1."""
    rates = dict.fromkeys(("ux", "uy", "uz"), 2e5) | dict.fromkeys(("rx", "ry", "rz"), 300)
    tables = _merged(
        *(_bay(choice, n, f"n{n}", f"n{n + 1}") for n in bays),
        {"bushes": [{"node": f"n{n}", "stiffness": rates} for n in bays]},
    )
    if not periodic:
        return _frame_completed(choice, tables, 1, {})
    tables["periodic"] = [{"pairs": [["n0", f"n{len(bays)}"]]}]
    cell, bay = divmod(1, len(bays))
    return _frame_completed(choice, tables, bay, {"cell": cell})


def cell_tables(choice, twin=False):
    """The twin's cell is two bays, over which a wave's phase is twice as large."""
    tables = chain_tables(choice, range(1 + twin))
    if twin and choice["analysis"] == "bands at phases":
        tables["analyses"]["it"] |= {"count": 8, "phases": [1.4]}
    return tables


def junction_tables(choice, twin=False):
    """One bay between two anechoic ends. In the twin, the plain beam runs the other way."""
    tables, ports = _bay(choice, 0, "n0", "n1"), {"n0": "anechoic", "n1": "anechoic"}
    if twin:
        tables["members"][1]["nodes"].reverse()
    return _frame_completed(choice, _merged(tables, {"supports": ports}), 0, {})


_FRAME_FEATURES = SHARED | {
    "dofs": ["plane", "space"],
    "member": list(MEMBERS),
    "key": list(MEMBER_KEYS),
    "part": [
        *("none", "mass", "dashpot", "bush", "rigid link", "constraint", "matrices"),
        *("support", "inclined support"),
    ],
    "load": ["node", "inside", "per_length", "support", "gravity", "ground", "path"],
    "probe": [*_MOTIONS, "node", "reaction", "force", "stress", "strain", "bimoment", "power"],
}
CELLS, JUNCTIONS = Family(_FRAME_FEATURES, cell_tables), Family(_FRAME_FEATURES, junction_tables)
FAMILIES = {"panels": PANELS, "walls": WALLS, "cells": CELLS, "junctions": JUNCTIONS}
