"""The kinds of value in a model."""

from collections.abc import Iterator, Mapping, Sized
from typing import Annotated, Any, Literal, NamedTuple, get_args

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Discriminator, Field, Tag, ValidationInfo

from spectral.arrays import Floats
from spectral.model import limits
from spectral.model.faults import suggest, unsettled
from spectral.model.parameters import in_unit, is_expression
from spectral.model.schema_faults import FORMS, shown
from spectral.model.table import Table
from spectral.warning_names import WARNINGS, name_and_place

# How far an expression for a count may miss a whole number through rounding.
WHOLE = 1e-9
#: Below this sine of the angle between them, two directions count as parallel.
PARALLEL = 1e-6


class Measured(NamedTuple):
    """A text value, and the SI unit that the other keys of its table call for. None allows any."""

    text: str
    unit: str | None


def number(value: Any, unit: str | None, info: ValidationInfo) -> Any:
    """A bare number as it is, and text with a unit or an expression in the SI `unit`."""
    if type(value) is float or type(value) is int:
        return value
    if not isinstance(value, str):
        raise ValueError(f"must be a number, not {shown(value)}")
    if not is_expression(value):
        return in_unit(value, unit)
    if info.context is None:
        raise unsettled()
    return info.context.value(value, unit)


def measured_in(unit: str) -> BeforeValidator:
    """Accept a bare SI number, a string that carries its unit, or an expression."""
    return BeforeValidator(lambda value, info: number(value, unit, info))


def with_units(table: Any, units: Mapping[str, str | None]) -> Any:
    """`table`, with the text under each key of `units` marked for that unit."""
    if not isinstance(table, dict):
        return table
    return table | {key: _marked(table[key], units[key]) for key in units if key in table}


def _marked(value: Any, unit: str | None) -> Any:
    if isinstance(value, list):
        return [_marked(each, unit) for each in value]
    return Measured(value, unit) if isinstance(value, str) else value


def _in_context(value: Any, info: ValidationInfo) -> Any:
    if isinstance(value, Measured):
        return number(value.text, value.unit, info)
    if isinstance(value, str):
        raise unsettled()
    return number(value, None, info)


def _whole(value: Any, info: ValidationInfo) -> Any:
    value = number(value, "1", info)
    near = isinstance(value, float) and abs(value) < 1e18 and abs(value - round(value)) < WHOLE
    return round(value) if near else value


def keyword(value: Any) -> Any:
    """A keyword in lower case. Anything else is left to be refused."""
    return value.strip().lower() if isinstance(value, str) else value


def _table_or_list(value: Any) -> str:
    return FORMS[dict if isinstance(value, dict | Table) else list]


def _list_or_one(value: Any) -> str:
    is_list = isinstance(value, list | tuple) and not isinstance(value, Measured)
    return FORMS[list if is_list else object]


def listing(unit: str | None) -> BeforeValidator:
    """Check the length of a list before its values, or tell a range the `unit` of its ends."""
    return BeforeValidator(lambda values: list_or_range(values, unit))


def list_or_range(values: Any, unit: str | None) -> Any:
    """A list of fair length as it is, or a range with its ends marked for `unit`."""
    if isinstance(values, dict | Table):
        return with_units(values, {"start": unit, "stop": unit})
    if not isinstance(values, list | tuple | range | np.ndarray):
        raise ValueError(f"must be a list or {{ start, stop, count }}, not {shown(values)}")
    if not 0 < len(values) <= limits.FREQUENCIES:
        raise ValueError(f"takes from 1 to {limits.FREQUENCIES:,} values, not {len(values):,}")
    return values


def _acceptance(entry: str) -> str:
    name, place = name_and_place(entry)
    if name not in WARNINGS:
        hint = suggest(name, WARNINGS) or ". Its name is the word in brackets at a warning's end"
        raise ValueError(f"unknown warning {shown(name)}{hint}")
    return f"{name}: {place}" if place else name


#: An entry of `accept`: the name of a warning, or "name: place".
Acceptance = Annotated[str, AfterValidator(_acceptance)]
AnyCase = BeforeValidator(keyword)
Whole = BeforeValidator(_whole)
Positive = Field(gt=0)
NotNegative = Field(ge=0)

# A value with two forms is checked only against the one it has, so one fault gives one message.
AsTable, AsList, AsOne = (Tag(form) for form in FORMS.values())
TableOrList = Discriminator(_table_or_list)
ListOrOne = Discriminator(_list_or_one)

DofName = Literal["ux", "uy", "uz", "rx", "ry", "rz"]
DOFS: tuple[DofName, ...] = get_args(DofName)
Dof = Annotated[DofName, AnyCase]


#: The fields that built-in theories add to the dofs. A user's theory may add others.
BUILT_IN_FIELDS = ("warp", "lateral")


def field_name(value: Any) -> Any:
    """A dof or a built-in field in lower case. The name of a user's field stays as it is."""
    return keyword(value) if keyword(value) in (*DOFS, *BUILT_IN_FIELDS) else value


#: A dof, or another field of a member. Only a case can tell whether it is known.
FieldName = Annotated[str, BeforeValidator(field_name)]


def force_unit(dof: Any) -> str:
    """The SI unit of the force on a dof or a field, whose name need not be validated."""
    return (
        "N m"
        if is_rotation(dof)
        else {"warp": "N m^2", "lateral": "N m"}.get(str(keyword(dof)), "N")
    )


def motion_unit(dof: Any) -> str:
    """The SI unit of a dof or a field. That of a user's own field is not known."""
    if keyword(dof) in (None, *DOFS):
        return "rad" if is_rotation(dof) else "m"
    return {"warp": "rad/m", "lateral": "1"}.get(str(keyword(dof)), "SI")


def is_rotation(dof: Any) -> bool:
    """Whether `dof`, validated or not, names a rotation."""
    return keyword(dof) in DOFS[3:]


Number = Annotated[float, measured_in("1")]
InContext = Annotated[float, BeforeValidator(_in_context)]
# With the bound first, a fault shows the value, and not the text that it came from.
SizeInContext = Annotated[float, NotNegative, BeforeValidator(_in_context)]
Count = Annotated[int, Positive, Whole]
Coordinate = Annotated[float, measured_in("m")]
Length = Annotated[Coordinate, Positive]
Point = tuple[Coordinate, Coordinate]
Time = Annotated[float, measured_in("s")]
Duration = Annotated[Time, Positive]
Frequency = Annotated[float, NotNegative, measured_in("Hz")]
Wavenumber = Annotated[float, NotNegative, measured_in("rad/m")]


class Range(Table):
    """`count` values from `start` to `stop`, both included: `Range(0, "2 kHz", 201)`."""

    _POSITIONAL = ("start", "stop", "count", "spacing")

    start: InContext
    stop: InContext
    count: Annotated[Count, Field(le=limits.FREQUENCIES)]
    spacing: Annotated[Literal["linear", "log"], AnyCase] = "linear"

    def _faults(self) -> Iterator[tuple[str, str]]:
        if self.spacing == "log" and min(self.start, self.stop) <= 0:
            yield "spacing", 'a "log" range needs a start and a stop greater than 0'
        if self.count == 1 and self.start != self.stop:
            yield "count", "must be at least 2, since both ends are included"


def expand(values: Range | tuple[float, ...]) -> Floats:
    """The values of a range or a list."""
    if not isinstance(values, Range):
        return np.array(values, dtype=float)
    space = np.geomspace if values.spacing == "log" else np.linspace
    return np.asarray(space(values.start, values.stop, values.count), dtype=float)


def size(values: Range | Sized) -> int:
    """How many values a range or a list has."""
    return values.count if isinstance(values, Range) else len(values)


def extremes(values: Range | tuple[float, ...]) -> tuple[float, float]:
    """The least and the greatest value of a range or a list."""
    ends = (values.start, values.stop) if isinstance(values, Range) else values
    return min(ends), max(ends)
