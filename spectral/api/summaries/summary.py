"""A few lines that say what an analysis found."""

from collections.abc import Callable

import numpy as np

from spectral.api.summaries.bands import fill_bands
from spectral.api.summaries.correlation import fill_comparison
from spectral.api.summaries.dispersion import fill_dispersion
from spectral.api.summaries.modes import fill_buckling, fill_damped_modes, fill_modes
from spectral.api.summaries.random_response import fill_random
from spectral.api.summaries.responses import fill_field, fill_responses
from spectral.api.summaries.scattering import fill_scattering
from spectral.api.summaries.statics import fill_static
from spectral.api.summaries.sweeps import MOST_COLUMNS
from spectral.api.summaries.table import SummaryTable, axis_span, stacked
from spectral.io.curves import TRANSLATION_UNITS
from spectral.io.labels import (
    preload_line,
    probe_units,
    reference_line,
    swept,
)
from spectral.io.load_cases import each_load_case, load_cases_in
from spectral.output import Output


def summarise(name: str, output: Output) -> SummaryTable:
    """The summary of any output. A type with no table of its own lists its variables."""
    if cases := load_cases_in(output):
        parts = [summarise(name, part) for part in each_load_case(output)]
        return stacked("load case", dict(zip(cases, parts, strict=True)))
    table = SummaryTable(f"{name}: {output.type.replace('_', ' ')}")
    if names := swept(output):
        counts = " by ".join(str(len(output[parameter])) for parameter in names)
        table.heading += (
            f", swept over {' and '.join(names)} ({counts} point{'s' * (counts != '1')})"
        )
    TABLES.get(output.type, _list_variables)(table, output)
    if "relative_to" in output.attrs:
        table.notes += _relative_motion(output)
    if "preload" in output.attrs:
        table.notes.append(preload_line(output))
    if "reference_error" in output.variables:
        table.notes.append(reference_line(output))
    return table


def _relative_motion(output: Output) -> list[str]:
    """A note on what is relative to the ground. In older archives all motion is."""
    motions = "displacements" + ", velocities and accelerations" * (output.type != "field")
    if "relative" in output.variables:
        relative = np.asarray(output["relative"])
        if not relative.any():
            return []
        if "probe" in output.variables["relative"].dims:
            relative = np.asarray(relative.reshape(-1, relative.shape[-1]).any(axis=0))
            if (np.isin(probe_units(output), TRANSLATION_UNITS) & ~relative).any():
                names = [str(name) for name in np.asarray(output["probe"])[relative]]
                shown = ", ".join(names[:MOST_COLUMNS]) + ", ..." * (len(names) > MOST_COLUMNS)
                return [f"relative to the ground: {shown}. Other motion is absolute"]
    return [f"{motions} are relative to the {output.attrs['relative_to']}"]


def _list_variables(table: SummaryTable, output: Output) -> None:
    table.columns = ["variable", "unit", "size"]
    for name, variable in output.variables.items():
        sizes = zip(variable.dims, variable.values.shape, strict=True)
        size = ", ".join(f"{length} {dim}" for dim, length in sizes) or str(variable.values[()])
        is_axis = variable.dims == (name,)
        table.rows.append([name, variable.units, axis_span(output, name) if is_axis else size])


TABLES: dict[str, Callable[[SummaryTable, Output], None]] = {
    "frequency_response": fill_responses,
    "time_response": fill_responses,
    "random_response": fill_random,
    "modes": fill_modes,
    "damped_modes": fill_damped_modes,
    "mode_comparison": fill_comparison,
    "dispersion": fill_dispersion,
    "scattering": fill_scattering,
    "field": fill_field,
    "static": fill_static,
    "buckling": fill_buckling,
    "bands": fill_bands,
}
