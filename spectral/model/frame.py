"""The parts of a frame."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, model_validator

from spectral.model import limits
from spectral.model.table import Table
from spectral.model.values import (
    DOFS,
    AnyCase,
    AsList,
    AsOne,
    Count,
    Dof,
    ListOrOne,
    NotNegative,
    Number,
    SizeInContext,
    is_rotation,
    keyword,
    measured_in,
    with_units,
)


def _support(value: Any) -> Any:
    if keyword(value) in DOFS:
        raise ValueError(f'held dofs go in a list: write ["{keyword(value)}"]')
    return keyword(value)


Support = Annotated[
    Annotated[Literal["clamped", "fixed", "pinned", "anechoic"], AsOne]
    | Annotated[tuple[Dof, ...], AsList],
    ListOrOne,
    BeforeValidator(_support),
]
Inertia = Annotated[float, measured_in("kg*m^2"), NotNegative]


class Member(Table):
    """A straight member: one exact element, unless `elements` asks for finite ones.

    Two names under `section` taper it from the first to the last.
    """

    nodes: tuple[str, str]
    section: Annotated[Annotated[str, AsOne] | Annotated[tuple[str, str], AsList], ListOrOne]
    material: str | None = None
    name: str | None = None
    theory: Annotated[Literal["timoshenko", "rayleigh", "euler", "truss"], AnyCase] = "timoshenko"
    hinges: tuple[Annotated[Literal["start", "end"], AnyCase], ...] = ()
    orientation: tuple[Number, Number, Number] | None = None
    elements: Annotated[Count, Field(le=limits.ELEMENTS)] | None = None
    mass_matrix: Annotated[Literal["consistent", "lumped"], AnyCase] = "consistent"
    substructure: str | None = None

    def _faults(self) -> Iterator[tuple[str, str]]:
        if self.mass_matrix == "lumped" and self.elements is None:
            yield "mass_matrix", "only finite elements have one: give the number of elements"
        if self.orientation is not None and not any(self.orientation):
            yield "orientation", "has no direction"
        if len(set(self.hinges)) < len(self.hinges):
            yield "hinges", "names the same end twice"


class Spring(Table):
    """A spring and a dashpot side by side, from `node` to the ground or between two `nodes`."""

    dof: Dof
    node: str | None = None
    nodes: tuple[str, str] | None = None
    stiffness: SizeInContext = 0.0
    damping: SizeInContext = 0.0

    @model_validator(mode="before")
    @classmethod
    def _mark_units(cls, table: Any) -> Any:
        if isinstance(table, dict) and is_rotation(table.get("dof")):
            return with_units(table, {"stiffness": "N*m/rad", "damping": "N*m*s/rad"})
        return with_units(table, {"stiffness": "N/m", "damping": "N*s/m"})

    def _faults(self) -> Iterator[tuple[str, str]]:
        if (self.node is None) == (self.nodes is None):
            yield "", "needs either node (to the ground) or nodes (between two)"
        if self.nodes and self.nodes[0] == self.nodes[1]:
            yield "nodes", f'joins "{self.nodes[0]}" to itself'
        if not self.model_fields_set & {"stiffness", "damping"}:
            yield "", "needs stiffness or damping"


class Mass(Table):
    """A point mass (kg) with its rotary inertia (kg·m²): one value, or three about x, y and z."""

    node: str
    mass: Annotated[float, measured_in("kg"), NotNegative] = 0.0
    inertia: Annotated[
        Annotated[Inertia, AsOne] | Annotated[tuple[Inertia, Inertia, Inertia], AsList], ListOrOne
    ] = 0.0

    def _faults(self) -> Iterator[tuple[str, str]]:
        if not self.model_fields_set & {"mass", "inertia"}:
            yield "", "needs mass or inertia"
