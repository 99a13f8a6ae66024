"""Which rows and columns of a text file or a sheet hold the samples.

Throughout, `usual` has the columns that hold values in most rows, and `body` the rows of samples.
Both count from 0.
"""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

from spectral.errors import InputError
from spectral.io.records.cells import (
    DATE,
    MISSING,
    Row,
    cell,
    is_value,
    is_word,
    to_number,
)
from spectral.io.records.columns import unknown_layout
from spectral.io.records.guessing.preamble import (
    COMMENT,
    DOUBTFUL_STEP,
    Settings,
    is_setting,
)
from spectral.io.records.headings import TIME, is_unit
from spectral.warning_names import named

STARTS_AS_VALUE = re.compile(r"[-+(.,$ ]*\d(?!.*[^\W\d]{3})")
INTEGER = re.compile(r"[-+]?\d+")
RULE = re.compile(r"[-=_*+|#:\s]{3,}")
# Alone on a line these are comments. A shorter run of stars is a number that overflowed.
BARE_COMMENT = re.compile(r"#{1,2}|\*{20,}")
SKIPPED = 'taken for part of the preamble, not for a sample. If so, start it with "#".'
SAMPLE_ROWS = 300
SETTING_ROWS = 60  # how far down the settings beside the samples may reach
STRAY_ROWS = 3  # rows of numbers above the headings that may belong to the preamble


@dataclass
class CellGrid:
    """Rows of trimmed cells. Row i is line i + 1, and `place` leads that number in a message.

    `heading_cells(i, width)` splits row i as headings, which may hold the separator of the data.
    """

    name: str
    place: str
    rows: list[Row]
    heading_cells: Callable[[int, int], Row]
    spaced: bool = False
    decimal: str | None = None
    usual_decimal: str | None = "."


def sample(count: int) -> range:
    """Indices spread through `count` rows."""
    return range(0, count, count // SAMPLE_ROWS | 1)


def value_columns(row: Row) -> tuple[int, ...]:
    """The columns that hold values, save that of a setting such as "Record Length, 2500"."""
    found = tuple(column for column, text in enumerate(row) if is_value(text))
    return found[1:] if found[:1] == (1,) and 2 not in found and is_word(row[0]) else found


def usual_columns(grid: CellGrid) -> tuple[int, ...]:
    """The columns that hold values in most rows, from 0."""
    rows = [row for row in grid.rows if any(row)]
    patterns = Counter(
        value_columns(rows[i]) for i in sample(len(rows)) if not _is_comment(rows[i])
    )
    del patterns[()]
    if not patterns:
        raise InputError(f"{grid.name}: there are no rows of numbers")
    return max(patterns, key=lambda pattern: (patterns[pattern], len(pattern)))


def _is_comment(row: Row) -> bool:
    if not any(row[1:]) and BARE_COMMENT.fullmatch(row[0]):
        return True
    if len(row) > 1 and row[0] == "#" and not MISSING.fullmatch(row[1]):
        return True
    return bool(COMMENT.match(row[0])) and not MISSING.fullmatch(row[0])


def _holds_data(row: Row, usual: tuple[int, ...]) -> bool:
    """Whether a row holds samples. Damaged ones count, so that they get reported."""
    first = cell(row, usual[0])
    if STARTS_AS_VALUE.match(first) or is_value(first):
        return usual[0] == 0 or not _is_comment(row)
    if not any(row) or _is_comment(row) or RULE.fullmatch("".join(row).replace("*", "x")):
        return False
    texts = [cell(row, column) for column in usual]
    return any(texts) and not any(map(is_word, texts))


def sample_rows(grid: CellGrid, usual: tuple[int, ...]) -> tuple[list[int], Settings, list[str]]:
    """The rows of samples, any count and step above them, and warnings of rows left out."""
    rows = grid.rows
    body = [index for index, row in enumerate(rows) if _holds_data(row, usual)]
    start = 0
    size_rows, sizes = _size_rows(grid, body, usual)
    body = body[size_rows:]
    for position, index in enumerate(body[: min(STRAY_ROWS, len(body) - 2)]):
        between = rows[index + 1 : body[position + 1]]
        lone = len(usual) > 1 and not any(rows[index][1:])  # as a year or a count is
        text = [row for row in between if _is_text(row) or (lone and any(row))]
        names = uncommented(text[-1]) if text else ()
        under_headings = text and all(is_word(cell(names, j) or "x") for j in usual[:2])
        if under_headings or (position == start and _is_title(grid, body[position:], usual)):
            start = position + 1
    warnings = [
        named("record_line_skipped", f"{grid.place} {index + 1}: this line was {SKIPPED}")
        for index in body[:start]
        if all(is_value(cell(rows[index], column)) for column in usual)
    ]
    body = body[start:]
    if len(usual) > 1 and body and {cell(rows[body[0]], column) for column in usual} <= {"", "-"}:
        body = body[1:]  # a row of units that has none to give
    if not body:
        raise InputError(f"{grid.name}: there are no rows of numbers")
    if body[-1] - body[0] >= len(body):
        for index in sorted(set(range(body[0], body[-1])) - set(body)):
            if _is_text(rows[index]):
                shown = " ".join(rows[index]).strip()[:60]
                cause = f'the text "{shown}" interrupts the numbers'
                raise unknown_layout(f"{grid.place} {index + 1}", cause)
    return body, sizes, warnings + ([] if size_rows else _check_row_above(grid, body[0] - 1, usual))


def _size_rows(grid: CellGrid, body: list[int], usual: tuple[int, ...]) -> tuple[int, Settings]:
    """How many leading rows hold only a count and a step, as "4684 0.01" does, and those two."""
    for taken in (1, 2):
        cells = (text for index in body[:taken] for text in grid.rows[index])
        # They need not have the separator of the samples.
        parts = ([text] if is_value(text) else re.split(r"[\s,;]+", text) for text in cells)
        texts = [text.rstrip(",") for part in parts for text in part if text]
        titled = len(texts) > 2 and taken == 1 and is_word(texts[2]) and not is_unit(texts[2])
        texts = texts[:2] if titled else texts  # "1559 0.02 El Centro"
        rest = [grid.rows[index] for index in body[taken:]]
        if len(texts) != 2 or len(rest) < 3:
            continue
        totals = (len(rest), (len(rest) - 1) * len(usual) + len(value_columns(rest[-1])))
        for position in (0, 1):
            count, step = to_number(texts[position]), to_number(texts[1 - position])
            if not (count >= 3 and count.is_integer() and 0 < step < count):
                continue
            if taken == 1 and len(usual) == 2:  # it has the shape of a sample
                first, second = (to_number(cell(row, usual[0])) for row in rest[:2])
                whole = all(INTEGER.fullmatch(cell(row, usual[position])) for row in rest[:50])
                above_times = position == 0 and first < second < count
                alien = above_times or (texts[position].isdecimal() and not whole)
                same_step = above_times and abs(second - first - step) < step / 100
                is_sizes = alien and (count in totals or same_step)
            elif taken == 2 and len(usual) == 1:  # they have the shape of two samples
                is_sizes = count in totals and not step.is_integer()
            else:
                is_sizes = count in totals or step < DOUBTFUL_STEP
            if is_sizes and (count in totals or not titled):
                line = body[min(position, taken - 1)] + 1
                doubt = f"the {step:.6g} beside the count was taken for the step in seconds"
                return taken, Settings(step, doubt * (step >= DOUBTFUL_STEP), (int(count), line))
    return 0, Settings()


def odd_line(grid: CellGrid, body: list[int], usual: tuple[int, ...]) -> int | None:
    """The first line of numbers, if it is unlike the samples below and so may be a header."""
    rows = [grid.rows[index] for index in body[:SAMPLE_ROWS]]
    if any(is_word(text) for text in rows[0]) or len(body) < 4:
        return None
    widths = [max(value_columns(row), default=0) for row in rows]
    other = [width != usual[-1] for width in widths]
    # One short row is a gap, and a channel may end before the others.
    narrow = any(max(widths[i : i + 2]) < widths[i + 2] for i in range(len(widths) - 2))
    late = (text for index in body[len(body) // 2 :][:SETTING_ROWS] for text in grid.rows[index])
    integers = all(map(INTEGER.fullmatch, rows[0])) and not any(map(INTEGER.fullmatch, late))
    integers = integers and len(set(rows[0])) > 2
    odd = (other[0] and not other[2]) or (narrow and grid.spaced) or (integers and len(usual) > 3)
    return body[0] + 1 if odd else None


def _check_row_above(grid: CellGrid, index: int, usual: tuple[int, ...]) -> list[str]:
    """Report a row just above the samples that may be a damaged first sample, and not a heading."""
    row = grid.rows[index] if index >= 0 else ()
    first, *rest = (cell(row, column) for column in usual)
    if not _is_text(row) or TIME.search(first):
        return []
    if is_setting(" ".join(row[usual[0] :])):
        return []
    shown = f'{grid.place} {index + 1}: "{" ".join(row).strip()[:60]}"'
    if rest and all(map(is_value, rest)) and re.search(r"(?<![\w-])-?\d", first):
        raise InputError(f"{shown} is neither a heading nor a row of numbers. Mend or remove it")
    if all(re.search(r"\d[.,]\d", text) for text in rest or [" ".join(row)]):
        return [named("record_line_skipped", f"{shown} was {SKIPPED}")]
    return []


def _is_text(row: Row) -> bool:
    return any(row) and not _is_comment(row) and not RULE.fullmatch("".join(row))


def _is_title(grid: CellGrid, body: list[int], usual: tuple[int, ...]) -> bool:
    """Whether the first row only looks like data: "1940 El Centro", a date, a count of rows."""
    row, last = grid.rows[body[0]], grid.rows[body[-1]]
    filled = [text for text in row if text]
    if len(usual) > 1 and all(is_value(cell(row, column)) for column in usual):
        return False
    if filled == [str(len(body) - 1)] and not all(grid.rows[i][0].isdigit() for i in body[:50]):
        return True
    if not is_value(cell(row, usual[0])) and DATE.match(filled[0]):
        return True
    return grid.spaced and sum(map(is_word, row)) > sum(map(is_word, last))


def all_columns(rows: list[Row], usual: tuple[int, ...]) -> list[int]:
    """The usual columns and any shorter ones. A value that follows a word is a setting."""
    found = set(usual)
    for index in (*range(min(len(rows), SETTING_ROWS)), *sample(len(rows))):
        row = rows[index]
        found.update(j for j in value_columns(row) if j == 0 or not is_word(row[j - 1]))
    # A row with more cells than the rest is a sign of a separator inside a number.
    found.update(value_columns(max(rows, key=len))[len(usual) :][-1:] if usual[0] == 0 else ())
    return sorted(found)


def uncommented(row: Row) -> Row:
    """`row` without the mark that starts a comment."""
    mark = COMMENT.match(row[0]) if row else None
    return (row[0][mark.end() :] or row[0], *row[1:]) if mark else row
