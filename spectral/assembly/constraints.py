"""Linear constraints between dofs, removed by sparse Gaussian elimination.

Each constraint makes one dof depend on others. What is left are the **coordinates**, which keep
the dofs' numbers: the free ones become unknowns, and each held one is the motion of a support.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from scipy import sparse

from spectral.arrays import Booleans, Floats, Integers

# A sum that is smaller than this share of its terms is rounding in the nodes' coordinates.
_CANCELLED = 1e-10
# A constraint's own dof is eliminated unless its weight is under this share of the largest.
_PIVOT_THRESHOLD = 0.1

Weights = dict[int, float]


class Constraint(NamedTuple):
    """The `weights` on the dofs, times their values, add up to 0, or to the motion of a support.

    It eliminates the dof `own` if that is a sound pivot. A message names its `source`.
    """

    weights: Weights
    own: int
    source: str
    is_support: bool = False


@dataclass(frozen=True)
class ConstraintMap:
    """`motion` (dof, coordinate) gives the dofs from the coordinates, or is None if they are those.

    `free` (coordinate,) tells which may move. The constraints that are not redundant are `kept`,
    and have eliminated the dofs `pivots`. `turned` has the coordinate of each support in turned
    axes, by the dof of its name. `tied` has the held coordinates that a redundant constraint ties
    to others, with its source. They cannot move alone, and their reactions are not determined.
    """

    free: Booleans
    motion: sparse.csr_array | None = None
    kept: list[Constraint] = field(default_factory=list)
    pivots: list[int] = field(default_factory=list)
    turned: dict[int, int] = field(default_factory=dict)
    tied: dict[int, str] = field(default_factory=dict)

    def on_coordinates(self, rows: sparse.csr_array) -> sparse.csr_array:
        """Linear forms (any, dof), as forms in the coordinates.

        What cancels to rounding is 0, or it would make an unknown of a motion that nothing meets.
        """
        if self.motion is None:
            return rows
        forms = sparse.csr_array(rows @ self.motion)
        is_real = abs(forms) > _CANCELLED * (abs(rows) @ abs(self.motion))
        return sparse.csr_array(forms.multiply(is_real))

    def on_dofs(self, columns: sparse.csr_array) -> sparse.csr_array:
        """Motions (coordinate, any), as those of the dofs."""
        return columns if self.motion is None else sparse.csr_array(self.motion @ columns)

    def supports_along(self, dofs: Integers) -> sparse.csr_array:
        """The share (coordinate, item) that each support's force has along each of the `dofs`."""
        size, pairs = len(self.free), zip(self.pivots, self.kept, strict=True)
        turned = {pivot: row.weights for pivot, row in pairs if row.is_support}
        plain = np.ones(size)
        plain[[*self.pivots, *(dof for weights in turned.values() for dof in weights)]] = 0
        placed = _matrix([{pivot: 1.0} for pivot in turned], size)
        shares = sparse.diags_array(plain) + placed.T @ _matrix(list(turned.values()), size)
        return sparse.csr_array(sparse.csr_array(shares)[:, dofs])

    def ties(self, dofs: Integers) -> list[str]:
        """For each of the `dofs`, the source that leaves its reaction undetermined, or ""."""
        sources = [""] * len(dofs)
        if self.tied:
            for coordinate, item in zip(*self.supports_along(dofs).nonzero(), strict=True):
                sources[item] = self.tied.get(int(coordinate), sources[item])
        return sources

    def forces(self, unbalanced: Floats) -> Floats:
        """The Lagrange multipliers (kept constraint,) that supply the `unbalanced` forces (dof,).

        Each, times its constraint's weights, is the force that the constraint puts on the dofs.
        """
        from scipy.sparse.linalg import spsolve

        matrix = _matrix([each.weights for each in self.kept], len(self.free))[:, self.pivots]
        return np.atleast_1d(spsolve(sparse.csc_array(matrix.T), unbalanced[self.pivots]))


def eliminate(
    constraints: Iterable[Constraint],
    free: Booleans,
    scale: Floats,
    threshold: float = _PIVOT_THRESHOLD,
    spared: Booleans | None = None,
) -> ConstraintMap:
    """The map for dofs that are `free` or else held. `scale` (dof,) has units that make their
    weights compare. The supports must come first. A dof that is `spared` is eliminated only by a
    constraint that has no other."""
    size, free = len(free), free.copy()
    # A support in turned axes is the variable size + its pivot, until the pivot's number is vacant.
    dependent: dict[int, Weights] = {}
    kept, pivots, turned, tied = [], [], {}, {}
    for constraint in constraints:
        for dof in constraint.weights:
            _resolve(dof, dependent)
        row = _substituted(constraint.weights, dependent)
        sizes = {dof: abs(w) * scale[dof] for dof, w in row.items() if dof < size and free[dof]}
        if not sizes:
            tied.update({dof % size: constraint.source for dof in row})
            continue
        if spared is not None:
            sizes = {dof: each for dof, each in sizes.items() if not spared[dof]} or sizes
        pivot = max(sizes, key=sizes.__getitem__)
        if sizes.get(constraint.own, 0) >= threshold * sizes[pivot]:
            pivot = constraint.own
        if constraint.is_support:
            row[size + pivot], turned[constraint.own] = -1.0, pivot
        weight = row.pop(pivot)
        dependent[pivot], free[pivot] = {dof: -w / weight for dof, w in row.items()}, False
        kept.append(constraint)
        pivots.append(pivot)
    if not kept:
        return ConstraintMap(free, tied=tied)

    for dof in pivots:
        _resolve(dof, dependent)
    solved = _matrix([{d % size: w for d, w in dependent[p].items()} for p in pivots], size)
    placed = _matrix([{pivot: 1.0} for pivot in pivots], size)
    motion = sparse.eye_array(size) - placed.T @ placed + placed.T @ solved
    return ConstraintMap(free, sparse.csr_array(motion), kept, pivots, turned, tied)


def _resolve(dof: int, dependent: dict[int, Weights]) -> None:
    """Rewrite a dependent dof in coordinates alone. A long chain would overflow a recursion."""
    waiting = [dof] if dof in dependent else []
    while waiting:
        sources = [each for each in dependent[waiting[-1]] if each in dependent]
        if stale := [each for each in sources if not dependent.keys().isdisjoint(dependent[each])]:
            waiting += stale
        else:
            done = waiting.pop()
            dependent[done] = _substituted(dependent[done], dependent)


def _substituted(weights: Weights, dependent: dict[int, Weights]) -> Weights:
    total: Weights = {}
    magnitude: Weights = {}
    for dof, weight in weights.items():
        for other, factor in dependent.get(dof, {dof: 1.0}).items():
            total[other] = total.get(other, 0.0) + weight * factor
            magnitude[other] = magnitude.get(other, 0.0) + abs(weight * factor)
    return {dof: sum_ for dof, sum_ in total.items() if abs(sum_) > _CANCELLED * magnitude[dof]}


def _matrix(rows: list[Weights], columns: int) -> sparse.csr_array:
    starts = np.cumsum([0, *map(len, rows)])
    dofs = np.array([dof for row in rows for dof in row], dtype=np.int64)
    weights = np.array([weight for row in rows for weight in row.values()])
    return sparse.csr_array((weights, dofs, starts), shape=(len(rows), columns))
