"""CSV, TSV and plain text."""

import re

from spectral.errors import InputError
from spectral.io.records.cells import (
    DATE,
    SPACES,
    Row,
    is_value,
    separate_numbers,
    split,
    with_plain_signs,
)
from spectral.io.records.columns import Choice, ColumnSet
from spectral.io.records.guessing.layout import find_table
from spectral.io.records.guessing.preamble import COMMENT
from spectral.io.records.guessing.rows import SETTING_ROWS, CellGrid, sample
from spectral.io.records.headings import TIME, UNIT, is_unit, split_heading

SEPARATORS = "\t;|,"
QUOTED_ROW = re.compile(r'"(?:[^"]|"")*"')
ONE_COMMA = re.compile(r"\s*[-+]?\d+(,\d+([eEdD][-+]?\d+)?)?\s*")
# Ways to split a line of headings whose words are set off by spaces, as the columns are.
HEADING_BREAKS = (
    r"\s*[\t;|]\s*",
    r"\s*,\s*",
    r"\s{2,}(?![\s(\[])",
    r"(?<=[)\]])\s+",
    r"(?<![\s/])(?<!\sin)\s+(?![\s(\[]|/\s|in\s)",  # "t / s F in kN"
    r"\s+(?![\s(\[])",
    rf"(?i)\s+(?![\s(\[]|{UNIT}(?:\s|$))",
    r"\s+",
)


def read_delimited(text: str, name: str, choice: Choice) -> ColumnSet:
    """The table in `text`, whichever separator it uses."""
    lines = _without_row_quotes(with_plain_signs(text).split("\n"))
    _join_quoted_lines(lines)
    separator = _separator(lines, name, choice)
    if separator == SPACES:
        parted = separate_numbers("\n".join(lines)).split("\n")
        rows = [split(line, SPACES) for line in parted]
    else:
        rows = [split(line, separator) for line in lines]

    def heading_cells(index: int, width: int) -> Row:
        if not width:
            return (lines[index],)
        if separator != SPACES and (len(rows[index]) >= width > 1 or separator in lines[index]):
            return rows[index]
        return _split_headings(lines[index], width)

    # Semicolons go with decimal commas so often that "1.234" cannot be taken for granted there.
    usual = {",": ".", ";": None}.get(separator, None if "," in lines[len(lines) // 2] else ".")
    grid = CellGrid(
        name, f"{name}, line", rows, heading_cells, separator == SPACES, choice.decimal, usual
    )
    table = find_table(grid)
    if separator == "," and not choice.wrapped:
        _check_width(table, rows)
    return table


def _without_row_quotes(lines: list[str]) -> list[str]:
    """Unquote rows that a spreadsheet, expecting another separator, saved as one quoted cell."""
    sampled = [lines[index] for index in sample(len(lines)) if lines[index]]
    quoted = [line for line in sampled if QUOTED_ROW.fullmatch(line) and not is_value(line[1:-1])]
    if 2 * len(quoted) <= len(sampled):
        return lines
    return [line[1:-1].replace('""', '"') if QUOTED_ROW.fullmatch(line) else line for line in lines]


def _join_quoted_lines(lines: list[str]) -> None:
    """Mend headings that a spreadsheet saved with a line break inside their quotes."""
    for index in range(min(len(lines), SETTING_ROWS)):
        if lines[index].count('"') % 2 and re.search(r'(^|[\t;,])"[^"]+$', lines[index]):
            for end in range(index + 2, min(index + 10, len(lines))):
                joined = " ".join(lines[index:end])
                if joined.count('"') % 2 == 0:
                    lines[index:end] = [joined] + [""] * (end - index - 1)
                    break


def _separator(lines: list[str], name: str, choice: Choice) -> str:
    """The separator that leaves the most digits in cells that are values."""
    filled = [line for line in lines if line and not line.isspace()]
    sampled = [filled[index][:2000] for index in sample(len(filled))]
    numeric = [
        line for line in sampled if 2 * sum(map(str.isalpha, line)) < sum(map(str.isdigit, line))
    ]
    numeric = numeric or sampled
    present = [s for s in SEPARATORS if 2 * sum(s in line for line in numeric) > len(numeric)]
    # A date in the preamble must not decide between a comma and a space.
    voting = [line for line in numeric if any(s in line for s in present)]

    def digits(separator: str) -> int:
        parted = map(separate_numbers, voting) if separator == SPACES else voting
        texts = (text for line in parted for text in split(line, separator))
        values = (text for text in texts if is_value(text) or DATE.fullmatch(text))
        return sum(sum(map(str.isdigit, text)) for text in values)

    best = max([*present, SPACES], key=digits)
    if best == "," and _one_column_of_decimals(lines, numeric, name, choice):
        return SPACES
    return best


def _one_column_of_decimals(
    lines: list[str], numeric: list[str], name: str, choice: Choice
) -> bool:
    """Whether lines such as "12,5" hold one number each, and not two."""
    if all(len(split(line, ",")) == 1 for line in numeric):
        return True
    if 10 * sum(bool(ONE_COMMA.fullmatch(line)) for line in numeric) < 9 * len(numeric):
        return False
    if choice.decimal:
        return choice.decimal == ","
    first = next(
        (i for i, line in enumerate(lines) if "," in line and ONE_COMMA.fullmatch(line)), 0
    )
    if any(re.search(r",0\d|-0,", line) for line in numeric):
        return True
    above = [line for line in lines[:first] if line.strip() and not ONE_COMMA.fullmatch(line)]
    names = split(above[-1].lstrip("#% "), ",") if above else ()
    if len(names) == 2 and (is_unit(names[0]) or not is_unit(names[1])):
        return False
    if names and split_heading(above[-1].strip('"'))[1]:
        return True
    raise InputError(
        f'{name}, line {first + 1}: "{lines[first].strip()[:40]}" may be one number or two. '
        'Say decimal = "," for one number, or decimal = "." for two columns'
    )


def _split_headings(line: str, width: int) -> Row:
    """`line` as `width` headings, or as nothing if it cannot be."""
    line = line.strip()
    line = line[mark.end() :] if (mark := COMMENT.match(line)) else line
    if width == 1:
        return (line.strip('"'),)
    quoted = [split(line, SPACES)] if '"' in line else []
    ways = quoted + [tuple(re.split(pattern, line[:2000])) for pattern in HEADING_BREAKS]
    return next((way for way in ways if len(way) == width), ())


def _check_width(table: ColumnSet, rows: list[Row]) -> None:
    """Refuse rows that are wider than their headings, as decimal commas between commas are."""
    column = table.columns[-1]
    above = [row for row in rows[: column.lines[0] - 1] if any(row)]
    names = above[-1] if above else ()
    headed = table.columns[0].heading or (len(names) > 1 and TIME.search(names[0]))
    if headed and 1 < len(names) < column.number:
        index = next(index for index, text in enumerate(column.cells) if text)
        raise InputError(
            f"{column.at(index)}: there are {column.number} values under {len(names)} headings. "
            "A comma inside a number needs quotes round it, or another separator"
        )
