"""The size below which a plate's response need not meet a relative tolerance."""

import numpy as np

from spectral.arrays import Complexes, Floats

# The floor's height, as a fraction of that largest value. Empirical.
_SHARE = 1e-2


class FadingFloor:
    """A floor under the values to which a relative tolerance applies, for Re s > 0.

    Such values are only terms of sums over s, as in a history. Far from a load they decay
    exponentially as |s| rises, and soon count for nothing beside those at lower |s|. So the floor
    falls as 1/s² from the largest |s²·value| seen so far, for each probe and group of loads.
    """

    def __init__(self) -> None:
        self._crest: Floats = np.zeros((1, 1, 1))
        self._crest_at: Floats = np.zeros((1, 1, 1))

    def note(self, s: Complexes, values: Complexes, errors: Floats) -> None:
        """Record `values` and their absolute `errors` (probe, group, point) at `s` (point,)."""
        if len(s):
            height = np.nan_to_num(abs(values) - errors, posinf=0) * abs(s) ** 2 * (s.real > 0)
            crest, at = height.max(axis=2, keepdims=True), height.argmax(axis=2, keepdims=True)
            self._crest_at = np.where(crest > self._crest, abs(s)[at], self._crest_at)
            self._crest = np.maximum(crest, self._crest)

    def __call__(self, s: Complexes) -> Floats:
        """The least size (probe, group, point) to which a tolerance applies, at `s` (point,)."""
        beyond = (s.real > 0) & (abs(s) > self._crest_at)
        return np.asarray(beyond * _SHARE * self._crest / np.where(s == 0, 1, abs(s) ** 2))
