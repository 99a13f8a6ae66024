"""The kinds of value in a model, and the base of every table."""

from typing import Annotated, Any, Literal, get_args

import numpy as np
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from spectral.arrays import Floats
from spectral.model.units import to_si


class Table(BaseModel):
    """One table of a case: validated, immutable and in SI."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)


def measured_in(unit: str) -> BeforeValidator:
    """Accept a bare SI number, or a string that carries its unit."""
    return BeforeValidator(lambda value: to_si(value, unit) if isinstance(value, str) else value)


def _lower(value: Any) -> Any:
    return value.lower() if isinstance(value, str) else value


AnyCase = BeforeValidator(_lower)
Positive = Field(gt=0)
NotNegative = Field(ge=0)

DofName = Literal["ux", "uy", "uz", "rx", "ry", "rz"]
DOFS: tuple[DofName, ...] = get_args(DofName)
Dof = Annotated[DofName, AnyCase]

Number = Annotated[float, measured_in("1")]
Count = Annotated[int, Positive]
Coordinate = Annotated[float, measured_in("m")]
Length = Annotated[Coordinate, Positive]
Point = tuple[Coordinate, Coordinate]
Time = Annotated[float, measured_in("s")]
Duration = Annotated[Time, Positive]
Frequency = Annotated[float, measured_in("Hz"), NotNegative]


class Range(Table):
    """`count` values from `start` to `stop`, both included."""

    start: float
    stop: float
    count: Count
    spacing: Annotated[Literal["linear", "log"], AnyCase] = "linear"


def expand(values: Range | tuple[float, ...]) -> Floats:
    """The values of a range or a list."""
    if not isinstance(values, Range):
        return np.array(values, dtype=float)
    space = np.geomspace if values.spacing == "log" else np.linspace
    return np.asarray(space(values.start, values.stop, values.count), dtype=float)
