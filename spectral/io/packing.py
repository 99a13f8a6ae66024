"""An output as plain bytes, which can be streamed and checked, and never run as code.

A record is two lengths, a JSON description, each array in C order, and a CRC-32 of all that.
"""

import io
import json
import struct
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from math import prod
from typing import IO, Any

import numpy as np

from spectral.output import SLAB_BYTES, Output, fixed_width, slabs

_LENGTHS = struct.Struct("<QQ")
_CHECKSUM = struct.Struct("<I")
# An array of more bytes than this is read only when it is used.
_LAZY_BYTES = 2**16


@dataclass(frozen=True)
class _Stored:
    """An array in an open file. It is read whole, as `[...]`, or by one of its `slabs`."""

    file: IO[bytes]
    start: int
    shape: tuple[int, ...]
    dtype: np.dtype[Any]

    def __getitem__(self, slab: Any) -> Any:
        shape, first = self.shape, 0
        if slab is not ...:
            shape = tuple(cut.stop - cut.start for cut in slab)
            first = int(np.ravel_multi_index([cut.start for cut in slab], self.shape))
        self.file.seek(self.start + first * self.dtype.itemsize)
        data = self.file.read(_size(shape, self.dtype))
        return np.frombuffer(data, self.dtype).reshape(shape)


def pack(output: Output) -> bytes:
    """An output as one record."""
    return b"".join(record_of(output))


def unpack(data: bytes) -> Output:
    """The output in a record from `pack`."""
    output = read_record(io.BytesIO(data), 0)[1]
    for name, variable in output.variables.items():
        output.add(name, variable.values[...], variable.dims, variable.units)
    return output


def record_of(output: Output, label: Any = None) -> Iterator[bytes]:
    """A record, in blocks of bounded size. `label` is anything that JSON holds."""
    checksum = 0
    for block in _blocks(output, label):
        checksum = zlib.crc32(block, checksum)
        yield block
    yield _CHECKSUM.pack(checksum)


def read_record(file: IO[bytes], start: int) -> tuple[Any, Output]:
    """The label and the output of the record at `start`. Large arrays need `file` to stay open."""
    file.seek(start)
    length, _ = _LENGTHS.unpack(file.read(_LENGTHS.size))
    label, kind, attrs, warnings, variables = json.loads(file.read(length))
    output, place = Output(kind, attrs=attrs, warnings=warnings), file.tell()
    for name, dims, units, dtype, shape in variables:
        stored = _Stored(file, place, tuple(shape), np.dtype(dtype))
        size = _size(stored.shape, stored.dtype)
        output.add(name, stored if size > _LAZY_BYTES else stored[...], tuple(dims), units)
        place += size
    return label, output


def end_of_record(file: IO[bytes], start: int) -> int | None:
    """Where the record at `start` ends, or None if it is cut short or damaged."""
    size = file.seek(0, io.SEEK_END)
    file.seek(start)
    lengths = file.read(_LENGTHS.size)
    if len(lengths) < _LENGTHS.size:
        return None
    last: int = start + _LENGTHS.size + sum(_LENGTHS.unpack(lengths))
    if last + _CHECKSUM.size > size:
        return None
    checksum = zlib.crc32(lengths)
    for place in range(file.tell(), last, SLAB_BYTES):
        checksum = zlib.crc32(file.read(min(SLAB_BYTES, last - place)), checksum)
    return last + _CHECKSUM.size if file.read(_CHECKSUM.size) == _CHECKSUM.pack(checksum) else None


def _blocks(output: Output, label: Any) -> Iterator[bytes]:
    arrays = {name: fixed_width(output[name]) for name in output.variables}
    variables = [
        (name, variable.dims, variable.units, arrays[name].dtype.str, arrays[name].shape)
        for name, variable in output.variables.items()
    ]
    described = (label, output.type, output.attrs, output.warnings, variables)
    head = json.dumps(described, default=lambda number: number.item()).encode()
    yield _LENGTHS.pack(len(head), sum(_size(a.shape, a.dtype) for a in arrays.values())) + head
    for array in arrays.values():
        for slab in slabs(array):
            yield np.asarray(array[slab or ...], array.dtype).tobytes()


def _size(shape: tuple[int, ...], dtype: np.dtype[Any]) -> int:
    return prod(shape) * dtype.itemsize
