"""Long vectors of values, one at each point of a band, as combinations of a few among them.

It is an interpolative decomposition, found by pivoted QR on a sparse random sketch of the vectors.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import qr, solve_triangular

from spectral.arrays import EPSILON, Complexes, Floats, Integers
from spectral.lanes.jit import kernel
from spectral.lanes.layout import LANES, aligned, unpack
from spectral.lanes.primitives import add_product, load, store

_MOST_TERMS = 32
# The sketch of a vector has this many random sums, and each value enters this many of them.
_SUMS, _SUMS_PER_VALUE = 96, 3
# The values' own rounding, as a share of their norm, and the most that some elements' may be.
_ROUNDING, _MOST_ROUNDING = 2 * EPSILON, 1e-12


class Expansion(NamedTuple):
    """Vectors as `coefficients` (point, term) of the skeleton's terms, of which the first is its
    origin. `left` (point,) is the norm of the remainder, less rounding.

    The last terms are new. Each is the vector at one of the `points` (new,): its imaginary part
    where `imaginary` (new,) is 1, and otherwise its real part less the origin.
    """

    coefficients: Complexes
    left: Floats
    imaginary: Integers
    points: Integers


class Skeleton:
    """Real terms that span vectors near a real `origin` (value,), in a norm with these
    `weights` (value,)."""

    def __init__(self, origin: Floats, weights: Floats) -> None:
        rng, share = np.random.default_rng(0), _SUMS // _SUMS_PER_VALUE
        shape = (len(weights), _SUMS_PER_VALUE)
        self._sums = rng.integers(share, size=shape) + share * np.arange(_SUMS_PER_VALUE)
        self._weights = rng.choice([-1, 1], shape) * rng.uniform(0.4, 0.8, shape) * weights[:, None]
        self.origin, self._size = origin, float(np.linalg.norm(origin * weights))
        self._kept = np.zeros((_SUMS, 0))

    def sketch(self, values: Floats) -> Complexes:
        """The random sums (sum, point) of `values` (block, value, 2, LANES), less the origin."""
        sums = aligned(len(values), _SUMS, 2, LANES)
        sums[:] = 0
        _add_sums(values, self.origin, self._sums, self._weights, sums)
        return unpack(sums)

    def expand(self, sketched: Complexes) -> Expansion | None:
        """The expansion of `sketched` vectors (sum, point), or None if it needs too many terms."""
        if not np.isfinite(sketched).all():
            return None
        parts, known = np.hstack([sketched.real, sketched.imag]), self._kept.shape[1]
        unknown = np.linalg.qr(self._kept, mode="complete")[0][:, known:]
        triangle, order = qr(unknown.T @ parts, mode="r", pivoting=True)
        pivots = abs(np.diag(triangle))
        size = self._size + 8 * np.linalg.norm(sketched, axis=0).max()
        # Where the pivots level off, they are the elements' rounding.
        level = min(4 * pivots[_MOST_TERMS:].max(initial=0), _MOST_ROUNDING * size)
        added = order[: np.count_nonzero(pivots > max(_ROUNDING * size, level))]
        if known + len(added) > _MOST_TERMS:
            return None
        self._kept = np.hstack([self._kept, parts[:, added]])
        orthogonal, triangle = np.linalg.qr(self._kept)
        coefficients = solve_triangular(triangle, orthogonal.T @ sketched)
        left = np.linalg.norm(sketched - self._kept @ coefficients, axis=0)
        return Expansion(
            np.vstack([np.ones(len(left)), coefficients]).T,
            np.maximum(left - _ROUNDING * self._size, 0),
            *np.divmod(added.astype(np.int64), len(left)),
        )


@kernel
def _add_sums(
    values: Floats, origin: Floats, sums: Integers, weights: Floats, into: Floats
) -> None:
    for block in range(len(values)):
        for value in range(len(origin)):
            change = load(values, block * len(origin) + value) - origin[value]
            for entry in range(_SUMS_PER_VALUE):
                slot = block * _SUMS + sums[value, entry]
                store(into, slot, add_product(load(into, slot), change, weights[value, entry]))
