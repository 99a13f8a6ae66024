"""The summaries of frequency responses, time responses and fields."""

import numpy as np

from spectral.api.summaries.sweeps import fill_sweep
from spectral.api.summaries.table import SummaryTable, axis_span, number_text, quantity_text
from spectral.io.labels import (
    pick,
    probe_units,
    swept,
    true_peak_above_samples,
)
from spectral.output import INDEX_SUFFIX, Output, field_name


def _sampling(output: Output, axis: str) -> str:
    """The times or frequencies of a result, and the bandwidth that it was solved to."""
    band = output.attrs.get("bandwidth")
    return f"{axis}: {axis_span(output, axis)}" + (f"; bandwidth {band:.4g} Hz" if band else "")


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


def fill_responses(table: SummaryTable, output: Output) -> None:
    """Each probe's peak, where it occurs, and its error estimate."""
    axis = output.variables["response"].dims[-1].removesuffix(INDEX_SUFFIX)
    probes, units = output["probe"], probe_units(output)
    table.notes.append(_sampling(output, axis))
    if swept(output):
        columns = [f"peak {probe} ({unit})" for probe, unit in zip(probes, units, strict=True)]
        fill_sweep(table, output, columns, lambda at, i: _peak(output, {**at, "probe": i}, axis)[0])
        return
    estimated = "error_estimate" in output.variables
    missed = any(true_peak_above_samples(output, {"probe": k}) for k in range(len(probes)))
    table.columns = ["probe", "peak", "at"]
    table.columns += ["largest sample"] * missed + ["error estimate"] * estimated

    def row(index: int) -> list[str]:
        peak, place = _peak(output, {"probe": index}, axis)
        where = f"{place:.6g} {output.variables[axis].units}"
        cells = [str(probes[index]), quantity_text(peak, units[index]), where]
        if "true_peak" in output.variables:
            if output["true_peak_error"][index] > output.attrs["tolerance"]:
                cells[1] = f"at least {cells[1]}"
            if missed:
                largest = np.abs(output["response"][index]).max()
                cells.append(quantity_text(largest, units[index]))
        if estimated:
            errors = pick(output.variables["error_estimate"], {"probe": index}).values
            cells.append(number_text(np.fmax.reduce(errors.ravel()), 2))
        return cells

    table.fill(len(probes), row)


def fill_field(table: SummaryTable, output: Output) -> None:
    """A field's size, its peak and its error estimate."""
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
            quantity_text(peak[place], unit),
            f"{output[axis][place]:.6g} {output.variables[axis].units}",
            number_text(np.fmax.reduce(np.ravel(output["error_estimate"])), 2),
        ]
    )
    table.notes.append(_sampling(output, axis))
