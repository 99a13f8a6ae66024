"""Frequency responses and time histories, alone or under a closed form or a measurement."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from spectral.io.curves import input_for, is_transmissibility
from spectral.io.labels import pick, probe_units, true_peak_above_samples
from spectral.io.load_cases import acting_loads
from spectral.model import Case, Load, Probe
from spectral.model.relative_motion import is_relative, is_shaken, reads_translation
from spectral.model.values import DOFS
from spectral.output import Output
from spectral.plots import style
from spectral.plots.style import COLOURS, INK

PROBES_A_PANEL = len(COLOURS)
PANELS_A_PAGE = {"frequency": 2, "time": 4, "density": 3}
MOST_PAGES = 6


@dataclass(frozen=True)
class Trace:
    """A curve over frequency (Hz) or time (s). A real one over frequency has no phase.

    `peak` is the time and value of a history's true peak, where that lies off the curve. A
    `signed` one, such as a power, is drawn over frequency by its real part.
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


class Scale(NamedTuple):
    """How a probe's response is drawn: divided by `divisor`, on an axis with this `label`."""

    label: str
    divisor: complex = 1.0


def draw_responses(case: Case, title: str, output: Output) -> Iterator[tuple[str, Figure]]:
    """Probes of one quantity share a panel. A closed form is dashed over them."""
    alike: dict[Scale, list[int]] = {}
    for index in range(len(output["probe"])):
        alike.setdefault(scale_of(case, output, index), []).append(index)
    panels = [
        CurvePanel(label, probe_traces(output, probes[first : first + PROBES_A_PANEL], divisor))
        for (label, divisor), probes in alike.items()
        for first in range(0, len(probes), PROBES_A_PANEL)
    ]
    yield from draw_panels(title, domain_of(output), panels, "")


def domain_of(output: Output) -> str:
    """The axis that a response runs along: frequency or time."""
    return output.variables["response"].dims[-1]


def probe_labels(case: Case, output: Output, shown: Sequence[str] = ()) -> list[str]:
    """Each probe's quantity and its unit, or the one to be `shown` instead, as an axis label."""
    probes, loads = {probe.name: probe for probe in case.probes}, acting_loads(case, output)
    units = probe_units(output)
    readings = zip(output["probe"], units, shown or units, strict=True)
    return [_label(probes[name], unit, loads, text) for name, unit, text in readings]


def _label(probe: Probe, unit: str, loads: list[Load], shown: str = "") -> str:
    turned = {("displacement", "rad"): "rotation", ("force", "N m"): "moment"}
    quantity = turned.get((probe.quantity, unit), probe.quantity.replace("_", " "))
    if probe.dof not in (None, *DOFS):
        quantity = f"{probe.dof} {probe.quantity}".removesuffix(" displacement")
    if is_shaken(loads) and reads_translation(probe):
        quantity = f"{'absolute' if probe.absolute else 'relative'} {quantity}"
    quantity += f" below {probe.low_pass:g} Hz" if probe.low_pass else ""
    return style.with_unit(quantity, shown or unit)


def scale_of(
    case: Case, output: Output, index: int, in_matrix: bool = False, absolute: bool | None = None
) -> Scale:
    """How one probe of one load case is drawn, or would be if it were `absolute` or were not.

    A transmissibility is drawn as the pure number that it is. `in_matrix`, every response to a
    single input is per unit of that, and labelled by its unit alone.
    """
    probe = next(probe for probe in case.probes if probe.name == output["probe"][index])
    if absolute is not None:
        probe = probe.model_copy(update={"absolute": absolute})
    unit, loads = str(output["unit"][index]), acting_loads(case, output)
    source, relative = input_for(case, output, unit), is_relative(loads, probe)
    if source and is_transmissibility(unit, source.unit, relative):
        return Scale("transmissibility", source.amplitude)
    if not in_matrix:
        return Scale(_label(probe, unit, loads))
    units = [unit, source.unit] if source else [unit]
    ratio = "/".join(f"({each})" if source and {*each} & {*"/ "} else each for each in units)
    label = "relative, " * relative + ratio.replace("^2", "²")
    return Scale(label, source.amplitude if source else 1.0)


def probe_trace(output: Output, index: int, colour: Any) -> Trace:
    """The response of one probe."""
    values = pick(output.variables["response"], {"probe": index}).values
    peak = true_peak_above_samples(output, {"probe": index})
    name, along = str(output["probe"][index]), output[domain_of(output)]
    return Trace(name, along, values, {"color": colour}, peak, is_signed(output, index))


def is_signed(output: Output, index: int) -> bool:
    """Whether a probe's frequency response has a sign in place of a phase, as a power has."""
    return probe_units(output)[index] == "W"


def probe_traces(output: Output, probes: list[int], divisor: complex) -> list[Trace]:
    """The responses of some probes and then their closed forms, all divided by `divisor`."""
    traces = [probe_trace(output, index, COLOURS[place]) for place, index in enumerate(probes)]
    if "reference" in output.variables:
        look = {"color": INK, "linestyle": (0, (3, 3)), "linewidth": 0.8, "marker": ""}
        if len(traces[0].x) <= 30:
            look |= {"marker": "x", "linestyle": ""}
        for index in probes:
            values = pick(output.variables["reference"], {"probe": index}).values
            traces.append(Trace("closed form", traces[0].x, values, look))
    return [trace.over(divisor) for trace in traces]


def draw_panels(
    title: str, domain: str, panels: Sequence[CurvePanel], part: str
) -> Iterator[tuple[str, Figure]]:
    """Panels on as many pages as they need, up to a limit. Later pages are numbered from 2."""
    each = PANELS_A_PAGE[domain]
    pages = -(-len(panels) // each)
    for page in range(min(pages, MOST_PAGES)):
        shown = panels[page * each : (page + 1) * each]
        heading = title if pages == 1 else f"{title} (page {page + 1} of {pages})"
        draw = {"frequency": _spectra, "time": _histories, "density": _densities}[domain]
        figure = draw(heading, shown)
        yield f"{part or 'page'}-{page + 1}" if page else part, figure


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


def _spectra(title: str, panels: Sequence[CurvePanel]) -> Figure:
    figure = style.new_figure(title, 1.2 + 3.9 * len(panels))
    grid = figure.add_gridspec(2 * len(panels), 1, height_ratios=[2.4, 1] * len(panels))
    for row, panel in enumerate(panels):
        if panel.traces[0].signed:
            whole = figure.add_subplot(grid[2 * row : 2 * row + 2], ylabel=panel.label)
            draw_signed(whole, panel.traces)
            whole.set_xlabel("frequency (Hz)")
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
        style.legend(size)
    return figure


def draw_signed(axes: Axes, traces: Sequence[Trace]) -> None:
    """Real parts over frequency. Many decades get a scale that is logarithmic on both sides of
    0."""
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
    look = {"marker": "o" if len(x) <= 30 else "", **trace.look}
    style.curve(axes, np.insert(x, wraps, x[wraps]), np.insert(degrees, wraps, np.nan), **look)
