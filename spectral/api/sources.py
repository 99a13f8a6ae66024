"""Where a run starts: a case file, an archive, a deck, or a case built in Python."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from spectral.errors import InputError
from spectral.io.archive import Source, is_archive, read_archive
from spectral.io.case_file import case_of, dump_case, faults_in, parse_toml, read_text
from spectral.io.decks.importing import (
    Imported,
    garbage_collection_paused,
    is_deck,
    whole_deck,
    with_import,
)
from spectral.io.files import file_in
from spectral.model import Case, Import, Signal
from spectral.model.case import checked, unit_warnings
from spectral.model.table import plain
from spectral.warning_names import sift


def source_in(path: Path, deck_keys: Mapping[str, Any] | None = None) -> Source:
    """The case in a case file, with its records and its deck read, or in an archive or a deck.

    `deck_keys` are keys of `[import]`, which only a deck takes.
    """
    if deck_keys:
        return _from_deck(whole_deck(path, None, deck_keys), path)
    if is_archive(path):
        return _reviewed(read_archive(path).source)
    text = read_text(path)
    try:
        with faults_in(str(path)):
            tables = parse_toml(text)
    except InputError:
        if path.suffix.lower() == ".toml" or not is_deck(text):
            raise
        tables = None
    if tables is None:
        return _from_deck(whole_deck(path, text, {}), path)
    if "import" not in tables:
        return _with_records(case_of(tables, str(path)), text, path.name, path.parent)
    with faults_in(str(path)):
        imported = with_import(tables, path.parent)
    return _from_deck(imported, path)


def source_with(deck: Import, tables: Mapping[str, Any]) -> Source:
    """A deck's structure with a case's own `tables`. Files are relative to the working folder."""
    return _from_deck(with_import(plain({**tables, "import": deck}), Path()), Path("case"))


@garbage_collection_paused()
def _from_deck(imported: Imported, path: Path) -> Source:
    """The source of an imported case. Its text holds the whole model, so nothing needs the deck."""
    source = _with_records(imported.case, imported.text, path.name, path.parent)
    source.notes[:0], source.files = imported.notes, imported.files
    source.warnings[:0] = imported.warnings
    return _reviewed(source) if imported.warnings else source


def source_of(case: Case) -> Source:
    """A case built in Python. Its record files are relative to the working folder."""
    case = checked(case)
    return _with_records(case, partial(dump_case, case), "case", Path())


def check_output(output: Path, source: Source, origin: Path | None) -> None:
    """Refuse to put the archive in the place of a case file, or of a file that this case reads."""
    folder = origin.parent if origin else Path()
    inputs = [file_in(folder, s.file) for s in _signals(source.case).values() if s.file is not None]
    inputs += source.files
    if origin is not None and not is_archive(origin):
        inputs.append(origin)
    if any(_same_file(output, path) for path in inputs):
        raise InputError(f"{output} is an input of this run: give the archive another name")
    if output.suffix.lower() == ".toml":
        raise InputError(f"{output} is the name of a case file: end the archive's name in .h5")


def _same_file(first: Path, second: Path) -> bool:
    try:
        return first.samefile(second)
    except OSError:
        return False


def _signals(case: Case) -> dict[int, Signal]:
    return {index: load.signal for index, load in enumerate(case.loads) if load.signal is not None}


def _with_records(case: Case, text: str | Callable[[], str], name: str, folder: Path) -> Source:
    source = Source(name, case.title, text)
    if any(s.file is not None and s.record is None for s in _signals(case).values()):
        from spectral.io.records import read_records

        case, source.notes, source.warnings = read_records(case, folder)
    source.records = {i: s.record for i, s in _signals(case).items() if s.record is not None}
    source.case = case
    source.warnings += unit_warnings(case)
    return _reviewed(source)


def _reviewed(source: Source) -> Source:
    """`source` with the doubts about its model, which one from an archive may hold already."""
    found = dict.fromkeys([*source.warnings, *source.accepted, *source.review.of_model()])
    source.warnings, source.accepted = sift(found, source.case.accept)
    return source
