"""A system's determinant and count, with its long chains of finite elements condensed."""

from dataclasses import replace
from typing import cast

import numpy as np

from spectral.arrays import Booleans, Integers
from spectral.assembly.mesh import Mesh, Part
from spectral.assembly.system import System
from spectral.elements.contract import ElementGroup
from spectral.elements.finite.two_node import FiniteElements

# Fewer elements in a row lose too few digits to repay condensing.
_LONG = 10
# A lone beam's modes may lie on its own clamped resonances, where D has poles. So if there are only
# this few chains, each is cut in two, at this share of its elements.
_FEW, _CUT = 4, 0.382


def condensed_system(system: System) -> System | None:
    """A system with the same determinant and the same count, and no other use, or None if there is
    nothing to condense. See `elements.finite.chains`."""
    mesh, condensed = system.mesh, False
    parts: list[Part] = []
    rows: list[Integers] = []
    for part in mesh.parts:
        group, dofs = part.group, part.dofs
        if isinstance(group, FiniteElements) and group.count >= _LONG:
            first = np.flatnonzero(np.concatenate([[True], ~_joined(mesh, part), [True]]))
            if np.diff(first).max() >= _LONG:
                from spectral.elements.finite.chains import Chains

                if len(first) <= _FEW + 1:
                    first = np.union1d(first, first[:-1] + (_CUT * np.diff(first)).astype(int))
                n, condensed = group.components, True
                dofs = np.hstack([dofs[first[:-1], :n], dofs[first[1:] - 1, n:]])
                group = cast(ElementGroup, Chains(group, first))
        parts.append(Part(group, sum(len(each) for each in rows)))
        rows.append(dofs.ravel())
    if not condensed:
        return None
    return System(replace(mesh, parts=parts, connection=mesh.connection[np.concatenate(rows)]))


def _joined(mesh: Mesh, part: Part) -> Booleans:
    """Which elements (element − 1,) end in free dofs that only the next element's start shares."""
    rows, n = mesh.on_coordinates, part.group.components
    users = np.bincount(rows.indices, minlength=rows.shape[1])
    entry = np.minimum(rows.indptr[:-1], rows.nnz - 1)
    column, weight = rows.indices[entry], rows.data[entry]
    alone = (np.diff(rows.indptr) == 1) & (abs(weight) == 1) & (users[column] == 2)
    alone &= mesh.free[column]
    end, start = part.dofs[:-1, n:], part.dofs[1:, :n]
    same = (column[end] == column[start]) & (weight[end] == weight[start])
    return np.asarray((alone[end] & alone[start] & same).all(axis=1))
