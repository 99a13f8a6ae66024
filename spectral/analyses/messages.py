"""The wording that the warnings of several analyses share."""

from collections.abc import Callable, Sequence

import numpy as np

from spectral.arrays import Complexes, Floats
from spectral.model import Case
from spectral.model.case_tables import probe_key
from spectral.warning_names import named

#: A relative error from rounding is reported when it passes both this and what was asked for.
WORTH_A_WARNING = 1e-6
# Beyond this, the value by which an error is divided may itself be mostly error.
_NO_DIGIT = 0.1
_LISTED_FREQUENCIES, _WARNED_ITEMS = 5, 3


def listed_frequencies(hertz: Floats) -> str:
    """The first few frequencies, such as "1, 2, 3, 4, 5 Hz and 7 more"."""
    shown = ", ".join(f"{each:.10g}" for each in hertz[:_LISTED_FREQUENCIES])
    more = len(hertz) - _LISTED_FREQUENCIES
    return f"{shown} Hz and {more} more" if more > 0 else f"{shown} Hz"


def listed_points(s: Complexes) -> str:
    """The same for values of `s` (rad/s)."""
    return listed_frequencies(s.imag / (2 * np.pi))


def share_text(error: float) -> str:
    """A relative error, to stand before "of its value"."""
    return "all" if error > _NO_DIGIT else f"{error:.0e}"


def first_warnings(
    name: str, items: Sequence[int], text: Callable[[int], str], noun: str = "probes"
) -> list[str]:
    """A warning with the `text` of each of the first few `items`, and one that counts the rest."""
    texts = [text(item) for item in items[:_WARNED_ITEMS]]
    if len(items) > _WARNED_ITEMS:
        texts.append(f"Likewise at {len(items) - _WARNED_ITEMS:,} more {noun}.")
    return [named(name, each) for each in texts]


def tolerance_warnings(
    name: str, cause: str, case: Case, hertz: Floats, error: Floats, tolerance: float
) -> list[str]:
    """Warnings of the probes whose relative `error` (probe, group, frequency) misses the
    `tolerance`. Each ends with the `cause`."""
    missed = error > tolerance

    def text(probe: int) -> str:
        return (
            f"{probe_key(case, probe)}: It may be off by "
            f"{share_text(error[probe][missed[probe]].max())} of its value at "
            f"{listed_frequencies(hertz[missed[probe].any(axis=0)])}, which misses the tolerance "
            f"of {tolerance:g}. {cause}."
        )

    return first_warnings(name, np.flatnonzero(missed.any(axis=(1, 2))).tolist(), text)
