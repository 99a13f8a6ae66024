"""The steps of `arnoldi_modes` on one mesh: Ritz estimates of the modes, the modes of the matrix
polynomial, and their checks against the exact elements.
"""

from contextlib import suppress
from math import comb
from typing import NamedTuple

import numpy as np

from spectral.analyses.eigen.eigenproblem import TOLERANCE, TRUSTED_CONDITION, Eigenvalues
from spectral.arrays import EPSILON, Floats
from spectral.assembly.mechanisms import require_resistance, rigid_motions
from spectral.assembly.stiffness_series import RealStiffness
from spectral.assembly.system import System
from spectral.assembly.vibrations import Vibrations
from spectral.context import Context
from spectral.lanes.layout import LANES
from spectral.solvers.arnoldi import RESIDUAL, Arnoldi, rayleigh_ritz
from spectral.solvers.matrix_polynomial import SymmetricFactor

# The vectors in a block. The wider ones are for modes that are repeated more often.
_BLOCKS, _MOST_SPARE = (4, 16, 64), 600
# A factor with more entries is read from memory, which takes as long for twice the vectors.
_CACHED = 3_000_000
# The count is taken in a gap between values of ω² that is at least this wide, and relative.
_GAP = 1e-3
# Counts avoid round multiples of a frequency, where the elements' poles tend to lie.
_GOLDEN, ABOVE = 0.381966, 1.0026
# A free frame is factorised at minus this share of the bound.
_SHIFT = 0.03
# The largest error of a shape, in energy, that is accepted.
_SHAPE_ERROR = 1e-7
# If it is larger, the iteration goes on to this share of its tolerance.
_STRICTER = 1e-3


class FrameModes(NamedTuple):
    """The `rigid` motions (unknown, motion) of a `system` whose members may have been cut, and the
    `spectrum` and the `vibrations` of its other modes."""

    system: System
    rigid: Floats
    spectrum: Eigenvalues
    vibrations: Vibrations | None


class RoughModes(NamedTuple):
    """What the Ritz estimates give: an ω² that is a `bound` above the modes wanted, and `loads`
    (unknown, any) that excite them.

    A Taylor series in ω² needs at least the `least_radius`, or rounding in the stiffness hides the
    inertia.
    """

    bound: float
    least_radius: float
    loads: Floats


class Unconfirmed(Exception):
    """The modes cannot be shown to be complete and accurate."""


def require(holds: bool | np.bool_) -> None:
    """Give up on this method unless the condition holds."""
    if not holds:
        raise Unconfirmed


def trusted_count(stiffness: RealStiffness, square: float) -> int:
    """The Wittrick–Williams count below ω² = `square`, if rounding cannot have changed it."""
    count, condition = stiffness.count_below(square)
    require(condition < TRUSTED_CONDITION)
    return count


class FactorisedFrame:
    """One mesh's static `stiffness`, with its factor if it has no `rigid` motions."""

    def __init__(self, stiffness: RealStiffness, context: Context) -> None:
        self._stiffness, self._context, system = stiffness, context, stiffness.system
        self._sizes = stiffness.sizes @ abs(stiffness.static)
        self._static = SymmetricFactor(stiffness.layout, stiffness.entries @ stiffness.static)
        self.rigid: Floats = np.zeros((system.size, 0))
        if not self._static.condition(self._sizes) < 1e-3 * TRUSTED_CONDITION:
            require_resistance(system)
            self.rigid = rigid_motions(system)
            require(self.rigid.size > 0)

    def _iteration(
        self, polynomial: Floats, shift: float, start: Floats, most: int
    ) -> tuple[Arnoldi, SymmetricFactor]:
        """Arnoldi's iteration for t + `shift` on a `polynomial` (entry, term) in t, from the
        vectors `start` (unknown, vector), and its factor."""
        layout, factor, powers = self._stiffness.layout, self._static, range(polynomial.shape[1])
        if shift:
            moved = [[comb(i, j) * (-shift) ** max(i - j, 0) for j in powers] for i in powers]
            polynomial = polynomial @ np.array(moved)
            factor = SymmetricFactor(layout, polynomial[:, 0])
        require((factor.pivots > 0).all() and 2 * start.shape[1] < layout.size)
        # A cluster needs many more vectors, which are cheap beside a costly factorisation.
        most += 20 * start.shape[1] + min(int(layout.pattern.operations ** (1 / 3)), _MOST_SPARE)
        entries = -polynomial[:, 1:]

        def product(vectors: Floats) -> Floats:
            self._context.solved(start.shape[1])
            return layout.product(entries, vectors)

        return Arnoldi(factor, product, len(powers) - 1, start, most), factor

    def _random(self, rows: int, block: int) -> Floats:
        """Seeded columns: a `block` of them, and more that take up the rigid motions."""
        spare = LANES * -(-self.rigid.shape[1] // LANES)
        block = max(block, 2 * LANES * int(self._stiffness.layout.pattern.offset[-1] > _CACHED))
        return np.random.default_rng(0).standard_normal((rows, block + spare))

    def rough_modes(self, count: int) -> RoughModes:
        """The lowest `count` modes, by Rayleigh and Ritz on static shapes."""
        stiffness, rigid = self._stiffness, self.rigid.shape[1]
        mass, small = stiffness.rough_mass()
        pencil = stiffness.entries @ np.column_stack([stiffness.static, -mass])
        shift, start = small * bool(rigid), self._random(len(self._sizes), _BLOCKS[0])
        iteration, _ = self._iteration(pencil, shift, start, 2 * count)
        iteration.extend(3 * count // 2 + 8 + 3 * rigid)
        values, _, mixtures = iteration.ritz_values()
        require(len(values) >= count and values[count - 1] > shift)
        # The vectors have unit energy.
        x = iteration.vectors(mixtures[:, : count + LANES])
        stiffest = (self._sizes @ x**2 * values[: x.shape[1]])[:count].max()
        loads = stiffness.layout.product(
            pencil[:, :1] - shift * pencil[:, 1:],
            (x @ self._random(x.shape[1], _BLOCKS[0]))[:, None],
        )
        return RoughModes(
            ABOVE * (values[count - 1] - shift), 4 * EPSILON * stiffest / TOLERANCE, loads
        )

    def modes(
        self, polynomial: Floats, radius: float, count: int, rough: RoughModes, below: float | None
    ) -> FrameModes:
        """The lowest `count` modes, from the `polynomial` (value, term) in ω²/`radius` that
        approximates the elements' values.

        If `below` gives an ω², exactly `count` modes are known to lie below it.
        """
        stiffness, shift = self._stiffness, _SHIFT * rough.bound / radius * bool(self.rigid.size)
        matrices = stiffness.entries @ polynomial
        for block in _BLOCKS:
            start = self._random(len(self._sizes), block) if block > _BLOCKS[0] else rough.loads
            iteration, factor = self._iteration(matrices, shift, start, 10 * count)
            values, vectors, beyond = _converged(iteration, count, shift)
            if below:
                found, counted = int((radius * values < below).sum()), count
            else:
                limit = values[-1] + _GOLDEN * (min(beyond, 1.1 * values[-1]) - values[-1])
                found, counted = len(values), trusted_count(stiffness, radius * limit)
            if found == counted:
                with suppress(Unconfirmed):
                    return self._checked(matrices, factor, radius, values[:found], vectors)
                # Near a pole, the iteration's own residual flatters it.
                values, vectors, _ = _converged(iteration, found, shift, _STRICTER)
                return self._checked(matrices, factor, radius, values[:found], vectors)
            require(found < counted)
        raise Unconfirmed

    def _checked(
        self, matrices: Floats, factor: SymmetricFactor, radius: float, values: Floats, x: Floats
    ) -> FrameModes:
        """The modes with these `values` of ω²/`radius` and vectors `x` (unknown, mode), once they
        are refined, and found to satisfy the exact elements."""
        stiffness, system, rigid = self._stiffness, self._stiffness.system, self.rigid.shape[1]
        require(len(values) > rigid and (abs(values[:rigid]) < 1e-6 * values[rigid]).all())
        values, x = values[rigid:], x[:, rigid : len(values)]
        energies, magnitudes = stiffness.static_energies(system.connection @ x)
        inertia = stiffness.layout.projection(-matrices[:, 1:], x)
        values, turn = rayleigh_ritz(np.concatenate([energies[None], inertia]), values)
        require((values > 0).all())
        x, omega = x @ turn, np.sqrt(radius * values)

        force = stiffness.end_forces(omega, system.connection @ x)
        residual = system.connection.T @ force
        # Each mode has unit mass, so its energy is its value.
        misfit, rounding = abs((x * residual).sum(axis=0)), EPSILON * self._sizes @ x**2
        require((misfit < TOLERANCE * values + rounding).all())
        factor.forward(residual)
        shape_error = np.sqrt((1 / factor.pivots) @ residual**2 / values)
        require((shape_error < _SHAPE_ERROR).all())
        # Rounding enters by the strains, and by the series' share of the whole stiffness.
        error = (EPSILON * magnitudes @ turn**2 / values + rounding + shape_error**2 / _GAP) / 2
        require((error < TOLERANCE).all())

        s = 1j * omega + 0.0
        spectrum = Eigenvalues(s, error, np.zeros(len(s), dtype=np.int64))
        return FrameModes(
            system, self.rigid, spectrum, Vibrations(s, 0 * s, (system.basis @ x).T, force.T)
        )


def _converged(
    iteration: Arnoldi, count: int, shift: float, strictness: float = 1.0
) -> tuple[Floats, Floats, float]:
    """The lowest `count` values and any more up to a gap, their vectors, and the next value."""
    for values, residual, mixtures in iteration.stages(count):
        values = values - shift
        gaps = np.flatnonzero(np.diff(values[count - 1 :]) > _GAP * values[count - 1 : -1])
        if not len(gaps):
            continue
        found, beyond = values[: count + gaps[0]], values[count + gaps[0]]
        # A shape's error is its residual over the gap to the modes that are left out.
        allowed = strictness * np.minimum(RESIDUAL, _SHAPE_ERROR * (1 - found / beyond))
        if (residual[: len(found)] < allowed).all():
            return found, iteration.vectors(mixtures[:, : len(found)]), float(beyond)
    raise Unconfirmed
