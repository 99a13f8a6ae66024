"""The total of a frame's loads, found apart from the solution so that it checks the reactions."""

from itertools import permutations

import numpy as np

from spectral.arrays import Floats
from spectral.assembly.frame.distributed_loads import DistributedLoads
from spectral.assembly.mesh import Mesh
from spectral.assembly.vibrations import Vibrations, mass_products
from spectral.gauss_points import gauss_rule
from spectral.model import Case, Load
from spectral.model.case import preload_of
from spectral.model.case_tables import member_numbers
from spectral.model.geometry import in_space, node_places
from spectral.model.loads import frame_acceleration
from spectral.model.values import DOFS

# Enough for a load that turns through a whole circle.
_GAUSS_POINTS = 16


def applied_resultants(case: Case, mesh: Mesh, groups: list[list[int]]) -> Floats:
    """The force in N, and the moment about the origin in N·m, (group, 6) of each group of loads."""
    distributed, numbers = DistributedLoads(case), member_numbers(case)
    totals, accelerations = np.zeros((len(groups), len(DOFS))), np.zeros((len(groups), 3))
    for total, acceleration, loads in zip(totals, accelerations, groups, strict=True):
        for load in (case.loads[number] for number in loads):
            acceleration += frame_acceleration(load)
            if load.dof not in DOFS or load.support is not None:
                continue
            if load.node is not None:
                force = load.amplitude * np.equal(DOFS, load.dof).reshape(1, 2, 3)
                total += _about_origin(in_space(case.nodes[load.node])[None], force)
            elif load.at is not None:
                x, size = np.array([load.at]), np.array([load.amplitude])
                total += _in_member(mesh, load, numbers[load.member or ""], x, size)
            for line in distributed.of(load):
                way, weights = (
                    each * (line.stop - line.start) for each in gauss_rule(_GAUSS_POINTS)
                )
                size = weights * (line.level + line.slope * way)
                total += _in_member(mesh, load, line.member, line.start + way, size)
    if accelerations.any():
        rigid = Vibrations.rigid(mesh, mesh.rigid_motions(np.zeros(3)).T)
        totals -= accelerations @ mass_products(mesh, rigid).real[:3]
    return totals


def other_carriers(case: Case) -> list[str]:
    """What a frame has, beside its supports, that may take a share of the loads' total."""
    kept, places = np.isin(DOFS, case.kept_dofs), node_places(case)
    # What holds a translation that `dofs` leaves out has a moment, if it has a lever.
    levered = any(
        not kept[along] and kept[3 + about] and places[:, lever].any()
        for along, about, lever in permutations(range(3))
        if DOFS[along] in case.possible_dofs
    )
    present = {
        "springs": any(spring.stiffness for spring in case.springs),
        "bushes": any(bush.node is not None for bush in case.bushes),
        "constraints": case.constraints,
        "foundations": case.foundations,
        "attached matrices": case.matrices,
        "members with their own theories": any(m.theory in case.theories for m in case.members),
        "axial forces on the deflected shape": preload_of(case)
        or any(member.axial_force for member in case.members),
        "the motions that dofs holds": levered,
    }
    return [name for name, there in present.items() if there]


def _in_member(mesh: Mesh, load: Load, number: int, x: Floats, size: Floats) -> Floats:
    """The resultant (6,) of forces of these sizes along a load's dof, `x` m along a member."""
    member = np.full(len(x), number)
    force = size[:, None, None] * np.equal(DOFS, load.dof or "").reshape(2, 3)
    if load.axes == "local":
        force = force @ mesh.members.axes_at(member, x)
    return _about_origin(mesh.members.place_at(member, x), force)


def _about_origin(places: Floats, loads: Floats) -> Floats:
    """The sum (6,) of forces and moments (item, 2, 3) that act at `places` (item, 3)."""
    moments = loads[:, 1] + np.cross(places, loads[:, 0])
    return np.append(loads[:, 0].sum(axis=0), moments.sum(axis=0))
