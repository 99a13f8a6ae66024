"""The analyses that a case can ask for."""

from typing import Annotated, Literal

from pydantic import Field

from spectral.model.values import (
    AnyCase,
    Coordinate,
    Count,
    Duration,
    Frequency,
    Length,
    Number,
    Positive,
    Range,
    Table,
)

Tolerance = Annotated[Number, Field(gt=0, lt=1)]
Frequencies = Range | tuple[Frequency, ...]
Coordinates = Range | tuple[Coordinate, ...]
Fill = Annotated[Literal["static", "exact"], AnyCase]


class Wavenumbers(Table):
    """A fixed sum for an endless plate: `count` wavenumbers, with the spatial `period` in m."""

    period: Length
    count: Count


class Analysis(Table):
    """What all analyses share: `sweep` repeats one over a grid of parameter values."""

    sweep: dict[str, Range | tuple[float, ...]] = Field(default_factory=dict)


class FrequencyResponse(Analysis):
    """The steady response of every probe at `frequencies` (Hz)."""

    type: Literal["frequency_response"] = "frequency_response"
    frequencies: Frequencies
    tolerance: Tolerance = 1e-4
    wavenumbers: Wavenumbers | None = None
    reference: str | None = None


class TimeResponse(Analysis):
    """The response of every probe from rest, reported each `step` up to `duration` (s)."""

    type: Literal["time_response"] = "time_response"
    duration: Duration
    step: Duration
    tolerance: Tolerance = 1e-3
    max_frequency: Annotated[Frequency, Positive] | None = None
    wavenumbers: Wavenumbers | None = None
    reference: str | None = None


class Modes(Analysis):
    """The lowest `count` undamped modes, or all `below` a frequency (Hz)."""

    type: Literal["modes"] = "modes"
    count: Count | None = None
    below: Annotated[Frequency, Positive] | None = None
    shapes: bool = True
    fill: Fill = "static"
    method: Annotated[Literal["auto", "count", "lanczos"], AnyCase] = "auto"
    reference: str | None = None


class DampedModes(Analysis):
    """The `count` complex eigenvalues of smallest modulus that oscillate."""

    type: Literal["damped_modes"] = "damped_modes"
    count: Count
    shapes: bool = True
    fill: Fill = "static"


class Dispersion(Analysis):
    """Wavenumbers and speeds at `frequencies` (Hz), in a `member` or along a plate strip."""

    type: Literal["dispersion"] = "dispersion"
    frequencies: Frequencies
    member: str | None = None


class WaveField(Analysis):
    """Deflection everywhere, at `frequencies` (Hz) or each `step` up to `duration` (s).

    A plate is sampled on the grid `x` by `y` (m), a frame at `points` places along each member.
    """

    type: Literal["field"] = "field"
    frequencies: Frequencies | None = None
    duration: Duration | None = None
    step: Duration | None = None
    x: Coordinates | None = None
    y: Coordinates | None = None
    points: Annotated[int, Field(ge=2)] = 41
    tolerance: Tolerance = 1e-3


AnyAnalysis = Annotated[
    FrequencyResponse | TimeResponse | Modes | DampedModes | Dispersion | WaveField,
    Field(discriminator="type"),
]
