"""Functions of many small matrices at once. SciPy's take them one by one, and import slowly."""

import numpy as np

from spectral.arrays import Floats

# A scaled matrix with an eigenvalue below this does not resist that motion.
_RANK_TOLERANCE = 1e-13
_SERIES_TERMS = 18


def nonzero_powers(matrices: Floats) -> int | None:
    """How many powers of matrices (..., n, n), from the 0th, are not all zero by their pattern.

    None if they go on for ever, as for the slope of an arc.
    """
    n = matrices.shape[-1]
    flat = matrices.reshape(-1, n * n)
    pattern = np.array([entries.any() for entries in flat.T]).reshape(n, n)
    power = pattern
    for count in range(1, n + 1):
        if not power.any():
            return count
        power = power @ pattern
    return None


def exponential(matrices: Floats) -> Floats:
    """exp of each matrix (..., n, n), by Taylor's series with scaling and squaring."""
    terms, squarings = nonzero_powers(matrices), 0
    if terms is None:
        squarings = max(0, int(np.frexp(abs(matrices).sum(axis=-1).max(initial=0))[1]))
    identity = np.eye(matrices.shape[-1])
    highest = max((terms or _SERIES_TERMS) - 1, 1)
    total = identity + matrices / (highest * 2.0**squarings)
    for order in range(highest - 1, 0, -1):
        total = identity + matrices @ total / (order * 2.0**squarings)
    for _ in range(squarings):
        total = total @ total
    return total


def symmetric_inverse(matrices: Floats) -> Floats:
    """The inverses of positive definite matrices (..., n, n), whose rows may differ in unit."""
    identity, diagonal = np.eye(matrices.shape[-1]), np.diagonal(matrices, axis1=-2, axis2=-1)
    if not matrices[..., identity == 0].any():
        return np.asarray(identity / diagonal[..., None])
    scale = np.sqrt(diagonal[..., None] * diagonal[..., None, :])
    inverse = np.linalg.inv(matrices / scale) / scale
    return np.asarray((inverse + inverse.swapaxes(-1, -2)) / 2)


def range_rows(matrices: Floats) -> Floats:
    """Rows (..., n, n) that span the range of each symmetric matrix. The rest are zero."""
    scale = np.sqrt(abs(np.diagonal(matrices, axis1=-2, axis2=-1)))
    safe = np.where(scale > 0, scale, 1)
    values, vectors = np.linalg.eigh(matrices / (safe[..., None] * safe[..., None, :]))
    resisted = abs(values) > _RANK_TOLERANCE * matrices.shape[-1]
    return np.asarray(vectors.swapaxes(-1, -2) * resisted[..., None] * scale[..., None, :])
