"""Iterative refinement of the mixed equations, with the LDLᵀ factors of D as the preconditioner.

The mixed equations have the displacements x and also the elements' end forces f as unknowns:

    Cᵀ·f = loads                the nodes' equilibrium
    A·C·x + B·f = misfit        each element's own equations, with the loads along it

Eliminating f leaves D = −Cᵀ·B⁻¹·A·C, which the fast solver factorises. Rounding may cost those
factors most of their digits, but not the residuals of the mixed equations. So while one digit is
left, refinement reaches the accuracy of a pivoting solver, with one system in each lane.
For a small system, the pivoted dense factors of the mixed equations may stand in for those of D.
"""

from typing import NamedTuple

from spectral.arrays import EPSILON, Floats
from spectral.lanes.jit import inner, kernel
from spectral.lanes.numbers import Lanes
from spectral.lanes.primitives import (
    add_product,
    index,
    join,
    keep_compact,
    load,
    load_real,
    magnitude,
    norm,
    real,
    real_sqrt,
    store,
    store_real,
    tally,
    where,
)
from spectral.solvers.dense import factorise_dense, solve_dense
from spectral.solvers.ldl import Gather, Scatter, Workspace, assemble, factorise
from spectral.solvers.pattern import Pattern
from spectral.solvers.substitution import substitute

#: The items in the `rows` of `refine_blocks`: the readings, the sums of the magnitudes of their
#: terms, the readings at a nudged s, and from there on the samples of their error.
READING, MAGNITUDE, NUDGED, FIRST_SAMPLE = range(4)
#: The items in its `errors`.
MOTION_ERROR, FORCE_ERROR = range(2)
#: The vectors in its `scratch`.
_GIVEN, _SOLUTION, _RESIDUAL, _CORRECTION, _SIZES, _ROW_SCALES = range(SCRATCH_VECTORS := 6)

# Refinement goes on while each correction is below this share of the last, up to this many steps.
_SHRINKING, _MOST_STEPS = 0.5, 40
# The factors are trusted if they bring the response to random loads to this accuracy.
_TRUSTED = 1e-5
# The solution itself is refined until a correction is below this share of it.
_SETTLED = 1e-12
_TINY = 1e-300


class MixedEquations(NamedTuple):
    """Products with the vector of the unknowns x and then the forces f.

    `equilibrium` is Cᵀ, `on_unknowns` is A·C, `on_forces` is B and `inverse` is B⁻¹. `loads` fills
    (load case, equation). The readings (load case, reading) are `direct` plus `readings`.

    Unless `dense` (2, equation, equation, 2, LANES) is empty, it is the room for pivoted factors.
    Their columns are scaled by the sizes of `scales`: a stiffness for each unknown and each force.
    """

    equilibrium: Gather
    on_unknowns: Gather
    on_forces: Gather
    inverse: Gather
    loads: Scatter
    readings: Gather
    direct: Scatter
    scales: Scatter
    dense: Floats


@inner
def _add(terms: Gather, values: Floats, vector: Floats, sign: float, into: Floats) -> None:
    keep_compact()
    slots, numbers, columns, weights = terms
    for term in range(len(slots)):
        slot = index(slots, term)
        entry = load(values, index(numbers, term)) * (sign * index(weights, term))
        store(into, slot, add_product(load(into, slot), entry, load(vector, index(columns, term))))


@inner
def _add_magnitudes(terms: Gather, values: Floats, vector: Floats, into: Floats) -> None:
    keep_compact()
    slots, numbers, columns, weights = terms
    for term in range(len(slots)):
        slot = index(slots, term)
        entry = magnitude(load(values, index(numbers, term))) * abs(index(weights, term))
        size = entry * magnitude(load(vector, index(columns, term)))
        store(into, slot, load(into, slot) + size)


@inner
def _of_case(terms: Scatter, values: Floats, case: int, sizes: bool, into: Floats) -> None:
    """Set `into` to one load case's sums of `terms`, or to the sums of their `sizes`."""
    keep_compact()
    _clear(into)
    for term in range(len(terms.slot)):
        slot = terms.slot[term] - case * len(into)
        if 0 <= slot < len(into):
            value = load(values, terms.value[term]) * terms.weight[term]
            store(into, slot, load(into, slot) + (join(magnitude(value), 0.0) if sizes else value))


@inner
def _clear(vector: Floats) -> None:
    keep_compact()
    for j in range(len(vector)):
        store(vector, j, 0.0)


@inner
def _residual(equations: MixedEquations, values: Floats, scratch: Floats) -> None:
    keep_compact()
    solution, residual = scratch[_SOLUTION], scratch[_RESIDUAL]
    for j in range(len(residual)):
        store(residual, j, load(scratch[_GIVEN], j))
    for terms in (equations.equilibrium, equations.on_unknowns, equations.on_forces):
        _add(terms, values, solution, -1.0, residual)


@inner
def _factorise_mixed(equations: MixedEquations, values: Floats, size: int, scratch: Floats) -> None:
    """Factorise the equations, of which `size` are for the unknowns, with each row scaled."""
    keep_compact()
    matrix, scales, count = equations.dense[0], scratch[_SIZES], scratch.shape[1]
    for i in range(count):
        _clear(matrix[i])
    for terms in (equations.equilibrium, equations.on_unknowns, equations.on_forces):
        for term in range(len(terms.slot)):
            at, value = (
                terms.slot[term] * count + terms.unknown[term],
                load(values, terms.value[term]),
            )
            store(matrix, at, add_product(load(matrix, at), value, terms.weight[term]))
    _of_case(equations.scales, values, 0, True, scales)
    for j in range(count):
        root = real(where(real(load(scales, j)) > 0.0, real_sqrt(load(scales, j)), 1.0))
        store(scales, j, 1.0 / root if j < size else root)
    for i in range(count):
        largest = real(_TINY)
        for j in range(count):
            entry = magnitude(load(matrix, i * count + j)) * real(load(scales, j))
            largest = real(where(entry > largest, entry, largest))
        scale = 1.0 / largest
        store(scratch[_ROW_SCALES], i, scale)
        for j in range(count):
            store(matrix, i * count + j, load(matrix, i * count + j) * scale)
    factorise_dense(matrix, equations.dense[1])


@inner
def _correct(
    pattern: Pattern, work: Workspace, equations: MixedEquations, values: Floats, scratch: Floats
) -> None:
    """The correction for the residual, which it overwrites.

    Unless there are dense factors, it is found by block elimination of the forces.
    """
    keep_compact()
    residual, correction = scratch[_RESIDUAL], scratch[_CORRECTION]
    if len(equations.dense):
        for j in range(len(residual)):
            store(correction, j, load(residual, j) * load(scratch[_ROW_SCALES], j))
        solve_dense(equations.dense[0], equations.dense[1], correction)
        return
    _clear(correction)
    _add(equations.inverse, values, residual, 1.0, correction)
    _add(equations.equilibrium, values, correction, -1.0, residual)
    substitute(pattern, work, residual, 0)
    _clear(correction)
    for j in range(len(pattern.panel)):
        store(correction, j, load(residual, j))
    _add(equations.on_unknowns, values, correction, -1.0, residual)
    _add(equations.inverse, values, residual, 1.0, correction)


@inner
def _norms(work: Workspace, vector: Floats) -> tuple[Lanes, Lanes]:
    """The 2-norms of the unknowns, in units of the root of energy, and of the forces."""
    keep_compact()
    size, motion, force = len(work.pivots), real(0.0), real(0.0)
    for j in range(size):
        motion += load_real(work.diagonal_magnitude, j) * norm(load(vector, j))
    for j in range(size, len(vector)):
        force += norm(load(vector, j))
    return real_sqrt(motion), real_sqrt(force)


@inner
def _refine(
    pattern: Pattern,
    work: Workspace,
    equations: MixedEquations,
    values: Floats,
    scratch: Floats,
    goal: float,
    going: Lanes,
) -> Lanes:
    """Solve for the given vector where `going` is 1, until a correction is below the share `goal`
    of the solution, or they stop shrinking. Returns the last one's share.

    Each lane stops for itself, so that a result does not depend on the points beside it.
    """
    keep_compact()
    solution, correction = scratch[_SOLUTION], scratch[_CORRECTION]
    _clear(solution)
    last = real(4.0)
    for _ in range(_MOST_STEPS):
        _residual(equations, values, scratch)
        _correct(pattern, work, equations, values, scratch)
        for j in range(len(solution)):
            store(solution, j, load(solution, j) + where(going > 0.0, load(correction, j), 0.0))
        share = _norms(work, correction)[0] / (_norms(work, solution)[0] + _TINY)
        onward = (share > goal) & (share < _SHRINKING * last)
        last, going = where(going > 0.0, share, last), where(onward, going, 0.0)
        if not tally(going > 0.0):
            break
    return last


@kernel
def refine_blocks(
    pattern: Pattern,
    work: Workspace,
    matrix: Scatter,
    sizes: Scatter,
    equations: MixedEquations,
    values: Floats,
    nudged: Floats,
    factors: Floats,
    scratch: Floats,
    rows: Floats,
    errors: Floats,
) -> None:
    """Assemble, factorise, refine and read off, for each block of `values`.

    `nudged` are the values at an s that is a few roundings away. `factors` (sample, equation, 2)
    are random, and turn one rounding of each equation's terms into a residual, whose response is a
    sample of the error, as in `solvers.perturbation`. `scratch` is (vector, equation, 2, LANES).

    It fills `rows` (block, load case, item, reading, 2, LANES), and `errors` (block, load case,
    item, LANES) with the relative errors of all unknowns and of all forces. Where the factors are
    too poor to refine with, those are infinite.
    """
    size, samples = len(pattern.panel), len(factors)
    given, solution, residual = scratch[_GIVEN], scratch[_SOLUTION], scratch[_RESIDUAL]
    correction, rounding = scratch[_CORRECTION], scratch[_SIZES]
    for block in range(len(values)):
        own = values[block]
        assemble(matrix, sizes, own, 0, work)
        if len(equations.dense):
            _factorise_mixed(equations, own, size, scratch)
        else:
            factorise(pattern, work)
        # The loads may hardly drive a soft mode that rounding has stiffened. Random ones do.
        _clear(given)
        for j in range(size):
            weight = real_sqrt(load_real(work.diagonal_magnitude, j))
            store(given, j, join(factors[0, j, 0], factors[0, j, 1]) * weight)
        left = _refine(pattern, work, equations, own, scratch, _TRUSTED, real(1.0))
        trusted = where(left < _TRUSTED, 1.0, 0.0)

        for case in range(rows.shape[1]):
            found = rows[block, case]
            _of_case(equations.loads, own, case, False, given)
            _refine(pattern, work, equations, own, scratch, _SETTLED, real(trusted))
            _of_case(equations.direct, own, case, False, found[READING])
            _add(equations.readings, own, solution, 1.0, found[READING])
            _of_case(equations.direct, own, case, True, found[MAGNITUDE])
            _add_magnitudes(equations.readings, own, solution, found[MAGNITUDE])

            _of_case(equations.loads, own, case, True, rounding)
            for terms in (equations.equilibrium, equations.on_unknowns, equations.on_forces):
                _add_magnitudes(terms, own, solution, rounding)
            _residual(equations, own, scratch)
            for j in range(len(rounding)):
                store(rounding, j, EPSILON * load(rounding, j) + magnitude(load(residual, j)))

            # The nudged equations' correction also holds whatever refinement has left undone.
            _of_case(equations.loads, nudged[block], case, False, given)
            _residual(equations, nudged[block], scratch)
            _of_case(equations.direct, nudged[block], case, False, found[NUDGED])
            _add(equations.readings, own, solution, 1.0, found[NUDGED])
            motion = force = real(0.0)
            for item in range(NUDGED, FIRST_SAMPLE + samples):
                if item != NUDGED:
                    _clear(found[item])
                    drawn = factors[item - FIRST_SAMPLE]
                    for j in range(len(residual)):
                        store(residual, j, join(drawn[j, 0], drawn[j, 1]) * load(rounding, j))
                _correct(pattern, work, equations, own, scratch)
                _add(equations.readings, own, correction, 1.0, found[item])
                moved, forced = _norms(work, correction)
                share = 1.0 if item == NUDGED else 1.0 / samples
                motion, force = motion + share * moved, force + share * forced
            moved, forced = _norms(work, solution)
            motion = where(real(trusted) > 0.0, motion / (moved + _TINY), 1.0 / real(0.0))
            store_real(errors[block, case], MOTION_ERROR, real(motion))
            store_real(errors[block, case], FORCE_ERROR, force / (forced + _TINY))
