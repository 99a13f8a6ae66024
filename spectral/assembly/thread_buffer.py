"""Memory that each thread keeps from one batch to the next."""

import math
import threading

from spectral.arrays import Floats
from spectral.lanes.layout import aligned


class ThreadBuffer(threading.local):
    """Gives `aligned` arrays in the same place, which spares the page faults of new ones.

    An array is good only until its thread asks for the next.
    """

    _kept: Floats | None = None

    def __call__(self, *shape: int) -> Floats:
        size = math.prod(shape)
        if self._kept is None or len(self._kept) < size:
            self._kept = aligned(size)
        return self._kept[:size].reshape(shape)
