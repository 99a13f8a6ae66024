"""The text of the universal file's datasets 164, 2411, 82, 55 and 58, in their fixed columns."""

import unicodedata
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from spectral.arrays import Complexes, Floats, Integers
from spectral.io.node_numbers import FunctionEnd
from spectral.io.universal_codes import (
    AnalysisType,
    DataType,
    NumberType,
)

LINE_ENTRIES = 250  # the most that one dataset 82 may hold
# Dataset 55's codes for the kind of model, and for the values at a point.
STRUCTURAL = 1
TRANSLATIONS, WITH_ROTATIONS = 2, 3


class FunctionAxis(NamedTuple):
    """The format's code for a quantity, or 0 for unknown, with its name and its unit."""

    code: int = 0
    label: str = ""
    unit: str = ""


def si_units() -> str:
    """Dataset 164: metres, newtons and kelvins."""
    heading = f"{1:10d}{'SI':20}{1:10d}\n"
    return _dataset(164, heading, _rows(["%25.16e"] * 3, [1.0, 1.0, 1.0, 273.15]).replace("e", "D"))


def points(labels: Integers, positions: Floats) -> str:
    """Dataset 2411: `positions` (point, 3) in m, of the points with these `labels`."""
    return _dataset(2411, _by_point("%10d" + f"{0:10d}" * 3, ["%25.16e"] * 3, labels, positions))


def trace_line(number: int, through: Sequence[int]) -> str:
    """Dataset 82: a line `through` the points of these labels."""
    return _dataset(82, _integers(number, len(through), 0), _ids([""]), _integers(*through))


def normal_mode(
    ids: Sequence[str], number: int, hertz: float, labels: Integers, shape: Floats
) -> str:
    """Dataset 55: a mode of unit modal mass, with its `shape` (point, 6)."""
    return _mode(ids, number, AnalysisType.NORMAL_MODE, [hertz, 1.0, 0.0, 0.0], labels, shape)


def complex_mode(
    ids: Sequence[str],
    number: int,
    eigenvalue: complex,
    modal_a: complex,
    labels: Integers,
    shape: Complexes,
) -> str:
    """Dataset 55: a damped mode with its translations (point, 3), and modal B = −λ·A."""
    constants = _pairs(np.array([[eigenvalue, modal_a, -eigenvalue * modal_a]]))
    return _mode(ids, number, AnalysisType.COMPLEX_MODE, constants[0], labels, _pairs(shape))


def function(
    ids: Sequence[str],
    kind: int,
    number: int,
    ends: tuple[FunctionEnd, FunctionEnd],
    axes: tuple[FunctionAxis, FunctionAxis, FunctionAxis],
    x: Floats,
    values: Floats | Complexes,
) -> str:
    """Dataset 58: `values` over `x`, both (sample,).

    `ends` are the response and the reference. `axes` are the abscissa, and the ordinate's
    numerator and denominator.
    """
    even = len(x) < 3 or np.allclose(x, np.linspace(x[0], x[-1], len(x)), rtol=1e-9, atol=0)
    spacing = (x[0], x[:2][-1] - x[0], 0.0) if even else (0.0, 0.0, 0.0)
    real = not np.iscomplexobj(values)
    stored = NumberType.REAL_DOUBLE if real else NumberType.COMPLEX_DOUBLE
    table: Any = values[:, None] if real else _pairs(values[:, None])
    formats = ["%20.11e"] * table.shape[1]
    if not even:
        table, formats = np.column_stack([x, table]), ["%13.5e", *formats]
    places = (f" {_text(end.name, 10):>10}{end.node:10d}{end.direction:4d}" for end in ends)
    return _dataset(
        58,
        _ids(ids),
        f"{kind:5d}{number:10d}{0:5d}{0:10d}{''.join(places)}\n",
        f"{stored:10d}{len(x):10d}{int(even):10d}",
        _rows(["%13.5e"] * 3, spacing),
        *(
            f"{axis.code:10d}{f'{0:5d}' * 3} {_text(axis.label, 20):20} {_text(axis.unit, 20):20}\n"
            for axis in (*axes, FunctionAxis())
        ),
        _rows(formats * (4 // len(formats)), table),
    )


def _mode(
    ids: Sequence[str], number: int, kind: int, constants: Any, labels: Integers, columns: Floats
) -> str:
    damped = kind == AnalysisType.COMPLEX_MODE
    content = (
        (TRANSLATIONS, DataType.DISPLACEMENT, NumberType.COMPLEX, 3)
        if damped
        else (WITH_ROTATIONS, DataType.DISPLACEMENT, NumberType.REAL, 6)
    )
    return _dataset(
        55,
        _ids(ids),
        _integers(STRUCTURAL, kind, *content),
        _integers(2, len(constants), 1, number),  # how many follow, the load case and the mode
        _rows(["%13.5e"] * 6, constants),
        _by_point("%10d", ["%13.5e"] * 6, labels, columns),
    )


def _dataset(number: int, *records: str) -> str:
    # Some readers take the dataset's number from a line of the full 80 columns.
    return f"{-1:6d}\n{number:6d}{'':74}\n{''.join(records)}{-1:6d}\n"


def _ids(texts: Sequence[str]) -> str:
    return "".join(f"{_text(text, 80):80}\n" for text in texts)


def _text(text: str, width: int) -> str:
    """Text for a fixed field: one line of ASCII, which cannot be taken for a dataset's end."""
    letters = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    words = "".join(c if c.isprintable() else " " for c in letters).split()
    line = " ".join(words).encode("ascii", "replace").decode()[:width]
    return f"'{line}" if line == "-1" else line or "NONE"


def _integers(*values: int) -> str:
    return _rows(["%10d"] * 8, values)


def _rows(formats: list[str], values: Any) -> str:
    """`values` in order, in lines of the given `formats`. The last line may be short."""
    flat = np.ravel(values).tolist()
    whole, rest = divmod(len(flat), len(formats))
    layout = ("".join(formats) + "\n") * whole + ("".join(formats[:rest]) + "\n") * (rest > 0)
    return layout % tuple(flat)


def _by_point(heading: str, formats: list[str], labels: Integers, table: Floats) -> str:
    """Two lines for each row of `table`: its label in a `heading`, and its values."""
    numbered = np.column_stack([labels, table])
    return _rows([f"{heading}\n", *formats], numbered)


def _pairs(values: Any) -> Floats:
    """Complex columns (row, n) as real and imaginary ones in turn (row, 2n)."""
    return np.ascontiguousarray(values, dtype=complex).view(float)
