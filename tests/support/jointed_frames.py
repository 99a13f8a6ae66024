"""Small frames with joints and loads of every kind, as the tables of a case."""

E, AREA, INERTIA = 2e11, 5e-3, 8e-5
PARTS = {
    "materials": {"steel": {"E": E, "density": 8000, "nu": 0.3}},
    "sections": {"bar": {"A": AREA, "Iy": INERTIA / 4, "Iz": INERTIA, "J": 1e-5}},
}


def member(first, second, **keys):
    return {
        "nodes": (first, second),
        "section": "bar",
        "material": "steel",
        "theory": "euler",
    } | keys


def portal():
    """A plane frame with one of each joint."""
    nodes = {"a": (0, 0), "b": (0, 4), "c": (6, 4), "d": (6, 0), "e": (9, 4), "f": (6, 5.5)}
    return PARTS | {
        "nodes": nodes | {"g": (7.5, 0)},
        "members": [
            member("a", "b", offsets=[(0, 0), (0, -0.5)]),
            member("b", "c", offsets=[(0.5, -0.2), (-0.5, -0.2)], releases={"start": {"rz": 8e6}}),
            member("d", "c", releases={"end": {"rz": 0}}),
            member("c", "e", releases={"start": {"ux": 0}}),
        ],
        "supports": {"a": "clamped", "g": "clamped", "e": {"held": ["ux", "uy"], "x": (0.8, 0.6)}},
        "rigid_links": [{"nodes": ["c", "f"]}],
        "bushes": [{"nodes": ["d", "g"], "stiffness": {"ux": 1e8, "uy": 1e9, "rz": 1e9}}],
        "masses": [{"node": "f", "mass": 100, "offset": (0.8, 0.3)}],
        "loads": [
            {"gravity": (0, -9.81), "load_case": "dead"},
            {"member": "b-c", "dof": "uy", "per_length": -9e3, "span": (1, 4), "load_case": "dead"},
            {
                "member": "a-b",
                "dof": "uy",
                "per_length": (0, -4e3),
                "axes": "local",
                "load_case": "wind",
            },
            {"node": "f", "dof": "ux", "amplitude": 5e3, "load_case": "wind"},
            {"support": "a", "dof": "uy", "motion": "displacement", "amplitude": -0.01},
            {"path": ["c-e"], "speed": 10, "dof": "uy", "amplitude": -1, "load_case": "cart"},
        ],
        "initial": [{"members": ["d-c"], "dof": "ux", "velocity": 1}],
        "probes": [{"name": "sway", "node": "c", "dof": "ux"}],
    }


def simple_beam(*loads, **tables):
    """A beam 6 m long on a pin and a roller, under loads on it."""
    return (
        PARTS
        | {
            "nodes": {"a": (0, 0), "b": (6, 0)},
            "members": [member("a", "b")],
            "supports": {"a": "pinned", "b": ["uy"]},
            "loads": [{"member": "a-b", "dof": "uy"} | load for load in loads],
        }
        | tables
    )
