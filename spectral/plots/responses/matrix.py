"""The responses to several load cases as a matrix, with a row for each probe."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

import numpy as np
from matplotlib.figure import Figure

from spectral.io.load_cases import each_load_case, load_cases_in
from spectral.model import Case
from spectral.output import Output
from spectral.plots import style
from spectral.plots.responses.panels import (
    CurvePanel,
    add_speed_axis,
    domain_of,
    draw_signed,
    mark_peaks,
    pages,
)
from spectral.plots.responses.probes import probe_traces, scale_of

MOST_ROWS, MOST_COLUMNS = 5, 4


def draw_matrix(case: Case, title: str, output: Output) -> Iterator[tuple[str, Figure]]:
    """Histories, or magnitudes. Those are per unit load where a load case has a single load."""
    columns = [
        [entry(case, part, index) for index in range(len(output["probe"]))]
        for part in each_load_case(output)
    ]
    yield from draw_entries(title, output, columns, "")


def entry(case: Case, output: Output, index: int) -> CurvePanel:
    """The panel of one probe under one load case."""
    scale = scale_of(case, output, index, in_matrix=True)
    computed, *closed_form = probe_traces(output, [index], scale.divisor)
    return CurvePanel(scale.label, [replace(computed, text="computed"), *closed_form])


def draw_entries(
    title: str, output: Output, columns: Sequence[Sequence[CurvePanel]], part: str
) -> Iterator[tuple[str, Figure]]:
    """A panel for each load case and probe, on as many pages as they need, up to a limit."""
    blocks = [*product(_blocks(len(columns[0]), MOST_ROWS), _blocks(len(columns), MOST_COLUMNS))]
    for (name, heading), block in zip(pages(title, part, len(blocks)), blocks, strict=False):
        yield name, _page(heading, output, columns, *block)


def _blocks(count: int, most: int) -> list[list[int]]:
    return [block.tolist() for block in np.array_split(np.arange(count), -(-count // most))]


def _page(
    title: str,
    output: Output,
    columns: Sequence[Sequence[CurvePanel]],
    rows: list[int],
    shown: list[int],
) -> Figure:
    steady, names = domain_of(output) == "frequency", load_cases_in(output)
    height = 2.8 if len(rows) == 1 else 1.8
    figure, all_axes = style.panels(title, len(rows) * len(shown), len(shown), height)
    longest = 44 // len(shown)
    for axes, (row, column) in zip(all_axes, product(rows, shown), strict=True):
        panel = columns[column][row]
        if signed := panel.traces[0].signed:
            draw_signed(axes, panel.traces)
        for trace in () if signed else panel.traces:
            values = np.abs(trace.y) if steady else trace.y
            style.curve(axes, trace.x, values, trace.text, **{"linewidth": 1.0, **trace.look})
        mark_peaks(axes, panel.traces)
        if steady and not signed:
            style.log_if_positive(axes)
            style.log_if_geometric(axes, panel.traces[0].x)
        ends = (style.plain(name, longest) for name in (output["probe"][row], names[column]))
        axes.set_title(" / ".join(ends), size=8.5)
        axes.set_ylabel(panel.label, size=8)
        axes.margins(x=0.01)
        axes.tick_params(which="both", labelsize=7)
        if row == rows[0]:
            add_speed_axis(axes, output)
        if row == rows[-1]:
            axes.set_xlabel("frequency (Hz)" if steady else "time (s)")
    if any(len(axes.lines) > 1 for axes in all_axes):
        style.legend(figure)
    return figure
