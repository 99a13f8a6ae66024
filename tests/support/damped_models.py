"""Models for the tests of a whole model's damping and of power."""

import numpy as np

EI, MASS, SPAN = 4e8, 900.0, 12.0
STEEL = {"E": 2.1e11, "nu": 0.3, "density": 7850.0}


def bridge(**more):
    """A simply supported Euler beam."""
    return {
        "dofs": ["uy", "rz"],
        "sections": {"s": {"EIz": EI, "mass": MASS}},
        "nodes": {"a": [0, 0], "b": [SPAN, 0]},
        "supports": {"a": ["uy"], "b": ["uy"]},
        "members": [{"name": "ab", "nodes": ["a", "b"], "section": "s", "theory": "euler"}],
    } | more


def bridge_modes(count):
    """The wavenumbers and the natural frequencies (rad/s) of `bridge`."""
    k = np.arange(1, count + 1) * np.pi / SPAN
    return k, k**2 * np.sqrt(EI / MASS)


def portal(column=None, **more):
    """A plane frame with one of every part that has mass or stiffness, and a load case "dead"."""
    steel = {"section": "s", "material": "steel"}
    return {
        "materials": {"steel": STEEL},
        "sections": {
            "s": {"shape": "rectangle", "width": 0.05, "height": 0.08},
            "t": {"shape": "rectangle", "width": 0.05, "height": 0.05},
        },
        "nodes": {"a": [0, 0], "b": [0, 2], "c": [3, 2], "d": [3, 0], "e": [3.5, 2.4]},
        "supports": {"a": "clamped", "d": "pinned"},
        "members": [
            {"name": "ab", "nodes": ["a", "b"], "axial_force": 3e4, **steel} | (column or {}),
            {"name": "bc", "nodes": ["b", "c"], "added_mass": 20.0, **steel}
            | {"releases": {"start": {"rz": 4e5}}, "offsets": [[0, 0], [-0.2, 0]]},
            {"name": "dc", "nodes": ["d", "c"], "theory": "euler", **steel},
            {"name": "ac", "nodes": ["a", "e"], "theory": "truss", "axial_force": 1e4, **steel},
        ],
        "foundations": [
            {"member": "dc", "dof": "uy", "stiffness": 2e5, "shear": 1e4},
            {"member": "bc", "dof": "ux", "stiffness": 1e5, "shear": 5e7},
        ],
        "rigid_links": [{"nodes": ["c", "e"]}],
        "masses": [{"node": "b", "mass": 60.0, "inertia": [0, 0, 2.0], "offset": [0.1, 0.2]}],
        "springs": [{"node": "b", "dof": "ux", "stiffness": 3e5}],
        "bushes": [{"nodes": ["b", "c"], "stiffness": {"uy": 2e5}}],
        "matrices": [
            {
                "dofs": [["b", "uy"], ["d", "rz"]],
                "K": [[4e5, 1e5], [1e5, 2e5]],
                "M": [[9, 1], [1, 3]],
            }
        ],
        "loads": [
            {"member": "bc", "at": 1.0, "dof": "uy"},
            {"node": "e", "dof": "uy", "amplitude": -6e4, "load_case": "dead"},
        ],
        "probes": [{"name": "sway", "member": "ab", "at": 1.3, "dof": "ux"}],
    } | more


def slab(**more):
    """A simply supported steel plate, 1.2 m by 0.8 m by 10 mm, under a point load."""
    return {
        "materials": {"steel": STEEL},
        "plate": {
            "length": 1.2,
            "panels": [{"width": 0.8, "thickness": 0.01, "material": "steel"}],
            "edges": ["simply-supported"] * 2,
        },
        "loads": [{"point": [0.3, 0.25]}],
        "probes": [{"name": "w", "point": [0.7, 0.5]}],
    } | more


def slab_modes(count):
    """The natural frequencies (rad/s) of `slab`, and the modes' residues at its probe."""
    kx, ky = np.pi * np.mgrid[1 : count + 1, 1 : count + 1].reshape(2, -1) / [[1.2], [0.8]]
    rigidity, mass = 2.1e11 * 0.01**3 / (12 * (1 - 0.3**2)), 78.5
    shapes = np.sin(0.3 * kx) * np.sin(0.25 * ky) * np.sin(0.7 * kx) * np.sin(0.5 * ky)
    return (kx**2 + ky**2) * np.sqrt(rigidity / mass), shapes * 4 / (mass * 1.2 * 0.8)
