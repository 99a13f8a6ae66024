"""One point of a sweep, as it would be had it been run alone."""

import numpy as np

from spectral.output import INDEX_SUFFIX, Output, Variable


def unstacked(output: Output) -> Output:
    """A sweep's slice at one point, as an output of that point alone.

    Axes that the sweep numbered get their own labels back, NaN padding is cut off, and scalars also
    become attributes. A point that failed is left as it is.
    """
    if "sweep_failure" not in output.variables or output["sweep_failure"]:
        return output
    axes = {
        variable.dims[0]: name
        for name, variable in output.variables.items()
        if variable.dims == (name + INDEX_SUFFIX,)
    }
    dims = {dim for variable in output.variables.values() for dim in variable.dims}
    cuts = {dim: slice(_length(output, dim)) for dim in dims}
    if "frequency" in cuts and not cuts["frequency"].stop:  # as below a strip's first cut-on
        cuts["frequency"] = slice(None)
    point = Output(output.type, attrs=dict(output.attrs), warnings=output.warnings)
    for name, variable in output.variables.items():
        if name not in axes:
            values = variable.values[(*(cuts[dim] for dim in variable.dims), ...)]
            point.add(name, values, tuple(axes.get(d, d) for d in variable.dims), variable.units)
            if not variable.dims and values.dtype.kind in "fiu":
                point.attrs[name] = values.item()
    return point


def _length(output: Output, dim: str) -> int | None:
    """How far along an axis any result has a value. None if that cannot be told."""
    along = [
        variable
        for name, variable in output.variables.items()
        if dim in variable.dims and name != dim and variable.values.dtype.kind in "fc"
    ]
    return max((_last_number(variable, dim) for variable in along), default=None)


def _last_number(variable: Variable, dim: str) -> int:
    others = tuple(axis for axis, name in enumerate(variable.dims) if name != dim)
    (places,) = np.nonzero(~np.isnan(variable.values).all(axis=others))
    return int(places.max(initial=-1)) + 1
