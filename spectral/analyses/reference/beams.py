"""Fit the closed form of a rod or a beam to a line of members.

A straight line has up to four uncoupled motions: it stretches, twists and bends in two planes.
Each is a structure of its own. A beam's name covers them all, and "rod" the first two.
"""

from functools import cached_property
from math import isnan

import numpy as np

from spectral.analyses.reference.fit import SAME, Fit, Link, require, shared_loss_factor
from spectral.analyses.reference.line import MemberLine, find_line
from spectral.analytic import EndlessBeam, EulerBeam, Rod, TimoshenkoBeam
from spectral.analytic.structure import UniformStructure
from spectral.errors import InputError
from spectral.model import Case, Load, Probe
from spectral.model.loads import point_size
from spectral.model.values import DOFS
from spectral.sections.members import property_table
from spectral.sections.properties import rows_of

# The theories that each closed form stands for.
THEORIES = {
    "rod": ("truss", "euler", "rayleigh", "timoshenko"),
    "euler_beam": ("euler",),
    "timoshenko_beam": ("timoshenko", "rayleigh"),
    "endless_beam": ("euler",),
}
# The kind of end, by which of a motion's dofs are held.
ENDS = {
    (True,): "clamped",
    (False,): "free",
    (True, True): "clamped",
    (True, False): "pinned",
    (False, True): "guided",
    (False, False): "free",
}

# The numbers of a motion's global dofs: one for a rod, or a beam's deflection and rotation.
Motion = tuple[int, ...]


class _Fitter:
    """Builds each motion's structure when a load, a probe or a count of modes first needs it."""

    def __init__(self, line: MemberLine, name: str, damped: bool) -> None:
        self.line, self.case, self.name = line, line.case, name
        self.properties = rows_of(property_table(line.case, line.case.members))
        self.loss = shared_loss_factor({p.damping for p in self.properties}) if damped else 0.0
        self.built: dict[Motion, UniformStructure[float]] = {}
        centred = not any(p.offset_y or p.offset_z for p in self.properties)
        require(centred, "a section's centroid is off its shear centre")
        principal = not any(p.EIyz or p.rotary_inertia_yz for p in self.properties)
        require(principal, "a section has a product of inertia")

    @cached_property
    def motions(self) -> list[Motion]:
        axis = self.line.axis
        bending = [(across, 6 - axis - across) for across in range(3) if across != axis]
        every: list[Motion] = [(axis,), (axis + 3,), *bending]
        return [motion for motion in every if any(DOFS[n] in self.case.kept_dofs for n in motion)]

    def _keys(self, motion: Motion, member: int) -> tuple[str, ...]:
        if len(motion) == 1:
            twists = motion[0] >= 3
            truss = self.case.members[member].theory == "truss"
            require(not (twists and truss), "a truss bar does not twist")
            return ("GJ", "polar_inertia") if twists else ("EA", "mass")
        if self.line.global_axis(member, 1)[0] == motion[0]:
            return "EIz", "mass", "kGAy", "rotary_inertia_z"
        return "EIy", "mass", "kGAz", "rotary_inertia_y"

    def _uniform(self, motion: Motion) -> list[float]:
        """The properties that a motion needs, which every member must share."""
        first = [getattr(self.properties[0], key) for key in self._keys(motion, 0)]
        for index, properties in enumerate(self.properties):
            for key, expected in zip(self._keys(motion, index), first, strict=True):
                value, name = getattr(properties, key), self.case.member_name(index)
                require(not isnan(value), f"member {name} has no {key}")
                same = value == expected or abs(value - expected) <= SAME * min(value, expected)
                require(same, f"member {name} differs from the first in {key}")
        require(first[1] > 0, "the members have no mass")
        return first

    def _ends(self, motion: Motion) -> tuple[str, str]:
        kinds = {
            node: "anechoic"
            if self.case.supports.get(node) == "anechoic"
            else ENDS[tuple(DOFS[n] in self.case.held_dofs(node) for n in motion)]
            for node in self.line.stations
        }
        first, *inner, last = kinds
        for node in inner:
            require(kinds[node] == "free", f"node {node} is supported between the ends")
        return kinds[first], kinds[last]

    def _beam(self, motion: Motion) -> UniformStructure[float]:
        names = " and ".join(DOFS[n] for n in motion)
        require(self.name != "rod", f"{names} bend the members: name a beam, or drop them by dofs")
        require(all(DOFS[n] in self.case.kept_dofs for n in motion), f"dofs must keep both {names}")
        rigidity, mass, shear, rotary = self._uniform(motion)
        ends, length = self._ends(motion), self.line.length
        if self.name == "euler_beam":
            require("anechoic" not in ends, "an end is anechoic")
            return EulerBeam(rigidity, mass, length, ends, loss_factor=self.loss)
        needed = "anechoic" if self.name == "endless_beam" else "pinned"
        found = f"the ends are {ends[0]} and {ends[1]} in {names}"
        require(ends == (needed, needed), f"{found}, and both must be {needed}")
        if self.name == "endless_beam":
            return EndlessBeam(rigidity, mass, loss_factor=self.loss)
        return TimoshenkoBeam(rigidity, shear, mass, rotary, length, loss_factor=self.loss)

    def structure(self, motion: Motion) -> UniformStructure[float]:
        if motion not in self.built:
            if len(motion) == 2:
                self.built[motion] = self._beam(motion)
            else:
                stiffness, mass = self._uniform(motion)
                ends, length = self._ends(motion), self.line.length
                self.built[motion] = Rod(stiffness, mass, length, ends, loss_factor=self.loss)
        return self.built[motion]

    def structures(self) -> list[UniformStructure[float]]:
        return [self.structure(motion) for motion in self.motions]

    def _share(self, dof: int) -> tuple[Motion, bool, float]:
        """A global dof's motion, whether it is a beam's rotation, and its sign in that motion."""
        motion = next((motion for motion in self.motions if dof in motion), None)
        if motion is None:
            raise InputError(f"the model does not keep {DOFS[dof]}")
        if dof == motion[0]:
            return motion, False, 1.0
        # A positive slope turns about (along × across).
        along, across = np.eye(3)[[self.line.axis, motion[0]]]
        return motion, True, float(np.cross(along, across)[dof - 3])

    def _reading(self, probe: Probe) -> tuple[Motion, str, float]:
        """The motion that a probe reads, the closed form's name for the quantity, and its sign."""
        moves = probe.derivative or probe.quantity == "displacement"
        if probe.dof is None or not (moves or probe.quantity in ("force", "reaction")):
            raise InputError(f"it gives no {probe.quantity}")
        dof = DOFS.index(probe.dof)
        if moves:
            motion, turns, sign = self._share(dof)
            return motion, "rotation" if turns else "displacement", sign
        if probe.quantity == "reaction":
            require(probe.dof in self.case.held_dofs(probe.node or ""), "no support holds that dof")
            face = -1.0 if self.line.place(probe) == 0 else 1.0
        else:
            member = self.line.member(probe.member)
            axis, sense = self.line.global_axis(member, dof % 3)
            dof, face = axis + 3 * (dof // 3), sense * self.line.global_axis(member, 0)[1]
        motion, turns, sign = self._share(dof)
        return motion, "moment" if turns else "force", sign * face

    def link(self, probe: Probe, load: Load) -> Link | None:
        if load.dof is None or load.per_length is not None or load.ground is not None:
            raise InputError("it takes point loads only")
        driven, couple, sense = self._share(DOFS.index(load.dof))
        motion, quantity, sign = self._reading(probe)
        structure, kind = self.structure(motion), "moment" if couple else "force"
        require(kind in self.structure(driven).loads, f"it takes no {kind} as a load")
        require(quantity in structure.quantities, f"it gives no section {quantity}")
        if motion != driven:
            return None
        x, at = self.line.place(probe), self.line.place(load)
        if quantity == kind and abs(x - at) < SAME * self.line.length:
            at_end = x in (0, self.line.length) and "anechoic" not in self._ends(motion)
            clear = at_end and probe.quantity == "force"
            require(clear, f"the section {quantity} jumps under the load")
        return Link(structure, (x, at, quantity, kind), sign * sense * point_size(load))


def fit_beam(case: Case, name: str, damped: bool) -> Fit:
    """The closed form `name` for a case's members, with their damping or without."""
    line = find_line(case)
    for index, member in enumerate(case.members):
        found = f'member {case.member_name(index)} has theory = "{member.theory}"'
        require(member.theory in THEORIES[name], f'{found}, not "{THEORIES[name][0]}"')
    fitter = _Fitter(line, name, damped)
    return Fit(fitter.structures, fitter.link)
