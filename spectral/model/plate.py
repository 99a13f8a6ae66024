"""A plate: panels side by side along y."""

from typing import Annotated, Literal

from pydantic import Field

from spectral.model.values import AnyCase, Length, Table

Edge = Annotated[Literal["simply-supported", "clamped", "free", "guided", "anechoic"], AnyCase]


class Panel(Table):
    """A strip of one thickness (m) and one material."""

    width: Length
    thickness: Length
    material: str


class Plate(Table):
    """A Kirchhoff plate, endless along x, or simply supported at x = 0 and x = `length`."""

    edges: tuple[Edge, Edge]
    panels: Annotated[tuple[Panel, ...], Field(min_length=1)]
    length: Length | None = None

    @property
    def width(self) -> float:
        """The width of all panels together, in m."""
        return sum(panel.width for panel in self.panels)
