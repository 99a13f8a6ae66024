"""The rounding error of each reading of a solution, from one more solve with the same factors.

A computed solution is the exact one of equations whose terms are each out by about one rounding.
So each equation gets a random residual of that size, and the response to it is a sample of the
error. This is small-sample statistical condition estimation: C. S. Kenney, A. J. Laub and
M. S. Reese, SIAM J. Sci. Comput. 19 (1998) 566–583. The residual is as local as the solution, so
a wave that has died away is given an error as small as itself.
"""

from typing import NamedTuple

import numpy as np

from spectral.arrays import EPSILON, Complexes, Floats, Integers
from spectral.lanes.jit import inlined
from spectral.lanes.primitives import (
    add_product,
    index,
    join,
    load,
    load_real,
    magnitude,
    store,
    store_real,
)
from spectral.solvers.ldl import Gather, Scatter, Workspace
from spectral.solvers.pattern import Pattern
from spectral.solvers.substitution import backward, forward

#: Added to a value before an error is divided by it, since smaller numbers underflow.
UNDERFLOW = 1e-290
#: How many samples of the error the pivoting solver takes. They cost little beside its factors.
SAMPLES = 4
#: A value counts as non-zero if it exceeds this multiple of its estimated error. Empirical.
CLEAR_OF_ROUNDING = 30.0


def random_factors(*shape: int) -> Complexes:
    """Repeatable complex numbers of any phase, with moduli from ½ to 1½.

    A sum weighted by them is seldom far below its usual size, even if its terms are real.
    """
    draws = np.random.default_rng(0).random((*shape, 2))
    return np.asarray((0.5 + draws[..., 0]) * np.exp(2j * np.pi * draws[..., 1]))


def usual_size(samples: Complexes, cases: int) -> Floats:
    """The mean modulus (row, case, ...) of `samples` (row, sample × case, ...) of an error."""
    by_sample = samples.reshape(len(samples), samples.shape[1] // cases, cases, *samples.shape[2:])
    return np.asarray(abs(by_sample).mean(axis=1))


class Perturbation(NamedTuple):
    """What `sample_errors` needs to know of a system and its readings.

    `cancelling` lists the terms of those off-diagonal entries that may be a small difference of
    large terms, with the equation as the `slot` and positive weights. The rounding of any other
    entry shows in the diagonal's. `panels` are those whose unknowns the readings need. `factors`
    (2 × (unknown + reading),) holds the real and imaginary parts of `random_factors`, in turn.
    """

    cancelling: Gather
    panels: Integers
    factors: Floats


@inlined
def _add_magnitudes(terms: Scatter, values: Floats, first_value: int, sums: Floats) -> None:
    slots, numbers, weights = terms
    for term in range(len(slots)):
        size = magnitude(load(values, first_value + numbers[term])) * abs(weights[term])
        store_real(sums, slots[term], load_real(sums, slots[term]) + size)


@inlined
def sample_errors(
    pattern: Pattern,
    work: Workspace,
    perturbation: Perturbation,
    loads: Scatter,
    direct: Scatter,
    readings: Gather,
    cases: int,
    values: Floats,
    first_value: int,
    x: Floats,
    change: Floats,
    sums: Floats,
    result: Floats,
    deviations: Floats,
    errors: Floats,
) -> None:
    """Estimate the error in the `result` that `solve_blocks` has read from the solution `x`.

    `deviations` (load case × reading, 2, LANES) gets a sample of each reading's error, and `errors`
    (load case × reading, LANES) its size relative to the reading. `change`, shaped as `x`, and
    `sums` (load case × unknown, LANES) are scratch.
    """
    size, count = len(pattern.panel), len(result) // cases
    (rows, numbers, columns, weights), panels, factors = perturbation
    for case in range(cases):
        for j in range(size):
            moved = magnitude(load(x, case * size + j))
            store_real(sums, case * size + j, load_real(work.diagonal_magnitude, j) * moved)
    _add_magnitudes(loads, values, first_value, sums)
    for slot in range(len(errors)):
        store_real(errors, slot, 0.0)
        store(deviations, slot, 0.0)
    _add_magnitudes(direct, values, first_value, errors)

    for case in range(cases):
        at = case * size
        for term in range(len(rows)):
            entry = magnitude(load(values, first_value + index(numbers, term)))
            moved = magnitude(load(x, at + index(columns, term))) * index(weights, term)
            row = at + index(rows, term)
            store_real(sums, row, add_product(load_real(sums, row), entry, moved))
        for j in range(size):
            factor = join(index(factors, 2 * j), index(factors, 2 * j + 1))
            store(change, at + j, factor * load_real(sums, at + j))
        forward(pattern, work, change, at)
        # Elimination also rounds where it fills in. A second residual, added here, is one that L
        # has spread over just those equations.
        for panel in panels:
            for j in range(index(pattern.first, panel), index(pattern.first, panel + 1)):
                factor = join(index(factors, 2 * j + 1), index(factors, 2 * j))
                spread = add_product(load(change, at + j), factor, load_real(sums, at + j))
                store(change, at + j, spread)
        backward(pattern, work, change, at, panels)

        # A force is a difference of large terms, so reading it off has rounding of its own.
        for term in range(len(readings.slot)):
            slot, unknown = case * count + index(readings.slot, term), index(readings.unknown, term)
            value = load(values, first_value + index(readings.value, term))
            value *= index(readings.weight, term)
            changed = add_product(load(deviations, slot), value, load(change, at + unknown))
            store(deviations, slot, changed)
            moved = magnitude(load(x, at + unknown))
            store_real(errors, slot, add_product(load_real(errors, slot), magnitude(value), moved))
        for reading in range(count):
            slot, j = case * count + reading, size + reading
            factor = join(index(factors, 2 * j), index(factors, 2 * j + 1))
            error = add_product(load(deviations, slot), factor, load_real(errors, slot)) * EPSILON
            store(deviations, slot, error)
            store_real(errors, slot, magnitude(error) / (magnitude(load(result, slot)) + UNDERFLOW))
