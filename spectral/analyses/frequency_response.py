"""The steady response to harmonic loads."""

from typing import NamedTuple

import numpy as np

from spectral.analyses.load_case_axis import add_by_case
from spectral.analyses.power import section_powers, without_powers
from spectral.analyses.structure import loaded_structure
from spectral.arrays import Complexes, Floats
from spectral.context import Context
from spectral.model import Case, FrequencyResponse
from spectral.model.analyses import LoadedAnalysis
from spectral.model.load_cases import load_case_groups
from spectral.model.values import expand
from spectral.output import Output

# The tolerance of a plate's sum, for an analysis that states none.
_USUAL_TOLERANCE = 1e-6


class SteadyResponse(NamedTuple):
    """`values` (load case, probe, frequency), and their relative `error` under its stored name."""

    values: Complexes
    error: Floats
    error_name: str
    warnings: list[str]


def frequency_response(case: Case, analysis: FrequencyResponse, context: Context) -> Output:
    """Every probe's complex amplitude, with each load case's loads acting together."""
    frequencies, dims = expand(analysis.frequencies), ("probe", "frequency")
    found = steady_response(case, analysis, frequencies, context)
    output = Output(analysis.type, warnings=found.warnings)
    output.add_axis("frequency", frequencies, "Hz")
    add_by_case(output, analysis, "response", found.values, dims, add_probes(output, case))
    add_by_case(output, analysis, found.error_name, found.error, dims, "1")
    return output


def steady_response(
    case: Case, analysis: LoadedAnalysis, hertz: Floats, context: Context
) -> SteadyResponse:
    """The probes' response to each load case at these frequencies, on one factorisation each."""
    groups = load_case_groups(case, analysis)
    powers = [probe.quantity == "power" for probe in case.probes]
    structure = loaded_structure(without_powers(case) if any(powers) else case, groups)
    tolerance = getattr(analysis, "tolerance", _USUAL_TOLERANCE)
    accuracy = structure.steady_accuracy(tolerance)
    transfer = structure.transfer(context, accuracy, getattr(analysis, "wavenumbers", None))
    values, error = transfer.with_error(np.asarray(2j * np.pi * hertz, dtype=complex))
    if transfer.conservative:
        # What should vanish is rounding, which would flip the phase between ±180°.
        for rows, probe in zip(values, case.probes, strict=True):
            (rows.real if probe.derivative == 1 else rows.imag)[np.isfinite(rows)] = 0
    if any(powers):
        values[powers], error[powers], more = section_powers(case, groups, hertz, accuracy, context)
        transfer.warnings += [warning for warning in more if warning not in transfer.warnings]
    by_case = (values.swapaxes(0, 1), error.swapaxes(0, 1))
    # A ratio of 0 counts, so that all points of a sweep store their errors under one name.
    if case.damping is None or case.damping.ratio is None:
        return SteadyResponse(*by_case, structure.error_name, transfer.warnings)
    from spectral.analyses.modal_damping import tolerance_warnings

    missed = tolerance_warnings(case, hertz, error, tolerance) if case.damping.ratio else []
    return SteadyResponse(*by_case, "error_estimate", transfer.warnings + missed)


def add_probes(output: Output, case: Case) -> str:
    """Store the probes' names and units. Returns the unit that they share, or else "SI"."""
    units = [probe.unit for probe in case.probes]
    output.add_axis("probe", [probe.name for probe in case.probes])
    output.add("unit", units, ("probe",))
    return units[0] if len(set(units)) == 1 else "SI"
