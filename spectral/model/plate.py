"""A plate: panels side by side along y."""

from collections.abc import Iterator
from typing import Annotated, Literal

from spectral.model.table import Table
from spectral.model.values import AnyCase, Length

Edge = Annotated[Literal["simply-supported", "clamped", "free", "guided", "anechoic"], AnyCase]
#: Places closer than this share of the width are one place.
SAME_PLACE = 1e-9


class Panel(Table):
    """A strip of one thickness (m) and one material."""

    width: Length
    thickness: Length
    material: str


class Plate(Table):
    """A Kirchhoff plate, endless along x, or simply supported at x = 0 and x = `length`."""

    edges: tuple[Edge, Edge]
    panels: tuple[Panel, ...]
    length: Length | None = None

    @property
    def width(self) -> float:
        """The width of all panels together, in m."""
        return sum(panel.width for panel in self.panels)

    def edge_at(self, y: float) -> Edge | None:
        """The kind of edge at `y` (m), if there is one."""
        for edge, place in zip(self.edges, (0, self.width), strict=True):
            if abs(y - place) <= SAME_PLACE * self.width:
                return edge
        return None

    def _faults(self) -> Iterator[tuple[str, str]]:
        if not self.panels:
            yield "panels", "a plate needs at least one"
