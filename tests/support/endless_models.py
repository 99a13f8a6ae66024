"""Finite stretches of periodic structures, and random cells, as the tables of a case."""

import itertools

import numpy as np


def spring_lattice(directions, damping=0.0):
    """Unit masses on a square or cubic grid of unit springs, each with a dashpot to the ground."""
    axes = np.eye(max(directions, 2)).tolist()[:directions]
    ends = {f"e{i}": axis for i, axis in enumerate(axes)}
    dashpot = [{"node": "o", "dof": "ux", "damping": damping}] * bool(damping)
    return {
        "dofs": ["ux"],
        "nodes": {"o": [0] * len(axes[0])} | ends,
        "masses": [{"node": "o", "mass": 1}],
        "springs": [{"nodes": ["o", end], "dof": "ux", "stiffness": 1} for end in ends] + dashpot,
        "periodic": [{"pairs": [["o", end]]} for end in ends],
    }


def _name(cell, node, at):
    """The one name of a node of the cell `at`, however many cells share it."""
    for direction, table in enumerate(cell["periodic"]):
        for first, second in table["pairs"]:
            if node == second:
                return _name(cell, first, np.add(at, np.arange(len(at)) == direction))
    return f"{node}@{','.join(map(str, at))}"


def placed(cell, entry, at=None):
    """A member, spring, load or probe of the cell, in the finite structure of `unrolled`."""
    entry = dict(entry)
    at = np.broadcast_to(entry.pop("cell", 0) if at is None else at, len(cell["periodic"]))
    for key in entry.keys() & {"node", "support"}:
        entry[key] = _name(cell, entry[key], at)
    if "nodes" in entry:
        entry["nodes"] = [_name(cell, node, at) for node in entry["nodes"]]
    for key in entry.keys() & {"member", "name" if "section" in entry else ""}:
        entry[key] = _name(cell, entry[key], at)
    return entry


def unrolled(cell, reach):
    """The cells up to `reach` from cell 0 in each direction, as a finite structure."""
    nodes = {name: np.array(place, float) for name, place in cell["nodes"].items()}
    steps = np.array([nodes[t["pairs"][0][1]] - nodes[t["pairs"][0][0]] for t in cell["periodic"]])
    cells = list(itertools.product(range(-reach, reach + 1), repeat=len(steps)))
    finite = {key: table for key, table in cell.items() if key != "periodic"}
    finite["nodes"] = {
        _name(cell, name, at): (place + at @ steps).tolist()
        for at in cells
        for name, place in nodes.items()
    }
    supports = cell.get("supports", {}).items()
    finite["supports"] = {_name(cell, name, at): held for at in cells for name, held in supports}
    for key in cell.keys() & {"members", "springs", "masses", "bushes", "rigid_links"}:
        finite[key] = [placed(cell, entry, at) for at in cells for entry in cell[key]]
    return finite


def random_girder(seed, alpha):
    """A cell of a plane girder with every kind of joint on its faces, and Rayleigh's `alpha`."""
    draw = np.random.default_rng(seed).uniform
    bar = {"section": "s", "material": "m"}
    top = [draw(-0.2, 0.2), draw(0.6, 1)]
    slope = {"held": ["uy"], "x": [1, draw(-1, 1)]}
    return {
        "materials": {"m": {"E": 1e9, "nu": 0.3, "density": 2000, "loss_factor": draw(0, 0.1)}},
        "sections": {"s": {"shape": "rectangle", "width": 0.1, "height": draw(0.05, 0.15)}},
        "damping": {"rayleigh": {"alpha": alpha, "beta": 0}},
        "nodes": {"a": [0, 0], "b": [1, 0], "c": top, "d": [top[0] + 1, top[1]]}
        | {"e": [draw(0.3, 0.7), 0.3], "f": [top[0] + 0.8, top[1] + 0.1]},
        "members": [
            bar | {"name": "chord", "nodes": ["a", "b"], "offsets": [[0.1, 0], [0, 0.05]]},
            bar | {"name": "top", "nodes": ["c", "f"], "releases": {"start": {"rz": 1e4}}},
            bar | {"name": "up", "nodes": ["b", "e"], "hinges": ["start"], "elements": 3},
            bar | {"name": "tie", "nodes": ["e", "c"], "theory": "truss"},
        ],
        "rigid_links": [{"nodes": ["f", "d"]}],
        "masses": [{"node": "d", "mass": draw(1, 20), "offset": [0.05, 0.1]}],
        "springs": [{"node": "c", "dof": "ux", "stiffness": 1e6, "damping": 100}],
        "supports": {"a": slope, "b": slope},
        "periodic": [{"pairs": [["a", "b"], ["c", "d"]]}],
    }
