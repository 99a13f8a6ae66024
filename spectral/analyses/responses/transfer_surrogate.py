"""A rational fit to a structure's frequency response over whole bands, from a few solves for each
resonance.

Two things keep a narrow resonance from being missed. The fit is so tight that a faint one shows by
its flanks. And a witness is fitted along with the probes: an extra load and probe, between which
every mode responds strongly, however weakly the case's own loads drive it.
"""

from collections.abc import Sequence
from dataclasses import replace
from math import sqrt

import numpy as np

from spectral.analyses.structure import LoadedStructure
from spectral.arrays import Complexes, Floats
from spectral.context import Context, ReductionBudget
from spectral.errors import SpectralError
from spectral.solvers.surrogate import LEAST_DAMPING, Accuracy, Surrogate, fit_surrogate
from spectral.warning_names import name_of
from spectral.work import MOST_SURROGATE_SOLVES

# These speak of single frequencies, which are not the user's. The surrogate's errors cover them.
_OF_SINGLE_SOLVES = ("probe_rounding", "response_unbounded", "plate_tolerance", "plate_unbounded")
# A large frame's samples may be projected, to this share of the tolerance. They come a few at a
# time, so the projection may spend so many solves' work before it gains any.
_SAMPLE_SHARE, _ADVANCE = 1e-3, 100


class TransferSurrogate:
    """The response of a `structure` within `bands` (start, stop) in Hz, to a relative `tolerance`.

    `fitted` is a function of the frequency in Hz. Its first rows are (probe × group), and any
    others are the witness's.
    """

    def __init__(
        self,
        structure: LoadedStructure,
        bands: Sequence[tuple[float, float]],
        tolerance: float,
        context: Context,
    ) -> None:
        self._structure, self._context = structure, context
        self._shape = (len(structure.case.probes), len(structure.groups))
        # A resonance of this strength ε and of damping ratio ζ adds about πε²/ζ to the mean square
        # of an octave. So a fainter one cannot move an RMS by the tolerance, if it is damped at
        # all.
        faintest = sqrt(min(tolerance, 1e-4) * LEAST_DAMPING) / 3
        accuracy = structure.sample_accuracy(tolerance, faintest / 10)
        reduction = ReductionBudget(
            _SAMPLE_SHARE * min(tolerance, 1e-4), piecemeal=True, advance=_ADVANCE
        )
        within = replace(context.quiet(), reduction=reduction)
        self._witnessed = structure.with_witness().transfer(within, accuracy)
        #: The frequencies that have been solved so far.
        self.solves = 0
        try:
            self.fitted: Surrogate = fit_surrogate(
                self._solve, _merged(bands), Accuracy(tolerance, faintest), MOST_SURROGATE_SOLVES
            )
        except FloatingPointError as error:
            raise SpectralError(f"The model is singular: {error} Hz.") from None
        #: What to tell the user of the frequencies that `at` has solved, and of the whole.
        self.point_warnings: list[str] = []
        self.warnings = [w for w in self._witnessed.warnings if name_of(w) not in _OF_SINGLE_SOLVES]

    def at(self, hertz: Floats, tolerance: float) -> tuple[Complexes, Floats]:
        """The values (probe, group, point) at `hertz` within the bands, and their relative errors.

        Those that the surrogate cannot give to this `tolerance` are solved. So are all of them, if
        that no more than doubles the work.
        """
        rows, shape = np.prod(self._shape), (*self._shape, len(hertz))
        values, errors = self.fitted(hertz)
        values, errors = values[:rows].reshape(shape), errors[:rows].reshape(shape)
        share = np.divide(errors, abs(values), out=np.sign(errors), where=abs(values) > errors)
        again = ~(share <= tolerance).all(axis=(0, 1)) | (len(hertz) <= self.solves)
        if again.any():
            accuracy = self._structure.sample_accuracy(tolerance, min(tolerance, 1e-6) / 4)
            within = replace(
                self._context.quiet(), reduction=ReductionBudget(min(tolerance, 1e-6) / 4)
            )
            transfer = self._structure.transfer(within, accuracy)
            solved = transfer.with_error(np.asarray(2j * np.pi * hertz[again], dtype=complex))
            values[:, :, again], share[:, :, again] = solved
            self.solves += int(again.sum())
            self.point_warnings = [w for w in transfer.warnings if w not in self.warnings]
        return values, share

    def _solve(self, hertz: Floats) -> tuple[Complexes, Floats]:
        self._context.progress(self.solves, None)
        values, share = self._witnessed.with_error(np.asarray(2j * np.pi * hertz, dtype=complex))
        self.solves += len(hertz)
        probes, groups = self._shape
        probe, group = np.divmod(np.arange(probes * groups), groups)
        if len(values) > probes:
            probe, group = np.append(probe, probes), np.append(group, groups)
        return values[probe, group], share[probe, group] * abs(values[probe, group])


def _merged(bands: Sequence[tuple[float, float]]) -> list[tuple[float, float]]:
    """The same frequencies, in rising bands that do not touch."""
    merged: list[tuple[float, float]] = []
    for start, stop in sorted(bands):
        if merged and start <= merged[-1][1]:
            start, earlier_stop = merged.pop()
            stop = max(stop, earlier_stop)
        merged.append((start, stop))
    return merged
