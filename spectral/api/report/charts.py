"""A static figure as the data that `assets/charts.js` plots, or else as a picture.

So the report has every figure that the plots have, with the same curves, labels and units.
"""

import io
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.text import Annotation
from matplotlib.ticker import FixedFormatter, FuncFormatter
from PIL import Image

from spectral.api.report.store import Store

Json = dict[str, Any]

_DASHES = {"-": "solid", "--": "dash", ":": "dot", "-.": "dashdot"}
_MARKERS = {"x": "x-thin", "+": "cross-thin", "s": "square", "D": "diamond", "^": "triangle-up"}
_DOTS_AN_INCH = 130


def figure_data(figure: Figure, store: Store) -> Json:
    """A figure's `title`, with either a `picture`, or `charts` and their number of `columns`."""
    title = _text(figure.get_suptitle()).replace("\n", " ")
    if not figure.axes or not all(map(_is_chart, figure.axes)):
        return {"title": title, "picture": store.picture(_png(figure))}
    stacks: list[list[Axes]] = []
    for axes in figure.axes:
        above = stacks[-1][-1] if stacks else None
        tied = above is not None and axes.get_shared_x_axes().joined(axes, above)
        shared = stacks and not (above and above.get_xlabel()) and _columns(axes) == 1
        if tied and shared:
            stacks[-1].append(axes)
        else:
            stacks.append([axes])
    charts = [_chart(stack, figure, store) for stack in stacks]
    return {"title": title, "columns": max(map(_columns, figure.axes)), "charts": charts}


def _columns(axes: Axes) -> int:
    place = axes.get_subplotspec()
    return place.get_gridspec().ncols if place else 1


def _is_chart(axes: Axes) -> bool:
    """Whether it is a graph of curves alone, on axes of numbers."""
    scales = axes.get_xscale() in ("linear", "log") and axes.get_yscale() != "function"
    worded = (FixedFormatter, FuncFormatter)
    named = any(isinstance(a.get_major_formatter(), worded) for a in (axes.xaxis, axes.yaxis))
    plain = axes.axison and axes.get_aspect() == "auto" and axes.name == "rectilinear"
    bands = all(isinstance(each, Rectangle) and _spans(each, axes) for each in axes.patches)
    notes = all(isinstance(each, Annotation) and _anchor(each) for each in axes.texts)
    return bool(
        scales and plain and bands and notes and not (named or axes.collections or axes.images)
    )


def _spans(artist: Artist, axes: Axes) -> str:
    """The axis that places a rule or a band right across the panel. Other artists have none."""
    transform = (
        artist.get_data_transform() if isinstance(artist, Rectangle) else artist.get_transform()
    )
    along = {"x": axes.get_xaxis_transform(), "y": axes.get_yaxis_transform()}
    return next((axis for axis, own in along.items() if transform is own), "")


def _anchor(note: Annotation) -> str:
    """Whether a text's height is in "data" or is a share of the panel's, or else nothing."""
    anchors: dict[object, str] = {"data": "data", ("data", "axes fraction"): "share"}
    return anchors.get(note.xycoords, "")


def _chart(stack: list[Axes], figure: Figure, store: Store) -> Json:
    """Panels one above the other, with one horizontal axis."""
    last = stack[-1]
    # A phase has no name of its own, and goes with the magnitude of its colour.
    names = {
        to_hex(line.get_color()): _name(line)
        for axes in reversed(stack)
        for line in reversed(axes.lines)
        if _name(line)
    }
    below = [axes.get_xlabel() for axes in figure.axes if axes.get_xlabel()]
    label = last.get_xlabel() or figure.get_supxlabel() or (below[-1] if len({*below}) == 1 else "")
    return {
        "title": _text(stack[0].get_title()),
        "x": {
            "label": _text(label),
            "log": last.get_xscale() == "log",
            "range": last.get_xlim(),
            "whole": label == "mode",
        },
        "panels": [_panel(axes, names, store) for axes in stack],
    }


def _panel(axes: Axes, names: dict[str, str], store: Store) -> Json:
    place = axes.get_subplotspec()
    ratios = place.get_gridspec().get_height_ratios() if place else None
    scale = axes.yaxis.get_transform()
    panel: Json = {
        "label": _text(axes.get_ylabel()),
        "log": axes.get_yscale() == "log",
        "linear_within": getattr(scale, "linthresh", None),
        "range": axes.get_ylim(),
        "height": float(np.asarray(ratios)[place.rowspan[0]]) if place and ratios else 1.0,
        "curves": [],
        "rules": [],
        "notes": [
            {"text": _text(note.get_text()), "at": list(map(float, note.xy)), "on": _anchor(note)}
            for note in axes.texts
            if isinstance(note, Annotation)
        ],
    }
    for line in axes.lines:
        x, y = np.asarray(line.get_xydata()).T
        look = {"colour": to_hex(line.get_color()), "dash": _DASHES.get(str(line.get_linestyle()))}
        if axis := _spans(line, axes):
            at = (x if axis == "x" else y).tolist()
            panel["rules"].append({"axis": axis, "at": at, "name": _name(line), **look})
        else:
            name = _name(line) or names.get(to_hex(line.get_color()), "")
            curve = {"name": name, "x": store.curve(x), "y": store.curve(y)}
            panel["curves"].append(curve | look | _strokes(line))
    for band in axes.patches:
        axis = _spans(band, axes)
        corner, far = band.get_patch_transform().transform([[0, 0], [1, 1]])
        at = [float(end["xy".index(axis)]) for end in (corner, far)]
        fill = to_hex(band.get_facecolor(), keep_alpha=True)
        panel["rules"].append({"axis": axis, "at": at, "name": _name(band), "fill": fill})
    return panel


def _strokes(line: Line2D) -> Json:
    strokes: Json = {"width": line.get_linewidth(), "steps": "steps" in line.get_drawstyle()}
    if (marker := str(line.get_marker())) not in ("", " ", "None", "none"):
        hollow = str(line.get_markerfacecolor()) in ("none", "white") or marker in "x+"
        strokes["marker"] = _MARKERS.get(marker, "circle") + "-open" * hollow
        strokes["size"] = line.get_markersize() * (0.5 if marker == "." else 1)
    return strokes


def _name(artist: Artist) -> str:
    return str(vars(artist).get("legend_text", ""))


def _text(text: str) -> str:
    """Undo what `style.plain` did to keep a dollar sign from starting mathematics."""
    return text.replace(r"\$", "$")


def _png(figure: Figure) -> bytes:
    figure.savefig(whole := io.BytesIO(), format="png", dpi=_DOTS_AN_INCH)
    few_colours = Image.open(whole).convert("RGB").quantize(128, dither=Image.Dither.NONE)
    few_colours.save(small := io.BytesIO(), format="png")
    return small.getvalue()
