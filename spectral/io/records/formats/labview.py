"""LabVIEW measurement files (LVM).

LabVIEW writes Delta_X and the X values to six decimals, so 1/1024 s becomes 0.000977. A channel's
step is therefore taken from whatever spans the most samples.
"""

import re
from dataclasses import dataclass, field, replace
from math import inf, isfinite
from typing import cast

import numpy as np

from spectral.errors import InputError
from spectral.io.records.cells import Row, cell, is_word, split, to_number, to_seconds
from spectral.io.records.columns import Column, ColumnSet
from spectral.io.records.headings import is_unit, names_spectrum, scale_to, split_heading

MARK = "LabVIEW Measurement"
ROUNDING = 5.01e-7  # of a number with six decimals
# The sample rates of audio hardware, and of clocks that are divided by 2, 3 and 5 or by a count.
USUAL_RATES = np.unique(
    [2.0**a * b * 5**c for a in range(15) for b in (1, 3) for c in range(7)]
    + [51200 / divisor for divisor in range(1, 32)]
    + [11025 * 2.0**a for a in range(-1, 5)]
)


@dataclass
class Segment:
    """One header, as rows by their first cell with their lines, and the data under it."""

    header: dict[str, tuple[int, Row]] = field(default_factory=dict)
    rows: list[Row] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)

    def text(self, key: str, column: int) -> str:
        """A header's entry for a column."""
        return cell(self.header.get(key, (0, ()))[1], column)


@dataclass
class TimedSignal:
    """A channel's signal, with what its first segment says of its timing.

    `rounding` (s) bounds the error in Delta_X, and `measured` (s) is the step that later starts or
    X values show. `x0` (s) and `clock` give its start. With `borrowed`, its X column was written
    for another channel.
    """

    signal: Column
    rounding: float
    x0: float
    clock: str
    borrowed: bool
    measured: float | None = None


def read_labview(text: str, name: str) -> ColumnSet | None:
    """The channels in `text`, or None if it is no LVM file. Segments that go on are joined."""
    if not text.lstrip().startswith(MARK):
        return None
    runs: list[tuple[list[Column], list[TimedSignal]]] = []
    for segment in _segments(text, name):
        columns, traces = _channels(segment, name)
        if runs and _joined(*runs[-1], columns, traces):
            continue
        for column in columns:
            column.number += runs[-1][0][-1].number if runs else 0
        if traces:
            runs.append((columns, traces))
    if not runs:
        raise InputError(f"{name}: this LabVIEW file holds no channel")
    for _, traces in runs:
        for trace in traces:
            _settle_step(trace)
    return ColumnSet(name, [column for columns, _ in runs for column in columns])


def _segments(text: str, name: str) -> list[Segment]:
    separator = "," if re.search(r"(?m)^Separator.Comma", text[:2000]) else "\t"
    segments, special = [Segment()], False
    for number, line in enumerate(text.split("\n"), 1):
        row = split(line, separator)
        if not any(row):
            continue
        if special or row[0].startswith("***"):
            special = (special or row[0] == "***Start_Special***") and row[0] != "***End_Special***"
        elif row[0][:1].isalpha() and is_word(row[0]):
            if segments[-1].rows:
                segments.append(Segment(dict(segments[-1].header)))
            segments[-1].header[row[0]] = (number, row)
        else:
            segments[-1].rows.append(row)
            segments[-1].lines.append(number)
    if not segments[0].rows or "X_Value" not in segments[0].header:
        raise InputError(f"{name}: this LabVIEW file has no X_Value row with data under it")
    return [segment for segment in segments if segment.rows]


def _channels(segment: Segment, name: str) -> tuple[list[Column], list[TimedSignal]]:
    """The columns of one segment, X columns included, and a trace for each signal."""
    columns, traces, axis = list[Column](), list[TimedSignal](), None
    line, names = segment.header["X_Value"]
    # With an X column for each channel, a channel's entries may stand over that column.
    shifted = names.count("X_Value") > 1 or not segment.text("Delta_X", 1)
    for index, heading in enumerate(names):
        texts = [cell(row, index) for row in segment.rows]
        if heading == "Comment" or not any(texts):
            continue
        column = Column(f"{name}, line", index + 1, texts, list(segment.lines), heading, heading)
        column.decimal = "," if any("," in text for text in texts[:1000]) else "."
        column.unit_line = segment.header.get("Y_Unit_Label", (line,))[0]
        columns.append(column)
        if heading == "X_Value":
            column.role, axis = "time", column
            continue
        entry = index
        if shifted and not segment.text("Delta_X", entry):
            entry += 1 if segment.text("Delta_X", entry + 1) else -1
        column.axis = axis
        traces.append(_trace(segment, column, entry))
    return columns, traces


def _trace(segment: Segment, signal: Column, entry: int) -> TimedSignal:
    """Give `signal` the meaning that the header's column `entry` states."""
    name, unit = split_heading(signal.heading)
    if is_unit(unit or ""):
        signal.name, signal.unit = name, unit
    signal.unit = segment.text("Y_Unit_Label", entry) or signal.unit
    x_unit, dimension = (segment.text(key, entry) for key in ("X_Unit_Label", "X_Dimension"))
    # LabVIEW often leaves X_Dimension at "Time" for a spectrum.
    spectrum = dimension.lower() == "frequency" or "hz" in x_unit.lower()
    spectrum = spectrum or names_spectrum(signal.heading, signal.unit)
    signal.role = "spectrum" if spectrum else "signal"
    borrowed = bool(signal.axis and signal.axis.unit)
    if signal.axis and not borrowed:
        signal.axis.role = "frequency" if spectrum else "time"
        signal.axis.unit = x_unit or ("Hz" if spectrum else "s")
    elif signal.axis and (signal.axis.role == "frequency") != spectrum:
        signal.axis = None
    _check_count(segment, signal, to_number(segment.text("Samples", entry)))
    written, seconds = segment.text("Delta_X", entry), scale_to(x_unit, "s") or 1
    step = to_number(written) * seconds
    signal.step = step if 0 < step < inf else None
    rounding = ROUNDING * (step if "e" in written.lower() else seconds)
    x0 = to_number(segment.text("X0", entry)) * seconds
    signal.start = x0 if isfinite(x0) else 0.0
    return TimedSignal(signal, rounding, x0, segment.text("Time", entry), borrowed)


def _check_count(segment: Segment, column: Column, stated: float) -> None:
    """Refuse a number of samples other than the `stated` one.

    If one header serves all segments, it counts only the first, so more samples may follow.
    """
    found = sum(map(bool, column.cells))
    one_header = segment.text("Multi_Headings", 1).lower() == "no"
    if 0 < stated < inf and found != stated and not (one_header and found > stated):
        column.finite_numbers()  # a gap gives the better message
        replace(column, count=(int(stated), segment.header["Samples"][0])).require_count(found)


def _joined(
    old: list[Column], before: list[TimedSignal], new: list[Column], after: list[TimedSignal]
) -> bool:
    """Add a segment to those before it, if it takes up where they end."""
    kinds = [[(c.heading, c.unit, c.step, c.role) for c in columns] for columns in (old, new)]
    if kinds[0] != kinds[1] or all(trace.signal.role == "spectrum" for trace in after):
        return False
    delays = [_delay(*pair) for pair in zip(before, after, strict=True)]
    rising = old[0].is_time and to_number(new[0].cells[0]) > to_number(old[0].cells[-1])
    if not (rising or delays[0]):
        return False
    for trace, delay in zip(before, delays, strict=True):
        if delay:
            trace.measured = delay / _length(trace.signal)
        if not rising:
            trace.signal.axis = None
    for column, more in zip(old, new, strict=True):
        count = _length(column)  # a slower channel leaves cells empty
        cells, lines = cast(list[str], column.cells), cast(list[int], column.lines)
        cells[count:], lines[count:] = more.cells, more.lines
    return True


def _length(column: Column) -> int:
    return next((n for n in range(len(column.cells), 0, -1) if column.cells[n - 1]), 0)


def _delay(first: TimedSignal, later: TimedSignal) -> float | None:
    """The time from one start to the other, by X0 or the clock, if the samples between fill it."""
    step, count = first.signal.step or 0.0, _length(first.signal)
    clock = to_seconds([first.clock, later.clock])
    expected = count * (first.measured or step)
    slack = step / 2 + (0 if first.measured else count * first.rounding)
    delays = (later.x0 - first.x0, float(clock[1] - clock[0]))
    return next((delay for delay in delays if abs(delay - expected) < slack), None)


def _settle_step(trace: TimedSignal) -> None:
    """Replace the rounded Delta_X with the true step, or leave the times to the X column."""
    signal, step = trace.signal, trace.signal.step
    if signal.role == "spectrum" or not step:
        return
    if signal.axis:
        times = signal.axis.numbers() * (scale_to(signal.axis.unit, "s") or np.nan)
        if len(times) < 2 or not np.isfinite(times).all():
            return
        slope, signal.start = np.polyfit(index := np.arange(len(times)), times, 1)
        # A channel's own X column overrules Delta_X, as any does LabVIEW's default of 1.
        if abs(slope - step) > 2 * trace.rounding:
            signal.axis = None if trace.borrowed and step != 1 else signal.axis
            return
        if np.abs(times - signal.start - slope * index).max() > 4 * ROUNDING:
            return
        signal.axis, trace.measured, signal.start = None, slope, float(times[0])
    count = _length(signal)
    # Starts and X values pin the step to within a rounding over all the samples.
    best, error = step, trace.rounding
    if trace.measured and abs(trace.measured - step) <= 2 * trace.rounding:
        best, error = trace.measured, 4 * trace.rounding / count
    usual = 1 / USUAL_RATES[np.abs(1 / USUAL_RATES - best) <= error]
    # A step such as 0.0007 s was typed in. One such as 0.000039 s is what is left of 1/25600.
    is_round = step == float(f"{step:.1e}") and step == round(step, 5)
    if abs(best - step) <= error and (is_round or step in usual):
        certain = len(usual) < 2  # 0.000020 s stands for 50 kHz and for 51.2 kHz
    else:
        certain = len(usual) == 1
        signal.step = float(usual[0] if certain else best)
    if step == 1 and not trace.measured:
        signal.step_doubt = "Delta_X is 1 s, which LabVIEW also writes when it has no step"
    elif not certain and count * error > step / 2:
        signal.step_doubt = (
            f"Delta_X is rounded to {step:.6g} s, so the last sample's time may be "
            f"{count * error:.2g} s out"
        )
