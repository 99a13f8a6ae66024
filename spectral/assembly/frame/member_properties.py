"""The equations of a frame's members, worked out once for all that are alike."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from spectral.arrays import Booleans, Floats, Integers
from spectral.assembly.mesh import MemberLines
from spectral.elements.channel import Channel
from spectral.elements.damping import Law
from spectral.elements.exact.semi_infinite import largest_wavenumber
from spectral.elements.legendre_transform import channel_of, is_elastic
from spectral.elements.theories import energies_of
from spectral.elements.theories.energies import Energies, field_of
from spectral.elements.theories.members import AlikeMembers
from spectral.errors import InputError
from spectral.model import Case, Foundation, Member
from spectral.model.case import preload_of
from spectral.model.case_tables import rayleigh_of
from spectral.model.geometry import member_axes, member_curvatures, member_ends, moving_dofs
from spectral.model.values import DOFS
from spectral.sections.members import property_table
from spectral.sections.properties import DAMPING_COLUMNS, columns_of
from spectral.sections.taper import Taper, tapers

Form = Literal["exact", "finite", "refined", "transverse_mass"]


class ElementKind(NamedTuple):
    """The `fields` of one channel in one `batch` of alike members, which become one group.

    The `form` is "refined" for p-version elements, and "transverse_mass" for a truss bar's sideways
    motion.
    """

    form: Form
    fields: tuple[str, ...]
    tapered: bool
    batch: int


def member_lines(case: Case) -> MemberLines:
    """Where a case's members lie."""
    lengths, axes = member_axes(case)
    names = [case.member_name(index) for index in range(len(case.members))]
    return MemberLines(
        names, lengths, axes, member_curvatures(case, lengths), member_ends(case)[:, 0]
    )


class MemberProperties:
    """The equations of a case's members, or `only` of some.

    Members with the same section, material and theory are of one *make*, whose equations are
    derived once. Makes that differ only in their numbers form a *batch*, whose energies are written
    together as arrays.

    `refined` lists the tapered members with no `elements`. They get p-version elements or, if
    `stepped`, a rough chain of uniform exact ones.
    """

    def __init__(
        self, case: Case, damped: bool, stepped: bool = False, only: Sequence[int] | None = None
    ) -> None:
        self._case, self._damped, self.lines = case, damped, member_lines(case)
        self._preload = preload_of(case)
        #: Which local dofs (member, 6) have a part in a kept dof.
        self.moves = moving_dofs(case, self.lines.axes)
        by_name: dict[str, list[Foundation]] = defaultdict(list)
        for foundation in case.foundations:
            by_name[foundation.member].append(foundation)
        self._foundations = [by_name.get(name, ()) for name in self.lines.names]

        chosen = range(len(case.members)) if only is None else only
        makes: dict[Hashable, int] = {}
        motions = (self.moves @ 2 ** np.arange(len(DOFS))).tolist()
        curvature = self.lines.curvature.tolist()
        self._make = np.full(len(case.members), -1)
        self._make[chosen] = [
            makes.setdefault((self._numbers(index), motions[index], curvature[index]), len(makes))
            for index in chosen
        ]
        self._example = np.unique(self._make, return_index=True)[1][-len(makes) :][: len(makes)]
        examples = [case.members[index] for index in self._example.tolist()]
        self._table = property_table(case, examples)
        column = columns_of(self._table)
        overflows = np.isinf([column[name] for name in ("EA", "EIy", "EIz", "GJ", "mass")])
        if overflows.any():
            name = self.lines.names[self._example[overflows.any(axis=0).argmax()]]
            raise InputError(
                f"member {name}: its stiffness or mass is too large for a "
                "number. Check the sizes of its section, and its material."
            )
        self._tapers = {i: Taper(case, m) for i, m in enumerate(examples) if tapers(case, m)}
        refined = [make for make in self._tapers if not examples[make].elements]
        self.refined = np.flatnonzero(np.isin(self._make, refined))

        # Members whose sections couple other fields must not share a batch, lest all pay for it.
        batches = defaultdict(list)
        couplings = np.stack(
            [column[name] != 0 for name in ("offset_y", "offset_z", "ECw", "EIyz")], axis=1
        )
        for make, (member, index) in enumerate(zip(examples, self._example.tolist(), strict=True)):
            alike = (self._keywords(member), motions[index], couplings[make].tobytes())
            batches[*alike, make in self._tapers].append(make)
        self._batches = [np.array(batch) for batch in batches.values()]
        self._channels: dict[ElementKind, Channel] = {}
        for number, batch in enumerate(self._batches):
            self._add_channels(number, batch, stepped)
        self._meshes: dict[tuple[int, bytes, float], Floats] = {}
        self._steps: dict[int, list[Channel]] = {}

    def _numbers(self, index: int) -> Hashable:
        """All that a member's equations depend on, but for where it lies."""
        member = self._case.members[index]
        foundations = tuple(map(_foundation_numbers, self._foundations[index]))
        added = (member.added_mass, member.axial_force, member.warping, member.rod, foundations)
        theory = (member.theory, member.neglect)
        return member.section, member.material, theory, not member.elements, added

    def _keywords(self, member: Member) -> Hashable:
        """What members must share to have their energies written together."""
        section = self._case.sections.get(member.section_names[0])
        matrices = (
            section and section.stiffness_matrix and (section.stiffness_matrix, section.mass_matrix)
        )
        pattern = np.array(matrices, dtype=bool).tobytes() if matrices else None
        return (
            member.theory,
            member.warping,
            member.rod,
            member.neglect,
            not member.through,
            not member.elements,
            pattern,
        )

    def _energies(self, makes: Integers, table: Floats) -> Energies:
        """The energies of `makes` (item,) of one batch, from their `table` (item, place, any)."""
        numbers = self._example[makes]
        under = [self._foundations[number] for number in numbers.tolist()]
        curvature = self.lines.curvature[numbers, None]
        members = AlikeMembers(self._case, numbers.tolist(), columns_of(table), curvature, under)
        # Under a preload every member has another force, so the energy is that of a unit force.
        return energies_of(members._replace(unit_force=self._preload is not None))

    def _channel(self, energies: Energies, table: Floats) -> Channel:
        channel = channel_of(energies, table[..., DAMPING_COLUMNS])
        return channel if self._damped else channel.undamped()

    def _add_channels(self, number: int, batch: Integers, stepped: bool) -> None:
        index, table = self._example[batch[0]], self._table[batch, None]
        energies, tapered = self._energies(batch, table), batch[0] in self._tapers
        moving = [dof for dof, moves in zip(DOFS, self.moves[index], strict=True) if moves]
        energies = energies.restricted(energies.needed(moving, DOFS))
        form: Form = "refined" if tapered and not stepped else "exact"
        form = "finite" if self._case.members[index].elements else form
        for fields in energies.channels():
            own = energies.restricted(fields)
            if self._case.members[index].neglect and is_elastic(own):
                _require_stiffness(self._case, index, own)
            kind = ElementKind(
                form if is_elastic(own) else "transverse_mass", fields, tapered, number
            )
            self._channels[kind] = self._channel(own, table)

    def kinds(self) -> dict[ElementKind, Booleans]:
        """Every kind of channel, and which members (member,) have it."""
        members = [np.isin(self._make, batch) for batch in self._batches]
        return {kind: members[kind.batch] for kind in self._channels}

    def kinds_of(self, member: int) -> list[ElementKind]:
        """The kinds of one member's channels."""
        return [kind for kind in self._channels if self._make[member] in self._batches[kind.batch]]

    def channel(
        self, kind: ElementKind, member: Integers, places: Floats, force: Floats | None = None
    ) -> Channel:
        """The equations (item, place) of one kind, at shares (item, place) of each `member`.

        A `force` (item, place) in N stands in for that of the preload there.
        """
        if kind.tapered:
            channel = self._from_table(kind, member, self.table(member, places))
        else:
            row = np.searchsorted(self._batches[kind.batch], self._make[member])
            channel = self._channels[kind][row[:, None], np.zeros(places.shape[1], dtype=np.int64)]
        channel = self._preloaded(channel, member, places, force)
        return _with_viscous_restraints(channel, rayleigh_of(self._case).beta * self._damped)

    def _preloaded(
        self, channel: Channel, member: Integers, places: Floats, force: Floats | None
    ) -> Channel:
        if (preload := self._preload) is None:
            return channel
        if force is None:
            force = preload.forces.at(member[:, None], places * self.lines.lengths[member, None])
        own = np.array([[self._case.members[index].axial_force] for index in member.tolist()])
        scales = {Law.PRELOAD: own + preload.factor * force}
        if preload.as_inertia:
            scales = {Law.PRELOAD: own, Law.INERTIA: -preload.factor * force}
        terms = {law: H for law, H in channel.terms.items() if law not in scales}
        for law, scale in scales.items():
            if Law.PRELOAD in channel.terms and scale.any():
                terms[law] = channel.terms[Law.PRELOAD] * scale[..., None, None]
        return replace(channel, terms=terms)

    def point_masses(self, kind: ElementKind, member: Integers, places: Floats) -> Floats:
        """The mass matrices (item, place, n, n) there, with each section's mass at its centroid."""
        table = self.table(member, places)
        column = columns_of(table)
        column["polar_inertia"][...] = column["mass"] * (
            column["offset_y"] ** 2 + column["offset_z"] ** 2
        )
        for name in (
            "rotary_inertia_y",
            "rotary_inertia_z",
            "rotary_inertia_yz",
            "warping_inertia",
        ):
            column[name][...] = 0
        return self._from_table(kind, member, table).on_fields(Law.INERTIA)

    def _from_table(self, kind: ElementKind, member: Integers, table: Floats) -> Channel:
        return self._channel(
            self._energies(self._make[member], table).restricted(kind.fields), table
        )

    def table(self, member: Integers, places: Floats) -> Floats:
        """The `property_table` (item, place, property) at shares (item, place) of members."""
        make = self._make[member]
        table = np.repeat(self._table[make, None], places.shape[1], axis=1)
        for number in self._tapers.keys() & set(make.tolist()) if self._tapers else ():
            table[make == number] = self._tapers[number].table(places[make == number])
        return table

    def taper(self, member: int) -> Taper:
        """The sections along a tapered member."""
        return self._tapers[self._make[member]]

    def refine(self, member: int, cuts: Floats, reach: float) -> Floats:
        """`Taper.refine` for waves up to |s| = `reach` (rad/s). `cuts` (m) include both ends."""
        key = (self._alike(member), cuts.tobytes(), reach)
        if key not in self._meshes:
            self._meshes[key] = self.taper(member).refine(cuts, self._wavenumbers(member, reach))
        return self._meshes[key]

    def _alike(self, member: int) -> int:
        """A number that members share if their equations are the same all along."""
        return member if self._preload else int(self._make[member])

    def _wavenumbers(self, member: int, reach: float) -> Floats:
        """About the largest |λ| (step,) in 1/m up to |s| = `reach`, between a taper's steps."""
        make, grid = self._alike(member), self.taper(member).steps()
        if make not in self._steps:
            middles, kinds = (grid[None, 1:] + grid[None, :-1]) / 2, self.kinds_of(member)
            elastic = (kind for kind in kinds if kind.form != "transverse_mass")
            self._steps[make] = [
                self.channel(kind, np.array([member]), middles)[0] for kind in elastic
            ]
        largest = np.zeros(len(grid) - 1)
        for channel in self._steps[make]:
            largest = np.maximum(largest, largest_wavenumber(channel, reach))
        return largest


def _require_stiffness(case: Case, index: int, channel: Energies) -> None:
    """Refuse a translation that has lost its stiffness, if it shares a channel with strained
    fields. It is a straight line between the member's ends, which their equations cannot hold."""
    strains = [term.first for term in channel.terms if term.law == Law.ELASTIC]
    strained = {field_of(key) for strain in (*strains, *channel.constraints) for key in strain}
    if slack := [field for field in channel.fields if field not in strained]:
        raise InputError(
            f"members[{index + 1}].neglect: leaves local {slack[0]} with no stiffness, which does "
            f'not go with section "{case.members[index].section_names[0]}": its mass is off the '
            "axis, and couples that motion to others. Keep the stiffness, or centre the mass."
        )


def _with_viscous_restraints(channel: Channel, beta: float) -> Channel:
    """Add βK for the foundations and the axial force, which the modulus factor leaves out."""
    restraints = [H for law, H in channel.terms.items() if law in (Law.PRELOAD, Law.FOUNDATION)]
    if not (beta and restraints):
        return channel
    viscous = channel.term(Law.VISCOUS) + beta * np.sum(restraints, axis=0)
    return replace(channel, terms=channel.terms | {Law.VISCOUS: viscous})


def _foundation_numbers(each: Foundation) -> Hashable:
    return each.dof, each.stiffness, each.damping, each.loss_factor, each.shear
