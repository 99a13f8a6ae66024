"""The marks that a drawing of a model is made of."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.path import Path

from spectral.arrays import Floats
from spectral.plots.style import GREEN, GREY, INK, named, plain
from spectral.plots.view import polyline

# More names than this would hide the drawing.
MOST_NAMES = 40
# A spring and a dashpot, each from (0, 0) to (1, 0).
ZIGZAG = np.array([0, 0.2, 0.25 + 0.1j, 0.35 - 0.1j, 0.45 + 0.1j, 0.55 - 0.1j, 0.65 + 0.1j, 0.7, 1])
POT = np.array([0, 0.45, 0.45 + 0.07j, 0.45 - 0.07j, np.nan, 0.3 + 0.12j, 0.6 + 0.12j])
DASHPOT = np.concatenate([POT, [0.6 - 0.12j, 0.3 - 0.12j, np.nan, 0.6, 1]])
# Most of a circle, anticlockwise, with an arrowhead.
ARC = np.exp(1j * np.linspace(-0.9, 3.6, 30))
TURN = np.append(ARC, ARC[-1] * np.array([1.2 - 0.45j, 1, 0.62 - 0.33j]))


def spacing(places: Any) -> float:
    """The median distance from each of the `places` (n, axis) to its nearest neighbour, or
    infinity."""
    from scipy.spatial import KDTree

    if len(places) < 2 or not (extent := np.ptp(places, axis=0).max()):
        return np.inf
    distinct = np.unique(np.round(np.asarray(places) / extent, 6), axis=0)
    distances = np.asarray(KDTree(distinct).query(distinct, k=2)[0])
    return float(extent * np.median(distances[:, 1]))


def marks(axes: Axes, places: Any, text: str | None, marker: Any, **style: Any) -> None:
    """A marker at each place, shape (n, 2), entered in the legend as `text`."""
    if len(places):
        style = {"color": INK, "markersize": 7, "zorder": 4, **style}
        (line,) = axes.plot(*np.transpose(places), linestyle="", marker=marker, **style)
        if text:
            named(line, text)


def lines(axes: Axes, curves: Any, text: str | None, **style: Any) -> None:
    """Curves, shape (n, point, 2), entered in the legend as `text`."""
    if len(curves):
        (line,) = axes.plot(*polyline(np.asarray(curves, dtype=float)), **style)
        if text:
            named(line, text)


def rigid_lines(axes: Axes, ends: Floats, width: float) -> None:
    """Rigid arms and links between `ends` (n, 2, 2), in a deformed frame with lines of `width`."""
    lines(axes, ends, "rigid arm or link", color=GREY, linewidth=1.2 * width, zorder=1.9)


def between(glyph: Any, start: Floats, end: Floats, width: float) -> Floats:
    """The points (point, 2) of a complex `glyph` such as `ZIGZAG`, stretched from `start` to
    `end`. Its imaginary part, which lies across, is scaled by `width`."""
    chord = complex(*(end - start))
    points = complex(*start) + chord * (glyph.real + 1j * glyph.imag * width / abs(chord))
    return np.stack([points.real, points.imag], axis=-1)


def arrows(
    axes: Axes, tails: Any, tips: Any, text: str | None, colour: str, heads: int = 1
) -> None:
    """Arrows between places, shape (n, 2). Two heads mean a moment, by the right-hand rule."""
    if not len(tails):
        return
    tail, tip = (np.asarray(ends) @ [1, 1j] for ends in (tails, tips))
    outline = [0, 1, 0.78 + 0.09j, 1, 0.78 - 0.09j]
    outline += [np.nan, 0.6 + 0.09j, 0.82, 0.6 - 0.09j] * (heads - 1)
    points = tail[:, None] + (tip - tail)[:, None] * np.array(outline)
    curves = np.stack([points.real, points.imag], axis=-1)
    lines(axes, curves, text, color=colour, linewidth=1.3 if len(tail) < 100 else 0.5, zorder=5)


def turns(
    axes: Axes, places: Any, text: str | None, colour: str, anticlockwise: bool, size: float = 24
) -> None:
    """Circular arrows round places, shape (n, 2), for moments in the plane of the page."""
    x, y = TURN.real * (1 if anticlockwise else -1), TURN.imag
    look = {"color": colour, "markersize": size, "markeredgewidth": 1.3, "fillstyle": "none"}
    marks(axes, places, text, Path(np.stack([x, y], axis=-1)), **look)


def names(
    axes: Axes, places: Any, texts: Sequence[str], side: tuple[int, int], colour: str
) -> None:
    """Texts beside places, towards `side`. Those at one place are listed together."""
    together: dict[tuple[float, float], list[str]] = {}
    for (x, y), text in zip(places, texts, strict=True):
        together.setdefault((float(x), float(y)), []).append(text)
    if len(together) > MOST_NAMES:
        return
    for place, listed in together.items():
        shown = listed if len(listed) <= 5 else [*listed[:4], f"and {len(listed) - 4} more"]
        note(axes, place, "\n".join(plain(text, 24) for text in shown), side, colour, 7)


def note(axes: Axes, place: Any, text: str, side: tuple[int, int], colour: str, gap: float) -> None:
    """A text, `gap` points from a place towards `side`, which has −1, 0 or 1 for x and for y."""
    axes.annotate(
        text,
        place,
        xytext=(gap * side[0], gap * side[1]),
        textcoords="offset points",
        ha=("center", "left", "right")[side[0]],
        va=("center", "bottom", "top")[side[1]],
        color=colour,
        fontsize=8,
        zorder=7,
        bbox={"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 0.5},
    )


def probe_marks(axes: Axes, places: Any, texts: Sequence[str]) -> None:
    """Probes, with their names."""
    marks(axes, places, "probe", "D", color=GREEN, markersize=5, zorder=6)
    names(axes, places, texts, (1, -1), GREEN)
