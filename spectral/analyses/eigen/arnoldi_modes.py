"""The lowest undamped modes of a large frame, from two real factorisations.

1. A few Lanczos steps on the static stiffness and the mass give a bound above the modes wanted.
2. Up to that bound, D(ω²) is a short polynomial. Members whose own modes lie too near are cut.
3. Arnoldi's iteration finds the polynomial's modes, with the factor of the static stiffness.
4. The exact elements check each mode, and one Wittrick–Williams count shows that none is missed.
"""

from collections.abc import Callable
from math import comb
from typing import NamedTuple

import numpy as np

from spectral.analyses.eigen.eigenproblem import (
    TOLERANCE,
    TRUSTED_CONDITION,
    Eigenproblem,
    Eigenvalues,
)
from spectral.arrays import EPSILON, Floats, Integers
from spectral.assembly.mechanisms import require_resistance, rigid_motions
from spectral.assembly.stiffness_series import REACH, RealStiffness
from spectral.assembly.system import System
from spectral.assembly.vibrations import Vibrations
from spectral.context import Context, one_blas_thread
from spectral.elements.exact.elements import ExactElements
from spectral.lanes.layout import LANES
from spectral.solvers.arnoldi import RESIDUAL, Arnoldi, Breakdown, rayleigh_ritz
from spectral.solvers.matrix_polynomial import SymmetricFactor

# Counting is faster below so many unknowns, or so many for each mode, or above so many modes.
_FEWEST_UNKNOWNS, _UNKNOWNS_A_MODE, _MOST_MODES = 200, 10, 500
# Members are halved so many times at most, while the unknowns grow by no more than this factor.
_HALVINGS, _GROWTH = 6, 40
# The vectors in a block. The wider ones are for modes that are repeated more often.
_BLOCKS, _MOST_SPARE = (4, 16, 64), 600
# A factor with more entries is read from memory, which takes as long for twice the vectors.
_CACHED = 3_000_000
# The count is taken in a gap between values of ω² that is at least this wide, and relative.
_GAP = 1e-3
# No count is taken at a round multiple of a frequency, as poles are.
_GOLDEN, _ABOVE = 0.381966, 1.0026
# A free frame is factorised at minus this share of the bound.
_SHIFT = 0.03
# The largest error of a shape, in energy, that is accepted.
_SHAPE_ERROR = 1e-7


class FrameModes(NamedTuple):
    """The `rigid` motions (unknown, motion) of a `system` whose members may have been cut, and the
    `spectrum` and the `vibrations` of its other modes."""

    system: System
    rigid: Floats
    spectrum: Eigenvalues
    vibrations: Vibrations | None


class _RoughModes(NamedTuple):
    """An ω² that is a `bound` above the modes wanted, and `loads` (unknown, any) that excite them.

    On a circle of less than the `least_radius`, their inertia is lost in the stiffness's rounding.
    """

    bound: float
    least_radius: float
    loads: Floats


class _Unconfirmed(Exception):
    """The modes cannot be shown to be complete and accurate."""


def arnoldi_modes(
    problem: Eigenproblem,
    count: int | None,
    below: float | None = None,
    held: Callable[[System], System] | None = None,
) -> FrameModes | None:
    """The lowest `count` modes, rigid ones included, or those `below` a frequency in rad/s.

    There may be a few more. It returns None where counting is faster, or the only sure way. A
    system with rigid motions is first `held`, if that function is given, and must then have none.
    """
    if problem.case.plate is not None or not _worthwhile(problem.system.size, count or 1):
        return None
    try:
        with one_blas_thread(), np.errstate(all="ignore"):
            return _search(problem, count, below, held)
    except (_Unconfirmed, Breakdown, np.linalg.LinAlgError):
        return None


def _worthwhile(unknowns: int, count: int) -> bool:
    return unknowns >= max(_FEWEST_UNKNOWNS, _UNKNOWNS_A_MODE * count) and count <= _MOST_MODES


def _require(holds: bool | np.bool_) -> None:
    if not holds:
        raise _Unconfirmed


def _search(
    problem: Eigenproblem,
    count: int | None,
    below: float | None,
    held: Callable[[System], System] | None,
) -> FrameModes:
    stiffness, bound = RealStiffness(problem.system), np.inf
    if count is None:
        assert below is not None
        bound = _ABOVE * below * below
        _require(np.isfinite(bound))
        count = _trusted_count(stiffness, bound)
        _require(_worthwhile(problem.system.size, count))

    # The whole search takes about as long as one frequency for each mode.
    problem.system.expect(count, problem.context)
    pieces = np.ones(len(problem.case.members), dtype=np.int64)
    for _ in range(_HALVINGS + 1):
        problem.context.progress(0, None)
        frame, before = _Frame(stiffness, problem.context), bound
        if held and frame.rigid.size:
            frame = _Frame(stiffness := RealStiffness(held(stiffness.system)), problem.context)
        _require(count > frame.rigid.shape[1] and not (held and frame.rigid.size))
        rough = frame.rough_modes(count)
        bound = min(bound, rough.bound) if below is None else bound
        radius = max(bound, rough.least_radius)
        series = stiffness.taylor_series(radius)
        if not len(dofs := stiffness.unconverged(series)):
            polynomial = stiffness.polynomial(series)
            del series
            return frame.modes(polynomial, radius, count, rough, None if below is None else bound)
        members, accumulation = _members_with(stiffness.system, dofs)
        # No cut moves a frequency at which modes accumulate, though it may lower the bound.
        _require(len(members) > 0 and (accumulation**2 > REACH * radius or bound < 0.9 * before))
        pieces[members] *= 2
        system = problem.cut_system(pieces)
        _require(system.size <= _GROWTH * problem.system.size)
        stiffness = RealStiffness(system)
    raise _Unconfirmed


def _members_with(system: System, dofs: Integers) -> tuple[Integers, float]:
    """The exact members that have any of these local dofs, and the lowest ω (rad/s) at which the
    modes of those elements accumulate."""
    members, lowest = [dofs[:0]], np.inf
    for part in system.mesh.parts:
        some = np.isin(part.dofs, dofs).any(axis=1)
        if isinstance(part.group, ExactElements) and some.any():
            members.append(part.member[some])
            lowest = min(lowest, part.group.channel[some].accumulation_frequency().min())
    return np.unique(np.concatenate(members)), lowest


def _trusted_count(stiffness: RealStiffness, square: float) -> int:
    count, condition = stiffness.count_below(square)
    _require(condition < TRUSTED_CONDITION)
    return count


class _Frame:
    """One mesh's static `stiffness`, with its factor if it has no `rigid` motions."""

    def __init__(self, stiffness: RealStiffness, context: Context) -> None:
        self._stiffness, self._context, system = stiffness, context, stiffness.system
        self._sizes = stiffness.sizes @ abs(stiffness.static)
        self._static = SymmetricFactor(stiffness.layout, stiffness.entries @ stiffness.static)
        self.rigid: Floats = np.zeros((system.size, 0))
        if not self._static.condition(self._sizes) < 1e-3 * TRUSTED_CONDITION:
            require_resistance(system)
            self.rigid = rigid_motions(system)
            _require(self.rigid.size > 0)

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
        _require((factor.pivots > 0).all() and 2 * start.shape[1] < layout.size)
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

    def rough_modes(self, count: int) -> _RoughModes:
        """The lowest `count` modes, by Rayleigh and Ritz on static shapes."""
        stiffness, rigid = self._stiffness, self.rigid.shape[1]
        mass, small = stiffness.rough_mass()
        pencil = stiffness.entries @ np.column_stack([stiffness.static, -mass])
        shift, start = small * bool(rigid), self._random(len(self._sizes), _BLOCKS[0])
        iteration, _ = self._iteration(pencil, shift, start, 2 * count)
        iteration.extend(3 * count // 2 + 8 + 3 * rigid)
        values, _, mixtures = iteration.ritz_values()
        _require(len(values) >= count and values[count - 1] > shift)
        # The vectors have unit energy.
        x = iteration.vectors(mixtures[:, : count + LANES])
        stiffest = (self._sizes @ x**2 * values[: x.shape[1]])[:count].max()
        loads = stiffness.layout.product(
            pencil[:, :1] - shift * pencil[:, 1:],
            (x @ self._random(x.shape[1], _BLOCKS[0]))[:, None],
        )
        return _RoughModes(
            _ABOVE * (values[count - 1] - shift), 4 * EPSILON * stiffest / TOLERANCE, loads
        )

    def modes(
        self, polynomial: Floats, radius: float, count: int, rough: _RoughModes, below: float | None
    ) -> FrameModes:
        """The lowest `count` modes, from the values' `polynomial` (value, term) in ω²/`radius`.

        If an ω² is given, just so many are known to lie `below` it.
        """
        stiffness, shift = self._stiffness, _SHIFT * rough.bound / radius * bool(self.rigid.size)
        matrices = stiffness.entries @ polynomial
        for block in _BLOCKS:
            start = self._random(len(self._sizes), block) if block > _BLOCKS[0] else rough.loads
            iteration, factor = self._iteration(matrices, shift, start, 10 * count)
            values, vectors, beyond = _converged(iteration, count, shift)
            if below:
                found, there = int((radius * values < below).sum()), count
            else:
                limit = values[-1] + _GOLDEN * (min(beyond, 1.1 * values[-1]) - values[-1])
                found, there = len(values), _trusted_count(stiffness, radius * limit)
            if found == there:
                return self._checked(matrices, factor, radius, values[:found], vectors[:, :found])
            _require(found < there)
        raise _Unconfirmed

    def _checked(
        self, matrices: Floats, factor: SymmetricFactor, radius: float, values: Floats, x: Floats
    ) -> FrameModes:
        """The modes with these `values` of ω²/`radius` and vectors `x` (unknown, mode), once they
        are refined, and found to satisfy the exact elements."""
        stiffness, system, rigid = self._stiffness, self._stiffness.system, self.rigid.shape[1]
        _require(len(values) > rigid and (abs(values[:rigid]) < 1e-6 * values[rigid]).all())
        values, x = values[rigid:], x[:, rigid:]
        energies, gross = stiffness.static_energies(system.connection @ x)
        inertia = stiffness.layout.projection(-matrices[:, 1:], x)
        values, turn = rayleigh_ritz(np.concatenate([energies[None], inertia]), values)
        _require((values > 0).all())
        x, omega = x @ turn, np.sqrt(radius * values)

        force = stiffness.end_forces(omega, system.connection @ x)
        residual = system.connection.T @ force
        # Each mode has unit mass, so its energy is its value.
        misfit, rounding = abs((x * residual).sum(axis=0)), EPSILON * self._sizes @ x**2
        _require((misfit < TOLERANCE * values + rounding).all())
        factor.forward(residual)
        shape_error = np.sqrt((1 / factor.pivots) @ residual**2 / values)
        _require((shape_error < _SHAPE_ERROR).all())
        # Rounding enters by the strains, and by the series' share of the whole stiffness.
        error = (EPSILON * gross @ turn**2 / values + rounding + shape_error**2 / _GAP) / 2
        _require((error < TOLERANCE).all())

        s = 1j * omega + 0.0
        spectrum = Eigenvalues(s, error, np.zeros(len(s), dtype=np.int64))
        return FrameModes(
            system, self.rigid, spectrum, Vibrations(s, 0 * s, (system.basis @ x).T, force.T)
        )


def _converged(iteration: Arnoldi, count: int, shift: float) -> tuple[Floats, Floats, float]:
    """The lowest `count` values and any more up to a gap, their vectors, and the next value."""
    for values, residual, mixtures in iteration.stages(count):
        values = values - shift
        gaps = np.flatnonzero(np.diff(values[count - 1 :]) > _GAP * values[count - 1 : -1])
        if len(gaps) and residual[: (end := count + gaps[0])].max() < RESIDUAL:
            return values[:end], iteration.vectors(mixtures[:, :end]), float(values[end])
    raise _Unconfirmed
