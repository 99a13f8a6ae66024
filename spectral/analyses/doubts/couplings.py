"""Which global dofs the loads drive, and which the joints couple. A set of dofs is a bit mask, with
a bit for each in the order of `DOFS`.
"""

from collections.abc import Iterable

import numpy as np

from spectral.arrays import Floats, Integers
from spectral.model import Case, Load
from spectral.model.case_tables import nodes_of, turned_support
from spectral.model.geometry import in_space, own_axes
from spectral.model.values import DOFS

# A direction cosine below this passes on too little of a load to matter.
_SLIGHT = 1e-6
#: The shift from a translation's bit to that of the rotation about the same axis.
TURNS = 3


def dof_bits(dofs: Iterable[str | None]) -> int:
    """A bit for each of the six dofs that is among `dofs`."""
    return sum(1 << DOFS.index(dof) for dof in set(dofs) if dof in DOFS)


def direction_bits(directions: Floats) -> Integers:
    """The translations (...) that have a part in unit `directions` (..., 3)."""
    return np.asarray((abs(directions) > _SLIGHT) @ np.array([1, 2, 4]))


def load_bits(case: Case, load: Load, local: Iterable[Floats]) -> int:
    """The dofs along which a load acts. `local` has the axes (3, 3) that its dof may refer to."""
    if load.gravity:
        return dof_bits(dof for dof, part in zip(DOFS, load.gravity, strict=False) if part)
    if support := turned_support(case, load.support or ""):
        local = [own_axes(case, support)]
    elif load.axes == "global":
        return dof_bits([load.ground or load.dof or "uz"])
    if load.dof not in DOFS:
        return 0
    triple, axis = divmod(DOFS.index(load.dof), 3)
    return (
        int(np.bitwise_or.reduce([direction_bits(axes[axis]) for axes in local])) << TURNS * triple
    )


def joint_couplings(case: Case, member_arms: Floats) -> set[int]:
    """The sets of dofs that rigid arms, turned axes and products of inertia couple."""
    arms = [in_space(mass.offset) for mass in case.masses if mass.offset]
    groups = [link.nodes for link in case.rigid_links]
    groups += [nodes_of(bush) for bush in case.bushes]
    points = [None] * len(case.rigid_links) + [bush.location for bush in case.bushes]
    for (first, *others), point in zip(groups, points, strict=True):
        places = [case.nodes[name] for name in others] + ([point] if point else [])
        arms += [in_space(place) - in_space(case.nodes[first]) for place in places]
    every = np.vstack([member_arms.reshape(-1, 3), *arms])
    reach = (abs(every) > _SLIGHT * abs(every).max(axis=1, keepdims=True)).any(axis=0)
    # An arm along one axis ties a translation along a second to the rotation about the third.
    couplings = {
        1 << along | 1 << TURNS + 3 - axis - along
        for axis in np.flatnonzero(reach).tolist()
        for along in range(3)
        if along != axis
    }
    turned = [*case.bushes, *(turned_support(case, node) for node in case.supports)]
    for table in {(each.x, each.y): each for each in turned if each and each.x}.values():
        for bits in direction_bits(own_axes(case, table)).tolist():
            couplings |= {bits, bits << TURNS}
    for tensor in (mass.inertia for mass in case.masses if np.ndim(mass.inertia) == 2):
        couplings |= {bits << TURNS for bits in direction_bits(np.sign(tensor)).tolist()}
    kept = dof_bits(case.kept_dofs)
    return {bits & kept for bits in couplings}
