"""`spectral example`: the cases that come with the package."""

import tomllib
from pathlib import Path
from typing import Any

from spectral.cli.terminal import say
from spectral.errors import InputError
from spectral.io.bundled import bundled_case, bundled_cases
from spectral.io.replace import replacing


def list_examples() -> None:
    """Print each case's name and title."""
    cases = bundled_cases()
    width = max(map(len, cases), default=0)
    for name, path in cases.items():
        say(f"{name:{width}}  {_tables(path).get('title', '')}")
    say("\nWrite one out with: spectral example NAME")


def write_example(name: str, folder: Path, force: bool) -> None:
    """Copy a case and its records into `folder`. Without `force`, no file there is changed."""
    case = bundled_case(name)
    records = (load.get("signal", {}).get("file") for load in _tables(case).get("loads", []))
    contents = {
        folder / file: (case.parent / file).read_bytes()
        for file in (case.name, *filter(None, records))
    }
    taken = [
        path
        for path, content in contents.items()
        if path.exists() and not (path.is_file() and path.read_bytes() == content)
    ]
    if taken and not force:
        advice = "Choose another folder with -o, or replace it with --force"
        raise InputError(*(f"{path} exists, and differs. {advice}" for path in taken))
    for path, content in contents.items():
        with replacing(path) as draft:
            draft.write_bytes(content)
        say(f"wrote {path}")
    say(f"Run it with: spectral run {folder / case.name}")


def _tables(path: Path) -> dict[str, Any]:
    return tomllib.loads(path.read_text(encoding="utf-8"))
