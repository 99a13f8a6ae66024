"""Results in the formats of other programs."""

from pathlib import Path

from spectral.errors import InputError
from spectral.io.names import safe_stem
from spectral.model.case import Case
from spectral.output import Output

FORMATS = ("csv", "uff")


def export(stem: str, output: Output, case: Case, folder: Path, format: str) -> list[Path]:
    """Write one analysis into `folder`, in files whose names start with `stem`."""
    name = safe_stem(stem)
    if format.lower() == "csv":
        from spectral.io.export.tables import write_tables

        return write_tables(name, output, folder)
    if format.lower() == "uff":
        from spectral.io.export.universal import write_universal

        return write_universal(name, output, case, folder)
    raise InputError(f'"{format}" is not an export format: choose {" or ".join(FORMATS)}')
