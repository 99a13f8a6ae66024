"""A drawing of a frame, with all that is attached to it."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from spectral.arrays import Floats
from spectral.model import Case, Spring
from spectral.model.geometry import in_space, member_points
from spectral.model.values import DOFS, is_rotation
from spectral.plots import frame_joints, symbols
from spectral.plots.frame_loads import draw_initial_velocities, draw_loads
from spectral.plots.frame_page import FramePage
from spectral.plots.rigid_parts import drawn_places
from spectral.plots.style import (
    AMBER,
    BLUE,
    BROWN,
    GREY,
    INK,
    PINK,
    PURPLE,
    SKY,
    legend,
    new_figure,
)
from spectral.plots.view import draw_triad, view_of


def draw_frame(case: Case, title: str) -> Figure:
    """Members and all that holds, loads or reads them, and in space their local axes."""
    view, places = view_of(case), drawn_places(case)
    extents = np.ptp(places, axis=0)
    width, height = np.ptp(view(places), axis=0) + np.array([0.5, 0.25]) * view.size
    figure = new_figure(title, float(np.clip(1.6 + 7.5 * height / width, 3.4, 8.0)))
    axes = figure.add_subplot()
    FrameDrawing(case, axes).draw()
    axes.set_aspect("equal", adjustable="datalim")
    axes.margins(0.1)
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


class FrameDrawing(FramePage):
    """A frame on the page, with all its parts."""

    def __init__(self, case: Case, axes: Axes) -> None:
        super().__init__(case, axes)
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
        draw_loads(self, self.case.loads)
        draw_initial_velocities(self)
        places = [self.place(probe) for probe in self.case.probes]
        names = [
            f"{probe.name}, in cell {probe.cell}" if np.any(probe.cell) else probe.name
            for probe in self.case.probes
        ]
        symbols.probe_marks(self.axes, places, names)

    def members(self) -> None:
        width = 2.0 if len(self.outlines) < 300 else 0.5
        meshed = np.array([member.elements is not None for member in self.case.members], bool)
        for chosen, text, colour, share in (
            (~self.bars & ~meshed, "member", INK, 1.0),
            (~self.bars & meshed, "finite elements", SKY, 1.0),
            (self.bars & ~meshed, "truss bar", INK, 0.45),
            (self.bars & meshed, "truss bar, finite elements", SKY, 0.45),
        ):
            curves = self.outlines[chosen]
            symbols.lines(self.axes, curves, text, color=colour, linewidth=share * width)
        if len(self.nodes) <= symbols.MOST_NAMES:
            places = list(self.nodes.values())
            symbols.marks(self.axes, places, None, "o", markersize=3.5)
            symbols.names(self.axes, places, list(self.nodes), (-1, 1), GREY)

    def section_axes(self) -> None:
        beams = ~self.bars  # a truss bar is the same whichever way it is turned
        places, local_axes = member_points(self.case, np.array([0.5]))
        middles = self.view(places[beams, 0])
        reach = np.minimum(0.7 * self.reach, 0.22 * self.lengths[beams])[:, None]
        for axis, colour in enumerate((GREY, AMBER, BLUE)):
            tips = middles + reach * self.view(local_axes[beams, 0, axis])
            text = ("local x", "local y (height)", "local z (width)")[axis]
            symbols.arrows(self.axes, middles, tips, text, colour)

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
            coils = [symbols.between(symbols.ZIGZAG, top, foot, depth) for top, foot in seen]
            symbols.lines(self.axes, coils, None, **style, linewidth=0.7)
            symbols.lines(self.axes, feet, text, **style)

    def springs(self) -> None:
        coils: list[Floats] = []
        pots: list[Floats] = []
        rings: dict[str, list[Floats]] = {}
        ground = []
        for spring in self.case.springs:
            if spring.dof not in DOFS[:3]:
                text = "rotational spring or dashpot"
                text = text if is_rotation(spring.dof) else f"spring or dashpot on {spring.dof}"
                ends = [self.nodes[name] for name in spring.nodes or [spring.node or ""]]
                rings.setdefault(text, []).append(np.mean(ends, axis=0))
                continue
            start, end = self.spring_ends(spring)
            # A spring and its dashpot stand side by side.
            both = bool(spring.stiffness and spring.damping)
            for glyph, value, side, drawn in (
                (symbols.ZIGZAG, spring.stiffness, 0.16j, coils),
                (symbols.DASHPOT, spring.damping, -0.16j, pots),
            ):
                if value:
                    shifted = np.concatenate([[0], glyph + side * both, [1]])
                    drawn.append(symbols.between(shifted, start, end, self.reach))
            if spring.node is not None:
                ground.append(
                    symbols.between(np.array([1 - 0.25j, 1 + 0.25j]), start, end, self.reach)
                )
        symbols.lines(self.axes, coils, "spring", color=PINK)
        symbols.lines(self.axes, pots, "dashpot", color=BLUE)
        symbols.lines(self.axes, ground, None, color=INK)
        hollow = {"markerfacecolor": "none", "markersize": 14, "color": PINK}
        for text, places in rings.items():
            symbols.marks(self.axes, places, text, "D" if " on " in text else "o", **hollow)

    def spring_ends(self, spring: Spring) -> tuple[Floats, Floats]:
        """Its two nodes or, where there is one place only, that and a place along its dof."""
        start, end = (self.nodes[name] for name in spring.nodes or [spring.node or ""] * 2)
        if np.hypot(*(end - start)) < 1e-6 * self.reach:
            end = start - self.reach * self.direction(spring.dof)
        return start, end

    def attachments(self) -> None:
        places = [
            self.nodes[mass.node] + self.view(in_space(mass.offset)) for mass in self.case.masses
        ]
        size = 11 if len(places) < 60 else 3
        symbols.marks(self.axes, places, "mass", "o", color=PURPLE, markersize=size, zorder=3.5)
        places = [self.nodes[node] for part in self.case.matrices for node, _ in part.dofs]
        symbols.marks(self.axes, places, "attached matrices", "X", color=AMBER)
