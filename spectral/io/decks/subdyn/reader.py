"""From a SubDyn file to the tables of a case."""

from collections import defaultdict
from itertools import combinations
from math import ceil, cos, hypot, radians, sin
from pathlib import Path

import numpy as np

from spectral.errors import InputError
from spectral.io.decks.deck import DEFAULT_MODES, Deck, Entry
from spectral.io.decks.numbers import fortran_real
from spectral.io.decks.subdyn.boundaries import add_base, add_interface, add_masses
from spectral.io.decks.subdyn.sections import add_beam_section
from spectral.io.decks.subdyn.tables import Row, Tables
from spectral.io.decks.vectors import (
    GLOBAL,
    Axes,
    Vector,
    axes_from,
    cross,
    dot,
    is_across,
    plus,
    scaled,
    unit,
)
from spectral.model import Import
from spectral.model.imports import deck_units
from spectral.model.values import DOFS

# The table of properties for each MType.
_TYPES = {
    "1": "circular",
    "1c": "circular",
    "1r": "rectangular",
    "2": "cables",
    "3": "rigid",
    "4": "arbitrary",
    "5": "springs",
}
_CANTILEVER, _UNIVERSAL, _PIN, _BALL = 1, 2, 3, 4
# Direction cosines are typed with few digits, so they may be this far from a rotation.
_COSINE_TOLERANCE = 1e-3


def read_subdyn(deck: Deck, path: Path, text: str, options: Import) -> None:
    """Fill the `deck` from the `text` of a SubDyn file, which is in SI."""
    if deck_units(options) not in (None, (1.0, 1.0)):
        raise InputError("units: a SubDyn file is in m and N, so it needs none")
    tables = Tables(text, deck.name)
    deck.title = " ".join(text.split("\n")[1].split()).partition(". ")[0][:100]
    deck.tables["up"] = "z"
    structure = _Structure(deck, tables, options.finite_elements)
    add_base(deck, tables, structure.joint, path.parent)
    add_interface(deck, tables, structure.joint, options.interface)
    add_masses(deck, tables, structure.joint)
    count = max(tables.setting("Nmodes", 0), DEFAULT_MODES)
    deck.analyses["modes"] = {"type": "modes", "count": count}
    deck.lost_damping.append("the damping of SubDyn's reduced model (JDampings, GuyanDampMod)")
    deck.note("Water, its added mass and gravity are not in a SubDyn file, and are not modelled.")


class _Structure:
    """Reads the joints and the members into the deck."""

    def __init__(self, deck: Deck, tables: Tables, meshed: bool) -> None:
        self._deck, self._tables, self._joints = deck, tables, tables.numbered("joints")
        self._properties = {
            table: tables.numbered(table) for table in (*_TYPES.values(), "cosines")
        }
        if (model := tables.setting("FEMMod", 3)) not in (1, 3):
            raise tables.settings["femmod"].fault("FEMMod must be 1 or 3, as in SubDyn")
        # SubDyn's Euler–Bernoulli element has rotary inertia all the same.
        self._theory = "timoshenko" if model == 3 else "rayleigh"
        self._elements = tables.setting("NDiv", 1) if meshed else None
        self._places: dict[str, Vector] = {}
        for number, row in self._joints.items():
            row.drop_remark((4, 9, 10), "a joint")
            x, y, z = row.reals(1, "JointXss JointYss JointZss")
            self._places[str(number)] = (x, y, z)
            deck.put("nodes", str(number), (x, y, z), row)
        #: At each joint that hinges: the nodes of its members' own ends, and their directions.
        self._hinged: dict[str, dict[str, Vector]] = defaultdict(dict)
        for row in tables.numbered("members").values():
            with row:
                self._member(row)
        for number, row in self._joints.items():
            self._hinge(row, self._hinged.get(str(number), {}))

    def joint(self, row: Row, index: int, label: str) -> str:
        """The name of the joint that a column names."""
        if (number := row.integer(index, label)) not in self._joints:
            raise row.fault(f"{label} names the joint {number}, which the file does not have")
        return str(number)

    def _property(self, row: Row, index: int, table: str) -> Row:
        number = row.integer(index, "the number of a property")
        if number not in self._properties[table]:
            raise row.fault(f"names the set {number}, which the table of {table} does not have")
        return self._properties[table][number]

    def _member(self, row: Row) -> None:
        heading, name = self._tables.headings["members"], str(row.integer(0, "MemberID"))
        # The oldest layout has tubes alone, and an unused COSMID in the place of the type.
        is_typed = "mtype" in heading or "cables" in self._tables.rows
        kind = row.text(5).lower() if is_typed else "1"
        if kind not in _TYPES and fortran_real(kind or "1") is not None:
            kind = str(row.integer(5, "MType", 1))
        if kind not in _TYPES:
            raise row.fault(f'MType "{kind[:20]}" is not read, only {", ".join(_TYPES)}')
        table = _TYPES[kind]
        sets = [self._property(row, index, table) for index in (3, 4)]
        if sets[0] is not sets[1] and table not in ("circular", "rectangular"):
            raise row.fault("only circular and rectangular beams may have two sets of properties")
        ends = [self.joint(row, 1, "MJointID1"), self.joint(row, 2, "MJointID2")]
        chord = plus(self._places[ends[1]], self._places[ends[0]], -1)
        if ends[0] == ends[1] or not (any(chord) or table in ("springs", "rigid")):
            raise row.fault("the member has no length")
        if table == "cables":
            self._cable(row, name, ends, chord, sets[0])
            return
        nodes = [self._own_end(end, name, chord, row) for end in ends]
        if table == "rigid":
            self._rigid(row, name, nodes, chord, sets[0].real(1, "MatDens"))
        elif table == "springs":
            self._spring(row, name, nodes, chord, sets[0])
        else:
            self._beam(row, name, nodes, chord, table, sets)

    def _own_end(self, joint: str, member: str, chord: Vector, row: Row) -> str:
        """The node of a member's end. At a joint that hinges, all but the first have their own."""
        if self._joints[int(joint)].integer(4, "JointType", _CANTILEVER) == _CANTILEVER:
            return joint
        node = f"{joint}.{member}" if self._hinged[joint] else joint
        self._hinged[joint][node] = chord
        if node != joint:
            self._deck.put("nodes", node, self._places[joint], row)
        return node

    def _beam(
        self, row: Row, name: str, nodes: list[str], chord: Vector, table: str, sets: list[Row]
    ) -> None:
        shears = self._theory == "timoshenko"
        (first, material), (last, other) = (
            add_beam_section(self._deck, table, each, shears) for each in sets
        )
        if material != other:
            raise row.fault("the material must be the same at both ends, as in SubDyn")
        sections = self._deck.tables["sections"]
        if sections[first].get("shape") != sections[last].get("shape"):
            raise row.fault("a taper from a solid section to a hollow one is not read")
        member: Entry = {"name": name, "nodes": nodes, "material": material}
        member["section"] = first if sections[first] == sections[last] else [first, last]
        member["theory"] = None if shears else self._theory
        if table != "circular":
            member["orientation"] = self._section_y(row, chord)
        size = row.real(7, "MDivSize", 0.0) if "mdivsize" in self._tables.headings["members"] else 0
        count = self._elements and (ceil(hypot(*chord) / size) if size > 0 else self._elements)
        self._deck.add("members", member | {"elements": count}, row)

    def _section_y(self, row: Row, chord: Vector) -> Vector:
        """The element's y. By default its x is level, or along global x in an upright member."""
        # MSpin came with rectangular beams, and a file that was updated may keep its old heading.
        spins = "mspin" in self._tables.headings["members"] or "rectangular" in self._tables.rows
        if not spins and (axes := self._cosines(row)):
            if abs(dot(axes[2], unit(chord))) < 1 - _COSINE_TOLERANCE:
                raise row.fault("the third row of its cosine matrix must lie along the member")
            return axes[1]
        x = unit((chord[1], -chord[0], 0.0)) if is_across(chord, GLOBAL[2]) else GLOBAL[0]
        spin = radians(row.real(6, "MSpin", 0.0)) if spins else 0.0
        return unit(plus(scaled(cross(unit(chord), x), cos(spin)), x, -sin(spin)))

    def _cosines(self, row: Row) -> Axes | None:
        """The axes that a member's COSMID names, which are the rows of that matrix."""
        if row.integer(6, "COSMID", -1) == -1:
            return None
        given = self._property(row, 6, "cosines")
        matrix = np.reshape(given.reals(1, "COSM " * 9), (3, 3))
        if (
            abs(matrix @ matrix.T - np.eye(3)).max() > _COSINE_TOLERANCE
            or np.linalg.det(matrix) < 0
        ):
            raise given.fault("the cosine matrix is no rotation")
        x, y, _ = matrix.tolist()
        return axes_from(tuple(x), tuple(y))

    def _cable(self, row: Row, name: str, ends: list[str], chord: Vector, given: Row) -> None:
        stiffness, mass, tension = given.reals(1, "EA MatDens T0")
        if min(stiffness, stiffness + tension) <= 0:
            raise given.fault("EA must be above 0, and above any compression")
        # SubDyn gives both for the length at rest, which the pretension has stretched.
        stretch = 1 + tension / stiffness
        section = f"cable_{given.integer(0, 'PropSetID')}"
        keys = {"EA": stiffness * stretch, "mass": mass / stretch}
        self._deck.put("sections", section, keys, given)
        member = {"name": name, "nodes": ends, "section": section, "theory": "truss"}
        mesh = {"axial_force": tension or None, "elements": self._elements and 1}
        self._deck.add("members", member | mesh, row)
        for node, pull in zip(ends, (tension, -tension), strict=True):
            parts = zip(DOFS, scaled(unit(chord), pull), strict=False)
            self._deck.loads.setdefault("pretension", []).extend(
                {"node": node, "dof": dof, "amplitude": part, "load_case": "pretension"}
                for dof, part in parts
                if part
            )
        self._deck.note(
            "A cable is a straight bar with its pretension. As in SubDyn, that softens no beam, "
            'unless an analysis of a case with [import] has preload = "pretension".'
        )

    def _rigid(self, row: Row, name: str, nodes: list[str], chord: Vector, density: float) -> None:
        self._deck.add("rigid_links", {"name": f"member {name}", "nodes": nodes}, row)
        if mass := density * hypot(*chord):
            inertia = mass / 12 * (dot(chord, chord) * np.eye(3) - np.outer(chord, chord))
            body = {"mass": mass, "inertia": inertia.tolist(), "offset": scaled(chord, 0.5)}
            self._deck.add("masses", {"node": nodes[0]} | body, row)

    def _spring(self, row: Row, name: str, nodes: list[str], chord: Vector, given: Row) -> None:
        upper = np.zeros((6, 6))
        upper[np.triu_indices(6)] = given.reals(1, "k " * 21)
        axes, couplings = self._cosines(row) or GLOBAL, np.triu(upper, 1)
        if couplings.any() or any(chord):
            turn = np.kron(np.eye(2), axes)
            K = np.kron([[1, -1], [-1, 1]], turn.T @ (upper + couplings.T) @ turn)
            dofs = [(node, dof) for node in nodes for dof in DOFS]
            entry = {"name": f"member {name}", "dofs": dofs, "K": ((K + K.T) / 2).tolist()}
            self._deck.add("matrices", entry, row)
        elif rates := {d: k for d, k in zip(DOFS, upper.diagonal().tolist(), strict=True) if k}:
            turned = {} if axes == GLOBAL else {"x": axes[0], "y": axes[1]}
            bush = {"name": f"member {name}", "nodes": nodes, "stiffness": rates}
            self._deck.add("bushes", bush | turned, row)

    def _hinge(self, row: Row, ends: dict[str, Vector]) -> None:
        """Tie the members' own `ends` at a ball, pin or universal joint."""
        kind, name = row.integer(4, "JointType", _CANTILEVER), f"joint {row.fields[0]}"
        x, y, z = row.reals(5, "JointDirX JointDirY JointDirZ", 0.0)
        values = zip(
            ("stiffness", "damping"), row.reals(8, "JointStiff JointDamp", 0.0), strict=True
        )
        rates = {key: value for key, value in values if value}
        if kind not in (_CANTILEVER, _UNIVERSAL, _PIN, _BALL):
            raise row.fault(f"JointType {kind} is not read, only 1 to 4")
        if rates and kind in (_CANTILEVER, _UNIVERSAL):
            raise row.fault("JointStiff and JointDamp are read only at a pin or a ball joint")
        if len(nodes := list(ends)) < 2:
            return
        self._deck.add("rigid_links", {"name": name, "nodes": nodes, "dofs": DOFS[:3]}, row)

        def tie(first: tuple[str, Vector], second: tuple[str, Vector]) -> None:
            """Make two nodes turn alike, each about its own axis."""
            sides = ((*second, 1), (*first, -1))
            parts = ((n, zip(DOFS[3:], axis, strict=True), sign) for n, axis, sign in sides)
            terms = [(n, dof, sign * part) for n, some, sign in parts for dof, part in some if part]
            self._deck.add("constraints", {"name": name, "terms": terms}, row)

        spring: Entry = {key: dict.fromkeys(DOFS[3:], value) for key, value in rates.items()}
        if kind == _UNIVERSAL:
            if len(nodes) > 2 or not all(map(any, ends.values())):
                raise row.fault("a universal joint must join two beams, as in SubDyn")
            a, b = (unit(chord) for chord in ends.values())
            tie((nodes[0], a), (nodes[1], b if dot(a, b) >= 0 else scaled(b, -1)))
        elif kind == _PIN:
            if not any(pin := (x, y, z)):
                raise row.fault("a pin joint needs the direction of its axis")
            pin, *across = axes_from(pin, min(GLOBAL, key=lambda axis: abs(dot(axis, (x, y, z)))))
            for node, axis in ((node, axis) for node in nodes[1:] for axis in across):
                tie((nodes[0], axis), (node, axis))
            spring = {"x": pin} | {key: {"rx": value} for key, value in rates.items()}
        for pair in combinations(nodes, 2) if rates else ():
            self._deck.add("bushes", {"name": name, "nodes": pair} | spring, row)
