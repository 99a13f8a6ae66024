"""The lines of a Nastran deck, with the files that it includes, parted at BEGIN BULK."""

import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from spectral.errors import InputError
from spectral.io.decks.deck import Deck
from spectral.io.files import file_in
from spectral.model import limits

_INCLUDE = re.compile(r"\s*(?:INCLUDE|READFILE(?:\s*,\s*NOPRINT\s*,)?)(?![A-Z0-9])\s*(.*)", re.I)
_BEGIN = re.compile(r"\s*BEGIN\b[\s,]*(.*)", re.I)
_CEND = re.compile(r"\s*CEND\b", re.I)
_DEEPEST, _MOST_FILES = 50, 10_000


class Line(NamedTuple):
    """A line's `text` in capitals, with no comment, and where it stands."""

    text: str
    file: str
    number: int

    def fault(self, cause: str) -> InputError:
        """An error that names this line."""
        return InputError(f"{self.file}, line {self.number}: {cause}")


class Sections(NamedTuple):
    """The `control` lines before BEGIN BULK, and the `bulk` data after it."""

    control: list[Line]
    bulk: list[Line]


def read_sections(deck: Deck, path: Path, text: str) -> Sections:
    """The lines up to ENDDATA. A file with no BEGIN BULK is bulk data alone."""
    lines: list[Line] = []
    control = None
    for line in _Reader(deck, path).lines((path,), text):
        start = line.text.lstrip()[:7]
        if start == "ENDDATA":
            break
        if not (start.startswith("BEGIN") and (found := _BEGIN.match(line.text))):
            lines.append(line)
        elif control is None and re.fullmatch(r"BULK(\s+SUPER\s*=\s*0)?", found[1]):
            control, lines = lines, []
        else:
            raise line.fault(
                f"{line.text.strip()[:40]}: superelements and other parts of their own are not "
                "read. Give the whole model in one section of bulk data"
            )
    if control is None:
        for line in (line for line in lines if _CEND.match(line.text)):
            raise line.fault("CEND is followed by no BEGIN BULK")
    return Sections(control or [], lines)


class _Reader:
    """Follows INCLUDE statements, within limits that no real deck reaches."""

    def __init__(self, deck: Deck, path: Path) -> None:
        self._deck, self._folder, self._size = deck, path.parent, 0

    def lines(self, chain: tuple[Path, ...], text: str) -> Iterator[Line]:
        """The lines of the last file of a `chain` of files that include each other."""
        name = self._deck.name if len(chain) == 1 else str(chain[-1])
        rows = text.split("\n")
        numbered = enumerate(rows, 1)
        for number, raw in numbered:
            kept = raw.partition("$")[0].rstrip()
            if not kept or kept.lstrip().startswith(("//", "#")):
                continue
            # A title keeps its letter case.
            line = Line(kept if "TITL" in kept[:20].upper() else kept.upper(), name, number)
            if not (found := _INCLUDE.match(raw)):
                yield line
                continue
            path = self._located(_file_name(found[1], numbered, line), chain, line)
            try:
                included = self._deck.text_of(path)
            except InputError as error:
                # Before CEND stand programs for the solver, which seldom travel with a deck.
                if any(_CEND.match(later) for later in islice(rows, number, None)):
                    cause = f"the file {path.name}, which is included before CEND, was not found"
                    self._deck.warn("import_left_out", f"{cause}. It holds no bulk data.")
                    continue
                raise line.fault(f"INCLUDE: {error}") from None
            self._size += len(included)
            if self._size > limits.DECK_BYTES or len(self._deck.files) > _MOST_FILES:
                most = f"{_MOST_FILES:,} files or {limits.DECK_BYTES:,} bytes"
                raise line.fault(f"INCLUDE: the deck includes more than {most}")
            yield from self.lines((*chain, path), included)

    def _located(self, name: str, chain: tuple[Path, ...], line: Line) -> Path:
        """A file beside the one that names it, or else beside the main one."""
        choices = [file_in(chain[-1].parent, name), file_in(self._folder, name)]
        try:
            path = next((each for each in choices if each.exists()), choices[0])
            looped = path.exists() and any(each.exists() and path.samefile(each) for each in chain)
        except (OSError, ValueError):
            raise line.fault(f"INCLUDE: {name[:80]!r} is no name of a file") from None
        if looped:
            route = " → ".join(each.name for each in (*chain, path))
            raise line.fault(f"INCLUDE goes round in a loop: {route}")
        if len(chain) > _DEEPEST:
            raise line.fault(f"INCLUDE is nested more than {_DEEPEST} files deep")
        return path


def _file_name(rest: str, following: Iterator[tuple[int, str]], line: Line) -> str:
    """The name after INCLUDE. One in quotes may go on over the `following` lines."""
    rest = rest.strip()
    if rest[:1] not in ("'", '"'):
        name = rest.partition("$")[0].strip()
    else:
        quote, name = rest[0], rest[1:]
        while quote not in name:
            if len(name) > 4096 or (more := next(following, None)) is None:
                raise line.fault("INCLUDE: the file's name has no closing quote")
            name += more[1].strip()
        name = name.partition(quote)[0].strip()
    if not name:
        raise line.fault("INCLUDE names no file")
    return name
