"""The loads and initial velocities in a drawing of a frame. Each load case has a colour."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from spectral.arrays import Floats
from spectral.model import Load
from spectral.model.case_tables import turned_support
from spectral.model.geometry import in_space, own_axes
from spectral.model.loads import point_size
from spectral.model.paths import legs_of
from spectral.model.values import DOFS, is_rotation
from spectral.plots import symbols
from spectral.plots.structure.frame_page import FramePage
from spectral.plots.structure.load_cases import load_groups
from spectral.plots.style import GREEN, RED, SKY

# Arrows along a whole member.
_ARROWS = 9


def draw_loads(page: FramePage, loads: Sequence[Load]) -> None:
    """Each of the `loads`, with the name of its load case in the legend."""
    released = {each.release for each in page.case.initial if each.release}
    for group in load_groups(loads):
        places = [page.place(load) for load in group.loads if load.node or load.member]
        reach = min(page.reach, 3 * page.room(places, least=0.12))
        arrows = _Arrows(page, reach * (1 + 0.3 * group.rank), group.rank)
        for load in group.loads:
            arrows.add_load(load)
        prefix = f"{group.name} (released): " if group.name in released else group.prefix
        arrows.draw(prefix, group.colour)


def draw_initial_velocities(page: FramePage) -> None:
    """Arrows that start at what is moving."""
    arrows, shares = _Arrows(page, 0.6 * page.reach, 0), np.linspace(0.1, 0.9, 5)
    for state in page.case.initial:
        places = [page.nodes[node] for node in state.nodes]
        places += [at for name in state.members for at in page.along(page.numbers[name], shares)]
        if state.dof and state.velocity:
            size, way = np.sign(state.velocity), page.direction(state.dof)
            kind = f"initial {'angular ' * is_rotation(state.dof)}velocity"
            arrows.add(kind, state.dof, np.array(places) + size * arrows.reach * way, size, way)
    arrows.draw("", SKY)


class _Arrows:
    """Collects arrows of length `reach` (m) by kind, so that each kind is one line in the figure.

    Gravity and ground motion are drawn beside the frame, further out for a higher `slot`.
    """

    def __init__(self, page: FramePage, reach: float, slot: int) -> None:
        self.page, self.reach, self.slot = page, reach, slot
        # The (tail, tip) pairs, by legend text and number of heads. With none they are markers.
        self._arrows: dict[tuple[str, int], list[Floats]] = defaultdict(list)
        self._envelopes: list[Floats] = []
        self._paths: list[Floats] = []

    def add(self, kind: str, dof: str, tips: Floats, sizes: Floats | float, ways: Floats) -> None:
        """Arrows to `tips` (n, 2), along the directions `ways` (n, 2), with signed `sizes` up to 1.

        A moment about the normal to the page becomes a circular arrow, and a load on a further
        field a marker.
        """
        tips = np.reshape(tips, (-1, 2))
        sizes = np.broadcast_to(sizes, len(tips))
        pairs = np.stack([tips - self.reach * sizes[:, None] * ways, tips], axis=1)
        if dof not in DOFS:
            self._arrows[f"{kind} on {dof}", 0].extend(pairs)
        elif ways.any():
            self._arrows[kind, 1 + is_rotation(dof)].extend(pairs)
        else:
            for pair, size in zip(pairs, sizes, strict=True):
                self._arrows[f"{kind}, {'anti' * bool(size >= 0)}clockwise", 0].append(pair)

    def add_load(self, load: Load) -> None:
        """The arrows of any load on a frame."""
        page, dof = self.page, load.ground or load.dof or "ux"
        sign = float(np.copysign(1, point_size(load)))
        kind = "moment" if is_rotation(dof) else "load"
        if load.gravity:
            way = page.view(in_space(load.gravity) / max(map(abs, load.gravity)))
            beside = [page.low[0] - (1.5 + 0.4 * self.slot) * page.reach, page.high[1]]
            self.add("gravity", dof, beside + self.reach * np.minimum(way, 0), 1.0, way)
        elif load.ground:
            below = [
                (page.low + page.high)[0] / 2,
                page.low[1] - (1.2 + self.slot / 3) * page.reach,
            ]
            way = page.direction(dof)
            self.add("ground acceleration", dof, below + sign * self.reach * way / 2, sign, way)
        elif load.support is not None:
            way = self._direction(load, 0, 0.0)
            if (turned := turned_support(page.case, load.support)) and dof in DOFS:
                way = page.view(own_axes(page.case, turned)["xyz".index(dof[1])])
            tip = page.nodes[load.support] + sign * self.reach * way
            self.add(f"support {load.motion}", dof, tip, sign, way)
        elif load.path:
            self._add_moving(load, sign)
        elif load.per_length is not None:
            self._add_distributed(load, kind)
        else:
            member = page.numbers.get(load.member or "", 0)
            way = self._direction(load, member, load.at / page.lengths[member] if load.at else 0.0)
            self.add(
                kind if load.unbalance is None else "unbalance", dof, page.place(load), sign, way
            )

    def _direction(self, load: Load, member: int, shares: Floats | float) -> Floats:
        """The direction (..., 2) of a load's dof on the page. A further field has none."""
        if load.dof is None or load.dof not in DOFS:
            return np.zeros(2)
        if load.axes == "local":
            return self.page.local_direction(load.dof, member, shares)
        return self.page.direction(load.dof)

    def _add_distributed(self, load: Load, kind: str) -> None:
        page, member = self.page, self.page.numbers[load.member or ""]
        start, stop = np.divide(load.span, page.lengths[member]) if load.span else (0.0, 1.0)
        fitting = 2 + int((stop - start) * page.lengths[member] / (0.2 * self.reach))
        shares = np.linspace(start, stop, min(fitting, max(3, round(_ARROWS * (stop - start)))))
        first, last = np.broadcast_to(np.asarray(load.per_length), 2)
        sizes = 0.6 * np.linspace(first, last, len(shares)) / (max(abs(first), abs(last)) or 1.0)
        tips, ways = page.along(member, shares), self._direction(load, member, shares)
        self.add(kind, load.dof or "", tips, sizes, ways)
        if ways.any():
            tails = tips - self.reach * sizes[:, None] * ways
            self._envelopes.extend(np.stack([tails[:-1], tails[1:]], axis=1))

    def _add_moving(self, load: Load, sign: float) -> None:
        """The force near where it enters, and its path beside the members, with arrowheads."""
        page = self.page
        sign = float(np.copysign(1, load.axles[0][1])) if load.axles else sign
        for step, (member, _, backward) in enumerate(legs_of(page.case, load.path or ())):
            shares = abs(backward - np.linspace(0, 1, 2 * _ARROWS - 1))
            places = page.along(member, shares)
            ways = np.broadcast_to(self._direction(load, member, shares), places.shape)
            path = places - 0.45 * sign * self.reach * ways
            self._paths.append(path)
            ahead = path[_ARROWS] - path[_ARROWS - 1]
            ahead /= np.hypot(*ahead) or 1.0
            self.add("moving force", "ux", path[_ARROWS], 0.6, ahead)
            if not step:
                self.add("moving force", load.dof or "", places[1], sign, ways[1])

    def draw(self, prefix: str, colour: str | None) -> None:
        """Draw all. With no `colour`, forces are red and imposed motions green."""
        axes = self.page.axes
        for (kind, heads), pairs in self._arrows.items():
            tails, tips = np.array(pairs).swapaxes(0, 1)
            own = colour or (GREEN if kind.startswith(("ground", "support")) else RED)
            if heads:
                symbols.arrows(axes, tails, tips, prefix + kind, own, heads)
            elif kind.endswith("clockwise"):
                symbols.turns(axes, tips, prefix + kind, own, anticlockwise="anti" in kind)
            else:
                symbols.marks(axes, tips, prefix + kind, "P", color=own, markersize=9, zorder=5)
            if kind == "gravity":
                symbols.names(axes, tails, ["g"] * len(tails), (0, 1), own)
        symbols.lines(axes, self._envelopes, None, color=colour or RED, linewidth=0.7)
        path = f"{prefix}path"
        symbols.lines(axes, self._paths, path, color=colour or RED, linewidth=0.9, linestyle="--")
