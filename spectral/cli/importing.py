"""`spectral import`: write the case file of another program's model."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from spectral.cli.terminal import say, warn
from spectral.errors import InputError
from spectral.io.decks.importing import whole_deck
from spectral.io.replace import replacing


def import_deck(path: Path, output: Path, force: bool, keys: Mapping[str, Any]) -> None:
    """Write a deck as a case file. Without `force`, no file that differs is replaced."""
    imported = whole_deck(path, None, keys)
    content = imported.text().encode("utf-8", errors="replace")
    if output.exists():
        if any(output.samefile(file) for file in imported.files):
            raise InputError(f"{output} is a file of the deck: give the case another name")
        if not (force or (output.is_file() and output.read_bytes() == content)):
            advice = "Choose another name with -o, or replace it with --force"
            raise InputError(f"{output} exists, and differs. {advice}")
    with replacing(output) as draft:
        draft.write_bytes(content)
    for note in imported.notes:
        say(note)
    warn(imported.warnings)
    say(f"wrote {output}\nRun it with: spectral run {output}")
