"""Modes in a table: a row for each mode, with its frequency and its value at each probe."""

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from spectral.arrays import Complexes, Floats
from spectral.errors import InputError
from spectral.io.measured.complex_columns import PART_WORD, in_hertz
from spectral.io.measured.mode_set import MeasuredModes
from spectral.io.records.cells import MISSING, SPACES, Row, cell, is_value, split, with_plain_signs
from spectral.io.records.columns import Column
from spectral.io.records.headings import (
    FREQUENCY,
    is_unit,
    plain,
    scale_to,
    split_heading,
    unbracket,
)
from spectral.model.faults import suggest
from spectral.warning_names import named

MODE = re.compile(r"(?i)(mode|no|nr|number|#)?[\s_]*(no|nr|number)?\.?")
DAMPING = re.compile(r"(?i)(damping([\s_]*ratio)?|zeta|ζ)\W*")
# A probe's name, with the part of a complex value that a column holds.
PART = re.compile(rf"(?i)(.+?)[\s_.]+{PART_WORD}")
COMPLEX = re.compile(r"\(?[-+\d.,eE\s]+[ij]\)?")
# The row of headings must be among this many first lines.
HEADING_LINES = 50


def text_rows(text: str) -> list[Row]:
    """The cells of delimited text. The separator is one that isolates a heading of frequency."""
    lines = with_plain_signs(text).split("\n")
    for separator in ("\t", ";", "|", ",", SPACES):
        rows = [split(line, separator) for line in lines]
        if any(len(row) > 1 and any(map(_is_frequency, row)) for row in rows[:HEADING_LINES]):
            break
    else:
        return [(line.strip().strip('"'),) for line in lines]
    if separator == SPACES:  # a unit in brackets stays with its heading
        return [split(re.sub(r"\s+(?=[(\[]\D)", "", line), SPACES) for line in lines]
    return rows


def modes_in_rows(rows: list[Row], name: str, probes: Sequence[str]) -> MeasuredModes:
    """The table under a heading of frequency, or to the right of one. Titles may come above."""
    found = [
        index for index, row in enumerate(rows[:HEADING_LINES]) if any(map(_is_frequency, row))
    ]
    if not found:
        raise InputError(
            f'{name}: no column is headed "frequency (Hz)". A table of modes has a row for each '
            "mode, with its frequency, and a column for each probe under the probe's name"
        )
    # A title may also begin with the word, but has fewer cells. A row of units comes after it.
    headed = [index for index in found if not (index - 1 in found and _holds_units(rows[index]))]
    top = max(headed, key=lambda index: (sum(map(bool, rows[index])), index))
    beside = [text for text in rows[top] if text][1:]
    transposed = all(map(is_value, beside)) and not set(beside) <= set(probes)
    return _modes((_across if transposed else _down)(rows, top, name), name, probes)


def _holds_units(row: Row) -> bool:
    return any(is_unit(text) and scale_to(unbracket(text), "Hz") for text in row)


def _down(rows: list[Row], top: int, name: str) -> list[Column]:
    """The columns under the headings in row `top`, and under any row of their units."""
    headings, start = list(rows[top]), top + 1
    if any(map(_holds_units, rows[start : start + 1])):
        units = [unbracket(cell(rows[start], j)).strip("-") for j in range(len(headings))]
        pairs = zip(headings, units, strict=True)
        headings, start = [f"{text} ({unit})" if unit else text for text, unit in pairs], start + 1
    body = {
        line: row
        for line, row in enumerate(rows[start:], start + 1)
        if any(row) and not row[0].startswith("# ")
    }
    if wide := [line for line, row in body.items() if any(row[len(headings) :])]:
        raise InputError(f"{name}, line {wide[0]}: there are more values than headings")
    return [
        Column(f"{name}, line", j + 1, [cell(row, j) for row in body.values()], list(body), heading)
        for j, heading in enumerate(headings)
    ]


def _across(rows: list[Row], top: int, name: str) -> list[Column]:
    """The rows of a transposed table as columns. The table is the block that holds row `top`."""
    while top and any(rows[top - 1][1:]):
        top -= 1
    return [
        Column(f"{name}, line {line}, cell", line, row[1:], range(2, len(row) + 1), row[0])
        for line, row in enumerate(rows[top:], top + 1)
        if any(row)
    ]


def modes_in_arrays(table: Mapping[str, Iterable[Any]], probes: Sequence[str]) -> MeasuredModes:
    """The same table as a dict or a data frame, whose keys are the headings."""
    columns = []
    for number, (heading, values) in enumerate(table.items(), 1):
        cells = [str(value) for value in np.atleast_1d(np.asarray(values)).tolist()]
        lines = range(1, len(cells) + 1)
        columns.append(Column("measured, row", number, cells, lines, str(heading), decimal="."))
    if len({len(column.cells) for column in columns}) > 1:
        raise InputError("measured: its columns differ in length. Give NaN for a missing value")
    return _modes(columns, "measured", probes)


def _is_frequency(heading: str) -> bool:
    if heading[:1].isdigit():
        return False
    name, unit = split_heading(heading.lstrip("#% "))
    spelt = re.sub(r"(?i)^(natural|measured|eigen)[\s_-]*", "", name)
    return (
        bool(FREQUENCY.match(spelt)) or name.lower() in ("f", "fn") or "hz" in (unit or "").lower()
    )


def _modes(columns: list[Column], name: str, probes: Sequence[str]) -> MeasuredModes:
    _settle_decimal_mark(columns)
    warnings: list[str] = []
    roles: dict[str, Column] = {}
    parts: dict[str, dict[str, Column]] = {}
    unknown = []
    for column in columns:
        heading = column.heading if column.heading in probes else column.heading.lstrip("#% ")
        bare, column.unit = split_heading(heading)
        if found := _probe_part(heading, probes) or _probe_part(bare, probes):
            taken, key = parts.setdefault(found[0], {}), found[1]
        elif _is_frequency(heading):
            taken, key = roles, "frequency"
        elif DAMPING.fullmatch(bare):
            taken, key = roles, "damping"
        elif MODE.fullmatch(heading):
            taken, key = roles, "mode" if heading else f"blank {column.number}"
        else:
            unknown.append(f"{column.title} names no probe of motion{suggest(bare, probes)}")
            continue
        if (other := taken.setdefault(key, column)) is not column:
            raise InputError(f"{name}: {other.title} and {column.title} give the same thing")
    if "frequency" not in roles:
        raise InputError(f'{name}: no column is headed "frequency (Hz)"')
    if unknown and not parts:
        raise InputError(*(f"{name}: {cause}" for cause in unknown[:5]))
    warnings += [
        named("sensor_left_out", f"{name}: {cause}. It was left out.") for cause in unknown
    ]
    hertz = _frequencies(roles["frequency"])
    count = len(hertz)
    shapes = [_fitted(_shape(probe, own, name), count) for probe, own in parts.items()]
    digits = (
        [re.search(r"\d{1,9}", text) for text in roles["mode"].cells] if "mode" in roles else []
    )
    numbers = [int(found[0]) if found else 0 for found in digits[:count]]
    ratios = _damping(roles["damping"]) if "damping" in roles else np.zeros(0)
    return MeasuredModes(
        name,
        np.array(numbers + [0] * (count - len(numbers)), dtype=np.int64),
        hertz,
        _fitted(ratios, count).real,
        np.array(shapes).reshape(len(shapes), count).T,
        list(parts),
        warnings,
    )


def _probe_part(heading: str, probes: Sequence[str]) -> tuple[str, str] | None:
    """The probe that a heading names, and which part of its value the column holds."""
    readings = [(heading, "value")]
    if found := PART.fullmatch(heading):
        readings.append((found[1], str(found.lastgroup)))
    for text, part in readings:
        alike = [text] if text in probes else [p for p in probes if plain(p) == plain(text) != ""]
        if len(alike) == 1:
            return alike[0], part
    return None


def _settle_decimal_mark(columns: list[Column]) -> None:
    """One mark for the whole table: a comma only if its numbers have no point."""
    numbers = "".join(text for c in columns for text in c.cells if re.match(r"[-+(]?[\d.]", text))
    for column in columns:
        column.decimal = column.decimal or ("." if "," not in numbers else None)
        column.likely_decimal = "." if "." in numbers else ","


def _values(column: Column) -> Complexes:
    """A column's real or complex numbers, with NaN in its gaps."""
    values = column.numbers() + 0j
    for index in np.flatnonzero(~np.isfinite(values)).tolist():
        text, values[index] = column.cells[index], np.nan
        if COMPLEX.fullmatch(text):
            with suppress(ValueError):
                values[index] = complex(re.sub(r"\s", "", text).replace("i", "j").replace(",", "."))
        if np.isnan(values[index]) and not MISSING.fullmatch(text.strip("()").removesuffix("+0j")):
            raise InputError(
                f'{column.at(index)}: {column.title} holds "{text[:40]}", not a number'
            )
    return values


def _fitted(values: Any, count: int) -> Complexes:
    """`values` for exactly `count` modes."""
    fitted = np.full(count, np.nan, dtype=complex)
    fitted[: len(values)] = values[:count]
    return fitted


def _frequencies(column: Column) -> Floats:
    # A table headed "omega" may hold Hz or rad/s, so it has no default.
    hertz = in_hertz(column, "" if re.match("(?i)omega|ω", column.heading) else "Hz")
    if len(negative := np.flatnonzero(hertz < 0)):
        raise InputError(f"{column.at(negative[0])}: the frequency is negative")
    return hertz


def _damping(column: Column) -> Floats:
    percent = "%" in column.heading or any("%" in text for text in column.cells)
    column.cells = [text.rstrip("% ") for text in column.cells]
    return _values(column).real / (100 if percent else 1)


def _shape(probe: str, parts: dict[str, Column], name: str) -> Complexes:
    values = {part: _values(column) for part, column in parts.items()}
    if values.keys() in ({"value"}, {"real"}):
        return values.popitem()[1]
    if values.keys() == {"real", "imag"}:
        return values["real"] + 1j * values["imag"]
    if values.keys() != {"magnitude", "phase"}:
        raise InputError(
            f'{name}: probe "{probe}" has its {" and ".join(values)}. Give one signed or complex '
            "value, or real and imag, or magnitude and phase"
        )
    if (radians := scale_to(parts["phase"].unit, "rad")) is None:
        raise InputError(f"{name}: {parts['phase'].title} needs its unit, (deg) or (rad)")
    return np.asarray(values["magnitude"] * np.exp(1j * radians * values["phase"]))
