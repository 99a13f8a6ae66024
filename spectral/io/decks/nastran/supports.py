"""The sets of single-point and multipoint constraints that a subcase selects."""

from collections import defaultdict
from collections.abc import Iterator

from spectral.errors import InputError
from spectral.io.decks.nastran.bulk import Bulk
from spectral.io.decks.nastran.card import Card
from spectral.io.decks.nastran.control import Subcase
from spectral.io.decks.nastran.rigid import Component, read_equation
from spectral.io.decks.vectors import GLOBAL
from spectral.model.faults import first_few, listed
from spectral.model.values import DOFS

_MEMBERS = {"SPC": ("SPC", "SPC1"), "MPC": ("MPC",)}


class Supports:
    """Reads the constraints into the deck.

    `chosen` has the numbers of the SPC and MPC sets, `held` each point's components, and
    `enforced` the values that are not 0, in the deck's units.
    """

    def __init__(self, bulk: Bulk, subcase: Subcase) -> None:
        self._bulk = bulk
        self._sets = {kind: self._sets_of(kind) for kind in _MEMBERS}
        self.chosen = {kind: self._choice(kind, subcase) for kind in _MEMBERS}
        self.held: dict[int, set[int]] = defaultdict(set)
        self.enforced: dict[Component, float] = {}
        for card in self._sets["MPC"].get(self.chosen["MPC"] or 0, ()):
            with card:
                read_equation(bulk, card)
        for point, card in bulk.grids.items():
            source = card if card.text(6) else bulk.grid_defaults
            if source and (dofs := source.components(6, "PS")):
                self.held[point].update(dofs)
        for card in self._sets["SPC"].get(self.chosen["SPC"] or 0, ()):
            for (point, dof), value in held_components(bulk, card):
                self.held[point].add(dof)
                if value:
                    self.enforced[point, dof] = value

    def _sets_of(self, kind: str) -> dict[int, list[Card]]:
        """The cards of each set, with those that SPCADD or MPCADD unite."""
        plain, unions = defaultdict[int, list[Card]](list), defaultdict[int, list[Card]](list)
        for card in self._bulk.cards(*_MEMBERS[kind]):
            plain[card.integer(0, "SID")].append(card)
        for card in self._bulk.cards(kind + "ADD"):
            for number in (number for some in card.ranges(1, "a set") for number in some):
                if number not in plain:
                    raise card.fault(f"names the set {number}, which has no {kind} card")
                unions[card.integer(0, "SID")] += plain[number]
        return {**plain, **unions}

    def _choice(self, kind: str, subcase: Subcase) -> int | None:
        """The number of the SPC or MPC set to apply: from the options, or else from the subcase."""
        deck, sets, key = self._bulk.deck, self._sets[kind], kind.lower()
        asked: int | None = getattr(self._bulk.options, key)
        number = subcase.selected(kind) if asked is None else asked or None
        known = listed(first_few(list(map(str, sets)), 10))
        if number is not None and number not in sets:
            cause = f"the bulk data has no {kind} set {number}" + f", only {known}" * bool(sets)
            if asked is None:
                raise subcase.commands[kind][1].fault(cause)
            raise InputError(f"{key}: {cause}")
        if number is None and asked is None and sets:
            choose = f"Choose one as {key}, or 0 for none"
            if self._bulk.control.is_given:
                cause = f"subcase {subcase.number} selects no {kind} set, so {known} is not applied"
                deck.warn("import_left_out", f"{cause}, as in Nastran. {choose}.")
                return None
            whole = [n for n, cards in sets.items() if all({*c} <= {*cards} for c in sets.values())]
            if not whole:
                cause = f"there is no case control to select among the {kind} sets {known}"
                raise InputError(f"{deck.name}: {cause}. {choose}")
            number = whole[0]
        if number is not None:
            others = f", of the sets {known}" * (len(sets) > 1)
            deck.note(f"{kind} set {number} is applied{others}.")
        return number

    def suits(self, subcase: Subcase) -> bool:
        """Whether a subcase has the constraints that were read, or those were chosen outright."""
        return all(
            getattr(self._bulk.options, kind.lower()) is not None
            or not self._bulk.control.is_given
            or subcase.selected(kind) == self.chosen[kind]
            or self._meaning(kind, subcase.selected(kind)) == self._meaning(kind, self.chosen[kind])
            for kind in _MEMBERS
        )

    def _meaning(self, kind: str, number: int | None) -> object:
        """What a set constrains, in a form that can be compared with another set."""
        cards = self._sets[kind].get(number or 0, [])
        if kind == "MPC":
            return set(cards)
        return {each for card in cards for each in held_components(self._bulk, card)}

    def add_to_deck(self, moved: set[int]) -> None:
        """Add the supports. Those that are `moved` keep their own axes, whatever they hold."""
        bulk = self._bulk
        for point, dofs in sorted(self.held.items()):
            held = [DOFS[dof] for dof in sorted(dofs)]
            support: object = {DOFS: "clamped", DOFS[:3]: "pinned"}.get(tuple(held), held)
            whole_triples = tuple(held) in (DOFS, DOFS[:3], DOFS[3:])
            if bulk.axes(point) is not GLOBAL and (point in moved or not whole_triples):
                support = {"held": held} | dict(zip("xy", bulk.axes(point), strict=False))
            bulk.deck.put("supports", str(point), support, bulk.grids.get(point, "SPC"))


def held_components(bulk: Bulk, card: Card) -> Iterator[tuple[Component, float]]:
    """The components that an SPC, SPC1 or SPCD names, with their values."""
    groups = []
    if card.name == "SPC1":
        for some in card.ranges(2, "a point"):
            # A range may pass over numbers that no point has.
            known = some if len(some) < len(bulk.places) else bulk.places
            points = [p for p in known if p in some and p in bulk.places] if len(some) > 1 else some
            groups += [(point, 1, 0.0) for point in points]
    else:
        card.ends_at(7)
        for start in (start for start in (1, 4) if start == 1 or any(card.fields[start:7])):
            point = card.integer(start, "a point")
            groups.append((point, start + 1, card.real(start + 2, "D", 0.0)))
    for point, index, value in groups:
        dofs = card.components(index, "C")
        if point in bulk.grids and not dofs:
            raise card.fault(f"needs components from 1 to 6 at GRID {point}")
        if point in bulk.places:
            yield from (((point, dof), value) for dof in (dofs if point in bulk.grids else [0]))
        elif not bulk.is_declared(point):
            raise card.fault(f"names GRID {point}, which the deck does not have")
