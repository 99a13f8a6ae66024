"""The cases that come with the package."""

import difflib
from pathlib import Path

from spectral.errors import InputError

PACKAGE = Path(__file__).parent.parent


def bundled_cases() -> dict[str, Path]:
    """Each case file by name. A wheel has them inside the package, and a checkout beside it."""
    folder = PACKAGE / "cases" if (PACKAGE / "cases").is_dir() else PACKAGE.parent / "cases"
    return {path.stem: path for path in sorted(folder.glob("*.toml"))}


def bundled_case(name: str) -> Path:
    """The file of the bundled case with that name, or an error that suggests the nearest names."""
    cases = bundled_cases()
    key = name.lower().removesuffix(".toml")
    if key not in cases:
        near = [other for other in cases if key in other] or difflib.get_close_matches(key, cases)
        hint = f"Did you mean {' or '.join(near)}?" if near else "`spectral example` lists them"
        raise InputError(f"there is no example {name!r}. {hint}")
    return cases[key]
