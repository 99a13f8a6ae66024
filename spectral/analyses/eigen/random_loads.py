"""A model's response to random load vectors, by each of the solvers, for inverse iteration."""

from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from spectral.analyses.eigen.eigenproblem import Eigenproblem
from spectral.arrays import Complexes, Floats
from spectral.assembly.loading import Loading
from spectral.assembly.mixed import points_at_once
from spectral.assembly.output_operator import OutputOperator
from spectral.assembly.refined import Refinement
from spectral.assembly.response import Response
from spectral.lanes.layout import LANES
from spectral.solvers.ldl import Workspace


class RandomLoadResponse(NamedTuple):
    """A response to random loads, each part of shape (point, any, load case).

    Poles are sought in the `observed` rows. `nodal` has the mesh's dofs, and `force` the elements'
    end forces. `unsettled` (point,) is the relative error that iterative refinement has left.
    """

    observed: Complexes
    nodal: Complexes
    force: Complexes
    unsettled: Floats


class RandomLoadSolver(NamedTuple):
    """`random_load_response` takes s (rad/s) and k_x (rad/m), for up to `at_once` points, and a
    number of load cases."""

    random_load_response: Callable[[Complexes, Complexes, int], RandomLoadResponse]
    at_once: int


def pivoting_solver(problem: Eigenproblem) -> RandomLoadSolver:
    """The pivoting solver, under random loads that are weighted by stiffness."""

    def random_load_response(s: Complexes, k: Complexes, cases: int) -> RandomLoadResponse:
        mixed = problem.pivoted(s, k)
        unknowns, forces = mixed.random_load_response(cases)
        nodal = np.stack([problem.system.basis @ point for point in unknowns])
        return RandomLoadResponse(mixed.scaled(unknowns, forces), nodal, forces, mixed.unsettled)

    return RandomLoadSolver(random_load_response, points_at_once(problem.system))


def pivoting_solver_with_equal_loads(problem: Eigenproblem) -> RandomLoadSolver:
    """The pivoting solver, under random nodal loads of one size.

    With loads weighted by stiffness, a rigid motion along a truss bar would drown a soft one across
    it.
    """
    local, size = problem.system.connection.shape

    def random_load_response(s: Complexes, k: Complexes, cases: int) -> RandomLoadResponse:
        loads = np.tile(np.random.default_rng(0).standard_normal((size, cases)), (len(s), 1, 1))
        misfit = np.zeros((len(s), local, cases), dtype=complex)
        mixed = problem.pivoted(s, k)
        unknowns, forces = mixed.solve(loads + 0j, misfit)
        nodal = np.stack([problem.system.basis @ point for point in unknowns])
        return RandomLoadResponse(unknowns, nodal, forces, mixed.unsettled)

    return RandomLoadSolver(random_load_response, points_at_once(problem.system))


def fast_solver(problem: Eigenproblem) -> RandomLoadSolver:
    """The LDLᵀ solver, under random nodal loads and with no check of its rounding."""
    response = cache(partial(_under_nodal_loads, problem))

    def random_load_response(s: Complexes, k: Complexes, cases: int) -> RandomLoadResponse:
        values = response(cases)(s, k, np.inf, problem.context.quiet()).values
        return _read(problem, values, np.zeros(len(s)))

    return RandomLoadSolver(random_load_response, _at_once(problem))


def refining_solver(problem: Eigenproblem) -> RandomLoadSolver:
    """The LDLᵀ solver with iterative refinement, under random nodal loads."""

    @cache
    def refinement(cases: int) -> Refinement:
        return Refinement(_under_nodal_loads(problem, cases).terms, thorough=True)

    def random_load_response(s: Complexes, k: Complexes, cases: int) -> RandomLoadResponse:
        refine, (local, dofs) = refinement(cases), problem.system.mesh.connection.shape
        values, error = np.empty((dofs + 2 * local, cases, len(s)), complex), np.empty(len(s))

        def solve(batch: slice, work: Workspace) -> None:
            found = refine(s[batch], k[batch], s[batch], work, 1)[0]
            values[:, :, batch], error[batch] = found.rows, found.error

        problem.system.in_batches(len(s), solve, problem.context.quiet(), len(values) * cases)
        failed = ~np.isfinite(error)
        values[:, :, failed], error[failed] = 0, np.inf
        return _read(problem, values, error)

    return RandomLoadSolver(random_load_response, _at_once(problem))


def _under_nodal_loads(problem: Eigenproblem, cases: int) -> Response:
    """The response that reads all dofs, and then the elements' displacements and end forces."""
    mesh = problem.system.mesh
    local, dofs = mesh.connection.shape
    loading = Loading(mesh, cases)
    loading.nodal[:] = np.random.default_rng(0).standard_normal((cases, dofs))
    readings = OutputOperator(loading)
    for dof in range(dofs):
        readings.add_dof(dof)
    readings.add_ends(list(range(local)))
    return Response(problem.system, readings)


def _read(problem: Eigenproblem, values: Complexes, unsettled: Floats) -> RandomLoadResponse:
    """From the `values` (reading, load case, point) of `_under_nodal_loads`."""
    (local, dofs), values = problem.system.mesh.connection.shape, values.transpose(2, 0, 1)
    return RandomLoadResponse(
        values[:, :dofs], values[:, :dofs], values[:, dofs + local :], unsettled
    )


def _at_once(problem: Eigenproblem) -> int:
    """Fewer points than these would leave lanes or threads idle."""
    return max(points_at_once(problem.system), LANES * problem.context.threads)
