"""A closed form for the RMS of a random response."""

from math import sqrt

import numpy as np

from spectral.verification.checks import Check, Group, closed_form
from spectral.verification.models import Model, Run


def white_noise_group() -> Group:
    """Oscillators whose peaks are far too sharp for any grid."""
    stiffness, level = 1e4, 2.0

    def check(ratio: float) -> Check:
        damping = 2 * ratio * sqrt(stiffness)
        at_mass = {"node": "a", "dof": "uy"}
        tables = {
            "dofs": ["uy"],
            "nodes": {"a": [0, 0]},
            "members": [],
            "supports": {},
            "masses": [{"node": "a", "mass": 1.0}],
            "springs": [at_mass | {"stiffness": stiffness, "damping": damping}],
            "loads": [at_mass | {"load_case": "noise"}],
            "probes": [at_mass | {"name": "mass"}],
        }
        analysis = {"type": "random_response", "psd": {"noise": [[1e-6, level], [1e4, level]]}}
        run = Run(Model("clamped_timoshenko_beam", tables), analysis)
        exact = np.array([sqrt(level / (4 * stiffness * damping))])
        return run.check(f"RMS (m), ratio {ratio:g}", exact, 1e-4, "rms")

    return closed_form(
        "Oscillator under white noise",
        "The mean square is S / 4kc, for a one-sided density S per Hz.",
        check(0.02),
        check(1e-6),
    )
