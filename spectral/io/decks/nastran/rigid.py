"""Rigid and interpolating elements, and multipoint constraints."""

from collections.abc import Iterable

import numpy as np

from spectral.arrays import Floats
from spectral.io.decks.nastran.bulk import Bulk, Form
from spectral.io.decks.nastran.card import ROW, Card
from spectral.io.decks.vectors import GLOBAL, plus, unit
from spectral.model.geometry import rigid_transfer
from spectral.model.values import DOFS

#: A point, and one of its components from 0 to 5.
Component = tuple[int, int]
_ALL = [0, 1, 2, 3, 4, 5]
# A weight below this fraction of the largest in its equation is rounding, and is dropped.
_ROUNDING = 1e-13
# A larger residual means that the independent components do not determine the dependent ones.
_MISFIT = 1e-6


def read_rigid_elements(bulk: Bulk) -> None:
    """Add them to the deck, as rigid links where those can say the same, or as constraints."""
    readers = {"RBE1": _rbe1, "RBE2": _rbe2, "RBE3": _rbe3, "RBAR": _rbar, "RBAR1": _rbar}
    readers["RROD"] = _rrod
    bulk.read_each(lambda _, card: readers[card.name](bulk, card), *readers)


def read_equation(bulk: Bulk, card: Card) -> None:
    """Add an MPC to the deck."""
    forms = []
    card.ends_at(
        len(card.fields), blank=[i for i in range(1, len(card.fields)) if i % ROW in (0, 7)]
    )
    starts = (
        i for i in range(len(card.fields)) if i % ROW in (1, 4) and any(card.fields[i : i + 3])
    )
    points = {start: card.integer(start, "a point") for start in starts}
    beside = next((point for point in points.values() if point in bulk.grids), None)
    for start, point in points.items():
        if point not in bulk.grids and not bulk.is_declared(point):
            raise card.fault(f"names the point {point}, which the deck does not have")
        component = bulk.component(card, start + 1, point, beside)
        weight = card.real(start + 2, "a coefficient", 0.0)
        forms.append(
            bulk.form(point, component, weight * bulk.length / bulk.motion_unit(component))
        )
    _add_constraint(bulk, card, forms)


def _add_constraint(bulk: Bulk, card: Card, forms: Iterable[Form]) -> None:
    total: Form = {}
    for form in forms:
        for dof, weight in form.items():
            total[dof] = total.get(dof, 0.0) + weight
    terms = [(*dof, weight) for dof, weight in total.items() if weight]
    if not terms:
        raise card.fault("has no coefficient that is not 0")
    bulk.deck.add("constraints", {"name": card.label, "terms": terms}, card)


def _follow(bulk: Bulk, card: Card, leader: int, followers: list[int], dofs: list[int]) -> None:
    """Make components of the `followers` move rigidly with all six of the `leader`."""
    if leader in followers:
        raise card.fault(f"has GRID {leader} follow itself")
    if not (dofs and followers):
        raise card.fault("has no dependent component")
    whole_triples = dofs in (_ALL, _ALL[:3], _ALL[3:])
    plain = [point for point in followers if whole_triples or bulk.axes(point) is GLOBAL]
    if plain:
        link = {"name": card.label, "nodes": [str(point) for point in (leader, *plain)]}
        named = None if dofs == _ALL else [DOFS[dof] for dof in dofs]
        bulk.deck.add("rigid_links", link | {"dofs": named}, card)
    linked = set(plain)
    if dependent := [(point, dof) for point in followers if point not in linked for dof in dofs]:
        _fit(bulk, card, dependent, [(leader, dof) for dof in _ALL], np.ones(6))


def _fit(
    bulk: Bulk, card: Card, dependent: list[Component], given: list[Component], weights: Floats
) -> None:
    """Make `dependent` components follow the rigid motion that fits the `given` ones best.

    That is a weighted least-squares fit, in which a rotation counts as the translation that it
    gives at the given points' mean distance from the first dependent one.
    """
    if not (dependent and given):
        raise card.fault("needs both dependent and independent components")
    centre = np.array(bulk.places[dependent[0][0]])
    points = dict.fromkeys(point for point, _ in given)
    arms = np.array([bulk.places[point] for point in points]) - centre
    reach = float(np.linalg.norm(arms, axis=1).mean()) or bulk.length

    def rows(components: list[Component]) -> Floats:
        """Each component (component, 6) in the rigid motions, with rotations times the reach."""
        axes = np.array([bulk.axes(point) for point, _ in components])
        arms = (np.array([bulk.places[point] for point, _ in components]) - centre) / reach
        return rigid_transfer(axes, arms)[np.arange(len(axes)), [dof for _, dof in components]]

    wanted, known, roots = rows(dependent), rows(given), np.sqrt(weights)
    fitted = wanted @ np.linalg.pinv(roots[:, None] * known, rtol=1e-10) * roots
    if not abs(fitted @ known - wanted).max() <= _MISFIT:
        raise card.fault("its independent components do not determine the dependent ones")
    for (point, dof), row in zip(dependent, fitted, strict=True):
        forms = [bulk.form(point, dof)]
        for index in np.flatnonzero(abs(row) > _ROUNDING * abs(row).max()).tolist():
            lever = reach ** (given[index][1] // 3 - dof // 3)
            forms.append(bulk.form(*given[index], -float(row[index]) * lever))
        _add_constraint(bulk, card, forms)


def _grids(bulk: Bulk, card: Card, start: int, stop: int) -> list[int]:
    """The grid points that these fields list."""
    found = []
    for some in Card(card.name, card.fields[:stop], card.line).ranges(start, "a GRID"):
        if len(some) == 1 and some[0] and some[0] not in bulk.grids:
            raise card.fault(f"names GRID {some[0]}, which the deck does not have")
        found += [point for point in some if point in bulk.grids]
    return found


def _is_real(text: str) -> bool:
    return "." in text


def _rbe2(bulk: Bulk, card: Card) -> None:
    # A real number ends the list: it is the coefficient of thermal expansion.
    stop = next((i for i, text in enumerate(card.fields) if i > 2 and _is_real(text)), None)
    stop = len(card.fields) if stop is None else stop
    card.ends_at(stop + 2)
    followers = list(dict.fromkeys(_grids(bulk, card, 3, stop)))
    _follow(bulk, card, bulk.grid(card, 1, "GN"), followers, card.components(2, "CM"))


def _rbar(bulk: Bulk, card: Card) -> None:
    a, b = bulk.grid(card, 1, "GA"), bulk.grid(card, 2, "GB")
    if card.name == "RBAR1":
        card.ends_at(6)
        _follow(bulk, card, a, [b], card.components(3, "CB") or _ALL)
        return
    card.ends_at(9)
    labels = enumerate(("CNA", "CNB", "CMA", "CMB"), 3)
    lead_a, lead_b, follow_a, follow_b = (card.components(index, label) for index, label in labels)
    if not (lead_a or lead_b):
        lead_a = _ALL
    if not (follow_a or follow_b):
        follow_a, follow_b = ([d for d in _ALL if d not in lead] for lead in (lead_a, lead_b))
    if len(lead_a + lead_b) != 6:
        raise card.fault("CNA and CNB must have six components together")
    if lead_a == _ALL and not follow_a:
        _follow(bulk, card, a, [b], follow_b)
    elif lead_b == _ALL and not follow_b:
        _follow(bulk, card, b, [a], follow_a)
    else:
        given = [(a, dof) for dof in lead_a] + [(b, dof) for dof in lead_b]
        dependent = [(a, dof) for dof in follow_a] + [(b, dof) for dof in follow_b]
        _fit(bulk, card, dependent, given, np.ones(6))


def _rbe1(bulk: Bulk, card: Card) -> None:
    sides: list[list[Component]] = [[]]
    for start in range(0, len(card.fields), ROW):
        if card.text(start) == "UM":
            sides.append([])
        for index in range(start + 1, start + 7, 2):
            if card.text(index) and not _is_real(card.text(index)):
                point = bulk.grid(card, index, "a GRID")
                sides[-1] += [(point, dof) for dof in card.components(index + 1, "a component")]
    if len(sides) != 2 or len(sides[0]) != 6:
        raise card.fault("needs six independent components, and then UM and the dependent ones")
    _fit(bulk, card, sides[1], sides[0], np.ones(6))


def _rrod(bulk: Bulk, card: Card) -> None:
    card.ends_at(7)
    ends = [bulk.grid(card, 1, "GA"), bulk.grid(card, 2, "GB")][:: -1 if card.text(4) else 1]
    if not any(line := plus(bulk.places[ends[1]], bulk.places[ends[0]], -1)):
        raise card.fault("has no length")
    parts = sorted(zip(DOFS, unit(line), strict=False), key=lambda part: -abs(part[1]))
    signed = zip(ends, (1, -1), strict=True)
    _add_constraint(bulk, card, ({(str(p), d): s * part for d, part in parts} for p, s in signed))


def _rbe3(bulk: Bulk, card: Card) -> None:
    # UM only chooses which components Nastran eliminates. The equations are the same.
    words = (i for i, text in enumerate(card.fields) if text in ("UM", "ALPHA", "TREF"))
    stop = next(words, len(card.fields))
    starts = [index for index in range(4, stop) if _is_real(card.fields[index])]
    if card.is_integer(4):
        raise card.fault("WT1 must have a decimal point, which tells a weight from a GRID")
    given, weights = [], []
    for start, end in zip(starts, [*starts[1:], stop], strict=False):
        at = next((index for index in range(start + 1, end) if card.fields[index]), end)
        dofs = card.components(at, "a component")
        some = [(point, dof) for point in _grids(bulk, card, at + 1, end) for dof in dofs]
        if not some:
            raise card.fault("each weight needs its components and its grid points")
        given += some
        weights += [card.non_negative(start, "a weight")] * len(some)
    reference = bulk.grid(card, 2, "REFGRID")
    dependent = [(reference, dof) for dof in card.components(3, "REFC")]
    _fit(bulk, card, dependent, given, np.array(weights))
