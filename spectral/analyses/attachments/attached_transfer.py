"""The transfer function of a plate that carries things, or that the ground shakes."""

from spectral.analyses.attachments.attached_sum import AttachedSum
from spectral.analyses.transfers.plate_transfer import PlateTransfer, Summation
from spectral.arrays import Booleans, Complexes
from spectral.model import Case, Wavenumbers


class AttachedTransfer(PlateTransfer):
    """A `Transfer` for probes on a plate or its frame: `AttachedSum`, with a plate's warnings."""

    def _summation(
        self, case: Case, groups: list[list[int]], wavenumbers: Wavenumbers | None
    ) -> Summation:
        total = AttachedSum(case, groups, case.probes, self._accuracy, self._context)
        self._of_free_motions = total.warnings
        return total

    def _warn_of_singular(self, s: Complexes, singular: Booleans) -> None:
        self.warnings += [each for each in self._of_free_motions if each not in self.warnings]
        explained = (s == 0) & bool(self._of_free_motions)
        super()._warn_of_singular(s, singular & ~explained)
