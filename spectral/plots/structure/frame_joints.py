"""The supports, rigid parts, releases and bushes in a drawing of a frame."""

from itertools import cycle

import numpy as np

from spectral.arrays import Floats
from spectral.model.case_tables import turned_support
from spectral.model.frame import end_springs
from spectral.model.geometry import own_axes
from spectral.plots import symbols
from spectral.plots.rigid_parts import ARM, RigidParts, bush_place
from spectral.plots.structure.frame_page import FramePage
from spectral.plots.style import GREY, INK, PINK, TEAL


def draw_supports(page: FramePage) -> None:
    """A marker for each kind of support, and the axes of those that are turned."""
    case = page.case
    kinds: dict[str, list[Floats]] = {}
    for node, given in case.supports.items():
        support = given if isinstance(given, str) else case.held_dofs(node)
        kind = f"holds {', '.join(support)}" if isinstance(support, tuple) else support
        kind += " in its own axes" * bool(turned_support(case, node))
        if support:
            kinds.setdefault(kind.replace("fixed", "clamped"), []).append(page.nodes[node])
    size = page.marker_size([page.nodes[node] for node in case.supports], 11)
    partial = cycle("^vph<>")
    for kind, places in kinds.items():
        marker = {"clamped": "s", "pinned": "^", "anechoic": "*"}.get(kind)
        style = {"markersize": size, "markerfacecolor": "#999999" if marker else "white"}
        symbols.marks(page.axes, places, kind, marker or next(partial), **style, zorder=3)
    turned = [(node, each) for node in case.supports if (each := turned_support(case, node))]
    _own_axes(page, [(page.nodes[node], own_axes(case, each)) for node, each in turned])


def _own_axes(page: FramePage, triads: list[tuple[Floats, Floats]]) -> None:
    """Short arrows, named x′, y′ and z′, for each place (2,) with its axes (3, 3)."""
    count = 3 if page.view.in_space else 2
    tails = [place for place, _ in triads for _ in range(count)]
    tips = [at + 0.9 * page.reach * way for at, axes in triads for way in page.view(axes[:count])]
    symbols.arrows(page.axes, tails, tips, "own axes", GREY)
    symbols.names(page.axes, tips, ["x′", "y′", "z′"][:count] * len(triads), (1, 0), GREY)


def draw_rigid_parts(page: FramePage) -> None:
    """Arms as thick lines. A link has a square on the node that leads, and dots on the others."""
    parts = RigidParts(page.case)
    lines, few = page.view(parts.places), len(parts.places) < 100
    dashes = cycle(["--", ":", "-."])
    for kind in dict.fromkeys(parts.kinds.tolist()):
        some = lines[parts.kinds == kind]
        if kind == ARM:
            look = {"linewidth": 4.0 if few else 1.0, "solid_capstyle": "butt"}
            symbols.lines(page.axes, some, kind, color="#8c8c8c", zorder=1.8, **look)
            continue
        look = {"linewidth": 2.2 if few else 0.5, "ls": next(dashes) if " in " in kind else "-"}
        symbols.lines(page.axes, some, kind, color=TEAL, zorder=2.2, **look)
        marked = {"color": TEAL, "markersize": 7 if few else 2, "zorder": 3.6}
        symbols.marks(page.axes, some[:, 0], "leading node", "s", **marked)
        symbols.marks(page.axes, some[:, 1], None, "o", **marked)


def draw_releases(page: FramePage) -> None:
    """Markers just inside the ends of members: hollow for a release, and filled for a spring."""
    possible = page.case.possible_dofs
    hinge = [dof for dof in ("ry", "rz") if dof in possible]
    kinds: dict[str, list[Floats]] = {}
    for index, member in enumerate(page.case.members):
        for end in (0, 1) if member.hinges or member.releases else ():
            rates = end_springs(member, end)
            fields = [field for field in (*possible, "warp") if field in rates]
            free = [field for field in fields if not rates[field]]
            sprung = [field for field in fields if rates[field]]
            texts = ["hinge" if free == hinge else f"released in {', '.join(free)}"] * bool(free)
            texts += [f"semi-rigid in {', '.join(sprung)}"] * bool(sprung)
            for step, text in enumerate(texts, 1):
                inset = step * min(0.2, 0.2 * page.reach / page.lengths[index])
                kinds.setdefault(text, []).append(page.along(index, abs(end - inset)))
    everywhere = [place for places in kinds.values() for place in places]
    size = 5.5 if len(everywhere) < symbols.MOST_NAMES else page.marker_size(everywhere, 5.5)
    markers = {"released": cycle("sDph"), "semi-rigid": cycle("osDph"), "hinge": cycle("o")}
    for text, places in kinds.items():
        kind = text.split()[0]
        look = {"markerfacecolor": PINK if kind == "semi-rigid" else "white", "markersize": size}
        symbols.marks(page.axes, places, text, next(markers[kind]), **look)


def draw_bushes(page: FramePage) -> None:
    """A marker where each bush's springs are, with its axes if they are turned."""
    case = page.case
    places = page.view(np.reshape([bush_place(case, bush) for bush in case.bushes], (-1, 3)))
    grounded = np.array([bush.node is not None for bush in case.bushes], dtype=bool)
    look = {"markersize": page.marker_size(places, 12), "markerfacecolor": PINK, "zorder": 3.2}
    symbols.marks(page.axes, places[~grounded], "bush", "h", color=PINK, **look)
    symbols.marks(page.axes, places[grounded], "bush to the ground", "H", color=INK, **look)
    bushes = zip(places, case.bushes, strict=True)
    _own_axes(page, [(place, own_axes(case, bush)) for place, bush in bushes if bush.x])
