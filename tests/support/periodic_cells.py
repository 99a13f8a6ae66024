"""Cells of periodic structures, as the tables of a case, with closed forms for some."""

import numpy as np

EI, MASS, SPAN = 6.4e6, 60.0, 0.6


def beam_cell(pinned=False, length=SPAN, **member):
    """A span of an endless Euler beam, which may lie on pins."""
    return {
        "dofs": ["uy", "rz"],
        "sections": {"s": {"EIz": EI, "mass": MASS}},
        "nodes": {"a": [0, 0], "b": [length, 0]},
        "supports": {"a": ["uy"], "b": ["uy"]} if pinned else {},
        "members": [{"nodes": ["a", "b"], "section": "s", "theory": "euler", **member}],
        "periodic": [{"pairs": [["a", "b"]]}],
    }


def beam_phase(s, length=SPAN):
    """kL of that beam at `s` in rad/s."""
    return length * (-MASS * s * s / EI + 0j) ** 0.25


def mead_cosh(s):
    """cosh of the propagation constant of the beam on pins."""
    x = beam_phase(s)
    return (np.sinh(x) * np.cos(x) - np.cosh(x) * np.sin(x)) / (np.sinh(x) - np.sin(x))


def chain_cell(masses, springs, ground=0.0):
    """Each mass is followed by a spring. Each also has one to the `ground`."""
    names = [f"n{i}" for i in range(len(masses) + 1)]
    links = [
        {"nodes": names[i : i + 2], "dof": "ux", "stiffness": float(k)}
        for i, k in enumerate(springs)
    ]
    grounded = [{"node": name, "dof": "ux", "stiffness": ground} for name in names[:-1] if ground]
    return {
        "dofs": ["ux"],
        "nodes": {name: [i, 0] for i, name in enumerate(names)},
        "masses": [
            {"node": name, "mass": float(m)} for name, m in zip(names, masses, strict=False)
        ],
        "springs": links + grounded,
        "periodic": [{"pairs": [[names[0], names[-1]]]}],
    }
