"""How the fields that are no dofs, such as `warp`, pass from member to member.

Members that meet in line share such a field. At a corner, each line keeps its own.
"""

from collections import defaultdict
from itertools import product

import numpy as np

from spectral.arrays import Floats
from spectral.assembly.mesh import MemberLines
from spectral.assembly.mesh_builder import SharedField
from spectral.errors import InputError
from spectral.model import Case, Theory
from spectral.model.case_tables import further_fields
from spectral.model.geometry import IN_LINE
from spectral.model.lattice import home_names
from spectral.model.values import BUILT_IN_FIELDS, DOFS


def shared_fields(case: Case, lines: MemberLines) -> dict[str, SharedField]:
    """Each further field of a case's members, with its lines and signs at their ends."""
    shape = (len(case.members), 2)
    shared: dict[str, SharedField] = {}
    home = home_names(case)  # a line goes on from one cell into the next
    # The member that began each line of a field through a node, and its axes there.
    begun: dict[tuple[str, str], list[tuple[int, Floats]]] = defaultdict(list)
    for index, member in enumerate(case.members):
        for name in further_fields(case, member):
            if name not in shared:
                shared[name] = SharedField(np.zeros(shape, dtype=np.int64), np.ones(shape))
            ends = lines.axes_at(np.full(2, index), lines.lengths[index] * np.arange(2))
            for end, (node, axes) in enumerate(zip(member.nodes, ends, strict=True)):
                known = begun[name, home[node]]
                parallel = (abs(axes[0] @ other[0]) > np.cos(IN_LINE) for _, other in known)
                line = next((number for number, met in enumerate(parallel) if met), len(known))
                shared[name].line[index, end] = line
                if line == len(known):
                    known.append((index, axes))
                elif name not in BUILT_IN_FIELDS:
                    first, other = known[line]
                    sign = _sign(case.theories[member.theory], name, axes @ other.T)
                    if not sign:
                        raise InputError(
                            f'members[{index + 1}] ("{lines.names[index]}"): it shares the field '
                            f'"{name}" with member "{lines.names[first]}" at node "{node}", but is '
                            "drawn the other way round or turned about its axis, so that the field "
                            "means something else in each. Draw and orient the two alike."
                        )
                    shared[name].sign[index, end] = sign
    return shared


def _sign(theory: Theory, name: str, rotation: Floats) -> float:
    """The sign that a field takes when a member's axes turn by a `rotation` (3, 3).

    It is that which leaves the field's energies as they were, or 0 if neither does.
    """
    if np.trace(rotation) > 1 + 2 * np.cos(2 * IN_LINE):
        return 1.0
    further = [field for field in theory.fields if field not in DOFS]
    selection = np.equal.outer(theory.fields, (*DOFS, *further))
    strains, held = (
        np.hstack([theory.weights(key, prime) @ selection for prime in ("", "'")])
        for key in ("strains", "constraints")
    )
    mass = np.pad(selection.T @ np.array(theory.mass) @ selection, (0, selection.shape[1]))
    own = np.tile(np.arange(selection.shape[1]) >= len(DOFS), 2)
    energies = (strains.T @ np.array(theory.stiffness) @ strains, held.T @ held, mass)
    rotation = np.where(abs(rotation) < IN_LINE, 0, rotation)
    rotation /= np.linalg.norm(rotation, axis=1, keepdims=True)
    for signs in product((1.0, -1.0), repeat=len(further)):
        turn = np.diag([0.0] * len(DOFS) + list(signs))
        turn[: len(DOFS), : len(DOFS)] = np.kron(np.eye(2), rotation)
        turn = np.kron(np.diag([1.0, rotation[0, 0]]), turn)
        if all(np.allclose((turn.T @ H @ turn)[own], H[own], 1e-9, 0) for H in energies):
            return signs[further.index(name)]
    return 0.0
