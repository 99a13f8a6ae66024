"""The transfer function of load groups that are sums of others, each times a function of s."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from spectral.analyses.messages import (
    WORTH_A_WARNING,
)
from spectral.analyses.transfers.load_groups import LoadGroups, ground_motions
from spectral.analyses.transfers.transfer import KeepsWarnings, Transfer
from spectral.arrays import EPSILON, Complexes, Floats
from spectral.errors import InputError
from spectral.model import Case
from spectral.model.case_tables import probe_key
from spectral.warning_names import name_of

_AT_REST = np.zeros(1, dtype=complex)
# A value that is within so many times its error is 0, as under two loads in antiphase.
_LOST = 3.0
# The poles of a Butterworth filter of the eighth order that cuts off at 1 rad/s.
_BUTTERWORTH = np.exp(1j * np.pi * (np.arange(8) + 4.5) / 8)


class CombinedTransfer(KeepsWarnings):
    """A `Transfer` for `groups`, from the one that `build` makes for a case's basic groups.

    It also adds the ground's motion to the probes that are `absolute`, and applies their filters.
    `accuracy` is what `build` asks of the values.
    """

    conservative = False

    def __init__(
        self, case: Case, groups: LoadGroups, build: Callable[[Case], Transfer], accuracy: float
    ) -> None:
        self._case, self._groups = case, groups
        # A plate's sums are only as exact as is asked, so a lesser error is no news.
        self._tolerance = accuracy if case.plate else None
        # Time derivatives are taken here, where they may cancel a factor's pole at 0 Hz.
        moved = {"quantity": "displacement"}
        probes = tuple(p.model_copy(update=moved) if p.derivative else p for p in case.probes)
        self._basic = build(case.model_copy(update={"probes": probes}))
        self.hysteretic, self.work = self._basic.hysteretic, self._basic.work
        self.warnings = self._basic.warnings
        self._derivative = np.array([probe.derivative for probe in case.probes])
        self._ground = ground_motions(case, groups.basic, probes)[..., None]

    def __call__(self, s: Complexes) -> Complexes:
        values = self._combined(s, self._basic(s))
        self.work = self._basic.work
        return values

    def with_error(self, s: Complexes) -> tuple[Complexes, Floats]:
        """The values (probe, group, point) on the frequency axis, and their relative errors."""
        earlier = len(self.warnings)
        basic, share = self._basic.with_error(s)
        if self._basic.conservative:
            basic.imag[np.isfinite(basic)] = 0
        values, error = self._combined(s, basic), np.zeros((len(basic), self._groups.count, len(s)))
        for order in np.unique(self._derivative).tolist():
            rows = self._derivative == order
            error[rows] = self._groups.bound(s, (share + EPSILON)[rows] * abs(basic[rows]), order)
        error *= abs(self._filters(s))
        rough = share.max(axis=1, keepdims=True) > WORTH_A_WARNING
        lost = (abs(values) <= _LOST * error) & ~rough
        values[lost] = error[lost] = 0
        error = np.minimum(np.divide(error, abs(values), out=error, where=values != 0), 1)
        if not (error > WORTH_A_WARNING).any():
            # Rounding may drown a part that adds next to nothing to its sum.
            self.warnings[earlier:] = [
                w for w in self.warnings[earlier:] if name_of(w) != "probe_rounding"
            ]
        if (np.isnan(values) & ~np.isnan(basic).any(axis=1, keepdims=True)).any():
            text = "At 0 Hz a steady acceleration or velocity has no displacement, so it gets NaN."
            self._warn("free_motion", f"{text} Leave out 0 Hz.")
        self._warn_of_cancellation(error, share)
        return values, error

    def _warn_of_cancellation(self, error: Floats, share: Floats) -> None:
        """Name the probes whose relative `error` (probe, group, point) is far larger than that of
        their parts, `share` (probe, basic group, point)."""
        cancelled = error > np.maximum(WORTH_A_WARNING, 10 * share.max(axis=1, keepdims=True))
        if self._tolerance is not None:
            cancelled = error > self._tolerance
            cancelled &= share.max(axis=1, keepdims=True) <= self._tolerance
        for number in np.flatnonzero(cancelled.any(axis=(1, 2))).tolist():
            worst = error[number][cancelled[number]].max()
            text = (
                f"{probe_key(self._case, number)}: It is a small difference of larger motions, "
                f"and may be off by {worst:.0e} of its value at some frequencies."
            )
            self._warn("probe_rounding", text)

    def _combined(self, s: Complexes, basic: Complexes) -> Complexes:
        """The probes' values (probe, group, point), from the displacements and forces `basic`
        (probe, basic group, point).
        """
        values = np.empty((len(basic), self._groups.count, len(s)), dtype=complex)
        for order in np.unique(self._derivative).tolist():
            rows = self._derivative == order
            values[rows] = self._groups.combine(s, basic[rows], order)
            for group, number, factor in self._groups.factors(s, order - 2):
                shaken = rows & (self._ground[:, number, 0] != 0)
                values[shaken, group] += self._ground[shaken, number] * factor
        values *= self._filters(s)
        return values + self._start if self._groups.released else values

    def _filters(self, s: Complexes) -> Complexes:
        """The gain (probe, 1, point) of each probe's `low_pass`."""
        gain = np.ones((len(self._case.probes), 1, len(s)), dtype=complex)
        for row, probe in zip(gain, self._case.probes, strict=True):
            for pole in 2 * np.pi * probe.low_pass * _BUTTERWORTH if probe.low_pass else ():
                row *= pole / (pole - s)
        return gain

    @cached_property
    def _start(self) -> Complexes:
        """The probes' values (probe, group, 1) before the release. Nothing moves yet."""
        earlier = len(self.warnings)
        static = self._basic.with_error(_AT_REST)[0]
        del self.warnings[earlier:]
        start = self._groups.starting_values(static.real + 0j)
        start[self._derivative > 0] = 0
        require_static_shape(start)
        return start


def require_static_shape(start: Complexes) -> None:
    """Refuse a release whose starting values are not all numbers."""
    if np.isnan(start).any():
        raise InputError(
            "initial: the load case to release has no static shape, since the structure is free to "
            "move. Hold it, or give an initial velocity."
        )
