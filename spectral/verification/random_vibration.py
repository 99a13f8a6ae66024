"""Random responses: a closed form for an RMS, and the NAFEMS benchmark 5R."""

from functools import partial
from math import sqrt

import numpy as np

from spectral.verification.checks import Check, CheckKind, Comparison, Group, each_value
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
        name = f"RMS (m), ratio {ratio:g}"
        return Check(name, lambda: each_value(exact, run.output["rms"]), 1e-4)

    return Group(
        CheckKind.CLOSED_FORM,
        "Oscillator under white noise",
        "The mean square is S / 4kc, for a one-sided density S per Hz.",
        [check(ratio) for ratio in (0.02, 1e-6)],
    )


def nafems_5r_group() -> Group:
    """The peaks of the spectra at the middle of a deep beam."""
    middle = {"member": "beam", "at": 5.0}
    tables = {
        "sections": {"bar": {"shape": "rectangle", "width": 2.0, "height": 2.0}},
        "nodes": {"a": [0, 0], "b": [10, 0]},
        "supports": {"a": "pinned", "b": "pinned"},
        "damping": {"rayleigh": {"alpha": 5.36, "beta": 7.46e-5}},
        "loads": [{"member": "beam", "dof": "uy", "per_length": 1e6, "load_case": "noise"}],
        "probes": [
            middle | {"name": "deflection", "dof": "uy"},
            middle | {"name": "stress", "quantity": "stress", "fibre": [1.0, 0.0]},
        ],
    }
    hertz = {"start": 40, "stop": 45, "count": 1001}
    analysis = {"type": "random_response", "psd": {"noise": [[1, 1], [70, 1]]}}
    run = Run(Model("clamped_timoshenko_beam", tables), analysis | {"frequencies": hertz})

    def compare(row: int, quoted: str) -> Comparison:
        deflection, stress = run.output["psd"]
        top = run.output["frequency"][deflection.argmax()]
        found = (1e6 * deflection.max(), 1e-12 * stress.max(), top)[row]
        return each_value(np.array([float(quoted)]), np.array([found]))

    published = {
        "peak deflection (mm^2/Hz)": "180.90",
        "peak stress (MPa^2/Hz)": "58516",
        "peak frequency (Hz)": "42.65",
    }
    return Group(
        CheckKind.PUBLISHED,
        "NAFEMS 5R: deep simply supported beam under a random load",
        "NAFEMS R0016, Selected Benchmarks for Forced Vibration, as the Abaqus and OptiStruct "
        "verification manuals quote it. Judged to 1%.",
        [
            Check(name, partial(compare, row, quoted), 0.01, quoted)
            for row, (name, quoted) in enumerate(published.items())
        ],
    )
