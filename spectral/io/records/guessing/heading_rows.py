"""Which rows above the samples are their headings, and which belong to the preamble."""

import re

from spectral.io.records.cells import (
    CLOCK,
    DATE,
    Row,
    cell,
    is_value,
    is_word,
)
from spectral.io.records.guessing.preamble import is_setting
from spectral.io.records.guessing.rows import RULE, SETTING_ROWS, CellGrid, uncommented
from spectral.io.records.headings import (
    FREQUENCY,
    INDEX,
    POWERED,
    TIME,
    is_unit,
    split_heading,
    unbracket,
)

HEADING_ROWS = 4
LABEL = re.compile(r"[:=]$")
LABEL_AND_NUMBER = re.compile(r"[:=]\s*[-+]?\.?\d")


def heading_rows(
    grid: CellGrid, start: int, usual: tuple[int, ...], width: int
) -> tuple[Row, Row, list[int]]:
    """The row of names and the row of units above row `start`, with the indices of those found."""
    fitting = _fitting_rows(grid, start, usual, width)
    unit_row = next(
        (i for i, row in fitting.items() if _holds_units(row, usual, i > min(fitting))), -1
    )
    others = {index: row for index, row in fitting.items() if index != unit_row}
    wordy = [i for i, row in others.items() if all(is_word(row[j] or "x") for j in usual)]
    # The nearest row gives the names, unless it only numbers the channels of one above it.
    titled = [i for i in wordy if len(usual) > 1 and _names_the_columns(others[i], usual)]
    name_row = next(iter(titled or wordy or others), -1)
    listed = name_row >= 0 and (name_row - 1 in fitting or any(grid.rows[name_row + 1]))
    in_a_list = listed and len(usual) == 2 and not any(grid.rows[start - 1])
    if in_a_list and not titled and unit_row < 0 and not _is_axis(others[name_row][usual[0]]):
        name_row = -1  # "Sensor,Load cell" under "Operator,Smith", and then an empty line
    used = [index for index in (name_row, unit_row) if index >= 0]
    return fitting.get(name_row, ()), fitting.get(unit_row, ()), used


def _fitting_rows(grid: CellGrid, start: int, usual: tuple[int, ...], width: int) -> dict[int, Row]:
    """The nearest rows above the data that could head its columns, the lowest first."""
    fitting: dict[int, Row] = {}
    above = [index for index in range(max(0, start - SETTING_ROWS), start) if any(grid.rows[index])]
    double_spaced = start + 1 < len(grid.rows) and not any(grid.rows[start + 1])
    for index in reversed(above[-HEADING_ROWS:]):
        row = uncommented(grid.heading_cells(index, width))
        parted = fitting and not double_spaced and not any(grid.rows[index + 1])
        if parted and not all(_holds_units(lower, usual, False) for lower in fitting.values()):
            break
        texts = [cell(row, column) for column in usual]
        fits = len(row) > usual[-1] and any(texts[len(usual) > 1 :])
        if fits and not RULE.fullmatch("".join(row)) and not _is_entry(texts):
            fitting[index] = row
    return fitting


def _is_entry(texts: list[str]) -> bool:
    """Whether cells give a label and its value, as "Start time (ms),250" does, and no headings."""
    if is_setting(" ".join(texts)) or any(DATE.match(t) or CLOCK.fullmatch(t) for t in texts[:2]):
        return True
    if all(is_value(word.rstrip(",")) for word in " ".join(texts).split()):  # a count and a step
        return True
    if len(texts) == 1:
        return bool(LABEL_AND_NUMBER.search(texts[0]))
    valued = len(texts) == 2 and is_value(texts[1]) and not _is_axis(texts[0])
    return valued or bool(LABEL.search(texts[0]) and not LABEL.search(texts[1]))


def _is_axis(text: str) -> bool:
    """Whether a heading is a plain word for time, frequency or the row's number, or is none."""
    name = split_heading(text)[0]
    plain = TIME.fullmatch(name) or INDEX.fullmatch(name) or FREQUENCY.match(name)
    return bool(plain) or len(name) < 2 or is_unit(name)


def _names_the_columns(row: Row, usual: tuple[int, ...]) -> bool:
    """Whether a row starts with an axis, or gives a unit for each of its first two columns."""
    texts = [row[column] for column in usual[:2]]
    timed = any(TIME.fullmatch(split_heading(text)[0]) for text in texts[: 1 + (len(usual) > 2)])
    return timed or all(is_unit(split_heading(text)[1] or "") for text in texts)


def _holds_units(row: Row, usual: tuple[int, ...], under_names: bool) -> bool:
    texts = [row[column] for column in usual if row[column]]
    unit_like = [
        is_unit(text) or unbracket(text) != text or POWERED.fullmatch(text) for text in texts
    ]
    if all(unit_like):
        return True
    worded = any(TIME.fullmatch(text) or INDEX.fullmatch(text) for text in texts)
    return any(unit_like) and under_names and (not worded or texts[0].lower() == "sequence")
