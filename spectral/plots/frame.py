"""A drawing of a frame, with all that is attached to it."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from spectral.arrays import Floats
from spectral.model import Case, Load, Probe, Spring
from spectral.model.case_tables import member_numbers
from spectral.model.geometry import (
    member_axes,
    member_outlines,
    member_points,
    node_places,
    occupied_places,
)
from spectral.model.values import DOFS, is_rotation
from spectral.plots import symbols
from spectral.plots.style import AMBER, BLUE, GREEN, INK, PINK, RED, SKY, legend, new_figure
from spectral.plots.view import draw_triad, view_of

GREY, BROWN = "#666666", "#a07850"


def draw_frame(case: Case, title: str) -> Figure:
    """Members and all that holds, loads or reads them, and in space their local axes."""
    view, places = view_of(case), occupied_places(case)
    extents = np.ptp(places, axis=0)
    width, height = np.ptp(view(places), axis=0) + np.array([0.5, 0.25]) * view.size
    figure = new_figure(title, float(np.clip(1.6 + 7.5 * height / width, 3.4, 8.0)))
    axes = figure.add_subplot()
    _Drawing(case, axes).draw()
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
    return figure


class _Drawing:
    """A frame on the page. `reach` is the length of an arrow or a spring, in m."""

    def __init__(self, case: Case, axes: Axes) -> None:
        self.case, self.axes, self.view = case, axes, view_of(case)
        page = self.view(node_places(case))
        self.nodes = dict(zip(case.nodes, page, strict=True))
        self.outlines, self.lengths = self.view(member_outlines(case)), member_axes(case)[0]
        self.numbers = member_numbers(case)
        self.bars = np.array([member.theory == "truss" for member in case.members], bool)
        self.reach = 0.11 * self.view.size

    def draw(self) -> None:
        self.members()
        self.hinges()
        if self.view.in_space:
            self.section_axes()
        self.foundations()
        self.supports()
        self.springs()
        self.attachments()
        self.loads()
        places = [self.place(probe) for probe in self.case.probes]
        symbols.probe_marks(self.axes, places, [probe.name for probe in self.case.probes])

    def along(self, member: int, fraction: Any) -> Floats:
        outline = self.outlines[member]
        shares = np.linspace(0, 1, len(outline))
        return np.stack([np.interp(fraction, shares, part) for part in outline.T], axis=-1)

    def place(self, item: Load | Probe) -> Floats:
        if item.node is not None:
            return np.asarray(self.nodes[item.node])
        member = self.numbers[item.member or ""]
        return self.along(member, (item.at or 0.0) / self.lengths[member])

    def direction(self, dof: str) -> Floats:
        """The axis of a dof on the page, which is zero for a plane frame's z."""
        return self.view(np.eye(3)["xyz".index(dof[1])])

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

    def hinges(self) -> None:
        places = []
        for index, member in enumerate(self.case.members):
            inset = min(0.2, 0.2 * self.reach / self.lengths[index])
            fractions = [inset if end == "start" else 1 - inset for end in member.hinges]
            places += [self.along(index, fraction) for fraction in fractions]
        size = 5.5 if len(places) < 200 else 1.5
        symbols.marks(self.axes, places, "hinge", "o", markerfacecolor="white", markersize=size)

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

    def supports(self) -> None:
        kinds: dict[str, list[Floats]] = {}
        for node, given in self.case.supports.items():
            support = given if isinstance(given, str) else self.case.held_dofs(node)
            kind = f"holds {', '.join(support)}" if isinstance(support, tuple) else support
            if support:
                kinds.setdefault(kind.replace("fixed", "clamped"), []).append(self.nodes[node])
        size = 11 if len(self.case.supports) < 60 else 4
        partial = 0
        for kind, places in kinds.items():
            marker = {"clamped": "s", "pinned": "^", "anechoic": "*"}.get(kind)
            style = {"markersize": size, "markerfacecolor": "#999999", "zorder": 3}
            if marker is None:
                marker, partial = "^vph<>"[partial % 6], partial + 1
                style["markerfacecolor"] = "white"
            symbols.marks(self.axes, places, kind, marker, **style)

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
        places = [self.nodes[mass.node] for mass in self.case.masses]
        size = 11 if len(places) < 60 else 3
        symbols.marks(self.axes, places, "mass", "o", color="#7b5aa6", markersize=size, zorder=3.5)
        places = [self.nodes[node] for part in self.case.matrices for node, _ in part.dofs]
        symbols.marks(self.axes, places, "attached matrices", "X", color=AMBER)

    def loads(self) -> None:
        pushes: dict[str, list[tuple[Floats, Floats]]] = {}
        for load in self.case.loads:
            dof = load.ground or load.dof or ""
            sign = np.copysign(1, load.amplitude if load.per_length is None else load.per_length)
            arrow = sign * self.reach * self.direction(dof) if dof in DOFS else np.zeros(2)
            kind = "moment" if is_rotation(dof) else "load"
            if dof not in DOFS:
                kind = f"load on {dof}"
            elif not arrow.any():
                kind = "moment, anticlockwise" if sign > 0 else "moment, clockwise"
            if load.ground is not None:
                page = self.view(occupied_places(self.case))
                below = np.array([page[:, 0].mean(), page[:, 1].min() - 1.2 * self.reach])
                kind, tips = "ground acceleration", [below + arrow / 2]
            elif load.per_length is not None:
                tips = list(self.along(self.numbers[load.member or ""], np.linspace(0, 1, 9)))
                arrow = 0.6 * arrow
            else:
                tips = [self.place(load)]
            pushes.setdefault(kind, []).extend((tip - arrow, tip) for tip in tips)
        for kind, pairs in pushes.items():
            self.load_arrows(kind, *np.array(pairs).swapaxes(0, 1))

    def load_arrows(self, kind: str, tails: Floats, tips: Floats) -> None:
        if kind.startswith("load on"):  # a further field has no direction
            symbols.marks(self.axes, tips, kind, "P", color=RED, markersize=9, zorder=5)
        elif kind.endswith("clockwise"):
            turn = r"$\circlearrowleft$" if "anti" in kind else r"$\circlearrowright$"
            style = {"color": RED, "markersize": 20, "markeredgewidth": 0}
            symbols.marks(self.axes, tips, kind, turn, **style)
        else:
            colour = GREEN if kind.startswith("ground") else RED
            symbols.arrows(self.axes, tails, tips, kind, colour, heads=1 + (kind == "moment"))
