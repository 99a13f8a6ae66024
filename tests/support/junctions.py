"""Frames with anechoic ends: straight lines for closed forms, and random joints of all theories."""

import numpy as np

from spectral.analyses.run import run_analysis
from spectral.context import Context
from spectral.model import Case

STEEL = {"E": 2e11, "nu": 0.3, "density": 8000.0}
BAR = {"shape": "rectangle", "width": 0.03, "height": 0.02}
EA, EI, MASS = 2e11 * 6e-4, 2e11 * 2e-8, 8000 * 6e-4
TWO_BEAMS = {
    "fields": ["ux", "uy", "rz", "lower", "tilt"],
    "strains": [{"ux'": 1}, {"rz'": 1}, {"tilt'": 1}, {"uy": 1, "lower": -1}],
    "stiffness": np.diag([1e8, 4e3, 6e3, 3e7]).tolist(),
    "constraints": [{"uy'": 1, "rz": -1}, {"lower'": 1, "tilt": -1}],
    "mass": np.diag([7.0, 4, 0, 3, 0]).tolist(),
}
PLANE = ["euler", "rayleigh", "timoshenko", "love", "mindlin-herrmann", "bed", "pulled", "pushed"]
SPACE = [*PLANE, "round", "channel", "warping", "angle", "matrices"]
PLANE += ["own"]


def solve(tables, hertz, kind="scattering", **keys):
    analysis = {"type": kind, "frequencies": list(map(float, hertz)), **keys}
    return run_analysis(Case(**tables, analyses={"a": analysis}), "a", Context(threads=1))


def between(output, name, incident, outgoing):
    labels = list(output["incident"])
    return output[name][labels.index(incident), labels.index(outgoing)]


def line(joint=None, first=None, second=None, **tables):
    """Members from the anechoic end "a" to "o", and on to "b" unless the `second` is False."""
    alike = {"section": "bar", "material": "steel", "theory": "euler"}
    members = [alike | {"name": "first", "nodes": ["a", "o"]} | (first or {})]
    nodes, supports = {"a": [-1.3, 0], "o": [0, 0]}, {"a": "anechoic"}
    if second is not False:
        members.append(alike | {"name": "second", "nodes": ["o", "b"]} | (second or {}))
        nodes["b"], supports["b"] = [0.9, 0], "anechoic"
    if joint:
        supports["o"] = joint
    whole = {"materials": {"steel": STEEL}, "sections": {"bar": BAR}, "nodes": nodes}
    return whole | {"members": members, "supports": supports} | tables


def _definite(random, diagonal):
    mixing = np.eye(len(diagonal)) + 0.15 * random.normal(size=(len(diagonal),) * 2)
    root = mixing * np.sqrt(diagonal)
    return ((root.T @ root + (root.T @ root).T) / 2).tolist()


def _leg(random, kind, name, tables):
    """The keys of a member of one kind. Its section and foundations go into the `tables`."""
    width, height = random.uniform(0.02, 0.05, 2)
    section = {"shape": "rectangle", "width": width, "height": height}
    theory = str(random.choice(["euler", "rayleigh", "timoshenko"]))
    keys = {"section": name, "material": "steel", "theory": theory}
    if kind == "own":
        return {"theory": "double"}
    if kind in ("euler", "rayleigh", "timoshenko"):
        keys["theory"] = kind
    elif kind in ("love", "mindlin-herrmann"):
        keys["rod"] = kind
    elif kind == "round":
        section = {"shape": "circle", "diameter": width}
    elif kind in ("channel", "warping", "angle"):
        shape = "angle" if kind == "angle" else "channel"
        walls = (
            {"thickness": 0.004}
            if kind == "angle"
            else {"web_thickness": 0.003, "flange_thickness": 0.004}
        )
        section |= {"shape": shape, **walls}
        keys["warping"] = kind == "warping"
    elif kind == "matrices":
        section = {
            "stiffness_matrix": _definite(random, [2e8, 3e7, 2e7, 2e4, 3e4, 4e4]),
            "mass_matrix": _definite(random, [3, 3, 3, 1e-3, 5e-4, 5e-4]),
        }
    if kind in ("bed", "pushed"):
        for dof in ["uy", "uz"][: len(tables["nodes"]["o"]) - 1] + ["ux"] * (kind == "bed"):
            stiffness = random.uniform(1e7, 1e8)
            tables["foundations"].append({"member": name, "dof": dof, "stiffness": stiffness})
    if kind in ("pulled", "pushed"):
        keys["axial_force"] = random.uniform(2e4, 5e4) * (1 if kind == "pulled" else -1)
    tables["sections"][name] = section
    return keys


def random_junction(seed):
    """Two to four legs from "o", each drawn either way, with arms, springs, a link and masses.

    Successive seeds lead with each kind of member in turn, first in a plane and then in space.
    """
    random, first = np.random.default_rng(seed), seed % (len(PLANE) + len(SPACE))
    size, kinds = (2, PLANE) if first < len(PLANE) else (3, SPACE)
    tables = {"materials": {"steel": STEEL}, "theories": {"double": TWO_BEAMS}, "sections": {}}
    tables |= {"nodes": {"o": [0.0] * size, "tied": random.normal(0, 0.03, size).tolist()}}
    tables |= {"members": [], "foundations": [], "supports": {}}
    tables["rigid_links"] = [{"nodes": ["o", "tied"]}]
    tables["masses"] = [{"node": "tied", "mass": random.uniform(0, 0.5)}]
    legs = [(PLANE + SPACE)[first], *map(str, random.choice(kinds, random.integers(1, 4)))]
    for number, kind in enumerate(legs):
        name, way = f"p{number}", random.normal(size=size)
        tables["nodes"][name] = (way / np.linalg.norm(way) * random.uniform(0.4, 2)).tolist()
        if number == 0 or random.random() < 0.75 or kind in ("pulled", "pushed"):
            tables["supports"][name] = "anechoic"
        inner = int(random.integers(2))
        member = {"name": name, "nodes": ["o", name][:: 1 - 2 * inner]}
        if random.random() < 0.3:
            arms = [random.normal(0, 0.03, size).tolist(), [0.0] * size]
            member["offsets"] = arms[:: 1 - 2 * inner]
        if random.random() < 0.3:
            member["releases"] = {("start", "end")[inner]: {"rz": random.uniform(1e5, 1e6)}}
        tables["members"].append(member | _leg(random, kind, name, tables))
    return tables
