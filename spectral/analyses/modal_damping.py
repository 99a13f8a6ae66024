"""Transfer functions and fields with one damping ratio in every mode, from the undamped ones."""

from collections.abc import Callable
from functools import partial

import numpy as np

from spectral.analyses.fields.combined_field import CombinedField
from spectral.analyses.fields.field_places import ROOM, Places, Reader
from spectral.analyses.load_groups import LoadGroups, moves_support
from spectral.analyses.transfers.frame_transfer import FrameTransfer, listed
from spectral.analyses.transfers.transfer import Transfer
from spectral.arrays import Complexes, Floats, Integers
from spectral.model import Case
from spectral.model.case_tables import modal_ratio
from spectral.transforms.modal_ratio import ModalRatio
from spectral.warning_names import name_of, named

#: The undamped solves are asked for this share of the accuracy, since their errors add up.
UNDAMPED_SHARE = 0.25
_NAMED = 3  # probes that get a warning each


def _ratio_for(case: Case, groups: list[list[int]]) -> Callable[..., ModalRatio]:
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
        self._undamped, build = undamped, partial(_ratio_for(case, groups), accuracy=accuracy)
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


def tolerance_warnings(case: Case, hertz: Floats, error: Floats, tolerance: float) -> list[str]:
    """Warnings of the probes whose relative `error` (probe, group, frequency) is too large."""
    missed = error > tolerance
    numbers = np.flatnonzero(missed.any(axis=(1, 2))).tolist()
    texts = [
        f'probes[{n + 1}] ("{case.probes[n].name}"): It may be off by '
        f"{error[n][missed[n]].max():.0e} of its value at "
        f"{listed(hertz[missed[n].any(axis=0)].tolist())}, which misses the tolerance. It is tiny "
        "there beside the modes that add up to it."
        for n in numbers[:_NAMED]
    ]
    texts += [f"Likewise at {len(numbers) - _NAMED:,} more probes."] * (len(numbers) > _NAMED)
    return [named("modal_tolerance", text) for text in texts]


class ModalField(CombinedField):
    """The `Places` for `groups`, from the undamped ones of their `basic` groups."""

    def __init__(self, case: Case, groups: LoadGroups, basic: Places) -> None:
        super().__init__(groups, basic)
        self._build = _ratio_for(case, groups.basic)

    def _basic_reader(self, numbers: Integers, accuracy: float) -> Reader:
        reader = self._basic.reader(numbers, UNDAMPED_SHARE * accuracy)

        def undamped(s: Complexes, load_s: Complexes | None) -> tuple[Complexes, Floats]:
            if load_s is None or reader.with_load_s is None:
                return reader.solve(s)
            return reader.with_load_s(s, load_s)

        damped = self._build(undamped, accuracy=accuracy, together=True)

        def solve(s: Complexes) -> tuple[Complexes, Floats]:
            # Each point holds the samples of all its solves at once.
            parts = np.array_split(
                s, min(len(s), 1 + int(len(s) * len(numbers) * damped.solves / ROOM))
            )
            values, errors = zip(*map(damped, parts), strict=True)
            worst = [np.fmax.reduce(each, axis=(0, 1)) for each in errors]
            return np.concatenate(values, axis=2), np.concatenate(worst)

        return Reader(solve, lambda s: reader.work(s) * damped.solves)
