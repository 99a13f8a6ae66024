"""Loads as arrows on a structure in space. Each load case has a colour."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from spectral.arrays import Floats
from spectral.model import Load
from spectral.model.case_tables import turned_support
from spectral.model.geometry import in_space, own_axes
from spectral.model.loads import amplitude_of
from spectral.model.paths import legs_of
from spectral.model.values import DOFS, is_rotation
from spectral.model.wall_geometry import WallGeometry
from spectral.plots.structure.load_cases import load_groups
from spectral.plots.style import GREEN, RED
from spectral.scene import glyphs
from spectral.scene.symbols import FEW, Spot, Symbols

# Arrows along a member or a line. A model of many loads has fewer.
_ARROWS, _MANY_LOADS = 7, 200


class _Arrow(NamedTuple):
    """It points at a `spot` along `way` (3,), whose length is at most 1."""

    kind: str
    spot: Spot
    way: Floats


def add_loads(symbols: Symbols, loads: Sequence[Load]) -> None:
    """Arrows show where and which way the `loads` act. Their lengths do not compare."""
    count = _ARROWS if len(loads) < _MANY_LOADS else 2
    groups = list(load_groups(loads))
    for group in groups:
        arrows = [(load, arrow) for load in group.loads for arrow in _arrows(symbols, load, count)]
        room = max(symbols.room([arrow.spot for _, arrow in arrows], 1.4), 0.6 * symbols.reach)
        room *= 1 + 0.25 * group.rank
        own = group.colour if len(groups) > 1 else None
        for load, (kind, spot, way) in arrows:
            colour = own or (GREEN if load.ground or load.support is not None else RED)
            look = (group.prefix + kind, colour)
            if len(arrows) <= FEW:
                symbols.in_front.add(look[0])
            if load.dof not in (None, *DOFS):
                symbols.mark((f"{look[0]} on {load.dof}", colour), glyphs.DIAMOND, [spot], 0.3)
            elif size := np.linalg.norm(way):
                glyph = glyphs.DOUBLE_ARROW if is_rotation(load.dof) else glyphs.ARROW
                tip = spot.place - 0.7 * min(spot.radius, room) * way / size
                length = symbols.reach if spot.station == symbols.ground else room
                symbols.add(look, glyph, (tip - length * way, tip), (spot.station, spot.station))


def _arrows(symbols: Symbols, load: Load, count: int) -> Iterator[_Arrow]:
    sign = float(np.copysign(1, load.axles[0][1] if load.axles else amplitude_of(load)))
    dof = load.ground or load.dof or "uz"
    axis = DOFS.index(dof) % 3 if dof in DOFS else 0
    kind = "moment" if is_rotation(dof) else "load"

    def arrow(kind: str, spot: Spot, size: float = sign) -> _Arrow:
        return _Arrow(kind, spot, size * (spot.axes if load.axes == "local" else np.eye(3))[axis])

    if load.gravity or load.ground:
        places = symbols.stations.places
        corner = places.max(axis=0) if load.gravity else places.min(axis=0)
        beside = corner + np.array([symbols.reach if load.gravity else -symbols.reach, 0, 0])
        spot = Spot(beside, symbols.ground, np.eye(3), 0.0)
        if load.gravity:
            yield _Arrow("gravity", spot, in_space(load.gravity) / np.linalg.norm(load.gravity))
        else:
            yield arrow("ground acceleration", spot)
    elif symbols.section:
        yield from _on_walls(symbols, symbols.section, load, sign, count)
    elif load.support is not None:
        turned = turned_support(symbols.case, load.support)
        axes = own_axes(symbols.case, turned) if turned else np.eye(3)
        yield _Arrow(f"support {load.motion}", symbols.node(load.support), sign * axes[axis])
    elif load.path:
        for member, *_ in legs_of(symbols.case, load.path):
            for share in (0.25, 0.5, 0.75):
                yield arrow("path of a moving force", symbols.along(member, share), 0.6 * sign)
    elif load.line:
        for x, y in np.linspace(*load.line, count):
            yield arrow("line load", symbols.point(x, y), 0.6 * sign)
    elif load.patch:
        for x, y in product(*np.linspace(*load.patch, 4).T):
            yield arrow("pressure", symbols.point(x, y), 0.6 * sign)
    elif load.per_length is not None:
        member = symbols.members[load.member or ""]
        start, stop = np.divide(load.span, symbols.lengths[member]) if load.span else (0.0, 1.0)
        first, last = np.broadcast_to(load.per_length, 2) / (abs(amplitude_of(load)) or 1.0)
        for share, size in np.linspace((start, first), (stop, last), count):
            yield arrow(kind, symbols.along(member, share), 0.6 * size)
    else:
        yield arrow(kind if load.unbalance is None else "unbalance", symbols.spot_of(load))


def _on_walls(
    symbols: Symbols, section: WallGeometry, load: Load, sign: float, count: int
) -> Iterator[_Arrow]:
    wall, along, across, direction = section.footprint(load)
    way = sign * np.add(direction[:3], [direction[3], 0, 0])
    spread = sum(first != last for first, last in (along, across))
    point = "moment" if direction[3] else "load"
    kind = (point if load.unbalance is None else "unbalance", f"line {point}", "pressure")[spread]
    places = (
        np.unique(np.linspace(*ends, 4 if spread == 2 else count)) for ends in (along, across)
    )
    for x, at in product(*places):
        yield _Arrow(
            kind, symbols.on_plate(section.place(wall, x, at)), way * (0.6 if spread else 1)
        )
