"""How the parts of a frame are joined, to each other and to the ground."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BeforeValidator, Discriminator

from spectral.model.schema_faults import FORMS
from spectral.model.table import Table
from spectral.model.values import (
    BUILT_IN_FIELDS,
    DOFS,
    PARALLEL,
    AsList,
    AsOne,
    AsTable,
    Coordinate,
    Dof,
    FieldName,
    NotNegative,
    Number,
    keyword,
    measured_in,
    number,
)

Direction = tuple[Number, ...]
Stiffness = Annotated[float, measured_in("N/m"), NotNegative]
TurningStiffness = Annotated[float, measured_in("N*m/rad"), NotNegative]
Dashpot = Annotated[float, measured_in("N*s/m"), NotNegative]
TurningDashpot = Annotated[float, measured_in("N*m*s/rad"), NotNegative]


class Stiffnesses(Table):
    """A spring's stiffness in each dof that is named, in N/m or N·m/rad."""

    ux: Stiffness | None = None
    uy: Stiffness | None = None
    uz: Stiffness | None = None
    rx: TurningStiffness | None = None
    ry: TurningStiffness | None = None
    rz: TurningStiffness | None = None


class Dashpots(Table):
    """A dashpot's constant in each dof that is named, in N·s/m or N·m·s/rad."""

    ux: Dashpot | None = None
    uy: Dashpot | None = None
    uz: Dashpot | None = None
    rx: TurningDashpot | None = None
    ry: TurningDashpot | None = None
    rz: TurningDashpot | None = None


def like(example: str) -> BeforeValidator:
    """Refuse a list or a word in the place of a table, with an `example` of that."""

    def checked(value: Any) -> Any:
        if isinstance(value, list | str | float | int):
            raise ValueError(f"must be a table, such as {example}")
        return value

    return BeforeValidator(checked)


class EndSprings(Stiffnesses):
    """The springs at one end of a member, in its local dofs. That on `warp` is in N·m³/rad."""

    warp: Annotated[float, measured_in("N*m^3/rad"), NotNegative] | None = None


class Releases(Table):
    """Springs between a member's ends and its nodes. A stiffness of 0 frees that dof."""

    start: Annotated[EndSprings, like("{ rz = 0 }")] | None = None
    end: Annotated[EndSprings, like("{ rz = 0 }")] | None = None


def given_rates(table: Table | None) -> dict[str, float]:
    """The values that a table of springs or dashpots names, by dof."""
    return {dof: rate for dof, rate in table or () if rate is not None}


class Turned(Table):
    """A table with axes of its own: `x` along a direction, and in space `y` towards another."""

    x: Direction | None = None
    y: Direction | None = None

    def _faults(self) -> Iterator[tuple[str, str]]:
        yield from (
            (key, "has no direction")
            for key, direction in (("x", self.x), ("y", self.y))
            if direction is not None and not any(direction)
        )
        if self.y and self.x is None:
            yield "x", "is missing: y alone does not fix the axes"
        elif self.x and self.y and len(self.x) == len(self.y) == 3 and any(self.x) and any(self.y):
            x, y = (np.divide(each, max(map(abs, each))) for each in (self.x, self.y))
            if np.linalg.norm(np.cross(x, y)) < PARALLEL:
                yield "y", "is parallel to x: give a direction across it"


class Support(Turned):
    """A support whose `held` dofs are in turned axes, such as a roller on a slope."""

    held: tuple[FieldName, ...]


def _form(value: Any) -> str:
    return FORMS[dict if isinstance(value, dict) else list if isinstance(value, list) else object]


def _support(value: Any) -> Any:
    if keyword(value) in (*DOFS, *BUILT_IN_FIELDS):
        raise ValueError(f'held dofs go in a list: write ["{keyword(value)}"]')
    return keyword(value)


AnySupport = Annotated[
    Annotated[Literal["clamped", "fixed", "pinned", "anechoic"], AsOne]
    | Annotated[tuple[FieldName, ...], AsList]
    | Annotated[Support, AsTable],
    Discriminator(_form),
    BeforeValidator(_support),
]


class RigidLink(Table):
    """The later `nodes` follow the first as one rigid body, in their own `dofs` or in all."""

    nodes: tuple[str, ...]
    dofs: tuple[Dof, ...] | None = None
    name: str | None = None

    def _faults(self) -> Iterator[tuple[str, str]]:
        if len(self.nodes) < 2:
            yield "nodes", "needs at least two: the one that leads, and those that follow it"
        elif self.nodes[0] in self.nodes[1:]:
            yield "nodes", f'has "{self.nodes[0]}" follow itself'
        if self.dofs == ():
            yield "dofs", "links no motion"


Coefficient = Annotated[float, BeforeValidator(lambda value, info: number(value, None, info))]


class Constraint(Table):
    """A linear constraint Σ coefficient × motion = 0, with `terms` of (node, global dof,
    coefficient).

    Motions are in m and rad, so beside a translation the coefficient of a rotation is a length.

    >>> lever = sp.Constraint(terms=[("a", "uy", 1), ("b", "uy", 2.5)])
    """

    terms: tuple[tuple[str, Dof, Coefficient], ...]
    name: str | None = None

    def _faults(self) -> Iterator[tuple[str, str]]:
        if not any(coefficient for *_, coefficient in self.terms):
            yield (
                "terms",
                'needs a coefficient that is not 0, as in [["a", "uy", 1], ["b", "uy", -1]]',
            )
        elif len({term[:2] for term in self.terms}) < len(self.terms):
            yield "terms", "names the same node and dof twice"

    @property
    def nodes(self) -> tuple[str, ...]:
        """The nodes that it ties, each once."""
        return tuple(dict.fromkeys(node for node, _, coefficient in self.terms if coefficient))


class Bush(Turned):
    """Up to six springs and dashpots at one point, which rigid arms join to two `nodes`, or to
    one `node` and the ground.

    The `location` of that point (m) is by default halfway between the nodes.
    """

    node: str | None = None
    nodes: tuple[str, str] | None = None
    stiffness: Annotated[Stiffnesses, like("{ ux = 1e6, uy = 4e6 }")] | None = None
    damping: Annotated[Dashpots, like("{ ux = 200, uy = 500 }")] | None = None
    loss_factor: Annotated[Number, NotNegative] = 0.0
    location: tuple[Coordinate, ...] | None = None
    name: str | None = None

    def _faults(self) -> Iterator[tuple[str, str]]:
        yield from super()._faults()
        yield from two_ended_faults(self.node, self.nodes)
        if not (given_rates(self.stiffness) or given_rates(self.damping)):
            yield "", "needs stiffness or damping, such as stiffness = { ux = 1e6, uy = 4e6 }"
        elif self.loss_factor and not given_rates(self.stiffness):
            yield "loss_factor", "multiplies the stiffness, and this bush has none"


def two_ended_faults(node: str | None, nodes: tuple[str, str] | None) -> Iterator[tuple[str, str]]:
    """Faults in where a spring or a bush is attached."""
    if (node is None) == (nodes is None):
        yield "", "needs either node (to the ground) or nodes (between two)"
    if nodes and nodes[0] == nodes[1]:
        yield "nodes", f'joins "{nodes[0]}" to itself'
