"""K-NET and KiK-net ASCII files: a recorder's counts, to be scaled and rid of their mean."""

import re

from spectral.errors import InputError
from spectral.io.records.cells import REAL
from spectral.io.records.columns import ColumnSet, StoredCells
from spectral.io.records.formats.blocks import numbered_lines, positive, samples

MARK = re.compile(r"(?ms)^\s*Origin Time\s.*^\s*Station Code\s.*^\s*Memo\.[^\n]*\n")
SCALE = rf"Scale Factor\s+({REAL}) *\((.+)\) */ *({REAL})"
# KiK-net numbers its directions.
DIRECTIONS = {
    str(number): direction
    for number, direction in enumerate(
        (f"{level} {axis}" for level in ("borehole", "surface") for axis in ("N-S", "E-W", "U-D")),
        1,
    )
}


def read_knet(text: str, name: str) -> ColumnSet | None:
    """The acceleration in `text`, or None if it has not K-NET's header."""
    if not (mark := MARK.search(text[:2000])):
        return None
    head = text[: mark.end()]

    def entry(pattern: str, what: str) -> tuple[re.Match[str], int]:
        if not (found := re.search(pattern, head)):
            raise InputError(f"{name}: this K-NET header has no usable {what}")
        return found, head.count("\n", 0, found.start()) + 1

    scale, scale_line = entry(SCALE, "Scale Factor")
    rate, _ = entry(rf"Sampling Freq\(Hz\)\s+({REAL})", "Sampling Freq")
    duration, duration_line = entry(rf"Duration Time\(s\)\s+({REAL})", "Duration Time")
    direction = entry(r"Dir\.[ \t]*(\S*)", "Dir")[0][1]
    column = samples(name, numbered_lines(text, head.count("\n")), None)
    counts = column.finite_numbers()
    hertz = positive(rate[1], "Sampling Freq", name)
    stated = round(hertz * positive(duration[1], "Duration Time", name))
    if abs(len(counts) - stated) >= hertz:  # the duration is in whole seconds
        column.count = (stated, duration_line)
    size = positive(scale[1], "Scale Factor", name) / positive(scale[3], "Scale Factor", name)
    column.cells = StoredCells(size * (counts - counts.mean()))
    column.step, column.unit, column.unit_line = 1 / hertz, scale[2], scale_line
    column.aliases = (DIRECTIONS.get(direction, direction),)
    column.heading = column.name = f"{column.aliases[0]} acceleration, less its mean".strip()
    return ColumnSet(name, [column])
