"""A plate's stations, on a grid over its middle surface."""

from itertools import cycle

import numpy as np

from spectral.arrays import Floats, Integers
from spectral.model import Plate
from spectral.model.plate import Sheet
from spectral.scene.mesh import Layer, chains, sheets, split

_SHADES = ("#a9bfd3", "#bcc7a8")
# The strips of stations across each panel of a `SolidPlate`.
_STRIPS = 8


class PlateStations:
    """The `Stations` at rising `x` and `y` (m), whose numbers are in `grid` (x, y)."""

    def __init__(self, plate: Plate, x: Floats, y: Floats) -> None:
        self.plate, self.x, self.y = plate, x, y
        flat = np.stack(np.meshgrid(x, y, [0.0], indexing="ij"), axis=-1).reshape(-1, 3)
        self.places: Floats = np.vstack([flat, (flat[0] + flat[-1]) / 2])
        self.grid = np.arange(len(flat)).reshape(len(x), len(y))
        #: The y (m) of the edges and of the seams between them.
        self.seams = _seams(plate)
        self.names = [
            f"panel {number} ({_made_of(panel)})" for number, panel in enumerate(plate.panels, 1)
        ]
        self.owner: Integers = np.searchsorted(self.seams[1:-1], flat[:, 1])

    def lines(self) -> Integers:
        """The lines of the grid."""
        return np.vstack([chains(self.grid), chains(self.grid.T)])

    def surfaces(self) -> list[Layer]:
        """The middle surface, unless the grid has only one x or one y."""
        cells = sheets(self.grid.T)
        return [Layer("plate", self.places[:-1], cells, self.grid.ravel())] if len(cells) else []


class SolidPlate(PlateStations):
    """A plate from x = `first` to `last` (m), with each panel as a slab of its real thickness."""

    def __init__(self, plate: Plate, first: float, last: float) -> None:
        seams = _seams(plate)
        y = np.append(np.linspace(seams[:-1], seams[1:], _STRIPS, endpoint=False).T, seams[-1])
        super().__init__(plate, np.linspace(first, last, 25), y)

    def surfaces(self) -> list[Layer]:
        """A box for each panel."""
        corners = self.grid[[0, -1], ::_STRIPS]
        pairs = np.stack([corners[:, :-1], corners[:, 1:]], axis=-1).swapaxes(0, 1)
        station = pairs[..., [0, 1, 1, 0]]
        places = self.places[station]
        thickness = np.array([panel.total_thickness for panel in self.plate.panels])
        places[..., 2] = thickness[:, None, None] * [-0.5, -0.5, 0.5, 0.5]
        ends = np.arange(8).reshape(2, 4)
        cells = np.vstack([sheets(ends[:, [0, 1, 2, 3, 0]]), split(ends[0, ::-1]), split(ends[1])])
        return [
            Layer(name, box.reshape(-1, 3), cells, riding.ravel(), colour=colour)
            for name, box, riding, colour in zip(self.names, places, station, cycle(_SHADES))
        ]


def _made_of(sheet: Sheet) -> str:
    return f"{1e3 * sheet.total_thickness:.4g} mm, {sheet.material or f'{len(sheet.plies)} plies'}"


def _seams(plate: Plate) -> Floats:
    return np.cumsum([0.0, *(panel.width for panel in plate.panels)])
