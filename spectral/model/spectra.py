"""The spectral densities of random loads: their tables and their units."""

from typing import Annotated, Any, NamedTuple

import numpy as np
from pydantic import AfterValidator, BeforeValidator, ValidationInfo

from spectral.model.faults import unsettled
from spectral.model.parameters import Parameters, is_expression
from spectral.model.schema_faults import shown
from spectral.model.units import convert, readings, scaled, split_value
from spectral.model.values import Frequency, number

#: The SI units that the size of a load can have. "1" stands for a plain factor on the loads.
LOAD_UNITS = (
    *("1", "m/s^2", "N", "N m", "N/m", "Pa", "m", "m/s", "rad", "rad/s", "rad/s^2"),
    *("N m^2", "kg m", "kg m^2"),
)
_LEVELS = (1e-100, 1e100)


class Level(NamedTuple):
    """A spectral density in SI, and the `unit` whose square it is per Hz. A bare one has None."""

    value: float
    unit: str | None


def density_unit(unit: str) -> str:
    """The unit of the spectral density of a quantity in `unit`, such as "(m/s^2)^2/Hz"."""
    if unit.startswith("SI"):
        return "SI"
    return "1/Hz" if unit == "1" else f"{unit}^2/Hz" if unit.isalpha() else f"({unit})^2/Hz"


def level_of(value: Any, parameters: Parameters | None) -> Level:
    """The spectral density that a number, a text such as "0.04 g^2/Hz" or an expression gives."""
    if not isinstance(value, str):
        return Level(value, None)
    if not is_expression(value):
        size, name = split_value(value)
        choices, certain = readings(name) if name else (), bool(name)
    elif parameters is None:
        raise unsettled()
    else:
        amount, size, name = parameters.amount(value), parameters.value(value, None), value
        choices = (amount.unit,) * any(amount.unit.dimension)
        certain = amount.certain and bool(choices)
    for unit in LOAD_UNITS:
        needed = readings(density_unit(unit))[0]
        # Angles have no dimension, so rad²/Hz must be told from 1/Hz by their count.
        fitting = [
            each
            for each in choices
            if each.dimension == needed.dimension
            and each.angle + each.hertz <= needed.angle + needed.hertz + (not each.angle)
        ]
        if fitting:
            return Level(
                scaled(size, convert((fitting[0],), needed, name, density_unit(unit))), unit
            )
    if certain:
        raise ValueError(
            f'"{name}" is not the square of a load per Hz, as "g^2/Hz" and "N^2/Hz" are. Square a '
            "density that is given per root hertz"
        )
    return Level(size, None)


def _level(value: Any, info: ValidationInfo) -> Any:
    if not isinstance(value, str):
        return number(value, None, info)
    return level_of(value, info.context).value


def _rows(rows: Any) -> Any:
    rows = rows.tolist() if isinstance(rows, np.ndarray) else rows
    paired = isinstance(rows, list | tuple) and all(
        isinstance(row, list | tuple) and len(row) == 2 for row in rows
    )
    if not paired or len(rows) < 2:
        example = '[[20, "0.01 g^2/Hz"], [2000, "0.01 g^2/Hz"]]'
        raise ValueError(f"must be two or more [Hz, value], such as {example}, not {shown(rows)}")
    return rows


def _on_log_axes(rows: tuple[tuple[float, float], ...]) -> tuple[tuple[float, float], ...]:
    hertz, levels = np.transpose(rows)
    if hertz.min() <= 0:
        raise ValueError("cannot hold 0 Hz, which log–log axes lack: start just above it")
    if levels.min() <= 0:
        raise ValueError(
            "must have values greater than 0, and none in dB. It is 0 outside its own frequencies"
        )
    if not (_LEVELS[0] <= np.min(rows) and np.max(rows) <= _LEVELS[1]):
        raise ValueError(f"must hold numbers from {_LEVELS[0]:g} to {_LEVELS[1]:g}")
    if (np.diff(hertz) < 0).any() or hertz[-1] <= (1 + 1e-6) * hertz[0]:
        raise ValueError("must have rising frequencies: each row is [Hz, value]")
    return rows


#: Rows of [Hz, value], one-sided and per Hz.
Spectrum = Annotated[
    tuple[tuple[Frequency, Annotated[float, BeforeValidator(_level)]], ...],
    BeforeValidator(_rows),
    AfterValidator(_on_log_axes),
]
