"""From loads to probes at any s, for frames and plates alike."""

from typing import Protocol

from spectral.arrays import Complexes, Floats
from spectral.warning_names import named


class Transfer(Protocol):
    """The probes' response to each group of loads, at their amplitudes."""

    #: Whether a loss factor is present. It enters as 1 + iη at every s but 0.
    hysteretic: bool
    #: Whether the model loses no energy, so that its frequency response is real.
    conservative: bool
    #: Operations for one value of s like the latest, counted as in `spectral.work`.
    work: float
    #: The warnings of all calls so far.
    warnings: list[str]

    def __call__(self, s: Complexes) -> Complexes:
        """(probe, group, point) at `s` (point,) with Re s ≥ 0 and Im s ≥ 0. NaN where singular."""

    def with_error(self, s: Complexes) -> tuple[Complexes, Floats]:
        """The same values, each held to the accuracy for itself, and their relative errors."""


class KeepsWarnings:
    """For a transfer function that is called many times, and gives each warning once."""

    warnings: list[str]

    def _warn(self, name: str, text: str) -> None:
        if (warning := named(name, text)) not in self.warnings:
            self.warnings.append(warning)
