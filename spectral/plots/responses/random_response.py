"""Spectral densities on log–log axes, with their RMS values."""

from collections.abc import Iterator
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from spectral.io.labels import first_solved, pick, point_label, probe_units
from spectral.model import Case
from spectral.model.spectra import density_unit
from spectral.model.unit_names import GRAVITY
from spectral.output import Output
from spectral.plots import style
from spectral.plots.responses.panels import CurvePanel, Trace, draw_panels
from spectral.plots.responses.probes import PROBES_A_PANEL, probe_labels
from spectral.plots.style import COLOURS, INK
from spectral.plots.sweeps import MOST_PANELS, draw_grid_values, shaded_points

_IN_G = "m/s^2"
_INPUT_DASHES = ("--", "-.", ":")


def draw_random(case: Case, title: str, output: Output) -> Iterator[tuple[str, Figure]]:
    """The PSD of each probe and of each input. Accelerations are in g, as in test standards.

    Probes of one quantity share a panel. An input is dashed in every panel that has its unit, or
    else in a panel of its own.
    """
    labels, units = _density_labels(case, output), probe_units(output)
    panels = []
    for label in dict.fromkeys(labels):
        alike = [index for index, own in enumerate(labels) if own == label]
        for first in range(0, len(alike), PROBES_A_PANEL):
            traces = [
                _trace(output, {"probe": k}, str(output["probe"][k]), units[k], {"color": colour})
                for k, colour in zip(alike[first:], COLOURS, strict=False)
            ]
            panels.append((units[alike[0]], CurvePanel(label, traces)))
    for (k, name, unit), dashes in zip(_inputs(output), cycle(_INPUT_DASHES)):
        look = {"color": INK, "linestyle": dashes, "linewidth": 0.9, "marker": ""}
        if unit not in dict(panels):
            panels.append((unit, CurvePanel(style.with_unit("input", _shown_unit(unit)), [])))
        for panel in (panel for own, panel in panels if own == unit):
            panel.traces.append(_trace(output, {"excitation": k}, f"input {name}", unit, look))
    yield from draw_panels(title, output, [panel for _, panel in panels], "")


def draw_swept_random(case: Case, title: str, output: Output) -> Iterator[tuple[str, Figure]]:
    """Each probe's RMS against the parameters, and then the PSDs at some points of the sweep."""
    rms, names = np.asarray(output["rms"]), output["probe"]
    rms = np.where(np.isinf(rms), np.nan, rms)
    heading, labels = f"{title}, RMS of each probe", probe_labels(case, output)
    yield "", draw_grid_values(heading, output, names, labels, lambda k: rms[..., k])
    probes = zip(names, _density_labels(case, output), probe_units(output), strict=True)
    series = [({"probe": k}, *each) for k, each in enumerate(probes)][:MOST_PANELS]
    series += [
        ({"excitation": k}, name, style.with_unit("input", _shown_unit(unit)), unit)
        for k, name, unit in _inputs(output)
    ]
    panels = []
    for index, name, label, unit in series:
        traces = [
            _trace(output, at | index, point_label(output, at), unit, {"color": colour})
            for at, colour in shaded_points(output)
        ]
        panels.append(CurvePanel(f"{style.plain(name, 28)}\n{label}", traces))
    yield from draw_panels(title, output, panels, "curves")


def _inputs(output: Output) -> list[tuple[int, str, str]]:
    """The position, the name and the SI unit of each load case whose PSD is stored."""
    if "excitation_psd" not in output.variables:
        return []
    units = pick(output.variables["excitation_unit"], first_solved(output)).values
    return [(k, str(name), str(units[k])) for k, name in enumerate(output["excitation"])]


def _shown_unit(unit: str) -> str:
    """The unit in which the PSD of a quantity in the SI `unit` is drawn."""
    return density_unit("g" if unit == _IN_G else unit)


def _density_labels(case: Case, output: Output) -> list[str]:
    return probe_labels(case, output, [_shown_unit(unit) for unit in probe_units(output)])


def _trace(
    output: Output, index: dict[str, int], name: str, unit: str, look: dict[str, Any]
) -> Trace:
    """The PSD of the probe or the excitation at `index`, with its RMS in the legend."""
    prefix = "excitation_" if "excitation" in index else ""
    arrays = ("frequency", f"{prefix}psd", f"{prefix}rms")
    hertz, psd, rms = (pick(output.variables[array], index).values for array in arrays)
    size, unit = (GRAVITY.scale, "g") if unit == _IN_G else (1.0, unit)
    text = "infinite" if np.isinf(rms) else f"{rms / size:.4g} {unit}".removesuffix(" 1")
    return Trace(name if np.isnan(rms) else f"{name}: RMS {text}", hertz, psd / size**2, look)
