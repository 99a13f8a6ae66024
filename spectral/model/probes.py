"""What is read from a response, and where."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import Field, model_validator

from spectral.model import limits
from spectral.model.loads import MOTIONS, deflection_as_uz
from spectral.model.table import Table
from spectral.model.values import (
    AnyCase,
    AsList,
    AsOne,
    Coordinate,
    FieldName,
    Frequency,
    ListOrOne,
    Point,
    Positive,
    Whole,
    force_unit,
    measured_in,
    motion_unit,
)
from spectral.model.walls import Face

Quantity = Literal[
    "displacement",
    "velocity",
    "acceleration",
    "reaction",
    "force",
    "moment",
    "strain",
    "stress",
    "bimoment",
    "warping_stress",
    "power",
]

# For each kind of place and each quantity that can be read there: the keys needed, and allowed.
Keys = tuple[tuple[str, ...], tuple[str, ...]]
READINGS: dict[str, dict[str, Keys]] = {
    "node": dict.fromkeys(MOTIONS, (("dof",), ("absolute", "x")))
    | {"reaction": (("dof",), ("x",))},
    "member": dict.fromkeys(MOTIONS, (("at", "dof"), ("absolute",)))
    | {"force": (("at", "dof"), ())}
    | dict.fromkeys(("strain", "stress"), (("at",), ("fibre", "sectorial")))
    | dict.fromkeys(("bimoment", "power"), (("at",), ()))
    | {"warping_stress": (("at",), ("fibre", "sectorial"))},
    "point": dict.fromkeys(MOTIONS, ((), ("dof", "absolute")))
    | dict.fromkeys(("moment", "strain", "stress"), (("component",), ())),
    "wall": dict.fromkeys(MOTIONS, (("at", "x"), ("dof", "absolute")))
    | dict.fromkeys(("force", "moment"), (("at", "x", "component"), ()))
    | dict.fromkeys(("strain", "stress"), (("at", "x", "component"), ("face",))),
}
PLACES = {
    "node": "at a node",
    "member": "in a member",
    "point": "at a point of a plate",
    "wall": "in a wall",
}

Cell = Annotated[int, Field(ge=-limits.CELLS, le=limits.CELLS), Whole]


class Probe(Table):
    """A reading at a `node`, `at` a place in a `member`, or at a `point` of a plate.

    Strain and stress in a member are axial, at the `fibre` [y, z] from the centroid. Where it
    warps, the fibre's `sectorial` coordinate (m²) comes from its shape, or is given.
    A plate's moment, strain and stress take a `component`. An `absolute` motion includes that of
    the ground. The `power` is the mean that crosses a member's section towards local +x.
    With `low_pass` (Hz), the reading passes through a Butterworth filter of the eighth order.
    In a periodic model it lies in a `cell`, with one number for each direction. Loads are on cell
    0.
    On a cross-section it lies at `x`, on a `node` or `at` a place across a `wall`. There a "force"
    is one `component` of the membrane force, and strain and stress are those of a `face`.

    >>> sensor = sp.Probe(name="tip", node="end", dof="uy", quantity="acceleration")
    >>> gauge = sp.Probe(name="root", member="bar", at=0, quantity="strain", fibre=("5 mm", 0))
    """

    name: str
    node: str | None = None
    member: str | None = None
    at: Coordinate | None = None
    point: Point | None = None
    dof: FieldName | None = None
    quantity: Annotated[Quantity, AnyCase] = "displacement"
    fibre: Point | None = None
    sectorial: Annotated[float, measured_in("m^2")] | None = None
    component: Annotated[Literal["xx", "yy", "xy"], AnyCase] | None = None
    absolute: bool = False
    low_pass: Annotated[Frequency, Positive] | None = None
    cell: Annotated[Annotated[Cell, AsOne] | Annotated[tuple[Cell, ...], AsList], ListOrOne] = 0
    wall: str | None = None
    x: Coordinate | None = None
    face: Face = "top"

    @property
    def derivative(self) -> int:
        """How many times the reading is differentiated in time."""
        return {"velocity": 1, "acceleration": 2}.get(self.quantity, 0)

    @property
    def unit(self) -> str:
        """The SI unit of the reading."""
        if self.quantity == "force" and self.component:
            return "N/m"
        if self.quantity in ("reaction", "force"):
            return "SI" if motion_unit(self.dof) == "SI" else force_unit(self.dof)
        fixed = {"moment": "N m/m", "strain": "1", "stress": "Pa", "warping_stress": "Pa"}
        fixed |= {"bimoment": force_unit("warp"), "power": "W"}
        motion = motion_unit(self.dof) + ("", "/s", "/s^2")[self.derivative]
        return fixed.get(self.quantity, motion)

    @model_validator(mode="before")
    @classmethod
    def _name_deflection(cls, table: Any) -> Any:
        return deflection_as_uz(table)

    def _faults(self) -> Iterator[tuple[str, str]]:
        if self.quantity == "warping_stress" and self.fibre is None and self.sectorial is None:
            yield "fibre", "is missing: a warping stress needs it, or the sectorial coordinate"
        if not self.name.strip() or not self.name.isprintable():
            yield "name", "must not be empty or hold control characters"
        place = next((key for key in PLACES if getattr(self, key) is not None), None)
        if place is None:
            yield "", "needs a place: node, member with at, or on a plate point"
        elif self.quantity in READINGS[place]:
            needed, optional = READINGS[place][self.quantity]
            kind = f"a probe of {self.quantity} {PLACES[place]}"
            optional += ("low_pass",) * (self.quantity != "power")
            optional += ("cell",) * (place in ("node", "member"))
            yield from self._takes(kind, needed, ("name", "quantity", place, *optional))
        elif self.quantity == "moment" and self.x is None:
            yield "quantity", 'a member\'s moment is the "force" along a rotation, such as rz'
        else:
            right = " or ".join(PLACES[key] for key in PLACES if self.quantity in READINGS[key])
            yield "quantity", f'"{self.quantity}" is read {right}, not {PLACES[place]}'


class SectionState(Probe):
    """An internal probe of a member's local field `dof`, or of its section force, from which a
    power is computed. It reads 0 if the member has no such field.
    """
