"""One entry of Nastran bulk data, and the reading of its fields."""

from collections.abc import Iterable

from spectral.io.decks.fields import Fields
from spectral.io.decks.nastran.lines import Line
from spectral.io.decks.numbers import whole_number
from spectral.io.decks.vectors import Vector
from spectral.model import limits

#: The data fields of one line of small fields.
ROW = 8


def words(text: str) -> tuple[str, ...]:
    """The space-separated names in `text`."""
    return tuple(text.split())


class Card(Fields):
    """A card's `name`, its first `line`, and its data fields without the continuation markers."""

    __slots__ = ("line", "name")

    def __init__(self, name: str, fields: list[str], line: Line) -> None:
        self.name, self.fields, self.line = name, fields, line

    def __str__(self) -> str:
        return f"{self.line.file}, line {self.line.number}: {self.label}"

    @property
    def label(self) -> str:
        """Its name and its number, such as "CBAR 12"."""
        return f"{self.name} {self.text(0)[:20]}".strip()

    def is_integer(self, index: int) -> bool:
        """Whether a field holds a whole number, which tells a GRID from a real value."""
        return whole_number(self.text(index)) is not None

    def integer(self, index: int, label: str, default: int | None = None) -> int:
        """A whole number."""
        text = self.fields[index] if index < len(self.fields) else ""
        if text.isdecimal() and len(text) < 10:
            return int(text)
        value = whole_number(text) if text else default
        if value is None:
            raise self._wrong(text, label, "a whole number")
        return value

    def non_negative(self, index: int, label: str, default: float | None = 0.0) -> float:
        """A real number that is not negative."""
        if (value := self.real(index, label, default)) < 0:
            raise self.fault(f"{label} is {value:g}, and must not be negative")
        return value

    def vector(self, index: int, label: str) -> Vector:
        """Three numbers in a row, of which blank ones are 0."""
        return (
            self.real(index, label, 0.0),
            self.real(index + 1, label, 0.0),
            self.real(index + 2, label, 0.0),
        )

    def components(self, index: int, label: str) -> list[int]:
        """The dofs, from 0 to 5, that digits from 1 to 6 name. A blank or a 0 names none."""
        text = self.text(index)
        if text.strip("123456") and text != "0":
            raise self._wrong(text, label, "digits from 1 to 6")
        return sorted({int(digit) - 1 for digit in text if digit != "0"})

    def ranges(self, start: int, label: str) -> list[range]:
        """The numbers in the fields from `start` on, which may be written as `1 THRU 9 BY 2`."""
        places = [index for index in range(start, len(self.fields)) if self.fields[index]]
        found: list[range] = []
        while places:
            first = last = self.integer(places[0], label)
            words, step, used = [self.fields[index] for index in places[:5]], 1, 1
            if words[1:2] == ["THRU"] and len(words) > 2:
                last, used = self.integer(places[2], label), 3
                if words[3:4] == ["BY"] and len(words) > 4:
                    step, used = self.integer(places[4], "BY"), 5
            if last < first or step < 1:
                raise self.fault(f"the range {first} THRU {last} must rise")
            if last - first >= limits.DECK_RANGE:
                most = f"the limit is {limits.DECK_RANGE:,} numbers"
                raise self.fault(f"the range {first} THRU {last} is too large: {most}")
            found.append(range(first, last + 1, step))
            del places[:used]
        return found

    def ends_at(self, count: int, blank: Iterable[int] = ()) -> None:
        """Refuse a value past the first `count` fields, or in those that must be `blank`."""
        for index in (*blank, *range(count, len(self.fields))):
            if self.text(index) not in ("", "0", "0.", "0.0", ".0"):
                row, column = divmod(index, ROW)
                place = f"field {column + 2}" + f" of continuation {row}" * bool(row)
                raise self.fault(
                    f'{place} holds "{self.fields[index][:20]}", which is not understood'
                )

    def _hint(self, text: str) -> str:
        return ". Check that the fields are 8 columns wide, or 16" * (" " in text)
