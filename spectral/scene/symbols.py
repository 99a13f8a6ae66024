"""Glyphs placed on a structure, gathered into layers that move with it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from spectral.arrays import Floats
from spectral.model import Case, Load, Probe
from spectral.model.case_tables import member_numbers
from spectral.model.geometry import member_axes, member_curvatures, turned_axes
from spectral.model.wall_geometry import WallGeometry
from spectral.plots.symbols import spacing
from spectral.scene.frame import FrameStations
from spectral.scene.glyphs import Glyph
from spectral.scene.mesh import Layer
from spectral.scene.plate import PlateStations, SolidPlate

SUPPORT_COLOURS = ("#4d5560", "#7d8794", "#8a7f6a", "#5f7f7a")
# An arrow or a spring is at most this share of the structure's size.
_REACH = 0.1
#: So many arrows or probes can be drawn in front of the structure without hiding it.
FEW = 24


class Spot(NamedTuple):
    """A `place` (3,) in m on a structure, with the `station` that it follows and the local
    `axes` (3, 3). Within `radius` (m) of it, a glyph would be hidden inside the structure."""

    place: Floats
    station: int
    axes: Floats
    radius: float


class Symbols:
    """Gathers glyphs on a structure's `stations`. `reach` is the usual length of one, in m.

    The `frame` is the structure itself, or what a plate carries. A plate is `breadth` m across.
    """

    def __init__(self, case: Case, stations: FrameStations | PlateStations) -> None:
        self.case, self.stations, self.ground = case, stations, len(stations.places) - 1
        self.size = float(np.ptp(stations.places, axis=0).max()) or 1.0
        self.reach = _REACH * self.size
        self._copies: dict[tuple[str, str, int, bool], list[Any]] = defaultdict(list)
        #: The names of the layers that nothing should hide.
        self.in_front: set[str] = set()
        self._glyphs: dict[int, Glyph] = {}
        self.frame = frame = stations.frame if isinstance(stations, PlateStations) else stations
        self.section = WallGeometry(case.plate) if case.plate and case.plate.walls else None
        self.radii = np.zeros(len(stations.places))
        for layer in frame.surfaces() if frame else ():
            arms = np.linalg.norm(layer.places - stations.places[layer.station], axis=1)
            np.maximum.at(self.radii, layer.station, arms)
        if frame:
            at_nodes = frame.nodes[frame.joints.nodes]
            np.maximum.at(self.radii, at_nodes, self.radii[frame.grid[:, [0, -1]]])
            self._nodes = dict(zip(frame.case.nodes, frame.nodes.tolist(), strict=True))
            self.members, (self.lengths, self._axes) = member_numbers(case), member_axes(case)
            self._curvatures = member_curvatures(case, self.lengths)
        if isinstance(stations, FrameStations):
            # A long row of short members is seen from close by.
            bay = spacing(stations.places[stations.nodes])
            self.reach = float(np.clip(5 * bay, self.reach / 4, self.reach))
            return
        plate, solid = stations.plate, isinstance(stations, SolidPlate)
        self.breadth = self.section.extent if self.section else plate.width
        self.reach = float(np.clip(0.5 * self.breadth, self.reach / 4, self.reach))
        #: Half the thickness (m) with which the thickest part is drawn.
        self.half_thickness = solid * max(part.total_thickness for part in plate.parts) / 2
        self.radii[stations.feet] = self.half_thickness

    def node(self, name: str) -> Spot:
        """The spot of a node."""
        station = self._nodes[name]
        return Spot(self.stations.places[station], station, np.eye(3), self.radii[station])

    def along(self, member: int, share: float) -> Spot:
        """The spot at a `share` of a member's length."""
        stations = self.frame
        assert stations is not None
        length, first = share * self.lengths[member], self._axes[member]
        angle = np.array(length * self._curvatures[member])
        chord = length * np.sinc(angle / (2 * np.pi)) * turned_axes(first, angle / 2)[0]
        station = int(stations.grid[member, abs(stations.shares[member] - share).argmin()])
        place = stations.places[stations.grid[member, 0]] + chord
        return Spot(place, station, turned_axes(first, angle), self.radii[station])

    def on_plate(self, place: Floats) -> Spot:
        """The spot at a `place` (3,) on a plate's middle surface. Off the grid, it stays still."""
        assert isinstance(self.stations, PlateStations)
        return Spot(place, self.stations.nearest(place), np.eye(3), self.half_thickness)

    def point(self, x: float, y: float) -> Spot:
        """The spot at a point of a row of panels."""
        return self.on_plate(np.array([x, y, 0.0]))

    def spot_of(self, item: Load | Probe) -> Spot:
        """The spot of a load or a probe that is at one place."""
        if self.section:
            wall, along, across, _ = self.section.footprint(item)
            return self.on_plate(self.section.place(wall, along[0], across[0]))
        if item.point is not None:
            return self.point(*item.point)
        if item.node is not None:
            return self.node(item.node)
        member = self.members[item.member or ""]
        return self.along(member, (item.at or 0.0) / self.lengths[member])

    def room(self, spots: list[Spot], most: float) -> float:
        """The size (m) that keeps glyphs at `spots` from overlapping, up to `most` × `reach`."""
        return min(most * self.reach, 1.2 * most * spacing([spot.place for spot in spots]))

    def add(
        self,
        look: tuple[str, str],
        glyph: Glyph,
        ends: tuple[Floats, Floats],
        stations: tuple[int, int | None],
        width: float = 0.0,
    ) -> None:
        """Add a glyph between two `ends`, to the layer whose name and colour are `look`.

        The ends follow the two `stations`. If the second is None, the glyph moves rigidly with the
        first.
        """
        first, second = stations
        width = width or float(np.linalg.norm(ends[1] - ends[0]))
        self._glyphs[id(glyph)] = glyph
        copy = (*ends, width, first, first if second is None else second)
        self._copies[*look, id(glyph), second is None].append(copy)

    def mark(
        self,
        look: tuple[str, str],
        glyph: Glyph,
        spots: list[Spot],
        size: float,
        turns: bool = False,
    ) -> None:
        """Add a glyph centred on each spot, `size` × `reach` long if there is room. It rotates
        with its station only if it `turns`."""
        room, apart = self.room(spots, size), spacing([spot.place for spot in spots])
        for place, station, axes, radius in spots:
            half = max(room / 2, min(1.05 * radius, 2 * room, 0.45 * apart)) * axes[0]
            self.add(
                look, glyph, (place - half, place + half), (station, None if turns else station)
            )

    def layers(self) -> Iterator[Layer]:
        """The glyphs that were added, with a layer for each look and kind of glyph."""
        for (name, colour, key, rigid), copies in self._copies.items():
            glyph = self._glyphs[key]
            start, end, width, first, second = map(np.array, zip(*copies, strict=True))
            places, cells = glyph.placed(start, end, width)
            station, other = (np.repeat(each, len(glyph.points)) for each in (first, second))
            layer = Layer(name, places, cells, station, "rigid" if rigid else "symbol", colour)
            if (first != second).any():
                layer = replace(layer, other=other, share=np.tile(glyph.points[:, 0], len(first)))
            yield layer
