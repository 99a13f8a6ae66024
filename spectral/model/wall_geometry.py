"""Where the walls of a cross-section lie, and where loads and probes lie on them."""

from typing import NamedTuple

import numpy as np

from spectral.arrays import Floats, Integers
from spectral.model.geometry import ROUNDING
from spectral.model.loads import Load
from spectral.model.plate import SAME_PLACE, Plate
from spectral.model.probes import Probe
from spectral.model.walls import WALL_DOFS

#: Within this share of its width, a place is at a wall's far node: nobody types a sloping wall's
#: width to more than six digits.
TYPED = 1e-5


class Footprint(NamedTuple):
    """The extent (from, to) in m of a load or a probe, `along` x and `across` its `wall`. Its unit
    `direction` has a component for each of the `WALL_DOFS`.
    """

    wall: int
    along: tuple[float, float]
    across: tuple[float, float]
    direction: tuple[float, ...]


class WallGeometry:
    """The cross-section of a `plate` of walls. Nodes that no wall meets are left out.

    `places` (node, 3) and `widths` (wall,) are in m. `ends` (wall, 2) are node numbers, and `free`
    (node, 4) tells which of the `WALL_DOFS` no support holds. `axes` (wall, 3, 3) has as rows the
    way across each wall, its normal, and x.
    """

    def __init__(self, plate: Plate) -> None:
        self.plate, used = plate, {node for wall in plate.walls for node in wall.nodes}
        self.nodes = [node for node in plate.nodes if node in used]
        self.names = [wall.label for wall in plate.walls]
        self._numbers = {node: number for number, node in enumerate(self.nodes)}
        self.places: Floats = np.array([(0.0, *plate.nodes[node]) for node in self.nodes])
        self.ends: Integers = np.array([[self._numbers[n] for n in w.nodes] for w in plate.walls])
        chords = np.diff(self.places[self.ends], axis=1)[:, 0]
        self.widths: Floats = np.hypot(chords[:, 1], chords[:, 2])
        across = chords / np.where(self.widths > 0, self.widths, 1)[:, None]
        across[abs(across) < ROUNDING] = 0
        along = np.broadcast_to([1.0, 0.0, 0.0], across.shape)
        self.axes: Floats = np.stack([across, np.cross(along, across), along], axis=1)
        held = map(plate.held_dofs, self.nodes)
        self.free = np.array([[dof not in each for dof in WALL_DOFS] for each in held])

    @property
    def extent(self) -> float:
        """The diagonal of the box round the cross-section, in m."""
        return float(np.linalg.norm(np.ptp(self.places, axis=0)))

    def outline(self, points: int) -> Floats:
        """So many places (wall, point, 3) in m, evenly across each wall at x = 0."""
        first, last = self.places[self.ends.T]
        return np.asarray(np.linspace(first, last, points, axis=1))

    def surface(self, x: Floats, points: int) -> Floats:
        """The same places (wall, x, point, 3) at each `x` (m)."""
        return np.asarray(self.outline(points)[:, None] + x[:, None, None] * [1.0, 0.0, 0.0])

    def place(self, wall: int, x: float, at: float) -> Floats:
        """The point (3,) in m that lies `at` m across a wall."""
        return np.asarray(self.places[self.ends[wall, 0]] + [at, 0.0, x] @ self.axes[wall])

    def node_at(self, wall: int, at: float) -> int | None:
        """The node that lies `at` m across a wall, if there is one."""
        for node, place in zip(self.ends[wall].tolist(), (0, self.widths[wall]), strict=True):
            if abs(at - place) <= SAME_PLACE * self.widths[wall]:
                return int(node)
        return None

    def footprint(self, item: Load | Probe) -> Footprint:
        """Where a load or a probe lies. One at a node is put on the first wall that meets it."""
        if item.node is not None:
            wall, end = np.argwhere(self.ends == self._numbers[item.node])[0].tolist()
            across = (end * self.widths[wall],) * 2
        else:
            wall = self.names.index(item.wall or "")
            spread = getattr(item, "span", None) or (0.0, self.widths[wall])
            across = spread if item.at is None else (item.at, item.at)
        first, last = (self._snapped(wall, place) for place in across)
        x = (0.0, self.plate.length or 0.0) if item.x is None else item.x
        normal = (*self.axes[wall, 1].tolist(), 0.0)
        direction = tuple(float(dof == item.dof) for dof in WALL_DOFS) if item.dof else normal
        return Footprint(wall, x if isinstance(x, tuple) else (x, x), (first, last), direction)

    def _snapped(self, wall: int, at: float) -> float:
        """A place (m) across a wall, moved onto a node if it is there but for rounding."""
        width = float(self.widths[wall])
        return width if at >= (1 - TYPED) * width else float(at) * (at > SAME_PLACE * width)
