"""The columns of a text file or a sheet, with what its headings and its preamble say of them."""

import re
from collections.abc import Sequence

import numpy as np

from spectral.io.records.cells import (
    NUMBER,
    Row,
    cell,
    decimal_marks,
    is_value,
    to_number,
)
from spectral.io.records.columns import Column, ColumnSet, row_by_row
from spectral.io.records.guessing.heading_rows import LABEL_AND_NUMBER, heading_rows
from spectral.io.records.guessing.preamble import (
    SCALE_FACTOR,
    Settings,
    is_setting,
    read_settings,
)
from spectral.io.records.guessing.roles import is_even
from spectral.io.records.guessing.rows import (
    INTEGER,
    SETTING_ROWS,
    CellGrid,
    all_columns,
    odd_line,
    sample,
    sample_rows,
    usual_columns,
)
from spectral.io.records.headings import (
    INNER_UNIT,
    LONGEST,
    is_unit,
    scale_to,
    split_heading,
    unbracket,
)
from spectral.warning_names import named

UNREADABLE = re.compile(r"(?i)[-+]?(?:nan|inf)|#[\w/]+[!?]|#n/a|\([\d.,]+\)|[\d.,]+-")


def find_table(grid: CellGrid) -> ColumnSet:
    """The one table of numbers in `grid`."""
    usual = usual_columns(grid)
    body, sizes, warnings = sample_rows(grid, usual)
    rows = [grid.rows[index] for index in body]
    numbers = all_columns(rows, usual)
    names, units, used = heading_rows(grid, body[0], usual, numbers[-1] + 1)
    free_text = _free_text(grid, body, numbers, used)
    settings = read_settings(free_text)
    warnings += [
        named(
            "record_factor_unapplied",
            f'{grid.place} {line}: "{found[0][:60]}" was not applied. If the values still need it, '
            'put it in unit, as in unit = "1000 N".',
        )
        for line, text in free_text
        if (found := SCALE_FACTOR.search(text[:LONGEST]))
    ]
    sampled = (text for index in sample(len(rows)) for text in rows[index])
    marks = decimal_marks(text for text in sampled if NUMBER.fullmatch(text))
    lines = [index + 1 for index in body]
    columns = []
    for number in numbers:
        texts = [row[number] if number < len(row) else "" for row in rows]
        column = Column(grid.place, number + 1, texts, lines, cell(names, number).lstrip("'"))
        column.step, column.count = settings.step or sizes.step, settings.count or sizes.count
        column.decimal = grid.decimal
        column.step_doubt = settings.step_doubt if settings.step else sizes.step_doubt
        column.likely_decimal = marks[0] if len(marks) == 1 else grid.usual_decimal
        column.name, column.unit = split_heading(column.heading)
        column.unit_line = used[0] + 1 if used else lines[0]
        if (unit := unbracket(cell(units, number).lstrip("'"))) and not _has_known_unit(column):
            column.unit, column.unit_line = unit, used[-1] + 1
        _take_unit_from_cells(column, rows, numbers)
        if column.unit is None and not column.is_index:
            _take_stated_unit(column, settings, first=number == numbers[0] and len(numbers) > 1)
        columns.append(column)
    warnings += _unread_columns(grid, body[0], names, numbers)
    if not any(column.unit for column in columns):
        warnings += _unplaced_unit(grid, body[0], used)
    if len(columns) == 1 and not columns[0].count:
        warnings += _count_or_sample(columns[0])
    if len(columns) > 3 and not any(
        column.is_time or column.unit for column in columns[2:] if used
    ):
        columns = _without_pairs(columns)
    # An empty line under a heading with a unit, unlike one under a title, may be a lost sample.
    headed = body[0] - 2 in used and split_heading(cell(names, usual[0]))[1]
    span = [body[0] - 2, *body] if headed else body
    odd = (
        None
        if len(usual) > 1 and any(map(_has_known_unit, columns)) and used
        else odd_line(grid, body, usual)
    )
    return ColumnSet(grid.name, columns, warnings, _first_empty_line(grid, span), odd)


def _count_or_sample(column: Column) -> list[str]:
    """Warn of a huge whole number at the top of a lone column, which may be a count of samples."""
    first, rest = column.cells[0], column.cells[1:]
    if not first.isdecimal() or float(first) < len(rest) / 2 or all(map(INTEGER.fullmatch, rest)):
        return []
    if not 0 < 20 * max((abs(to_number(text)) for text in rest), default=0) < float(first):
        return []
    text = (
        f'{column.at(0)}: "{first[:40]}" was read as the first sample, but stands far above the '
        "rest. If it is a count, remove it."
    )
    return [named("record_suspect_value", text)]


def _without_pairs(columns: list[Column]) -> list[Column]:
    """Rows of time, value, time, value as two columns, if time rises along each row."""
    times = [np.array([to_number(text) for text in c.cells[:SETTING_ROWS]]) for c in columns[::2]]
    steps = np.diff(np.column_stack(times)[:-1].ravel())
    if len(columns) % 2 or len(steps) < 8 or not np.all(steps > 0):
        return columns
    folded = [row_by_row(columns[::2]), row_by_row(columns[1::2])]
    # Channels that are sampled in turn, each with its own times, do not fill a row evenly.
    return folded if steps.max() < 3 * steps.min() or not is_even(columns[0]) else columns


def _unread_columns(grid: CellGrid, start: int, names: Row, numbers: Sequence[int]) -> list[str]:
    """Warn of each headed column that was left out because it holds no readable number."""
    return [
        named(
            "record_column_skipped",
            f'{grid.place} {start + 1}: column "{names[j]}" holds "{text[:40]}", which is not a '
            "finite number, and was left out.",
        )
        for j, text in enumerate(grid.rows[start][: len(names)])
        if j not in numbers and names[j] and UNREADABLE.fullmatch(text)
    ]


def _unplaced_unit(grid: CellGrid, start: int, used: list[int]) -> list[str]:
    """Warn of a unit in a line of headings that does not fit the columns, and so was not used."""
    index = next((i for i in reversed(range(start)) if any(grid.rows[i])), None)
    line = "" if index is None else " ".join(grid.heading_cells(index, 0))[:LONGEST]
    found = INNER_UNIT.search(line)
    if index is None or used or not found or is_setting(line) or LABEL_AND_NUMBER.search(line):
        return []
    if is_value(cell(grid.rows[index], 1)):  # the unit is that of this value
        return []
    return [
        named(
            "record_unit_unused",
            f'{grid.place} {index + 1}: this line does not fit the columns, so its "{found[1]}" '
            "was not used. Check the step and the peak, or give each column one heading.",
        )
    ]


def _free_text(
    grid: CellGrid, body: list[int], numbers: Sequence[int], headings: list[int]
) -> list[tuple[int, str]]:
    """The numbered lines of the preamble, and the settings that stand beside the table."""
    above = range(max(0, body[0] - 10 * SETTING_ROWS), body[0])
    beside = [*headings, *body[:SETTING_ROWS]]
    lines = [(i + 1, " ".join(grid.heading_cells(i, 0))) for i in above if i not in headings]
    if len(numbers) == 1:  # a title passes for the heading of a lone column
        lines += [(i + 1, " ".join(grid.heading_cells(i, 0))) for i in headings]
    for index in beside:
        lines.append(
            (index + 1, " ".join(t for j, t in enumerate(grid.rows[index]) if j not in numbers))
        )
    # Some oscilloscopes put a setting's value under its name.
    for index in headings[:1]:
        pairs = list(zip(grid.rows[index], grid.rows[index + 1], strict=False))[numbers[-1] + 1 :]
        lines += [(index + 2, f"{name} {value}") for name, value in pairs]
    return lines


def _has_known_unit(column: Column) -> bool:
    return column.name != column.unit and is_unit(column.unit or "")


def _take_unit_from_cells(column: Column, rows: list[Row], numbers: Sequence[int]) -> None:
    """Use a unit that follows each value, in the same cell or the next."""
    found = NUMBER.fullmatch(column.cells[0])
    if found and found["unit"]:
        column.unit, column.unit_line = found["unit"], column.lines[0]
        column.cells = [text.removesuffix(found["unit"]).rstrip() for text in column.cells]
    elif column.number not in numbers and is_unit(unit := cell(rows[0], column.number)):
        units = sorted({cell(row, column.number) for row in rows} - {""})
        if not _has_known_unit(column):
            column.unit = " or ".join(units[:3]) if len(units) > 1 else unit
            column.unit_line = column.lines[0]


def _take_stated_unit(column: Column, settings: Settings, first: bool) -> None:
    if column.is_time:
        column.unit = None if scale_to(settings.axis_unit, "Hz") else settings.axis_unit
    elif first and (settings.axis_unit or not column.heading or column.is_frequency):
        column.unit = settings.axis_unit
    else:
        column.unit = settings.unit
    if column.unit:
        column.unit_line = settings.unit_line or column.unit_line


def _first_empty_line(grid: CellGrid, body: list[int]) -> int | None:
    """The first empty line among the data, unless the whole file is double-spaced."""
    if not len(body) <= body[-1] - body[0] < 2 * (len(body) - 1):
        return None
    return next((i + 1 for i in range(body[0], body[-1]) if not any(grid.rows[i])), None)
