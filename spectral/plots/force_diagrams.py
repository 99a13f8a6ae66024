"""Diagrams of section forces, drawn across the members of a frame.

A bending moment lies on the side that it stretches. A force keeps the sign that a probe gives it,
and a positive one lies towards the local axis.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from spectral.arrays import Floats
from spectral.io.static_results import SectionForce, largest, section_forces
from spectral.model import Case
from spectral.model.geometry import member_points
from spectral.model.values import DOFS
from spectral.output import Output
from spectral.plots import style, symbols
from spectral.plots.rigid_parts import RigidParts
from spectral.plots.structure.frame_page import FramePage, page_box
from spectral.plots.style import BLUE, GREY, INK, RED
from spectral.plots.view import draw_triad

# By a section force's dof: the local direction in which a positive value is drawn, and its meaning.
_SIDES = {
    "ux": ("uy", "tension is positive, and lies towards local +y"),
    "uy": ("uy", "positive, and drawn, along local +y on the +x face"),
    "uz": ("uz", "positive, and drawn, along local +z on the +x face"),
    "rx": ("uy", "positive about local +x on the +x face; drawn towards +y"),
    "ry": ("uz", "drawn on the side in tension; positive stretches local +z"),
    "rz": ("-uy", "drawn on the side in tension; positive stretches local −y"),
}
_OTHER_SIDE = ("uy", "positive is drawn towards local +y")
# A larger frame has only its highest and its lowest value written.
_MOST_MEMBERS = 60
# The room that a written value takes, in inches, and the least share of the peak that is written.
_LABEL_ROOM, _WORTH_WRITING = np.array([0.42, 0.15]), 0.02


def force_figures(case: Case, title: str, output: Output) -> Iterator[tuple[str, Figure]]:
    """A figure of forces and one of moments, each with a panel for all that are not zero."""
    found = section_forces(output)
    forces = [each for each in found if each.field in DOFS[:3]]
    moments = [each for each in found if each.field not in DOFS[:3]]
    for part, some in (("forces", forces), ("moments", moments)):
        if some:
            yield part, _figure(case, title, output, some)


def _figure(case: Case, title: str, output: Output, forces: list[SectionForce]) -> Figure:
    low, high = page_box(case, 0.15)
    aspect = float((high - low)[1] / (high - low)[0])
    columns = min(len(forces), 1 if aspect < 0.5 else 2)
    height = float(np.clip(aspect * (style.WIDTH - 0.4) / columns + 0.5, 2.2, 5.5))
    figure, all_axes = style.panels(title, len(forces), columns, height)
    for axes, (name, field, unit, values) in zip(all_axes, forces, strict=True):
        page, (side, meaning) = FramePage(case, axes), _SIDES.get(field, _OTHER_SIDE)
        view, width = page.view, float(np.clip(8 / np.sqrt(len(values)), 0.2, 1.5))
        symbols.lines(axes, page.outlines, None, color=INK, linewidth=width, zorder=3)
        symbols.lines(axes, view(RigidParts(case).places), None, color=GREY, linewidth=width)
        least = 0.08 if len(values) <= _MOST_MEMBERS else 0.03
        reach = np.clip(0.25 * np.median(page.lengths), least * view.size, 0.12 * view.size)
        prefix, size = style.prefix_for(largest(values), unit)
        axes.update_datalim([low, high])
        inches = min(style.WIDTH / columns, (height - 0.5) / aspect) / (high - low)[0]
        draw_diagram(page, output, values / size, side, float(reach), inches)
        axes.set_title(style.with_unit(name, prefix + unit), pad=16)
        look: dict[str, Any] = {"ha": "center", "va": "bottom", "fontsize": 7.5, "color": GREY}
        axes.annotate(meaning, (0.5, 1), (0, 3), "axes fraction", "offset points", **look)
        axes.set_aspect("equal", adjustable="datalim")
        axes.margins(0.03)
        axes.set_axis_off()
    if view.in_space:
        draw_triad(all_axes[-1], view)
    style.legend(figure)
    return figure


def draw_diagram(
    page: FramePage, output: Output, values: Floats, side: str, reach: float, inches: float = 0.0
) -> None:
    """Shade `values` (member, point) across the members. The largest is drawn `reach` (m) long.

    Positive values lie along the local dof `side`, such as "uy" or "-uy". `inches` is the scale of
    the page in inches per metre, which decides how many values have room to be written.
    """
    axes = member_points(page.case, output["distance"][...] / page.lengths[:, None])[1]
    across = page.view(axes[:, :, DOFS.index(side[-2:])]) * reach / largest(values)
    across *= -1 if side.startswith("-") else 1
    feet = page.view(output["position"][...])
    for text, colour, signed in (
        ("positive", BLUE, np.maximum(values, 0)),
        ("negative", RED, np.minimum(values, 0)),
    ):
        if (shown := signed.any(axis=1)).any():
            outlines = np.hstack([feet + signed[..., None] * across, feet[:, ::-1]])[shown]
            width = 0.8 if len(values) <= _MOST_MEMBERS else 0.2
            shade = PolyCollection(
                list(outlines), facecolors=(colour, 0.25), edgecolors=colour, linewidths=width
            )
            page.axes.add_collection(shade)
            style.named(shade, text)
    room = _LABEL_ROOM / (inches or 0.6 * style.WIDTH / page.view.size)
    written = np.zeros((0, 2))
    for at in _places_to_label(values, np.asarray(output["distance"])):
        away = values[at] * across[at]
        tip, way = feet[at] + away, away / (np.hypot(*away) or 1.0)
        towards = np.where(abs(way) > 0.4, np.sign(way), 0).astype(np.int64)
        middle = tip + towards * room / 2
        if not (abs(written - middle) < room).all(axis=1).any():
            written = np.vstack([written, middle])
            colour = BLUE if values[at] > 0 else RED
            text = f"{values[at]:.4g}".replace("-", "−")
            symbols.note(page.axes, tip, text, (towards[0], towards[1]), colour, 2)


def _places_to_label(values: Floats, distance: Floats) -> list[tuple[int, int]]:
    """The (member, point) of each value worth writing, largest first.

    These are a member's ends, jumps and local extremes, or its middle if the value is constant.
    """
    peak, last = largest(values), values.shape[1] - 1
    places = set()
    if len(values) > _MOST_MEMBERS:
        places = {divmod(int(at), last + 1) for at in (values.argmax(), values.argmin())}
    for member in () if places else range(len(values)):
        rounded = np.round(values[member] / peak, 6)
        # Of a level stretch, the middle is written.
        levels = (np.flatnonzero(rounded == level) for level in (rounded.max(), rounded.min()))
        points = [int(level[len(level) // 2]) for level in levels]
        points += [end for end in (0, last) if rounded[end] not in rounded[points]]
        slopes = np.diff(rounded)
        points += (1 + np.flatnonzero(slopes[1:] * slopes[:-1] < 0)).tolist()
        close = np.diff(distance[member]) < 1e-3 * distance[member, -1] / last
        for jump in np.flatnonzero(close & (abs(slopes) > _WORTH_WRITING)).tolist():
            points += [at for at in (jump, jump + 1) if rounded[at] not in rounded[points]]
        places |= {(member, point) for point in points}
    worth = sorted(at for at in places if abs(values[at]) > _WORTH_WRITING * peak)
    return sorted(worth, key=lambda at: -abs(values[at]))
