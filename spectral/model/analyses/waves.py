"""The analyses of free waves."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from spectral.model import limits
from spectral.model.analyses.shared import Analysis, Frequencies, ModeCount
from spectral.model.faults import suggest
from spectral.model.periodic import ZonePoint, ZonePoints
from spectral.model.values import (
    Count,
    Wavenumber,
)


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
