"""Frequency and time responses against the parameters of a sweep."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from spectral.io.labels import (
    pick,
    point_label,
    true_peak_above_samples,
)
from spectral.model import Case
from spectral.output import Output
from spectral.plots import style
from spectral.plots.responses.panels import CurvePanel, Trace, domain_of, draw_panels
from spectral.plots.responses.probes import is_signed, probe_labels
from spectral.plots.sweeps import MOST_PANELS, draw_grid_values, shaded_points


def draw_swept_responses(case: Case, title: str, output: Output) -> Iterator[tuple[str, Figure]]:
    """Each probe's peak against the parameters, and then its curves at some of their values."""
    labels = probe_labels(case, output)
    response = output.variables["response"]
    shown = range(min(len(labels), MOST_PANELS))

    def peaks(index: int) -> Any:
        if "true_peak" in output.variables:
            return pick(output.variables["true_peak"], {"probe": index}).values
        return np.fmax.reduce(np.abs(pick(response, {"probe": index}).values), axis=-1)

    yield (
        "",
        draw_grid_values(f"{title}, peak of each probe", output, output["probe"], labels, peaks),
    )

    domain = domain_of(output)
    points = shaded_points(output)
    panels = []
    for index in shown:
        traces = [
            Trace(
                point_label(output, point),
                pick(output.variables[domain], point).values,
                pick(response, {**point, "probe": index}).values,
                {"color": colour},
                true_peak_above_samples(output, {**point, "probe": index}),
                is_signed(output, index),
            )
            for point, colour in points
        ]
        panels.append(
            CurvePanel(f"{style.plain(output['probe'][index], 28)}\n{labels[index]}", traces)
        )
    yield from draw_panels(title, output, panels, "curves")
