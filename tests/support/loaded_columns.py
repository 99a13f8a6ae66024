"""One member along x, under a load case "push", for tests of buckling and preload."""

import numpy as np
from scipy import optimize, special
from solving import solve

EA, EI, MASS, LENGTH, G = 1e9, 2e6, 30.0, 5.0, 9.81
EULER = np.pi**2 * EI / LENGTH**2
PINNED, CLAMPED = {"a": "pinned", "b": ["uy"]}, {"a": "clamped", "b": ["uy", "rz"]}
MAST, WEIGHT = {"a": "clamped"}, [{"gravity": [-G, 0]}]
STEEL = {"m": {"E": 2e11, "nu": 0.3, "density": 7800}}
TAPER = {"s": {"shape": "circle", "diameter": 0.1}, "t": {"shape": "circle", "diameter": 0.05}}


def end_force(size, node="b"):
    return [{"node": node, "dof": "ux", "amplitude": size}]


def column(supports=PINNED, loads=None, member=(), section=(), **more):
    """Its tables. Unless other `loads` are given, 1 N compresses it."""
    keys = {"name": "ab", "nodes": ["a", "b"], "section": "s", "theory": "euler"}
    return {
        "sections": {"s": {"EA": EA, "EIz": EI, "mass": MASS} | dict(section)},
        "nodes": {"a": [0, 0], "b": [LENGTH, 0]},
        "members": [keys | dict(member)],
        "supports": supports,
        "loads": [load | {"load_case": "push"} for load in loads or end_force(-1)],
    } | more


def in_space(supports=None, loads=None, member=(), **section):
    """A column with a polar radius of gyration of 0.1 m, by default between forks."""
    supports = supports or {"a": ["ux", "uy", "uz", "rx"], "b": ["uy", "uz", "rx"]}
    section = {"EIy": EI, "GJ": 1e6, "polar_inertia": MASS * 0.01} | section
    return column(supports, loads, member, section, nodes={"a": [0, 0, 0], "b": [LENGTH, 0, 0]})


def pushed(tables, kind="buckling", **keys):
    return solve(tables, kind, preload="push", **keys)


def greenhill(count):
    """The factors on its own weight at which a mast buckles, from Bessel's function."""
    starts = 1.2 + np.pi * np.arange(count)
    zeros = [optimize.brentq(lambda z: special.jv(-1 / 3, z), a, a + 1.5) for a in starts]
    return 9 / 4 * np.square(zeros) * EI / (MASS * G * LENGTH**3)
