"""The colours, layout, legends and curves that all figures share."""

import io
import textwrap
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, suppress
from contextvars import ContextVar
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from spectral.arrays import Integers

WIDTH = 8.0  # inches
INK, FAINT = "#222222", "#b8b8b8"
# Told apart in grey print and with red–green colour blindness.
BLUE, RED, GREEN, PINK, AMBER, SKY = COLOURS = (
    "#0072b2",
    "#d55e00",
    "#009e73",
    "#cc79a7",
    "#e69f00",
    "#56b4e9",
)
GREY, BROWN, PURPLE, TEAL = "#666666", "#a07850", "#7b5aa6", "#2a8f9d"
#: Of the directions in which a model is periodic.
PAIR_COLOURS = (AMBER, SKY, BROWN)
# None of these marks a part of a model.
LOAD_CASE_COLOURS = ("#aa2266", "#332288", "#999933", "#117733", "#cc6677", "#aa4499")
LONGEST_LABEL = 48
# A curve of more points than this is drawn by its envelope.
MOST_POINTS = 20_000
# A curve of no more points than this has a marker at each.
FEW_POINTS = 30

SETTINGS: Any = {
    "font.size": 9,
    "axes.titlesize": 9.5,
    "figure.titlesize": 11,
    "legend.fontsize": 8,
    "legend.frameon": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.limits": (-3, 5),
    "axes.formatter.use_mathtext": True,
    "axes.prop_cycle": cycler(color=COLOURS),
    "grid.color": "#e6e6e6",
    "lines.linewidth": 1.2,
    "lines.markersize": 4,
    "savefig.dpi": 150,
    "agg.path.chunksize": 10_000,
    "text.usetex": False,
    "text.parse_math": True,
    "pdf.fonttype": 42,
}


class Sheet(Figure):
    """A figure that keeps its style when saved, and that a notebook shows without pyplot."""

    def savefig(self, *args: Any, **kwargs: Any) -> None:
        """Save in the style that it was made in: matplotlib makes ticks only as it draws."""
        with styled():
            super().savefig(*args, **kwargs)

    def show(self, warn: bool = True) -> None:
        """Hand the figure to pyplot and show it. As in `pyplot.show`, a script waits for it."""
        from matplotlib import pyplot

        if not any(pyplot.figure(number) is self for number in pyplot.get_fignums()):
            this_one: Any = lambda *args, **kwargs: self  # noqa: E731
            pyplot.figure(FigureClass=this_one)
        with styled():
            pyplot.show()

    def _repr_png_(self) -> bytes:
        self.savefig(image := io.BytesIO(), format="png", dpi=100)
        return image.getvalue()


#: What makes each new figure. Drawing in a user's own axes puts another maker here.
FIGURE_MAKER: ContextVar[Callable[..., Figure]] = ContextVar("figure_maker", default=Sheet)


def styled() -> AbstractContextManager[None]:
    """The settings under which figures are made. The user's own return afterwards."""
    return mpl.rc_context(SETTINGS)


def plain(text: str, longest: int = LONGEST_LABEL) -> str:
    """A user's text on one line, cut to `longest` characters, and escaped from matplotlib's
    mathtext."""
    text = "".join(letter if letter.isprintable() else " " for letter in str(text))
    return (text if len(text) <= longest else f"{text[: longest - 1]}…").replace("$", r"\$")


def new_figure(title: str, height: float) -> Figure:
    """An empty figure as wide as a page. `title` is the user's text, and may have several lines."""
    figure = FIGURE_MAKER.get()(figsize=(WIDTH, height), layout="constrained")
    parts = title.splitlines()[-3:]
    lines = [line for part in parts for line in textwrap.wrap(part, 85, max_lines=2)]
    figure.suptitle("\n".join(plain(line, 100) for line in lines))
    return figure


def panels(title: str, count: int, columns: int, height: float) -> tuple[Figure, list[Axes]]:
    """A figure with `count` axes in rows, each `height` inches tall."""
    columns = min(columns, count)
    rows = -(-count // columns)
    figure = new_figure(title, 0.9 + rows * height)
    return figure, [figure.add_subplot(rows, columns, place + 1) for place in range(count)]


def first_of(title: str, most: int, count: int) -> str:
    """The title of a figure that shows at `most` so many of `count` things."""
    return title if count <= most else f"{title} (the first {most} of {count})"


def share_x(axes: Axes, other: Axes) -> None:
    """Tie two horizontal axes together, unless a user's own `axes` is tied elsewhere already."""
    with suppress(ValueError):
        axes.sharex(other)


def legend(owner: Axes | Figure, entries: Sequence[tuple[Artist, str]] | None = None) -> None:
    """A legend beside an axes or under a figure, of `entries` or else of what `named` has named."""
    if entries is None:
        entries = list(_named_entries(owner))
    handles = {text: handle for handle, text in entries}
    if not handles:
        return
    if isinstance(owner, Axes):
        place: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1.0, 1.0)}
    else:
        fit = 105 // (min(max(map(len, handles)), LONGEST_LABEL) + 8)
        place = {"loc": "outside lower center", "ncols": min(len(handles), fit)}
    # The texts go in afterwards, since matplotlib drops a label that starts with an underscore.
    box = owner.legend(list(handles.values()), ["label"] * len(handles), **place)
    for shown, text in zip(box.get_texts(), handles, strict=True):
        lines = textwrap.wrap(text, 26, max_lines=3) if isinstance(owner, Axes) else [text]
        shown.set_text("\n".join(map(plain, lines)))


def _named_entries(artist: Artist) -> Iterator[tuple[Artist, str]]:
    """Each artist within `artist` that `named` has named, with its text."""
    for child in artist.get_children():
        # Asking an axis for its children would make all its ticks, which is slow.
        if not isinstance(child, Axis):
            yield from _named_entries(child)
    if "legend_text" in vars(artist):
        yield artist, vars(artist)["legend_text"]


def named(artist: Artist, text: str) -> None:
    """Enter an artist in the `legend` of its axes or figure. Equal texts share an entry."""
    vars(artist)["legend_text"] = text


def curve(axes: Axes, x: Any, y: Any, text: str | None = None, **style: Any) -> None:
    """A line through real points in order of `x`, which are marked if they are few."""
    order = np.argsort(x, kind="stable")
    x, y = _envelope(np.asarray(x)[order], np.asarray(y)[order])
    style.setdefault("marker", "o" if len(x) <= FEW_POINTS else "")
    (line,) = axes.plot(x, y, **style)
    if text is not None:
        named(line, text)


def evenly(count: int, most: int) -> Integers:
    """At most `most` evenly spaced indices into `count` items, with the first and the last."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.int64)


def _envelope(x: Any, y: Any) -> tuple[Any, Any]:
    """The lowest and highest point of each short stretch, so that no peak is lost."""
    if len(x) <= MOST_POINTS:
        return x, y
    stretch = -(-2 * len(x) // MOST_POINTS)
    rows = np.pad(y, (0, -len(y) % stretch), mode="edge").reshape(-1, stretch)
    low, high = np.where(np.isnan(rows), np.inf, rows), np.where(np.isnan(rows), -np.inf, rows)
    extremes = np.stack([low.argmin(axis=1), high.argmax(axis=1)]) + stretch * np.arange(len(rows))
    kept = np.unique(np.minimum([0, *extremes.ravel(), len(x)], len(x) - 1))
    return x[kept], y[kept]


def widen_if_flat(axes: Axes) -> None:
    """Give curves that are constant but for rounding a vertical axis that does not magnify it."""
    low, high = axes.dataLim.intervaly
    if 0 < high - low < 1e-7 * abs(high):
        axes.set_ylim(high - 0.05 * abs(high), high + 0.05 * abs(high))


def log_if_positive(axes: Axes) -> None:
    """Make the vertical axis logarithmic, unless nothing on it is above zero."""
    if any(np.any(np.asarray(line.get_ydata()) > 0) for line in axes.lines):
        axes.set_yscale("log", nonpositive="mask")


def span_x(axes: Axes, x: Any) -> None:
    """Scale the horizontal axis to hold all of `x`, even where no curve has a value."""
    axes.update_datalim(np.stack([x] * 2, axis=1), updatey=False)
    log_if_geometric(axes, x)
    axes.autoscale_view(scaley=False)


def log_if_geometric(axes: Axes, x: Any) -> None:
    """Make the horizontal axis logarithmic where the values are spaced for it."""
    if is_geometric(x):
        axes.set_xscale("log")


def is_geometric(x: Any) -> bool:
    """Whether values are spaced for a logarithmic axis."""
    x = np.sort(x)
    return bool(len(x) > 2 and x[0] > 0 and x[-1] > 10 * x[0] and np.median(x) < 0.3 * x[-1])


def with_unit(quantity: str, unit: str) -> str:
    """An axis label, such as "acceleration (m/s²)"."""
    unit = unit.replace("^2", "²").replace("^3", "³")
    return plain(quantity if unit in ("", "1") else f"{quantity} ({unit})", 80)


def prefix_for(size: float, unit: str) -> tuple[str, float]:
    """The SI prefix that suits a size in m, N or N·m, with its factor: ("k", 1e3) for 5000 N."""
    if not size > 0 or unit not in ("m", "N", "N m", "N m^2"):
        return "", 1.0
    step = int(np.clip(np.floor(np.log10(size) / 3 + 1e-9), *((-3, 0) if unit == "m" else (0, 3))))
    return ("n", "µ", "m", "", "k", "M", "G")[step + 3], 1e3**step


def with_prefix(value: float, unit: str) -> str:
    """Such as "−12.5 kN". NaN is "undetermined"."""
    prefix, factor = prefix_for(abs(value), unit)
    text = f"{value / factor:.4g} {prefix}{unit}".replace("-", "−")
    return "undetermined" if np.isnan(value) else text
