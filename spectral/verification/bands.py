"""A closed form for the waves of a periodic beam."""

import numpy as np

from spectral.verification.checks import Check, Group, closed_form, of_peak
from spectral.verification.models import Model, Run

# kL of a span that is clamped at both ends: the first roots of cos x·cosh x = 1.
_CLAMPED = (4.730040744862704, 7.853204624095838)


def pinned_spans_group() -> Group:
    """An Euler beam on evenly spaced pins, with a unit span, stiffness and mass."""
    tables = {
        "parameters": {},
        "sections": {"s": {"EIz": 1.0, "mass": 1.0}},
        "nodes": {"left": [0, 0], "right": [1, 0]},
        "members": [{"nodes": ["left", "right"], "section": "s", "theory": "euler"}],
        "supports": {"left": ["uy"], "right": ["uy"]},
        "springs": [],
        "masses": [],
    }
    x = np.linspace(0.5, 9, 50)
    cosh = (np.sinh(x) * np.cos(x) - np.cosh(x) * np.sin(x)) / (np.sinh(x) - np.sin(x))
    attenuation = np.arccosh(np.maximum(abs(cosh), 1))
    edges = np.column_stack([(0, *_CLAMPED), np.pi * np.arange(1, 4)]) ** 2 / (2 * np.pi)
    analysis = {"type": "bands", "frequencies": (x**2 / (2 * np.pi)).tolist()}
    run = Run(Model("resonator_beam", tables), analysis)
    return closed_form(
        "Endless beam on evenly spaced pins",
        "With x = kL, cosh(mu) = (sinh x cos x - cosh x sin x) / (sinh x - sin x).",
        Check("attenuation", lambda: of_peak(attenuation, run.output["attenuation"]), 1e-10),
        run.check("gaps 1-3 (Hz)", edges, 1e-10, "gap"),
    )
