"""What one factorisation says about the modes: how many lie below, and the determinant."""

from dataclasses import dataclass

import numpy as np

from spectral.arrays import Complexes, Floats, Integers
from spectral.assembly.system import System
from spectral.context import Context
from spectral.elements.contract import Points
from spectral.lanes.layout import LANES, aligned, unpack
from spectral.solvers.batch import COUNT_ITEMS, count_blocks
from spectral.solvers.ldl import Workspace


@dataclass(frozen=True)
class CountAndLogdet:
    """The count of modes and the determinant at each point. All arrays are (point,).

    `log_determinant` is that of D times the exact elements' clamped determinants, which has the
    eigenvalues as its zeros and no poles. Its imaginary part is known up to multiples of 2π. For an
    undamped system at s = iω and real k_x, `count` is the Wittrick–Williams number of modes below
    ω, of which `clamped` belong to the elements with their ends held.

    `condition` × the rounding unit is about the relative error of the determinant: where that is
    well below 1, the count is right. It allows for poles, cancellation and pivot growth, and is NaN
    after a zero pivot.
    """

    log_determinant: Complexes
    count: Integers
    clamped: Integers
    condition: Floats


def count_and_logdet(
    system: System, s: Complexes, k: Complexes, context: Context
) -> CountAndLogdet:
    """Factorise at `s` (rad/s) and `k` (rad/m), both (point,)."""
    found = np.empty((COUNT_ITEMS, len(s)), dtype=complex)
    terms = (system.matrix, system.sizes)

    def solve(batch: slice, work: Workspace) -> None:
        points = Points(s[batch], k[batch])
        results = aligned(points.blocks, COUNT_ITEMS, 2, LANES)
        values = system.evaluate(points, clamped=True)
        vector = aligned(system.size, 2, LANES)
        count_blocks(system.pattern, work, *terms, *values, system.clamped_rows, vector, results)
        found[:, batch] = unpack(results)[:, : batch.stop - batch.start]

    system.in_batches(len(s), solve, context.quiet())
    factor, exponent, counts, condition = found
    with np.errstate(divide="ignore", invalid="ignore"):
        log_determinant = np.log(factor) + exponent
    negative, clamped = counts.real.astype(np.int64), counts.imag.astype(np.int64)
    return CountAndLogdet(log_determinant, negative + clamped, clamped, condition.real)
