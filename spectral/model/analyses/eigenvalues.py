"""The analyses that find natural frequencies or buckling loads."""

from collections.abc import Iterator
from typing import Annotated, Literal

from spectral.model.analyses.shared import Analysis, ModeCount
from spectral.model.values import (
    AnyCase,
    Frequency,
    Positive,
)

Fill = Annotated[Literal["static", "exact"], AnyCase]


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
