"""A few lines that say what an analysis found."""

from collections.abc import Callable

import numpy as np

from spectral.api.band_summary import fill_bands
from spectral.api.comparison_table import fill_comparison
from spectral.api.mode_summary import fill_buckling, fill_damped_modes, fill_modes
from spectral.api.random_summary import fill_random
from spectral.api.scattering_summary import fill_scattering
from spectral.api.static_summary import fill_static
from spectral.api.sweep_table import MOST_COLUMNS, fill_sweep
from spectral.api.table import SummaryTable, number_text, stacked
from spectral.api.wave_summary import add_wave_table, wavenumber_text
from spectral.io.labels import (
    pick,
    preload_line,
    probe_units,
    reference_line,
    swept,
    true_peak_above_samples,
)
from spectral.io.load_cases import each_load_case, load_cases_in
from spectral.output import INDEX_SUFFIX, Output, field_name


def summarise(name: str, output: Output) -> SummaryTable:
    """The summary of any output. A type with no table of its own lists its variables."""
    if cases := load_cases_in(output):
        parts = [summarise(name, part) for part in each_load_case(output)]
        return stacked("load case", dict(zip(cases, parts, strict=True)))
    table = SummaryTable(f"{name}: {output.type.replace('_', ' ')}")
    if names := swept(output):
        counts = " by ".join(str(len(output[parameter])) for parameter in names)
        table.heading += f", swept over {' and '.join(names)} ({counts} points)"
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
            if (np.isin(probe_units(output), ("m", "m/s", "m/s^2")) & ~relative).any():
                names = [str(name) for name in np.asarray(output["probe"])[relative]]
                shown = ", ".join(names[:MOST_COLUMNS]) + ", ..." * (len(names) > MOST_COLUMNS)
                return [f"relative to the ground: {shown}. Other motion is absolute"]
    return [f"{motions} are relative to the {output.attrs['relative_to']}"]


def _span(output: Output, axis: str) -> str:
    """Such as "200 from 1 to 50 Hz"."""
    labels, units = np.asarray(output[axis]), output.variables[axis].units
    if labels.size == 0 or labels.dtype.kind not in "fiu":
        return f"{labels.size} values"
    unit = "" if units in ("", "1", "SI") else f" {units}"
    if labels.ndim > 1:  # they differ between the points of a sweep
        ends = f"{np.nanmin(labels):.6g} to {np.nanmax(labels):.6g}{unit}"
        return f"up to {labels.shape[-1]} values at a point, from {ends}"
    if labels.size == 1:
        return f"at {labels[0]:.6g}{unit}"
    return f"{labels.size} values from {labels.min():.6g} to {labels.max():.6g}{unit}"


def _sampling(output: Output, axis: str) -> str:
    """The times or frequencies of a result, and the bandwidth that it was solved to."""
    band = output.attrs.get("bandwidth")
    return f"{axis}: {_span(output, axis)}" + (f"; bandwidth {band:.4g} Hz" if band else "")


def _peak(output: Output, index: dict[str, int], axis: str) -> tuple[float, float]:
    """The largest size of one response, NaN if it has no value, and where on its `axis` that lies.

    It is the true peak of a history that has one, and else the largest sample. A power keeps its
    sign.
    """
    if "true_peak" in output.variables:
        peak, time = (
            pick(output.variables[k], index).values for k in ("true_peak", "true_peak_time")
        )
        return float(peak), float(time)
    values = pick(output.variables["response"], index).values
    place = int(np.argmax(np.nan_to_num(np.abs(values), nan=-1.0)))
    size = values.real if probe_units(output)[index["probe"]] == "W" else np.abs(values)
    return size[place], pick(output.variables[axis], index).values[place]


def _responses(table: SummaryTable, output: Output) -> None:
    axis = output.variables["response"].dims[-1].removesuffix(INDEX_SUFFIX)
    probes, units = output["probe"], probe_units(output)
    table.notes.append(_sampling(output, axis))
    if swept(output):
        columns = [f"peak {probe} ({unit})" for probe, unit in zip(probes, units, strict=True)]
        fill_sweep(table, output, columns, lambda at, i: _peak(output, {**at, "probe": i}, axis)[0])
        return
    estimated = "error_estimate" in output.variables
    missed = any(true_peak_above_samples(output, {"probe": k}) for k in range(len(probes)))
    table.columns = [
        "probe",
        "peak",
        "at",
        *["largest sample"] * missed,
        *["error estimate"] * estimated,
    ]

    def row(index: int) -> list[str]:
        peak, place = _peak(output, {"probe": index}, axis)
        where = f"{place:.6g} {output.variables[axis].units}"
        cells = [
            str(probes[index]),
            f"{number_text(peak)} {units[index]}".removesuffix(" 1"),
            where,
        ]
        if "true_peak" in output.variables:
            if output["true_peak_error"][index] > output.attrs["tolerance"]:
                cells[1] = f"at least {cells[1]}"
            if missed:
                largest = np.abs(output["response"][index]).max()
                cells.append(f"{number_text(largest)} {units[index]}".removesuffix(" 1"))
        if estimated:
            errors = pick(output.variables["error_estimate"], {"probe": index}).values
            cells.append(number_text(np.fmax.reduce(errors.ravel()), 2))
        return cells

    table.fill(len(probes), row)


def _dispersion(table: SummaryTable, output: Output) -> None:
    hertz = np.asarray(output["frequency"])
    table.notes.append(f"frequency: {_span(output, 'frequency')}")
    if swept(output):
        speed = output["group_speed"]
        top_at = np.broadcast_to(np.nan_to_num(hertz).argmax(axis=-1), speed.shape[:-2])
        names = output["branch"]
        if names.ndim > 1:  # they differ between the points
            names = [f"branch {number + 1}" for number in range(speed.shape[-2])]

        def at_top(at: dict[str, int], i: int) -> float:
            return float(speed[(*at.values(), i, top_at[tuple(at.values())])])

        fill_sweep(table, output, [f"{name} (m/s)" for name in names], at_top)
        table.notes.append("group speeds at the highest frequency, without damping")
        return
    top = int(hertz.argmax())
    k, phase, group = (output[key][:, top] for key in ("wavenumber", "phase_speed", "group_speed"))
    table.columns = ["branch", "propagates from (Hz)", "k (rad/m)", "phase (m/s)", "group (m/s)"]

    def row(i: int) -> list[str]:
        cells = [
            number_text(output["cut_on"][i], 9),
            wavenumber_text(k[i]),
            number_text(phase[i]),
            number_text(group[i]),
        ]
        return [str(output["branch"][i]), *cells]

    table.fill(len(k), row)
    table.notes.append(f"k and the speeds are those at {hertz[top]:.6g} Hz, without damping")
    if "y" in output.variables:
        add_wave_table(table, output, top)


def _field(table: SummaryTable, output: Output) -> None:
    unit = output.variables["peak"].units
    if swept(output):

        def largest(at: dict[str, int], i: int) -> float:
            values = pick(output.variables[("peak", "error_estimate")[i]], at).values
            return float(np.fmax.reduce(values.ravel()))

        fill_sweep(table, output, [f"peak ({unit})", "error estimate"], largest)
        return
    name = field_name(output)
    field, peak = output.variables[name], np.asarray(output["peak"])
    axis, place = field.dims[0], int(np.nan_to_num(peak).argmax())
    sizes = zip(field.values.shape, field.dims, strict=True)
    table.columns = [name, "peak", "at", "error estimate"]
    table.rows.append(
        [
            " by ".join(f"{size} {dim}" for size, dim in sizes),
            number_text(peak[place]) + f" {unit}" * (unit != "1"),
            f"{output[axis][place]:.6g} {output.variables[axis].units}",
            number_text(np.fmax.reduce(np.ravel(output["error_estimate"])), 2),
        ]
    )
    table.notes.append(_sampling(output, axis))


def _list_variables(table: SummaryTable, output: Output) -> None:
    table.columns = ["variable", "unit", "size"]
    for name, variable in output.variables.items():
        sizes = zip(variable.dims, variable.values.shape, strict=True)
        size = ", ".join(f"{length} {dim}" for dim, length in sizes) or str(variable.values[()])
        is_axis = variable.dims == (name,)
        table.rows.append([name, variable.units, _span(output, name) if is_axis else size])


TABLES: dict[str, Callable[[SummaryTable, Output], None]] = {
    "frequency_response": _responses,
    "time_response": _responses,
    "random_response": fill_random,
    "modes": fill_modes,
    "damped_modes": fill_damped_modes,
    "mode_comparison": fill_comparison,
    "dispersion": _dispersion,
    "scattering": fill_scattering,
    "field": _field,
    "static": fill_static,
    "buckling": fill_buckling,
    "bands": fill_bands,
}
