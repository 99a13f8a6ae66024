"""What a reader makes of another program's model, and the options that steer it."""

from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from spectral.errors import InputError
from spectral.io.text import decode
from spectral.model import limits
from spectral.warning_names import named

Entry = dict[str, Any]
#: The number of modes that a deck gets if it asks for none.
DEFAULT_MODES = 10


class WorkedIn(NamedTuple):
    """A `material` whose `keys` are part of the numbers that a `card` gave to another `table`."""

    material: str
    keys: tuple[str, ...]
    table: str
    card: object


@dataclass
class Deck:
    """A model as the `tables` of a case, in SI, and all that is to be said about it.

    `origins` has the source of each entry, by its table and its name or number. `loads` has the
    load cases, and `refusals` says why others cannot be had. `analyses` are the deck's own
    requests, with their `request_notes`, and `left_out` warns of those that were not carried over.
    `lost_damping` names damping that the tables lack. `choice` tells of constraints that were
    chosen among several. With `holds_singularities`, motions that have no stiffness are to be held.
    """

    name: str
    title: str = ""
    tables: dict[str, Any] = field(default_factory=dict)
    origins: dict[str, dict[str | int, object]] = field(default_factory=lambda: defaultdict(dict))
    loads: dict[str, list[Entry]] = field(default_factory=dict)
    refusals: dict[str, str] = field(default_factory=dict)
    analyses: dict[str, Entry] = field(default_factory=dict)
    request_notes: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    lost_damping: list[str] = field(default_factory=list)
    worked_in: list[WorkedIn] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    files: list[Path] = field(default_factory=list)
    choice: str = ""
    units_assumed: bool = False
    holds_singularities: bool = False

    def add(self, table: str, entry: Entry, origin: object) -> None:
        """Append an entry to a list such as `members`. Keys whose value is None are left out."""
        entries = self.tables.setdefault(table, [])
        self.origins[table][len(entries)] = origin
        entries.append({key: value for key, value in entry.items() if value is not None})

    def name_as(self, table: str, name: str, value: Any, origin: object) -> None:
        """Put a value into a table such as `nodes`."""
        if isinstance(value, dict):
            value = {key: each for key, each in value.items() if each is not None}
        self.tables.setdefault(table, {})[name] = value
        self.origins[table][name] = origin

    def note(self, text: str) -> None:
        """Say something about how the deck was read, once."""
        if text not in self.notes:
            self.notes.append(text)

    def warn(self, name: str, text: str) -> None:
        """Give a warning of that `name` about the deck."""
        self.warnings.append(named(name, f"{self.name}: {text}"))

    def text_of(self, path: Path) -> str:
        """The text of one of the deck's files."""
        try:
            if not path.is_file():
                raise InputError(f"{path}: {'is not a file' if path.exists() else 'no such file'}")
            if path.stat().st_size > limits.DECK_BYTES:
                raise InputError(f"{path}: a deck has at most {limits.DECK_BYTES:,} bytes")
            data = path.read_bytes()
        except (OSError, ValueError) as error:
            raise InputError(
                f"{path}: cannot be read: {getattr(error, 'strerror', error)}"
            ) from None
        self.files.append(path)
        return decode(data, str(path))
