"""A sampled displacement, velocity or acceleration as another of the three."""

import numpy as np

from spectral.arrays import Floats
from spectral.warning_names import named

AT_REST = 0.1  # of the peak velocity
ROUGH = 0.3  # what `_roughness` gives for a sine of 5.4 samples a period


def derivative(time: Floats, values: Floats, order: int) -> Floats:
    """The derivative of that `order` at each `time` (s). A negative order integrates from rest.

    Derivatives are those of the not-a-knot cubic spline through the samples. Its second is straight
    between samples, as a record is, so its integrals give back every sampled displacement.
    Integrals are exact for straight lines between the samples, and no baseline is removed.
    """
    from scipy.interpolate import make_interp_spline

    if order < 0:
        return np.asarray(make_interp_spline(time, values, 1).antiderivative(-order)(time))
    return np.asarray(make_interp_spline(time, values, min(3, len(time) - 1))(time, order))


def derivative_warnings(time: Floats, values: Floats, order: int, place: str) -> list[str]:
    """Why the acceleration from a ground velocity (`order` 1) or displacement (2) may mislead."""
    warnings = []
    velocity = derivative(time, values, order - 1)
    ends = np.abs(velocity[[0, -1]])
    if ends.max() > AT_REST * np.abs(velocity).max():
        text = (
            f"{place}: the ground moves at {velocity[0]:.3g} m/s at the first sample and "
            f"{velocity[-1]:.3g} m/s at the last. The structure starts with it, and it never "
            "stops. For a start or a stop, extend the record to rest."
        )
        warnings.append(named("record_not_at_rest", text))
    if _roughness(derivative(time, values, order)) > ROUGH:
        text = (
            f"{place}: the derivative changes much from one sample to the next, so it may be "
            "mostly noise or rounding. Give the acceleration, or a filtered or finer record."
        )
        warnings.append(named("record_rough", text))
    return warnings


def _roughness(values: Floats) -> float:
    """sin²(ωh/2) for a sine with step h: near 0 if it is well sampled, and 0.6 for white noise."""
    size = float(np.linalg.norm(values))
    return float(np.linalg.norm(np.diff(values, 2))) / (4 * size) if size else 0.0
