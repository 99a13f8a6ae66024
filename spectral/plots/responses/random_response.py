"""Spectral densities on log–log axes, with their RMS values."""

from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.figure import Figure

from spectral.io.labels import pick, point_label, probe_units, sweep_points
from spectral.model import Case
from spectral.model.spectra import density_unit
from spectral.model.unit_names import GRAVITY
from spectral.output import Output
from spectral.plots import style
from spectral.plots.responses.panels import CurvePanel, Trace, draw_panels
from spectral.plots.responses.probes import PROBES_A_PANEL, probe_labels
from spectral.plots.style import COLOURS
from spectral.plots.sweeps import MOST_PANELS, draw_probe_values, shaded_points

_IN_G = "m/s^2"


def draw_random(case: Case, title: str, output: Output) -> Iterator[tuple[str, Figure]]:
    """Probes of one quantity share a panel. Accelerations are in g, as test standards have them."""
    labels, units = _density_labels(case, output), probe_units(output)
    panels = []
    for label in dict.fromkeys(labels):
        alike = [index for index, own in enumerate(labels) if own == label]
        for first in range(0, len(alike), PROBES_A_PANEL):
            traces = [
                _trace(output, {"probe": k}, str(output["probe"][k]), units[k], {"color": colour})
                for k, colour in zip(alike[first:], COLOURS, strict=False)
            ]
            panels.append(CurvePanel(label, traces))
    yield from draw_panels(title, "density", panels, "")


def draw_swept_random(case: Case, title: str, output: Output) -> Iterator[tuple[str, Figure]]:
    """Each probe's RMS against the parameters, and then its spectra at some of their values."""
    rms = np.asarray(output["rms"])
    rms = np.where(np.isinf(rms), np.nan, rms)
    heading = f"{title}, RMS of each probe"
    yield "", draw_probe_values(heading, output, probe_labels(case, output), lambda k: rms[..., k])
    labels, units = _density_labels(case, output), probe_units(output)
    panels = []
    for k, label in enumerate(labels[:MOST_PANELS]):
        traces = [
            _trace(output, {**at, "probe": k}, point_label(output, at), units[k], {"color": colour})
            for at, colour in shaded_points(list(sweep_points(output)))
        ]
        panels.append(CurvePanel(f"{style.plain(output['probe'][k], 28)}\n{label}", traces))
    yield from draw_panels(title, "density", panels, "curves")


def _density_labels(case: Case, output: Output) -> Sequence[str]:
    units = ("g" if unit == _IN_G else unit for unit in probe_units(output))
    return probe_labels(case, output, [density_unit(unit) for unit in units])


def _trace(
    output: Output, index: dict[str, int], name: str, unit: str, look: dict[str, object]
) -> Trace:
    hertz, psd, rms = (pick(output.variables[k], index).values for k in ("frequency", "psd", "rms"))
    size, unit = (GRAVITY.scale, "g") if unit == _IN_G else (1.0, unit)
    text = "infinite" if np.isinf(rms) else f"{rms / size:.4g} {unit}".removesuffix(" 1")
    return Trace(name if np.isnan(rms) else f"{name}: RMS {text}", hertz, psd / size**2, look)
