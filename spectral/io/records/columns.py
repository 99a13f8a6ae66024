"""The columns of a table, whatever its format, and the user's choice among them."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, Protocol, TypeVar

import numpy as np

from spectral.arrays import Floats
from spectral.errors import InputError
from spectral.io.records.cells import CLOCK, OTHER_MARK, decimal_marks, to_numbers, to_seconds
from spectral.io.records.headings import FREQUENCY, INDEX, TIME, plain, scale_to, split_heading

MOST_LISTED = 12


@dataclass(frozen=True)
class Choice:
    """The keys of a signal that say how its file is read."""

    column: str | int | None = None
    step: float | None = None
    wrapped: bool = False
    decimal: str | None = None


class StoredCells(Sequence[str]):
    """Numbers that need no parsing, which become text only where a message quotes one."""

    def __init__(self, values: Floats) -> None:
        self.values = values

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, index: Any) -> Any:
        picked = self.values[index]
        return StoredCells(picked) if isinstance(index, slice) else repr(float(picked))


@dataclass(eq=False)
class Column:
    """The cells of one column, with the line of each, and what its file states of it.

    - `place`, such as "load.csv, line", comes before a line's number in a message. The unit was
      found on the line `unit_line`, or at the place `stated_at`.
    - `decimal` is the mark that is known to be used, and `likely_decimal` that of the other cells.
    - `step` and `start` (s) and `count` (with its line) come from a header. `step_doubt` says why
      the step may be wrong.
    - `role` is set where the format defines it, and `axis` then holds a signal's times, if any
      column does. Otherwise both are guessed. An "integral" was derived from another signal.
    - With `unit_assumed`, the file states only the kind of quantity, whose SI unit `unit` then is.
      With `full_scale`, the values are fractions of a recorder's range.
    """

    place: str
    number: int
    cells: Sequence[str]
    lines: Sequence[int]
    heading: str = ""
    name: str = ""
    unit: str | None = None
    unit_line: int = 0
    stated_at: str = ""
    decimal: str | None = None
    likely_decimal: str | None = None
    step: float | None = None
    step_doubt: str = ""
    start: float = 0.0
    count: tuple[int, int] | None = None
    role: Literal["time", "frequency", "index", "signal", "integral", "spectrum"] | None = None
    axis: "Column | None" = None
    aliases: tuple[str, ...] = ()
    unit_assumed: bool = False
    full_scale: bool = False

    @property
    def names(self) -> tuple[str, ...]:
        """What a user may call it, the fullest first."""
        return (
            self.heading,
            self.name,
            f"{self.name} {self.unit or ''}",
            split_heading(self.name)[0],
            *self.aliases,
        )

    @property
    def title(self) -> str:
        """How a message names it."""
        return f'column "{self.heading}"' if self.heading else f"column {self.number}"

    @property
    def header_place(self) -> str:
        """The file, and the line that gives its unit or its heading if there is one."""
        file = self.stated_at or self.place.rpartition(",")[0]
        return f"{self.place} {self.unit_line}" if self.unit_line else file

    @property
    def is_clock(self) -> bool:
        """Whether it holds times of day."""
        return any(map(CLOCK.fullmatch, self.cells[:3]))

    @property
    def is_time(self) -> bool:
        """Whether its heading, its unit or its cells say that it is time."""
        if self.role:
            return self.role == "time"
        if self.is_clock or self._has_unit_of("s"):
            return True
        # "Force over time (raw)" and "t (mm)" are signals.
        plainly = not self.unit or (len(self.name.split()) == 1 and not self._has_signal_unit)
        return bool(TIME.search(self.name)) and plainly

    @property
    def is_frequency(self) -> bool:
        """Whether its heading or its unit says that it is frequency."""
        if self.role:
            return self.role == "frequency"
        named = bool(FREQUENCY.search(self.name)) and "resp" not in self.name.lower()
        named = named and not self._has_signal_unit
        in_hertz = "hz" in (self.unit or "").lower() and self._has_unit_of("Hz")
        return named or in_hertz or (self.name in ("f", "w") and self._has_unit_of("Hz"))

    @property
    def is_index(self) -> bool:
        """Whether it only numbers the rows."""
        if self.role:
            return self.role == "index"
        named = any(INDEX.fullmatch(text) for text in (self.name, self.unit or "") if text != "N")
        if not named and (self.number > 1 or self.is_time or self.unit):
            return False
        values = to_numbers(self.cells[:1000], self.likely_decimal or ".")
        return len(values) > 1 and bool(np.all(np.diff(values) == 1))

    @property
    def _has_signal_unit(self) -> bool:
        return any(map(self._has_unit_of, ("m", "m/s", "m/s^2", "N", "N m", "Pa")))

    def _has_unit_of(self, unit: str) -> bool:
        return scale_to(self.unit, unit) is not None

    def at(self, index: int) -> str:
        """The file and line of a cell."""
        return f"{self.place} {self.lines[index]}"

    def numbers(self) -> Floats:
        """The value of each cell, NaN where it has none. Clock times become seconds."""
        if isinstance(self.cells, StoredCells):
            return self.cells.values
        if self.is_clock:
            return to_seconds(self.cells)
        return to_numbers(self.cells, self.decimal or self._decimal_mark())

    def finite_numbers(self) -> Floats:
        """The value of each cell, of which none may be missing."""
        self.require_finite(values := self.numbers())
        return values

    def require_finite(self, values: Floats) -> None:
        """Report the first of this column's `values` that is missing."""
        bad = np.flatnonzero(~np.isfinite(values))
        if bad.size:
            cell = self.cells[bad[0]][:40]
            cause = f'holds "{cell}", which is not a finite number' if cell else "has a gap"
            more = f" ({bad.size} values are missing in all)" if bad.size > 1 else ""
            raise InputError(
                f"{self.at(bad[0])}: {self.title} {cause}{more}. Put the right value there"
            )

    def require_count(self, found: int) -> None:
        """Report a number of samples that is not the header's."""
        if self.count and self.count[0] != found:
            raise InputError(
                f"{self.place} {self.count[1]}: the header states {self.count[0]} samples, "
                f"but the file holds {found}"
            )

    def _decimal_mark(self) -> str:
        proved = decimal_marks(self.cells)
        if len(proved) == 1:
            return proved[0]
        if proved:
            return max(proved, key="".join(self.cells).count)
        likely = self.likely_decimal
        marks = OTHER_MARK[likely] if likely else ".,"
        marked = [i for i, cell in enumerate(self.cells) if marks[0] in cell or marks[-1] in cell]
        # Beside another decimal mark, "1,234" is grouped only if smaller values go without.
        if not marked or (
            likely and len(marked) < sum(cell not in ("", "0") for cell in self.cells)
        ):
            return likely or "."
        cell = self.cells[marked[0]]
        raise InputError(
            f'{self.at(marked[0])}: "{cell}" is ambiguous, as its mark may set off decimals or '
            'thousands. Name the decimal mark with decimal = "," or decimal = "."'
        )


@dataclass
class ColumnSet:
    """The columns of a file.

    `empty_line` is the first one that lies among the data. `odd_line` is the first of some rows of
    numbers that are unlike the rest, and may be a header.
    """

    name: str
    columns: list[Column]
    warnings: list[str] = field(default_factory=list)
    empty_line: int | None = None
    odd_line: int | None = None


def row_by_row(columns: Sequence[Column]) -> Column:
    """One signal that is written along the rows of `columns`, with the first one's heading."""
    texts = [text for row in zip(*(c.cells for c in columns), strict=True) for text in row]
    while not texts[-1]:
        texts.pop()
    return replace(
        columns[0], cells=texts, lines=np.repeat(columns[0].lines, len(columns)).tolist()
    )


def unknown_layout(place: str, cause: str) -> InputError:
    """The error for a file whose layout no option could make readable."""
    return InputError(
        f"{place}: the layout of this file is unknown, as {cause}. Copy its samples to a table "
        "with one row for each time"
    )


class Named(Protocol):
    """Something that the key `column` can pick."""

    @property
    def number(self) -> int: ...

    @property
    def names(self) -> tuple[str, ...]: ...


Item = TypeVar("Item", bound=Named)


def listing(items: Sequence[Named]) -> str:
    """The numbers and names of `items`, for a message."""
    shown = [f'{i.number} "{i.names[0]}"' if i.names[0] else f"{i.number}" for i in items]
    return ", ".join(shown[:MOST_LISTED]) + (", …" if len(shown) > MOST_LISTED else "")


def pick(items: Sequence[Item], wanted: str | int, file: str) -> Item:
    """The one item that has the name or the number `wanted`."""
    if isinstance(wanted, str) and not any(wanted in item.names for item in items):
        wanted = wanted.rpartition("!")[2]  # what comes before names a sheet
    found: list[Item] = []
    if isinstance(wanted, str) and plain(wanted):
        found = [item for item in items if wanted == item.names[0]] or [
            item for item in items if plain(wanted) in map(plain, item.names)
        ]
    found = found or [item for item in items if str(item.number) == str(wanted).strip()]
    if len(found) == 1:
        return found[0]
    if found:
        raise InputError(f'{file}: column = "{wanted}" fits {listing(found)}. Give its number')
    raise InputError(
        f'{file}: there is no column "{wanted}" of numbers. There are {listing(items)}'
    )
