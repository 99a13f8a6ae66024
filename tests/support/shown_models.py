"""Models that are hard to draw: every kind of section, and long rows of springs."""

STEEL = {"steel": {"E": 2.1e11, "nu": 0.3, "density": 7850.0}}
FLANGED = {"width": 0.2, "height": 0.3, "flange_thickness": 0.03, "web_thickness": 0.02}
SHAPES = {
    "rectangle": {"width": 0.1, "height": 0.3},
    "circle": {"diameter": 0.2},
    "tube": {"diameter": 0.3, "thickness": 0.02},
    "box": {"width": 0.2, "height": 0.3, "thickness": 0.02},
    "I": FLANGED,
    "channel": FLANGED,
    "tee": FLANGED,
    "angle": {"width": 0.2, "height": 0.3, "thickness": 0.02},
}


def cantilevers(sections, length=2.0, **member):
    """A cantilever along x for each section, side by side along z."""
    nodes = {
        f"{name}{end}": [length * end, 0.0, 0.7 * k]
        for k, name in enumerate(sections)
        for end in (0, 1)
    }
    return {
        "materials": STEEL,
        "sections": sections,
        "nodes": nodes,
        "members": [
            {"name": n, "nodes": [f"{n}0", f"{n}1"], "section": n, "material": "steel"} | member
            for n in sections
        ],
        "supports": {f"{name}0": "clamped" for name in sections},
    }


def track(sleepers, rails=1):
    """Rails on pads, sleepers and ballast, every 0.6 m. Two rails make a space frame."""
    across = [[]] if rails == 1 else [[0.0], [1.5]]
    tables = {"materials": STEEL, "sections": {"rail": {"shape": "I", **FLANGED}}, "nodes": {}}
    tables |= {"members": [], "springs": [], "masses": []}
    for side, z in enumerate(across):
        for k in range(sleepers):
            rail, sleeper = f"r{side}_{k}", f"s{side}_{k}"
            tables["nodes"] |= {rail: [0.6 * k, 0.0, *z], sleeper: [0.6 * k, -0.3, *z]}
            pairs = [[f"r{side}_{k - 1}", rail]] * bool(k) + [[f"s0_{k}", sleeper]] * side
            tables["members"] += [
                {"nodes": pair, "section": "rail", "material": "steel"} for pair in pairs
            ]
            tables["springs"] += [
                {"nodes": [rail, sleeper], "dof": "uy", "stiffness": 3e8, "damping": 3e4},
                {"node": sleeper, "dof": "uy", "stiffness": 7e7, "damping": 8e4},
            ]
            tables["masses"].append({"node": sleeper, "mass": 150.0})
    middle = f"r0_{sleepers // 2}"
    return tables | {
        "supports": {f"r{side}_{k}": "clamped" for side in range(rails) for k in (0, sleepers - 1)},
        "loads": [{"node": middle, "dof": "uy", "amplitude": -1e5}],
        "probes": [{"name": "rail", "node": middle, "dof": "uy"}],
    }
