"""A plate in plan, with its panels, edges, loads and probes, and what it carries."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from spectral.arrays import Floats
from spectral.model import Case, Load, Plate, Probe, Spring
from spectral.model.attachments import acts_on_all_mass, attached, sites_of
from spectral.model.case_tables import member_numbers
from spectral.model.geometry import member_axes, member_points
from spectral.plots import symbols
from spectral.plots.structure.load_cases import load_groups
from spectral.plots.style import (
    AMBER,
    BLUE,
    BROWN,
    INK,
    PINK,
    PURPLE,
    RED,
    legend,
    named,
    new_figure,
    plain,
)

EDGES: dict[str, dict[str, Any]] = {
    "clamped": {"linewidth": 4.0},
    "simply-supported": {"linewidth": 1.8, "linestyle": "--"},
    "free": {"linewidth": 0.7},
    "guided": {"linewidth": 1.8, "linestyle": "-."},
    "anechoic": {"linewidth": 1.8, "linestyle": ":"},
}
SHADES = ("#dbe7f1", "#eef2e0")
# A plan more slender than this is stretched to fit the page.
MOST_SLENDER = 6.0


def draw_plate(case: Case, plate: Plate, title: str) -> Figure:
    """The whole of a finite plate, or the stretch of an endless one that is loaded and probed."""
    first, last = drawn_stretch(case, plate)
    aspect = plate.width / (last - first)
    figure = new_figure(title, float(np.clip(1.9 + 7.4 * aspect, 3.6, 7.5)))
    axes = figure.add_subplot(xlabel="x (m)" if plate.length else "x (m), endless", ylabel="y (m)")
    axes.grid(visible=False)
    _panels(axes, plate, first, last)
    for edge, y in zip(plate.edges, (0.0, plate.width), strict=True):
        symbols.lines(axes, [[(first, y), (last, y)]], edge, color=INK, **EDGES[edge])
    if plate.length:
        ends = [[(x, 0.0), (x, plate.width)] for x in (first, last)]
        symbols.lines(axes, ends, "simply-supported", color=INK, **EDGES["simply-supported"])
    _loads(axes, case)
    draw_attachments(axes, case)
    _frame(axes, case)
    probes = case.probes
    symbols.probe_marks(axes, [_in_plan(case, p) for p in probes], [p.name for p in probes])
    axes.margins(0.04 if plate.length else 0.0, 0.08)
    keep_aspect(axes, aspect)
    legend(figure)
    return figure


def draw_attachments(axes: Axes, case: Case, size: float = 1.0) -> None:
    """What is fixed to the plate, in plan, with markers of this relative `size`."""
    things = [(item, site) for _, item, site in attached(case)]
    springs = [(item, site.point) for item, site in things if isinstance(item, Spring)]
    masses = [site.point for item, site in things if not isinstance(item, Spring)]
    symbols.marks(axes, masses, "mass", "o", color=PURPLE, markersize=11 * size, zorder=3.5)
    for joined, text, marker in ((False, "to the ground", "^"), (True, "to a node", "s")):
        for stiff, kind, colour in ((True, "spring", PINK), (False, "dashpot", BLUE)):
            points = [p for s, p in springs if (bool(s.node), bool(s.stiffness)) == (joined, stiff)]
            look = {"color": colour, "markersize": 12 * size, "markerfacecolor": "none"}
            symbols.marks(
                axes, points, f"{kind} {text}", marker, markeredgewidth=1.6 * size, **look
            )
    corners = [site.corners for site in sites_of(case) if site.size]
    outlines = [[(a, b), (c, b), (c, d), (a, d), (a, b)] for (a, b), (c, d) in corners]
    symbols.lines(axes, outlines, "footprint", color=PURPLE, linewidth=1.0 * size)


def _frame(axes: Axes, case: Case) -> None:
    """The frame that stands on the plate, seen from above."""
    plan = {name: place[:2] for name, place in case.nodes.items()}
    if case.members:
        curves = member_points(case, np.linspace(0, 1, 25))[0][..., :2]
        symbols.lines(axes, curves, "member", color=INK, linewidth=2.2)
    ties: list[Any] = [(s.point, plan[s.node]) for s in case.springs if s.point and s.node]
    pairs = [each.nodes for each in case.springs] + [each.nodes for each in case.bushes]
    ties += [[plan[name] for name in pair] for pair in pairs if pair]
    symbols.lines(axes, ties, None, color=PINK, linewidth=1.0)
    grounded = [each.node for each in case.springs if not each.point]
    grounded += [each.node for each in case.bushes]
    places = [plan[node] for node in grounded if node]
    look = {"color": PINK, "markersize": 14, "markerfacecolor": "none", "markeredgewidth": 1.6}
    symbols.marks(axes, places, "spring from a node to the ground", "v", **look)
    beds = [_member_plans(case)[bed.member] for bed in case.foundations]
    symbols.lines(axes, beds, "foundation", color=BROWN, linewidth=11, alpha=0.35, zorder=1.5)
    arms = [(plan[link.nodes[0]], plan[n]) for link in case.rigid_links for n in link.nodes[1:]]
    symbols.rigid_lines(axes, np.array(arms), 1.5)
    masses = [plan[mass.node] for mass in case.masses if not mass.point]
    symbols.marks(axes, masses, "mass on a node", "o", color=AMBER, markersize=8, zorder=3.6)
    symbols.marks(
        axes, [plan[node] for node in case.supports], "support of a node", "x", markersize=9
    )
    symbols.names(axes, list(plan.values()), list(plan), (-1, 1), INK)


def _member_plans(case: Case) -> dict[str, Floats]:
    """By name, the points (point, 2) of each member in plan."""
    if not case.members:
        return {}
    curves = member_points(case, np.linspace(0, 1, 25))[0][..., :2]
    return {name: curves[number] for name, number in member_numbers(case).items()}


def _is_at_one_place(load: Load) -> bool:
    return bool(load.point or load.node or load.support) or load.at is not None


def _in_plan(case: Case, item: Load | Probe) -> tuple[float, ...]:
    """The x and y (m) of a probe, or of a load at one place."""
    if item.member is None:
        node = item.node or getattr(item, "support", None) or ""
        return item.point or case.nodes[node][:2]
    number = member_numbers(case)[item.member]
    share = (item.at or 0.0) / member_axes(case)[0][number]
    return tuple(member_points(case, np.array([share]))[0][number, 0, :2])


def keep_aspect(axes: Axes, aspect: float) -> None:
    """Use one scale along x and y, unless `aspect`, height over width, is too slender to read."""
    if 1 / MOST_SLENDER <= aspect <= MOST_SLENDER:
        axes.set_aspect("equal")


def drawn_stretch(case: Case, plate: Plate) -> tuple[float, float]:
    """The first and last x (m): the ends, or of an endless plate what is loaded and probed."""
    if plate.length:
        return 0.0, plate.length
    points = [probe.point for probe in case.probes if probe.point]
    points += [load.point for load in case.loads if load.point]
    points += [corner for load in case.loads for corner in load.line or load.patch or ()]
    points += [corner for site in sites_of(case) for corner in site.corners]
    points += [(place[0], place[1]) for place in case.nodes.values()]
    x = [point[0] for point in points] or [0.0]
    margin = max(0.8 * plate.width, 0.15 * (max(x) - min(x)))
    return min(x) - margin, max(x) + margin


def _panels(axes: Axes, plate: Plate, first: float, last: float) -> None:
    y = 0.0
    for index, panel in enumerate(plate.panels):
        axes.fill_between([first, last], y, y + panel.width, color=SHADES[index % 2], linewidth=0)
        if panel.width > 0.05 * plate.width:
            made = plain(panel.material) if panel.material else f"{len(panel.plies)} plies"
            text = f"  {1e3 * panel.total_thickness:.4g} mm, {made}"
            lift = min(0.5 * panel.width, 0.07 * plate.width)
            axes.text(first, y + lift, text, va="center", fontsize=8, color="#555555")
        y += panel.width


def _loads(axes: Axes, case: Case) -> None:
    outlines = _member_plans(case)
    for group in load_groups(case.loads):
        prefix, colour, loads = group.prefix, group.colour or RED, group.loads
        points = [_in_plan(case, each) for each in loads if _is_at_one_place(each)]
        for load in filter(acts_on_all_mass, loads):
            text = f"{prefix}{'ground motion' if load.ground else 'gravity'} along z"
            symbols.marks(axes, [(np.nan, np.nan)], text, r"$\odot$", color=colour, markersize=10)
        # A later load case lies behind, and shows as a ring.
        look = {"markersize": 10 + 3.5 * group.rank, "zorder": 4 - 0.1 * group.rank}
        symbols.marks(axes, points, f"{prefix}load", "o", color=colour, **look)
        lines = [load.line for load in loads if load.line]
        symbols.lines(axes, lines, f"{prefix}line load", color=colour, linewidth=3)
        loaded = [load.member for load in loads if load.member and load.per_length is not None]
        loaded += [name for load in loads for name in load.path or ()]
        curves, text = [outlines[name] for name in loaded], f"{prefix}loaded member"
        symbols.lines(axes, curves, text, color=colour, linewidth=7, alpha=0.4)
        for (x0, y0), (x1, y1) in (load.patch for load in loads if load.patch):
            (patch,) = axes.fill([x0, x1, x1, x0], [y0, y0, y1, y1], color=colour, alpha=0.35)
            named(patch, f"{prefix}pressure")
