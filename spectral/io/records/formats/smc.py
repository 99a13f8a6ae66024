"""USGS SMC files: 11 lines of text, 48 integers, 50 reals, comments, and one signal in cm and s."""

import re
from dataclasses import replace

import numpy as np

from spectral.errors import InputError
from spectral.io.records.columns import Column, ColumnSet, StoredCells
from spectral.io.records.formats.blocks import (
    MOTIONS,
    header_numbers,
    numbered_lines,
    positive,
    samples,
    spectrum_fault,
)
from spectral.warning_names import named

# Six lines of eight integers, then the first real, which is the mark of an undefined one.
NUMERIC_HEADER = re.compile(
    r"(?m)^(?:(?:[ \t]*-?\d++){8}[ \t]*\n\s*){6}(?:0?[.,]170*E\+?0?39|1[.,]70*E\+?0?38)", re.I
)
KIND = re.compile(r"(?m)^\s*\d +(?:\w*CORRECTED )?(ACC|VEL|DIS|RESPONSE|FOURIER)", re.I)
INTEGER_LINES, REAL_LINES = 6, 10
# Places in the header, from 0.
COUNT, PROBLEM, PRECISION, RATE = 16, 17, 46, 1
UNDEFINED_ABOVE = 1e37


def read_smc(text: str, name: str) -> ColumnSet | None:
    """The record in `text`, or None if it has not SMC's header."""
    if not (start := NUMERIC_HEADER.search(text[:4000])):
        return None
    kind = KIND.search(text[: start.start()])
    if kind and kind[1].lower() not in MOTIONS:
        raise spectrum_fault(f"{name}, line 1")
    lines = numbered_lines(text, text.count("\n", 0, start.start()))
    integers = header_numbers(lines[:INTEGER_LINES], None)
    reals = header_numbers(lines[INTEGER_LINES : INTEGER_LINES + REAL_LINES], 15)
    count_line = lines[2][0]
    body = [entry for entry in lines[INTEGER_LINES + REAL_LINES :] if entry[1].strip()[0] != "|"]
    count = int(positive(integers[COUNT], "number of samples", f"{name}, line {count_line}"))
    column = samples(name, body, 14 if integers[PRECISION] == 8 else 10, (count, count_line))
    if kind:
        column.name, column.unit = MOTIONS[kind[1].lower()]
        column.name = "uncorrected " * ("UNCORRECTED" in kind[0].upper()) + column.name
        column.heading, column.unit_line = column.name, 1
    table = ColumnSet(name, [column])
    if integers[PROBLEM] == 1:
        flag = f"{name}, line {count_line}: the header flags a problem. Read the file's comments."
        table.warnings.append(named("record_flagged", flag))
    if reals[RATE] > UNDEFINED_ABOVE:
        _take_as_pairs(table)
    else:
        rate_line = lines[INTEGER_LINES][0]
        column.step = 1 / positive(reals[RATE], "sample rate", f"{name}, line {rate_line}")
    return table


def _take_as_pairs(table: ColumnSet) -> None:
    """Read the data as pairs of time and value, as an unevenly digitised film record has them."""
    (column,) = table.columns
    numbers = column.finite_numbers()
    column.require_count(len(numbers))
    if len(numbers) % 2 or np.mean(np.diff(numbers[::2], prepend=-np.inf) > 0) < 0.7:
        raise InputError(f"{column.at(0)}: the header has no sample rate, and the data no times")
    time, values, lines = numbers[::2], numbers[1::2], np.array(column.lines[::2])
    later = np.diff(np.maximum.accumulate(time), prepend=-np.inf) > 0
    if not later.all():
        text = (
            f"{column.place} {lines[~later][0]}: a point that is no later than the one before was "
            f"left out ({np.sum(~later)} in all). The corrected record has no such points."
        )
        table.warnings.append(named("record_line_skipped", text))
    kept = lines[later].tolist()
    axis = Column(column.place, 1, StoredCells(time[later]), kept, unit="s", role="time")
    signal = replace(column, cells=StoredCells(values[later]), lines=kept, count=None, axis=axis)
    table.columns = [signal]
