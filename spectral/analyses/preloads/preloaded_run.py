"""Run an analysis about the static state of its `preload`."""

from dataclasses import replace

import numpy as np

from spectral.analyses.messages import (
    WORTH_A_WARNING,
)
from spectral.analyses.preloads.lateral_buckling import lateral_buckling_warnings
from spectral.analyses.refinement.convergence import Solve
from spectral.analyses.refinement.force_steps import first_steps, refine_steps
from spectral.assembly.frame.preloading import preload_from
from spectral.assembly.frame.stability import require_stability
from spectral.assembly.frame.static_state import StaticState
from spectral.context import Context, Resolution
from spectral.errors import InputError, SpectralError
from spectral.model import Buckling, Case
from spectral.model.analyses import AnyAnalysis
from spectral.model.case import preloaded
from spectral.model.load_cases import loads_at_rest
from spectral.model.preload import Preload
from spectral.output import Output
from spectral.warning_names import named


def static_preload(case: Case, name: str, context: Context) -> tuple[Preload, StaticState]:
    """The preload of a load case, and the linear static solution that gives it."""
    at_rest = replace(context, resolution=Resolution(level=1))
    try:
        with np.errstate(invalid="ignore"):  # an endless member in compression has no stiffness
            state = StaticState(case, [loads_at_rest(case, name)], [f'preload "{name}"'], at_rest)
    except np.linalg.LinAlgError:
        require_stability(case, context)  # the members' own compression is the likely cause
        raise
    return replace(preload_from(case, state), name=name), state


def with_preload(solve: Solve, case: Case, analysis: AnyAnalysis, context: Context) -> Output:
    """`solve` for the case under its preload, in enough steps where an axial force varies."""
    preload, state = static_preload(case, analysis.preload or "", context)
    preload = replace(preload, steps=first_steps(case, preload))
    preload = replace(preload, as_inertia=isinstance(analysis, Buckling))
    warnings = [] if preload.as_inertia else require_stability(preloaded(case, preload), context)
    try:
        steps, error = refine_steps(solve, case, analysis, preload, context)
        output = solve(preloaded(case, replace(preload, steps=steps)), analysis, context)
    except SpectralError as fault:
        # At the buckling load a solver fails, and blames something else.
        if not warnings or isinstance(fault, InputError):
            raise
        text = f'The frame may be at its buckling load under "{preload.name}". {fault}'
        raise SpectralError(f"preload: {text}") from fault
    output.attrs.update(preload=analysis.preload or "", preload_error=max(error, state.error))
    if case.members:
        output.add_axis("preloaded_member", state.mesh.members.names)
        output.add("axial_force", preload.forces.means() + 0.0, ("preloaded_member",), "N")
    factor = float(np.min(output["load_factor"], initial=np.inf)) if preload.as_inertia else None
    output.warnings += warnings + lateral_buckling_warnings(case, state, factor)
    if state.undetermined.any():
        text = (
            "preload: Rigid links tie supports to each other, so statics does not say what forces "
            "the links carry. Those stiffen or soften any rotation that is left to them, and this "
            "result takes one choice among many. Put springs in the place of those supports."
        )
        output.warnings.append(named("undetermined_reaction", text))
    if (worst := max(error, state.error)) > WORTH_A_WARNING:
        text = (
            f"preload: The axial forces could not be resolved to {WORTH_A_WARNING:g}: the results "
            f"may be off by {worst:.0e} of themselves."
        )
        output.warnings.append(named("preload_unresolved", text))
    return output
