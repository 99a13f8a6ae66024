"""Histories of cross-sections of walls, against sums of the modes of finite strips."""

import math

import numpy as np
import pytest
from finite_strips import FiniteStrips
from wall_sections import section, solve

import spectral as sp

NODES, WALLS = (
    {"a": [0, 0], "b": [0.15, 0], "c": [0.15, 0.05]},
    [("a", "b", 0.004), ("b", "c", 0.004)],
)
PULSE, TIMES = 1e-3, {"duration": 1.2e-3, "step": 5e-5}


def angle(length, x):
    """A clamped angle, whose lip is pushed along and across itself about `x`."""
    tables = section(NODES, WALLS, length, {"a": "clamped"})
    patch = {"wall": "b-c", "x": [x - 0.1, x + 0.05], "pressure": 5.0}
    signal = {"shape": "hann", "duration": PULSE}
    tables["loads"] = [patch | {"dof": dof, "signal": signal} for dof in ("ux", "uz")]
    tables["probes"] = [
        {"name": dof, "node": "c", "x": x + 0.3, "dof": dof} for dof in ("ux", "uy")
    ]
    return tables


@pytest.mark.filterwarnings("error::spectral.SpectralWarning")
@pytest.mark.parametrize(("length", "beta"), [(0.7, 3e-6), (None, 0.0)])
def test_a_history_is_within_its_estimate_of_the_sum_of_the_modes(length, beta):
    tables = angle(length, 0.3) | {"damping": {"rayleigh": {"beta": beta}}}
    found = solve(tables, "time_response", **TIMES)
    # No echo comes back from the ends of 7 m within the duration.
    strips = FiniteStrips(angle(length or 7.0, 0.3 if length else 3.4), 10)
    squares, shares = strips.modal_terms(40 if length else 300)
    damping = beta * squares / 2
    root = (-damping + np.sqrt(damping**2 - squares + 0j))[:, None]
    other, pulse = squares[:, None] / root, 2 * np.pi / PULSE

    def started(t):
        """Each mode's response to (1 − cos(pulse·t))/2 from t = 0 on, by residues."""
        t, poles = np.maximum(t, 0), [root, other, 0.0, 1j * pulse, -1j * pulse]
        gaps = [[own - each for each in poles if each is not own] for own in poles]
        terms = (np.exp(own * t) / math.prod(rest) for own, rest in zip(poles, gaps, strict=True))
        return pulse**2 / 2 * sum(terms).real

    expected = shares @ (started(found.time) - started(found.time - PULSE))
    error = abs(found.response - expected).max(axis=1) / abs(expected).max(axis=1)
    assert (error < found.error_estimate).all() and found.error_estimate.max() < 1e-3


def test_a_long_history_of_a_stiff_wall_knows_of_the_mode_beyond_its_band():
    """The first mode, at 3.8 kHz, all but doubles the static deflection, between the samples."""
    tables = section({"a": [0, 0], "b": [0.08, 0]}, WALLS[:1], 0.12, dict.fromkeys("ab", "clamped"))
    tables["loads"] = [{"wall": "a-b", "pressure": 5.0, "signal": {"shape": "step"}}]
    tables["probes"] = [{"name": "w", "wall": "a-b", "at": 0.04, "x": 0.06}]
    tables["damping"] = {"rayleigh": {"alpha": 300}}
    with pytest.warns(sp.SpectralWarning):
        found = solve(tables, "time_response", duration=60, step=3, max_frequency=2, tolerance=1e-2)
    assert found.true_peak_error[0] > 0.1
