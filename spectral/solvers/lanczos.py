"""The lowest modes of a structure in parts, by Lanczos iteration, confirmed by a Sturm count.

With K + σM = R·Rᵀ, the iteration is on R⁻¹·M·R⁻ᵀ. That is the usual (K + σM)⁻¹·M with one half
of the solution on each side of M. It is symmetric, so a singular M only adds zero eigenvalues.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.linalg import eigh
from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh

from spectral.arrays import EPSILON, Floats
from spectral.solvers.arnoldi import RESIDUAL, Arnoldi, Breakdown
from spectral.solvers.lanczos_parts import Factor, PartitionedStructure

# Modes found beyond those asked for, so that there is usually a gap in which to count.
_SPARE_MODES = 2
_DENSE_SIZE, _BLOCK = 60, 8
_TOLERANCE, _RESTARTS = 1e-11, 300
# A pivot below this share of its diagonal entry may be all rounding.
_LEAST_PIVOT = 1e-14
# The eigenvalues of one iteration span no more than this, or the highest would lose digits.
_WIDEST_SPAN = 1e9
# A set of modes is resolved again among themselves if they lie this far below the highest.
_LOW_CLUSTER = 1e-4
# Refinement ends at this relative error in ω², or after this many steps.
_SETTLED, _REFINEMENTS = 1e-11, 40
_SEARCHES = 30
# The Sturm count is taken at this fraction of a gap, which no regular spacing of modes hits.
_GOLDEN = 0.381966


class Unsolvable(Exception):
    """No shift makes K + σM positive definite, or the iteration does not converge."""


class Eigenpairs(NamedTuple):
    """Rising eigenvalues ω² (mode,) and their mass-normalised `vectors` (unknown, mode).

    `error` is an estimate of the largest relative one from rounding. `confirmed` says that a
    Sturm count has shown that none is missing.
    """

    values: Floats
    vectors: Floats
    error: float
    confirmed: bool


class Lanczos:
    """The modes of a `structure`. Each method returns all that it was asked for, and maybe more.

    `solved` is called with the number of right-hand sides after each block of solutions.
    """

    def __init__(
        self, structure: PartitionedStructure, solved: Callable[[int], None] = lambda count: None
    ) -> None:
        self.structure, self._solved = structure, solved
        self._random = np.random.default_rng(0)
        stiffness, mass = structure.stiffness_diagonal.sum(), structure.mass_diagonal.sum()
        self._scale = float(stiffness / mass) if stiffness and mass else 1.0
        self._shift = 0.0
        self._factorise(self._shift)

    @cached_property
    def available(self) -> int:
        """How many modes the structure has."""
        return self.structure.mode_count()

    @cached_property
    def _factor(self) -> Factor:
        return self.structure.shifted(self._shift)

    def lowest(self, count: int) -> Eigenpairs:
        """The lowest `count` modes, or all that there are."""
        wanted = min(count + _SPARE_MODES, int(np.count_nonzero(self.structure.mass_diagonal)))
        if not wanted:
            return Eigenpairs(np.zeros(0), np.zeros((self.structure.size, 0)), 0.0, True)
        inverses, basis = self._first_search(wanted)
        for _ in range(_SEARCHES):
            values, vectors, error, noise = self._refine(inverses, basis)
            limit = _counting_place(values, count, noise)
            if limit <= noise:
                # No count holds among rigid modes, or in the rounding: find some above them.
                if len(values) < self.available:
                    return self.lowest(2 * len(values) + _SPARE_MODES)
                return Eigenpairs(values, vectors, error, True)
            del self._factor  # seldom needed again, and as large as the one that counts
            missing = self.count_below(limit) - int((values < limit).sum())
            if missing <= 0:
                break
            # One Krylov space holds one mode of a repeated set. Search again, without those found.
            more, beside = self._search(min(missing, count, len(basis) - len(values)), basis)
            if not (more * (limit + self._shift) > 1).any():
                break
            new = more > inverses.min()
            inverses, basis = np.append(inverses, more[new]), np.hstack([basis, beside[:, new]])
        return Eigenpairs(values, vectors, error, missing == 0)

    def below(self, limit: float, expected: int) -> Eigenpairs:
        """All modes with ω² below `limit`. `expected` is an estimate of their number."""
        count = expected + 1
        while True:
            spectrum = self.lowest(count)
            if len(spectrum.values) < count or spectrum.values[count - 1] >= limit:
                return spectrum
            count *= 2

    def count_below(self, limit: float) -> int:
        """Sturm's count of the modes with ω² below `limit`."""
        for nudge in (0.0, 1e-13, 1e-11, 1e-9):
            pivots = self.structure.shifted(-limit * (1 + nudge)).pivots
            if np.isfinite(pivots).all() and pivots.all():
                return int((pivots < 0).sum())
        raise Unsolvable

    def _factorise(self, shift: float) -> None:
        """Factorise at this shift or, as a free structure needs, at the least that will do."""
        structure = self.structure
        while shift <= 1e6 * self._scale:
            factor = structure.shifted(shift)
            diagonal = structure.stiffness_diagonal + shift * structure.mass_diagonal
            if (factor.pivots > _LEAST_PIVOT * diagonal).all():
                self._factor = factor
                self._shift, self._roots = shift, np.sqrt(factor.pivots)
                #: The least share of a diagonal entry that is left in its pivot.
                self.weakest_pivot = float((factor.pivots / diagonal).min(initial=1))
                return
            del factor
            shift = max(100 * shift, 10 * _LEAST_PIVOT * self._scale)
        raise Unsolvable

    def _first_search(self, wanted: int) -> tuple[Floats, Floats]:
        """`_search` for up to `wanted` modes. The shift is raised until their eigenvalues span a
        range that loses no digits.
        """
        for _ in range(_SEARCHES):
            inverses, basis = self._search(wanted, np.zeros((self.structure.size, 0)))
            if inverses.min() * _WIDEST_SPAN > inverses.max():
                return inverses, basis
            if wanted > self.available:
                wanted = self.available
                continue
            highest = 1 / max(inverses.min(), 100 * EPSILON * inverses.max())
            self._factorise(100 * highest / _WIDEST_SPAN)
        raise Unsolvable

    def _displacements(self, y: Floats) -> Floats:
        return self._factor.backward((y.T / self._roots).T)

    def _search(self, count: int, known: Floats) -> tuple[Floats, Floats]:
        """The `count` largest 1/(ω² + σ) and their vectors, orthogonal to the `known` ones."""
        size = self.structure.size

        def apply(y: Floats) -> Floats:
            inertia = self.structure.mass(self._displacements(y - known @ (y @ known)))
            y = self._factor.forward(inertia) / self._roots
            return np.asarray(y - known @ (y @ known))

        if size <= max(_DENSE_SIZE, 4 * count):
            inverses, basis = np.linalg.eigh([apply(unit) for unit in np.eye(size)])
            return inverses[size - count :], basis[:, size - count :]
        if not known.size:
            with suppress(Breakdown):
                return self._search_in_blocks(count)
        # ARPACK restarts, so that it has room for any cluster.
        # Its test is absolute for tiny eigenvalues, so bring the largest near 1 or above.
        start = self._random.standard_normal(size)
        unit = float(np.linalg.norm(apply(start)) / np.linalg.norm(start)) or 1.0
        operator = LinearOperator((size, size), lambda y: apply(y.ravel()) / unit, dtype=float)
        for room in (2 * count + 10, 4 * count + 60):
            try:
                inverses, basis = eigsh(
                    operator,
                    count,
                    which="LA",
                    v0=start,
                    ncv=min(room, size),
                    tol=_TOLERANCE,
                    maxiter=_RESTARTS,
                )
            except ArpackError:
                continue
            return inverses * unit, basis
        raise Unsolvable

    def _search_in_blocks(self, count: int) -> tuple[Floats, Floats]:
        """As `_search`. A solution takes as long to read the factor for one vector as for many."""
        start = self._random.standard_normal((self.structure.size, _BLOCK))

        def product(vectors: Floats) -> Floats:
            self._solved(_BLOCK)
            return self.structure.mass(vectors[:, 0])

        iteration = Arnoldi(self._factor, product, 1, start, 8 * count + 80)
        for values, residual, mixtures in iteration.stages(count):
            if len(values) >= count and residual[:count].max() < RESIDUAL:
                return 1 / values[:count], iteration.vectors(mixtures[:, :count], transformed=True)
        raise Breakdown

    def _refine(self, inverses: Floats, basis: Floats) -> tuple[Floats, Floats, float, float]:
        """Eigenvalues and vectors, their relative error, and the factor's own error in ω².

        Rounding in the factor shifts the lowest modes of a slender mesh. Energies from the
        elements' strains are free of it, so they both reveal the error and drive it out, by
        inverse iteration on the residuals.
        """
        structure = self.structure
        values, vectors = self._rayleigh_ritz(self._displacements(basis))
        drift = abs(np.sort(1 / inverses) - self._shift - values)
        diagonal_energy = structure.stiffness_diagonal @ vectors**2
        # The factors 10 here and 1e4 below are empirical margins over the rounding that is seen.
        noise = 10 * float(drift.max()) + 10 * EPSILON * float(diagonal_energy.min())
        # The error of a Rayleigh quotient is of the second order.
        rough = drift > np.sqrt(_SETTLED) * 1e-2 * values
        error = 0.0
        for _ in range(_REFINEMENTS * bool(rough.any())):
            chosen = vectors[:, rough]
            residual = structure.stiffness(chosen) - structure.mass(chosen) * values[rough]
            step = self._factor.solve(residual)
            step -= vectors @ (vectors.T @ structure.mass(step))
            gain = abs((residual * step).sum(axis=0))
            floor = 1e4 * EPSILON**2 * diagonal_energy[rough] / _SETTLED
            error = float((gain / np.maximum(values[rough] + floor, np.finfo(float).tiny)).max())
            vectors[:, rough] -= step
            values, vectors = self._rayleigh_ritz(vectors)
            if error < _SETTLED:
                break
        return values, vectors, error, noise

    def _rayleigh_ritz(self, vectors: Floats) -> tuple[Floats, Floats]:
        """The best modes within the span of `vectors`, by Rayleigh and Ritz."""
        structure = self.structure
        products = vectors.T @ structure.mass(vectors)
        unit = np.diagonal(products) ** -0.5
        values, turn = eigh(
            *(m * np.outer(unit, unit) for m in (structure.energies(vectors), products))
        )
        vectors = vectors @ (unit[:, None] * turn)
        low = int((values < _LOW_CLUSTER * values[-1]).sum())
        if 0 < low < len(values):
            values[:low], vectors[:, :low] = self._rayleigh_ritz(vectors[:, :low])
        return np.maximum(values, 0), vectors


def _counting_place(values: Floats, count: int, noise: float) -> float:
    """Where a Sturm count proves the first `count` of the rising `values` to be the lowest.

    That is in a gap above them. Failing one, it is just below the last and its repeats, since
    more repeats would change nothing.
    """
    last = min(count, len(values)) - 1
    margin = noise + 1e-9 * values
    gaps = np.flatnonzero(np.diff(values) > 4 * margin[1:])
    if len(above := gaps[gaps >= last]):
        return float(values[above[0]] + _GOLDEN * (values[above[0] + 1] - values[above[0]]))
    first = gaps[-1] + 1 if len(gaps) else 0
    return float(values[first] - margin[first])
