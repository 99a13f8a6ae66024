"""The analyses that give the response to loads."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from spectral.model import limits
from spectral.model.analyses.shared import Analysis, Coordinates, Frequencies
from spectral.model.probes import Probe
from spectral.model.spectra import Spectrum
from spectral.model.table import Table
from spectral.model.values import (
    AnyCase,
    Count,
    Duration,
    FieldName,
    Frequency,
    Length,
    Number,
    Point,
    Positive,
)
from spectral.model.walls import Face

Tolerance = Annotated[Number, Field(gt=0, lt=1)]


class Wavenumbers(Table):
    """A fixed sum for an endless plate: `count` wavenumbers, with the spatial `period` in m."""

    period: Length
    count: Annotated[Count, Field(le=limits.WAVENUMBERS)]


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


def _sampling_faults(duration: float, step: float) -> Iterator[tuple[str, str]]:
    if step > duration:
        yield "step", f"{step:g} s is longer than the duration, {duration:g} s"
    if (samples := duration / step) > limits.SAMPLES:
        yield "step", f"duration / step is {samples:.3g} samples: the limit is {limits.SAMPLES:,}"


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
