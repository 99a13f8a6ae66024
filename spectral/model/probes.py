"""What is read from a response, and where."""

from typing import Annotated, Literal

from spectral.model.values import AnyCase, Coordinate, Dof, Point, Table

Quantity = Literal[
    "displacement", "velocity", "acceleration", "reaction", "force", "moment", "strain", "stress"
]


class Probe(Table):
    """A reading at a `node`, `at` a place in a `member`, or at a `point` of a plate.

    Strain and stress in a member are axial, at the `fibre` [y, z] from the centroid.
    A plate's moment, strain and stress take a `component`.
    """

    name: str
    node: str | None = None
    member: str | None = None
    at: Coordinate | None = None
    point: Point | None = None
    dof: Dof | None = None
    quantity: Annotated[Quantity, AnyCase] = "displacement"
    fibre: Point | None = None
    component: Annotated[Literal["xx", "yy", "xy"], AnyCase] | None = None

    @property
    def derivative(self) -> int:
        """How many times the reading is differentiated in time."""
        return {"velocity": 1, "acceleration": 2}.get(self.quantity, 0)

    @property
    def unit(self) -> str:
        """The SI unit of the reading."""
        turns = self.dof is not None and self.dof.startswith("r")
        if self.quantity in ("reaction", "force"):
            return "N m" if turns else "N"
        fixed = {"moment": "N m/m", "strain": "1", "stress": "Pa"}
        motion = ("rad" if turns else "m") + ("", "/s", "/s^2")[self.derivative]
        return fixed.get(self.quantity, motion)
