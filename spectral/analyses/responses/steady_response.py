"""The probes' response at steady frequencies, which the static analysis takes at 0 Hz."""

from typing import NamedTuple

import numpy as np

from spectral.analyses.messages import WORTH_A_WARNING, listed_frequencies, tolerance_warnings
from spectral.analyses.responses.power import section_powers, without_powers
from spectral.analyses.responses.within_tolerance import within_tolerance
from spectral.analyses.structure import loaded_structure
from spectral.arrays import Complexes, Floats
from spectral.context import Context
from spectral.model import Case
from spectral.model.analyses import LoadedAnalysis
from spectral.model.case_tables import modal_ratio
from spectral.model.load_cases import load_case_groups
from spectral.warning_names import named

# The tolerance of a plate's sum, for an analysis that states none.
_USUAL_TOLERANCE = 1e-6
# The share of a frame's tolerance that its readings may take, since sums of them may cancel. A
# power is a small part of the products that make it.
_SHARE, _POWER_SHARE = 0.25, 2e-3


class SteadyResponse(NamedTuple):
    """`values` (load case, probe, frequency), and their relative `error` under its stored name."""

    values: Complexes
    error: Floats
    error_name: str
    warnings: list[str]


def may_approximate(case: Case, analysis: LoadedAnalysis) -> bool:
    """Whether a reduced basis may be used: in a finite frame, if the user gave a `tolerance`."""
    return not (case.plate or case.periodic) and "tolerance" in analysis.model_fields_set


def steady_response(
    case: Case, analysis: LoadedAnalysis, hertz: Floats, context: Context
) -> SteadyResponse:
    """The probes' response to each load case at these frequencies, which share their solves."""
    groups = load_case_groups(case, analysis)
    powers = [probe.quantity == "power" for probe in case.probes]
    structure = loaded_structure(without_powers(case) if any(powers) else case, groups)
    tolerance = getattr(analysis, "tolerance", _USUAL_TOLERANCE)
    accuracy = structure.steady_accuracy(tolerance)

    def solve(hertz: Floats, context: Context) -> tuple[Complexes, Floats, list[str]]:
        transfer = structure.transfer(context, accuracy, getattr(analysis, "wavenumbers", None))
        values, error = transfer.with_error(np.asarray(2j * np.pi * hertz, dtype=complex))
        if transfer.conservative:
            # What should vanish is rounding, which would flip the phase between ±180°.
            for rows, probe in zip(values, case.probes, strict=True):
                (rows.real if probe.derivative == 1 else rows.imag)[np.isfinite(rows)] = 0
        if not any(powers):
            return values, error, transfer.warnings
        fine = min(accuracy, _POWER_SHARE * tolerance) if case.periodic else accuracy
        values[powers], error[powers], more = section_powers(case, groups, hertz, fine, context)
        return values, error, transfer.warnings + [w for w in more if w not in transfer.warnings]

    if may_approximate(case, analysis):
        share = _POWER_SHARE if any(powers) else _SHARE
        values, error, warnings = within_tolerance(solve, hertz, tolerance, share, context)
        warnings += [] if modal_ratio(case) else _rounding_warnings(hertz, error, tolerance)
    else:
        values, error, warnings = solve(hertz, context)
    for name, cause in structure.causes_of_error():
        warnings = warnings + tolerance_warnings(name, cause, case, hertz, error, tolerance)
    # A ratio of 0 counts, so that all points of a sweep store their errors under one name.
    has_ratio = case.damping is not None and case.damping.ratio is not None
    error_name = "error_estimate" if has_ratio else structure.error_name
    return SteadyResponse(values.swapaxes(0, 1), error.swapaxes(0, 1), error_name, warnings)


def _rounding_warnings(hertz: Floats, error: Floats, tolerance: float) -> list[str]:
    """A warning of errors that miss the `tolerance`, and are too small for the solver's own
    warning.
    """

    missed = (error > tolerance) & (error <= WORTH_A_WARNING)
    if not missed.any():
        return []
    text = (
        f"tolerance: Rounding may change some probes by {error[missed].max():.0e} of their value, "
        f"which misses {tolerance:g}, at {listed_frequencies(hertz[missed.any(axis=(0, 1))])}."
    )
    return [named("probe_rounding", text)]
