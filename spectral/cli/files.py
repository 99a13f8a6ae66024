"""Writing case files and their records, without overwriting a user's edits."""

from pathlib import Path

from spectral.errors import InputError
from spectral.io.replace import replacing


def write_files(contents: dict[Path, bytes], force: bool) -> None:
    """Write each file. Without `force`, none is written if any exists with other contents."""
    differing = [
        path
        for path, content in contents.items()
        if path.exists() and not (path.is_file() and path.read_bytes() == content)
    ]
    if differing and not force:
        advice = "Choose another place with -o, or replace it with --force"
        raise InputError(*(f"{path} exists, and differs. {advice}" for path in differing))
    for path, content in contents.items():
        with replacing(path) as draft:
            draft.write_bytes(content)
