"""Opening a file, whose format is told by its content."""

from collections.abc import Callable, Iterator
from pathlib import Path

from spectral.errors import InputError
from spectral.io.files import read_bytes
from spectral.io.records.columns import Choice, ColumnSet
from spectral.io.records.formats import arrays
from spectral.io.records.formats.cosmos import read_cosmos
from spectral.io.records.formats.csmip import read_csmip
from spectral.io.records.formats.dataset58 import Function
from spectral.io.records.formats.esm import read_esm
from spectral.io.records.formats.knet import read_knet
from spectral.io.records.formats.labview import read_labview
from spectral.io.records.formats.peer import read_peer
from spectral.io.records.formats.smc import read_smc
from spectral.io.records.formats.universal import is_universal, read_universal
from spectral.io.records.guessing.delimited import read_delimited
from spectral.io.records.guessing.variables import arrange
from spectral.io.text import decode

LARGEST_BYTES = 2_000_000_000
HEADER_CHARACTERS = 3000
ZIP = b"PK\x03\x04"
#: Each takes a file's text and name, and returns None for a file that is not of its format.
TEXT_FORMATS = (read_labview, read_peer, read_smc, read_cosmos, read_csmip, read_knet, read_esm)
#: By the bytes that start a file, the name of its format and its reader.
BINARY_FORMATS: dict[
    tuple[bytes, ...], tuple[str, Callable[[bytes], Iterator[arrays.NamedArray]]]
] = {
    (b"RIFF", b"RIFX", b"RF64"): ("WAV", arrays.wav_arrays),
    (b"\x93NUMPY", ZIP): ("NumPy", arrays.numpy_arrays),
    (b"MATLAB 5.0", b"MATLAB 7."): ("MAT", arrays.matlab_arrays),
    (b"TDSm",): ("TDMS", arrays.tdms_arrays),
}
NOT_READ = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel workbook",
    b"\x89HDF": "an HDF5 file",
    b"TDSh": "the index of a TDMS file, and holds no samples",
    b"%PDF": "a PDF file",
    b"\x1f\x8b": "a compressed file",
}


def open_file(path: Path, name: str, choice: Choice) -> ColumnSet | list[Function]:
    """The columns in a file, or the functions of a universal file. `name` is for messages."""
    data = file_bytes(path, name)
    if is_workbook(data):
        from spectral.io.records.guessing.workbook import read_workbook  # openpyxl loads slowly

        return read_workbook(data, name, choice)
    for marks, (kind, read_arrays) in BINARY_FORMATS.items():
        if data.startswith(marks):
            try:
                found = list(read_arrays(data))
            except Exception as error:  # the libraries pass on whatever their parsers raise
                raise InputError(f"{name}: this {kind} file cannot be read ({error})") from None
            return arrange(found, name)
    text = universal_or_text(data, name, zero_bytes=True)
    if isinstance(text, bytes):
        return read_universal(text, name)
    # Old headers pad their fields with zero bytes.
    padded = text[:HEADER_CHARACTERS].replace("\0", " ") + text[HEADER_CHARACTERS:]
    if table := next(filter(None, (read(padded, name) for read in TEXT_FORMATS)), None):
        return table
    if "\0" in text:
        raise InputError(f"{name}: the format of this file is unknown, and it is not plain text")
    return read_delimited(text, name, choice)


def is_workbook(data: bytes) -> bool:
    """Whether a file is a zip file other than NumPy's, whose first member would be an NPY file."""
    first_member = data[30 : 30 + int.from_bytes(data[26:28], "little")]
    return data.startswith(ZIP) and b".npy" not in first_member


def universal_or_text(data: bytes, name: str, zero_bytes: bool = False) -> bytes | str:
    """The bytes of a universal file, recoded if an editor saved it as UTF-16, or else the text."""
    if is_universal(data):
        return data
    text = decode(data, name, zero_bytes)
    return text.encode() if is_universal(text[:4000].encode()) else text


def file_bytes(path: Path, name: str) -> bytes:
    """A file's contents, unless it is too large or of a kind that is never read."""
    data = read_bytes(path, name, LARGEST_BYTES)
    for mark, kind in NOT_READ.items():
        if data.startswith(mark):
            raise InputError(f"{name}: this is {kind}. Give the data in another file, such as CSV")
    return data
