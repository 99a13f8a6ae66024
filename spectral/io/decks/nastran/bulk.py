"""The bulk data of a deck, with what every card needs: its units, parameters and points."""

from collections.abc import Callable, Iterator
from math import cos, hypot, isclose, radians, sin
from typing import NamedTuple

from spectral.io.decks.deck import Deck
from spectral.io.decks.nastran.card import Card
from spectral.io.decks.nastran.control import Control
from spectral.io.decks.vectors import (
    GLOBAL,
    ORIGIN,
    Axes,
    Vector,
    along,
    axes_from,
    cross,
    dot,
    is_across,
    plus,
    unit,
)
from spectral.model import Import
from spectral.model.imports import deck_units
from spectral.model.units import factor
from spectral.model.values import DOFS

#: Weights on the global dofs of nodes, in SI.
Form = dict[tuple[str, str], float]

# The values of PARAM,UNITSYS, with their length and force.
_UNIT_SYSTEMS = {
    "N-M": ("m", "N"),
    "N-MM": ("mm", "N"),
    "MN-MM": ("mm", "mN"),
    "CN-CM": ("cm", "cN"),
    "KGF-M": ("m", "kgf"),
    "KGF-MM": ("mm", "kgf"),
    "LBF-IN": ("in", "lbf"),
    "LBF-FT": ("ft", "lbf"),
}
_DEEPEST_SYSTEM = 100


class System(NamedTuple):
    """A coordinate system of the `kind` R, C or S, with its `origin` in m."""

    kind: str
    origin: Vector
    axes: Axes

    def place(self, coordinates: Vector, length: float) -> Vector:
        """A point in m, from coordinates in degrees and in a unit of that `length` (m)."""
        a, b, c = coordinates
        if self.kind == "C":
            a, b = a * _cos(b), a * _cos(b - 90)
        elif self.kind == "S":
            a, b, c = a * _cos(b - 90) * _cos(c), a * _cos(b - 90) * _cos(c - 90), a * _cos(b)
        return plus(self.origin, along(self.axes, (a, b, c)), length)

    def axes_at(self, place: Vector) -> Axes:
        """The directions in which the three coordinates grow at a `place` (m)."""
        if self.kind == "R":
            return self.axes
        arm, (x, _, z) = plus(place, self.origin, -1), self.axes
        _, outward, around = axes_from(z, arm if is_across(z, arm) else x)
        if self.kind == "C":
            return outward, around, z
        radial = unit(arm) if any(arm) else z
        return radial, unit(cross(around, radial)), around


def _cos(degrees: float) -> float:
    """A cosine that is exactly 0 at right angles."""
    turn = degrees % 360
    return cos(radians(turn)) if turn % 90 else round(sin(radians(turn + 90)))


_BASIC = System("R", ORIGIN, GLOBAL)


class Bulk:
    """The cards by name, and the `deck` that they are read into.

    `length` (m), `force` (N) and `mass` (kg, with WTMASS) are the deck's units. `places` (m) has
    every point, and `scalars` the numbers of those with one dof, which is modelled as `ux`.
    """

    def __init__(
        self, deck: Deck, cards: dict[str, list[Card]], control: Control, options: Import
    ) -> None:
        self.deck, self.control, self.options, self._cards = deck, control, options, cards
        given = [*self.cards("PARAM"), *control.parameters]
        self.parameters = {card.text(0): card for card in given}
        self.length, self.force = self._units()
        self.mass = self.force / self.length * self.parameter("WTMASS", 1.0)
        if self.mass <= 0:
            raise self.parameters["WTMASS"].fault("must be greater than 0")
        self.grids = self.by_number("GRID")
        self.grid_defaults = self.only("GRDSET")
        self.places: dict[int, Vector] = {}
        self.scalars: set[int] = set()
        self._declared = [each for card in self.cards("SPOINT") for each in card.ranges(0, "ID")]
        self._systems = {0: _BASIC}
        self._system_cards = dict(self._defined_systems())
        self._resolving: list[int] = []
        self._axes: dict[int, Axes] = {}
        for number, card in self.grids.items():
            deck.put("nodes", str(number), self.place(number, card), card)

    def cards(self, *names: str) -> list[Card]:
        """The cards of these names."""
        return [card for name in names for card in self._cards.get(name, ())]

    def read_each(self, read: Callable[["Bulk", Card], None], *names: str) -> None:
        """Call `read` on the elements of these names, in the order of their numbers."""
        for _, card in sorted(self.by_number(*names).items()):
            with card:
                read(self, card)

    def by_number(self, *names: str) -> dict[int, Card]:
        """The cards of these names, by the number in their first field. Exact copies count once."""
        found: dict[int, Card] = {}
        for card in self.cards(*names):
            first = found.setdefault(card.integer(0, "its number"), card)
            if first is not card and (first.name, first.fields) != (card.name, card.fields):
                raise card.fault(f"has the same number as {first}")
        return found

    def only(self, name: str) -> Card | None:
        """The one card of a name that a deck may have."""
        cards = self.cards(name)
        if len(cards) > 1 and cards[1].fields != cards[0].fields:
            raise cards[1].fault(f"a deck may have only one, and there is {cards[0]}")
        return cards[0] if cards else None

    def parameter(self, name: str, default: float) -> float:
        """The number that a PARAM gives."""
        return self.parameters[name].real(1, "its value") if name in self.parameters else default

    def motion_unit(self, component: int) -> float:
        """The deck's unit, in m or rad, of a component from 0 to 5."""
        return self.length if component < 3 else 1.0

    def stiffness_unit(self, component: int) -> float:
        """The deck's unit, in N/m or N·m/rad, of a spring on a component from 0 to 5."""
        return self.force * self.length / self.motion_unit(component) ** 2

    def grid(self, card: Card, index: int, label: str) -> int:
        """The number of the GRID that a field names."""
        if (number := card.integer(index, label)) not in self.grids:
            raise card.fault(f"{label} names GRID {number}, which the deck does not have")
        return number

    def is_declared(self, number: int) -> bool:
        """Whether a number is that of a scalar point."""
        return number in self.scalars or any(number in each for each in self._declared)

    def scalar_point(self, number: int, card: Card, beside: int | None = None) -> None:
        """Give a scalar point its node, at the place of the point `beside` it."""
        if number not in self.scalars:
            self.scalars.add(number)
            self.places[number] = self.places.get(beside or 0, ORIGIN)
            self.deck.put("nodes", str(number), self.places[number], card)
            self.deck.note("Each scalar point is a node that moves in ux.")

    def component(self, card: Card, index: int, point: int, beside: int | None = None) -> int:
        """The one component, from 0 to 5, that a field names at a grid or a scalar `point`."""
        found = card.components(index, "the component")
        if point in self.grids and len(found) == 1:
            return found[0]
        if point in self.grids:
            raise card.fault(f"needs one component from 1 to 6 at GRID {point}")
        if point < 1 or (found and not (found == [0] and self.is_declared(point))):
            raise card.fault(f"names GRID {point}, which the deck does not have")
        self.scalar_point(point, card, beside)
        return 0

    def place(self, number: int, user: Card) -> Vector:
        """Where a GRID lies, in m."""
        if number not in self.places:
            if (card := self.grids.get(number)) is None:
                raise user.fault(f"names GRID {number}, which the deck does not have")
            card.ends_at(8)
            system = self.system(self._grid_field(card, 1, "CP"), card)
            self.places[number] = system.place(card.vector(2, "a coordinate"), self.length)
        return self.places[number]

    def axes(self, point: int) -> Axes:
        """The directions of a point's components, which its CD gives."""
        if point not in self._axes:
            found = GLOBAL
            if card := self.grids.get(point):
                system = self.system(self._grid_field(card, 5, "CD"), card)
                found = system.axes_at(self.places[point])
            self._axes[point] = GLOBAL if found == GLOBAL else found
        return self._axes[point]

    def form(self, point: int, component: int, weight: float = 1.0) -> Form:
        """One component of a point times a `weight`, in global dofs."""
        triple, axis = divmod(component, 3)
        parts = zip(DOFS[3 * triple :], self.axes(point)[axis], strict=False)
        return {(str(point), dof): weight * part for dof, part in parts if part}

    def system(self, number: int, user: Card) -> System:
        """The coordinate system of a number that the card `user` names."""
        if number not in self._systems:
            if number not in self._system_cards:
                raise user.fault(f"names the coordinate system {number}, which the deck lacks")
            if number in self._resolving or len(self._resolving) > _DEEPEST_SYSTEM:
                raise user.fault(f"the coordinate system {number} is defined in terms of itself")
            self._resolving.append(number)
            self._systems[number] = self._built(*self._system_cards[number])
            self._resolving.pop()
        return self._systems[number]

    def _built(self, card: Card, start: int) -> System:
        if card.name.startswith("CORD1"):
            a, b, c = (self.place(card.integer(start + i, "a GRID"), card) for i in (1, 2, 3))
        else:
            card.ends_at(11)
            outer = self.system(card.integer(1, "RID", 0), card)
            a, b, c = (outer.place(card.vector(i, "a coordinate"), self.length) for i in (2, 5, 8))
        axis, towards = plus(b, a, -1), plus(c, a, -1)
        if not is_across(axis, towards) or not dot(axis, axis) * hypot(*towards):
            raise card.fault("its three points lie on one line")
        z, x, y = axes_from(axis, towards)
        return System(card.name[-1], a, GLOBAL if (x, y, z) == GLOBAL else (x, y, z))

    def _defined_systems(self) -> Iterator[tuple[int, tuple[Card, int]]]:
        """Each system's number, its card, and the field at which it starts there."""
        names = [f"CORD{form}{kind}" for form in "12" for kind in "RCS"]
        for number, card in self.by_number(*names).items():
            yield number, (card, 0)
            if card.name.startswith("CORD1") and card.text(4):
                yield card.integer(4, "CID"), (card, 4)

    def _grid_field(self, card: Card, index: int, label: str) -> int:
        source = card if card.text(index) or self.grid_defaults is None else self.grid_defaults
        return source.integer(index, label, 0)

    def _units(self) -> tuple[float, float]:
        card, given = self.parameters.get("UNITSYS"), deck_units(self.options)
        names = _UNIT_SYSTEMS.get(card.text(1)) if card else None
        stated = names and (factor(names[0], "m"), factor(names[1], "N"))
        if card and given and stated and not all(map(isclose, given, stated)):
            self.deck.warn(
                "import_units",
                f"PARAM UNITSYS is {card.text(1)}, and the units that were given differ from that. "
                "They were used in its place.",
            )
        if shown := self.options.units or names:
            self.deck.note(f"Lengths in {shown[0]} and forces in {shown[1]} were converted to SI.")
        self.deck.units_assumed = not shown
        return given or stated or (1.0, 1.0)
