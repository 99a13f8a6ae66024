"""A field with one damping ratio in every mode, from the undamped one."""

import numpy as np

from spectral.analyses.fields.combined_field import CombinedField
from spectral.analyses.fields.field_places import ROOM, Places, Reader
from spectral.analyses.transfers.load_groups import LoadGroups
from spectral.analyses.transfers.modal_damping import UNDAMPED_SHARE, modal_ratio_for
from spectral.arrays import Complexes, Floats, Integers
from spectral.model import Case


class ModalField(CombinedField):
    """The `Places` for `groups`, from the undamped ones of their `basic` groups."""

    def __init__(self, case: Case, groups: LoadGroups, basic: Places) -> None:
        super().__init__(groups, basic)
        self._build = modal_ratio_for(case, groups.basic)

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
