"""What holds, joins and reads a structure, as layers of glyphs that move with it."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from spectral.arrays import Floats
from spectral.model import Case, Load, Probe
from spectral.model.case_tables import member_numbers, turned_support
from spectral.model.frame import end_springs
from spectral.model.geometry import in_space, member_axes, own_axes, turned_axes
from spectral.model.geometry import member_curvatures as curvatures
from spectral.model.values import DOFS, is_rotation
from spectral.plots import style
from spectral.plots.rigid_parts import RigidParts, bush_place
from spectral.plots.symbols import spacing
from spectral.scene import glyphs
from spectral.scene.frame import FrameStations
from spectral.scene.glyphs import Glyph
from spectral.scene.mesh import Layer
from spectral.scene.plate import PlateStations

SUPPORT_COLOURS = ("#4d5560", "#7d8794", "#8a7f6a", "#5f7f7a")
# An arrow or a spring is at most this share of the structure's size.
_REACH = 0.1
#: So many arrows or probes can be drawn in front of the structure without hiding it.
FEW = 24


class Spot(NamedTuple):
    """A `place` (3,) in m, the `station` that carries it, the local `axes` (3, 3) there, and the
    `radius` (m) within which the structure would hide a glyph."""

    place: Floats
    station: int
    axes: Floats
    radius: float


class Symbols:
    """Gathers glyphs on a structure's `stations`. `reach` is the usual length of one, in m."""

    def __init__(self, case: Case, stations: FrameStations | PlateStations) -> None:
        self.case, self.stations, self.ground = case, stations, len(stations.places) - 1
        self.size = float(np.ptp(stations.places, axis=0).max()) or 1.0
        self.reach = _REACH * self.size
        self._copies: dict[tuple[str, str, int, bool], list[Any]] = defaultdict(list)
        #: The names of the layers that nothing should hide.
        self.in_front: set[str] = set()
        self._glyphs: dict[int, Glyph] = {}
        self.radii = np.zeros(len(stations.places))
        for layer in stations.surfaces():
            arms = np.linalg.norm(layer.places - stations.places[layer.station], axis=1)
            np.maximum.at(self.radii, layer.station, arms)
        if isinstance(stations, FrameStations):
            at_nodes = stations.nodes[stations.joints.nodes]
            np.maximum.at(self.radii, at_nodes, self.radii[stations.grid[:, [0, -1]]])
            # A long row of short members is seen from close by.
            bay = spacing(stations.places[stations.nodes])
            self.reach = float(np.clip(5 * bay, self.reach / 4, self.reach))
            self._nodes = dict(zip(case.nodes, stations.nodes.tolist(), strict=True))
            self.members, (self.lengths, self._axes) = member_numbers(case), member_axes(case)
            self._curvatures = curvatures(case, self.lengths)

    def node(self, name: str) -> Spot:
        """The spot of a node."""
        station = self._nodes[name]
        return Spot(self.stations.places[station], station, np.eye(3), self.radii[station])

    def along(self, member: int, share: float) -> Spot:
        """The spot at a `share` of a member's length."""
        stations = self.stations
        assert isinstance(stations, FrameStations)
        length, first = share * self.lengths[member], self._axes[member]
        angle = np.array(length * self._curvatures[member])
        chord = length * np.sinc(angle / (2 * np.pi)) * turned_axes(first, angle / 2)[0]
        station = int(stations.grid[member, abs(stations.shares[member] - share).argmin()])
        place = stations.places[stations.grid[member, 0]] + chord
        return Spot(place, station, turned_axes(first, angle), self.radii[station])

    def point(self, x: float, y: float) -> Spot:
        """The spot at a point of a plate. Off the grid, it stays still."""
        stations = self.stations
        assert isinstance(stations, PlateStations)
        nearest = int(stations.grid[abs(stations.x - x).argmin(), abs(stations.y - y).argmin()])
        inside = stations.x[0] <= x <= stations.x[-1] and stations.y[0] <= y <= stations.y[-1]
        radius = self.radii.max()
        return Spot(np.array([x, y, 0.0]), nearest if inside else self.ground, np.eye(3), radius)

    def spot_of(self, item: Load | Probe) -> Spot:
        """The spot of a load or a probe that is at one place."""
        if item.point is not None:
            return self.point(*item.point)
        if item.node is not None:
            return self.node(item.node)
        member = self.members[item.member or ""]
        return self.along(member, (item.at or 0.0) / self.lengths[member])

    def room(self, spots: list[Spot], most: float) -> float:
        """The size (m) of glyphs at `spots` that keeps them apart: at `most` so many reaches."""
        return min(most * self.reach, 1.2 * most * spacing([spot.place for spot in spots]))

    def add(
        self,
        look: tuple[str, str],
        glyph: Glyph,
        ends: tuple[Floats, Floats],
        riding: tuple[int, int | None],
        width: float = 0.0,
    ) -> None:
        """A glyph between `ends`, in the layer whose name and colour are the `look`. It stretches
        between the two stations that it is `riding` on, or with one turns with that."""
        first, second = riding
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
        """A glyph about each spot, of `size` reaches where there is room."""
        room, apart = self.room(spots, size), spacing([spot.place for spot in spots])
        for place, station, axes, radius in spots:
            half = max(room / 2, min(1.05 * radius, 2 * room, 0.45 * apart)) * axes[0]
            self.add(
                look, glyph, (place - half, place + half), (station, None if turns else station)
            )

    def layers(self) -> Iterator[Layer]:
        """All that was added."""
        for (name, colour, key, rigid), copies in self._copies.items():
            glyph = self._glyphs[key]
            start, end, width, first, second = map(np.array, zip(*copies, strict=True))
            places, cells = glyph.placed(start, end, width)
            station, other = (np.repeat(each, len(glyph.points)) for each in (first, second))
            layer = Layer(name, places, cells, station, "rigid" if rigid else "symbol", colour)
            if (first != second).any():
                layer = replace(layer, other=other, share=np.tile(glyph.points[:, 0], len(first)))
            yield layer


def add_parts(symbols: Symbols) -> None:
    """All of the model that is not its structure, its loads or its probes."""
    if isinstance(symbols.stations, PlateStations):
        _add_edges(symbols, symbols.stations)
        return
    for add in (_add_supports, _add_springs, _add_foundations, _add_attachments, _add_joints):
        add(symbols)


def _add_edges(symbols: Symbols, stations: PlateStations) -> None:
    plate, (first, last) = stations.plate, stations.x[[0, -1]]
    sides = zip(plate.edges, (0.0, plate.width), strict=True)
    edges = [(kind, (first, y), (last, y)) for kind, y in sides]
    for x in (0.0, plate.length) if plate.length else ():
        if first <= x <= last:
            edges.append(("simply-supported", (x, 0.0), (x, plate.width)))
    size, still = min(0.2 * symbols.reach, 0.1 * plate.width), (symbols.ground, symbols.ground)
    marks = {"clamped": glyphs.BLOCK, "simply-supported": glyphs.CONE, "guided": glyphs.BALL}
    for kind, *ends in edges:
        start, end = map(in_space, ends)
        look = (f"{kind} edge", SUPPORT_COLOURS[0])
        count = int(np.clip(np.linalg.norm(end - start) / (3 * size), 1, 40)) + 1
        for place in np.linspace(start, end, count) if kind != "free" else ():
            tip = place - [0, 0, symbols.radii.max()]
            symbols.add(look, marks.get(kind, glyphs.DIAMOND), (tip - [0, 0, size], tip), still)


def _add_supports(symbols: Symbols) -> None:
    """A block for a clamp. Otherwise a cone for each held translation, and two for a rotation."""
    case = symbols.case
    spots = {name: symbols.node(name) for name in case.supports}
    clamps = [spots[name] for name, kind in case.supports.items() if kind in ("clamped", "fixed")]
    symbols.mark(("clamped", SUPPORT_COLOURS[0]), glyphs.BLOCK, clamps, 0.35)
    endless = [spots[name] for name, kind in case.supports.items() if kind == "anechoic"]
    symbols.mark(("anechoic", SUPPORT_COLOURS[3]), glyphs.DIAMOND, endless, 0.5)
    room, colours = symbols.room(list(spots.values()), 0.35), dict[str, str]()
    for name, (place, station, axes, radius) in spots.items():
        if case.supports[name] in ("clamped", "fixed", "anechoic"):
            continue
        held, turned = case.held_dofs(name), turned_support(case, name)
        kind = "pinned" if case.supports[name] == "pinned" else f"holds {', '.join(held)}"
        kind += " in its own axes" * bool(turned)
        look = kind, colours.setdefault(kind, SUPPORT_COLOURS[(1 + len(colours)) % 4])
        for dof in (dof for dof in held if dof in case.possible_dofs):
            way = (own_axes(case, turned) if turned else axes)[DOFS.index(dof) % 3]
            glyph, length = (glyphs.DOUBLE_CONE, 2.2) if is_rotation(dof) else (glyphs.CONE, 1)
            size = max(room, min(1.3 * radius, 2 * room))
            tip = place - 0.7 * min(radius, size) * way
            symbols.add(look, glyph, (tip - length * size * way, tip), (station, station), size)


def _add_springs(symbols: Symbols) -> None:
    """Each between its two nodes or, where there is one place only, from that along its dof."""
    springs, turning = symbols.case.springs, defaultdict(list)
    pairs = [[symbols.node(name) for name in s.nodes or [s.node or ""] * 2] for s in springs]
    room = symbols.room([first for first, _ in pairs], 0.8)
    for spring, (first, second) in zip(springs, pairs, strict=True):
        if spring.dof not in DOFS[:3]:
            text = f"spring or dashpot on {spring.dof}"
            turning[text].append(first._replace(place=(first.place + second.place) / 2))
            continue
        ends = first.place, second.place
        riding = first.station, symbols.ground if spring.node is not None else second.station
        if np.linalg.norm(ends[1] - ends[0]) < 1e-6 * room:
            ends = ends[0], ends[0] - (room + first.radius) * np.eye(3)[DOFS.index(spring.dof)]
        width = min(room, 2 * float(np.linalg.norm(ends[1] - ends[0])))
        if spring.stiffness:
            symbols.add(("spring", style.PINK), glyphs.COIL, ends, riding, width)
        if spring.damping:
            symbols.add(("dashpot", style.BLUE), glyphs.DASHPOT, ends, riding, width)
        if spring.node is not None:
            look = ("ground", SUPPORT_COLOURS[1])
            symbols.add(look, glyphs.PLATE, ends, riding, width)
    for text, spots in turning.items():
        symbols.mark((text, style.PINK), glyphs.DIAMOND, spots, 0.3)


def _add_foundations(symbols: Symbols) -> None:
    depth = 0.4 * symbols.reach
    for bed in symbols.case.foundations:
        member, look = symbols.members[bed.member], (f"foundation under {bed.dof}", style.BROWN)
        count = int(np.clip(symbols.lengths[member] / (0.6 * depth), 1, 40))
        spots = [symbols.along(member, (k + 0.5) / count) for k in range(count)]
        if bed.dof not in ("uy", "uz"):
            symbols.mark(look, glyphs.DIAMOND, spots, 0.12)
            continue
        for place, station, axes, radius in spots:
            foot = place - (depth + radius) * axes[DOFS.index(bed.dof)]
            symbols.add(look, glyphs.COIL, (place, foot), (station, symbols.ground), depth)


def _add_attachments(symbols: Symbols) -> None:
    case = symbols.case
    spots = [(symbols.node(mass.node), in_space(mass.offset)) for mass in case.masses]
    masses = [spot._replace(place=spot.place + arm) for spot, arm in spots]
    symbols.mark(("mass", style.PURPLE), glyphs.BLOCK, masses, 0.4, turns=True)
    attached = dict.fromkeys(node for part in case.matrices for node, _ in part.dofs)
    look = ("attached matrices", style.AMBER)
    symbols.mark(look, glyphs.DIAMOND, [symbols.node(name) for name in attached], 0.35)
    bushes = [
        symbols.node((bush.nodes or [bush.node or ""])[0])._replace(place=bush_place(case, bush))
        for bush in case.bushes
    ]
    symbols.mark(("bush", style.PINK), glyphs.BALL, bushes, 0.3, turns=True)
    taken = {name for member in case.members for name in member.nodes}
    taken |= {mass.node for mass in case.masses}
    loose = [symbols.node(name) for name in case.nodes if name not in taken]
    symbols.mark(("node off the members", style.GREY), glyphs.BALL, loose, 0.1)


def _add_joints(symbols: Symbols) -> None:
    case, stations = symbols.case, symbols.stations
    assert isinstance(stations, FrameStations)
    parts = RigidParts(case)
    for kind, ends, nodes in zip(
        parts.kinds, parts.places, stations.nodes[parts.nodes], strict=True
    ):
        link, width = nodes[0] != nodes[1], min(symbols.reach, math.dist(*ends))
        look = (str(kind), style.TEAL if link else style.GREY)
        symbols.add(look, glyphs.BAR, tuple(ends), (nodes[0], nodes[1] if link else None), width)
    released = defaultdict(list)
    for index, member in enumerate(case.members):
        for end in (0, 1) if member.hinges or member.releases else ():
            if rates := end_springs(member, end).values():
                inset = min(0.12, 0.3 * symbols.reach / symbols.lengths[index])
                look = ("semi-rigid end", style.PINK) if any(rates) else ("released end", "#f2f2f2")
                released[look].append(symbols.along(index, abs(end - inset)))
    for look, spots in released.items():
        symbols.mark(look, glyphs.BALL, spots, 0.15)
