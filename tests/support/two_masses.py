"""Two masses in a chain from a support, whose receptances are the inverse of a 2 by 2 matrix."""

import numpy as np

import spectral

HERTZ = np.linspace(0.5, 12, 47)
S = 2j * np.pi * HERTZ
MASSES, SPRINGS, DASHPOTS = (2.0, 1.0), (900.0, 1500.0), (6.0, 2.0)
NODES = ("30", "7")
BASE = "101"


def receptances():
    """(response, input, frequency) in m/N."""
    first, second = (k + c * S for k, c in zip(SPRINGS, DASHPOTS, strict=True))
    stiffness = [
        [first + second + MASSES[0] * S**2, -second],
        [-second, second + MASSES[1] * S**2],
    ]
    return np.linalg.inv(np.transpose(stiffness, (2, 0, 1))).transpose(1, 2, 0)


def transmissibilities():
    """Each mass's absolute motion over that of the base: (response, frequency)."""
    return receptances()[:, 0] * (SPRINGS[0] + DASHPOTS[0] * S)


def force(index, load_case, **keys):
    return {"node": NODES[index], "dof": "ux", "load_case": load_case} | keys


def chain(loads, probes=None, analysis=None, **tables):
    """The case, whose analysis "frf" solves every load case of `loads`."""
    names = list(dict.fromkeys(load["load_case"] for load in loads if "load_case" in load))
    analysis = analysis or {"type": "frequency_response", "frequencies": HERTZ.tolist()}
    pairs = zip([(BASE, NODES[0]), NODES], SPRINGS, DASHPOTS, strict=True)
    given = {
        "dofs": ["ux"],
        "nodes": {BASE: [0, 0], NODES[0]: [1, 0], NODES[1]: [2, 0]},
        "supports": {BASE: ["ux"]},
        "masses": [{"node": node, "mass": m} for node, m in zip(NODES, MASSES, strict=True)],
        "springs": [{"nodes": n, "dof": "ux", "stiffness": k, "damping": c} for n, k, c in pairs],
        "loads": loads,
        "probes": probes
        or [{"name": n, "node": at, "dof": "ux"} for n, at in zip("uv", NODES, strict=True)],
        "analyses": {"frf": analysis | ({"load_cases": names} if names else {})},
    }
    return spectral.Case(**given | tables)
