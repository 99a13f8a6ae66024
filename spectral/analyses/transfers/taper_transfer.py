"""The transfer function of a frame with tapers that have no `elements` of their own."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from spectral.analyses.transfers.frame_transfer import FrameTransfer
from spectral.analyses.transfers.transfer import Transfer
from spectral.arrays import Booleans, Complexes, Floats
from spectral.assembly.frame.tapers import Tapers
from spectral.context import Context, Resolution
from spectral.model import Case
from spectral.warning_names import named

# A coarser mesh is set up only if it has less than this share of the elements.
_WORTH_A_MESH = 0.6
_HALVINGS = 60


class TaperTransfer:
    """A `Transfer` that gives each band of |s| a mesh of its own, solved by a `kind` of transfer.

    Low frequencies then cost little, and are spared the rounding of a fine mesh. Above the
    context's resolution, a taper is replaced by uniform steps. That is good enough for a time
    response to estimate its truncation error, and any other use brings a warning.
    """

    def __init__(
        self,
        case: Case,
        groups: list[list[int]],
        context: Context,
        accuracy: float,
        kind: Callable[[Case, list[list[int]], Context, float], Transfer] = FrameTransfer,
    ) -> None:
        self._kind = kind
        self._case, self._groups, self._context, self._accuracy = case, groups, context, accuracy
        tapers, reach = Tapers(case), context.resolution.reach
        tops, counts, least = [reach], [tapers.elements(reach).sum()], tapers.elements(0.0).sum()
        for lower in reach / 2 ** np.arange(1.0, _HALVINGS):
            if least >= _WORTH_A_MESH * counts[0]:
                break
            if (count := tapers.elements(lower).sum()) < _WORTH_A_MESH * counts[0]:
                tops, counts = [lower, *tops], [count, *counts]
        self._tapers, self._tops = tapers, tops
        self._bands: dict[int, Transfer] = {}
        coarsest = self._band(0)
        self.hysteretic, self.conservative = coarsest.hysteretic, coarsest.conservative
        self.work = coarsest.work
        self.warnings: list[str] = []

    def _band(self, number: int) -> Transfer:
        if number not in self._bands:
            resolution = Resolution(stepped=True)
            if number < len(self._tops):
                resolution = self._context.resolution._replace(reach=self._tops[number])
            context = replace(self._context.quiet(), resolution=resolution)
            self._bands[number] = self._kind(self._case, self._groups, context, self._accuracy)
        return self._bands[number]

    def __call__(self, s: Complexes) -> Complexes:
        values = np.empty((len(self._case.probes), len(self._groups), len(s)), dtype=complex)
        for band, points in self._each_band(s):
            values[:, :, points] = band(s[points])
        return values

    def with_error(self, s: Complexes) -> tuple[Complexes, Floats]:
        """The values (probe, group, point), and the relative error of each from rounding alone."""
        shape = (len(self._case.probes), len(self._groups), len(s))
        values, error = np.empty(shape, dtype=complex), np.empty(shape)
        for band, points in self._each_band(s):
            values[:, :, points], error[:, :, points] = band.with_error(s[points])
        return values, error

    def _each_band(self, s: Complexes) -> Iterator[tuple[Transfer, Booleans]]:
        """Each band with its points, for the caller to solve. Its warnings are then taken over."""
        bands = np.searchsorted(self._tops, abs(s))
        for number in np.unique(bands).tolist():
            band = self._band(number)
            yield band, bands == number
            found = band.warnings + [self._unresolved()] * (number == len(self._tops))
            self.warnings += [warning for warning in found if warning not in self.warnings]
            band.warnings.clear()
            # Uniform steps are charged as the mesh that they stand in for. Otherwise a time
            # response would widen its band far beyond what it can afford to refine.
            self.work = max(band.work, self._tapers.work(float(abs(s[bands == number]).max())))
            self._context.progress(int((bands <= number).sum()), len(s))

    def _unresolved(self) -> str:
        return named(
            "taper_unresolved",
            f"Above {self._tops[-1] / (2 * np.pi):.4g} Hz the tapers hold too many waves to be "
            "refined. They are taken as uniform steps there, so the response is only a rough "
            "guide.",
        )
