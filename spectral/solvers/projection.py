"""Galerkin projection of a sweep of systems D·x = f on a few of its solutions (a reduced basis).

D and f are sums of a few constant terms, whose coefficients change from point to point. So each
term is projected only once.
"""

from collections.abc import Callable

import numpy as np
from scipy.linalg import qr
from scipy.sparse import csr_array

from spectral.arrays import Complexes, Floats
from spectral.work import PER_DENSE_PRODUCT, PER_PROJECTION_STEP, PER_SPARSE_PRODUCT

# A residual's norm is estimated from this many random projections of it.
_RESIDUAL_SUMS = 16
# A solution of unit norm adds to the basis if this much of it is new.
_NEW = 1e-14
# In the count of work, assembling a matrix equals this many products with it, and orthogonalising
# equals the projection of this many terms.
_ASSEMBLY, _ORTHOGONALISING = 50, 12


class Projection:
    """Real symmetric matrices and their loads, projected on a real orthonormal basis.

    The basis grows to `most` vectors at most. Each term has loads for `cases` load cases. The
    columns of `constant` (unknown, any) are further load cases, which are the same at every point.
    """

    def __init__(self, constant: Floats, cases: int, most: int) -> None:
        size, self._constant = len(constant), constant
        # The random sums of a residual are projections too, so they come first among the rows.
        self._rows = np.empty((_RESIDUAL_SUMS + most, size))
        self._rows[:_RESIDUAL_SUMS] = np.random.default_rng(1).normal(size=(_RESIDUAL_SUMS, size))
        self._rows[:_RESIDUAL_SUMS] /= np.sqrt(_RESIDUAL_SUMS)
        self._terms: list[tuple[csr_array, Floats]] = []
        self._matrices = np.zeros((0, _RESIDUAL_SUMS, 0))
        self._loads = np.zeros((0, _RESIDUAL_SUMS, cases))
        self._constant_loads = self._rows[:_RESIDUAL_SUMS] @ constant
        self.rank, self.most = 0, most
        #: The operations so far, counted as in `spectral.work`.
        self.work = 0.0

    @property
    def basis(self) -> Floats:
        """The vectors (rank, unknown)."""
        return self._rows[_RESIDUAL_SUMS : _RESIDUAL_SUMS + self.rank]

    def add_term(self, matrix: csr_array, loads: Floats) -> None:
        """A further `matrix` and `loads` (unknown, case), which share a coefficient."""
        rows = self._rows[: _RESIDUAL_SUMS + self.rank]
        self._terms.append((matrix, loads))
        self._matrices = np.concatenate([self._matrices, [rows @ (matrix @ self.basis.T)]])
        self._loads = np.concatenate([self._loads, [rows @ loads]])
        self._count(rows.size * self.rank, matrix.nnz * (self.rank + _ASSEMBLY))

    def add_solutions(self, solutions: Complexes, importance: Floats) -> None:
        """Extend the basis by the real and imaginary parts of `solutions` (unknown, any).

        Each is normalised and then scaled by its `importance` (any,), at most 1, so that a less
        important one is kept to fewer digits.
        """
        norms = np.linalg.norm(solutions, axis=0)
        good = np.isfinite(norms) & (norms > 0)
        scaled = solutions[:, good] * (importance[good] / norms[good])
        new, basis = np.hstack([scaled.real, scaled.imag]), self.basis
        new -= basis.T @ (basis @ new)
        new, triangle, _ = qr(new, mode="economic", pivoting=True, check_finite=False)
        count = min(int(np.count_nonzero(abs(np.diag(triangle)) > _NEW)), self.most - self.rank)
        if not count:
            return
        new = new[:, :count]
        new = np.ascontiguousarray(np.linalg.qr(new - basis.T @ (basis @ new))[0])

        old, first = self.rank, _RESIDUAL_SUMS + self.rank
        self.rank += count
        rows = self._rows[: first + count]
        rows[first:] = new.T
        grown = np.empty((len(self._terms), len(rows), self.rank))
        grown[:, :first, :old] = self._matrices
        for projected, (matrix, _) in zip(grown, self._terms, strict=True):
            projected[:, old:] = rows @ (matrix @ new)
            projected[first:, :old] = projected[_RESIDUAL_SUMS:first, old:].T
        self._matrices = grown
        self._loads = np.hstack([self._loads, [new.T @ loads for _, loads in self._terms]])
        self._constant_loads = np.vstack([self._constant_loads, new.T @ self._constant])
        sparse = sum(matrix.nnz for matrix, _ in self._terms) * count
        self._count(rows.size * count * (len(self._terms) + _ORTHOGONALISING), sparse)

    def solver(self, within: Complexes | None = None) -> Callable[[Complexes], Complexes]:
        """The function from coefficients (point, term) to solutions (point, rank, case).

        Given solutions `within` (point, rank, case), it projects once more, on those. That is far
        cheaper, and as good at the points between them.
        """
        matrices, local = self._matrices[:, _RESIDUAL_SUMS:], None
        if within is not None:
            local = np.ascontiguousarray(np.linalg.qr(np.hstack(list(within)))[0])
            self._count(3 * matrices.size * local.shape[1])
            matrices = local.T @ (matrices @ local.view(float)).view(complex)

        def solve(coefficients: Complexes) -> Complexes:
            loads, size = self._loads_at(coefficients)[:, _RESIDUAL_SUMS:], matrices.shape[1]
            loads = loads if local is None else local.T @ loads
            flat = matrices.reshape(len(matrices), -1)
            if local is None:
                summed = np.empty((len(loads), size * size), dtype=complex)
                summed.real, summed.imag = coefficients.real @ flat, coefficients.imag @ flat
            else:
                summed = coefficients @ flat
            self._count(len(loads) * (3 * size**3 + 8 * matrices.size))
            try:
                found = np.linalg.solve(summed.reshape(-1, size, size), loads)
            except np.linalg.LinAlgError:
                found = np.zeros_like(loads)  # the residuals will show it
            return np.asarray(found if local is None else local @ found)

        return solve

    def residuals(self, coefficients: Complexes, solutions: Complexes) -> Floats:
        """About the norm (point, case) of f − D·x, over all the unknowns."""
        points, _, cases = solutions.shape
        columns = np.ascontiguousarray(solutions.swapaxes(0, 1)).reshape(self.rank, -1)
        forces = (self._matrices[:, :_RESIDUAL_SUMS] @ columns.view(float)).view(complex)
        forces = forces.reshape(-1, _RESIDUAL_SUMS, points, cases)
        left = self._loads_at(coefficients)[:, :_RESIDUAL_SUMS]
        left -= np.einsum("pt,tspc->psc", coefficients, forces)
        return np.asarray(np.linalg.norm(left, axis=1))

    def _count(self, dense: float, sparse: float = 0) -> None:
        """Add the work of one step, from its real multiply-adds in `dense` and `sparse`
        products."""
        self.work += PER_PROJECTION_STEP + dense * PER_DENSE_PRODUCT + sparse * PER_SPARSE_PRODUCT

    def _loads_at(self, coefficients: Complexes) -> Complexes:
        loads = np.empty((len(coefficients), *self._constant_loads.shape), dtype=complex)
        loads[:] = self._constant_loads
        return np.concatenate([np.tensordot(coefficients, self._loads, 1), loads], axis=2)
