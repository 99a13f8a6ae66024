"""Shares of scattered power against frequency, with a panel for each incident wave."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from spectral.arrays import Floats
from spectral.io.labels import pick, point_label, wave_labels
from spectral.model import Case
from spectral.output import Output
from spectral.plots import style
from spectral.plots.style import COLOURS, INK, LOAD_CASE_COLOURS
from spectral.plots.sweeps import MOST_PANELS, draw_grid_values, shaded_points

# A share that stays below this is rounding, or couples waves too weakly to be drawn.
_LEAST_SHARE = 1e-20
_SHARE = "share of incident power"
_DASHES = ("-", "--", "-.", (0, (5, 1, 1, 1, 1, 1)), (0, (8, 2)), (0, (2, 2)))


def draw_scattering(case: Case, title: str, output: Output) -> Iterator[tuple[str, Figure]]:
    """The shares, and then the same in decibels. A branch has a colour, and a port has dashes."""
    yield "", _shares(title, output, in_decibels=False)
    yield "decibels", _shares(title, output, in_decibels=True)


def _shares(title: str, output: Output, in_decibels: bool) -> Figure:
    hertz, absorbed = np.asarray(output["frequency"]), np.asarray(output["absorbed"])
    incident, outgoing = wave_labels(output, "incident"), wave_labels(output, "outgoing")
    waves = np.flatnonzero(np.isfinite(absorbed).any(axis=1)).tolist() or [0]
    shown, looks = waves[:MOST_PANELS], _looks(output)
    figure, all_axes = _panels(title, len(shown), len(waves))

    def draw(axes: Axes, share: Floats, text: str, look: dict[str, Any]) -> None:
        if (share > _LEAST_SHARE).any():
            levels = 10 * np.log10(np.where(share > _LEAST_SHARE, share, np.nan))
            style.curve(axes, hertz, levels if in_decibels else share, text, **look)

    for axes, wave in zip(all_axes, shown, strict=True):
        for share, text, look in zip(output["power"][wave], outgoing, looks, strict=True):
            draw(axes, share, text, look)
        if (absorbed[wave] > 10 * output["error_estimate"][wave]).any():
            draw(axes, absorbed[wave], "absorbed", {"color": INK, "linestyle": ":"})
        axes.set_title(f"from {style.plain(incident[wave])}")
        _label(axes, hertz, _SHARE + " (dB)" * in_decibels)
        if not in_decibels:
            axes.set_ylim(-0.03, max(1.03, axes.get_ylim()[1]))
    style.legend(figure)
    return figure


def _looks(output: Output) -> list[dict[str, Any]]:
    """The colour and the dashes of each outgoing wave."""
    ports, colours = [str(port) for port in output["port"]], COLOURS + LOAD_CASE_COLOURS
    labels = wave_labels(output, "outgoing")
    branches = [label.removeprefix(port) for label, port in zip(labels, ports, strict=True)]
    # The waves that propagate get the first colours.
    order = np.argsort(~np.any(output["propagating"], axis=1), kind="stable")
    kinds, ends = list(dict.fromkeys(branches[i] for i in order)), list(dict.fromkeys(ports))
    return [
        {
            "color": colours[kinds.index(branch) % len(colours)],
            "linestyle": _DASHES[ends.index(port) % len(_DASHES)],
        }
        for branch, port in zip(branches, ports, strict=True)
    ]


def draw_swept_scattering(case: Case, title: str, output: Output) -> Iterator[tuple[str, Figure]]:
    """A panel for each pair of waves that share power, with a curve for some points of the sweep.
    At a single frequency, the shares are drawn against the parameters."""
    power = np.asarray(output["power"])
    incident, outgoing = wave_labels(output, "incident"), wave_labels(output, "outgoing")
    coupled = (power > _LEAST_SHARE).any(axis=(*range(power.ndim - 3), -1))
    if incident == outgoing:  # by reciprocity, the other half is the same
        coupled = np.triu(coupled)
    pairs = np.argwhere(coupled).tolist() or [[0, 0]]
    names = [f"{incident[first]} → {outgoing[second]}" for first, second in pairs]
    if power.shape[-1] == 1:
        shares = [power[..., first, second, 0] for first, second in pairs]
        yield "", draw_grid_values(title, output, names, [_SHARE] * len(pairs), shares.__getitem__)
        return
    figure, all_axes = _panels(title, min(len(pairs), MOST_PANELS), len(pairs))
    points = shaded_points(output)
    for axes, pair, name in zip(all_axes, pairs, names, strict=False):
        for point, colour in points:
            hertz = pick(output.variables["frequency"], point).values
            share = power[(*point.values(), *pair)]
            style.curve(axes, hertz, share, point_label(output, point), color=colour)
        axes.set_title(style.plain(name))
        _label(axes, hertz[np.isfinite(hertz)], _SHARE)
        style.widen_if_flat(axes)
    style.legend(figure)
    yield "", figure


def _panels(title: str, shown: int, count: int) -> tuple[Figure, list[Axes]]:
    return style.panels(style.first_of(title, shown, count), shown, 2, 2.4 if shown > 2 else 3.4)


def _label(axes: Axes, hertz: Floats, quantity: str) -> None:
    axes.set(xlabel="frequency (Hz)", ylabel=quantity)
    style.span_x(axes, hertz)
