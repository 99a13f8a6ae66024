"""Sums of fields and section forces on lines along a plate, at each s and k_x.

This knows a mesh and its loads, but neither the theory nor the shape of the cross-section.
"""

from collections.abc import Collection, Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from spectral.arrays import Complexes, Floats
from spectral.assembly.loading import Loading, locate
from spectral.assembly.output_operator import OutputOperator
from spectral.assembly.plate.interior import joint_shapes
from spectral.assembly.plate.readings import StateTerm
from spectral.assembly.response import Response
from spectral.assembly.system import System
from spectral.context import Context
from spectral.elements.contract import Points
from spectral.elements.damping import factors
from spectral.elements.exact.elements import ExactElements
from spectral.work import PER_INTERIOR_LINE

_ONE_THREAD = Context(threads=1)


class Reading(NamedTuple):
    """The sum of `terms`, `y` m along a `member` whose material has this `damping` row.

    `zero` lists the states, as (field, whether it is the force), that an edge condition there
    makes zero. They are then read as exactly 0, and not as rounding noise.
    """

    member: int
    y: float
    terms: tuple[StateTerm, ...]
    damping: Floats
    zero: Collection[tuple[str, bool]] = ()


class _Interior(NamedTuple):
    """A line between two `pieces` of an element, with the outputs that read that element's `ends`,
    and its load per metre (load case, field)."""

    pieces: ExactElements
    ends: list[int]
    intensity: Floats


class _ChannelTerms(NamedTuple):
    """The `terms` of a reading that lie in one channel, and the index of each one's state. On a
    node, `states` index the outputs. Elsewhere they index the rows of `joint_shapes`, for the
    `_Interior` with the key `interior`."""

    terms: list[StateTerm]
    states: list[int]
    interior: tuple[int, int, float] | None


class StateSpectra:
    """The spectra of `readings` under each case of a `loading`."""

    def __init__(self, loading: Loading, readings: Sequence[Reading]) -> None:
        self._outputs, self._readings = OutputOperator(loading), readings
        #: The output of each (member, y, field, whether it is the force) on a cut.
        self._numbers: dict[tuple[int, float, str, bool], int] = {}
        #: By (part, member, y).
        self._interiors: dict[tuple[int, int, float], _Interior] = {}
        self._channels = [self._add(reading) for reading in readings]
        # If each reading is one output, nothing needs combining.
        self._plain = not self._interiors and len(self._numbers) == len(readings)
        self._plain &= all(_is_plain(reading.terms) for reading in readings)
        self.system = System(loading.mesh)
        self._response = Response(self.system, self._outputs)
        #: Operations for one sample.
        self.work = self.system.work + PER_INTERIOR_LINE * len(self._interiors)

    def _add(self, reading: Reading) -> list[_ChannelTerms]:
        """Register the outputs and the interior lines that a reading needs."""
        mesh, (member, y, *_), channels = self._outputs.mesh, reading, []
        for index, part in enumerate(mesh.parts):
            fields = [mesh.fields[field] for field in part.fields]
            terms = [term for term in reading.terms if term.field in fields]
            if not (terms and part.elements_of(member)):
                continue
            element, into, end = locate(mesh, part, member, y)
            if end is not None:
                states = [self._output(member, y, t.field, t.force, reading.zero) for t in terms]
                channels.append(_ChannelTerms(terms, states, None))
                continue
            if (key := (index, member, y)) not in self._interiors:
                self._interiors[key] = self._interior(index, element, into)
            states = [fields.index(term.field) + len(fields) * term.force for term in terms]
            channels.append(_ChannelTerms(terms, states, key))
        return channels

    def _interior(self, index: int, element: int, into: float) -> _Interior:
        part, outputs = self._outputs.mesh.parts[index], self._outputs
        group = part.group
        assert isinstance(group, ExactElements)
        widths = np.array([into, group.length[element] - into])
        ends = list(range(outputs.count, outputs.count + group.size))
        outputs.add_displacements(part.dofs[element].tolist())
        pieces = type(group)(group.channel[[element, element]], widths)
        return _Interior(pieces, ends, outputs.loading.intensities[index][:, element])

    def _output(
        self, member: int, y: float, field: str, force: bool, zero: Collection[tuple[str, bool]]
    ) -> int:
        """The number of the output that reads a state on a cut, added if it is new."""
        if (key := (member, y, field, force)) not in self._numbers:
            fields = self._outputs.mesh.fields
            weights = np.eye(2 * len(fields))[fields.index(field) + len(fields) * force]
            self._numbers[key] = self._outputs.count
            self._outputs.add_state(member, y, weights * ((field, force) not in zero))
        return self._numbers[key]

    def __call__(self, s: Complexes, k: Complexes, accuracy: float) -> tuple[Complexes, Floats]:
        """Spectra (reading × load case, point, node) at `s` (point,) and `k` (node,), on one
        thread, and their relative rounding (point, node), sought to `accuracy`. NaN if singular."""
        grid, pairs = (len(s), len(k)), (s.repeat(len(k)), np.tile(k, len(s)))
        values, error = self._response(*pairs, accuracy, _ONE_THREAD)
        if self._plain:
            return values.reshape(-1, *grid), error.reshape(grid)

        points, size = Points(*pairs), len(error)
        spectra = np.zeros((len(self._readings), *values.shape[1:]), dtype=complex)
        for spectrum, reading, channels in zip(
            spectra, self._readings, self._channels, strict=True
        ):
            for terms, states, interior in channels:
                if interior is None:
                    spectrum += _combine(terms, [values[i] for i in states], reading.damping, s, k)
                    continue
                pieces, ends, intensity = self._interiors[interior]
                shapes, rounding = joint_shapes(pieces, points)
                error = np.maximum(error, rounding[:size])
                shape = _combine(
                    terms, [shapes[i, :, :size] for i in states], reading.damping, s, k
                )
                for field in np.flatnonzero(intensity.any(axis=0)):
                    spectrum += shape[len(ends) + field] * intensity[:, field, None]
                for weight, end in zip(shape, ends, strict=False):
                    spectrum += weight * values[end]
        return spectra.reshape(-1, *grid), error.reshape(grid)


def _is_plain(terms: Sequence[StateTerm]) -> bool:
    return len(terms) == 1 and terms[0] == StateTerm(terms[0].field)


def _combine(
    terms: list[StateTerm], states: list[Complexes], damping: Floats, s: Complexes, k: Complexes
) -> Complexes:
    """The sum of `terms` of their `states`, each (any, point × node)."""
    if _is_plain(terms):
        return states[0]
    modulus_factor = factors(damping, s[:, None])[0]
    weights = [each.weight * k**each.power * modulus_factor**each.modulus_power for each in terms]
    parts = (state * weight.ravel() for state, weight in zip(states, weights, strict=True))
    return reduce(np.add, parts)
