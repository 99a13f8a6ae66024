"""Pages of curves: magnitude and phase, time histories, or spectral densities."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from spectral.model.parameters import in_unit
from spectral.output import WRITTEN_UNIT_PREFIX, Output
from spectral.plots import style

MOST_PAGES = 6


@dataclass(frozen=True)
class Trace:
    """A curve over frequency (Hz) or time (s), with its `text` in the legend and its line's `look`.

    A real curve over frequency is a magnitude, unless it is `signed`, as a power is. `peak` is the
    time and value of a history's true peak, if that lies between the samples.
    """

    text: str
    x: Any
    y: Any
    look: dict[str, Any]
    peak: tuple[float, float] | None = None
    signed: bool = False

    def over(self, divisor: complex) -> "Trace":
        """The curve divided by a load's amplitude. A magnitude alone stays one."""
        if divisor == 1:
            return self
        return replace(self, y=self.y / (divisor if np.iscomplexobj(self.y) else abs(divisor)))


@dataclass(frozen=True)
class CurvePanel:
    """Curves of one quantity and unit, which `label` names."""

    label: str
    traces: list[Trace]


def domain_of(output: Output) -> str:
    """The axis that a response runs along: "frequency" or "time"."""
    return "time" if output.type == "time_response" else "frequency"


def draw_panels(
    title: str, output: Output, panels: Sequence[CurvePanel], part: str
) -> Iterator[tuple[str, Figure]]:
    """Pages of panels, in the layout that suits the type of the `output` that they come from."""
    layouts: dict[str, tuple[Callable[[str, Sequence[CurvePanel]], Figure], int]] = {
        "frequency_response": (partial(_bode_plots, output), 2),
        "time_response": (_histories, 4),
        "random_response": (_densities, 3),
    }
    draw, each = layouts[output.type]
    groups = [panels[first : first + each] for first in range(0, len(panels), each)]
    for (name, heading), group in zip(pages(title, part, len(groups)), groups, strict=False):
        yield name, draw(heading, group)


def pages(title: str, part: str, count: int) -> Iterator[tuple[str, str]]:
    """The part of a file's name and the title for each of `count` pages, up to `MOST_PAGES`."""
    for page in range(1, min(count, MOST_PAGES) + 1):
        name = part if page == 1 else f"{part or 'page'}-{page}"
        yield name, title if count == 1 else f"{title} (page {page} of {count})"


def add_speed_axis(axes: Axes, output: Output) -> None:
    """A second scale along the top, if the frequencies were given in a unit such as rpm."""
    unit = str(output.attrs.get(WRITTEN_UNIT_PREFIX + "frequency", "Hz"))
    if not unit.lower().endswith(("hz", "hertz")):
        hertz = in_unit(f"1 {unit}", "Hz")
        conversions: Any = (lambda f: f / hertz, lambda speed: speed * hertz)
        top = axes.secondary_xaxis("top", functions=conversions)
        top.set_xlabel(style.with_unit("speed", unit))


def _histories(title: str, panels: Sequence[CurvePanel]) -> Figure:
    figure, all_axes = style.panels(title, len(panels), 1, 3.2 if len(panels) == 1 else 2.2)
    for axes, panel in zip(all_axes, panels, strict=True):
        for trace in panel.traces:
            style.curve(axes, trace.x, trace.y, trace.text, **{"linewidth": 1.0, **trace.look})
        mark_peaks(axes, panel.traces)
        axes.set_ylabel(panel.label)
        axes.margins(x=0)
        style.legend(axes)
    all_axes[-1].set_xlabel("time (s)")
    return figure


def mark_peaks(axes: Axes, traces: Sequence[Trace]) -> None:
    """Ring each true peak that lies off its curve, within the times that are drawn."""
    for trace in traces:
        if trace.peak and np.nanmin(trace.x) <= trace.peak[0] <= np.nanmax(trace.x):
            look = {"marker": "o", "markersize": 7, "markerfacecolor": "none", "linestyle": ""}
            time, value = trace.peak
            style.curve(axes, [time], [value], "true peak", clip_on=False, **trace.look | look)


def _densities(title: str, panels: Sequence[CurvePanel]) -> Figure:
    figure, all_axes = style.panels(title, len(panels), 1, 3.6 if len(panels) == 1 else 2.7)
    for axes, panel in zip(all_axes, panels, strict=True):
        for trace in panel.traces:
            style.curve(axes, trace.x, trace.y, trace.text, **trace.look)
        style.log_if_positive(axes)
        low, high = axes.dataLim.intervaly
        if 0 < low <= high < 2 * low:  # a flat spectrum, whose rounding would fill the panel
            axes.set_ylim(low / 3, high * 3)
        axes.set_xscale("log", nonpositive="mask")
        axes.set_ylabel(panel.label)
        axes.margins(x=0.01)
        style.legend(axes)
    all_axes[-1].set_xlabel("frequency (Hz)")
    return figure


def _bode_plots(output: Output, title: str, panels: Sequence[CurvePanel]) -> Figure:
    figure = style.new_figure(title, 1.2 + 3.9 * len(panels))
    grid = figure.add_gridspec(2 * len(panels), 1, height_ratios=[2.4, 1] * len(panels))
    for row, panel in enumerate(panels):
        if panel.traces[0].signed:
            whole = figure.add_subplot(grid[2 * row : 2 * row + 2], ylabel=panel.label)
            draw_signed(whole, panel.traces)
            whole.set_xlabel("frequency (Hz)")
            add_speed_axis(whole, output)
            style.legend(whole)
            continue
        size = figure.add_subplot(grid[2 * row], ylabel=panel.label)
        phase = figure.add_subplot(grid[2 * row + 1], sharex=size, ylabel="phase (°)")
        for trace in panel.traces:
            style.curve(size, trace.x, np.abs(trace.y), trace.text, **trace.look)
            if np.iscomplexobj(trace.y):
                _phase(phase, trace)
        style.log_if_positive(size)
        style.log_if_geometric(size, panel.traces[0].x)
        for axes in (size, phase):
            axes.margins(x=0.01)
        size.tick_params(which="both", labelbottom=False)
        phase.set(xlabel="frequency (Hz)", ylim=(-200, 200), yticks=range(-180, 181, 90))
        add_speed_axis(size, output)
        style.legend(size)
    return figure


def draw_signed(axes: Axes, traces: Sequence[Trace]) -> None:
    """Signed values over frequency, on a symmetric logarithmic scale if they span many decades."""
    for trace in traces:
        style.curve(axes, trace.x, np.real(trace.y), trace.text, **trace.look)
    values = np.concatenate([np.real(trace.y) for trace in traces])
    sizes = abs(values[np.isfinite(values) & (values != 0)])
    if not (values < 0).any():
        style.log_if_positive(axes)
    elif sizes.max() > 100 * (least := max(np.quantile(sizes, 0.05), 1e-8 * sizes.max())):
        axes.set_yscale("symlog", linthresh=10 ** np.floor(np.log10(least)))
        axes.autoscale_view()
    style.log_if_geometric(axes, traces[0].x)
    axes.margins(x=0.01)


def _phase(axes: Axes, trace: Trace) -> None:
    order = np.argsort(trace.x, kind="stable")
    x, values = np.asarray(trace.x, dtype=float)[order], trace.y[order]
    degrees = np.where(values == 0, np.nan, np.angle(values, deg=True))
    # An undamped response is real, and rounding must not flip it between 180° and −180°.
    degrees[degrees > 180 - 1e-6] = -180
    wraps = np.flatnonzero(np.abs(np.diff(degrees)) > 270) + 1
    look = {"marker": "o" if len(x) <= style.FEW_POINTS else "", **trace.look}
    style.curve(axes, np.insert(x, wraps, x[wraps]), np.insert(degrees, wraps, np.nan), **look)
