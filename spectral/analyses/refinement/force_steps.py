"""How many uniform steps stand for an axial force that varies along a member.

A cheap form of the analysis is run with n steps and with 2n. The whole difference is taken as the
error of the second, and the error is assumed to fall as n⁻⁴ in choosing the next n. Richardson's
smaller estimate is not safe: in shear the error falls only as n⁻², and the two orders may cancel.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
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
from spectral.analyses.structure import loaded_structure
from spectral.analyses.transfers.history_inputs import signal_groups
from spectral.arrays import Complexes, Integers
from spectral.assembly.frame.pieces import force_steps
from spectral.assembly.frame.stability import require_stability
from spectral.context import Context
from spectral.model import (
    Buckling,
    Case,
    DampedModes,
    FrequencyResponse,
    Modes,
    RandomResponse,
    Scattering,
    WaveField,
)
from spectral.model.analyses import AnyAnalysis, LoadedAnalysis
from spectral.model.case import preloaded
from spectral.model.geometry import member_axes
from spectral.model.load_cases import load_case_groups
from spectral.model.preload import Preload
from spectral.model.values import expand
from spectral.sections.members import property_table
from spectral.sections.properties import columns_of

# A member whose force changes by EI/L² starts with so many steps. None gets more than the last.
_FIRST_STEPS, _MOST_FIRST_STEPS, _MOST_STEPS = 3.0, 8, 512
_MARGIN = 1.2
# A response is compared at so many frequencies, and so many places along each member.
_FREQUENCIES, _PLACES = 12, 5

Measure = Callable[[Case], Any]
Change = Callable[[Any, Any], float]


def first_steps(case: Case, preload: Preload) -> Integers:
    """Steps (member,) that leave about the same error in every member whose force varies."""
    if not preload.steps.any():
        return preload.steps
    column = columns_of(property_table(case, case.members, 0.5))
    softest = np.nan_to_num(np.fmin(column["EIy"], column["EIz"]))
    with np.errstate(divide="ignore", invalid="ignore"):
        effect = np.nan_to_num(preload.forces.variation() * member_axes(case)[0] ** 2 / softest)
    steps = np.ceil(_FIRST_STEPS * effect**0.25).clip(1, _MOST_FIRST_STEPS)
    return np.asarray(steps * preload.steps, dtype=np.int64)


def refine_steps(
    solve: Solve, case: Case, analysis: AnyAnalysis, preload: Preload, context: Context
) -> tuple[Integers, float]:
    """Steps (member,) that meet the tolerance if any do, and the relative error that they leave."""
    start = preloaded(case, preload)
    stepped = any(not case.members[index].elements for index in force_steps(start))
    if not stepped or analysis.type == "dispersion":
        return preload.steps, 0.0
    measure, change = _comparison(solve, start, analysis, context.quiet())

    def divided(steps: Integers) -> Case:
        return preloaded(case, replace(preload, steps=steps))

    def lost_in_rounding(steps: Integers) -> bool:
        """Whether rounding hides the stiffness that is left. A buckled frame is refused."""
        return not preload.as_inertia and bool(require_stability(divided(steps), context))

    steps, coarse = preload.steps, measure(start)
    at_limit = lost_in_rounding(2 * steps)
    while True:
        fine = measure(divided(2 * steps))
        error = change(fine, coarse)
        if error <= TOLERANCE or at_limit:
            return 2 * steps, error
        wanted = np.ceil(_MARGIN * (error / TOLERANCE) ** 0.25)
        more = int(min(wanted, _MOST_STEPS // (2 * steps.max())))
        while more > 1 and lost_in_rounding(2 * more * steps):
            more, at_limit = more // 2, True
        if more < 2:
            return 2 * steps, error
        steps = more * steps
        coarse = fine if more == 2 else measure(divided(steps))


def _comparison(
    solve: Solve, case: Case, analysis: AnyAnalysis, context: Context
) -> tuple[Measure, Change]:
    """What to compute for each choice of steps, and how to compare two such results."""
    if isinstance(analysis, Modes | DampedModes | Buckling):
        bare = analysis.model_copy(update={"shapes": False})
        return lambda each: eigenvalues_of(solve(each, bare, context)), eigenvalue_change
    if isinstance(analysis, FrequencyResponse | Scattering):
        first = solve(case, analysis, context)
        checked = first["frequency"][places_to_check(first["frequency"], spectra_of(first))]
        sample = analysis.model_copy(update={"frequencies": tuple(checked)})
        change = partial(spectra_change, analysis.type)
        return lambda each: spectra_of(solve(each, sample, context)), change
    assert isinstance(analysis, LoadedAnalysis | RandomResponse)
    return lambda each: _motion(each, analysis, context), _motion_change


def _motion(case: Case, analysis: LoadedAnalysis | RandomResponse, context: Context) -> Complexes:
    """The members' motion (place, group, point) at values of s that span the analysis."""
    groups, s = load_case_groups(case, analysis), np.zeros(1, dtype=complex)
    if isinstance(analysis, RandomResponse):
        s = 2j * np.pi * np.geomspace(*analysis.band, _FREQUENCIES)
    elif duration := getattr(analysis, "duration", None):
        groups = [numbers for _, _, numbers in signal_groups(case, analysis).groups]
        highest = np.pi / getattr(analysis, "step", duration)
        s = 1 / duration + 1j * np.geomspace(1 / duration, highest, _FREQUENCIES)
    elif frequencies := getattr(analysis, "frequencies", None):
        hertz = np.unique(expand(frequencies))
        s = 2j * np.pi * hertz[np.unique(np.linspace(0, len(hertz) - 1, _FREQUENCIES).astype(int))]
    sampled = WaveField(frequencies=(0.0,), points=_PLACES)
    places = loaded_structure(case, groups).places(sampled, context)
    return places.reader(np.arange(np.prod(places.shape)), 1e-2 * TOLERANCE).solve(s)[0]


def _motion_change(fine: Complexes, coarse: Complexes) -> float:
    size, change = (np.nan_to_num(abs(values)).max(axis=0) for values in (fine, fine - coarse))
    return float((change / np.maximum(size, np.finfo(float).tiny)).max())
