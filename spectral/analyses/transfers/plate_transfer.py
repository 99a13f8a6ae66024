"""A plate's transfer function."""

from typing import Protocol

import numpy as np

from spectral.analyses.messages import listed_points
from spectral.analyses.transfers.fading import FadingFloor
from spectral.analyses.transfers.plate_sum import PlateSum
from spectral.analyses.transfers.transfer import KeepsWarnings
from spectral.arrays import Booleans, Complexes, Floats
from spectral.context import Context
from spectral.model import Case, Wavenumbers
from spectral.transforms.wavenumber.sums import Sum

# The s (rad/s) at which the work is estimated before the first call.
_USUAL_S = 1000j
_NAMED = 3  # probes that get a warning each


class Summation(Protocol):
    """What gives a plate's values and errors, as `PlateSum` does."""

    hysteretic: bool
    damped: bool

    def work(self, s: complex) -> float:
        """Operations for one value near `s`."""

    def __call__(self, s: Complexes, context: Context, strict: bool = False) -> Sum:
        """Values and errors (probe, group, point) at `s` (point,)."""


class PlateTransfer(KeepsWarnings):
    """A `Transfer` for a plate: `PlateSum` at the probes, with the warnings that it calls for."""

    _unheld = "the plate is endless, and its edges do not hold it"
    _sum_type = PlateSum

    def __init__(
        self,
        case: Case,
        groups: list[list[int]],
        context: Context,
        accuracy: float,
        wavenumbers: Wavenumbers | None = None,
    ) -> None:
        assert case.plate is not None
        self._probes, self._context, self._accuracy = case.probes, context, accuracy
        self._fixed = wavenumbers is not None
        self._endless = case.plate.length is None and not self._fixed
        self._sum = self._summation(case, groups, wavenumbers)
        self.hysteretic = self._sum.hysteretic
        self.conservative = not (self._sum.damped or self._endless)
        self.work = self._sum.work(_USUAL_S)
        self.warnings: list[str] = []
        self._floor = FadingFloor()
        if wavenumbers is not None:
            self._warn(
                "fixed_wavenumber_sum",
                f"The fixed sum of {wavenumbers.count} "
                f"wavenumber{'s' * (wavenumbers.count > 1)} has no error control, and its "
                f"loads repeat every {wavenumbers.period:g} m along x. Leave `wavenumbers` out "
                "for the endless plate to a tolerance.",
            )

    def _summation(
        self, case: Case, groups: list[list[int]], wavenumbers: Wavenumbers | None
    ) -> Summation:
        return self._sum_type.at_probes(case, groups, case.probes, self._accuracy, wavenumbers)

    def __call__(self, s: Complexes) -> Complexes:
        return self._solve(np.asarray(s, dtype=complex), strict=False)[0]

    def with_error(self, s: Complexes) -> tuple[Complexes, Floats]:
        """The response, and the error of each value as a share of it: NaN for a fixed sum.

        Values that miss the accuracy only because they are nearly zero also get a warning.
        """
        return self._solve(s, strict=True)

    def _solve(self, s: Complexes, strict: bool) -> tuple[Complexes, Floats]:
        values, sampling, rounding = self._sum(s, self._context, strict)
        if len(s):
            self.work = self._sum.work(1j * abs(s).max())
        error = sampling + rounding
        self._floor.note(s, values, error)
        counts = strict | (error > self._accuracy * self._floor(s))
        for row, errors, probe in zip(values, error, self._probes, strict=True):
            if probe.derivative:
                row *= s**probe.derivative
                errors *= abs(s) ** probe.derivative
        self._warn_of_singular(s, np.asarray(np.isnan(values).any(axis=(0, 1))))
        # A value smaller than its own error has no digit right, whatever the ratio.
        size = np.maximum(abs(values), error)
        share = np.divide(error, size, out=np.zeros(error.shape), where=error != 0)
        missed, unsettled = (share > self._accuracy) & counts, sampling > rounding
        cause = "the wavenumber sum does not settle, or its poles cannot all be told apart"
        self._warn_of_missed(s, error * (missed & unsettled), cause)
        if strict:
            cause = "the value is lost in rounding: it is nearly zero, or nearly unbounded"
            self._warn_of_missed(s, error * (missed & ~unsettled), cause)
        return values, np.full(share.shape, np.nan) if self._fixed else share

    def _warn_of_singular(self, s: Complexes, singular: Booleans) -> None:
        if (singular & (s == 0)).any():
            self._warn(
                "plate_unbounded",
                f"There is no static answer, so 0 Hz gets NaN: {self._unheld}.",
            )
        if (moving := singular & (s != 0)).any():
            cause = "a wave cuts on" if self._endless else "the plate resonates"
            self._warn(
                "plate_unbounded",
                f"The response is unbounded at {listed_points(s[moving])}, which gets NaN: "
                f"{cause} there, and nothing damps it.",
            )

    def _warn_of_missed(self, s: Complexes, error: Floats, cause: str) -> None:
        """`error` (probe, group, point) is absolute, and 0 or NaN where there is none to report."""
        missed = np.flatnonzero((error > 0).any(axis=(1, 2)))
        for index in missed[:_NAMED]:
            probe, where = self._probes[index], (error[index] > 0).any(axis=0)
            unit = "" if probe.unit == "1" else f" {probe.unit}"
            self._warn(
                "plate_tolerance",
                f'The tolerance is not met for "{probe.name}" at {listed_points(s[where])}, where '
                f"{cause}. The error there is about {error[index][:, where].max():.0e}{unit}.",
            )
        if len(missed) > _NAMED:
            self._warn(
                "plate_tolerance",
                f"Nor is it met for {len(missed) - _NAMED} more probes, where {cause}.",
            )
