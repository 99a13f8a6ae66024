"""Glyphs for a frame's supports, springs, foundations, masses, joints and periodic pairs."""

import math
from collections import defaultdict
from itertools import product

import numpy as np

from spectral.model.case_tables import turned_support
from spectral.model.frame import end_springs
from spectral.model.geometry import in_space, own_axes
from spectral.model.lattice import translations, vector_text
from spectral.model.values import DOFS, is_rotation
from spectral.plots import style
from spectral.plots.rigid_parts import RigidParts, bush_place, nodes_of
from spectral.scene import glyphs
from spectral.scene.frame import FrameStations
from spectral.scene.mesh import Layer
from spectral.scene.plate import PlateStations
from spectral.scene.plate_parts import add_plate_parts
from spectral.scene.symbols import FEW, SUPPORT_COLOURS, Symbols

_PAIR = "periodic pair"
_PALE, _MOST_REPEATED = "#c9d0d7", 200


def add_parts(symbols: Symbols) -> None:
    """All of the model that is not its structure, its loads or its probes."""
    if isinstance(symbols.stations, PlateStations):
        add_plate_parts(symbols, symbols.stations)
    if symbols.frame:
        for add in (
            _add_supports,
            _add_springs,
            _add_foundations,
            _add_attachments,
            _add_joints,
            _add_pairs,
        ):
            add(symbols, symbols.frame)


def _add_supports(symbols: Symbols, frame: FrameStations) -> None:
    """A block for a clamp. Otherwise a cone for each held translation, and two for a rotation."""
    case = frame.case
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


def _add_springs(symbols: Symbols, frame: FrameStations) -> None:
    """A spring runs between its nodes or, if it has only one place, from there along its dof."""
    springs, turning = frame.case.springs, defaultdict(list)
    pairs = [[symbols.node(nodes_of(each)[at]) for at in (0, -1)] for each in springs]
    room = symbols.room([first for first, _ in pairs], 0.8)
    for spring, (first, second) in zip(springs, pairs, strict=True):
        if spring.dof not in DOFS[:3]:
            text = f"spring or dashpot on {spring.dof}"
            turning[text].append(first._replace(place=(first.place + second.place) / 2))
            continue
        ends = first.place, second.place
        followed = first.station, symbols.ground if spring.node is not None else second.station
        if np.linalg.norm(ends[1] - ends[0]) < 1e-6 * room:
            ends = ends[0], ends[0] - (room + first.radius) * np.eye(3)[DOFS.index(spring.dof)]
        width = min(room, 2 * float(np.linalg.norm(ends[1] - ends[0])))
        if spring.stiffness:
            symbols.add(("spring", style.PINK), glyphs.COIL, ends, followed, width)
        if spring.damping:
            symbols.add(("dashpot", style.BLUE), glyphs.DASHPOT, ends, followed, width)
        if spring.node is not None:
            look = ("ground", SUPPORT_COLOURS[1])
            symbols.add(look, glyphs.PLATE, ends, followed, width)
    for text, spots in turning.items():
        symbols.mark((text, style.PINK), glyphs.DIAMOND, spots, 0.3)


def _add_foundations(symbols: Symbols, frame: FrameStations) -> None:
    depth = 0.4 * symbols.reach
    for bed in frame.case.foundations:
        member, look = symbols.members[bed.member], (f"foundation under {bed.dof}", style.BROWN)
        count = int(np.clip(symbols.lengths[member] / (0.6 * depth), 1, 40))
        spots = [symbols.along(member, (k + 0.5) / count) for k in range(count)]
        if bed.dof not in ("uy", "uz"):
            symbols.mark(look, glyphs.DIAMOND, spots, 0.12)
            continue
        for place, station, axes, radius in spots:
            foot = place - (depth + radius) * axes[DOFS.index(bed.dof)]
            symbols.add(look, glyphs.COIL, (place, foot), (station, symbols.ground), depth)


def _add_attachments(symbols: Symbols, frame: FrameStations) -> None:
    case = frame.case
    spots = [(symbols.node(mass.node), in_space(mass.offset)) for mass in case.masses]
    masses = [spot._replace(place=spot.place + arm) for spot, arm in spots]
    for number, mass in enumerate(symbols.case.masses):
        if mass.point:  # it stands on the plate's top face
            top = in_space((*mass.point, symbols.half_thickness))
            masses[number] = masses[number]._replace(place=top, radius=0.0)
    symbols.mark(("mass", style.PURPLE), glyphs.BLOCK, masses, 0.4, turns=True)
    # A resonator at the place of a joint would lie inside the members.
    for spot in masses if len(masses) <= FEW else ():
        apart = np.linalg.norm(symbols.stations.places - spot.place, axis=1)
        if not spot.radius and (apart < symbols.radii).any():
            symbols.in_front.add("mass")
    attached = dict.fromkeys(node for part in case.matrices for node, _ in part.dofs)
    look = ("attached matrices", style.AMBER)
    symbols.mark(look, glyphs.DIAMOND, [symbols.node(name) for name in attached], 0.35)
    bushes = [
        symbols.node(nodes_of(bush)[0])._replace(place=bush_place(case, bush))
        for bush in case.bushes
    ]
    symbols.mark(("bush", style.PINK), glyphs.BALL, bushes, 0.3, turns=True)
    taken = {name for member in case.members for name in member.nodes}
    taken |= {mass.node for mass in case.masses}
    loose = [symbols.node(name) for name in symbols.case.nodes if name not in taken]
    symbols.mark(("node off the members", style.GREY), glyphs.BALL, loose, 0.1)


def _add_joints(symbols: Symbols, frame: FrameStations) -> None:
    case = frame.case
    parts = RigidParts(case)
    for kind, ends, nodes in zip(parts.kinds, parts.places, frame.nodes[parts.nodes], strict=True):
        link, width = nodes[0] != nodes[1], min(symbols.reach, math.dist(*ends))
        look = (str(kind), style.TEAL if link else style.GREY)
        symbols.add(look, glyphs.BAR, tuple(ends), (nodes[0], nodes[1] if link else None), width)
    alone = [symbols.node(each.nodes[0]) for each in case.constraints if len(each.nodes) == 1]
    symbols.mark(("constraint", style.TEAL), glyphs.DIAMOND, alone, 0.3)
    released = defaultdict(list)
    for index, member in enumerate(case.members):
        for end in (0, 1) if member.hinges or member.releases else ():
            if rates := end_springs(member, end).values():
                inset = min(0.12, 0.3 * symbols.reach / symbols.lengths[index])
                look = ("semi-rigid end", style.PINK) if any(rates) else ("released end", "#f2f2f2")
                released[look].append(symbols.along(index, abs(end - inset)))
    for look, spots in released.items():
        symbols.mark(look, glyphs.BALL, spots, 0.15)


def _add_pairs(symbols: Symbols, frame: FrameStations) -> None:
    """A cone at each paired node of a periodic cell, which points out of the cell."""
    case = frame.case
    for table, step, colour in zip(
        case.periodic, translations(case), style.PAIR_COLOURS, strict=False
    ):
        look = (f"{_PAIR}, {vector_text(case, step)} apart", colour)
        for pair in table.pairs:
            for name, side in zip(pair, (-1, 1), strict=True):
                place, station, _, radius = symbols.node(name)
                size = max(0.5 * symbols.reach, min(3 * radius, symbols.reach))
                tip = place + side * size * step / np.linalg.norm(step)
                symbols.add(look, glyphs.CONE, (place, tip), (station, station))


def next_cells(symbols: Symbols, frame: FrameStations) -> list[Layer]:
    """Pale, motionless copies of a periodic cell all round it, with the glyphs added so far.

    In a lattice or a large cell they would hide it, so only the members' axes are copied.
    """
    steps, seen = translations(frame.case), [frame.outline()]
    if len(steps) == 1 and len(frame.case.members) <= _MOST_REPEATED:
        parts = [each for each in symbols.layers() if not each.name.startswith(_PAIR)]
        seen += [*frame.surfaces(), *parts]
    cells = [np.array(cell) for cell in product((-1, 0, 1), repeat=len(steps)) if any(cell)]
    shifts = [cell @ steps for cell in cells if len(steps) < 3 or abs(cell).sum() == 1]
    return [
        Layer("next cells", each.places + shift, each.cells, each.station, "symbol", _PALE)
        for each in seen
        for shift in shifts
    ]
