"""Faults in a case: where each lies, and how it is put to the user."""

import re
from collections.abc import Iterable, Sequence
from math import inf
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
    """The error for a value that cannot be evaluated until a case supplies its parameters or its
    unit. It has no cause, so it is not shown.
    """
    return TableError(Fault((), ""))


def folded(word: str) -> str:
    """A word in lower case, without spaces, underscores and hyphens."""
    return re.sub(r"[\s_-]", "", word[:100].lower())


def nearest(word: str, choices: Iterable[str]) -> str | None:
    """The one choice that `word` is plainly a misspelling of.

    A wrong guess is worse than none, since the user who takes it gets another model with no error.
    So a word that is merely like a choice, or as near to two, has none.
    """
    typed = folded(word)
    distances = sorted((_typo_distance(typed, folded(choice)), choice) for choice in choices)
    if (
        not distances
        or distances[0][0] == inf
        or (len(distances) > 1 and distances[1][0] == distances[0][0])
    ):
        return None
    return distances[0][1]


def _typo_distance(typed: str, choice: str) -> float:
    """How many letters are mistyped, or infinity where the difference may carry meaning.

    It may in a figure (n11, n12), a first letter (weight, height), a last letter that tells an axis
    or a side (span_x, span_y), or anywhere in a very short word.
    """
    if typed == choice:
        return 0
    if typed[:1] != choice[:1] or re.findall(r"\d+", typed) != re.findall(r"\d+", choice):
        return inf
    short, long = sorted((typed, choice), key=len)
    if len(long) < 4 or (typed[:-1] == choice[:-1] and typed[-1] in "abcdlruvwxyz"):
        return inf
    if long in (f"{short}es", f"{short}ed", f"{short.removesuffix('y')}ies"):
        return 1
    allowed = 1 if len(short) < 7 else 2
    if len(long) - len(short) > allowed:
        return inf
    edits = _edits(typed.replace("ph", "f"), choice.replace("ph", "f"))
    return edits if edits <= allowed else inf


def _edits(first: str, second: str) -> int:
    """The Damerau–Levenshtein distance, in its optimal string alignment form."""
    rows = [list(range(len(second) + 1))]
    for i, a in enumerate(first, 1):
        row = [i]
        for j, b in enumerate(second, 1):
            cost = min(rows[-1][j] + 1, row[-1] + 1, rows[-1][j - 1] + (a != b))
            if min(i, j) > 1 and (a, b) == (second[j - 2], first[i - 2]):
                cost = min(cost, rows[-2][j - 2] + 1)
            row.append(cost)
        rows.append(row)
    return rows[-1][-1]


def suggest(word: str, choices: Iterable[str], most: int = MOST_LISTED) -> str:
    """A sentence to follow "unknown ...": the misspelt choice, or all of up to `most` choices."""
    names = list(choices)
    if close := nearest(word, names):
        return f'. Did you mean "{close}"?'
    if not names:
        return ". The case has none"
    quoted = [f'"{name}"' for name in names[:most]]
    return f". Choose from {listed(quoted, 'or')}" if len(names) <= most else ""


def listed(words: Sequence[str], last: str = "and") -> str:
    """Words as a list in a sentence: "a, b and c"."""
    return f"{', '.join(words[:-1])} {last} {words[-1]}" if len(words) > 1 else "".join(words)


def first_few(words: Sequence[str], most: int) -> list[str]:
    """The first `most` words, and then "N more" for the rest. `listed` makes a phrase of them."""
    return [*words[:most], *[f"{len(words) - most:,} more"] * (len(words) > most)]


def key_path(path: Path, source: Any = None) -> str:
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
    distinct = list(dict.fromkeys(fault for fault in faults if fault.cause))
    lines = []
    for path, cause in distinct[:MOST_SHOWN]:
        place = ".".join(filter(None, (table, key_path(path, source))))
        line = f"{place}: {cause}" if place else cause
        lines.append("".join(c if c.isprintable() else ascii(c)[1:-1] for c in line))
    if len(distinct) > MOST_SHOWN:
        lines.append(f"... and {len(distinct) - MOST_SHOWN:,} more faults")
    return InputError(*lines)
