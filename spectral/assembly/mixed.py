"""The pivoting solver, for the few points at which the fast one would lose digits.

Its unknowns are the displacements and also the elements' end forces. The elements then enter
through their `MixedForm`, so poles, very stiff pieces and the slow drift of a free structure
cost no accuracy.
"""

from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from spectral.arrays import EPSILON, Complexes, Floats, Integers
from spectral.assembly.loading import Loading
from spectral.assembly.system import System
from spectral.context import Context
from spectral.elements.contract import MixedForm
from spectral.solvers.perturbation import random_factors

#: With forces scaled down by this, pivoting eliminates displacements by compatibility and forces
#: by equilibrium. Otherwise it might itself add up the stiffness matrix that it has to avoid.
FORCE_SCALE = 1e-3
# Iterative refinement takes the first number of steps. It goes on, up to the second, at points
# whose corrections are still shrinking and above the third, as beside a very soft mode.
_REFINEMENTS, _MOST_REFINEMENTS, _SETTLED = 3, 40, 1e-12
# From this many equations at a point, columns are ordered by minimum degree on AᵀA. SuperLU's
# default, COLAMD, only approximates that, and leaves up to twice the fill in a large frame.
_MANY_EQUATIONS = 1000
# Unknowns and forces of all the points that are factorised together.
_EQUATIONS_AT_ONCE = 20_000
#: Solving again at s times this, a few roundings away, shows how much of an answer is rounding.
NUDGE = 1 + 8 * EPSILON


def points_at_once(system: System) -> int:
    """How many points a `MixedSystem` should be given together."""
    return max(1, _EQUATIONS_AT_ONCE // max(1, sum(system.connection.shape)))


def at_each_point(matrix: Any, vectors: Complexes) -> Complexes:
    """A sparse `matrix` (row, item) times `vectors` (point, item, case), as (point, row, case)."""
    points, items, cases = vectors.shape
    product = matrix @ vectors.swapaxes(0, 1).reshape(items, points * cases)
    return np.asarray(product).reshape(-1, points, cases).swapaxes(0, 1)


class MixedSystem:
    """The equations at the points `s` and `k` (point,), factorised together by SuperLU.

    Each of the unknowns listed in `grounded` gets a spring to the ground, about as stiff as the
    elements there. Raises `np.linalg.LinAlgError` if the equations are exactly singular at any
    point.
    """

    def __init__(
        self,
        system: System,
        s: Complexes,
        k: Complexes,
        force_scale: float = FORCE_SCALE,
        grounded: Integers | None = None,
    ) -> None:
        from scipy.sparse.linalg import splu

        self.system, self.points, self._force_scale = system, len(s), force_scale
        self._s, self._k = s, k
        parts, local = system.mesh.parts, system.connection.shape[0]
        self._mixed_forms = [part.group.mixed_form(s, k) for part in parts]
        impedance = np.hstack([r.impedance.reshape(len(s), -1) for r in self._mixed_forms])
        nodal = impedance @ system.connection.power(2)
        nodal[nodal == 0] = 1
        #: The usual size of force over displacement, shape (point, unknown).
        self.nodal_impedance: Floats = nodal
        impedance[impedance == 0] = 1
        self._columns = np.concatenate(
            [nodal.ravel() ** -0.5, self._force_scale * impedance.ravel() ** 0.5]
        )

        first = local * np.arange(len(s))[:, None, None, None]
        places = [
            np.broadcast_arrays(first + p.dofs[:, :, None], first + p.dofs[:, None]) for p in parts
        ]
        row, column = (np.concatenate(at, axis=None) for at in zip(*places, strict=True))
        entries = (
            np.concatenate([form.displacement for form in self._mixed_forms], axis=None),
            np.concatenate([form.force for form in self._mixed_forms], axis=None),
        )
        on_displacement, on_force = (
            sparse.csr_array((np.asarray(part, np.complex128), (row, column))) for part in entries
        )
        connection = sparse.kron(sparse.eye_array(len(s)), system.connection, format="csr")
        blocks: list[list[Any]] = [[None, connection.T], [on_displacement @ connection, on_force]]
        if grounded is not None:
            springs = nodal * np.isin(np.arange(system.size), grounded)
            blocks[0][0] = sparse.diags_array(springs.ravel())
        matrix = sparse.block_array(blocks, format="csr") @ sparse.diags_array(self._columns)
        matrix.eliminate_zeros()
        largest = abs(matrix).max(axis=1).toarray()
        self._rows = 1 / np.where(largest > 0, largest, 1)
        self._matrix = sparse.csc_array(sparse.diags_array(self._rows) @ matrix)
        #: The last correction (point,) of the latest `solve`, as a share of its solution.
        self.unsettled: Floats = np.zeros(len(s))
        large = sum(system.connection.shape) >= _MANY_EQUATIONS
        try:
            self._factor = splu(self._matrix, permc_spec="MMD_ATA" if large else "COLAMD")
        except RuntimeError as error:
            raise np.linalg.LinAlgError(str(error)) from error

    def solve(self, nodal: Complexes, misfit: Complexes) -> tuple[Complexes, Complexes]:
        """Unknowns (point, unknown, case) and end forces (point, local dof, case).

        `nodal` are loads on the unknowns, and `misfit` the right-hand sides of the mixed forms,
        in those same shapes.
        """
        given = self._stacked(nodal, misfit) * self._rows[:, None]
        x = self._factor.solve(given)
        going, last = np.ones(self.points, dtype=bool), np.full(self.points, np.inf)
        for step in range(1, _MOST_REFINEMENTS + 1):
            correction = self._factor.solve(np.asarray(given - self._matrix @ x))
            applied = going.copy()
            x += correction if going.all() else correction * going[self._point_of_row, None]
            if step >= _REFINEMENTS - 1:
                size = self._largest(correction)
                if step >= _REFINEMENTS:
                    going &= (size < 0.8 * last) & (size > _SETTLED * self._largest(x))
                last = np.where(applied, size, last)
            if not going.any():
                break
        self.unsettled = last / np.maximum(self._largest(x), np.finfo(float).tiny)
        return self._unstacked(x)

    @cached_property
    def _point_of_row(self) -> Integers:
        local, size = self.system.connection.shape
        points = np.arange(self.points)
        return np.concatenate([points.repeat(size), points.repeat(local)])

    def _largest(self, x: Complexes) -> Floats:
        """The largest entry (point,) in solutions (row, case) of the scaled equations."""
        halves = np.split(abs(x), [self.points * self.system.size])
        by_point = np.hstack([half.reshape(self.points, -1) for half in halves])
        return np.asarray(by_point.max(axis=1, initial=0))

    def loads(
        self, loading: Loading, load_s: Complexes | None = None
    ) -> tuple[Complexes, Complexes]:
        """What `solve` takes for each case of a loading. The forces that it then gives leave out
        the loading's `applied` loads. Travelling loads may have a `load_s` (point,) of their
        own."""
        return self._loads(
            loading, self._s, self._s if load_s is None else load_s, self._mixed_forms
        )

    def change_on_nudging(
        self, loading: Loading, load_s: Complexes, solution: tuple[Complexes, Complexes]
    ) -> tuple[Complexes, Complexes]:
        """How the `solution` for a loading changes at s × `NUDGE`, to first order.

        It is the response to the nudged equations' residual, so the same factors serve.
        """
        system, s, (unknowns, forces) = self.system, self._s * NUDGE, solution
        forms = [part.group.mixed_form(s, self._k) for part in system.mesh.parts]
        nodal, misfit = self._loads(loading, s, load_s * NUDGE, forms)
        ends = at_each_point(system.connection, unknowns)
        for part, form in zip(system.mesh.parts, forms, strict=True):
            misfit[:, part.dofs] -= form.displacement @ ends[:, part.dofs]
            misfit[:, part.dofs] -= form.force @ forces[:, part.dofs]
        return self.solve(nodal - at_each_point(system.connection.T, forces), misfit)

    def _loads(
        self, loading: Loading, s: Complexes, load_s: Complexes, forms: list[MixedForm]
    ) -> tuple[Complexes, Complexes]:
        system = self.system
        nodal = loading.on_unknowns(system)
        misfit = np.zeros((self.points, system.connection.shape[0], loading.cases), dtype=complex)
        parts = zip(system.mesh.parts, forms, loading.intensities, strict=True)
        for part, mixed_form, intensity in parts:
            loaded = intensity.any(axis=(0, 2))
            pushed = np.einsum("peij,cej->peic", mixed_form.load[:, loaded], intensity[:, loaded])
            misfit[:, part.dofs[loaded]] = -pushed
        if loading.prescribed.any():
            forced = system.mesh.connection @ loading.prescribed.T
            for part, mixed_form in zip(system.mesh.parts, forms, strict=True):
                misfit[:, part.dofs] -= mixed_form.displacement @ forced[part.dofs]
        for placed in loading.varying:
            pushed = placed.loads.in_mixed_form(s, load_s, forms[placed.part])
            at = (placed.dofs, placed.case[:, None])
            np.subtract.at(np.moveaxis(misfit, 0, -1), at, np.moveaxis(pushed, 0, -1))
        return np.broadcast_to(nodal + 0j, (self.points, *nodal.shape)), misfit

    def sample_errors(
        self, loads: tuple[Complexes, Complexes], solution: tuple[Complexes, Complexes], count: int
    ) -> tuple[Complexes, Complexes]:
        """Random samples of the error in the `solution` that `solve` gave for the `loads`.

        Each is the response to a random residual, as large in each equation as the true residual
        plus one rounding of every term: see `solvers.perturbation`. Returns unknowns and forces,
        (point, any, `count` × case), with the cases of each sample together.
        """
        given = self._stacked(*loads) * self._rows[:, None]
        x = self._stacked(*solution) / self._columns[:, None]
        size = abs(given - self._matrix @ x) + EPSILON * (abs(self._matrix) @ abs(x) + abs(given))
        # Every point gets the same factors, so that its estimate does not depend on its batch.
        factors = random_factors(sum(self.system.connection.shape), count)
        factors = np.tile(factors, (self.points, 1, 1))
        factors = self._stacked(*np.split(factors, [self.system.size], axis=1))
        residuals = (factors[:, :, None] * size[:, None]).reshape(len(x), -1)
        return self._unstacked(self._factor.solve(residuals))

    def _stacked(self, on_unknowns: Complexes, on_forces: Complexes) -> Complexes:
        """Two arrays (point, any, case) as one (row, case), in the order of the equations."""
        cases = on_unknowns.shape[2]
        return np.vstack([on_unknowns.reshape(-1, cases), on_forces.reshape(-1, cases)])

    def _unstacked(self, x: Complexes) -> tuple[Complexes, Complexes]:
        """The unknowns and forces (point, any, case) in a solution of the scaled equations."""
        local, size = self.system.connection.shape
        unknowns, forces = np.split(x * self._columns[:, None], [self.points * size])
        cases = x.shape[1]
        return unknowns.reshape(self.points, size, cases), forces.reshape(self.points, local, cases)

    def random_load_response(self, cases: int) -> tuple[Complexes, Complexes]:
        """`solve` for random real loads and misfits, which excite even modes that move no node."""
        size, local = self.system.size, self.system.connection.shape[0]
        random = np.random.default_rng(0).standard_normal((size + local, cases))
        on_unknowns, on_forces = np.split(self._columns, [self.points * size])
        gaps = random[size:] * self._force_scale / on_forces.reshape(self.points, local, 1)
        misfit = np.empty(gaps.shape, dtype=complex)
        for part, mixed_form in zip(self.system.mesh.parts, self._mixed_forms, strict=True):
            misfit[:, part.dofs] = mixed_form.displacement @ gaps[:, part.dofs]
        return self.solve(random[:size] / on_unknowns.reshape(self.points, size, 1) + 0j, misfit)

    def log_determinant(self) -> Complexes:
        """The log-determinant (point,) of the equations, with its imaginary part known up to whole
        turns.
        """
        from scipy.sparse.csgraph import connected_components

        point, (local, size) = self._point_of_row, self.system.connection.shape
        rows, places = self._factor.perm_r, np.arange(len(point))
        logs = np.log(self._factor.U.diagonal()[rows]) - np.log(self._rows * self._columns)
        # Each cycle of the pivots' rows against their columns is one swap short of its length.
        paired = (places, np.argsort(self._factor.perm_c)[rows])
        cycle = connected_components(sparse.csr_array((np.ones(len(point)), paired)))[1]
        cycles = np.bincount(point[np.unique(cycle, return_index=True)[1]])
        turn = np.bincount(point, logs.imag) + np.pi * (size + local - cycles)
        return np.asarray(np.bincount(point, logs.real) + 1j * turn)

    def scaled(self, unknowns: Complexes, forces: Complexes) -> Complexes:
        """A solution (point, unknown + local dof, case) in units of the root of energy."""
        on_unknowns, on_forces = np.split(self._columns, [self.points * self.system.size])
        unknowns = unknowns / on_unknowns.reshape(self.points, -1, 1)
        forces = forces * self._force_scale / on_forces.reshape(self.points, -1, 1)
        return np.concatenate([unknowns, forces], axis=1)


def pivoted_logdet(
    system: System, s: Complexes, k: Complexes, context: Context, force_scale: float = FORCE_SCALE
) -> Complexes:
    """The pole-free log-determinant at `s` (rad/s) and `k` (rad/m), both (point,), give or take a
    constant. It is NaN where the equations are exactly singular."""
    logs = np.full(len(s), np.nan + 0j)
    waiting = np.array_split(np.arange(len(s)), -(-len(s) // points_at_once(system)))
    while waiting:
        at = waiting.pop()
        context.solved(len(at))
        try:
            logs[at] = MixedSystem(system, s[at], k[at], force_scale).log_determinant()
        except np.linalg.LinAlgError:
            waiting += np.array_split(at, 2) if len(at) > 1 else []
        else:
            logs[at] -= sum(part.group.log_scale(s[at], k[at]) for part in system.mesh.parts)
    return logs
