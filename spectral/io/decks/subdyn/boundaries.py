"""A SubDyn structure's base, soil, interface and concentrated masses."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from spectral.arrays import Floats
from spectral.errors import InputError
from spectral.io.decks.deck import Deck, Entry
from spectral.io.decks.subdyn.tables import Row, Tables, rows_in
from spectral.io.files import file_in
from spectral.model.values import DOFS

#: Gives the name of the joint that a column of a row names.
JointOf = Callable[[Row, int, str], str]
_SOIL_DOFS = ("x", "y", "z", "tx", "ty", "tz")
_SOIL_TERMS = {
    f"{matrix}{first}{second}".lower(): (matrix, i, j)
    for matrix in "KM"
    for i, first in enumerate(_SOIL_DOFS)
    for j, second in enumerate(_SOIL_DOFS)
}


def _flagged(row: Row, start: int) -> list[str]:
    """The dofs that six flags lock."""
    flags = [row.integer(start + index, "a flag") for index in range(6)]
    if not {*flags} <= {0, 1}:
        raise row.fault("each flag must be 1 for locked or 0 for free")
    return [dof for dof, flag in zip(DOFS, flags, strict=True) if flag]


def add_base(deck: Deck, tables: Tables, joint: JointOf, folder: Path) -> None:
    """Add the supports, and the soil's matrices on the dofs that those leave free."""
    for row in tables.numbered("reactions").values():
        node = joint(row, 0, "RJointID")
        held = _flagged(row, 1) if len(row.fields) > 1 else list(DOFS)
        if held:
            deck.put("supports", node, "clamped" if len(held) == 6 else held, row)
        name = row.text(7).strip("\"' ")
        if name and len(held) == 6:
            deck.note("A soil file has no effect on a joint whose dofs are all locked.")
        elif name:
            try:
                text = deck.text_of(file_in(folder, name))
            except InputError as error:
                raise row.fault(f"SSIfile: {error}") from None
            free = [index for index, dof in enumerate(DOFS) if dof not in held]
            soil = {key: matrix[np.ix_(free, free)] for key, matrix in _soil(text, name).items()}
            missing = np.compress(np.isnan(soil["K"].diagonal()), free)
            if terms := ", ".join("K" + 2 * _SOIL_DOFS[index] for index in missing):
                raise row.fault(f"{name} lacks {terms}. Give it, as 0 if need be, or lock that dof")
            if given := {key: matrix.tolist() for key, matrix in soil.items() if matrix.any()}:
                part = {"name": f"soil at {node}", "dofs": [(node, DOFS[i]) for i in free]}
                deck.add("matrices", part | given, row)


def _soil(text: str, name: str) -> dict[str, Floats]:
    """The matrices K and M (6, 6) of a soil file, whose lines are such as `4.7e8 Kxx`.

    A term that is not given is 0, or NaN on the diagonal of K.
    """
    matrices = {"K": np.diag([np.nan] * 6), "M": np.zeros((6, 6))}
    for row in rows_in(text, name):
        if len(row.fields) > 1 and (term := _SOIL_TERMS.get(row.fields[1].lower())):
            matrix, i, j = term
            matrices[matrix][i, j] = matrices[matrix][j, i] = row.real(0, row.fields[1])
        elif row.fields[0].lstrip("+-.")[:1].isdigit():
            raise row.fault("a value must be followed by its name, such as Kxx or Mtxty")
    return matrices


def add_interface(deck: Deck, tables: Tables, joint: JointOf, treatment: str | None) -> None:
    """Leave the interface joints free, or join those of each transition piece, or clamp them."""
    pieces: dict[int, list[str]] = {}
    for row in tables.rows["interface"]:
        row.drop_remark((1, 2, 7, 8), "an interface joint")
        numbered = len(row.fields) in (2, 8)
        node, piece = joint(row, 0, "IJointID"), row.integer(1, "TPID") if numbered else 1
        if len(row.fields) > 1 + numbered and len(_flagged(row, 1 + numbered)) < 6:
            raise row.fault("an interface joint that is not locked in all six dofs is not read")
        if piece:  # 0 marks a floater's point of reference, which is joined to nothing
            pieces.setdefault(piece, []).append(node)
    for piece, nodes in pieces.items():
        if treatment == "fixed":
            for node in nodes:
                deck.put("supports", node, "clamped", "the interface")
        elif treatment == "rigid" and len(nodes) > 1:
            link = {"name": f"transition piece {piece}", "nodes": nodes}
            deck.add("rigid_links", link, "the interface")
    if names := ", ".join(node for nodes in pieces.values() for node in nodes):
        done = {"fixed": "are clamped", "rigid": "move as rigid transition pieces"}.get(
            treatment or "",
            'are free, and carry no tower. interface = "rigid" joins them, and "fixed" clamps them',
        )
        deck.note(f"The interface joints {names} {done}.")


def add_masses(deck: Deck, tables: Tables, joint: JointOf) -> None:
    """Add the concentrated masses. Older layouts have no products of inertia and no offset."""
    for row in tables.rows["masses"]:
        row.drop_remark((5, 11), "a concentrated mass")
        mass, xx, yy, zz = row.reals(1, "JMass JMXX JMYY JMZZ")
        xy, xz, yz, *offset = row.reals(5, "JMXY JMXZ JMYZ MCGX MCGY MCGZ", 0.0)
        entry: Entry = {"node": joint(row, 0, "CMJointID"), "mass": mass}
        if xy or xz or yz:
            entry["inertia"] = [[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]]
        elif xx or yy or zz:
            entry["inertia"] = [xx, yy, zz]
        deck.add("masses", entry | {"offset": offset if any(offset) else None}, row)
