"""A drawing of a frame, with all that is attached to it."""

from itertools import compress

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from spectral.arrays import Floats
from spectral.model import Case, Probe, Spring
from spectral.model.geometry import in_space, member_points
from spectral.model.lattice import translations, vector_text
from spectral.model.values import DOFS, is_rotation
from spectral.plots import symbols
from spectral.plots.rigid_parts import drawn_places, nodes_of
from spectral.plots.structure import frame_joints
from spectral.plots.structure.frame_detail import detail_window
from spectral.plots.structure.frame_loads import draw_initial_velocities, draw_loads
from spectral.plots.structure.frame_page import FramePage
from spectral.plots.style import (
    AMBER,
    BLUE,
    BROWN,
    GREY,
    INK,
    PAIR_COLOURS,
    PINK,
    PURPLE,
    SKY,
    legend,
    new_figure,
)
from spectral.plots.view import draw_triad, view_of

# In points of type. Shorter arrows would only blot the members.
_SHORTEST_ARROW = 2.0
# More would cover a row of springs, or what an enlarged part is there to show.
_MOST_NAMES_IN_A_CROWD = 12


def draw_frame(case: Case, title: str) -> Figure:
    """The members with their supports, attachments, loads and probes, and in space their local
    axes.

    A frame that is too fine to read as a whole has a second panel, with a part of it enlarged.
    """
    view, places = view_of(case), drawn_places(case)
    extents = np.ptp(places, axis=0)
    width, height = np.ptp(view(places), axis=0) + np.array([0.5, 0.25]) * view.size
    inches, window = float(np.clip(1.6 + 7.5 * height / width, 3.4, 8.0)), detail_window(case)
    if window is None:
        figure = new_figure(title, inches)
        axes = figure.add_subplot()
    else:
        figure, axes = _with_detail(
            case, title, inches, window, bool(np.diff(np.ptp(window, axis=0))[0] > 0)
        )
    FrameDrawing(case, axes).draw()
    axes.set_aspect("equal", adjustable="datalim")
    axes.margins(0.1 if window is None else 0.04)
    axes.set(xlabel="x (m)", ylabel="y (m)")
    if view.in_space or not extents.any():
        axes.set_axis_off()
        draw_triad(axes, view)
    if view.in_space and extents.any():
        sizes = " × ".join(f"{extent:.4g}" for extent in extents * (extents > 1e-12 * view.size))
        axes.set_title(f"{sizes} m along x, y and z", color=GREY)
    legend(figure)
    entries = sum(len(box.get_texts()) for box in figure.legends)
    figure.set_figheight(figure.get_figheight() + 0.08 * max(0, entries - 8))
    return figure


def probe_label(probe: Probe) -> str:
    """Its name, and the cell of a periodic model that it reads, if that is not the one drawn."""
    return f"{probe.name}, in cell {probe.cell}" if np.any(probe.cell) else probe.name


def _with_detail(
    case: Case, title: str, inches: float, window: Floats, tall: bool
) -> tuple[Figure, Axes]:
    """A figure that has the `window` drawn enlarged, and its empty axes for the whole frame.

    `inches` is the height that the figure would have without the enlargement. A `tall` window
    stands beside the frame, and any other below it.
    """
    whole = inches - 1.9
    figure = new_figure(title, inches if tall else whole + 4.6)
    grid = figure.add_gridspec(1, 2) if tall else figure.add_gridspec(2, height_ratios=[whole, 2.9])
    axes, detail = figure.add_subplot(grid[0]), figure.add_subplot(grid[1])
    page = FrameDrawing(case, detail, window)
    page.draw()
    (left, bottom), (right, top) = window
    detail.set(xlim=(left, right), ylim=(bottom, top), aspect="equal")
    detail.set_title("the boxed part, enlarged", color=GREY)
    detail.spines[:].set(visible=True, color=GREY)
    if page.view.in_space:
        detail.set(xticks=[], yticks=[])
    box = [(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)]
    symbols.lines(axes, [box], None, color=GREY, linewidth=0.7, zorder=8)
    return figure, axes


class FrameDrawing(FramePage):
    """A frame on the page, with all its parts."""

    def __init__(self, case: Case, axes: Axes, window: Floats | None = None) -> None:
        super().__init__(case, axes, window)
        self.bars = np.array([member.theory == "truss" for member in case.members], bool)

    def draw(self) -> None:
        self.members()
        frame_joints.draw_rigid_parts(self)
        frame_joints.draw_releases(self)
        if self.view.in_space:
            self.section_axes()
        self.foundations()
        frame_joints.draw_supports(self)
        self.springs()
        frame_joints.draw_bushes(self)
        self.attachments()
        self.periodic_pairs()
        draw_loads(self, self.case.loads)
        draw_initial_velocities(self)
        places = [self.place(probe) for probe in self.case.probes]
        symbols.probe_marks(self.axes, places, list(map(probe_label, self.case.probes)))

    def members(self) -> None:
        seen = self.outlines[self.in_sight(self.outlines.mean(axis=1))]
        width = 2.0 if len(seen) < 300 else 0.5
        if len(seen) > symbols.MOST_NAMES:
            width = min(width, max(0.9, 0.12 * self.scale * float(np.median(self.lengths))))
        meshed = np.array([member.elements is not None for member in self.case.members], bool)
        for chosen, text, colour, share in (
            (~self.bars & ~meshed, "member", INK, 1.0),
            (~self.bars & meshed, "finite elements", SKY, 1.0),
            (self.bars & ~meshed, "truss bar", INK, 0.45),
            (self.bars & meshed, "truss bar, finite elements", SKY, 0.45),
        ):
            curves = self.outlines[chosen]
            symbols.lines(self.axes, curves, text, color=colour, linewidth=share * width)
        names = list(compress(self.nodes, self.in_sight(list(self.nodes.values()))))
        crowded = self.window is not None or len(self.case.springs) > _MOST_NAMES_IN_A_CROWD
        if len(names) <= (_MOST_NAMES_IN_A_CROWD if crowded else symbols.MOST_NAMES):
            places = [self.nodes[name] for name in names]
            symbols.marks(self.axes, places, None, "o", markersize=3.5)
            symbols.names(self.axes, places, names, (-1, 1), GREY)

    def section_axes(self) -> None:
        beams = ~self.bars  # a truss bar is the same whichever way it is turned
        places, local_axes = member_points(self.case, np.array([0.5]))
        middles = self.view(places[beams, 0])
        reach = np.minimum(0.7 * self.reach, 0.22 * self.lengths[beams])[:, None]
        if not beams.any() or self.scale * np.median(reach) < _SHORTEST_ARROW:
            return
        names = ("local x", "local y (height)", "local z (width)")
        if any(section.rotation for section in self.case.sections.values()):
            names = ("local x", "local y", "local z")
        for axis, colour in enumerate((GREY, AMBER, BLUE)):
            tips = middles + reach * self.view(local_axes[beams, 0, axis])
            symbols.arrows(self.axes, middles, tips, names[axis], colour)

    def foundations(self) -> None:
        """A row of springs under a member's deflection, and a band along it for any other field."""
        beds = [(self.numbers[bed.member], bed.dof) for bed in self.case.foundations]
        if not beds:
            return
        depth = 0.45 * self.reach
        counts = np.clip(np.ceil(self.lengths / (0.7 * depth)), 2, 60).astype(np.int64)
        shares = np.minimum(np.arange(counts.max() + 1) / counts[:, None], 1)
        places, local_axes = member_points(self.case, shares)
        for dof in dict.fromkeys(dof for _, dof in beds):
            members = [member for member, under in beds if under == dof]
            text, style = f"foundation under {dof}", {"color": BROWN, "zorder": 1.5}
            if dof not in ("uy", "uz"):
                symbols.lines(self.axes, self.outlines[members], text, **style, lw=8, alpha=0.35)
                continue
            tops = self.view(places[members])
            feet = tops - depth * self.view(local_axes[members, :, DOFS.index(dof)])
            pairs = np.unique(np.stack([tops, feet], axis=2).reshape(-1, 2, 2), axis=0)
            seen = pairs[np.ptp(pairs, axis=1).any(axis=1)]
            if len(members) > symbols.MOST_NAMES:  # a row of short members has one in each cell
                cells = np.floor(seen[:, 0] / (0.7 * depth))
                seen = seen[np.unique(cells, axis=0, return_index=True)[1]]
            coils = [symbols.between(symbols.ZIGZAG, top, foot, depth) for top, foot in seen]
            symbols.lines(self.axes, coils, None, **style, linewidth=0.7)
            symbols.lines(self.axes, feet, text, **style)

    def springs(self) -> None:
        coils: list[Floats] = []
        pots: list[Floats] = []
        rings: dict[str, list[Floats]] = {}
        ground = []
        # Springs to the ground and those between nodes often alternate, and each row has its room.
        rooms = {}
        for grounded in (False, True):
            alike = [each for each in self.case.springs if (each.node is not None) == grounded]
            ends = [[self.nodes[n] for n in nodes_of(each)] for each in alike]
            rooms[grounded] = self.room(np.mean(ends, axis=1) if ends else [])
        for spring in self.case.springs:
            if spring.dof not in DOFS[:3]:
                text = "rotational spring or dashpot"
                text = text if is_rotation(spring.dof) else f"spring or dashpot on {spring.dof}"
                ends = [self.nodes[name] for name in nodes_of(spring)]
                rings.setdefault(text, []).append(np.mean(ends, axis=0))
                continue
            room = rooms[spring.node is not None]
            start, end = self.spring_ends(spring, max(room, 0.2 * self.reach))
            # A spring and its dashpot stand side by side.
            both = bool(spring.stiffness and spring.damping)
            for glyph, value, side, drawn in (
                (symbols.ZIGZAG, spring.stiffness, 0.16j, coils),
                (symbols.DASHPOT, spring.damping, -0.16j, pots),
            ):
                if value:
                    shifted = np.concatenate([[0], glyph + side * both, [1]])
                    drawn.append(symbols.between(shifted, start, end, room))
            if spring.node is not None:
                ground.append(symbols.between(np.array([1 - 0.25j, 1 + 0.25j]), start, end, room))
        width = float(np.clip(0.06 * self.scale * min(rooms.values()), 0.3, 1.2))
        symbols.lines(self.axes, coils, "spring", color=PINK, linewidth=width)
        symbols.lines(self.axes, pots, "dashpot", color=BLUE, linewidth=width)
        symbols.lines(self.axes, ground, None, color=INK, linewidth=width)
        for text, places in rings.items():
            size = self.marker_size(places, 14)
            hollow = {"markerfacecolor": "none", "markersize": size, "color": PINK}
            symbols.marks(self.axes, places, text, "D" if " on " in text else "o", **hollow)

    def spring_ends(self, spring: Spring, length: float) -> tuple[Floats, Floats]:
        """The ends (2,) of a spring's symbol: its nodes or, if it has only one place, that and a
        point `length` (m) away along its dof."""
        start, end = (self.nodes[nodes_of(spring)[at]] for at in (0, -1))
        if np.hypot(*(end - start)) < 1e-6 * self.reach:
            end = start - length * self.direction(spring.dof)
        return start, end

    def periodic_pairs(self) -> None:
        """A ring round the nodes that are the same in the next cell, for each direction."""
        for number, (table, step) in enumerate(
            zip(self.case.periodic, translations(self.case), strict=True)
        ):
            places = [self.nodes[name] for pair in table.pairs for name in pair]
            text = f"periodic pair, {vector_text(self.case, step)} apart"
            ring = {
                "markerfacecolor": "none",
                "markersize": self.marker_size(places, 11 + 4 * number),
            }
            symbols.marks(self.axes, places, text, "o", color=PAIR_COLOURS[number], **ring)

    def attachments(self) -> None:
        places = [
            self.nodes[mass.node] + self.view(in_space(mass.offset)) for mass in self.case.masses
        ]
        size = self.marker_size(places, 11)
        symbols.marks(self.axes, places, "mass", "o", color=PURPLE, markersize=size, zorder=3.5)
        places = [self.nodes[node] for part in self.case.matrices for node, _ in part.dofs]
        symbols.marks(
            self.axes,
            places,
            "attached matrices",
            "X",
            color=AMBER,
            markersize=self.marker_size(places, 7),
        )
