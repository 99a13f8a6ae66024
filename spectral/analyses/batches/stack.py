"""Stack the outputs of a sweep's points into one, whatever their shapes."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from math import prod
from typing import Any

import numpy as np

from spectral.analyses.batches.grid import SweepGrid
from spectral.analyses.batches.parts import Solved
from spectral.context import Context
from spectral.output import (
    INDEX_SUFFIX,
    PARAMETER_PREFIX,
    WRITTEN_UNIT_PREFIX,
    Output,
    Variable,
    fixed_width,
    slabs,
)

# A stacked array of more bytes than this goes to `Context.allocate`.
IN_MEMORY = 32 * 2**20
# An attribute has no unit of its own, and needs one as a variable.
ATTRIBUTE_UNITS = {
    "total_mass": "kg",
    "cell_length": "m",
    "bandwidth": "Hz",
    "sigma": "1/s",
    "period": "s",
    "searched_to": "rad/s",
    "max_wavenumber": "rad/m",
    "tolerance": "1",
    "taper_error": "1",
    "preload_error": "1",
    "state_error": "1",
}


@dataclass
class _StackedVariable:
    """One variable over all points of a sweep. `filled` counts the values that they supply."""

    dims: tuple[str, ...]
    units: str
    dtype: np.dtype[Any]
    filled: int = 0


@dataclass
class _StackedShapes:
    """The axes and types that hold every point of a sweep.

    `sizes` has the longest of each axis. `labels` has those on whose labels the points agree, as
    far as each goes, and `varying` the others.
    """

    variables: dict[str, _StackedVariable] = field(default_factory=dict)
    sizes: dict[str, int] = field(default_factory=dict)
    labels: dict[str, Any] = field(default_factory=dict)
    varying: set[str] = field(default_factory=set)

    def include(self, name: str, variable: Variable) -> None:
        """Make room for one point's variable."""
        values = variable.values
        stacked = self.variables.setdefault(
            name, _StackedVariable(variable.dims, variable.units, values.dtype)
        )
        if values.dtype != stacked.dtype and prod(values.shape):  # an empty list has no real type
            known = stacked.dtype if stacked.filled else values.dtype
            stacked.dtype = np.result_type(known, values.dtype)
        stacked.filled += prod(values.shape)
        for dim, size in zip(variable.dims, values.shape, strict=True):
            self.sizes[dim] = max(self.sizes.get(dim, 0), size)
        if variable.dims == (name,) and name not in self.varying:
            own = np.array(values[...])
            short, self.labels[name] = sorted((self.labels.get(name, own), own), key=len)
            if len(short) and not np.array_equal(short, self.labels[name][: len(short)]):
                self.varying.add(name)
                del self.labels[name]

    def dims_of(self, name: str) -> tuple[str, ...]:
        """A variable's own axes, with a numbered one in place of each that varies."""
        dims = self.variables[name].dims
        return tuple(dim + INDEX_SUFFIX if dim in self.varying else dim for dim in dims)


def stack(grid: SweepGrid, solved: Solved, report: Output, context: Context) -> Output:
    """One output with the grid's axes in front. What a point lacks is NaN, blank or false.

    `report` brings the warnings, and further variables of the grid's shape. Each point is taken
    from `solved` twice, and is not held meanwhile.
    """
    shapes, points = _StackedShapes(), sorted(solved)
    first = solved[points[0]]
    output = Output(first.type, attrs=dict(first.attrs), warnings=report.warnings)
    output.accepted = report.accepted
    for point in points:
        each = solved[point]
        for name, variable in _variables(each):
            shapes.include(name, variable)
        output.attrs = {k: v for k, v in output.attrs.items() if each.attrs.get(k) == v}

    leading = _add_parameters(output, grid, shapes, report)
    for name, stacked in shapes.variables.items():
        if name in shapes.labels:
            output.add_axis(name, shapes.labels[name], stacked.units)
        else:
            shape = (*grid.shape, *(shapes.sizes[dim] for dim in stacked.dims))
            dims = (*leading, *shapes.dims_of(name))
            output.add(name, _storage(shape, stacked, context), dims, stacked.units)
    for point in points:
        for name, variable in _variables(solved[point]):
            if name not in shapes.labels:
                for slab in slabs(variable.values):
                    output[name][(*grid.place(point), *slab)] = variable.values[slab]
    for name, variable in report.variables.items():
        output.add(name, variable.values, leading)
    return output


def _variables(output: Output) -> Iterator[tuple[str, Variable]]:
    """A point's variables, and its numeric attributes as variables too."""
    for name, variable in output.variables.items():
        yield name, Variable(fixed_width(variable.values), variable.dims, variable.units)
    for name, value in output.attrs.items():
        if not isinstance(value, str) and name not in output.variables:
            unit = ATTRIBUTE_UNITS.get(name, "SI" if isinstance(value, float) else "1")
            yield name, Variable(np.asarray(value), (), unit)


def _add_parameters(
    output: Output, grid: SweepGrid, shapes: _StackedShapes, report: Output
) -> tuple[str, ...]:
    """Add the grid's axes, and return their names, which give way to those of the results."""
    taken = {*shapes.variables, *shapes.sizes, *report.variables}
    taken |= {dim + INDEX_SUFFIX for dim in shapes.varying}
    names = tuple(PARAMETER_PREFIX + name if name in taken else name for name in grid.axes)
    for name, (parameter, axis) in zip(names, grid.axes.items(), strict=True):
        output.add_axis(name, axis.values, axis.units)
        if (unit := grid.written.get(parameter, ("", 1.0))[0]) not in ("", axis.units):
            output.attrs[WRITTEN_UNIT_PREFIX + name] = unit
    output.attrs["sweep"] = ",".join(names)
    return names


def _storage(shape: tuple[int, ...], stacked: _StackedVariable, context: Context) -> Any:
    """Room for a stacked variable, which holds NaN if the points will leave gaps."""
    if stacked.dtype.kind in "Ub":
        return np.zeros(shape, stacked.dtype)
    gaps = stacked.filled < prod(shape)
    dtype = np.dtype(float) if gaps and stacked.dtype.kind in "iu" else stacked.dtype
    allocate = context.allocate if prod(shape) * dtype.itemsize > IN_MEMORY else np.zeros
    values = allocate(shape, dtype)
    if gaps:
        blank = complex(np.nan, np.nan) if dtype.kind == "c" else np.nan
        for slab in slabs(values):
            values[slab] = np.full([cut.stop - cut.start for cut in slab], blank, dtype)
    return values
