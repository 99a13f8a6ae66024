"""An undamped frame's dynamic stiffness as a real function of λ = ω², and as a polynomial in it.

The elements' values are analytic in λ short of their first clamped mode. Their Taylor series comes
from samples on a circle, by Cauchy's integral, and is then economised on Chebyshev points.
"""

import numpy as np
from numpy.polynomial.chebyshev import chebpts1
from scipy.sparse import coo_array, csr_array

from spectral.arrays import EPSILON, Complexes, Floats, Integers, Numbers
from spectral.assembly.mesh import Part
from spectral.assembly.system import System
from spectral.elements.contract import CLAMPED_COUNT, CLAMPED_ITEMS, Points
from spectral.lanes.jit import kernel
from spectral.lanes.layout import LANES, whole_lanes
from spectral.lanes.primitives import load, load_real, real, store_real
from spectral.solvers.matrix_polynomial import SymmetricFactor, SymmetricLayout

#: A Taylor series of this many terms converges if its first pole lies this many radii away.
_TERMS, REACH = 24, 3.5
# A series may be out by this share of its term in λ, or by the second of its largest term.
_TRUNCATION, _ROUNDING = 3e-12, 1e-13
# Inertia is measured at the first of these s (1/s) at which it has this share of the stiffness.
_TRIALS, _NOTICED = 10.0 ** np.arange(-3, 9), 1e-8
# A force with a smaller share of its terms is rounding.
_CANCELLED = 1e-14
# This many values are transformed together, so that they stay in the processor's cache.
_BATCH = 2000


class RealStiffness:
    """D(λ) of an undamped frame's `system`. `static` (value,) has its values at λ = 0."""

    def __init__(self, system: System) -> None:
        self.system, count = system, system.first_value[-1]
        row, column, value, weight = system.entries
        places, entry = np.unique(row * system.size + column, return_inverse=True)
        row, column = np.divmod(places, system.size)
        pattern = system.pattern.widened()
        self.layout = SymmetricLayout(row, column, pattern.slots(row, column), pattern)
        #: The lower triangle (entry, value), and the sizes of its diagonal (unknown, value).
        self.entries = csr_array((weight, (entry, value)), shape=(len(places), count))
        unknown, value, weight = system.sizes
        self.sizes = csr_array((weight, (unknown, value)), shape=(system.size, count))
        self.static = self._block(np.zeros(1))[:, 0, 0].copy()

    def _block(self, s: Floats | Complexes) -> Floats:
        """The values (value, 2, LANES) at up to `LANES` points `s` (rad/s)."""
        points = Points(s + 0j, np.zeros(len(s), dtype=complex))
        return np.asarray(self.system.evaluate(points)[0][0])

    def count_below(self, square: float) -> tuple[int, float]:
        """The Wittrick–Williams count below λ = `square`, and the condition number of its
        factor."""
        at = Points(np.array([1j * np.sqrt(square)]), np.zeros(1, dtype=complex))
        values, clamped = (each[0, :, 0, 0] for each in self.system.evaluate(at, clamped=True))
        factor = SymmetricFactor(self.layout, self.entries @ values)
        passed = clamped[CLAMPED_COUNT::CLAMPED_ITEMS][self.system.clamped_rows].sum()
        count = int((factor.pivots < 0).sum() + np.nan_to_num(passed))
        return count, factor.condition(self.sizes @ abs(values))

    def rough_mass(self) -> tuple[Floats, float]:
        """−dD/dλ at 0 as values (value,), to a few digits, and the small |λ| that measured it."""
        weights: Floats = self.sizes.sum(axis=0)
        for s in _TRIALS.reshape(-1, LANES):
            change = self._block(s)[:, 0] - self.static[:, None]
            noticed = weights @ abs(change) > _NOTICED * (weights @ abs(self.static))
            if noticed.any():
                break
        first = noticed.argmax()
        return change[:, first] / s[first] ** 2, float(s[first] ** 2)

    def taylor_series(self, radius: float) -> Floats:
        """The values' coefficients (value, term) in powers of λ/`radius`."""
        # The other half of the circle has the conjugate values.
        angles = np.pi * (2 * np.arange(_TERMS // 2) + 1) / _TERMS
        samples = np.empty((len(self.static), _TERMS // (2 * LANES), 2, LANES))
        for block, some in enumerate(angles.reshape(-1, LANES)):
            samples[:, block] = self._block(1j * np.sqrt(radius) * np.exp(-0.5j * some))
        waves = np.exp(-1j * np.multiply.outer(angles.reshape(-1, LANES), range(_TERMS)))
        weights = np.stack([waves.real, waves.imag], axis=1).reshape(_TERMS, _TERMS) / len(angles)
        series = samples.reshape(-1, _TERMS)
        for some in np.array_split(series, 1 + len(series) // _BATCH):
            some[:] = some @ weights
        series[:, 0] = self.static
        return series

    def unconverged(self, series: Floats) -> Integers:
        """The local dofs whose Taylor `series` does not converge, for a pole that lies too near."""
        row, column, value, _ = self.system.terms
        # The residue of a pole is semidefinite, so the diagonal shows it.
        static, inertia, *last = abs(series[:, [0, 1, -2, -1]]).T
        settled = np.maximum(*last) <= _TRUNCATION * inertia + _ROUNDING * static
        return np.unique(row[(row == column) & ~settled[value]])

    def polynomial(self, series: Floats) -> Floats:
        """The coefficients (value, term) of the lowest-degree polynomial that matches a Taylor
        `series` for λ from 0 to its radius.
        """
        sizes = self.sizes @ abs(series)
        noise = 4 * EPSILON * sizes[:, :1] + 2 * sizes[:, -1:]
        inertia = np.maximum(sizes[:, 1:2], noise) + np.finfo(float).tiny
        shares = (np.maximum(sizes[:, 1:] - noise, 0) / inertia).max(axis=0)
        for degree in range(1, _TERMS // 2 + 1):
            powers = np.vander((1 + chebpts1(degree)) / 2, _TERMS - 1, increasing=True)
            fit = np.linalg.solve(powers[:, :degree], powers)
            # A power's error is largest at the radius.
            if shares @ abs(1 - fit.sum(axis=0)) < _TRUNCATION:
                break
        return np.column_stack([series[:, 0], series[:, 1:] @ fit.T])

    def end_forces(self, omega: Floats, displacement: Floats) -> Floats:
        """The exact forces (local dof, mode) for a `displacement` (local dof, mode) at each
        `omega` (mode,) in rad/s."""
        row, column, value, weight = self.system.terms
        forces = np.empty_like(displacement)
        for some in (slice(start, start + LANES) for start in range(0, len(omega), LANES)):
            values, moved = self._block(1j * omega[some]), whole_lanes(displacement[:, some])
            found = np.zeros_like(moved)
            _add_forces(row, column, value, weight, values, moved, found)
            forces[:, some] = found[:, : len(omega[some])]
        return forces

    def static_energies(self, displacement: Floats) -> tuple[Floats, Floats]:
        """dᵀ·D(0)·d (mode, mode) for a `displacement` (local dof, mode), and the size (mode,) of
        the terms that went into its diagonal.

        Each element's motion is measured from its start in every field that it can follow freely.
        Otherwise the rounding of a floor's stiffness would ground it like a spring.
        """
        row, column, value, weight = self.system.terms
        entries = weight * self.static[value]
        size, parts = len(displacement), self.system.mesh.parts
        stiffness, magnitudes = (
            coo_array((each, (row, column)), (size, size)) for each in (entries, abs(entries))
        )
        together = np.zeros((size, max(part.group.components for part in parts)))
        for part in parts:
            n = part.group.components
            _own(part, together)[:, : 2 * n, :n] = np.tile(np.eye(n), (2, 1))
        force, terms = np.asarray(stiffness @ together), np.asarray(magnitudes @ together)
        resisted = abs(force) > _CANCELLED * terms
        strained = displacement.copy()
        for part in parts:
            n, own = part.group.components, _own(part, strained)
            start = own[:, :n] * ~np.asarray(_own(part, resisted).any(axis=1))[:, :n, None]
            own[:, :n] -= start
            own[:, n : 2 * n] -= start
        diagonal = np.bincount(row, abs(entries) * (row == column), size)
        return strained.T @ (stiffness @ strained), diagonal @ strained**2


def _own(part: Part, rows: Numbers) -> Numbers:
    """A view (element, size, any) of those `rows` (local dof, any) that belong to one part."""
    count, size = part.group.count, part.group.size
    return rows[part.first_dof :][: count * size].reshape(count, size, rows.shape[1])


@kernel
def _add_forces(
    row: Integers,
    column: Integers,
    value: Integers,
    weight: Floats,
    values: Floats,
    displacement: Floats,
    forces: Floats,
) -> None:
    for term in range(len(row)):
        entry = real(load(values, value[term])) * weight[term]
        force = load_real(forces, row[term]) + entry * load_real(displacement, column[term])
        store_real(forces, row[term], force)
