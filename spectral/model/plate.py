"""A plate: panels side by side along y, or a cross-section of walls."""

from collections.abc import Iterator
from math import dist
from typing import Annotated, Literal

from pydantic import Field

from spectral.model.right_angles import quarter_turns, right_angle_fault
from spectral.model.table import Table
from spectral.model.values import AnyCase, Length, Number, Point, Positive, measured_in
from spectral.model.walls import HELD_BY_NAME, WallSupport

Edge = Annotated[Literal["simply-supported", "clamped", "free", "guided", "anechoic"], AnyCase]
#: Places closer than this share of the width are one place.
SAME_PLACE = 1e-9


class Ply(Table):
    """One layer of a laminate. Its material's x lies at an `angle` (rad) of 0 or 90° to the
    plate's."""

    thickness: Length
    material: str
    angle: Annotated[float, measured_in("rad")] = 0.0

    @property
    def crosswise(self) -> bool:
        """Whether the material's x lies along the plate's y."""
        return quarter_turns(self.angle) in (1, 3)

    def _faults(self) -> Iterator[tuple[str, str]]:
        why = "an angled ply couples bending to twist, which these plates cannot do"
        if cause := right_angle_fault(self.angle, f'must be 0 or "90 deg": {why}'):
            yield "angle", cause


class Sheet(Table):
    """What is of one `thickness` (m) and one `material`, or else is a laminate of `plies`, which
    are listed from one face to the other."""

    thickness: Length | None = None
    material: str | None = None
    plies: tuple[Ply, ...] = ()

    @property
    def layup(self) -> tuple[Ply, ...]:
        """The plies, or the one ply that stands for a single material."""
        if self.thickness is None or self.material is None:
            return self.plies
        return (Ply(thickness=self.thickness, material=self.material),)

    @property
    def total_thickness(self) -> float:
        """That of all plies together, in m."""
        return self.thickness or sum(ply.thickness for ply in self.plies)

    def _faults(self) -> Iterator[tuple[str, str]]:
        for key in ("thickness", "material"):
            if self.plies and getattr(self, key) is not None:
                yield key, "is given by the plies: leave it out"
            elif not self.plies and getattr(self, key) is None:
                yield key, "is missing"


class Panel(Sheet):
    """A strip of a plate, `width` m wide."""

    width: Length


class Wall(Sheet):
    """A flat strip that bends and stretches.

    Its middle plane runs between two `nodes` of the cross-section. Its normal points to the left
    of the way from the first to the second, with y to the right and z upward.
    """

    nodes: tuple[str, str]
    name: str | None = None

    @property
    def label(self) -> str:
        """Its own name, or else its two nodes."""
        return self.name or "-".join(self.nodes)

    def _faults(self) -> Iterator[tuple[str, str]]:
        yield from super()._faults()
        if self.nodes[0] == self.nodes[1]:
            yield "nodes", "must be two different nodes"
        if self.name is not None and not (self.name.strip() and self.name.isprintable()):
            yield "name", "must not be empty or hold control characters"


class Plate(Table):
    """A plate, endless along x, or simply supported at x = 0 and x = `length`.

    Mindlin's `theory` adds shear deformation, with its `shear_coefficient`, and rotary inertia.
    It is a row of `panels` between two `edges`, or a cross-section of `walls` between `nodes` at
    [y, z] (m), some of which have `supports`.

    >>> panel = sp.Panel(width=0.5, thickness="3 mm", material="steel")
    >>> plate = sp.Plate(length=1, edges=("clamped", "free"), panels=[panel])
    """

    edges: tuple[Edge, Edge] = ("free", "free")
    panels: tuple[Panel, ...] = ()
    length: Length | None = None
    theory: Annotated[Literal["kirchhoff", "mindlin"], AnyCase] = "kirchhoff"
    shear_coefficient: Annotated[Number, Positive] = 5 / 6
    nodes: dict[str, Point] = Field(default_factory=dict)
    walls: tuple[Wall, ...] = ()
    supports: dict[str, WallSupport] = Field(default_factory=dict)

    @property
    def plies(self) -> list[Ply]:
        """The layups of all parts, one after another."""
        return [ply for part in self.parts for ply in part.layup]

    @property
    def parts(self) -> tuple[Panel, ...] | tuple[Wall, ...]:
        """Its panels or its walls."""
        return self.walls or self.panels

    @property
    def parts_key(self) -> str:
        """The key that holds them."""
        return "walls" if self.walls else "panels"

    @property
    def widths(self) -> list[float]:
        """The width of each part, in m."""
        walls = [dist(*(self.nodes[node] for node in wall.nodes)) for wall in self.walls]
        return walls or [panel.width for panel in self.panels]

    @property
    def width(self) -> float:
        """The width of all parts together, in m."""
        return sum(self.widths)

    def edge_at(self, y: float) -> Edge | None:
        """The kind of edge at `y` (m), if there is one."""
        for edge, place in zip(self.edges, (0, self.width), strict=True):
            if abs(y - place) <= SAME_PLACE * self.width:
                return edge
        return None

    def holds_deflection(self, x: float, y: float) -> bool:
        """Whether an end or an edge of a row of panels supports the point at `x` and `y` (m)."""
        at_end = self.length is not None and min(x, self.length - x) <= SAME_PLACE * self.width
        return at_end or self.edge_at(y) in ("simply-supported", "clamped")

    def held_dofs(self, node: str) -> tuple[str, ...]:
        """The motions that a support prevents at a `node` of a cross-section."""
        support = self.supports.get(node, ())
        return HELD_BY_NAME[support] if isinstance(support, str) else support

    def _faults(self) -> Iterator[tuple[str, str]]:
        given = self.model_fields_set
        if self.theory != "mindlin" and self.shear_coefficient != 5 / 6:
            yield "shear_coefficient", 'has no effect on a thin plate: add theory = "mindlin"'
        if self.walls or (self.nodes and not self.panels):
            yield from ((key, "is missing") for key in ("nodes", "walls") if not getattr(self, key))
            if self.panels:
                yield "panels", "a plate has either panels or walls"
            elif "edges" in given:
                yield "edges", "are for panels. Walls are held by supports at their nodes"
            if self.theory == "mindlin":
                cause = "at a fold, nothing in one wall takes up the other's twisting moment"
                yield "theory", f'"mindlin" is for a flat row of panels. Walls are thin, as {cause}'
            return
        for key in ("nodes", "supports"):
            if getattr(self, key):
                yield key, "belongs to a cross-section of walls, and this plate has panels"
        yield from ((key, "is missing") for key in ("edges", "panels") if key not in given)
        if "panels" in given and not self.panels:
            yield "panels", "a plate needs at least one"
