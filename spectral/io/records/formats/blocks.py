"""What the strong-motion formats share: a header, then one signal written along the rows."""

import re
from dataclasses import replace
from math import inf

from spectral.errors import InputError
from spectral.io.records.cells import (
    is_value,
    is_word,
    separate_numbers,
    to_number,
    to_numbers,
    with_plain_signs,
)
from spectral.io.records.columns import Column, ColumnSet

#: The lines of a file that are not empty, each after its number.
Lines = list[tuple[int, str]]
#: By the start of its name, each motion and its unit in the centimetres that the agencies use.
MOTIONS = {
    "acc": ("acceleration", "cm/s^2"),
    "vel": ("velocity", "cm/s"),
    "dis": ("displacement", "cm"),
}
FORTRAN_WIDTH = re.compile(r"\(\s*(?:1P,?)?\d*[FEGI](\d+)", re.IGNORECASE)
MOST_PADDING = 10


def numbered_lines(text: str, after: int = 0) -> Lines:
    """The lines of `text` that are not empty, from the one `after` that number."""
    lines = enumerate(with_plain_signs(text).split("\n")[after:], after + 1)
    return [(number, line) for number, line in lines if line.strip()]


def field_width(line: str) -> int | None:
    """The width in a Fortran format such as "(8f10.6)", if `line` has one."""
    found = FORTRAN_WIDTH.search(line)
    return int(found[1]) or None if found else None


def fields(line: str, width: int | None) -> list[str]:
    """The numbers on a line. Those that touch are parted by their `width`, or else their signs."""
    if width is None:
        return separate_numbers(line).split()
    found = []
    for word in line.split():
        if len(word) <= width or word.count(".") == 1:
            found.append(word)
        else:  # fields are aligned on the right
            ends = reversed(range(len(word), 0, -width))
            found += [word[max(0, end - width) : end] for end in ends]
    return found


def header_numbers(lines: Lines, width: int | None) -> list[float]:
    """The numbers in a block of a header, with NaN for each that is damaged."""
    words = [word.replace(",", ".") for _, line in lines for word in fields(line, width)]
    return list(to_numbers(words, "."))


def samples(
    file: str, lines: Lines, width: int | None, count: tuple[int, int] | None = None
) -> Column:
    """The signal in `lines`. `count` is the header's number of samples, with its line."""
    words = [(number, word) for number, line in lines for word in fields(line, width)]
    beyond = [word for _, word in words[count[0] :]] if count else []
    padding = len(beyond) < MOST_PADDING and not to_numbers(beyond, ".").any()
    if count and (padding or not any(map(is_value, beyond))):  # or a footer
        words = words[: count[0]]
    elif count and is_word(beyond[0]):
        raise InputError(
            f"{file}, line {words[count[0]][0]}: text and more numbers follow the record's last "
            "sample. If they are further records, give each a file of its own"
        )
    if not words:
        raise InputError(f"{file}: there are no samples under the header")
    column = Column(f"{file}, line", 1, [word for _, word in words], [n for n, _ in words])
    return replace(column, count=count, likely_decimal=".", role="signal")


def positive(value: str | float, what: str, place: str) -> float:
    """A header's entry, which must be a positive number. `what` names it."""
    number = to_number(value) if isinstance(value, str) else value
    if not 0 < number < inf:
        raise InputError(f"{place}: the header has no usable {what}")
    return number


def spectrum_fault(place: str) -> InputError:
    """The fault of a file that holds a response spectrum or a Fourier spectrum."""
    return InputError(f"{place}: this is a spectrum, where a time history is needed")


def by_channel(file: str, found: list[tuple[str, str, Column]]) -> ColumnSet:
    """The motions of a station, each given after its channel's number and direction.

    An acceleration takes its channel's number and stands for it. The velocities and
    displacements that were integrated from it follow, and are read only when asked for.
    """
    main = [entry for entry in found if entry[2].name == "acceleration"] or found
    numbers = [int(channel) for channel, _, _ in main if channel.isdecimal() and int(channel)]
    numbers = numbers if len(set(numbers)) == len(main) else list(range(1, len(main) + 1))
    last = max(numbers)
    for channel, direction, column in found:
        motion, label = column.name, f"Chan {channel}" if channel else ""
        column.heading = column.name = " ".join(filter(None, (label, direction, motion)))
        column.aliases = (motion, f"{label} {motion}", f"{direction} {motion}")
        if main is found or motion == "acceleration":
            column.number = numbers.pop(0)
            column.aliases += (label, direction, f"{label}: {direction}")
        else:
            column.number, column.role = (last := last + 1), "integral"
    return ColumnSet(file, sorted((column for _, _, column in found), key=lambda c: c.number))
