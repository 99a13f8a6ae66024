"""`spectral import`: write the case file of another program's model."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from spectral.cli.files import write_files
from spectral.cli.terminal import say, warn
from spectral.errors import InputError
from spectral.io.decks.importing import whole_deck


def import_deck(path: Path, output: Path, force: bool, keys: Mapping[str, Any]) -> None:
    """Write a deck as a case file. Without `force`, no file that differs is replaced."""
    imported = whole_deck(path, None, keys)
    if output.exists() and any(output.samefile(file) for file in imported.files):
        raise InputError(f"{output} is a file of the deck: give the case another name")
    write_files({output: imported.text().encode("utf-8", errors="replace")}, force)
    for note in imported.notes:
        say(note)
    warn(imported.warnings)
    say(f"wrote {output}\nRun it with: spectral run {output}")
