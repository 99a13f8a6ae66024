"""What a check is, and how it is judged."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from math import isfinite, nan
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from spectral.errors import SpectralError, explained

# Values this close to the peak are taken as equal to it, so that rounding does not pick one.
TIE = 1e-6


class CheckKind(StrEnum):
    """Where the references of a group come from, which says how much its agreement proves."""

    CLOSED_FORM = "Closed forms"
    PUBLISHED = "Published tables"
    RECOVERED = "Published tables whose model was recovered from the table"
    COMPUTED = "Independent calculations, not published"


class Comparison(NamedTuple):
    """One reference and its result, to be shown, and the largest relative error of them all."""

    reference: float
    result: float
    error: float


@dataclass(frozen=True)
class Check:
    """A comparison to make. With no `tolerance`, its error is shown and not judged.

    A published reference is `quoted` with the digits that it has in print.
    """

    name: str
    compare: Callable[[], Comparison]
    tolerance: float | None
    quoted: str = ""


@dataclass(frozen=True)
class Group:
    """Checks on one model against one source."""

    kind: CheckKind
    title: str
    source: str
    checks: list[Check]


def closed_form(title: str, source: str, *checks: Check) -> Group:
    """A group of checks against a closed form, which `source` states."""
    return Group(CheckKind.CLOSED_FORM, title, source, list(checks))


@dataclass(frozen=True)
class Verdict:
    """A check that was made, with the `fault` that stopped it if there was one."""

    check: Check
    found: Comparison
    fault: SpectralError | None = None

    @property
    def missed(self) -> bool:
        """Whether the error is beyond the tolerance, or is not a number at all."""
        error, tolerance = self.found.error, self.check.tolerance
        return not isfinite(error) or (tolerance is not None and error > tolerance)


def judge(check: Check) -> Verdict:
    """Run a check's comparison. An error in it counts as a miss, and stops no other check."""
    try:
        return Verdict(check, check.compare())
    except Exception as error:
        return Verdict(check, Comparison(nan, nan, nan), explained(error))


def each_value(reference: NDArray[Any], result: NDArray[Any]) -> Comparison:
    """The largest relative error of any value. The last value is the one shown.

    The error of a reference of 0 is taken relative to the smallest other reference.
    """
    size = abs(reference)
    return _compare(reference, result, np.maximum(size, size[size > 0].min()), -1)


def of_peak(reference: NDArray[Any], result: NDArray[Any]) -> Comparison:
    """Errors relative to the reference's peak. The first value to reach it is shown."""
    size = abs(reference)
    return _compare(reference, result, size.max(), int(np.argmax(size >= (1 - TIE) * size.max())))


def _compare(reference: NDArray[Any], result: NDArray[Any], scale: Any, shown: int) -> Comparison:
    if result.shape != reference.shape:
        raise SpectralError(f"the result has the shape {result.shape}, not {reference.shape}")
    pair = np.array([reference.flat[shown], result.flat[shown]])
    expected, found = abs(pair) if np.iscomplexobj(pair) else pair
    return Comparison(float(expected), float(found), float(np.max(abs(result - reference) / scale)))
