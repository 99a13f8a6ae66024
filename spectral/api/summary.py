"""A few lines that say what an analysis found."""

from collections.abc import Callable
from typing import Any

import numpy as np

from spectral.api.comparison_table import fill_comparison
from spectral.api.static_summary import fill_static
from spectral.api.table import SummaryTable, stacked
from spectral.api.table import number_text as _number
from spectral.io.labels import (
    as_written,
    pick,
    preload_line,
    probe_units,
    reference_line,
    sweep_points,
    swept,
    true_peak_above_samples,
)
from spectral.io.load_cases import each_load_case, load_cases_in
from spectral.io.static_results import swept_values
from spectral.output import INDEX_SUFFIX, Output, field_name

# A sweep's table has a column for so many probes or modes.
MOST_COLUMNS = 6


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


def mass_line(mass: float, endless: bool) -> str:
    """The total mass, which is per metre of length for an endless plate."""
    return f"total mass {mass:.6g} {'kg/m' if endless else 'kg'}"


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

    It is the true peak of a history that has one, and else the largest sample.
    """
    if "true_peak" in output.variables:
        peak, time = (
            pick(output.variables[k], index).values for k in ("true_peak", "true_peak_time")
        )
        return float(peak), float(time)
    size = np.abs(pick(output.variables["response"], index).values)
    place = int(np.argmax(np.nan_to_num(size, nan=-1.0)))
    return size[place], pick(output.variables[axis], index).values[place]


def _responses(table: SummaryTable, output: Output) -> None:
    axis = output.variables["response"].dims[-1].removesuffix(INDEX_SUFFIX)
    probes, units = output["probe"], probe_units(output)
    table.notes.append(_sampling(output, axis))
    if swept(output):
        columns = [f"peak {probe} ({unit})" for probe, unit in zip(probes, units, strict=True)]
        _sweep(table, output, columns, lambda at, i: _peak(output, {**at, "probe": i}, axis)[0])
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
        cells = [str(probes[index]), f"{_number(peak)} {units[index]}".removesuffix(" 1"), where]
        if "true_peak" in output.variables:
            if output["true_peak_error"][index] > output.attrs["tolerance"]:
                cells[1] = f"at least {cells[1]}"
            if missed:
                largest = np.abs(output["response"][index]).max()
                cells.append(f"{_number(largest)} {units[index]}".removesuffix(" 1"))
        if estimated:
            errors = pick(output.variables["error_estimate"], {"probe": index}).values
            cells.append(_number(np.fmax.reduce(errors.ravel()), 2))
        return cells

    table.fill(len(probes), row)


def _modes(table: SummaryTable, output: Output) -> None:
    frequency = output["frequency"]
    if swept(output):
        columns = [f"mode {mode} (Hz)" for mode in range(1, frequency.shape[-1] + 1)]
        _sweep(table, output, columns, lambda at, i: frequency[(*at.values(), i)])
        return
    masses = _effective_masses(output)
    _mode_rows(table, {"Hz": frequency, "rad/s": 2 * np.pi * frequency}, masses)
    if masses and len(frequency):
        table.rows.append(["sum", "", "", *(_number(mass.sum(), 5) for mass in masses.values())])
    if "total_mass" in output.attrs:
        table.notes.append(mass_line(float(output.attrs["total_mass"]), endless=False))
    if rigid := output.attrs.get("rigid_modes"):
        table.notes.append(f"rigid-body modes: {rigid}")
    if len(frequency):
        _add_mode_shares(table, output)


def _add_mode_shares(table: SummaryTable, output: Output) -> None:
    """Columns for the rotational effective masses, and for the member that is strained most."""
    columns: dict[str, list[str]] = {}
    if "total_inertia" in output.variables:
        whole = np.asarray(output["total_inertia"])
        shares = np.asarray(output["rotational_effective_mass"]) / np.where(whole > 0, whole, 1)
        turned = np.flatnonzero(whole > 1e-12 * whole.max())
        for axis in turned:
            percent = 100 * np.append(shares[:, axis], shares[:, axis].sum())
            columns[f"about {'xyz'[axis]}"] = [f"{each:.1f} %" for each in percent]
        if len(turned):
            centre = np.asarray(output["centre_of_mass"])
            place = ", ".join(_number(round(each, 12) + 0.0, 5) for each in centre.tolist())
            sizes = ", ".join(f"{_number(whole[i], 5)} about {'xyz'[i]}" for i in turned)
            table.notes.append(f"total inertia (kg m^2) at the centre of mass [{place}] m: {sizes}")
    if "strain_energy_share" in output.variables and len(names := output["member"]) > 1:
        shares = np.asarray(output["strain_energy_share"])
        most = zip(shares.round(6).argmax(axis=1), shares.max(axis=1), strict=True)
        cells = [f"{names[i]} ({100 * share:.3g} %)" * bool(share > 1e-6) for i, share in most]
        columns["most strain energy"] = [*cells, ""]
    table.columns += columns
    for row in table.rows:
        index = {"sum": 0, "...": None}.get(row[0]) if not row[0].isdigit() else int(row[0])
        row += ["" if index is None else cells[index - 1] for cells in columns.values()]


def _effective_masses(output: Output) -> dict[str, Any]:
    """A column for each direction in which some mode moves mass."""
    if "effective_mass" not in output.variables:
        return {}
    masses = np.asarray(output["effective_mass"])
    # Rounding leaves a trace of mass in directions that a mode does not move in.
    whole = float(output.attrs.get("total_mass", masses.max(initial=0.0)))
    masses = np.where(np.abs(masses) < 1e-12 * whole, 0.0, masses)
    columns = zip(output["direction"], masses.T, strict=True)
    return {f"effective mass {axis} (kg)": column for axis, column in columns if column.any()}


def _damped_modes(table: SummaryTable, output: Output) -> None:
    roots = output["eigenvalue"]
    if swept(output):
        columns = [f"mode {mode} (damped Hz)" for mode in range(1, roots.shape[-1] + 1)]
        _sweep(table, output, columns, lambda at, i: roots[(*at.values(), i)].imag / (2 * np.pi))
        return
    precise = {
        "Re s (rad/s)": roots.real,
        "Im s (rad/s)": roots.imag,
        "damped Hz": roots.imag / (2 * np.pi),
    }
    _mode_rows(table, precise, {"damping ratio": output["damping_ratio"]})
    if "real_root" in output.variables and len(real := output["real_root"]):
        listed = ", ".join(_number(root, 8) for root in real[:MOST_COLUMNS])
        more = f", ... ({len(real)} in all)" if len(real) > MOST_COLUMNS else ""
        table.notes.append(f"overdamped real roots (rad/s): {listed}{more}")


def _buckling(table: SummaryTable, output: Output) -> None:
    factors = np.asarray(output["load_factor"])
    if swept(output) and factors.size:
        columns = [f"load factor {mode}" for mode in range(1, factors.shape[-1] + 1)]
        _sweep(table, output, columns, lambda at, i: factors[(*at.values(), i)])
    else:
        _mode_rows(table, {"load factor": factors.ravel()}, {})
    if (factors < 1).any():
        table.notes.append("a factor below 1: the frame buckles before it carries the preload")


def _static(table: SummaryTable, output: Output) -> None:
    if "preload" in output.attrs:
        table.notes.append("the preload's own deflections and forces are not included")
    if not swept(output):
        fill_static(table, output)
        return
    series = swept_values(output)
    columns = [f"{name} ({unit})" for name, unit, _ in series]
    _sweep(table, output, columns, lambda at, i: series[i][2][tuple(at.values())])


def _mode_rows(table: SummaryTable, precise: dict[str, Any], rough: dict[str, Any]) -> None:
    columns = [(c, 9) for c in precise.values()] + [(c, 5) for c in rough.values()]
    count = len(columns[0][0])
    table.columns = ["mode", *precise, *rough]
    table.fill(count, lambda i: [str(i + 1), *(_number(c[i], digits) for c, digits in columns)])
    if not count:
        table.notes.append("no modes")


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

        _sweep(table, output, [f"{name} (m/s)" for name in names], at_top)
        table.notes.append("group speeds at the highest frequency, without damping")
        return
    top = int(hertz.argmax())
    k, phase, group = (output[key][:, top] for key in ("wavenumber", "phase_speed", "group_speed"))
    table.columns = ["branch", "propagates from (Hz)", "k (rad/m)", "phase (m/s)", "group (m/s)"]

    def row(i: int) -> list[str]:
        wavenumber = _number(k[i].real)
        if k[i].imag < 0:
            wavenumber = f"{wavenumber if k[i].real else ''}{k[i].imag:.6g}i"
        cells = [_number(output["cut_on"][i], 9), wavenumber, _number(phase[i]), _number(group[i])]
        return [str(output["branch"][i]), *cells]

    table.fill(len(k), row)
    table.notes.append(f"k and the speeds are those at {hertz[top]:.6g} Hz, without damping")


def _field(table: SummaryTable, output: Output) -> None:
    unit = output.variables["peak"].units
    if swept(output):

        def largest(at: dict[str, int], i: int) -> float:
            values = pick(output.variables[("peak", "error_estimate")[i]], at).values
            return float(np.fmax.reduce(values.ravel()))

        _sweep(table, output, [f"peak ({unit})", "error estimate"], largest)
        return
    name = field_name(output)
    field, peak = output.variables[name], np.asarray(output["peak"])
    axis, place = field.dims[0], int(np.nan_to_num(peak).argmax())
    sizes = zip(field.values.shape, field.dims, strict=True)
    table.columns = [name, "peak", "at", "error estimate"]
    table.rows.append(
        [
            " by ".join(f"{size} {dim}" for size, dim in sizes),
            _number(peak[place]) + f" {unit}" * (unit != "1"),
            f"{output[axis][place]:.6g} {output.variables[axis].units}",
            _number(np.fmax.reduce(np.ravel(output["error_estimate"])), 2),
        ]
    )
    table.notes.append(_sampling(output, axis))


def _sweep(
    table: SummaryTable,
    output: Output,
    columns: list[str],
    value: Callable[[dict[str, int], int], float],
) -> None:
    """A row for each point, with `value(point, column)` in the first few columns."""
    points, shown = list(sweep_points(output)), columns[:MOST_COLUMNS]
    written = {name: as_written(output, name) for name in swept(output)}
    table.columns = [f"{name} ({unit})" if unit else name for name, (_, unit) in written.items()]
    table.columns += shown

    def row(index: int) -> list[str]:
        parameters = [written[name][0][place] for name, place in points[index].items()]
        values = [value(points[index], column) for column in range(len(shown))]
        return [_number(number) for number in (*parameters, *values)]

    table.fill(len(points), row)
    if len(columns) > len(shown):
        table.notes.append(f"the first {len(shown)} of {len(columns)} are shown")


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
    "modes": _modes,
    "damped_modes": _damped_modes,
    "mode_comparison": fill_comparison,
    "dispersion": _dispersion,
    "field": _field,
    "static": _static,
    "buckling": _buckling,
}
