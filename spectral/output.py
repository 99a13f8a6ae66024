"""What an analysis returns: labelled arrays, ready for the archive and the plots."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np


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
    """

    type: str
    variables: dict[str, Variable] = field(default_factory=dict)
    attrs: dict[str, str | float | int] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def add(self, name: str, values: Any, dims: tuple[str, ...], units: str = "") -> None:
        """Store a variable. Lists and scalars become arrays."""
        stored = values if hasattr(values, "shape") else np.asarray(values)
        self.variables[name] = Variable(stored, dims, units)

    def add_axis(self, name: str, values: Any, units: str = "") -> None:
        """Store the labels of an axis."""
        self.add(name, values, (name,), units)

    def __getitem__(self, name: str) -> Any:
        return self.variables[name].values
