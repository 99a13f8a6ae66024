"""The axis along which an analysis with `load_cases` stores its results."""

from typing import Any

from spectral.model.analyses import LoadedAnalysis
from spectral.output import LOAD_CASE, Output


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
