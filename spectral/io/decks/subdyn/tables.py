"""The settings and tables of a SubDyn file. They are found by their names, not their places."""

import re

from spectral.errors import InputError
from spectral.io.decks.fields import Fields
from spectral.io.decks.numbers import fortran_real
from spectral.model.faults import listed

_WORD = re.compile(r""""[^"]*"|'[^']*'|!.*|[^\s,;!]+""")
# Each table, by the name of its count. A heading tells the three that may share a name apart.
_COUNTS = {
    "njoints": "joints",
    "nreact": "reactions",
    "ninterf": "interface",
    "nmembers": "members",
    "npropsets": "circular",
    "npropsetscyl": "circular",
    "npropsetsbc": "circular",
    "npropsetsrec": "rectangular",
    "npropsetsbr": "rectangular",
    "nxpropsets": "arbitrary",
    "npropsetsx": "arbitrary",
    "ncablepropsets": "cables",
    "nrigidpropsets": "rigid",
    "nspringpropsets": "springs",
    "ncosms": "cosines",
    "ncmass": "masses",
    "nmoutputs": "outputs",
}
_HEADINGS = {"xsecd": "circular", "xsecsa": "rectangular", "xseca": "arbitrary"}


class Row(Fields):
    """The words of one line, and its `place` for messages."""

    def __init__(self, fields: list[str], place: str) -> None:
        self.fields, self.place = fields, place

    def __str__(self) -> str:
        return self.place

    def drop_remark(self, counts: tuple[int, ...], kind: str) -> None:
        """Drop any remark after the leading numbers, whose number must be one of `counts`.

        A word between two numbers is a damaged number, and is refused. `kind` names the row.
        """
        texts = (index for index, word in enumerate(self.fields) if fortran_real(word) is None)
        count = next(texts, len(self.fields))
        if count not in counts or fortran_real(self.text(count + 1)) is not None:
            then = f', and then "{self.fields[count][:20]}"' if count < len(self.fields) else ""
            choices = listed([str(each) for each in counts], "or")
            raise self.fault(f"{kind} has {choices} numbers, and this has {count}{then}")
        del self.fields[count:]

    def reals(self, start: int, labels: str, default: float | None = None) -> list[float]:
        """As many numbers in a row as there are words in `labels`."""
        return [self.real(i, label, default) for i, label in enumerate(labels.split(), start)]

    def integer(self, index: int, label: str, default: int | None = None) -> int:
        """A whole number, which scripts may write as 1.0. One with a `default` may be missing."""
        value = fortran_real(text) if (text := self.text(index)) else default
        if value is None or value != int(value):
            raise self._wrong(text, label, "a whole number")
        return int(value)


def rows_in(text: str, name: str) -> list[Row]:
    """The lines that are neither blank nor comments."""
    rows = (
        Row([word for word in _WORD.findall(line) if word[0] != "!"], f"{name}, line {number}")
        for number, line in enumerate(text.split("\n"), 1)
    )
    return [row for row in rows if row.fields and row.fields[0][0] not in "#%"]


def _is_data(row: Row) -> bool:
    return fortran_real(row.fields[0]) is not None


def _label(row: Row) -> str:
    """The name of a setting: the first word after its values."""
    return next((w.lower() for w in row.fields[1:] if fortran_real(w) is None), "")


class Tables:
    """The `settings` by their names in lower case, and each table's `rows` and `headings`."""

    def __init__(self, text: str, name: str) -> None:
        self.settings: dict[str, Row] = {}
        self.rows: dict[str, list[Row]] = {}
        self.headings: dict[str, str] = {}
        rows, index = rows_in(text, name), 0
        while index < len(rows) and "outputs" not in self.rows:
            row, label = rows[index], _label(rows[index])
            following = rows[index + 1 : index + 3]
            has_units = len(following) == 2 and following[1].fields[0] == "(-)"
            if label in _COUNTS or (has_units and _is_data(row) and label):
                index = self._read_table(rows, index, label)
            else:
                self.settings.setdefault(label, row)
                index += 1
        for table in ("joints", "reactions", "interface", "members", "masses"):
            if table not in self.rows:
                raise InputError(
                    f"{name}: the table of {table} is missing, or the file is cut short"
                )

    def _read_table(self, rows: list[Row], index: int, label: str) -> int:
        """Read the table whose count is at `index`, and return the index of the line after it."""
        head, start = rows[index], index + 1
        count = head.integer(0, head.fields[1][:20])
        while start < min(index + 3, len(rows)) and not _is_data(rows[start]):
            start += 1
        heading = [word.lower() for row in rows[index + 1 : start] for word in row.fields]
        table = _COUNTS.get(label, "")
        if label.startswith("npropsets"):
            table = next((_HEADINGS[word] for word in heading if word in _HEADINGS), table)
        if table == "outputs":
            self.rows[table] = []
            return start
        if count and (not table or table in self.rows):
            raise head.fault(f"the table of {head.fields[1][:20]} ({count} in all) is not read")
        end = start
        while end < len(rows) and _is_data(rows[end]) and _label(rows[end]) not in _COUNTS:
            end += 1
        if end - start != count:
            raise head.fault(f"{head.fields[1]} is {count}, and the table has {end - start} rows")
        if table and table not in self.rows:
            self.rows[table], self.headings[table] = rows[start:end], " ".join(heading)
        return end

    def numbered(self, table: str) -> dict[int, Row]:
        """A table's rows by the number in their first column."""
        found: dict[int, Row] = {}
        for row in self.rows.get(table, ()):
            if found.setdefault(row.integer(0, "its number"), row) is not row:
                raise row.fault(f"the number {row.fields[0]} is given twice among the {table}")
        return found

    def setting(self, name: str, default: int) -> int:
        """A whole number that the file sets."""
        row = self.settings.get(name.lower())
        return row.integer(0, name) if row else default
