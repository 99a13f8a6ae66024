"""A plate's stations: on the middle surfaces of its panels or walls, and on what it carries."""

from dataclasses import replace
from itertools import cycle

import numpy as np

from spectral.analyses.attachments.parts import held_frame
from spectral.arrays import Floats, Integers, Numbers
from spectral.model import Case, Plate
from spectral.model.attachments import sites_of
from spectral.model.plate import SAME_PLACE, Sheet
from spectral.model.wall_geometry import WallGeometry
from spectral.scene.frame import frame_at_rest
from spectral.scene.mesh import LINE_COLOUR, Layer, Stations, chains, sheets, split

_SHADES = ("#a9bfd3", "#bcc7a8", "#d3bfa4", "#bdb3d0", "#9cc5c0")
# The stations along a `SolidPlate`, and across each of its parts.
_ALONG, _ACROSS = 25, 9


class PlateStations(Stations):
    """The `Stations` of a plate: at each ascending `x` (m), the points `across` (strip, point, 3)
    in m of its cross-section. A strip is a wall, a panel, or a whole row of panels.

    `grid` (strip, x, point) holds the stations' numbers. If the plate carries anything, that is a
    `frame`, whose stations come first. The frame's last nodes are its `feet`: the `sites` where it
    is fixed to the plate.
    """

    def __init__(self, case: Case, x: Floats, across: Floats) -> None:
        assert case.plate is not None
        self.case, self.plate, self.x, self.across = case, case.plate, x, across
        self.sites, self.frame = sites_of(case), None
        if self.sites:
            self.frame = frame_at_rest(
                held_frame(case)[0].model_copy(update={"supports": case.supports})
            )
        frame, empty = self.frame, np.zeros(0, dtype=np.int64)
        self.feet: Integers = frame.nodes[len(case.nodes) :] if frame else empty
        on_frame = frame.places[:-1] if frame else np.zeros((0, 3))
        surface = across[:, None] + x[:, None, None] * [1.0, 0.0, 0.0]
        known = np.vstack([on_frame, surface.reshape(-1, 3)])
        self.places: Floats = np.vstack([known, (known.min(axis=0) + known.max(axis=0)) / 2])
        self.grid: Integers = np.arange(len(on_frame), len(known)).reshape(surface.shape[:3])
        labels = [f"wall {wall.label}" for wall in self.plate.walls]
        labels += [f"panel {number + 1}" for number in range(len(self.plate.panels))]
        self.names = [
            f"{label} ({_made_of(part)})"
            for label, part in zip(labels, self.plate.parts, strict=True)
        ]
        self.names += frame.names if frame else []
        self.owner: Integers = np.append(
            len(labels) + frame.owner if frame else empty, self.parts_of(self.grid.reshape(-1, 1))
        )

    def parts_of(self, cells: Integers) -> Integers:
        """The number (cell,) of the panel or the wall of `cells` (cell, corner) of the grid."""
        if len(self.grid) == len(self.plate.parts):
            return np.asarray((cells[:, 0] - self.grid.min()) // self.grid[0].size)
        seams = np.cumsum(self.plate.widths)[:-1]
        return np.asarray(np.searchsorted(seams, self.places[cells, 1].mean(axis=1)))

    def lines(self) -> Integers:
        """The lines of the grid."""
        return np.vstack([chains(self.grid), chains(self.grid.swapaxes(1, 2))])

    def surfaces(self) -> list[Layer]:
        """The middle surface, unless the grid has only one x or one point across."""
        cells = sheets(self.grid.swapaxes(1, 2))
        return [self._on_stations("plate", cells)] if len(cells) else []

    def outline(self) -> Layer:
        """The rim of each strip, and the lines of the grid that are nearest to the seams in it."""
        columns = [0, -1]
        if len(self.grid) < len(self.plate.parts):
            seams = np.cumsum(self.plate.widths)[:-1, None]
            columns += abs(self.across[0, :, 1] - seams).argmin(axis=1).tolist()
        along = chains(self.grid[:, :, columns].swapaxes(1, 2))
        cells = np.unique(np.vstack([chains(self.grid[:, [0, -1]]), along]), axis=0)
        return replace(self._on_stations("outline", cells), colour=LINE_COLOUR)

    def nearest(self, place: Floats) -> int:
        """The station that is nearest to a `place` (3,) of the plate. Off the grid, the ground."""
        apart = np.linalg.norm(self.across[..., 1:] - place[1:], axis=-1)
        strip, point = np.unravel_index(apart.argmin(), apart.shape)
        if not self._covers(place):
            return len(self.places) - 1
        return int(self.grid[strip, abs(self.x - place[0]).argmin(), point])

    def at_feet(self, deflection: Numbers) -> Numbers:
        """The `deflection` (x, y) of a row of panels at its feet (foot,), by bilinear
        interpolation. It is NaN off the grid."""
        found = np.full(len(self.feet), np.nan, dtype=deflection.dtype)
        for foot, place in enumerate(self.places[self.feet]):
            if self._covers(place):
                along = _weights(self.x, place[0]) @ np.nan_to_num(deflection)
                found[foot] = along @ _weights(self.across[0, :, 1], place[1])
        return found

    def _covers(self, place: Floats) -> bool:
        low, high = (each(self.across, axis=(0, 1)) for each in (np.min, np.max))
        low[0], high[0] = self.x[[0, -1]]
        slack = SAME_PLACE * self.plate.width
        return bool(np.all((low - slack <= place) & (place <= high + slack)))

    def _on_stations(self, name: str, cells: Integers) -> Layer:
        station = self.grid.ravel()
        return Layer(name, self.places[station], cells - station[0], station)


class SolidPlate(PlateStations):
    """A plate from x = `first` to `last` (m), with each panel or wall as a slab of its real
    thickness."""

    def __init__(self, case: Case, first: float, last: float) -> None:
        assert case.plate is not None
        start, end = _part_ends(case.plate).swapaxes(0, 1)
        across = np.linspace(start, end, _ACROSS, axis=1)
        super().__init__(case, np.linspace(first, last, _ALONG), across)
        self._followed = self.grid[:, [0, -1]][..., [0, -1, -1, 0]]
        normals = np.cross([1.0, 0.0, 0.0], end - start) / np.c_[self.plate.widths]
        halves = normals * np.c_[[part.total_thickness / 2 for part in self.plate.parts]]
        #: The corners (part, end, corner, 3) of the slabs.
        self._corners = self.places[self._followed] + halves[:, None, None] * np.c_[[-1, -1, 1, 1]]

    def surfaces(self) -> list[Layer]:
        """A box for each part. Those of one thickness and material share a layer."""
        ends = np.arange(8).reshape(2, 4)
        cells = np.vstack([sheets(ends[:, [0, 1, 2, 3, 0]]), split(ends[0, ::-1]), split(ends[1])])
        made_of = np.array([_made_of(part) for part in self.plate.parts])
        return [
            self._boxes(name, np.flatnonzero(made_of == name), cells, colour)
            for name, colour in zip(dict.fromkeys(made_of.tolist()), cycle(_SHADES))
        ]

    def outline(self) -> Layer:
        """The edges of the boxes."""
        ends = np.arange(8).reshape(2, 4)
        cells = np.vstack([chains(ends[:, [0, 1, 2, 3, 0]]), ends.T])
        return self._boxes("outline", np.arange(len(self.grid)), cells, LINE_COLOUR)

    def _boxes(self, name: str, parts: Integers, cells: Integers, colour: str) -> Layer:
        cells = np.vstack(list(cells + 8 * np.arange(len(parts))[:, None, None]))
        corners, followed = self._corners[parts].reshape(-1, 3), self._followed[parts].ravel()
        return Layer(name, corners, cells, followed, colour=colour)


def _part_ends(plate: Plate) -> Floats:
    """The two sides (part, 2, 3) in m of each panel or wall, at x = 0."""
    if plate.walls:
        return WallGeometry(plate).outline(2)
    seams = np.cumsum([0.0, *plate.widths])
    return np.asarray(np.stack([seams[:-1], seams[1:]], axis=1)[..., None] * [0.0, 1.0, 0.0])


def _made_of(sheet: Sheet) -> str:
    return f"{1e3 * sheet.total_thickness:.4g} mm, {sheet.material or f'{len(sheet.plies)} plies'}"


def _weights(rising: Floats, place: float) -> Floats:
    """The weights (place,) that interpolate linearly at `place`, from values at the `rising`
    places."""
    position = np.arange(len(rising))
    return np.asarray(np.maximum(0, 1 - abs(position - np.interp(place, rising, position))))
