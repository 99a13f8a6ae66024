"""Opening a file of measured modes, whose format is told by its content."""

from collections.abc import Sequence
from pathlib import Path

from spectral.errors import InputError
from spectral.io.measured.mode_set import MeasuredModes
from spectral.io.measured.mode_tables import modes_in_rows, text_rows
from spectral.io.measured.universal_modes import read_universal_modes
from spectral.io.records.opening import file_bytes, is_workbook, universal_or_text


def read_modes(path: Path, probes: Sequence[str]) -> MeasuredModes:
    """The modes in a universal file, a workbook or a text table, whose columns name `probes`."""
    name = str(path)
    data = file_bytes(path, name)
    if is_workbook(data):
        from spectral.io.records.guessing.workbook import sheets_in  # openpyxl loads slowly

        sheets = [(title, rows) for title, rows, _ in sheets_in(data, name) if any(map(any, rows))]
        if len(sheets) != 1:
            raise InputError(f"{name}: has {len(sheets)} filled sheets. Keep one, with the modes")
        return modes_in_rows(sheets[0][1], f'{name}, sheet "{sheets[0][0]}"', probes)
    text = universal_or_text(data, name)
    if isinstance(text, bytes):
        return read_universal_modes(text, name)
    return modes_in_rows(text_rows(text), name, probes)
