"""Cross-sections of walls, as plain tables that both the product and the finite strips take."""

import numpy as np

import spectral as sp

METAL = {"E": 7e10, "nu": 0.3, "density": 2700.0}
FIBRE = {"Ex": 1.2e11, "Ey": 2e10, "nu_xy": 0.3, "Gxy": 8e9, "density": 1600.0}


def section(nodes, walls, length=None, supports=None, loss=0.0):
    """`walls` are (first node, second node, thickness), and a material if that is not metal."""
    tables = [
        {"nodes": [a, b], "thickness": h, "material": (*material, "metal")[0]}
        for a, b, h, *material in walls
    ]
    plate = {"nodes": nodes, "walls": tables, "supports": supports or {}}
    materials = {"metal": METAL | {"loss_factor": loss}, "fibre": FIBRE | {"loss_factor": 2 * loss}}
    return {"materials": materials, "plate": plate | ({"length": length} if length else {})}


def box(width, height, thickness, **more):
    nodes = {"a": [0, 0], "b": [width, 0], "c": [width, height], "d": [0, height]}
    return section(nodes, [(*pair, thickness) for pair in ("ab", "bc", "cd", "da")], **more)


def girder(**more):
    """A closed cell with sloping walls, and an orthotropic wing."""
    nodes = {"a": [0, 0], "b": [0.3, 0.02], "c": [0.12, 0.2], "d": [0.45, 0.1]}
    walls = [("a", "b", 0.01), ("c", "b", 0.008), ("c", "a", 0.012), ("b", "d", 0.01, "fibre")]
    return section(nodes, walls, **more)


def solve(tables, kind, **keys):
    """The result of one analysis of a case."""
    return sp.run(sp.Case(**tables, analyses={"it": {"type": kind, **keys}}))["it"]


def turned(tables, angle):
    """The same section, turned about x and shifted."""
    turn = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
    nodes = {name: (turn @ at + [3, -1]).tolist() for name, at in tables["plate"]["nodes"].items()}
    return tables | {"plate": tables["plate"] | {"nodes": nodes}}
