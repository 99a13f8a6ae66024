"""The damped eigenvalues of smallest modulus, as the zeros of the pole-free determinant.

The argument principle counts the zeros in ever wider half-rings of the upper half of the s-plane,
so that none is missed. `solvers.zeros` places them.
"""

from typing import NamedTuple

import numpy as np

from spectral.analyses.eigen.determinant import RADII, Determinant
from spectral.analyses.eigen.eigenproblem import TOLERANCE, Eigenproblem, Eigenvalues
from spectral.arrays import Complexes, Integers
from spectral.assembly.mechanisms import undamped_rigid_mode_count
from spectral.model import Case, Rayleigh
from spectral.model.case_tables import rayleigh_of
from spectral.sections.members import material_damping
from spectral.sections.properties import Damping
from spectral.solvers.contour import Cells
from spectral.solvers.zeros import Zeros

# A half-ring runs between these angles (rad), so that it takes in the negative real axis.
_FIRST_ANGLE, _LAST_ANGLE = 0.07, np.pi + 0.06
# Real roots crowd towards each zero of a modulus factor. From this share of the nearest one's
# radius on, rings stop short of the axis, and so of all the factor's zeros and poles.
_CROWDED, _SHORT_ANGLE = 0.98, np.pi - 3e-3
# Where rounding hides the determinant, rings are narrowed, but not below this damping ratio.
_LEAST_DAMPING_RATIO = 2e-3
_RING_GROWTH = 2.3
# A loss factor moves real roots off the axis. Within this angle (rad), they still count as real.
_REAL_WITHIN = 1e-6


class RootSearch(NamedTuple):
    """The `oscillating` and the `real` eigenvalues within the `radius` (rad/s) that was searched.

    Real ones are sought only within `crowded` (rad/s). Beyond `doubtful` (rad/s), roots may
    have been missed.
    """

    oscillating: Eigenvalues
    real: Eigenvalues
    radius: float
    crowded: float
    doubtful: float

    def joined(self, other: "RootSearch") -> "RootSearch":
        """The roots of this search and of an `other`, which must reach as far as any that are
        wanted.
        """
        return self._replace(
            oscillating=self.oscillating.joined(other.oscillating),
            real=self.real.joined(other.real),
            doubtful=min(self.doubtful, other.doubtful),
        )


def complex_roots(
    problem: Eigenproblem,
    rigid: int,
    count: int,
    guesses: Eigenvalues,
    limit: float,
    tolerance: float = TOLERANCE,
) -> RootSearch:
    """Search until `count` eigenvalues have Im s > 0, or up to |s| = `limit` (rad/s).

    The model has `rigid` motions, whose roots at 0 are left out. `guesses` only save time. With a
    looser `tolerance` than the usual one, the roots are given that as their error.
    """
    determinant = Determinant(problem)
    # A rigid motion has two roots at 0, or one if it is damped.
    undamped_rigid = _undamped_rigid_count(problem) if rigid else 0
    at_zero, inner, clear = _roots_at_origin(determinant, rigid + undamped_rigid)

    def log_f(s: Complexes, branch: Integers, noise: float) -> Complexes:
        problem.context.progress(min(len(zeros.w), count), count + 1)
        return np.asarray(determinant(s, branch, noise) - at_zero * np.log(s))

    zeros: Zeros = Zeros(log_f, tolerance, 1000 + 30 * count)
    for at in np.array_split(np.arange(len(guesses.s)), 1 + len(guesses.s) // 500):
        if len(at):
            zeros.follow(np.log(guesses.s[at]), guesses.branch[at], np.ones(len(at)))
    creep = max(map(_retardation_time, material_dampings(problem.case)), default=0)
    creep *= problem.system.damped
    rings = _Rings(problem, zeros, inner, _CROWDED / creep if creep else np.inf)
    if not clear:
        rings.doubtful = 0.0
    known = abs(rings.known_roots(np.inf).oscillating.s)
    outer = 1.013 * (known[count - 1] if len(known) >= count else abs(guesses.s).max(initial=0))
    while rings.radius < limit:
        wanted = count - len(rings.known_roots(rings.radius).oscillating.s)
        outer = outer if outer > rings.radius else _RING_GROWTH * rings.radius
        if wanted <= 0 or not rings.widen(min(outer, limit), wanted):
            break
    if tolerance > TOLERANCE:
        zeros.error = np.maximum(zeros.error, tolerance)
    return RootSearch(*rings.known_roots(rings.radius), rings.radius, rings.crowded, rings.doubtful)


def _undamped_rigid_count(problem: Eigenproblem) -> int:
    """How many rigid motions meet no viscous force."""
    case, rayleigh = problem.case, rayleigh_of(problem.case)
    if case.damping and rayleigh.beta:
        # βK damps none of them, but where axial forces balance, it does so only in its sum.
        by_mass = case.damping.model_copy(update={"rayleigh": Rayleigh(alpha=rayleigh.alpha)})
        case = case.model_copy(update={"damping": by_mass})
        problem = Eigenproblem(case, problem.context, True, problem.uniform)
    return undamped_rigid_mode_count(problem.system)


def material_dampings(case: Case) -> list[Damping]:
    """The damping law of each material that a member or a panel uses, and in a frame that of the
    parts with no material."""
    used = {part.material for part in (case.plate.plies if case.plate else case.members)}
    return [material_damping(case, name) for name in (used if case.plate else {*used, None})]


def _retardation_time(law: Damping) -> float:
    """The longest time T (s) for which the modulus factor vanishes at s = −1/T, or 0.

    Those of a Prony series solve Σ wτ/(T − τ) = 1, the secular equation of diag(τ) + √(wτ)·√(wτ)ᵀ.
    """
    if not law.prony:
        return law.beta
    weight, time = np.array(law.prony).T
    root = np.sqrt(weight * time)
    return max(law.beta, float(np.linalg.eigvalsh(np.diag(time) + np.outer(root, root))[-1]))


def _roots_at_origin(determinant: Determinant, at_zero: int) -> tuple[int, float, bool]:
    """How many roots to leave out at s = 0, a radius (rad/s) that holds just those, and whether
    they are only the `at_zero` roots of rigid-body motions.

    They are counted by the slope d log |f| / d log s of the determinant f along the positive real
    axis, to which each root nearer to 0 adds at least ½.
    """
    radii = RADII[RADII < 1e6]
    s = np.concatenate([radii, radii / 2]) + 0j
    outer, inner = np.split(determinant(s, np.zeros(len(s), dtype=np.int64), 1e-3).real, 2)
    order = (outer - inner) / np.log(2)
    # Rounding scatters the roots at 0 a little way, and may mix the very softest with them.
    whole = np.rint(order[(abs(order - np.rint(order)) < 0.1) & (order > at_zero - 0.5)])
    within = int(whole.min()) if len(whole) else at_zero
    empty = radii[abs(order - within) < 0.1]
    return within, float(empty.max(initial=radii[0])), within == at_zero and len(empty) > 0


class _KnownRoots(NamedTuple):
    oscillating: Eigenvalues
    real: Eigenvalues


class _Rings:
    """The part of the upper half-plane in which all `zeros` are known, out to `radius`."""

    def __init__(self, problem: Eigenproblem, zeros: Zeros, radius: float, crowded: float) -> None:
        self._problem, self._zeros, self._first_radius = problem, zeros, radius
        self._branches, self._angle = 0, _LAST_ANGLE
        self.radius, self.crowded, self.doubtful = radius, crowded, np.inf

    def known_roots(self, radius: float) -> _KnownRoots:
        """The oscillating and the real roots that are known within a radius."""
        zeros = self._zeros
        s, error, _ = roots = Eigenvalues(np.exp(zeros.w), zeros.error, zeros.branch).ordered()
        least = _REAL_WITHIN if self._problem.system.hysteretic else TOLERANCE
        real = abs(s.imag) <= np.maximum(error, least) * abs(s)
        sought = (abs(s) < self.crowded) | (abs(np.angle(s)) < _SHORT_ANGLE)
        sought &= abs(s) < radius
        return _KnownRoots(roots.pick(sought & ~real & (s.imag > 0)), roots.pick(sought & real))

    def widen(self, outer: float, wanted: int) -> bool:
        """Add a ring out to about `outer`, or less if it holds far more roots than are `wanted`.

        Returns whether it was possible.
        """
        if self.radius < self.crowded:
            outer = min(outer, self.crowded)
        else:
            self._angle = min(self._angle, _SHORT_ANGLE)
        failures = 0
        while self._angle > np.pi / 2 + _LEAST_DAMPING_RATIO:
            cells = self._cells(outer)
            found = self._zeros.missing(cells)
            if found.inside.min() < 0:
                # At first, suppose that a root lies on the contour.
                failures += 1
                outer *= (self.radius / outer) ** min(0.1, 0.007 / np.log(outer / self.radius))
                if failures == 1:
                    self._angle += 1e-3 if self._angle > np.pi else -1e-3
                else:
                    self._angle = (min(self._angle, np.pi) + np.pi / 2) / 2
                    self.doubtful = min(self.doubtful, self.radius)
            elif found.inside.sum() > 2 * wanted + 20 and outer > 1.01 * self.radius:
                outer = np.sqrt(outer * max(self.radius, outer / 4))
            else:
                self._zeros.complete(cells, found)
                if self._zeros.lost:
                    self.doubtful = min(self.doubtful, self.radius)
                self.radius, self._branches = outer, len(cells.branch)
                return True
        return False

    def _cells(self, outer: float) -> Cells:
        """One cell for each branch that can have an eigenvalue within `outer`."""
        branches = self._problem.branches_below(outer) if self._problem.branched else 1
        branch = np.arange(max(1, branches))
        inner = np.where(branch < self._branches, self.radius, self._first_radius)
        high = np.full(len(branch), np.log(outer) + 1j * self._angle)
        return Cells(np.log(inner) + 1j * _FIRST_ANGLE, high, branch)
