"""The analyses that a case can ask for."""

from collections.abc import Iterator
from math import prod
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, ValidationInfo, field_validator

from spectral.model import limits
from spectral.model.faults import Fault, TableError, listed, suggest
from spectral.model.periodic import ZonePoint, ZonePoints
from spectral.model.probes import Probe
from spectral.model.spectra import Spectrum
from spectral.model.table import Table
from spectral.model.values import (
    AnyCase,
    AsList,
    AsTable,
    Coordinate,
    Count,
    Duration,
    FieldName,
    Frequency,
    InContext,
    Length,
    Measured,
    Number,
    Point,
    Positive,
    Range,
    TableOrList,
    Wavenumber,
    extremes,
    keyword,
    list_or_range,
    listing,
    size,
)
from spectral.model.walls import Face


def _from_zero(frequencies: Range) -> Range:
    if extremes(frequencies)[0] < 0:
        raise ValueError("start and stop must be at least 0")
    return frequencies


Tolerance = Annotated[Number, Field(gt=0, lt=1)]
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
Fill = Annotated[Literal["static", "exact"], AnyCase]


class Wavenumbers(Table):
    """A fixed sum for an endless plate: `count` wavenumbers, with the spatial `period` in m."""

    period: Length
    count: Annotated[Count, Field(le=limits.WAVENUMBERS)]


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


class LoadedAnalysis(Analysis):
    """A response to the loads that have no `load_case`, or to each of the `load_cases` alone."""

    load_cases: tuple[str, ...] | None = None

    def _faults(self) -> Iterator[tuple[str, str]]:
        yield from super()._faults()
        if self.load_cases == ():
            yield "load_cases", "is empty. Leave it out to use the loads that have no load_case"
        elif self.load_cases and len(set(self.load_cases)) < len(self.load_cases):
            yield "load_cases", "names the same load case twice"


class Static(LoadedAnalysis):
    """Deflections, reactions and section forces at rest, at `points` places along each member.

    >>> second_order = sp.Static(load_cases=["wind"], preload="dead")
    """

    type: Literal["static"] = "static"
    points: Annotated[Count, Field(ge=2, le=limits.STATIC_POINTS)] = 41


class Buckling(Analysis):
    """The lowest `count` factors on the load case `preload` at which the frame buckles.

    >>> stability = sp.Buckling(preload="dead", count=3)
    """

    type: Literal["buckling"] = "buckling"
    count: ModeCount = 1
    shapes: bool = True

    def _faults(self) -> Iterator[tuple[str, str]]:
        yield from super()._faults()
        if self.preload is None:
            yield "preload", "is missing: give the loads a load_case, and name it here"


def _sampling_faults(duration: float, step: float) -> Iterator[tuple[str, str]]:
    if step > duration:
        yield "step", f"{step:g} s is longer than the duration, {duration:g} s"
    if (samples := duration / step) > limits.SAMPLES:
        yield "step", f"duration / step is {samples:.3g} samples: the limit is {limits.SAMPLES:,}"


class FrequencyResponse(LoadedAnalysis):
    """The steady response of every probe at `frequencies` (Hz).

    >>> frf = sp.FrequencyResponse(frequencies=sp.Range(1, "2 kHz", 500, spacing="log"))
    """

    type: Literal["frequency_response"] = "frequency_response"
    frequencies: Frequencies
    tolerance: Tolerance = 1e-4
    wavenumbers: Wavenumbers | None = None
    reference: str | None = None


def _by_load_case(psd: Any) -> Any:
    if not (isinstance(psd, dict) and psd):
        raise ValueError(
            "must be a table for each load case, as in { shaker = [[20, 0.1], [2000, 0.1]] }. Give "
            'the loads that name, with load_case = "shaker"'
        )
    return psd


class RandomResponse(Analysis):
    """The spectral density and the RMS of every probe, under uncorrelated random load cases.

    `psd` has rows of [Hz, value] for each load case. They are one-sided, joined by straight lines
    on log–log axes, and scale the square of that case's response. `frequencies` (Hz) only say
    where the spectra are reported. By default these show every peak.

    >>> test = sp.RandomResponse(psd={"shaker": [(20, "0.04 g^2/Hz"), (2000, "0.04 g^2/Hz")]})
    """

    type: Literal["random_response"] = "random_response"
    psd: Annotated[dict[str, Spectrum], BeforeValidator(_by_load_case)]
    frequencies: Frequencies | None = None
    tolerance: Tolerance = 1e-4

    @property
    def bands(self) -> list[tuple[float, float]]:
        """The first and the last frequency (Hz) of each load case."""
        return [(rows[0][0], rows[-1][0]) for rows in self.psd.values()]

    @property
    def band(self) -> tuple[float, float]:
        """The lowest and the highest frequency (Hz) of them all."""
        return min(start for start, _ in self.bands), max(stop for _, stop in self.bands)


class TimeResponse(LoadedAnalysis):
    """The response of every probe in time, reported each `step` up to `duration` (s).

    >>> history = sp.TimeResponse(duration="50 ms", step="0.1 ms", tolerance=1e-4)
    """

    type: Literal["time_response"] = "time_response"
    duration: Duration
    step: Duration
    tolerance: Tolerance = 1e-3
    max_frequency: Annotated[Frequency, Positive] | None = None
    wavenumbers: Wavenumbers | None = None
    reference: str | None = None

    def _faults(self) -> Iterator[tuple[str, str]]:
        yield from super()._faults()
        yield from _sampling_faults(self.duration, self.step)


class Modes(Analysis):
    """The lowest `count` undamped modes, or all `below` a frequency (Hz).

    >>> lowest = sp.Modes(count=10)
    >>> swept = sp.Modes(below="200 Hz", sweep={"span": ["4 m", "5 m"]})
    """

    type: Literal["modes"] = "modes"
    count: ModeCount | None = None
    below: Annotated[Frequency, Positive] | None = None
    shapes: bool = True
    fill: Fill = "static"
    method: Annotated[Literal["auto", "count", "lanczos"], AnyCase] = "auto"
    reference: str | None = None

    def _faults(self) -> Iterator[tuple[str, str]]:
        yield from super()._faults()
        if (self.count is None) == (self.below is None):
            yield "", "needs exactly one of count and below"


class DampedModes(Analysis):
    """The `count` complex eigenvalues of smallest modulus that oscillate."""

    type: Literal["damped_modes"] = "damped_modes"
    count: ModeCount
    shapes: bool = True
    fill: Fill = "static"


class Dispersion(Analysis):
    """Wavenumbers and speeds at `frequencies` (Hz), in a `member` or along a plate strip.

    A strip also lists its evanescent, complex and backward waves, with |k| up to `max_wavenumber`
    (rad/m). That list takes in the materials' damping if it is `damped`.
    """

    type: Literal["dispersion"] = "dispersion"
    frequencies: Frequencies
    member: str | None = None
    max_wavenumber: Wavenumber | None = None
    damped: bool = False


class Scattering(Analysis):
    """How a frame reflects and transmits waves between its anechoic ends, at `frequencies` (Hz)."""

    type: Literal["scattering"] = "scattering"
    frequencies: Frequencies


class Bands(Analysis):
    """The Bloch waves of a periodic model: all of them at `frequencies` (Hz), with the gaps, or the
    lowest `count` modes at `phases` (rad).

    In the place of `phases`, a `path` names `corners` of the Brillouin zone, and has so many
    `points` in all.

    >>> gaps = sp.Bands(frequencies=sp.Range(0, "2 kHz", 401))
    >>> diagram = sp.Bands(count=6, phases=sp.Range(0, "180 deg", 31))
    """

    type: Literal["bands"] = "bands"
    frequencies: Frequencies | None = None
    phases: ZonePoints | None = None
    path: tuple[str, ...] | None = None
    corners: dict[str, ZonePoint] = Field(default_factory=dict)
    points: Annotated[Count, Field(ge=2, le=limits.SWEEP_POINTS)] = 61
    count: ModeCount | None = None
    shapes: bool = True

    def _faults(self) -> Iterator[tuple[str, str]]:
        yield from super()._faults()
        if [self.frequencies, self.phases, self.path].count(None) != 2:
            yield "", "needs exactly one of frequencies, phases and path"
        elif self.frequencies is not None and self.count:
            yield "count", "is for phases or a path. At frequencies, every wave is found"
        elif self.frequencies is None and not self.count:
            yield "count", "is missing: say how many modes to find at each point"
        elif self.path is not None:
            yield from self._path_faults(self.path)
        elif self.corners or self.points != type(self).model_fields["points"].default:
            yield "corners" if self.corners else "points", "applies only to a path"

    def _path_faults(self, path: tuple[str, ...]) -> Iterator[tuple[str, str]]:
        if not self.corners:
            yield "corners", 'is missing: give their phases, as in { G = [0, 0], X = ["=pi", 0] }'
        elif unknown := [name for name in path if name not in self.corners]:
            yield "path", f'unknown corner "{unknown[0]}"{suggest(unknown[0], self.corners)}'
        elif len({self.corners[name] for name in path}) < 2:
            yield "path", "needs at least two corners that differ"


class WaveField(LoadedAnalysis):
    """Deflection, or another `quantity`, everywhere, at `frequencies` (Hz) or each `step` up to
    `duration` (s).

    A plate is sampled on the grid `x` by `y` (m), a frame at `points` places along each member.
    Walls are sampled at each `x`, at `points` places across each.
    `dof`, `fibre`, `face` and `component` say what is read, as they do in a probe.

    >>> movie = sp.WaveField(duration="5 ms", step="0.05 ms", points=81)
    """

    type: Literal["field"] = "field"
    frequencies: Frequencies | None = None
    duration: Duration | None = None
    step: Duration | None = None
    x: Coordinates | None = None
    y: Coordinates | None = None
    points: Annotated[Count, Field(ge=2)] = 41
    tolerance: Tolerance = 1e-3
    quantity: Annotated[Literal["displacement", "force", "moment", "strain", "stress"], AnyCase] = (
        "displacement"
    )
    dof: FieldName | None = None
    fibre: Point | None = None
    component: Annotated[Literal["xx", "yy", "xy"], AnyCase] | None = None
    face: Face | None = None

    @property
    def points_across(self) -> int:
        """How many places are sampled across each wall, which needs fewer than a member."""
        return self.points if "points" in self.model_fields_set else 9

    def _faults(self) -> Iterator[tuple[str, str]]:
        yield from super()._faults()
        if self.frequencies is None and self.duration and self.step:
            yield from _sampling_faults(self.duration, self.step)
        elif self.frequencies is None or self.duration or self.step:
            yield "", "needs either frequencies, or duration and step"
        for key in ("dof", "fibre", "component", "face") if self.quantity == "displacement" else ():
            if getattr(self, key) is not None:
                yield (
                    key,
                    "needs a quantity, such as force or strain. A displacement holds all dofs",
                )


def field_probe(field: WaveField, **place: Any) -> Probe:
    """The probe that reads what a field does, at one `place`. It is not checked."""
    keys = {key: getattr(field, key) for key in ("quantity", "dof", "fibre", "component", "face")}
    given = {key: value for key, value in keys.items() if value is not None}
    return Probe.model_construct(name=field.quantity, **given, **place)


TYPES = (
    "frequency_response",
    "time_response",
    "modes",
    "damped_modes",
    "dispersion",
    "scattering",
    "field",
    "static",
    "buckling",
    "random_response",
    "bands",
)


def _known_type(table: Any) -> Any:
    if not isinstance(table, dict):
        raise ValueError("must be a table, headed [analyses.NAME]")
    if "type" not in table:
        raise TableError(Fault(("type",), f"is missing. Choose from {listed(TYPES, 'or')}"))
    if (name := keyword(str(table["type"]))) not in TYPES:
        raise TableError(Fault(("type",), f'unknown analysis "{name}"{suggest(name, TYPES)}'))
    return table | {"type": name}


AnyAnalysis = Annotated[
    FrequencyResponse
    | TimeResponse
    | Modes
    | DampedModes
    | Dispersion
    | Scattering
    | WaveField
    | Static
    | Buckling
    | RandomResponse
    | Bands,
    Field(discriminator="type"),
    BeforeValidator(_known_type),
]
