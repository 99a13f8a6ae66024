"""What several checks need to know of a frame, worked out once."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

import numpy as np

from spectral.analyses.doubts.couplings import (
    TURNS,
    direction_bits,
    dof_bits,
    joint_couplings,
    load_bits,
)
from spectral.arrays import Booleans, Floats, Integers
from spectral.model import Case, Load
from spectral.model.analyses import Analysis
from spectral.model.case_tables import further_fields, member_numbers
from spectral.model.faults import Path, key_path
from spectral.model.geometry import (
    member_arms,
    member_axes,
    member_curvatures,
    member_nodes,
    node_places,
    occupied_places,
    turned_axes,
)
from spectral.model.load_cases import is_loaded, loads_of, used_loads
from spectral.model.parameters import is_expression
from spectral.model.values import DOFS
from spectral.sections.members import property_table
from spectral.sections.properties import Properties, columns_of, rows_of

#: A member's four motions, as columns.
STRETCHING, TWISTING, BENDING_XY, BENDING_XZ = range(4)
# The motion that each local dof belongs to, and that each row of a section's matrices does.
_MOTION_OF = [STRETCHING, BENDING_XY, BENDING_XZ, TWISTING, BENDING_XZ, BENDING_XY]


def node_key(name: str) -> str:
    """A node's key in the case, such as `nodes.tip`."""
    return key_path(("nodes", name))


class FrameFacts:
    """The geometry and the motions of a case's frame. A bare plate has no nodes and no members.

    `places` (node, 3), `lengths` (member,) and `extent`, the diagonal of the model's box, are in m.
    `ends` (member, 2) are node numbers, and `axes` (member, 3, 3) has the local axes at each
    member's start as rows. `arms` (member, 2, 3) in m lead from its nodes to its flexible ends.
    `curvature` (member,) is in 1/m, towards local +y.

    A make is a combination of section, material and theory, and `make` (member,) numbers them. For
    each make, `examples` has its first member and `table` the properties of its middle section,
    with shear stiffness and rotary inertia whatever its theory. `column` has the same properties
    (make,) by name.
    """

    def __init__(self, case: Case) -> None:
        self._case = case
        self.places, self.ends = node_places(case), member_nodes(case)
        self.lengths, self.axes = member_axes(case)
        self.arms = member_arms(case)
        self.curvature = member_curvatures(case, self.lengths)
        tips = (self.places[self.ends] + self.arms).reshape(-1, 3)
        box = np.ptp(np.vstack([occupied_places(case), tips]), axis=0) if case.nodes else 0.0
        self.extent = float(np.linalg.norm(box))
        numbers: dict[tuple[object, ...], int] = {}
        makes = [
            numbers.setdefault((member.section, member.material, member.theory), len(numbers))
            for member in case.members
        ]
        self.make = np.array(makes, dtype=np.int64)
        self.examples: list[int] = np.unique(self.make, return_index=True)[1].tolist()
        examples = [case.members[index] for index in self.examples]
        self.table = property_table(case, examples, 0.5, "timoshenko")
        self.column = columns_of(self.table)
        beams = [case.members[index].theory != "truss" for index in self.examples]
        self.is_beam: Booleans = np.array(beams, dtype=bool)[self.make]

    def properties(self, make: int) -> Properties:
        """One row of the `table`."""
        return rows_of(self.table[make, None])[0]

    @cached_property
    def member_numbers(self) -> dict[str, int]:
        """Each member's number, by its name."""
        return member_numbers(self._case)

    @cached_property
    def _wording(self) -> dict[str, Any]:
        return self._case._wording()

    def written(self, path: Path) -> list[Any]:
        """The numbers or texts of a key's value, as the user wrote them."""
        value: Any = self._wording
        for key in path:
            value = value[key]
        return [*np.array(value, dtype=object).flat]

    def has_unit(self, path: Path) -> bool:
        """Whether any part of a key's value is written with a unit, and so is meant."""
        return any(isinstance(each, str) and not is_expression(each) for each in self.written(path))

    def place_along(self, member: Integers, distance: Floats) -> Floats:
        """The places (item, 3) in m that lie a `distance` (item,) in m along each `member`."""
        half = self.curvature[member] * distance / 2
        chord = distance * np.sinc(half / np.pi) * np.array([np.cos(half), np.sin(half)])
        offset = np.einsum("ai,iaj->ij", chord, self.axes[member, :2])
        return np.asarray(self.places[self.ends[member, 0]] + self.arms[member, 0] + offset)

    @cached_property
    def _global_dofs(self) -> Integers:
        """The kept global dofs that each motion (member, 4) involves, as a bit for each."""
        x, y, z = direction_bits(self.axes).T
        curved = self.curvature != 0
        x[curved] = y[curved] = (x | y)[curved]
        dofs = np.stack([x, x << TURNS, y | z << TURNS, z | y << TURNS], axis=1)
        dofs[~self.is_beam, TWISTING:] = 0
        # An arc moves in its plane, or out of it, as a whole.
        dofs[curved, STRETCHING] = dofs[curved, BENDING_XY]
        dofs[curved, TWISTING] = dofs[curved, BENDING_XZ]
        for make, index in enumerate(self.examples):
            if theory := self._case.theories.get(self._case.members[index].theory):
                own = [m for dof, m in zip(DOFS, _MOTION_OF, strict=True) if dof in theory.fields]
                dofs[self.make == make] *= np.isin(range(4), own)
        return np.asarray(dofs & dof_bits(self._case.kept_dofs))

    @property
    def kept(self) -> Booleans:
        """Which motions (member, 4) the model's dofs allow."""
        return np.asarray(self._global_dofs > 0)

    @cached_property
    def excited(self) -> Booleans:
        """Which motions (member, 4) any analysis may drive, or with none, any load."""
        case = self._case
        loaded = [self.excited_in(each) for each in case.analyses.values() if is_loaded(each)]
        return np.any(loaded, axis=0) if loaded else self._driven(case.loads, True)

    def excited_in(self, analysis: Analysis) -> Booleans:
        """Which motions (member, 4) the loads and the initial state of one analysis may drive."""
        case, in_time = self._case, bool(getattr(analysis, "duration", None))
        numbers = used_loads(case, analysis)
        for state in (each for each in case.initial if each.release and in_time):
            numbers += loads_of(case, state.release)
        return self._driven([case.loads[number] for number in numbers], in_time)

    def _driven(self, loads: Iterable[Load], initial: bool) -> Booleans:
        """The motions (member, 4) that some `loads`, and perhaps the `initial` velocities, reach.

        Their global dofs spread to every motion that shares one, wherever it lies. So a motion
        that is left out is certainly at rest, such as the bending of a bar struck end on.
        """
        case, dofs = self._case, self._global_dofs
        moving = dof_bits(state.dof for state in case.initial if initial and state.velocity)
        further = set()
        for load in loads:
            moving |= load_bits(case, load, self._axes_under(load))
            further |= {load.dof} - {*DOFS, None}
        for index, member in enumerate(case.members if further else ()):
            for field in (each for each in further_fields(case, member) if each in further):
                driven = {"warp": [TWISTING], "lateral": [STRETCHING]}.get(field, slice(None))
                moving |= int(np.bitwise_or.reduce(dofs[index, driven]))
        for _ in DOFS:
            for coupled in self._couplings:
                moving |= coupled if coupled & moving else 0
        return np.asarray(dofs & moving > 0)

    def _axes_under(self, load: Load) -> Iterator[Floats]:
        """The local axes (3, 3) of the members that a load lies on, and of an arc further along."""
        for member in (self.member_numbers[name] for name in load.path or [load.member or ""]):
            yield self.axes[member]
            if self.curvature[member]:
                yield turned_axes(self.axes[member], np.ones(()))

    @cached_property
    def _couplings(self) -> set[int]:
        """The sets of global dofs that move together, as bits."""
        case, dofs = self._case, self._global_dofs
        couplings = {*np.unique(dofs).tolist()} | joint_couplings(case, self.arms)
        couplings |= {dof_bits(dof for _, dof in part.dofs) for part in case.matrices}
        couplings |= {dof_bits(term[1] for term in each.terms) for each in case.constraints}
        offsets = np.stack([self.column["offset_z"], self.column["offset_y"]], axis=1)
        with_twist = (dofs[:, BENDING_XY:] | dofs[:, [TWISTING]])[offsets[self.make] != 0]
        couplings |= {*with_twist.tolist()}
        skew = np.logical_or(self.column["EIyz"], self.column["rotary_inertia_yz"])[self.make]
        couplings |= {*(dofs[skew, BENDING_XY] | dofs[skew, BENDING_XZ]).tolist()}
        for make, index in enumerate(self.examples):
            for pair in self._coupled_motions(index):
                couplings |= {*np.bitwise_or.reduce(dofs[self.make == make][:, pair], 1).tolist()}
        return couplings

    def _coupled_motions(self, index: int) -> list[list[int]]:
        """The sets of motions that a member's matrices couple. An own theory may couple all."""
        member = self._case.members[index]
        if member.theory in self._case.theories:
            return [list(range(4))]
        section = self._case.sections[member.section_names[0]]
        if section.kind != "matrices":
            return []
        entries = np.logical_or(section.stiffness_matrix or 0, section.mass_matrix or 0)
        return [[_MOTION_OF[i], _MOTION_OF[j]] for i, j in np.argwhere(np.triu(entries, 1))]
