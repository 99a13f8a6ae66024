"""NAFEMS's forced vibration tests on the deep, simply supported beam of its test FV5."""

from collections.abc import Callable
from functools import partial

import numpy as np

from spectral.verification.checks import Check, CheckKind, Comparison, Group, each_value
from spectral.verification.models import Model, Run

_TOLERANCE = 0.01
_MIDDLE = {"member": "beam", "at": 5}
_LOAD = {"member": "beam", "dof": "uy", "per_length": 1e6}
_DEEP_BEAM = {
    "dofs": ["uy", "rz"],
    "materials": {"steel": {"E": 200e9, "nu": 0.3, "density": 8000}},
    "sections": {"square": {"shape": "rectangle", "width": 2, "height": 2}},
    "nodes": {"a": [0, 0], "b": [10, 0]},
    "members": [{"name": "beam", "nodes": ["a", "b"], "section": "square", "material": "steel"}],
    "supports": {"a": ["uy"], "b": ["uy"]},
    "damping": {"rayleigh": {"alpha": 5.36, "beta": 7.46e-5}},
    "loads": [_LOAD | {"signal": {"shape": "step"}}],
    "probes": [
        {"name": "deflection", "dof": "uy"} | _MIDDLE,
        {"name": "stress", "quantity": "stress", "fibre": [-1, 0]} | _MIDDLE,
    ],
}


def nafems_group() -> Group:
    """Tests 5H, under a harmonic load, 5T, under a step, and 5R, under white noise."""
    model, hertz = Model("cantilever", _DEEP_BEAM), {"start": 42, "stop": 43.5, "count": 301}
    steady = Run(model, {"type": "frequency_response", "frequencies": hertz})
    step = Run(model, {"type": "time_response", "duration": 0.02, "step": 1e-4})
    noisy = Model("cantilever", _DEEP_BEAM | {"loads": [_LOAD | {"load_case": "noise"}]})
    spectrum = {"psd": {"noise": [[1, 1], [70, 1]]}, "frequencies": hertz}
    noise = Run(noisy, {"type": "random_response"} | spectrum)

    def peak(run: Run, name: str, probe: int) -> float:
        return float(abs(run.output[name][probe]).max())

    def resonance(run: Run, name: str) -> float:
        return float(run.output["frequency"][abs(run.output[name][0]).argmax()])

    checks = [
        _check("5H deflection (mm)", "13.45", lambda: 1e3 * peak(steady, "response", 0)),
        _check("5H stress (MPa)", "241.9", lambda: 1e-6 * peak(steady, "response", 1)),
        _check("5H frequency (Hz)", "42.65", lambda: resonance(steady, "response")),
        _check("5T deflection (mm)", "1.043", lambda: 1e3 * peak(step, "true_peak", 0)),
        _check("5T time (s)", "0.0117", lambda: peak(step, "true_peak_time", 0)),
        _check("5R deflection (mm^2/Hz)", "180.90", lambda: 1e6 * peak(noise, "psd", 0)),
        _check("5R stress (MPa^2/Hz)", "58516", lambda: 1e-12 * peak(noise, "psd", 1)),
        _check("5R frequency (Hz)", "42.65", lambda: resonance(noise, "psd")),
    ]
    return Group(
        CheckKind.PUBLISHED,
        "NAFEMS 5H, 5T and 5R: peaks at the middle of a deep, simply supported beam",
        "NAFEMS R0016, Selected Benchmarks for Forced Vibration. 5R is as the Abaqus and "
        "OptiStruct verification manuals quote it. Judged to 1%.",
        checks,
    )


def _check(name: str, quoted: str, result: Callable[[], float]) -> Check:
    return Check(name, partial(_compare, float(quoted), result), _TOLERANCE, quoted)


def _compare(reference: float, result: Callable[[], float]) -> Comparison:
    return each_value(np.array([reference]), np.array([result()]))
