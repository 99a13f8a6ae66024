"""One function of a universal file: its names, its units and its values."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from spectral.arrays import Complexes, Floats
from spectral.errors import InputError
from spectral.io.node_numbers import FunctionEnd
from spectral.io.records.cells import separate_numbers, to_number
from spectral.io.records.columns import Column, ColumnSet, StoredCells
from spectral.io.records.headings import is_unit, scale_to, split_heading, unbracket
from spectral.io.text import decode
from spectral.io.universal_codes import (
    SI_UNITS,
    DataType,
    FunctionType,
    NumberType,
)
from spectral.warning_names import named

# Each entry of a dataset 58's header: its record from 1, its span of characters and its type.
FIELDS: dict[str, tuple[int, int, int, type]] = {
    "id1": (1, 0, 80, str),
    "id4": (4, 0, 80, str),
    "func_type": (6, 0, 5, int),
    "ord_data_type": (7, 0, 10, int),
    "num_pts": (7, 10, 20, int),
    "abscissa_spacing": (7, 20, 30, int),
    "abscissa_min": (7, 30, 43, float),
    "abscissa_inc": (7, 43, 56, float),
    **{
        f"{end}_{key}": (6, offset + start, offset + stop, kind)
        for end, offset in (("rsp", 30), ("ref", 55))
        for key, start, stop, kind in (
            ("ent_name", 0, 11, str),
            ("node", 11, 21, int),
            ("dir", 21, 25, int),
        )
    },
    **{
        f"{axis}_{key}": (record, start, stop, kind)
        for axis, record in (("abscissa", 8), ("ordinate", 9), ("orddenom", 10))
        for key, start, stop, kind in (
            ("spec_data_type", 0, 10, int),
            ("len_unit_exp", 10, 15, int),
            ("force_unit_exp", 15, 20, int),
            ("axis_lab", 25, 46, str),
            ("axis_units_lab", 46, 67, str),
        )
    },
}


@dataclass(frozen=True)
class Axis:
    """What a file says of one axis: the unit in its label, and the unit that its code implies.

    Values are multiplied by `coded_scale` to be in the SI unit `coded`.
    """

    label: str
    unit: str | None
    coded: str | None
    coded_scale: float

    @property
    def stated(self) -> str | None:
        """The unit in the label, or else that of the code."""
        return self.unit or (f"{self.coded_scale!r} {self.coded}" if self.coded else None)


@dataclass(frozen=True)
class Function:
    """One dataset 58, with its `header` parsed and its `body` still unread.

    `line` is where the dataset starts. `byte_order` is "<" or ">" for a binary one. `system` is the
    number of its units in a metre and in a newton, from dataset 164.
    """

    file: str
    number: int
    line: int
    header: dict[str, Any]
    body: bytes
    byte_order: str | None
    system: tuple[float, float] | None

    @property
    def names(self) -> tuple[str, ...]:
        """What a user may call it: its title, its axis label, its response point."""
        title, label = _stated(self.header["id1"]), self.axis("ordinate").label
        point, reference = (end.point or end.name for end in map(self.end, ("rsp", "ref")))
        both = f"{point} / {reference}" if reference and not self.is_history else point
        return " ".join(filter(None, (title, both))), title, label, point, both

    @property
    def is_complex(self) -> bool:
        """Whether its values are complex."""
        return _is_complex(self.header)

    @property
    def is_history(self) -> bool:
        """Whether it is a real function of time."""
        in_hertz = "hz" in self.header["abscissa_axis_units_lab"].lower()
        timed = self.may_be_over(DataType.TIME) and not in_hertz
        plain = self.header["func_type"] <= FunctionType.TIME_RESPONSE
        return timed and plain and not self.is_complex

    def may_be_over(self, abscissa: DataType) -> bool:
        """Whether its abscissa is that quantity, or is not stated."""
        stated = self.header["abscissa_spec_data_type"]
        return stated in (DataType.UNKNOWN, DataType.GENERAL, abscissa)

    def at(self, record: int) -> str:
        """The file and line of one record of the header."""
        return f"{self.file}, line {self.line + record}"

    def axis(self, name: str) -> Axis:
        """The "ordinate", or its denominator "orddenom"."""
        direction = self.header["ref_dir" if name == "orddenom" else "rsp_dir"]
        kinds = SI_UNITS.get(self.header[f"{name}_spec_data_type"])
        coded, length, force = kinds[abs(direction) > 3] if kinds else (None, 0, 0)
        if self.header[f"{name}_spec_data_type"] == DataType.GENERAL:
            powers = self.header[f"{name}_len_unit_exp"], self.header[f"{name}_force_unit_exp"]
            general = {(0, 1): "N", (1, 1): "N m", (-1, 1): "N/m", (-2, 1): "Pa"}
            coded, (length, force) = general.get(powers), powers
        per_metre, per_newton = self.system or (1.0, 1.0)
        unit = unbracket(_stated(self.header[f"{name}_axis_units_lab"])) or None
        label = _stated(self.header[f"{name}_axis_lab"])
        return Axis(label, unit, coded, per_metre**-length * per_newton**-force if coded else 1.0)

    def unit_warnings(self) -> list[str]:
        """A warning for each unit label that the file's data type or unit system contradicts."""
        warnings = []
        for record, name in ((9, "ordinate"), (10, "orddenom")):
            axis = self.axis(name)
            scale = scale_to(axis.unit, axis.coded) if axis.coded else None
            if self.system and scale and abs(scale / axis.coded_scale - 1) > 1e-3:
                warnings.append(
                    named(
                        "record_unit_conflict",
                        f'{self.at(record)}: the unit "{axis.unit}" is not that of the file\'s '
                        "unit system (dataset 164). The values were taken to be in "
                        f'"{axis.unit}".',
                    )
                )
        return warnings

    def read(self) -> tuple[Floats, Floats | Complexes]:
        """The abscissa in s or Hz, and the values as they are written."""
        header = self.header
        count, even, parts = header["num_pts"], header["abscissa_spacing"] == 1, _parts(header)
        numbers = self._binary() if self.byte_order else self._text(count * parts)
        table = numbers.reshape(count, parts)
        values = table[:, -2] + 1j * table[:, -1] if self.is_complex else table[:, -1]
        steps = header["abscissa_min"] + header["abscissa_inc"] * np.arange(count)
        unit = unbracket(_stated(header["abscissa_axis_units_lab"]))
        scale = scale_to(unit, "s" if self.is_history else "Hz") if unit else 1.0
        if scale is None:
            needed = "time" if self.is_history else "frequency"
            raise InputError(f'{self.at(8)}: "{unit}" is not a unit of {needed}')
        return scale * (steps if even else table[:, 0]), values

    def history(self) -> ColumnSet:
        """The function as one signal with its times."""
        if not self.is_history:
            raise InputError(
                f"{self.at(6)}: this is a spectrum or another function (of type "
                f"{self.header['func_type']}), where a time history is needed"
            )
        time, values = self.read()
        axis = self.axis("ordinate")
        place, lines = f"{self.at(12)}, sample", range(1, len(time) + 1)
        name, unit = axis.label or self.names[0], axis.unit
        if not unit and is_unit(labelled := split_heading(axis.label)[1] or ""):
            unit = labelled
        signal = Column(place, 1, StoredCells(values.real), lines, name, name, unit, role="signal")
        signal.stated_at = self.at(9)
        if not unit and axis.coded:
            signal.unit, signal.unit_assumed = axis.stated, not self.system
        if np.ptp(time) != 0:
            signal.axis = Column(place, 0, StoredCells(time), lines, unit="s", role="time")
        return ColumnSet(self.file, [signal], self.unit_warnings())

    def end(self, name: str) -> FunctionEnd:
        """Where the response, "rsp", or the reference, "ref", was measured."""
        entity, node, direction = (self.header[f"{name}_{k}"] for k in ("ent_name", "node", "dir"))
        return FunctionEnd(_stated(entity), node, direction)

    def _text(self, needed: int) -> Floats:
        lines = separate_numbers(self.body.decode("latin-1")).split("\n")
        rows = [(n, word) for n, line in enumerate(lines, self.line + 12) for word in line.split()]
        column = Column(f"{self.file}, line", 1, [w for _, w in rows], [n for n, _ in rows])
        column.heading, column.likely_decimal = self.names[0], "."
        numbers = column.numbers()
        # What fills the last line is padding, and so are zeros.
        beyond = [i for i in range(needed, len(rows)) if numbers[i]]
        if len(rows) < needed or (beyond and rows[beyond[-1]][0] > rows[needed - 1][0]):
            raise InputError(
                f"{self.at(7)}: the header states {self.header['num_pts']} samples, but the data "
                f"hold {len(rows) // _parts(self.header)}"
            )
        if self.is_history:
            column.require_finite(numbers[:needed])
        return numbers[:needed]

    def _binary(self) -> Floats:
        count = self.header["num_pts"]
        for layout in sample_layouts(self.header):
            kind = np.dtype(
                [(f"f{i}", f"{self.byte_order}f{size}") for i, size in enumerate(layout)]
            )
            size = count * kind.itemsize
            if size <= len(self.body) and not self.body[size:].strip(b"\0\r\n"):
                table = np.frombuffer(self.body, kind, count)
                return np.column_stack([table[name] for name in kind.names or ()]).astype(float)
        raise InputError(
            f"{self.at(7)}: the header states {count} samples, which do not fit the "
            f"{len(self.body)} bytes of data"
        )


def read_header(lines: bytes, place: str) -> dict[str, Any]:
    """The entries of `FIELDS` in the eleven records of a dataset 58's header."""
    records = decode(lines.replace(b"\0", b" "), place).split("\n")
    damaged = InputError(f"{place}: the header of this dataset 58 is damaged or out of its columns")
    header: dict[str, Any] = {}
    for key, (record, start, stop, kind) in FIELDS.items():
        text = records[record - 1][start:stop].strip()
        if kind is not str and not np.isfinite(to_number(text or "0")):
            raise damaged
        header[key] = text if kind is str else kind(to_number(text or "0"))
    if header["ord_data_type"] not in set(NumberType) or header["num_pts"] < 1:
        raise damaged
    return header


def _is_complex(header: dict[str, Any]) -> bool:
    return header["ord_data_type"] in (NumberType.COMPLEX, NumberType.COMPLEX_DOUBLE)


def _parts(header: dict[str, Any]) -> int:
    """How many numbers make one sample."""
    return 1 + _is_complex(header) + int(header["abscissa_spacing"] != 1)


def sample_layouts(header: dict[str, Any]) -> list[list[int]]:
    """The bytes of each number in a sample. Writers differ on those of an uneven abscissa."""
    double = header["ord_data_type"] in (NumberType.REAL_DOUBLE, NumberType.COMPLEX_DOUBLE)
    sizes = [8 if double else 4] * _parts(header)
    return [sizes] if header["abscissa_spacing"] == 1 else [sizes, [4, *sizes[1:]]]


def _stated(text: str) -> str:
    return "" if text.upper() in ("NONE", "UNKNOWN") else text
