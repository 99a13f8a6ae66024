"""A frame's loads and probes, placed on its mesh."""

from functools import cache

import numpy as np
from scipy.sparse import csr_array

from spectral.arrays import Booleans, Floats
from spectral.assembly.frame.distributed_loads import DistributedLoads
from spectral.assembly.frame.member_properties import MemberProperties
from spectral.assembly.frame.meshing import dof_at
from spectral.assembly.frame.stresses import fibre_weights
from spectral.assembly.frame.witness import WitnessLoad, WitnessProbe, witness_weights
from spectral.assembly.line_loads import LineLoad, place_on_elements
from spectral.assembly.loading import Loading
from spectral.assembly.mesh import Mesh
from spectral.assembly.output_operator import OutputOperator
from spectral.assembly.system import System
from spectral.errors import InputError
from spectral.model import Case, Initial, Load, Probe
from spectral.model.case_tables import member_numbers, node_indices, turned_support
from spectral.model.frame import local_dofs
from spectral.model.loads import frame_acceleration, point_size
from spectral.model.probes import SectionState
from spectral.model.values import DOFS, is_rotation

# A smaller share of a load or a probe on a motion that has dropped out is rounding.
_STRAY = 1e-6
_AT_FIBRES = ("strain", "stress", "warping_stress")


def frame_loading(case: Case, system: System, groups: list[list[int]]) -> Loading:
    """One load case for each group of load numbers. Numbers beyond the case's loads stand for its
    initial velocities.

    The caller applies the factors in s of an unbalance, a support's motion and a moving force.
    """
    placer = _LoadPlacer(case, system, len(groups))
    for group, numbers in enumerate(groups):
        placer.add(group, numbers)
    mesh, loading = system.mesh, placer.loading
    loading.varying = place_on_elements(mesh, placer.varying)

    # A massless truss bar hands its sideways loads to nodes that it does not hold.
    applied = loading.applied.copy()
    for placed in loading.varying:
        if placed.loads.usual_sizes() is None:
            at_rest = placed.loads.nodal(*np.zeros((2, 1), dtype=complex))[0].real
            np.add.at(applied, (placed.case[:, None], placed.dofs), at_rest)
    on_dofs = csr_array(loading.nodal + applied @ mesh.connection)
    loads = mesh.constraints.on_coordinates(on_dofs).toarray() * mesh.free
    stray = abs(loads - loads @ system.directions @ system.directions.T).max(axis=0, initial=0)
    if stray.max(initial=0) > _STRAY * abs(loads).max(initial=0):
        raise InputError(f"loads: {_unresisted(mesh, int(stray.argmax()))}, yet it is loaded.")
    return loading


class _LoadPlacer:
    """Fills a `loading`, and collects the `varying` loads for `place_on_elements`."""

    def __init__(self, case: Case, system: System, groups: int) -> None:
        self._case, self._mesh, self._dropped = case, system.mesh, _dropped_share(system)
        self._system = system
        self._members, self._distributed = member_numbers(case), DistributedLoads(case)
        self._nodes = node_indices(case)
        self.loading = Loading(system.mesh, groups)
        self.varying: list[tuple[int, LineLoad, Floats]] = []

    def add(self, group: int, numbers: list[int]) -> None:
        """The loads of one group."""
        case, mesh = self._case, self._mesh
        uniform = np.zeros((len(case.members), len(mesh.fields)))
        for number in numbers:
            if number >= len(case.loads):
                self._add_velocity(group, case.initial[number - len(case.loads)])
                continue
            load, key = case.loads[number], f"loads[{number + 1}]"
            self._add_concentrated(group, load, key)
            for line in self._distributed.of(load):
                direction = _local_direction(mesh, line.member, 0.0, line.dof, line.local)
                _require_motions(case, mesh, line.member, direction, key)
                turning = line.local and mesh.members.curvature[line.member]
                if load.span or load.path or line.slope or turning:
                    self.varying.append((group, line, direction))
                else:
                    uniform[line.member] += line.level * direction
        if uniform.any():
            self.loading.add_uniform(group, uniform)

    def _add_concentrated(self, group: int, load: Load, key: str) -> None:
        """Any load but those along members."""
        case, mesh, name = self._case, self._mesh, load.dof or ""
        if isinstance(load, WitnessLoad):
            sound = self._dropped <= _STRAY
            self.loading.nodal[group] += witness_weights(case, self._system, sound, load.seed)
        elif load.ground or load.gravity:
            self.loading.add_inertia(group, np.append(frame_acceleration(load), np.zeros(3)))
        elif load.support is not None:
            self.loading.add_support_motion(
                group, self._moved_coordinate(load, key), load.amplitude
            )
        elif load.node is not None:
            dof = dof_at(mesh, self._nodes[load.node], name, key)
            if self._dropped[dof] > _STRAY:
                raise InputError(f"{key}: {_unresisted(mesh, dof)}, so it can take no load.")
            self.loading.nodal[group, dof] += point_size(load)
        elif load.at is not None:
            member = self._members[load.member or ""]
            direction = _local_direction(mesh, member, load.at, name, load.axes == "local")
            _require_motions(case, mesh, member, direction, key)
            self.loading.add_point(group, member, load.at, point_size(load) * direction)

    def _moved_coordinate(self, load: Load, key: str) -> int:
        node, constraints = load.support or "", self._mesh.constraints
        coordinate = dof_at(self._mesh, self._nodes[node], load.dof or "", key)
        if turned_support(self._case, node) and load.dof in DOFS:
            if coordinate not in constraints.turned:
                raise InputError(f"{key}: the support's {load.dof} is no motion of this model.")
            coordinate = constraints.turned[coordinate]
        if source := constraints.tied.get(coordinate):
            raise InputError(
                f"{key}: moving supports.{node} in {load.dof} contradicts {source}, which ties it "
                "rigidly to another support. Support the linked nodes in one place, or shake the "
                "ground."
            )
        return coordinate

    def _add_velocity(self, group: int, initial: Initial) -> None:
        """The momentum of an initial velocity, which acts as an impulse."""
        velocity = (initial.velocity or 0.0) * np.equal(DOFS, initial.dof or "")
        members = [self._members[name] for name in initial.members]
        self.loading.add_inertia(group, -velocity, members, [self._nodes[n] for n in initial.nodes])


def frame_readings(case: Case, system: System, loading: Loading) -> OutputOperator:
    """One reading for each probe. A strain is still to be divided by its damping factor."""
    mesh, members = system.mesh, member_numbers(case)
    nodes = node_indices(case)
    readings, dropped = OutputOperator(loading), _dropped_share(system)
    strained = [members[p.member or ""] for p in case.probes if p.quantity in _AT_FIBRES]
    properties = cache(lambda: MemberProperties(case, damped=True, only=strained))
    for number, probe in enumerate(case.probes):
        place = f'probes[{number + 1}] ("{probe.name}")'
        if isinstance(probe, WitnessProbe):
            readings.add_sum(witness_weights(case, system, dropped <= _STRAY, probe.seed))
            continue
        if probe.node is None:
            member = members[probe.member or ""]
            if probe.quantity in _AT_FIBRES:
                if probe.quantity == "warping_stress":
                    _require_motions(case, mesh, member, np.equal(mesh.fields, "warp"), place)
                weights = fibre_weights(case, properties(), mesh.fields, probe, member)
            else:
                weights = _weights(case, mesh, probe, member, place)
            readings.add_state(member, probe.at or 0.0, weights)
            continue
        dof = dof_at(mesh, nodes[probe.node], probe.dof or "", place)
        if probe.quantity == "reaction":
            if source := mesh.constraints.ties(np.array([dof]))[0]:
                raise InputError(
                    f"{place}: {source} ties supports.{probe.node} rigidly to another support, so "
                    "their shares of this reaction are not determined. Put springs in their place."
                )
            readings.add_reactions(np.array([dof]))
        elif dropped[dof] > _STRAY:
            raise InputError(f"{place}: {_unresisted(mesh, dof)}, so that motion has no value.")
        else:
            readings.add_dof(dof)
    return readings


def _weights(case: Case, mesh: Mesh, probe: Probe, member: int, place: str) -> Floats:
    """A probe in a member, as weights on its local fields and then on their section forces."""
    assert probe.quantity != "power"  # it is not linear, and is formed from section states
    is_force, name = probe.quantity in ("force", "bimoment"), probe.dof or "warp"
    direction = 1.0 * np.equal(mesh.fields, name)
    if not isinstance(probe, SectionState):
        direction = _local_direction(mesh, member, probe.at or 0.0, name, local=is_force)
        _require_motions(case, mesh, member, direction, place)
    return np.concatenate([direction * (not is_force), direction * is_force])


def _local_direction(mesh: Mesh, member: int, x: float, name: str, local: bool = False) -> Floats:
    """A global or a `local` dof, or a further field, on a member's fields `x` m along it."""
    direction = 1.0 * np.equal(mesh.fields, name)
    if local:
        return direction
    axes = mesh.members.axes_at(np.array(member), np.array(x))
    direction[: len(DOFS)] = (direction[: len(DOFS)].reshape(2, 3) @ axes.T).ravel()
    return direction


def _require_motions(case: Case, mesh: Mesh, member: int, direction: Floats, place: str) -> None:
    carried = {field for part in mesh.parts if part.elements_of(member) for field in part.fields}
    for field in sorted(set(np.flatnonzero(direction).tolist()) - carried):
        name, keys = mesh.fields[field], case.members[member]
        if keys.theory in case.theories:
            cause = f'its theory "{keys.theory}" has no such field, or `dofs` leaves it out'
        elif name == "warp":
            cause = "its section does not warp"
        elif keys.theory == "truss" and is_rotation(name):
            cause = "a truss bar neither bends nor twists"
        elif name in DOFS and name not in local_dofs(keys):
            cause = "`neglect` leaves out that stiffness"
        else:
            cause = "`dofs` leaves out that motion"
        raise InputError(
            f'{place}: member "{mesh.members.names[member]}" has no local {name}, since {cause}.'
        )


def readable_dofs(system: System) -> Booleans:
    """Which dofs (dof,) have a value: those that are held, and those that something resists."""
    return _dropped_share(system) <= _STRAY


def _dropped_share(system: System) -> Floats:
    """For each dof (dof,), the share of it that is free to move and is no unknown, because no
    element touches it.
    """
    mesh = system.mesh
    free = (
        mesh.free
        if mesh.constraints.motion is None
        else mesh.constraints.motion.power(2) @ mesh.free
    )
    return np.asarray((free - system.basis.power(2).sum(axis=1)) / np.maximum(free, 1))


def _unresisted(mesh: Mesh, dof: int) -> str:
    return f"{mesh.describe(dof)} is free to move, with no member, spring or mass against it"
