"""Case files: TOML to a validated case, and back."""

import tomllib
from pathlib import Path

from spectral.errors import InputError
from spectral.io.text import decode
from spectral.model import Case


def read_case(path: str | Path) -> tuple[Case, str]:
    """The case in a file, with its records not yet read, and the file's text."""
    try:
        text = decode(Path(path).read_bytes(), str(path))
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    return parse_case(text, str(path)), text


def parse_case(text: str, name: str) -> Case:
    """The case that `text` describes. `name` is for messages."""
    try:
        return Case(**tomllib.loads(text))
    except ValueError as error:
        raise InputError(f"{name}: {error}") from None


def dump_case(case: Case) -> str:
    """The case as TOML."""
    import tomli_w

    return tomli_w.dumps(case.model_dump(exclude_none=True))
