"""Universal files (UFF): the functions in datasets 58 and 58b, in the units of dataset 164."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from spectral.errors import InputError
from spectral.io.records.cells import to_numbers
from spectral.io.records.columns import listing, pick
from spectral.io.records.formats.dataset58 import Function, read_header, sample_layouts

FIRST = re.compile(rb"(?m)\A(?:.*\n){0,5}? {4}-1[ \t\r]*\n {2,4}\d{2,4}(?:[bB].*|[ \t\r]*)$")
START = re.compile(rb"(?m)^[ \t]*-1[ \t\r]*\n[ \t]*(\d+)([bB]?)(.*)\n")
END = re.compile(rb"(?m)^[ \t]*-1[ \t\r]*$")
BINARY_END = re.compile(rb"[\r\n]{0,2} {4}-1[ \t\r]*(\n|$)")
HEADER = re.compile(rb"(?:.*\n){11}")


def is_universal(data: bytes) -> bool:
    """Whether a file starts with a dataset. A column of whole numbers has no text after that."""
    start = FIRST.match(data[:4000])
    return bool(start and re.search(rb"[A-Za-z]", data[start.start() : start.end() + 1000]))


def choose_function(functions: list[Function], column: str | int | None) -> Function:
    """The function that `column` names, or else the only time history."""
    if column is not None:
        return pick(functions, column, functions[0].file)
    histories = [function for function in functions if function.is_history]
    if len(histories) > 1:
        raise InputError(
            f"{functions[0].file}: there are {len(histories)} time histories "
            f"({listing(histories)}). Choose one with column"
        )
    return (histories or functions)[0]


def read_universal(data: bytes, name: str) -> list[Function]:
    """The functions in a file, numbered from 1. Their values are read on demand."""
    functions: list[Function] = []
    system = None
    for line, start, header, body in datasets(data, name):
        if start[1] == b"164":
            system = unit_system(body, f"{name}, line {line}")
        elif header:
            order = _byte_order(start[3], f"{name}, line {line}") if start[2] else None
            functions.append(Function(name, len(functions) + 1, line, header, body, order, system))
    if not functions:
        raise InputError(f"{name}: this universal file holds no function (dataset 58)")
    return functions


def datasets(
    data: bytes, name: str
) -> Iterator[tuple[int, re.Match[bytes], dict[str, Any] | None, bytes]]:
    """Each dataset's line, its opening, its header if it is a function, and the rest of it."""
    position, counted, line = 0, 0, 1
    while start := START.search(data, position):
        line += data.count(b"\n", counted, start.start(1))
        counted, position, header = start.start(1), start.end(), None
        if start[1] == b"58" and (lines := HEADER.match(data, position)):
            header, position = read_header(lines[0], f"{name}, line {line}"), lines.end()
        end = (
            _binary_end(data, position, header)
            if header and start[2]
            else END.search(data, position)
        )
        if not end:
            raise InputError(f"{name}, line {line}: the file is cut short inside this dataset")
        yield line, start, header, data[position : end.start()]
        position = end.end()


def _binary_end(data: bytes, position: int, header: dict[str, Any]) -> re.Match[bytes] | None:
    """The closing mark. Writers misstate the count of bytes, so that of samples comes first."""
    for layout in sample_layouts(header):
        if end := BINARY_END.match(
            data, min(len(data), position + header["num_pts"] * sum(layout))
        ):
            return end
    return re.compile(rb"    -1[ \t\r]*(\n|$)").search(data, position)


def _byte_order(fields: bytes, place: str) -> str:
    order, form, *_ = [*fields.split(), b"", b""]
    if order not in (b"1", b"2") or form != b"2":
        raise InputError(f"{place}: only IEEE binary numbers are read. Export the file as text")
    return "<" if order == b"1" else ">"


def unit_system(body: bytes, place: str) -> tuple[float, float]:
    """How many of the file's units make a metre and a newton."""
    words = body.decode("latin-1").partition("\n")[2].split()[:2]
    sizes = to_numbers(words, ".")
    if len(sizes) < 2 or not np.all((sizes > 1e-12) & (sizes < 1e12)):
        raise InputError(f"{place}: the unit factors of dataset 164 are damaged")
    return float(sizes[0]), float(sizes[1])
