"""The static response of a structure that is free to move, where that response exists.

Each free motion is held by one added spring. Loads that do no work on the free motions leave those
springs slack, so the answer is exact for every reading that the free motions do not change.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from spectral.arrays import Booleans, Complexes, Floats
from spectral.assembly.mechanisms import holding_rows
from spectral.assembly.mixed import MixedSystem
from spectral.assembly.response import Response
from spectral.solvers.perturbation import CLEAR_OF_ROUNDING, SAMPLES, random_factors, usual_size

# A smaller share of the largest force or motion comes from the rounding of the nodes' coordinates.
_STRAY = 1e-12

#: Takes s and k_x (point,), a `Response`'s rows (row, case, point) and whether the loads act, to
#: readings (reading, case, point), as `Response.interpolate` does.
Interpolation = Callable[[Complexes, Complexes, Complexes, bool], Complexes]


class StaticSolution(NamedTuple):
    """`values` (reading, load case) at 0 Hz, and their absolute `error` from rounding.

    Both are NaN for the `moving` readings (reading,), which a free motion changes, and in the
    `driven` load cases (load case,), which do work on one. `motions` (unknown, motion) are the free
    motions that the loads drive or, if there are none, all of them. `held` has the values as the
    springs leave them, with no NaN.
    """

    values: Complexes
    error: Floats
    moving: Booleans
    driven: Booleans
    motions: Floats
    held: Complexes


def solve_static(response: Response, interpolate: Interpolation) -> StaticSolution:
    """The readings that `interpolate` takes from a `response` that has rigid motions."""
    system, motions, cases = response.system, response.rigid_motions, response.loading.cases
    at_rest = np.zeros(1, dtype=complex)
    grounded = holding_rows(motions)
    mixed = MixedSystem(system, at_rest, at_rest, grounded=grounded)

    def readings(rows: Complexes, loaded: bool = False) -> Complexes:
        return interpolate(at_rest, at_rest, rows, loaded)[:, :, 0]

    nodal, misfit = loads = mixed.loads(response.loading)
    _, forces = solution = mixed.solve(nodal, misfit)
    _, force_errors = changes = mixed.sample_errors(loads, solution, SAMPLES)
    values = readings(response.terms.read(*solution), loaded=True)
    error = usual_size(readings(response.terms.read_errors(solution, changes)), cases)

    in_springs = (nodal[0] - system.connection.T @ forces[0])[grounded]
    rounding = usual_size((system.connection.T @ force_errors[0])[grounded], cases)
    largest = abs(np.vstack([nodal[0], forces[0]])).max(axis=0)
    strained = ~(abs(in_springs) <= CLEAR_OF_ROUNDING * rounding + _STRAY * largest)
    driven = strained.any(axis=0)

    # Pushing on the springs gives a mixture of all the free motions, with no force in any element.
    push = np.zeros((1, system.size, 1), dtype=complex)
    push[0, grounded, 0] = random_factors(len(grounded)) * mixed.nodal_impedance[0, grounded]
    loads = (push, np.zeros_like(misfit[:, :, :1]))
    motion, _ = solution = mixed.solve(*loads)
    stray, _ = mixed.sample_errors(loads, solution, SAMPLES)
    stray = CLEAR_OF_ROUNDING * stray + _STRAY * abs(motion).max() * random_factors(*stray.shape)
    both = np.concatenate([motion, stray], axis=2)
    unstrained = np.zeros((*forces.shape[:2], 1 + SAMPLES), dtype=complex)
    moved, by_rounding = np.split(
        readings(response.terms.read(both, unstrained, loaded=False)), [1], 1
    )
    moving = (abs(moved) > usual_size(by_rounding, 1))[:, 0]

    undefined, held = moving[:, None] | driven, values.copy()
    values[undefined], error[undefined] = complex(np.nan, np.nan), np.nan
    # Each of these moves one spring alone.
    separate = motions @ np.linalg.inv(motions[grounded])
    blamed = separate[:, strained.any(axis=1)] if driven.any() else motions
    return StaticSolution(values, error, moving, driven, blamed, held)
