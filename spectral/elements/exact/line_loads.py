"""Varying and travelling loads on exact elements, which the engine solves as further states."""

from dataclasses import replace

import numpy as np

from spectral.arrays import Complexes, Floats, Integers
from spectral.elements.channel import Channel
from spectral.elements.contract import MixedForm, Points, Slots
from spectral.elements.exact.elements import ExactElements
from spectral.elements.exact.tables import LoadStates
from spectral.elements.line_loads import LineLoads, Stretches
from spectral.lanes.layout import LANES, aligned, unpack


def exact_line_loads(group: ExactElements, stretches: Stretches) -> LineLoads:
    """Loads on whole elements. They must all run the same way."""
    return (BackwardLoads if stretches.backward.any() else ForwardLoads)(group, stretches)


class ForwardLoads(LineLoads):
    """Loads that enter at the elements' starts.

    Each loaded element gets a *twin*: a copy whose state includes that of the load, so that the
    engine gives its exact nodal loads. A twin has the same waves as its element, so its load terms
    also fit that element's mixed form.
    """

    def __init__(self, group: ExactElements, stretches: Stretches) -> None:
        self.stretches, self._group = stretches, group
        channel, force = self._as_entered(group.channel[stretches.element])
        states, self._initial = _load_states(channel, stretches, force)
        self._twins = ExactElements(channel, group.length[stretches.element], states)
        self._terms = self._twins.load_terms()

    def _as_entered(self, channel: Channel) -> tuple[Channel, Floats]:
        """The equations along the direction of travel, and the loads' directions at their entry."""
        return channel, self.stretches.force

    def _intensities(self, s: Complexes) -> Complexes:
        return np.asarray(np.exp(-np.outer(s, self.stretches.delay))[:, :, None] * self._initial)

    def nodal(self, s: Complexes, load_s: Complexes) -> Complexes:
        points, twins = Points(s, load_s), self._twins
        values = aligned(points.blocks, twins.value_count, 2, LANES)
        twins.evaluate(points, Slots(values, 0, aligned(points.blocks, 0, 2, LANES), 0))
        unit = unpack(values)[self._terms.value, : len(s)].T
        unit = unit.reshape(len(s), twins.count, twins.size, -1)
        return np.asarray((unit @ self._intensities(load_s)[..., None])[..., 0])

    def in_mixed_form(self, s: Complexes, load_s: Complexes, form: MixedForm) -> Complexes:
        unit = self._twins.mixed_form(s, load_s).load
        return np.asarray((unit @ self._intensities(load_s)[..., None])[..., 0])

    def inside(self, s: Complexes, load_s: Complexes, item: Integers, x: Floats) -> Complexes:
        """A particular solution of the loaded twins, less what the unloaded elements' `interior`
        gives for the same end values.
        """
        intensities = self._intensities(load_s)[:, item]
        form = MixedForm._make(each[:, item] for each in self._twins.mixed_form(s, load_s))
        ends = _least_ends(form, intensities)
        loaded = self._twins.interior(s, load_s, item, x, np.concatenate([ends, intensities], 2))
        return loaded - self._unloaded(s, item, x, ends)

    def _unloaded(self, s: Complexes, item: Integers, x: Floats, ends: Complexes) -> Complexes:
        ends = np.pad(ends, ((0, 0), (0, 0), (0, self._group.intensity_count)))
        return self._group.interior(s, 0 * s, self.stretches.element[item], x, ends)

    def usual_sizes(self) -> Floats:
        return np.asarray(
            self._twins.static_load_sizes().sum(axis=2) * abs(self._initial).max(1)[:, None]
        )


class BackwardLoads(ForwardLoads):
    """Loads that enter at the elements' ends. Seen from the start they would grow without bound, so
    their twins are mirrored.

    They move, so they are never solved on the frequency axis, where the elements' poles lie.
    """

    def _as_entered(self, channel: Channel) -> tuple[Channel, Floats]:
        n, force = channel.size, self.stretches.force
        if self.stretches.turns.any():
            force = (channel.turned(self.stretches.stop) @ force[..., None])[..., 0]
        signs = np.outer(*[np.repeat([1.0, -1.0], n)] * 2)
        mirrored = replace(
            channel,
            slope=-channel.slope,
            terms={law: H * signs for law, H in channel.terms.items()},
            curvature=-channel.curvature,
            coupling=-channel.coupling,
        )
        return mirrored, force

    def nodal(self, s: Complexes, load_s: Complexes) -> Complexes:
        return np.roll(super().nodal(s, load_s), self._twins.components, axis=2)

    def in_mixed_form(self, s: Complexes, load_s: Complexes, form: MixedForm) -> Complexes:
        return LineLoads.in_mixed_form(self, s, load_s, form)

    def inside(self, s: Complexes, load_s: Complexes, item: Integers, x: Floats) -> Complexes:
        """The states between clamped ends, and the share of the forces that clamp them."""
        n, loads = self._twins.components, self.nodal(s, load_s)[:, item]
        still = np.zeros_like(loads)
        ends = np.concatenate(
            [still, -np.roll(loads, n, axis=2), self._intensities(load_s)[:, item]], 2
        )
        back = np.maximum(self._twins.length[item, None] - x, 0)
        clamped: Complexes = self._twins.interior(s, load_s, item, back, ends) * np.repeat(
            [1, -1], n
        )
        return self._unloaded(s, item, x, np.concatenate([still, loads], axis=2)) + clamped


def _least_ends(form: MixedForm, intensities: Complexes) -> Complexes:
    """The smallest d and f (point, item, 2·size) that satisfy a mixed `form`. They have no pole."""
    root = np.sqrt(form.impedance)
    scales = np.concatenate([1 / root, root], axis=2)
    rows = np.concatenate([form.displacement, form.force], axis=3) * scales[:, :, None]
    adjoint = rows.conj().swapaxes(2, 3)
    least = adjoint @ np.linalg.solve(rows @ adjoint, -form.load @ intensities[..., None])
    return np.asarray(least[..., 0] * scales)


def _load_states(channel: Channel, loads: Stretches, force: Floats) -> tuple[LoadStates, Floats]:
    """The linear equations that generate the loads, and their states (item, r) at the entry.

    A product of functions has the Kronecker product of their states, and the Kronecker sum of their
    matrices. Factors that are constant in all the loads are left out.
    """
    count, length = len(force), loads.stop - loads.start
    on_fields: Floats = force[:, :, None]
    rates: Floats = np.zeros((count, 1, 1))
    initial: Floats = np.ones((count, 1))
    if loads.turns.any():
        on_fields = np.broadcast_to(np.eye(channel.size), channel.slope.shape)
        rates, initial = channel.turning * loads.turns[:, None, None], force
    # Each has its states, of which the first is its value, and their matrix.
    ramp = (
        np.column_stack([loads.level, loads.slope * length]),
        np.multiply.outer(1 / length, [[0.0, 1.0], [0.0, 0.0]]),
    )
    wave = (
        np.column_stack([np.cos(loads.phase), np.sin(loads.phase)]),
        np.multiply.outer(loads.wavenumber, [[0.0, -1.0], [1.0, 0.0]]),
    )
    for (states, matrix), varies in ((ramp, loads.slope.any()), (wave, loads.wavenumber.any())):
        size = 1 + int(varies)
        rates = np.kron(rates, np.eye(size)) + np.kron(
            np.eye(len(rates[0])), matrix[:, :size, :size]
        )
        on_fields = np.kron(on_fields, np.eye(1, size))
        initial = (initial[:, :, None] * states[:, None, :size]).reshape(count, -1)
    return LoadStates(on_fields, rates, loads.slowness), initial
