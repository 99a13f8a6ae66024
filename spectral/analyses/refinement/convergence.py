"""How far the results of two meshes lie apart."""

from collections.abc import Callable

import numpy as np

from spectral.arrays import Complexes, Floats, Integers
from spectral.context import Context
from spectral.model import Case
from spectral.model.analyses import AnyAnalysis
from spectral.output import Output

#: The function of an analysis's type.
Solve = Callable[[Case, AnyAnalysis, Context], Output]

#: The relative error to which tapers and varying axial forces are refined.
TOLERANCE = 1e-6
# A frequency response is checked at this many even places, and at as many peaks and dips.
_CHECKED = 24
# A probe that changes by this much at most frequencies reads nothing but rounding.
_NULL_PROBE = 1e-3


def eigenvalues_of(output: Output) -> Complexes:
    """All that an analysis of modes or bands has found, in rad/s, or the load factors of
    buckling."""
    if "load_factor" in output.variables:
        return np.asarray(output["load_factor"] + 0j)
    if "eigenvalue" in output.variables:
        return np.append(output["eigenvalue"], output["real_root"])
    if "gap" in output.variables:  # the highest frequency asked for, and then the gaps' edges
        edges = np.append(output["frequency"].max(), output["gap"])
        return np.asarray(2j * np.pi * edges[np.isfinite(edges)])
    return np.asarray(2j * np.pi * np.nan_to_num(output["frequency"]).ravel())


def eigenvalue_change(fine: Complexes, coarse: Complexes) -> float:
    """The largest relative distance of an eigenvalue from its like in a coarser mesh."""
    count = min(len(fine), len(coarse))  # a mode on the limit `below` may be in one alone
    fine, coarse = fine[:count], coarse[:count]
    # Damped modes of nearly one modulus may change places with a neighbour.
    gaps = np.min([abs(fine - np.roll(coarse, step)) for step in (-1, 0, 1)], axis=0)
    return float((gaps[fine != 0] / abs(fine[fine != 0])).max(initial=0))


def places_to_check(frequencies: Floats, response: Complexes) -> Integers:
    """Even places up to the highest frequency, and the sharpest peaks and dips."""
    order = np.argsort(frequencies)
    even = np.linspace(0, len(order) - 1, _CHECKED).round().astype(np.int64)
    with np.errstate(divide="ignore", invalid="ignore"):
        bends = abs(np.diff(np.log(abs(response.reshape(-1, len(order))[:, order])), 2))
    sharpness = np.where(np.isfinite(bends), bends, 0).max(axis=0, initial=0)
    return np.asarray(order[np.union1d(even, 1 + np.argsort(sharpness)[-_CHECKED:])])


def response_change(fine: Complexes, coarse: Complexes) -> float:
    """The largest relative change of a response (..., probe, frequency).

    A value far down in a dip, or worn away by damping, is measured against its probe's usual size.
    """
    finite = np.isfinite(fine) & np.isfinite(coarse)
    size, change = (np.where(finite, abs(values), 0) for values in (fine, fine - coarse))
    floor = np.maximum(1e-3 * np.quantile(size, 0.75, axis=-1, keepdims=True), 1e-300)
    relative = change / np.maximum(size, floor)
    real = np.quantile(relative, 0.75, axis=-1) < _NULL_PROBE
    return float(relative[real].max(initial=0))


def spectra_of(output: Output) -> Complexes:
    """The values (..., frequency) by which a frequency response or a scattering is compared."""
    return np.asarray(output["s_matrix" if output.type == "scattering" else "response"])


def spectra_change(kind: str, fine: Complexes, coarse: Complexes) -> float:
    """The change in the `spectra_of` that `kind` of analysis. An S matrix has the size 1."""
    if kind == "scattering":
        return float(np.fmax.reduce(abs(fine - coarse), axis=None, initial=0))
    return response_change(fine, coarse)
