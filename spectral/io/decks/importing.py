"""Importing a deck, alone or through `[import]`, as a case that no longer needs its files."""

import gc
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from spectral.errors import InputError
from spectral.io.decks.case_text import case_text
from spectral.io.decks.deck import Deck
from spectral.io.decks.merging import merged_case
from spectral.io.files import file_in
from spectral.model import Case, Import
from spectral.model.faults import first_few, listed

_SUBDYN = re.compile(r"^\s*\S+\s+NJoints\b", re.I | re.M)
_NASTRAN = re.compile(
    r"^[ \t]*(BEGIN[ \t]+BULK|CEND|(GRID|SPOINT|INCLUDE)\b(?![ \t]*=))", re.I | re.M
)
_UNDAMPED = ("modes", "static", "buckling", "dispersion")


class Imported(NamedTuple):
    """A `case` with a deck's model in it, the import's notes and warnings, and the `files` read."""

    case: Case
    notes: list[str]
    warnings: list[str]
    files: list[Path]

    def text(self) -> str:
        """The case as TOML, which begins with the notes and the warnings."""
        return case_text(self.case, [*self.notes, *(f"Warning: {w}" for w in self.warnings)])


def is_deck(text: str) -> bool:
    """Whether a text looks like that of a deck."""
    return bool(_SUBDYN.search(text) or _NASTRAN.search(text))


def whole_deck(path: Path, text: str | None, keys: Mapping[str, Any]) -> Imported:
    """A deck with its own loads and analyses. `keys` are those of `[import]`, but for the file."""
    with garbage_collection_paused():
        deck = _read(path, text, _options({**keys, "file": str(path)}, ""))
        if deck.units_assumed:
            deck.warn(
                "import_units",
                "states no units, so m and N were assumed. Frequencies are right in any consistent "
                "units, and all else needs them: give units, such as mm and N.",
            )
        deck.notes += dict.fromkeys(deck.request_notes)
        for reason in first_few(deck.left_out, 10):
            deck.warn("import_left_out", reason)
        return _imported(deck, {"analyses": deck.analyses})


def with_import(own: dict[str, Any], folder: Path) -> Imported:
    """The case that has these tables, among them `import`, whose file lies in `folder`."""
    own = dict(own)
    if not isinstance(keys := own.pop("import"), dict):
        raise InputError('import: must be one table, such as [import] with file = "wing.bdf"')
    if "plate" in own:
        raise InputError(
            "import: cannot go with a [plate]. To stand the deck's frame on one, add the plate to "
            "the case file that `spectral import` writes"
        )
    options = _options(keys, "import.")
    with garbage_collection_paused():
        deck = _read(file_in(folder, options.file), None, options)
        if deck.units_assumed:
            raise InputError(
                f"import.units: is missing: {deck.name} states none. Give those of its lengths and "
                'forces, such as ["mm", "N"], ["in", "lbf"] or ["m", "N"]'
            )
        if deck.subcase_warning:  # a whole deck names each subcase that it leaves out instead
            deck.warn("import_left_out", deck.subcase_warning)
        return _imported(deck, own)


@contextmanager
def garbage_collection_paused() -> Iterator[None]:
    """Pause Python's garbage collector, which would double the time to read a large deck.

    Such a deck makes millions of objects, and no garbage.
    """
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if not gc.get_freeze_count():
            # This makes all objects old, or the next collection would go through the new ones.
            gc.freeze()
            gc.unfreeze()
        if was_enabled:
            gc.enable()


def _options(keys: dict[str, Any], place: str) -> Import:
    try:
        return Import(**keys)
    except InputError as error:
        raise InputError(*(re.sub(r"^Import\.", place, fault) for fault in error.faults)) from None


def _read(path: Path, text: str | None, options: Import) -> Deck:
    deck = Deck(path.name)
    text = deck.text_of(path) if text is None else text
    if _SUBDYN.search(text):
        from spectral.io.decks.subdyn.reader import read_subdyn

        _refuse_keys(options, ("subcase", "spc", "mpc", "skip"), "a SubDyn file")
        read_subdyn(deck, path, text, options)
    elif _NASTRAN.search(text):
        from spectral.io.decks.nastran.reader import read_nastran

        _refuse_keys(options, ("interface",), "a Nastran deck")
        read_nastran(deck, path, text, options)
    else:
        cause = "has no GRID or BEGIN BULK of a Nastran deck, and no NJoints of a SubDyn file"
        raise InputError(f"{path}: {cause}")
    return deck


def _refuse_keys(options: Import, keys: tuple[str, ...], kind: str) -> None:
    """Refuse any of these `keys` that is given, since a deck of this `kind` has no use for it."""
    if given := [key for key in keys if getattr(options, key) not in (None, ())]:
        raise InputError(*(f"{key}: has no use for {kind}" for key in given))


def _imported(deck: Deck, own: dict[str, Any]) -> Imported:
    case = merged_case(deck, own)
    if deck.lost_damping:
        text = f"{listed(first_few(deck.lost_damping, 4))} is not carried over"
        if case.damping or all(each.type in _UNDAMPED for each in case.analyses.values()):
            deck.note(f"{text[0].upper()}{text[1:]}.")
        else:
            deck.warn("import_left_out", f"{text}. Give the case its own [damping].")
    counts = {key: len(deck.tables.get(key, ())) for key in ("nodes", "members")}
    read = f"Imported {counts['nodes']:,} nodes and {counts['members']:,} members from {deck.name}."
    return Imported(case, [read, *deck.notes], list(dict.fromkeys(deck.warnings)), deck.files)
