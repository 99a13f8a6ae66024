"""Static loads, as load cases that are named by the numbers of their sets."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from math import hypot

from spectral.errors import InputError
from spectral.io.decks.deck import Entry
from spectral.io.decks.nastran.bulk import Bulk
from spectral.io.decks.nastran.card import Card, words
from spectral.io.decks.nastran.catalogue import OTHER_LOADS
from spectral.io.decks.nastran.members import Span
from spectral.io.decks.nastran.supports import Supports, held_components
from spectral.io.decks.vectors import GLOBAL, Vector, along, cross, plus, scaled, unit
from spectral.model.values import DOFS

_LOADS = words("FORCE FORCE1 FORCE2 MOMENT MOMENT1 MOMENT2 GRAV PLOAD1 SLOAD SPCD")
# A place may pass an element's end by this share of its length, as its digits are few.
_OVERSHOOT = 1e-4


class Loads:
    """The sets of static loads. `moved` has the supports that any load case moves."""

    def __init__(self, bulk: Bulk, spans: dict[int, Span], supports: Supports) -> None:
        self._bulk, self._spans, self._supports = bulk, spans, supports
        self._sets: dict[int, list[Card]] = defaultdict(list)
        for card in bulk.cards(*_LOADS, *OTHER_LOADS):
            self._sets[card.integer(0, "SID")].append(card)
        self._combinations = bulk.by_number("LOAD")
        self.moved: set[int] = set()
        for number in sorted({*self._sets, *self._combinations}):
            self.define(str(number), [(1.0, number)])

    def define(self, name: str, parts: Iterable[tuple[float, int | None]]) -> None:
        """Give the deck a load case that is a sum of factors times sets, or else a refusal of it.

        Each part comes with the enforced values of the SPC set, even one that has no set.
        """
        try:
            loads = [load for factor, number in parts for load in self._subcase(factor, number)]
        except InputError as error:
            self._bulk.deck.refusals[name] = str(error)
        else:
            self._bulk.deck.loads[name] = [load | {"load_case": name} for load in loads]

    def _subcase(self, factor: float, number: int | None) -> Iterator[Entry]:
        bulk, enforced = self._bulk, dict(self._supports.enforced)
        for times, card in self._cards(number, ()) if number and factor else ():
            with card:
                if card.name != "SPCD":
                    yield from self._loads(card, factor * times) if times else ()
                    continue
                for (point, dof), value in held_components(bulk, card):
                    if dof not in self._supports.held.get(point, ()):
                        raise card.fault(f"moves component {dof + 1} of {point}, which is not held")
                    enforced[point, dof] = times * value
        for (point, dof), value in enforced.items():
            if size := factor * value * bulk.motion_unit(dof):
                self.moved.add(point)
                motion = {"motion": "displacement", "amplitude": size}
                yield {"support": str(point), "dof": DOFS[dof]} | motion

    def _cards(self, number: int, outer: tuple[int, ...]) -> Iterator[tuple[float, Card]]:
        """The cards of a set or of a LOAD combination, with their factors."""
        yield from ((1.0, card) for card in self._sets.get(number, ()))
        if (card := self._combinations.get(number)) is None:
            return
        if number in outer or len(outer) > 1:
            raise card.fault("combines itself, or combinations that are nested too deeply")
        for start in range(2, len(card.fields), 2):
            if card.text(start) or card.text(start + 1):
                factor = card.real(1, "S") * card.real(start, "a factor")
                inner = card.integer(start + 1, "a set")
                if inner not in self._sets and inner not in self._combinations:
                    raise card.fault(f"names the set {inner}, which has no static load")
                yield from ((factor * f, c) for f, c in self._cards(inner, (*outer, number)))

    def _loads(self, card: Card, factor: float) -> Iterator[Entry]:
        bulk = self._bulk
        if card.name in OTHER_LOADS:
            raise card.fault("this kind of load is not read")
        if card.name == "PLOAD1":
            yield from self._along_element(card, factor)
        elif card.name == "GRAV":
            card.ends_at(7)
            system = bulk.system(card.integer(1, "CID", 0), card)
            size = factor * card.real(2, "A") * bulk.length
            gravity = scaled(along(system.axes, card.vector(3, "N")), size)
            if gravity[0] and self._has_scalar_mass():
                raise card.fault("along x it would weigh the scalar points, which move in ux here")
            if any(gravity):
                yield {"gravity": gravity}
        elif card.name == "SLOAD":
            for start in (start for start in (1, 3, 5) if card.text(start)):
                if (point := card.integer(start, "a point")) not in bulk.places:
                    raise card.fault(f"names the point {point}, which nothing is attached to")
                size = factor * card.real(start + 1, "F") * bulk.force
                for (node, dof), part in bulk.form(point, 0, size).items():
                    yield {"node": node, "dof": dof, "amplitude": part}
        else:
            point, turns = bulk.grid(card, 1, "G"), card.name.startswith("MOMENT")
            size = factor * bulk.force * (bulk.length if turns else 1.0)
            for dof, part in zip(DOFS[3 * turns :], self._vector(card, point), strict=False):
                if part:
                    yield {"node": str(point), "dof": dof, "amplitude": size * part}

    def _has_scalar_mass(self) -> bool:
        masses = (part for part in self._bulk.deck.tables.get("matrices", ()) if "M" in part)
        return any(int(node) in self._bulk.scalars for part in masses for node, _ in part["dofs"])

    def _vector(self, card: Card, point: int) -> Vector:
        """A force or a moment in the deck's units: in a system's axes, or along grid points."""
        bulk = self._bulk
        if not card.name[-1].isdigit():
            card.ends_at(7)
            axes = bulk.system(card.integer(2, "CID", 0), card).axes_at(bulk.places[point])
            return scaled(along(axes, card.vector(4, "N")), card.real(3, "its size", 0.0))
        count = 2 * int(card.name[-1])
        card.ends_at(3 + count)
        places = [bulk.places[bulk.grid(card, 3 + index, "a GRID")] for index in range(count)]
        direction = plus(places[1], places[0], -1)
        if count == 4:
            direction = cross(direction, plus(places[3], places[2], -1))
        if not any(direction):
            raise card.fault("its grid points give it no direction")
        return scaled(unit(direction), card.real(2, "its size"))

    def _along_element(self, card: Card, factor: float) -> Iterator[Entry]:
        """A PLOAD1, on each member that its element has become."""
        card.ends_at(8)
        bulk, kind, scale = self._bulk, card.text(2), card.text(3)
        if (span := self._spans.get(card.integer(1, "EID"))) is None:
            raise card.fault(f"names the element {card.text(1)}, which is no CBAR or CBEAM")
        if kind not in [a + b + c for a in "FM" for b in "XYZ" for c in ("", "E")]:
            raise card.fault(f'TYPE must be such as FY, MZ or FYE, not "{kind[:20]}"')
        if scale not in ("LE", "FR", "LEPR", "FRPR"):
            raise card.fault(f'SCALE must be LE, FR, LEPR or FRPR, not "{scale[:20]}"')
        length, axis, is_local = hypot(*span.chord), "XYZ".index(kind[1]), len(kind) == 3
        start = card.non_negative(4, "X1", None)
        start, end = (
            x * (1.0 if scale.startswith("FR") else bulk.length / length)
            for x in (start, card.non_negative(6, "X2", start))
        )
        if not start <= end <= 1 + _OVERSHOOT:
            raise card.fault("X1 and X2 must rise, and lie on the element")
        factor *= bulk.force * (bulk.length if kind[0] == "M" else 1.0)
        for _ in range(span.turns if is_local and axis else 0):
            axis, factor = (2, -factor) if axis == 1 else (1, factor)
        keys = {"dof": DOFS[3 * (kind[0] == "M") + axis]} | ({"axes": "local"} if is_local else {})
        pieces = list(zip(span.names, span.cuts, span.cuts[1:], strict=False))
        first = factor * card.real(5, "P1", 0.0)
        if start == end:
            name, before, after = next((p for p in pieces if start <= p[2]), pieces[-1])
            at = (min(start, after) - before) * length
            yield {"member": name, "at": at} | keys | {"amplitude": first}
            return
        per_length = 1 / bulk.length
        if scale.endswith("PR") and not is_local:
            per_length *= hypot(*cross(unit(span.chord), GLOBAL[axis]))
        slope = (factor * card.real(7, "P2", 0.0) - first) / (end - start)
        for name, before, after in pieces:
            if (low := max(start, before)) < (high := min(end, after)):
                sizes = [(first + slope * (x - start)) * per_length for x in (low, high)]
                load = {"member": name} | keys | {"per_length": sizes if slope else sizes[0]}
                part = [(x - before) * length for x in (low, high)]
                yield load | ({} if (low, high) == (before, after) else {"span": part})
