"""`spectral example`: the cases that come with the package."""

import tomllib
from pathlib import Path
from typing import Any

from spectral.cli.files import write_files
from spectral.cli.terminal import say
from spectral.io.bundled import bundled_case, bundled_cases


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
    write_files(contents, force)
    for path in contents:
        say(f"wrote {path}")
    say(f"Run it with: spectral run {folder / case.name}")


def _tables(path: Path) -> dict[str, Any]:
    return tomllib.loads(path.read_text(encoding="utf-8"))
