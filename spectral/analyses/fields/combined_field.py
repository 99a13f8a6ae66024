"""The field of load groups that are sums of others, each times a function of s."""

import numpy as np

from spectral.analyses.fields.field_places import Places, Reader
from spectral.analyses.transfers.combined_transfer import require_static_shape
from spectral.analyses.transfers.load_groups import LoadGroups
from spectral.arrays import Complexes, Floats, Integers
from spectral.output import Output


class CombinedField:
    """The `Places` for `groups`, from those of their `basic` groups."""

    conservative = False

    def __init__(self, groups: LoadGroups, basic: Places) -> None:
        self._groups, self._basic = groups, basic
        self.name, self.units, self.peak_unit = basic.name, basic.units, basic.peak_unit
        self.dims, self.shape = basic.dims, basic.shape
        self.order, self.lever, self.hysteretic = basic.order, basic.lever, basic.hysteretic

    def reader(self, numbers: Integers, accuracy: float) -> Reader:
        reader, groups = self._basic_reader(numbers, accuracy), self._groups
        start = np.zeros((1, 1, 1), dtype=complex)
        if groups.released:
            start = groups.starting_values(reader.solve(np.zeros(1, dtype=complex))[0].real + 0j)
            require_static_shape(start)

        def solve(s: Complexes) -> tuple[Complexes, Floats]:
            values, error = reader.solve(s)
            # Each basic group's error is in proportion to its own size.
            sizes = abs(values).max(axis=0, keepdims=True)
            errors = sizes * error / np.maximum(sizes.max(axis=1), np.finfo(float).tiny)
            return groups.combine(s, values) + start, groups.bound(s, errors).max(axis=(0, 1))

        return Reader(solve, reader.work)

    def _basic_reader(self, numbers: Integers, accuracy: float) -> Reader:
        return self._basic.reader(numbers, accuracy)

    def label(self, output: Output) -> None:
        self._basic.label(output)
