"""Measured curves from the columns of a text file or a sheet."""

import csv
import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

import numpy as np

from spectral.arrays import Complexes, Floats
from spectral.errors import InputError
from spectral.io.curves import Curve
from spectral.io.measured.complex_columns import PART_WORD, in_hertz
from spectral.io.measured.quantities import DECLARE, history_curve, quantity_of
from spectral.io.records.columns import Choice, Column, ColumnSet, pick
from spectral.io.records.guessing.roles import signal_columns, time_column
from spectral.io.records.headings import split_heading
from spectral.io.records.history import column_history
from spectral.output import LOAD_CASE
from spectral.warning_names import named

PART = re.compile(rf"(?<![a-z]){PART_WORD}(?![a-z])\.?", re.IGNORECASE)
DECIBELS = re.compile(r"(?i)db(?![a-z])\W*(?:re(?:f\b|\b)\.?)?\s*(?P<reference>.*)")
PARTNERS = {"real": "imag", "imag": "real", "magnitude": "phase", "phase": "magnitude"}
EXPORTED_AXES = ("frequency (Hz)", "time (s)")


@dataclass
class SpectrumColumns:
    """The columns of one frequency response, by the part that each holds."""

    name: str
    frequency: Column
    parts: dict[str, Column] = field(default_factory=dict)


def with_headings(table: ColumnSet, declared: str) -> ColumnSet:
    """`table` with the comma-separated headings of --columns. A column headed "-" is left out."""
    headings = [heading.strip() for heading in declared.split(",")]
    if len(headings) != len(table.columns):
        raise InputError(
            f"{table.name}: --columns names {len(headings)} columns, but the file has "
            f'{len(table.columns)} of numbers. Write "-" for one that is not wanted'
        )
    columns = []
    for column, heading in zip(table.columns, headings, strict=True):
        name, unit = split_heading(heading)
        renamed = replace(column, heading=heading, name=name, unit=unit, role=None, axis=None)
        # The file's unit stays, unless it is that of an axis that the column is no longer.
        kind = (renamed.is_time, renamed.is_frequency)
        if not unit and kind == (column.is_time, column.is_frequency):
            renamed.unit = column.unit
        columns += [renamed] if heading.strip("-") else []
    if not columns:
        raise InputError(f"{table.name}: --columns leaves no column")
    return replace(table, columns=columns)


def with_load_cases(table: ColumnSet, path: Path) -> ColumnSet:
    """An exported CSV table with its `load_case` column put back, which was skipped as text."""
    axis = next((column for column in table.columns if column.heading in EXPORTED_AXES), None)
    place = table.columns.index(axis) if axis else 0
    if axis is None or axis.number != place + 2 or not path.is_file():
        return table
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            cells = [row[place] if len(row) > place else "" for row in csv.reader(file)]
    except (UnicodeError, csv.Error):
        cells = []
    if LOAD_CASE not in cells[: axis.lines[0]] or max(axis.lines) > len(cells):
        return table
    names = [cells[line - 1].strip() for line in axis.lines]
    column = Column(axis.place, place + 1, names, axis.lines, LOAD_CASE, LOAD_CASE)
    return replace(table, columns=[*table.columns[:place], column, *table.columns[place:]])


def table_readers(
    table: ColumnSet, choice: Choice, unit: str | None, warnings: list[str]
) -> list[Callable[[], Curve]]:
    """A function for each curve in `table`, which reads it."""
    readers: list[Callable[[], Curve]] = []
    for prefix, part in _sweep_points(table):
        wanted = None if choice.column is None else _wanted(part, choice.column)
        axes = [c for c in part.columns if c.is_frequency or c.is_time]
        if axes and axes[0].is_frequency:
            warnings += part.warnings
            readers += [
                partial(_spectrum_curve, spectrum, prefix, unit, warnings)
                for spectrum in _spectra(part)
                if wanted is None or any(wanted is column for column in spectrum.parts.values())
            ]
        else:
            readers += [
                partial(_history_curve, part, column, prefix, choice, unit, warnings)
                for column in ([wanted] if wanted else signal_columns(part, choice.step))
            ]
    return readers


def _wanted(table: ColumnSet, column: str | int) -> Column:
    """The column named, which may be given without its part: "tip" for "tip real"."""
    same = [c for c in table.columns if _split_part(c)[0].casefold() == str(column).casefold()]
    return same[0] if same else pick(table.columns, column, table.name)


def _sweep_points(table: ColumnSet) -> list[tuple[str, ColumnSet]]:
    """The rows of each point of an export, whose leading columns are parameters or load cases."""
    axes = [i for i, c in enumerate(table.columns) if c.heading in EXPORTED_AXES]
    count = axes[0] if axes else 0
    leading, rest = table.columns[:count], table.columns[count:]
    keys = list(zip(*(column.cells for column in leading), strict=True))
    starts = [i for i, key in enumerate(keys) if i == 0 or key != keys[i - 1]]
    if not starts or any(rest[0].cells[start] != rest[0].cells[0] for start in starts):
        return [("", table)]
    points = []
    for start, stop in zip(starts, [*starts[1:], len(keys)], strict=True):
        label = "".join(f", {column.name} = {column.cells[start]}" for column in leading)
        columns = [replace(c, cells=c.cells[start:stop], lines=c.lines[start:stop]) for c in rest]
        if any(set(column.cells) != {"nan"} for column in columns[1:]):  # or else the point failed
            points.append((label, replace(table, columns=columns)))
    return points


def _history_curve(
    table: ColumnSet,
    column: Column,
    point: str,
    choice: Choice,
    unit: str | None,
    warnings: list[str],
) -> Curve:
    time = time_column(table, column)
    if not (time or choice.step or column.step):
        raise InputError(
            f"{table.name}: no column is known to hold time or frequency. {DECLARE}, or give "
            "the time between samples with --step"
        )
    history = column_history(table, column, time, choice.step)
    return history_curve(history, (column.name or column.title) + point, unit, warnings)


def _split_part(column: Column) -> tuple[str, str | None]:
    """A column's name without the word for its part, and that part."""
    bracketed = PART.fullmatch(split_heading(column.heading)[1] or "")  # as in "Tip (Real)"
    text = column.heading if bracketed else column.name
    found = [*PART.finditer(text)]
    if not found:
        angle = (column.unit or "").lower() in ("deg", "degree", "degrees", "°")
        return column.name, "phase" if angle else None
    name = text[: found[-1].start()] + text[found[-1].end() :]
    return re.sub(r"\(\s*\)|\[\s*\]", "", name).strip(" _-.:,|"), found[-1].lastgroup


def _spectra(table: ColumnSet) -> list[SpectrumColumns]:
    """The columns in pairs: real with imaginary, magnitude with phase."""
    spectra: list[SpectrumColumns] = []
    frequency = next(column for column in table.columns if column.is_frequency)
    for column in table.columns:
        if column.is_frequency:
            frequency = column
        elif not (
            column.is_index
            or column.is_time
            or column.role == "signal"
            or re.match("(?i)coh", column.name)
        ):
            name, part = _split_part(column)
            part = part or "magnitude"
            waiting = [s for s in spectra if list(s.parts) == [PARTNERS[part]]]
            partner = next((s for s in waiting if s.name == name), waiting[-1] if waiting else None)
            if partner is None or (part in ("real", "magnitude") and partner.name != name):
                spectra.append(partner := SpectrumColumns(name, column.axis or frequency))
            partner.parts[part] = column
    # A table that gives both forms holds one curve.
    whole = {spectrum.name for spectrum in spectra if "real" in spectrum.parts}
    return [s for s in spectra if "real" in s.parts or "imag" in s.parts or s.name not in whole]


def _spectrum_curve(
    spectrum: SpectrumColumns, point: str, unit: str | None, warnings: list[str]
) -> Curve:
    parts = spectrum.parts
    main = parts.get("real") or parts.get("magnitude") or next(iter(parts.values()))
    place = main.header_place
    if set(parts) not in ({"real", "imag"}, {"magnitude", "phase"}, {"magnitude"}):
        raise InputError(f"{place}: {main.title} has no column with the other part of its values")
    stated = None if PART.fullmatch(main.unit or "") else main.unit
    values: Floats | Complexes = _numbers(main)
    if decibels := DECIBELS.match(unit or "") or DECIBELS.match(stated or ""):
        values = 10 ** (values / 20)
        stated = decibels["reference"] or None
        unit = None if DECIBELS.match(unit or "") else unit
        if not (unit or stated):
            raise InputError(
                f'{place}: {main.title} is in dB with no reference. Give it as in "dB re 1 m/N", '
                "in the heading or with --unit"
            )
    elif "magnitude" in parts and np.any(values < 0):
        raise InputError(
            f"{main.at(int(np.argmax(values < 0)))}: {main.title} is negative, so it is no "
            'magnitude. Head it "real" or "imaginary", or give its unit as "dB re …"'
        )
    label = spectrum.name or "measured"
    found = quantity_of(unit or stated, label, place, warnings)
    if "imag" in parts:
        imag = parts["imag"]
        if not unit and imag.unit and imag.unit != main.unit and not PART.fullmatch(imag.unit):
            raise InputError(f"{place}: {main.title} and {imag.title} differ in unit")
        values = values + 1j * _numbers(imag)
    elif "phase" in parts:
        values = values * np.exp(1j * _radians(parts["phase"], warnings))
    circular = re.match("(?i)omega|ω|w$", spectrum.frequency.name)
    hertz = in_hertz(spectrum.frequency, "rad/s" if circular else "Hz")
    if len(hertz) != len(values):
        raise InputError(f"{place}: {main.title} has not one value for each frequency")
    if np.count_nonzero(hertz == hertz[0]) > 1 and np.any(np.diff(hertz) < 0):
        warnings.append(
            named(
                "measured_curves_joined",
                f"{place}: The frequencies start again, so this may be several curves, which were "
                "read as one. Give a file with one, as --load-case exports it.",
            )
        )
    return Curve(label + point, "frequency", hertz, found.scale * values, found.unit, found.per)


def _numbers(column: Column) -> Floats:
    """A column's values. A frequency with no result may be empty or NaN, but not text."""
    values = column.numbers()
    absent = np.array([cell.lower() in ("", "nan", "-inf", "inf") for cell in column.cells])
    column.require_finite(np.where(absent & ~absent.all(), 0, values))
    return values


def _radians(column: Column, warnings: list[str]) -> Floats:
    values, place = _numbers(column), column.header_place
    stated = re.search(r"(?i)deg|°|grad|rad", column.heading + " " + (column.unit or ""))
    if stated:
        return values if stated[0].lower() == "rad" else np.radians(values)
    degrees = np.nanmax(np.abs(values)) > 2 * np.pi
    warnings.append(
        named(
            "measured_unit_assumed",
            f"{place}: {column.title} has no unit, and was taken to be in "
            f'{"degrees" if degrees else "radians"}. Put "(deg)" or "(rad)" in its heading.',
        )
    )
    return np.radians(values) if degrees else values
