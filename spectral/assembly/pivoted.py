"""A response by the pivoting solver, for points at which the fast solver's factors have no digit
left.
"""

import numpy as np

from spectral.arrays import Booleans, Complexes
from spectral.assembly.mixed import MixedSystem, points_at_once
from spectral.assembly.response_terms import CarefulSolution, ResponseTerms

# The error is the change in the solution on moving s by a few roundings. If it is this share of the
# solution, the equations are singular.
_SINGULAR = 0.2  # empirical
_STILL = 1e-4  # of an element's load: end forces below it count as none


def solve_pivoted(
    terms: ResponseTerms,
    s: Complexes,
    k: Complexes,
    load_s: Complexes,
    samples: int,
    singular: Booleans,
) -> CarefulSolution:
    """Solve by `MixedSystem`, with this number of `samples` of the error. All arrays are (point,).

    Points that are known to be `singular`, or turn out to be, get NaN.
    """
    cases, blank = terms.loading.cases, complex(np.nan, np.nan)
    found = CarefulSolution(
        rows=np.full((terms.rows, cases, len(s)), blank),
        nudged=np.full((terms.rows, cases, len(s)), blank),
        deviations=np.full((terms.rows, samples * cases, len(s)), blank),
        error=np.full(len(s), np.inf),
    )
    regular, step = np.flatnonzero(~singular), points_at_once(terms.system)
    waiting = [regular[start : start + step] for start in range(0, len(regular), step)]
    while waiting:
        some = waiting.pop()
        try:
            solved = _solve_together(terms, s[some], k[some], load_s[some], samples)
        except np.linalg.LinAlgError:
            waiting += np.array_split(some, 2) if len(some) > 1 else []
            continue
        for whole, part in zip(found, solved, strict=True):
            whole[..., some] = part
    found.rows[:, :, ~(found.error < _SINGULAR)] = blank
    return found


def _solve_together(
    terms: ResponseTerms, s: Complexes, k: Complexes, load_s: Complexes, samples: int
) -> CarefulSolution:
    mixed, tiny = MixedSystem(terms.system, s, k), np.finfo(float).tiny
    loads = mixed.loads(terms.loading, load_s)
    unknowns, forces = solution = mixed.solve(*loads)
    nudge = mixed.change_on_nudging(terms.loading, load_s, solution)
    # Whole waves under a uniform load leave both ends still, and only rounding to compare.
    still = _STILL * terms.loading.resultants()
    least = mixed.scaled(0 * unknowns, 0 * forces + still)
    size = np.linalg.norm(abs(mixed.scaled(*solution)) + abs(least), axis=1) + tiny
    error = (np.linalg.norm(mixed.scaled(*nudge), axis=1) / size).max(axis=1)
    deviations = np.zeros((terms.rows, 0, len(s)), dtype=complex)
    if samples:
        deviations = terms.read_errors(solution, mixed.sample_errors(loads, solution, samples))
    elif terms.reads_forces:
        # A closed frame may drift so far that rounding strains it. In units of energy, the
        # slow inertia of a point mass would outweigh that, so forces are compared as they are.
        _, change = mixed.sample_errors(loads, solution, 1)
        change, size = (np.linalg.norm(f, axis=1) for f in (change, abs(forces) + abs(still)))
        strained = (change / np.maximum(size, tiny)).max(axis=1)
        error = np.maximum(error, np.minimum(strained, _SINGULAR / 2))
    rows = terms.read(*solution)
    return CarefulSolution(rows, rows + terms.read(*nudge, loaded=False), deviations, error)
