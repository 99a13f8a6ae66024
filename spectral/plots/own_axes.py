"""Drawing any figure in axes that the user has made.

The figure is made as usual, but on a stand-in that hands out the user's axes as its first panels.
Further panels and the title stay on the stand-in, which is thrown away.
"""

from collections.abc import Callable, Iterable
from functools import partial
from itertools import count
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from spectral.plots import style
from spectral.plots.style import COLOURS

#: One axes, or a list or an array of them.
Panels = Axes | Iterable[Any]


class _StandIn(Figure):
    """A figure that hands out the `given` axes as its first subplots, and lists all in `panels`."""

    def __init__(self, given: list[Axes], panels: list[Axes], **options: Any) -> None:
        super().__init__(**options)
        self._given, self._panels = given, panels

    def add_subplot(self, *place: Any, **options: Any) -> Any:
        if len(self._panels) < len(self._given):
            axes = self._given[len(self._panels)]
            if (other := options.pop("sharex", None)) is not None:
                style.share_x(axes, other)
            options.pop("sharey", None)
            axes.set(**options)
        else:
            axes = super().add_subplot(*place, **options)
        self._panels.append(axes)
        return axes

    def colorbar(self, mappable: Any, *args: Any, **options: Any) -> Any:
        beside, used = list(np.ravel(options.pop("ax", []))), self._given[: len(self._panels)]
        if own := used if beside == self.axes else [axes for axes in beside if axes in used]:
            if getattr(mappable, "axes", None) not in used:
                mappable = ScalarMappable(mappable.norm, mappable.cmap)
            options["ax"] = own
            return own[0].figure.colorbar(mappable, *args, **options)
        return None

    def supxlabel(self, t: str, **options: Any) -> Any:
        for axes in self._panels:
            axes.set_xlabel(t)

    def supylabel(self, t: str, **options: Any) -> Any:
        for axes in self._panels:
            axes.set_ylabel(t)


def drawn_in(ax: object, draw: Callable[[], object]) -> Figure:
    """Put the first panels of the figure that `draw` makes in `ax`, and return their figure."""
    given: list[Any] = np.ravel(np.array(ax, dtype=object)).tolist()
    if not given or not all(isinstance(axes, Axes) for axes in given):
        raise TypeError(f"ax: must be a matplotlib Axes or several, not {type(ax).__name__}")
    earlier, panels = [set(axes.get_children()) for axes in given], list[Axes]()
    token = style.FIGURE_MAKER.set(partial(_StandIn, given, panels))
    try:
        draw()
    finally:
        style.FIGURE_MAKER.reset(token)
    shared_label = next(filter(None, (axes.get_xlabel() for axes in reversed(panels))), "")
    for axes, old in zip(panels, earlier, strict=False):
        new = [artist for artist in axes.get_children() if artist not in old]
        _continue_colours(old, new)
        _relabel(axes, new)
        axes.set_xlabel(axes.get_xlabel() or shared_label)  # it may be on a panel further down
        axes.tick_params(labelbottom=True)
    figure: Figure = given[0].figure.figure  # the second step leaves a subfigure
    return figure


def _continue_colours(old: set[Artist], new: list[Artist]) -> None:
    """Move new curves along the palette, past the colours of those that were there."""

    def place(artist: Artist) -> int:
        colour = artist.get_color() if isinstance(artist, Line2D) else None
        return COLOURS.index(colour) if isinstance(colour, str) and colour in COLOURS else -1

    shift = 1 + max(map(place, old), default=-1)
    for artist in new:
        if isinstance(artist, Line2D) and place(artist) >= 0:
            artist.set_color(COLOURS[(place(artist) + shift) % len(COLOURS)])


def _relabel(axes: Axes, new: list[Artist]) -> None:
    """Turn the names of `new` artists into matplotlib labels, and redraw the legend with the old
    ones."""
    taken = axes.get_legend_handles_labels()[1]
    named = {vars(each).pop("legend_text"): each for each in new if hasattr(each, "legend_text")}
    for text, artist in named.items():
        label = style.plain(text)
        label = f" {label}" if label.startswith("_") else label  # or matplotlib would drop it
        labels = (label if number == 1 else f"{label} ({number})" for number in count(1))
        artist.set_label(next(each for each in labels if each not in taken))
    if named and axes.get_legend_handles_labels()[0]:
        axes.legend()
