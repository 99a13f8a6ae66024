"""Deflections, reactions and section forces under loads at rest."""

import numpy as np

from spectral.analyses.responses.load_case_axis import add_by_case, add_probes
from spectral.analyses.responses.steady_response import steady_response
from spectral.context import Context
from spectral.model import Case, Static
from spectral.output import Output


def static(case: Case, analysis: Static, context: Context) -> Output:
    """Every probe's signed value and, for a frame, its whole state. Damping plays no part."""
    output = Output("static")
    if case.plate is None:
        from spectral.analyses.statics.frame_statics import add_frame_state

        add_frame_state(output, case, analysis, context)
    if case.probes:
        undamped = case.model_copy(update={"damping": None})
        found = steady_response(undamped, analysis, np.zeros(1), context)
        unit = add_probes(output, case)
        add_by_case(output, analysis, "response", found.values[..., 0].real + 0.0, ("probe",), unit)
        add_by_case(output, analysis, found.error_name, found.error[..., 0], ("probe",), "1")
        output.warnings += found.warnings
    return output
