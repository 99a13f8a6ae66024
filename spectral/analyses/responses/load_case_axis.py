"""The axes of load cases and of probes, along which a response is stored."""

from typing import Any

import numpy as np

from spectral.model import Case
from spectral.model.analyses import Analysis, LoadedAnalysis, RandomResponse
from spectral.model.load_cases import load_case_groups
from spectral.model.relative_motion import is_relative, is_shaken
from spectral.output import LOAD_CASE, Output


def add_probes(output: Output, case: Case) -> str:
    """Store the probes' names and units. Returns the unit that they share, or else "SI"."""
    units = [probe.unit for probe in case.probes]
    output.add_axis("probe", [probe.name for probe in case.probes])
    output.add("unit", units, ("probe",))
    return units[0] if len(set(units)) == 1 else "SI"


def add_by_case(
    output: Output,
    analysis: LoadedAnalysis,
    name: str,
    values: Any,
    dims: tuple[str, ...],
    units: str,
) -> None:
    """Store `values` (load case, ...). If no load case is named, the first axis is dropped."""
    if analysis.load_cases:
        output.add_axis(LOAD_CASE, list(analysis.load_cases))
        output.add(name, values, (LOAD_CASE, *dims), units)
    else:
        output.add(name, values[0], dims, units)


def mark_relative_motion(output: Output, case: Case, analysis: Analysis) -> None:
    """If any result is relative to a moving ground, store the attribute `relative_to`, and the
    variable `relative` that says which results are.
    """
    if not isinstance(analysis, LoadedAnalysis | RandomResponse) or output.type == "static":
        return
    groups = [[case.loads[n] for n in numbers] for numbers in load_case_groups(case, analysis)]
    if LOAD_CASE not in output.variables:  # the results are of all its load cases together
        groups = [[load for loads in groups for load in loads]]
    if output.type == "field":
        relative = np.array([is_shaken(loads) for loads in groups])
    else:
        relative = np.array([[is_relative(loads, p) for p in case.probes] for loads in groups])
    if relative.any():
        output.attrs["relative_to"] = "ground"
        dims = (LOAD_CASE, "probe")[: relative.ndim]
        if LOAD_CASE in output.variables:
            output.add("relative", relative, dims, "1")
        elif relative.ndim > 1:
            output.add("relative", relative[0], dims[1:], "1")
