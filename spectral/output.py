"""What an analysis returns: labelled arrays, ready for the archive and the plots."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from math import prod
from typing import Any

import numpy as np

# In a sweep, an axis whose labels differ between points is numbered, under its name with this
# ending. Its labels become a variable like any other.
INDEX_SUFFIX = "_index"
# A swept parameter that is named like a result has this before its name. No other name has a dot.
PARAMETER_PREFIX = "parameter."
# The attribute of this prefix and a swept parameter's name holds the unit that the user wrote.
WRITTEN_UNIT_PREFIX = "written_unit."
#: The axis of an analysis's `load_cases`. It follows those of a sweep, and leads all others.
LOAD_CASE = "load_case"
#: The most of a large array that is held in memory at once, while it is copied.
SLAB_BYTES = 16 * 2**20


@dataclass(frozen=True)
class Variable:
    """An array with a name for each axis, and its SI unit ("1" for a pure number, "" for text).

    `values` is a NumPy array or, for a large field, an HDF5 dataset that slices like one.
    """

    values: Any
    dims: tuple[str, ...]
    units: str = ""


@dataclass
class Output:
    """The results of one analysis, which become one group of the archive.

    A variable whose only axis bears its own name labels that axis. An axis with no such
    variable is numbered from 1. Each warning is a whole sentence for the user.
    Those that the case accepts are moved to `accepted` when the analysis ends.
    """

    type: str
    variables: dict[str, Variable] = field(default_factory=dict)
    attrs: dict[str, str | float | int] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    accepted: list[str] = field(default_factory=list)

    def add(self, name: str, values: Any, dims: tuple[str, ...], units: str = "") -> None:
        """Store a variable. Lists and scalars become arrays."""
        stored = values if hasattr(values, "shape") else np.asarray(values)
        self.variables[name] = Variable(stored, dims, units)

    def add_axis(self, name: str, values: Any, units: str = "") -> None:
        """Store the labels of an axis."""
        self.add(name, values, (name,), units)

    @property
    def nbytes(self) -> int:
        """The size of all its arrays."""
        arrays = (variable.values for variable in self.variables.values())
        return sum(prod(values.shape) * values.dtype.itemsize for values in arrays)

    def __getitem__(self, name: str) -> Any:
        return self.variables[name].values


def field_name(output: Output) -> str:
    """The variable that holds the values of a field."""
    motion = "deflection" if "deflection" in output.variables else "displacement"
    return str(output.attrs.get("quantity", motion))


def slabs(values: Any) -> Iterator[tuple[slice, ...]]:
    """Slices of bounded size that cover an array in the order of its elements."""
    shape, room = values.shape, max(1, SLAB_BYTES // values.dtype.itemsize)
    if prod(shape) <= room:
        if prod(shape):
            yield tuple(slice(0, size) for size in shape)
        return
    cut = next(axis for axis in range(len(shape)) if prod(shape[axis + 1 :]) <= room)
    stride, inner = room // prod(shape[cut + 1 :]), [slice(0, size) for size in shape[cut + 1 :]]
    for outer in np.ndindex(*shape[:cut]):
        for start in range(0, shape[cut], stride):
            along = slice(start, min(start + stride, shape[cut]))
            yield (*(slice(index, index + 1) for index in outer), along, *inner)


def fixed_width(values: Any) -> Any:
    """`values`, with any text as fixed-width NumPy strings and not as Python objects."""
    return np.array(values.tolist(), dtype=str) if values.dtype.kind in "OT" else values
