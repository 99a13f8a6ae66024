"""What a reader makes of another program's model, and the options that steer it."""

from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from spectral.io.files import read_bytes
from spectral.io.text import decode
from spectral.model import limits
from spectral.warning_names import named

Entry = dict[str, Any]
#: The number of modes that a deck gets if it asks for none.
DEFAULT_MODES = 10


class FixedValue(NamedTuple):
    """An entry of `table`, made from `card`, whose numbers include a `material`'s `keys`.

    It does not follow if a case changes those keys, so such a change gets a warning.
    """

    material: str
    keys: tuple[str, ...]
    table: str
    card: object


@dataclass
class Deck:
    """A model as the `tables` of a case, in SI, with the notes and warnings about its import.

    - `origins`: the card or row behind each entry, by its table and its name or index.
    - `loads`: the load cases by name. `refusals` says why any others could not be read.
    - `analyses`: the deck's own requests, with their `request_notes`. `left_out` has a warning for
      each request that was not carried over. A case with `[import]` uses none of the three.
    - `lost_damping`: damping in the deck that the tables lack.
    - `subcase_warning`: set if the subcases differ in their constraints, and none was chosen.
    - `autospc`: whether motions with no stiffness are to be held, as Nastran's AUTOSPC does.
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
    fixed_values: list[FixedValue] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    files: list[Path] = field(default_factory=list)
    subcase_warning: str = ""
    units_assumed: bool = False
    autospc: bool = False

    def add(self, table: str, entry: Entry, origin: object) -> None:
        """Append an entry to a list such as `members`. Keys whose value is None are left out."""
        entries = self.tables.setdefault(table, [])
        self.origins[table][len(entries)] = origin
        entries.append({key: value for key, value in entry.items() if value is not None})

    def put(self, table: str, name: str, value: Any, origin: object) -> None:
        """Set a named entry of a table such as `nodes`. Keys whose value is None are left out."""
        if isinstance(value, dict):
            value = {key: each for key, each in value.items() if each is not None}
        self.tables.setdefault(table, {})[name] = value
        self.origins[table][name] = origin

    def note(self, text: str) -> None:
        """Add a note on how the deck was read, unless it is there already."""
        if text not in self.notes:
            self.notes.append(text)

    def warn(self, name: str, text: str) -> None:
        """Give a warning of that `name` about the deck."""
        self.warnings.append(named(name, f"{self.name}: {text}"))

    def text_of(self, path: Path) -> str:
        """The text of one of the deck's files, which is added to `files`."""
        data = read_bytes(path, str(path), limits.DECK_BYTES)
        self.files.append(path)
        return decode(data, str(path))
