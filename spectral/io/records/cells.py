"""The cells of a line of text, and the numbers and clock times in them."""

import csv
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress

import numpy as np

from spectral.arrays import Floats
from spectral.io.records.headings import UNIT

Row = tuple[str, ...]
SPACES = " "
#: A number with no sign in running text, as Fortran too may write it: 5.E-3, .005, 5,0D-3.
REAL = r"(?>(?:\d*[.,]?\d+(?:\.(?!\d)|,(?=[eEdD][-+]?\d))?)(?:[eEdD][-+]?\d+)?)"
# Typographic minus signs, and the wide forms of East Asian keyboards.
PLAIN = str.maketrans("−–‒‐﹣【】〔〕\u3000", "-----[][] ") | {
    wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)
}
UNPLAIN = re.compile(f"[{''.join(map(chr, PLAIN))}]")
NUMBER = re.compile(
    r"[-+]?(?:[1-9]\d{0,2}(?:[ '’\xa0\u202f\u2009.,]\d{3})+(?:[.,]\d*)?|\d+(?:[.,]\d*)?|[.,]\d+)"
    rf"(?:[ed][-+]?\d+|[-+]\d{{3}})?(?:\s*(?P<unit>{UNIT}))?",
    re.IGNORECASE,
)
DATE = re.compile(
    r"\d{1,4}[-/.](?:\d\d?|[A-Za-z]{3})[-/.]\d{1,4}"
    r"|(?:\d\d? [A-Za-z]{3,9}|[A-Za-z]{3,9} \d\d?),? \d{4}"
)
CLOCK = re.compile(
    rf"(?:(?P<date>{DATE.pattern})"
    r"(?:T|,?\s+|_))?(?:(?P<hour>\d\d?):|(?=\d+:\d\d[.,]))(?P<minute>\d\d?):(?P<second>\d\d)"
    r"(?:(?:[.,]|:(?=\d{3}))(?P<fraction>\d+))?\s*(?P<half>[AaPp][Mm])?"
    r"\s*(?:Z|UTC|(?P<zone>[-+]\d\d):?(?P<zone_minute>\d\d)?)?"
)
MISSING = re.compile(
    r"|[-+]?(nan|inf(inity)?|∞)|n/?a|n\.a\.|null|none|missing|err(or)?|ov(er)?(fl(ow)?|load|range)?"
    r"|[-*?#.]+|#[\w/]+[!?]|#n/?[av]|-?1\.#\w+|=.*",
    re.IGNORECASE,
)
GROUPING = re.compile(r"(?<=\d)[ '’\xa0\u202f\u2009](?=\d{3}(?!\d))")
OTHER_MARK = {".": ",", ",": "."}
DAY = 86400


def split(line: str, separator: str) -> Row:
    """The trimmed cells of a line."""
    if '"' in line and len(line) < csv.field_size_limit():
        source = line.replace("\t", " ").strip() if separator == SPACES else line
        parts = next(csv.reader([source], delimiter=separator, skipinitialspace=True))
    elif separator == SPACES:
        return tuple(line.split())
    else:
        parts = line.split(separator)
    return tuple(map(str.strip, parts))


def cell(row: Row, column: int) -> str:
    """A cell, which is empty beyond the end of its row."""
    return row[column] if column < len(row) else ""


def with_plain_signs(text: str) -> str:
    """`text` with ASCII in place of typographic minus signs and wide characters."""
    return text if text.isascii() else UNPLAIN.sub(lambda found: found[0].translate(PLAIN), text)


def is_value(cell: str) -> bool:
    """Whether a cell holds a number or a clock time, in any spelling."""
    return bool(NUMBER.fullmatch(cell) or CLOCK.fullmatch(cell))


def is_word(cell: str) -> bool:
    """Whether a cell holds text that is neither a value nor the mark of a missing one."""
    return not (is_value(cell) or MISSING.fullmatch(cell) or DATE.fullmatch(cell))


def separate_numbers(text: str) -> str:
    """`text` with a space between fixed-width numbers that touch: 1.5E-01-2.5E-01."""
    text = re.sub(r"[-+](?<=\d[-+])(?=\d*\.\d)", r" \g<0>", text)
    return re.sub(r"[EeDd][-+]\d\d(?=\d?\.\d)", r"\g<0> ", text)


def decimal_marks(cells: Iterable[str]) -> list[str]:
    """The decimal marks that some cell proves: "1,5" proves a comma, and "1,234" nothing."""
    text = "\n".join(cells)

    def proved(mark: str, other: str) -> bool:
        m, o = re.escape(mark), re.escape(other)
        not_thousands = (
            r"(?!\d{3}(?![\deEdD]))",  # 1.5, 1.2345, 1.234e5
            r"(?<=\d{4}.)",  # 1234.567
            r"(?<!\d.)",  # .123
            r"(?<=0.)(?<!\d0.)",  # 0.123
            rf"(?<={o}\d{{3}}.)",  # 1,234.567
        )
        own = f"{m}(?:{'|'.join(not_thousands)})"
        return bool(
            (mark in text and re.search(own, text))
            or (other in text and re.search(rf"{o}\d{{3}}{o}", text))
        )

    return [mark for mark, other in OTHER_MARK.items() if proved(mark, other)]


def to_numbers(cells: Sequence[str], decimal: str) -> Floats:
    """The numbers in `cells`, with NaN for each cell that holds none."""
    text = "\n".join(cells)
    group = OTHER_MARK[decimal]
    if group in text:
        g = re.escape(group)
        grouped = rf"(?m)^[-+]?[1-9]\d{{0,2}}(?:{g}\d{{3}})+(?!\d)"
        text = re.sub(grouped, lambda found: found[0].replace(group, ""), text).replace(group, "?")
    parts = text.replace(",", ".").replace("_", "?").replace("D", "e").split("\n")
    with suppress(ValueError):
        return np.array(parts[: len(cells)], dtype=float)
    return np.array([_number(part) for part in parts], dtype=float)


def to_number(text: str) -> float:
    """The number in a header's entry, with either decimal mark and no grouping, or NaN."""
    return _number(text.lower().replace(",", ".").replace("_", "?"))


def _number(text: str) -> float:
    with suppress(ValueError):
        return float(text)
    text = GROUPING.sub("", text).replace("d", "e")
    try:
        # Fortran drops the E before an exponent of three digits.
        return float(re.sub(r"(\.\d+)([-+]\d{3})$", r"\1e\2", text))
    except ValueError:
        return np.nan


def to_seconds(cells: Sequence[str]) -> Floats:
    """Clock times as seconds from the first, with NaN for each cell that holds none.

    A date only shows that midnight has passed, so the order of day and month does not matter.
    """
    seconds = np.full(len(cells), np.nan)
    first, before, date_before, days = None, 0, None, 0
    for index, found in enumerate(map(CLOCK.fullmatch, cells)):
        if not found:
            continue
        date, hour, minute, second, fraction, half, zone, zone_minute = found.groups()
        hours = int(hour or 0) % 12 + 12 * (half[0] in "Pp") if half else int(hour or 0)
        whole = 3600 * hours + 60 * int(minute) + int(second)
        if first is not None and date != date_before and whole - before > DAY - 3600:
            days -= 1
        elif first is not None and (date != date_before or before - whole > DAY - 3600):
            days += 1
        before, date_before = whole, date
        if zone:
            whole -= 3600 * int(zone) + 60 * int(zone[0] + (zone_minute or "0"))
        first = whole if first is None else first
        seconds[index] = whole + DAY * days - first + float(f"0.{fraction or 0}")
    return seconds
