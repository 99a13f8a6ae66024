"""Which of a binary file's arrays are signals, and which give their times."""

import re
from collections.abc import Iterator

import numpy as np

from spectral.errors import InputError
from spectral.io.records.columns import Column, ColumnSet, StoredCells
from spectral.io.records.formats.arrays import NamedArray
from spectral.io.records.guessing.preamble import read_settings
from spectral.io.records.guessing.roles import is_even, is_spectral_axis
from spectral.io.records.headings import TIME, split_heading
from spectral.warning_names import named

MOST_COLUMNS = 1000
OTHER_NAMES = {"ts": "dt", "tinterval": "dt", "sr": "fs", "rate": "fs"}
TIME_UNIT = re.compile(r"(?:t|time)_?units?", re.IGNORECASE)


def arrange(arrays: list[NamedArray], file: str) -> ColumnSet:
    """A column for each vector and for each column of a matrix, with its role and its axis."""
    timed = {
        a.values.size
        for a in arrays
        if a.values.ndim == 1 and TIME.search(split_heading("".join(a.path[-1:]))[0])
    }
    found = [
        (array, column)
        for array in arrays
        if array.values.dtype.kind in "iufcMm" and array.values.ndim in (1, 2)
        for column in _columns(array, file, timed)
    ]
    if not found:
        raise InputError(
            f"{file}: there is no vector or matrix of numbers. "
            "Save the samples as a plain array, and not as a table or another object"
        )
    columns = [column for _, column in found]
    scalars = [array for array in arrays if array.path and array.values.ndim == 0]
    for column in columns:
        _take_role(column, [other for other in columns if len(other.cells) == len(column.cells)])
    for number, (array, column) in enumerate(found, 1):
        column.number = number
        _take_settings(column, array.path, scalars)
        if column.role in ("signal", "spectrum") and not column.axis:
            axis = _axis(column, array.path, found)
            # A waveform's step may be a writer's default, so a channel of times comes first.
            if axis and (not array.step or (axis.is_time and is_even(axis))):
                column.axis = axis
        if column.axis and column.axis.is_frequency:
            column.role = "spectrum"
    return ColumnSet(file, columns, _unused_units(arrays, columns, file))


def _take_settings(column: Column, path: tuple[str, ...], scalars: list[NamedArray]) -> None:
    """Use the step and the unit that variables such as dt, fs and units give, nearest first.

    Those that carry the column's own name, as force_unit and dt_force do, come before the rest.
    """
    name = re.escape("".join(path[-1:]).lower())
    for depth in reversed(range(len(path))):
        beside = {s.path[-1].lower(): s.values for s in scalars if s.path[:-1] == path[:depth]}
        keys = {key: re.sub(f"^{name}_?|_{name}$", "", key) for key in beside}
        own = {keys[key]: value for key, value in beside.items() if keys[key] != key}
        time_unit = next((beside[key] for key in beside if TIME_UNIT.fullmatch(key)), "")
        unit = own.get("unit", own.get("units", time_unit if column.is_time else ""))
        column.unit = column.unit or str(unit) or None
        for settings in (own, beside) if column.role in ("signal", "spectrum") else ():
            texts = {OTHER_NAMES.get(key, key): str(value) for key, value in settings.items()}
            if "dt" in texts:
                texts["dt"] += f" {time_unit}"
            stated = read_settings([(0, f"{key} = {text}") for key, text in texts.items()])
            if not column.step:
                column.step, column.step_doubt = stated.step, stated.step_doubt
            column.unit = column.unit or stated.unit


def _unused_units(arrays: list[NamedArray], columns: list[Column], file: str) -> list[str]:
    """Warn of a variable that lists units, since which signal has which unit is unknown."""
    texts = (a.path for a in arrays if a.values.dtype.kind in "US" and a.values.size)
    names = [n for path in texts for n in path if "unit" in n.lower() and not TIME_UNIT.match(n)]
    if not names or any(column.unit for column in columns if column.role == "signal"):
        return []
    text = f'{file}: "{names[0]}" was not used. Check the step and the peak, and give unit.'
    return [named("record_unit_unused", text)]


def _columns(array: NamedArray, file: str, timed: set[int]) -> Iterator[Column]:
    """The columns of one array. Time runs along the longer side of a matrix.

    A first column that rises is time, unless the length is in `timed`: those of vectors of time.
    """
    values, unit = array.values, array.unit
    if values.dtype.kind in "Mm" and values.size:
        values, unit = (values - values.flat[0]) / np.timedelta64(1, "s"), "s"
    rows = np.atleast_2d(values.T if values.shape[0] >= values.shape[-1] else values)
    if rows.shape[1] < 2 or len(rows) > MOST_COLUMNS:
        return
    whole, own = ".".join(array.path), "".join(array.path[-1:])
    name, in_name = split_heading(own)
    name, in_name = (own, None) if name == own else (name, in_name)
    axis = None
    for number, row in enumerate(rows, 1):
        parts = {" real": row.real, " imag": row.imag} if np.iscomplexobj(row) else {"": row}
        for part, numbers in parts.items():
            ending = f" {number}" * (len(rows) > 1 and bool(own)) + part
            cells = StoredCells(numbers.astype(float))
            column = Column(f"{file}, sample", 0, cells, range(1, len(row) + 1), whole + ending)
            column.name, column.unit, column.axis = name + ending, unit or in_name, axis
            column.aliases, column.step, column.start = (own + ending,), array.step, array.start
            leads = number == 1 < len(rows) and len(row) not in timed and not part
            if leads and np.all(np.diff(numbers) > 0):
                column.unit, counts = None, np.all(np.diff(numbers) == 1)
                column.role, axis = ("index", None) if counts else ("time", column)
            elif array.spectrum or part:
                column.role = "spectrum"
            elif len(rows) > 1 or (array.step and not column.is_time):
                column.role, column.full_scale = "signal", array.full_scale
            yield column


def _take_role(column: Column, peers: list[Column]) -> None:
    """Tell a vector's role from its name, or from its even rise. `peers` are as long as it."""
    if column.role:
        return
    others = [other for other in peers if other is not column]
    untimed = others and not any(other.is_time for other in others)
    if is_spectral_axis(column, others):
        column.role = "frequency"
    elif column.is_time or (untimed and column.name in ("x", "X") and is_even(column)):
        column.role = "time"
    else:
        column.role = "index" if others and column.is_index else "signal"


def _axis(
    signal: Column, path: tuple[str, ...], found: list[tuple[NamedArray, Column]]
) -> Column | None:
    """The one axis of a signal's length, in its own structure or else in one that holds it."""
    for depth in reversed(range(len(path))):
        axes = [
            column
            for array, column in found
            if array.path[:-1] == path[:depth] and len(column.cells) == len(signal.cells)
            if column.role in ("time", "frequency")
        ]
        # With t1, t2 and x2, the number says which.
        axes = [axis for axis in axes if _digits(axis) == _digits(signal) != ""] or axes
        if axes:
            same = all(np.array_equal(axis.numbers(), axes[0].numbers()) for axis in axes)
            return axes[0] if same else None
    return None


def _digits(column: Column) -> str:
    return re.sub(r"\D", "", column.name)
