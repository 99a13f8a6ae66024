"""From a static solution to the preload that stiffens or softens a frame."""

import numpy as np

from spectral.arrays import Floats
from spectral.assembly.frame.links import geometric_stiffness_of_arms
from spectral.assembly.frame.static_state import StaticState
from spectral.assembly.mesh import SAME_PLACE
from spectral.gauss_points import gauss_rule, legendre_series
from spectral.model import Case
from spectral.model.preload import AxialForces, Preload
from spectral.model.values import DOFS

# On each stretch, the axial force is a Legendre series of this many terms. If its last two terms
# exceed this share of the largest force, the stretch is halved, up to this many times.
_TERMS, _RESOLVED, _HALVINGS = 10, 1e-9, 12
# A force is zero if it is within this multiple of the solution's error, or below this share of the
# largest force.
_CLEAR_OF_ERROR, _LEAST_SHARE = 10.0, 1e-11


def preload_from(case: Case, state: StaticState) -> Preload:
    """The preload of a state's first load case, with one step where a member's force varies."""
    mesh = state.mesh
    largest = _largest_force(state)
    noise = largest * min(max(_CLEAR_OF_ERROR * state.error, _LEAST_SHARE), 1e-6)
    forces = _axial_forces(state, max(_RESOLVED * largest, noise))
    forces.series[abs(forces.series) <= noise] = 0

    # A load at the end of a member acts on the tip of its rigid offset, and not on the node.
    at_tips = state.loading.at_ends[0]
    at_nodes = state.loading.nodal[0] - mesh.connection.T @ at_tips
    arms = geometric_stiffness_of_arms(case, mesh, state.forces[0] - at_tips, at_nodes)
    arms[abs(arms) <= _LEAST_SHARE * largest * np.ptp(mesh.node_places, axis=0).max()] = 0
    bends = np.array([member.theory != "truss" for member in case.members], dtype=bool)
    varies = (forces.variation() > 0) & bends
    breaks = {}
    for member, places in state.cuts.items():
        sides = np.add.outer(places, 4 * SAME_PLACE * mesh.lengths[member] * np.array([-1, 1]))
        jumps = abs(np.diff(forces.at(np.array(member), sides)))[:, 0] > noise
        if kept := [x for x, jump in zip(places, jumps, strict=True) if jump or varies[member]]:
            breaks[member] = kept
    return Preload(forces, arms, breaks, varies.astype(np.int64))


def _largest_force(state: StaticState) -> float:
    """The largest force (N) on any element. A moment counts as a force over a member's length."""
    mesh = state.mesh
    magnitudes = abs(mesh.connection).T @ abs(state.forces[0]) + abs(state.loading.nodal[0])
    return float((magnitudes * mesh.dof_scale).max(initial=0))


def _axial_forces(state: StaticState, tolerance: float) -> AxialForces:
    """The forces in the members, to a `tolerance` in N."""
    mesh = state.mesh
    stretching = [
        (part.member, part.start, part.line_group.length)
        for part in mesh.parts
        if part.is_line and DOFS.index("ux") in part.fields
    ]
    others = np.setdiff1d(
        np.arange(len(mesh.lengths)), np.concatenate([[], *(s[0] for s in stretching)])
    )
    stretching.append((others, 0.0 * others, mesh.lengths[others]))
    member, start, length = map(np.concatenate, zip(*stretching, strict=True))
    found = [AxialForces(member[:0], start[:0], length[:0], np.zeros((0, _TERMS)))]
    for halving in range(_HALVINGS + 1):
        if not len(member):
            break
        x: Floats = start[:, None] + np.outer(length, gauss_rule(_TERMS)[0])
        force = state.along(member.repeat(_TERMS), x.ravel())[0, :, len(mesh.fields)]
        series = force.reshape(x.shape) @ legendre_series(_TERMS).T
        rough = (abs(series[:, -2:]).max(axis=1) > tolerance) & (halving < _HALVINGS)
        found.append(AxialForces._make(each[~rough] for each in (member, start, length, series)))
        member, length = member[rough].repeat(2), length[rough].repeat(2) / 2
        start = start[rough].repeat(2) + length * (np.arange(len(member)) % 2)
    every = AxialForces._make(map(np.concatenate, zip(*found, strict=True)))
    order = np.lexsort((every.start, every.member))
    return AxialForces._make(array[order] for array in every)
