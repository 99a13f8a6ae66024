"""Finding and reading the files that a user names."""

from pathlib import Path

from spectral.errors import InputError
from spectral.io.replace import cause_of


def file_in(folder: Path, name: str) -> Path:
    """The file that a case or a deck names. One written on Windows may have backslashes."""
    return folder / name.replace("\\", "/")


def read_bytes(path: Path, name: str, limit: int, pipes: bool = False) -> bytes:
    """The contents of a file of at most `limit` bytes. Each fault starts with `name`.

    Only with `pipes` may it be a pipe or a device, since reading one can wait for ever.
    """
    try:
        if not path.exists():
            looked = "" if str(path) == name else f" (looked for {path})"
            raise InputError(f"{name}: no such file{looked}")
        if path.is_dir():
            raise InputError(f"{name}: is a directory, not a file")
        if not (pipes or path.is_file()):
            raise InputError(f"{name}: is not an ordinary file")
        if path.stat().st_size <= limit:
            with path.open("rb") as file:
                data = file.read() if path.is_file() else file.read(limit + 1)
            if len(data) <= limit:
                return data
    except (OSError, ValueError) as error:
        raise InputError(f"{name}: cannot be read: {cause_of(error)}") from None
    raise InputError(f"{name}: is too large. Such a file has at most {limit:,} bytes")
