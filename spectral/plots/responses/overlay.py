"""Measured curves over computed ones."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from matplotlib.figure import Figure

from spectral.arrays import Booleans, Floats
from spectral.io.curves import Curve
from spectral.io.ground_motion import other_motion, shaking
from spectral.io.load_cases import each_load_case
from spectral.model import Case
from spectral.output import Output
from spectral.plots.responses.matrix import draw_entries, entry
from spectral.plots.responses.panels import CurvePanel, Trace, draw_panels
from spectral.plots.responses.probes import probe_trace, scale_of
from spectral.plots.style import COLOURS, FAINT

MOST_CURVES = len(COLOURS) - 1
# By the index of a probe, the curves to draw over it, which are already in its unit.
Paired = dict[int, list[Curve]]


def draw_overlay(
    case: Case, title: str, output: Output, paired: Paired
) -> Iterator[tuple[str, Figure]]:
    """A panel for each probe that has measured curves."""
    panels = [
        panel for index, curves in paired.items() for panel in _panels(case, output, index, curves)
    ]
    yield from draw_panels(title, output, panels, "against")


def draw_matrix_overlay(
    case: Case, title: str, output: Output, by_case: Sequence[Paired]
) -> Iterator[tuple[str, Figure]]:
    """The matrix of all probes and load cases, with each curve on its entry."""
    columns = [
        [
            next(_panels(case, part, index, paired[index], in_matrix=True))
            if index in paired
            else entry(case, part, index)
            for index in range(len(output["probe"]))
        ]
        for part, paired in zip(each_load_case(output), by_case, strict=True)
    ]
    yield from draw_entries(title, output, columns, "against")


def _panels(
    case: Case, output: Output, index: int, curves: list[Curve], in_matrix: bool = False
) -> Iterator[CurvePanel]:
    """The panels of the probe at `index`, with its measured `curves`.

    Under ground motion, a curve may be absolute where the probe is relative, or the reverse. Such
    curves get a second panel, in which the probe's response is converted to match, if it can be.
    """
    probe, own = case.probes[index], probe_trace(output, index, COLOURS[0])
    own = replace(own, text="computed") if in_matrix else own
    others = [curve for curve in curves if bool(curve.relative) == probe.absolute]
    formed = other_motion(case, output, index) if others and shaking(case, output, probe) else None
    others = [] if formed is None else others
    for group in filter(None, ([curve for curve in curves if curve not in others], others)):
        traces, absolute = [own], probe.absolute != (group is others)
        if group is others:
            words = ("relative", "absolute")
            stored = Trace(f"{own.text}, {words[not absolute]}", own.x, own.y, {"color": FAINT})
            text = own.text if in_matrix else f"{own.text}, {words[absolute]}"
            traces = [stored, Trace(text, own.x, formed, own.look)]
        for curve, colour in zip(group, COLOURS[1:], strict=False):
            look = {"color": colour, "linewidth": 0.9, "linestyle": (0, (4, 1.5))}
            shown = _overlap(curve.abscissa, own.x)
            text = "measured" if in_matrix else f"against: {curve.label}"
            traces.append(Trace(text, curve.abscissa[shown], curve.values[shown], look))
        scale = scale_of(case, output, index, in_matrix, absolute)
        yield CurvePanel(scale.label, [trace.over(scale.divisor) for trace in traces])


def _overlap(measured: Floats, computed: Floats) -> Booleans:
    """The samples within the computed range, or all of them if that leaves no curve to draw."""
    # A universal file rounds its abscissa to six digits, which may put an end just outside.
    low, high = computed.min() * (1 - 1e-5), computed.max() * (1 + 1e-5)
    inside: Booleans = (measured >= low) & (measured <= high)
    return inside if np.count_nonzero(inside) > 1 else np.ones_like(inside)
