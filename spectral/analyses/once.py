"""Run one analysis at the case's own parameters, with its preload, its tapers and its reference."""

from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING

from spectral.analyses.responses.load_case_axis import mark_relative_motion
from spectral.context import Context
from spectral.model import Case, FrequencyResponse, Modes, TimeResponse
from spectral.model.analyses import AnyAnalysis
from spectral.output import Output
from spectral.sections.taper import needs_refinement

if TYPE_CHECKING:
    from spectral.analyses.refinement.convergence import Solve


def run_once(
    case: Case, analysis: AnyAnalysis, context: Context, solve: "Solve | None" = None
) -> Output:
    """The results of an analysis at the case's own parameters.

    `solve` stands in for the function of the analysis's type, and must give what that would.
    """
    # Each type has a module and a function of its name, imported only when it is used.
    solve = solve or getattr(import_module(f"spectral.analyses.{analysis.type}"), analysis.type)
    warnings = []
    # A preload may relieve the members' own compression, and `with_preload` checks their sum.
    exempt = analysis.type == "dispersion" or (analysis.preload and analysis.type != "buckling")
    if not exempt and any(member.axial_force < 0 for member in case.members):
        from spectral.assembly.frame.stability import require_stability

        warnings = require_stability(case, context)
    if needs_refinement(case):
        from spectral.analyses.refinement.tapers import with_refined_tapers

        solve = partial(with_refined_tapers, solve)
    if analysis.preload is not None:
        from spectral.analyses.preloads.preloaded_run import with_preload

        solve = partial(with_preload, solve)
    if isinstance(analysis, FrequencyResponse | TimeResponse | Modes) and analysis.reference:
        from spectral.analyses.reference import add_reference, check_reference

        check_reference(case, analysis)
        output = solve(case, analysis, context)
        add_reference(case, analysis, output)
    else:
        output = solve(case, analysis, context)
    output.warnings += warnings
    mark_relative_motion(output, case, analysis)
    return output
