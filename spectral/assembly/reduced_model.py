"""A large frame's response in one band, from its projection on a few exact solutions.

With z the adjoint solution of a reading and r the residual of the loads, the reading is off by zᵀr,
which is at most ‖z‖·‖r‖. Under a random load w of unit variance the same reading is zᵀw, which is
about ‖z‖. So a few random loads are solved along with the case's own, and bound every reading.

They also reveal any resonance that the basis lacks. Their residual then keeps the whole of that
mode's share, which is of the order of 1 however weakly the case's own loads drive it.

All norms are taken with D scaled to a unit diagonal.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from spectral.arrays import EPSILON, Booleans, Complexes, Floats, Integers
from spectral.assembly.response import Response
from spectral.assembly.system import ONE
from spectral.context import on_threads
from spectral.lanes.layout import LANES, unpack
from spectral.solvers.ldl import Scatter, Workspace
from spectral.solvers.projection import Projection
from spectral.solvers.skeleton import Skeleton

RANDOM_LOADS = 2
# A random load's residual must be below this. A missing mode would add about 1 to it.
_RANDOM_RESIDUAL = 1e-2
# The solutions for the random loads need fewer digits than the others.
_RANDOM_IMPORTANCE = 1e-5
# The safety factor on the bound, since both of its norms are sampled.
_MARGIN = 3.0
# This many values are computed at a time, so that they stay in the cache.
_VALUES_AT_ONCE = 300_000


class Band(NamedTuple):
    """Points `s` (point,), with their elements' values in the terms of a `Skeleton`: the
    `coefficients` (point, term), and the norm (point,) of what is `left` over. `read` (point, any)
    has the exact values that the readings need.
    """

    s: Complexes
    coefficients: Complexes
    left: Floats
    read: Complexes

    def at(self, chosen: Integers) -> "Band":
        """Some of the points."""
        return Band._make(each[chosen] for each in self)


class Bounded(NamedTuple):
    """`values` (reading, load case, point), a bound on their absolute `errors`, and the `floor`
    that rounding sets to that. The errors count only at the points that are `trusted`."""

    values: Complexes
    errors: Floats
    floor: Floats
    trusted: Booleans


class ReducedModel:
    """A `response` projected on up to `most` vectors, and scaled as it is near `s` (rad/s)."""

    def __init__(self, response: Response, s: complex, most: int) -> None:
        self._response, system = response, response.system
        size, cases = system.size, response.loading.cases
        origin = unpack(response.values_at(np.array([s])))[:, 0]
        values = abs(origin)
        slot, value, weight = system.sizes
        diagonal = np.bincount(slot, weight * values[value], size)
        self._scale = np.where(diagonal > 0, diagonal, 1.0) ** -0.5

        row, column, value, weight = system.entries
        self._weights = weight * self._scale[row] * self._scale[column]
        matters = np.zeros(len(values))
        np.maximum.at(matters, value, abs(self._weights))
        slot, value, weight = response.loads
        weight = weight * self._scale[slot % size]
        self._loads = csr_array((weight, (slot, value)), shape=(cases * size, len(values)))
        self._load_sizes = np.linalg.norm((abs(self._loads) @ values).reshape(cases, -1), axis=1)
        sizes = np.where(self._load_sizes > 0, self._load_sizes, np.inf)
        np.maximum.at(matters, value, abs(weight) / sizes[slot // size])
        self._skeleton = Skeleton(origin.real.copy(), matters)

        random_loads = np.random.default_rng(0).normal(size=(RANDOM_LOADS, size))
        self.projection = Projection(random_loads.T, cases, most)
        self._add_term(self._skeleton.origin)
        more = (cases * size + np.arange(random_loads.size), np.full(random_loads.size, ONE))
        self._all_loads = Scatter._make(
            map(np.append, response.loads, (*more, random_loads / self._scale))
        )
        gather, direct = response.gather, response.direct
        self._read, number = np.unique(np.append(gather.value, direct.value), return_inverse=True)
        terms = len(gather.value)
        self._gathered = number[:terms]
        at = (gather.slot, np.arange(terms))
        weight = gather.weight * self._scale[gather.unknown]
        self._gather = csr_array((weight, at), shape=(response.rows, terms))
        shape = (cases * response.rows, len(self._read))
        self._direct = csr_array((direct.weight, (direct.slot, number[terms:])), shape=shape)

    def band(self, s: Complexes, threads: int) -> Band | None:
        """Prepare for the points `s`. None if their elements' values vary too much among them, as
        they do where many members resonate between their ends."""
        skeleton, values_at = self._skeleton, self._response.values_at

        def sketch(some: Complexes) -> tuple[Complexes, Complexes]:
            values = values_at(some)
            return skeleton.sketch(values), unpack(values[:, self._read])

        step = LANES * max(1, _VALUES_AT_ONCE // (LANES * len(skeleton.origin)))
        with on_threads(sketch, np.split(s, range(step, len(s), step)), threads) as batches:
            sketched, read = (np.hstack(each)[:, : len(s)] for each in zip(*batches, strict=True))
        if (found := skeleton.expand(sketched)) is None:
            return None
        for imaginary, point in zip(found.imaginary, found.points, strict=True):
            part = values_at(s[point, None])[0, :, imaginary, 0]
            self._add_term(part if imaginary else part - skeleton.origin)
        return Band(s, found.coefficients, found.left, read.T)

    def _add_term(self, values: Floats) -> None:
        system = self._response.system
        row, column, value, _ = system.entries
        entries = self._weights * values[value] * np.where(row == column, 0.5, 1)
        half = csr_array((entries, (row, column)), shape=(system.size, system.size))
        loads = (self._loads @ values).reshape(-1, system.size).T
        self.projection.add_term(csr_array(half + half.T), loads)

    def learn(self, s: Complexes, work: Workspace) -> None:
        """Solve exactly at up to `LANES` points `s`. Add the solutions to the basis."""
        cases = self._response.loading.cases
        solved = self._response.unknowns(s, self._all_loads, cases + RANDOM_LOADS, work)
        importance = np.repeat([1, _RANDOM_IMPORTANCE], [cases * len(s), RANDOM_LOADS * len(s)])
        scaled = solved.swapaxes(0, 1).reshape(len(self._scale), -1) / self._scale[:, None]
        self.projection.add_solutions(scaled, importance)

    def read(self, band: Band, solutions: Complexes) -> Bounded:
        """The readings of any `solutions` (point, rank, load case or random load) in the basis."""
        response, cases, points = self._response, self._response.loading.cases, len(band.s)
        moved = self.projection.basis[:, response.gather.unknown].T @ solutions
        moved *= band.read[:, self._gathered, None]
        columns = moved.transpose(1, 2, 0).reshape(-1, (cases + RANDOM_LOADS) * points)
        rows = np.asarray(self._gather @ columns).reshape(response.rows, -1, points)
        direct = np.asarray(self._direct @ band.read.T).reshape(cases, -1, points)
        rows[:, :cases] += direct.swapaxes(0, 1)
        values = response.interpolate(band.s, 0 * band.s, rows[:, :cases])
        by_random = response.interpolate(band.s, 0 * band.s, rows[:, cases:], loaded=False)
        adjoint = _MARGIN * np.sqrt(np.mean(abs(by_random) ** 2, axis=1, keepdims=True))

        residuals = self.projection.residuals(band.coefficients, solutions).T
        sizes = np.linalg.norm(solutions, axis=1).T
        sizes[:cases] += self._load_sizes[:, None]
        rounding = (band.left + 2 * EPSILON) * sizes
        floor = adjoint * rounding[:cases] + EPSILON * abs(values)
        seen = ((residuals + rounding)[cases:] <= _RANDOM_RESIDUAL).all(axis=0)
        return Bounded(values, floor + adjoint * residuals[:cases], floor, seen)
