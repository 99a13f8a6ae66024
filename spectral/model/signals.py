"""How a load varies in time."""

from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import InstanceOf

from spectral.arrays import Floats
from spectral.model.values import (
    AnyCase,
    Duration,
    Frequency,
    NotNegative,
    Number,
    Positive,
    Table,
    Time,
)


@dataclass(frozen=True, eq=False)
class Record:
    """Samples joined by straight lines, and zero after the last.

    `time` (s, shape (n,)) rises from 0. `values` (shape (n,)) are in SI.
    """

    time: Floats
    values: Floats


class Signal(Table):
    """A built-in `shape`, or a `record`, which is read from `file` before any analysis runs."""

    shape: (
        Annotated[Literal["step", "impulse", "hann", "half_sine", "tone_burst"], AnyCase] | None
    ) = None
    delay: Annotated[Time, NotNegative] = 0.0
    duration: Duration | None = None
    frequency: Annotated[Frequency, Positive] | None = None
    cycles: Annotated[Number, Positive] | None = None

    file: str | None = None
    column: str | int | None = None
    unit: str | None = None
    step: Duration | None = None
    wrapped: bool = False
    record: InstanceOf[Record] | None = None
