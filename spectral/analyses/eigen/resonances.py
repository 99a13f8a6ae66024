"""Eigenvectors, and the last digits of eigenvalues, from the response close beside them.

This is block inverse iteration with random loads. The model is solved just either side of each
cluster of eigenvalues, and `solvers.residues` extracts the poles and residues of that response.
"""

from collections.abc import Iterator
from itertools import compress
from typing import NamedTuple

import numpy as np

from spectral.analyses.eigen.eigenproblem import (
    TOLERANCE,
    TRUSTED_CONDITION,
    Eigenproblem,
    Eigenvalues,
)
from spectral.analyses.eigen.random_loads import (
    RandomLoadResponse,
    RandomLoadSolver,
    fast_solver,
    pivoting_solver,
    pivoting_solver_with_equal_loads,
    refining_solver,
)
from spectral.arrays import EPSILON, Complexes, Floats, Integers
from spectral.assembly.count import count_and_logdet
from spectral.assembly.vibrations import Vibrations
from spectral.solvers.residues import Poles, clusters, poles_between

# Load cases beyond one for each eigenvalue, which take up the neighbouring modes.
_SPARE_LOAD_CASES = 2
# Eigenvalues less than so many times their errors apart are treated as one cluster.
_CLUSTER_WIDTH = 5.0
# Assumed eigenvalue error after one refinement, as a fraction of the sampling radius. It is
# empirical, not a bound: the method's own error is of second order in that radius.
_ERROR_REDUCTION = 1e-3
_PASSES = 4
# A response with a larger relative error is of no use in finding a pole (empirical).
_MOST_UNSETTLED = 0.01
# Beside a mode that moves nodes, the condition number times the relative distance to the
# eigenvalue is at least this (empirical).
_LEAST_SCALED_CONDITION = 1e-3
# Where the fast solver's determinant has more relative rounding than the first, a zero of it is
# assumed to be out by the second. Both are empirical, and only set where refinement starts.
_SOFT_MODE_ROUNDING, _SOFT_MODE_ERROR = 1e-3, 1e-5
#: So many times a root's rounding away from it, the fast solver's factors keep a digit.
CLEAR_OF_ROOT = 10.0
# That rounding is judged from the condition number at this relative distance.
_BESIDE = 1e-3j
# The largest ratio of a cluster's radius to its distance from the next. A shape's error is its
# square.
_APART = 1e-4


class _Cluster(NamedTuple):
    """The eigenvalues numbered `members`, which lie within `radius` of `centre` (rad/s)."""

    members: Integers
    centre: complex
    radius: float
    branch: int


class _Resonance(NamedTuple):
    """A cluster with its poles, their `nodal` motions (dof, pole) and their elements' end `force`
    (local dof, pole). `unsettled` is the relative error of the responses that gave them.
    """

    cluster: _Cluster
    poles: Poles
    nodal: Complexes
    force: Complexes
    unsettled: float


def refine_eigenvalues(problem: Eigenproblem, spectrum: Eigenvalues) -> Eigenvalues:
    """Refine the eigenvalues whose error is above the tolerance, as poles of the response to
    random loads.
    """
    s, error = spectrum.s.copy(), spectrum.error.copy()
    for _ in range(_PASSES):
        if not (error > TOLERANCE).any():
            break
        blurred = _clusters(Eigenvalues(s, error, spectrum.branch))
        blurred = [cluster for cluster in blurred if error[cluster.members].max() > TOLERANCE]
        for cluster, poles, _, _, unsettled in _careful_resonances(problem, blurred, blurred):
            # So near a pole that refinement fails, a response has its rounding's pole instead.
            if _as_expected(poles) and unsettled < _MOST_UNSETTLED:
                found = cluster.centre + cluster.radius * poles.shift
                s[cluster.members] = found if problem.system.damped else 1j * found.imag
                reduction = _ERROR_REDUCTION + unsettled
                error[cluster.members] = reduction * cluster.radius / abs(cluster.centre)
    return Eigenvalues(s, error, spectrum.branch).ordered()


def refine_soft_modes(problem: Eigenproblem, spectrum: Eigenvalues) -> Eigenvalues:
    """Refine the eigenvalues that lie too near 0 for the fast solver's determinant.

    Rounding can shift its zeros smoothly, so that the root search sees no error. A response does
    not share that fault, because it is iteratively refined against the equations.
    """
    condition = problem.count_and_logdet(abs(spectrum.s) + 0j, spectrum.branch).condition
    noise = condition / TRUSTED_CONDITION
    soft = ~(noise < _SOFT_MODE_ROUNDING) & (spectrum.error <= TOLERANCE)
    doubted = spectrum.pick(soft)._replace(error=np.full(soft.sum(), _SOFT_MODE_ERROR))
    return spectrum.pick(~soft).joined(refine_eigenvalues(problem, doubted))


def free_vibrations(problem: Eigenproblem, spectrum: Eigenvalues) -> Vibrations:
    """The eigenvector of each eigenvalue, to any scale. Those of a repeated one are independent."""
    local, dofs = problem.system.mesh.connection.shape
    nodal, force = (np.zeros((len(spectrum.s), size), dtype=complex) for size in (dofs, local))
    every = _clusters(spectrum)
    done = np.zeros(len(spectrum.s), dtype=bool)

    def keep(resonances: Iterator[_Resonance]) -> None:
        for cluster, poles, motion, end_forces, _ in resonances:
            nodal[cluster.members], force[cluster.members] = motion.T, end_forces.T
            done[cluster.members] = poles.clear
            problem.context.progress(int(done.sum()), len(done))

    keep(_resonances(problem, _fit_for_fast_solver(problem, every), fast_solver(problem)))
    # The fast solver sees nodes alone, so it misses the modes in which none moves.
    waiting = [cluster for cluster in every if not done[cluster.members[0]]]
    keep(_careful_resonances(problem, waiting, _widened(problem, waiting, spectrum)))
    return Vibrations(spectrum.s, problem.wavenumber(spectrum.branch), nodal, force)


def root_rounding(problem: Eigenproblem, s: Complexes, branch: Integers) -> Floats:
    """About the most by which rounding moves the zeros of the determinant near `s`, as a share."""
    condition = problem.count_and_logdet(s * (1 + _BESIDE), branch).condition
    return np.nan_to_num(EPSILON * abs(_BESIDE) * condition, nan=np.inf)


def _widened(problem: Eigenproblem, some: list[_Cluster], spectrum: Eigenvalues) -> list[_Cluster]:
    """The clusters, with radii at which the fast solver's factors keep a digit. Those that would
    then come too near another eigenvalue are left out."""
    if not (some and problem.large):
        return []
    centre, branch = np.array([c.centre for c in some]), np.array([c.branch for c in some])
    k, found = problem.wavenumber(branch), []
    beside = count_and_logdet(problem.system, centre * (1 + _BESIDE), k, problem.context)
    for cluster, condition in zip(some, beside.condition, strict=True):
        size = abs(cluster.centre)
        radius = max(cluster.radius, CLEAR_OF_ROOT * EPSILON * abs(_BESIDE) * condition * size)
        gap = abs(np.delete(spectrum.s, cluster.members) - cluster.centre).min(initial=size)
        # Eigenvalues beyond the last are not known.
        gap = min(gap, abs(spectrum.s).max() - (1 - _APART) * size)
        if radius <= _APART * gap:
            found.append(cluster._replace(radius=radius))
    return found


def _fit_for_fast_solver(problem: Eigenproblem, some: list[_Cluster]) -> list[_Cluster]:
    """The clusters beside which the dynamic stiffness matrix is as nearly singular as an eigenvalue
    makes it, yet not lost in rounding.
    """
    if not some:
        return []
    _, *columns = zip(*some, strict=True)
    centre, radius, branch = map(np.array, columns)
    k = problem.wavenumber(branch)
    condition = count_and_logdet(problem.system, centre + radius, k, problem.context).condition
    moves_nodes = condition * radius > _LEAST_SCALED_CONDITION * abs(centre)
    return list(compress(some, moves_nodes & (condition < TRUSTED_CONDITION)))


def repeats(s: Complexes, error: Floats | float, branch: Integers) -> list[Integers]:
    """The indices of the eigenvalues `s` that their relative `error` cannot tell apart, in sets."""
    return clusters(s, _CLUSTER_WIDTH * np.maximum(error, TOLERANCE) * abs(s), branch)


def _clusters(spectrum: Eigenvalues) -> list[_Cluster]:
    s, error, branch = spectrum
    found = []
    for members in repeats(s, error, branch):
        centre = s[members].mean()
        radius = abs(s[members] - centre).max() + max(error[members].max(), TOLERANCE) * abs(centre)
        found.append(_Cluster(members, centre, radius, branch[members[0]]))
    return found


def _as_expected(poles: Poles) -> bool:
    """Whether the poles lie within two radii of their cluster's centre."""
    return bool(abs(poles.shift).max() < 2)


def _careful_resonances(
    problem: Eigenproblem, some: list[_Cluster], for_refining: list[_Cluster]
) -> Iterator[_Resonance]:
    """Each cluster's poles, by the pivoting solver.

    A large problem first tries iterative refinement, on the clusters `for_refining`: some of the
    same ones, perhaps with wider radii.
    """
    done = set()
    for found in _resonances(problem, for_refining * problem.large, refining_solver(problem)):
        if found.poles.clear and _as_expected(found.poles) and found.unsettled < _ERROR_REDUCTION:
            done.add(found.cluster.members[0])
            yield found
    yield from _pivoted_resonances(problem, [each for each in some if each.members[0] not in done])


def _pivoted_resonances(problem: Eigenproblem, some: list[_Cluster]) -> Iterator[_Resonance]:
    """Each cluster's poles by the pivoting solver, with other loads if the first fail."""
    for found in _resonances(problem, some, pivoting_solver(problem)):
        if not (found.poles.clear and _as_expected(found.poles)):
            again = next(
                _resonances(problem, [found.cluster], pivoting_solver_with_equal_loads(problem))
            )
            found = again if again.poles.clear and _as_expected(again.poles) else found
        yield found


def _resonances(
    problem: Eigenproblem, some: list[_Cluster], solver: RandomLoadSolver
) -> Iterator[_Resonance]:
    """Each cluster's poles and residues, from the response at its centre ± its radius."""
    random_load_response, step = solver
    for count in sorted({len(cluster.members) for cluster in some}):
        alike = [cluster for cluster in some if len(cluster.members) == count]
        for batch in (alike[start : start + step] for start in range(0, len(alike), step)):
            centre, radius = np.array([(c.centre, c.radius) for c in batch]).T
            k = problem.wavenumber(np.array([cluster.branch for cluster in batch]))
            plus = random_load_response(centre + radius, k, count + _SPARE_LOAD_CASES)
            if problem.system.damped:
                minus = random_load_response(centre - radius, k, count + _SPARE_LOAD_CASES)
            else:
                minus = RandomLoadResponse._make(np.conj(part) for part in plus)
            for i, cluster in enumerate(batch):
                poles = poles_between(plus.observed[i], minus.observed[i], count)
                motion = (plus.nodal[i] - minus.nodal[i]) @ poles.weights
                end_forces = (plus.force[i] - minus.force[i]) @ poles.weights
                unsettled = float(max(plus.unsettled[i], minus.unsettled[i]))
                yield _Resonance(cluster, poles, motion, end_forces, unsettled)
