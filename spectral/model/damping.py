"""The damping of a whole model."""

from collections.abc import Iterator
from typing import Annotated

from spectral.model.materials import Rayleigh
from spectral.model.table import Table
from spectral.model.values import NotNegative, Number

# Towards critical damping, the work of a response grows without bound.
_LARGEST_RATIO = 0.99


class Damping(Table):
    """Either `rayleigh` damping C = αM + βK of all the model's mass and stiffness, or one viscous
    damping `ratio` in every elastic mode.

    >>> modal = sp.Damping(ratio="2 %")
    >>> proportional = sp.Damping(rayleigh=sp.Rayleigh(alpha=0.3, beta=0.002))
    """

    rayleigh: Rayleigh | None = None
    ratio: Annotated[Number, NotNegative] | None = None

    def _faults(self) -> Iterator[tuple[str, str]]:
        if (self.rayleigh is None) == (self.ratio is None):
            yield "", "needs either ratio or rayleigh = { alpha, beta }, and not both"
        if self.ratio and self.ratio > _LARGEST_RATIO:
            cause = f"is a share of critical damping, and at most {_LARGEST_RATIO:g}"
            yield "ratio", f'{cause}. For per cent, write "{self.ratio:g} %"'
