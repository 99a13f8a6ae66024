"""Dispersion curves, and the shapes of a strip's branches across its width."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from spectral.model import Case
from spectral.output import Output
from spectral.plots import style, symbols
from spectral.plots.style import COLOURS, FAINT, INK
from spectral.plots.waves.strip_shapes import draw_branch_shapes, draw_wave_shapes
from spectral.plots.waves.wall_waves import draw_wall_waves
from spectral.plots.waves.wave_spectrum import draw_spectrum

MOST_SHAPES = 12
MOST_FAINT = 100
# The phase speed is endless at a cut-on, so its axis stops at this many times the usual speed.
HEADROOM = 1.6
# Cut-ons closer than this share of the axis have no room for a label each.
CROWDED = 0.03


def draw_dispersion(case: Case, title: str, output: Output) -> Iterator[tuple[str, Figure]]:
    """Wavenumber and both speeds against frequency, and then a strip's shapes and all its waves."""
    if "member" in output.attrs:
        title += f' in member "{output.attrs["member"]}"'
    below_cut_on = not (np.asarray(output["propagating"]) == 1).any()
    yield "", _curves(title + ": no wave propagates" * below_cut_on, output)
    if "wall" in output.variables:
        yield from draw_wall_waves(title, output, MOST_SHAPES)
    elif case.plate and "shape" in output.variables:
        yield "shapes", draw_branch_shapes(case.plate, title, output, MOST_SHAPES)
    if "complex_wavenumber" in output.variables:
        yield "spectrum", draw_spectrum(title, output)
        if "y" in output.variables:
            yield from draw_wave_shapes(title, output, MOST_SHAPES)


def _curves(title: str, output: Output) -> Figure:
    figure, (numbers, phase, group) = style.panels(title, 3, 1, 2.4)
    hertz, k = np.asarray(output["frequency"]), np.asarray(output["wavenumber"])
    speeds = {phase: np.abs(output["phase_speed"]), group: np.asarray(output["group_speed"])}
    propagating = np.asarray(output["propagating"]) == 1
    backward, oscillating = propagating & (k.real < 0), ~propagating & (abs(k.real) > 0)
    for index, name in enumerate(output["branch"][: len(COLOURS) + MOST_FAINT]):
        look: dict[str, Any] = {"color": FAINT, "linewidth": 0.7, "zorder": 1.5}
        if index < len(COLOURS):
            look = {"color": COLOURS[index]}
        text = str(name) if index < len(COLOURS) else "higher branches"
        forward = propagating[index] & ~backward[index]
        style.curve(numbers, hertz, np.where(forward, k[index].real, np.nan), text, **look)
        for shown, dashes in ((backward[index], "-."), (oscillating[index], ":")):
            if shown.any():
                sizes = np.where(shown, abs(k[index].real), np.nan)
                style.curve(numbers, hertz, sizes, linestyle=dashes, **look)
        if (k[index].imag < 0).any():
            decays = np.where(propagating[index], np.nan, k[index].imag)
            style.curve(numbers, hertz, decays, linestyle="--", **look)
        for axes, speed in speeds.items():
            style.curve(axes, hertz, np.where(backward[index], np.nan, speed[index]), **look)
            if backward[index].any():
                sizes = np.where(backward[index], speed[index], np.nan)
                style.curve(axes, hertz, sizes, linestyle="-.", **look)

    numbers.set_ylabel("wavenumber (rad/m)")
    if (k.imag < 0).any():
        numbers.axhline(0, color=INK, linewidth=0.6)
        style.curve(numbers, [], [], "evanescent, as −decay rate", color=INK, ls="--", marker="")
    for shown, text, dashes in (
        (oscillating, "|Re k| of a decaying wave", ":"),
        (backward, "backward, as −k and −phase speed", "-."),
    ):
        if shown.any():
            style.curve(numbers, [], [], text, color=INK, ls=dashes, marker="")
    phase.set_ylabel("phase speed (m/s)")
    group.set(xlabel="frequency (Hz)", ylabel="group speed (m/s)")
    for axes in (numbers, phase):
        style.share_x(axes, group)
        axes.tick_params(labelbottom=False)
    for axes in (numbers, phase, group):
        style.span_x(axes, hertz)
    if group.get_xscale() == "log" and propagating.any():
        numbers.set_yscale("symlog", linthresh=10 ** np.floor(np.log10(abs(k)[abs(k) > 0].min())))
        numbers.autoscale_view()
        phase.set_yscale("log")
        group.set_yscale("log")
    else:
        phase.set_ylim(bottom=0)
        group.set_ylim(bottom=0)
    phase.set_ylim(top=_ceiling(*speeds.values()))
    _mark_cut_ons([numbers, phase, group], output, hertz)
    figure.align_ylabels()
    style.legend(figure)
    return figure


def _ceiling(phase: Any, group: Any) -> float | None:
    """The top of the axis of phase speed: above all group speeds, and the phase speeds far from
    a cut-on."""
    usual = np.fmax.reduce(np.fmax(group, np.where(phase < 2 * group, phase, 0)), None, initial=0)
    return float(HEADROOM * usual) or None


def _mark_cut_ons(all_axes: list[Axes], output: Output, hertz: Any) -> None:
    cut_on = np.asarray(output["cut_on"])
    shown = cut_on[(cut_on > hertz.min()) & (cut_on <= hertz.max())][:MOST_FAINT]
    text = "cut-off" if "member" in output.attrs else "cut-on"
    places = np.stack([shown, 0 * shown], axis=1)
    symbols.marks(all_axes[0], places, text, "o", markersize=4, markerfacecolor="white")
    scale, labelled = all_axes[0].xaxis.get_transform().transform, -np.inf
    for frequency in np.sort(shown) if len(shown) <= MOST_SHAPES else ():
        for axes in all_axes:
            axes.axvline(frequency, color=INK, linewidth=0.6, linestyle=":")
        if (along := scale(np.array([frequency]))[0]) - labelled > CROWDED * np.ptp(scale(hertz)):
            place: dict[str, Any] = {"xycoords": ("data", "axes fraction"), "va": "bottom"}
            label = f"{frequency:.5g} Hz"
            all_axes[0].annotate(label, (frequency, 1.01), rotation=35, size=7, **place)
            labelled = along
