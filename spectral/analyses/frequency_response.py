"""The steady response to harmonic loads."""

from spectral.analyses.responses.load_case_axis import add_by_case, add_probes
from spectral.analyses.responses.steady_response import may_approximate, steady_response
from spectral.context import Context
from spectral.model import Case, FrequencyResponse
from spectral.model.values import expand
from spectral.output import Output


def frequency_response(case: Case, analysis: FrequencyResponse, context: Context) -> Output:
    """Every probe's complex amplitude, with each load case's loads acting together."""
    frequencies, dims = expand(analysis.frequencies), ("probe", "frequency")
    found = steady_response(case, analysis, frequencies, context)
    output = Output(analysis.type, warnings=found.warnings)
    output.add_axis("frequency", frequencies, "Hz")
    add_by_case(output, analysis, "response", found.values, dims, add_probes(output, case))
    add_by_case(output, analysis, found.error_name, found.error, dims, "1")
    if may_approximate(case, analysis) and found.error_name != "error_estimate":
        add_by_case(output, analysis, "error_estimate", found.error.copy(), dims, "1")
    return output
