"""One time history from the columns of a file."""

from dataclasses import dataclass, replace

import numpy as np

from spectral.arrays import Floats
from spectral.errors import InputError
from spectral.io.records.cells import decimal_marks
from spectral.io.records.columns import (
    Choice,
    Column,
    ColumnSet,
    listing,
    pick,
    row_by_row,
    unknown_layout,
)
from spectral.io.records.guessing.roles import (
    is_even,
    sign_of_spectrum,
    signal_columns,
    time_column,
)
from spectral.io.records.headings import MULTIPLIER
from spectral.io.records.timing import (
    column_times,
    even_times,
    require_same_step,
)
from spectral.warning_names import named

OVERLOAD = 9.9e37  # what SCPI instruments write for a reading out of range
NO_DATA = (-999, -999.9, -999.25, -9999, -9999.9, -99999, 9999, 99999)  # loggers' marks


@dataclass
class TimeSeries:
    """The `values` of a `signal` at `time` (s, from 0). `start` is the file's own first time."""

    signal: Column
    time: Floats
    values: Floats
    start: float
    warnings: list[str]


def choose_history(table: ColumnSet, choice: Choice) -> TimeSeries:
    """The history that `choice` picks, or else the only one."""
    _refuse_spectrum(table, None)
    if table.odd_line and not time_column(table, table.columns[-1]):
        place = f"{table.columns[0].place} {table.odd_line}"
        raise unknown_layout(place, "these numbers are unlike those below, and may be a header")
    if choice.wrapped:
        return column_history(table, _unwrapped(table, choice), None, choice.step)
    if choice.column is not None:
        signal = pick(table.columns, choice.column, table.name)
        if signal.is_time:
            raise InputError(
                f"{table.name}: {signal.title} is the time. Columns count from 1, and the "
                f"signals are {listing(signal_columns(table, choice.step))}"
            )
    else:
        signal = _only_signal(table, choice.step)
    return column_history(table, signal, time_column(table, signal), choice.step)


def _only_signal(table: ColumnSet, step: float | None) -> Column:
    signals = signal_columns(table, step)
    signals = [c for c in signals if c.role not in ("integral", "spectrum")] or signals
    if len(signals) == 1 or (signals and signals[0].role == "spectrum"):
        return signals[0]
    first = table.columns[0]
    place = table.name if first.role else first.at(0)
    if not signals:
        raise InputError(f"{place}: there are times, but no column of values")
    headed = any(column.is_time or column.step for column in table.columns) and signals[0].heading
    separate = first.role or headed or _starts_with_times(table)
    if first.count and first.count[0] > len(first.cells) and not separate:
        raise InputError(f"{place}: the header counts more samples than rows. Say wrapped = true")
    wrapped = "" if separate else ", or say wrapped = true if one signal runs along the rows"
    raise InputError(
        f"{place}: there are {len(signals)} columns of values ({listing(signals)}). "
        f"Choose one with column{wrapped}"
    )


def _starts_with_times(table: ColumnSet) -> bool:
    first, second, *_ = table.columns
    return first.is_time or (len(first.cells) > 3 and is_even(first) and not is_even(second))


def _refuse_spectrum(table: ColumnSet, signal: Column | None) -> None:
    if sign := sign_of_spectrum(table, signal):
        raise InputError(
            f"{sign.header_place}: {sign.title} belongs to a spectrum, where a time history is "
            "needed"
        )


def _unwrapped(table: ColumnSet, choice: Choice) -> Column:
    """All cells as one column, row after row."""
    first = table.columns[0]
    if choice.column is not None:
        raise InputError(f"{table.name}: wrapped = true reads every column, so leave column out")
    if len(table.columns) == 1:
        return first
    if first.role or any(len(column.cells) != len(first.cells) for column in table.columns):
        raise InputError(f"{table.name}: these are separate channels, so leave wrapped out")
    if _starts_with_times(table):
        raise InputError(
            f"{first.at(0)}: {first.title} rises as times do, so these rows are not one wrapped "
            "signal. Leave wrapped out, and choose a signal with column"
        )
    whole = row_by_row(table.columns)
    with_unit = next((column for column in reversed(table.columns) if column.unit), first)
    return replace(with_unit, cells=whole.cells, lines=whole.lines, number=1, heading="", name="")


def column_history(
    table: ColumnSet, signal: Column, time: Column | None, step: float | None
) -> TimeSeries:
    """The history in one column, timed by another, by `step` or by the file's settings."""
    _refuse_spectrum(table, signal)
    warnings = list(table.warnings)
    values = _samples(signal, time, warnings)
    for column in filter(None, (time, signal)):
        if found := MULTIPLIER.search(column.name):
            warnings.append(
                named(
                    "record_factor_unapplied",
                    f'{column.header_place}: the "{found[0]}" in {column.title} was not '
                    "applied. If the values still need it, give unit with that factor, or step.",
                )
            )
    start = signal.start
    if time:
        times = column_times(time, len(values), step, warnings)
        span = replace(time, cells=[time.cells[0], time.cells[len(values) - 1]])
        span.decimal = time.decimal or next(iter(decimal_marks(time.cells[:999])), ".")
        first, last = span.numbers()
        start = float(first * times[-1] / (last - first)) if last > first else 0.0
    elif interval := step or signal.step:
        if not signal.step_doubt:
            require_same_step(step, signal.step or interval, table.name)
        elif not step:
            text = f"{table.name}: {signal.step_doubt}. If that is wrong, give step."
            warnings.append(named("record_step_doubtful", text))
        times = even_times(interval, len(values))
        if table.empty_line and len(table.columns) == 1:
            warnings.append(
                named(
                    "record_gap",
                    f"{signal.place} {table.empty_line}: an empty line among the samples was "
                    "skipped. If it is a gap, all later samples come too early.",
                )
            )
    else:
        numbered = table.columns[0].is_index and len(table.columns) > 1
        cause = "the first column may only number the rows" if numbered else "no column gives time"
        raise InputError(f"{signal.at(0)}: {cause}. Give the time between samples with step")
    return TimeSeries(signal, times, values, start, warnings)


def _samples(signal: Column, time: Column | None, warnings: list[str]) -> Floats:
    """A column's values, without the empty cells that follow a channel that ends early."""
    values, count = signal.numbers(), len(signal.cells)
    while count and not signal.cells[count - 1]:
        count -= 1
    signal.require_finite(values[:count])
    _check_marks(signal, values[:count], warnings)
    signal.require_count(count)
    if count < 2:
        raise InputError(f"{signal.header_place}: a record needs two samples or more")
    if count < len(signal.cells) and not signal.role and (time is None or time.cells[count]):
        warnings.append(
            named(
                "record_ends_early",
                f"{signal.at(count)}: {signal.title} ends here, before the other columns, so the "
                "record is zero from here on.",
            )
        )
    return values[:count]


def _check_marks(signal: Column, values: Floats, warnings: list[str]) -> None:
    """Report numbers that instruments write where they have no reading."""
    if (over := np.flatnonzero(np.abs(values) >= OVERLOAD)).size:
        raise InputError(
            f'{signal.at(over[0])}: {signal.title} holds "{signal.cells[over[0]][:40]}", an '
            "instrument's mark for an overload. Put the right value there"
        )
    marked = np.isin(values, NO_DATA)
    if marked.any() and np.abs(values[~marked]).max(initial=0) < np.abs(values[marked]).min() / 2:
        index = int(np.argmax(marked))
        warnings.append(
            named(
                "record_suspect_value",
                f'{signal.at(index)}: "{signal.cells[index]}" in {signal.title} was read as a '
                "value, but may be a logger's mark for a gap.",
            )
        )
