"""Springs, dampers, bushes, concentrated masses and directly given matrices."""

import re
from functools import partial
from math import hypot

import numpy as np

from spectral.arrays import Floats
from spectral.io.decks.deck import Entry
from spectral.io.decks.nastran.bulk import Bulk, Form
from spectral.io.decks.nastran.card import ROW, Card
from spectral.io.decks.nastran.control import Subcase
from spectral.io.decks.numbers import fortran_real, whole_number
from spectral.io.decks.vectors import GLOBAL, along, axes_from, is_across, plus, scaled, unit
from spectral.model import limits
from spectral.model.values import DOFS

# For CELAS, CDAMP and CMASS: the matrix, and the number of fields of one property.
_SCALARS = {"ELAS": ("K", 4), "DAMP": ("C", 2), "MASS": ("M", 2)}
_Properties = dict[int, tuple[Card, int]]


def read_connectors(bulk: Bulk, subcase: Subcase) -> None:
    """Add the deck's springs, dampers, bushes, masses and DMIG matrices to its tables."""
    for kind, (_, width) in _SCALARS.items():
        names = (f"C{kind}{form}" for form in "1234")
        bulk.read_each(partial(_scalar, known=_properties(bulk, "P" + kind, width)), *names)
    bulk.read_each(partial(_dashpot, known=_properties(bulk, "PVISC", 4)), "CVISC")
    bulk.read_each(partial(_bush, known=_properties(bulk, "PBUSH", 0)), "CBUSH")
    bulk.read_each(_point_mass, "CONM2")
    bulk.read_each(_mass_matrix, "CONM1")
    _direct_matrices(bulk, subcase)


def _properties(bulk: Bulk, name: str, width: int) -> _Properties:
    """By PID, each property's card and first field.

    A card holds several properties of `width` fields each, or just one if that is 0.
    """
    found: _Properties = {}
    for card in bulk.by_number(name).values():
        for start in range(0, len(card.fields), width or len(card.fields)):
            entry = (card, start)
            if card.text(start) and found.setdefault(card.integer(start, "PID"), entry) != entry:
                raise card.fault(f"the property {card.text(start)} is given twice")
    return found


def _property(card: Card, known: _Properties) -> tuple[Card, int]:
    if (number := card.integer(1, "PID", card.integer(0, "EID"))) not in known:
        raise card.fault(f"names the property {number}, and there is no such P{card.name[1:5]}")
    return known[number]


def _add_matrix(bulk: Bulk, card: Card, key: str, forms: list[Form], matrix: Floats) -> None:
    """Add a `matrix` K, C or M in the deck's units, on `forms` that give motions in those units."""
    dofs = list(dict.fromkeys(dof for form in forms for dof in form))
    if len(dofs) > limits.MATRIX_ROWS:
        raise card.fault(f"has {len(dofs):,} rows: the limit is {limits.MATRIX_ROWS:,}")
    weights = np.array([[form.get(dof, 0.0) for dof in dofs] for form in forms])
    energy = bulk.mass * bulk.length**2 if key == "M" else bulk.force * bulk.length
    if matrix.any():
        found = energy * weights.T @ matrix @ weights
        entry = {"name": card.label, "dofs": dofs, key: ((found + found.T) / 2).tolist()}
        bulk.deck.add("matrices", entry, card)


def _motion(bulk: Bulk, point: int, component: int, sign: float = 1.0) -> Form:
    """A component in the deck's units."""
    return bulk.form(point, component, sign / bulk.motion_unit(component))


def _scalar(bulk: Bulk, card: Card, known: _Properties) -> None:
    """A CELAS, CDAMP or CMASS of any of the four forms, on the difference of two components."""
    key, form = _SCALARS[card.name[1:5]][0], int(card.name[5])
    source, start = _property(card, known) if form % 2 else (card, 0)
    value = source.non_negative(start + 1, key, None)
    card.ends_at(4 if form > 2 else 8 if card.name == "CELAS2" else 6)
    loss = bulk.parameter("G", 0.0) * (key == "K")
    if key == "K" and form < 4:
        loss += source.non_negative(6 if form == 2 else start + 2, "GE")
    fields = [(2, ROW), (3, ROW)] if form > 2 else [(2, 3), (4, 5)]
    points = [(card.integer(at, "a point", 0), index) for at, index in fields]
    beside = next((point for point, _ in points if point in bulk.grids), None)
    ends = [(point, bulk.component(card, index, point, beside)) for point, index in points if point]
    if len(set(ends)) < max(len(ends), 1):
        raise card.fault("must join two different components, or one to the ground")
    (first, component), (last, other) = ends[0], ends[-1]
    plain = all(bulk.axes(point) is GLOBAL for point, _ in ends) and component == other
    alike = bulk.axes(first) == bulk.axes(last) and bulk.places[first] == bulk.places[last]
    rate = "stiffness" if key == "K" else "damping"
    size, joined = value * bulk.stiffness_unit(component), _joined([point for point, _ in ends])
    if not value:
        return
    if key != "M" and plain:
        entry = joined | {"dof": DOFS[component], rate: size, "loss_factor": loss or None}
        bulk.deck.add("springs", entry, card)
    elif key != "M" and alike and component == other:
        x, y, _ = bulk.axes(first)
        entry = {"name": card.label} | joined | {"x": x, "y": y, rate: {DOFS[component]: size}}
        bulk.deck.add("bushes", entry | {"loss_factor": loss or None}, card)
    else:
        signs = np.array([1.0, -1.0])[: len(ends)]
        forms = [_motion(bulk, *end) for end in ends]
        _add_matrix(bulk, card, key, forms, value * np.outer(signs, signs))
        bulk.deck.lost_damping += [f"the structural damping of {card.label}"] * bool(loss)


def _joined(points: list[int]) -> Entry:
    """The keys of a spring or a bush between two points, or from one to the ground."""
    return {"nodes": list(map(str, points))} if len(points) > 1 else {"node": str(points[0])}


def _dashpot(bulk: Bulk, card: Card, known: _Properties) -> None:
    card.ends_at(4)
    source, start = _property(card, known)
    ends = [bulk.grid(card, 2, "G1"), bulk.grid(card, 3, "G2")]
    if not any(line := plus(bulk.places[ends[1]], bulk.places[ends[0]], -1)):
        raise card.fault("has no length")
    rates = {"ux": source.non_negative(start + 1, "CE") * bulk.stiffness_unit(0)}
    rates["rx"] = source.non_negative(start + 2, "CR") * bulk.stiffness_unit(3)
    entry = {"name": card.label} | _joined(ends) | {"x": unit(line), "damping": rates}
    bulk.deck.add("bushes", entry, card)


def _bush_rows(card: Card) -> dict[str, list[float]]:
    """The six values of each row of a PBUSH, by its flag."""
    rows = {}
    for start in range(0, len(card.fields), ROW):
        flag = card.text(start + 1)
        if flag in ("K", "B", "GE", "M") and flag not in rows:
            rows[flag] = [card.non_negative(start + 2 + index, flag) for index in range(6)]
            if flag == "GE" and not any(card.fields[start + 3 : start + ROW]):
                rows[flag] = rows[flag][:1] * 6
        elif flag not in ("RCV", "T") and any(card.fields[start + (not start) : start + ROW]):
            raise card.fault(f'a line with the flag "{flag[:20]}" is not understood')
    if any(rows.get("M", ())[1:]):
        raise card.fault("the line M has one mass, and no more")
    return rows


def _bush(bulk: Bulk, card: Card, known: _Properties) -> None:
    card.ends_at(13)
    rows, ends = _bush_rows(_property(card, known)[0]), [bulk.grid(card, 2, "GA")]
    ends += [bulk.grid(card, 3, "GB")] if card.integer(3, "GB", 0) else []
    if ends[1:] == ends[:1]:
        raise card.fault("joins a GRID to itself")
    first, last = bulk.places[ends[0]], bulk.places[ends[-1]]
    K, B, GE = (rows.get(flag, [0.0] * 6) for flag in ("K", "B", "GE"))
    entry = {"name": card.label} | _joined(ends)
    entry |= _bush_axes(bulk, card, ends, any(K[i] or B[i] for i in (1, 2, 4, 5)))

    share = card.real(8, "S", 0.5)
    if (system := card.integer(9, "OCID", -1)) >= 0:
        arm = along(bulk.system(system, card).axes_at(first), card.vector(10, "an offset"))
        entry["location"] = place = plus(first, arm, bulk.length)
        near, far = (hypot(*plus(place, end, -1)) for end in (first, last))
        share = near / (near + far) if near + far else 0.5
    elif share != 0.5 and first != last:
        entry["location"] = plus(first, plus(last, first, -1), share)
    if mass := rows.get("M", [0.0])[0] * bulk.mass:
        for point, part in zip(ends, (1 - share, share), strict=False):
            bulk.deck.add("masses", {"node": str(point), "mass": part * mass}, card)

    def rates(values: list[float], chosen: list[int]) -> Entry | None:
        return {DOFS[i]: values[i] * bulk.stiffness_unit(i) for i in chosen if values[i]} or None

    # A bush of the case has one loss factor, so springs that differ in it become several.
    losses = [(GE[i] + bulk.parameter("G", 0.0)) * bool(K[i]) for i in range(6)]
    active = [i for i in range(6) if K[i] or B[i]]
    for loss in dict.fromkeys(losses[i] for i in active):
        chosen = [i for i in active if losses[i] == loss]
        springs = {"stiffness": rates(K, chosen), "damping": rates(B, chosen)}
        bulk.deck.add("bushes", entry | springs | {"loss_factor": loss or None}, card)


def _bush_axes(bulk: Bulk, card: Card, ends: list[int], acts_across: bool) -> Entry:
    """The keys `x` and `y` of a CBUSH: from its CID, or else from its line and its orientation."""
    first = bulk.places[ends[0]]
    if card.text(7):
        x, y, _ = axes = bulk.system(card.integer(7, "CID"), card).axes_at(first)
        return {} if axes == GLOBAL else {"x": x, "y": y}
    if not any(line := plus(bulk.places[ends[-1]], first, -1)):
        raise card.fault("needs a CID, since its ends lie at one place")
    if whole_number(card.text(4) or "-") and not (card.text(5) or card.text(6)):
        towards = plus(bulk.places[bulk.grid(card, 4, "GO")], first, -1)
    else:
        towards = along(bulk.axes(ends[0]), card.vector(4, "the orientation vector"))
    if is_across(line, towards):
        return dict(zip("xy", axes_from(line, towards), strict=False))
    if acts_across:
        raise card.fault("needs a CID, or an orientation vector across the line of its ends")
    return {"x": unit(line)}


def _point_mass(bulk: Bulk, card: Card) -> None:
    card.ends_at(14, blank=[7])
    point, system = bulk.grid(card, 1, "G"), card.integer(2, "CID", 0)
    place, offset = bulk.places[point], scaled(card.vector(4, "an offset"), bulk.length)
    axes = GLOBAL if system == -1 else bulk.system(system, card).axes_at(place)
    offset = plus(offset, place, -1) if system == -1 else along(axes, offset)
    entry: Entry = {"node": str(point), "mass": card.non_negative(3, "M") * bulk.mass}
    xx, xy, yy, xz, yz, zz = (card.real(index, "an inertia", 0.0) for index in range(8, 14))
    if xx or xy or yy or xz or yz or zz:
        # The card has the products ∫xy dm, and the tensor has minus those.
        tensor = np.array([[xx, -xy, -xz], [-xy, yy, -yz], [-xz, -yz, zz]])
        tensor = np.transpose(axes) @ tensor @ axes * (bulk.mass * bulk.length**2)
        is_full = np.triu(tensor, 1).any()
        entry["inertia"] = ((tensor + tensor.T) / 2 if is_full else tensor.diagonal()).tolist()
    bulk.deck.add("masses", entry | {"offset": offset if any(offset) else None}, card)


def _mass_matrix(bulk: Bulk, card: Card) -> None:
    card.ends_at(24)
    point, lower = bulk.grid(card, 1, "G"), np.zeros((6, 6))
    lower[np.tril_indices(6)] = [card.real(index, "a mass", 0.0) for index in range(3, 24)]
    axes = bulk.system(card.integer(2, "CID", 0), card).axes_at(bulk.places[point])
    forms: list[Form] = [
        {
            (str(point), dof): part / bulk.motion_unit(index)
            for dof, part in zip(DOFS[index // 3 * 3 :], axes[index % 3], strict=False)
        }
        for index in range(6)
    ]
    _add_matrix(bulk, card, "M", forms, lower + np.tril(lower, -1).T)


def _direct_matrices(bulk: Bulk, subcase: Subcase) -> None:
    """The DMIG matrices that K2GG, B2GG and M2GG select."""
    cards, used = bulk.cards("DMIG"), set()
    for command, key, scale in (("K2GG", "K", "CK2"), ("B2GG", "C", "CB2"), ("M2GG", "M", "CM2")):
        for term in filter(None, re.split(r"[,\s]+|(?<![\d.][ED])\+", subcase.text(command))):
            times, _, name = term.rpartition("*")
            some, factor = [c for c in cards if c.text(0) == name], fortran_real(times or "1")
            if not some or factor is None:
                cause = f'{command} selects "{term[:20]}", and the bulk data has no such DMIG'
                raise subcase.commands[command][1].fault(cause)
            used.add(name)
            factor *= bulk.parameter(scale, 1.0)
            if key == "M":  # WTMASS does not scale a mass that is given directly
                factor /= bulk.parameter("WTMASS", 1.0)
            with some[0]:
                forms, matrix = _direct_matrix(bulk, some)
                _add_matrix(bulk, some[0], key, forms, factor * matrix)
    if idle := [name for name in dict.fromkeys(card.text(0) for card in cards) if name not in used]:
        text = f"no K2GG, B2GG or M2GG selects the DMIG {', '.join(idle[:10])}, so it is not used."
        bulk.deck.warn("import_left_out", text)


def _direct_matrix(bulk: Bulk, cards: list[Card]) -> tuple[list[Form], Floats]:
    header = next((card for card in cards if card.text(1) == "0"), cards[0])
    if header.text(1) != "0" or header.text(2) != "6" or header.text(3) not in ("1", "2"):
        raise header.fault("needs a header of a real, symmetric matrix, with IFO 6 and TIN 1 or 2")
    rows: dict[tuple[int, int], int] = {}
    entries = {}

    def row_at(card: Card, index: int) -> int:
        point = card.integer(index, "a point")
        return rows.setdefault((point, bulk.component(card, index + 1, point)), len(rows))

    for card in (card for card in cards if card is not header):
        column = row_at(card, 1)
        for start in (start for start in range(4, len(card.fields), 4) if card.text(start)):
            row = row_at(card, start)
            if (place := (max(row, column), min(row, column))) in entries:
                raise card.fault("gives a term twice, or on both sides of the diagonal")
            entries[place] = card.real(start + 2, "a term", 0.0)
    if len(rows) > limits.MATRIX_ROWS:
        raise header.fault(f"has {len(rows):,} rows: the limit is {limits.MATRIX_ROWS:,}")
    matrix = np.zeros((len(rows), len(rows)))
    for (row, column), value in entries.items():
        matrix[row, column] = matrix[column, row] = value
    return [_motion(bulk, *dof) for dof in rows], matrix
