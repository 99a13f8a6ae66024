"""The structures that are timed. All their members differ, so that none can be reused."""

import itertools

import numpy as np

STEEL = {"E": 2.1e11, "nu": 0.3, "density": 7850.0}


def _frame(nodes, pairs, theory, damping):
    """Case tables for members of random rectangular section between `pairs` of `nodes`."""
    sizes = np.random.default_rng(7).uniform([0.2, 0.3], [0.3, 0.45], (len(pairs), 2)).tolist()
    return {
        "materials": {"steel": STEEL | damping},
        "nodes": nodes,
        "sections": {
            f"s{i}": {"shape": "rectangle", "width": width, "height": height}
            for i, (width, height) in enumerate(sizes)
        },
        "members": [
            {"nodes": pair, "section": f"s{i}", "material": "steel", "theory": theory}
            for i, pair in enumerate(pairs)
        ],
    }


def girder_cell(bays):
    """One cell of an endless truss girder with rigid joints, and four members in each bay."""
    nodes = {
        f"{row}{i}": [3.0 * i, y] for i in range(bays + 1) for row, y in (("a", 0), ("b", 2.5))
    }
    bay = (("a", "a", 1), ("b", "b", 1), ("a", "b", 0), ("a", "b", 1))
    pairs = [[f"{start}{i}", f"{end}{i + step}"] for i in range(bays) for start, end, step in bay]
    faces = [[f"{row}0", f"{row}{bays}"] for row in "ab"]
    return _frame(nodes, pairs, "timoshenko", {}) | {"periodic": [{"pairs": faces}]}


def building(storeys, *bays, theory="euler", **damping):
    """A plane frame or, with two numbers of bays, a space frame. It is pushed at one top corner."""

    def name(place):
        return "n" + "_".join(map(str, place))

    grid = list(itertools.product(range(storeys + 1), *(range(count + 1) for count in bays)))
    nodes = {name(p): [6.0 * p[1], 3.5 * p[0], *(5.0 * z for z in p[2:])] for p in grid}
    pairs = []
    for place in grid:
        for axis in range(len(place)):
            if place[0] and place[axis]:
                before = (*place[:axis], place[axis] - 1, *place[axis + 1 :])
                pairs.append([name(before), name(place)])
    pulse = {"shape": "hann", "duration": 0.01}
    pushed = name((storeys, *(0 for _ in bays)))
    return _frame(nodes, pairs, theory, damping) | {
        "supports": {name(place): "clamped" for place in grid if not place[0]},
        "loads": [{"node": pushed, "dof": "ux", "amplitude": 1e4, "signal": pulse}],
        "probes": [{"name": "roof", "node": name(grid[-1]), "dof": "ux"}],
    }


def chain(members):
    """A continuous beam with a support at every fifth node."""
    nodes = {f"n{i}": [2.0 * i, 0.0] for i in range(members + 1)}
    pairs = [[f"n{i}", f"n{i + 1}"] for i in range(members)]
    pulse = {"shape": "hann", "duration": 0.01}
    return _frame(nodes, pairs, "timoshenko", {"loss_factor": 0.02}) | {
        "supports": {f"n{i}": "pinned" for i in range(0, members + 1, 5)},
        "loads": [{"node": "n2", "dof": "uy", "signal": pulse}],
        "probes": [{"name": "next span", "node": "n7", "dof": "uy"}],
    }


def with_members(tables, **keys):
    """The same frame, with these keys in every member."""
    return tables | {"members": [member | keys for member in tables["members"]]}


def with_offsets(tables, y, z):
    """The same frame, with each centroid off its shear centre by these shares of the width."""
    sections = {
        name: section | {"mass_offset": [y * section["width"], z * section["width"]]}
        for name, section in tables["sections"].items()
    }
    return tables | {"sections": sections}


def with_foundations(tables):
    """The same frame, with a damped Pasternak foundation under every member."""
    bed = {"dof": "uy", "stiffness": 2e6, "damping": 500.0, "shear": 1e5}
    beds = [bed | {"member": "-".join(member["nodes"])} for member in tables["members"]]
    return tables | {"foundations": beds}


def strip():
    """An endless aluminium strip, simply supported, loaded and probed on its centre line."""
    aluminium = {"E": 72.2e9, "nu": 0.33, "density": 2800.0, "loss_factor": 0.03}
    panel = {"width": 2.8, "thickness": 0.01, "material": "aluminium"}
    pulse = {"shape": "hann", "duration": 0.02}
    return {
        "materials": {"aluminium": aluminium},
        "plate": {"edges": ["simply-supported"] * 2, "panels": [panel]},
        "loads": [{"point": [0.0, 1.4], "amplitude": 100.0, "signal": pulse}],
        "probes": [{"name": "centre", "point": [0.0, 1.4]}],
    }


def with_analysis(tables, kind, **keys):
    """The same model, with one analysis named "it"."""
    return tables | {"analyses": {"it": {"type": kind, **keys}}}


def with_frequencies(tables, count, stop=500.0, **keys):
    """The same model, with an FRF at `count` frequencies from 1 Hz."""
    frequencies = {"start": 1.0, "stop": stop, "count": count}
    return with_analysis(tables, "frequency_response", frequencies=frequencies, **keys)


def nastran_grid(cards):
    """The text of a deck of about so many cards: a flat grid, with two bars for each point."""
    side = round((cards / 3) ** 0.5)
    rows = [("MAT1", 1, "2.+11", "", 0.3, 7850.0), ("PBAR", 1, 1, 0.01, "2.-5", "1.-5", "3.-5")]
    rows.append(("SPC1", 1, 123456, 1, "THRU", side))
    for point in range(1, side * side + 1):
        j, i = divmod(point - 1, side)
        rows.append(("GRID", point, "", 3.0 * i, 3.0 * j))
        rows += [("CBAR", 2 * point, 1, point - 1, point, 0.0, 0.0, 1.0)] * (i > 0)
        rows += [("CBAR", 2 * point + 1, 1, point - side, point, 0.0, 0.0, 1.0)] * (j > 0)
    return "\n".join("".join(f"{field!s:8}" for field in row) for row in rows)
