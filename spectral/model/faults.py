"""Faults in a case: where each lies, and how it is put to the user."""

import re
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from spectral.errors import InputError

Path = tuple[str | int, ...]
MOST_SHOWN = 100
MOST_LISTED = 12


class Fault(NamedTuple):
    """What is wrong, and the keys and indices that lead to it.

    A fault with no `cause` follows from another, or from a value that only a case can settle.
    """

    path: Path
    cause: str


class TableError(ValueError):
    """Carries the faults of one table out of its validator."""

    def __init__(self, *faults: Fault) -> None:
        super().__init__(*faults)
        self.faults = faults


def unsettled() -> TableError:
    """The error for a value that needs parameters or a unit that are not at hand."""
    return TableError(Fault((), ""))


def nearest(word: str, choices: Iterable[str]) -> str | None:
    """The choice that `word` is most likely a slip for."""
    from difflib import get_close_matches

    folded = {choice.lower(): choice for choice in choices}
    close = get_close_matches(word.lower()[:100], folded, n=1)
    return folded[close[0]] if close else None


def suggest(word: str, choices: Iterable[str]) -> str:
    """A sentence to follow "unknown ...": the likely choice, or all of them if they are few."""
    names = list(choices)
    if close := nearest(word, names):
        return f'. Did you mean "{close}"?'
    if not names:
        return ". The case has none"
    quoted = [f'"{name}"' for name in names[:MOST_LISTED]]
    return f". Choose from {listed(quoted, 'or')}" if len(names) <= MOST_LISTED else ""


def listed(words: Sequence[str], last: str = "and") -> str:
    """Words as a list in a sentence: "a, b and c"."""
    return f"{', '.join(words[:-1])} {last} {words[-1]}" if len(words) > 1 else "".join(words)


def key_path(path: Path, source: Any) -> str:
    """A path as the user reads it, such as `members[2] ("beam").nodes`. Lists count from 1."""
    text = ""
    for part in path:
        try:
            source = source[part]
        except (LookupError, TypeError):
            source = None
        if isinstance(part, int):
            name = source.get("name") if isinstance(source, dict) else None
            text += f'[{part + 1}] ("{name}")' if name else f"[{part + 1}]"
        else:
            text += f".{part}" if re.fullmatch(r"[\w-]+", part) else f'."{part}"'
    return text.removeprefix(".")


def refusal(faults: Iterable[Fault], source: Any, table: str = "") -> InputError:
    """One error for all `faults` of `source`. `table` names a table that stands alone."""
    told = list(dict.fromkeys(fault for fault in faults if fault.cause))
    lines = []
    for path, cause in told[:MOST_SHOWN]:
        place = ".".join(filter(None, (table, key_path(path, source))))
        line = f"{place}: {cause}" if place else cause
        lines.append("".join(c if c.isprintable() else ascii(c)[1:-1] for c in line))
    if len(told) > MOST_SHOWN:
        lines.append(f"... and {len(told) - MOST_SHOWN:,} more faults")
    return InputError(*lines)
