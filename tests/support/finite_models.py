"""Small models for the tests of finite elements."""

import numpy as np
from scipy.linalg import eigvalsh
from solving import solve

from spectral.assembly.frame.meshing import Layout, mesh_frame
from spectral.assembly.system import System
from spectral.model import Case

STEEL = {"E": 2.1e11, "nu": 0.3, "density": 7850.0}
DOFS = ("ux", "uy", "uz", "rx", "ry", "rz")
SECTIONS = {
    "bar": {"shape": "rectangle", "width": 0.05, "height": 0.08},
    "thin": {"shape": "rectangle", "width": 0.06, "height": 0.02},
    "channel": {"shape": "channel", "width": 0.06, "height": 0.1}
    | {"flange_thickness": 0.008, "web_thickness": 0.006},
    "small channel": {"shape": "channel", "width": 0.03, "height": 0.04}
    | {"flange_thickness": 0.006, "web_thickness": 0.005},
}


def cantilever(length=2.0, space=False, damping=None, **member):
    """Case tables for the member "m" along x, clamped at "a" and free at "b"."""
    return {
        "materials": {"steel": STEEL | (damping or {})},
        "sections": dict(SECTIONS),
        "nodes": {"a": [0.0] * (2 + space), "b": [length] + [0.0] * (1 + space)},
        "members": [
            {"name": "m", "nodes": ["a", "b"], "section": "bar", "material": "steel"} | member
        ],
        "supports": {"a": "clamped"},
    }


def respond(tables, frequencies):
    """The frequency response (probe, frequency), which must come with no warning."""
    output = solve(tables, type="frequency_response", frequencies=list(frequencies))
    assert not output.warnings
    return output["response"]


def dense_frequencies(tables):
    """Every frequency (Hz) of a model of finite elements, by LAPACK on its whole K and M."""
    system = System(mesh_frame(Case(**tables), Layout(damped=False)))
    row, column, value, weight = system.entries
    K, M = np.zeros((2, system.size, system.size))
    for matrix, power in ((K, 0), (M, 2)):
        np.add.at(matrix, (row, column), weight * ((value - 1) % 3 == power))
    shift = 1e5
    inverses = eigvalsh(M, K + shift * M)[::-1]
    return np.sqrt(abs(1 / inverses[inverses > 0] - shift)) / (2 * np.pi)


def inside(at, dofs):
    """Probes of the displacements and then the section forces at a place in "m"."""
    return [
        {"name": f"{kind} {dof} {at}", "member": "m", "at": at, "dof": dof, "quantity": kind}
        for kind in ("displacement", "force")
        for dof in dofs
    ]
