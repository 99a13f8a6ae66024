"""A warning where a preload's bending moments, which stiffen nothing here, would matter.

A beam that is held against twist and sideways motion at two places L apart buckles laterally under
the uniform moment (π/L)·√(EI·(GJ + π²·ECw/L²)), where EI resists the sideways motion. A moment that
varies needs a higher peak, so the estimate errs on the side of warning.
"""

from collections import defaultdict

import numpy as np

from spectral.analyses.messages import (
    first_warnings,
)
from spectral.arrays import Floats
from spectral.assembly.frame.static_state import StaticState
from spectral.model import Case
from spectral.model.case_tables import (
    connector_nodes,
    member_key,
    member_numbers,
)
from spectral.model.geometry import IN_LINE, moving_dofs
from spectral.model.values import DOFS
from spectral.sections.members import property_table
from spectral.sections.properties import columns_of

# A moment of this share of the critical one lowers a frequency by about 5 %.
_MATTERS = 0.3
_PLACES = 9  # along each member, at which its moments are read
_TWIST = DOFS.index("rx")
# Each bending moment, with the rigidity and the deflection of the other plane.
_PLANES = (("rz", "EIy", "uz"), ("ry", "EIz", "uy"))


def lateral_buckling_warnings(case: Case, state: StaticState, factor: float | None) -> list[str]:
    """Warnings for a preload as it is, or for a buckling analysis whose lowest `factor` is
    given."""
    mesh = state.mesh
    moves = moving_dofs(case, mesh.members.axes)
    if not moves[:, _TWIST].any():
        return []
    x = np.outer(mesh.lengths, np.linspace(0, 1, _PLACES))
    states = state.along(np.arange(len(x)).repeat(_PLACES), x.ravel())[0]
    largest = abs(states[:, len(mesh.fields) :]).reshape(*x.shape, -1).max(axis=1)
    column = columns_of(property_table(case, case.members, 0.5))
    span = _unbraced_lengths(case, state)
    warping = np.nan_to_num(column["ECw"]) * [member.warping for member in case.members]
    torsion, shares = column["GJ"] + (np.pi / span) ** 2 * warping, np.zeros(len(x))
    numbers = member_numbers(case)
    for moment, rigidity, sideways in _PLANES:
        free = moves[:, _TWIST] & moves[:, DOFS.index(sideways)]
        for bed in case.foundations:
            free[numbers[bed.member]] &= not (bed.stiffness and bed.dof in ("rx", sideways))
        critical = np.pi / span * np.sqrt(column[rigidity] * torsion)
        shares = np.fmax(shares, free * largest[:, DOFS.index(moment)] / critical)

    # Under no compression there is no factor, and any moment that is more than rounding matters.
    matters = shares > max(_MATTERS / (factor or 1.0), 1e-9)
    effect = "The true load factor may be lower" if factor else "The frame may be softer"

    def text(index: int) -> str:
        return (
            f"{member_key(case, index)}: Only axial forces stiffen or soften a frame here, but the "
            "preload's bending moment would cause lateral-torsional buckling at about "
            f"{1 / shares[index]:.2g} times its size, over {span[index]:.3g} m between braces. "
            f"{effect} than this result says."
        )

    worst_first = np.argsort(-shares, kind="stable")[: matters.sum()].tolist()
    return first_warnings("lateral_buckling", worst_first, text, "members")


def _unbraced_lengths(case: Case, state: StaticState) -> Floats:
    """For each member, the length in m of its run through nodes that nothing else holds.

    A run with a free end counts twice, as a cantilever does.
    """
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    lines, meeting = state.mesh.members, defaultdict(list)
    for index, member in enumerate(case.members):
        for end, node in enumerate(member.nodes):
            meeting[node].append((index, end))
    braced = {*case.supports, *connector_nodes(case)}
    tangents = lines.axes_at(np.arange(len(lines.names))[:, None], np.outer(lines.lengths, [0, 1]))
    pairs, tips = [], []
    for ends in (ends for node, ends in meeting.items() if node not in braced):
        if len(ends) == 1:
            tips.append(ends[0][0])
        elif len(ends) == 2 and abs(tangents[ends[0]][0] @ tangents[ends[1]][0]) > np.cos(IN_LINE):
            pairs.append([ends[0][0], ends[1][0]])
    one, other = np.array(pairs, dtype=np.int64).reshape(-1, 2).T
    joined = coo_array((np.ones(len(one)), (one, other)), shape=(len(lines.names),) * 2)
    run = connected_components(joined, directed=False)[1]
    return np.asarray(np.bincount(run, lines.lengths)[run] * (1 + np.isin(run, run[tips])))
