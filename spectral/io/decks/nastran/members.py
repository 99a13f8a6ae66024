"""Bars, beams and rods, as members."""

from itertools import pairwise
from math import hypot
from typing import NamedTuple

import numpy as np

from spectral.io.decks.deck import Entry, FixedValue
from spectral.io.decks.nastran.bulk import Bulk
from spectral.io.decks.nastran.card import ROW, Card
from spectral.io.decks.nastran.library import Profile, ShapeError, tube
from spectral.io.decks.nastran.properties import Property, read_property
from spectral.io.decks.nastran.sections import (
    Material,
    beam_keys,
    read_material,
    shape_with_overrides,
    shear_keys,
)
from spectral.io.decks.vectors import (
    GLOBAL,
    ORIGIN,
    Vector,
    along,
    axes_from,
    is_across,
    plus,
    scaled,
    unit,
)
from spectral.model.faults import listed
from spectral.model.frame import NEGLECTED_DOFS
from spectral.model.values import DOFS

_PROPERTIES = {
    "CBAR": ("PBAR", "PBARL"),
    "CBEAM": ("PBEAM", "PBEAML"),
    "CROD": ("PROD",),
    "CTUBE": ("PTUBE",),
}
_OFFSET_RULES = ("GGG", "BGG", "GGO", "BGO", "GOG", "BOG", "GOO", "BOO")
# The local dofs of a member whose axes are a quarter turn from its element's.
_TURNED = ("ux", "uz", "uy", "rx", "rz", "ry")
_CONSTANTS, _OF_TORSION = ("E", "G", "nu", "density"), ("E", "G", "nu", "loss_factor")


class Span(NamedTuple):
    """An element's `chord` in m, and the `names` of its members, between `cuts` from 0 to 1.

    Their local axes are the element's, rotated about x by `turns` right angles.
    """

    chord: Vector
    names: list[str]
    cuts: list[float]
    turns: int


class _BeamProperty(NamedTuple):
    """A property, with the member's keys for each of its uniform steps.

    `polar_inertia` (kg·m) is what each step's member cannot carry, and is lumped at its nodes.
    """

    property: Property
    keys: list[Entry]
    polar_inertia: list[float]


class Members:
    """Reads the line elements into the deck. `spans` has the bars and beams by number."""

    def __init__(self, bulk: Bulk) -> None:
        self._bulk, self.spans = bulk, dict[int, Span]()
        self._properties = {name: bulk.by_number(*kinds) for name, kinds in _PROPERTIES.items()}
        self._defaults = {"CBAR": bulk.only("BAROR"), "CBEAM": bulk.only("BEAMOR")}
        self._material_cards = bulk.by_number("MAT1")
        self._materials: dict[int, Material] = {}
        self._beam_properties: dict[Card, _BeamProperty] = {}
        self._orientations: dict[tuple[object, ...], Vector] = {}
        self._mesh: Entry = {}
        if bulk.options.finite_elements:
            coupled = max(bulk.parameter(name, -1.0) for name in ("COUPMASS", "CPBAR")) > 0
            self._mesh = {"elements": 1, "mass_matrix": None if coupled else "lumped"}
        bulk.read_each(self._read, "CONROD", *_PROPERTIES)

    def _read(self, _: Bulk, card: Card) -> None:
        (self._beam if card.name in self._defaults else self._rod)(card)

    def _property(self, card: Card, source: Card) -> Card:
        """An element's property card, by the PID in `source` or else by its own number."""
        number = source.integer(1, "PID", card.integer(0, "EID"))
        if (found := self._properties[card.name].get(number)) is None:
            kinds = listed(_PROPERTIES[card.name], "or")
            raise card.fault(f"names the property {number}, and there is no such {kinds}")
        return found

    def _material(self, card: Card, index: int) -> Material:
        if (number := card.integer(index, "MID")) not in self._materials:
            if number not in self._material_cards:
                raise card.fault(f"names the material {number}, and there is no such MAT1")
            with self._material_cards[number]:
                self._materials[number] = read_material(self._bulk, self._material_cards[number])
        return self._materials[number]

    def _beam_property(self, card: Card) -> _BeamProperty:
        """The sections of a property, which are added to the deck when it is first used."""
        if card in self._beam_properties:
            return self._beam_properties[card]
        with card:
            found, material = read_property(self._bulk, card), self._material(card, 1)
            twists = "BEAM" in card.name or self._bulk.control.bar_twists
            name, deck = f"prop_{card.integer(0, 'PID')}", self._bulk.deck
            name += f"_{card.name.lower()}" * (name in deck.tables.get("sections", ()))
            beam = self._beam_properties[card] = _BeamProperty(found, [], [])
            for count, step in enumerate(found.steps, 1):
                section, keys = beam_keys(step, material, twists)
                sections = {name + f".{count}" * (len(found.steps) > 1): section}
                if found.taper:
                    ends = zip((".a", ".b"), found.taper, strict=True)
                    sections = {name + x: e.profile.shape | shear_keys(e.profile) for x, e in ends}
                for key, table in sections.items():
                    deck.put("sections", key, table, card)
                mesh = {"elements": 1} if self._mesh and "mass_matrix" in section else self._mesh
                if slack := [word for word in keys["neglect"] or () if word in NEGLECTED_DOFS]:
                    deck.note(f"{card.label} has no stiffness in {listed(slack)}.")
                named = list(sections) if found.taper else next(iter(sections))
                beam.keys.append({"section": named} | keys | mesh)
                # Torsional inertia that the member cannot carry goes to its two nodes.
                lumps = mesh.get("mass_matrix") or "torsion" in (keys["neglect"] or ())
                inertia = material.density * (step.profile.Iy + step.profile.Iz)
                beam.polar_inertia.append(inertia if twists and lumps else 0.0)
                if "mass_matrix" in section or "mass" in section:
                    deck.fixed_values.append(
                        FixedValue(material.name, _CONSTANTS, "sections", card)
                    )
                elif beam.polar_inertia[-1]:
                    deck.fixed_values.append(
                        FixedValue(material.name, ("density",), "masses", card)
                    )
        return beam

    def _beam(self, card: Card) -> None:
        bulk, defaults = self._bulk, self._defaults[card.name] or card
        card.ends_at(18 if card.name == "CBEAM" else 16)
        beam = self._beam_property(self._property(card, card if card.text(1) else defaults))
        if beam.property.warps and (card.integer(16, "SA", 0) or card.integer(17, "SB", 0)):
            raise card.fault(
                "SA and SB, the points of warping, are not read. Leave them out, and give the "
                "members warping = true in the case"
            )
        ends = [bulk.grid(card, 2, "GA"), bulk.grid(card, 3, "GB")]
        towards, arms = self._directions(card, defaults, ends)
        start = plus(bulk.places[ends[0]], arms[0])
        chord = plus(plus(bulk.places[ends[1]], arms[1]), start, -1)
        if not any(chord):
            raise card.fault("has no length")
        if not is_across(chord, towards):
            raise card.fault("its orientation vector is zero, or parallel to the element")
        if turns := beam.property.steps[0].profile.turns:
            _, y, z = axes_from(chord, towards)
            towards = scaled(z if turns % 2 else y, 1.0 if turns == 1 else -1.0)
            bulk.deck.note("Local y and z are turned to suit the shapes H, T1, T2 and CHAN2.")

        number, cuts = card.integer(0, "EID"), beam.property.cuts
        count = len(cuts) - 1
        names = [f"{number}.{step}" for step in range(1, count + 1)] if count > 1 else [str(number)]
        nodes = [str(ends[0]), *names[:-1], str(ends[1])]
        for name, share in zip(nodes[1:-1], cuts[1:], strict=False):
            bulk.deck.put("nodes", name, plus(start, chord, share), card)
        self.spans[number] = Span(chord, names, cuts, turns)
        for step, pair in enumerate(pairwise(nodes)):
            member = {"name": names[step], "nodes": pair} | beam.keys[step]
            member["orientation"] = unit(towards)
            if len(card.fields) > ROW:
                member |= _ends(card, member, arms, (step == 0, step == count - 1), turns)
            bulk.deck.add("members", member, card)
            if inertia := beam.polar_inertia[step] * (cuts[step + 1] - cuts[step]) / 2:
                tensor = (inertia / hypot(*chord) * np.outer(chord, chord)).tolist()
                for node in pair:
                    bulk.deck.add("masses", {"node": node, "inertia": tensor}, card)

    def _directions(
        self, card: Card, defaults: Card, ends: list[int]
    ) -> tuple[Vector, list[Vector]]:
        """An element's orientation vector and its two offsets (m), in global axes."""
        bulk, rule = self._bulk, card.text(7) or defaults.text(7)
        source = card if any(card.fields[4:7]) else defaults
        # A large deck has few directions, which are read once.
        reusable = bulk.axes(ends[0]) is GLOBAL and len(card.fields) <= ROW
        written = (*source.fields[4:7], rule, reusable)
        if written in self._orientations:
            return self._orientations[written], [ORIGIN, ORIGIN]
        by_grid = source.is_integer(4) and not (source.text(5) or source.text(6))
        if rule in ("1", "2"):  # the oldest decks flag a vector or a grid point here
            by_grid, rule = rule == "2", ""
        rule = (rule.strip("0.") or "GGG").replace("E", "O")
        if rule not in _OFFSET_RULES:
            raise card.fault(
                f'OFFT must be one of {listed(_OFFSET_RULES, "or")}, not "{rule[:20]}"'
            )
        first, last = (bulk.places[end] for end in ends)
        if by_grid:
            towards = plus(bulk.places[bulk.grid(source, 4, "G0")], first, -1)
        else:
            towards = source.vector(4, "the orientation vector")
            towards = along(bulk.axes(ends[0]), towards) if rule[0] == "G" else towards
            if reusable:
                self._orientations[written] = towards
        arms = [ORIGIN, ORIGIN]
        for end in range(2) if len(card.fields) > 10 else ():
            arm = scaled(card.vector(10 + 3 * end, "an offset"), bulk.length)
            if rule[1 + end] == "G" or not any(arm):
                arms[end] = along(bulk.axes(ends[end]), arm)
            elif is_across(line := plus(last, first, -1), towards):
                arms[end] = along(axes_from(line, towards), arm)
            else:
                raise card.fault("its grid points and its orientation give its offsets no axes")
        return towards, arms

    def _rod(self, card: Card) -> None:
        """A rod as a truss bar, with a massless bush for its torsional stiffness."""
        bulk, own = self._bulk, card.name == "CONROD"
        card.ends_at(8 if own else 4)
        source, start = (card, 3) if own else (self._property(card, card), 1)
        ends = [bulk.grid(card, index + (not own), "a GRID") for index in (1, 2)]
        material = self._material(source, start)
        profile, added = _rod_section(bulk, source, start + 1)
        chord, nodes = plus(bulk.places[ends[1]], bulk.places[ends[0]], -1), list(map(str, ends))
        if not any(chord):
            raise card.fault("has no length")
        number = card.integer(0, "EID")
        if profile.A and material.E:
            name = f"rod_{number}" if own else f"prop_{source.integer(0, 'PID')}"
            if bulk.deck.origins["sections"].get(name, source) is not source:
                name += f"_{source.name.lower()}"
            table = shape_with_overrides(profile) if profile.shape else {"A": profile.A}
            bulk.deck.put("sections", name, table, source)
            member = {"name": str(number), "nodes": nodes, "section": name}
            member |= {"material": material.name, "theory": "truss"}
            bulk.deck.add("members", member | {"added_mass": added or None} | self._mesh, card)
        elif mass := (material.density * profile.A + added) * hypot(*chord):
            bulk.deck.fixed_values.append(FixedValue(material.name, _CONSTANTS, "masses", card))
            for node in nodes:
                bulk.deck.add("masses", {"node": node, "mass": mass / 2}, card)
        if stiffness := material.G * profile.J / hypot(*chord):
            bush = {"name": f"torsion of {card.label}", "nodes": nodes, "x": unit(chord)}
            rates = {"stiffness": {"rx": stiffness}, "loss_factor": material.loss_factor or None}
            bulk.deck.add("bushes", bush | rates, card)
            bulk.deck.fixed_values.append(FixedValue(material.name, _OF_TORSION, "bushes", card))


def _rod_section(bulk: Bulk, card: Card, start: int) -> tuple[Profile, float]:
    """The profile of a PROD, CONROD or PTUBE, and its non-structural mass in kg/m."""
    card.ends_at(start + 4)
    length, per_length = bulk.length, bulk.mass / bulk.length
    if card.name != "PTUBE":
        A, J = (
            card.non_negative(start, "A") * length**2,
            card.non_negative(start + 1, "J") * length**4,
        )
        return Profile(A, 0.0, 0.0, J), card.non_negative(start + 3, "NSM") * per_length
    outer = card.non_negative(2, "OD", None)
    if card.non_negative(5, "OD2") not in (0, outer):
        raise card.fault("OD2, the diameter at the far end of a taper, is not read")
    try:
        profile = tube(
            outer / 2 * length, (outer / 2 - (card.non_negative(3, "T") or outer / 2)) * length
        )
    except ShapeError:
        raise card.fault("T must be at most half of OD, which must be above 0") from None
    return profile, card.non_negative(4, "NSM") * per_length


def _ends(
    card: Card, member: Entry, arms: list[Vector], outer: tuple[bool, bool], turns: int
) -> Entry:
    """The offsets and releases of a member that has the `outer` ends of its element."""
    names, neglect = _TURNED if turns % 2 else DOFS, list(member["neglect"] or ())
    pins = [[names[pin] for pin in card.components(8 + end, "a pin flag")] for end in range(2)]
    # Free at both ends, a member would spin or slide by itself. It has no such stiffness.
    for word in ("stretching", "torsion") if all(outer) else ():
        if all(NEGLECTED_DOFS[word] in each for each in pins) and word not in neglect:
            neglect.append(word)
    absent = {NEGLECTED_DOFS.get(word) for word in neglect}
    releases = {
        end: dict.fromkeys(kept, 0.0)
        for end, dofs, is_outer in zip(("start", "end"), pins, outer, strict=True)
        if is_outer and (kept := [dof for dof in dofs if dof not in absent])
    }
    offsets = [arm if is_outer else ORIGIN for arm, is_outer in zip(arms, outer, strict=True)]
    keys: Entry = {"neglect": neglect or None, "releases": releases or None}
    return keys | {"offsets": offsets if any(map(any, offsets)) else None}
