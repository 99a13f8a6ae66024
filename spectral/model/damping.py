"""The damping of a whole model."""

from collections.abc import Iterator

from spectral.model.materials import Rayleigh
from spectral.model.table import Table


class Damping(Table):
    """`rayleigh` damping C = αM + βK of all the model's mass and stiffness."""

    rayleigh: Rayleigh | None = None

    def _faults(self) -> Iterator[tuple[str, str]]:
        if self.rayleigh is None:
            yield "", "needs rayleigh = { alpha, beta }"
