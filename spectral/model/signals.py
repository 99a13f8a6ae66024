"""How a load varies in time."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import InstanceOf, PlainValidator

from spectral.arrays import Floats
from spectral.errors import InputError
from spectral.model import limits
from spectral.model.schema_faults import shown
from spectral.model.table import Table, read_only
from spectral.model.values import AnyCase, Duration, Frequency, NotNegative, Number, Positive, Time

SHAPE_NEEDS = {
    "step": (),
    "impulse": (),
    "hann": ("duration",),
    "half_sine": ("duration",),
    "tone_burst": ("frequency", "cycles"),
    "sine": ("frequency",),
    "swept_sine": ("frequencies", "duration"),
}
_SHAPE_TAKES = {"sine": ("cycles",), "swept_sine": ("spacing",)}
_Shape = Literal["step", "impulse", "hann", "half_sine", "tone_burst", "sine", "swept_sine"]
_SweepEnd = Annotated[Frequency, NotNegative]
READING_KEYS = ("column", "unit", "step", "wrapped", "decimal", "convert")
FILE_KEYS = (*READING_KEYS, "record", "delay")


@dataclass(frozen=True, eq=False)
class Record:
    """Samples joined by straight lines, and zero after the last.

    `time` (s, shape (n,)) rises, and is shifted to start at 0. `values` (shape (n,)) are in SI.
    Both are copied.
    """

    time: Floats
    values: Floats

    def __post_init__(self) -> None:
        time, values = _samples(self.time, "time"), _samples(self.values, "values")
        if time.size != values.size:
            raise InputError(f"Record: there are {time.size} times but {values.size} values")
        time -= time[0]
        if (falls := np.flatnonzero(np.diff(time) <= 0)).size:
            raise InputError(f"Record.time: does not rise at sample {falls[0] + 2}")
        object.__setattr__(self, "time", read_only(time))
        object.__setattr__(self, "values", read_only(values))


def _samples(given: Any, key: str) -> Floats:
    try:
        array = np.asarray(given)
    except ValueError:  # rows of different lengths
        array = np.asarray(None)
    if array.ndim != 1 or array.dtype.kind not in "iuf" or hasattr(given, "magnitude"):
        raise InputError(f"Record.{key}: must be one row of real numbers, in SI")
    if not 2 <= array.size <= limits.SAMPLES:
        raise InputError(f"Record.{key}: takes 2 to {limits.SAMPLES:,} samples, not {array.size:,}")
    if (gaps := np.flatnonzero(~np.isfinite(array) | getattr(given, "_mask", False))).size:
        raise InputError(f"Record.{key}: sample {gaps[0] + 1} is not a finite number")
    return np.array(array, dtype=float)


def _column(value: Any) -> str | int:
    if isinstance(value, str) or (type(value) is int and value >= 1):
        return value
    raise ValueError(f"must be a heading or a number from 1, not {shown(value)}")


class Signal(Table):
    """A built-in `shape`, or a `record`, which is read from `file` before any analysis runs.

    >>> blow = sp.Signal(shape="half_sine", duration="5 ms")
    >>> ramp = sp.Signal(record=sp.Record([0, 0.1, 1], [0, 1, 1]))
    """

    shape: Annotated[_Shape, AnyCase] | None = None
    delay: Annotated[Time, NotNegative] = 0.0
    duration: Duration | None = None
    frequency: Annotated[Frequency, Positive] | None = None
    cycles: Annotated[Number, Positive] | None = None
    frequencies: tuple[_SweepEnd, _SweepEnd] | None = None
    spacing: Annotated[Literal["linear", "log"], AnyCase] | None = None

    file: str | None = None
    column: Annotated[str | int, PlainValidator(_column)] | None = None
    unit: str | None = None
    step: Duration | None = None
    wrapped: bool = False
    decimal: Literal[".", ","] | None = None
    convert: bool = False
    record: InstanceOf[Record] | None = None

    def _faults(self) -> Iterator[tuple[str, str]]:
        if self.shape is not None:
            kind = f'a signal of shape "{self.shape}"'
            optional = ("shape", "delay", *_SHAPE_TAKES.get(self.shape, ()))
            yield from self._takes(kind, SHAPE_NEEDS[self.shape], optional)
            yield from self._sweep_faults()
        elif self.file is not None:
            if not self.file.strip():
                yield "file", "is empty"
            elif re.search(r"[\x00-\x1f]", self.file):
                yield "file", "a backslash was read as an escape: write the path with /"
            yield from self._takes("a signal read from a file", ("file",), FILE_KEYS)
        elif self.record is not None:
            yield from self._takes("a signal given as a record", ("record",), ("delay",))
        else:
            yield "", "needs a shape or a file"

    def _sweep_faults(self) -> Iterator[tuple[str, str]]:
        if not (self.frequencies and self.duration):
            return
        cycles = max(self.frequencies) * self.duration
        if self.spacing == "log" and not min(self.frequencies):
            yield "frequencies", 'must both be greater than 0 in a "log" sweep'
        elif not cycles:
            yield "frequencies", "are both 0, so there is no signal"
        elif cycles > limits.SWEPT_CYCLES:
            most = f"a sweep takes at most {limits.SWEPT_CYCLES:,}"
            yield "duration", f"is {cycles:.3g} cycles of the highest frequency, and {most}"
