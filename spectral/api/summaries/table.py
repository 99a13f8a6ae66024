"""A small table with a heading and notes, as text or as HTML."""

from collections.abc import Callable, Sequence
from contextvars import ContextVar
from dataclasses import dataclass, field
from html import escape
from math import isnan

import numpy as np

from spectral.output import Output

# A longer table shows its first rows and its last few.
MOST_ROWS = 30
LAST_ROWS = 3
#: The most rows that a table shows. The HTML report sets it higher.
ROW_LIMIT: ContextVar[int] = ContextVar("row_limit", default=MOST_ROWS)


def number_text(value: float, digits: int = 6) -> str:
    """A number for a table, or "-" for NaN."""
    return "-" if isnan(value) else f"{value + 0.0:.{digits}g}"


def quantity_text(value: float, unit: str) -> str:
    """A number with its unit, which is left out for a pure number."""
    return f"{number_text(value)} {unit}".removesuffix(" 1")


def counted(count: int, noun: str) -> str:
    """Such as "1 node" or "2 masses"."""
    ending = "" if count == 1 else "es" if noun.endswith(("s", "sh")) else "s"
    return f"{count:,} {noun}{ending}"


def axis_span(output: Output, axis: str) -> str:
    """The extent of an axis, such as "200 values from 1 to 50 Hz"."""
    labels, units = np.asarray(output[axis]), output.variables[axis].units
    if labels.size == 0 or labels.dtype.kind not in "fiu":
        return f"{labels.size} values"
    unit = "" if units in ("", "1", "SI") else f" {units}"
    if labels.ndim > 1:  # they differ between the points of a sweep
        ends = f"{np.nanmin(labels):.6g} to {np.nanmax(labels):.6g}{unit}"
        return f"up to {labels.shape[-1]} values at a point, from {ends}"
    if labels.size == 1:
        return f"at {labels[0]:.6g}{unit}"
    return f"{labels.size} values from {labels.min():.6g} to {labels.max():.6g}{unit}"


@dataclass
class SummaryTable:
    """A heading, a table of text with its column names, further tables, and notes."""

    heading: str
    columns: list[str] = field(default_factory=list)
    rows: list[list[str]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    sections: list["SummaryTable"] = field(default_factory=list)

    def fill(self, count: int, row: Callable[[int], list[str]]) -> None:
        """Make the table of `count` rows, with the middle of a long one left out."""
        if count <= (most := ROW_LIMIT.get()):
            self.rows = [row(index) for index in range(count)]
            return
        head, tail = range(most - LAST_ROWS - 1), range(count - LAST_ROWS, count)
        self.rows = [*map(row, head), ["..."] + [""] * (len(self.columns) - 1), *map(row, tail)]

    def text(self) -> str:
        """For a terminal."""
        table = [self.columns, *self.rows] if self.rows else []
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in table]
        text = "\n  ".join([self.heading, *lines])
        text = "\n".join([text, *filter(None, (section.text() for section in self.sections))])
        return "\n  ".join([text if lines else text.replace("\n\n", "\n", 1), *self.notes])

    def html(self) -> str:
        """For a notebook."""
        rows = _html_row("th", self.columns) + "".join(_html_row("td", row) for row in self.rows)
        table = f"<table>{rows}</table>" if self.rows else ""
        table += "".join(section.html() for section in self.sections)
        notes = "".join(f"<p>{escape(note)}</p>" for note in self.notes)
        # These classes keep a notebook from setting a name with $ in it as mathematics.
        plain = 'class="tex2jax_ignore mathjax_ignore"'
        return f"<div {plain}><p><b>{escape(self.heading)}</b></p>{table}{notes}</div>"


def stacked(column: str, tables: dict[str, SummaryTable]) -> SummaryTable:
    """Tables of one kind, joined into one with their names in a first `column`.

    A note that only some of them have starts with the name of its table.
    """
    parts = list(tables.values())
    widest_first = sorted((part.columns for part in parts), key=len, reverse=True)
    columns = list(dict.fromkeys(name for names in widest_first for name in names))
    rows = []
    for name, part in tables.items():
        for row in part.rows:
            cells = dict(zip(part.columns, row, strict=True))
            rows.append([name, *(cells.get(heading, "") for heading in columns)])
    whole = SummaryTable(parts[0].heading, [column, *columns])
    whole.fill(len(rows), rows.__getitem__)
    shared = [note for note in parts[0].notes if all(note in part.notes for part in parts)]
    own = [f"{name}: {n}" for name, part in tables.items() for n in part.notes if n not in shared]
    whole.notes = shared + own[:MOST_ROWS] + ["..."] * (len(own) > MOST_ROWS)
    for sections in zip(*(part.sections for part in parts), strict=True):
        whole.sections.append(stacked(column, dict(zip(tables, sections, strict=True))))
    return whole


def _html_row(tag: str, cells: Sequence[str]) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"
