"""The lowest eigenvalues t of A₀·x = Σ tᵏ·Aₖ·x, for symmetric Aₖ and a positive definite A₀.

This is block Arnoldi iteration on the companion matrix, whose eigenvalues are 1/t and whose vectors
are [x, t·x, t²·x, ...]. All the parts of all its Krylov vectors lie in one space, which grows by a
block a step, so only their coordinates are kept: two-level orthogonal Arnoldi, or TOAR. With
A₀ = R·Rᵀ, that space is orthonormal in Rᵀ·x, so that one term gives the symmetric Lanczos method.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple, Protocol

import numpy as np
from scipy.linalg import eig, eigh

from spectral.arrays import EPSILON, Floats

#: A smaller relative residual is converged. The error of an eigenvalue is about its square.
RESIDUAL = 2e-9
# Each part tᵏ·x of a Krylov vector is scaled by this relative to the one before, which is about the
# largest ratio of successive terms of the polynomial.
_WEIGHT = 0.03
_PASSES = 6


class Breakdown(Exception):
    """The Krylov space can grow no further."""


class RitzValues(NamedTuple):
    """The positive Ritz `values` t (value,), ascending, with their relative `residual`s. `mixtures`
    (Krylov vector, value) are the coefficients of their Ritz vectors.
    """

    values: Floats
    residual: Floats
    mixtures: Floats


class Factor(Protocol):
    """L·D·Lᵀ, with the `pivots` D."""

    pivots: Floats

    def forward(self, x: Floats) -> Floats:
        """L⁻¹x, for `x` (unknown, vector), which it may overwrite."""

    def backward(self, x: Floats) -> Floats:
        """L⁻ᵀx, likewise."""


class Arnoldi:
    """The iteration for the `factor` of A₀, from the response to a block of loads, `start`
    (unknown, vector). It has room for `most` vectors.

    `product` gives Σ Aₖ·xₖ (unknown, vector) for k = 1 to `terms`, from x (unknown, k, vector).
    It sees no more vectors of a repeated eigenvalue than the block has, unless by rounding.
    """

    def __init__(
        self,
        factor: Factor,
        product: Callable[[Floats], Floats],
        terms: int,
        start: Floats,
        most: int,
    ) -> None:
        self._factor, self._product, self._roots = factor, product, np.sqrt(factor.pivots)[:, None]
        self._terms, (unknowns, block) = terms, start.shape
        self._block, room = block, min(most + block, unknowns)
        # As rows: the space's orthonormal vectors Rᵀ·x, their x, and the Krylov vectors in it.
        self._space, self._motions = np.empty((2, room, unknowns))
        self._krylov = np.zeros((room, room * self._terms))
        self._hessenberg = np.zeros((room, room))
        #: How many vectors have been multiplied.
        self.size = 0
        self._widen(start.copy(), 0)
        self._krylov[range(block), self._terms * np.arange(block)] = 1

    def extend(self, size: int) -> None:
        """Iterate until there are `size` Krylov vectors."""
        terms, block = self._terms, self._block
        while self.size < size:
            last, known = self.size, self.size + block
            if known + block > len(self._space):
                raise Breakdown
            parts = self._krylov[last:known, : known * terms].T.reshape(known, terms, block)
            unweighted = (parts / _WEIGHT ** np.arange(terms)[:, None]).reshape(known, -1)
            used = slice(int(unweighted.any(axis=1).argmax()), known)
            x = (unweighted[used].T @ self._motions[used]).T
            new = np.zeros((known + block, terms, block))
            new[:, 0] = self._widen(self._product(x.reshape(-1, terms, block)), known)
            new[:known, 1:] = _WEIGHT * parts[:, :-1]
            flat = new.reshape(-1, block)
            unit, shares = _orthonormalised(self._krylov[:known, : len(flat)], flat)
            self._krylov[known : known + block, : len(flat)] = unit.T
            self._hessenberg[: known + block, last:known] = shares
            self.size = known

    def _widen(self, loads: Floats, known: int) -> Floats:
        """Add the responses to `loads` (unknown, block) to the `known` vectors, and return their
        coordinates. The loads are overwritten."""
        unit, shares = _orthonormalised(
            self._space[:known], self._factor.forward(loads) / self._roots
        )
        self._space[known : len(shares)] = unit.T
        self._motions[known : len(shares)] = self._factor.backward(unit / self._roots).T
        return shares

    def ritz_values(self) -> RitzValues:
        """The current estimates of the eigenvalues."""
        square, beyond = np.split(
            self._hessenberg[: self.size + self._block, : self.size], [self.size]
        )
        inverses, mixtures = eigh(square) if self._terms == 1 else eig(square)
        order = np.argsort(-inverses.real, kind="stable")[: (inverses.real > 0).sum()]
        inverses, mixtures = inverses[order], mixtures[:, order]
        residual = np.linalg.norm(beyond @ mixtures, axis=0) / abs(inverses)
        # Rounding may part a repeated eigenvalue into a conjugate pair.
        mixtures = np.where(inverses.imag < 0, mixtures.imag, mixtures.real)
        return RitzValues(1 / inverses.real, residual, mixtures)

    def stages(self, count: int) -> Iterator[RitzValues]:
        """Ritz values from an ever larger space, starting at the size at which the lowest `count`
        have usually converged.
        """
        size = 3 * count + 28
        while True:
            self.extend(size)
            yield self.ritz_values()
            size = self.size + max(8, self.size // 8)

    def vectors(self, mixtures: Floats, transformed: bool = False) -> Floats:
        """The x (unknown, value) of those `mixtures` or, if `transformed`, their Rᵀ·x."""
        first = self._krylov[: self.size, : self.size * self._terms : self._terms]
        rows = self._space if transformed else self._motions
        return np.asarray(rows[: self.size].T @ (first.T @ mixtures))


def _orthonormalised(basis: Floats, vectors: Floats) -> tuple[Floats, Floats]:
    """New orthonormal columns beside the rows of `basis`, and the `vectors` in terms of both.

    It is block Gram–Schmidt, repeated until a pass changes little. The first pass takes only the
    last two blocks, which hold nearly all that there is to remove.
    """
    known, count = len(basis), vectors.shape[1]
    shares = np.vstack([np.zeros((known, count)), np.eye(count)])
    for done in range(_PASSES):
        some = slice(0 if done else max(known - 2 * count, 0), known)
        along = basis[some] @ vectors
        vectors = vectors - (along.T @ basis[some]).T
        squares, turn = np.linalg.eigh(vectors.T @ vectors)
        if not squares[-1] > 0:
            break
        lengths = np.sqrt(np.maximum(squares, EPSILON * squares[-1]))
        vectors = vectors @ (turn / lengths)
        shares[some] += along @ shares[known:]
        shares[known:] = (turn * lengths).T @ shares[known:]
        if done and squares[0] > 0.25:
            return vectors, shares
    raise Breakdown


def rayleigh_ritz(projections: Floats, values: Floats) -> tuple[Floats, Floats]:
    """Better `values` t (mode,), and the mixtures (vector, mode) that make their vectors.

    `projections` (k, vector, vector) are those of A₀, A₁, ... on one vector for each value. The
    divided differences of the polynomial between two values are their vectors' mass product, so
    close modes come out orthogonal. The error of the values is of the second order.
    """
    one, other = values[:, None], values[None]
    stiffness, mass = projections[0].copy(), projections[1].copy()
    difference = np.ones_like(mass)  # (oneᵏ − otherᵏ)/(one − other)
    for power, term in enumerate(projections[2:], 1):
        stiffness += one * other * difference * term
        difference = one * difference + other**power
        mass += difference * term
    unit = np.outer(*[mass.diagonal() ** -0.5] * 2)
    turn = (
        eigh(stiffness * unit, mass * unit, check_finite=False)[1]
        * np.sqrt(unit.diagonal())[:, None]
    )
    # The quotients keep the digits of a value that lies far below the others.
    better = (turn * (stiffness @ turn)).sum(axis=0)
    order = np.argsort(better)
    return better[order], turn[:, order]
