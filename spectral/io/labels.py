"""The axes of an output: their labels, and slices along them by name."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from spectral.arrays import Floats
from spectral.errors import SpectralError
from spectral.io.load_cases import at_load_case, load_cases_in
from spectral.io.sweep_point import unstacked
from spectral.model.parameters import written_unit
from spectral.output import LOAD_CASE, WRITTEN_UNIT_PREFIX, Output, Variable

# Positions along named axes, each one from 0 or a slice.
Index = Mapping[str, int | slice]


def with_all_axes(output: Output) -> Output:
    """The output with a variable for every axis: one that has no labels is numbered from 1."""
    variables = dict(output.variables)
    for name, variable in output.variables.items():
        if len(variable.dims) != len(variable.values.shape):
            raise SpectralError(f"{name} has shape {variable.values.shape}, not {variable.dims}")
        for dim, size in zip(variable.dims, variable.values.shape, strict=True):
            axis = variables.setdefault(dim, Variable(np.arange(1, size + 1), (dim,), "1"))
            if axis.dims != (dim,) or axis.values.shape != (size,):
                raise SpectralError(f"{name} does not fit the axis {dim}: is that name used twice?")
    return replace(output, variables=variables)


def swept(output: Output) -> list[str]:
    """The names of the swept parameters, in the order of their axes."""
    return [name.strip() for name in str(output.attrs.get("sweep", "")).split(",") if name]


def leading_axes(output: Output) -> list[str]:
    """The axes along which an analysis is repeated: a sweep's, and then that of its load cases."""
    return swept(output) + [LOAD_CASE] * bool(load_cases_in(output))


def pick(variable: Variable, index: Index) -> Variable:
    """A variable at positions or slices along named axes. Axes that it lacks are passed over."""
    key = tuple(index.get(dim, slice(None)) for dim in variable.dims)
    dims = tuple(d for d, k in zip(variable.dims, key, strict=True) if isinstance(k, slice))
    return Variable(np.asarray(variable.values[key]), dims, variable.units)


def sweep_points(output: Output) -> Iterator[dict[str, int]]:
    """Each point of a sweep, as positions along its axes. With no sweep there is one point."""
    names = swept(output)
    for index in np.ndindex(*(len(output[name]) for name in names)):
        yield dict(zip(names, index, strict=True))


def solved_points(output: Output) -> Iterator[dict[str, int]]:
    """Each point of a sweep that has results."""
    failures = output.variables.get("sweep_failure")
    return (at for at in sweep_points(output) if not (failures and pick(failures, at).values))


def first_solved(output: Output) -> dict[str, int]:
    """The first point of a sweep that has results."""
    return next(solved_points(output))


def as_written(output: Output, name: str) -> tuple[Floats, str]:
    """A swept parameter's values in the unit that the user wrote, and that unit ("" for none)."""
    text = f"1 {output.attrs.get(WRITTEN_UNIT_PREFIX + name, '')}"
    unit, size = written_unit([text], output.variables[name].units)
    return np.asarray(output[name]) / size, unit


def point_label(output: Output, point: dict[str, int]) -> str:
    """Such as "span = 20 m, depth = 500 mm", for people to read."""
    shown = ((name, index, *as_written(output, name)) for name, index in point.items())
    return ", ".join(f"{name} = {x[at]:.6g} {unit}".rstrip() for name, at, x, unit in shown)


def si_point_label(output: Output, point: dict[str, int]) -> str:
    """Such as "span = 20, depth = 0.5", in SI, for files that programs read."""
    return ", ".join(f"{name} = {output[name][index]:.6g}" for name, index in point.items())


def probe_units(output: Output) -> list[str]:
    """Each probe's unit. A sweep repeats them, and leaves them blank at a point that failed."""
    units = np.asarray(output["unit"], dtype=str)
    return [str(max(units[..., index].flat, key=len)) for index in range(units.shape[-1])]


def wave_labels(output: Output, axis: str) -> list[str]:
    """The "incident" or "outgoing" waves, which are numbered if they differ within a sweep."""
    labels = np.asarray(output[axis])
    if labels.ndim > 1:
        return [f"wave {number + 1}" for number in range(labels.shape[-1])]
    return [str(label) for label in labels]


def true_peak_above_samples(output: Output, index: Index) -> tuple[float, float] | None:
    """The time (s) and signed value of a history's true peak, if it is over 1% above its samples.

    Other results, and the histories in older archives, give None.
    """
    if "true_peak" not in output.variables:
        return None
    size, sign, time, response = (
        pick(output.variables[name], index).values
        for name in ("true_peak", "true_peak_sign", "true_peak_time", "response")
    )
    above = size > 1.01 * np.fmax.reduce(np.abs(response), initial=0)
    return (float(time), float(sign * size)) if above else None


def select(output: Output, index: Index) -> Output:
    """Part of an output, by positions or slices along named axes.

    A position along a swept parameter or the load cases drops that axis. Any other axis is kept,
    with a length of 1.
    """
    if load_cases_in(output) and isinstance(place := index.get(LOAD_CASE), int):
        output = at_load_case(output, place)
    names = swept(output)
    cuts = {
        dim: at if isinstance(at, slice) or dim in names else slice(at, at + 1 or None)
        for dim, at in index.items()
    }
    variables = {
        name: pick(variable, cuts) if cuts.keys() & variable.dims else variable
        for name, variable in output.variables.items()
    }
    sweep = ",".join(name for name in names if variables[name].dims)
    part = replace(output, variables=variables, attrs={**output.attrs, "sweep": sweep})
    return unstacked(part) if names and not sweep else part


def reference_line(output: Output) -> str:
    """How far the results lie from the closed form that the case names."""
    error = np.fmax.reduce(np.ravel(output["reference_error"]), initial=np.nan)
    return f"largest error against the closed form {output.attrs['reference']}: {error:.1e}"


def preload_line(output: Output) -> str:
    """The load case that an analysis was preloaded by, and the largest error that this brings."""
    stored = output.variables.get("preload_error")
    errors = stored.values if stored else output.attrs["preload_error"]
    error = np.fmax.reduce(np.ravel(errors), initial=np.nan)
    return f'preload "{output.attrs["preload"]}" (error {error:.0e})'
