"""The keys that all analyses have, and the kinds of value that several take."""

from collections.abc import Iterator
from math import prod
from typing import Annotated, Any

from pydantic import AfterValidator, Field, ValidationInfo, field_validator

from spectral.model import limits
from spectral.model.faults import Fault, TableError
from spectral.model.table import Table
from spectral.model.values import (
    AsList,
    AsTable,
    Coordinate,
    Count,
    Frequency,
    InContext,
    Measured,
    Range,
    TableOrList,
    extremes,
    list_or_range,
    listing,
    size,
)


def _from_zero(frequencies: Range) -> Range:
    if extremes(frequencies)[0] < 0:
        raise ValueError("start and stop must be at least 0")
    return frequencies


Frequencies = Annotated[
    Annotated[Range, AfterValidator(_from_zero), AsTable]
    | Annotated[tuple[Frequency, ...], AsList],
    TableOrList,
    listing("Hz"),
]
Coordinates = Annotated[
    Annotated[Range, AsTable] | Annotated[tuple[Coordinate, ...], AsList], TableOrList, listing("m")
]
Swept = Annotated[Annotated[Range, AsTable] | Annotated[tuple[InContext, ...], AsList], TableOrList]
ModeCount = Annotated[Count, Field(le=limits.MODES)]


class Analysis(Table):
    """What all analyses share. `sweep` repeats one over a grid of parameter values.

    With a `preload`, it is the motion about the static state of that load case.
    """

    sweep: dict[str, Swept] = Field(default_factory=dict)
    preload: str | None = None

    @property
    def sweep_points(self) -> int:
        """How many times the analysis runs."""
        return prod(size(values) for values in self.sweep.values())

    @field_validator("sweep", mode="before")
    @classmethod
    def _mark_units(cls, sweep: Any, info: ValidationInfo) -> Any:
        """Swept values are in the unit of their parameter, which only a case knows."""
        if not isinstance(sweep, dict):
            return sweep
        marked, faults = {}, []
        for name, values in sweep.items():
            unit = info.context.unit(name) if info.context else None
            try:
                checked = list_or_range(values, unit)
            except ValueError as error:
                faults.append(Fault((name,), str(error)))
                continue
            if isinstance(checked, list | tuple):
                checked = [Measured(v, unit) if isinstance(v, str) else v for v in checked]
            marked[name] = checked if info.context else values
        if faults:
            raise TableError(*faults)
        return marked

    def _faults(self) -> Iterator[tuple[str, str]]:
        if self.sweep_points > limits.SWEEP_POINTS:
            yield "sweep", f"has {self.sweep_points:,} points: the limit is {limits.SWEEP_POINTS:,}"
