"""A transfer function with one damping ratio in every mode, from the undamped one."""

from collections.abc import Callable
from functools import partial

import numpy as np

from spectral.analyses.transfers.frame_transfer import FrameTransfer
from spectral.analyses.transfers.load_groups import moves_support
from spectral.analyses.transfers.transfer import Transfer
from spectral.arrays import Complexes, Floats
from spectral.model import Case
from spectral.model.case_tables import modal_ratio
from spectral.transforms.modal_ratio import ModalRatio
from spectral.warning_names import name_of, named

#: The undamped solves are asked for this share of the accuracy, since their errors add up.
UNDAMPED_SHARE = 0.25


def modal_ratio_for(case: Case, groups: list[list[int]]) -> Callable[..., ModalRatio]:
    """`ModalRatio` with all that follows from a case and its basic groups of loads."""
    loads = [case.loads[n] for numbers in groups for n in numbers if n < len(case.loads)]
    return partial(
        ModalRatio,
        ratio=modal_ratio(case),
        supports=np.array([any(moves_support(case, n) for n in numbers) for numbers in groups]),
        travelling=any(load.path for load in loads),
    )


class ModalTransfer:
    """A `Transfer` for basic `groups`, whose probes take no time derivative."""

    hysteretic = conservative = False

    def __init__(
        self, case: Case, groups: list[list[int]], undamped: Transfer, accuracy: float
    ) -> None:
        self._undamped, build = undamped, partial(modal_ratio_for(case, groups), accuracy=accuracy)
        self._plain, self._judged = build(self._solve), build(self._solve_with_error)
        self.work = undamped.work * self._plain.solves
        self.warnings: list[str] = []

    def __call__(self, s: Complexes) -> Complexes:
        values = self._plain(np.asarray(s, dtype=complex))[0]
        self.work = self._undamped.work * self._plain.solves
        return values

    def with_error(self, s: Complexes) -> tuple[Complexes, Floats]:
        """The values (probe, group, point), and the relative error of each from all causes."""
        values, errors = self._judged(np.asarray(s, dtype=complex))
        size = np.maximum(abs(values), errors)
        return values, np.divide(errors, size, out=np.zeros(size.shape), where=errors != 0)

    def _solve(self, s: Complexes, load_s: Complexes | None) -> tuple[Complexes, Floats]:
        work, undamped = self._undamped.work, self._undamped
        values = undamped(s, load_s) if isinstance(undamped, FrameTransfer) else undamped(s)
        if not s.imag.any():
            undamped.work = work  # these samples lie far beyond the band, and are taken once
        elif undamped.warnings and not self.warnings:
            text = "An undamped solve that the modal ratio needs fell short, so the error may be "
            self.warnings += [named("modal_tolerance", text + "larger than is stated.")]
        undamped.warnings.clear()
        return values, np.zeros(len(s))

    def _solve_with_error(self, s: Complexes, load_s: Complexes | None) -> tuple[Complexes, Floats]:
        assert load_s is None or not s.any()  # a travelling load has no steady response
        values, share = self._undamped.with_error(s)
        # The others name frequencies that the user never asked for, and their errors are carried.
        at_rest = (w for w in self._undamped.warnings if name_of(w) == "free_motion")
        self.warnings += [warning for warning in at_rest if warning not in self.warnings]
        self._undamped.warnings.clear()
        return values, share * abs(values)
