"""Run an analysis with its tapers refined until the answer holds.

The mesh follows from the highest |s| that matters, by a rule with a wide margin. Frequencies and
eigenvalues are then checked against elements of a higher degree.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from spectral.analyses.refinement.convergence import (
    TOLERANCE,
    Solve,
    eigenvalue_change,
    eigenvalues_of,
    places_to_check,
    spectra_change,
    spectra_of,
)
from spectral.assembly.frame.tapers import Tapers
from spectral.context import Context, Resolution
from spectral.model import (
    Bands,
    Buckling,
    Case,
    DampedModes,
    FrequencyResponse,
    Modes,
    RandomResponse,
    Scattering,
    Static,
)
from spectral.model.analyses import AnyAnalysis
from spectral.model.values import expand, extremes
from spectral.output import Output
from spectral.warning_names import named
from spectral.work import FIRST_TAPER_MESH

_LEVELS = 3
_ATTEMPTS = 12
# A little over the highest |s| seen, so that the next run stays within its mesh.
_MARGIN = 1.1


def with_refined_tapers(
    solve: Solve, case: Case, analysis: AnyAnalysis, context: Context
) -> Output:
    """`solve(case, analysis, context)`, at a resolution that suits its result."""

    def run(variant: AnyAnalysis, resolution: Resolution, within: Context = context) -> Output:
        return solve(case, variant, replace(within, resolution=resolution))

    tapers = Tapers(case)
    if isinstance(analysis, Modes | DampedModes | Buckling | Bands):
        return _modes(run, analysis, tapers)
    if analysis.type == "dispersion":
        return solve(case, analysis, context)
    if isinstance(analysis, Static):
        coarse, fine = (run(analysis, Resolution(level=level)) for level in range(2))
        size = abs(fine["displacement"]).max()
        change = abs(fine["displacement"] - coarse["displacement"]).max()
        return _reported(fine, float(change / (size or 1.0)))
    if isinstance(analysis, RandomResponse):
        return _random_response(run, analysis, tapers)
    frequencies = getattr(analysis, "frequencies", None)
    if frequencies is None:
        return _histories(run, analysis, tapers, context)
    highest = 2 * np.pi * float(expand(frequencies).max()) * (1 + 1e-12)
    reach = tapers.resolvable(highest)
    if isinstance(analysis, FrequencyResponse | Scattering):
        return _frequency_response(run, analysis, reach, reach == highest)
    output = run(analysis, Resolution(reach, level=int(_tolerance(analysis) < TOLERANCE)))
    return output if reach == highest else _reported(output, 1.0)


def _tolerance(analysis: AnyAnalysis) -> float:
    return float(getattr(analysis, "tolerance", TOLERANCE))


def _reported(output: Output, error: float) -> Output:
    """The output with the error that was reached, and a warning if that is too large."""
    output.attrs["taper_error"] = error
    if error > TOLERANCE:
        output.warnings.append(
            named(
                "taper_unresolved",
                f"The tapers could not be refined to {TOLERANCE:g}: the results may be off by "
                f"{error:.0e} of themselves.",
            )
        )
    return output


def _modes(
    run: Callable[..., Output], analysis: Modes | DampedModes | Buckling | Bands, tapers: Tapers
) -> Output:
    """Widen the mesh's reach (rad/s) until it covers the modes found, and then raise its degree
    until they settle. A coarse mesh puts modes too high, so its highest is a safe next reach.
    """
    bare = analysis.model_copy(update={"shapes": False})
    reach = 2 * np.pi * (getattr(analysis, "below", None) or 0.0)
    if isinstance(analysis, Bands) and analysis.frequencies:
        reach = 2 * np.pi * _MARGIN * extremes(analysis.frequencies)[1]
    reach = tapers.resolvable(reach) or tapers.holding(analysis.count or 1)
    for _ in range(_ATTEMPTS):
        found = eigenvalues_of(run(bare, Resolution(reach)))
        highest = float(abs(found).max(initial=0)) ** (0.5 if isinstance(analysis, Buckling) else 1)
        # Far beyond its reach, a mesh overstates the modes too much to be taken at its word.
        wider = tapers.resolvable(min(_MARGIN * highest, 4 * reach))
        if highest <= reach or wider <= reach:
            break
        reach = wider
    for level in range(1, _LEVELS + 1):
        output = run(analysis, Resolution(reach, level))
        found, coarser = eigenvalues_of(output), found
        error = eigenvalue_change(found, coarser)
        if error <= TOLERANCE:
            break
    return _reported(output, error)


def _frequency_response(
    run: Callable[..., Output],
    analysis: FrequencyResponse | Scattering,
    reach: float,
    complete: bool,
) -> Output:
    """Raise the mesh's degree until a sample of the frequencies settles. Unless `complete`, the
    `reach` (rad/s) falls short of the highest frequency.
    """
    for level in range(_LEVELS):
        output = run(analysis, Resolution(reach, level))
        checked = places_to_check(output["frequency"], spectra_of(output))
        sample = analysis.model_copy(update={"frequencies": tuple(output["frequency"][checked])})
        finer = spectra_of(run(sample, Resolution(reach, level + 1)))
        error = spectra_change(analysis.type, finer, spectra_of(output)[..., checked])
        if error <= TOLERANCE:
            break
    return _reported(output, error if complete else 1.0)


def _random_response(
    run: Callable[..., Output], analysis: RandomResponse, tapers: Tapers
) -> Output:
    """Raise the mesh's degree until the RMS values settle, and add their last change to their
    error.
    """
    highest = 2 * np.pi * analysis.band[1] * (1 + 1e-12)
    reach = tapers.resolvable(highest)
    output = run(analysis, Resolution(reach))
    for level in range(1, _LEVELS + 1):
        coarse, output = output["rms"], run(analysis, Resolution(reach, level))
        with np.errstate(divide="ignore", invalid="ignore"):
            change = np.nan_to_num(abs(coarse / output["rms"] - 1), posinf=1.0)
        # A probe that reads only rounding has said so, and no mesh would settle it.
        error = float((change * (change > 2 * output["error_estimate"])).max())
        if error <= min(TOLERANCE, analysis.tolerance):
            break
    output["error_estimate"][...] += change
    return _reported(output, error if reach == highest else 1.0)


def _histories(
    run: Callable[..., Output], analysis: AnyAnalysis, tapers: Tapers, context: Context
) -> Output:
    """A history's bandwidth is known only afterwards, so it is run again on a finer mesh if that
    passes the mesh's reach.
    """
    duration = getattr(analysis, "duration", 0.0)
    reach = tapers.affordable(FIRST_TAPER_MESH, 2 * duration)
    level, storage = int(_tolerance(analysis) < TOLERANCE), _Storage(context.allocate)
    for _ in range(_ATTEMPTS):
        storage.rewind()
        output = run(analysis, Resolution(reach, level), replace(context, allocate=storage))
        used = np.hypot(2 * np.pi * float(output.attrs["bandwidth"]), output.attrs.get("sigma", 0))
        wider = tapers.resolvable(2 * used)
        if used <= reach:
            return output
        if wider <= reach:
            break
        reach = wider
    return _reported(output, 1.0)


class _Storage:
    """Hands a second run the arrays of the first, so that no field is stored twice."""

    def __init__(self, allocate: Callable[[tuple[int, ...], Any], Any]) -> None:
        self._allocate, self._taken = allocate, 0
        self._arrays: list[Any] = []

    def rewind(self) -> None:
        self._taken = 0

    def __call__(self, shape: tuple[int, ...], dtype: Any) -> Any:
        if self._taken == len(self._arrays):
            self._arrays.append(self._allocate(shape, dtype))
        else:
            self._arrays[self._taken][...] = 0
        self._taken += 1
        return self._arrays[self._taken - 1]
